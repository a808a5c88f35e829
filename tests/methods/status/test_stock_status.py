from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.charts.files import to_bytes
from fisat_widgets.charts.status import ranking
from fisat_widgets.methods.status import odds
from fisat_widgets.methods.status.composition import pooled
from fisat_widgets.warning import has_code, stops
from tests import fished
from tests.fished import history, samples, true_spr, without_error
from tests.refusals import refused


@cache
def status_at(f, gear="flat"):
    return fw.stock_status(samples(f), history(), gear)


def test_the_odds_are_those_of_bayes_rule_summed_over_a_grid():
    found = odds.Odds(-1.5, 0.6, odds.Error(-0.5, 1.1))
    truths = np.linspace(-12, 12, 4001)
    weights = np.exp(-0.5 * ((truths - odds.PRIOR_MEAN) / odds.PRIOR_SD) ** 2)
    weights *= np.exp(-0.5 * (-1.5 - (truths - 0.5)) ** 2 / (0.6**2 + 1.1**2))
    mean = np.average(truths, weights=weights)
    sd = np.average((truths - mean) ** 2, weights=weights) ** 0.5
    rng = np.random.default_rng(0)
    draws = found.draws(rng.standard_normal(1000), rng)
    assert (draws.mean(), draws.std()) == pytest.approx((mean, sd), abs=0.002)


def test_data_that_say_nothing_leave_even_odds_of_overfishing():
    found = odds.Odds(2, 1e4, odds.ERRORS["unknown"])
    assert 1 / (1 + np.exp(-found.mean)) == pytest.approx(0.4, abs=1e-6)


def plain(f):
    """L∞ 50, K 0.3 and M 0.45, under a flat gear from 25 cm."""
    gear = fw.LogisticSelection(25, 27)
    return fw.simulate(fw.Growth(50, 0.3), m=0.45, f=f, selection=gear).data


@pytest.mark.parametrize("linf", [50, (50, 0.05)])
def test_plain_cases_get_the_plain_answer(linf):
    known = fw.life_history(linf=linf, k=0.3, m=0.45, lm=27)
    heavy, unfished = (fw.stock_status(plain(f), known, "flat") for f in (0.9, 0))
    assert heavy.p_below_target >= 0.8 and heavy.verdict == "overfishing"
    assert unfished.spr >= 0.7 and unfished.interval("spr")[1] >= 0.95


def test_fish_far_beyond_a_typed_linf_are_a_stop():
    data = fw.simulate(fw.Growth(100, 0.3), m=0.45, f=0.2).data
    status = fw.stock_status(data, fw.life_history(linf=45, lm=25), "flat")
    assert has_code(stops(status.warnings), "history_unlike_samples")


@pytest.mark.parametrize("f", [0.3, 0.6, 1.5])
def test_an_exact_life_history_gives_back_the_truth(f):
    status = without_error(samples(f, f), fished.exact_history(), "flat")
    assert status.spr == pytest.approx(true_spr(f), abs=0.04)
    assert status.f_over_m == pytest.approx(f / fished.M, rel=0.15)
    assert status.lc == pytest.approx(fished.L50, rel=0.03)
    assert not status.warnings


@pytest.mark.parametrize(
    ("f", "verdict"), [(0.05, "no overfishing"), (0.4, "undecided"), (1.5, "overfishing")]
)
def test_the_verdict_follows_the_fishing(f, verdict):
    status = fw.stock_status(samples(f), history(0.03, 0.1), "flat")
    assert status.verdict == verdict and status.headline.startswith(verdict)
    assert f"{status.spr:.0%}" in status.sentence
    assert status.p_below_limit <= status.p_below_target


def test_doubt_about_the_life_history_and_few_samples_each_widen_the_interval():
    def width(data, known):
        return np.ptp(without_error(data, known, "flat").interval("spr"))

    exact = width(samples(0.6), fished.exact_history())
    assert width(samples(0.6), history()) > 1.25 * exact
    assert width(samples(0.6, months=1), fished.exact_history()) > 1.15 * exact


