"""Dates in any language, put into English before the table is looked for."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd

from fisat_widgets.data.reading.cells.months import date_part_headers, translation
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.vocabulary import role_of
from fisat_widgets.warning import note

_LETTER = re.compile(r"[^\W\d_]")
_IN_FIGURES = re.compile(r"\d+[-/.]\d\d?[-/.]\d+")
_MOST_TEXTS = 3000


def in_english(grid: Grid) -> Grid:
    """Loading the languages takes a second and 150 MB, which dates in figures spare."""
    texts = [cell for cell in islice(grid.values, 20 * _MOST_TEXTS) if isinstance(cell, str)]
    if len(list(islice(filter(_IN_FIGURES.match, texts), 3))) == 3:
        return grid
    worded = list(islice(filter(_LETTER.search, texts), _MOST_TEXTS))
    if not any(sort_of(text) is Sort.WORD and not role_of(text) for text in worded):
        return grid
    english, notes = date_part_headers(worded[:100]), grid.notes
    if months := translation(worded):
        english |= months.texts
        first, read = next(iter(months.texts.items()))
        notes += (note("date_form", f"Months are read in {months.language}: {first} is {read}."),)
    if not english:
        return grid
    cells = [english.get(cell, cell) if isinstance(cell, str) else cell for cell in grid.values]
    recoded, values = pd.factorize(np.array(cells, object))
    codes = recoded.astype(np.int32)[grid.codes]
    return replace(grid, codes=codes, values=values.tolist(), notes=notes)
