"""A rectangle of cells, whatever file it came from, and the addresses of its parts."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, count, islice
from operator import is_not
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cells import Cell, as_cell, as_text
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.vocabulary import role_of
from fisat_widgets.data.reading.wording import column_letters
from fisat_widgets.warning import GradedWarning

Indices = NDArray[np.integer[Any]]

# Runs of rows, and runs of columns.
Hidden = tuple[list[range], list[range]]

_ROWS_AT_ONCE = 200


def new_codes() -> dict[Any, int]:
    """Gives each value the next code when it is first looked up. The empty cell has code 0."""
    return defaultdict(count(1).__next__, {"": 0})


@dataclass(frozen=True)
class CellGrid:
    """Each distinct cell is kept once, in `values`, so that it is parsed only once.

    codes: for each row and column, a place in `values`. Code 0 is the empty cell.
    values: text, or a float where the source itself said that the cell is a number.
    rows, columns: where each lies in the source; rows count from 1 and columns from 0.
    separator: what parted the cells, if the source was text.
    fault: why the cells may be in the wrong columns. Only a user who sees them can tell.
    notes: what was assumed in getting the cells.
    hidden_rows, hidden_columns: those that a spreadsheet does not show, counted likewise.
    """

    codes: Indices
    values: Sequence[Cell]
    rows: Indices
    columns: Indices
    separator: str = ""
    fault: str = ""
    notes: tuple[GradedWarning, ...] = ()
    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[Any]], separator: str = "") -> Self:
        seen = new_codes()
        pieces, numbers, lengths, width = [np.zeros(0, np.int32)], list[int](), list[int](), 0
        rows, first = iter(rows), 1
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            is_filled = [row.count("") < len(row) for row in batch]
            cells = list(compress(batch, is_filled))
            numbers += compress(count(first), is_filled)
            first += len(batch)
            lengths += map(len, cells)
            width = max([width, *map(len, cells)])
            limits.check_cells(len(lengths), width)
            pieces.append(np.fromiter(map(seen.__getitem__, chain.from_iterable(cells)), np.int32))
        codes = np.zeros((len(lengths), width), np.int32)
        codes[np.arange(width) < np.array(lengths, int)[:, None]] = np.concatenate(pieces)
        return cls.from_codes(codes, list(seen), np.array(numbers, int), separator=separator)

    @classmethod
    def from_cells(cls, cells: Iterable[tuple[int, int, Any]], hidden: Hidden) -> Self:
        """From the row, the column and the value of each filled cell, however far apart."""
        seen = new_codes()
        coded = chain.from_iterable((row, column, seen[value]) for row, column, value in cells)
        listed = np.fromiter(coded, np.int32).reshape(-1, 3)
        rows, row_of = np.unique(listed[:, 0], return_inverse=True)
        columns, column_of = np.unique(listed[:, 1], return_inverse=True)
        limits.check_cells(len(rows), len(columns))
        codes = np.zeros((len(rows), len(columns)), np.int32)
        codes[row_of, column_of] = listed[:, 2]
        grid = cls.from_codes(codes, list(seen), rows, columns)
        return replace(
            grid, hidden_rows=_among(rows, hidden[0]), hidden_columns=_among(columns, hidden[1])
        )

    @classmethod
    def from_codes(
        cls,
        codes: Indices,
        values: list[Any],
        rows: Indices,
        columns: Indices | None = None,
        separator: str = "",
    ) -> Self:
        """Every value is made a cell, those alike get one code, and empty lines are dropped."""
        untidy = _untidy_texts(values) if separator else range(len(values))
        cells = {n: cell for n in untidy if (cell := as_cell(values[n])) is not values[n]}
        for code, cell in cells.items():
            values[code] = cell
        columns = np.arange(codes.shape[1]) if columns is None else columns
        grid = cls(codes, values, rows, columns, separator)
        return (grid.with_values(values) if cells else grid).trimmed()

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        limits.check_cells(*frame.shape)
        if any(frame.index.names) or not _merely_numbers_rows(frame):
            names = [name or "" for name in frame.index.names]
            frame = frame.reset_index(names=names, allow_duplicates=True)
        header = [frame.columns.get_level_values(n) for n in range(frame.columns.nlevels)]
        if isinstance(frame.columns, pd.RangeIndex) and frame.columns.start == 0:
            header = []
        seen = new_codes()
        codes = np.zeros((len(header) + len(frame), frame.shape[1]), np.int32)
        for n, (_, column) in enumerate(frame.items()):
            if pd.api.types.is_datetime64_any_dtype(column):
                column = column.dt.tz_localize(None).dt.normalize()
            which, distinct = pd.factorize(column)
            cells = [*distinct.tolist(), "", *(level[n] for level in header)]
            own = np.fromiter(map(seen.__getitem__, map(as_cell, cells)), np.int32)
            codes[: len(header), n] = own[len(distinct) + 1 :]
            codes[len(header) :, n] = own[: len(distinct) + 1][which]  # −1 is a missing value
        rows, columns = map(np.arange, codes.shape)
        return cls(codes, list(seen), rows + 1, columns).trimmed()

    def take(self, rows: Any = slice(None), columns: Any = slice(None)) -> Self:
        rows, columns = _sliced(rows), _sliced(columns)
        codes = self.codes[rows][:, columns]
        return replace(self, codes=codes, rows=self.rows[rows], columns=self.columns[columns])

    def trimmed(self) -> Self:
        return self.take(self.codes.any(axis=1), self.codes.any(axis=0))

    def with_values(self, values: Sequence[Cell]) -> Self:
        """With these in place of its own. Those that are now alike get one code."""
        recoded, distinct = pd.factorize(np.array(values, object))
        return replace(self, codes=recoded.astype(np.int32)[self.codes], values=distinct.tolist())

    def with_column(self, cells: Sequence[Cell], which: Any) -> Self:
        """With a column that the source lacks, at position −1. `which` picks each row's cell."""
        numbers, distinct = pd.factorize(np.array(["", *cells], object))
        own = np.where(numbers, numbers + len(self.values) - 1, 0)[1:].astype(np.int32)
        codes = np.column_stack([self.codes, np.broadcast_to(own[which], len(self))])
        values, columns = [*self.values, *distinct[1:]], np.append(self.columns, -1)
        return replace(self, codes=codes, values=values, columns=columns)

    def line(self, index: int) -> str:
        return " ".join(as_text(cell) for cell in self.row(index) if cell != "")

    def row(self, index: int) -> list[Cell]:
        return [self.values[code] for code in self.codes[index]]

    def distinct(self, columns: Any) -> tuple[list[Cell], Indices]:
        """The distinct cells of some columns in order of appearance, and which one each cell is."""
        block = self.codes[:, columns]
        which, codes = pd.factorize(block.ravel())
        cells = list(map(self.values.__getitem__, codes.tolist()))
        return cells, which.astype(np.int32).reshape(block.shape)

    def __len__(self) -> int:
        return len(self.codes)


