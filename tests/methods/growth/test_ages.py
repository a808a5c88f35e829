import numpy as np
import pytest

import fisat_widgets as fw
from tests.reference import expected, shared_table
from tests.refusals import refused, warned

AGES, LENGTHS = np.array([1, 2, 3, 4]), np.array([15.0, 18, 20, 21])


def test_table_4_1_has_a_better_optimum_than_the_manual_prints():
    fit = fw.length_at_age(AGES, LENGTHS)
    growth = fit.growth
    assert (growth.linf, growth.k, growth.t0) == pytest.approx((22.749, 0.5040, -1.1331), abs=5e-4)
    printed = np.square(LENGTHS - fw.Growth(22.68, 0.511).length(AGES + 1.116)).sum()
    assert (fit.rss, printed) == pytest.approx((0.01219, 0.01260), abs=1e-5)
    assert round(fit.r2, 3) == 0.999
    assert growth.anchor == 0


@pytest.mark.parametrize(
    ("b", "weights", "winf"),
    [
        (2.5, [871.4, 1375, 1789, 2021], 2450),
        (3.0, [3375, 5832, 8000, 9261], 11669),
        (3.5, [13071, 24743, 35777, 42439], 55572),
    ],
)
def test_the_weights_of_table_4_1_give_the_same_k_and_t0(b, weights, winf):
    fit = fw.weight_at_age(AGES, weights, b=b, a=1)
    assert (fit.growth.linf, fit.k, fit.t0) == pytest.approx((22.749, 0.504, -1.133), rel=2e-3)
    assert fit.winf == pytest.approx(winf * (22.749 / 22.68) ** b, rel=1e-3)
    assert fit.phi == pytest.approx(np.log10(0.504 * 22.749 ** (2 * b / 3)), abs=1e-3)
    assert fit.to_frame()["weight"].tolist() == pytest.approx(weights)


@pytest.mark.parametrize("sex", ["F", "M"])
def test_pacific_hake_gives_the_estimates_and_errors_of_nls(sex):
    table = shared_table("pacific_hake_age")
    peer = expected("length_at_age", "pacific_hake_age")[sex]
    fit = fw.length_at_age(table["age"], table["length"], group=table["sex"], only=sex)
    found = fit.growth.linf, fit.growth.k, fit.growth.t0
    assert found == pytest.approx((peer["Linf"], peer["K"], peer["t0"]), rel=1e-4)
    assert [fit.se[name] for name in ("linf", "k", "t0")] == pytest.approx(peer["se"], rel=1e-4)


def test_a_weighted_fit_equals_that_of_nls():
    females = shared_table("pacific_hake_age").query("sex == 'F'")
    fit = fw.length_at_age(females["age"], females["length"], n=range(13, 0, -1))
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((58.90029, 0.3467799), rel=1e-4)
    assert (fit.se["linf"], fit.se["t0"]) == pytest.approx((1.273023, 0.1154586), rel=1e-4)


def test_the_sexes_of_pacific_hake_give_the_likelihood_ratios_of_nls():
    table = shared_table("pacific_hake_age")
    result = fw.growth_by_group(table["age"], table["length"], table["sex"])
    assert result.tests["chi2"].tolist() == pytest.approx([12.0774, 9.48654, 3.7319, 1.2291], 1e-4)
    assert result.tests["p_f"].tolist() == pytest.approx(
        [0.025632, 0.008492, 0.098894, 0.34367], 1e-3
    )
    assert "grow differently" in result.meaning()


def test_three_groups_with_the_same_fish_do_not_differ():
    result = fw.growth_by_group(np.tile(AGES, 3), np.tile(LENGTHS, 3), np.repeat([1, 2, 3], 4))
    assert result.p == pytest.approx(1)
    assert result.tests["df"].tolist() == [6, 2, 2, 2]


@pytest.mark.parametrize(("c", "wp"), [(0.6, 0.98), (0.9, 0.4)])
def test_a_seasonal_curve_is_recovered_with_t0_and_the_anchor_apart(c, wp):
    ages, truth = np.arange(3, 48) / 12, fw.Growth(30, 0.8, anchor=0.25, c=c, wp=wp)
    fit = fw.length_at_age(ages, truth.length(ages + 0.15), seasonal=True, birthday=0.4)
    assert vars(fit.growth) == pytest.approx(vars(truth.replace(t0=-0.15)), abs=1e-6)
    assert fit.growth.length(ages + 0.15) == pytest.approx(fit.at(ages))


def test_seasons_that_would_shrink_the_fish_are_held_at_one():
    ages = np.arange(3, 48) / 12
    lengths = 30 * (1 - np.exp(-0.8 * (ages + 1.4 / (2 * np.pi) * np.sin(2 * np.pi * ages))))
    fit = fw.length_at_age(ages, lengths, seasonal=True)
    assert (fit.growth.c, fit.growth.wp) == pytest.approx((1, 0.5), abs=0.01)
    assert warned(fit, "c_held_at_one")


def test_the_intervals_and_the_band_cover_the_truth_95_times_in_100():
    random, truth = np.random.default_rng(0), fw.Growth(50, 0.4)
    ages, hits = np.repeat(np.arange(1, 9), 3), []
    for _ in range(200):
        fit = fw.length_at_age(ages, truth.length(ages) + random.normal(0, 1.5, 24))
        spans = fit.interval("k"), fit.interval("phi_prime"), fit.band(3.5)
        values = truth.k, truth.phi_prime, truth.length(3.5)
        hits.append([low < at < high for (low, high), at in zip(spans, values, strict=True)])
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=0.04)


def test_an_excluded_row_is_kept_in_the_table_and_out_of_the_fit():
    fit = fw.length_at_age([*AGES, 5], [*LENGTHS, 210], exclude=[5])
    assert fit.growth.linf == pytest.approx(22.749, abs=1e-3)
    assert fit.to_frame()["chosen"].tolist() == [True] * 4 + [False]


@pytest.mark.parametrize(
    ("ages", "lengths", "options", "cause"),
    [
        (AGES, [10, 20, 30, 40], {}, "no_asymptote"),
        (AGES, [10, 12, 16, 24], {}, "no_asymptote"),
        (AGES, [21, 20, 18, 15], {}, "sizes_do_not_rise"),
        (AGES, [9, 9, 9, 9], {}, "sizes_do_not_rise"),
        ([1, 1, 2, 2], LENGTHS, {}, "too_few_ages|3"),
        (AGES[:3], LENGTHS[:3], {}, "too_few_rows|4"),
        (AGES, [15, np.nan, 20, 21], {}, "not_a_number|length (row 2)"),
        (AGES, LENGTHS, {"exclude": [9]}, "out_of_range|exclude"),
        (AGES, LENGTHS, {"n": [1, np.nan, 1, 1]}, "blank_weight|2"),
        (AGES, LENGTHS, {"group": list("FFFF"), "only": "M"}, "not_an_option|only|'F'"),
        (np.tile(AGES, 2), np.tile(LENGTHS, 2), {"seasonal": True}, "seasons_not_covered"),
    ],
)
def test_ages_that_give_no_curve_are_refused_with_the_cause(ages, lengths, options, cause):
    with refused(*cause.split("|")):
        fw.length_at_age(ages, lengths, **options)


def test_a_group_that_gives_no_curve_is_named():
    with refused("no_asymptote", "M:"):
        fw.growth_by_group(np.tile(AGES, 2), [*LENGTHS, 5, 10, 15, 20], list("FFFFMMMM"))
