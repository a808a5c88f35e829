"""A known selection curve over the lengths that were caught."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.methods.selection.known import KnownSelection


@view(KnownSelection, "Selection and catch")
def over_the_catch(known: KnownSelection) -> Figure:
    data = known.data
    lengths, pooled = np.linspace(data.edges[0], data.edges[-1], 120), data.counts.sum(axis=1)
    return Figure(
        Axis(with_unit("Length", data.unit)),
        Axis("Share of the highest", 0),
        [
            Lines(lengths, known.selection.at(lengths), color=Color.RED, label="Selection"),
            Points(data.midlengths, pooled / pooled.max(), label="Catch"),
        ],
    )
