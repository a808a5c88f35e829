"""Figures for the rapid methods of Hoenig et al. (1987)."""

from typing import Any

import numpy as np

from fisat_widgets.charts.figure import (
    SERIES,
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
from fisat_widgets.charts.shapes import band, bars, fitted_line, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.methods.rapid.analogy import Analogy
from fisat_widgets.methods.rapid.correction import Correction, share_intervals
from fisat_widgets.methods.rapid.group_testing import (
    GroupTesting,
    GroupTestingDesign,
    prevalence,
    prevalence_interval,
)
from fisat_widgets.methods.rapid.keys import AgeLengthKey, InverseKey
from fisat_widgets.methods.rapid.totals import DoubleCount, RatioEstimate, log_likelihood
from fisat_widgets.methods.result import rounded

# Spread against mean length over many waters.

_MOST_NAMED = 12


@view(Analogy, "Waters")
def waters(analogy: Analogy) -> Figure:
    x, y, marked = analogy.mean_lengths, analogy.sds, analogy.unusual | analogy.extreme
    named = [i for i in np.argsort(-analogy.distances) if marked[i]][:_MOST_NAMED]
    texts = [analogy.names[i] for i in named]
    return Figure(
        Axis(with_unit("Mean length", analogy.unit)),
        Axis(with_unit("SD of length", analogy.unit)),
        [
            *fitted_line(analogy.line, x.min(), x.max()),
            Points(x[~marked], y[~marked], label="Usual"),
            Points(x[marked], y[marked], label="Flagged", color=Color.ORANGE, shape="diamond"),
            Labels(
                x[named], y[named] + np.ptp(y) / 28, texts=texts, align="middle", color=Color.GREY
            ),
        ],
    )


# Estimated shares as bars with their intervals.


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


# A survey's composition before and after correction.


@view(Correction, "Composition")
def composition(fit: Correction) -> Figure:
    places = np.arange(len(fit.names), dtype=float)
    return Figure(
        Axis("Class", -0.6, places[-1] + 0.6, ticks=dict(zip(places, fit.names, strict=True))),
        Axis("Share of the fish", 0),
        [
            *share_bars(places, fit.shares, fit.se, "Corrected"),
            Points(places, fit.observed, color=Color.RED, shape="diamond", label="As surveyed"),
        ],
    )


# How likely each total is, given two counts.


@view(DoubleCount, "Likely totals")
def likelihood(count: DoubleCount) -> Figure:
    low, high = count.total_interval
    spare = max(high - low, 2) / 2
    x = np.union1d(np.geomspace(max(count.seen, low - spare), high + spare, 200), [low, high])
    logs = log_likelihood(x, count.first, count.second, count.both)
    y = np.exp(logs - logs.max())
    inside = (x >= low) & (x <= high)
    return Figure(
        Axis("Total"),
        Axis("Relative likelihood", 0),
        [
            band(x[inside], 0 * y[inside], y[inside], label="95% interval"),
            Lines(x, y),
            Rule(x=count.total, text="Estimate", color=Color.RED),
        ],
    )


# What each outcome of a group test would mean, and the error at each group size.


@view(GroupTesting, "Prevalence")
def outcomes(test: GroupTesting) -> Figure:
    positive = np.unique(np.linspace(0, test.groups - 1, 200).round())
    return Figure(
        Axis(f"Positive groups, of {test.groups:,}", 0, test.groups),
        Axis("Share of animals with the trait", 0),
        [
            band(
                positive,
                *prevalence_interval(positive, test.groups, test.size),
                label="95% interval",
            ),
            Lines(positive, prevalence(positive / test.groups, test.size), label="Estimate"),
            Points(test.positive, test.p, color=Color.RED, size=1.4, label="This test"),
        ],
    )


@view(GroupTestingDesign, "Error by group size")
def design(plan: GroupTestingDesign) -> Figure:
    top = 1.15 * plan.rmse[0]
    return Figure(
        Axis("Animals in a group", 0),
        Axis("Error of the prevalence", 0, top),
        [
            Lines(plan.sizes, np.where(plan.rmse < top, plan.rmse, np.nan), label="Exact"),
            Lines(
                plan.sizes,
                np.where(plan.se < top, plan.se, np.nan),
                color=Color.ORANGE,
                dashed=True,
                label="Large-sample formula",
            ),
            Rule(x=plan.best_size, text=f"Best: {plan.best_size}", color=Color.GREY),
            Points(plan.best_size, plan.rmse.min(), color=Color.RED),
        ],
    )


# The measured fish, shared among ages.


@view(AgeLengthKey, "Lengths by age")
def lengths(key: AgeLengthKey) -> Figure:
    filled = key.by_length.any(axis=0)
    midlengths = key.midlengths[filled]
    places = np.round((midlengths - midlengths[0]) / key.class_width).astype(int)
    edges = midlengths[0] + key.class_width * (np.arange(places[-1] + 2) - 0.5)
    # Ages beyond the last colour share it.
    last = len(SERIES) - 1
    layers = np.zeros((min(len(key.ages), len(SERIES)), len(edges) - 1))
    rows = np.arange(len(key.ages)).clip(max=last)
    np.add.at(layers, (rows[:, None], places), key.by_length[:, filled])
    labels = [f"Age {age:g}" for age in key.ages[: len(layers)]]
    labels[-1] += "+" * (len(key.ages) > len(layers))
    marks = [
        bars(edges, layer, layers[:row].sum(axis=0), color=SERIES[row], label=labels[row])
        for row, layer in enumerate(layers)
    ]
    return Figure(Axis(with_unit("Length", key.unit)), Axis("Fish", 0), marks)


@view(AgeLengthKey, "Ages")
def ages(key: AgeLengthKey) -> Figure:
    marks: list[AnyMark] = [*share_bars(key.ages, key.shares, key.se)]
    if isinstance(key, InverseKey):
        classic = key.classic_shares
        marks += [Points(key.ages, classic, color=Color.RED, shape="diamond", label="Classic key")]
    ticks = {age: f"{age:g}" for age in key.ages[:: len(key.ages) // 12 + 1]}
    return Figure(Axis("Age", ticks=ticks), Axis("Share of the fish", 0), marks)


# The sample against each index, with the ratio's line.

_STYLES: list[dict[str, Any]] = [{"color": Color.BLUE}, {"color": Color.RED, "shape": "diamond"}]


@view(RatioEstimate, "Ratio")
def ratio(estimate: RatioEstimate) -> Figure:
    """Two indices have different units, so each is then drawn as the value that it predicts."""
    single = len(estimate.parts) == 1
    marks: list[Lines | Points] = []
    for part, style in zip(estimate.parts, _STYLES, strict=False):
        x = part.index * (1 if single else part.ratio)
        label = f"{part.name.capitalize()}: ratio {rounded(part.ratio)}"
        marks.append(Points(x, estimate.values, label=label, **style))
    ends = np.array([0, np.nanmax([mark.x for mark in marks])])
    line = Lines(ends, ends * (estimate.ratio if single else 1), color=Color.GREY)
    return Figure(Axis("Index" if single else "Index × ratio", 0), Axis("Value", 0), [line, *marks])
