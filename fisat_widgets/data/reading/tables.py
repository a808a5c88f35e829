"""Reading the other kinds of table: lengths and weights, tag returns, catch at age and the rest."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.kinds import KINDS, LENGTH_FREQUENCY_TEMPLATES, Column, TableKind
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.cells import CellType, as_text, parse_label
from fisat_widgets.data.reading.classes import range_middles
from fisat_widgets.data.reading.columns import check_commas, numbers_are_dates
from fisat_widgets.data.reading.datras import datras_aged_fish
from fisat_widgets.data.reading.groups import (
    check_pooling,
    each_fish_once,
    filled_down,
    filtered,
    without_bad_rows,
)
from fisat_widgets.data.reading.hints import Hints
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.sample_dates import row_dates
from fisat_widgets.data.reading.sheets import TableSearch, open_table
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
from fisat_widgets.data.side_by_side import in_rows
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.warning import note

_SHARED_HINTS = vocabulary.word_set("sheet where date_order decimal skip_bad_rows hidden missing")
_COUNTS = Column("", "the numbers of a year or a mesh size", signed=False, is_count=True)
_LENGTHS = re.compile(r"length|l\d")
_UNITS = {"length": CENTIMETRES_IN, "weight": ("g", "kg", "t", "lb", "oz")}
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
    skip_bad_rows: bool = False,
    hidden: str | None = None,
    missing: str | None = None,
) -> pd.DataFrame:
    """Read a table other than length frequencies.

    Parameters
    ----------
    source : path, bytes, open file, DataFrame or pasted text
    kind : str
        "length_weight", "length_at_age", "tags", "catch_at_age", "codend", "gillnet",
        "catch_effort", "catches" or "index". `template(kind)` shows its columns.
    columns : dict, optional
        The header of each column that is not recognised, such as {"length": "LF"}. None as a
        header leaves an optional column out.
    time_unit : {"years", "months", "weeks", "days"}, optional
        Of ages and times at large whose header does not say. They are returned in years.
    cells : str, optional
        Where the table lies, with its header, such as "B4:D40".
    missing : {"zero"}, optional
        Says that NA among the counts is no fish.
    sheet, where, date_order, decimal, encoding, skip_bad_rows, hidden : optional
        As in `read_length_frequency`.

    Returns
    -------
    DataFrame
        With the kind's own column names. In `attrs`, "notes" lists what was assumed or left out,
        "units" gives the unit of each column that states one, and "unit" that of the lengths.
        A frame that this function returned is given back whole, with its `attrs`.
    """
    hints = Hints(**{name: value for name, value in locals().items() if name in _SHARED_HINTS})
    kind = _kind(kind)
    checks.one_of("missing", missing, ("zero", None))
    if not (columns or where or cells or time_unit) and _is_read(source, kind):
        return source.copy()
    book = open_book(source, encoding=encoding)
    search = TableSearch(partial(fits_kind, kind=kind), cells=cells, may_have_dates=kind.is_dated)

    def table_on(grid: CellGrid) -> Table | None:
        of_fish = kind.name in ("length_at_age", "length_weight") and cells is None
        return (datras_aged_fish(grid) if of_fish else None) or search.table_on(grid)

    with book.being_read(cells):
        table = open_table(book, hints, table_on, search.fits)
        table = filtered(filled_down(table, table.having("species")), where)
        read = partial(in_rows, partial(_frame, hints, time_unit, book.details), kind, columns)
        return without_bad_rows(table, read, skip_bad_rows)


def _is_read(source: Any, kind: TableKind) -> bool:
    """Whether `read_table` returned this, and no later edit has left it in need of a reading."""
    if not isinstance(source, pd.DataFrame) or source.attrs.get("kind") != kind.name:
        return False
    own = {each.name: each for each in kind.columns if each.required or each.name in source}
    is_whole = set(own) <= set(source) if kind.others else set(own) == set(source)
    if source.empty or not source.columns.is_unique or not is_whole:
        return False
    return all(_is_sound(values, own.get(str(name), _COUNTS)) for name, values in source.items())


def _is_sound(values: pd.Series, column: Column) -> bool:
    if (column.required or column.name == "dt") and values.isna().any():
        return False
    if column.holds != "number":
        return values.dtype.kind == ("M" if column.holds == "date" else "O")
    if values.dtype.kind not in "fiu" or np.isinf(values).any():
        return False
    return column.signed or not (values < 0).any()


def _frame(
    hints: Hints,
    time_unit: str | None,
    earlier: Mapping[str, Any],
    kind: TableKind,
    columns: Mapping[str, str | None] | None,
    table: Table,
) -> pd.DataFrame:
    """earlier: the `attrs` of a source that is a frame, which may know units that no header has."""
    if (by_columns := with_a_column_each(table, kind, hints)) is not None:
        table, hints = by_columns, replace(hints, where=None)
    check_commas(table)
    matched = match_columns(table, kind, columns)
    others = other_columns(table, kind, list(matched.values()))
    used = [*matched.values(), *others.values()]
    if kind.name in ("length_at_age", "length_weight", "maturity"):
        table = each_fish_once(table, used)
    check_pooling(table, used, hints.where)
    counts = [matched[each.name] for each in kind.columns if each.is_count and each.name in matched]
    if hints.missing is None and (counts := [*counts, *others.values()]):
        table.ask_about_unknown(table.unknown(counts), counts)
    values, units = _time_between(table, kind, matched, time_unit), {}
    for column in (each for each in kind.columns if each.name in matched):
        position = matched[column.name]
        read, typed = _values(table, column, position, hints.date_order)
        header = table.names[position]
        typed = typed or ("" if header_unit(header, column) else _known_unit(earlier, header))
        if column.in_years:
            read = in_years(table, position, read, column, time_unit, typed)
        values[column.name] = read
        units[column.name] = typed or header_unit(header, column)
        if len(listed := table.units_listed(_UNITS.get(column.name, ()))) == 1:
            units[column.name] = units[column.name] or listed.pop()
    values = {each.name: values[each.name] for each in kind.columns if each.name in values}
    values |= {name: _column_of_numbers(table, _COUNTS, n)[0] for name, n in others.items()}
    frame = with_time_at_large(table, pd.DataFrame(values), kind)
    needed = [each.name for each in kind.columns if each.required or each.name == "dt"]
    lacking = (frame.isna() | (frame == "")).filter(needed)
    kept = table.complete_rows({str(name): own.to_numpy() for name, own in lacking.items()})
    frame = frame[kept].reset_index(drop=True)
    table.note_unused(used)
    if empty := [n for n in table.of_type(CellType.BLANK) if n not in used]:
        table.note("left_out_columns", f"Columns that are empty: {table.named(empty)}.")
    units |= {each.name: "years" for each in kind.columns if each.in_years and each.name in frame}
    frame.attrs = _details(table, kind, units, earlier)
    if not kept.all():
        frame.attrs["incomplete_rows"] = tuple(table.body.rows[~kept][:_MOST_LISTED].tolist())
    # Ages written 0+, 1+, 2+ are fish past those birthdays, and no plus group.
    labels = table.body.distinct(matched[kind.columns[0].name])[0] if kind.others else []
    if sum(parse_label(cell).open_end > 0 for cell in labels) == 1:
        frame.attrs["plus_group"] = True
    return frame


def template(kind: TableKind | str = "length_frequency") -> str:
    """A few made-up rows as CSV, to fill in with your own.

    Parameters
    ----------
    kind : str
        One of `read_table`'s kinds, "length_frequency", "fish" for a row for each fish, or
        "fish_by_gear".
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


