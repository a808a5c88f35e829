"""Choosing the sheet to read and the cells on it, or stacking several sheets."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.blocks import (
    are_alike,
    dated_by_titles,
    stacked,
    table_among_blocks,
)
from fisat_widgets.data.reading.cell_grid import Area, CellGrid, area_of
from fisat_widgets.data.reading.cells import CellType, as_text, type_of, written_date
from fisat_widgets.data.reading.dates import year_in
from fisat_widgets.data.reading.headers import table_of
from fisat_widgets.data.reading.hints import Hints
from fisat_widgets.data.reading.months import translation
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.sources import Book
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.vocabulary import role_of, simplified
from fisat_widgets.data.reading.wording import column_letters, listing, quoted, rows_named
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, caution, note

# Dates in any language, put into English before the table is looked for.

_LETTER = re.compile(r"[^\W\d_]")
_IN_FIGURES = re.compile(r"\d+[-/.]\d\d?[-/.]\d+")
_MOST_TEXTS = 3000


def in_english(grid: CellGrid) -> CellGrid:
    """Loading the languages takes most of a second, which dates in figures spare."""
    texts = [cell for cell in islice(grid.values, 20 * _MOST_TEXTS) if isinstance(cell, str)]
    if len(list(islice(filter(_IN_FIGURES.match, texts), 3))) == 3:
        return grid
    worded = list(islice(filter(_LETTER.search, texts), _MOST_TEXTS))
    if not any(type_of(text) is CellType.WORD and not role_of(text) for text in worded):
        return grid
    if not (months := translation(worded)):
        return grid
    first, read = next(iter(months.texts.items()))
    said = note("date_form", f"Months are read in {months.language}: {first} is {read}.")
    cells = [
        months.texts.get(cell, cell) if isinstance(cell, str) else cell for cell in grid.values
    ]
    return replace(grid.with_values(cells), notes=(*grid.notes, said))


@dataclass(frozen=True)
class TableSearch:
    """What is looked for on each sheet.

    fits: whether a table is of the kind wanted. tidy: is done to each table as it is found.
    cells: the only part of a sheet to look at.
    may_have_dates: if not, no months are looked for, which is slow.
    """

    fits: Callable[[Table], bool]
    tidy: Callable[[Table], Table] = lambda table: table
    cells: str | None = None
    may_have_dates: bool = True

    def table_on(self, grid: CellGrid) -> Table | None:
        titles: list[str] = []
        if self.cells is not None:
            grid, titles = _cropped(grid, area_of(self.cells))
        elif grid.fault:
            raise Refusal(grid.fault, code="uneven_rows")
        if not len(grid):
            return None
        grid = in_english(grid) if self.may_have_dates else grid
        table = table_among_blocks(grid, lambda each: self.tidy(table_of(each)), self.fits)
        notes = [*grid.notes, *doubt_about_columns(grid), *table.notes]
        for label in grid.take(~np.isin(grid.rows, table.body.rows)).distinct(0)[0][:200]:
            if role_of(as_text(label)) == "factor" and label not in table.header:
                text = f"The row {quoted(as_text(label))} is not used to raise the samples."
                notes.append(caution("factor_not_used", text, "prepare"))
        return replace(table, notes=notes).under(titles)


def doubt_about_columns(grid: CellGrid) -> list[GradedWarning]:
    """For cells that a user has pointed at, in text whose rows are uneven."""
    if not grid.fault or grid.codes[1:].all():
        return []
    return [caution("uneven_rows", f"Check the columns. {grid.fault}", "data")]


def _with_hidden(table: Table, answer: str | None) -> Table:
    """Rows are hidden to leave them out, and as often only to look at the others."""
    rows, columns = [], []
    for part in table.parts or [table]:
        rows += np.intersect1d(part.body.rows, part.body.hidden_rows).astype(int).tolist()
        unseen = np.flatnonzero(np.isin(part.body.columns, part.body.hidden_columns)).tolist()
        columns += [part.named([n]) for n in unseen if not part.roles[n] and part.types[n].is_value]
    if hidden := listing([rows_named(rows)] * bool(rows) + columns):
        if answer is None:
            question = f"The spreadsheet hides {hidden}. Is what is hidden to be counted?"
            raise AmbiguousInput(question, "hidden", {"count it": "keep", "leave it out": "skip"})
        table.note("hidden_kept", f"Counted, though the spreadsheet hides them: {hidden}.")
    return table


def _without_hidden(grid: CellGrid) -> CellGrid:
    rows, columns = np.isin(grid.rows, grid.hidden_rows), np.isin(grid.columns, grid.hidden_columns)
    hidden = [rows_named(grid.rows[rows])] * bool(rows.any())
    hidden += [f"column {column_letters(n)}" for n in grid.columns[columns]]
    said = [note("left_out_hidden", f"Left out as hidden: {listing(hidden)}.")] * bool(hidden)
    return replace(grid.take(~rows, ~columns), notes=(*grid.notes, *said))


def open_table(
    book: Book,
    hints: Hints,
    table_on: Callable[[CellGrid], Table | None],
    fits: Callable[[Table], bool],
) -> Table:
    """The table on the sheet or sheets asked for, or else on the only sheet that `fits`."""
    sheet, book = hints.sheet, with_parents(book)
    asked = sheet if isinstance(sheet, list | tuple) else [sheet]
    names = list(book.sheets) if sheet is None else [_sheet_name(book, each) for each in asked]
    tables, refusals = {}, {}
    for name, grid in ((each, book.sheets[each]) for each in names if len(book.sheets[each])):
        try:
            table = table_on(_without_hidden(grid) if hints.hidden == "skip" else grid)
        except InputError as refusal:
            if sheet is not None or len(names) == 1:
                raise
            refusals[name] = refusal
            continue
        if table and len(table.body):  # a sheet's name is a title too
            year = year_in([name]) or table.title_year
            tables[name] = replace(table, title_year=year, sheet=name, decimal=hints.decimal)
    fitting = {name: table for name, table in tables.items() if len(names) > 1 and fits(table)}
    if sheet is None and len(fitting) + len(refusals) > 1:
        raise _which_sheet(fitting, list(refusals))
    if refusals:
        raise next(iter(refusals.values()))
    if not tables:
        cause = "There is no table here: it needs a header, and rows of values below it."
        raise Refusal(cause, code="no_table")
    if isinstance(sheet, list | tuple):
        return _with_hidden(_together(tables), hints.hidden)
    name = next(iter(fitting), None) or max(tables, key=lambda each: tables[each].body.codes.size)
    if others := [quoted(each) for each in names if each != name and len(book.sheets[each])]:
        text = f"Sheet {quoted(name)} is read, and not {listing(others, 'or')}."
        tables[name].notes.insert(0, note("sheet", text))
    return _with_hidden(tables[name], hints.hidden)


def _cropped(grid: CellGrid, area: Area) -> tuple[CellGrid, list[str]]:
    """The cells, and the titles just above them."""
    covered = area.covers(grid)
    top = int(np.argmax(covered.any(axis=1)))
    return replace(grid, codes=grid.codes * covered).trimmed(), titles_above(grid, top)


def titles_above(grid: CellGrid, row: int) -> list[str]:
    return [grid.line(n) for n in range(max(row - 3, 0), row) if _is_title(grid, n)]


def _is_title(grid: CellGrid, row: int) -> bool:
    filled = [cell for cell in grid.row(row) if cell != ""]
    return len(filled) == 1 or (len(filled) == 2 and type_of(filled[0]) is CellType.WORD)


def _which_sheet(tables: dict[str, Table], refused: list[str]) -> AmbiguousInput:
    choices: dict[str, Any] = {name: name for name in [*tables, *refused]}
    question = f"Which sheet is to be read: {listing(map(quoted, choices), 'or')}?"
    if not refused and are_alike(list(tables.values())):
        choices["all of them together"] = list(tables)
    return AmbiguousInput(question, "sheet", choices)


def _together(tables: dict[str, Table]) -> Table:
    """One table, with each sheet's name in a column 'sheet'."""
    if not are_alike(list(tables.values())):
        cause = "Only sheets with the same columns can be read together."
        raise Refusal(cause, code="unlike_tables", about="sheet")
    months = None if all(map(written_date, tables)) else translation(tables)
    english = [months.texts.get(name, name) if months else name for name in tables]
    parts, added = dated_by_titles(list(tables.values()), english)
    said = f"Sheets {listing(map(quoted, tables))} are read together; rows count within each."
    notes: list[GradedWarning] = [note("sheet", said)]
    for part in parts:
        notes += [each.reworded(f"{part.sheet}: {each}") for each in part.notes]
    table = stacked(parts, {"sheet": list(tables), **added})
    roles = {**table.known_roles, "sheet": "part" if added else ""}
    return replace(table, notes=notes, known_roles=roles)


