"""An office's yearly records: landings, effort and indices of abundance."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import is_undated, listed
from fisat_widgets.methods.status.fleets import key
from fisat_widgets.warning import stop

# A year that is further than this from all the others is taken for a slip of the pen.
_FAR = 15
# So is a catch that is this many times that of a year beside it: it may be in kilograms.
_SLIP, _MOST_CV = 500, 3
# A fleet with less than this share of the fish measured needs no landings.
_FEW = 0.05
_NO_FLEET = "It names no fleet, and other rows do."
# Rows that differ in these are parts of one year's landings.
_PARTS = ("month", "place")
_TITLES = {"catches": "landings", "index": "catch rates"}


def checked_records(
    samples: Mapping[str, LengthFrequency],
    catches: pd.DataFrame | None = None,
    index: pd.DataFrame | None = None,
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """Each as a table with the columns row, year and name, and then its own."""
    return (
        None if catches is None else _catches(catches, samples),
        None if index is None else _index(index, samples),
    )


def _catches(catches: pd.DataFrame, samples: Mapping[str, LengthFrequency]) -> pd.DataFrame:
    table = _checked("catches", catches, ("catch", "effort"), samples)
    if named := set(table["name"]) - {""}:
        _refuse("catches", table, table["name"] == "", "no_fleet", _NO_FLEET)
        fish = {name: each.totals.sum() for name, each in samples.items()}
        lacking = [name for name in fish if name and name not in named]
        for name in (each for each in lacking if fish[each] > _FEW * sum(fish.values())):
            text = _unmatched(name, table, samples)
            raise InputError(stop("fleet_without_match", text, "landings"))
    if table["catch"].notna().any() and not table["catch"].any():
        raise InputError(stop("no_catch", "Every catch in the landings is zero.", "landings"))
    totals = table.groupby("year")["catch"].sum().replace(0, np.nan)
    others = np.fmin(totals.shift(1), totals.shift(-1))
    is_huge = table["year"].isin(totals.index[totals > _SLIP * others])
    is_huge &= table["catch"] == table.groupby("year")["catch"].transform("max")
    fault = (
        f"Its year has over {_SLIP} times the catch of a year beside it. Check the unit. If the "
        "fishery began then, leave out the years before."
    )
    _refuse("catches", table, is_huge, "huge_catch", fault)
    return table


def _unmatched(name: str, table: pd.DataFrame, fleets: Collection[str]) -> str:
    text = f"The landings have no row for the fleet {name!r}, which has samples."
    rows = table.drop_duplicates("name").set_index("name")["row"]
    if like := get_close_matches(name, rows.index, 1):
        return f"{text} Row {rows[like[0]]} is of {like[0]!r}. If they are one fleet, use one name."
    others = [f"{each!r} (row {row})" for each, row in rows.items() if each not in fleets]
    text += f" These have landings and no samples: {listed(others, most=4)}." * bool(others)
    return (
        f"{text} Give every fish its fleet, by the same name in both. A survey that lands nothing "
        "needs a row with a catch of 0."
    )


def _totals(table: pd.DataFrame, labels: list[str]) -> pd.Series:
    """The rows of a fleet, month or place that always holds the sum of two or more others."""
    found = pd.Series(False, table.index)
    for label in labels:
        groups = table.groupby(["year", *(each for each in labels if each != label)])["catch"]
        is_sum = np.isclose(2 * table["catch"], groups.transform("sum"), rtol=0.005)
        has_parts = (table["catch"] > 0).groupby(groups.ngroup()).transform("sum") > 2
        is_always = (has_parts & is_sum).groupby(table[label]).transform("mean") > 0.8
        found |= is_always & (table.groupby(label)["year"].transform("nunique") > 2)
    return found


def _index(index: pd.DataFrame, samples: Mapping[str, LengthFrequency]) -> pd.DataFrame:
    table = _checked("index", index, ("index",), samples, "cv")
    in_percent = (table["cv"] > _MOST_CV) & (table["cv"].fillna(0).median() > _MOST_CV)
    _refuse(
        "index", table, in_percent, "cv_not_a_share", "Its CV is in percent. Write 0.2 for 20%."
    )
    return table


def _checked(
    kind: str,
    given: pd.DataFrame,
    amounts: tuple[str, ...],
    samples: Mapping[str, LengthFrequency],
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
    spellings = {key(name): name for name in [*names[::-1], *samples]}
    table = pd.DataFrame({"row": given.index + 1, "name": names.map(key).map(spellings)})
    for column in ("year", *amounts, *others):
        cells = given.get(column, pd.Series(np.nan, given.index))
        table[column] = pd.to_numeric(cells, errors="coerce").astype(float)
        is_text = cells.notna() & ~np.isfinite(table[column])
        _refuse(kind, table, is_text, "not_a_number", f"It has no number under {column!r}.")
        _refuse(kind, table, table[column] < 0, "negative", f"Its {column} is negative.")
    table = table.dropna(subset=list(amounts), how="all")
    if table.empty:
        raise InputError(stop("no_rows", f"The {_TITLES[kind]} hold no values.", "landings"))
    _refuse(kind, table, table["year"] % 1 != 0, "not_a_year", "It has no whole year.")
    if "unit" in given:
        units = given["unit"].dropna().map(key).reindex(table.index)
        is_other = units.notna() & (units != units.mode().max())
        _refuse(
            kind, table, is_other, "mixed_units", "Most rows are in another unit. Use one unit."
        )
    parts = [name for name in _PARTS if name in given and kind == "catches"]
    repeats = table.join(given[parts]).duplicated(["year", "name", *parts])
    _refuse(kind, table, repeats, "repeated_year", "An earlier row has the same year and name.")
    _check_years(kind, table, samples)
    if kind == "catches":
        is_total = _totals(table.join(given[parts].astype(str)), ["name", *parts])
        _refuse(
            kind, table, is_total, "total_row", "It is the sum of other rows. Remove the totals."
        )
    if parts:
        table["rows"] = table.groupby("year")["row"].transform("size")
    if "month" in parts:
        table["months"] = given["month"].groupby(table["year"]).transform("nunique")
    sums = dict.fromkeys(amounts, lambda values: values.sum(min_count=1)) if parts else {}
    how = dict.fromkeys(table.columns.drop(["year", "name"]), "first") | sums
    return (
        table.groupby(["year", "name"], as_index=False)
        .agg(how)
        .astype({"year": int})
        .sort_values("row")
    )


def _check_years(kind: str, table: pd.DataFrame, samples: Mapping[str, LengthFrequency]) -> None:
    if any(map(is_undated, samples.values())):
        text = (
            f"The samples have no date, so they cannot go with the {_TITLES[kind]}. Give them one."
        )
        raise InputError(stop("samples_undated", text, "prepare"))
    sampled = np.concatenate([each.dates.year[each.totals > 0] for each in samples.values()])
    years = range(sampled.min(), sampled.max() + 1)
    span = f"The samples are of {years[0]} to {years[-1]}."
    if table["year"].max() < years[0] or table["year"].min() > years[-1]:
        nearest = (table["year"] - years[0]).abs()
        fault = f"{span} The table must share a year with them, and this is its nearest."
        _refuse(kind, table, nearest == nearest.min(), "years_apart", fault)
    gaps = np.abs(table["year"].to_numpy()[:, None] - np.union1d(table["year"], years))
    is_lone = (np.where(gaps > 0, gaps, np.inf).min(axis=1) > _FAR) & ~table["year"].isin(years)
    _refuse(kind, table, is_lone, "far_year", f"Its year is far from every other. {span}")


def _label(name: object) -> str:
    return f"{name:g}" if isinstance(name, float) else str(name).strip()


def _refuse(kind: str, table: pd.DataFrame, faulty: pd.Series, code: str, fault: str) -> None:
    if not faulty.any():
        return
    row = table[faulty].iloc[0]
    year = row.get("year", np.nan)
    parts = ", ".join(filter(None, ["" if pd.isna(year) else f"{year:g}", row["name"]]))
    where = f"Row {row['row']} ({parts})" if parts else f"Row {row['row']}"
    text = f"{where} of the {_TITLES[kind]} cannot be used. {fault}"
    raise InputError(stop(code, text, "landings"))
