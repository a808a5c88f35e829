from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fisat_widgets as fw
from tests.refusals import refused

fractions = st.floats(0, 1)
curves = st.builds(
    fw.Growth, st.floats(1, 500), st.floats(0.05, 8), fractions, fractions, fractions
)


def test_length_follows_somers_equation():
    growth, t = fw.Growth(25, 0.51, anchor=0.2, c=0.7, wp=0.1), np.linspace(0.2, 4, 30)
    swing = 0.7 * 0.51 / (2 * np.pi) * (np.sin(2 * np.pi * (t + 0.4)) - np.sin(2 * np.pi * 0.6))
    assert growth.length(t - 0.2) == pytest.approx(25 * (1 - np.exp(-0.51 * (t - 0.2) - swing)))


def test_growth_stops_at_the_winter_point_when_c_is_one():
    before, after = fw.Growth(6, 1, anchor=0.3, c=1, wp=0.8).length([0.499, 0.501])
    assert after - before == pytest.approx(0, abs=1e-6)


@given(curves, st.floats(0, 0.99))
def test_the_inverse_gives_the_length_back(growth, share):
    length = share * growth.linf
    assert growth.length(growth.elapsed(length)) == pytest.approx(length, abs=1e-7 * growth.linf)


@given(curves, st.dates(date(1950, 1, 1), date(2050, 1, 1)))
def test_a_starting_point_and_an_anchor_name_the_same_curve(growth, day):
    length = growth.starting_length(day)
    again = growth.replace(anchor=0.5).through(day, length)
    turn = growth.clock(again.anchor) - growth.clock(growth.anchor)
    assert (turn + 0.5) % 1 - 0.5 == pytest.approx(0, abs=1e-6)


def test_phi_prime_is_kept_by_another_linf():
    growth = fw.Growth(100, 0.1)
    assert growth.phi_prime == pytest.approx(3)
    assert growth.with_linf(50).k == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"k": 0}, "not_positive|k"),
        ({"c": 1.2}, "out_of_range|c"),
        ({"anchor": -0.2}, "out_of_range|anchor|t0"),
        ({"linf": "9"}, "not_a_number|linf"),
    ],
)
def test_impossible_parameters_are_named(change, cause):
    with refused(*cause.split("|")):
        fw.Growth(10, 1).replace(**change)
