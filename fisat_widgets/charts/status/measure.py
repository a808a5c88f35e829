"""How wide the SPR's interval would be after each piece of work."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Labels, Polygons
from fisat_widgets.charts.views import view
from fisat_widgets.methods.status.measure import NextMeasurements


@view(NextMeasurements, "What to measure next")
def widths(found: NextMeasurements) -> Figure:
    rows = {"Now": found.width} | {work.name: work.width for work in found.works}
    points, heights = 100 * np.array(list(rows.values())), -np.arange(len(rows), dtype=float)
    x, y = np.outer(points, [0, 1, 1, 0]), heights[:, None] + [0, 0, -0.35, -0.35]
    texts = [f"{name}: {100 * width:.0f}" for name, width in rows.items()]
    bottom = heights[-1] - 0.6
    return Figure(
        Axis("Width of the SPR's interval (points)", 0),
        Axis("", bottom, 0.5, ticks={bottom: " ", 0.5: " "}),
        [
            Polygons(x[:1], y[:1], color=Color.GREY),
            Polygons(x[1:], y[1:]),
            Labels(0.01 * points[0], heights + 0.2, texts=texts, color=Color.GREY),
        ],
    )
