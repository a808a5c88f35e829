import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fisat_widgets as fw
from tests.reference import shared_table
from tests.refusals import refused, warned

M = 0.25


def fishery(f):
    """The catches and numbers of a simulated stock under this F by age and year."""
    ages, years = f.shape
    numbers = np.random.default_rng(1).uniform(500, 2000, f.shape)
    for age in range(1, ages):
        numbers[age, 1:] = (numbers * np.exp(-f - M))[age - 1, :-1]
    catch = numbers * f / (f + M) * -np.expm1(-f - M)
    return pd.DataFrame(catch, pd.Index(range(ages), name="age"), 2000 + np.arange(years)), numbers


def cohort(*catch, step=1.0):
    return pd.DataFrame({"age": step * np.arange(len(catch)), "catch": catch})


def test_a_simulated_stocks_numbers_and_f_are_recovered_exactly():
    f = np.random.default_rng(0).uniform(0.05, 1.2, (6, 9))
    f[-1] = 0.7
    catch, numbers = fishery(f)
    vpa = fw.age_vpa(catch, M, terminal_f=0.7, last_year_f=f[:, -1], raising=1)
    assert vpa.f == pytest.approx(f)
    assert vpa.numbers == pytest.approx(numbers)
    assert vpa.to_frame().set_index(["age", "year"]).f[2, 2003] == pytest.approx(f[2, 3])


def test_a_wrong_terminal_f_fades_in_the_settled_cohorts_and_the_others_are_named():
    catch, numbers = fishery(np.full((8, 10), 0.6))
    vpa = fw.age_vpa(catch, M, terminal_f=1.2)
    errors = np.abs(vpa.numbers / numbers - 1)
    # The error in the terminal numbers reaches a settled cell at a quarter of its size at most.
    terminal_error = numbers[-1, -1] / vpa.numbers[-1, -1] - 1
    assert errors[vpa.settled].max() < 0.25 * terminal_error < errors[0, -1]
    assert warned(vpa, "terminal_f_matters", 2008, 2009)
    assert not warned(vpa, "terminal_f_matters", 2007)


def test_popes_method_follows_its_formula_and_is_close_on_north_sea_whiting():
    whiting = shared_table("whiting")
    exact, pope = (fw.age_vpa(whiting, 0.2, terminal_f=0.5, method=m) for m in ("exact", "pope"))
    half = np.exp(0.1)
    assert pope.numbers[0, 0] == pytest.approx((pope.numbers[1, 1] * half + 599) * half)
    assert pope.numbers == pytest.approx(exact.numbers, rel=0.04)
    assert warned(exact, "terminal_class_chosen", " 7 ", 1975, 1977)


def test_one_column_is_a_cohort_whose_ages_may_be_months_apart():
    numbers = 1000 * np.exp(-5 * np.arange(7) / 12)
    catch = np.append(-np.diff(numbers), numbers[-1]) * 3 / 5
    vpa = fw.age_vpa(cohort(*catch, step=1 / 12), 2, terminal_f=3, plus_group=True)
    assert vpa.numbers[:, 0] == pytest.approx(numbers)
    assert vpa.f[:, 0] == pytest.approx(3)
    assert vpa.natural_deaths[:, 0] == pytest.approx(catch * 2 / 3)


def test_a_plus_group_in_the_table_does_not_swell_the_cohorts_before_it():
    catch, numbers = fishery(np.full((5, 6), 0.5))
    catch.iloc[-1] *= 3
    table = fw.read_table(catch.rename(index={4: "4+"}).to_csv().encode(), "catch_at_age")
    assert fw.age_vpa(table, M, terminal_f=0.5).numbers[:-1] == pytest.approx(numbers[:-1])


@given(
    st.lists(st.integers(0, 5000), min_size=12, max_size=12), st.floats(0.05, 2), st.floats(0.05, 3)
)
def test_numbers_are_conserved_along_every_cohort(cells, m, terminal_f):
    catch = pd.DataFrame(np.reshape([1, *cells[1:]], (3, 4)), [1, 2, 3], [2001, 2002, 2003, 2004])
    vpa = fw.age_vpa(catch, m, terminal_f=terminal_f)
    left = vpa.numbers - vpa.catch - vpa.natural_deaths
    assert left[:-1, :-1] == pytest.approx(vpa.numbers[1:, 1:], nan_ok=True)
    assert np.isnan(vpa.numbers).any() == warned(vpa, "cohorts_unseen")


def test_a_gap_inside_a_cohort_is_named():
    vpa = fw.age_vpa(cohort(50, 0, 20, 5), M, terminal_f=0.5)
    assert warned(vpa, "gap_in_catch", " 1")


@pytest.mark.parametrize(
    ("catch", "words"),
    [
        (cohort(50, 20, 0), "terminal_catch_zero"),
        (cohort(50, -2, 3), "out_of_range|The catch of catch (row 2)"),
        (cohort(50, 20, 9).assign(age=[1, 2, 4]), "uneven_steps|2|4"),
        (pd.DataFrame({"age": [1, 2], "2001": [5, 3], "2003": [5, 3]}), "uneven_steps|2001|2003"),
        (
            pd.DataFrame({"age": [1, 2], "2001": [5, 3], "total": [5, 3]}),
            "column_not_a_year|'total'",
        ),
        (pd.DataFrame({"2001": [5, 3]}), "column_missing|'age'"),
        (cohort(5), "too_few_ages"),
    ],
)
def test_a_bad_table_gets_its_cause(catch, words):
    with refused(*words.split("|")):
        fw.age_vpa(catch, M, terminal_f=0.5)
