"""Exports of KoboToolbox and ODK, which keep the fish on one sheet and their trips on another."""

from dataclasses import replace

import numpy as np

from fisat_widgets.data.reading.cells.cell import as_text
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.files.sources import Book
from fisat_widgets.data.reading.wording import quoted
from fisat_widgets.warning import note

# The column that points to a parent's row, and the parent's column that it points into.
_LINKS = {"_parent_index": "_index", "PARENT_KEY": "KEY"}
_DEEPEST = 4


def with_parents(book: Book) -> Book:
    """Each row of a repeated group also gets the answers of the row that it belongs to."""
    sheets = {name: _joined(name, book.sheets, _DEEPEST) for name in book.sheets}
    return replace(book, sheets=sheets)


def _joined(name: str, sheets: dict[str, Grid], depth: int) -> Grid:
    grid = sheets[name]
    link = next((each for each in _LINKS if len(grid) > 1 and each in grid.row(0)), None)
    if link is None or not depth:
        return grid
    wanted = _column(grid, link)
    others = [each for each in sheets if each != name and len(sheets[each])]
    others = [each for each in others if set(wanted) & set(_column(sheets[each], _LINKS[link]))]
    named = [each for each in others if each in _column(grid, "_parent_table_name")[:1]]
    if not (parent_name := next(iter(named or others), None)):
        return grid
    parent = _joined(parent_name, sheets, depth - 1)
    rows = {key: row for row, key in enumerate(_column(parent, _LINKS[link]), 1)}
    which = np.array([0, *(rows.get(key, -1) for key in wanted)])
    new = [n for n, cell in enumerate(parent.row(0)) if cell not in grid.row(0)]
    cells, places = parent.distinct(new)
    for column in places.T:
        grid = grid.with_column([*(cells[n] for n in column), ""], which)
    said = f"Each row takes the answers of its row on the sheet {quoted(parent_name)}."
    return replace(grid, notes=(*grid.notes, note("sheet", said)))


def _column(grid: Grid, header: str) -> list[str]:
    if header not in grid.row(0):
        return []
    cells, which = grid.distinct(grid.row(0).index(header))
    texts = list(map(as_text, cells))
    return [texts[n] for n in which[1:]]
