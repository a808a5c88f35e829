from types import SimpleNamespace

import numpy as np
import pytest

import fisat_widgets as fw
from tests.refusals import refused, warned
from tests.steady import steady_catch

GROWTH = fw.Growth(80, 0.25)
KNOWN = {"temperature": 25, "unit": "cm", "winf": 5000, "maturity_age": 3, "tmax": 14}
# From TropFishR's M_empirical, which rounds to three decimals.
PEER = {
    "pauly": 0.520,
    "pauly weight": 0.530,
    "rikhter-efanov": 0.535,
    "alverson-carney": 0.270,
    "then age": 0.437,
    "then growth": 0.353,
}
GEAR = fw.LogisticSelection(25, 29)


def test_all_six_equations_equal_tropfishr():
    found = fw.compare_m(GROWTH, **KNOWN)
    assert {key: found.results[key].m for key in PEER} == pytest.approx(PEER, abs=1e-3)
    assert not any(each.warnings for each in found.results.values())
    assert fw.compare_m(GROWTH, **KNOWN, use="then age").m == fw.then_age_m(14).m


@pytest.mark.parametrize(("unit", "scale"), [("cm", 1), ("mm", 10)])
def test_the_further_equations_equal_fsa_and_fishmethods(unit, scale):
    known = KNOWN | {"unit": unit, "length": 40 * scale}
    found = fw.compare_m(fw.Growth(80 * scale, 0.25), **known).results
    meta_m = {"jensen": 0.375, "gislason": 0.62796432, "charnov": 0.70710678}
    assert {key: found[key].m for key in meta_m} == pytest.approx(meta_m)
    # FSA lacks these two. The first is from M.empirical of fishmethods, for a fish of 625 g.
    assert found["lorenzen"].m == pytest.approx(0.470, abs=5e-4)
    assert found["hamel-cope"].interval("m") == pytest.approx((0.2101, 0.7082), abs=1e-4)
    assert "hoenig molluscs" not in found


def test_the_life_history_stands_beside_the_equations_and_is_preferred():
    history = fw.life_history(m=(0.4, 0.1), source="a tagging study")
    found = fw.compare_m(GROWTH, **KNOWN, history=history)
    assert found.use == "history" and found.m == history.m
    assert "M: a tagging study" in found.references
    assert fw.compare_m(GROWTH, **KNOWN, history=fw.life_history(linf=80)).use == "pauly"


def test_no_m_is_given_at_a_length_that_fish_do_not_reach():
    with refused("length_above_linf"):
        fw.compare_m(GROWTH, unit="cm", length=400, use="charnov")


def test_then_by_growth_converts_millimetres():
    assert fw.then_growth_m(fw.Growth(800, 0.25), unit="mm").m == pytest.approx(
        PEER["then growth"], abs=1e-3
    )


def test_an_equation_without_its_inputs_is_listed_with_what_it_needs():
    found = fw.compare_m(GROWTH, unit="cm")
    assert found.use == "then growth"
    assert "W∞" in found.gaps["pauly weight"] and "temperature" in found.gaps["pauly weight"]
    assert found.gaps["pauly weight"] in found.to_frame()["note"].tolist()
    with refused("value_needed"):
        fw.compare_m(GROWTH, use="then age")


def test_a_typed_value_is_used_and_winf_can_come_from_length_and_weight():
    found = fw.compare_m(GROWTH, 25, own=0.3, length_weight=SimpleNamespace(a=5000 / 80**3, b=3))
    assert found.m == 0.3
    assert found.results["pauly weight"].m == pytest.approx(PEER["pauly weight"], abs=1e-3)


@pytest.mark.parametrize("animal", [{"fish": False}, {"length_type": "carapace"}])
def test_every_equation_warns_for_animals_that_are_not_fish(animal):
    results = fw.compare_m(GROWTH, **KNOWN, **animal, length=40).results
    # From metaM("HoenigOM") of FSA 0.10.0.
    assert results.pop("hoenig molluscs").m == pytest.approx(0.38071824)
    for each in results.values():
        assert warned(each, "not_a_fish")


