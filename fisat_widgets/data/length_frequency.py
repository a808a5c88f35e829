"""Length-frequency samples on one even grid of classes."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from html import escape
from typing import Any, Self

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import as_dates, decimal_years
from fisat_widgets.data.units import LENGTH_TYPES, checked_unit
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, has_code, note

PERCENTAGES = "counts_are_percentages"


@dataclass(frozen=True, eq=False, repr=False)
class LengthFrequency:
    """Numbers of fish by length class (rows) and sample (columns). It cannot be changed.

    A class is [lower, upper), and samples are put in the order of their dates.

    Parameters
    ----------
    midlengths : array
        The middle of each class, rising in equal steps.
    dates : list of dates
    counts : array
        With a row for each class and a column for each date.
    unit : {"mm", "cm", "m", "in"}, optional
        None when nobody has said.
    length_type : str, optional
        "total", "fork", "standard", "pre-anal", "carapace", "mantle", "shell" or "other".
    name : str
        Shown with every result, so the name of simulated data says that they are.
    notes : tuple of str
        What the reader assumed or left out, and what was done to the data since. Each has a `code`
        and a `level`; plain text is given the code "own_note" and the level "note".
    measured : array, optional
        The fish really measured in each sample, once the counts have been raised or scaled.
    plus_group : bool
        The last class also holds every longer fish.
    """

    midlengths: Floats
    dates: pd.DatetimeIndex
    counts: Floats
    unit: str | None = None
    length_type: str | None = None
    name: str = ""
    notes: tuple[GradedWarning, ...] = ()
    measured: Floats | None = None
    plus_group: bool = False

    def __post_init__(self) -> None:
        midlengths = _even_grid(self.midlengths)
        dates = self.dates
        if not (isinstance(dates, pd.DatetimeIndex) and _is_clean(dates)):
            dates = as_dates(dates)
        counts = _valid_counts(self.counts, midlengths, dates)
        checked_unit(self.unit)
        checks.one_of("length_type", self.length_type, (*LENGTH_TYPES, None))
        checks.instance("name", self.name, str)
        checks.flag("plus_group", self.plus_group)
        order = np.argsort(dates, kind="stable")
        arrays = {"midlengths": midlengths, "counts": counts[:, order]}
        if self.measured is not None:
            measured = checks.numbers("measured", self.measured, low=0)
            checks.same_length(measured=measured, dates=dates)
            arrays["measured"] = measured[order]
        for array in arrays.values():
            array.flags.writeable = False
        notes = tuple(
            each if isinstance(each, GradedWarning) else note("own_note", each)
            for each in self.notes
        )
        for name, value in {**arrays, "dates": dates[order], "notes": notes}.items():
            object.__setattr__(self, name, value)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, **details: Any) -> Self:
        """From a table with mid-lengths as its index and dates as its columns.

        `details` are the other fields, such as `unit` and `name`.
        """
        checks.instance("frame", frame, pd.DataFrame)
        midlengths = checks.numbers("The index of mid-lengths", frame.index)
        order = np.argsort(midlengths)
        kept = {name: frame.attrs[name] for name in _FRAME_DETAILS if name in frame.attrs}
        return cls(midlengths[order], frame.columns, frame.to_numpy()[order], **kept | details)

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(
            self.counts.copy(),
            index=pd.Index(self.midlengths, name="midlength"),
            columns=self.dates.rename("date"),
        )
        frame.attrs = {name: getattr(self, name) for name in _FRAME_DETAILS}
        return frame

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed, such as `data.replace(unit="mm")`."""
        return replace(self, **changes)

    @cached_property
    def class_width(self) -> float:
        width = (self.midlengths[-1] - self.midlengths[0]) / (len(self.midlengths) - 1)
        return float(f"{width:.12g}")

    @cached_property
    def edges(self) -> Floats:
        """The limits of the classes: one more than there are classes."""
        steps = np.arange(len(self.midlengths) + 1) - 0.5
        return np.round(self.midlengths[0] + steps * self.class_width, 10)

    @cached_property
    def times(self) -> Floats:
        """The dates in decimal years."""
        return decimal_years(self.dates)

    @property
    def totals(self) -> Floats:
        """The sum of each sample."""
        return self.counts.sum(axis=0)

    @property
    def largest(self) -> float:
        """The mid-length of the largest class that holds fish."""
        return float(self.midlengths[self.counts.any(axis=1)][-1])

    @property
    def amount(self) -> str:
        """How much data there is, in words: fish, unless the counts are raised or scaled."""
        if self.measured is not None:
            return f"{self.measured.sum():,.0f} fish measured"
        if holds_shares(self):
            return "percentages of fish"
        total = f"{self.counts.sum():,.0f}"
        return f"a total of {total}" if (self.counts % 1).any() else f"{total} fish"

    def plot(self) -> Any:
        """The dated histograms, as a matplotlib figure."""
        from fisat_widgets.charts.files import plot

        return plot(self)

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        return isinstance(other, LengthFrequency) and all(
            np.array_equal(getattr(self, field.name), getattr(other, field.name))
            for field in fields(self)
        )

    def __deepcopy__(self, _memo: Any) -> Self:
        return self

    def __hash__(self) -> int:
        return hash((self.counts + 0.0).tobytes())  # adding 0 makes −0 the same as 0

    def __repr__(self) -> str:
        first, last = (day.date().isoformat() for day in self.dates[[0, -1]])
        samples = f"{len(self.dates)} samples from {first} to {last}"
        return (
            f"{self.name or 'Length frequencies'}: {self.amount} in "
            f"{samples if len(self.dates) > 1 else 'one sample'}; {len(self.midlengths)} classes "
            f"of {self.class_width:g} from {self.edges[0]:g} to {self.edges[-1]:g} "
            f"{self.unit or '(unit not given)'}"
        )

    def _repr_html_(self) -> str:
        notes = "".join(f"<li>{escape(each)}</li>" for each in self.notes)
        return f"<p>{escape(repr(self))}</p><ul>{notes}</ul>"


