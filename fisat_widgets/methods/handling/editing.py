"""Mending and dropping counts, classes and samples, and what every step of preparation shares.

A sample is named by its date, or as "2024-01-15 #2" where several share one.
"""

from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import as_dates
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import choose, fish_measured, samples_where
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, has_code, note, stop


def noted(data: LengthFrequency, code: str, text: str, **changes: Any) -> LengthFrequency:
    return data.replace(notes=(*data.notes, note(code, text)), **changes)


def counts_as_measured(data: LengthFrequency) -> Floats:
    """The counts, scaled back so that each sample adds up to the fish measured in it."""
    return data.counts * fish_measured(data) / np.where(data.totals > 0, data.totals, 1)


def is_corrected(data: LengthFrequency) -> bool:
    return has_code(data.notes, "corrected_for_selection")


def corrected_warnings(data: LengthFrequency, remedy: str = "prepare") -> list[GradedWarning]:
    """For the methods that need the fish as they were caught."""
    text = (
        "These samples are corrected for selection, but this method needs the fish as they were "
        "caught, so its result is wrong. Go back to the uncorrected samples"
    )
    text += ", or enter the curve that you corrected them by." if remedy == "selection" else "."
    return [stop("needs_uncorrected", text, remedy)] * is_corrected(data)


def sample_labels(data: LengthFrequency) -> list[str]:
    """Each sample's date, with "#1", "#2" after it where several samples share that date."""
    days = pd.Series(data.dates.strftime("%Y-%m-%d"))
    turns = days.groupby(days).cumcount() + 1
    return days.where(~days.duplicated(keep=False), days + " #" + turns.astype(str)).tolist()


def sample_columns(data: LengthFrequency, name: str, samples: list[Any]) -> list[int]:
    """Where the samples with these dates or labels stand."""
    columns = {label: column for column, label in enumerate(sample_labels(data))}

    def column_of(sample: Any) -> int:
        numbered = isinstance(sample, str) and (sample in columns or "#" in sample)
        label = sample if numbered else as_dates([sample], name)[0].date().isoformat()
        if f"{label} #1" in columns:
            raise InputError(
                f"{name}: several samples are dated {label}. Say which: '{label} #1'.",
                code="several_samples",
            )
        if label not in columns:
            raise InputError(
                f"{name}: no sample is dated {label}. See the data's dates.", code="no_such_sample"
            )
        return columns[label]

    return [column_of(sample) for sample in samples]


def per_sample(data: LengthFrequency, name: str, values: Any) -> Floats:
    """One number for each sample. A Series or dict is matched by date, and a list by order."""
    if isinstance(values, dict) or isinstance(getattr(values, "index", None), pd.DatetimeIndex):
        columns = sample_columns(data, name, list(values.keys()))
        if len(set(columns)) < len(columns):
            raise InputError(f"{name} holds a date twice. Give each sample one value.")
        values = pd.Series(values).to_numpy()[np.argsort(columns)]
    given = 0 if values is None else np.array(values, object).size
    if given != len(data.dates):
        raise InputError(
            f"{name} needs a value for each of the {len(data.dates)} samples, in the order of "
            f"their dates, but has {given}.",
            code="unequal_lengths",
        )
    return checks.numbers(name, values, low=0)


def edit_count(data: LengthFrequency, sample: Any, length: float, count: float) -> LengthFrequency:
    """Set the count of one class in one sample.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    sample : date or str
        The sample's date, or a label such as "2024-01-15 #2" where several share one.
    length : float
        Any length in the class, in the unit of the data.
    count : float
        The new number of fish. Zero empties the cell.

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    checks.instance("data", data, LengthFrequency)
    [column] = sample_columns(data, "sample", [sample])
    row = int(np.searchsorted(data.edges, checks.number("length", length), side="right")) - 1
    if not 0 <= row < len(data.midlengths):
        raise InputError(
            f"length must lie in a class, from {data.edges[0]:g} to below {data.edges[-1]:g}, "
            f"but is {length:g}.",
            code="no_such_class",
        )
    counts = data.counts.copy()
    counts[row, column] = checks.number("count", count, low=0)
    note = (
        f"The count of class {data.midlengths[row]:g} on {sample_labels(data)[column]} was "
        f"changed from {data.counts[row, column]:.10g} to {count:.10g}."
    )
    return noted(data, "count_edited", note, counts=counts, measured=_measured_with(data, counts))


def change_date(data: LengthFrequency, sample: Any, date: Any) -> LengthFrequency:
    """Give one sample another date.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    sample : date or str
        The sample's date, or a label such as "2024-01-15 #2" where several share one.
    date : date or str
        The new date, such as "2024-01-15".

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    checks.instance("data", data, LengthFrequency)
    [column] = sample_columns(data, "sample", [sample])
    dates = list(data.dates)
    dates[column] = as_dates([date], "date")[0]
    note = f"The sample of {sample_labels(data)[column]} was moved to {dates[column].date()}."
    return noted(data, "date_changed", note, dates=dates)


