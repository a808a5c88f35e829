import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import fisat_widgets as fw
from tests.course.chapters import chapter
from tests.reference import expected


@pytest.fixture
def page():
    return chapter("11")


def true_spr(truth, f):
    """By adding up a cohort's mature weight over its life."""
    age = np.linspace(0, 12, 12_001)
    length = 19.5 * (1 - np.exp(-0.9 * age))
    fishing = cumulative_trapezoid(truth.selection.at(length), age, initial=0)
    eggs = np.exp(-truth.m * age) * length**3 * (length > 12)
    return eggs @ np.exp(-f * fishing) / eggs.sum()


def width(status):
    return np.ptp(status.interval("spr"))


def test_the_sums_by_hand_are_right(page):
    unfished, fished, spared = np.array([[400, 200], [200, 50], [400, 100]]) @ [10, 30]
    page.says(
        f"= {unfished:,} thousand",
        f"{fished:,} ÷ {unfished:,} = {fished / unfished:.2f}",
        f"= {spared:,} thousand eggs, so the SPR is {spared / unfished:.2f}",
    )


def test_the_lengths_give_the_true_spr_with_the_true_life_history(page):
    spr = true_spr(page.truth, page.truth.f)
    assert (page.true.spr, page.found.spr, 1 / 5) == pytest.approx([spr] * 3, abs=0.015)
    page.says(f"true M/K is {page.truth.m / 0.9:.1f}", "E = 0.46")
    chapter("05-mortality").says("E = 0.46")


def test_a_wrong_linf_or_m_over_k_halves_the_spr(page):
    def spr(**changes):
        page.panel.reset()
        page.panel.set(**changes)
        return page.panel.result.spr

    start, longer, usual = spr(), spr(linf=23), spr(m_over_k=1.5)
    assert (longer / start, usual / start) == pytest.approx((0.5, 0.5), abs=0.08)
    page.says(
        f"from {start:.2f} to {longer:.2f}", f"error of {23 / 19.5 - 1:.0%}", f"{usual:.2f}, half"
    )
    assert page.explanations.min(axis=None) < 0.2 < 0.4 < page.explanations.max(axis=None)


def test_more_lengths_do_not_decide_but_a_local_study_does(page):
    borrowed, many, local = page.cases.values()
    assert page.many.data.totals.sum() - page.truth.data.totals.sum() > 100_000
    for status in (borrowed, many):
        low, high = status.interval("spr")
        assert status.verdict == "undecided" and low < 0.1 and high > 0.6
    assert width(many) > 0.9 * width(borrowed)
    assert local.verdict == "overfishing" and width(local) > 0.3
    page.says(f"at least {local.needed:.0%}", f"asks for {borrowed.needed:.0%}")


def test_thirty_otoliths_are_advised_and_buy_the_right_verdict(page):
    assert {work.name.split()[0] for work in page.advice.works[:2]} == {"Age", "Stage"}
    assert page.combined.interval("linf") == pytest.approx((0.9 * 19.5, 1.1 * 19.5), rel=0.03)
    borrowed, aged, staged = page.bought.values()
    assert aged.p_below_target == pytest.approx(borrowed.p_below_target, abs=0.03)
    assert aged.p_below_target < staged.p_below_target
    assert (borrowed.verdict, aged.verdict) == ("undecided", "overfishing")
    assert staged.verdict == "overfishing" and 0.4 < width(staged) < width(borrowed)
    assert page.verdict.result.headline == staged.headline


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_the_verdict_does_not_rest_on_one_lucky_set_of_otoliths(page, seed):
    scatter = np.random.default_rng(seed).normal(1, 0.05, 30)
    ages = page.otoliths.assign(length=page.truth.growth.length(page.age) * scatter)
    history = fw.combined_growth(page.truth.data, page.borrowed, ages=ages).history
    assert fw.stock_status(page.truth.data, history, gear="flat").verdict == "overfishing"


def test_a_gill_net_loses_the_verdict(page):
    before = page.verdict.result
    page.verdict.set(gear="dome")
    after = page.verdict.result
    page.verdict.set(gear="flat")
    assert after.verdict == "undecided" and after.p_below_target < before.p_below_target


def test_borrowed_values_typed_as_local_give_a_wrong_verdict(page):
    spr, (honest, copied) = true_spr(page.truth, page.light.f), page.judged.values()
    page.says(f"true SPR of {spr:.2f}")
    assert honest.verdict == "undecided" and honest.interval("spr")[1] > spr
    assert copied.verdict == "overfishing" and copied.interval("spr")[1] < spr


def test_the_manila_goatfish_get_no_verdict_from_the_species_table(page):
    status = page.goatfish.shown
    assert status.verdict == "undecided" and status.history.basis("linf") == "species"
    page.says(
        f"a verdict needs {status.needed:.0%}",
        f"Z = {expected('catch_curve', 'goatfish')[0]['Z']:.2f}",
    )


def test_the_level_moves_with_linf_and_the_fall_stays_sure(page):
    levels = [each.overall.spr for each in page.trends.values()]
    assert max(levels) > 1.5 * min(levels)
    assert {each.direction for each in page.trends.values()} == {"falling"}
