import pytest

import fisat_widgets as fw
from fisat_widgets.app.analyses import with_analyses
from fisat_widgets.app.strip import strip_html
from fisat_widgets.assessment.result import STATUS
from tests import fished
from tests.refusals import assert_shows, refused, remarks


@pytest.fixture
def stock():
    growth = fw.Growth(fished.LINF, fished.K)
    return fw.Stock(fished.samples(0.6, 1.2), growth=growth, history=fished.history())


def test_the_verdict_leads_and_its_settings_are_the_stocks(stock):
    panel = fw.StatusPanel(stock)
    panel.set(gear="flat", target=0.5)
    status = stock.status
    assert (stock.gear, status.gear, status.target) == ("flat", "flat", 0.5)
    assert panel._frame.estimates.value.index("fished too hard") < 80
    assert fw.what_to_measure(status).works[0].how[:20] in panel._frame.remarks.value
    assert fw.TrendPanel(stock).result.overall.target == 0.5
    with refused("not_a_share", 0.4):
        panel.set(target=40)
    panel.reset()
    assert stock.status.target == 0.4


def test_the_status_follows_the_stocks_own_dome_while_the_gear_is_one(stock, tmp_path):
    panel = fw.StatusPanel(stock, target=0.5)
    curve = fw.KnownSelectionPanel(stock, middle=24, spread=14)
    curve.adopt()
    expected = fw.stock_status(stock.data, stock.sheet.get("known"), fished.DOME, target=0.5)
    assert stock.status.spr == panel.result.spr == expected.spr
    assert fw.TrendPanel(stock).result.overall.spr == expected.spr
    fw.save_project(stock, tmp_path / "dome.fisat.json")
    assert fw.open_project(tmp_path / "dome.fisat.json").status.fleets[0].is_measured
    curve.set(spread=18)
    assert stock.status.spr < expected.spr
    panel.set(gear="flat")
    assert (stock.status.gear, stock.status.fleets[0].is_measured) == ("flat", False)


def test_no_number_of_a_stopped_status_is_shown_or_written():
    data, known = fished.samples(0.6, months=1, fish=30), fished.history()
    stock = fw.Stock(data, growth=fw.Growth(fished.LINF, fished.K), history=known)
    assert stock.status is None and "SPR" not in strip_html(stock)
    assert "%" not in shown(fw.StatusPanel(stock)).replace("100%", "")
    found = fw.assess(data, history=known)
    assert found.gaps["status"].code == "too_few_fish"
    written = found.to_dict()
    assert [written[name] for name in ("verdict", *STATUS)] == [None] * (len(STATUS) + 1)
    assert fw.assess_many([data], history=known).to_frame()[list(STATUS)].isna().all(axis=None)


@pytest.mark.parametrize("name", ["StatusPanel", "OptionsPanel", "TrendPanel", "EvidencePanel"])
def test_without_a_life_history_it_says_what_is_needed(name, stock):
    panel = getattr(fw, name)(stock)
    assert shown(panel)
    stock.history = None
    assert_shows(panel, "needs_life_history")
    assert not shown(panel)


def shown(panel):
    frame = panel._frame
    is_dimmed = "fw-stale" in frame.results._dom_classes
    return frame.remarks.value + frame.estimates.value * (not is_dimmed)


def test_an_option_is_a_scenario_and_leaves_the_status_alone(stock):
    before, panel = stock.status, fw.OptionsPanel(stock)
    today = panel.result.p_reached()
    panel.set(effort=0.3)
    assert panel.result.p_reached() > today + 0.3 and "fw-scenario" in shown(panel)
    assert stock.status.draws.equals(before.draws)
    assert with_analyses(stock).get("status_options").chosen.effort == 1


def test_the_sliders_start_from_the_life_history_in_the_samples_unit():
    data, growth = fw.convert_unit(fished.samples(0.6), "mm"), fw.Growth(500, 0.4)
    stock = fw.Stock(data, growth=growth, history=fished.exact_history())
    panel = fw.LengthSPRPanel(stock)
    assert [panel.settings[name] for name in ("linf", "m_over_k", "lm")] == [500, 1.5, 270]
    assert fw.SpawningPanel(stock).settings["lm"] == 270
    spr = panel.result.spr
    panel.set(linf=550)
    assert panel.result.spr < spr - 0.05 and not remarks(panel, "guessed_input")
    stock.history = None
    assert ": M/K, Lm." in remarks(panel, "guessed_input")
