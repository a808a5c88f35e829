"""What a life history expects of a stock."""

import numpy as np
import pandas as pd

from fisat_widgets.charts.figure import AnyMark, Axis, Color, Figure, Labels, Lines
from fisat_widgets.charts.shapes import band, bars, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.traits import SYMBOLS

_SIZES = {"lm": Color.GREEN, "linf": Color.RED}


@view(LifeHistory, "Likely Lm and L∞")
def sizes(history: LifeHistory, data: LengthFrequency | None = None) -> Figure:
    """Each is scaled to a peak of one. `data` must be in the unit of the history."""
    marks: list[AnyMark] = []
    ends = []
    if data is not None and (pooled := data.counts.sum(axis=1)).any():
        marks.append(
            bars(data.edges, pooled / pooled.max(), label="Samples", color=Color.GREY, opacity=0.4)
        )
        ends.append(data.edges[-1])
    for name, color in _SIZES.items():
        if span := history.interval(name):
            steps = np.linspace(-3.5, 3.5, 71)
            lengths = getattr(history, name) * (span[1] / span[0]) ** (steps / 3.92)
            marks.append(Lines(lengths, np.exp(-(steps**2) / 2), label=SYMBOLS[name], color=color))
            ends.append(span[1])
    x = Axis(with_unit("Length", history.unit), 0, 1.1 * max(ends, default=1))
    return Figure(x, Axis("Share of the peak", 0, 1.05), marks or [_not_known("L∞")])


@view(LifeHistory, "Expected growth")
def expected_growth(history: LifeHistory) -> Figure:
    y = Axis(with_unit("Length", history.unit), 0)
    if not (history.k and history.linf):
        return Figure(Axis("Age (years)", 0, 1), y, [_not_known("K" if history.linf else "L∞")])
    ages = np.linspace(0, 3.5 / history.k, 60)
    middle = -history.linf * np.expm1(-history.k * ages)
    return Figure(Axis("Age (years)", 0), y, curve_and_band(ages, middle, history.draw(1000)))


def curve_and_band(
    ages: Floats, middle: Floats, draws: pd.DataFrame, t0: Floats | float = 0
) -> list[AnyMark]:
    """`t0` may have a value for each draw."""
    lengths = -draws["linf"].to_numpy() * np.expm1(-draws["k"].to_numpy() * (ages[:, None] - t0))
    low, high = np.quantile(lengths.clip(min=0), [0.025, 0.975], axis=1)
    return [band(ages, low, high, label="95% interval"), Lines(ages, middle)]


def _not_known(symbol: str) -> Labels:
    return Labels([0.5], [0.5], texts=[f"{symbol} is not known"], align="middle", color=Color.GREY)
