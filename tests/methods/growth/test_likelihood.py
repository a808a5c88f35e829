"""The likelihood fit against simulated truths, and under changes that must not matter."""

import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from tests.benchmarks import stocks
from tests.benchmarks.lengths_alone import aged_series, rate_over_truth
from tests.reference import shared_lengths
from tests.refusals import refused, warned

TRUTH = fw.Growth(30, 0.7, anchor=0.3)


@cache
def simulated(growth=TRUTH, **options):
    return fw.simulate(growth, m=1.2, f=1.0, **{"fish": 500} | options).data


@pytest.fixture(scope="module")
def fit():
    return fw.likelihood_growth(simulated())


def quickly(data):
    return fw.likelihood_growth(data, pulses=1, start=TRUTH, profile=False)


def covers(fit, truth):
    spans = {name: fit.interval(name) for name in ("k", "linf")}
    return all(low < getattr(truth, name) < high for name, (low, high) in spans.items())


def test_one_pulse_is_recovered_without_doubts(fit):
    assert fit.growth.k == pytest.approx(0.7, rel=0.1)
    assert fit.growth.linf == pytest.approx(30, rel=0.05)
    assert fit.growth.anchor == pytest.approx(0.3, abs=0.06)
    assert covers(fit, TRUTH)
    assert (fit.pulses, fit.estimable, fit.k_is_fixed, fit.rivals) == (1, True, True, ())
    assert fit.dispersion < 1.4
    assert fit.warnings == ()


@pytest.mark.parametrize("kind", stocks.KINDS)
def test_intervals_hold_the_truth_of_the_other_generator(kind):
    stock = stocks.stock(0, kind, "lives")
    fit = fw.likelihood_growth(stock.data, stock.seasonal)
    assert covers(fit, stock.growth)
    assert fit.k_is_fixed
    assert fit.pulses == (2 if kind == "two pulses" else 1)


@pytest.mark.parametrize(("share", "anchors"), [(0.25, (0.3, 0.7)), (0.75, (0.7, 0.3))])
def test_two_pulses_are_found_and_the_stronger_is_the_anchor(share, anchors):
    fit = fw.likelihood_growth(simulated(pulses=2, second_delay=0.4, second_share=share, fish=2000))
    assert covers(fit, TRUTH)
    assert (fit.growth.anchor, fit.second.anchor) == pytest.approx(anchors, abs=0.06)


def test_the_seasonal_truth_of_another_program_is_recovered():
    fit = fw.likelihood_growth(shared_lengths("seasonal_synthetic"), seasonal=True, pulses=1)
    assert covers(fit, fw.Growth(80, 0.5))
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((80, 0.5), rel=0.03)
    assert (fit.growth.c, fit.growth.anchor) == pytest.approx((0.75, 0.25), abs=0.02)
    assert min(fit.growth.wp, 1 - fit.growth.wp) < 0.02


def test_seasons_left_out_are_pointed_out():
    data = simulated(TRUTH.replace(c=0.9, wp=0.2))
    assert warned(fw.likelihood_growth(data, pulses=1), "seasons_ignored")
    fit = fw.likelihood_growth(data, seasonal=True, pulses=1)
    assert fit.interval("c")[0] < 0.9 < fit.interval("c")[1] <= 1
    assert fit.growth.wp == pytest.approx(0.2, abs=0.04)


@pytest.mark.parametrize("seasonal", [False, True])
def test_the_few_hundred_clams_of_abra_alba_do_not_fix_k(seasonal):
    fit = fw.likelihood_growth(shared_lengths("abra_alba"), seasonal)
    assert not fit.estimable
    assert not fit.k_is_fixed
    assert (fit.warnings[0].code, fit.warnings[0].level) == ("k_not_fixed", "stop")


@pytest.mark.parametrize("generator", stocks.GENERATORS)
def test_continuous_recruitment_gives_no_estimate(generator):
    fit = fw.likelihood_growth(stocks.stock(0, stocks.CONTINUOUS, generator).data, profile=False)
    assert not fit.estimable
    assert not fit.k_is_fixed
    assert fit.warnings[0].code == "no_growth_seen"
    assert not any(map(str.isdigit, fit.meaning()))


def test_modes_that_stand_still_give_no_estimate():
    data = simulated()
    shares = data.counts[:, 5] / data.totals[5]
    counts = np.random.default_rng(0).multinomial(500, shares, 12).T
    fit = fw.likelihood_growth(data.replace(counts=counts), profile=False)
    assert not fit.estimable
    assert fit.warnings[0].code == "no_growth_seen"


def test_one_sample_rests_on_a_year_between_modes():
    data = simulated(dates=("2024-03-15",), fish=3000, pulse_sd=0.03)
    assert warned(fw.likelihood_growth(data), "k_doubtful", "one time of year")


def test_equal_pulses_seen_half_a_year_apart_look_as_if_they_stood_still():
    data = simulated(dates=("2024-01-15", "2024-07-15"), pulses=2, second_share=0.5)
    assert warned(fw.likelihood_growth(data), "no_growth_seen", "do not move on")


