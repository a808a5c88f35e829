"""Roots and tops of curves. One that a curve does not reach is None."""

from collections.abc import Callable

import numpy as np
import scipy

from fisat_widgets.checks import Floats

Curve = Callable[[Floats], Floats]


def peak(curve: Curve, places: Floats, heights: Floats) -> float | None:
    """Where a curve with these heights is highest, unless an end of the range is as high."""
    best = int(heights.argmax())
    if heights[best] <= max(heights[0], heights[-1]) * (1 + 1e-9):
        return None
    found = scipy.optimize.minimize_scalar(
        lambda at: -curve(np.array([at]))[0],
        bounds=(places[best - 1], places[best + 1]),
        method="bounded",
        options={"xatol": 1e-6 * places[best]},
    )
    return float(found.x if -found.fun >= heights[best] else places[best])


def first_fall(curve: Curve, places: Floats, level: float) -> float | None:
    """The first place at which a curve, which starts above this level, has fallen to it."""
    for row in np.flatnonzero(curve(places)[1:] < level)[:1]:
        return scipy.optimize.brentq(
            lambda at: curve(np.array([at]))[0] - level, places[row], places[row + 1]
        )
    return None
