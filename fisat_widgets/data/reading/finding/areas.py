"""Parts of a sheet that a user points at, written as a spreadsheet writes them: B4:N40."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.wording import column_letters

MARKS = ("counts", "lengths", "dates")
_CORNER = r"\$?([A-Z]{0,3})\$?(\d{0,9})"
_NO_END = 2**31


class Area(NamedTuple):
    """Rectangles, each as its first and last row, from 1, and its first and last column, from 0."""

    boxes: tuple[tuple[int, int, int, int], ...]

    def has_rows(self, rows: Any) -> Any:
        return np.any([(top <= rows) & (rows <= bottom) for top, bottom, _, _ in self.boxes], 0)

    def has_columns(self, columns: Any) -> Any:
        within = [(left <= columns) & (columns <= right) for _, _, left, right in self.boxes]
        return np.any(within, 0)


def area_of(text: Any) -> Area:
    """From B4:N40, B4, B:N or 4:40, or several of them with commas between."""
    pieces = re.split("[,;]", text.replace(" ", "").upper()) if isinstance(text, str) else [""]
    boxes = []
    for piece in pieces:
        found = re.fullmatch(rf"{_CORNER}(:{_CORNER})?", piece)
        if not found or not (found[1] or found[2]) or found[3] == ":":
            raise Refusal(
                f"{text!r} is not a range of cells. Write it as B4:N40.",
                code="not_a_range",
                about="cells",
            )
        left, top = found.group(1, 2)
        right, bottom = found.group(4, 5) if found[3] else (left, top)
        rows = sorted((int(top or 1), int(bottom or _NO_END)))
        columns = sorted((_column(left or "A"), _column(right) if right else _NO_END))
        boxes.append((rows[0], rows[1], columns[0], columns[1]))
    return Area(tuple(boxes))


def marks_of(cells: Mapping[Any, Any]) -> dict[str, Area]:
    if not set(cells) <= set(MARKS) or not cells.get("lengths"):
        raise Refusal(
            "Mark the lengths, and the counts and the dates if there are any.",
            code="lengths_not_marked",
            about="cells",
        )
    return {mark: area_of(text) for mark, text in cells.items() if text}


def area_text(rows: Any, columns: Any) -> str:
    """The rectangle around these rows and columns of the source."""
    first = f"{column_letters(int(min(columns)))}{min(rows)}"
    last = f"{column_letters(int(max(columns)))}{max(rows)}"
    return first if first == last else f"{first}:{last}"


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1
