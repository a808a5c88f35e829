"""Labels of length classes: a number, a range, or an open class at either end."""

import math
import re
from typing import NamedTuple

from fisat_widgets.data.reading.cells.cell import Cell
from fisat_widgets.data.reading.cells.numbers import parse_number

_N = r"(\d+(?:[.,]\d+)?)"
_UNIT = r" ?(?:mm|cm)?"
_LESS = r"(?:<=?|≤|≦|⩽)"
_GREATER = r"(?:>=?|≥|≧|⩾)"
_WORD = r"[^\W\d]{1,8}"
_RANGES = (
    re.compile(
        rf"{_N}{_UNIT} ?(?:-+ ?{_LESS}?|to ?<?|a|à|s/d|s\.d\.?|_|[~〜至到]|\|-+) ?{_N}{_UNIT}"
    ),
    re.compile(rf"[\[(\]] ?{_N} ?[-;] ?{_N} ?[\])\[]{_UNIT}"),
    re.compile(r"[\[(\]] ?([\d.]+) ?, ?([\d.]+) ?[\])\[]"),
    # 10 bis 12, от 10 до 12, 10 ≤ L < 12, and ≥10 and <12, in any language
    re.compile(rf"(?:{_WORD} )?{_N}{_UNIT} {_WORD} {_LESS}? ?{_N}{_UNIT}"),
    re.compile(rf"{_N}{_UNIT} ?{_LESS} ?(?:\D{{1,12}}?{_LESS} ?)?{_N}{_UNIT}"),
    re.compile(rf"(?:{_WORD} ?)?{_GREATER} ?{_N}\D{{0,12}}?(?:{_LESS}|-) ?{_N}{_UNIT}"),
    re.compile(rf"{_N}{_UNIT}以上[-~〜 ]?{_N}{_UNIT}未満"),
)
_FALLING = re.compile(rf"{_N} ?{_GREATER} ?{_WORD} ?{_GREATER} ?{_N}")
_MORE = (
    r"(?:and|or|&|y|o|et|ou|e|dan|ke) ?(?:over|above|more|up|larger|m[aá]s|plus|mais|atas|lebih|\+)"
)
_PLUS = re.compile(
    rf"{_N}{_UNIT} ?(?:\+|plus|以上|{_MORE}|{_LESS} ?{_WORD}){_UNIT}"
    rf"|(?:(?:[a-z]?l ?|x ?)?{_GREATER}|over|above) ?{_N}{_UNIT}"
)
_MINUS = re.compile(rf"(?:(?:[a-z]?l ?|x ?)?{_LESS}|under|below) ?{_N}{_UNIT}|{_N}{_UNIT}未満")


class Label(NamedTuple):
    """`value` is the number, or where the range starts; `open_end` is 1 for 50+ and −1 for <10.

    is_exact: the range is written as inequalities, so `upper` is the limit and no last value.
    """

    value: float
    upper: float = math.nan
    open_end: int = 0
    unit: str = ""
    is_exact: bool = False


def is_label(text: str) -> bool:
    return not math.isnan(parse_label(text).value)


def parse_label(cell: Cell, decimal: str = ".") -> Label:
    value, unit = parse_number(cell, decimal)
    if isinstance(cell, float) or not math.isnan(value):
        return Label(value, unit=unit)
    text = cell.lower().lstrip("'")
    unit = "".join(re.findall("mm|cm", text)[:1])
    if match := re.fullmatch(rf"{_N} ?-", text):
        return Label(parse_number(match[1], decimal)[0])
    if match := _FALLING.fullmatch(text):
        text = f"{match[2]}-{match[1]}"
    is_exact = bool(re.search(r"\d\D*(<(?!=)|未満)\D*\d[^<≤]*$|未満", text))
    for pattern in _RANGES:
        if match := pattern.fullmatch(text):
            lower, upper = (parse_number(part, decimal)[0] for part in match.groups())
            is_date = lower <= 31 and upper > 1850  # 15 maart 2020
            is_range = lower < upper and not is_date
            return Label(lower, upper, 0, unit, is_exact) if is_range else Label(math.nan)
    for pattern, open_end in ((_PLUS, 1), (_MINUS, -1)):
        if match := pattern.fullmatch(text):
            return Label(parse_number(match[1] or match[2], decimal)[0], math.nan, open_end, unit)
    return Label(math.nan)


def header_label(cell: Cell) -> Cell:
    """A header without what programs and people put before a length: X10.5, L_12, TL 30."""
    if isinstance(cell, float):
        return cell
    return re.sub(
        r"^(?:#|x|[tfsm]?l|len|length|lt|talla|size|cm|mm)[ _.]?(?=\d)", "", cell, flags=re.I
    )
