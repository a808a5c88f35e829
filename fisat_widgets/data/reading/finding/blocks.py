"""Where one table on a sheet ends and another begins, below it or beside it."""

from itertools import pairwise
from typing import Any

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import as_text
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.finding.header import table_of
from fisat_widgets.data.reading.finding.runs import axis_column, is_axis, rough_numbers

# A larger sheet is a database's export, and one table.
_MOST_VALUES = 20_000
_MOST_CELLS = 2_000_000
_MOST_BLOCKS = 500
_BLANK, _NUMBER, _DATE, _WORD = (sort.value for sort in Sort)


def blocks_in(grid: Grid) -> list[Grid]:
    """Each has its titles, its header, its records and what stands below them."""
    if len(grid.values) > _MOST_VALUES or grid.codes.size > _MOST_CELLS:
        return [grid]
    blocks = [each for column in _side_by_side(grid) for each in _one_below_another(column)]
    return blocks if len(blocks) <= _MOST_BLOCKS else [grid]


def _side_by_side(grid: Grid) -> list[Grid]:
    """An empty column parts two tables if the right one has labels for its own rows."""
    gaps = (np.flatnonzero(np.diff(grid.columns) > 1) + 1).tolist()
    if not gaps or len(gaps) > _MOST_BLOCKS:
        return [grid]
    pieces = [grid.take(columns=slice(*ends)).trimmed() for ends in pairwise([0, *gaps, None])]
    first = table_of(_one_below_another(pieces[0])[0])
    if axis_column(first.body, first.sorts) is None or not any(map(spelling_of, first.header)):
        return [grid]
    cuts = [gap for gap, piece in zip(gaps, pieces[1:], strict=True) if _has_own_labels(piece)]
    return [grid.take(columns=slice(*ends)).trimmed() for ends in pairwise([0, *cuts, None])]


def _has_own_labels(piece: Grid) -> bool:
    table = table_of(_one_below_another(piece)[0])
    if len(table.sorts) < 2 or len(table.body) < 2 or spelling_of(table.header[0]):
        return False
    return table.sorts[0] is not Sort.NUMBER or axis_column(table.body, table.sorts) == 0


def _one_below_another(grid: Grid) -> list[Grid]:
    sorts = np.array([sort_of(cell).value for cell in grid.values], np.int8)[grid.codes]
    headers = _header_rows(grid, sorts)
    if len(headers) == 1 and (dated := _under_one_header(grid, sorts, headers[0])):
        return dated
    cuts = [_first_title(grid, sorts, above, row) for above, row in pairwise(headers)]
    blocks = [grid.take(slice(*ends)) for ends in pairwise([0, *cuts, None])]
    return [block.trimmed() for block in blocks]


def _under_one_header(grid: Grid, sorts: Any, header: int) -> list[Grid]:
    """A header written once, and then a line with its date before the classes of each sample."""
    is_lone = ((sorts != _BLANK).sum(axis=1) == 1) & (sorts[:, 0] != _BLANK)
    lines = (row for row in np.flatnonzero(is_lone).tolist() if row >= header - 1)
    starts = [row for row in lines if spelling_of(grid.line(row))]
    if len(starts) < 2 or abs(starts[0] - header) > 1 or np.mean(sorts[:, 0] == _NUMBER) < 0.5:
        return []
    spans = (range(max(start, header) + 1, end) for start, end in pairwise([*starts, len(grid)]))
    return [grid.take([start, header, *rows]) for start, rows in zip(starts, spans, strict=True)]


def _header_rows(grid: Grid, sorts: Any) -> list[int]:
    """Rows of words or dates over numbers, and rows that begin as such a row did."""
    padded = np.pad(sorts == _NUMBER, ((0, 3), (0, 0))).astype(np.int8)
    over_numbers = padded[1:-2] + padded[2:-1] + padded[3:] >= 2
    below, first = np.roll(sorts, -1, axis=0), np.argmax(sorts != _BLANK, axis=1)
    is_value = (sorts == _NUMBER) | (sorts == _DATE)
    unlike = (over_numbers & (sorts > _NUMBER)).sum(axis=1)
    like = (is_value & ((sorts == below) | (over_numbers & (sorts == _NUMBER)))).sum(axis=1)
    over_values = ((sorts == _WORD) & np.roll(is_value, -1, axis=0)).any(axis=1)
    possible = ((sorts != _BLANK).sum(axis=1) > 1) & ((unlike > 0) | over_values | (first > 0))
    rows: list[int] = []
    leads = set()
    for row in np.flatnonzero(possible[:-1]).tolist():
        lead = grid.values[grid.codes[row, first[row]]]
        if as_text(lead).endswith(":") or (rows and row <= rows[-1] + 1 + (lead not in leads)):
            continue
        is_header = unlike[row] > 2 * like[row] or (lead in leads and over_values[row])
        is_header = is_header or _heads_with_numbers(grid, sorts, row)
        if is_header and not _shares_a_word(grid, sorts, row):
            rows.append(row)
            leads |= {lead} if sort_of(lead) is Sort.WORD else set()
    return rows


def _shares_a_word(grid: Grid, sorts: Any, row: int) -> bool:
    """A record names a species or a site that the rows around it name too."""
    around = grid.codes[[row - 1 if row else 1, row + 1]]
    return bool(((around == grid.codes[row]) & (sorts[row] == _WORD)).any())


def _differs_from_next(sorts: Any, row: int) -> bool:
    return bool(((sorts[row] == _WORD) & np.isin(sorts[row + 1], (_NUMBER, _DATE))).any())


def _heads_with_numbers(grid: Grid, sorts: Any, row: int) -> bool:
    """Years, or rising classes, after a corner that is not like the cells below it."""
    numbers = np.flatnonzero(sorts[row] == _NUMBER)
    has_corner = len(numbers) > 1 and numbers[0] > 0
    if not has_corner or not np.isin(sorts[row + 1, : numbers[0]], (_NUMBER, _DATE)).any():
        return False
    if not (_differs_from_next(sorts, row) or sorts[row, 0] == _BLANK != sorts[row + 1, 0]):
        return False
    cells = grid.take([row], numbers)
    years = (spelling_of(cell) for cell in cells.row(0))
    return all(each and each.form == "year" for each in years) or (
        len(numbers) > 3 and is_axis(rough_numbers(cells, list(range(len(numbers))))[0])
    )


def _first_title(grid: Grid, sorts: Any, header_above: int, header: int) -> int:
    """The titles of a table run up to the last record, total or note of the one above."""
    record = sorts[min(header_above + 2, header - 1)]
    row = header
    while row - 1 > header_above + 2:
        filled, line = sorts[row - 1][sorts[row - 1] != _BLANK], grid.line(row - 1)
        like = np.count_nonzero((sorts[row - 1] == record) & np.isin(record, (_NUMBER, _DATE)))
        if len(filled) == 1 and filled[0] != _WORD:  # a year or a date, or a record with gaps
            below_gap = grid.rows[row - 1] > grid.rows[row - 2] + 1
            is_title = bool(spelling_of(line)) and (below_gap or not like or line.isdecimal())
        else:
            label = as_text(next(cell for cell in grid.row(row - 1) if cell != ""))
            is_dating = len(filled) == 2 and vocabulary.role_of(label) in ("year", "month", "date")
            is_title = filled[0] == _WORD and (not like or label.endswith(":") or is_dating)
        if not is_title or (like and vocabulary.is_summary(line)):
            break
        row -= 1
    gaps = np.flatnonzero(np.diff(grid.rows[row - 1 : header]) > 1)
    return row + int(gaps[0]) if len(gaps) else row
