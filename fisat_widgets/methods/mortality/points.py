"""Proposing the points of a catch curve, after the rules of Pauly (1990).

tests/benchmarks/catch_curve_accuracy.py measures the choices made here.
"""

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.regression import fit_line
from fisat_widgets.warning import stop

# In ln N: points this near the highest belong to the top, and a rise this large starts a new arm.
_PLATEAU, _NEW_ARM = 0.3, 1.0
# A line is moved to the right only if it keeps this many points.
_ENOUGH = 5


def propose_points(
    ages: Floats, heights: Floats, *, over_residuals: bool = False, odd_shapes: bool = True
) -> tuple[int, int]:
    """The first and last point of the line, both included.

    The line starts right of the top, or on it if that lies above the line of the others. It ends
    where the regression's F is greatest, and on the very last point only if that lies below the
    line of the others.

    over_residuals: take the usual F. By default it is over the total sum of squares, as printed,
        which favours long runs and recovers Z better.
    odd_shapes: put the top at the end of a plateau, and on the later of two falling arms.
        Otherwise it is the highest point.
    """
    count = len(ages)
    if count < 3:
        raise InputError(
            stop(
                "too_few_points",
                f"A catch curve needs at least 3 points, but the data give {count}. Use narrower "
                "classes, or check that L∞ is not too low.",
                "growth",
            )
        )
    top = int(heights[:-2].argmax())
    if odd_shapes:
        top = _end_of_plateau(heights, second_top(heights) or top)
    x, y = ages[top + 1 :], heights[top + 1 :]
    if len(x) < 3:
        return top, count - 1
    sizes, (slopes, r2) = np.arange(3, len(x) + 1), _growing_lines(x, y)
    f = r2 * (sizes - 2) / (np.maximum(1 - r2, 1e-12) if over_residuals else 1)
    allowed = slopes < 0
    allowed[-1] &= y[-1] <= fit_line(x[:-1], y[:-1], fewest=2).at(x[-1])
    if not allowed.any():
        return top, count - 1
    size = int(sizes[np.where(allowed, f, -np.inf).argmax()])
    top_is_sound = heights[top] > fit_line(x[:size], y[:size]).at(ages[top])
    return top if top_is_sound else top + 1, top + size


def second_top(heights: Floats) -> int | None:
    """Where the curve peaks again, if it falls from its highest point and climbs half way back."""
    top = int(heights[:-2].argmax())
    later = heights[top : len(heights) - _ENOUGH + 1]
    troughs = np.minimum.accumulate(later)
    climbed = later - troughs > np.maximum(_NEW_ARM, (heights[top] - troughs) / 2)
    return top + int(np.where(climbed, later, -np.inf).argmax()) if climbed.any() else None


def _end_of_plateau(heights: Floats, top: int) -> int:
    last_high = top + int(np.flatnonzero(heights[top:] >= heights[top] - _PLATEAU)[-1])
    return max(top, min(last_high - 1, len(heights) - _ENOUGH))


def _growing_lines(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The slope and r² through the first 3 points, the first 4, and so on."""
    x, y, n = x - x[0], y - y[0], np.arange(1, len(x) + 1)
    sxx, sxy, syy = (
        (np.cumsum(a * b) - np.cumsum(a) * np.cumsum(b) / n)[2:]
        for a, b in ((x, x), (x, y), (y, y))
    )
    return sxy / sxx, sxy**2 / np.maximum(sxx * syy, 1e-300)
