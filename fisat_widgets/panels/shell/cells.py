"""Editing rows of text as a spreadsheet does. The first row holds the headers."""

import csv
import re
from io import StringIO

from fisat_widgets.data.reading.text_files import separator_in, split_rows

Rows = list[list[str]]

_NUMBER = re.compile(r"\s*[-+−]?[\d.,/ -]*\d[\d.,]*(e[-+]?\d+)?\+?\s*", re.IGNORECASE)


def rows_in(text: str) -> Rows:
    """Spreadsheets copy with tabs. Only text under a header may be CSV: 10,5 alone is one cell."""
    text = text.rstrip("\r\n")
    first, _, rest = text.partition("\n")
    is_csv = "\t" not in text and rest and re.search(r"[^\W\d]", first)
    separator = separator_in(text) if is_csv else "\t"
    return list(split_rows(text, separator.replace(" ", "\t")))


def as_text(rows: Rows) -> str:
    text = StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue()


def put(rows: Rows, row: int, column: int, block: Rows) -> Rows:
    """With the block written over them from this cell on, and no blank rows or columns beyond."""
    width = max([*map(len, rows), *(column + len(each) for each in block)], default=0)
    grown = [*rows, *[[]] * (row + len(block) - len(rows))]
    changed = [[*each, *[""] * (width - len(each))] for each in grown]
    for cells, new in zip(changed[row:], block, strict=False):
        cells[column : column + len(new)] = (cell.strip() for cell in new)
    while changed and not any(changed[-1]):
        changed.pop()
    while width and not any(each[width - 1] for each in changed):
        width -= 1
    return [each[:width] for each in changed]


def pasted(rows: Rows, row: int, column: int, block: Rows) -> Rows:
    """A block with headers takes the place of the table, or of its column if it has only one."""
    if not _has_headers(block, rows, row):
        return put(rows, max(row, 1), column, block)
    if len(block[0]) > 1 and column < max(map(len, rows), default=0):
        return put([], 0, 0, block)
    return put(put(rows, 0, column, [[""]] * len(rows)), 0, column, block)


def _has_headers(block: Rows, rows: Rows, row: int) -> bool:
    numbers = [bool(_NUMBER.fullmatch(cell)) for cell in block[0] if cell.strip()]
    if row == 0 or not rows:
        return not all(numbers)
    # Headers may be years or mesh sizes, after a first that is a word.
    if rows[0] and block[0] and _word(block[0][0]) == _word(rows[0][0]) != "":
        return True
    return not any(numbers) and any(_NUMBER.fullmatch(cell) for each in block for cell in each)


def _word(header: str) -> str:
    return header.partition("(")[0].strip().lower()
