"""Reading the other kinds of table: lengths and weights, tag returns, catch at age and the rest."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.kinds import KINDS, LENGTH_FREQUENCY_TEMPLATES, Column, TableKind
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.cells import CellType, as_text, parse_label
from fisat_widgets.data.reading.classes import range_middles
from fisat_widgets.data.reading.columns import check_commas
from fisat_widgets.data.reading.dates import ORDERS
from fisat_widgets.data.reading.datras import datras_aged_fish
from fisat_widgets.data.reading.groups import check_pooling, filled_down, filtered
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.sample_dates import row_dates
from fisat_widgets.data.reading.sheets import TableSearch, open_table, with_parents
from fisat_widgets.data.reading.sources import open_book
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.table_columns import (
    fits_kind,
    header_unit,
    in_years,
    match_columns,
    other_columns,
    with_a_column_each,
    with_time_at_large,
)
from fisat_widgets.data.reading.wording import counted
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.warning import note

_LENGTHS = re.compile(r"length|l\d")
# pandas copies `attrs` at every step, so a long list there would slow each.
_MOST_LISTED = 500


def read_table(
    source: Any,
    kind: TableKind | str,
    *,
    sheet: str | int | Sequence[str] | None = None,
    columns: Mapping[str, str | None] | None = None,
    where: Mapping[str, Any] | None = None,
    date_order: str | None = None,
    time_unit: str | None = None,
    decimal: str | None = None,
    cells: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a table other than length frequencies.

    Parameters
    ----------
    source : path, bytes, open file, DataFrame or pasted text
    kind : str
        "length_weight", "length_at_age", "tags", "catch_at_age", "codend", "gillnet" or
        "catch_effort". `template(kind)` shows its columns.
    columns : dict, optional
        The header of each column that is not recognised, such as {"length": "LF"}. None as a
        header leaves an optional column out.
    time_unit : {"years", "months", "weeks", "days"}, optional
        Of ages and times at large whose header does not say. They are returned in years.
    cells : str, optional
        Where the table lies, with its header, such as "B4:D40".
    sheet, where, date_order, decimal, encoding : optional
        As in `read_length_frequency`.

    Returns
    -------
    DataFrame
        With the kind's own column names. In `attrs`, "notes" lists what was assumed or left out,
        "units" gives the unit of each column that states one, and "unit" that of the lengths.
        A frame that this function returned is given back whole, with its `attrs`.
    """
    kind = _kind(kind)
    checks.one_of("date_order", date_order, (*ORDERS, None))
    checks.one_of("decimal", decimal, (".", ",", None))
    if not (columns or where or cells or time_unit) and _is_read(source, kind):
        return source.copy()
    book = open_book(source, encoding=encoding)
    dated = any(column.holds == "date" or column.name == "year" for column in kind.columns)
    dated = dated or kind.others == "year"
    search = TableSearch(lambda table: fits_kind(table, kind), cells=cells, may_have_dates=dated)

    def table_on(grid: CellGrid) -> Table | None:
        of_fish = kind.name in ("length_at_age", "length_weight") and cells is None
        return (datras_aged_fish(grid) if of_fish else None) or search.table_on(grid)

    with book.being_read(cells):
        table = open_table(with_parents(book), sheet, table_on, search.fits)
        table = replace(table, decimal=decimal)
        return _frame(table, kind, columns, where, date_order, time_unit, book.details)


def _is_read(source: Any, kind: TableKind) -> bool:
    """Whether `read_table` returned this, and no later edit has left it in need of a reading."""
    if not isinstance(source, pd.DataFrame) or source.attrs.get("kind") != kind.name:
        return False
    own = [column for column in kind.columns if column.required or column.name in source]
    if source.empty or not source.columns.is_unique or any(c.name not in source for c in own):
        return False
    others = source.drop(columns=[column.name for column in own])
    if not kind.others and len(others.columns):
        return False
    counts = Column("", "", signed=False)
    return all(_is_sound(source[column.name], column) for column in own) and all(
        _is_sound(values, counts) for _, values in others.items()
    )