def drop_samples(data: LengthFrequency, samples: Any) -> LengthFrequency:
    """Leave out one sample, or a list of them.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    samples : date, str or list
        Their dates, or labels such as "2024-01-15 #2" where several share one.

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    checks.instance("data", data, LengthFrequency)
    named = list(samples) if pd.api.types.is_list_like(samples) else [samples]
    kept = ~np.isin(np.arange(len(data.dates)), sample_columns(data, "samples", named))
    if kept.all():
        return data
    if not data.totals[kept].any():
        raise InputError(
            "samples names every sample that holds fish. Keep at least one.", code="nothing_left"
        )
    dropped = listing(np.array(sample_labels(data))[~kept].tolist(), most=24)
    return noted(samples_where(data, kept), "samples_dropped", f"Samples dropped: {dropped}.")


def drop_classes(data: LengthFrequency, lengths: tuple[float, float]) -> LengthFrequency:
    """Leave out a range of length classes, in every sample.

    Classes at either end of the grid are removed, and those within it are emptied.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    lengths : (float, float)
        The first and last mid-length to leave out, in the unit of the data.

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    checks.instance("data", data, LengthFrequency)
    dropped = choose(data.midlengths, lengths)
    if not dropped.any():
        raise InputError(
            f"lengths ({lengths[0]:g} to {lengths[1]:g}) holds no mid-length.", code="no_class"
        )
    counts = data.counts * ~dropped[:, None]
    if (~dropped).sum() < 2 or not counts.any():
        raise InputError(
            "lengths would leave under two classes, or no fish. Narrow the range.",
            code="nothing_left",
        )
    first, last = np.flatnonzero(~dropped)[[0, -1]]
    low, high = data.midlengths[dropped][[0, -1]]
    return noted(
        data,
        "classes_dropped",
        f"Classes {low:g} to {high:g} were dropped, with {data.counts[dropped].sum():,.10g} fish.",
        midlengths=data.midlengths[first : last + 1],
        counts=counts[first : last + 1],
        measured=_measured_with(data, counts),
        plus_group=bool(data.plus_group and not dropped[-1]),
    )


def _measured_with(data: LengthFrequency, counts: Floats) -> Floats | None:
    """In a scaled sample, the fish measured change in proportion to its total."""
    if data.measured is None:
        return None
    per_count = np.divide(
        data.measured, data.totals, out=np.ones(len(data.dates)), where=data.totals > 0
    )
    return np.round(counts.sum(axis=0) * per_count, 6)


class SampleComparison(Result):
    title = "Samples before and after"

    before: LengthFrequency
    after: LengthFrequency

    def estimates(self) -> list[Estimate]:
        old, new = _sizes(self.before), _sizes(self.after)
        return [
            Estimate(name, size if size == old[name] else f"{old[name]} → {size}")
            for name, size in new.items()
        ]

    def meaning(self) -> str:
        return " ".join(self.after.notes[len(self.before.notes) :])

    def to_frame(self) -> pd.DataFrame:
        """The counts afterward, with a column for each sample."""
        frame = pd.DataFrame(self.after.counts, columns=sample_labels(self.after))
        unit = f" ({self.after.unit})" if self.after.unit else ""
        frame.insert(0, f"midlength{unit}", self.after.midlengths)
        return frame


def compare_samples(before: LengthFrequency, after: LengthFrequency) -> SampleComparison:
    """The sizes and figures of samples before and after they were prepared.

    Parameters
    ----------
    before, after : LengthFrequency
        The samples, before and after a step.

    Returns
    -------
    SampleComparison
        The numbers of samples, classes and fish on each side.
    """
    checks.instance("before", before, LengthFrequency)
    checks.instance("after", after, LengthFrequency)
    return SampleComparison(before=before, after=after, subject=after.name)


def _sizes(data: LengthFrequency) -> dict[str, str]:
    return {
        "Samples": rounded(len(data.dates)),
        "Classes": rounded(len(data.midlengths)),
        "Width": f"{data.class_width:.4g} {data.unit or ''}".strip(),
        "Total": f"{data.counts.sum():,.0f}",
        "Fish measured": f"{fish_measured(data).sum():,.0f}",
    }
