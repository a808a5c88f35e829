import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fisat_widgets as fw
from fisat_widgets.methods.growth import movement
from tests.reference import expected, shared_lengths
from tests.refusals import refused, warned

TRUTH = fw.Growth(30, 0.8, anchor=0.3)


@pytest.fixture(scope="module")
def data():
    return fw.simulate(TRUTH, m=1, f=0.4, fish=800, cv_linf=0.03, cv_k=0.03).data


@pytest.mark.parametrize("table", ["abra_alba", "seasonal_synthetic"])
def test_restructuring_and_scores_equal_tropfishr(table):
    data = shared_lengths(table)
    for case in expected("elefan", table):
        for curve in case["curves"]:
            growth = fw.Growth(*(curve[name] for name in ("Linf", "K", "anchor", "C", "WP")))
            score = fw.elefan_score(data, growth, window=case["window"])
            assert (score.esp, score.asp, score.rn) == pytest.approx(
                (curve["ESP"], case["ASP"], curve["Rn"])
            )
        assert score.restructured[:, 0] == pytest.approx(case["first_sample_restructured"])


def test_rare_peaks_are_damped_by_the_stated_factor(data):
    plain, damped = (
        fw.elefan_score(data, TRUTH, damp_rare=on).restructured for on in (False, True)
    )
    peaks = plain > 0
    assert damped[peaks] == pytest.approx(plain[peaks] / np.sqrt(1 + 2 / data.counts[peaks]))
    assert damped[~peaks] == pytest.approx(plain[~peaks])


def esp_fish_by_fish(score):
    """The definition, followed one cohort and one sample at a time."""
    data, total = score.data, 0.0
    for time, values in zip(data.times, score.restructured.T, strict=True):
        ages = (time - score.growth.anchor) % 1 + np.arange(np.ceil(score.max_age) + 1)
        lengths = score.growth.length(ages[(ages > 0) & (ages <= score.max_age)])
        classes = [
            i for i in np.searchsorted(data.edges, lengths, "right") - 1 if 0 <= i < len(values)
        ]
        total += sum(min(values[i], 0) for i in classes)
        run = np.cumsum(values <= 0)
        for peak in {run[i] for i in classes if values[i] > 0}:
            hits = [values[i] for i in classes if values[i] > 0 and run[i] == peak]
            total += hits[0] if len(hits) == 1 else values[run == peak].max()
    return total


@given(
    seed=st.integers(0, 10**6),
    c=st.sampled_from([0, 0.6, 1]),
    max_age=st.sampled_from([None, 0.7, 2.4]),
)
def test_the_best_anchor_beats_a_fine_grid_and_scores_as_defined(data, seed, c, max_age):
    linf, log_k, wp = np.random.default_rng(seed).uniform([15, -2.5, 0], [45, 1.5, 1])
    curve = {"linf": linf, "k": np.exp(log_k), "c": c, "wp": wp}
    best = fw.elefan_score(
        data, fw.best_anchor(data, fw.Growth(**curve), max_age=max_age), max_age=max_age
    )
    grid = fw.elefan_scores(data, **curve, anchor=(np.arange(1500) + 0.37) / 1500, max_age=max_age)
    assert best.rn >= grid.max() - 1e-12
    assert best.esp == pytest.approx(esp_fish_by_fish(best))


def test_a_surface_holds_the_best_anchor_of_each_cell_with_linf_down_the_rows(data):
    surface = fw.response_surface(data, linf=[25, 30], k=[0.4, 0.8, 1.6])
    assert surface.rn.shape == (2, 3)
    assert surface.rn[0, 2] == pytest.approx(
        fw.elefan_score(data, fw.best_anchor(data, fw.Growth(25, 1.6))).rn
    )
    assert (surface.growth.linf, surface.growth.k) == (30, 0.8)


def test_a_surface_over_c_and_wp_finds_the_seasons():
    goby = fw.example("goby")
    surface = fw.response_surface(goby.data, 6, 1, c=[0, 0.5, 1], wp=[0, 0.25, 0.5, 0.75])
    assert (surface.growth.c, surface.growth.wp) == (goby.growth.c, goby.growth.wp)


def test_the_k_scan_peaks_at_the_true_k_also_from_a_starting_point():
    sharp = {"cv_linf": 0, "cv_k": 0, "pulse_sd": 0.03, "class_width": 0.5}
    data = fw.simulate(TRUTH, m=1, f=0.4, fish=2000, **sharp).data
    start = data.dates[0], TRUTH.starting_length(data.dates[0])
    free, fixed = fw.k_scan(data, 30), fw.k_scan(data, 30, start=start)
    assert free.k[[0, -1]] == pytest.approx([0.1, 10])
    assert (free.growth.k, fixed.growth.k) == pytest.approx((0.8, 0.8), rel=0.06)
    assert fixed.growth.starting_length(start[0]) == pytest.approx(start[1])
    assert np.all(fixed.rn <= free.rn + 1e-12)


