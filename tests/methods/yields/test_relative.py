import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fisat_widgets as fw
from tests.refusals import refused, warned


def beverton_holt(e, m_over_k, lc_over_linf):
    u, m = 1 - lc_over_linf, (1 - e) / m_over_k
    return e * u**m_over_k * (1 - 3 * u / (1 + m) + 3 * u**2 / (1 + 2 * m) - u**3 / (1 + 3 * m))


@pytest.mark.parametrize(
    ("capture", "e_max", "yields", "biomass"),
    [
        ([0, 0, 0, 0, 1, 1, 1, 1], 0.7928, [0.033044, 0.028571, 0.031404], 0.4732),
        ([0, 0, 0.1, 0.3, 0.7, 0.9, 1, 1], 0.7074, [0.030283, 0.027270, 0.016420], 0.4606),
        ([0, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 1], 0.6608, [0.027852, 0.025792, 0.007939], 0.4454),
    ],
)
def test_the_three_ogives_of_pauly_1998_table_1(capture, e_max, yields, biomass):
    model = fw.relative_yield(
        2, selection=fw.ClassSelection(range(1, 10), capture), linf=10, biomass="total"
    )
    assert model.e_max == pytest.approx(e_max, abs=1e-4)
    assert model.yield_at([e_max, 0.5, 0.99]) == pytest.approx(yields, abs=1e-6)
    assert model.biomass_at(0.5) == pytest.approx(biomass, abs=1e-4)


@given(st.floats(0.3, 5), st.floats(0.05, 0.9))
def test_a_knife_edge_follows_the_closed_form_and_the_points_their_definitions(m_over_k, lc):
    model = fw.relative_yield(m_over_k, lc)

    def slope(e):
        return (
            beverton_holt(e + 1e-5, m_over_k, lc) - beverton_holt(e - 1e-5, m_over_k, lc)
        ) / 2e-5

    def biomass(e):
        return beverton_holt(e, m_over_k, lc) * (1 - e) / e

    assert model.yields == pytest.approx(beverton_holt(model.rates, m_over_k, lc))
    assert biomass(model.e_05) / biomass(1e-9) == pytest.approx(0.5, abs=1e-5)
    for point, share in ((model.e_max, 0), (model.e_01, 0.1)):
        if point is None:
            assert slope(0.999) > share * slope(0)
        else:
            assert slope(point) / slope(0) == pytest.approx(share, abs=1e-5)


def test_a_steep_ogive_is_a_knife_edge_wherever_it_is_moved():
    ogive = fw.relative_yield(2, 0.6, selection=fw.LogisticSelection(4, 4.001), linf=10)
    assert ogive.yields[:95] == pytest.approx(beverton_holt(ogive.rates[:95], 2, 0.6), rel=1e-3)


def test_isopleths_are_the_yield_at_each_size_and_rate():
    rates, sizes, yields = fw.relative_yield(1.5, 0.4).isopleths()
    assert yields == pytest.approx(beverton_holt(rates, 1.5, sizes[:, np.newaxis]))


def test_a_curve_without_a_maximum_says_so():
    model = fw.relative_yield(4, 0.7)
    assert model.e_max is None
    assert warned(model, "no_maximum_yield")


def test_first_capture_beyond_linf_is_refused():
    with refused("lc_above_linf"):
        fw.relative_yield(2, 1.0)


def test_each_reference_point_that_is_missing_is_named():
    model = fw.relative_yield(2, 0.8, biomass="total")
    assert (model.e_max, model.e_01, model.e_05) == (None, None, None)
    assert warned(model, "no_maximum_yield", "Emax", "E0.1") and warned(model, "no_half_biomass")
    assert not warned(model, "no_maximum_yield", "E0.5")
