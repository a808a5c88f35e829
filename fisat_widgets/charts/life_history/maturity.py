"""The share of mature fish, by length."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points, Rule
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.methods.life_history.maturity import MaturityOgive

_MOST_POINTS = 20


@view(MaturityOgive, "Maturity ogive")
def ogive(fit: MaturityOgive) -> Figure:
    """Single fish are all at 0 or 1, so they are drawn in classes."""
    classes = np.arange(len(fit.lengths))
    if len(classes) > _MOST_POINTS:
        classes = np.digitize(fit.lengths, np.histogram_bin_edges(fit.lengths, _MOST_POINTS)[:-1])
    examined, mature, summed = (
        np.bincount(classes, each)
        for each in (fit.examined, fit.mature, fit.examined * fit.lengths)
    )
    seen = examined > 0
    lengths = np.linspace(fit.lengths[0], fit.lengths[-1], 100)
    return Figure(
        Axis(with_unit("Length", fit.unit)),
        Axis("Share mature", -0.03, 1.03),
        [
            Rule(x=fit.lm50, text="Lm50", color=Color.GREY),
            Lines(lengths, fit.at(lengths), label="Fitted", color=Color.RED),
            Points(summed[seen] / examined[seen], mature[seen] / examined[seen], label="Examined"),
        ],
    )
