"""Restructured samples, and the explained sum of peaks (ESP) of many curves at once.

A curve's `start` is its anchor as read on its own growth clock.

On the growth clock, a curve reaches each class limit at a fixed age, and its cohorts are one year
apart. What a sample gives to a cohort is then a step function of that age. The rule that a peak hit
twice counts once, at its maximum, only moves some of the steps and never changes their heights.
So ESP is a sum of steps with known places, and sorting those gives the best anchor exactly.

Samples from the same day of the year have their steps in the same places, and are added up first.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import clock, time_on_clock
from fisat_widgets.methods.result import Progress

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Restructured:
    """Restructured values (classes by samples), and their peaks: runs of positive values.

    Peak p covers the classes from `first[p]` up to, but not including, `stop[p]` of `sample[p]`.
    `seasons` has each sample's time of year.
    """

    data: LengthFrequency
    seasons: Floats
    values: Floats
    sample: Indices
    first: Indices
    stop: Indices
    height: Floats

    @property
    def asp(self) -> float:
        """The available sum of peaks."""
        return float(self.height.sum())

    def rn(self, esp: Floats) -> Floats:
        return 10 ** (esp / self.asp) / 10


def restructure(data: LengthFrequency, window: int, damp_rare: bool = False) -> Restructured:
    checks.instance("data", data, LengthFrequency)
    window = checks.whole("window", window, low=3, high=999)
    if window % 2 == 0:
        raise InputError(
            f"window must be odd, so that it has a middle class, but is {window}. "
            f"Try {window - 1} or {window + 1}.",
            code="bad_window",
        )
    return _restructure(data, window, checks.flag("damp_rare", damp_rare))


@lru_cache(maxsize=8)
def _restructure(data: LengthFrequency, window: int, damp_rare: bool) -> Restructured:
    values = _values(data.counts, window, damp_rare)
    values.flags.writeable = False
    rises = np.diff((values.T > 0).astype(np.int8), prepend=0, append=0)
    samples, first = np.nonzero(rises == 1)
    stop = np.nonzero(rises == -1)[1]
    if not samples.size:
        raise InputError(
            "The samples have no peaks for a growth curve to follow. ELEFAN needs fish in several "
            "length classes: use narrower classes.",
            code="no_peaks",
        )
    height = np.maximum.reduceat(values.T.ravel(), samples * len(values) + first)
    return Restructured(data, (data.times % 1).round(10), values, samples, first, stop, height)


def _values(counts: Floats, window: int, damp_rare: bool) -> Floats:
    """Each sample counts from its first to its last class with fish."""
    filled = counts > 0
    inside = np.logical_or.accumulate(filled) & np.logical_or.accumulate(filled[::-1])[::-1]
    padded = np.pad(counts, ((window // 2, window // 2), (0, 0)))
    windows = sliding_window_view(padded, window, axis=0)
    ratios = _over(counts, windows.sum(axis=2))
    values = (_over(ratios * inside.sum(axis=0), ratios.sum(axis=0)) - 1) * inside
    values[np.abs(values) < 1e-12] = 0
    values = np.where(values > 0, values * 0.5 ** (windows == 0).sum(axis=2), values)
    from_last = inside[::-1].cumsum(axis=0)[::-1]
    values[(from_last == 1) & (values < 0)] = 0
    values[(from_last == 2) & (values < 0)] /= 2
    balance = _over(values.clip(min=0).sum(axis=0), -values.clip(max=0).sum(axis=0))
    values = np.where(values < 0, np.where(values > -1, values * balance, 0), values)
    if damp_rare:
        values[values > 0] /= np.sqrt(1 + 2 / counts[values > 0])
    return values


def _over(top: Floats, bottom: Floats) -> Floats:
    """The quotient, where 0/0 is 0."""
    return top / np.where(bottom > 0, bottom, np.inf)


# Numbers in one chunk of work: few enough to stay in the processor's cache.
_CHUNK = 16_000
# Moments closer than this, in years, are the same: what lies between them is rounding error.
SAME_MOMENT = 1e-9
# Likewise for two values of ESP.
SAME_SCORE = 1e-9
# Enough for K = 0.001. Each cohort takes memory, and ages far beyond this overflow the ticks.
_MOST_COHORTS = 3000


@dataclass(frozen=True, eq=False)
class Curves:
    """Growth curves, as columns of parameters. `max_age` None follows each to 95% of L∞."""

    linf: Floats
    k: Floats
    c: Floats
    wp: Floats
    max_age: float | None = None

    @classmethod
    def of(
        cls, linf: ArrayLike, k: ArrayLike, c: ArrayLike, wp: ArrayLike, max_age: float | None
    ) -> "Curves":
        columns = np.broadcast_arrays(*(np.asarray(each, float) for each in (linf, k, c, wp)))
        linf, k, c, wp = (column.reshape(-1, 1) for column in columns)
        if max_age is not None:
            max_age = checks.number("max_age", checks.positive("max_age", max_age), 0, 1000)
        return cls(linf, k, c, wp, max_age)

    def __len__(self) -> int:
        return len(self.k)

    def __getitem__(self, rows: slice | Indices) -> "Curves":
        return Curves(self.linf[rows], self.k[rows], self.c[rows], self.wp[rows], self.max_age)

    @property
    def oldest(self) -> Floats:
        if self.max_age is None:
            return np.ceil(np.log(20) / self.k)
        return np.full_like(self.k, self.max_age)

    def clock(self, times: Floats) -> Floats:
        """Each curve's clock at these times, by the sine of a difference: far fewer sines."""
        if not self.c.any():
            return np.broadcast_to(times, (len(self), len(times)))
        winter, now = 2 * np.pi * self.wp, 2 * np.pi * times
        swing = self.c / (2 * np.pi) * np.hstack([np.sin(winter), -np.cos(winter)])
        return times + swing @ np.array([np.cos(now), np.sin(now)])

    def ages_at(self, lengths: Floats) -> Floats:
        """Ages on the growth clock: zero for lengths below zero, and infinite from L∞ on."""
        with np.errstate(divide="ignore"):
            return -np.log1p(-np.clip(lengths / self.linf, 0, 1)) / self.k

    def cohorts_in(self, data: LengthFrequency) -> Indices:
        """How many cohorts each curve has within the classes of the samples."""
        years = np.minimum(self.oldest, self.ages_at(data.edges[-1:]))[:, 0]
        if (years > _MOST_COHORTS).any():
            raise InputError(
                f"With K = {self.k[years.argmax(), 0]:g}, fish would take over {_MOST_COHORTS:,} "
                "years to grow through the samples. Check that K is per year.",
                code="k_too_low",
            )
        return np.ceil(years).astype(np.intp).clip(1)

    def starts(self, anchors: ArrayLike) -> Floats:
        return clock(anchors, self.c[:, 0], self.wp[:, 0])

    def starts_through(self, time: float, length: float) -> Floats:
        """The starts that take each curve through this length at this time."""
        return self.starts(time % 1) - self.ages_at(np.array([length]))[:, 0]

    def anchors(self, starts: Floats) -> Floats:
        return time_on_clock(starts, self.c[:, 0], self.wp[:, 0]) % 1


