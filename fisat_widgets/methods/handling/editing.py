"""Mending and dropping counts, classes and samples.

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
from fisat_widgets.methods.classes import choose
from fisat_widgets.methods.handling.steps import noted, sample_columns, sample_labels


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
            f"but is {length:g}."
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
        raise InputError("samples names every sample that holds fish. Keep at least one.")
    return noted(
        data,
        "samples_dropped",
        f"Samples dropped: {listing(np.array(sample_labels(data))[~kept].tolist(), most=24)}.",
        dates=data.dates[kept],
        counts=data.counts[:, kept],
        measured=None if data.measured is None else data.measured[kept],
    )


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
        raise InputError(f"lengths ({lengths[0]:g} to {lengths[1]:g}) holds no mid-length.")
    counts = data.counts * ~dropped[:, None]
    if (~dropped).sum() < 2 or not counts.any():
        raise InputError("lengths would leave under two classes, or no fish. Narrow the range.")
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
