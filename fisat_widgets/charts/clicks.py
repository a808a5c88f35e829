"""Working out what a click on a live chart means. bqplot reports none on a heat map or a gap."""

from pathlib import Path
from typing import Any

import anywidget
import numpy as np

from fisat_widgets.charts import bare
from fisat_widgets.charts.figure import Figure, HeatMap, Points
from fisat_widgets.charts.layout import laid_out, limits

# How near to a point, in pixels, a click must be.
_REACH = 14


class ClickListener(bare.Bare, anywidget.AnyWidget):
    _esm = Path(__file__).with_name("clicks.js").read_text(encoding="utf-8")


def picked(figure: Figure, at: list[float], size: list[float]) -> tuple[str, Any] | None:
    """The `pick` name and key for a click `at` these pixels of a plotting area of this `size`."""
    fitted = laid_out(figure)
    near = []
    for mark in fitted.marks:
        if isinstance(mark, Points) and mark.pick and len(mark.keys):
            ends = np.array(
                [
                    limits(fitted.x),
                    limits(fitted.right if mark.right and fitted.right else fitted.y),
                ]
            )
            pixels = (np.column_stack([mark.x, mark.y]) - ends[:, 0]) / np.ptp(ends, axis=1) * size
            distances = np.hypot(*(pixels - at).T)
            near.append((distances.min(), mark.pick, mark.keys[distances.argmin()]))
    if near and (nearest := min(near, key=lambda each: each[0]))[0] <= _REACH:
        return nearest[1:]
    if not all(-2 <= place <= whole + 2 for place, whole in zip(at, size, strict=True)):
        return None
    x, y = (
        float(np.interp(place, (0, whole), limits(axis)))
        for place, whole, axis in zip(at, size, (fitted.x, fitted.y), strict=True)
    )
    x, y = 10**x if figure.x.log else x, 10**y if figure.y.log else y
    for mark in figure.marks:
        if isinstance(mark, HeatMap) and mark.pick:
            return mark.pick, (_nearest(mark.x, x), _nearest(mark.y, y))
    return (figure.pick, (x, y)) if figure.pick else None


def _nearest(values: Any, wanted: float) -> float:
    return float(min(values, key=lambda value: abs(value - wanted)))
