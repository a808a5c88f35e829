import numpy as np
import pytest

import fisat_widgets as fw
from tests.refusals import refused, warned

MEANS = np.linspace(12, 18, 20)
WOBBLE = np.resize([0.1, -0.1, -0.1, 0.1], 20)


def test_cooks_distance_is_how_far_leaving_a_water_out_moves_the_line():
    sds = 5 - 0.2 * MEANS + np.random.default_rng(0).normal(0, 0.2, 20)
    fitted = np.polyval(np.polyfit(MEANS, sds, 1), MEANS)
    moved = [
        np.polyval(np.polyfit(np.delete(MEANS, i), np.delete(sds, i), 1), MEANS) - fitted
        for i in range(20)
    ]
    distances = np.square(moved).sum(axis=1) / (2 * np.sum((sds - fitted) ** 2) / 18)
    assert fw.assess_by_analogy(MEANS, sds).distances == pytest.approx(distances)


def test_only_the_water_off_the_line_is_flagged():
    sds, names = 5 - 0.2 * MEANS + WOBBLE, [f"Lake {i}" for i in range(20)]
    sds[3] -= 1
    analogy = fw.assess_by_analogy(MEANS, sds, names=names)
    assert analogy.related and analogy.flagged == ("Lake 3",)
    assert not fw.assess_by_analogy(MEANS, sds, threshold=5).flagged


def test_without_a_relation_an_extreme_mean_is_flagged_though_it_lies_on_the_line():
    analogy = fw.assess_by_analogy([*MEANS, 25], [*(3 + WOBBLE), 3])
    assert not analogy.related and not analogy.unusual.any()
    assert analogy.flagged == ("21",)


def test_waters_exactly_on_a_line_are_all_usual():
    assert not fw.assess_by_analogy(MEANS, 0.17 * MEANS).flagged


def test_swapped_columns_are_doubted():
    assert warned(fw.assess_by_analogy(3 + WOBBLE, MEANS), "sd_above_mean")


@pytest.mark.parametrize(
    ("means", "sds", "words"),
    [
        ([10, 11, 12], [1, 2, 1], "too_few_points|5"),
        ([10, 10, 10, 10, 12], [1, 2, 1, 2, 1], "no_spread"),
        ([10, 11, 12, 13, 14], [1, 2, -1, 2, 1], "out_of_range|sds (row 3)"),
    ],
)
def test_bad_input_names_its_cause(means, sds, words):
    with refused(*words.split("|")):
        fw.assess_by_analogy(means, sds)
