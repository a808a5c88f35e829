"""The relation W = a·L^b, fitted to fish weighed one by one, by length class or by sample."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.data.units import CENTIMETRES_IN, checked_unit, unit_factor
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import fish_measured, kept_rows
from fisat_widgets.methods.handling.editing import is_corrected, per_sample
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, merged, note

GRAMS_IN = {"mg": 0.001, "g": 1.0, "kg": 1000.0, "t": 1e6, "oz": 28.349523125, "lb": 453.59237}


def class_weights(lower: Floats, upper: Floats, a: float, b: float) -> Floats:
    """The mean of a·L^b over each class (Beyer 1987)."""
    floor = np.maximum(lower, 0)
    return a * (upper ** (b + 1) - floor ** (b + 1)) / ((b + 1) * (upper - floor))


# Fulton's factor, 100·W/L³ in g and cm, is 0.1 in eels and up to 100 by carapace length.
_PLAUSIBLE_CONDITION = (0.02, 200)
_OUTLIER_SDS = 4


class LengthWeight(Result):
    """W = a·L^b, with W in grams and L in `unit`.

    `p_isometric` is the P of the test that b is 3. The points are `lengths` and `weights`.
    """

    a: float
    b: float
    a_interval: tuple[float, float]
    b_interval: tuple[float, float]
    p_isometric: float
    r2: float
    unit: str | None
    lengths: Floats
    weights: Floats
    predicted: Floats
    chosen: Flags

    def weight(self, length: ArrayLike) -> Floats:
        """The weight in grams at these lengths."""
        return self.a * np.asarray(length, dtype=float) ** self.b

    def estimates(self) -> list[Estimate]:
        p = "under 0.001" if self.p_isometric < 0.001 else self.p_isometric
        return [
            Estimate("a", self.a, f"(g, {self.unit or 'length'})", self.a_interval),
            Estimate("b", self.b, "", self.b_interval),
            Estimate("P of b = 3", p),
            Estimate("r²", self.r2),
            Estimate("n", int(self.chosen.sum())),
        ]

    def meaning(self) -> str:
        length = float(f"{np.median(self.lengths[self.chosen]):.2g}")
        shape = "Nothing shows that fish change shape as they grow: b may be 3."
        if self.p_isometric < 0.05:
            shape = f"Fish grow {'stouter' if self.b > 3 else 'slimmer'} with length: b is not 3."
        grams = rounded(float(self.weight(length)))
        return f"A fish of {length:g} {self.unit or 'units'} weighs about {grams} g. {shape}"

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "row": np.arange(1, len(self.lengths) + 1),
                "length": self.lengths,
                "weight_g": self.weights,
                "predicted_g": self.predicted,
                "relative_condition": self.weights / self.predicted,
                "chosen": self.chosen,
            }
        )


class PairedLengthWeight(LengthWeight):
    """A line on logarithms gives the median weight; times `correction`, it gives the mean.

    `fulton` is each fish's 100·W/L³, in g and cm.
    """

    title = "Length–weight relation"
    assumes = (
        "One relation for all sizes, sexes and seasons, scatter in proportion to weight, and the "
        "same type of length as in the samples."
    )
    references = (literature.RICKER_1975,)

    correction: float
    fulton: Floats

    def estimates(self) -> list[Estimate]:
        return [
            *super().estimates(),
            Estimate("Bias correction factor", rounded(self.correction, 4)),
            Estimate("Fulton's condition", float(self.fulton[self.chosen].mean())),
        ]

    def to_frame(self) -> pd.DataFrame:
        return super().to_frame().assign(fulton_condition=self.fulton)


@dataclass(frozen=True)
class Units:
    """The factors that turn a table's lengths into `unit`, and its weights into grams."""

    length: float
    weight: float
    unit: str | None
    warnings: list[GradedWarning]


def table_units(length_unit: str | None, weight_unit: str | None, unit: str | None) -> Units:
    checked_unit(length_unit, "length_unit")
    checked_unit(unit)
    checks.one_of("weight_unit", weight_unit, (*GRAMS_IN, None))
    warnings: list[GradedWarning] = []
    if length_unit is None:
        warnings.append(
            caution(
                "unit_assumed", f"The lengths have no stated unit, and are taken to be in {unit}."
            )
            if unit
            else note(
                "unit_unstated",
                "The lengths have no stated unit. a holds only for lengths in the same one.",
            )
        )
    if weight_unit is None:
        warnings.append(
            note("grams_assumed", "The weights have no stated unit, and are taken to be in grams.")
        )
    factor = unit_factor(length_unit, unit)
    return Units(factor, GRAMS_IN[weight_unit or "g"], unit or length_unit, warnings)