def _sheet_name(book: Book, sheet: Any) -> str:
    names = list(book.sheets)
    for simplify in (str, vocabulary.simplified):
        for name in names:
            if simplify(name) == simplify(str(sheet)):
                return name
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return names[sheet]
    held = (
        f"The sheets are {listing(map(quoted, names), most=20)}." if any(names) else "It has none."
    )
    raise Refusal(f"The file has no sheet {sheet!r}. {held}", code="no_such_sheet", about="sheet")


# Exports of KoboToolbox and ODK, which keep the fish on one sheet and their trips on another.

# The column that points to a parent's row, and the parent's column that it points into.
_LINKS = {"parentindex": "index", "parentkey": "key"}
_DEEPEST = 4


def with_parents(book: Book) -> Book:
    """Each row of a repeated group also gets the answers of the row that it belongs to."""
    sheets = {name: _joined(name, book.sheets, _DEEPEST) for name in book.sheets}
    return replace(book, sheets=sheets)


def _joined(name: str, sheets: dict[str, CellGrid], depth: int) -> CellGrid:
    grid = sheets[name]
    link = next((each for each in _LINKS if _column(grid, each)), None)
    if link is None or not depth:
        return sheets[name]
    wanted = _column(grid, link)
    keys = {each: _column(sheets[each], _LINKS[link]) for each in sheets}
    others = [each for each in sheets if each != name and set(wanted) & set(keys[each])]
    named = [each for each in others if each in _column(grid, "parenttablename")[:1]]
    if not (parent_name := next(iter(named or others), None)):
        return grid
    parent = _joined(parent_name, sheets, depth - 1)
    rows = {key: row for row, key in enumerate(_column(parent, _LINKS[link]), 1)}
    which = np.array([0, *(rows.get(key, -1) for key in wanted)])
    own = _headers(grid)
    new = [n for n, cell in enumerate(parent.row(0)) if simplified(as_text(cell)) not in own]
    cells, places = parent.distinct(new)
    for column in places.T:
        grid = grid.with_column([*(cells[n] for n in column), ""], which)
    said = f"Each row takes the answers of its row on the sheet {quoted(parent_name)}."
    return replace(grid, notes=(*grid.notes, note("sheet", said)))


def _headers(grid: CellGrid) -> list[str]:
    return [simplified(as_text(cell)) for cell in grid.row(0)] if len(grid) else []


def _column(grid: CellGrid, header: str) -> list[str]:
    if header not in (headers := _headers(grid)):
        return []
    cells, which = grid.distinct(headers.index(header))
    texts = list(map(as_text, cells))
    return [texts[n] for n in which[1:]]
