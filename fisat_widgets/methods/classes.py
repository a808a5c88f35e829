"""Pooling samples, and choosing length classes by their lengths."""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, note

Pooling = Literal["sum", "percent", "sqrt"]


def weighted_counts(data: LengthFrequency, pooling: Pooling) -> Floats:
    """The counts, with each sample weighted as `pooling` says and the grand total kept.

    "sum" leaves them as they are, "percent" gives every sample the same weight, and "sqrt"
    weights each sample's percentages by the root of the number of fish measured in it.
    """
    checks.instance("data", data, LengthFrequency)
    if checks.one_of("pooling", pooling, get_args(Pooling)) == "sum":
        return data.counts
    totals = data.totals
    weighted = data.counts / np.where(totals > 0, totals, 1)
    if pooling == "sqrt":
        weighted = weighted * np.sqrt(totals if data.measured is None else data.measured)
    return weighted * (totals.sum() / weighted.sum())


def pooled_counts(data: LengthFrequency, pooling: Pooling) -> Floats:
    return weighted_counts(data, pooling).sum(axis=1)


def length_at(edges: Floats, shares: Floats, share: float) -> float:
    """The length that this share of the catch is shorter than."""
    below = np.append(0, shares.cumsum())
    top = int(np.searchsorted(below, share * below[-1] - 1e-12).clip(1, len(shares)))
    return float(np.interp(share * below[-1], below[top - 1 : top + 1], edges[top - 1 : top + 1]))


def choose(
    midlengths: Floats, lengths: tuple[float, float], exclude: Sequence[float] = ()
) -> Flags:
    """Which of these classes lie in the inclusive range `lengths` and are not excluded."""
    low, high = checks.span("lengths", lengths)
    slack = 1e-6 * np.abs(midlengths).max(initial=0)
    chosen = (midlengths >= low - slack) & (midlengths <= high + slack)
    for length in excluded(exclude):
        matches = np.abs(midlengths - length) <= slack
        if not matches.any() and low <= length <= high:
            raise InputError(f"exclude holds {length:g}, which is not the mid-length of a class.")
        chosen &= ~matches
    return chosen


def excluded(exclude: Sequence[float]) -> Floats:
    """The argument `exclude` as numbers, of which there may be none."""
    return checks.numbers("exclude", exclude) if np.array(exclude, object).size else np.empty(0)


def kept_rows(count: int, exclude: Sequence[float]) -> Flags:
    """Which rows are not among the excluded ones, which are numbered from 1."""
    kept = np.ones(count, bool)
    for row in excluded(exclude):
        kept[checks.whole("A row in exclude", row, 1, count) - 1] = False
    return kept


def extent(midlengths: Floats, chosen: Flags) -> tuple[float, float]:
    """The first and last chosen mid-lengths."""
    return float(midlengths[chosen][0]), float(midlengths[chosen][-1])


def empty_sample_warnings(data: LengthFrequency) -> list[GradedWarning]:
    empty = [day.date().isoformat() for day in data.dates[data.totals == 0]]
    listed = ", ".join(empty[:5]) + (f" and {len(empty) - 5} more" if len(empty) > 5 else "")
    return (
        [note("empty_samples", f"Empty samples add nothing to this result: {listed}.")]
        if empty
        else []
    )
