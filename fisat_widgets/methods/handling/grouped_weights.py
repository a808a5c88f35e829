"""W = a·L^b where fish were weighed together: by length class, or a whole sample at once."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.classes import kept_rows
from fisat_widgets.methods.handling.length_weight import (
    LengthWeight,
    Units,
    check_exponent,
    fit_warnings,
    from_line,
    table_units,
)
from fisat_widgets.methods.handling.steps import is_corrected, per_sample
from fisat_widgets.methods.handling.weights import class_weights
from fisat_widgets.methods.measured import fish_measured
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.warning import caution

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
        raise InputError("Total weights need counts: the number of fish weighed in each class.")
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
    b, step = 3.0, 1e-4
    for _ in range(100):
        gradient = np.log(shapes(b + step) / shapes(b - step)) / (2 * step)
        line = fit_line(gradient, log_means - np.log(shapes(b)) + b * gradient, precision)
        check_exponent(line.slope)
        if abs(line.slope - b) < 1e-8:
            return line
        b = line.slope
    raise InputError("These weights do not settle b. They need a wider range of lengths.")
