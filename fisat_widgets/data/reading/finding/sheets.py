"""Choosing the sheet to read and the cells on it, or stacking several sheets."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.cells.months import translation
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.files.sources import Book
from fisat_widgets.data.reading.finding.areas import Area, area_of
from fisat_widgets.data.reading.finding.header import table_of
from fisat_widgets.data.reading.finding.languages import in_english
from fisat_widgets.data.reading.finding.runs import is_axis, rough_numbers
from fisat_widgets.data.reading.finding.several_tables import table_among_blocks
from fisat_widgets.data.reading.finding.stacking import are_alike, dated_by_titles, stacked
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.finding.titles import year_in
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.wording import listing, quoted
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, caution, note


@dataclass(frozen=True)
class Search:
    """What is looked for on each sheet.

    fits: whether a table is of the kind wanted. tidy: is done to each table as it is found.
    cells: the only part of a sheet to look at.
    may_have_dates: if not, no months are looked for, which is slow.
    """

    fits: Callable[[Table], bool]
    tidy: Callable[[Table], Table] = lambda table: table
    cells: str | None = None
    may_have_dates: bool = True

    def table_on(self, grid: Grid) -> Table | None:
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
        return replace(table, notes=notes).under(titles)


def doubt_about_columns(grid: Grid) -> list[GradedWarning]:
    """For cells that a user has pointed at, in text whose rows are uneven."""
    if not grid.fault or grid.codes[1:].all():
        return []
    return [caution("uneven_rows", f"Check the columns. {grid.fault}", "data")]


def open_table(
    book: Book,
    sheet: Any,
    table_on: Callable[[Grid], Table | None],
    fits: Callable[[Table], bool],
) -> Table:
    """The table on the sheet or sheets asked for, or else on the only sheet that `fits`."""
    asked = sheet if isinstance(sheet, list | tuple) else [sheet]
    names = list(book.sheets) if sheet is None else [_sheet_name(book, each) for each in asked]
    tables, refusals = {}, {}
    for name in (each for each in names if len(book.sheets[each])):
        try:
            table = table_on(book.sheets[name])
        except InputError as refusal:
            if sheet is not None or len(names) == 1:
                raise
            refusals[name] = refusal
            continue
        if table and len(table.body):  # a sheet's name is a title too
            year = year_in([name]) or table.title_year
            tables[name] = replace(table, title_year=year, sheet=name)
    fitting = {name: table for name, table in tables.items() if len(names) > 1 and fits(table)}
    if sheet is None and len(fitting) + len(refusals) > 1:
        raise _which_sheet(fitting, list(refusals))
    if refusals:
        raise next(iter(refusals.values()))
    if not tables:
        raise Refusal(
            "There is no table here: it needs a header, and rows of values below it.",
            code="no_table",
        )
    if isinstance(sheet, list | tuple):
        return _together(tables)
    name = next(iter(fitting), None) or max(tables, key=lambda each: tables[each].body.codes.size)
    if others := [quoted(each) for each in names if each != name and len(book.sheets[each])]:
        tables[name].notes.insert(
            0, note("sheet", f"Sheet {quoted(name)} is read, and not {listing(others, 'or')}.")
        )
    return tables[name]


def _cropped(grid: Grid, area: Area) -> tuple[Grid, list[str]]:
    """The cells, and the titles just above them. A block of bare counts takes in its labels."""
    rows, columns = area.has_rows(grid.rows), area.has_columns(grid.columns)
    if not (rows.any() and columns.any()):
        return grid.take(rows, columns).trimmed(), []
    top, left, notes = int(np.argmax(rows)), int(np.argmax(columns)), grid.notes
    if top and left and _are_bare_counts(grid.take(rows, columns), grid.take(rows, [left - 1])):
        top -= 1
        rows[top] = columns[left - 1] = True
        said = "The cells given hold only counts, so the row above and the column before are read."
        notes += (note("layout", said),)
    return replace(grid.take(rows, columns).trimmed(), notes=notes), titles_above(grid, top)


def titles_above(grid: Grid, row: int) -> list[str]:
    return [grid.line(n) for n in range(max(row - 3, 0), row) if _is_title(grid, n)]


def _are_bare_counts(block: Grid, before: Grid) -> bool:
    def has_axis(labels: Grid) -> bool:
        return is_axis(rough_numbers(labels, 0)) or sort_of(labels.row(0)[0]) is Sort.DATE

    only_numbers = all(sort_of(cell) in (Sort.NUMBER, Sort.BLANK) for cell in block.row(0))
    return only_numbers and has_axis(before) and not has_axis(block) and before.codes[0, 0] != 0


def _is_title(grid: Grid, row: int) -> bool:
    filled = [cell for cell in grid.row(row) if cell != ""]
    return len(filled) == 1 or (len(filled) == 2 and sort_of(filled[0]) is Sort.WORD)


def _which_sheet(tables: dict[str, Table], refused: list[str]) -> AmbiguousInput:
    choices: dict[str, Any] = {name: name for name in [*tables, *refused]}
    question = f"Which sheet is to be read: {listing(map(quoted, choices), 'or')}?"
    if not refused and are_alike(list(tables.values())):
        choices["all of them together"] = list(tables)
    return AmbiguousInput(question, "sheet", choices)


def _together(tables: dict[str, Table]) -> Table:
    """One table, with each sheet's name in a column 'sheet'."""
    if not are_alike(list(tables.values())):
        raise Refusal(
            "Only sheets with the same columns can be read together.",
            code="unlike_tables",
            about="sheet",
        )
    months = None if all(map(spelling_of, tables)) else translation(tables)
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
    for simplify in (str, vocabulary.folded):
        for name in names:
            if simplify(name) == simplify(str(sheet)):
                return name
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return names[sheet]
    held = (
        f"The sheets are {listing(map(quoted, names), most=20)}." if any(names) else "It has none."
    )
    raise Refusal(f"The file has no sheet {sheet!r}. {held}", code="no_such_sheet", about="sheet")
