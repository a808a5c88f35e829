"""Finding the header and the body in a grid that also holds titles, units, totals and notes."""

from collections import Counter

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.class_labels import header_label, parse_label
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.finding.header_rows import whole_header
from fisat_widgets.data.reading.finding.summaries import without_summaries
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.wording import listing, quoted
from fisat_widgets.warning import GradedWarning, note

_HEAD_ROWS = 60
_TELLING_COLUMNS = 60


def table_of(grid: Grid) -> Table:
    sorts = column_sorts(grid)
    start = _first_record(grid, sorts)
    header_row = _header_row(grid, sorts, start)
    if header_row is None:
        header: list[Cell] = [""] * len(sorts)
        top = start
    else:
        header, top, start = whole_header(grid, header_row, start)
    end = _end_of_records(grid, sorts, start)
    titles, feet = (list(map(grid.line, rows)) for rows in (range(top), range(end, len(grid))))
    notes: list[GradedWarning] = []
    if titles or feet:
        lines = listing([quoted(line, 40) for line in titles + feet], most=4)
        notes.append(
            note("left_out_margins", f"Left out, as they lie above or below the table: {lines}.")
        )
    if _has_year_in_corner(header):
        titles.append(as_text(header[0]))
        header[0] = ""
    body = grid.take(slice(start, end))
    if header_row is not None:
        body = body.take((body.codes != grid.codes[header_row]).any(axis=1))
    body = without_summaries(body, header, sorts, notes)
    rows = grid.rows[top:start].tolist()
    table = Table(header, body, column_sorts(body, skip=0), feet, notes, header_rows=rows)
    return table.under(titles)


def _has_year_in_corner(header: list[Cell]) -> bool:
    corner, *rest = (spelling and spelling.form for spelling in map(spelling_of, header))
    return corner == "year" and set(rest) - {None} == {"month alone"}


