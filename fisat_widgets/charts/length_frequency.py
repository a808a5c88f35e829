"""The classic plot: a sideways histogram at each sampling date, and the cohorts' curves."""

from functools import lru_cache
from typing import Any

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Polygons, Windows
from fisat_widgets.charts.shapes import date_axis, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth

_MOST_COHORTS = 150
# A window holds about so many samples, within these numbers of years.
_SAMPLES_IN_WINDOW, _YEARS_IN_WINDOW = 24, (2, 8)


@lru_cache(maxsize=4)
def sample_spacing(data: LengthFrequency) -> float:
    """The room, in years, that one histogram may take."""
    gaps = np.diff(np.unique(data.times))
    if not gaps.size:
        return 0.4
    return float(np.clip(np.quantile(gaps, 0.25), min(np.ptp(data.times) / 50, 1 / 12), 1))


def dated_bars(data: LengthFrequency, widths: Floats, **style: Any) -> Polygons:
    """Histograms whose bars are `widths` (classes by samples) times the room for each."""
    outline = np.pad(np.repeat(widths.T, 2, axis=1), ((0, 0), (1, 1)))
    x = data.times[:, None] + outline * sample_spacing(data)
    return Polygons(x, np.repeat(data.edges, 2), **style)


def dated_frame(data: LengthFrequency, marks: list[Any]) -> Figure:
    room = sample_spacing(data)
    x = date_axis(data.times[0] - room, data.times[-1] + 1.1 * room)
    top = data.edges[-1] + data.class_width
    return Figure(x, Axis(with_unit("Length", data.unit), 0, top), marks, windows=_windows(data))


def _windows(data: LengthFrequency) -> Windows | None:
    """Runs of years that have samples. None if the series is short enough to read at once."""
    room = sample_spacing(data)
    length = int(np.clip(round(_SAMPLES_IN_WINDOW * room), *_YEARS_IN_WINDOW))
    if np.ptp(data.times) <= max(1.5 * length, 4):
        return None
    years = data.dates.year.to_numpy()
    axes, samples, left = {}, {}, years
    while left.size:
        start = min(left[0], years[-1] - length + 1)
        name, left = f"{start}–{start + length - 1}", left[left >= start + length]
        label = f"Date ({name}; the samples are of {years[0]}–{years[-1]})"
        axes[name] = date_axis(start - 0.6 * room, start + length + 0.9 * room, label)
        samples[name] = np.count_nonzero((years >= start) & (years < start + length))
    return Windows(axes, max(reversed(samples), key=samples.__getitem__))


@view(LengthFrequency, "Length frequencies")
def histograms(data: LengthFrequency) -> Figure:
    """Each sample is scaled to its own commonest class."""
    tallest = data.counts.max(axis=0)
    return dated_frame(data, [dated_bars(data, 0.9 * data.counts / np.where(tallest, tallest, 1))])


def cohort_curves(
    data: LengthFrequency,
    growth: Growth,
    max_age: float | None = None,
    color: str = Color.RED,
    **style: Any,
) -> Lines:
    """The curve of each year's cohort, over the period of the samples."""
    room, oldest = sample_spacing(data), max_age or np.ceil(np.log(20) / growth.k)
    first, last = data.times[0] - room, data.times[-1] + 1.1 * room
    years = np.arange(np.floor(max(first - oldest, first - _MOST_COHORTS)), np.ceil(last))
    starts = years + growth.anchor
    youngest, eldest = np.maximum(first - starts, 0), np.minimum(last - starts, oldest)
    seen = youngest < eldest
    steps = int(np.clip((16 if growth.c else 3) * min(last - first, oldest), 30, 120))
    # The curves of a long-lived fish lie close, and thick ones would hide the bars.
    style.setdefault("width", 2 if oldest <= 6 else 1.1)
    ages = np.linspace(youngest[seen], eldest[seen], steps, axis=1)
    return Lines(starts[seen, None] + ages, growth.length(ages), color=color, **style)
