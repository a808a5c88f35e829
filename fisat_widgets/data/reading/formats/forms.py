"""Exports of KoboToolbox and ODK, which keep the fish on one sheet and their trips on another."""

from dataclasses import replace

import numpy as np

from fisat_widgets.data.reading.cells.cell import as_text
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.files.sources import Book
from fisat_widgets.data.reading.vocabulary import folded
from fisat_widgets.data.reading.wording import quoted
from fisat_widgets.warning import note

# The column that points to a parent's row, and the parent's column that it points into.
_LINKS = {"parentindex": "index", "parentkey": "key"}
_DEEPEST = 4


def with_parents(book: Book) -> Book:
    """Each row of a repeated group also gets the answers of the row that it belongs to."""
    sheets = {name: _joined(name, book.sheets, _DEEPEST) for name in book.sheets}
    return replace(book, sheets=sheets)


def _joined(name: str, sheets: dict[str, Grid], depth: int) -> Grid:
    grid = _below_titles(sheets[name])
    link = next((each for each in _LINKS if _column(grid, each)), None)
    if link is None or not depth:
        return sheets[name]
    wanted = _column(grid, link)
    keys = {each: _column(_below_titles(sheets[each]), _LINKS[link]) for each in sheets}
    others = [each for each in sheets if each != name and set(wanted) & set(keys[each])]
    named = [each for each in others if each in _column(grid, "parenttablename")[:1]]
    if not (parent_name := next(iter(named or others), None)):
        return grid
    parent = _below_titles(_joined(parent_name, sheets, depth - 1))
    rows = {key: row for row, key in enumerate(_column(parent, _LINKS[link]), 1)}
    which = np.array([0, *(rows.get(key, -1) for key in wanted)])
    own = _headers(grid, 0)
    new = [n for n, cell in enumerate(parent.row(0)) if folded(as_text(cell)) not in own]
    cells, places = parent.distinct(new)
    for column in places.T:
        grid = grid.with_column([*(cells[n] for n in column), ""], which)
    said = f"Each row takes the answers of its row on the sheet {quoted(parent_name)}."
    return replace(grid, notes=(*grid.notes, note("sheet", said)))


def _headers(grid: Grid, row: int) -> list[str]:
    return [folded(as_text(cell)) for cell in grid.row(row)] if row < len(grid) else []


def _below_titles(grid: Grid) -> Grid:
    rows = (row for row in range(8) if {*_LINKS, *_LINKS.values()} & {*_headers(grid, row)})
    return grid.take(slice(next(rows, 0), None))


def _column(grid: Grid, header: str) -> list[str]:
    if header not in (headers := _headers(grid, 0)):
        return []
    cells, which = grid.distinct(headers.index(header))
    texts = list(map(as_text, cells))
    return [texts[n] for n in which[1:]]
