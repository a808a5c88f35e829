"""A cell is text, or a float where the source itself said that it is a number."""

import unicodedata
from datetime import date
from numbers import Real
from typing import Any

import pandas as pd

Cell = str | float

# Arabic, Persian, Devanagari, Bengali, Thai, Burmese and Khmer.
_ZEROS = (0x660, 0x6F0, 0x966, 0x9E6, 0xE50, 0x1040, 0x17E0)
_PLAIN_CHARACTERS = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # full-width forms
    **{zero + digit: ord("0") + digit for zero in _ZEROS for digit in range(10)},
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" ")),
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), ord("-")),
    **dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff")),
}


def as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        if value.isascii():
            return value.strip()
        return unicodedata.normalize("NFC", value).translate(_PLAIN_CHARACTERS).strip()
    if type(value) is float:
        return value if value == value else ""
    if value is None or value is pd.NaT or value is pd.NA or value != value:
        return ""
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, date):
        return value.isoformat()[:10]
    return str(value)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def filled_right(row: list[Cell]) -> list[Cell]:
    """A merged cell keeps its text at its left end, and leaves the rest blank."""
    filled: list[Cell] = []
    for cell in row:
        filled.append(filled[-1] if cell == "" and filled else cell)
    return filled
