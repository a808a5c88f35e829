"""Numbers as people type them: decimal commas, thousands marks, units and signs for 'nothing'."""

import math
import re
from collections.abc import Iterable

from fisat_widgets.data.reading.cells.cell import Cell

_BLANKS = frozenset(
    ("", "-", "--", "---", ".", "..", "...", "_", "·", "na", "n/a", "n.a.", "nan", "<na>", "null")
) | {"none", "nil", "nd", "n.d.", "n/d", "s/d", "s/i", "nat"}
_BLANKS |= {"(blank)", "(en blanco)", "(vide)", "(vazio)", "(kosong)"}  # of pivot tables
NEVER_CALCULATED = "=formula never calculated"
_ERROR = re.compile(rf"#[¡¿]?[^\W\d]+(?:/\w+[!?]?|[!?])|#NV|Err:\d+|{NEVER_CALCULATED}")
_LARGEST = 1e18
_BODY = (
    r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?"
    r"|\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d*)?"
    r"|\d{1,3}(?:\.\d{3})+(?:,\d*)?"
    r"|(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d{1,3})?"
)
_NUMBER = re.compile(rf"'?([-+]?(?:{_BODY})) ?(%|mm|cm|m|in|kg|gr?|t)?", re.IGNORECASE)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell.lower() in _BLANKS or cell.upper() == "#N/A")


def is_error(cell: Cell) -> bool:
    """What a spreadsheet shows for a formula that failed, in any language. #N/A is a blank too."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def reads_either_way(cell: Cell) -> bool:
    """1.234 and 1,234 are about one in some countries, and over a thousand in others."""
    if isinstance(cell, float) or len(cell) > 11 or not _EITHER_WAY.match(cell):
        return False
    match = _NUMBER.fullmatch(cell)
    return bool(match and _EITHER_WAY.fullmatch(match[1]))


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            for part in cell.split("-"):
                match = _NUMBER.fullmatch(part.strip())
                if match and not _EITHER_WAY.fullmatch(match[1]):
                    marks.add(_own_mark(match[1]))
    return marks - {""}


def _own_mark(body: str) -> str:
    last = max(".,", key=body.rfind)
    if last not in body:
        return ""
    return last if body.count(last) == 1 else ".,".replace(last, "")


def parse_number(cell: Cell, decimal: str = ".") -> tuple[float, str]:
    """The value, or NaN, and any unit typed beside it. `decimal` settles only 1.234 and 1,234."""
    if isinstance(cell, float):
        return (cell if abs(cell) < _LARGEST else math.nan), ""
    if decimal == "." and cell.isascii() and cell.replace(".", "", 1).isdigit():
        return (value if (value := float(cell)) < _LARGEST else math.nan), ""
    match = _NUMBER.fullmatch(cell)
    if not match:
        return math.nan, ""
    body = match[1]
    mark = decimal if _EITHER_WAY.fullmatch(body) else _own_mark(body) or "."
    digits = re.sub(r"[ '’,]" if mark == "." else r"[ '’.]", "", body)
    return parse_number(float(digits.replace(",", ".")))[0], (match[2] or "").lower()
