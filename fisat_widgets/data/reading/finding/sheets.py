"""Choosing the sheet to read, or stacking several."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.ambiguity import AmbiguousInput
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.files.sources import Book
from fisat_widgets.data.reading.finding.header import column_sorts, year_in
from fisat_widgets.data.reading.finding.table import Table, table_of
from fisat_widgets.data.reading.wording import listing, quoted
from fisat_widgets.errors import InputError
from fisat_widgets.warning import graded, note


def open_table(book: Book, sheet: Any, decimal: str | None, fits: Callable[[Table], bool]) -> Table:
    """The table on the sheet or sheets asked for, or else on the only sheet that `fits`."""
    checks.one_of("decimal", decimal, (".", ",", None))
    asked = sheet if isinstance(sheet, list | tuple) else [sheet]
    names = list(book.sheets) if sheet is None else [_sheet_name(book, each) for each in asked]
    tables = {name: _table_on(book, name, decimal) for name in names if len(book.sheets[name])}
    tables = {name: table for name, table in tables.items() if len(table.body)}
    if not tables:
        raise InputError("There is no table here: it needs a header, and rows of values below it.")
    if isinstance(sheet, list | tuple):
        return _stacked(tables)
    fitting = {name: table for name, table in tables.items() if len(tables) > 1 and fits(table)}
    if len(fitting) > 1:
        raise _which_sheet(fitting)
    name = next(iter(fitting), None) or max(tables, key=lambda each: tables[each].body.codes.size)
    if others := [quoted(each) for each in names if each != name and len(book.sheets[each])]:
        tables[name].notes.insert(
            0, note("sheet", f"Sheet {quoted(name)} is read, and not {listing(others, 'or')}.")
        )
    return tables[name]


def _table_on(book: Book, name: str, decimal: str | None) -> Table:
    """A sheet's name is a title too."""
    if book.sheets[name].fault:
        raise InputError(book.sheets[name].fault)
    table = table_of(book.sheets[name], decimal)
    return replace(table, title_year=year_in([name]) or table.title_year)


def _which_sheet(tables: dict[str, Table]) -> AmbiguousInput:
    choices: dict[str, Any] = {name: name for name in tables}
    if _have_same_columns(tables):
        choices["all of them together"] = list(tables)
    question = f"Which sheet is to be read: {listing(map(quoted, tables), 'or')}?"
    return AmbiguousInput(question, "sheet", choices)


def _have_same_columns(tables: dict[str, Table]) -> bool:
    return len({tuple(map(vocabulary.folded, table.names)) for table in tables.values()}) == 1


def _stacked(tables: dict[str, Table]) -> Table:
    """One table, with each sheet's name in a column 'sheet', where it may serve as the date."""
    if not _have_same_columns(tables):
        raise InputError("sheet: only sheets with the same columns can be read together.")
    first = next(iter(tables.values()))
    years = {table.title_year for table in tables.values()}
    by_year = len(years - {None}) > 1 and not first.having("year")
    body = Grid.from_rows(
        [*table.body.row(row), name, table.title_year if by_year else ""]
        for name, table in tables.items()
        for row in range(len(table.body))
    )
    header = [[*first.header, "sheet", "year"][n] for n in body.columns]
    body = replace(body, rows=np.concatenate([table.body.rows for table in tables.values()]))
    together = f"Sheets {listing(map(quoted, tables))} are read together; rows count within each."
    notes: list[str] = [note("sheet", together)]
    for name, table in tables.items():
        notes += [graded(each).reworded(f"{name}: {each}") for each in table.notes]
    year = years.pop() if len(years) == 1 else None
    sorts = column_sorts(body, skip=0)
    return Table(header, body, sorts, first.margins, notes, first.decimal, year)


def _sheet_name(book: Book, sheet: Any) -> str:
    names = list(book.sheets)
    for simplify in (str, vocabulary.folded):
        for name in names:
            if simplify(name) == simplify(str(sheet)):
                return name
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return names[sheet]
    held = (
        f"The sheets are {listing(map(quoted, names), most=20)}." if any(names) else "It has none."
    )
    raise InputError(f"sheet: the file has no sheet {sheet!r}. {held}")
