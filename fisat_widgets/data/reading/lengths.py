"""Reading length frequencies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cell_grid import CellGrid, marks_of
from fisat_widgets.data.reading.cells import as_text
from fisat_widgets.data.reading.datras import datras_lengths
from fisat_widgets.data.reading.groups import (
    check_pooling,
    each_fish_once,
    filled_down,
    filtered,
    split,
    without_bad_rows,
)
from fisat_widgets.data.reading.hints import LAYOUTS, Hints, checked_hints
from fisat_widgets.data.reading.layouts import (
    Layout,
    find_layout,
    holds_lengths,
    with_factor,
    with_plain_headers,
)
from fisat_widgets.data.reading.marks import marked_table
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.sample_dates import are_kept
from fisat_widgets.data.reading.samples import Samples, copied_samples, not_numbers, read_samples
from fisat_widgets.data.reading.sheets import TableSearch, open_table
from fisat_widgets.data.reading.sources import Book, open_book
from fisat_widgets.data.reading.stock_synthesis import stock_synthesis_lengths
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.wording import counted, listing
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, caution, note


def read_length_frequency(
    source: Any,
    *,
    sheet: str | int | Sequence[str] | None = None,
    layout: str | None = None,
    date_order: str | None = None,
    class_width: float | None = None,
    labels: str | None = None,
    unit: str | None = None,
    length_type: str | None = None,
    length_column: str | None = None,
    date_column: str | Sequence[str] | None = None,
    count_column: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    dates: Any = None,
    decimal: str | None = None,
    name: str | None = None,
    cells: str | Mapping[str, str] | None = None,
    encoding: str | None = None,
    skip_bad_rows: bool = False,
    max_length: float | None = None,
    hidden: str | None = None,
    missing: str | None = None,
    raise_by: str | None = None,
    far_dates: str | None = None,
) -> LengthFrequency:
    """Read length frequencies, or the lengths of single fish, as people keep them.

    Give a hint only where it is needed: input that can be read in two ways raises
    `AmbiguousInput`, which names the hint.

    Parameters
    ----------
    source : path, bytes, open file, DataFrame or pasted text
        A file may be CSV or other text, xlsx, xls, ods, rda, rds or zip.
    sheet : str, int or list of str, optional
        The name of a sheet or of an R object, or its position from 0. A list reads sheets with the
        same columns together, with their names in a column "sheet".
    layout : str, optional
        "wide", "transposed", "long", "fish" (a row for each), "columns" (the lengths of single
        fish under each date) or "rows" (beside each date).
    date_order : {"dmy", "mdy", "ymd", "ydm", "ym"}, optional
    class_width : float, optional
        The width to count single fish into, or to regroup classes into, in the file's unit.
    labels : {"mid", "lower", "upper"}, optional
        The point of its class that each length names.
    unit, length_type, name : str, optional
        See `LengthFrequency`. Nothing is converted.
    length_column : str, optional
        A header.
    date_column : str or list of str, optional
        A header, or those of year, month and day.
    count_column : str or list of str, optional
        A header, or several to add up. "" says that each row is one fish.
    where : dict, optional
        The rows to read, such as {"species": "Sardinella aurita", "sex": ["F", "M"]}.
    dates : list, optional
        A date for each sample, where the table gives none. A year or a month stands for its middle.
    decimal : {".", ","}, optional
        The decimal mark, to settle numbers such as 1,234.
    cells : str or dict, optional
        Where the table lies, with its header, such as "B4:N40"; or what each part holds, as in
        {"counts": "C5:N40", "lengths": "B5:B40", "dates": "C4:N4"}. Single fish have no counts.
    encoding : str, optional
        Of a text file, such as "cp874".
    skip_bad_rows : bool, default False
        Leave out the rows with a cell that would be refused, and list them.
    max_length : float, optional
        Leave out longer fish, in the file's unit.
    hidden, far_dates : {"keep", "skip"}, optional
        What to do with hidden rows and columns, and with a sample dated far from the rest.
    missing : {"zero", "skip"}, optional
        Whether NA among the counts is no fish, or its sample is left out.
    raise_by : str, optional
        The header of each row's raising factor or sampled fraction, or "" for none.

    Returns
    -------
    LengthFrequency
        What was assumed or left out is in its `notes`.
    """
    hints = Hints(**{name: value for name, value in locals().items() if name != "source"})
    book = open_book(source, encoding=encoding)
    with book.being_read(hints.cells):
        return _read(book, *_chosen_rows(book, hints), hints)


def split_length_frequency(
    source: Any, by: str, **hints: Any
) -> dict[str, LengthFrequency | InputError]:
    """Read a data set for each value of a column, such as each species.

    Parameters
    ----------
    source : path, bytes, open file, DataFrame or pasted text
    by : str
        The header of the column.
    **hints
        Those of `read_length_frequency`.

    Returns
    -------
    dict
        A `LengthFrequency` for each value. A group that cannot be read gives its `InputError`
        instead, so that a batch can go on.
    """
    given = checked_hints(hints)
    book = open_book(source, encoding=given.encoding)
    with book.being_read(given.cells):
        table, layout = _chosen_rows(book, given)
    results: dict[str, LengthFrequency | InputError] = {}
    for value, part in split(table, table.find(by, "by")):
        name = f"{given.name}: {value}" if given.name else value
        try:
            own = replace(given, name=name, where={**(given.where or {}), by: value})
            results[value] = _read(book, part, layout, own)
        except InputError as error:
            results[value] = error
    return results


def length_table(book: Book, hints: Hints) -> Table:
    """The table that the hints lead to, before its layout is worked out."""
    names_columns = hints.count_column is not None or hints.dates is not None
    tidy = (lambda table: table) if names_columns else with_plain_headers

    def table_on(grid: CellGrid) -> Table | None:
        if isinstance(hints.cells, Mapping):
            return marked_table(grid, marks_of(hints.cells))
        known = hints.cells is None and (datras_lengths(grid) or stock_synthesis_lengths(grid))
        return known or TableSearch(holds_lengths, tidy, hints.cells).table_on(grid)

    return open_table(book, hints, table_on, holds_lengths)


def _chosen_rows(book: Book, hints: Hints) -> tuple[Table, Layout]:
    table = length_table(book, hints)
    layout = with_factor(table, find_layout(table, hints), hints.raise_by)
    table = filled_down(table, layout.dates + table.having("species"))
    return filtered(table, hints.where), layout


def _read(book: Book, table: Table, layout: Layout, hints: Hints) -> LengthFrequency:
    if layout.name == "fish" and not table.layout:
        table = each_fish_once(table, layout.used)
    check_pooling(table, layout.used, hints.where)
    read = partial(_length_frequency, book, layout, hints)
    return without_bad_rows(table, read, hints.skip_bad_rows)


def _length_frequency(book: Book, layout: Layout, hints: Hints, table: Table) -> LengthFrequency:
    samples = read_samples(table, layout, hints)
    counts, notes = samples.classes.counts, table.notes
    has_fish: Any = counts.any(axis=0)
    if not has_fish.all():
        empty = samples.days[~has_fish]
        text = f"Left out: {counted(len(empty), 'empty sample')} ({listing(empty, most=4)})."
        notes.append(note("left_out_empty_samples", text))
    if not table.layout:
        chosen = [table.find(name, "where") for name in hints.where or {}]
        table.note_unused([*layout.used, *chosen, *table.having("sex", "group", "part")])
    has_fish[has_fish] = are_kept(table, layout, hints, samples.days[has_fish])
    if not has_fish.any():
        raise Refusal("No sample with any fish is left to read.", code="no_fish")
    counts = counts if has_fish.all() else counts[:, has_fish]
    notes += copied_samples(samples.days[has_fish], counts) + not_numbers(table, layout, counts)
    unit = _unit(table, layout, samples, hints.unit) or book.details.get("unit")
    length_type = _length_type(table, layout) or book.details.get("length_type")
    return LengthFrequency(
        samples.classes.midlengths,
        pd.DatetimeIndex(samples.days[has_fish]).as_unit("s"),
        counts,
        unit=unit,
        length_type=hints.length_type or length_type,
        name=book.name or book.details.get("name", "") if hints.name is None else hints.name,
        notes=tuple(dict.fromkeys([_how_read(table, layout), *notes])),
        measured=None if samples.measured is None else samples.measured[has_fish],
        plus_group=samples.classes.plus_group or bool(book.details.get("plus_group")),
    )


def _how_read(table: Table, layout: Layout) -> GradedWarning:
    sources = {"lengths": layout.lengths, "dates": layout.dates}
    if layout.name == "long":
        sources["counts"] = layout.values
    parts = [f"{what} from {table.named(columns)}" for what, columns in sources.items() if columns]
    return note("layout", "; ".join([f"Read as {LAYOUTS[layout.name]}", *parts]) + ".")


def _unit(table: Table, layout: Layout, samples: Samples, given: str | None) -> str | None:
    """From the cells, the header, a column of units, or a title or note: the first that says."""
    headers = [table.names[n] for n in layout.lengths or [0] if table.roles[n] == "length"]
    listed = table.units_listed(CENTIMETRES_IN)
    margins = [line for line in table.margins if _speaks_of_lengths(line)]
    for texts in ([samples.unit], headers, listed, margins):
        stated = {vocabulary.unit_in(text) for text in texts} & set(CENTIMETRES_IN)
        if len(stated) == 1:
            unit = stated.pop()
            if given and given != unit:
                said = f"The file says {unit}; the unit is set to {given}, unconverted."
                table.notes.append(caution("unit_conflict", said, "unit"))
            return given or unit
    return given


def _length_type(table: Table, layout: Layout) -> str | None:
    """From the header, a column of types, or a title or note: the first that says."""
    headed = layout.values[:1] if layout.name in ("transposed", "rows") else []
    headers = [table.names[n] for n in layout.lengths or headed]
    listed = map(as_text, table.body.distinct(table.having("length type"))[0])
    titles = [table.names[0], *table.margins] if not layout.lengths else table.margins
    for found in (
        set(map(vocabulary.length_type_in, headers)),
        set(map(vocabulary.length_type_in, listed)),
        set().union(*map(vocabulary.length_types_in, titles)),
    ):
        if len(stated := found - {None}) == 1:
            return stated.pop()
    return None


def _speaks_of_lengths(line: str) -> bool:
    found = vocabulary.words(line)
    if "other" in map(vocabulary.role_of, found):  # 'mesh size 40 mm'
        return False
    return len(found) == 1 or not {"length", "unit"}.isdisjoint(
        vocabulary.role_of(word) for word in found if not vocabulary.unit_named(word)
    )
