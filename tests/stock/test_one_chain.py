"""`assess`, a stock, the command and the report give the same numbers, gaps and warning codes."""

import io
import json
import math
import re
from contextlib import redirect_stdout

import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import fisat_widgets as fw
from fisat_widgets.app.analyses import with_analyses
from fisat_widgets.app.cli import main
from fisat_widgets.app.strip import strip_html
from tests.benchmarks import stocks
from tests.refusals import refused

TRUTH = fw.example()
SYMBOLS = {"z": "Z", "m": "M", "f": "F", "e": "E", "lc": "Lc"}
NO_MODES = stocks.stock(0, stocks.CONTINUOUS)
SAMPLES = {
    "moving modes": TRUTH.data,
    "no modes": NO_MODES.data,
    "one sample": fw.pool_samples(TRUTH.data, "all"),
}


def codes(warnings):
    return [each.code for each in warnings]


@settings(max_examples=10)
@given(
    samples=st.sampled_from(list(SAMPLES)),
    unit=st.sampled_from([None, "cm"]),
    k=st.none() | st.floats(0.3, 2),
    m=st.none() | st.floats(0.5, 6),
    lm_share=st.none() | st.floats(0.4, 0.7),
    gear=st.sampled_from(["unknown", "flat", "dome"]),
)
@example(samples="no modes", unit="cm", k=None, m=None, lm_share=None, gear="unknown")
@example(samples="moving modes", unit="cm", k=None, m=None, lm_share=0.6, gear="flat")
def test_every_way_in_gives_the_same(tmp_path_factory, samples, unit, k, m, lm_share, gear):
    folder = tmp_path_factory.mktemp("chain")
    SAMPLES[samples].to_frame().to_csv(folder / "lengths.csv")
    data = fw.read_length_frequency(folder / "lengths.csv", unit=unit)
    linf, lm = float(data.largest), lm_share and lm_share * float(data.largest)
    known = {"growth": k and fw.Growth(linf, k), "history": lm and fw.life_history(lm=lm), "m": m}
    known = {name: value for name, value in known.items() if value} | {"gear": gear}

    result = fw.assess(data, 28, **known)
    numbers = {name: getattr(result, name) for name in SYMBOLS}
    spr = result.status and result.status.spr

    stock = fw.Stock(data, temperature=28)
    for name, value in known.items():
        setattr(stock, name, value)
    assert stock.growth == result.growth
    assert {name: getattr(stock, name) for name in SYMBOLS} == numbers
    assert (stock.status and stock.status.spr) == spr
    assert codes(stock.warnings) == codes(result.warnings)
    assert stock.assessment.gaps == result.gaps
    for name, symbol in SYMBOLS.items():
        assert (f"{symbol} <b>—" in strip_html(stock)) == (name in result.gaps)
        assert (numbers[name] is None) == (name in result.gaps)

    flags = {"unit": unit, "linf": k and linf, "k": k, "m": m, "lm": lm, "gear": gear}
    line = [f"--{name}={value}" for name, value in flags.items() if value]
    line += ["--temperature=28", "--json", f"--report={folder / 'command.html'}"]
    with redirect_stdout(io.StringIO()) as out:
        assert main(["assess", str(folder / "lengths.csv"), *line]) == 0
    printed = json.loads(out.getvalue())
    assert {name: printed[name] for name in SYMBOLS} == pytest.approx(numbers)
    assert printed["spr"] == pytest.approx(spr)
    assert printed["gaps"] == {name: gap.code for name, gap in result.gaps.items()}
    assert [each["code"] for each in printed["warnings"]] == codes(result.warnings)

    fw.write_report(stock, folder / "stock.html")
    for report in ("command.html", "stock.html"):
        page = (folder / report).read_text(encoding="utf-8")
        shown = dict(re.findall(r'data-estimate="(\w+)" data-value="([^"]*)"', page))
        values = {name: float(shown.get(symbol) or "nan") for name, symbol in SYMBOLS.items()}
        assert {n: v for n, v in values.items() if v == v} == pytest.approx(
            {n: v for n, v in numbers.items() if v is not None}
        )
        grave = re.findall(r'data-code="(\w+)" data-level="(?:stop|caution)"', page)
        assert grave == codes(each for each in result.warnings if each.level != "note")


def test_a_stop_withholds_what_rests_on_it_until_the_user_gives_a_curve():
    stock = fw.Stock(NO_MODES.data, temperature=28)
    first = stock.warnings[0]
    assert (first.level, stock.z, stock.m, stock.e, stock.lc) == ("stop", None, None, None, None)
    remedies = []
    stock.on_remedy = remedies.append
    panel = fw.CatchCurvePanel(stock)
    panel._frame.stops.children[0].children[1].click()
    assert remedies == [first.remedy]
    growth = NO_MODES.growth
    fw.ElefanPanel(stock).set(linf=growth.linf, k=growth.k, source="A study, 2020")
    assert stock.z == pytest.approx(NO_MODES.m + NO_MODES.f, rel=0.2)
    assert stock.source("growth") == "A study, 2020"
    assert not panel._frame.stops.children


def test_elefan_alone_is_the_chains_fit():
    assert fw.elefan(TRUTH.data).growth == fw.assess(TRUTH.data, 28).growth