def length_weight(
    lengths: ArrayLike,
    weights: ArrayLike,
    *,
    regression: Literal["ordinary", "geometric"] = "ordinary",
    corrected: bool = False,
    exclude: Sequence[int] = (),
    length_unit: str | None = None,
    weight_unit: str | None = "",
    unit: str | None = None,
) -> PairedLengthWeight:
    """Fit W = a·L^b to fish measured and weighed one by one, by regressing ln W on ln L.

    Parameters
    ----------
    lengths, weights : array_like
        A pair for each fish.
    regression : {"ordinary", "geometric"}, default "ordinary"
        Ordinary least squares, or the geometric mean (functional) line.
    corrected : bool, default False
        Multiply a by exp(s²/2), so that it gives mean weights and not median ones.
    exclude : list of int, optional
        Rows to leave out, counted from 1.
    length_unit, weight_unit : str, optional
        The units of the arguments, such as "mm" and "kg". A column from `read_table` brings the
        unit of its header. Other weights are taken to be in grams.
    unit : str, optional
        The unit of length that a is wanted for, if it is another. Its weights are in grams.

    Returns
    -------
    PairedLengthWeight
        `a` (for grams) and `b`, with intervals, and each fish's condition.

    Examples
    --------
    Weights that are exactly 0.01·L³:

    >>> import fisat_widgets as fw
    >>> fit = fw.length_weight([10, 20, 30], [10, 80, 270], length_unit="cm")
    >>> round(fit.a, 6), round(fit.b, 6)
    (0.01, 3.0)
    """
    stated = getattr(weights, "attrs", {}).get("units", {}).get("weight", "g")
    units = table_units(length_unit, stated if weight_unit == "" else weight_unit, unit)
    checks.one_of("regression", regression, ("ordinary", "geometric"))
    sizes = checks.positives("lengths", lengths) * units.length
    grams = checks.positives("weights", weights) * units.weight
    checks.same_length(lengths=sizes, weights=grams)
    chosen = kept_rows(len(sizes), exclude)
    x, y = np.log(sizes[chosen]), np.log(grams[chosen])
    line = fit_line(x, y)
    check_exponent(line.slope)
    fit = from_line(line) if regression == "ordinary" else _geometric(line, x, y)
    residuals = y - math.log(fit["a"]) - fit["b"] * x
    correction = math.exp(residuals @ residuals / (line.n - 2) / 2)
    if checks.flag("corrected", corrected):
        fit["a"] *= correction
        fit["a_interval"] = tuple(limit * correction for limit in fit["a_interval"])
    return PairedLengthWeight(
        **fit,
        unit=units.unit,
        lengths=sizes,
        weights=grams,
        predicted=fit["a"] * sizes ** fit["b"],
        chosen=chosen,
        correction=correction,
        fulton=_fulton(sizes, grams, units.unit),
        warnings=(
            *units.warnings,
            *fit_warnings(fit, sizes[chosen], grams[chosen], units.unit),
            *_outlier_warnings(np.flatnonzero(chosen) + 1, residuals),
        ),
    )


def check_exponent(b: float) -> None:
    if not 0 < b < 10:
        raise InputError(
            f"These data give b = {b:.3g}, where animals have about 3. Check that each weight "
            "stands beside its own length, and that the lengths differ enough.",
            code="impossible_b",
        )


def from_line(line: Line) -> dict[str, Any]:
    """The fields of a result, from a line whose intercept is ln a and whose slope is b."""
    return {
        "a": math.exp(line.intercept),
        "b": line.slope,
        "a_interval": _exponentials(line.interval(line.intercept, line.intercept_se)),
        "b_interval": line.interval(line.slope, line.slope_se),
        "p_isometric": _p_value(line, 3),
        "r2": line.r2,
    }


def _geometric(line: Line, x: Floats, y: Floats) -> dict[str, Any]:
    b = float(y.std() / x.std())
    log_a = y.mean() - b * x.mean()
    log_a_se = math.hypot((y - b * x).std(ddof=2) / math.sqrt(line.n), x.mean() * line.slope_se)
    half = line.interval(0, line.slope_se)[1]
    return {
        "a": math.exp(log_a),
        "b": b,
        "a_interval": _exponentials(line.interval(log_a, log_a_se)),
        "b_interval": (math.hypot(b, half) - half, math.hypot(b, half) + half),
        # If the functional slope is 3, then y − 3x and y + 3x are uncorrelated.
        "p_isometric": _p_value(fit_line(y + 3 * x, y - 3 * x), 0),
        "r2": line.r2,
    }


