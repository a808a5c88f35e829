import pytest

import fisat_widgets as fw
from fisat_widgets.panels.handling.prepare import STEPS
from tests.refusals import assert_shows, codes, refused

DATA, GROWTH = fw.example().data, fw.Growth(19.5, 0.9, 0.3)
TYPED = {
    "edit": {"count": 0},
    "date": {"date": "2024-01-20"},
    "unit": {"unit": "mm"},
    "length_type": {"length_type": "standard", "slope": 0.8},
    "weights": {"a": 0.01, "b": 3},
    "raise": {"catches": [900] * 12, "a": 0.01, "b": 3},
}


@pytest.fixture
def stock():
    return fw.Stock(DATA, growth=GROWTH, temperature=28)


def applied(stock, step, **settings):
    panel = fw.PreparePanel(stock, step=step, **settings)
    panel.apply()
    return panel


@pytest.mark.parametrize("step", STEPS)
def test_a_step_is_only_a_preview_until_it_is_applied_and_can_be_undone(stock, step):
    z, panel = stock.z, fw.PreparePanel(stock)
    panel.set(step=step)
    assert not panel.error
    panel.set(**TYPED.get(step, {}))
    previewed, variables = panel.result.after, {"data": DATA}
    exec(panel.code(), variables)
    assert stock.data == DATA != previewed == variables["preview"].after
    panel.apply()
    assert stock.data == previewed == panel.result.after and not panel.error
    panel.set(step="smooth")
    panel.undo()
    assert (stock.data, stock.growth, stock.z) == (DATA, GROWTH, z)


def test_a_new_scale_drops_the_old_growth_chosen_lengths_and_weights(stock):
    curve = fw.CatchCurvePanel(stock, lengths=(10.25, 15.25))
    fw.LengthWeightPanel(stock).adopt()
    stock.m = 1.9
    applied(stock, "unit", unit="mm")
    assert stock.growth.linf == pytest.approx(195, rel=0.1) and 60 < stock.lc < 100
    assert curve.settings["lengths"] is None and not stock.source("length_weight")
    assert (stock.m, stock.temperature) == (1.9, 28)


def test_regrouping_keeps_growth_and_weights_but_not_the_chosen_classes(stock):
    curve = fw.CatchCurvePanel(stock, exclude=(12.25,))
    fw.LengthWeightPanel(stock).adopt()
    applied(stock, "regroup", class_width=1)
    assert stock.growth == GROWTH and stock.source("length_weight")
    assert curve.settings["exclude"] == ()
    assert stock.z == fw.catch_curve(fw.regroup(DATA, 1), GROWTH).z


def test_a_fit_follows_the_prepared_samples():
    stock = fw.Stock()
    applied(stock, "drop_samples")
    assert stock.growth == fw.elefan(stock.data).growth


def test_growth_copied_from_the_old_samples_is_marked_until_it_is_fitted_again():
    stock = fw.Stock(growth=GROWTH)
    fw.ShepherdPanel(stock).adopt()
    applied(stock, "drop_samples")
    assert "samples_changed" in codes(stock.warnings)
    fw.ElefanPanel(stock).find_best_fit()
    assert "samples_changed" not in codes(stock.warnings)


def test_correcting_holds_the_selection_curve_warns_and_cannot_be_done_twice(stock):
    lc = stock.lc
    panel = applied(stock, "correct")
    applied(stock, "regroup")
    assert stock.lc == lc and "samples_are_corrected" in codes(stock.warnings)
    panel.set(step="correct")
    assert_shows(panel, "already_done")
    with refused("already_done"):
        panel.apply()


def test_the_panels_undo_leaves_later_work_in_other_panels_alone(stock):
    panel = applied(stock, "smooth")
    stock.m = 1.5
    with refused("no_step_to_undo"):
        panel.undo()


def test_a_table_in_other_units_is_offered_in_grams_and_the_stocks_unit(stock):
    rows = "".join(f"{mm},{0.01 * (mm / 10) ** 3 / 1000:.8f}\n" for mm in (100, 130, 160, 200))
    panel = fw.LengthWeightPanel(stock, exclude=(50,))
    panel.set(weighed_fish=f"length (mm),weight (kg)\n{rows}".encode())
    panel.adopt()
    settings = fw.PreparePanel(stock).settings
    assert (settings["a"], settings["b"]) == pytest.approx((0.01, 3))
    assert not panel.result.warnings


def test_weights_adopted_for_samples_without_a_unit_carry_a_warning():
    stock = fw.Stock(DATA.replace(unit=None), growth=GROWTH)
    fw.LengthWeightPanel(stock).adopt()
    assert "unit_assumed" in codes(stock.sheet.warnings(["length_weight"]))


def test_classes_and_whole_samples_find_the_simulated_exponent(stock):
    panel = fw.LengthWeightPanel(stock, source="classes")
    assert panel.result.b == pytest.approx(3.06, abs=0.05) and not panel.error
    panel.set(weighed_classes=b"class (cm),mean weight (g)\n10-12,13.42\n12-14,22.1\n14-16,33.9")
    assert (panel.result.a, panel.result.b) == pytest.approx((0.01, 3))
    panel.set(source="samples")
    assert_shows(panel, "unequal_lengths", "sample_weights", 12)
    panel.set(sample_weights=1e-5 * DATA.midlengths**3 @ DATA.counts)
    assert panel.result.b == pytest.approx(3, abs=0.01) and not panel.error
    panel.adopt()
    applied(stock, "date", date="2025-01-15")
    assert "samples_changed" in codes(stock.sheet.warnings(["length_weight"]))


@pytest.mark.parametrize("name", ["PreparePanel", "SampleStatisticsPanel", "LengthWeightPanel"])
def test_panels_open_on_one_sample_without_a_unit(name):
    data = fw.pool_samples(DATA, "all").replace(unit=None)
    assert not getattr(fw, name)(fw.Stock(data, growth=GROWTH)).error
