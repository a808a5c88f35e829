import numpy as np
import pytest

import fisat_widgets as fw
from tests.course.chapters import chapter
from tests.reference import expected


@pytest.fixture
def mortality():
    return chapter("05-mortality")


@pytest.fixture
def selection():
    return chapter("05-selection")


def test_the_mortality_sums_are_right(mortality):
    second, third = 100 * np.exp([-0.8, -1.8])
    z = np.log(1000 / 50)
    mortality.says(
        f"= {second:.1f} fish",
        f"= {third:.1f} fish",
        f"So {second - third:.1f} died",
        f"catch is {0.6 * (second - third):.0f} fish",
        f"= {z:.1f}. So F = {z - 1.2:.1f} and E = {1 - 1.2 / z:.1f}",
    )
    assert list(mortality.fished["count"][2:4]) == pytest.approx([second, third])


def test_one_year_gives_a_cohorts_z_only_in_a_steady_state(mortality):
    slopes = [-np.polyfit(range(5), np.log(row), 1)[0] for row in mortality.counts.values()]
    assert list(mortality.by_age["Computed Z"]) == pytest.approx(slopes, abs=0.005)
    assert slopes == pytest.approx([1.000, 1.048, 1.286], abs=0.001)


def test_the_catch_curve_recovers_paulys_goatfish(mortality):
    stock = mortality.stock
    assert stock.z == pytest.approx(3.81 * 0.9, rel=0.02)
    assert stock.m == pytest.approx(10**-0.0066 * 19.5**-0.279 * 0.9**0.6543 * 28**0.4634)
    mortality.says(
        f"M = {10**-0.0066:.3f}" r" \; L_\infty^{-0.279} \; K^{0.6543} \; T^{0.4634}",
        f"F = {stock.z:.2f} − {stock.m:.2f} = {stock.f:.2f}, and E = {stock.e:.2f}",
        f"halved, to {fw.catch_curve(stock.data, stock.growth.replace(k=0.45)).z:.2f}",
    )


def test_small_fish_flatten_the_line(mortality):
    panel, before = mortality.panel, mortality.stock.z
    panel.set(lengths=(6.25, panel.result.lengths[1]))
    mortality.says(f"Z falls from {before:.2f} to {panel.result.z:.2f}")
    panel.reset()
    assert mortality.stock.z == before


def test_the_equations_for_m_disagree(mortality):
    mortality.natural.set(tmax=4)
    m, z = mortality.natural.result.to_frame()["m"], mortality.stock.z
    assert m.min() == pytest.approx(2.7 / np.expm1(0.38 * 0.9 * 4))
    mortality.says(
        f"M runs from {m.min():.2f} to {m.max():.2f}",
        f"E runs from {1 - m.min() / z:.2f} to {1 - m.max() / z:.2f}",
    )


def test_only_the_seasonal_curve_recovers_the_gobys_z(mortality):
    assert mortality.goby.z == pytest.approx(1.82)
    assert mortality.seasonal.z == pytest.approx(1.82, rel=0.05)
    mortality.says(f"{mortality.seasonal.plain.z / 1.82 - 1:.0%} too high")


def test_another_month_of_birth_turns_the_seasonal_bias_downward(mortality):
    growth = mortality.winters.replace(anchor=0.6)
    goby = fw.simulate(growth, m=1.5, f=0.32, fish=600, follow_catch=True, class_width=0.25)
    assert fw.catch_curve(goby.data, growth).z < 0.9 * goby.z


def test_the_manila_goatfish_agree_with_tropfishr(mortality):
    longer, shorter = expected("catch_curve", "goatfish")
    assert mortality.goatfish.shown.z == pytest.approx(longer["Z"])
    mortality.says(f"gives Z = {longer['Z']:.2f}", f"Z becomes {shorter['Z']:.2f}")
    assert shorter["Z"] > longer["Z"]


def test_the_selection_sums_are_right(selection):
    by_hand = fw.codend_selection([10, 12, 14], [60, 30, 10], [20, 30, 30], mesh=4)
    quarter, three_quarters = fw.LogisticSelection(14, 16).at([12, 16])
    selection.says(
        f"= {by_hand.l50:.0f} ÷ 4 = {by_hand.selection_factor:.0f}",
        f"= {15 / by_hand.selection_factor:.0f} cm",
        f"= {30 / quarter:.0f} of them",
        f"= {60 / three_quarters:.0f} of the larger",
    )


def test_both_ways_recover_the_true_ogive(selection):
    assert list(selection.ogive["Computed"]) == pytest.approx([12, 14, 16], abs=0.3)
    assert list(selection.short_cut["Computed"]) == pytest.approx([7.5, 8.2], abs=0.2)


def test_t0_moves_both_pulses_three_months_later(selection):
    def peaks():
        return sorted(pulse.peak for pulse in selection.panel.result.pulses)

    relative = peaks()
    assert relative == pytest.approx([0.2, 0.2 + 5 / 12], abs=0.03)
    selection.panel.set(t0=-0.25)
    assert peaks() == pytest.approx(np.add(relative, 3 / 12), abs=0.005)


def test_a_gill_net_gives_a_straight_line_with_the_wrong_slope(selection):
    steep = selection.steep
    assert steep.z == pytest.approx(2 * 3.43, rel=0.1)
    assert steep.z_interval[0] > 1.5 * 3.43
    assert [each.code for each in steep.warnings] == ["dome_gear"]


def test_the_bream_and_the_tilapia_agree_with_tropfishr(selection):
    trawl, nets = expected("codend", "bream_codend"), expected("gillnet_holt", "tilapia_gillnet")
    bream, tilapia = selection.bream.shown, selection.tilapia.shown[0]
    assert (bream.l50, bream.selection_factor) == pytest.approx((trawl["L50"], trawl["SF"]))
    assert (tilapia.selection_factor, tilapia.sd) == pytest.approx((nets["SF"], nets["stand.dev"]))
    selection.says(
        f"L50 = {trawl['L50']:.1f} cm, and a selection factor of {trawl['SF']:.2f}",
        f"factor of {nets['SF']:.2f}, and a standard deviation (SD) of {nets['stand.dev']:.2f} cm",
        f"= {16 / trawl['SF']:.1f} cm",
        f"= {26 / nets['SF']:.1f} cm. Fish of 21 cm are {5 / nets['stand.dev']:.1f} SD",
    )