def column_sorts(grid: Grid, skip: int = 1) -> list[Sort]:
    """Judged on cells spread over each column, so that titles and notes are outvoted."""
    sorts = []
    for codes in grid.codes[min(skip, len(grid) - 1) :].T:
        filled = codes[codes != 0]
        spread = filled[:: max(1, len(filled) // 25)][::-1].tolist()
        votes = Counter(sort_of(grid.values[code]) for code in spread)
        del votes[Sort.BLANK]
        values = votes[Sort.NUMBER] + votes[Sort.DATE]
        if values and 2 * values >= votes[Sort.WORD]:
            del votes[Sort.WORD]
        sorts.append(votes.most_common(1)[0][0] if votes else Sort.BLANK)
    return sorts


def _fit(grid: Grid, sorts: list[Sort], row: int) -> tuple[int, int]:
    """How many cells of a row are values like those of their columns, and how many are unlike."""
    like = unlike = 0
    for cell, usual in zip(grid.row(row)[:_TELLING_COLUMNS], sorts, strict=False):
        sort = sort_of(cell)
        if usual.is_value and sort is not Sort.BLANK:
            fits = sort is usual or (usual is Sort.DATE and spelling_of(cell) is not None)
            like, unlike = like + fits, unlike + (not fits)
    return like, unlike


def _first_record(grid: Grid, sorts: list[Sort]) -> int:
    fits = [_fit(grid, sorts, row) for row in range(min(len(grid), _HEAD_ROWS))]
    clean = [like > 0 and not unlike for like, unlike in fits]
    for run in (3, 2, 1):
        for row in range(len(clean) - run + 1):
            if all(clean[row : row + run]):
                return row
    return min(1, len(grid))


def _header_row(grid: Grid, sorts: list[Sort], start: int) -> int | None:
    rows = [
        row
        for row in range(start)
        if _fit(grid, sorts, row)[1] or not any(s.is_value for s in sorts)
    ]
    rows += [
        row for row in range(min(start + 2, len(grid) - 1)) if _is_numeric_header(grid, sorts, row)
    ]
    in_use = grid.take(slice(_HEAD_ROWS + 2), grid.codes[start:].any(axis=0))
    scores = {row: _header_score(in_use.row(row)) for row in sorted(rows, reverse=True)}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None or scores[best] <= 0:
        return None
    best = int(np.argmax((grid.codes[: best + 1] == grid.codes[best]).all(axis=1)))  # if repeated
    is_title = np.count_nonzero(grid.codes[best]) == 1 and sum(s.is_value for s in sorts) > 1
    return None if is_title and grid.codes[best, 0] else best


def _is_numeric_header(grid: Grid, sorts: list[Sort], row: int) -> bool:
    """Years or serial dates over lengths or counts, or rising lengths beside an empty corner."""
    cells = grid.row(row)[:_TELLING_COLUMNS]
    numbers = [n for n, cell in enumerate(cells) if sort_of(cell) is Sort.NUMBER]
    if not numbers:
        return False
    for above in map(grid.row, range(row)):
        if "" not in above and vocabulary.role_of(as_text(above[numbers[0]])) == "length":
            return False  # a tuna of 1950 mm
    if all(spelling_of(cells[n]) for n in numbers):
        later = grid.take(slice(row + 1, row + 4)).distinct(numbers[0])[0]
        if not all(spelling_of(cell) for cell in later if cell != "") or later == [""]:
            return True
    has_corner = cells[0] == "" and sorts[0] is not Sort.BLANK and grid.codes[row + 1, 0] != 0
    has_corner |= cells[-1] == "" and sorts[len(cells) - 1] is Sort.DATE
    has_corner |= row == 0 and bool(vocabulary.role_of(as_text(cells[0]))) and len(numbers) > 2
    return has_corner and len(numbers) > 1 and _in_order([cells[n] for n in numbers])


def _in_order(cells: list[Cell]) -> bool:
    """Whether numbers rise or fall, or else are the classes of one grid in any order."""
    values = [parse_label(header_label(cell)).value for cell in cells]
    steps, apart = np.diff(values), np.diff(np.sort(values))
    if len(values) > 4 and apart[0] > 0 and np.allclose(apart, apart[0]):
        return True
    return bool(((steps >= 0).all() or (steps <= 0).all()) and steps.any())


def _header_score(row: list[Cell]) -> float:
    cells = [cell for cell in row[:_TELLING_COLUMNS] if sort_of(cell) is not Sort.BLANK]
    if not cells or as_text(cells[0]).startswith("# "):
        return 0
    numbers = [cell for cell in cells if sort_of(cell) is Sort.NUMBER]
    dated = all(map(spelling_of, numbers))
    score = len(numbers) * (
        2.0 if dated else 1.0 if len(numbers) > 1 and _in_order(numbers) else -0.4
    )
    for cell in cells:
        text = as_text(cell)
        if sort_of(cell) is Sort.DATE:
            score += 2
        elif sort_of(cell) is Sort.WORD:
            is_unit = len(vocabulary.words(text)) == 1 and vocabulary.unit_in(text)
            score += 0.5 if is_unit or text.endswith(":") else 2 if vocabulary.role_of(text) else 1
    return score


def _end_of_records(grid: Grid, sorts: list[Sort], start: int) -> int:
    end = len(grid)
    while end > start + 1 and len(grid) - end < _HEAD_ROWS and _is_footnote(grid, sorts, end - 1):
        end -= 1
    return end


def _is_footnote(grid: Grid, sorts: list[Sort], row: int) -> bool:
    cells = [cell for cell in grid.row(row) if cell != ""]
    if not any(sort.is_value for sort in sorts) or sort_of(cells[0]) is not Sort.WORD:
        return False
    like, unlike = _fit(grid, sorts, row)
    if as_text(cells[0]).endswith(":") or as_text(cells[0]).startswith("# "):
        return True
    if not like:
        return bool(unlike) or len(cells) == 1
    stands_apart = np.diff(grid.rows[max(row - 3, 0) : row + 1]).max(initial=1) > 1
    return bool(unlike and stands_apart and len(cells) <= 2 < len(sorts))
