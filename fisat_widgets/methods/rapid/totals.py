"""A total, from its ratio to a total that is known, or from two independent counts."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import with_blanks
from fisat_widgets.methods.regression import fit_line, t_interval
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, merged, note


@dataclass(frozen=True, eq=False)
class Raising:
    """The estimate from one index, with its jackknife `se` and `bias`.

    influence: each row's part in the error; the squares add up to the variance.
    """

    name: str
    index: Floats
    ratio: float
    total: float
    bias: float
    influence: Floats

    @property
    def n(self) -> int:
        return int(np.isfinite(self.index).sum())

    @property
    def se(self) -> float:
        return float(np.linalg.norm(self.influence))


class RatioEstimate(Result):
    """`parts` holds the estimate from each index, and `weights` their shares in `total`."""

    title = "Ratio estimate"
    assumes = (
        "The rows are a random sample, each value is about proportional to its index, and the "
        "index's total is known without error, in the same unit as in the sample."
    )
    references = (literature.HOENIG_1987,)

    total: float
    se: float
    bias: float
    total_interval: tuple[float, float]
    values: Floats
    parts: tuple[Raising, ...]
    weights: tuple[float, ...]

    @property
    def ratio(self) -> float:
        """Value per unit of the first index."""
        return self.parts[0].ratio

    def estimates(self) -> list[Estimate]:
        lines = [
            Estimate("Total", self.total, "", self.total_interval),
            Estimate("Standard error", self.se),
            Estimate("Bias", self.bias),
        ]
        if len(self.parts) == 1:
            return [*lines, Estimate("Ratio", self.ratio)]
        for part, weight in zip(self.parts, self.weights, strict=True):
            interval = t_interval(part.total, part.se, part.n - 1)
            lines += [
                Estimate(f"From the {part.name}", part.total, "", interval),
                Estimate(f"Weight of the {part.name}", weight),
            ]
        return lines

    def meaning(self) -> str:
        ratios = (f"{rounded(part.ratio)} per unit of the {part.name}" for part in self.parts)
        return f"The sample has {' and '.join(ratios)}."

    def to_frame(self) -> pd.DataFrame:
        indices = {part.name.replace(" ", "_"): part.index for part in self.parts}
        return pd.DataFrame({"value": self.values} | indices)


def ratio_estimate(
    values: ArrayLike,
    index: ArrayLike,
    index_total: float,
    *,
    second_index: ArrayLike | None = None,
    second_total: float | None = None,
    population: int | None = None,
) -> RatioEstimate:
    """Total = Σ values / Σ index × `index_total`, such as effort from fuel sales.

    Parameters
    ----------
    values, index : array_like
        A pair for each boat (or day, or port) in the sample, each in any unit.
    index_total : float
        The total of the index over all boats, in its unit.
    second_index : array_like, optional
        Another index. The two estimates are weighted for the least mean squared error, allowing for
        the rows that they share. A row may have either index blank.
    second_total : float, optional
        Its total over all boats.
    population : int, optional
        How many boats there are in all. Give it if the sample is a large part of them.

    Returns
    -------
    RatioEstimate
        The `total` in the unit of `values`, with its interval.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fw.ratio_estimate([3, 9, 12], index=[2, 4, 6], index_total=500).total
    1000.0
    """
    y = checks.numbers("values", values, low=0)
    if index_total is None:
        raise InputError(
            "The total of the index over all boats (index_total) is needed. Give it.",
            code="value_needed",
        )
    if population is not None:
        population = checks.whole("population", population, low=len(y))
    if (second_index is None) != (second_total is None):
        raise InputError(
            "Give second_index together with its total, second_total, or neither.",
            code="value_needed",
        )
    parts = [_raise("index", y, index, "index_total", index_total, population)]
    if second_index is not None:
        parts += [_raise("second index", y, second_index, "second_total", second_total, population)]
    weights = _weights(parts)
    total = float(weights @ [part.total for part in parts])
    se = float(np.linalg.norm(weights @ [part.influence for part in parts]))
    low, high = t_interval(total, se, min(part.n for part in parts) - 1)
    return RatioEstimate(
        total=total,
        se=se,
        bias=float(weights @ [part.bias for part in parts]),
        total_interval=(max(low, 0.0), high),
        values=y,
        parts=tuple(parts),
        weights=tuple(weights.tolist()),
        warnings=tuple(_warnings(y, parts)),
    )


def _raise(
    name: str,
    values: Floats,
    given: ArrayLike,
    total_name: str,
    total: float | None,
    population: int | None,
) -> Raising:
    argument = name.replace(" ", "_")
    index, total = with_blanks(argument, given), checks.positive(total_name, total)
    checks.same_length(values=values, **{argument: index})
    rows = np.isfinite(index)
    x, y, n = index[rows], values[rows], rows.sum()
    if np.count_nonzero(x) < 3:
        raise InputError(
            f"{argument} needs at least 3 rows above zero. Sample more.", code="too_few_rows"
        )
    if x.sum() > total * (1 + 1e-9):
        raise InputError(
            f"{total_name} ({total:g}) is less than the sample's own sum ({x.sum():g}). Give the "
            "total over all boats, in the unit of the sample.",
            code="total_below_sample",
        )
    ratio = y.sum() / x.sum()
    without_each = total * (y.sum() - y) / (x.sum() - x)
    unsampled = 1 - n / population if population else 1
    influence = np.zeros(len(values))
    influence[rows] = (without_each - without_each.mean()) * np.sqrt(unsampled * (n - 1) / n)
    bias = unsampled * (n - 1) * (without_each.mean() - total * ratio)
    return Raising(name, index, float(ratio), float(total * ratio), float(bias), influence)


def _weights(parts: list[Raising]) -> Floats:
    """With no rows in common, these are in inverse proportion to the mean squared errors."""
    if len(parts) == 1:
        return np.ones(1)
    first, second = (part.se**2 + part.bias**2 for part in parts)
    shared = parts[0].influence @ parts[1].influence
    apart = first + second - 2 * shared
    weight = float(np.clip((second - shared) / apart, 0, 1)) if apart > 0 else 0.5
    return np.array([weight, 1 - weight])


def _warnings(values: Floats, parts: list[Raising]) -> list[GradedWarning]:
    warnings = []
    if unused := np.isnan([part.index for part in parts]).all(axis=0).sum():
        warnings.append(
            note("rows_left_out", f"Rows without an index are left out: {unused} of {len(values)}.")
        )
    for part in parts:
        rows = np.isfinite(part.index)
        x, y = part.index[rows], values[rows]
        if part.n < 10:
            text = f"The {part.name} has only {part.n} rows, so the error is rough."
            warnings.append(caution("few_points", text))
        if np.ptp(x) and np.var(y - part.ratio * x) > np.var(y):
            text = (
                f"The values are not proportional to the {part.name} (r² "
                f"{fit_line(x, y).r2:.2f}): their plain mean times the number of boats would "
                "be more precise."
            )
            warnings.append(caution("poor_fit", text))
    if len(parts) == 2:
        first, second = parts
        gap_se = np.linalg.norm(first.influence - second.influence)
        if abs(first.total - second.total) > 3 * gap_se + 1e-9 * first.total:
            text = (
                "The two estimates differ by more than sampling can explain, so the combined "
                "interval is too narrow. Check both totals and their units."
            )
            warnings.append(caution("indices_disagree", text))
    return [*merged(warnings)]


# Half the 95% point of χ² with one degree of freedom.
_DROP = 1.920729


class DoubleCount(Result):
    """`total` is Chapman's estimate, and `petersen` the plain n1·n2/m. The interval holds the
    totals whose likelihood is not much below the greatest."""

    title = "Double count"
    assumes = (
        "The counts are independent, nothing comes or goes between them, every match is "
        "recognised, and all objects are equally easy to see. If some are hidden from both "
        "counts, the total is too low."
    )
    references = (literature.HOENIG_1987, literature.MAGNUSSON_1978)

    total: float
    se: float
    total_interval: tuple[float, float]
    petersen: float
    first: int
    second: int
    both: int

    @property
    def seen(self) -> int:
        return self.first + self.second - self.both

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Total", self.total, "", self.total_interval),
            Estimate("Standard error", self.se),
            Estimate("Petersen's estimate", self.petersen),
            Estimate("Seen in either count", self.seen),
        ]

    def meaning(self) -> str:
        return (
            f"The first count saw about {self.first / self.total:.0%} of what was there, and the "
            f"second {self.second / self.total:.0%}. Both missed about "
            f"{abs(self.total - self.seen):,.0f}."
        )


def double_count(first: int, second: int, both: int) -> DoubleCount:
    """N = (n1 + 1)(n2 + 1)/(m + 1) − 1, from two counts of boats, nets or nests.

    Parameters
    ----------
    first, second : int
        All that each count saw: n1 and n2.
    both : int
        m, the number seen in both counts.

    Returns
    -------
    DoubleCount
        The `total`, with its interval.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fw.double_count(first=59, second=49, both=29).total
    99.0
    """
    first = checks.whole("first", first, 1, 10**6)
    second = checks.whole("second", second, 1, 10**6)
    both = checks.whole("both", both)
    if both > min(first, second):
        raise InputError(
            f"both ({both}) is more than one of the counts ({min(first, second)}). Each count must "
            "include what the other saw too.",
            code="both_above_count",
        )
    if both == 0:
        raise InputError(
            "Nothing was seen in both counts, so the total could be any size. Count more "
            "thoroughly, or cover a smaller area.",
            code="none_seen_twice",
        )
    product = (first + 1) * (second + 1)
    variance = product * (first - both) * (second - both) / ((both + 1) ** 2 * (both + 2))
    few = caution(
        "few_seen_twice",
        f"Only {both} were seen in both counts. With fewer than 7 the total tends to be too low.",
    )
    return DoubleCount(
        total=product / (both + 1) - 1,
        se=math.sqrt(variance),
        total_interval=_interval(first, second, both),
        petersen=first * second / both,
        first=first,
        second=second,
        both=both,
        warnings=(few,) * (both < 7),
    )


def log_likelihood(total: ArrayLike, first: int, second: int, both: int) -> Floats:
    """Hypergeometric, less a constant. Beta functions keep their digits at large totals."""
    n, beta = np.asarray(total, dtype=float), scipy.special.betaln
    return beta(n - second + 1, second) - (
        beta(n - first - second + both + 1, second - both) if second > both else 0
    )


def _interval(first: int, second: int, both: int) -> tuple[float, float]:
    seen = first + second - both
    best = max(seen, first * second / both - 0.5)
    floor = log_likelihood(best, first, second, both) - _DROP

    def above_floor(total: float) -> float:
        return float(log_likelihood(total, first, second, both) - floor)

    low = seen if above_floor(seen) >= 0 else scipy.optimize.brentq(above_floor, seen, best)
    return float(low), float(scipy.optimize.brentq(above_floor, best, 100 * best))
