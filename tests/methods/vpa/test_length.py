import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import fisat_widgets as fw
from fisat_widgets.methods.vpa.catch_equation import fishing_in_step
from tests.reference import expected, shared_lengths
from tests.refusals import refused, warned
from tests.steady import steady_catch

HAKE = fw.Growth(linf=130, k=0.1)
GROWTH = fw.Growth(linf=30, k=0.6)


def hake(**options):
    data = shared_lengths("hake", unit="cm")
    return fw.length_vpa(data, HAKE, m=0.28, terminal_e=0.5, plus_group=True, **options)


def sample(counts, width=2, **details):
    midlengths = 5 + width * np.arange(len(counts))
    return fw.LengthFrequency(midlengths, ["2024-01-01"], counts, **{"unit": "cm"} | details)


def test_jones_method_equals_tropfishr_on_the_senegal_hake():
    peer, vpa = expected("length_vpa", "hake")["jones"], hake(method="jones")
    assert vpa.f == pytest.approx(peer["F"], rel=1e-7)
    assert vpa.numbers == pytest.approx(peer["N"], rel=1e-7)


def test_the_default_solves_the_catch_equation_which_tropfishr_does_to_four_digits():
    peer, vpa = expected("length_vpa", "hake")["exact"], hake()
    years = np.log((130 - np.arange(6, 84, 6)) / (130 - np.arange(12, 90, 6))) / 0.1

    def misfit(f, numbers):
        f, z = np.array(f[:-1]), np.array(f[:-1]) + 0.28
        return np.abs(numbers[1:] * (f / z * np.expm1(z * years)) / vpa.catch[:-1] - 1).max()

    assert misfit(vpa.f, vpa.numbers) < 1e-12
    assert 1e-5 < misfit(peer["F"], peer["N"]) < 5e-5
    assert vpa.f == pytest.approx(peer["F"], rel=5e-5)
    assert vpa.numbers == pytest.approx(peer["N"], rel=2e-5)


@given(st.floats(-12, 12), st.floats(-5, 2))
def test_the_root_is_the_one_that_brents_method_finds(log_ratio, log_natural):
    ratio, m = 10**log_ratio, 10**log_natural
    root = brentq(lambda f: f / (f + m) * np.expm1(f + m) - ratio, 0, 40, xtol=1e-300, maxiter=999)
    assert fishing_in_step(ratio, 1.0, m) == pytest.approx(root, rel=1e-9, abs=0)


def test_a_steady_stocks_f_recruits_and_biomass_are_recovered():
    gear = fw.LogisticSelection(10, 11.5)
    data = steady_catch(GROWTH, 0.9, 1.4, gear, classes=60)
    vpa = fw.length_vpa(data, GROWTH, 0.9, terminal_f=1.4, raising=1, a=0.01, b=3)
    assert vpa.f == pytest.approx(1.4 * gear.at(vpa.midlengths), rel=0.01)
    assert vpa.recruits == pytest.approx(1e6, rel=1e-3)
    model = fw.yield_per_recruit(GROWTH, 0.9, selection=gear, a=0.01, b=3)
    assert vpa.yields.sum() == pytest.approx(model.yield_at(1.4), rel=0.005)


@given(
    st.lists(st.integers(0, 10**6), min_size=0, max_size=8),
    st.floats(0.05, 3),
    st.floats(0.01, 5),
    st.booleans(),
    st.sampled_from(["exact", "jones"]),
)
def test_numbers_are_conserved_and_biomass_is_never_negative(middle, m, f, plus, method):
    data = sample([3, *middle, 7])
    vpa = fw.length_vpa(data, GROWTH, m, terminal_f=f, plus_group=plus, method=method)
    left = vpa.numbers - vpa.catch - vpa.natural_deaths
    assert left[:-1] == pytest.approx(vpa.numbers[1:], rel=1e-6)
    assert left[-1] == pytest.approx(0, abs=1e-6) if plus else left[-1] > -1e-6
    assert vpa.f * vpa.mean_numbers == pytest.approx(vpa.catch)
    assert vpa.biomass.min() > 0


def test_m_may_differ_by_class():
    vpa = fw.length_vpa(sample([50, 30, 10]), GROWTH, [2, 1, 0.5], terminal_e=0.5, plus_group=True)
    assert vpa.terminal_f == 0.5
    assert vpa.numbers[1] / vpa.numbers[2] == pytest.approx((24 / 22) ** ((vpa.f[1] + 1) / 0.6))
    assert vpa.numbers[0] / vpa.numbers[1] == pytest.approx((26 / 24) ** ((vpa.f[0] + 2) / 0.6))


