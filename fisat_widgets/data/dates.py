"""Calendar dates as fractions of years."""

from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError


def as_dates(values: Any, name: str = "dates") -> pd.DatetimeIndex:
    """Dates, or text as year-month-day. Other spellings can mislead: they go through a reader."""
    listed = list(values) if pd.api.types.is_list_like(values) else [values]
    days = []
    for value in listed:
        try:
            text = isinstance(value, str)
            day = pd.to_datetime(value, format="ISO8601") if text else pd.Timestamp(value)
        except (TypeError, ValueError):
            day = pd.NaT
        if day is pd.NaT or pd.api.types.is_number(value):
            raise InputError(
                f"{name}: {value!r} is not a date. Write dates as 2024-01-31.", code="not_a_date"
            )
        days.append(day.tz_localize(None).normalize())
    return pd.DatetimeIndex(days).as_unit("s")


def decimal_years(dates: Any) -> Floats:
    """Year + (day of year − 1) / days in that year."""
    days = dates if isinstance(dates, pd.DatetimeIndex) else as_dates(dates)
    year_lengths = 365 + np.asarray(days.is_leap_year)
    return np.asarray(days.year) + (np.asarray(days.day_of_year) - 1) / year_lengths


def from_decimal_years(years: Any) -> pd.DatetimeIndex:
    """The days that hold these moments: the inverse of `decimal_years`."""
    whole_years, fractions = np.divmod(np.atleast_1d(years), 1)
    starts = (whole_years - 1970).astype("int64").astype("datetime64[Y]")
    year_lengths = ((starts + 1).astype("datetime64[D]") - starts).astype(int)
    offsets = np.floor(fractions * year_lengths + 1e-6).astype("timedelta64[D]")
    return pd.DatetimeIndex(starts + offsets).as_unit("s")
