"""An office's yearly records: landings, effort and indices of abundance."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.status.fleets import key
from fisat_widgets.warning import stop

# A year that is further than this from all the others is taken for a slip of the pen.
_FAR = 15
_MOST_CV = 3
_TITLES = {"catches": "landings", "index": "catch rates"}


def checked_records(
    samples: Mapping[str, LengthFrequency],
    catches: pd.DataFrame | None = None,
    index: pd.DataFrame | None = None,
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """Each as a table with the columns row, year and name, and then its own."""
    years = np.concatenate([each.dates.year[each.totals > 0] for each in samples.values()])
    span = range(years.min(), years.max() + 1)
    return (
        None if catches is None else _catches(catches, span, samples),
        None if index is None else _index(index, span, samples),
    )


def _catches(catches: pd.DataFrame, years: range, fleets: Collection[str]) -> pd.DataFrame:
    table = _checked("catches", catches, ("catch", "effort"), years, fleets)
    named = set(table["name"]) - {""}
    if named and (lacking := [name for name in fleets if name and name not in named]):
        others = table[~table["name"].isin(list(fleets))]
        text = f"The landings have no row for the fleet {lacking[0]!r}, which has samples."
        if len(others):
            text += (
                f" Row {others['row'].iloc[0]} is of {others['name'].iloc[0]!r}, which has none. "
                "If they are one fleet, give it one name."
            )
        text += " If it lands nothing, give it a row with a catch of 0."
        raise InputError(stop("fleet_without_match", text, "landings"))
    if named:
        _refuse("catches", table, table["name"] == "", "no_fleet", "has no fleet, as others have")
    if table["catch"].notna().any() and not table["catch"].any():
        raise InputError(stop("no_catch", "Every catch in the landings is zero.", "landings"))
    return table


def _index(index: pd.DataFrame, years: range, fleets: Collection[str]) -> pd.DataFrame:
    table = _checked("index", index, ("index",), years, fleets, "cv")
    in_percent = (table["cv"] > _MOST_CV) & (table["cv"].fillna(0).median() > _MOST_CV)
    _refuse("index", table, in_percent, "cv_not_a_share", "has a CV in percent. Write 0.2 for 20%")
    return table


def _checked(
    kind: str,
    given: pd.DataFrame,
    amounts: tuple[str, ...],
    years: range,
    fleets: Collection[str],
    *others: str,
) -> pd.DataFrame:
    """A row without any of the `amounts` is a gap. A sampled fleet gets its samples' spelling."""
    checks.instance(kind, given, pd.DataFrame)
    given = given.reset_index("year") if given.index.name == "year" else given
    given = given.rename(columns=key).reset_index(drop=True)
    if "year" not in given or not given.columns.isin(amounts).any() or given.columns.has_duplicates:
        text = (
            f"The {_TITLES[kind]} need one column 'year' and one column {amounts[0]!r}, but have "
            f"{listed(map(repr, given.columns)) or 'none'}. Give each year of each fleet a row."
        )
        raise InputError(stop("missing_column", text, "landings"))
    names = given.get("series", given.get("fleet", pd.Series("", given.index)))
    names = names.astype(object).fillna("").map(_label)
    spellings = {key(name): name for name in [*names[::-1], *fleets]}
    table = pd.DataFrame({"row": given.index + 1, "name": names.map(key).map(spellings)})
    for column in ("year", *amounts, *others):
        cells = given.get(column, pd.Series(np.nan, given.index))
        table[column] = pd.to_numeric(cells, errors="coerce").astype(float)
        is_text = cells.notna() & ~np.isfinite(table[column])
        _refuse(kind, table, is_text, "not_a_number", f"has no number under {column!r}")
        _refuse(kind, table, table[column] < 0, "negative", f"has a negative {column}")
    table = table.dropna(subset=list(amounts), how="all")
    if table.empty:
        raise InputError(stop("no_rows", f"The {_TITLES[kind]} hold no values.", "landings"))
    _refuse(kind, table, table["year"] % 1 != 0, "not_a_year", "has no whole year")
    repeats = table.duplicated(["year", "name"])
    _refuse(
        kind, table, repeats, "repeated_year", "repeats the year and the name of an earlier row"
    )
    span = f"the samples are of {years[0]} to {years[-1]}"
    if table["year"].max() < years[0] or table["year"].min() > years[-1]:
        nearest = (table["year"] - years[0]).abs()
        fault = f"has the nearest year, but {span}. They must share a year"
        _refuse(kind, table, nearest == nearest.min(), "years_apart", fault)
    gaps = np.abs(table["year"].to_numpy()[:, None] - np.union1d(table["year"], years))
    is_lone = (np.where(gaps > 0, gaps, np.inf).min(axis=1) > _FAR) & ~table["year"].isin(years)
    _refuse(kind, table, is_lone, "far_year", f"is far from every other year, and {span}")
    return table.astype({"year": int})


def _label(name: object) -> str:
    return f"{name:g}" if isinstance(name, float) else str(name).strip()


def _refuse(kind: str, table: pd.DataFrame, faulty: pd.Series, code: str, fault: str) -> None:
    for row in table[faulty].head(1).itertuples():
        year = getattr(row, "year", np.nan)
        parts = ", ".join(filter(None, ["" if pd.isna(year) else f"{year:g}", row.name]))
        where = f"Row {row.row} ({parts})" if parts else f"Row {row.row}"
        raise InputError(stop(code, f"{where} of the {_TITLES[kind]} {fault}.", "landings"))
