import numpy as np
import pytest

import fisat_widgets as fw
from tests.refusals import refused

LENGTHS = [8, 9, 10, 11, 12, 13, 14]
MATURE, EXAMINED = [0, 2, 5, 11, 14, 24, 15], [12, 20, 22, 25, 19, 26, 15]


def test_the_ogive_equals_rs_glm_and_dose_p():
    ogive = fw.maturity_ogive(LENGTHS, MATURE, EXAMINED)
    assert (ogive.lm50, ogive.lm95) == pytest.approx((11.07658, 13.42681), abs=1e-4)
    assert (ogive.se["lm50"], ogive.se["lm95"]) == pytest.approx((0.19273, 0.41687), abs=1e-4)


@pytest.mark.parametrize(
    ("no", "yes", "stage"), [(0, 1, None), ("No", "Mature", None), ("II", "iv", 3), (2, 3, 3)]
)
def test_single_fish_give_the_ogive_of_their_classes(no, yes, stage):
    states = [[yes] * m + [no] * (n - m) for m, n in zip(MATURE, EXAMINED, strict=True)]
    fish = fw.maturity_ogive(
        np.repeat(LENGTHS, EXAMINED), [each for row in states for each in row], mature_from=stage
    )
    assert fish.lm50 == pytest.approx(fw.maturity_ogive(LENGTHS, MATURE, EXAMINED).lm50)


def test_an_ogive_is_a_local_lm_in_the_historys_unit():
    ogive = fw.maturity_ogive(np.multiply(LENGTHS, 10), MATURE, EXAMINED, unit="mm")
    history = fw.life_history(lm=ogive)
    assert (history.lm, history.lm95) == pytest.approx((11.07658, 13.42681), rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2, 3], [1, 1, 1]), "all_alike"),
        (([1, 2, 3, 4], [0, 0, 1, 1]), "no_overlap"),
        (([1, 2, 3, 4], [1, 0, 1, 0]), "ogive_falls"),
        (([1, 2, 3], [1, 2, 4]), "not_yes_or_no"),
        (([1, 2, 3], [10, 50, 90], [20, 20, 20]), "more_mature_than_examined"),
        (([1, 2, 3], [0.1, 0.5, 0.9], [20, 20, 20]), "not_counts"),
    ],
)
def test_records_that_give_no_ogive_say_why(arguments, cause):
    with refused(*cause.split("|")):
        fw.maturity_ogive(*arguments)


def test_an_lm50_beyond_the_fish_examined_is_cautioned():
    ogive = fw.maturity_ogive([10, 11, 12], [1, 3, 6], [30, 30, 30])
    assert [each.code for each in ogive.warnings] == ["maturity_extrapolated"]
