import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp

import fisat_widgets as fw
from tests.refusals import refused, warned

GROWTH = fw.Growth(linf=40, k=0.5, t0=-0.3)


def length(age):
    return -40 * np.expm1(-0.5 * (age + 0.3))


def integrated(f, capture, counted, b=3.0, m=0.8, ages=(-0.3, 60)):
    """Biomass per recruit over W∞, by following numbers and weight through time."""

    def change(age, state):
        size = length(age)
        return -(m + f * capture(size)) * state[0], state[0] * counted(size) * (size / 40) ** b

    return solve_ivp(change, ages, [1.0, 0.0], rtol=1e-8, atol=1e-12).y[1, -1]


def test_pauly_1998_figure_1():
    model = fw.yield_per_recruit(fw.Growth(20, 1, t0=-0.2), 1.8, tc=0.5, tr=0, winf=64)
    assert model.yield_at(2) == pytest.approx(3.2439, abs=5e-5)


@given(st.sampled_from([2.4, 3, 3.3]), st.floats(0, 900), st.floats(0.5, 8), st.floats(0.1, 40))
def test_the_formula_and_jones_form_equal_the_integral_up_to_tmax(b, f, tc, span):
    model = fw.yield_per_recruit(GROWTH, 0.8, tc=tc, tr=0.2, tmax=tc + span, winf=500, b=b)
    z = 0.8 + f
    area = quad(lambda t: np.exp(-z * t) * (length(tc + t) / 40) ** b, 0, min(span, 40 / z))[0]
    assert model.biomass_at(f) == pytest.approx(500 * np.exp(-0.8 * (tc - 0.2)) * area, rel=1e-6)


@pytest.mark.parametrize("gear", [fw.LogisticSelection(14, 17), fw.NormalSelection(20, 3)])
def test_a_selection_curve_gives_the_integral_through_time(gear):
    model = fw.yield_per_recruit(GROWTH, 0.8, selection=gear, winf=1, b=2.8, tr=0.1, tmax=6)
    true = integrated(1.5, gear.at, gear.at, b=2.8, ages=(0.1, 6))
    assert model.biomass_at(1.5) == pytest.approx(true, rel=2e-4)


def test_another_lc_stretches_the_curve():
    options = {"growth": GROWTH, "m": 0.8, "winf": 1}
    stretched = fw.yield_per_recruit(selection=fw.LogisticSelection(10, 12), lc=15, **options)
    same = fw.yield_per_recruit(selection=fw.LogisticSelection(15, 18), **options)
    assert stretched.yields == pytest.approx(same.yields, rel=1e-5)


def test_fmax_is_emax_but_f01_is_not_e01():
    model, relative = fw.yield_per_recruit(GROWTH, 0.8, lc=14, winf=1), fw.relative_yield(1.6, 0.35)
    assert model.f_max / (model.f_max + 0.8) == pytest.approx(relative.e_max, abs=1e-4)
    slope = np.diff(model.yield_at([model.f_01 - 1e-4, model.f_01 + 1e-4]))[0] / 2e-4
    assert slope == pytest.approx(0.1 * model.biomass_at(0), rel=1e-5)
    assert abs(model.f_01 / (model.f_01 + 0.8) - relative.e_01) > 0.02


def test_on_the_eumetric_line_a_fish_at_lc_weighs_what_it_would_yield_if_spared():
    rates, sizes = fw.yield_per_recruit(GROWTH, 0.8, lc=14, winf=1).eumetric()
    assert len(rates) > 30 and np.all(np.diff(sizes) > 0)
    for f, lc in zip(rates[5::10], sizes[5::10], strict=True):
        reaching = (1 - lc / 40) ** 1.6
        later = fw.yield_per_recruit(GROWTH, 0.8, lc=lc, winf=1).yield_at(f) / reaching
        assert later == pytest.approx((lc / 40) ** 3, rel=0.003)


def test_a_curve_without_a_maximum_says_so():
    model = fw.yield_per_recruit(GROWTH, 0.8, lc=28, f=1, a=0.01, b=3)
    assert model.f_max is None and model.f_01 is not None
    assert warned(model, "no_maximum_yield")
    assert model.winf == pytest.approx(640)


def test_ages_without_t0_are_said_to_count_from_length_zero():
    assert warned(fw.yield_per_recruit(fw.Growth(40, 0.5), 0.8, lc=9, tmax=5, winf=1), "no_t0")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"lc": 40}, "length_above_linf"),
        ({"selection": fw.LogisticSelection(140, 150)}, "length_above_linf"),
        ({}, "value_needed"),
        ({"lc": 10, "tc": 1}, "both_given"),
        ({"lc": 30, "tmax": 1}, "tmax_too_low"),
        ({"lc": 10, "tr": -1}, "tr_before_t0"),
        ({"lc": 10, "f": -1}, "out_of_range|f"),
        ({"lc": 10, "a": 0.01, "winf": 5}, "both_given"),
    ],
)
def test_bad_input_gets_its_cause(options, words):
    with refused(*words.split("|")):
        fw.yield_per_recruit(GROWTH, 0.8, **options)


def test_fishing_only_the_young_leaves_the_share_that_survives_it():
    gear = fw.ClassSelection((10, 20, 40), (1, 0))
    result = fw.spawning_potential(GROWTH, 0.8, lm=25, selection=gear, f=1.2)
    years = np.log(30 / 20) / 0.5
    assert result.spr == pytest.approx(np.exp(-1.2 * years), rel=1e-5)
    assert (result.f_30, result.f_40) == pytest.approx(-np.log([0.3, 0.4]) / years, rel=1e-5)


@pytest.mark.parametrize("lc", [12, 24])
def test_the_spawning_ratio_equals_the_integral_through_time(lc):
    fished, unfished = (integrated(f, lambda x: x > lc, lambda x: x > 22, b=3.2) for f in (1, 0))
    result = fw.spawning_potential(GROWTH, 0.8, lm=22, lc=lc, f=1, b=3.2)
    assert result.spr == pytest.approx(fished / unfished, rel=1e-4)


def test_f30_is_missing_when_most_spawning_comes_before_capture():
    result = fw.spawning_potential(GROWTH, 0.8, lm=12, lc=34)
    assert result.f_30 is None and warned(result, "no_f30", "F30%", "F40%")
    with refused("length_above_linf", "Lm"):
        fw.spawning_potential(GROWTH, 0.8, lm=41, lc=12)


def test_the_shares_of_an_even_catch_are_the_widths_of_their_ranges():
    data = fw.LengthFrequency(np.arange(2.5, 40, 5), ["2024-01-01"], np.full(8, 7))
    result = fw.length_indicators(data, GROWTH, 1.0, lm=21)
    assert result.lopt == pytest.approx(24)
    assert (result.mature, result.optimal, result.large) == pytest.approx(
        (19 / 40, 4.8 / 40, 13.6 / 40)
    )


def test_pauly_1998_table_1():
    models = fw.knife_edge_comparison().models.values()
    assert [each.e_max for each in models] == pytest.approx([0.7928, 0.7074, 0.6608], abs=1e-4)
    heavy = [float(each.yield_at(0.99)) for each in models]
    assert heavy == pytest.approx([0.031404, 0.016420, 0.007939], abs=1e-6)
    halved = [float(each.biomass_at(0.5)) for each in models]
    assert halved == pytest.approx([0.4732, 0.4606, 0.4454], abs=1e-4)
