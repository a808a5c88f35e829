"""Adding samples together."""

from typing import Literal

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.classes import Pooling, weighted_counts
from fisat_widgets.methods.handling.steps import noted
from fisat_widgets.methods.measured import fish_measured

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
    return noted(
        data,
        "pooled",
        f"{len(dates)} samples were pooled {_PERIODS[by]}{_WEIGHTINGS[pooling]}, giving "
        f"{len(groups)}. Each has the mean date of its fish.",
        dates=pd.DatetimeIndex(np.floor(np.add(mean_days, 0.5)).astype("datetime64[D]")),
        counts=np.column_stack([counts[:, group].sum(axis=1) for group in groups]),
        measured=None if unscaled else [fish[group].sum() for group in groups],
    )
