"""Fleets, landings and indices in the status. The fisheries are simulated, unless called real."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.charts.files import to_bytes
from fisat_widgets.charts.views import describe, view_names
from fisat_widgets.methods.status import measure
from fisat_widgets.methods.status.fleets import together
from fisat_widgets.warning import has_code, stops
from tests import fished
from tests.benchmarks import real_fisheries, real_status
from tests.fished import history, samples, through_time, true_spr, without_error
from tests.reference import shared_path
from tests.refusals import codes, refused, warned

RISING = (0.2,) * 5 + (0.3, 0.45, 0.6, 0.8, 0.8, 0.8)
YEARS = np.arange(2020, 2031)


@cache
def rising():
    return through_time(RISING)


def test_landings_and_an_index_give_back_each_year():
    data, catches, index = rising()
    status = without_error(data, fished.exact_history(), "flat", catches=catches, index=index)
    table = fw.status_trend(status).to_frame()
    assert table["spr"].to_numpy() == pytest.approx([true_spr(f) for f in RISING], abs=0.05)
    assert table["f_over_m"].to_numpy() == pytest.approx(np.divide(RISING, fished.M), rel=0.2)
    assert table["l50"].to_numpy() == pytest.approx(fished.L50, rel=0.04)
    assert not status.warnings


@pytest.mark.parametrize("records", ["catches", "effort", "catch and effort"])
def test_records_make_a_change_sure_that_one_year_of_lengths_cannot_show(records):
    data, catches, _ = rising()
    last = data.replace(dates=data.dates[-1:], counts=data.counts[:, -1:])
    table = catches.assign(effort=RISING)
    table = table.drop(columns={"catches": "effort", "effort": "catch"}.get(records, []))
    trend = fw.status_trend(last, history(), "flat", catches=table)
    assert trend.direction == "falling" and trend.compared == ([2021, 2022, 2023], [*YEARS[-3:]])
    with refused("one_year_only"):
        fw.status_trend(last, history(), "flat")


def test_the_scale_of_the_records_and_the_order_of_their_rows_do_not_matter():
    data, catches, index = rising()
    one = fw.stock_status(data, history(), catches=catches, index=index)
    catches, index = (
        catches[::-1].eval("catch = 1000 * catch"),
        index.assign(index=index["index"] / 7),
    )
    other = fw.stock_status(data, history(), catches=catches, index=index)
    assert other.interval() == pytest.approx(one.interval(), abs=1e-4)
    assert [each.kind for each in other.series] == ["catch", "index"]


def test_no_seed_and_no_order_of_the_fleets_moves_a_probability():
    fleets, catches, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    catches["catch"] *= np.linspace(1, 1.3, len(catches))
    one = fw.status_trend(fleets, history(), catches=catches)
    other = fw.status_trend(dict(reversed(fleets.items())), history(), seed=5, catches=catches)
    assert other.p_rise == pytest.approx(one.p_rise, abs=1e-9) and 0.01 < one.p_rise < 0.5
    assert other.overall.p_below_target == one.overall.p_below_target


def test_an_index_that_the_other_data_deny_is_named():
    data, catches, index = rising()
    wrong = index.assign(index=np.geomspace(1, 6, len(index)), series="new sonar", cv=0.1)
    both = pd.concat([index.assign(series="survey", cv=0.1), wrong])
    status = fw.stock_status(data, history(), "flat", catches=catches, index=both)
    assert [each.name for each in status.series if not each.agrees] == ["new sonar"]
    assert has_code(status.warnings, "data_disagree")


def test_landings_are_advised_until_they_are_given():
    data, catches, _ = rising()
    without, given = (fw.stock_status(data, history(), catches=each) for each in (None, catches))
    assert measure.LANDINGS in [work.name for work in fw.what_to_measure(without).works]
    assert measure.LANDINGS not in [work.name for work in fw.what_to_measure(given).works]


def test_each_fleet_has_its_own_selection_and_all_of_them_kill():
    fleets, catches, spr = fished.two_fleets((0.3, 12), (0.4, 32))
    status = without_error(fleets, fished.exact_history(), "flat", catches=catches)
    assert status.spr == pytest.approx(spr, abs=0.04) and not status.warnings
    shares = catches.groupby("fleet")["catch"].sum() / catches["catch"].sum()
    assert {each.name: each.share for each in status.fleets} == pytest.approx(
        dict(shares), abs=0.01
    )
    assert has_code(fw.stock_status(together(fleets), history()).warnings, "model_misfit")


def test_fleets_may_differ_in_unit_classes_dates_and_spelling():
    fleets, catches, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    usual = fw.stock_status(fleets, history(), {"LARGE": "flat"}, catches=catches)
    large = fw.convert_unit(fw.regroup(fw.drop_samples(fleets["large"], ["2020-07-01"]), 4), "mm")
    catches = catches.assign(fleet=" " + catches["fleet"].str.upper())
    other = fw.stock_status(
        fleets | {"large": large}, history(), {"large": "flat"}, catches=catches
    )
    assert other.spr == pytest.approx(usual.spr, abs=0.03)
    assert [each.gear for each in other.fleets] == ["flat", "unknown"]
    assert other.data.counts.sum() == pytest.approx(
        fleets["small"].counts.sum() + large.counts.sum()
    )


def test_smaller_males_are_not_taken_for_fishing():
    data, known = samples(0.3, 0.3, males=0.7), fished.exact_history().given(k=(fished.K, 0.01))
    told = without_error(data, known.given(linf_male=(0.7 * fished.LINF, 0.02)), "flat")
    assert told.spr == pytest.approx(true_spr(0.3), abs=0.06)
    assert without_error(data, known, "flat").spr < true_spr(0.3) - 0.1


@pytest.mark.parametrize("f", [1.5, 6])
def test_a_stock_that_lives_a_year_is_followed_by_month(f):
    growth, gear = fw.Growth(20, 2.5), fw.LogisticSelection(8, 9)
    data = fw.simulate(growth, m=4, f=f, selection=gear).data
    true = fw.spawning_potential(growth, 4, lm=11, f=f, selection=gear).spr
    known = fw.life_history(linf=(20, 0.02), k=(2.5, 0.05), m=(4, 0.05), lm=(11, 0.02))
    status = without_error(data, known, "flat")
    assert status.spr == pytest.approx(true, rel=0.3) and not status.warnings


def test_a_larger_mesh_is_seen_as_one():
    before, after = samples(*[0.6] * 4, months=4), samples(*[0.6] * 8, l50=25, months=4)
    data = after.replace(counts=np.hstack([before.counts, after.counts[:, 16:]]))
    l50 = fw.status_trend(data, history(), "flat").to_frame()["l50"]
    assert (l50.iloc[0], l50.iloc[-1]) == pytest.approx((20, 25), rel=0.07)


def test_an_undated_sample_stands_for_a_whole_year():
    data = samples(1.5, months=1)
    text = data.to_frame().set_axis(["count"], axis=1).rename_axis("length (cm)").to_csv()
    undated = fw.stock_status(fw.read_length_frequency(text), history(), "flat")
    by_year = fw.stock_status(data.replace(dates=["2020-07-01"]), history(), "flat")
    assert undated.verdict == "overfishing" and undated.spr == pytest.approx(by_year.spr, abs=0.01)


def test_one_far_date_is_a_question_and_moves_no_verdict():
    data = samples(1.5)
    slip = data.replace(dates=[*data.dates[:-1], "2042-12-15"])
    usual, status = (fw.stock_status(each, history(), "flat") for each in (data, slip))
    assert codes(status.warnings) == {"lone_far_date"} and status.years[1] == 2020
    assert status.verdict == usual.verdict and status.spr == pytest.approx(usual.spr, abs=0.02)
    assert fw.stock_status(slip, history(), "flat", year=2042).years == (2040, 2042)
    with refused("no_data_of_year"):
        fw.stock_status(slip, history(), year=2030)


def test_a_thin_last_year_stops_nothing():
    data = samples(1.5, 1.5, months=1, fish=1500)
    thin = np.column_stack([data.counts, samples(0.1, months=1, fish=20).counts])
    status = fw.stock_status(
        data.replace(dates=[*data.dates, "2022-01-15"], counts=thin), history()
    )
    assert not stops(status.warnings) and status.years == (2020, 2022)
    assert status.p_below_target > 0.7 and status.fleets[0].years == (2020, 2021, 2022)


def changed(table, row, **cells):
    table = table.astype(object)
    table.loc[row, list(cells)] = list(cells.values())
    return table


@pytest.mark.parametrize(
    ("change", "code", "row"),
    [
        (lambda t: changed(t, 3, catch=-5), "negative", "4"),
        (lambda t: changed(t, 3, catch="lots"), "not_a_number", "4"),
        (lambda t: changed(t, 2, year=2020), "repeated_year", "3"),
        (lambda t: changed(t, 2, year=2020.5), "not_a_year", "3"),
        (lambda t: changed(t, 2, year=None), "not_a_year", "3"),
        (lambda t: changed(t, 4, year=2202), "far_year", "5"),
        (lambda t: changed(t, 1, fleet=None), "no_fleet", "2"),
        (lambda t: t.assign(year=t["year"] - 10), "years_apart", "5"),
        (lambda t: t.replace("large", "lrage"), "fleet_without_match", "2"),
        (lambda t: changed(t, 3, catch=1e9), "huge_catch", "4"),
        (lambda t: changed(t.assign(unit="t"), 2, unit="kg"), "mixed_units", "3"),
        (lambda t: t.drop(columns="catch"), "missing_column", ""),
        (lambda t: t.assign(catch=0), "no_catch", ""),
    ],
)
def test_bad_landings_are_refused_with_their_row(change, code, row):
    fleets, catches, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    with pytest.raises(fw.InputError) as caught:
        fw.stock_status(fleets, history(), catches=change(catches))
    assert caught.value.code == code and f"Row {row}" * bool(row) in str(caught.value)


def test_other_bad_input_is_named():
    fleets, _, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    with refused("fleet_without_match", "trawl"):
        fw.stock_status(fleets, history(), {"trawl": "flat"})
    with refused("fleet_not_read", "traps"):
        fw.stock_status(fleets | {"traps": fw.InputError("It is empty.")}, history())
    with refused("cv_not_a_share"):
        fw.stock_status(rising()[0], history(), index=rising()[2].assign(cv=20))


def test_a_gap_in_the_landings_is_no_fall_in_the_catch():
    fleets, catches, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    whole, gap = (fw.stock_status(fleets, history(), catches=t) for t in (catches, catches.drop(5)))
    assert gap.spr == pytest.approx(whole.spr, abs=1e-6) and has_code(
        gap.warnings, "landings_filled"
    )
    late = pd.concat(
        [catches, pd.DataFrame({"year": [2022], "fleet": "hooks", "catch": catches["catch"].max()})]
    )
    assert has_code(fw.stock_status(fleets, history(), catches=late).warnings, "landings_absent")


def test_landings_by_month_and_port_are_added_up_and_a_part_of_a_year_is_not_used():
    data, catches, _ = rising()
    parts = catches.merge(
        pd.DataFrame(product(range(1, 13), "AB"), columns=["month", "port"]), "cross"
    )
    parts = pd.concat([parts, parts.query("year == 2030 and month < 3").assign(year=2031)])
    status = fw.stock_status(data, history(), catches=fw.read_table(parts, "catches"))
    usual = fw.stock_status(data, history(), catches=catches)
    assert status.spr == pytest.approx(usual.spr, abs=1e-4) and status.years == (2028, 2030)


@pytest.mark.parametrize("ending", ["", " catch (t)", "_landings"])
def test_a_column_for_each_fleet_is_asked_about_and_read_as_rows(ending):
    text = f"Year,Trawl{ending},Hand line{ending},Total\n2020,5,7,12\n2021,6,,6\n2022,4,9,13\n"
    with pytest.raises(fw.AmbiguousInput) as asked:
        fw.read_table(text, "catches")
    table = fw.read_table(text, "catches", columns=next(iter(asked.value.choices.values())))
    assert table.groupby("fleet")["catch"].apply(list).to_dict() == {
        "Trawl": [5, 6, 4],
        "Hand line": [7, 9],
    }
    assert fw.read_table("year,catch,value\n2020,5,70\n2021,6,80\n", "catches").shape == (2, 2)


def test_an_undated_sample_goes_with_landings_once_it_has_a_date():
    data, catches, _ = rising()
    text = data.to_frame().iloc[:, -1].rename("count").rename_axis("length (cm)").to_csv()
    with refused("samples_undated"):
        fw.stock_status(undated := fw.read_length_frequency(text), history(), catches=catches)
    dated = fw.change_date(undated, undated.dates[0], "2030-07-01")
    assert fw.status_trend(dated, history(), catches=catches).direction == "falling"


def test_a_large_fleet_without_samples_is_named():
    fleets, catches, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    status = fw.stock_status({"large": fleets["large"]}, history(), catches=catches)
    assert warned(status, "fleets_not_sampled", "small")


def test_a_fleet_may_lack_a_year_that_others_have_and_landings_may_have_more():
    fleets, catches, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    fleets["large"] = fw.drop_samples(fleets["large"], ["2021-07-01"])
    catches = pd.concat([catches, catches[:2].assign(year=2019)])
    stock = fw.Stock(fleets, history=history(), catches=catches)
    assert stock.status.spr == pytest.approx(
        fw.stock_status(fleets, history(), catches=catches).spr
    )


def by_port(catches):
    return catches.merge(pd.DataFrame({"place": list("ABC")}), "cross")


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda t: t.eval("catch = catch * (1 + 999 * (year < 2024))"), "huge_catch"),
        (lambda t: t.eval("catch = catch * (1 + 999 * (year > 2028))"), "huge_catch"),
        (
            lambda t: pd.concat([by_port(t), t.eval("catch = 3 * catch").assign(place="All")]),
            "total_row",
        ),
        (lambda t: t.eval("catch = catch * (year < 2029)"), "odd_landings"),
        (lambda t: by_port(t).query("place != 'C' or year < 2026"), "landings_incomplete"),
        (
            lambda t: t.merge(pd.DataFrame({"month": range(12)}), "cross").query(
                "year != 2025 or month < 3"
            ),
            "part_of_a_year",
        ),
        (
            lambda t: by_port(t).rename(columns={"place": "fleet"}).replace(2024, 2036),
            "lone_far_date",
        ),
    ],
)
def test_landings_that_would_bend_the_trend_are_refused_or_questioned(change, code):
    data, catches, _ = rising()
    try:
        found = codes(fw.stock_status(data, history(), catches=change(catches)).warnings)
    except fw.InputError as error:
        found = {error.code}
    assert code in found


def test_a_closed_year_is_questioned_and_leaves_the_other_years_as_they_were():
    rates = (0.6,) * 8 + (0, 0.6)
    data, catches, _ = through_time(rates)
    status = without_error(data, fished.exact_history(), "flat", catches=catches)
    table = fw.status_trend(status).to_frame()
    assert table["spr"].to_numpy() == pytest.approx([true_spr(f) for f in rates], abs=0.06)
    assert table["f_over_m"].to_numpy() == pytest.approx(np.divide(rates, fished.M), abs=0.25)
    assert status.spr == pytest.approx(table["spr"][-3:].mean(), abs=0.02)
    assert codes(status.warnings) == {"odd_landings"}


def test_a_last_year_that_is_not_complete_or_is_mistyped_is_questioned():
    data, catches, _ = rising()
    partial = pd.concat([catches, catches[-1:].eval("catch = catch / 8").assign(year=2031)])
    assert has_code(fw.stock_status(data, history(), catches=partial).warnings, "odd_landings")
    status = fw.stock_status(data, history(), catches=catches.replace(2024, 2042))
    assert has_code(status.warnings, "lone_far_date") and status.years[1] == 2030


def test_two_spellings_are_one_fleet_and_a_few_stray_fish_need_no_landings():
    fleets, catches, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    usual, large = fw.stock_status(fleets, history(), catches=catches), fleets["large"]
    halves = {"large": fw.drop_samples(large, ["2020-07-01"])}
    halves["Lar ge"] = fw.drop_samples(large, ["2021-07-01", "2022-07-01"])
    stray = {"spear": fw.LengthFrequency([31, 33], ["2021-07-01"], [2, 1], unit="cm")}
    status = fw.stock_status(fleets | halves | stray, history(), catches=catches)
    assert len(status.fleets) == 3 and status.spr == pytest.approx(usual.spr, abs=0.01)


def test_a_fleet_that_lands_little_counts_little_in_the_indicators():
    fleets, catches, _ = fished.two_fleets((0.6, 12), (0.001, 40))
    both, main = (
        fw.status_trend(each, history(), catches=catches) for each in (fleets, fleets["small"])
    )
    assert both.to_frame()["Pmega"].tolist() == pytest.approx(
        main.to_frame()["Pmega"].tolist(), abs=0.01
    )


def test_every_figure_is_drawn():
    fleets, catches, _ = fished.two_fleets((0.3, 12), (0.4, 32))
    status = fw.stock_status(fleets, history(), catches=catches)
    for result in (status, fw.status_trend(status)):
        assert all(to_bytes(describe(result, name), "svg") for name in view_names(result))


def test_the_odds_hold_on_real_fisheries():
    shared_path("fisheries")
    found = real_status.fits(real_fisheries.cases(), "all")
    level, change = real_status.level_scores(found, found["odds"]), real_status.change_scores(found)
    assert level["mean error"] <= 0.16 and level["holds"] >= 0.88
    assert level["wrong"] <= 0.12 * level["verdicts"]
    assert change["right direction"] / change["large"] >= 34 / 38
    assert change["called"] / change["large"] >= 28 / 38
    assert change["wrong calls"] <= 0.1 * change["all calls"]
