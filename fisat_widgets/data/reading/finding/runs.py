"""Evenly spaced runs of numbers, which are what shows the axis of lengths in any language."""

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading.cells.class_labels import parse_label
from fisat_widgets.data.reading.cells.date_spellings import YEARS
from fisat_widgets.data.reading.cells.sorts import Sort
from fisat_widgets.data.reading.files.grid import Grid

ROWS_JUDGED = 5000


def rough_numbers(grid: Grid, columns: int | list[int]) -> Floats:
    """The first rows as numbers, good enough to judge their shape; NaN for any other cell."""
    cells, which = grid.take(slice(ROWS_JUDGED)).distinct(columns)
    return np.array([parse_label(cell).value for cell in cells], float)[which]


def is_run(values: Floats) -> bool:
    """Whether they all rise or all fall, and mostly by one step."""
    steps = np.round(np.diff(values), 6)
    return (
        len(steps) > 1
        and steps[0] != 0
        and np.mean(steps == np.median(steps)) > 0.7
        and bool((steps * steps[0] > 0).all())
    )


def is_axis(values: Floats) -> bool:
    """A run that could be length classes. Cells that are no numbers are passed over."""
    values = values[np.isfinite(values)]
    return is_run(values) and not YEARS.start <= values.min() <= values.max() < YEARS.stop


def axis_column(body: Grid, sorts: list[Sort]) -> int | None:
    numeric = [n for n, sort in enumerate(sorts) if sort is Sort.NUMBER]
    return next((n for n in numeric[:2] if is_axis(rough_numbers(body, n))), None)