def _is_sound(values: pd.Series, column: Column) -> bool:
    if (column.required or column.name == "dt") and values.isna().any():
        return False
    if column.holds != "number":
        return values.dtype.kind == ("M" if column.holds == "date" else "O")
    if values.dtype.kind not in "fiu" or np.isinf(values).any():
        return False
    return column.signed or not (values < 0).any()


def _frame(
    table: Table,
    kind: TableKind,
    columns: Mapping[str, str | None] | None,
    where: Mapping[str, Any] | None,
    date_order: str | None,
    time_unit: str | None,
    earlier: Mapping[str, Any],
) -> pd.DataFrame:
    """earlier: the `attrs` of a source that is a frame, which may know units that no header has."""
    table = filtered(filled_down(table, table.having("species")), where)
    if (by_columns := with_a_column_each(table, kind, where)) is not None:
        table, where = by_columns, None
    check_commas(table)
    matched = match_columns(table, kind, columns)
    others = other_columns(table, kind, list(matched.values()))
    used = [*matched.values(), *others.values()]
    check_pooling(table, used, where)
    values, units = {}, {}
    for column in (each for each in kind.columns if each.name in matched):
        position = matched[column.name]
        read, typed = _values(table, column, position, date_order)
        header = table.names[position]
        typed = typed or ("" if header_unit(header, column) else _known_unit(earlier, header))
        if column.in_years:
            read = in_years(table, position, read, column, time_unit, typed)
        values[column.name] = read
        units[column.name] = typed or header_unit(header, column)
        if column.name == "length" and not units["length"]:
            units["length"] = _listed_unit(table)
    frame = pd.DataFrame(values | _other_values(table, others))
    frame = with_time_at_large(table, frame, kind)
    kept = _complete_rows(table, frame, kind)
    frame = frame[kept].reset_index(drop=True)
    table.note_unused(used)
    if empty := [n for n in table.of_type(CellType.BLANK) if n not in used]:
        table.note("left_out_columns", f"Columns that are empty: {table.named(empty)}.")
    units |= {each.name: "years" for each in kind.columns if each.in_years and each.name in frame}
    frame.attrs = _details(table, kind, units, earlier)
    if not kept.all():
        frame.attrs["incomplete_rows"] = tuple(table.body.rows[~kept][:_MOST_LISTED].tolist())
    if kind.others and _has_plus_group(table, matched[kind.columns[0].name]):
        frame.attrs["plus_group"] = True
    return frame


def template(kind: TableKind | str = "length_frequency") -> str:
    """A few made-up rows as CSV, to fill in with your own.

    Parameters
    ----------
    kind : str
        One of `read_table`'s kinds, "length_frequency", or "fish" for a row for each fish.
    """
    if isinstance(kind, str):
        checks.one_of("kind", kind, (*LENGTH_FREQUENCY_TEMPLATES, *KINDS))
        return LENGTH_FREQUENCY_TEMPLATES.get(kind) or KINDS[kind].template
    return _kind(kind).template


def _known_unit(earlier: Mapping[str, Any], header: str) -> str:
    """`attrs["unit"]` is that of the lengths. It comes first, since the methods read it."""
    units = earlier.get("units")
    own = units.get(header) if isinstance(units, Mapping) else None
    unit = (earlier.get("unit") if _LENGTHS.fullmatch(header) else None) or own
    return unit if isinstance(unit, str) else ""


def _listed_unit(table: Table) -> str | None:
    listed = {as_text(cell) for n in table.having("unit") for cell in table.body.distinct(n)[0]}
    return listed.pop() if len(listed) == 1 and listed <= CENTIMETRES_IN.keys() else None


def _kind(kind: Any) -> TableKind:
    return kind if isinstance(kind, TableKind) else KINDS[checks.one_of("kind", kind, KINDS)]


