"""The samples as the status sees them: one size distribution, and how much it is worth."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import length_at, sample_sizes

# Fish that are caught together are alike, so one month's are worth at most this many lone fish.
MONTH_WORTH = 60
# A sample that is dated by its year alone has pooled the trips of that year.
_YEAR_WORTH = 200
# No stock is steady, so no amount of sampling is worth more than this, and so much more for each
# year: strong and weak year classes even out only as the years go by.
_MOST_WORTH, _MORE_A_YEAR = 100, 60
# No month weighs more than this many times the median month.
_MOST_OVER_USUAL = 4
_MOST_BINS, _FEWEST_STEPS = 20, 14
# The model's classes below the first bin and above the last, as multiples of those limits.
_BELOW, _ABOVE = np.array([0, 0.6, 0.85]), np.array([1.12, 1.3, 1.7, 3, 30])


def worth_of(months_worth: float, years: float) -> float:
    return 1 / (1 / months_worth + 1 / (_MOST_WORTH + _MORE_A_YEAR * years))


def pooled(data: LengthFrequency) -> tuple[Floats, float]:
    """The share of the catch in each class, and the number of lone fish that the months add up to.

    A month counts by its total, since more fish are measured when more are caught. But one great
    catch must not hide the others, and uneven months are worth less than even ones.
    """
    months = pd.factorize(data.dates.year * 12 + data.dates.month)[0]
    in_month = months[:, None] == np.unique(months[data.totals > 0])
    counts, fish = data.counts @ in_month, (sample_sizes(data) @ in_month).clip(min=1)
    totals = counts.sum(axis=0)
    weights = totals.clip(max=_MOST_OVER_USUAL * np.median(totals))
    weights = weights / weights.sum()
    most = _YEAR_WORTH if _is_by_year(data) else MONTH_WORTH
    return counts @ (weights / totals), float(1 / (weights**2 @ (1 / fish + 1 / most)))


def _is_by_year(data: LengthFrequency) -> bool:
    """The reader puts a year without a month at its middle."""
    return bool(((data.dates.month == 7) & (data.dates.day == 1)).all())


def _years(data: LengthFrequency) -> int:
    """The spans of twelve months, counted from the first sample, that have fish."""
    dates = data.dates[data.totals > 0]
    months = dates.year * 12 + dates.month
    return ((months - months.min()) // 12).nunique()


@dataclass(frozen=True, eq=False)
class Composition:
    """The catch in about twenty bins.

    limits: between the bins. The first bin holds all shorter fish, and the last all longer ones.
    edges: of the finer classes in which the model is worked out.
    starts: the first of those classes in each bin.
    """

    limits: Floats
    shares: Floats
    months_worth: float
    edges: Floats
    starts: np.ndarray
    years: int = 1

    @classmethod
    def of(cls, data: LengthFrequency) -> Self:
        shares, months_worth = pooled(data)
        low, high = (length_at(data.edges, shares, share) for share in (0.002, 0.995))
        high = min(1.1 * high, data.edges[-2]) if data.plus_group else 1.1 * high
        width = data.class_width
        first = data.edges[max(int(np.searchsorted(data.edges, low + 1e-9)) - 1, 0)]
        first += width * (first <= 0)
        step = width * max(1, math.ceil((high - first) / width / _MOST_BINS))
        whole = math.floor if data.plus_group else math.ceil
        bins = max(1, whole(round((high - first) / step, 6)))
        parts = math.ceil(_FEWEST_STEPS / bins)
        fine = first + step * np.arange(bins * parts + 1) / parts
        edges = np.concatenate([first * _BELOW, fine, fine[-1] * _ABOVE])
        starts = np.append(0, len(_BELOW) + parts * np.arange(bins + 1))
        limits = fine[::parts]
        binned = _binned(data.edges, shares, limits)
        return cls(limits, binned, months_worth, edges, starts, _years(data))

    def of_part(self, data: LengthFrequency) -> Self:
        """Some of the same samples, in the same bins."""
        shares, months_worth = pooled(data)
        binned = _binned(data.edges, shares, self.limits)
        return replace(self, shares=binned, months_worth=months_worth, years=_years(data))

    @property
    def worth(self) -> float:
        """The number of lone fish from a steady stock that would say as much."""
        return worth_of(self.months_worth, self.years)

    def length_at(self, share: float) -> float:
        edges = np.concatenate([[0.9 * self.limits[0]], self.limits, [1.1 * self.limits[-1]]])
        return length_at(edges, self.shares, share)

    def gathered(self, catch: Floats) -> Floats:
        """The model's catch by class, as shares in the bins."""
        binned = np.add.reduceat(catch, self.starts) + 1e-30
        return binned / binned.sum(axis=0)


def _binned(edges: Floats, shares: Floats, limits: Floats) -> Floats:
    below = np.interp(limits, edges, np.append(0, shares.cumsum()))
    return np.diff(below, prepend=0, append=1).clip(min=0)
