"""The length at which fish mature."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.units import checked_unit
from fisat_widgets.errors import InputError
from fisat_widgets.methods.regression import crossing_se, fit_ogive
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution

_LOGITS = {"lm50": 0.0, "lm95": math.log(19)}
_YES = {"1", "1.0", "true", "yes", "y", "mature", "maduro", "madura", "matang", "si", "sí", "oui"}
_NO = {"0", "0.0", "false", "no", "n", "immature", "inmaduro", "inmadura", "imaturo", "non"}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8}
_FEW = 10
DOUBTS = ("maturity_extrapolated", "maturity_few_fish")


class MaturityOgive(Result):
    """Lengths are in `unit`. `examined` and `mature` count the fish of each of `lengths`.

    se: the standard errors of "lm50" and "lm95".
    """

    title = "Maturity ogive"
    assumes = (
        "The fish were examined when the mature can be told from the immature, in or just before "
        "the spawning season, and both were equally likely to be caught."
    )

    lm50: float
    lm95: float
    se: dict[str, float]
    unit: str | None
    lengths: Floats
    examined: Floats
    mature: Floats

    def at(self, lengths: ArrayLike) -> Floats:
        """The share of the fish that are mature."""
        return _share(_LOGITS["lm95"] * np.subtract(lengths, self.lm50) / (self.lm95 - self.lm50))

    def interval(self, name: str) -> tuple[float, float]:
        """The 95% interval of "lm50" or "lm95", by the delta method."""
        half = 1.959964 * self.se[checks.one_of("name", name, _LOGITS)]
        return getattr(self, name) - half, getattr(self, name) + half

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Lm50", self.lm50, self.unit or "", self.interval("lm50")),
            Estimate("Lm95", self.lm95, self.unit or "", self.interval("lm95")),
            Estimate("Fish examined", round(self.examined.sum())),
        ]

    def meaning(self) -> str:
        half, most = (f"{rounded(x)} {self.unit or ''}".strip() for x in (self.lm50, self.lm95))
        return f"Half of the fish are mature at {half}, and nearly all at {most}."

    def to_frame(self) -> pd.DataFrame:
        columns = {"length": self.lengths, "examined": self.examined, "mature": self.mature}
        return pd.DataFrame(columns | {"fitted": self.at(self.lengths)})


def maturity_ogive(
    lengths: ArrayLike,
    mature: ArrayLike,
    examined: ArrayLike | None = None,
    *,
    mature_from: float | None = None,
    unit: str | None = None,
) -> MaturityOgive:
    """Fit a logistic curve to the share of mature fish, by binomial maximum likelihood.

    Parameters
    ----------
    lengths
        Of single fish, or the mid-lengths of classes.
    mature
        For single fish 1 or 0, True or False, "mature" or "immature". For classes, the number of
        mature fish.
    examined
        For classes, the number of fish in each.
    mature_from
        Where `mature` holds each fish's gonad stage: the first stage that counts as mature.
    unit
        That of the lengths: "mm", "cm", "m" or "in".

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> ogive = fw.maturity_ogive([10, 12, 14], mature=[2, 10, 18], examined=[20, 20, 20])
    >>> round(ogive.lm50, 2), round(ogive.lm95, 2)
    (12.0, 14.68)
    """
    checked_unit(unit)
    sizes = checks.positives("lengths", lengths)
    if examined is None:
        ripe = _flags(mature, mature_from)
        totals: Floats = np.ones(len(ripe))
    else:
        ripe, totals = _counts(mature, examined)
    checks.same_length(lengths=sizes, mature=ripe)
    sizes, classes = np.unique(sizes[totals > 0], return_inverse=True)
    ripe, totals = (np.bincount(classes, each[totals > 0]).astype(float) for each in (ripe, totals))
    found, se = _fitted(sizes, ripe, totals)
    return MaturityOgive(
        lm50=found["lm50"],
        lm95=found["lm95"],
        se=se,
        unit=unit,
        lengths=sizes,
        examined=totals,
        mature=ripe,
        warnings=_doubts(sizes, ripe, totals, found["lm50"]),
    )


def _share(logits: Floats) -> Floats:
    return np.exp(-np.logaddexp(0, -logits))


def _flags(mature: Any, mature_from: float | None) -> Floats:
    cells = [str(each).strip().lower() for each in np.ravel(np.asarray(mature, dtype=object))]
    if mature_from is not None:
        stages = checks.numbers("The stages in mature", [_ROMAN.get(each, each) for each in cells])
        return (stages >= checks.number("mature_from", mature_from)).astype(float)
    for row, cell in enumerate(cells, 1):
        if cell not in _YES | _NO:
            raise InputError(
                f"mature (row {row}) is “{cell}”, but must be 1 or 0, or yes or no. For gonad "
                "stages, give the first mature stage (mature_from). For the counts of length "
                "classes, give the numbers examined too.",
                code="not_yes_or_no",
            )
    return np.array([cell in _YES for cell in cells], dtype=float)


def _counts(mature: ArrayLike, examined: ArrayLike) -> tuple[Floats, Floats]:
    ripe, totals = checks.numbers("mature", mature, 0), checks.numbers("examined", examined, 0)
    checks.same_length(mature=ripe, examined=totals)
    for row in np.flatnonzero(ripe > totals)[:1]:
        raise InputError(
            f"Row {row + 1} has {ripe[row]:g} mature fish of {totals[row]:g} examined. Give "
            "numbers of fish, and not percentages.",
            code="more_mature_than_examined",
        )
    if ripe.max() <= 1 and (ripe % 1).any():
        raise InputError(
            "mature holds shares. Give the number of mature fish in each class.", code="not_counts"
        )
    return ripe, totals


def _fitted(sizes: Floats, ripe: Floats, totals: Floats) -> tuple[dict[str, float], ...]:
    """Lm50 and Lm95, and their standard errors."""
    adult, young = sizes[ripe > 0], sizes[ripe < totals]
    if not (adult.size and young.size):
        every = "mature" if adult.size else "immature"
        raise InputError(
            f"Every fish is {every}, so no ogive fits. Examine a wider range of sizes.",
            code="all_alike",
        )
    if young.max() <= adult.min():
        raise InputError(
            f"Every fish below {adult.min():g} is immature and every fish above {young.max():g} is "
            "mature, so the slope of the ogive cannot be seen. Lm lies between them: enter it as "
            "a local value, or examine more fish of those lengths.",
            code="no_overlap",
        )
    found = fit_ogive(sizes, np.column_stack([totals - ripe, ripe]))
    if found is None or found.coefficients[0] >= 0 or found.coefficients[1] <= 1e-12:
        raise InputError(
            "Maturity does not rise through one half with length, so no ogive fits. Check that 1 "
            "stands for mature and 0 for immature.",
            code="ogive_falls",
        )
    intercept, slope = found.coefficients.tolist()
    lengths = {name: (logit - intercept) / slope for name, logit in _LOGITS.items()}
    return lengths, {
        name: crossing_se(each, slope, found.covariance) for name, each in lengths.items()
    }


def _doubts(sizes: Floats, ripe: Floats, totals: Floats, lm50: float) -> tuple[GradedWarning, ...]:
    if not sizes[0] < lm50 < sizes[-1]:
        text = (
            "Lm50 lies outside the lengths examined, so it is a guess. Examine fish of that size."
        )
        return (caution("maturity_extrapolated", text),)
    counts = {"mature": ripe.sum(), "immature": (totals - ripe).sum()}
    return tuple(
        caution("maturity_few_fish", f"Only {count:g} fish are {kind}, so Lm50 is poorly known.")
        for kind, count in counts.items()
        if count < _FEW
    )