def test_a_sample_is_called_one_and_raising_changes_numbers_but_not_f():
    counted, thousands, landed = hake(), hake(raising=1000), hake(annual_tonnes=5000)
    assert warned(counted, "sample_only") and not counted.raised
    assert (
        counted.estimates()[1].unit != landed.estimates()[1].unit
        and "sample_biomass_t" in counted.to_frame()
    )
    assert all(each.raised and not warned(each, "sample_only") for each in (thousands, landed))
    assert thousands.numbers == pytest.approx(1000 * counted.numbers)
    assert landed.yields.sum() == pytest.approx(5000)
    assert landed.f == pytest.approx(counted.f)


def test_fish_left_out_still_count_toward_the_weight_of_the_sample():
    options = {"terminal_length": 7, "plus_group": False, "a": 0.01, "b": 3, "annual_tonnes": 1}
    vpa = fw.length_vpa(sample([1, 1, 1]), GROWTH, 1, **options)
    assert vpa.yields.sum() == pytest.approx((5**3 + 7**3) / (5**3 + 7**3 + 9**3))
    assert warned(vpa, "fish_left_out", "33.33%")


def test_a_plus_group_whose_weight_matters_asks_for_its_mean_length():
    data, options = sample([9, 5, 4]), {"plus_group": True, "terminal_f": 2, "a": 0.01, "b": 3}
    assert warned(fw.length_vpa(data, GROWTH, 1, **options), "plus_group_weight", 11.67)
    told = fw.length_vpa(data, GROWTH, 1, plus_length=10, **options)
    assert told.weights[-1] == pytest.approx(10) and not warned(told, "plus_group_weight")


def test_assumed_weights_are_said_and_follow_the_unit():
    in_cm = fw.length_vpa(sample([9, 5, 2]), GROWTH, 1)
    data = sample([9, 5, 2]).replace(midlengths=[50, 70, 90], unit="mm")
    assert fw.length_vpa(data, fw.Growth(300, 0.6), 1).biomass == pytest.approx(in_cm.biomass)
    assert in_cm.weights[0] == pytest.approx(1.25)
    assert warned(in_cm, "weights_assumed")
    assert warned(fw.length_vpa(data, fw.Growth(300, 1), 1, a=0.01, b=3), "weight_unit_slip")


@pytest.mark.parametrize("plus_group", [None, True])
def test_classes_that_reach_l_infinity_are_pooled(plus_group):
    data = sample([90, 60, 30, 9, 3, 1], width=6)
    vpa = fw.length_vpa(data, GROWTH, 1, terminal_e=0.25, plus_group=plus_group)
    assert vpa.catch.tolist() == [90, 60, 30, 9, 4]
    assert vpa.numbers[-1] == pytest.approx(16)
    assert vpa.plus_group and warned(vpa, "terminal_class_chosen", 26)


@pytest.mark.parametrize(
    ("counts", "options", "doubt"),
    [
        ([9, 0, 4, 2], {}, "gap_in_catch|7"),
        ([9, 4, 2, 0], {}, "terminal_class_chosen|10|9"),
        ([1, 1, 500], {}, "terminal_f_matters"),
        ([1e6, 1, 1], {"method": "jones", "m": 5}, "approximation_off|Jones"),
        ([9] * 12, {"m": 3, "plus_group": False}, "slow_classes"),
    ],
)
def test_each_doubt_is_told(counts, options, doubt):
    assert warned(fw.length_vpa(sample(counts), GROWTH, **{"m": 1} | options), *doubt.split("|"))


@pytest.mark.parametrize(
    ("counts", "options", "words"),
    [
        ([9, 4, 0], {"terminal_length": 9}, "terminal_catch_zero"),
        ([9] * 14, {"plus_group": False}, "terminal_above_linf|plus_group=True"),
        ([0, 0, 5], {}, "nothing_below_terminal"),
        ([9, 4], {"terminal_f": 1, "terminal_e": 0.5}, "both_given"),
        ([9, 4], {"terminal_e": 1}, "not_a_share|terminal_e"),
        ([9, 4], {"terminal_f": 0}, "not_positive|terminal_f"),
        ([9, 4], {"terminal_length": 50}, "no_such_class"),
        ([9, 4], {"m": [1, 1, 1]}, "unequal_lengths|2"),
        ([9, 4], {"m": 1e5}, "impossible_m"),
        ([9, 4], {"b": 2.9}, "b_without_a"),
        ([9, 4], {"raising": 2, "annual_tonnes": 3}, "both_given"),
    ],
)
def test_bad_input_gets_its_cause(counts, options, words):
    with refused(*words.split("|")):
        fw.length_vpa(sample(counts), GROWTH, **{"m": 1} | options)
