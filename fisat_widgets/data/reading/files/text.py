"""Text files and pasted blocks: what parts their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cells.cell import as_cell
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.refusals import Refusal

_SAMPLE_LINES = 120
_SPACED_CELL = re.compile(
    r""" "[^"]*"
      | \d[\d.,]*\ +[-–]\ +\d[\d.,]*(?=\s) (?#a range, tried only where the rows call for it)
      | \S+ (?:\ [(\[][^)\]]*[)\]])? """,
    re.VERBOSE,
)
_SPACED_WORD = re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?')


def text_grid(text: str) -> Grid:
    text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    _check_width(text)
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        text, separator = text[declared.end() - 1 :], declared[1]
    else:
        separator = separator_in(text)
    try:
        grid = _grid(text, separator)
    except csv.Error:
        raise Refusal(
            'A cell of this text never ends. Look for a quotation mark (") that is not closed.',
            code="open_quote",
        ) from None
    if '"' in text:
        _check_quotes(grid)
    return _without_padding(grid) if separator == "\t" else grid


def _check_width(text: str) -> None:
    """Before any parser sees it: a line of millions of cells can crash one."""
    for start in range(0, len(text), limits.COLUMNS // 2):
        if text.find("\n", start, start + limits.COLUMNS // 2) < 0:
            end = text.find("\n", start)
            line = text[text.rfind("\n", 0, start) + 1 : end if end > 0 else None]
            spaces = len(line[: 40 * limits.COLUMNS].split())
            limits.check_cells(1, max(spaces - 1, *map(line.count, "\t;|,")) + 1)
            if len(line) > 40 * limits.COLUMNS:
                raise Refusal(
                    "A line of this text is too long to be a row. Save it again.",
                    code="row_too_long",
                )


def _grid(text: str, separator: str) -> Grid:
    if separator == " ":
        faults: list[str] = []
        grid = Grid.from_rows(_with_corner(_spaced_rows(text, faults)), separator)
        return replace(grid, fault="".join(faults[:1]))
    return Grid.from_rows(_with_corner(split_rows(text, separator)), separator)


def split_rows(text: str, separator: str) -> Iterator[list[str]]:
    # As bytes, since a StringIO takes four for each letter.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def separator_in(text: str) -> str:
    """What parts the cells: a tab, a semicolon, a bar, a comma, or a space for any run of them."""
    filled = (line for line in text[:1_000_000].split("\n") if line.strip())
    lines = [line for line in islice(filled, _SAMPLE_LINES) if not re.match(r"#(?!\d)", line)]
    with_digits = [line for line in lines if re.search(r"\d", line)] or lines
    scores = {}
    for separator in "\t;|,":
        rows = [next(csv.reader([line[:5000]], delimiter=separator)) for line in with_digits]
        if sum(len(row) > 1 for row in rows) >= max(1, len(rows) / 3):
            cells = (as_cell(cell) for row in rows for cell in row[:30])
            scores[separator] = sum(sort_of(cell).is_value for cell in cells)
    best = max(scores, key=scores.__getitem__, default=" ")
    if best == "," and _commas_are_decimal(lines):
        best = next(iter(scores)) if len(scores) > 1 else " "
    aligned = (re.search(r"(^|\t) *[\d.,]+  +[\d.,]+( |\t|$)", line) for line in with_digits)
    if best == "\t" and any(aligned):
        best = " "  # typed by hand, with tabs and spaces mixed
    values = [as_cell(line) for line in with_digits]
    if best == " " and sum(sort_of(line).is_value for line in values) > len(values) / 2:
        return "\t"  # one column, whose header may hold spaces
    return best


def _commas_are_decimal(lines: list[str]) -> bool:
    first = next((n for n, line in enumerate(lines) if re.match(r"\s*\d", line)), 0)
    words = [re.split(r"[\s;|]+", line.strip()) for line in lines[max(first - 1, 0) :]]
    with_commas = [word for line in words for word in line if "," in word]
    if not all(re.fullmatch(r"\d[\d.]*,\d+(-\d+,\d+|\+)?", word) for word in with_commas):
        return False
    if re.fullmatch(r"(19|20)\d\d,(19|20)\d\d", lines[first].strip()):
        return False
    ragged = len(with_commas) < len(words)
    return first > 0 or ragged or len(words[-1]) > 1


def _spaced_rows(text: str, faults: list[str]) -> Iterator[list[str]]:
    """Cells parted by spaces. A blank cell leaves no trace, so each row must be complete."""
    lines = text.split("\n")
    sample = [line for line in lines[:_SAMPLE_LINES] if re.search(r"\d", line)]
    ranged = sum(bool(re.match(r"\s*[\d.,]+ +[-–] +\d", line)) for line in sample)
    pattern = _SPACED_CELL if ranged > 0.8 * len(sample) else _SPACED_WORD

    def split(line: str) -> list[str]:
        if "#" in line and (comment := re.search(r"(?<=\d)\s+#", line)):
            return [*split(line[: comment.start()]), "#" + line[comment.end() :].strip()]
        if pattern is _SPACED_WORD and not re.search(r'["(\[]', line):
            return line.split()
        return [cell.strip('"') for cell in pattern.findall(line)]

    records = [cells for cells in map(split, sample) if cells[0] != "#"]
    width = Counter(map(len, records)).most_common(1)[0][0] if records else 0
    commented = bool(records) and records[len(records) // 2][-1].startswith("#")
    for number, line in enumerate(lines, 1):
        cells = split(line)
        if cells[:1] == ["#"] and len(cells) > 3 and sort_of(cells[-1]) is not Sort.WORD:
            cells = [""] * (len(cells) == width and not commented) + cells[1:]  # a header
        if commented and len(cells) == width - 1 > 0 and not cells[-1].startswith("#"):
            cells.append("")
        if len(cells) != width and cells:
            refitted = _refitted(line, cells, width, is_first=line in sample[:1])
            if refitted is None and not faults:
                faults.append(
                    f"Row {number} has {len(cells)} values and most rows have {width}. With spaces "
                    "between cells there is no telling which are blank: type 0 (or NA) in the "
                    "empty cells, or save the table as CSV."
                )
            cells = refitted or cells
        yield cells


def _refitted(line: str, cells: list[str], width: int, is_first: bool) -> list[str] | None:
    """A row with another number of words than the rest: a header, a title, or else a fault."""
    widely_spaced = re.split(r"\s{2,}", line.strip())
    if len(widely_spaced) == width:
        return widely_spaced
    sorts = [sort_of(as_cell(cell)) for cell in cells]
    if is_first and len(cells) == width - 1:
        return cells
    if sorts[0].is_value and sorts.count(Sort.WORD) < len(cells) / 2:
        return None
    extra = len(cells) - width
    if extra > 0 and sorts[extra + 1 :] and Sort.WORD not in sorts[extra + 1 :]:
        return [" ".join(cells[: extra + 1]), *cells[extra + 1 :]]
    return cells if extra == -1 and cells[0] != "#" else [line.strip()]


def _with_corner(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """R, and a block that lost its leading tab, give the first column no cell in the header."""
    head = list(islice(rows, 30))
    filled = [row for row in head if row]
    if len(filled) > 2 and all(len(row) == len(filled[0]) + 1 for row in filled[1:]):
        header, *body = filled
        numbered = all(row[0].isdigit() for row in body) and len({r[0] for r in body}) == len(body)
        of_values = sort_of(as_cell(header[0])).is_value
        two_lengths = numbered and all(row[1].strip() for row in body) and body[0][0] == "1"
        if any(row[-1].strip() for row in body) and (of_values or two_lengths):
            header.insert(0, "")
    return chain(head, rows)


def _check_quotes(grid: Grid) -> None:
    """A quotation mark left open swallows the rows that follow it."""
    width = grid.codes.shape[1]
    for code, cell in enumerate(grid.values):
        if isinstance(cell, str) and "\n" in cell:
            rest = cell.partition("\n")[2]
            if rest.count(grid.separator) >= width - 1 and re.search(r"\d", rest):
                row = grid.rows[(grid.codes == code).any(axis=1)][0]
                raise Refusal(
                    f'Row {row} opens a quotation mark (") and does not close it.',
                    code="open_quote",
                )


def _without_padding(grid: Grid) -> Grid:
    """Close up tabs typed to align columns: every row then has the same number of values."""
    filled = grid.codes != 0
    counts = filled.sum(axis=1)
    width = counts.max(initial=0)
    if not 1 < width < filled.shape[1] or not np.isin(counts, (1, width)).all():
        return grid
    if (counts[np.argmax(counts == width) : len(counts) - 1] != width).any():
        return grid
    order = np.argsort(~filled, axis=1, kind="stable")[:, :width]
    return replace(grid, codes=np.take_along_axis(grid.codes, order, 1), columns=np.arange(width))
