"""Roots and tops of curves. One that a curve does not reach is None."""

from collections.abc import Callable

import numpy as np
import scipy

from fisat_widgets.checks import Floats

Curve = Callable[[Floats], Floats]

# Each step adds over half as many digits again, so the last leaves far less error than this.
_LAST_STEP, _MOST_STEPS = 1e-11, 200


def root(curve: Curve, low: Floats, high: Floats) -> Floats:
    """Where each of many curves crosses zero between these ends, by the Pegasus method.

    SciPy solves many brackets at once only from 1.15, and importing scipy.optimize would delay the
    opening of the page.
    """
    old, new = low, high
    at_old, at_new = curve(old), curve(new)
    for _ in range(_MOST_STEPS):
        step = at_new * (new - old) / _nonzero(at_new - at_old)
        if np.abs(step).max(initial=0) < _LAST_STEP:
            break
        at_next = curve(new - step)
        crossed = at_next * at_new < 0
        # An end that stays put counts for less and less, or the other would only creep.
        at_old = np.where(crossed, at_new, at_old * at_new / _nonzero(at_new + at_next))
        old, new, at_new = np.where(crossed, new, old), new - step, at_next
    return new - step


def _nonzero(divisors: Floats) -> Floats:
    return np.where(divisors == 0, np.inf, divisors)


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
    for row in np.flatnonzero(curve(places)[1:] <= level)[:1]:
        return root(lambda at: curve(at) - level, places[[row]], places[[row + 1]]).item()
    return None