def test_two_species_in_one_table_give_rival_maxima_and_an_interval_over_both():
    months = pd.date_range("2024-01-01", periods=12, freq="MS")
    slow, fast = (
        fw.simulate(TRUTH.replace(k=k), m=1.5 * k, f=k, fish=60, dates=months).data.to_frame()
        for k in (0.7, 2)
    )
    fit = fw.likelihood_growth(
        fw.LengthFrequency.from_frame(slow.add(fast, fill_value=0)), pulses=1
    )
    low, high = sorted([fit.growth.k, fit.rivals[0].growth.k])
    assert low < 1
    assert high == pytest.approx(2, rel=0.2)
    assert fit.interval("k")[0] < 0.7 < 2 < fit.interval("k")[1]
    assert warned(fit, "k_doubtful", f"L∞ {fit.rivals[0].growth.linf:.3g}")
    assert not fit.k_is_fixed


@pytest.mark.parametrize("class_width", [1, 3])
def test_samples_without_noise_leave_little_bias_even_in_wide_classes(class_width):
    data = simulated(fish=10**6, class_width=class_width).replace(measured=[1000] * 12)
    growth = quickly(data).growth
    assert growth.k == pytest.approx(0.7, rel=0.03)
    assert growth.linf == pytest.approx(30, rel=0.015)


def test_one_towering_class_gives_no_estimate_and_no_overflow():
    counts = np.array([[1e6, 1, 1, 1, 1, 1, 1, 1, 1]] * 2).T
    data = fw.LengthFrequency(np.arange(9) + 100.5, ["2020-01-01", "2020-05-01"], counts)
    assert not fw.likelihood_growth(data, pulses=1, profile=False).estimable


def test_millimetres_give_the_same_k(fit):
    data = simulated()
    in_mm = fw.likelihood_growth(data.replace(midlengths=10 * data.midlengths, unit="mm"))
    assert in_mm.growth.k == pytest.approx(fit.growth.k, rel=1e-4)
    assert in_mm.interval("linf") == pytest.approx(10 * np.array(fit.interval("linf")), rel=1e-4)


@pytest.mark.parametrize("factors", [1 / 5, 1000, np.geomspace(3.3, 7e4, 12)])
def test_raised_and_percent_frequencies_are_no_surer_than_the_fish_measured(factors):
    data, plain = simulated(), quickly(simulated())
    raised = data.replace(counts=data.counts * factors)
    known = quickly(raised.replace(measured=data.totals))
    assert known.interval("k") == pytest.approx(plain.interval("k"), rel=1e-4)
    guessed = quickly(raised)
    assert guessed.interval("k") == pytest.approx(plain.interval("k"), rel=0.03)
    assert warned(guessed, "sample_size_guessed")
    assert not warned(known, "sample_size_guessed")


def test_fish_counted_five_times_show_as_dispersion_and_narrow_nothing():
    data, plain = simulated(), quickly(simulated())
    fivefold = quickly(data.replace(counts=5 * data.counts, measured=5 * data.totals))
    assert 4 < fivefold.dispersion < 7.5
    assert fivefold.interval("k") == pytest.approx(plain.interval("k"), rel=0.04)


def test_empty_classes_and_samples_change_nothing():
    whole = simulated()
    data = whole.replace(midlengths=whole.midlengths[5:], counts=whole.counts[5:])
    padded = fw.LengthFrequency(
        data.midlengths[0] + data.class_width * np.arange(-2, len(data.midlengths) + 30),
        data.dates.append(pd.to_datetime(["2025-06-01"])),
        np.pad(data.counts, ((2, 30), (0, 1))),
    )
    fit = quickly(padded)
    assert fit.growth.k == pytest.approx(quickly(data).growth.k, rel=1e-4)
    assert warned(fit, "empty_samples", "2025-06-01")


def test_a_typing_slip_barely_moves_the_curve():
    data = simulated()
    counts = np.pad(data.counts, ((0, 250), (0, 0)))
    counts[-1, 3] = 1
    midlengths = data.midlengths[0] + data.class_width * np.arange(len(counts))
    fit = quickly(data.replace(midlengths=midlengths, counts=counts))
    assert fit.growth.linf == pytest.approx(quickly(data).growth.linf, rel=0.01)


def test_a_plus_group_is_not_taken_for_a_mode():
    data = simulated(fish=3000)
    last = np.searchsorted(data.midlengths, 22)
    counts = np.vstack([data.counts[:last], data.counts[last:].sum(axis=0)])
    fit = quickly(
        data.replace(midlengths=data.midlengths[: last + 1], counts=counts, plus_group=True)
    )
    assert covers(fit, TRUTH)
    assert fit.dispersion < 1.6


