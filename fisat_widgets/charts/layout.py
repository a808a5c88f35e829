"""Fitting a figure to its frame: the work that both renderers share."""

from dataclasses import replace

import numpy as np
from matplotlib.ticker import LogLocator, MaxNLocator
from numpy.typing import ArrayLike

from fisat_widgets.charts.figure import (
    Axis,
    Figure,
    HeatMap,
    Labels,
    Lines,
    Mark,
    Points,
    Polygons,
    Rule,
)
from fisat_widgets.charts.labels import Area, cleared
from fisat_widgets.checks import Floats

Placed = Points | Lines | Polygons | Labels | HeatMap

_HEAT_CELLS = 120
# Size, suffix, and the numbers from which it is used. Years must stay as they are.
_SUFFIXES = ((1e9, "bn", 1e9), (1e6, "M", 1e6), (1e3, "k", 1e4))


def laid_out(figure: Figure, size: tuple[float, float] | None = None) -> Figure:
    """The same figure on linear axes with set limits, with no rules and only finite points.

    size: the least width and height of the plotting area, in pixels, to keep the labels clear.
    """
    if figure.windows:
        figure = replace(figure, x=figure.windows.axes.get(figure.window, figure.x))
    rules = [mark for mark in figure.marks if isinstance(mark, Rule)]
    marks = [_linear(mark, figure) for mark in placed(figure)]
    padding = 0 if any(isinstance(mark, HeatMap) for mark in marks) else 0.05
    across = [_scaled(rule.x, figure.x) for rule in rules if rule.x is not None]
    up = [_scaled(rule.y, figure.y) for rule in rules if rule.y is not None]
    x = _fitted(figure.x, [*across, *(mark.x for mark in marks)], padding)
    y = _fitted(figure.y, [*up, *(mark.y for mark in marks if not mark.right)], padding)
    right = figure.right and _fitted(figure.right, [m.y for m in marks if m.right], padding)
    # Rules go under the points.
    under = next((i for i, mark in enumerate(marks) if isinstance(mark, Points)), len(marks))
    marks[under:under] = [mark for rule in rules for mark in _ruled(rule, figure, x, y)]
    if size:
        marks = cleared(marks, Area(size, limits(x), limits(y), limits(right or y)))
    return Figure(x, y, marks, right, figure.title)


def placed(figure: Figure) -> list[Placed]:
    """The marks that have coordinates: all of them, once the figure is laid out."""
    return [mark for mark in figure.marks if not isinstance(mark, Rule)]


def limits(axis: Axis) -> tuple[float, float]:
    """The limits of an axis that has been laid out."""
    assert axis.low is not None and axis.high is not None
    return axis.low, axis.high


def _scaled(values: ArrayLike, axis: Axis) -> Floats:
    values = np.asarray(values, dtype=float)
    if axis.log:
        values = np.log10(np.where(values > 0, values, np.nan))
    return np.where(np.isfinite(values), values, np.nan)


def _linear(mark: Placed, figure: Figure) -> Placed:
    x = np.atleast_1d(_scaled(mark.x, figure.x))
    y = np.atleast_1d(_scaled(mark.y, figure.right if mark.right and figure.right else figure.y))
    if isinstance(mark, HeatMap):
        (x, columns), (y, rows) = _evenly(x), _evenly(y)
        return replace(mark, x=x, y=y, z=np.asarray(mark.z, dtype=float)[np.ix_(rows, columns)])
    x, y = np.broadcast_arrays(x, y)
    if isinstance(mark, Lines) and x.ndim == 2:
        x, y = (np.column_stack([each, np.full(len(x), np.nan)]).ravel() for each in (x, y))
    if isinstance(mark, Polygons):
        x, y = np.atleast_2d(x), np.atleast_2d(y)
        drawn = np.isfinite(x + y).all(axis=1) & (x.shape[1] > 0)
        x, y = x[drawn], y[drawn]
    if isinstance(mark, Lines | Polygons):
        # bqplot breaks a line only where y is missing; a missing x would lose all the rest of it.
        return replace(mark, x=x, y=np.where(np.isfinite(x), y, np.nan))
    shown = np.flatnonzero(np.isfinite(x + y)).tolist()
    if isinstance(mark, Labels):
        return replace(mark, x=x[shown], y=y[shown], texts=[mark.texts[i] for i in shown])
    keys = mark.keys.tolist() if isinstance(mark.keys, np.ndarray) else mark.keys
    kept = [keys[i] for i in shown] if mark.pick else ()
    return replace(mark, x=x[shown], y=y[shown], keys=kept)


