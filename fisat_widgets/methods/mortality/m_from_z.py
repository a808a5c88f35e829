"""Natural mortality as the Z without fishing, on a line of Z against effort or selection."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import (
    Pooling,
    choose,
    empty_sample_warnings,
    extent,
    kept_labels,
    pooled_counts,
)
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.handling.editing import corrected_warnings
from fisat_widgets.methods.mortality.catch_curve import classes_with_points, durations
from fisat_widgets.methods.mortality.total import seasonal_warnings
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import Selection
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
    chosen = kept_labels(labels, exclude, "row" if years is None else "year")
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


# Classes below these shares, of the fish kept and of the fullest class, are not proposed.
_LEAST_CAUGHT, _LEAST_FILLED = 0.02, 0.05


class MFromSelection(Result):
    """A point for each step from a class to the next, named by the first one's mid-length.

    `rates` are Z over the step, and `probabilities` the mean of its two chances of capture. `m` and
    `f` are None where the line gives none.
    """

    title = "M from selection data"
    assumes = (
        "The selection curve comes from an experiment and is exact, small fish are all on the "
        "grounds, recruitment is steady, and M is the same at all sizes."
    )
    references = (literature.MUNRO_1984, literature.MOREAU_1988)

    m: float | None
    m_interval: tuple[float, float] | None
    f: float | None
    lengths: tuple[float, float]
    midlengths: Floats
    probabilities: Floats
    rates: Floats
    chosen: Flags
    line: Line

    def _intervals(self) -> dict[str, tuple[float, float] | None]:
        of_f = self.line.interval(self.f, self.line.slope_se) if self.f else None
        return {"m": self.m_interval, "f": of_f}

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("M", self.m, "per year", self.m_interval),
            Estimate("F", self.f, "per year", self.interval("f")),
            Estimate("r²", self.line.r2),
        ]

    def meaning(self) -> str:
        return (
            "Fish that the gear never keeps die at M, and those that it always keeps at M + F. A "
            "small error in the selection curve is a large one in M."
        )

    def to_frame(self) -> pd.DataFrame:
        columns = {"midlength": self.midlengths, "probability": self.probabilities}
        return pd.DataFrame(columns | {"z_to_next_class": self.rates, "chosen": self.chosen})


def m_from_selection(
    data: LengthFrequency,
    growth: Growth,
    selection: Selection,
    lengths: tuple[float, float] | None = None,
    *,
    exclude: Sequence[float] = (),
    improved: bool = True,
    pooling: Pooling = "sum",
) -> MFromSelection:
    """Munro's natural mortality, from the catch of partly selected fish.

    Regress Z between successive classes on the probability of capture P: Z = M + F·P. The number
    available in a class is its catch over P. A step goes by the class that it starts from.

    Parameters
    ----------
    data : LengthFrequency
        The samples as they were caught.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    selection : Selection
        The gear's curve from an experiment, in the unit of the data.
    lengths : (float, float), optional
        The first and last mid-length to use, in the unit of the data. Proposed if left out.
    exclude : list of float, optional
        Mid-lengths within that range to leave out.
    improved : bool, default True
        Divide the numbers by Δt, the time to grow through the class. Munro's original form does
        not, and gives an M that is too low by about K.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").

    Returns
    -------
    MFromSelection
        `m` and `f` per year, with intervals. They are None where the line gives none.
    """
    counts = pooled_counts(data, pooling)
    checks.instance("growth", growth, Growth)
    caught = checks.instance("selection", selection, Selection).at(data.midlengths)
    classes = np.flatnonzero(classes_with_points(data, growth.linf, counts) & (caught > 1e-6))
    available = counts[classes] / caught[classes]
    if checks.flag("improved", improved):
        available = available / durations(data, growth, classes)
    rates = -np.diff(np.log(available)) / np.diff(growth.relative_age(data.midlengths[classes]))
    starts, ends = classes[:-1], classes[1:]
    midlengths, probabilities = data.midlengths[starts], (caught[starts] + caught[ends]) / 2
    if lengths is None:
        sound = (caught >= _LEAST_CAUGHT) & (counts >= _LEAST_FILLED * counts.max())
        usable = sound[starts] & sound[ends]
        lengths = extent(midlengths, usable) if usable.sum() >= 3 else (0, growth.linf)
    chosen = choose(data.midlengths, lengths, exclude)[starts]
    if not chosen.any() or np.ptp(probabilities[chosen]) < 0.1:
        raise InputError(
            "The probability of capture hardly changes over these classes, so M cannot be told "
            "from F. Take in partly selected classes, and check the unit of the selection curve.",
            code="selection_is_flat",
        )
    line = fit_line(probabilities[chosen], rates[chosen])
    m, m_interval, warnings = intercept_as_m(line, "the probability of capture")
    if not improved:
        text = "The original form ignores that growth slows, so M is too low by about K."
        warnings.append(caution("m_too_low", text))
    return MFromSelection(
        m=m,
        m_interval=m_interval,
        f=line.slope if m else None,
        lengths=extent(midlengths, chosen),
        midlengths=midlengths,
        probabilities=probabilities,
        rates=rates,
        chosen=chosen,
        line=line,
        warnings=(
            *corrected_warnings(data),
            *warnings,
            *empty_sample_warnings(data),
            *linf_warnings(data, growth.linf),
            *seasonal_warnings(growth),
        ),
        subject=data.name,
    )