def test_a_dome_is_not_taken_for_heavy_fishing_once_it_is_named():
    data, truth = samples(0.3, dome=True), true_spr(0.3, dome=True)
    flat, dome = (without_error(data, fished.exact_history(), gear) for gear in ("flat", "dome"))
    assert flat.spr < truth - 0.15 and abs(dome.spr - truth) < abs(flat.spr - truth)
    flat, dome = (fw.stock_status(data, history(0.02, 0.1), gear) for gear in ("flat", "dome"))
    assert flat.spr < 0.4 < dome.spr and dome.interval("spr")[0] < truth < dome.interval("spr")[1]


@pytest.mark.parametrize("f", [0.3, 1.5])
def test_a_measured_dome_gives_back_the_truth_and_a_narrower_interval(f):
    data, known = samples(f, f, dome=True), history(0.02, 0.1)
    named, measured = (without_error(data, known, gear) for gear in ("dome", fished.DOME))
    assert measured.gear == "dome" and not measured.warnings
    assert measured.spr == pytest.approx(true_spr(f, dome=True), abs=0.04)
    assert np.ptp(measured.interval()) < np.ptp(named.interval())
    larger_mesh = fw.status_options(measured, lc=1.2 * measured.lc).chosen.spr
    assert np.median(larger_mesh) == pytest.approx(true_spr(f, 24, dome=True), abs=0.05)


def test_a_gill_net_on_a_lightly_fished_stock_gives_no_quiet_verdict_of_overfishing():
    net = fw.NormalSelection(10, 1.5)
    data = fw.simulate(fw.Growth(19.5, 0.9), m=1.8, f=0.2, selection=net, follow_catch=True).data
    known = fw.life_history(linf=(19.5, 0.05), m_over_k=2, lm=12)
    assert fw.stock_status(data, known, "dome").verdict == "undecided"
    assert fw.stock_status(data, known, net).p_below_target < 0.5
    assert has_code(fw.stock_status(data, known).warnings, "dome_gear")


def test_a_measured_curve_without_a_dome_is_a_flat_gear():
    status = fw.stock_status(samples(0.6), history(), fw.LogisticSelection(8, 9))
    assert status.gear == "flat" and status.draws.equals(status_at(0.6).draws)


@pytest.mark.parametrize("slip", [0.1, 10])
def test_a_curve_in_another_unit_gives_a_stop(slip):
    status = fw.stock_status(samples(0.6), history(), fw.NormalSelection(24 * slip, 5 * slip))
    assert has_code(stops(status.warnings), "curve_unlike_samples")


def test_more_years_and_a_whole_years_trips_are_worth_more():
    def worth(data):
        return fw.stock_status(data, history()).fleets[0].worth

    data = samples(0.6, 0.6, 0.6, months=4)
    assert worth(data) > worth(samples(0.6, months=12))
    trips = samples(0.6, 0.6, 0.6, months=1)
    years = trips.replace(dates=["2020-07-01", "2021-07-01", "2022-07-01"])
    assert worth(data) > worth(years) > worth(trips)


def test_months_count_by_their_catch_but_no_one_month_hides_the_rest():
    stock = fw.example()
    true = fw.spawning_potential(stock.growth, stock.m, lm=12, f=stock.f, selection=stock.selection)
    known = fw.life_history(linf=(19.5, 0.02), k=(0.9, 0.02), m=(stock.m, 0.05), lm=(12, 0.02))
    assert stock.data.totals.max() > 5 * stock.data.totals.min()
    assert without_error(stock.data, known, "flat").spr == pytest.approx(true.spr, abs=0.03)
    even = samples(0.6)
    counts = even.counts.copy()
    counts[:, 0] = 100 * samples(4, l50=10).counts[:, 0]
    assert np.abs(pooled(even.replace(counts=counts)) - pooled(even)).sum() / 2 < 4 / 15


def test_a_seed_repeats_and_another_seed_or_unit_changes_little():
    status = status_at(0.6)
    assert fw.stock_status(samples(0.6), history(), "flat").draws.equals(status.draws)
    other = fw.stock_status(fw.convert_unit(samples(0.6), "mm"), history(), "flat", seed=1)
    assert other.interval("spr") == pytest.approx(status.interval("spr"), abs=1e-4)
    assert other.lc == pytest.approx(10 * status.lc, rel=0.02)


def test_a_chance_that_gives_no_verdict_is_not_shown_as_enough():
    status = status_at(0.6)
    nearly = replace(status, target=status.draws["spr"].quantile(0.798))
    assert nearly.headline == "undecided (overfishing 79%)"