def _among(places: Indices, runs: list[range]) -> list[int]:
    ends = np.searchsorted(places, [(run.start, run.stop) for run in runs])
    return [place for first, last in ends for place in places[first:last].tolist()]


def _untidy_texts(texts: list[str]) -> list[int]:
    """Those that `as_cell` might change, found without calling it for a million row numbers."""
    padded = np.fromiter(map(is_not, map(str.strip, texts), texts), bool, len(texts))
    plain = np.fromiter(map(str.isascii, texts), bool, len(texts))
    return np.flatnonzero(padded | ~plain).tolist()


def _sliced(chosen: Any) -> Any:
    """A mask that keeps everything, as a slice, which copies nothing."""
    keeps_all = isinstance(chosen, np.ndarray) and chosen.dtype == bool and chosen.all()
    return slice(None) if keeps_all else chosen


def _merely_numbers_rows(frame: pd.DataFrame) -> bool:
    """Whether an unnamed index is pandas' own count of rows, perhaps filtered or sorted since."""
    if not pd.api.types.is_integer_dtype(frame.index):
        return False
    has_lengths = any(role_of(str(name)) in ("length", "age") for name in frame.columns)
    return has_lengths or 0 in frame.index


# Parts of a sheet that a user points at, written as a spreadsheet writes them: B4:N40.

MARKS = ("counts", "lengths", "dates")
_CORNER = r"\$?([A-Z]{0,3})\$?(\d{0,9})"
NO_END = 2**31


class Area(NamedTuple):
    """Rectangles, each as its first and last row, from 1, and its first and last column, from 0."""

    boxes: tuple[tuple[int, int, int, int], ...]

    def covers(self, grid: CellGrid) -> Any:
        """Whether each cell of a grid lies within."""
        covered = np.zeros(grid.codes.shape, bool)
        for top, bottom, left, right in self.boxes:
            rows = slice(*np.searchsorted(grid.rows, [top, bottom + 1]))
            covered[rows, (left <= grid.columns) & (grid.columns <= right)] = True
        return covered

    def overlaps(self, other: "Area") -> bool:
        return any(
            max(a[0], b[0]) <= min(a[1], b[1]) and max(a[2], b[2]) <= min(a[3], b[3])
            for a in self.boxes
            for b in other.boxes
        )


def area_of(text: Any) -> Area:
    """From B4:N40, B4, B:N or 4:40, or several of them with commas between."""
    pieces = re.split("[,;]", text.replace(" ", "").upper()) if isinstance(text, str) else [""]
    boxes = []
    for piece in pieces:
        found = re.fullmatch(rf"{_CORNER}(:{_CORNER})?", piece)
        if not found or not (found[1] or found[2]) or found[3] == ":":
            cause = f"{text!r} is not a range of cells. Write it as B4:N40."
            raise Refusal(cause, code="not_a_range", about="cells")
        left, top = found.group(1, 2)
        right, bottom = found.group(4, 5) if found[3] else (left, top)
        rows = sorted((int(top or 1), int(bottom or NO_END)))
        columns = sorted((_column(left or "A"), _column(right) if right else NO_END))
        boxes.append((rows[0], rows[1], columns[0], columns[1]))
    return Area(tuple(boxes))


def marks_of(cells: Mapping[Any, Any]) -> dict[str, Area]:
    if not set(cells) <= set(MARKS) or not cells.get("lengths"):
        cause = "Mark the lengths, and the counts and the dates if there are any."
        raise Refusal(cause, code="lengths_not_marked", about="cells")
    return {mark: area_of(text) for mark, text in cells.items() if text}


def area_text(rows: Any, columns: Any) -> str:
    """The rectangle around these rows and columns of the source."""
    first = f"{column_letters(int(min(columns)))}{min(rows)}"
    last = f"{column_letters(int(max(columns)))}{max(rows)}"
    return first if first == last else f"{first}:{last}"


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1
