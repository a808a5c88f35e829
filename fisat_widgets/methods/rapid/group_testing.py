"""The prevalence of a rare trait, from tests on pooled animals."""

import math

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import caution, note

_ASSUMES = (
    "Animals go into groups of one size at random, and a test finds one carrier in a group as "
    "surely as it would alone."
)


class GroupTesting(Result):
    """`p` is the share of animals with the trait. Its interval is exact, after Clopper–Pearson."""

    title = "Group testing"
    assumes = _ASSUMES
    references = (literature.HOENIG_1987,)

    p: float
    se: float | None
    p_interval: tuple[float, float]
    positive: int
    groups: int
    size: int

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Prevalence", self.p, "", self.p_interval),
            Estimate("Standard error", self.se),
            Estimate("Animals tested", self.groups * self.size),
        ]

    def meaning(self) -> str:
        low, high = (rounded(100 * end, 2) for end in self.p_interval)
        return f"From {low} to {high} animals in 100 probably have the trait."


class GroupTestingDesign(Result):
    """For each of the `sizes`: `se` from the large-sample formula, and the exact `bias`, root
    mean squared error `rmse` and chance that every group is positive."""

    title = "Design of a group test"
    assumes = f"{_ASSUMES} If unsure of the prevalence, guess high: groups too large cost most."
    references = (literature.HOENIG_1987,)

    p: float
    groups: int
    best_size: int
    sizes: np.ndarray
    se: Floats
    bias: Floats
    rmse: Floats
    all_positive: Floats

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Best group size", self.best_size),
            Estimate("Error with that size", float(self.rmse[self.best_size - 1])),
            Estimate("Error testing singly", float(self.rmse[0])),
            Estimate("Animals needed", self.best_size * self.groups),
        ]

    def meaning(self) -> str:
        if self.best_size == 1:
            return "Pooling gains nothing here: test the animals one by one."
        singles = self.groups * (self.rmse[0] / self.rmse[self.best_size - 1]) ** 2
        return (
            f"{self.groups:,} tests on groups of {self.best_size} are as precise as {singles:,.0f} "
            "tests on single animals."
        )

    def to_frame(self) -> pd.DataFrame:
        columns = {name: getattr(self, name) for name in ("se", "bias", "rmse", "all_positive")}
        return pd.DataFrame({"size": self.sizes} | columns)


def group_testing(positive: int, groups: int, size: int) -> GroupTesting:
    """The prevalence of a trait, from tests on pooled animals: p = 1 − (1 − X/n)^(1/k).

    Parameters
    ----------
    positive : int
        X, the number of groups with the trait.
    groups : int
        n, the number of groups tested.
    size : int
        k, the number of animals in each group.

    Returns
    -------
    GroupTesting
        `p`, the share of animals with the trait, with its exact interval.

    Examples
    --------
    64% of the pairs are negative, and 0.8² is 0.64:

    >>> import fisat_widgets as fw
    >>> round(fw.group_testing(positive=36, groups=100, size=2).p, 6)
    0.2
    """
    groups, size = checks.whole("groups", groups, 1, 10**9), checks.whole("size", size, 1, 10**9)
    positive = checks.whole("positive", positive)
    if positive > groups:
        raise InputError(
            f"positive ({positive}) cannot be more than the {groups} groups tested.",
            code="positive_above_groups",
        )
    low, high = map(float, prevalence_interval(positive, groups, size))
    if positive == groups:
        raise InputError(
            f"All {groups} groups are positive, which shows only that the prevalence is probably "
            f"above {low:.2g}. Test again with smaller groups.",
            code="all_groups_positive",
        )
    p = float(prevalence(positive / groups, size))
    warnings = []
    if positive == 0:
        text = f"No group is positive, but the prevalence may be as high as {high:.2g}."
        warnings.append(caution("no_group_positive", text))
    if positive > 0.8 * groups and size > 1:
        text = (
            "Most groups are positive, so the estimate is imprecise and tends to be too high. "
            "Smaller groups would do better."
        )
        warnings.append(caution("most_groups_positive", text))
    return GroupTesting(
        p=p,
        se=float(_standard_error(p, groups, size)) if positive else None,
        p_interval=(low, high),
        positive=positive,
        groups=groups,
        size=size,
        warnings=tuple(warnings),
    )


def group_testing_design(p: float, groups: int, *, max_size: int = 100) -> GroupTestingDesign:
    """The group size with the least mean squared error, for a guessed prevalence `p`.

    The error is summed over every outcome, counting all groups positive as an estimate of 1. The
    large-sample formula overlooks that risk, and favours groups that are too large.

    Parameters
    ----------
    p : float
        The guessed share of animals with the trait, between 0 and 1.
    groups : int
        The number of tests that can be made.
    max_size : int, default 100
        The most animals that one test can take.

    Returns
    -------
    GroupTestingDesign
        The `best_size`, and the error at each size.
    """
    if not 0 < (p := checks.number("p", p)) < 1:
        raise InputError(
            f"p must lie between 0 and 1 (4% is 0.04), but is {p:g}.", code="not_a_share"
        )
    groups = checks.whole("groups", groups, 2, 5000)
    max_size = checks.whole("max_size", max_size, 1, 1000)
    # At this size 95% of the groups are positive, which is far past the best.
    sizes = np.arange(1, min(max_size, max(5, math.ceil(-3 / math.log1p(-p)))) + 1)
    found, log_negative = np.arange(groups + 1), sizes[:, None] * math.log1p(-p)
    ways = -math.log(groups + 1) - scipy.special.betaln(found + 1, groups - found + 1)
    chances = np.exp(
        ways + found * np.log(-np.expm1(log_negative)) + (groups - found) * log_negative
    )
    errors = prevalence(found / groups, sizes[:, None]) - p
    rmse = np.sqrt((chances * errors**2).sum(axis=1))
    best = int(sizes[rmse.argmin()])
    at_limit = note(
        "best_at_limit",
        f"The best size is the largest allowed ({max_size}); larger groups may do better.",
    )
    return GroupTestingDesign(
        p=p,
        groups=groups,
        best_size=best,
        sizes=sizes,
        se=_standard_error(p, groups, sizes),
        bias=(chances * errors).sum(axis=1),
        rmse=rmse,
        all_positive=chances[:, -1],
        warnings=(at_limit,) * (best == max_size),
    )


def prevalence(share_positive: ArrayLike, size: ArrayLike) -> Floats:
    return 1 - np.subtract(1.0, share_positive) ** np.divide(1, size)


def prevalence_interval(positive: ArrayLike, groups: int, size: int) -> tuple[Floats, Floats]:
    x = np.asarray(positive)
    low = np.where(x > 0, scipy.special.betaincinv(x, groups - x + 1, 0.025), 0)
    high = np.where(x < groups, scipy.special.betaincinv(x + 1, groups - x, 0.975), 1)
    return prevalence(low, size), prevalence(high, size)


def _standard_error(p: float, groups: int, size: ArrayLike) -> Floats:
    q, k = 1 - p, np.asarray(size, dtype=float)
    return np.sqrt((1 - q**k) * q ** (2 - k) / (groups * k**2))