def test_a_borrowed_life_history_must_be_surer():
    status = status_at(0.6)
    at_87 = replace(status, target=status.draws["spr"].quantile(0.87))
    assert at_87.headline == "overfishing (87%)"
    borrowed = replace(at_87, history=replace(status.history, bases=("species",) * 5))
    assert borrowed.verdict == "undecided"
    assert "leans toward overfishing (87% likely), but rests on a borrowed" in borrowed.sentence
    assert replace(at_87, history=history(linf=0.2)).verdict == "undecided"


def test_the_immature_share_is_that_of_the_catch():
    data = samples(0.6)
    share = data.counts[data.midlengths < fished.LM].sum() / data.counts.sum()
    low, high = status_at(0.6).interval("immature")
    assert low < share < high and "immature" in status_at(0.6).sure


def test_a_long_series_is_judged_by_its_last_years():
    status = fw.stock_status(samples(*[0.1] * 6, *[1.5] * 5, months=2), history(), "flat")
    assert status.verdict == "overfishing" and status.years == (2028, 2030)
    assert status.fleets[0].years == tuple(range(2020, 2031))


def only(lengths, l50=fished.L50, **details):
    data = samples(0.6, l50=l50)
    kept = (data.midlengths > lengths[0]) & (data.midlengths < lengths[1])
    return data.replace(midlengths=data.midlengths[kept], counts=data.counts[kept], **details)


@pytest.mark.parametrize(
    ("code", "data"),
    [
        ("too_few_fish", samples(0.6, months=1, fish=30)),
        ("too_few_classes", only((24, 30))),
        ("young_fish_only", only((0, 20), l50=10)),
        ("large_plus_group", only((0, 22), plus_group=True)),
        ("needs_uncorrected", fw.correct_for_selection(samples(0.6), fw.LogisticSelection(9, 12))),
        ("history_unlike_samples", fw.convert_unit(samples(0.6), "mm").replace(unit="cm")),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_samples_that_cannot_stand_for_the_catch_give_a_stop_and_no_number(code, data):
    status = fw.stock_status(data, history())
    assert has_code(stops(status.warnings), code)
    assert status.verdict == "undecided" and "%" not in status.meaning() + status.headline
    assert status.summary().set_index("estimate")["value"].isna()["SPR"]
    for follows in (fw.what_to_measure, fw.status_options, fw.status_evidence):
        with pytest.raises(fw.InputError):
            follows(status)


def test_two_gears_in_one_table_do_not_fit():
    small, large = samples(4, l50=10), samples(0.3, l50=42)
    mixed = small.replace(counts=small.counts + large.counts)
    assert has_code(fw.stock_status(mixed, history()).warnings, "model_misfit")


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"history": None}, "needs_life_history"),
        ({"history": fw.life_history(k=0.4)}, "needs_life_history"),
        ({"gear": "trawl"}, "not_an_option|gear"),
        ({"target": 40}, "not_a_share|0.4"),
        ({"limit": 0.5}, "limit_above_target"),
    ],
)
def test_bad_input_is_named(change, named):
    with refused(*named.split("|")):
        fw.stock_status(**{"data": samples(0.6), "history": history()} | change)


def test_stocks_are_ranked_from_the_lowest_spr():
    figure = ranking(["light", "none", "heavy"], [status_at(0.3), None, status_at(1.5)])
    assert list(figure.y.ticks.values()) == ["heavy", "light", "none (no status)"]
    assert to_bytes(figure, "svg") and to_bytes(ranking(["none"], [None]), "svg")


@pytest.mark.parametrize("method", [fw.stock_status, fw.combined_growth])
def test_progress_rises_to_one_changes_nothing_and_can_cancel(method):
    data = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=2, seed=71).data
    history, seen = fw.life_history(linf=(20, 0.05), m_over_k=1.7, lm=12), []

    def cancel(done):
        if done > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        method(data, history, progress=cancel)
    watched = method(data, history, progress=seen.append)
    assert (
        len(seen) > (3 if method is fw.stock_status else 20)
        and seen == sorted(seen)
        and seen[-1] == 1
    )
    assert watched.draws.equals(method(data, history).draws)
