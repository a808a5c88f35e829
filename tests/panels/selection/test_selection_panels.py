import pytest

import fisat_widgets as fw
from tests.reference import expected, shared_path
from tests.refusals import codes, refused, remarks, warned

EXAMPLE = fw.example()


@pytest.fixture
def stock():
    return fw.Stock(growth=EXAMPLE.growth)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("CodendPanel", {}),
        ("GillnetPanel", {}),
        ("GillnetPanel", {"model": "lognormal", "mesh": 3}),
        ("CapturePanel", {"fit": "running mean"}),
    ],
)
def test_every_curve_corrects_the_samples_and_feeds_the_yield(stock, name, settings):
    yields = fw.YieldPanel(stock, ogive=True)
    before = yields.result.e_max
    panel = getattr(fw, name)(stock, **settings)
    panel.adopt()
    assert stock.selection == panel.result.selection
    assert yields.result.e_max != before
    corrected = fw.correct_for_selection(stock.data, stock.selection)
    row = stock.data.midlengths.tolist().index(9.25)
    assert corrected.counts[row] * stock.selection.at(9.25) == pytest.approx(stock.data.counts[row])


def test_the_probability_of_capture_can_be_adopted_again_and_keeps_its_settings(stock):
    capture = fw.CapturePanel(stock, fit="age", rising=False)
    lc = stock.lc
    fw.CodendPanel(stock).adopt()
    fw.CatchCurvePanel(stock).set()
    assert stock.lc != lc
    capture.adopt()
    assert stock.lc == lc


def test_a_table_in_centimetres_gives_a_stock_in_millimetres_its_curve():
    data = EXAMPLE.data.replace(midlengths=10 * EXAMPLE.data.midlengths, unit="mm")
    stock = fw.Stock(data, growth=fw.Growth(195, 0.9))
    panel = fw.CodendPanel(stock, codend_catches=shared_path("tables/bream_codend.csv"))
    assert panel.result.selection_factor is None
    assert warned(panel.result, "unit_assumed", "mm")
    assert remarks(panel, "unit_slip")
    panel.set(unit="cm")
    panel.adopt()
    assert stock.lc == pytest.approx(10 * expected("codend", "bream_codend")["L50"])


def test_a_class_that_was_all_kept_can_be_clicked_only_for_the_likelihood(stock):
    panel = fw.CodendPanel(stock, codend_catches=shared_path("tables/bream_codend.csv"))
    with refused("class_all_or_none"):
        panel.pick("point", 17.5)
    panel.set(fit="likelihood")
    panel.pick("point", 17.5)
    assert panel.settings["exclude"] == (17.5,)


def test_a_mesh_that_the_new_table_lacks_gives_way_to_all_nets(stock):
    panel = fw.GillnetPanel(stock, mesh=3)
    panel.set(gillnet_catches=shared_path("tables/tilapia_gillnet.csv"))
    assert panel.result.mesh is None
    peer = expected("gillnet_holt", "tilapia_gillnet")
    assert panel.result.selection_factor == pytest.approx(peer["SF"])


def test_m_from_the_catch_curves_own_selection_is_called_circular(stock):
    panel = fw.SelectionMPanel(stock, typed=False)
    panel.adopt()
    assert "circular_m" in codes(stock.warnings)
    panel.set(typed=True, l50=7.5, l75=8.2)
    panel.adopt()
    assert stock.m == fw.m_from_selection(stock.data, stock.growth, EXAMPLE.selection).m
    assert "circular_m" not in codes(stock.warnings)
    exec(panel.code(), variables := {"data": stock.data})
    assert variables[panel.key].m == stock.m


def test_m_from_selection_opens_on_the_true_gear_for_the_example_alone(stock):
    assert fw.SelectionMPanel(stock).result.m == pytest.approx(EXAMPLE.m, rel=0.2)
    snapper = fw.example("snapper")
    settings = fw.SelectionMPanel(fw.Stock(snapper.data, growth=snapper.growth)).settings
    assert (settings["typed"], settings["l50"]) == (False, None)


def test_recruitment_finds_the_pulse_of_the_example_and_fits_two_on_request(stock):
    panel = fw.RecruitmentPanel(stock)
    assert [pulse.peak for pulse in panel.result.pulses] == pytest.approx([0.3], abs=0.02)
    panel.set(pulses=2)
    assert len(panel.result.pulses) == 2