def _values(table: Table, column: Column, position: int, order: str | None) -> tuple[Any, str]:
    if column.holds == "date":
        return row_dates(table, [position], order).astype("datetime64[s]"), ""
    cells, which = table.body.distinct(position)
    if column.holds == "text":
        return np.array([as_text(cell) for cell in cells], object)[which], ""
    if column.name not in ("length", "age"):
        return _column_of_numbers(table, column, position)
    labels = table.labels(cells)
    if not any(label.open_end or np.isfinite(label.upper) for label in labels):
        if column.name == "length" and vocabulary.limit_in(table.names[position]) == "lower":
            return _from_lower_limits(table, column, position)
        return _column_of_numbers(table, column, position)
    values = np.array([label.value for label in labels])
    table.check_parsed(cells, values, which, [position], "a number")
    open_ended = [cell for cell, label in zip(cells, labels, strict=True) if label.open_end > 0]
    if len(open_ended) > 1 and column.name == "age":
        table.note(
            "class_labels", f"Ages such as {open_ended[0]} are read without their plus sign."
        )
    else:
        table.notes.extend(
            note("plus_group", f"The {column.name} {cell} is a plus group.") for cell in open_ended
        )
    if any(np.isfinite(label.upper) for label in labels):
        values = range_middles(labels, table.notes)
    return values[which], table.one_unit({label.unit for label in labels}, [position])


def _column_of_numbers(table: Table, column: Column, position: int) -> tuple[Any, str]:
    values, unit = (table.counts if column.is_count else table.numbers)([position])
    if column.is_count and np.isnan(values).any():
        table.note(
            "blanks_as_zero", f"Blanks under {table.named([position])} are counted as no fish."
        )
        values = np.nan_to_num(values)
    if not column.signed:
        table.refuse_negative(values, [position])
    return values[:, 0], unit


def _from_lower_limits(table: Table, column: Column, position: int) -> tuple[Any, str]:
    values, unit = _column_of_numbers(table, column, position)
    steps = np.diff(np.unique(values[np.isfinite(values)]))
    half = steps.min() / 2 if len(steps) else 0
    table.note(
        "class_labels", f"The lengths are lower limits, so {half:g} is added to give mid-lengths."
    )
    return values + half, unit


def _other_values(table: Table, others: dict[str, int]) -> dict[str, Any]:
    if not others:
        return {}
    values = table.counts(list(others.values()))[0]
    table.refuse_negative(values, list(others.values()))
    if np.isnan(values).any():
        table.note(
            "blanks_as_zero",
            f"Counted as no fish: {counted(np.isnan(values).sum(), 'blank cell')}.",
        )
    return dict(zip(others, np.nan_to_num(values).T, strict=True))


def _complete_rows(table: Table, frame: pd.DataFrame, kind: TableKind) -> checks.Flags:
    lacking = {
        column.name: (frame[column.name].isna() | (frame[column.name] == "")).to_numpy()
        for column in kind.columns
        if column.name in frame and (column.required or column.name == "dt")
    }
    kept = table.complete_rows(lacking)
    if not kept.any():
        needed = ", ".join(column.name for column in kind.columns if column.required)
        raise Refusal(
            f"No row has all of {needed}. Check which columns are read.", code="no_complete_row"
        )
    return kept


def _details(
    table: Table, kind: TableKind, units: dict[str, str | None], earlier: Mapping[str, Any]
) -> dict[str, Any]:
    stated = {name: unit for name, unit in units.items() if unit}
    of_lengths = {unit for name, unit in stated.items() if _LENGTHS.fullmatch(name)}
    if len(of_lengths) > 1:
        raise Refusal(
            f"The lengths are in {' and '.join(sorted(of_lengths))}. Use one unit.",
            code="mixed_units",
        )
    notes = (*(earlier.get("notes", ()) if "kind" in earlier else ()), *table.notes)
    details = {"notes": tuple(dict.fromkeys(notes)), "units": stated, "kind": kind.name}
    details |= {name: earlier[name] for name in ("name", "plus_group") if name in earlier}
    return details | ({"unit": of_lengths.pop()} if of_lengths else {})


def _has_plus_group(table: Table, position: int) -> bool:
    """Ages written 0+, 1+, 2+ are fish past those birthdays, and no plus group."""
    return sum(parse_label(cell).open_end > 0 for cell in table.body.distinct(position)[0]) == 1
