"""Two independent counts of the same objects, as mark and recapture."""

import math

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import caution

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
            "include what the other saw too."
        )
    if both == 0:
        raise InputError(
            "Nothing was seen in both counts, so the total could be any size. Count more "
            "thoroughly, or cover a smaller area."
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
