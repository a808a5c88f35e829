"""The variation of L∞ between fish, from the widths of the modes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.classes import kept_rows
from fisat_widgets.methods.growth.modes.bhattacharya import Bhattacharya
from fisat_widgets.methods.growth.tables import length_unit
from fisat_widgets.methods.regression import fit_line, t_interval
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import caution


class LinfVariation(Result):
    title = "CV of L∞"
    assumes = (
        "Fish of a cohort differ only in L∞. A long spawning season, differences in K and "
        "measuring error widen the modes too, so this is an upper limit."
    )
    references = Bhattacharya.references

    cv: float
    cv_interval: tuple[float, float]
    means: Floats
    sds: Floats
    chosen: Flags
    unit: str | None

    def estimates(self) -> list[Estimate]:
        return [Estimate("CV of L∞", self.cv, "", self.cv_interval)]

    def meaning(self) -> str:
        return f"Two fish in three have an L∞ of their own within {self.cv:.0%} of the mean."

    def to_frame(self) -> pd.DataFrame:
        columns = {"row": np.arange(1, len(self.means) + 1), "mean": self.means, "sd": self.sds}
        return pd.DataFrame(columns | {"cv": self.sds / self.means, "chosen": self.chosen})


def cv_of_linf(
    means: ArrayLike, sds: ArrayLike, *, exclude: Sequence[float] = (), unit: str | None = None
) -> LinfVariation:
    """The slope of the modes' SDs on their means, through the origin.

    If fish differ only in L∞, a cohort's SD is that CV times its mean length at every age.

    Parameters
    ----------
    means
        The mean length of each mode.
    sds
        Their standard deviations.
    exclude
        Rows to leave out, numbered from 1.
    unit
        That of the lengths: "mm", "cm", "m" or "in".
    """
    lengths, widths = checks.positives("means", means), checks.positives("sds", sds)
    checks.same_length(means=lengths, sds=widths)
    chosen = kept_rows(len(lengths), exclude)
    x, y = lengths[chosen], widths[chosen]
    if len(x) < 2:
        raise InputError(f"The CV of L∞ needs at least 2 modes, but {len(x)} are in use.")
    cv = float(x @ y / (x @ x))
    se = float(np.sqrt(np.square(y - cv * x).sum() / (len(x) - 1) / (x @ x)))
    warnings = []
    if len(x) > 2 and np.ptp(x) > 0:
        line = fit_line(x, y)
        if line.interval(line.intercept, line.intercept_se)[0] > 0.1 * y.mean():
            warnings.append(
                caution(
                    "cv_too_high",
                    "The SDs do not rise in proportion to the means, so more than L∞ differs "
                    "between fish, and this CV is too high. Try leaving out the youngest modes.",
                )
            )
    if cv > 0.3:
        warnings.append(
            caution(
                "cv_too_high",
                "A CV above 0.3 is unlikely. Check that means and sds are in one unit.",
            )
        )
    return LinfVariation(
        cv=cv,
        cv_interval=t_interval(cv, se, len(x) - 1),
        means=lengths,
        sds=widths,
        chosen=chosen,
        unit=length_unit(unit),
        warnings=tuple(warnings),
    )
