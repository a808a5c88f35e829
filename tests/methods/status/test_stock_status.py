from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.charts.files import to_bytes
from fisat_widgets.charts.status.ranking import ranking
from fisat_widgets.methods.status.sampler import sample
from fisat_widgets.warning import has_code, stops
from tests import fished
from tests.fished import history, samples, true_spr


@cache
def status_at(f, gear="flat"):
    return fw.stock_status(samples(f), history(), gear)


def test_the_sampler_finds_a_posterior_that_algebra_gives():
    def log_likelihood(points):
        return -0.5 * ((points[0] + points[1] - 3) / 0.1) ** 2

    points = sample(log_likelihood, 8, np.random.default_rng(0))
    total, gap = points[0] + points[1], points[0] - points[1]
    assert total.mean() == pytest.approx(3 * 2 / 2.01, abs=0.015)
    assert (total.std(), gap.std()) == pytest.approx((0.0998, 2**0.5), rel=0.08)


@pytest.mark.parametrize("f", [0.3, 0.6, 1.5])
def test_an_exact_life_history_gives_back_the_truth(f):
    status = fw.stock_status(samples(f, f), fished.exact_history(), "flat")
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
    assert f"about {status.spr:.0%}" in status.sentence
    assert status.p_below_limit <= status.p_below_target


def test_doubt_about_the_life_history_and_few_samples_each_widen_the_interval():
    def width(data, known):
        return np.ptp(fw.stock_status(data, known, "flat").interval("spr"))

    exact = width(samples(0.6), fished.exact_history())
    assert width(samples(0.6), history()) > 1.4 * exact
    assert width(samples(0.6, months=1), fished.exact_history()) > 1.15 * exact


def test_a_dome_is_not_taken_for_heavy_fishing_once_it_is_named():
    data, truth = samples(0.3, dome=True), true_spr(0.3, dome=True)
    flat, dome = (fw.stock_status(data, history(0.02, 0.1), gear) for gear in ("flat", "dome"))
    assert flat.interval("spr")[1] < truth < dome.interval("spr")[1]


def test_a_seed_repeats_and_another_seed_or_unit_changes_little():
    status = status_at(0.6)
    assert fw.stock_status(samples(0.6), history(), "flat").draws.equals(status.draws)
    other = fw.stock_status(fw.convert_unit(samples(0.6), "mm"), history(), "flat", seed=1)
    assert other.spr == pytest.approx(status.spr, abs=0.025)
    assert other.lc == pytest.approx(10 * status.lc, rel=0.02)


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
    assert status.verdict == "overfishing" and has_code(status.warnings, "recent_years")
    assert status.data.dates[0].year == 2026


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
        ({"history": None}, "Name the species"),
        ({"history": fw.life_history(k=0.4)}, "Name the species"),
        ({"gear": "trawl"}, "gear"),
        ({"target": 40}, "write 0.4"),
        ({"limit": 0.5}, "above the target"),
    ],
)
def test_bad_input_is_named(change, named):
    with pytest.raises(fw.InputError, match=named):
        fw.stock_status(**{"data": samples(0.6), "history": history()} | change)


def test_stocks_are_ranked_from_the_lowest_spr():
    figure = ranking(["light", "none", "heavy"], [status_at(0.3), None, status_at(1.5)])
    assert list(figure.y.ticks.values()) == ["heavy", "light", "none (no status)"]
    assert to_bytes(figure, "svg") and to_bytes(ranking(["none"], [None]), "svg")
