"""The counts of fish: how many were measured, pooling them, and choosing classes and rows."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency, holds_shares
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, has_code, note

# No sample is guessed to have held more fish than this.
_MOST_GUESSED = 1000
# A real sample has a class of very few fish in its tail. With more, the counts were raised.
_RAREST_CLASS = 4
_LEAP_DAY = 60


def fish_measured(data: LengthFrequency) -> Floats:
    """The fish in each sample, as the data state them. `sample_sizes` doubts that."""
    return data.totals if data.measured is None else data.measured


def is_guessed(data: LengthFrequency) -> bool:
    """Whether the counts look raised, or are percentages, and nobody has said what was measured."""
    whole = np.allclose(data.counts, data.counts.round(), rtol=0, atol=1e-6)
    are_fish = whole and np.median(_rarest(data)[data.totals > 0]) <= _RAREST_CLASS
    return data.measured is None and (holds_shares(data) or not are_fish)


def sample_sizes(data: LengthFrequency) -> Floats:
    """The fish in each sample. Where they must be guessed, the rarest class stands for one."""
    if data.measured is not None:
        return data.measured * (data.totals > 0)
    if is_guessed(data):
        return (data.totals / _rarest(data)).clip(max=_MOST_GUESSED)
    return data.totals


def _rarest(data: LengthFrequency) -> Floats:
    return np.where(data.counts > 0, data.counts, np.inf).min(axis=0)


def is_undated(data: LengthFrequency) -> bool:
    """Whether the date only stands in for none."""
    return has_code(data.notes, "nominal_date") and not has_code(data.notes, "date_changed")


def times_of_year(data: LengthFrequency) -> Floats:
    """Each sample's time of year, in a year without a leap day.

    ELEFAN's score often has near-equal maxima, so a leap day would be enough to move K by a third.
    """
    day = data.dates.day_of_year.to_numpy()
    return (day - 1 - (data.dates.is_leap_year & (day >= _LEAP_DAY))) / 365


def effective_sizes(data: LengthFrequency) -> Floats:
    """The fish in each sample, if its rarest class holds one, but no more than were measured.

    The scale of the counts cannot change it. A slightly different weight in the proposal of
    ELEFAN's bounds could otherwise lead to another of its near-equal maxima.
    """
    most = _MOST_GUESSED if data.measured is None else data.measured.clip(max=_MOST_GUESSED)
    return np.minimum(data.totals / _rarest(data), most).round(6)


Pooling = Literal["sum", "percent", "sqrt"]


def ageable_classes(data: LengthFrequency, linf: float) -> Flags:
    """Those that have an age at both ends, which a plus group has not."""
    ageable = data.edges[1:] < linf
    ageable[-1] &= not data.plus_group
    return ageable


def samples_where(data: LengthFrequency, chosen: np.ndarray | slice) -> LengthFrequency:
    measured = None if data.measured is None else data.measured[chosen]
    return data.replace(dates=data.dates[chosen], counts=data.counts[:, chosen], measured=measured)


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
        weighted = weighted * np.sqrt(fish_measured(data))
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
            raise InputError(
                f"exclude holds {length:g}, which is not the mid-length of a class.",
                code="exclude_unknown",
            )
        chosen &= ~matches
    return chosen


def kept_labels(labels: Floats, exclude: Sequence[float], kind: str) -> Flags:
    """The rows whose labels, such as years, are not in `exclude`."""
    left_out = excluded(exclude)
    if (unknown := np.setdiff1d(left_out, labels)).size:
        text = f"exclude holds {listed(unknown)}, but the table has no such {kind}."
        raise InputError(text, code="exclude_unknown")
    return ~np.isin(labels, left_out)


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
    text = f"Empty samples add nothing to this result: {listed(empty)}."
    return [note("empty_samples", text)] if empty else []


def split_table(table: pd.DataFrame, first: str) -> tuple[Floats, list[object], Floats]:
    """The column (or index) `first` in rising order, the other headers, and their numbers."""
    checks.instance("table", table, pd.DataFrame)
    if first not in table and table.index.name == first:
        table = table.reset_index()
    headers = [header for header in table.columns if header != first]
    if first not in table or not headers or table.columns.has_duplicates:
        raise InputError(
            f"table must have a column {first!r} and columns of numbers, each with its own header."
        )
    rows = checks.numbers(first, table[first], low=0)
    counts = np.column_stack([checks.numbers(f"Column {h}", table[h], low=0) for h in headers])
    order = rising_order(first, rows)
    return rows[order], headers, counts[order]


def rising_order(name: str, values: Floats) -> np.ndarray:
    order = np.argsort(values)
    for repeated in values[order][1:][np.diff(values[order]) == 0][:1]:
        raise InputError(
            f"The {name} {repeated:g} comes twice. Add its numbers up into one.",
            code="repeated_row",
        )
    return order


def are_counts(values: Floats) -> bool:
    return bool(np.abs(values - np.round(values)).max() < 1e-6)


def require_counts(method: str, values: Floats) -> None:
    if not are_counts(values):
        example = values.flat[np.abs(values - np.round(values)).argmax()]
        raise InputError(
            f"{method} needs counts of fish, but the table holds {example:g}. Give the numbers "
            "really counted, not percentages or raised numbers, or use the regression.",
            code="not_counts",
        )


def with_blanks(name: str, values: Any) -> Floats:
    """Numbers from zero up, with NaN for each blank."""
    cells = np.array(values, dtype=object, ndmin=1)
    blank = pd.isna(cells)
    return np.where(blank, np.nan, checks.numbers(name, np.where(blank, 0, cells), low=0))


def counts_in(frame: pd.DataFrame, name: str) -> Floats:
    """A table's column "count", or one fish in each row."""
    if "count" not in frame:
        return np.ones(len(frame))
    return checks.numbers(f"{name}: count", frame["count"], low=0)


def listed(items: Iterable[Any], most: int = 8) -> str:
    """The first few names or numbers, for a message."""
    return listing((item if isinstance(item, str) else f"{item:g}" for item in items), most=most)
