"""Turning counts into peaks and troughs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError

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
            f"Try {window - 1} or {window + 1}."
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
            "length classes: use narrower classes."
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
