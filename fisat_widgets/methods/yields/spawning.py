"""The spawning potential ratio."""

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.methods.yields.life import check_below_linf, life_of, unit_warnings
from fisat_widgets.methods.yields.search import first_fall
from fisat_widgets.warning import note


class SpawningPotential(Result):
    """The `ratios` at each of the `rates` F, and `spr` at the present `f`, if that was given.

    `f_30` and `f_40` leave 30% and 40%. They are None if no F brings the ratio so low.
    """

    title = "Spawning potential"
    assumes = (
        "All fish mature at Lm, their eggs go with their weight, and F and M have been steady for "
        "a fish's lifetime."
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

    def estimates(self) -> list[Estimate]:
        points = {"F30%": self.f_30, "F40%": self.f_40}
        now = [] if self.spr is None else [Estimate("SPR", self.spr)]
        return now + [Estimate(name, f, "per year") for name, f in points.items()]

    def meaning(self) -> str:
        if self.spr is None:
            return "At F30% and F40%, a recruit spawns those shares of what it would unfished."
        return (
            f"At F = {self.f:.3g}, a recruit spawns {self.spr:.0%} of what it would unfished; "
            "30% to 40% is the usual aim."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"f": self.rates, "spr": self.ratios})


def spawning_potential(
    growth: Growth,
    m: float,
    *,
    lm: float,
    lc: float | None = None,
    selection: Selection | None = None,
    f: float | None = None,
    b: float | None = None,
    tmax: float | None = None,
) -> SpawningPotential:
    """The biomass per recruit of fish longer than `lm`, as a share of that without fishing.

    Parameters
    ----------
    growth : Growth
        The growth curve, with K per year.
    m : float
        Natural mortality, per year.
    lm : float
        The length at maturity, in the unit of L∞.
    lc : float, optional
        The length at first capture, for a knife edge.
    selection : Selection, optional
        The gear's curve instead. With `lc` too, it is stretched as another mesh would.
    f : float, optional
        The present F per year, to be shown on the curve.
    b : float, optional
        The exponent of weight. 3 if left out.
    tmax : float, optional
        The age in years at which fish leave the fishery. By default never.

    Returns
    -------
    SpawningPotential
        The ratio against F, and the F per year that leaves 30% and 40%.
    """
    life, warnings = life_of(
        growth, m, 3 if b is None else b, lc=lc, selection=selection, tmax=tmax
    )
    check_below_linf("Lm", checks.positive("lm", lm), growth.linf, "no fish ever matures")
    warnings += unit_warnings("Lm", lm, growth.linf)
    unfished = float(life.biomass(0, above=lm / growth.linf))
    if not unfished > 0:
        raise InputError("No fish lives to mature. Check lm, tmax and M.")
    f = None if f is None else checks.number("f", f, 0, 1000)

    def ratios(rates: Floats | float) -> Floats:
        return life.biomass(rates, above=lm / growth.linf) / unfished

    searched = life.search_range
    f_30, f_40 = (first_fall(ratios, searched, level) for level in (0.3, 0.4))
    if f_30 is None:
        warnings.append(
            note(
                "no_f30",
                f"So many fish spawn before they can be caught that even F = {searched[-1]:.0f} "
                f"leaves {ratios(searched[-1]):.0%}. "
                f"There is no F30%{' or F40%' * (f_40 is None)}.",
            )
        )
    rates = life.shown_range(f, f_30, f_40)
    return SpawningPotential(
        spr=None if f is None else float(ratios(f)),
        f_30=f_30,
        f_40=f_40,
        f=f,
        lm=lm,
        lc=life.lc * growth.linf,
        rates=rates,
        ratios=ratios(rates),
        warnings=tuple(warnings),
    )
