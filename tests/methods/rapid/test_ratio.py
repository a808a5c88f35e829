import numpy as np
import pytest

import fisat_widgets as fw
from tests.refusals import refused, warned


def fleet(boats=2000):
    random = np.random.default_rng(0)
    days = random.uniform(4, 26, boats)
    return days, *(days * [[40], [90]] * random.lognormal(0, [[0.15], [0.2]], (2, boats)))


def test_a_constant_index_gives_the_mean_and_its_textbook_error():
    values = np.array([3.0, 8, 4, 9, 6])
    estimate = fw.ratio_estimate(values, np.ones(5), 50, population=50)
    assert (estimate.ratio, estimate.total, estimate.bias) == pytest.approx((6, 300, 0))
    assert estimate.se == pytest.approx(50 * np.sqrt(0.9 * values.var(ddof=1) / 5))


def test_the_jackknife_of_three_boats_by_hand():
    estimate = fw.ratio_estimate([2, 3, 7], [1, 2, 3], 60)
    without_each = 60 * np.array([10 / 5, 9 / 4, 5 / 3])
    assert estimate.total == 120
    assert estimate.se == pytest.approx(np.sqrt(2 * without_each.var()))
    assert estimate.bias == pytest.approx(2 * (without_each.mean() - 120))


def test_estimates_from_separate_boats_are_weighted_by_inverse_mean_squared_error():
    days, fuel, landings = fleet(30)
    first = fw.ratio_estimate(days[:12], fuel[:12], 1e6)
    second = fw.ratio_estimate(days[12:], landings[12:], 2.25e6)
    fuel[12:], landings[:12] = np.nan, np.nan
    both = fw.ratio_estimate(days, fuel, 1e6, second_index=landings, second_total=2.25e6)
    mse = [each.se**2 + each.bias**2 for each in (first, second)]
    weight = mse[1] / sum(mse)
    assert both.total == pytest.approx(weight * first.total + (1 - weight) * second.total)
    assert both.se == pytest.approx(np.hypot(weight * first.se, (1 - weight) * second.se))


def test_the_same_index_twice_is_no_more_precise_than_once():
    days, fuel, _ = fleet(20)
    twice = fw.ratio_estimate(days, fuel, 1e6, second_index=2 * fuel, second_total=2e6)
    assert twice.se == pytest.approx(fw.ratio_estimate(days, fuel, 1e6).se)


def test_two_indices_beat_one_and_their_interval_holds_a_simulated_total():
    days, fuel, landings = fleet()
    random = np.random.default_rng(1)
    fits = [
        fw.ratio_estimate(
            days[rows],
            fuel[rows],
            fuel.sum(),
            second_index=landings[rows],
            second_total=landings.sum(),
        )
        for rows in (random.choice(len(days), 40, replace=False) for _ in range(500))
    ]
    low, high = np.transpose([fit.total_interval for fit in fits])
    assert np.mean((low < days.sum()) & (days.sum() < high)) == pytest.approx(0.95, abs=0.03)
    assert np.std([f.total for f in fits]) < 0.9 * np.std([f.parts[0].total for f in fits])


def test_totals_that_disagree_and_a_useless_index_are_doubted():
    days, fuel, landings = fleet(30)
    fit = fw.ratio_estimate(days, fuel, 1e6, second_index=landings, second_total=5e6)
    assert warned(fit, "indices_disagree")
    assert warned(fw.ratio_estimate(days, fuel[::-1], 1e6), "poor_fit")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"index_total": 5}, "total_below_sample"),
        ({"index_total": None}, "value_needed|index_total"),
        ({"index": [0, 0, 3]}, "too_few_rows|3"),
        ({"index": [1, 2]}, "unequal_lengths"),
        ({"index": [1, "two", 3]}, "not_numbers|index"),
        ({"second_total": 9}, "value_needed|second_total"),
        ({"population": 2}, "out_of_range|population"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    with refused(*words.split("|")):
        fw.ratio_estimate(
            **{"values": [2, 3, 7], "index": [1, 2, 3], "index_total": 60} | arguments
        )
