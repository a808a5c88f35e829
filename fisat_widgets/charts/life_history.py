"""What is known of a species and a stock besides its samples."""

import numpy as np
import pandas as pd

from fisat_widgets.charts.figure import (
    AnyMark,
    Axis,
    Color,
    Figure,
    Labels,
    Lines,
    Points,
    Polygons,
    Rule,
)
from fisat_widgets.charts.shapes import band, bars, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.life_history.combined import CombinedGrowth
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.maturity import MaturityOgive
from fisat_widgets.methods.life_history.traits import SYMBOLS
from fisat_widgets.methods.result import rounded

# What a life history expects of a stock.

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


# What each source says of growth, and the curve that they give together.


@view(CombinedGrowth, "Growth rate by each source")
def rates(fit: CombinedGrowth) -> Figure:
    unit = fit.history.unit
    return _by_source(fit, "rate", f"Growth at {rounded(fit.median_length)} {unit} ({unit} a year)")


@view(CombinedGrowth, "L∞ by each source")
def linf_by_source(fit: CombinedGrowth) -> Figure:
    return _by_source(fit, "linf", with_unit("L∞", fit.history.unit))


@view(CombinedGrowth, "Growth curve")
def curve(fit: CombinedGrowth) -> Figure:
    """With aged fish, each curve is placed in time where it suits them best."""
    growth, y = fit.growth, Axis(with_unit("Length", fit.history.unit), 0)
    if fit.aged is None:
        ages = np.linspace(0, 3.5 / growth.k, 60)
        marks = curve_and_band(ages, -growth.linf * np.expm1(-growth.k * ages), fit.draws)
        return Figure(Axis("Years from length zero", 0), y, marks)
    draws = fit.draws.head(400)
    own, lengths = fit.aged["age"].to_numpy(), fit.aged["length"].to_numpy()
    linf, k = (np.append(draws[name], getattr(growth, name))[:, None] for name in ("linf", "k"))
    left = np.exp(-k * (own - own.min()))
    to_grow = ((1 - lengths / linf) * left).sum(axis=1) / (left**2).sum(axis=1)
    t0 = own.min() + np.log(to_grow.clip(min=1e-3)) / k[:, 0]
    ages = np.linspace(0, 1.1 * own.max(), 60)
    middle = (-growth.linf * np.expm1(-growth.k * (ages - t0[-1]))).clip(min=0)
    fish = Points(own, lengths, label="Aged fish", color=Color.GREY, size=0.6)
    return Figure(Axis("Age (years)", 0), y, [fish, *curve_and_band(ages, middle, draws, t0[:-1])])


def _by_source(fit: CombinedGrowth, quantity: str, label: str) -> Figure:
    """A row for each source that speaks, with its 95% interval. The last is the combined one."""
    rows = fit.to_frame().dropna(subset=quantity)
    values, low, high = (rows[quantity + end].to_numpy() for end in ("", "_low", "_high"))
    heights = 1 - (np.arange(len(rows)) + 0.7) / (len(rows) + 0.1)
    right = 1.08 * max(min(high.max(), 3 * values.max()), 1e-9)
    at_odds = [name for about, *pair in fit.conflicts if about == quantity for name in pair]
    apart = rows["source"].isin(at_odds).to_numpy()
    ends = np.column_stack([low, high]).clip(max=right)
    plain = ~apart & (np.arange(len(rows)) < len(rows) - 1)
    texts = [
        f"{name}: {rounded(float(value))}"
        for name, value in zip(rows["source"], values, strict=True)
    ]
    return Figure(
        Axis(f"{label}, with 95% intervals", 0, right),
        Axis("", 0, 1, ticks={0: " ", 1: " "}),
        [
            Polygons(np.repeat(ends[-1], 2), [0, 1, 1, 0], color=Color.GREEN, opacity=0.12),
            Lines(ends, heights[:, None], color=Color.GREY, width=3),
            Labels(0.01 * right, heights + 0.06, texts=texts, color=Color.GREY),
            Points(values[plain], heights[plain], label="One source" * bool(plain.any())),
            Points(
                values[apart],
                heights[apart],
                label="In conflict" * bool(apart.any()),
                color=Color.RED,
                shape="cross",
                size=1.5,
            ),
            Points(values[-1:], heights[-1:], label="Combined", color=Color.GREEN, shape="diamond"),
        ],
    )


# The share of mature fish, by length.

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
