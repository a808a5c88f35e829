"""The samples as the status sees them: each fleet's sizes at each time, and what they are worth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import is_undated, length_at, sample_sizes
from fisat_widgets.warning import has_code

# Fish that are caught together are alike, so one month's are worth at most this many lone fish.
MONTH_WORTH = 60
# A sample that is dated by its year alone has pooled the trips of that year.
_POOLED_WORTH = 200
# No model is right in every detail, so a fleet's year is never worth more than this, times the
# root of the number of steps that it was sampled in.
YEAR_WORTH = 40
# No month weighs more than this many times the median month.
_MOST_OVER_USUAL = 4
# A fleet's first and last bins hold all the fish beyond these shares of its catch.
_TAILS = 0.005, 0.995
_MOST_BINS, _FEWEST_CLASSES = 26, 16
# Beyond the bins, each of the model's classes is this many times the last.
_GROWING = 1.13


def pooled(data: LengthFrequency) -> Floats:
    """The share of the catch in each class."""
    return _Months.of(data).pooled()[0]


@dataclass(frozen=True)
class _Months:
    """`months` counts from January of the year 0."""

    months: np.ndarray
    counts: Floats
    fish: Floats
    by_year: bool

    @classmethod
    def of(cls, data: LengthFrequency) -> Self:
        of_sample = (data.dates.year * 12 + data.dates.month - 1).to_numpy()
        months = np.unique(of_sample[data.totals > 0])
        inside = of_sample[:, None] == months
        fish = (sample_sizes(data) @ inside).clip(min=1)
        return cls(months, data.counts @ inside, fish, is_by_year(data))

    def pooled(self, chosen: np.ndarray | slice = slice(None)) -> tuple[Floats, float]:
        """The share in each class, and the number of lone fish that these months add up to.

        A month counts by its total, since more fish are measured when more are caught. But one
        great catch must not hide the others, and uneven months are worth less than even ones.
        """
        counts = self.counts[:, chosen]
        totals = counts.sum(axis=0)
        weights = totals.clip(max=_MOST_OVER_USUAL * np.median(totals))
        weights = weights / weights.sum()
        most = _POOLED_WORTH if self.by_year else MONTH_WORTH
        worth = 1 / (weights**2 @ (1 / self.fish[chosen] + 1 / most))
        return counts @ (weights / totals), float(worth)


def is_by_year(data: LengthFrequency) -> bool:
    """Whether each sample stands for a whole year. The reader puts such a one at its middle."""
    dates = data.dates[data.totals > 0]
    is_gathered = is_undated(data) or has_code(data.notes, "pooled_by_year")
    return bool(is_gathered or ((dates.month == 7) & (dates.day == 1)).all())


def model_edges(fleets: Sequence[LengthFrequency], longest: float) -> Floats:
    """Classes from zero to beyond `longest`. Where there are fish, limits are the samples'."""
    spans = np.array([_span(data) for data in fleets])
    fullest = max(fleets, key=lambda data: sample_sizes(data).sum())
    width, (low, high) = fullest.class_width, (spans[:, 0].min(), spans[:, 1].max())
    first = fullest.edges[0] + width * math.floor((low - fullest.edges[0]) / width + 1e-6)
    first += width * (first <= 0)
    step = width * max(1, math.ceil((high - first) / width / _MOST_BINS))
    # Counted from the top, so that a plus group begins at a limit.
    last = first + width * max(1, math.ceil((high - first) / width - 1e-6))
    bins = max(1, math.floor((last - first) / step + 1e-6))
    parts = math.ceil(_FEWEST_CLASSES / bins)
    fine = last - step * np.arange(bins * parts, -1, -1) / parts
    above = max(2, math.ceil(math.log(longest / last, _GROWING)))
    below = fine[0] * np.array([0, 0.5, 0.7, 0.82, 0.92])
    return np.concatenate([below, fine, last * _GROWING ** np.arange(1, above + 1)])


def _span(data: LengthFrequency) -> tuple[float, float]:
    """From the top of the first class that counts, to the foot of the last."""
    below = pooled(data).cumsum()
    first, last = np.searchsorted(below, _TAILS).clip(max=len(below) - 1)
    return float(data.edges[min(first + 1, last)]), float(data.edges[last])


@dataclass(frozen=True, eq=False)
class Composition:
    """One fleet's samples, with a row for each step of time that has any, or for each year.

    limits: between the bins. The first bin holds all shorter fish, and the last all longer ones.
    gather: which of the model's classes lie in each bin.
    years, steps: of each row; its step within the year is -1 if it stands for the whole year.
    worth: the number of lone fish that would say as much as each row.
    """

    limits: Floats
    gather: Floats
    years: np.ndarray
    steps: np.ndarray
    shares: Floats
    worth: Floats
    lower_quartile: float

    @classmethod
    def of(cls, data: LengthFrequency, edges: Floats, steps_a_year: int) -> Self:
        (low, high), months = _span(data), _Months.of(data)
        limits = _limits(edges, low, high, data.class_width)
        gather = np.eye(len(limits) + 1)[np.searchsorted(limits, (edges[:-1] + edges[1:]) / 2)]
        years = months.months // 12
        steps = (months.months % 12 + 0.5) * steps_a_year // 12
        places = np.column_stack([years, np.where(months.by_year, -1, steps)]).astype(int)
        rows, row_of = np.unique(places, axis=0, return_inverse=True)
        found = [months.pooled(row_of.ravel() == row) for row in range(len(rows))]
        below = [np.interp(limits, data.edges, np.append(0, each.cumsum())) for each, _ in found]
        worth = np.array([each for _, each in found])
        same_year = rows[:, 0] == rows[:, :1]
        most = YEAR_WORTH * np.sqrt(same_year.sum(axis=0))
        return cls(
            limits=limits,
            gather=gather,
            years=rows[:, 0],
            steps=rows[:, 1],
            shares=np.diff(below, prepend=0, append=1).clip(min=0),
            worth=worth / (1 + worth @ same_year / most),
            lower_quartile=length_at(data.edges, months.pooled()[0], 0.25),
        )


def _limits(edges: Floats, low: float, high: float, width: float) -> Floats:
    """Those of the model's edges that the samples can tell apart, from the top down."""
    top = max(int(np.searchsorted(edges, high + 1e-6 * width)) - 1, 1)
    limits = [edges[top]]
    for edge in edges[top:0:-1]:
        if edge >= low - 1e-6 * width and limits[-1] - edge > 0.999 * width:
            limits.append(edge)
    return np.array(limits[::-1])
