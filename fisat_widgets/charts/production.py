"""Figures for surplus production."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Labels, Lines, Rule
from fisat_widgets.charts.shapes import choosable, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.methods.production.surplus import SurplusProduction

# Catch, and catch rate, against fishing.

_MOST_LABELS = 20


def _reach(fit: SurplusProduction) -> tuple[Axis, Floats]:
    dome = fit.dome
    end = max(1.08 * fit.fishing.max(), min(dome.origin + 2 * dome.width, 3 * fit.fishing.max()))
    x = np.linspace(max(dome.origin, 0), end, 200)
    return Axis("Z (per year)" if fit.against == "z" else "Effort", 0, end), x[dome.at(x) >= 0]


@view(SurplusProduction, "Yield")
def yield_curve(fit: SurplusProduction) -> Figure:
    axis, x = _reach(fit)
    top = fit.dome.origin + fit.dome.width
    named = slice(None if len(fit.years) <= _MOST_LABELS else 0)
    years = [f"{year:g}" for year in fit.years[named]]
    return Figure(
        axis,
        Axis(with_unit("Catch", fit.unit), 0),
        [
            Lines(x, fit.dome.at(x), color=Color.RED, label=f"{fit.model}'s model"),
            Labels(
                fit.fishing[named] + x[-1] / 70, fit.catch[named], texts=years, color=Color.GREY
            ),
            Rule(x=top if top <= x[-1] else None, text="MSY", color=Color.GREY),
            *choosable(fit.fishing, fit.catch, fit.chosen, fit.years),
        ],
    )


@view(SurplusProduction, "Catch rate")
def catch_rate(fit: SurplusProduction) -> Figure:
    axis, x = _reach(fit)
    origin = fit.dome.origin
    fishing = np.where(fit.fishing > origin, fit.fishing - origin, np.nan)
    return Figure(
        axis,
        Axis("Catch per unit of F" if fit.against == "z" else "Catch per effort", 0),
        [
            Lines(x[1:], fit.dome.at(x[1:]) / (x[1:] - origin), color=Color.RED),
            *choosable(fit.fishing, fit.catch / fishing, fit.chosen, fit.years),
        ],
    )
