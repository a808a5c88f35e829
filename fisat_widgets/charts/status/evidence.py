"""Every sign against its own reference point."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Rule
from fisat_widgets.charts.status.lights import lights, named_rows
from fisat_widgets.charts.views import view
from fisat_widgets.methods.status.evidence import StatusEvidence

_FARTHEST = 2.5


@view(StatusEvidence, "The evidence")
def signs(evidence: StatusEvidence) -> Figure:
    ratios = np.array([max(each.value, 1e-6) / each.reference for each in evidence.signs])
    higher = [each.higher_is_better for each in evidence.signs]
    x, rows = np.where(higher, ratios, 1 / ratios).clip(max=_FARTHEST), -np.arange(len(ratios))
    right = max(2, 1.05 * x.max())
    left, ticks = -0.45 * right, {at: f"{at:g}" for at in np.arange(0, right, 0.5).tolist()}
    names = [f"{each.name}: {each.value:.2f}" for each in evidence.signs]
    axis, labels = named_rows(names, 0.97 * left, rise=0.25)
    return Figure(
        Axis("Against its reference point (above 1 is good)", left, right, ticks=ticks),
        axis,
        [
            labels,
            Lines([left, right], rows[:, None], color=Color.GREY, width=0.4),
            Lines(np.column_stack([x, np.ones(len(x))]), rows[:, None], color=Color.GREY, width=2),
            Rule(x=1, color=Color.GREY),
            *lights(x, rows, [each.reading.capitalize() for each in evidence.signs], size=2),
        ],
    )
