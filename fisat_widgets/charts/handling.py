"""Figures for preparing samples, and length against weight."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points, Rule
from fisat_widgets.charts.length_frequency import dated_frame, histograms
from fisat_widgets.charts.shapes import bars, choosable, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.handling.editing import SampleComparison
from fisat_widgets.methods.handling.length_weight import LengthWeight
from fisat_widgets.methods.handling.statistics import SampleStatistics
from fisat_widgets.methods.result import rounded

# Samples before and after a step of preparation.


@view(SampleComparison, "Samples")
def samples(comparison: SampleComparison) -> Figure:
    return histograms(comparison.after)


@view(SampleComparison, "All samples, before")
def before(comparison: SampleComparison) -> Figure:
    return pooled(comparison.before, Color.GREY)


@view(SampleComparison, "All samples, after")
def after(comparison: SampleComparison) -> Figure:
    return pooled(comparison.after)


def pooled(data: LengthFrequency, color: str = Color.BLUE) -> Figure:
    marks = [bars(data.edges, data.counts.sum(axis=1), color=color)]
    return Figure(Axis(with_unit("Length", data.unit)), Axis("Number", 0), marks)


# Weight against length, and each point's condition.

_MOST_POINTS = 1500


@view(LengthWeight, "Length and weight")
def relation(fit: LengthWeight) -> Figure:
    lengths = np.linspace(fit.lengths.min(), fit.lengths.max(), 60)
    equation = f"W = {rounded(fit.a)}·L^{rounded(fit.b, 4)}"
    curve = Lines(lengths, fit.weight(lengths), color=Color.RED, label=equation)
    return Figure(_length_axis(fit), Axis("Weight (g)", 0), [curve, *_points(fit, fit.weights)])


@view(LengthWeight, "Relative condition")
def condition(fit: LengthWeight) -> Figure:
    points = _points(fit, fit.weights / fit.predicted)
    y = Axis("Weight over predicted weight")
    return Figure(_length_axis(fit), y, [Rule(y=1, color=Color.RED), *points])


def _length_axis(fit: LengthWeight) -> Axis:
    shown, held = len(_rows_shown(fit)), np.count_nonzero(fit.weights)
    thinned = f"; {shown:,} of {held:,} fish are drawn" if shown < held else ""
    return Axis(with_unit("Length", fit.unit) + thinned)


def _points(fit: LengthWeight, heights: Floats) -> list[Points]:
    rows = _rows_shown(fit)
    return choosable(fit.lengths[rows], heights[rows], fit.chosen[rows], rows + 1)


def _rows_shown(fit: LengthWeight) -> NDArray[np.intp]:
    """Of a long table: rows at even steps, those left out, and those farthest from the curve."""
    rows = np.flatnonzero(fit.weights)
    distances = np.abs(np.log(fit.weights[rows] / fit.predicted[rows]))
    spread = rows[:: -(-len(rows) // _MOST_POINTS)]
    return np.unique([*spread, *rows[~fit.chosen[rows]], *rows[np.argsort(distances)[-50:]]])


# The statistics of the samples through time.


@view(SampleStatistics, "Mean lengths")
def means(statistics: SampleStatistics) -> Figure:
    times, samples = statistics.data.times, statistics.samples
    mean, sd = samples["mean"].to_numpy(), samples["sd"].to_numpy()
    upright, extremes = np.column_stack([times, times]), samples[["smallest", "largest"]].to_numpy()
    marks = [
        Lines(upright, extremes, label="Smallest to largest", color=Color.GREY, width=1),
        Lines(upright, np.column_stack([mean - sd, mean + sd]), label="± SD", width=3),
        Points(times, mean, label="Mean", color=Color.RED),
    ]
    return replace(dated_frame(statistics.data, marks), windows=None)


@view(SampleStatistics, "All samples")
def all_samples(statistics: SampleStatistics) -> Figure:
    return pooled(statistics.data)
