"""The best anchor of many curves at once, found exactly.

On the growth clock, a curve reaches each class limit at a fixed age, and its cohorts are one year
apart. What a sample gives to a cohort is then a step function of that age. The rule that a peak hit
twice counts once, at its maximum, only moves some of the steps and never changes their heights.
So ESP is a sum of steps with known places, and sorting those gives the best anchor exactly.

Samples from the same day of the year have their steps in the same places, and are added up first.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.growth.elefan.restructure import Indices, Restructured
from fisat_widgets.methods.growth.elefan.scoring import SAME_MOMENT, SAME_SCORE, Curves
from fisat_widgets.methods.result import Progress

# Times are counted in ticks, 2³² to the year: a 32-bit number then keeps just the time of year.
_BITS = 32
_YEAR = 1 << _BITS
_STEPS_AT_ONCE, _STEPS_IN_BIN = 96_000, 8


def best_starts(
    peaks: Restructured, curves: Curves, progress: Progress | None = None
) -> tuple[Floats, Floats]:
    """The highest ESP of each curve, and the start in the middle of the span that reaches it."""
    # Whole years, or years without seasons, are as long on the clock at every sampling date.
    steps = _steps(peaks, dated=curves.max_age is not None and bool(curves.c.any()))
    esp, starts = np.empty((2, len(curves)))
    size = max(1, _STEPS_AT_ONCE // len(steps.day))
    for first in range(0, len(curves), size):
        if progress:
            progress(first / len(curves))
        rows = slice(first, first + size)
        some = curves[rows]
        now = _ticks((some if some.c.any() else some[:1]).clock(steps.days))
        esp[rows], starts[rows] = _highest(steps, now, _ages(peaks, steps, some))
    return esp, starts


def step_count(peaks: Restructured) -> int:
    """What one curve costs."""
    return len(_steps(peaks, dated=False).day)


@dataclass(frozen=True, eq=False)
class _Steps:
    """Each step has a `day` (one of `days`), a `place` and a `height`.

    A place is a class limit, `edge`. The last places lie in peaks, which run from `first` to
    `stop`. They have a `place_day` only where the oldest age differs from day to day.
    """

    days: Floats
    day: Indices
    place: Indices
    height: Floats
    edge: Indices
    first: Indices
    stop: Indices
    place_day: Indices | None


@lru_cache(maxsize=8)
def _steps(peaks: Restructured, dated: bool) -> _Steps:
    values, tops = peaks.values.T, peaks.height
    plain = np.diff(np.minimum(values, 0), prepend=0, append=0)
    plain[peaks.sample, peaks.first] += tops
    sample, edge = np.nonzero(plain)

    sizes = peaks.stop - peaks.first + 1
    peak, offsets = np.repeat(np.arange(len(sizes)), sizes), np.cumsum(sizes) - sizes
    inner = np.arange(len(peak)) - offsets[peak] + peaks.first[peak]
    rises = np.diff(np.maximum(values, 0), prepend=0, append=0)[peaks.sample[peak], inner]
    rises[offsets] -= tops

    days, day = np.unique(peaks.seasons, return_inverse=True)
    day = day[np.append(sample, peaks.sample[peak])]
    first, stop = (np.append(0 * edge, each[peak]) for each in (peaks.first, peaks.stop))
    shape = (*[plain.shape[1]] * 3, len(days))
    keys = np.ravel_multi_index((stop, first, np.append(edge, inner), day), shape)
    keys, same = np.unique(keys, return_inverse=True)
    height = np.bincount(same, np.append(plain[sample, edge], rises)).astype(float)
    keys, height = keys[np.abs(height) > 1e-13], height[np.abs(height) > 1e-13]
    day = keys % len(days)
    places, place = np.unique(keys if dated else keys - day, return_inverse=True)
    stop, first, edge, place_day = np.unravel_index(places, shape)
    in_peak = stop > 0
    where = edge, first[in_peak], stop[in_peak], place_day if dated else None
    return _Steps(days, day, place, height, *where)


def _ages(peaks: Restructured, steps: _Steps, curves: Curves) -> Indices:
    """The age at which each curve reaches each place."""
    oldest = curves.oldest
    if steps.place_day is not None:
        oldest = curves.clock(steps.days) - curves.clock(steps.days - oldest[0])
    limits = np.minimum(curves.ages_at(peaks.data.edges), oldest.max(axis=1, keepdims=True))
    by_edge = np.ascontiguousarray(_ticks(limits).T)
    ages, foot, top = (by_edge.take(at, axis=0) for at in (steps.edge, steps.first, steps.stop))
    in_peaks = slice(len(ages) - len(foot), None)
    if steps.place_day is not None:
        last = _ticks(oldest).T[steps.place_day]
        ages = np.minimum(ages, last)
        foot, top = np.minimum(foot, last[in_peaks]), np.minimum(top, last[in_peaks])
    # A cohort between these two ages is alone in its peak. Before them, it scores the maximum for
    # itself and the next older cohort; after them, a younger cohort has done so.
    np.maximum(ages[in_peaks], top - _YEAR, out=ages[in_peaks])
    np.minimum(ages[in_peaks], foot + _YEAR, out=ages[in_peaks])
    return ages.T


def _highest(steps: _Steps, now: Indices, ages: Indices) -> tuple[Floats, Floats]:
    """ESP is the sum of height × floor(now − age − start): a step is lost as `start` passes it."""
    moments = ages.astype(np.uint32, order="C").take(steps.place, axis=1, mode="clip")
    np.subtract(now.astype(np.uint32).take(steps.day, axis=1, mode="clip"), moments, out=moments)
    # The heights of one day add up to nothing, so `now` drops out of the sum.
    ahead = ages.astype(float) @ np.bincount(steps.place, steps.height)
    at_zero = -(ahead + moments.astype(float) @ steps.height) / _YEAR

    row, moment, lost = _likely_steps(moments, steps.height)
    firsts = np.searchsorted(row, np.arange(len(moments)))
    gaps = np.append(np.diff(moment), 0)
    lasts = np.append(firsts[1:], len(row)) - 1
    gaps[lasts] = moment[firsts] + _YEAR - moment[lasts]
    lost[gaps < 4 * SAME_MOMENT * _YEAR] = np.inf
    least = np.minimum.reduceat(lost, firsts)
    tied = np.flatnonzero(lost <= least[row] + SAME_SCORE)
    best = tied[np.searchsorted(tied, firsts)]
    return at_zero - least, (moment[best] + gaps[best] / 2) / _YEAR % 1


def _likely_steps(moments: np.ndarray, height: Floats) -> tuple[Indices, Indices, Floats]:
    """The row and moment of steps, in order, and the height lost so far when each is passed.

    Sorting is the dearest part. So the year is cut into bins, and a bin is left out if, even with
    all its gains before its losses, it could not match the best of the bins' ends.
    """
    count, size = moments.shape
    bits = (size // _STEPS_IN_BIN).bit_length() or 1
    bins = (moments >> (_BITS - bits)).astype(np.intp)
    bins += np.arange(count)[:, None] << bits
    sides = (bins + (height < 0) * (count << bits)).ravel()
    losses, gains = np.bincount(sides, np.tile(height, count), 2 * count << bits).reshape(2, -1)
    net = losses + gains
    # The heights of a row add up to nothing, so one running sum serves every row.
    ends = net.cumsum()
    best_end = ends.reshape(count, -1).min(axis=1).repeat(1 << bits)
    likely = ends - losses <= best_end + SAME_SCORE

    kept = np.flatnonzero(likely.take(bins, mode="clip"))
    row, moment = kept // size, moments.take(kept).astype(np.int64)
    order = np.argsort(row << _BITS | moment)
    kept = kept[order]
    skipped = (net * ~likely).cumsum()
    return row, moment[order], height[kept % size].cumsum() + skipped[bins.take(kept)]


def _ticks(years: Floats) -> Indices:
    return np.rint(years * _YEAR).astype(np.int64)
