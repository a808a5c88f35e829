import numpy as np
import pytest

import fisat_widgets as fw
from tests.course.chapters import chapter
from tests.reference import expected, shared_table


@pytest.fixture
def page():
    return chapter("07")


def test_the_unfished_cohort_is_heaviest_at_nine_months(page):
    for age in (0.25, 0.75, 2):
        alive, grams = 1000 * np.exp(-1.8 * age), 64 * (1 - np.exp(-age - 0.2)) ** 3
        page.says(f"| {age:.2f} | {alive:.0f} | {grams:.1f} g | {alive * grams / 1000:.1f} kg |")
    assert round(12 * (np.log(1 + 3 / 1.8) - 0.2)) == 9


def test_the_model_equals_the_daily_sum(page):
    assert list(page.check.values()) == pytest.approx([3.2439] * 2, abs=1e-4)


def test_the_printed_equation_gives_the_model_and_the_exercise(page):
    lacking = np.exp(-0.5 - 0.2)

    def brackets(z, lacking=lacking):
        return sum(u * lacking**n / (z + n) for n, u in enumerate([1, -3, 3, -1]))

    now, doubled = (f * np.exp(-0.9) * 64 * brackets(1.8 + f) for f in (2, 4))
    assert page.model.yield_at([2, 4]) == pytest.approx([now, doubled])
    by_hand = brackets(5.8, 0.497)
    page.says(
        r"\frac{1}{Z} - \frac{3S}{Z + K} + \frac{3S^2}{Z + 2K} - \frac{S^3}{Z + 3K}",
        f"S = {lacking:.3f} and",
        f"with {now:.2f} g at F = 2",
        f"4 × {np.exp(-0.9):.3f} × 64 × {by_hand:.4f} = {4 * np.exp(-0.9) * 64 * by_hand:.2f} g",
        f"only {doubled / now - 1:.0%} more",
    )


def test_the_slipmouths_best_length_at_first_capture(page):
    yields = {
        lc: fw.yield_per_recruit(page.slipmouth, m=1.8, lc=lc, tr=0, winf=64).yield_at(2)
        for lc in range(5, 15)
    }
    best = max(yields, key=yields.get)
    page.says(f"About {best} cm, with {yields[best]:.1f} g. At 5 cm, Y/R is {yields[5]:.1f} g")
    assert yields[5] / yields[best] == pytest.approx(4 / 5, abs=0.02)


def test_twice_the_effort_adds_little_weight_and_loses_value(page):
    assert page.panel.result.total_yield == pytest.approx(500)
    page.panel.set(effort=2, prices=(1, 3), price_limits=(12,))
    future = page.panel.result
    per_recruit = fw.yield_per_recruit(page.truth.growth, 1.88, selection=page.truth.selection)
    true_gain = per_recruit.yield_at(3.1) / per_recruit.yield_at(1.55)
    assert future.total_yield / 500 == pytest.approx(true_gain, rel=0.02)
    page.says(
        f"by only {future.total_yield / 500 - 1:.0%}, to {future.total_yield:.0f} t",
        f"catches {future.total_yield / 1000:.0%}",
        f"{future.effort_at_greatest_value:.2f} times today's effort",
        f"against {future.effort_at_msy:.2f}",
    )


def test_a_knife_edge_overstates_yield_and_effort(page):
    assert list(page.nets["Emax"]) == [0.79, 0.71, 0.66]
    extreme = list(page.nets["at E = 0.99"])
    assert extreme == pytest.approx([0.031404, 0.016420, 0.007939], abs=1e-6)
    assert extreme[2] / extreme[0] == pytest.approx(1 / 4, abs=0.01)
    page.says(f"About {2 * 0.79 / 0.21:.1f} and {2 * 0.66 / 0.34:.1f}")


def test_the_hake_would_give_more_at_a_third_of_the_effort(page):
    future, recomputed = page.hake.shown, expected("thompson_bell", "hake")
    # The reference starts from F rounded to two decimals.
    assert future.total_yield == pytest.approx(recomputed["yield"][1], rel=0.005)
    assert future.effort_at_msy == pytest.approx(1 / 3, abs=0.02)
    page.says(
        f"about {round(future.total_yield, -3):,.0f} t",
        f"about {round(future.msy / future.total_yield - 1, 1):.0%} more",
    )


def test_the_shrimps_value_peaks_before_their_weight(page):
    table, efforts = shared_table("kuwait_shrimp"), np.arange(1, 5, 0.01)
    f = np.outer(efforts, table["F"])
    monthly = (f + 3) / 12
    caught = np.exp(monthly - monthly.cumsum(axis=1)) * -np.expm1(-monthly) * f / (f + 3)
    weight = efforts[np.argmax(caught @ table["weight"])]
    value = efforts[np.argmax(caught @ (table["weight"] * table["price"]))]
    future = page.shrimp.shown
    assert future.effort_at_msy == pytest.approx(weight, abs=0.01)
    assert future.effort_at_greatest_value == pytest.approx(value, abs=0.01)
    page.says(f"at {weight:.1f} times the effort, but the value at {value:.1f} times")
