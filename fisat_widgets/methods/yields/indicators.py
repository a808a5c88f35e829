"""The shares of the catch that are mature, near the optimum length, and large spawners."""

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods import literature
from fisat_widgets.methods.classes import Pooling, pooled_counts
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.handling.steps import corrected_warnings
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.yields.life import check_below_linf, unit_warnings
from fisat_widgets.warning import caution


class LengthIndicators(Result):
    """Shares of the catch by number, from 0 to 1.

    mature: above `lm`. optimal: within 10% of `lopt`. large: more than 10% above `lopt`.
    """

    title = "Sizes in the catch"
    assumes = "The samples have the sizes of the whole catch."
    references = (literature.FROESE_2004,)

    mature: float
    optimal: float
    large: float
    lm: float
    lopt: float
    edges: Floats
    shares: Floats
    unit: str | None

    def estimates(self) -> list[Estimate]:
        shares = {"Mature": self.mature, "Near Lopt": self.optimal, "Large spawners": self.large}
        return [
            Estimate("Lopt", self.lopt, self.unit or ""),
            *(Estimate(name, 100 * share, "%") for name, share in shares.items()),
        ]

    def meaning(self) -> str:
        return (
            f"By number, {1 - self.mature:.0%} of the catch is taken before it matures. Lopt is "
            "the length at which an unfished cohort weighs most."
        )

    def to_frame(self) -> pd.DataFrame:
        midlengths = (self.edges[:-1] + self.edges[1:]) / 2
        return pd.DataFrame({"midlength": midlengths, "share_of_catch": self.shares})


def length_indicators(
    data: LengthFrequency,
    growth: Growth,
    m: float,
    *,
    lm: float,
    b: float | None = None,
    pooling: Pooling = "sum",
) -> LengthIndicators:
    """Compare the catch with the length at maturity `lm`, and with Lopt = L∞·b/(b + M/K).

    A class that a limit cuts is shared in proportion.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    m : float
        Natural mortality, per year.
    lm : float
        The length at maturity, in the unit of the data.
    b : float, optional
        The exponent of weight. 3 if left out.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").

    Returns
    -------
    LengthIndicators
        The shares of the catch that are mature, near Lopt, and large spawners.
    """
    counts = pooled_counts(data, pooling)
    checks.instance("growth", growth, Growth)
    check_below_linf("Lm", checks.positive("lm", lm), growth.linf, "no fish ever matures")
    b = checks.number("b", 3 if b is None else b, 1, 5)
    lopt = growth.linf * b / (b + checks.positive("m", m) / growth.k)
    shares, limits = counts / counts.sum(), (lm, 0.9 * lopt, 1.1 * lopt)
    below = np.interp(limits, data.edges, np.append(0, shares.cumsum())).clip(max=1)
    warnings = corrected_warnings(data) + linf_warnings(data, growth.linf)
    warnings += unit_warnings("Lm", lm, growth.linf)
    if lm > 1.1 * lopt:
        warnings.append(
            caution(
                "lm_above_lopt",
                f"Lm ({lm:.4g}) is well above Lopt ({lopt:.4g}), so not all of the large spawners "
                "are mature. Check Lm and M/K.",
            )
        )
    if data.plus_group and max(limits) > data.edges[-2]:
        warnings.append(
            caution(
                "plus_group",
                "Lm or Lopt lies in the plus group, so the shares above it are too low.",
            )
        )
    return LengthIndicators(
        mature=float(1 - below[0]),
        optimal=float(below[2] - below[1]),
        large=float(1 - below[2]),
        lm=lm,
        lopt=lopt,
        edges=data.edges,
        shares=shares,
        unit=data.unit,
        warnings=tuple(warnings),
        subject=data.name,
    )
