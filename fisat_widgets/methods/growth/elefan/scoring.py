"""The explained sum of peaks (ESP) of many curves at once.

A curve's `start` is its anchor as read on its own growth clock.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.methods.growth.curve import clock, time_on_clock
from fisat_widgets.methods.growth.elefan.restructure import Indices, Restructured
from fisat_widgets.methods.result import Progress

# Numbers in one chunk of work: few enough to stay in the processor's cache.
_CHUNK = 16_000
# Moments closer than this, in years, are the same: what lies between them is rounding error.
SAME_MOMENT = 1e-9
# Likewise for two values of ESP.
SAME_SCORE = 1e-9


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
    beyond = curves.ages_at(peaks.data.edges[-1:])
    needed = np.ceil(np.minimum(curves.oldest, beyond))[:, 0].astype(int).clip(1)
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