def test_the_search_recovers_simulated_growth_in_any_unit(data):
    fit = fw.elefan(data)
    assert fit.growth.phi_prime == pytest.approx(TRUTH.phi_prime, abs=0.05)
    assert fit.growth.k == pytest.approx(TRUTH.k, rel=0.25)
    assert fit.rn >= fw.elefan_score(data, TRUTH).rn
    in_mm = fw.elefan(data.replace(midlengths=10 * data.midlengths, unit="mm"))
    assert (in_mm.growth.linf, in_mm.growth.k) == pytest.approx(
        (10 * fit.growth.linf, fit.growth.k)
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_seasonal_search_beats_the_peers_genetic_algorithm(seed):
    data = shared_lengths("seasonal_synthetic")
    fit = fw.elefan(data, linf=(60, 110), k=(0.1, 2), seasonal=True, window=11, seed=seed)
    assert fit.rn >= 0.53
    assert fit.growth.c == pytest.approx(0.75, abs=0.2)


def test_a_squid_that_lives_under_a_year_is_fitted():
    squid = fw.Growth(30, 4, anchor=0.1)
    dates = pd.date_range("2024-03-01", periods=10, freq="14D")
    data = fw.simulate(squid, m=6, f=2, dates=dates, fish=800, pulse_sd=0.015).data
    fit = fw.elefan(data, linf=30, k=(1, 10), window=9, max_age=0.6)
    assert fit.growth.k == pytest.approx(4, rel=0.15)


def test_doubtful_fits_say_why(data):
    assert warned(fw.elefan(data, linf=30, k=(0.6, 0.74)), "k_doubtful", "K (0.74)")
    assert warned(fw.elefan_score(data, fw.Growth(20, 1)), "fish_above_linf")
    single = fw.LengthFrequency(data.midlengths, data.dates[:1], data.counts[:, 0])
    assert movement._ONE_DATE in fw.elefan(single).warnings
    gap = data.replace(counts=data.counts * (data.dates.month != 2))
    assert warned(fw.elefan_score(gap, TRUTH), "empty_samples", "2024-02-15")


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda data: fw.elefan_score(data, TRUTH, window=4), "bad_window"),
        (lambda data: fw.elefan_score(data, (30, 0.8)), "wrong_type|growth"),
        (lambda data: fw.elefan(data, linf=(30, 20)), "not_a_pair|linf"),
        (lambda data: fw.elefan(data, k=(0, 2)), "not_positive|k (row 1)"),
        (lambda data: fw.response_surface(data, 30, [1, 2]), "not_two_axes"),
        (lambda data: fw.k_scan(data, 30, start=("2024-01-15", 31)), "start_above_linf"),
        (lambda data: fw.elefan(fw.LengthFrequency([1, 2], ["2024-01-01"], [5, 0])), "no_peaks"),
    ],
)
def test_bad_input_names_its_cause(data, work, cause):
    with refused(*cause.split("|")):
        work(data)


def test_samples_from_the_same_day_of_other_years_score_as_defined():
    dates = pd.date_range("2021-01-01", periods=12, freq="QS")
    data = fw.simulate(TRUTH, m=1, f=0.4, fish=200, dates=dates).data
    surface = fw.response_surface(data, [24, 33], [0.15, 0.8, 3], c=0.5, wp=0.2)
    for row in surface.to_frame().itertuples():
        score = fw.elefan_score(data, fw.Growth(row.linf, row.k, row.anchor, 0.5, 0.2))
        assert row.rn == pytest.approx(10 ** (esp_fish_by_fish(score) / score.asp) / 10)


@pytest.mark.parametrize("k", [1e-4, 1e-6])
def test_a_k_that_would_need_thousands_of_cohorts_is_refused(k):
    data = fw.example().data
    with refused("k_too_low", f"{k:g}"):
        fw.elefan_score(data, fw.Growth(19.5, k))
    with refused("k_too_low"):
        fw.elefan(data, linf=19.5, k=k)


@pytest.mark.parametrize(("linf", "k"), [(19.5, 0.03), (19.5, 0.005), (19.5, 0.001), (1e5, 1e-4)])
def test_a_slow_curve_with_fewer_cohorts_is_scored(linf, k):
    assert fw.elefan_score(fw.example().data, fw.Growth(linf, k)).rn > 0
