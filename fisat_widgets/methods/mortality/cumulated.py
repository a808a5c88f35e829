"""Total mortality from Jones and van Zalinge's cumulated catch curve."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy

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
    pooled_counts,
)
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.mortality.catch_curve import catch_curve, early_start_warnings
from fisat_widgets.methods.mortality.total import TotalMortality, gear_warnings, seasonal_warnings
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.warning import note

# The search for L∞ ends this many times above the last chosen class.
_FARTHEST = 3


class JonesVanZalinge(TotalMortality):
    """`log_above`, ln of the number above each lower limit L, against `log_gaps`, ln(L∞ − L)."""

    title = "Jones–van Zalinge plot"
    assumes = (
        "Steady recruitment, and the same Z and full selection from the first chosen class on. "
        "Each point contains the later ones, so r² flatters the fit and the interval is too narrow."
    )
    references = (literature.JONES_ZALINGE_1981,)

    se: float
    z_over_k: float
    linf: float
    lengths: tuple[float, float]
    midlengths: Floats
    log_gaps: Floats
    log_above: Floats
    chosen: Flags
    line: Line
    unit: str | None

    def estimates(self) -> list[Estimate]:
        return [
            *super().estimates(),
            Estimate("Z/K", self.z_over_k),
            Estimate("L∞", self.linf, self.unit or ""),
            Estimate("r²", self.line.r2),
        ]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "midlength": self.midlengths,
                "ln_linf_less_lower_limit": self.log_gaps,
                "ln_number_above": self.log_above,
                "chosen": self.chosen,
            }
        )


def jones_van_zalinge(
    data: LengthFrequency,
    growth: Growth,
    lengths: tuple[float, float] | None = None,
    *,
    exclude: Sequence[float] = (),
    search_linf: bool = False,
    pooling: Pooling = "sum",
    gear: Gear = "unknown",
    m: float | None = None,
) -> JonesVanZalinge:
    """Total mortality from Jones and van Zalinge's cumulated catch curve.

    Regress ln(number above L) on ln(L∞ − L), L being a lower limit; the slope is Z/K.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    lengths : (float, float), optional
        The first and last mid-length to use, in the unit of the data. Proposed if left out.
    exclude : list of float, optional
        Mid-lengths within that range to leave out.
    search_linf : bool, default False
        Use the L∞ with the best r², and the K that goes with it at the same φ′.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").
    gear : {"unknown", "flat", "dome"}, default "unknown"
        "flat" is a trawl or seine, and "dome" a gill net, trap or hook. A dome gives a stop, unless
        the samples are corrected by its curve. An unknown gear gives a caution where Z is as high
        as a dome makes it.
    m : float, optional
        Natural mortality per year, only to judge whether Z is that high. 2K if left out.

    Returns
    -------
    JonesVanZalinge
        `z` per year with its interval, and `z_over_k`.
    """
    above = pooled_counts(data, pooling)[::-1].cumsum()[::-1]
    checks.instance("growth", growth, Growth)
    if lengths is None:
        lengths = catch_curve(data, growth, pooling=pooling).lengths
    lower, chosen, warnings = data.edges[:-1], choose(data.midlengths, lengths, exclude), []
    chosen &= above > 0
    if checks.flag("search_linf", search_linf):
        given, growth = growth, growth.with_linf(_best_linf(lower[chosen], np.log(above[chosen])))
        text = (
            f"Z rests on the L∞ found here, and on K = {growth.k:.3g} in place of "
            f"{given.k:.3g}, which keeps φ′ the same. The interval leaves out the error in "
            "both."
        )
        warnings.append(note("linf_searched", text))
    has_point = (above > 0) & (lower < growth.linf)
    midlengths, chosen = data.midlengths[has_point], chosen[has_point]
    log_gaps, log_above = np.log(growth.linf - lower[has_point]), np.log(above[has_point])
    line = fit_line(log_gaps[chosen], log_above[chosen])
    if np.ptp(log_above[chosen]) == 0:
        raise InputError(
            "The chosen classes hold no fish, so they give no Z. Choose others.", code="no_fish"
        )
    z, se = line.slope * growth.k, line.slope_se * growth.k
    return JonesVanZalinge(
        z=z,
        se=se,
        z_interval=line.interval(z, se),
        z_over_k=line.slope,
        linf=growth.linf,
        lengths=extent(midlengths, chosen),
        midlengths=midlengths,
        log_gaps=log_gaps,
        log_above=log_above,
        chosen=chosen,
        line=line,
        unit=data.unit,
        warnings=(
            *gear_warnings(data, growth, z, gear, m),
            *warnings,
            *empty_sample_warnings(data),
            *linf_warnings(data, growth.linf),
            *early_start_warnings(data, growth, pooling, midlengths[chosen][0]),
            *seasonal_warnings(growth),
        ),
        subject=data.name,
    )


def _best_linf(lower: Floats, log_above: Floats) -> float:
    if len(lower) < 4:
        raise InputError(
            f"The search for L∞ needs at least 4 points, but has {len(lower)}.",
            code="too_few_points",
        )

    def misfit(linf: float) -> float:
        return -fit_line(np.log(linf - lower), log_above).r2

    trials = lower[-1] * (1 + np.geomspace(1e-3, _FARTHEST - 1, 40))
    best = int(np.argmin(list(map(misfit, trials))))
    if best in (0, len(trials) - 1):
        raise InputError(
            f"No L∞ from {trials[0]:.3g} to {trials[-1]:.3g} makes these points straightest. "
            "Choose other points, or keep the L∞ that you have.",
            code="no_best_linf",
        )
    return float(scipy.optimize.minimize_scalar(misfit, bounds=trials[[best - 1, best + 1]]).x)
