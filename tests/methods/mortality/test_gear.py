"""A gear that misses large fish must not give a high Z quietly."""

import pytest

import fisat_widgets as fw
from tests.refusals import refused
from tests.steady import steady_catch

GROWTH, NET = fw.example().growth, fw.NormalSelection(10, 1.8)
NETTED = fw.simulate(GROWTH, m=1.8, f=1, selection=NET, follow_catch=True).data
TRAWLED = fw.simulate(GROWTH, m=1.8, f=1, follow_catch=True).data
METHODS = [
    fw.catch_curve,
    fw.seasonal_catch_curve,
    fw.auto_catch_curve,
    fw.jones_van_zalinge,
    fw.beverton_holt_z,
    fw.ault_ehrhardt_z,
    fw.z_by_year,
    lambda data, growth, **gear: fw.compare_z(
        fw.catch_curve(data, growth, **gear), use="Jones–van Zalinge plot"
    ),
]


def said(result):
    return [(each.level, each.remedy) for each in result.warnings if each.code == "dome_gear"]


@pytest.mark.parametrize("method", METHODS)
def test_a_dome_stops_z_and_an_undeclared_one_is_suspected(method):
    assert said(method(NETTED, GROWTH, gear="dome")) == [("stop", "selection")]
    assert said(method(NETTED, GROWTH, m=1.8)) == [("caution", "gear")]
    assert said(method(NETTED, GROWTH)) == [("caution", "gear")]
    assert said(method(NETTED, GROWTH, gear="flat")) == []
    assert said(method(TRAWLED, GROWTH, m=1.8)) == []
    with refused("not_an_option", "gear"):
        method(NETTED, GROWTH, gear="gill net")


def test_corrected_samples_from_a_dome_give_the_true_z():
    net = fw.NormalSelection(10, 3)
    data = fw.correct_for_selection(steady_catch(GROWTH, 1.8, 0.01, net), net)
    curve = fw.catch_curve(data, GROWTH, (6, 16), gear="dome")
    assert curve.z == pytest.approx(1.8, rel=0.02) and said(curve) == []


def test_a_bent_arm_is_suspected_sooner_than_a_straight_one():
    bent = steady_catch(GROWTH, 1.8, 1, fw.NormalSelection(9, 2.5))
    curve = fw.catch_curve(bent, GROWTH, (8, 14))
    straight = steady_catch(GROWTH, 1.8, curve.z - 1.8)
    assert said(fw.catch_curve(bent, GROWTH, (8, 14), m=curve.z / 2.8))
    assert not said(fw.catch_curve(straight, GROWTH, (8, 14), m=curve.z / 2.8))


@pytest.mark.parametrize(
    ("curve", "dome"),
    [
        (NET, True),
        (fw.NormalSelection(10, 12), True),
        (fw.NormalSelection(10, 0.2, log=True), True),
        (fw.LogisticSelection(8, 9), False),
        (fw.ClassSelection((0, 1, 2, 3), (0.1, 1, 0.9)), False),
        (fw.ClassSelection((0, 1, 2, 3), (0.1, 1, 0.3)), True),
    ],
)
def test_a_curve_knows_whether_it_is_a_dome(curve, dome):
    assert curve.is_dome() is dome


@pytest.mark.parametrize(
    ("call", "code", "remedy"),
    [
        (lambda: fw.exploitation(1, 2), "m_above_z", "natural_mortality"),
        (lambda: fw.catch_curve(TRAWLED, fw.Growth(2, 1)), "too_few_points", "growth"),
        (lambda: fw.catch_curve(TRAWLED, GROWTH, (10, 10.5)), "too_few_points", "catch_curve"),
        (lambda: fw.catch_curve(NETTED, GROWTH, (0, 8)), "catch_curve_rises", "catch_curve"),
        (
            lambda: fw.capture_probabilities(fw.catch_curve(steady_catch(GROWTH, 1, 1), GROWTH)),
            "no_left_arm",
            "selection",
        ),
        (lambda: fw.relative_yield(2, 1.1), "lc_above_linf", "selection"),
        (lambda: fw.relative_yield(80, 0.5), "unusual_m_over_k", "natural_mortality"),
    ],
)
def test_a_refusal_in_the_chain_is_a_stop_with_a_remedy(call, code, remedy):
    with pytest.raises(fw.InputError) as refusal:
        call()
    [why] = refusal.value.args
    assert (why.level, why.code, why.remedy) == ("stop", code, remedy)


def test_selection_read_from_a_stopped_curve_is_stopped_too():
    curve = fw.catch_curve(NETTED, GROWTH, gear="dome")
    assert said(fw.capture_probabilities(curve, 1.8)) == [("stop", "selection")]
