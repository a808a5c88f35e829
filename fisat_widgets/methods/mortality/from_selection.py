"""Natural mortality from the catch of partly selected fish, where selection is known."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.classes import (
    Pooling,
    choose,
    empty_sample_warnings,
    extent,
    pooled_counts,
)
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.handling.steps import corrected_warnings
from fisat_widgets.methods.mortality.catch_curve import classes_with_points, durations
from fisat_widgets.methods.mortality.effort import intercept_as_m
from fisat_widgets.methods.mortality.total import seasonal_warnings
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.warning import caution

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
            "from F. Take in partly selected classes, and check the unit of the selection curve."
        )
    line = fit_line(probabilities[chosen], rates[chosen])
    m, m_interval, warnings = intercept_as_m(line, "the probability of capture")
    if not improved:
        warnings.append(
            caution(
                "m_too_low",
                "The original form ignores that growth slows, so M is too low by about K.",
            )
        )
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