def test_resamples_hold_a_curve_that_the_user_typed():
    stock = fw.Stock()
    fw.ElefanPanel(stock).set(linf=21, k=0.7)
    panel = fw.UncertaintyPanel(stock, resamples=10)
    panel.run()
    assert (panel.result.growth, panel.result.e) == (stock.growth, stock.e)
    assert set(panel.result.uncertainty.draws["k"]) == {0.7}


def test_choosing_the_unit_keeps_the_fits():
    stock = fw.Stock(TRUTH.data.replace(unit=None), temperature=28)
    fw.ElefanPanel(stock, window=5).find_best_fit()
    likelihood, growth = fw.LikelihoodPanel(stock), stock.growth
    likelihood.run()
    stock.describe(unit="cm")
    assert stock.sheet.get("elefan_fit").growth == growth == stock.growth
    assert likelihood.result.data.unit == "cm"


def test_a_what_if_stands_beside_the_estimate():
    stock = fw.Stock(growth=TRUTH.growth)
    before = stock.assessment
    panel = fw.YieldPanel(stock)
    panel.set(lc_over_linf=0.5)
    assert panel.result.e_max > before.e_max + 0.05
    assert stock.assessment.e_max == before.e_max
    assert "fw-scenario" in panel._frame.estimates.value
    assert with_analyses(stock).get("relative_yield_scenario").e_max == panel.result.e_max
    panel.reset()
    assert "relative_yield_scenario" not in with_analyses(stock).entries


def test_a_stand_in_value_on_a_what_if_slider_is_no_estimate():
    stock = fw.Stock(TRUTH.data, growth=TRUTH.growth)
    assert fw.YieldPanel(stock).result.e_max
    assert stock.assessment.e_max is None


def test_no_estimate_from_an_example_table_enters_a_real_stock():
    real = fw.simulate(TRUTH.growth, m=1.8, f=1, name="Our samples").data
    stock = fw.Stock(real, temperature=28, growth=TRUTH.growth)
    before = stock.assessment.to_dict()
    for name in ("LengthAtAgePanel", "IncrementsPanel", "GillnetPanel", "LengthWeightPanel"):
        with refused("example_table"):
            getattr(fw, name)(stock).adopt()
    with refused("example_table"):
        fw.AuximetricPanel(stock).adopt_k()
    assert stock.assessment.to_dict() == before


def test_a_life_history_gives_intervals_and_ages_narrow_them():
    stock = fw.Stock(history=fw.life_history(linf=(20, 0.15)))
    assert stock.source("growth") == fw.CombinedGrowth.title
    wide = stock.assessment.interval("z")
    assert wide[0] < TRUTH.m + TRUTH.f < wide[1]
    ages = [0.5, 1, 1.5, 2, 3, 4] * 5
    lengths = [19.5 * (1 - math.exp(-0.9 * age)) + n % 5 / 4 - 0.5 for n, age in enumerate(ages)]
    stock.ages = pd.DataFrame({"age": ages, "length": lengths})
    narrow = stock.assessment.interval("z")
    assert narrow[1] / narrow[0] < 0.8 * wide[1] / wide[0]
    stock.history = None
    assert (stock.source("growth"), stock.source("m")) == ("ELEFAN I", "Pauly's equation")


def test_m_above_z_in_most_draws_is_explained():
    history = fw.life_history(linf=(19.5, 0.03), k=(0.9, 0.05), m=(4.2, 0.2))
    result = fw.assess(TRUTH.data, history=history)
    assert result.e is None
    spread = result.uncertainty
    assert result.gaps["e"].code == "m_above_z"
    assert spread.percent(spread.m_above_z / len(spread.draws)) in result.meaning()
    (shown,) = (each for each in result.estimates() if each.name == "E")
    assert isinstance(shown.value, str) and 0 == shown.interval[0] < shown.interval[1] < 1


def test_an_argument_that_is_not_needed_is_not_checked_and_text_is_no_flag():
    assert fw.assess(TRUTH.data, -1, growth=TRUTH.growth, m=1.8).m == 1.8
    with refused("not_a_flag", "seasonal"):
        fw.assess(TRUTH.data, 28, seasonal="no")


def test_a_typed_curve_leads_from_the_domes_stop_to_z_and_informs_the_status():
    net = fw.NormalSelection(10, 3)
    data = fw.simulate(TRUTH.growth, m=1.8, f=0.2, selection=net, follow_catch=True).data
    history = fw.life_history(linf=(19.5, 0.05), lm=12)
    stock = fw.Stock(data, growth=TRUTH.growth, history=history, gear="dome")
    assert (stock.z, stock.warnings[0].remedy) == (None, "selection")
    spr = fw.stock_status(data, stock.sheet.get("known"), net).spr
    panel = fw.KnownSelectionPanel(stock, middle=10, spread=3, source="A study")
    assert not panel.result.warnings
    panel.correct()
    assert 0.85 * 1.8 < stock.z < 1.15 * 2.0
    assert (stock.selection, stock.status.spr) == (net, spr)
    assert fw.known_selection(data, "bell", 100, 30).warnings[0].code == "curve_unlike_samples"


def test_increments_between_modes_do_not_count_a_second_time_in_combined_growth():
    stock = fw.Stock(history=fw.life_history(linf=(20, 0.15)))
    before = stock.growth
    fw.ModalProgressionPanel(stock).send()
    increments = stock.sheet.get("linked_modes")
    assert len(increments) > 3 and stock.growth == before
    stock.tags = pd.DataFrame(increments.to_dict("list"))
    assert stock.growth != before
