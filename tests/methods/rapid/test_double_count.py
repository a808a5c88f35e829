import numpy as np
import pytest
from scipy import stats

import fisat_widgets as fw
from tests.refusals import refused, warned


def test_the_estimate_is_unbiased_with_an_honest_error_and_interval():
    overlaps = np.arange(1, 51)
    chances = stats.hypergeom.pmf(overlaps, 100, 60, 50)
    fits = [fw.double_count(60, 50, both) for both in overlaps]
    totals = np.array([fit.total for fit in fits])
    low, high = np.transpose([fit.total_interval for fit in fits])
    assert chances @ totals == pytest.approx(100)
    assert chances @ [fit.se**2 for fit in fits] == pytest.approx(chances @ (totals - 100) ** 2)
    assert chances[(low <= 100) & (high >= 100)].sum() == pytest.approx(0.95, abs=0.025)


def test_the_interval_ends_where_the_likelihood_has_fallen_by_1_92():
    totals = np.arange(1100, 9000)
    logs = stats.hypergeom.logpmf(100, totals, 600, 500)
    likely, count = totals[logs > logs.max() - 1.92], fw.double_count(600, 500, 100)
    assert count.total_interval == pytest.approx((likely[0], likely[-1]), abs=1)
    assert count.petersen == 3000


@pytest.mark.parametrize("counts", [(40, 40, 40), (40, 25, 25), (1, 1, 1), (10**6, 10**6, 1)])
def test_extreme_counts_never_give_fewer_than_were_seen(counts):
    count = fw.double_count(*counts)
    assert count.seen <= count.total_interval[0] <= count.total < count.total_interval[1]


def test_a_small_overlap_is_doubted():
    assert warned(fw.double_count(30, 30, 3), "few_seen_twice", 3)


@pytest.mark.parametrize(("both", "words"), [(0, "none_seen_twice"), (26, "both_above_count")])
def test_an_impossible_overlap_is_refused(both, words):
    with refused(*words.split("|")):
        fw.double_count(40, 25, both)