def test_weekly_samples_in_narrow_classes_are_added_up_and_no_fish_is_lost():
    dates = tuple(pd.date_range("2023-01-01", periods=70, freq="W"))
    fit = quickly(simulated(dates=dates, fish=80, class_width=0.1))
    assert fit.samples.counts.size < 1300
    assert fit.samples.counts.sum() == pytest.approx(70 * 80)
    assert covers(fit, TRUTH)


def test_a_held_value_is_kept_and_narrows_the_other(fit):
    held = fw.likelihood_growth(simulated(), linf=30, pulses=1)
    assert (held.growth.linf, held.interval("linf")) == (30, (30, 30))
    assert np.ptp(held.interval("k")) < np.ptp(fit.interval("k"))
    assert held.growth.k == pytest.approx(0.7, rel=0.04)
    both = fw.likelihood_growth(simulated(), linf=30, k=0.7)
    assert (both.growth.k, both.profile) == (0.7, None)
    assert both.growth.anchor == pytest.approx(0.3, abs=0.03)


def test_a_range_that_shuts_out_the_answer_is_reported():
    fit = fw.likelihood_growth(simulated(), k=(0.9, 1.2), pulses=1)
    assert fit.growth.k == pytest.approx(0.9)
    assert warned(fit, "k_doubtful", "K (0.9)")
    assert not fit.k_is_fixed


def test_a_start_leads_to_the_same_maximum(fit):
    for start in (pickle.loads(pickle.dumps(fit)), fw.Growth(33, 0.6, 0.25)):
        again = fw.likelihood_growth(simulated(), start=start, profile=False)
        assert again.growth.k == pytest.approx(fit.growth.k, rel=0.01)
        assert again.profile is None


def test_the_profile_peaks_at_the_estimate_and_passes_its_cutoff_on_both_sides(fit):
    profile = fit.profile
    assert profile.k[profile.drop.argmin()] == pytest.approx(fit.growth.k)
    assert min(profile.drop[0], profile.drop[-1]) > profile.cutoff >= 3.84
    inside = profile.k[profile.drop < profile.cutoff]
    assert fit.interval("k")[0] < inside.min() < inside.max() < fit.interval("k")[1]
    assert np.all(np.diff(profile.linf) < 0)


def test_the_table_holds_every_fish_and_residuals_of_the_size_of_chance(fit):
    table = fit.to_frame()
    assert table.groupby("date")[["observed", "expected"]].sum().to_numpy() == pytest.approx(500)
    assert 0.8 < table.residual[table.expected > 3].std() < 1.2


def test_progress_rises_and_can_cancel():
    seen = []

    def progress(fraction):
        seen.append(fraction)
        if len(seen) == 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fw.likelihood_growth(simulated(), progress=progress)
    assert seen == sorted(set(seen))
    assert 0 <= seen[0] < seen[-1] < 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"data": [1, 2]}, "wrong_type|data"),
        ({"pulses": 3}, "out_of_range|pulses"),
        ({"linf": 3000}, "range_unlike_samples"),
        ({"linf": (40, 20)}, "not_a_pair|linf"),
        ({"k": 0}, "not_positive|k (row 1)"),
        ({"start": (30, 0.7)}, "wrong_type|start"),
        ({"data": fw.LengthFrequency([1, 2, 3], ["2024-01-01"], [50, 90, 2])}, "too_few_classes"),
        ({"data": fw.LengthFrequency(range(1, 9), ["2024-01-01"], [1] * 8)}, "too_few_fish|30"),
    ],
)
def test_bad_input_is_named(options, message):
    with refused(*message.split("|")):
        fw.likelihood_growth(**{"data": simulated()} | options)


def test_an_unknown_interval_lists_the_known_ones(fit):
    with refused("not_an_option", "'linf', 'k', 'phi_prime'"):
        fit.interval("c")


def test_seasons_left_out_do_not_bend_the_curve():
    truth = fw.Growth(80, 0.5)
    fit = fw.likelihood_growth(shared_lengths("seasonal_synthetic"), pulses=1, profile=False)
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((truth.linf, truth.k), rel=0.03)
    assert (fit.growth.c, set(fit.intervals)) == (0, {"linf", "k", "phi_prime"})
    again = fw.likelihood_growth(fit.data, start=fit, profile=False)
    assert again.growth.k == pytest.approx(fit.growth.k, rel=0.01)


@pytest.mark.parametrize("name", ["brook_trout", "salmon_parr"])
def test_salmonids_that_spawn_once_a_year_get_one_pulse_and_the_pace_of_their_ages(name):
    row, data = aged_series(name)
    fit = fw.likelihood_growth(data)
    assert (fit.pulses, fit.estimable) == (1, True)
    assert 1 / 1.5 < rate_over_truth(fit.growth, row) < 1.5


@pytest.mark.parametrize("name", ["black_sea_bass", "anchovy", "mackerel"])
def test_a_curve_that_runs_away_is_not_estimable(name):
    row, data = aged_series(name)
    for fit in (fw.likelihood_growth(data), fw.elefan(data)):
        assert not fit.estimable or 0.5 < rate_over_truth(fit.growth, row) < 2
