"""Traffic lights, which differ in shape as well as in colour."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from fisat_widgets.charts.figure import Axis, Color, Labels, Points
from fisat_widgets.methods.status.status import NO_OVERFISHING, OVERFISHING, UNDECIDED

GOOD, UNSURE, POOR = "Good", "Undecided", "Poor"
OF_VERDICT = {OVERFISHING: POOR, UNDECIDED: UNSURE, NO_OVERFISHING: GOOD}
COLORS = {POOR: Color.RED, UNSURE: Color.GREY, GOOD: Color.GREEN}


def named_rows(names: Sequence[str], left: float, rise: float = 0) -> tuple[Axis, Labels]:
    """Rows at 0, -1 and so on, named inside the figure: a screen's margin is too narrow."""
    bottom, rows = 0.5 - len(names), -np.arange(len(names))
    axis = Axis("", bottom, 0.8, ticks={bottom: " ", 0.8: " "})
    return axis, Labels(left, rows + rise, texts=list(names), color=Color.GREY)


def lights(
    x: ArrayLike,
    y: ArrayLike,
    readings: ArrayLike,
    size: float = 1,
    labels: Mapping[str, str] | None = None,
) -> list[Points]:
    marks = []
    for reading, color in COLORS.items():
        own = np.asarray(readings, str) == reading
        marks.append(
            Points(
                np.asarray(x)[own],
                np.asarray(y)[own],
                label=(labels or {}).get(reading, reading),
                color=color,
                size=size,
                shape="diamond" if reading == POOR else "circle",
                hollow=reading == UNSURE,
            )
        )
    return marks
