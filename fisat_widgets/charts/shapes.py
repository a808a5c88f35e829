"""Marks and axes that many figures share."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import contourpy
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets.charts.figure import (
    ON_COOL,
    ON_HOT,
    Axis,
    Color,
    Labels,
    Lines,
    Points,
    Polygons,
)
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.dates import decimal_years, from_decimal_years
from fisat_widgets.methods.regression import Line
from fisat_widgets.methods.result import rounded


def with_unit(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def joined(pieces: Iterable[ArrayLike]) -> Floats:
    """Several lines' coordinates as one, with a break between each."""
    return np.concatenate([np.append(piece, np.nan) for piece in pieces] or [np.empty(0)])


def band(x: Floats, low: Floats, high: Floats, opacity: float = 0.2, **style: Any) -> Polygons:
    return Polygons(np.append(x, x[::-1]), np.append(low, high[::-1]), opacity=opacity, **style)


def bars(edges: Floats, heights: Floats, base: Floats | float = 0.0, **style: Any) -> Polygons:
    """A histogram, standing on `base` (the tops of another, to stack them)."""
    x, floor = np.repeat(edges, 2)[1:-1], np.repeat(np.zeros(len(heights)) + base, 2)
    return band(x, floor, floor + np.repeat(heights, 2), style.pop("opacity", 0.75), **style)


def choosable(x: Floats, y: Floats, chosen: Flags, keys: ArrayLike) -> list[Points]:
    """The points of a fit, filled if used and hollow if not. A click reports the point's key."""
    keys, out = np.asarray(keys), ~chosen
    return [
        Points(x[chosen], y[chosen], label="Used", pick="point", keys=keys[chosen]),
        Points(x[out], y[out], label="Not used", hollow=True, pick="point", keys=keys[out]),
    ]


def fitted_line(line: Line, low: float, high: float, label: str = "") -> list[Polygons | Lines]:
    """A regression line and its 95% band."""
    x = np.linspace(low, high, 30)
    return [
        band(x, *line.band(x), color=Color.RED),
        Lines(x, line.at(x), color=Color.RED, label=label),
    ]


def isolines(x: Floats, y: Floats, z: Floats, levels: Iterable[float]) -> list[Lines | Labels]:
    """Labelled contours, to lie on a heat map."""
    contours = contourpy.contour_generator(x, y, z, line_type="Separate")
    found: list[tuple[float, Any]] = [(level, contours.lines(level)) for level in levels]
    lines = [line for _, pieces in found for line in pieces]
    longest = [(level, max(pieces, key=len)) for level, pieces in found if pieces]
    xs, ys = (joined(line[:, axis] for line in lines) for axis in (0, 1))
    marks: list[Lines | Labels] = [Lines(xs, ys, color=ON_COOL, width=0.8)]
    middle = (np.nanmin(z) + np.nanmax(z)) / 2
    for color, hot in ((ON_COOL, False), (ON_HOT, True)):
        spots = {at: line[len(line) // 3] for at, line in longest if (at > middle) == hot}
        across, up = np.reshape(list(spots.values()), (-1, 2)).T
        marks.append(Labels(across, up, texts=[rounded(float(at), 2) for at in spots], color=color))
    return marks


@lru_cache(maxsize=64)
def date_axis(low: float, high: float, label: str = "Date") -> Axis:
    """An axis of decimal years, marked with months or years."""
    first, last = from_decimal_years([low, high])
    steps = (1, 2, 3, 4, 6, 12, 24, 60, 120, 240, 600)
    months = next((step for step in steps if (high - low) * 12 / step <= 5), 1200)
    starts = pd.date_range(first, last, freq="MS")
    starts = starts[(starts.year * 12 + starts.month - 1) % months == 0]
    texts = starts.strftime("%Y" if months >= 12 else "%b %Y")
    return Axis(
        label, low, high, ticks=dict(zip(decimal_years(starts).tolist(), texts, strict=True))
    )
