"""Putting samples on another scale of length."""

import math
from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import CENTIMETRES_IN, LENGTH_TYPES
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.regroup import (
    MOST_CLASSES,
    covering,
    in_classes,
    shares_between,
)
from fisat_widgets.methods.handling.steps import noted
from fisat_widgets.warning import has_code


def convert_unit(data: LengthFrequency, unit: str) -> LengthFrequency:
    """The same classes in another unit of length.

    Parameters
    ----------
    data : LengthFrequency
        Samples that state their unit.
    unit : str
        "mm", "cm", "m" or "in".

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fw.convert_unit(fw.LengthFrequency([5, 6], ["2024-01-15"], [3, 1], unit="cm"), "mm").edges
    array([45., 55., 65.])
    """
    checks.instance("data", data, LengthFrequency)
    checks.one_of("unit", unit, CENTIMETRES_IN)
    if data.unit is None:
        raise InputError(
            "The data do not say which unit they are in, so they cannot be converted. Set their "
            'unit first, where you opened them or with data.replace(unit="mm").'
        )
    if unit == data.unit:
        return data
    factor = CENTIMETRES_IN[data.unit] / CENTIMETRES_IN[unit]
    return _rescaled(data, f"Converted from {data.unit} to {unit}.", 0, factor, unit=unit)


def convert_lengths(
    data: LengthFrequency, *, slope: float, intercept: float = 0, length_type: str = "total"
) -> LengthFrequency:
    """Another type of length, by new = intercept + slope·old, both in the unit of the data.

    Every fish stays in its class, whose width changes; `regroup` can make it round again.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    slope, intercept : float
        Of the line. The intercept is in the unit of the data.
    length_type : str, default "total"
        The new type, such as "total", "fork" or "standard".

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    checks.instance("data", data, LengthFrequency)
    slope, intercept = checks.positive("slope", slope), checks.number("intercept", intercept)
    checks.one_of("length_type", length_type, LENGTH_TYPES)
    if length_type == data.length_type != "other":
        raise InputError(
            f"The data are in {length_type} length already. Choose another length_type, or mend "
            "the type that the data state."
        )
    note = (
        f"Converted from {data.length_type or 'the measured'} length to {length_type} length, as "
        f"{intercept:g} + {slope:g} × length."
    )
    return _rescaled(data, note, intercept, slope, length_type=length_type)


def _rescaled(
    data: LengthFrequency, note: str, intercept: float, slope: float, **changes: Any
) -> LengthFrequency:
    midlengths = np.round(intercept + slope * data.midlengths, 12)
    possible = midlengths >= 0
    if data.counts[~possible].any():
        raise InputError(f"An intercept of {intercept:g} gives some fish a length below zero.")
    return noted(
        data,
        "lengths_converted",
        note,
        midlengths=midlengths[possible],
        counts=data.counts[possible],
        **changes,
    )


def weights_to_lengths(
    data: LengthFrequency,
    a: float,
    b: float,
    *,
    unit: str = "cm",
    class_width: float | None = None,
) -> LengthFrequency:
    """Turn samples whose classes are of weight into lengths, by L = (W/a)^(1/b).

    The fish of a class are taken to be spread evenly over its weights.

    Parameters
    ----------
    data : LengthFrequency
        Samples whose classes are of weight.
    a, b : float
        Of W = a·L^b, with W in the unit of the classes and L in `unit`.
    unit : str, default "cm"
        The unit of the new lengths.
    class_width : float, optional
        Of the new classes, in `unit`. By default a round one that gives about as many as before.

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    checks.instance("data", data, LengthFrequency)
    a, b = checks.positive("a", a), checks.number("b", b, 1, 5)
    checks.one_of("unit", unit, CENTIMETRES_IN)
    if has_code(data.notes, "from_weights"):
        raise InputError("These data have been turned from weights into lengths already.")
    weights = data.edges.clip(min=0)
    low, high = (weights[[0, -1]] / a) ** (1 / b)
    if class_width is None:
        class_width = _round_width((high - low) / min(len(data.midlengths), MOST_CLASSES / 2))
    width = checks.number("class_width", class_width, low=(high - low) / MOST_CLASSES)
    edges = covering(low, high, width)
    note = (
        f"Weights were turned into lengths in {unit} by W = {a:g}·L^{b:g}, in classes of {width:g}."
    )
    shares = shares_between(weights, a * edges**b, data.plus_group)
    return in_classes(data, "from_weights", note, edges, shares, unit=unit)


def _round_width(width: float) -> float:
    decade = 10.0 ** math.floor(math.log10(width))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= width)
