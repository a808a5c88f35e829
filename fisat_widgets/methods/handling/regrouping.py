"""The same fish in other classes or samples: regrouping, smoothing, converting and pooling."""

import math
from itertools import combinations
from typing import Any, Literal

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import CENTIMETRES_IN, LENGTH_TYPES, unit_factor
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import Pooling, fish_measured, weighted_counts
from fisat_widgets.methods.handling.editing import noted
from fisat_widgets.warning import has_code

MOST_CLASSES = 2000


def regroup(
    data: LengthFrequency, class_width: float, *, start: float | None = None
) -> LengthFrequency:
    """The same fish in classes of another width.

    Where a new limit cuts an old class, its fish are shared in proportion.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    class_width : float
        The new width, in the unit of the data.
    start : float, optional
        A length at which a class begins. By default the present lowest limit.

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> data = fw.LengthFrequency([0.5, 1.5, 2.5, 3.5], ["2024-01-15"], [1, 2, 3, 4])
    >>> fw.regroup(data, 2).counts.ravel()
    array([3., 7.])
    """
    checks.instance("data", data, LengthFrequency)
    old = data.edges
    width = checks.number("class_width", class_width, low=np.ptp(old) / MOST_CLASSES)
    start = old[0] if start is None else checks.number("start", start)
    edges = covering(old[0], old[-1], width, start)
    if len(edges) == len(old) and np.allclose(edges, old):
        return data
    shares = shares_between(old, edges, data.plus_group)
    note = f"Regrouped from classes of {data.class_width:g} to {width:g}"
    if (np.round(shares, 9) % 1).any():
        note += ", sharing the fish of cut classes in proportion"
    return in_classes(data, "regrouped", note + ".", edges, shares)


def covering(low: float, high: float, width: float, start: float = 0) -> Floats:
    """The limits of the fewest classes that cover this range, one of them at `start`."""
    first, last = np.floor((low - start) / width + 1e-9), np.ceil((high - start) / width - 1e-9)
    return start + width * np.arange(first, last + 1)


def shares_between(old: Floats, new: Floats, plus_group: bool) -> Floats:
    """The share of each old class (columns) that falls in each new one (rows).

    A plus group is never split: the new class in which it begins becomes the plus group.
    """
    overlaps = np.minimum(new[1:, None], old[1:]) - np.maximum(new[:-1, None], old[:-1])
    shares = np.round(overlaps / np.diff(old), 9).clip(min=0)
    if plus_group:
        last = np.flatnonzero(shares[:, -1])[0]
        shares[last] = shares[last:].sum(axis=0)
        shares = shares[: last + 1]
    return shares / shares.sum(axis=0)


def in_classes(
    data: LengthFrequency, code: str, note: str, edges: Floats, shares: Floats, **changes: Any
) -> LengthFrequency:
    width = edges[1] - edges[0]
    if len(shares) < 2:
        raise InputError(
            f"A class_width of {width:g} leaves only one class. Use a smaller one.",
            code="too_few_classes",
        )
    midlengths = np.round(edges[: len(shares)] + width / 2, 10)
    if midlengths[0] < 0:
        raise InputError("The first class would lie below zero. Give start=0.")
    return noted(data, code, note, midlengths=midlengths, counts=shares @ data.counts, **changes)


