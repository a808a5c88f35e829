"""Beverton and Holt's yield and biomass per recruit in grams, and the spawning potential ratio."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.maturity import MaturityOgive
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.methods.solving import first_fall, peak
from fisat_widgets.methods.vpa.inputs import weight_law
from fisat_widgets.methods.yields.indicators import traits_of
from fisat_widgets.methods.yields.life import Life, life_of
from fisat_widgets.methods.yields.relative import RelativeYield
from fisat_widgets.warning import note


class YieldPerRecruit(Result):
    """`yields` and catchable `biomass`, in grams per recruit, at each of the `rates` F.

    A reference point that the curve never reaches is None. `f` is the present rate, if given.
    """

    title = "Yield per recruit"
    assumes = (
        "Recruitment does not fall as the stock is fished down, and M is the same at all sizes. "
        "Fmax is therefore a limit, and not a target."
    )
    references = (literature.BEVERTON_HOLT_1957, *RelativeYield.references)

    f_max: float | None
    f_01: float | None
    f: float | None
    lc: float
    winf: float
    tr: float | None
    rates: Floats
    yields: Floats
    biomass: Floats
    unit: str | None
    _life: Life

    def biomass_at(self, f: ArrayLike) -> Floats:
        """Grams of catchable fish in the sea for each yearly recruit, at these values of F."""
        checks.numbers("f", np.ravel(f), low=0)
        return self.winf * self._life.biomass(f)

    def yield_at(self, f: ArrayLike) -> Floats:
        """Grams caught for each recruit, at these values of F."""
        return self.biomass_at(f) * np.asarray(f, dtype=float)

    def isopleths(self) -> tuple[Floats, Floats, Floats]:
        """Values of F and of Lc, and the yield per recruit with a row for each Lc."""
        life, rates = self._life, np.linspace(0, self.rates[-1], 41)
        sizes = np.linspace(life.first, life.last, 42)[1:-1]
        biomass = np.array([replace(life, lc=lc).biomass(rates, classes=50) for lc in sizes])
        return rates, sizes * life.growth.linf, self.winf * rates * biomass

    def eumetric(self) -> tuple[Floats, Floats]:
        """Values of F, and the Lc that gives the most at each."""
        return ridge(*self.isopleths())

    def estimates(self) -> list[Estimate]:
        now = []
        if self.f is not None:
            now = [
                Estimate("Y/R", float(self.yield_at(self.f)), "g"),
                Estimate("B/R", float(self.biomass_at(self.f)), "g"),
            ]
        points = {"Fmax": self.f_max, "F0.1": self.f_01}
        references = (Estimate(name, f, "per year") for name, f in points.items())
        return [*now, *references, Estimate("W∞", self.winf, "g")]

    def meaning(self) -> str:
        counted = "length zero" if self.tr is None else f"age {self.tr:g}"
        text = (
            f"Recruits are counted at {counted}, and B/R is of catchable fish. At F0.1 the slope "
            "of yield against F has fallen to a tenth, which is not the same point as E0.1."
        )
        if self.f is None or self.f_max is None:
            return text
        share = self.yield_at(self.f) / self.yield_at(self.f_max)
        side = "beyond Fmax: less fishing would give more" if self.f > self.f_max else "below Fmax"
        return (
            f"F = {self.f:.3g} gives {share:.0%} of this gear's best yield, and is {side}. {text}"
        )

    def to_frame(self) -> pd.DataFrame:
        columns = {"yield_per_recruit_g": self.yields, "biomass_per_recruit_g": self.biomass}
        return pd.DataFrame({"f": self.rates} | columns)


def ridge(rates: Floats, sizes: Floats, yields: Floats) -> tuple[Floats, Floats]:
    """The top of each column of isopleths, by a parabola, where it is not at an edge."""
    best = yields.argmax(axis=0)
    columns = np.flatnonzero((best > 0) & (best < len(sizes) - 1))
    below, top, above = (yields[best[columns] + step, columns] for step in (-1, 0, 1))
    shift = (above - below) / (2 * (2 * top - below - above))
    return rates[columns], sizes[best[columns]] + shift * (sizes[1] - sizes[0])


def yield_per_recruit(
    growth: Growth,
    m: float,
    *,
    lc: float | None = None,
    tc: float | None = None,
    selection: Selection | None = None,
    f: float | None = None,
    winf: float | None = None,
    a: float | None = None,
    b: float | None = None,
    tr: float | None = None,
    tmax: float | None = None,
    unit: str | None = None,
) -> YieldPerRecruit:
    """Beverton and Holt's yield and biomass per recruit, in grams.

    Y/R = F·exp(−M(tc − tr))·W∞·Σ Un·exp(−nK(tc − t0))·(1 − exp(−(Z + nK)(tmax − tc)))/(Z + nK),
    where Un is 1, −3, 3, −1. Where b is not 3, Jones' incomplete beta function replaces the sum.

    Parameters
    ----------
    growth : Growth
        The growth curve, with L∞ in `unit` and K per year.
    m : float
        Natural mortality, per year.
    lc, tc : float, optional
        The length, or the age in years, at first capture, for a knife edge.
    selection : Selection, optional
        The gear's curve instead. With `lc` too, it is stretched as another mesh would.
    f : float, optional
        The present F per year, to be shown on the curve.
    winf : float, optional
        W∞, in grams.
    a, b : float, optional
        Instead, of W = a·L^b in grams. b is 3 if left out.
    tr : float, optional
        The age in years at which recruits are counted. By default t0, where they have length zero.
    tmax : float, optional
        The age in years at which fish leave the fishery. By default never.
    unit : str, optional
        The unit of the lengths.

    Returns
    -------
    YieldPerRecruit
        `f_max` and `f_01` per year, and `yield_at(f)` in grams.

    Examples
    --------
    Fished from birth with Z = K = 1, Y/R is F·W∞·(1 − 3/2 + 3/3 − 1/4):

    >>> import fisat_widgets as fw
    >>> model = fw.yield_per_recruit(fw.Growth(50, 1), 0.5, lc=0, winf=800)
    >>> float(model.yield_at(0.5).round(6))
    100.0
    """
    linf = checks.instance("growth", growth, Growth).linf
    if winf is None:
        a, b, weight_warnings = weight_law(a, b, unit, linf)
        winf = a * linf**b
    elif a is None:
        winf, b, weight_warnings = checks.positive("winf", winf), 3 if b is None else b, []
    else:
        raise InputError("Give winf or a, and not both.", code="both_given")
    life, warnings = life_of(growth, m, b, lc=lc, selection=selection, tc=tc, tr=tr, tmax=tmax)
    f = None if f is None else checks.number("f", f, 0, 1000)

    def yields(rates: Floats) -> Floats:
        return rates * life.biomass(rates)

    def slope(rates: Floats) -> Floats:
        step = 1e-5 * life.m
        return (yields(rates + step) - yields(rates - step)) / (2 * step)

    searched = life.search_range
    f_max = peak(yields, searched, yields(searched))
    f_01 = first_fall(slope, searched, 0.1 * float(life.biomass(0)))
    if f_max is None:
        text = (
            f"Yield per recruit is still rising at F = {searched[-1]:.0f}, so there is no "
            "Fmax. That does not make heavy fishing safe: go by F0.1 and by the spawning "
            "potential."
        )
        warnings.append(note("no_maximum_yield", text))
    rates = life.shown_range(f, f_max, f_01)
    return YieldPerRecruit(
        f_max=f_max,
        f_01=f_01,
        f=f,
        lc=life.lc * linf,
        winf=winf,
        tr=tr,
        rates=rates,
        yields=winf * yields(rates),
        biomass=winf * life.biomass(rates),
        unit=unit,
        _life=life,
        warnings=(*warnings, *weight_warnings),
    )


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
        raise InputError(
            "f and tmax need K. With M/K alone, give f_over_m and no tmax.", code="k_needed"
        )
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
