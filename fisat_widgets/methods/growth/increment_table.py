"""Growth increments, checked, and the result that all their methods give."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.dates import as_dates, decimal_years
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import kept_rows
from fisat_widgets.methods.growth.curve import clock
from fisat_widgets.methods.growth.fitting import (
    TableGrowth,
    named,
)
from fisat_widgets.warning import GradedWarning, note


@dataclass(frozen=True, eq=False)
class Increments:
    """Every row, used or not. `starts` is the time of year of each release, NaN if unknown."""

    l1: Floats
    l2: Floats
    dt: Floats
    starts: Floats
    chosen: Flags

    @property
    def mean_lengths(self) -> Floats:
        return (self.l1 + self.l2) / 2

    @property
    def longest(self) -> float:
        return float(np.maximum(self.l1, self.l2)[self.chosen].max())

    def per_year(self, values: Floats) -> Floats:
        return values / np.where(self.dt > 0, self.dt, np.nan)

    @property
    def rates(self) -> Floats:
        return self.per_year(self.l2 - self.l1)

    def clock_time(self, c: float, wp: float) -> Floats:
        """The time at large on the seasonal growth clock."""
        if not c:
            return self.dt
        return clock(self.starts + self.dt, c, wp) - clock(self.starts, c, wp)

    def expected(self, linf: float, k: float, c: float = 0.0, wp: float = 0.0) -> Floats:
        return (self.l1 - linf) * np.expm1(-k * self.clock_time(c, wp))

    def beyond(self, linf: float) -> Flags:
        return self.chosen & (np.maximum(self.l1, self.l2) >= linf)

    def warnings(self, linf: float) -> list[GradedWarning]:
        warnings: list[GradedWarning] = []
        if (shrunk := self.chosen & (self.l2 < self.l1)).any():
            text = (
                f"The fish shrank in {named(shrunk)}. Leave out only true mistakes: dropping "
                "every measuring error of one sign makes growth too fast."
            )
            warnings.append(note("fish_shrank", text))
        if (beyond := self.beyond(linf)).any():
            text = (
                f"The fish is longer than L∞ ({linf:.4g}) in {named(beyond)}. A few such are "
                "normal, since L∞ is a mean."
            )
            warnings.append(note("fish_above_linf", text))
        return warnings


class IncrementGrowth(TableGrowth):
    """Increments tell neither t0 nor the anchor."""

    increments: Increments

    @property
    def fitted(self) -> Floats:
        """The increment that the curve gives each fish."""
        growth = self.growth
        return self.increments.expected(growth.linf, growth.k, growth.c, growth.wp)

    def to_frame(self) -> pd.DataFrame:
        rows = self.increments
        columns = {"row": self.rows, "l1": rows.l1, "l2": rows.l2, "dt": rows.dt}
        rates = {"mean_length": rows.mean_lengths, "rate": rows.rates}
        fitted = {"fitted_increment": self.fitted, "residual": rows.l2 - rows.l1 - self.fitted}
        return pd.DataFrame(columns | rates | fitted | {"chosen": self.chosen})


def increments(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    exclude: Sequence[float],
    released: Any = None,
    *,
    fewest: int = 3,
) -> Increments:
    first, second = checks.positives("l1", l1), checks.positives("l2", l2)
    times = checks.numbers("dt", dt)
    checks.same_length(l1=first, l2=second, dt=times)
    chosen = kept_rows(len(times), exclude)
    if (timeless := chosen & (times <= 0)).any():
        raise InputError(
            f"The time at large (dt) is zero or less in {named(timeless)}, which gives no growth "
            "rate. Correct the time, or leave the row out.",
            code="no_time_at_large",
        )
    if chosen.sum() < fewest:
        raise InputError(f"This needs at least {fewest} increments, but {chosen.sum()} are in use.")
    if (second - first)[chosen].sum() <= 0:
        raise InputError(
            "On the whole the fish shrank or did not grow. Check that l1 is the length at release "
            "and l2 that at recapture.",
            code="fish_did_not_grow",
        )
    starts = np.full(len(times), np.nan) if released is None else _times_of_year(released, chosen)
    return Increments(first, second, times, starts, chosen)


def _times_of_year(released: Any, chosen: Flags) -> Floats:
    dates = pd.Series(released if pd.api.types.is_list_like(released) else [released] * len(chosen))
    checks.same_length(released=dates, dt=chosen)
    known = dates.notna().to_numpy()
    if (undated := chosen & ~known).any():
        raise InputError(
            f"Seasons need the date of release, which is missing in {named(undated)}. Fill it in, "
            "or leave the row out.",
            code="release_date_missing",
        )
    days = dates[known]
    days = pd.DatetimeIndex(days) if days.dtype.kind == "M" else as_dates(days, "released")
    times = np.full(len(chosen), np.nan)
    times[known] = decimal_years(days) % 1
    return times