def _exponentials(limits: tuple[float, float]) -> tuple[float, ...]:
    return tuple(math.exp(min(limit, 700)) for limit in limits)


def _p_value(line: Line, slope: float) -> float:
    # The floor keeps rounding error from passing for evidence where the points lie on the line.
    t = abs(line.slope - slope) / max(line.slope_se, 1e-7)
    return float(2 * scipy.special.stdtr(line.n - 2, -t))


def _fulton(lengths: Floats, grams: Floats, unit: str | None) -> Floats:
    return 100 * grams / (lengths * CENTIMETRES_IN[unit or "cm"]) ** 3


def fit_warnings(
    fit: dict[str, Any], lengths: Floats, grams: Floats, unit: str | None
) -> list[GradedWarning]:
    warnings = []
    condition, (low, high) = np.median(_fulton(lengths, grams, unit)), fit["b_interval"]
    if not _PLAUSIBLE_CONDITION[0] < condition < _PLAUSIBLE_CONDITION[1]:
        text = (
            f"With lengths in {unit or 'cm'}, the condition factor is {condition:.2g}, where "
            "fish have about 1. A unit of length or of weight is probably wrong."
        )
        warnings.append(caution("weight_unit_slip", text))
    if not 2.5 <= fit["b"] <= 3.5:
        text = f"b is {fit['b']:.2f}, outside the usual 2.5 to 3.5. Check the data."
        warnings.append(caution("doubtful_b", text))
    if high - low > 0.6:
        text = (
            f"b is poorly known ({low:.2f} to {high:.2f}). It needs more data, over a wider "
            "range of lengths."
        )
        warnings.append(caution("doubtful_b", text))
    return [*merged(warnings)]


def _outlier_warnings(rows: Any, residuals: Floats) -> list[GradedWarning]:
    distances = np.abs(residuals - np.median(residuals))
    # The median distance, unlike the SD, is not widened by the slips that are looked for.
    far = distances > max(_OUTLIER_SDS * 1.4826 * np.median(distances), math.log(1.3))
    text = caution("outliers", f"Rows far from the line, which may be slips: {listing(rows[far])}.")
    return [text] if far.any() else []


# The mean weights of the groups for a = 1, as a function of b.
Shapes = Callable[[float], Floats]


class ClassLengthWeight(LengthWeight):
    """The points are the classes, with the mean weight of a fish in each."""

    title = "Length–weight relation from classes"
    assumes = "Fish spread evenly within each class, and the same type of length as in the samples."
    references = (literature.BEYER_1987,)


class SampleLengthWeight(LengthWeight):
    """The points are the samples: the mean weight of a fish, at the length that predicts it."""

    title = "Length–weight relation from sample weights"
    assumes = (
        "Every weighed fish was measured, and condition is the same in all samples. Fish that are "
        "fatter in the season when they are longer make b too high."
    )
    references = (literature.PAULY_GAYANILO_1996, literature.BEYER_1987)


