"""Samples as the catch at length of every calendar month."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.vpa.inputs import some
from fisat_widgets.warning import GradedWarning, caution

CatchUnit = Literal["fish", "tonnes"]

_FEWEST_MONTHS = 4


@dataclass(frozen=True, eq=False)
class MonthlyCatch:
    """`catch` has a column for each of the `months`, whose lengths were taken at the `times`."""

    months: pd.DatetimeIndex
    times: Floats
    catch: Floats
    interpolated: Flags

    def warnings(self) -> list[GradedWarning]:
        missing = self.months[self.interpolated].strftime("%Y-%m")
        text = caution(
            "months_interpolated",
            f"{len(missing)} of the {len(self.months)} months have no sample, and their catch is "
            f"interpolated: {some(missing)}. That is wrong for a month without fishing.",
        )
        return [text] if len(missing) else []


def monthly_catch(
    data: LengthFrequency, catches: Sequence[float] | None, each_fish: Floats
) -> MonthlyCatch:
    """`catches` are those of the samples' months. A fish of each class adds `each_fish` to them."""
    month = np.asarray(12 * data.dates.year + data.dates.month - 1)
    known = data.totals > 0
    if catches is not None:
        landed = _landed(catches, month, data)
        known = known | (landed == 0)
    sampled, which = np.unique(month[known], return_inverse=True)
    every = np.arange(sampled[0], sampled[-1] + 1)
    if len(sampled) < max(_FEWEST_MONTHS, len(every) / 5):
        raise InputError(
            f"A length/age VPA needs samples from most months of a year or more, but these cover "
            f"{len(sampled)} of {len(every)}. Use the length VPA instead."
        )
    member = which == np.arange(len(sampled))[:, None]
    catch = data.counts[:, known] @ member.T
    if catches is not None:
        counted = each_fish @ catch
        catch *= landed[known][member.argmax(axis=1)] / np.where(counted > 0, counted, 1)
    months = pd.date_range(data.dates[known][0].replace(day=1), periods=len(every), freq="MS")
    times = decimal_years(months + pd.Timedelta(days=14))
    times[sampled - every[0]] = member @ data.times[known] / member.sum(axis=1)
    filled = np.array([np.interp(every, sampled, by_month) for by_month in catch])
    if not filled.any():
        raise InputError("Every one of the catches is zero.")
    return MonthlyCatch(months, times, filled, ~np.isin(every, sampled))


def _landed(catches: Sequence[float], month: np.ndarray, data: LengthFrequency) -> Floats:
    landed = checks.numbers("catches", catches, low=0)
    if len(landed) != len(month):
        raise InputError(
            f"catches must hold one value for each of the {len(month)} samples, in the order of "
            f"their dates, but has {len(landed)}."
        )
    for row in np.flatnonzero((np.diff(month) == 0) & (np.diff(landed) != 0))[:1]:
        raise InputError(
            f"catches differ between the samples of {data.dates[row]:%Y-%m}. Give each of them "
            "the catch of that whole month."
        )
    return landed