def esp_at(
    peaks: Restructured, curves: Curves, starts: Floats, progress: Progress | None = None
) -> Floats:
    """ESP of each curve from its own start."""
    values, peak_heights, peak_numbers = _tables(peaks)
    data = peaks.data
    classes, samples = data.counts.shape
    sample_offsets = np.arange(samples) * (classes + 2)
    times = peaks.seasons
    esp = np.empty(len(curves))
    for rows, cohorts in _alike_chunks(peaks, curves, progress):
        some = curves[rows]
        now = some.clock(times)
        # The youngest cohort's age, in (0, 1]: one of age zero does not count yet.
        youngest = now - starts[rows, None]
        youngest -= np.floor(youngest - SAME_MOMENT)
        years = np.arange(cohorts)[:, None, None]
        # Lengths counted in classes, where 0 is below the first class.
        scale = some.linf / data.class_width
        lengths = np.exp(-some.k * years) * (-scale * np.exp(-some.k * youngest))
        lengths += scale + (1 - data.edges[0] / data.class_width)
        if curves.max_age is not None:
            oldest = now - some.clock(times - curves.max_age)
            lengths[youngest + years > oldest + SAME_MOMENT] = 0
        cells = lengths.clip(0, classes + 1, out=lengths).astype(np.intp)
        cells += sample_offsets
        scores = values.take(cells)
        peak = peak_numbers.take(cells)
        again = np.flatnonzero((peak[:-1] == peak[1:]) & (scores[1:] > 0))
        # Of the cohorts in one peak, the youngest scores its maximum and the others nothing.
        scores.put(again, peak_heights.take(peak.take(again)))
        scores.put(again + youngest.size, 0)
        esp[rows] = scores.sum(axis=0).sum(axis=1)
    return esp


def _alike_chunks(
    peaks: Restructured, curves: Curves, progress: Progress | None
) -> Iterator[tuple[Indices, int]]:
    """Chunks of curves that have the same number of cohorts within the data, and that number."""
    needed = curves.cohorts_in(peaks.data)
    done = 0
    for cohorts in np.unique(needed):
        alike = np.flatnonzero(needed == cohorts)
        size = max(1, _CHUNK // (cohorts * len(peaks.data.dates)))
        for first in range(0, len(alike), size):
            if progress:
                progress((done + first) / len(curves))
            yield alike[first : first + size], cohorts
        done += len(alike)


@lru_cache(maxsize=8)
def _tables(peaks: Restructured) -> tuple[Floats, Floats, np.ndarray]:
    """Each cell's value, each peak's height, and each cell's peak (0 for none).

    Cells run sample by sample, with an empty one below and above the classes.
    """
    values = np.pad(peaks.values.T, ((0, 0), (1, 1))).ravel()
    numbers = np.cumsum(np.diff((values > 0).astype(int), prepend=0) == 1) * (values > 0)
    return values, np.append(0, peaks.height), numbers.astype(np.int32)


# Times are counted in ticks, 2³² to the year: a 32-bit number then keeps just the time of year.
_BITS = 32
_YEAR = 1 << _BITS
_STEPS_AT_ONCE, _STEPS_IN_BIN = 96_000, 8


def best_starts(
    peaks: Restructured, curves: Curves, progress: Progress | None = None
) -> tuple[Floats, Floats]:
    """The highest ESP of each curve, and the start in the middle of the span that reaches it."""
    curves.cohorts_in(peaks.data)  # for its refusal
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
