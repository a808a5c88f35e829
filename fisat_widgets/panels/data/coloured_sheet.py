"""A sheet as it stands, with the part that each cell plays in the reading. No widgets here."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from fisat_widgets.data.reading.cell_grid import MARKS, CellGrid, area_of, area_text
from fisat_widgets.data.reading.cells import as_text
from fisat_widgets.data.reading.dates import dates_in
from fisat_widgets.data.reading.layouts import Layout
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.wording import column_letters
from fisat_widgets.errors import InputError

# How many of the first, and of the last, are shown. A drag from one to the other takes in all.
_ROWS, _COLUMNS = (80, 20), (45, 15)
_LETTERS = 24


def marks_in(table: Table, layout: Layout) -> dict[str, str]:
    """A reading in the form that `cells` takes."""
    single_fish = layout.name in ("columns", "rows")
    body = {"lengths" if single_fish else "counts": layout.values, "dates": layout.dates}
    body |= {} if single_fish else {"lengths": layout.lengths}
    heading = {"wide": "dates", "columns": "dates", "transposed": "lengths"}.get(layout.name)
    boxes: dict[str, list[str]] = {mark: [] for mark in MARKS}
    for part in table.parts or [table]:
        if part.sheet != (table.parts or [table])[0].sheet:
            continue
        for mark, columns in body.items():
            boxes[mark] += _boxes(part.body.rows, _places(table, part, columns))
        if heading and part.header_rows:
            boxes[heading] += _boxes(part.header_rows[:3], _places(table, part, layout.values))
    return {mark: ",".join(dict.fromkeys(own)) for mark, own in boxes.items() if own}


def title_dates(table: Table, grid: CellGrid) -> str:
    """The cells that date the tables of a sheet, where each has its date only in its title."""
    added = [n for n in table.having("date") if table.body.columns[n] < 0 and table.parts]
    dates = set(table.body.distinct(added)[0])
    codes = [n for n, c in enumerate(grid.values) if dates and dates & {*dates_in([as_text(c)])}]
    rows, columns = np.nonzero(np.isin(grid.codes, codes))
    return ",".join(map(area_text, grid.rows[rows, None], grid.columns[columns, None]))


def _places(table: Table, part: Table, columns: list[int]) -> Any:
    if part is not table:
        headers = {table.header[n] for n in columns}
        columns = [n for n, cell in enumerate(part.header) if cell in headers]
    return np.sort([place for place in part.body.columns[columns] if place >= 0])


def _boxes(rows: Any, columns: Any) -> list[str]:
    runs = np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1)
    return [area_text([np.min(rows), np.max(rows)], run) for run in runs if len(run)]


def coloured(
    grid: CellGrid, marks: Mapping[str, str], bad: Sequence[tuple[int, int]]
) -> dict[str, Any]:
    """For the browser. `bad` has the row and column, each from 0, of the cells at fault."""
    near = np.isin(grid.rows, [row + 1 + step for row, _ in bad[:5] for step in (-1, 0, 1)])
    shown = grid.take(_ends(len(grid), *_ROWS) | near, _ends(len(grid.columns), *_COLUMNS))
    colours = np.full(shown.codes.shape, "", object)
    for mark in (each for each in MARKS if marks.get(each)):
        with suppress(InputError):
            colours[area_of(marks[mark]).covers(shown)] = mark
    for row, column in bad:
        colours[np.ix_(shown.rows == row + 1, shown.columns == column)] = "bad"
    return {
        "rows": shown.rows.tolist(),
        "columns": [column_letters(n) for n in shown.columns.tolist()],
        "texts": [[as_text(cell)[:_LETTERS] for cell in shown.row(n)] for n in range(len(shown))],
        "colours": colours.tolist(),
        "hidden": [len(grid) - len(shown), len(grid.columns) - len(shown.columns)],
    }


def _ends(size: int, first: int, last: int) -> Any:
    return (np.arange(size) < first) | (np.arange(size) >= size - last)
