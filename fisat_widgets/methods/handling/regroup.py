"""Moving fish between length classes: regrouping and smoothing."""

from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.steps import noted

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
        raise InputError(f"A class_width of {width:g} leaves only one class. Use a smaller one.")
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
        raise InputError(f"window must be odd and at most {classes} classes, but is {window}.")
    padded = np.pad(data.counts[:classes], ((window // 2,) * 2, (0, 0)), mode="symmetric")
    counts = data.counts.copy()
    counts[:classes] = np.lib.stride_tricks.sliding_window_view(padded, window, axis=0).mean(axis=2)
    note = (
        f"Smoothed by a running mean over {window} classes. That widens the peaks, spreads fish "
        "beyond the largest one, and makes fits look closer than they are."
    )
    return noted(data, "smoothed", note, counts=counts)