def _time_between(
    table: Table, kind: TableKind, matched: dict[str, int], time_unit: str | None
) -> dict[str, Any]:
    """`dt`, where release and recapture are times since some start. They then leave `matched`."""
    both = [matched.get(name) for name in ("released", "recaptured")]
    times = [n for n in table.of_type(CellType.NUMBER) if n in both]
    if len(times) < 2 or all(numbers_are_dates(table, n) for n in times):
        return {}
    times = [matched.pop("released"), matched.pop("recaptured")]
    between = np.diff(table.numbers(times)[0])[:, 0]
    table.refuse_any(between < 0, times[1:], "is before the release.", "recapture_before_release")
    column = next(each for each in kind.columns if each.name == "dt")
    return {"dt": in_years(table, times[1], between, column, time_unit, "")}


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
        values, unit = _column_of_numbers(table, column, position)
        steps = np.diff(np.unique(values[np.isfinite(values)]))
        is_lower = column.name == "length" and vocabulary.limit_in(table.names[position]) == "lower"
        if half := steps.min() / 2 if is_lower and len(steps) else 0:
            table.note(
                "class_labels", f"The lengths are lower limits, so {half:g} is added to each."
            )
        return values + half, unit
    values = np.array([label.value for label in labels])
    table.check_parsed(cells, values, which, [position], "a number")
    open_ended = [cell for cell, label in zip(cells, labels, strict=True) if label.open_end > 0]
    if len(open_ended) > 1 and column.name == "age":
        text = f"Ages such as {open_ended[0]} are read without their plus sign."
        table.note("class_labels", text)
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
        table.note("blanks_as_zero", "Blanks among the counts are counted as no fish.")
        values = np.nan_to_num(values)
    if not column.signed:
        table.refuse_negative(values, [position])
    return values[:, 0], unit


def _details(
    table: Table, kind: TableKind, units: dict[str, str | None], earlier: Mapping[str, Any]
) -> dict[str, Any]:
    stated = {name: unit for name, unit in units.items() if unit}
    of_lengths = {unit for name, unit in stated.items() if _LENGTHS.fullmatch(name)}
    if len(of_lengths) > 1:
        cause = f"The lengths are in {' and '.join(sorted(of_lengths))}. Use one unit."
        raise Refusal(cause, code="mixed_units")
    notes = (*(earlier.get("notes", ()) if "kind" in earlier else ()), *table.notes)
    details = {"notes": tuple(dict.fromkeys(notes)), "units": stated, "kind": kind.name}
    details |= {name: earlier[name] for name in ("name", "plus_group") if name in earlier}
    return details | ({"unit": of_lengths.pop()} if of_lengths else {})
