"""The spawning potential ratio."""

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.maturity import MaturityOgive
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.methods.yields.life import life_of
from fisat_widgets.methods.yields.search import first_fall
from fisat_widgets.methods.yields.traits import traits_of
from fisat_widgets.warning import note


class SpawningPotential(Result):
    """The `ratios` at each of the `rates` F, and `spr` at the present `f`, if that was given.

    `f_30` and `f_40` leave 30% and 40%. They are None if no F brings the ratio so low.
    Unless `is_per_year`, K was not known, and every F is a multiple of M.
    """

    title = "Spawning potential"
    assumes = (
        "Eggs go with the weight of mature fish, and F and M have been steady for a fish's "
        "lifetime."
    )
    references = (literature.BEVERTON_HOLT_1957,)

    spr: float | None
    f_30: float | None
    f_40: float | None
    f: float | None
    lm: float
    lc: float
    rates: Floats
    ratios: Floats
    is_per_year: bool = True

    def estimates(self) -> list[Estimate]:
        points = {"F30%": self.f_30, "F40%": self.f_40}
        unit = "per year" if self.is_per_year else "times M"
        now = [] if self.spr is None else [Estimate("SPR", self.spr)]
        return now + [Estimate(name, f, unit) for name, f in points.items()]

    def meaning(self) -> str:
        if self.spr is None:
            return "At F30% and F40%, a recruit spawns those shares of what it would unfished."
        return (
            f"At {_name(self.is_per_year)} = {self.f:.3g}, a recruit spawns {self.spr:.0%} of what "
            "it would unfished; 30% to 40% is the usual aim."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"f" if self.is_per_year else "f_over_m": self.rates, "spr": self.ratios}
        )


def spawning_potential(
    growth: Growth | LifeHistory | None = None,
    m: float | None = None,
    *,
    lm: float | MaturityOgive | None = None,
    lc: float | None = None,
    selection: Selection | None = None,
    f: float | None = None,
    b: float | None = None,
    tmax: float | None = None,
    history: LifeHistory | None = None,
    linf: float | None = None,
    m_over_k: float | None = None,
    lm95: float | None = None,
    f_over_m: float | None = None,
) -> SpawningPotential:
    """The biomass per recruit of mature fish, as a share of that without fishing.

    Parameters
    ----------
    growth, m
        The growth curve, and M per year. A life history may stand in place of both.
    lm, lm95
        The lengths at which 50% and 95% are mature. Without the second, all mature at `lm`. `lm`
        may be the result of `maturity_ogive`.
    lc, selection, f, tmax
        As for `yield_per_recruit`.
    b
        The exponent of weight; 3 if left out.
    history
        From `life_history`. It gives whatever is left out, and its unit is that of all lengths.
    linf, m_over_k, f_over_m
        In place of `growth`, `m` and `f`. Where K is not known, the result's rates are F/M.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fw.spawning_potential(linf=20, m_over_k=1.5, lm=11, lc=8, f_over_m=0).spr
    1.0
    """
    known = traits_of(growth, m, history=history, linf=linf, m_over_k=m_over_k, lm=lm, lm95=lm95)
    if f is not None and f_over_m is not None:
        raise InputError("Give f or f_over_m, and not both.")
    if not known.is_per_year and (f, tmax) != (None, None):
        raise InputError("f and tmax need K. With M/K alone, give f_over_m and no tmax.")
    life, warnings = life_of(
        known.growth, known.m, 3 if b is None else b, lc=lc, selection=selection, tmax=tmax
    )
    if f_over_m is not None:
        f = known.m * checks.number("f_over_m", f_over_m, 0, 100)
    f = None if f is None else checks.number("f", f, 0, 1000)

    def spawners(rates: Floats | float) -> Floats:
        starts = known.maturing / known.growth.linf
        return np.mean([life.biomass(rates, above=each) for each in starts], axis=0)

    if not (unfished := float(spawners(0))) > 0:
        raise InputError("No fish lives to mature. Check lm, tmax and M.")

    def ratios(rates: Floats | float) -> Floats:
        return spawners(rates) / unfished

    searched = life.search_range
    f_30, f_40 = (first_fall(ratios, searched, level) for level in (0.3, 0.4))
    if f_30 is None:
        text = (
            f"So many fish spawn before they can be caught that even {_name(known.is_per_year)} = "
            f"{searched[-1]:.0f} leaves {ratios(searched[-1]):.0%}. There is no "
            f"F30%{' or F40%' * (f_40 is None)}."
        )
        warnings.append(note("no_f30", text))
    rates = life.shown_range(f, f_30, f_40)
    return SpawningPotential(
        spr=None if f is None else float(ratios(f)),
        f_30=f_30,
        f_40=f_40,
        f=f,
        lm=known.lm,
        lc=life.lc * known.growth.linf,
        rates=rates,
        ratios=ratios(rates),
        is_per_year=known.is_per_year,
        warnings=(*warnings, *known.warnings),
    )


def _name(is_per_year: bool) -> str:
    return "F" if is_per_year else "F/M"
