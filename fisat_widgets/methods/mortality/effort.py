"""Natural mortality and catchability, from total mortality at several levels of effort."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import GradedWarning, caution, merged, stop


class ZAgainstEffort(Result):
    """`m` is None where the line gives none. `labels` are the years, or else the row numbers."""

    title = "Z against effort"
    assumes = (
        "M and catchability never changed, and each Z belongs to its effort. Z from lengths lags "
        "behind effort, and errors in effort make M too high."
    )
    references = (literature.SPARRE_VENEMA_1992,)

    m: float | None
    m_interval: tuple[float, float] | None
    q: float
    q_interval: tuple[float, float]
    labels: Floats
    efforts: Floats
    rates: Floats
    chosen: Flags
    line: Line

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("M", self.m, "per year", self.m_interval),
            Estimate("q", self.q, "per unit of effort", self.q_interval),
            Estimate("r²", self.line.r2),
        ]

    def meaning(self) -> str:
        return "M is the Z that the line gives with no fishing, and F is q times the effort."

    def to_frame(self) -> pd.DataFrame:
        columns = {"label": self.labels, "effort": self.efforts, "z": self.rates}
        return pd.DataFrame(columns | {"f": self.q * self.efforts, "chosen": self.chosen})


def z_against_effort(
    effort: ArrayLike,
    z: ArrayLike,
    *,
    years: ArrayLike | None = None,
    exclude: Sequence[float] = (),
) -> ZAgainstEffort:
    """Natural mortality and catchability, by regressing Z on effort f: Z = M + q·f.

    Parameters
    ----------
    effort : array_like
        The effort of each year or area, in any unit.
    z : array_like
        Total mortality in each, per year.
    years : array_like, optional
        The year of each row. By default 1, 2, ...
    exclude : list of float, optional
        Years to leave out.

    Returns
    -------
    ZAgainstEffort
        `m` per year and `q` per unit of effort, with intervals.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fit = fw.z_against_effort([100, 200, 400], [0.7, 0.9, 1.3])
    >>> round(fit.m, 6), round(fit.q, 6)
    (0.5, 0.002)
    """
    efforts, rates = checks.numbers("effort", effort, low=0), checks.positives("z", z)
    labels = np.arange(1.0, len(rates) + 1) if years is None else checks.numbers("years", years)
    checks.same_length(effort=efforts, z=rates, years=labels)
    left_out = checks.numbers("exclude", exclude) if np.size(exclude) else np.empty(0)
    for label in np.setdiff1d(left_out, labels)[:1]:
        raise InputError(f"exclude holds {label:g}, which is no year or row of the table.")
    chosen = ~np.isin(labels, left_out)
    line = fit_line(efforts[chosen], rates[chosen])
    m, m_interval, warnings = intercept_as_m(line, "effort")
    if m is not None and np.ptp(efforts[chosen]) < 0.5 * efforts[chosen].min():
        warnings.append(
            caution("m_poorly_known", "Effort varies little, so M is read far beyond the points.")
        )
    return ZAgainstEffort(
        m=m,
        m_interval=m_interval,
        q=line.slope,
        q_interval=line.interval(line.slope, line.slope_se),
        labels=labels,
        efforts=efforts,
        rates=rates,
        chosen=chosen,
        line=line,
        warnings=tuple(merged(warnings)),
    )


def intercept_as_m(
    line: Line, against: str
) -> tuple[float | None, tuple[float, float] | None, list[GradedWarning]]:
    """M and its interval from a line of Z on a measure of fishing, or why it gives none."""
    if line.slope <= 0 or line.intercept <= 0:
        why = f"The line meets the axis at {line.intercept:.2g}, so it"
        if line.slope <= 0:
            why = f"Z does not rise with {against}, so the line"
        text = f"{why} gives no M. Choose another M."
        return None, None, [stop("line_gives_no_m", text, "natural_mortality")]
    interval, doubts = line.interval(line.intercept, line.intercept_se), []
    if interval[0] <= 0:
        text = "The interval of M reaches zero: the points are too few or too scattered."
        doubts.append(caution("m_poorly_known", text))
    if line.interval(line.slope, line.slope_se)[0] <= 0:
        text = f"The rise of Z with {against} could be chance, so M is very unsure."
        doubts.append(caution("m_poorly_known", text))
    return line.intercept, interval, [*merged(doubts)]