@pytest.mark.parametrize(
    "call",
    [
        lambda: fw.pauly_m(fw.Growth(1.5, 1), 25, unit="cm"),
        lambda: fw.pauly_m(GROWTH, 2, unit="cm"),
        lambda: fw.pauly_weight_m(100, 8, 25),
        lambda: fw.rikhter_efanov_m(0.3),
        lambda: fw.then_age_m(0.4),
        lambda: fw.then_growth_m(fw.Growth(10, 4), unit="cm"),
    ],
)
def test_inputs_beyond_the_fitted_range_are_warned_of(call):
    assert warned(call(), "outside_fitted_range")


def test_ages_that_cannot_be_right_are_refused_or_warned_of():
    with refused("no_positive_m"):
        fw.rikhter_efanov_m(30)
    assert warned(fw.alverson_carney_m(1, 20), "outside_fitted_range", 20)


def test_z_against_effort_recovers_m_and_q_without_the_excluded_year():
    effort, years = np.array([10, 20, 30, 50, 80]), range(2001, 2006)
    z = 0.4 + 0.02 * effort + [0, 0, 3, 0, 0]
    fit = fw.z_against_effort(effort, z, years=years, exclude=[2003])
    assert (fit.m, fit.q) == pytest.approx((0.4, 0.02))
    assert fw.z_against_effort(effort, z, exclude=[3]).m == fit.m
    with refused("exclude_unknown"):
        fw.z_against_effort(effort, z, years=years, exclude=[3])


@pytest.mark.parametrize(("z", "is_negative"), [([3, 2, 1], False), ([1, 3, 5], True)])
def test_a_line_that_gives_no_m_says_why(z, is_negative):
    fit = fw.z_against_effort([1, 2, 3], z)
    assert fit.m is None and warned(fit, "line_gives_no_m")
    assert warned(fit, "line_gives_no_m", -1) == is_negative


@pytest.mark.parametrize("gear", [GEAR, fw.NormalSelection(35, 8)])
def test_improved_m_from_selection_is_true_and_the_original_is_too_low_by_k(gear):
    data = steady_catch(GROWTH, 0.5, 0.8, gear, classes=80)
    fit = fw.m_from_selection(data, GROWTH, gear)
    assert (fit.m, fit.f) == pytest.approx((0.5, 0.8), rel=0.02)
    original = fw.m_from_selection(data, GROWTH, gear, improved=False)
    assert original.m == pytest.approx(0.5 - 0.25, abs=0.01)


def test_m_from_selection_recovers_a_simulated_stock():
    stock = fw.simulate(
        GROWTH, m=0.5, f=0.8, selection=GEAR, pulses=0, fish=20_000, dates=["2024-01-01"] * 4
    )
    assert fw.m_from_selection(stock.data, GROWTH, GEAR).m == pytest.approx(0.5, rel=0.2)


def test_m_from_selection_needs_partly_selected_classes():
    with refused("selection_is_flat"):
        fw.m_from_selection(steady_catch(GROWTH, 0.5, 0.8, GEAR), GROWTH, GEAR, (50, 70))


def test_a_length_weight_relation_in_centimetres_serves_a_curve_in_millimetres():
    relation = SimpleNamespace(a=5000 / 80**3, b=3, unit="cm")
    found = fw.compare_m(fw.Growth(800, 0.25), 25, unit="mm", length_weight=relation)
    assert found.results["pauly weight"].m == pytest.approx(PEER["pauly weight"], abs=1e-3)


def test_an_impossible_temperature_does_not_quietly_change_the_equation():
    found = fw.compare_m(GROWTH, 82, unit="cm")
    assert found.use == "then growth" and warned(found, "other_equation_used", "temperature")
