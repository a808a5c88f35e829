"""Estimated shares as bars with their intervals."""

import numpy as np

from fisat_widgets.charts.figure import Color, Lines, Polygons
from fisat_widgets.checks import Floats
from fisat_widgets.methods.rapid.unmixing import share_intervals


def share_bars(
    places: Floats, shares: Floats, se: Floats, label: str = ""
) -> list[Polygons | Lines]:
    half = 0.3 * (np.diff(places).min() if len(places) > 1 else 1)
    x = places[:, None] + half * np.array([-1, -1, 1, 1])
    return [
        Polygons(x, shares[:, None] * np.array([0, 1, 1, 0]), opacity=0.5, label=label),
        Lines(
            np.column_stack([places, places]),
            np.array(share_intervals(shares, se)),
            color=Color.GREY,
            label="95% interval",
        ),
    ]
