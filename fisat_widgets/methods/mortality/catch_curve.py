"""Total mortality from the length-converted catch curve, and its points after Pauly (1990).

tests/benchmarks/catch_curve_accuracy.py measures the choices made in proposing the points.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import (
    Pooling,
    ageable_classes,
    choose,
    empty_sample_warnings,
    extent,
    pooled_counts,
)
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.mortality.total import (
    TotalMortality,
    bends_down,
    gear_warnings,
    survivors,
)
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.warning import GradedWarning, caution, merged, stop

# Beyond this share of L∞, a small error in length or in L∞ is a large one in age.
_AGEABLE = 0.95
_TWO_ARMS = caution(
    "doubtful_line",
    "The catch curve falls, climbs and falls again. Two gears or species may be mixed, or year "
    "classes very unequal. Choose the points by eye, and treat Z as rough.",
    "catch_curve",
)
_LEFT_ARM = caution(
    "left_arm",
    "Some chosen points are left of the highest one, where the gear misses fish. That makes Z too "
    "low.",
    "catch_curve",
)


class CatchCurve(TotalMortality):
    """A point for each class with fish below L∞: `log_rates`, ln(N/Δt), against relative `ages`."""

    title = "Length-converted catch curve"
    assumes = (
        "Steady recruitment, the same Z and full selection over the chosen classes, and samples "
        "that stand for a whole year. The interval takes L∞ and K as known, so it is too narrow."
    )
    references = (literature.PAULY_1990,)

    se: float
    z_interval: tuple[float, float]
    lengths: tuple[float, float]
    midlengths: Floats
    counts: Floats
    ages: Floats
    log_rates: Floats
    chosen: Flags
    line: Line
    data: LengthFrequency
    growth: Growth
    pooling: Pooling
    gear: Gear = "unknown"
    m: float | None = None

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), Estimate("r²", self.line.r2)]

    def meaning(self) -> str:
        return (
            f"Of 100 fish longer than {self.lengths[0]:g} {self.data.unit or 'units'}, "
            f"{survivors(self.z)} alive a year later."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "midlength": self.midlengths,
                "count": self.counts,
                "relative_age": self.ages,
                "ln_count_over_dt": self.log_rates,
                "chosen": self.chosen,
            }
        )


def catch_curve(
    data: LengthFrequency,
    growth: Growth,
    lengths: tuple[float, float] | None = None,
    *,
    exclude: Sequence[float] = (),
    pooling: Pooling = "sum",
    gear: Gear = "unknown",
    m: float | None = None,
) -> CatchCurve:
    """Total mortality from the length-converted catch curve.

    Regress ln(N/Δt) on relative age; the slope is −Z. N is the number in a length class over all
    samples, and Δt the time to grow through it.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    lengths : (float, float), optional
        The first and last mid-length to use, in the unit of the data. Proposed if left out.
    exclude : list of float, optional
        Mid-lengths within that range to leave out.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").
    gear : {"unknown", "flat", "dome"}, default "unknown"
        "flat" is a trawl or seine, and "dome" a gill net, trap or hook. A dome gives a stop, unless
        the samples are corrected by its curve. An unknown gear gives a caution where Z is as high
        as a dome makes it.
    m : float, optional
        Natural mortality per year, only to judge whether Z is that high. 2K if left out.

    Returns
    -------
    CatchCurve
        `z` per year, with its interval and the points.

    Examples
    --------
    A simulated stock whose true Z is 3:

    >>> import fisat_widgets as fw
    >>> stock = fw.simulate(fw.Growth(20, 1), m=2, f=1, fish=2000, pulses=0)
    >>> round(fw.catch_curve(stock.data, stock.growth, gear="flat").z)
    3
    """
    pooled = pooled_counts(data, pooling)
    checks.instance("growth", growth, Growth)
    fit = fit_classes(data, growth, pooled, lengths, exclude, gear, m)
    if growth.c > 0:
        fit["warnings"] += (
            caution(
                "seasons_ignored",
                "Growth is seasonal, and the plain catch curve ignores that. In short-lived "
                "animals this can make Z much too high.",
            ),
        )
    return CatchCurve(**fit, pooling=pooling)


def fit_classes(
    data: LengthFrequency,
    growth: Growth,
    numbers: Floats,
    lengths: tuple[float, float] | None,
    exclude: Sequence[float],
    gear: Gear,
    m: float | None,
) -> dict[str, Any]:
    """The fields of a catch curve, from the `numbers` at the ages that each class stands for."""
    has_point = classes_with_points(data, growth.linf, numbers)
    midlengths, counts = data.midlengths[has_point], numbers[has_point]
    ages = growth.relative_age(midlengths)
    log_rates = np.log(counts / durations(data, growth, has_point))
    ageable = ageable_points(data, growth, midlengths)
    if lengths is None:
        first, last = propose_points(ages[:ageable], log_rates[:ageable])
        lengths = midlengths[first], midlengths[last]
    chosen = choose(data.midlengths, lengths, exclude)[has_point]
    line = falling_line(ages[chosen], log_rates[chosen])
    bent = bends_down(ages[chosen], log_rates[chosen])
    warnings = (
        *gear_warnings(data, growth, -line.slope, gear, m, bent=bent),
        *empty_sample_warnings(data),
        *linf_warnings(data, growth.linf),
        *line_warnings(line),
        *left_arm_warnings(log_rates, chosen),
        *[_TWO_ARMS] * (second_top(log_rates[:ageable]) is not None),
    )
    return {
        "z": -line.slope,
        "se": line.slope_se,
        "z_interval": line.interval(-line.slope, line.slope_se),
        "lengths": extent(midlengths, chosen),
        "midlengths": midlengths,
        "counts": counts,
        "ages": ages,
        "log_rates": log_rates,
        "chosen": chosen,
        "line": line,
        "data": data,
        "growth": growth,
        "gear": gear,
        "m": m,
        "warnings": tuple(merged(warnings)),
        "subject": data.name,
    }


def classes_with_points(data: LengthFrequency, linf: float, numbers: Floats) -> Flags:
    """The classes that hold fish and have an age at both ends."""
    has_point = (numbers > 0) & ageable_classes(data, linf)
    if has_point.sum() < 3:
        text = (
            f"A catch curve needs at least 3 points, but only {has_point.sum()} classes with "
            f"fish lie below L∞ ({linf:g}). Check L∞ and its unit, or use narrower classes."
        )
        raise InputError(stop("too_few_points", text, "growth"))
    return has_point


def ageable_points(data: LengthFrequency, growth: Growth, midlengths: Floats) -> int:
    """How many of the points, from the left, a proposal may use."""
    return max(3, int((midlengths + data.class_width / 2 <= _AGEABLE * growth.linf + 1e-9).sum()))


def durations(data: LengthFrequency, growth: Growth, classes: np.ndarray) -> Floats:
    """Δt: the years that it takes to grow through each of these classes."""
    lower, upper = data.edges[:-1][classes].clip(min=0), data.edges[1:][classes]
    return growth.relative_age(upper) - growth.relative_age(lower)


def left_arm_warnings(heights: Floats, chosen: Flags) -> list[GradedWarning]:
    return [_LEFT_ARM] if chosen.argmax() < heights.argmax() else []


def early_start_warnings(
    data: LengthFrequency, growth: Growth, pooling: Pooling, first: float
) -> list[GradedWarning]:
    """For other methods: says when their `first` mid-length is on the catch curve's left arm."""
    ageable = ageable_classes(data, growth.linf)
    rates = pooled_counts(data, pooling)[ageable] / durations(data, growth, ageable)
    return left_arm_warnings(rates, data.midlengths[ageable] >= first - 1e-9) if rates.size else []


