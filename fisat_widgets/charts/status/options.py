"""SPR and yield per recruit against effort, and against the length at first capture."""

import numpy as np

from fisat_widgets.charts.figure import AnyMark, Axis, Color, Figure, Lines, Points, Rule
from fisat_widgets.charts.shapes import band, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.methods.status.options import Outcome, StatusOptions

# The yield's band is cut off here, so that it does not flatten the SPR.
_HIGHEST = 200


@view(StatusOptions, "Scenarios for effort")
def by_effort(options: StatusOptions) -> Figure:
    x = 100 * np.array([each.effort for each in options.by_effort])
    needed = options.effort_needed and 100 * options.effort_needed
    axis = Axis("Effort (% of today's)", 0, x[-1])
    return _curves(options, options.by_effort, axis, x, (100, 100 * options.chosen.effort, needed))


@view(StatusOptions, "Scenarios for the length at first capture")
def by_size(options: StatusOptions) -> Figure:
    x = options.lc * np.array([each.size for each in options.by_size])
    axis = Axis(with_unit("Length at first capture", options.unit), x[0], x[-1])
    places = options.lc, options.lc * options.chosen.size, options.lc_needed
    return _curves(options, options.by_size, axis, x, places)


def _curves(
    options: StatusOptions,
    outcomes: tuple[Outcome, ...],
    axis: Axis,
    x: Floats,
    places: tuple[float, float, float | None],
) -> Figure:
    today, chosen, needed = places
    marks: list[AnyMark] = []
    curves = (("yields", "Yield, % of today's", Color.ORANGE), ("spr", "SPR", Color.BLUE))
    for name, label, color in curves:
        values = [getattr(each, name) for each in outcomes]
        low, middle, high = 100 * np.quantile(values, [0.025, 0.5, 0.975], axis=1)
        marks.append(band(x, low.clip(max=_HIGHEST), high.clip(max=_HIGHEST), color=color))
        marks.append(Lines(x, middle, label=label, color=color))
    scenario = 100 * np.median([options.chosen.spr, options.chosen.yields], axis=1)
    marks += [
        Rule(x=today, text="Today", color=Color.GREY),
        Rule(x=np.nan if needed in (None, today) else needed, text="Enough", color=Color.GREEN),
        Rule(y=100 * options.target, text="Target SPR"),
        Points(chosen, scenario, label="This scenario", color=Color.RED, shape="diamond"),
    ]
    return Figure(axis, Axis("Percent, with 95% bands", 0), marks)
