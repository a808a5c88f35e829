import pytest

import fisat_widgets as fw
from tests.reference import expected, shared_lengths
from tests.refusals import refused
from tests.steady import steady_catch

GROWTH = fw.Growth(50, 0.5)
STEADY = steady_catch(GROWTH, 0.8, 1.2, fw.LogisticSelection(15, 16.5))


def test_the_goatfish_ogive_in_age_equals_tropfishr():
    peer = expected("catch_curve", "goatfish")[0]
    curve = fw.catch_curve(shared_lengths("goatfish"), fw.Growth(23.1, 0.59), (13.5, 20.5))
    ogive = fw.capture_probabilities(curve, fit="age")
    assert (ogive.l50, ogive.l75) == pytest.approx((peer["L50"], peer["L75"]))


@pytest.mark.parametrize("fit", ["length", "running mean"])
def test_mortality_rising_from_m_recovers_the_ogive_of_a_steady_stock(fit):
    ogive = fw.capture_probabilities(fw.catch_curve(STEADY, GROWTH, (20, 45)), m=0.8, fit=fit)
    assert (ogive.l50, ogive.l75) == pytest.approx((15, 16.5), rel=0.04)
    assert ogive.selection.lc == pytest.approx(ogive.l50)


def test_lower_mortality_of_small_fish_means_that_more_of_them_were_caught():
    curve = fw.catch_curve(STEADY, GROWTH, (20, 45))
    assert all(
        fw.capture_probabilities(curve, m=0.8).observed > fw.capture_probabilities(curve).observed
    )


def test_a_curve_without_a_left_arm_is_refused():
    with refused("no_left_arm"):
        fw.capture_probabilities(fw.catch_curve(steady_catch(GROWTH, 1, 1), GROWTH, (0, 40)))


def test_one_stray_small_fish_does_not_move_the_ogive():
    counts = STEADY.counts.copy()
    counts[0] = 100
    ogives = [
        fw.capture_probabilities(fw.catch_curve(data, GROWTH, (20, 45)), m=0.8)
        for data in (STEADY, STEADY.replace(counts=counts))
    ]
    assert ogives[1].l75 == pytest.approx(ogives[0].l75, rel=0.01)
