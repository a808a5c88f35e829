"""What sort of thing a single cell is, as far as can be told without its neighbours."""

import re
from enum import Enum, auto
from functools import lru_cache

from fisat_widgets.data.reading.cells.cell import Cell
from fisat_widgets.data.reading.cells.class_labels import is_label
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.cells.numbers import is_blank, is_error, is_number


class Sort(Enum):
    BLANK = auto()
    NUMBER = auto()
    DATE = auto()
    WORD = auto()

    @property
    def is_value(self) -> bool:
        return self in (Sort.NUMBER, Sort.DATE)


@lru_cache(maxsize=8192)
def sort_of(cell: Cell) -> Sort:
    """Class labels such as 10-12 count as numbers, as do years, serial dates and #DIV/0!."""
    if is_error(cell):
        return Sort.NUMBER
    if is_blank(cell):
        return Sort.BLANK
    if isinstance(cell, float) or is_number(cell):
        return Sort.NUMBER
    if len(cell) > 50:
        return Sort.WORD
    if spelling_of(cell) and not (re.match(r"\d+-\d{4}$", cell) and len(cell) > 7):
        return Sort.DATE
    return Sort.NUMBER if is_label(cell) else Sort.WORD