def falling_line(ages: Floats, heights: Floats) -> Line:
    if len(ages) < 3:
        text = f"A line needs at least 3 points, but has {len(ages)}. Take more points in."
        raise InputError(stop("too_few_points", text, "catch_curve"))
    line = fit_line(ages, heights)
    if line.slope >= 0:
        raise InputError(
            stop(
                "catch_curve_rises",
                "The catch curve rises over the chosen points, so it gives no mortality. Choose "
                "points on the falling arm, to the right of the highest.",
                "catch_curve",
            )
        )
    return line


def line_warnings(line: Line) -> list[GradedWarning]:
    if line.interval(line.slope, line.slope_se)[1] >= 0:
        text = "The interval of Z reaches zero: these points are too few or too scattered."
        return [caution("doubtful_line", text, "catch_curve")]
    if line.n == 3:
        return [caution("doubtful_line", "Z rests on only three points.", "catch_curve")]
    text = f"The points are far from a line (r² {line.r2:.2f})."
    return [caution("doubtful_line", text, "catch_curve")] if line.r2 < 0.8 else []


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
        text = (
            f"A catch curve needs at least 3 points, but the data give {count}. Use narrower "
            "classes, or check that L∞ is not too low."
        )
        raise InputError(stop("too_few_points", text, "growth"))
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
