import numpy as np
import pytest
from scipy import stats

import fisat_widgets as fw
from tests.refusals import refused, warned


def test_hoenigs_standard_errors_singly_and_in_pairs():
    plan = fw.group_testing_design(0.04, 50)
    assert plan.se[:2] == pytest.approx([0.0277, 0.0198], abs=5e-5)
    assert (plan.rmse[0], plan.bias[0]) == pytest.approx((plan.se[0], 0), abs=1e-12)


def test_groups_of_one_are_a_binomial_sample():
    test, exact = fw.group_testing(2, 50, 1), stats.binomtest(2, 50).proportion_ci()
    assert (test.p, test.se) == pytest.approx((0.04, np.sqrt(0.04 * 0.96 / 50)))
    assert test.p_interval == pytest.approx((exact.low, exact.high))


def test_19_positive_pairs_in_100_are_one_animal_in_ten():
    assert fw.group_testing(19, 100, 2).p == pytest.approx(0.1)


def test_the_interval_holds_the_truth_at_least_95_times_in_100():
    chances = stats.binom.pmf(np.arange(30), 30, 1 - 0.97**12)
    low, high = np.transpose([fw.group_testing(x, 30, 12).p_interval for x in range(30)])
    assert 0.95 <= chances[(low < 0.03) & (high > 0.03)].sum() < 0.99


def test_the_best_size_has_the_least_error_among_simulated_animals():
    plan, random = fw.group_testing_design(0.1, 20), np.random.default_rng(0)

    def error(size):
        positive = (random.binomial(size, 0.1, (40_000, 20)) > 0).mean(axis=1)
        return np.sqrt(np.mean((1 - (1 - positive) ** (1 / size) - 0.1) ** 2))

    least = error(plan.best_size)
    assert least == pytest.approx(plan.rmse.min(), rel=0.05)
    assert least < min(error(plan.best_size // 2), error(plan.sizes[plan.se.argmin()]))


def test_with_many_tests_the_best_size_nears_the_large_sample_optimum():
    # The variance is least where q^k = 0.2032.
    best = fw.group_testing_design(0.04, 3000).best_size
    assert best == pytest.approx(np.log(0.2032) / np.log(0.96), abs=1)


def test_a_common_trait_is_tested_singly_and_a_limit_on_size_is_named():
    assert fw.group_testing_design(0.7, 30).best_size == 1
    assert warned(fw.group_testing_design(0.001, 30, max_size=10), "best_at_limit")


def test_no_positive_group_gives_an_upper_limit_and_no_standard_error():
    test = fw.group_testing(0, 20, 5)
    assert (test.p, test.se) == (0, None) and test.warnings
    assert test.p_interval[1] == pytest.approx(1 - 0.025 ** (1 / 100))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((20, 20, 5), "all_groups_positive|20"),
        ((21, 20, 5), "positive_above_groups|20"),
        ((2, 20, 0), "out_of_range|size"),
        ((2.5, 20, 5), "not_whole|positive"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    with refused(*words.split("|")):
        fw.group_testing(*arguments)


def test_a_percentage_is_not_taken_for_a_share():
    with refused("not_a_share", "0.04"):
        fw.group_testing_design(4, 50)