def smooth(data: LengthFrequency, window: int = 3) -> LengthFrequency:
    """A running mean over an odd number of classes, within each sample.

    The counts are mirrored at both ends, so that totals are kept. A plus group stays as it is.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    window : int, default 3
        The number of classes in each mean.

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    checks.instance("data", data, LengthFrequency)
    classes = len(data.midlengths) - data.plus_group
    window = checks.whole("window", window, low=3)
    if window % 2 == 0 or window > classes:
        raise InputError(
            f"window must be odd and at most {classes} classes, but is {window}.", code="bad_window"
        )
    padded = np.pad(data.counts[:classes], ((window // 2,) * 2, (0, 0)), mode="symmetric")
    counts = data.counts.copy()
    counts[:classes] = np.lib.stride_tricks.sliding_window_view(padded, window, axis=0).mean(axis=2)
    note = (
        f"Smoothed by a running mean over {window} classes. That widens the peaks, spreads fish "
        "beyond the largest one, and makes fits look closer than they are."
    )
    return noted(data, "smoothed", note, counts=counts)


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
            'unit first, where you opened them or with data.replace(unit="mm").',
            code="unit_unknown",
        )
    if unit == data.unit:
        return data
    factor = unit_factor(data.unit, unit)
    return _rescaled(data, f"Converted from {data.unit} to {unit}.", 0, factor, unit=unit)


# Where the tail is not forked, a fitted line may put the fork length a little above the total.
_SAME_LENGTH = 0.01
_LONGEST_FIRST = "fork", "standard", "pre-anal"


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
            "the type that the data state.",
            code="already_done",
        )
    note = (
        f"Converted from {data.length_type or 'the measured'} length to {length_type} length, as "
        f"{intercept:g} + {slope:g} × length."
    )
    converted = _rescaled(data, note, intercept, slope, length_type=length_type)
    _check_direction(data, intercept, slope, length_type)
    return converted


def _check_direction(data: LengthFrequency, intercept: float, slope: float, wanted: str) -> None:
    """Published relations run both ways. No length of an animal is above its total length."""
    old = float(np.average(data.midlengths, weights=data.counts.sum(axis=1) + 1e-12))
    new, own = intercept + slope * old, data.length_type or "measured"
    shorter, longer = (wanted, own) if new < old else (own, wanted)
    is_reversed = shorter == "total" or (shorter, longer) in combinations(_LONGEST_FIRST, 2)
    if is_reversed and abs(new / old - 1) > _SAME_LENGTH:
        raise InputError(
            f"This turns a {own} length of {old:.3g} into a {wanted} length of {new:.3g}, but a "
            f"{shorter} length cannot be below the {longer} length. If the relation was published "
            f"the other way round, use the slope {1 / slope:.4g} and the intercept "
            f"{-intercept / slope + 0:.4g}.",
            code="conversion_reversed",
        )


def _rescaled(
    data: LengthFrequency, note: str, intercept: float, slope: float, **changes: Any
) -> LengthFrequency:
    midlengths = np.round(intercept + slope * data.midlengths, 12)
    possible = midlengths >= 0
    if data.counts[~possible].any():
        raise InputError(
            f"An intercept of {intercept:g} gives some fish a length below zero.",
            code="length_below_zero",
        )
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


Period = Literal["month", "year", "one year", "all"]

_PERIODS = {
    "month": "by month",
    "year": "by year",
    "one year": "by calendar month into one year",
    "all": "all together",
}
_WEIGHTINGS = {
    "sum": "",
    "percent": ", every sample weighing the same",
    "sqrt": ", each weighing as the root of its size",
}


def pool_samples(
    data: LengthFrequency, by: Period = "month", *, pooling: Pooling = "sum"
) -> LengthFrequency:
    """Add up the samples of each period. A pooled sample has the mean date of its fish.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    by : {"month", "year", "one year", "all"}, default "month"
        The period. "one year" adds up each calendar month over the years, and dates it in the year
        of the first sample.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    counts = weighted_counts(data, pooling)
    checks.one_of("by", by, _PERIODS)
    dates = data.dates
    if by == "one year":
        dates = pd.DatetimeIndex([day + pd.DateOffset(year=dates[0].year) for day in dates])
    months = np.asarray(dates.year * 12 + dates.month)
    keys = {"year": np.asarray(dates.year), "all": 0 * months}.get(by, months)
    groups = [np.flatnonzero(keys == key) for key in np.unique(keys)]
    days = dates.to_numpy().astype("datetime64[D]").astype(int)
    totals, fish = counts.sum(axis=0), fish_measured(data)
    mean_days = [
        np.average(days[group], weights=totals[group] if totals[group].any() else None)
        for group in groups
    ]
    unscaled = data.measured is None and pooling == "sum"
    spans_months = by in ("year", "all") and len(groups) < len(np.unique(months))
    return noted(
        data,
        "pooled_by_year" if spans_months else "pooled",
        f"{len(dates)} samples were pooled {_PERIODS[by]}{_WEIGHTINGS[pooling]}, giving "
        f"{len(groups)}. Each has the mean date of its fish.",
        dates=pd.DatetimeIndex(np.floor(np.add(mean_days, 0.5)).astype("datetime64[D]")),
        counts=np.column_stack([counts[:, group].sum(axis=1) for group in groups]),
        measured=None if unscaled else [fish[group].sum() for group in groups],
    )
