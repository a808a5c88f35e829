import numpy as np
import pytest
from scipy.integrate import quad

from tests.course.chapters import chapter
from tests.reference import expected, shared_table


@pytest.fixture
def page():
    return chapter("01")


def bay_yield(boats):
    return boats * (10 - 0.05 * boats)


def croaker_biomass(f, lc=13):
    """Grams per recruit, by adding up the cohort's weight from first capture on."""
    first = -np.log(1 - lc / 33.33) / 0.44

    def weight(age):
        return 529 * (1 - np.exp(-0.44 * age)) ** 3 * np.exp(-age - f * (age - first))

    return quad(weight, first, 60)[0]


def test_the_sums_for_the_bay_are_right(page):
    for boats in (50, 100, 150):
        page.says(f"| {boats} | {bay_yield(boats) / boats:.1f} t | {bay_yield(boats):.0f} t |")
    fleets = np.arange(1, 200)
    profit = bay_yield(fleets) - 2.5 * fleets
    page.says(
        f"MSY is {bay_yield(fleets).max():.0f} t",
        f"at {fleets[np.abs(profit).argmin()]} boats. They land {bay_yield(150):.0f} t",
        f"worth {profit[49]:.0f}, {profit[74]:.0f} and {profit[99]:.0f} t",
        f"best fleet has {fleets[profit.argmax()]} boats",
    )


def test_the_best_efforts_are_as_murty_describes_them(page):
    bream, croaker, ponyfish, pugnose = page.curves
    assert 1 < bream.f_max / bream.f < 1.1
    assert croaker.f > 2 * croaker.f_max
    assert ponyfish.f > ponyfish.f_max
    assert pugnose.f_max is None
    linf, k, m, lc, *_ = page.species["Pugnose ponyfish (S. insidiator)"]
    assert 3 * k * (linf / lc - 1) < m


def test_the_croaker_lies_beyond_the_top_of_its_curve(page):
    croaker = page.curves[1]
    assert croaker.yield_at(4.1) == pytest.approx(4.1 * croaker_biomass(4.1), rel=5e-4)
    assert 4.1 * croaker_biomass(4.1) < 2.05 * croaker_biomass(2.05)


@pytest.mark.parametrize("boats", [60, 75, 140, 150])
def test_the_panel_shows_the_bay(page, boats):
    page.fleet.set(boats=boats)
    per_boat = bay_yield(boats) / boats
    shown = [each.value for each in page.fleet.estimates()]
    assert shown == pytest.approx([bay_yield(boats), per_boat, 100 * per_boat / 10])


def test_the_answers_about_the_panel_are_right(page):
    gain = (bay_yield(75) / 75) / (bay_yield(150) / 150)
    larger, smaller = np.roots([0.05, -10, 420])
    page.says(
        f"from {bay_yield(150):.0f} to {bay_yield(75):.0f} t. There are {gain:.1f} times",
        f"{smaller:.0f} boats and {larger:.0f} boats",
        f"leaves {1 - smaller / 200:.0%} of the fish",
        f"leaves only {1 - larger / 200:.0%}",
    )


def test_a_steady_catch_above_msy_hides_a_collapse(page):
    biomass, boats = page.bay.loc["Biomass (t)"], page.bay.loc["Boats"]
    assert biomass.is_monotonic_decreasing and boats.is_monotonic_increasing
    assert biomass.iloc[-1] < biomass.iloc[0] / 3
    page.says(f"perfect for {len(biomass)} years")


def test_java_landed_less_at_its_greatest_effort(page):
    table = shared_table("java_trawl")
    catch, effort = table.iloc[:, 1], table.iloc[:, 2]
    assert len(table) == 9 and catch.idxmax() != effort.idxmax()
    assert 3.7 < effort.max() / effort.min() < 4
    assert catch.max() / catch.min() == pytest.approx(1.5, abs=0.05)
    assert page.java.shown.msy == pytest.approx(expected("production", "java_trawl")["Fox_MSY"])