def _evenly(places: Floats) -> tuple[Floats, np.ndarray]:
    """Evenly spaced places for an image, and the nearest original of each."""
    even = np.linspace(places.min(), places.max(), len(places))
    if not np.allclose(np.sort(places), even, atol=1e-6 * np.ptp(places)):
        even = np.linspace(places.min(), places.max(), _HEAT_CELLS)
    return even, np.abs(even[:, None] - places).argmin(axis=1)


def _fitted(axis: Axis, columns: list[ArrayLike], padding: float) -> Axis:
    values = np.concatenate([np.ravel(column) for column in columns] or [np.empty(0)])
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
    given = [None if end is None else float(_scaled(end, axis)) for end in (axis.low, axis.high)]
    low, high = low if given[0] is None else given[0], high if given[1] is None else given[1]
    room = padding * (high - low) if high > low else abs(high) / 10 or 1.0
    low, high = low - room * (given[0] is None), max(low, high) + room * (given[1] is None)
    ticks = axis.ticks and {float(_scaled(at, axis)): text for at, text in axis.ticks.items()}
    if axis.log and not ticks:
        ticks = _log_ticks(low, high)
    shown = ticks and {at: text for at, text in ticks.items() if low - 1e-9 <= at <= high + 1e-9}
    return Axis(axis.label, float(low), float(high), ticks=shown or None)


def round_ticks(low: float, high: float) -> dict[float, str]:
    """Up to eight round numbers between these limits, with short labels."""
    places = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high)
    step = places[1] - places[0]
    reach = max(-low, high)
    size, suffix = next(
        ((s, t) for s, t, start in _SUFFIXES if reach >= start <= step * 101), (1, "")
    )
    shown = [float(at) + 0.0 for at in places if low - step / 1e9 <= at <= high + step / 1e9]
    return {at: f"{at / size:.7g}{suffix * bool(at)}" for at in shown}


def _log_ticks(low: float, high: float) -> dict[float, str]:
    if high - low < 0.7:
        values = [value for value in round_ticks(10**low, 10**high) if value > 0]
    else:
        steps = (1,) if high - low > 3 else (1, 2, 5)
        values = list(LogLocator(subs=steps, numticks=100).tick_values(10**low, 10**high))
    return {float(np.log10(value)): f"{value:g}" for value in values}


def _ruled(rule: Rule, figure: Figure, x: Axis, y: Axis) -> list[Placed]:
    (left, right), (bottom, top) = limits(x), limits(y)
    if rule.x is not None:
        at = float(_scaled(rule.x, figure.x))
        line = Mark(np.array([at, at]), np.array([bottom, top]))
        spot = at, bottom + (top - bottom) * 0.06
    else:
        at = np.nan if rule.y is None else float(_scaled(rule.y, figure.y))
        line = Mark(np.array([left, right]), np.array([at, at]))
        spot = right, at + (top - bottom) * 0.055
    late = spot[0] > left + 0.85 * (right - left)
    shown = int(bool(rule.text) and np.isfinite(at))
    return [
        Lines(line.x, line.y, label=rule.label, color=rule.color, dashed=rule.dashed, width=1.3),
        Labels(
            np.full(shown, spot[0] + (right - left) * (-0.012 if late else 0.012)),
            np.full(shown, spot[1]),
            texts=[rule.text] * shown,
            align="end" if late else "start",
            slides="x" if rule.x is None else "y",
            color=rule.color,
        ),
    ]
