import numpy as np
import pandas as pd
import pytest
import scipy

import fisat_widgets as fw
from fisat_widgets.data.dates import decimal_years
from tests.reference import expected, shared_table
from tests.refusals import refused, warned

PLAIN, SEASONAL = fw.Growth(50, 0.6), fw.Growth(50, 0.6, c=0.7, wp=0.2)
METHODS = [fw.gulland_holt, fw.munro, fw.fabens]


def tags(growth, years=(0.1, 0.3), error=0.0, count=60, seed=0):
    random = np.random.default_rng(seed)
    released = pd.Timestamp("2023-01-01") + pd.to_timedelta(random.integers(0, 365, count), "D")
    l1, dt, times = (
        random.uniform(10, 42, count),
        random.uniform(*years, count),
        decimal_years(released),
    )
    born = growth.start_of(times, l1)
    return l1, growth.length(times + dt - born, born) + random.normal(0, error, count), dt, released


def test_trout_give_the_estimates_and_errors_of_fishmethods():
    table, peer = shared_table("trout_tags"), expected("fabens", "trout_tags")
    fit = fw.fabens(table["L1"], table["L2"], table["dt"])
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((peer["Linf"], peer["K"]), rel=1e-4)
    assert [fit.se["linf"], fit.se["k"]] == pytest.approx(peer["se"], rel=1e-4)
    assert fit.growth.t0 is None


@pytest.mark.parametrize("method", METHODS)
def test_each_method_recovers_a_known_curve(method):
    exact = method(*tags(PLAIN)[:3])
    assert (exact.growth.linf, exact.growth.k) == pytest.approx((50, 0.6), rel=2e-3)
    assert not exact.warnings
    noisy = method(*tags(PLAIN, (0.3, 0.6), error=0.3, count=300)[:3]).growth
    assert (noisy.linf, noisy.k) == pytest.approx((50, 0.6), rel=0.05)


@pytest.mark.parametrize("method", [fw.gulland_holt, fw.munro])
def test_a_forced_linf_gives_k_from_small_fish_alone(method):
    fit = method([10, 12], 50 - np.array([40, 38]) * np.exp(-0.06), [0.1, 0.1], linf=50)
    assert fit.growth.k == pytest.approx(0.6, rel=1e-3)


def test_long_times_at_large_bias_gulland_holt_as_algebra_says_and_it_warns():
    fit = fw.gulland_holt(*tags(PLAIN, (2, 2))[:3])
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((50, np.tanh(0.6)))
    assert warned(fit, "long_times_at_large")


def test_the_gulland_holt_intervals_cover_the_truth_95_times_in_100():
    fits = [fw.gulland_holt(*tags(PLAIN, (0.3, 0.3), 0.2, seed=seed)[:3]) for seed in range(200)]
    for name in ("linf", "k", "phi_prime"):
        low, high = np.transpose([fit.interval(name) for fit in fits])
        truth = getattr(PLAIN, name)
        assert np.mean((low < truth) & (truth < high)) == pytest.approx(0.95, abs=0.04)


def test_appeldoorn_recovers_seasonal_growth_from_dates_or_their_text():
    *columns, released = tags(SEASONAL, (0.1, 0.8))
    for dates in (released, list(released.strftime("%Y-%m-%d"))):
        assert vars(fw.appeldoorn(*columns, dates).growth) == pytest.approx(vars(SEASONAL))


def test_the_gulland_holt_residuals_give_the_seasons():
    *columns, released = tags(SEASONAL, (0.1, 0.5), count=400)
    growth = fw.gulland_holt(*columns, released=released).growth
    assert (growth.c, growth.wp) == pytest.approx((0.7, 0.2), abs=0.03)


@pytest.mark.parametrize("method", [fw.appeldoorn, fw.gulland_holt])
def test_whole_years_at_large_or_missing_dates_show_no_seasons(method):
    *columns, released = tags(SEASONAL, (1, 1), error=0.1)
    with refused("seasons_not_covered"):
        method(*columns, released=released)
    with refused("release_date_missing", "1"):
        method(*columns, released=[None, *released[1:]])


@pytest.mark.parametrize("method", METHODS)
def test_zero_time_at_large_is_refused_until_its_row_is_left_out(method):
    l1, l2, dt, _ = tags(PLAIN)
    dt[4] = 0
    with refused("no_time_at_large", "5"):
        method(l1, l2, dt)
    assert method(l1, l2, dt, exclude=[5]).growth.k == pytest.approx(0.6, rel=2e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_fish_that_shrank_is_named_and_swapped_columns_are_refused(method):
    l1, l2, dt, _ = tags(PLAIN)
    l2[6] = l1[6] - 0.1
    assert warned(method(l1, l2, dt), "fish_shrank", " 7.")
    with refused("fish_did_not_grow", "l1"):
        method(l2, l1, dt)


def test_a_fish_longer_than_linf_has_no_k_for_munro_and_is_named_by_fabens():
    l1, l2, dt, _ = tags(PLAIN)
    l1[2], l2[2] = 55, 55.1
    with refused("fish_above_linf", "50", "3"):
        fw.munro(l1, l2, dt, linf=50)
    assert warned(fw.fabens(l1, l2, dt), "fish_above_linf", " 3.")
    with refused("fish_above_linf"):
        fw.gulland_holt(l1, l2, dt, linf=5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("l2", [[12, 22, 32, 42], [11, 22, 33, 44]])
def test_growth_that_does_not_slow_is_refused(method, l2):
    with refused("no_asymptote"):
        method([10, 20, 30, 40], l2, [1, 1, 1, 1])


def test_a_fit_that_runs_out_of_steps_says_so(monkeypatch):
    solve = scipy.optimize.least_squares

    def hurried(*arguments, **options):
        return solve(*arguments, **options | {"max_nfev": 1})

    monkeypatch.setattr(scipy.optimize, "least_squares", hurried)
    with refused("not_converged"):
        fw.fabens(*tags(PLAIN, error=0.3)[:3])


def test_fish_that_all_end_at_one_length_give_no_k():
    with refused("fully_grown"):
        fw.fabens([5.16, 8.51, 9.45, 8.24], [8.51, 9.45, 8.24, 9.29], [0.24, 0.18, 0.19, 0.15])