_FRAME_DETAILS = ("unit", "length_type", "name", "plus_group")


def are_shares(counts: Floats) -> bool:
    """Whether each sample adds up to 100 or to 1, as nearly as rounded percentages do.

    A few real samples may have about 100 fish by chance, so they are given less room.
    """
    totals = counts.sum(axis=0)
    totals, is_whole = totals[totals > 0], not (counts % 1).any()
    if is_whole:
        return len(totals) > 1 and bool(np.abs(totals - 100).max() <= min(len(totals) - 1, 4))
    return any(np.allclose(totals, whole, rtol=0.03) for whole in (1, 100))


def holds_shares(data: LengthFrequency) -> bool:
    """Whether the counts are percentages or proportions of an unknown number of fish."""
    return data.measured is None and (has_code(data.notes, PERCENTAGES) or are_shares(data.counts))


def _is_clean(dates: pd.DatetimeIndex) -> bool:
    return dates.dtype == "datetime64[s]" and not dates.hasnans and dates.is_normalized


def _even_grid(values: Any) -> Floats:
    midlengths = checks.numbers("midlengths", values, low=0)
    if len(midlengths) < 2:
        raise InputError("midlengths must hold at least two classes.", code="one_class")
    steps = np.diff(midlengths)
    width = np.median(steps)
    for row in np.flatnonzero((steps <= 0) | (np.abs(steps - width) > 1e-4 * width))[:1]:
        raise InputError(
            f"midlengths must rise in equal steps, but {midlengths[row]:g} is followed by "
            f"{midlengths[row + 1]:g}. Give every class a row, with zeros where it is empty.",
            code="uneven_classes",
        )
    return midlengths


def _valid_counts(values: Any, midlengths: Floats, dates: pd.DatetimeIndex) -> Floats:
    try:
        counts = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError("counts must be a table of numbers.", code="not_a_number") from None
    if counts.ndim == 1:
        counts = counts[:, None]
    if counts.shape != (len(midlengths), len(dates)):
        raise InputError(
            f"counts must have a row for each of the {len(midlengths)} classes and a column for "
            f"each of the {len(dates)} dates, but its shape is {counts.shape}.",
            code="wrong_shape",
        )
    for row, column in np.argwhere(~np.isfinite(counts) | (counts < 0))[:1]:
        raise InputError(
            f"The count of class {midlengths[row]:g} on {dates[column].date()} is "
            f"{counts[row, column]:g}. Counts must be zero or more.",
            code="bad_count",
        )
    if not counts.any():
        raise InputError("The samples are empty: every count is zero.", code="no_fish")
    return counts
