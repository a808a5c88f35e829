"""One year, one cohort or the sum, from a table of numbers at age."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.count_tables import split_table


class NumbersAtAge(NamedTuple):
    ages: Floats
    counts: Floats
    plus_group: bool


def years_in(table: pd.DataFrame) -> list[int]:
    """The columns that are headed by a year."""
    return [year for year in map(_year, table.columns) if year is not None]


def cohorts_in(table: pd.DataFrame) -> dict[int, int]:
    """The cohorts, by the year in which they were 0, and at how many ages each is seen."""
    born = np.subtract.outer(years_in(table), np.unique(np.floor(table["age"]))).astype(int)
    return dict(zip(*(each.tolist() for each in np.unique(born, return_counts=True)), strict=True))


def numbers_at_age(
    table: pd.DataFrame, year: int | None, cohort: int | None, plus_group: bool | None
) -> NumbersAtAge:
    ages, headers, counts = split_table(table, "age")
    plus_group = None if plus_group is None else checks.flag("plus_group", plus_group)
    plus_group = bool(table.attrs.get("plus_group") if plus_group is None else plus_group)
    if year is None and cohort is None:
        return NumbersAtAge(ages, counts.sum(axis=1), plus_group)
    if year is not None and cohort is not None:
        raise InputError("Give year or cohort, but not both.")
    columns = {_year(header): column for column, header in enumerate(headers)}
    if not years_in(table):
        raise InputError("The table's columns are not headed by years: leave out year and cohort.")
    if cohort is None:
        column = columns[checks.one_of("year", year, years_in(table))]
        return NumbersAtAge(ages, counts[:, column], plus_group)
    years = checks.whole("cohort", cohort, -np.inf) + np.floor(ages).astype(int)
    rows = np.flatnonzero(np.isin(years, years_in(table)))
    if not rows.size:
        raise InputError(f"The table has no fish of the cohort that was 0 in {cohort}.")
    diagonal = counts[rows, [columns[each] for each in years[rows]]]
    return NumbersAtAge(ages[rows], diagonal, plus_group and bool(rows[-1] == len(ages) - 1))


def _year(header: object) -> int | None:
    text = str(header).strip().removesuffix(".0")
    return int(text) if text.isdecimal() else None
