import math

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.panels.mortality.ages import NUMBERS
from tests.reference import shared_table
from tests.refusals import refused, warned

TABLE_A = NUMBERS.example()
TABLE_B = pd.DataFrame(
    {"age": range(5), **{year: [2560, 942, 346, 127, 47] for year in range(1971, 1976)}}
)


def at_age(counts, step=1):
    return pd.DataFrame({"age": step * np.arange(len(counts)), "count": counts})


@pytest.mark.parametrize(
    ("table", "series", "z"),
    [
        (TABLE_B, {"cohort": 1971}, 1.000),
        (TABLE_B, {"year": 1973}, 1.000),
        (TABLE_B, {}, 1.000),
        (TABLE_A, {"cohort": 1971}, 1.048),
        (TABLE_A, {"year": 1973}, 1.286),
    ],
)
def test_table_5_1_of_the_fisat_manual(table, series, z):
    assert fw.age_catch_curve(table, **series).z == pytest.approx(z, abs=5e-4)


def test_a_cohort_is_the_diagonal_from_the_year_in_which_it_was_zero():
    curve = fw.age_catch_curve(TABLE_A, cohort=1970)
    assert (curve.all_ages.tolist(), curve.counts.tolist()) == (
        [1, 2, 3, 4],
        [2575, 1097, 298, 138],
    )


def test_a_plus_group_has_no_point_and_an_excluded_age_is_not_used():
    table = fw.read_table(b"age,2020\n1,800\n2,400\n3,30\n4,100\n5+,100\n", "catch_at_age")
    assert fw.age_catch_curve(table, exclude=[3]).z == pytest.approx(math.log(2))


def test_chapman_robson_on_the_rock_bass_by_hand():
    fit = fw.chapman_robson(shared_table("rock_bass_ages"))
    assert fit.survival == pytest.approx(196 / (243 + 196 - 1))
    assert not fit.warnings


@pytest.mark.parametrize(("step", "oldest"), [(1, None), (0.25, None), (1, 3)])
def test_chapman_robson_recovers_z_and_its_interval_covers_it(step, oldest):
    random, fits = np.random.default_rng(0), []
    for _ in range(100):
        steps = (random.exponential(1 / 0.6, 300) // step).astype(int).clip(0, oldest)
        fits.append(fw.chapman_robson(at_age(np.bincount(steps), step), 0, plus_group=bool(oldest)))
    assert np.mean([fit.z for fit in fits]) == pytest.approx(0.6, rel=0.02)
    assert sum(fit.z_interval[0] < 0.6 < fit.z_interval[1] for fit in fits) >= 90


def test_chapman_robson_counts_a_skipped_age_as_empty():
    table = at_age([50, 20, 0, 3])
    assert fw.chapman_robson(table.drop(2)).z == fw.chapman_robson(table).z


def test_chapman_robson_warns_when_the_table_ends_too_young():
    assert warned(fw.chapman_robson(at_age([100, 80, 64, 51])), "old_ages_missing")


@pytest.mark.parametrize(
    ("method", "table", "options", "cause"),
    [
        (fw.chapman_robson, at_age([50.5, 30, 19.5]), {}, "not_counts"),
        (fw.chapman_robson, at_age([50, 0, 0]), {}, "too_few_ages"),
        (fw.age_catch_curve, at_age([1, 5, 9]), {}, "catch_curve_rises"),
        (fw.age_catch_curve, at_age([9, 5, 0]), {}, "too_few_ages|3"),
        (fw.age_catch_curve, at_age([9, 5, -1]), {}, "out_of_range|Column count (row 3)"),
        (fw.age_catch_curve, at_age([9, 5, 1], step=0), {}, "repeated_row"),
        (fw.age_catch_curve, at_age([9, 5, 1]), {"year": 2020}, "no_years"),
        (fw.age_catch_curve, TABLE_A, {"year": 1980}, "not_an_option|year"),
        (fw.age_catch_curve, TABLE_A, {"cohort": 1990}, "no_such_cohort"),
        (fw.age_catch_curve, TABLE_A, {"cohort": 1971, "year": 1971}, "both_given"),
        (fw.age_catch_curve, TABLE_A, {"exclude": [1.5]}, "exclude_unknown"),
    ],
)
def test_bad_input_names_its_cause(method, table, options, cause):
    with refused(*cause.split("|")):
        method(table, **options)
