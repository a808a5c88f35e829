"""The SPR by year, and the traffic lights of it and of the indicators."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points, Rule
from fisat_widgets.charts.shapes import band
from fisat_widgets.charts.status.lights import GOOD, OF_VERDICT, POOR, lights, named_rows
from fisat_widgets.charts.views import view
from fisat_widgets.methods.status.trend import StatusTrend

_MOST_TICKS = 8


@view(StatusTrend, "SPR by year")
def by_year(trend: StatusTrend) -> Figure:
    years = np.array(trend.years, float)
    low, high = 100 * np.quantile(trend.draws, [0.025, 0.975], axis=1)
    own = trend.draws - trend.draws.mean(axis=0) + trend.spr.mean()
    least, most = 100 * np.quantile(own, [0.025, 0.975], axis=1).clip(0, 1)
    return Figure(
        _years(trend),
        Axis("SPR (%)", 0, 100),
        [
            band(years, low, high, 0.15, label="95% interval", color=Color.GREY),
            band(years, least, most, 0.3, label="Of the change alone"),
            Lines(years, 100 * trend.spr),
            Rule(y=100 * trend.overall.target, text="Target", color=Color.GREEN),
            Rule(y=100 * trend.overall.limit, text="Limit", color=Color.RED),
            Points(years, 100 * trend.spr),
        ],
    )


@view(StatusTrend, "Traffic lights")
def traffic_lights(trend: StatusTrend) -> Figure:
    names = ["SPR", *(each.name for each in trend.sizes[0].indicators)]
    readings = [
        [OF_VERDICT[verdict], *(GOOD if each.is_healthy else POOR for each in sizes.indicators)]
        for verdict, sizes in zip(trend.verdicts, trend.sizes, strict=True)
    ]
    years, rows = np.meshgrid(trend.years, -np.arange(len(names)), indexing="ij")
    axis, labels = named_rows(names, trend.years[0] - 0.4, rise=0.4)
    return Figure(
        _years(trend),
        axis,
        [labels, *lights(years.ravel(), rows.ravel(), np.ravel(readings), size=1.5)],
    )


def _years(trend: StatusTrend) -> Axis:
    first, last = trend.years[0], trend.years[-1]
    marked = range(first, last + 1, (last - first) // _MOST_TICKS + 1)
    return Axis("Year", first - 0.5, last + 0.5, ticks={year: str(year) for year in marked})
