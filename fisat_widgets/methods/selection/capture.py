"""Probabilities of capture, from the left arm of a length-converted catch curve."""

import math
from typing import Literal, get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.handling.editing import corrected_warnings
from fisat_widgets.methods.mortality.catch_curve import CatchCurve
from fisat_widgets.methods.mortality.seasonal_catch_curve import plain_curve
from fisat_widgets.methods.regression import fit_line
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import ClassSelection, LogisticSelection, Selection
from fisat_widgets.warning import caution, merged, note, stop, stops

Fit = Literal["length", "age", "running mean"]

_STRONG_SEASONS = 0.5


class CaptureProbabilities(Result):
    """`observed` is caught over expected numbers, for each class left of the chosen ones."""

    title = "Probability of capture"
    assumes = (
        "Small fish are missing only because the gear lets them go. If they live elsewhere, the "
        "curve mixes recruitment with selection."
    )
    references = (literature.PAULY_1984,)

    selection: Selection
    l25: float
    l50: float
    l75: float
    midlengths: Floats
    observed: Floats
    m: float | None
    linf: float
    unit: str | None

    def estimates(self) -> list[Estimate]:
        lengths = {"L25": self.l25, "L50": self.l50, "L75": self.l75}
        return [Estimate(name, length, self.unit or "") for name, length in lengths.items()]

    def meaning(self) -> str:
        rate = "at Z" if self.m is None else "at a rate rising from M to Z"
        return f"The gear keeps half of the fish at L50, if smaller fish die {rate}."

    def to_frame(self) -> pd.DataFrame:
        fitted = self.selection.at(self.midlengths)
        return pd.DataFrame(
            {"midlength": self.midlengths, "observed": self.observed, "fitted": fitted}
        )


def capture_probabilities(
    curve: CatchCurve, m: float | None = None, *, fit: Fit = "length"
) -> CaptureProbabilities:
    """The gear's selection, from the small fish caught over those that the catch curve implies.

    Parameters
    ----------
    curve : CatchCurve
        The catch curve. Of a seasonal one, the plain curve beside it is read.
    m : float, optional
        Natural mortality per year. With it, mortality rises from M at the first class to Z at the
        first chosen one, as in FiSAT. Without it, Z holds throughout, as in TropFishR.
    fit : {"length", "age", "running mean"}, default "length"
        A logistic curve in length (FiSAT) or in age (TropFishR), or a running mean.

    Returns
    -------
    CaptureProbabilities
        `l25`, `l50` and `l75` in the unit of the data, and the `selection` curve.

    Examples
    --------
    A simulated trawl whose true L50 is 7 cm:

    >>> import fisat_widgets as fw
    >>> trawl = fw.LogisticSelection(7, 7.8)
    >>> stock = fw.simulate(fw.Growth(20, 1), m=2, f=1, selection=trawl, fish=2000, pulses=0)
    >>> round(fw.capture_probabilities(fw.catch_curve(stock.data, stock.growth), m=2).l50)
    7
    """
    curve = plain_curve(checks.instance("curve", curve, CatchCurve))
    checks.one_of("fit", fit, get_args(Fit))
    warnings = [*corrected_warnings(curve.data, "selection"), *stops(curve.warnings)]
    if m is not None and checks.positive("m", m) > curve.z:
        m = None
        text = "M is above Z, so the probabilities of capture use Z for small fish too."
        warnings.append(note("capture_without_m", text))
    arm = int(curve.chosen.argmax())
    midlengths, ages = curve.midlengths[: arm + 1], curve.ages[: arm + 1]
    rates = np.interp(midlengths, midlengths[[0, -1]], [curve.z if m is None else m, curve.z])
    deaths = np.diff(ages) * (rates[:-1] + rates[1:]) / 2
    expected = curve.line.at(ages[-1]) + deaths[::-1].cumsum()[::-1]
    observed = np.exp(curve.log_rates[:arm] - expected)
    if (observed < 1).sum() < 2:
        text = (
            "The catch curve has fewer than two points rising on its left, so selection cannot "
            "be read from it. Start the line further right, or use a selection experiment."
        )
        raise InputError(stop("no_left_arm", text, "selection"))
    selection, (l25, l50, l75) = (
        _running_mean(curve, observed) if fit == "running mean" else _logistic(curve, observed, fit)
    )
    if not midlengths[0] <= l50 <= midlengths[-1]:
        text = (
            "L50 lies outside the rising arm of the catch curve, so it is poorly known. Check "
            "the first chosen point."
        )
        warnings.append(caution("lc_poorly_known", text, "selection"))
    if curve.growth.c >= _STRONG_SEASONS:
        text = (
            "With seasonal growth, fish pile up at their winter lengths and distort the left "
            "arm of the catch curve. L50 can then be out by a third."
        )
        warnings.append(caution("lc_poorly_known", text, "selection"))
    return CaptureProbabilities(
        selection=selection,
        l25=l25,
        l50=l50,
        l75=l75,
        midlengths=midlengths[:-1],
        observed=observed,
        m=m,
        linf=curve.growth.linf,
        unit=curve.data.unit,
        warnings=tuple(merged(warnings)),
        subject=curve.subject,
    )


def _logistic(curve: CatchCurve, observed: Floats, fit: Fit) -> tuple[Selection, list[float]]:
    partial = np.flatnonzero(observed < 1)
    x = (curve.ages if fit == "age" else curve.midlengths)[partial]
    shares = observed[partial]
    # Unweighted, one stray small fish tilts the whole line. In age it stays so, as in TropFishR.
    weights = shares * (1 - shares) if fit == "length" else None
    line = fit_line(x, np.log(1 / shares - 1), weights, fewest=2)
    if line.slope >= 0 or line.intercept <= 0:
        text = (
            "The share of small fish caught does not rise from near zero with length, so no "
            "selection ogive fits. Check the first chosen point, or fit a running mean."
        )
        raise InputError(stop("no_left_arm", text, "selection"))
    quartiles = (math.log(3) * np.array([1, 0, -1]) - line.intercept) / line.slope
    if fit == "age":
        quartiles = curve.growth.replace(c=0).length(quartiles)
    return LogisticSelection(*quartiles[1:].tolist()), quartiles.tolist()


def _running_mean(curve: CatchCurve, observed: Floats) -> tuple[Selection, list[float]]:
    data = curve.data
    classes = np.searchsorted(data.midlengths, curve.midlengths[: len(observed) + 1])
    raw = np.zeros(classes[-1] + 1)
    raw[classes] = np.append(observed.clip(max=1), 1)
    smooth = np.convolve(np.concatenate([[0], raw, [1, 1]]), np.ones(3), "valid") / 3
    edges = data.edges[0] + data.class_width * np.arange(len(smooth) + 1)
    selection = ClassSelection(tuple(edges), tuple(smooth))
    return selection, [selection.length_at(share) for share in (0.25, 0.5, 0.75)]
