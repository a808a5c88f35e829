"""The years of catch and fishing that a production model is fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.rapid.columns import listed, with_blanks
from fisat_widgets.warning import GradedWarning, note


@dataclass(frozen=True, eq=False)
class Series:
    """`fishing` is effort or Z, as `against` says. `years` are row numbers if none were given."""

    against: str
    years: Floats
    catch: Floats
    fishing: Floats
    chosen: Flags
    label: str
    warnings: tuple[GradedWarning, ...]

    def refuse(self, faulty: Flags, fault: str) -> None:
        if (rows := faulty & self.chosen).any():
            raise InputError(
                f"In {self.label} {listed(self.years[rows])}, {fault}. Correct that, or leave it "
                "out with exclude."
            )


def catch_series(
    catch: ArrayLike,
    effort: ArrayLike | None,
    z: ArrayLike | None,
    years: ArrayLike | None,
    exclude: Sequence[float],
) -> Series:
    if (effort is None) == (z is None):
        raise InputError("Give either effort or z for each catch, and not both.")
    against, label = "effort" if z is None else "z", "row" if years is None else "year"
    catches = checks.numbers("catch", catch, low=0)
    fishing = with_blanks(against, effort if z is None else z)
    keys = np.arange(1.0, len(catches) + 1) if years is None else checks.numbers("years", years)
    checks.same_length(catch=catches, **{against: fishing}, **{f"{label}s": keys})
    left_out = checks.numbers("exclude", exclude) if np.size(exclude) else np.empty(0)
    if (unknown := np.setdiff1d(left_out, keys)).size:
        raise InputError(f"exclude holds {listed(unknown)}, but the table has no such {label}.")
    known = np.isfinite(fishing)
    warnings = [
        note("rows_left_out", f"Left out for want of {against}: {label} {listed(keys[~known])}.")
    ]
    keys, catches, fishing = keys[known], catches[known], fishing[known]
    chosen = ~np.isin(keys, left_out)
    return Series(
        against, keys, catches, fishing, chosen, label, tuple(warnings * (not known.all()))
    )