def length_weight_from_classes(
    midlengths: ArrayLike,
    weights: ArrayLike,
    counts: ArrayLike | None = None,
    *,
    totals: bool = False,
    class_width: float | None = None,
    exclude: Sequence[int] = (),
    length_unit: str | None = None,
    weight_unit: str | None = "g",
    unit: str | None = None,
) -> ClassLengthWeight:
    """Least squares on the logarithms of the mean weights of length classes.

    Parameters
    ----------
    midlengths : array_like
        Of the classes, in `length_unit`.
    weights : array_like
        The mean weight of a fish in each class, in `weight_unit`.
    counts : array_like, optional
        The fish weighed in each class, by which the classes are weighted.
    totals : bool, default False
        Each weight is of all the fish in its class together.
    class_width : float, optional
        In `length_unit`. By default the smallest step between mid-lengths.
    exclude : list of int, optional
        Rows to leave out, counted from 1.
    length_unit, weight_unit : str, optional
        The units of the arguments, such as "mm" and "kg".
    unit : str, optional
        The unit of length that a is wanted for, if it is another. Its weights are in grams.

    Returns
    -------
    ClassLengthWeight
        `a` (for grams) and `b`, with intervals.
    """
    units = table_units(length_unit, weight_unit, unit)
    middles = checks.positives("midlengths", midlengths)
    grams = checks.numbers("weights", weights, low=0) * units.weight
    if checks.flag("totals", totals) and counts is None:
        raise InputError(
            "Total weights need counts: the number of fish weighed in each class.",
            code="totals_need_counts",
        )
    fish = np.ones(len(grams)) if counts is None else checks.numbers("counts", counts, low=0)
    checks.same_length(midlengths=middles, weights=grams, counts=fish)
    if class_width is None:
        class_width = np.diff(np.unique(middles)).min(initial=middles.max())
    half = checks.positive("class_width", class_width) / 2
    lower, upper = (middles - half) * units.length, (middles + half) * units.length
    means = grams / np.where(fish > 0, fish, np.inf) if totals else grams
    chosen = kept_rows(len(means), exclude) & (fish > 0) & (means > 0)
    fit = _fitted(lambda b: class_weights(lower, upper, 1, b), means, chosen, fish, units)
    fit["lengths"] = middles * units.length
    return ClassLengthWeight(**fit)


def length_weight_from_samples(
    data: LengthFrequency,
    sample_weights: Any,
    *,
    exclude: Sequence[int] = (),
    weight_unit: str = "kg",
) -> SampleLengthWeight:
    """The a and b that best predict, on logarithms, what each whole sample weighed.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    sample_weights : list or dict of float
        Of the fish measured, one for each sample, in the order of their dates or as a dict by date.
        Zero stands for a sample that was not weighed.
    exclude : list of int, optional
        Rows of the result's table to leave out, counted from 1.
    weight_unit : str, default "kg"
        The unit of `sample_weights`.

    Returns
    -------
    SampleLengthWeight
        `a` (for grams and the unit of the data) and `b`, with intervals.
    """
    checks.instance("data", data, LengthFrequency)
    if is_corrected(data):
        raise InputError(
            "These samples are corrected for selection, so they hold fish that were never "
            "weighed. Use them as they were caught."
        )
    units = table_units(data.unit, weight_unit, data.unit)
    if data.plus_group:
        units.warnings.append(
            caution("plus_group", "The plus group is taken for one class, which makes b too high.")
        )
    fish, has_fish = fish_measured(data), data.totals > 0
    grams = per_sample(data, "sample_weights", sample_weights) * units.weight
    means = grams / np.where(fish > 0, fish, np.inf)
    shares = np.where(has_fish, data.counts, 1)
    shares = shares / shares.sum(axis=0)
    chosen = kept_rows(len(means), exclude) & has_fish & (means > 0)

    def shapes(b: float) -> Floats:
        return class_weights(data.edges[:-1], data.edges[1:], 1, b) @ shares

    fit = _fitted(shapes, means, chosen, np.ones(len(means)), units)
    return SampleLengthWeight(**fit, subject=data.name)


def _fitted(
    shapes: Shapes, means: Floats, chosen: Flags, precision: Floats, units: Units
) -> dict[str, Any]:
    line = _gauss_newton(lambda b: shapes(b)[chosen], np.log(means[chosen]), precision[chosen])
    fit = from_line(line)
    lengths = shapes(fit["b"]) ** (1 / fit["b"])
    warnings = fit_warnings(fit, lengths[chosen], means[chosen], units.unit)
    return fit | {
        "unit": units.unit,
        "lengths": lengths,
        "weights": means,
        "predicted": fit["a"] * shapes(fit["b"]),
        "chosen": chosen,
        "warnings": (*units.warnings, *warnings),
    }


def _gauss_newton(shapes: Shapes, log_means: Floats, precision: Floats) -> Line:
    """ln W is nearly linear in b, so a few straight lines reach the fit and give its errors."""

    def line_at(b: float, step: float = 1e-4) -> Line:
        gradient = np.log(shapes(b + step) / shapes(b - step)) / (2 * step)
        line = fit_line(gradient, log_means - np.log(shapes(b)) + b * gradient, precision)
        check_exponent(line.slope)
        return line

    try:
        b = scipy.optimize.fixed_point(lambda b: line_at(b).slope, 3.0, method="iteration")
    except RuntimeError:
        text = "These weights do not settle b. They need a wider range of lengths."
        raise InputError(text) from None
    return line_at(float(b))
