"""Beverton and Holt's relative yield and biomass per recruit, and what a knife edge does to it."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import ClassSelection, Selection
from fisat_widgets.methods.solving import first_fall
from fisat_widgets.methods.yields.life import class_biomass, m_over_k_warnings, unit_warnings
from fisat_widgets.warning import note, stop

Biomass = Literal["catchable", "total"]

# F is infinite at E = 1, so the curves stop just short of it.
_HIGHEST_E = 0.9999
_OGIVE_CLASSES = 300
# The values of E among which reference points are looked for.
_SEARCHED = np.linspace(0, 0.999, 12)


@dataclass(frozen=True, eq=False)
class _Model:
    """Length classes as fractions of L∞, with the probability of capture in each."""

    m_over_k: float
    edges: Floats
    capture: Floats
    biomass: Biomass

    def per_recruit(self, e: ArrayLike) -> tuple[Floats, Floats]:
        """Y′/R and B′/R. Z is constant within a class, so each class has an exact integral."""
        e = np.asarray(e, dtype=float)[..., None]
        f_over_k = self.m_over_k * e / (1 - e)
        z_over_k = self.m_over_k + f_over_k * self.capture
        weights = class_biomass(self.edges, z_over_k, 3, thin=False)
        catchable = weights @ self.capture
        counted = weights.sum(-1) if self.biomass == "total" else catchable
        return f_over_k[..., 0] * catchable, counted


class RelativeYield(Result):
    """`yields` (Y′/R) and `biomass` (as a share of the unfished) at each of the `rates` E.

    A reference point that the curve never reaches is None. `e` is the present rate, if given.
    """

    title = "Relative yield per recruit"
    assumes = (
        "Recruitment does not fall as the stock is fished down, M is the same at all sizes, and "
        "weight goes with the cube of length. Emax is therefore a limit, and not a target."
    )
    references = (literature.BEVERTON_HOLT_1966,)

    e_max: float | None
    e_01: float | None
    e_05: float | None
    e: float | None
    m_over_k: float
    lc_over_linf: float
    rates: Floats
    yields: Floats
    biomass: Floats
    biomass_of: Biomass
    selection: Selection | None
    linf: float | None

    def yield_at(self, e: ArrayLike, lc_over_linf: float | None = None) -> Floats:
        """Y′/R at these exploitation rates, with the present or another length at first capture."""
        return self._model(lc_over_linf).per_recruit(_rates(e))[0]

    def biomass_at(self, e: ArrayLike) -> Floats:
        """Biomass per recruit at these exploitation rates, as a share of the unfished."""
        model = self._model(None)
        return model.per_recruit(_rates(e))[1] / model.per_recruit(0)[1]

    def _model(self, lc_over_linf: float | None, classes: int = _OGIVE_CLASSES) -> _Model:
        lc = self.lc_over_linf if lc_over_linf is None else lc_over_linf
        return _model(self.m_over_k, lc, self.selection, self.linf, self.biomass_of, classes)

    def isopleths(self) -> tuple[Floats, Floats, Floats]:
        """Values of E and of Lc/L∞, and Y′/R with a row for each Lc/L∞."""
        rates, sizes = np.linspace(0, 0.99, 34), np.linspace(0.02, 0.98, 33)
        return rates, sizes, np.array([self._model(lc, 60).per_recruit(rates)[0] for lc in sizes])

    def estimates(self) -> list[Estimate]:
        points = {"Emax": self.e_max, "E0.1": self.e_01, "E0.5": self.e_05}
        estimates = [Estimate(name, value) for name, value in points.items()]
        if self.e is not None:
            estimates.append(Estimate("Y′/R", float(self.yield_at(self.e))))
            estimates.append(Estimate("B/B₀", float(self.biomass_at(self.e))))
        return estimates

    def meaning(self) -> str:
        if self.e is None:
            return (
                "Yield per recruit is greatest at Emax, and its slope against E has fallen to a "
                f"tenth at E0.1. At E0.5 the {self.biomass_of} biomass is half the unfished."
            )
        beyond = self.e_max is not None and self.e > self.e_max
        share = self.yield_at(self.e) / self.yields.max()
        return (
            f"At E = {self.e:.2f}, yield per recruit is {share:.0%} "
            f"of the most that this gear can give, and the {self.biomass_of} biomass is "
            f"{self.biomass_at(self.e):.0%} of the unfished."
            + (" That is beyond Emax: less fishing would give more yield." if beyond else "")
        )

    def to_frame(self) -> pd.DataFrame:
        columns = {"e": self.rates, "relative_yield": self.yields, "biomass_share": self.biomass}
        return pd.DataFrame(columns)


def relative_yield(
    m_over_k: float,
    lc_over_linf: float | None = None,
    *,
    e: float | None = None,
    selection: Selection | None = None,
    linf: float | None = None,
    biomass: Biomass = "catchable",
) -> RelativeYield:
    """Beverton and Holt's relative yield and biomass per recruit, against E.

    Y′/R = E·U^(M/K)·(1 − 3U/(1 + m) + 3U²/(1 + 2m) − U³/(1 + 3m)), with U = 1 − Lc/L∞ and m = (1 −
    E)/(M/K). That is knife-edge selection at Lc.

    Parameters
    ----------
    m_over_k : float
        Natural mortality over K.
    lc_over_linf : float, optional
        The length at first capture, as a share of L∞. With `selection`, it stretches the curve as
        another mesh would.
    e : float, optional
        The present exploitation rate F/Z, to be shown on the curve.
    selection : Selection, optional
        The gear's curve. Each class is then fished at F times its probability of capture.
    linf : float, optional
        L∞, in the unit of the curve. Needed with `selection`.
    biomass : {"catchable", "total"}, default "catchable"
        "catchable" counts fish as the gear does, like FiSAT; "total" counts all sizes.

    Returns
    -------
    RelativeYield
        The reference points `e_max`, `e_01` and `e_05`, and `yield_at(e)`.

    Examples
    --------
    With U = E = 0.5 and M/K = 0.5, the formula gives 0.5 × √0.5 × 0.46875:

    >>> import fisat_widgets as fw
    >>> float(fw.relative_yield(m_over_k=0.5, lc_over_linf=0.5).yield_at(0.5).round(4))
    0.1657
    """
    if not 0.01 <= (m_over_k := checks.number("m_over_k", m_over_k)) <= 50:
        text = f"m_over_k must be from 0.01 to 50, but is {m_over_k:g}. Check M and K."
        raise InputError(stop("unusual_m_over_k", text, "natural_mortality"))
    checks.one_of("biomass", biomass, get_args(Biomass))
    if selection is not None:
        linf = checks.positive("linf (needed with a selection curve)", linf)
        lc = checks.instance("selection", selection, Selection).lc
        lc_over_linf = lc / linf if lc_over_linf is None else lc_over_linf
    lc_over_linf = checks.number("lc_over_linf", lc_over_linf, low=0)
    model = _model(m_over_k, lc_over_linf, selection, linf, biomass, _OGIVE_CLASSES)
    rates = np.linspace(0, 1, 101).clip(max=_HIGHEST_E)
    yields, biomasses = model.per_recruit(rates)
    if not yields.max() > 0:
        raise InputError(
            stop(
                "lc_above_linf",
                "The selection curve catches no fish below L∞. Check its unit.",
                "selection",
            )
        )

    def slope(rates: Floats) -> Floats:
        return (model.per_recruit(rates + 1e-6)[0] - model.per_recruit(rates - 1e-6)[0]) / 2e-6

    e_max = first_fall(slope, _SEARCHED, 0)
    e_01 = first_fall(slope, _SEARCHED, 0.1 * slope(rates[:1])[0])
    e_05 = first_fall(lambda rates: model.per_recruit(rates)[1], _SEARCHED, biomasses[0] / 2)
    warnings = unit_warnings("Lc", lc_over_linf, 1)
    if e_max is None:
        warnings.append(
            note(
                "no_maximum_yield",
                "Yield per recruit keeps rising with fishing, so there is no Emax"
                f"{' or E0.1' * (e_01 is None)}. That does not make heavy fishing safe: go by "
                f"{'E0.5 and by ' * (e_05 is not None)}the size at maturity.",
            )
        )
    if e_05 is None:
        warnings.append(
            note(
                "no_half_biomass",
                "No fishing with this gear halves the biomass, so there is no E0.5.",
            )
        )
    warnings += m_over_k_warnings(m_over_k)
    return RelativeYield(
        e_max=e_max,
        e_01=e_01,
        e_05=e_05,
        e=None if e is None else float(_rates(checks.number("e", e))),
        m_over_k=m_over_k,
        lc_over_linf=lc_over_linf,
        rates=rates,
        yields=yields,
        biomass=biomasses / biomasses[0],
        biomass_of=biomass,
        selection=selection,
        linf=linf,
        warnings=tuple(warnings),
    )


def _rates(e: ArrayLike) -> Floats:
    checks.numbers("e", np.ravel(e), 0, 1)
    return np.minimum(e, 1 - 1e-12)


def _model(
    m_over_k: float,
    lc_over_linf: float,
    selection: Selection | None,
    linf: float | None,
    biomass: Biomass,
    classes: int,
) -> _Model:
    if not 0 <= lc_over_linf < 1:
        text = (
            f"Lc must be below L∞, or no fish is ever caught, but Lc/L∞ is {lc_over_linf:.3g}. "
            "Check the selection curve and its unit."
        )
        raise InputError(stop("lc_above_linf", text, "selection"))
    if selection is None or linf is None:
        return _Model(m_over_k, np.array([0, lc_over_linf, 1]), np.array([0.0, 1.0]), biomass)
    if not lc_over_linf or not selection.lc:
        text = "Lc must be above zero with a selection curve. Enter another."
        raise InputError(stop("lc_is_zero", text, "selection"))
    stretched_linf = selection.lc / lc_over_linf
    breaks = np.clip(np.array(selection.breaks) / stretched_linf, 0, 1)
    edges = np.union1d(np.linspace(0, 1, classes + 1), breaks)
    return _Model(
        m_over_k, edges, selection.at(stretched_linf * (edges[:-1] + edges[1:]) / 2), biomass
    )


KNIFE_EDGE = "Knife edge"
# Pauly 1998, Table 1, for L∞ = 10. His case 1 is the knife edge at length 5.
_PAULY_LINF = 10.0
_PAULY_CASES = {
    "Case 2": (0, 0, 0.1, 0.3, 0.7, 0.9, 1, 1),
    "Case 3": (0, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 1),
}


class KnifeEdgeComparison(Result):
    """`models` holds a `relative_yield` result for the knife edge, and then for each ogive."""

    title = "Knife edge against ogive"
    assumes = RelativeYield.assumes
    references = (literature.PAULY_1998, literature.PAULY_SORIANO_1986)

    models: dict[str, RelativeYield]
    linf: float

    def estimates(self) -> list[Estimate]:
        return [Estimate(f"Emax, {name.lower()}", each.e_max) for name, each in self.models.items()]

    def meaning(self) -> str:
        knife, *_, widest = self.models.values()
        if widest.e_max is None:
            return "With this ogive, as with a narrow one, yield per recruit has no maximum."
        e = 0.99 if knife.e_max is None else knife.e_max
        advice = "sets no limit" if knife.e_max is None else "puts Emax there"
        return (
            f"At E = {e:.2f} the {'widest ' * (len(self.models) > 2)}ogive gives "
            f"{widest.yield_at(e) / knife.yield_at(e):.0%} of the yield promised by a knife edge, "
            f"which {advice}. The ogive's own Emax is {widest.e_max:.2f}."
        )

    def to_frame(self) -> pd.DataFrame:
        tables = (each.to_frame().assign(selection=name) for name, each in self.models.items())
        return pd.concat(tables, ignore_index=True)


def knife_edge_comparison(
    m_over_k: float = 2.0,
    *,
    selection: Selection | None = None,
    linf: float | None = None,
    biomass: Biomass = "total",
) -> KnifeEdgeComparison:
    """Relative yield with a `selection` curve, beside that with a knife edge at the same Lc.

    Parameters
    ----------
    m_over_k : float, default 2.0
        Natural mortality over K.
    selection : Selection, optional
        The gear's curve. Without one, these are the three cases of Pauly 1998, Table 1.
    linf : float, optional
        L∞, in the unit of the curve. Needed with `selection`.
    biomass : {"catchable", "total"}, default "total"
        "catchable" counts fish as the gear does, like FiSAT; "total" counts all sizes.

    Returns
    -------
    KnifeEdgeComparison
        A result of `relative_yield` for each curve, in `models`.
    """
    curves = {"Ogive": selection}
    if selection is None:
        linf, edges = _PAULY_LINF, tuple(range(1, 10))
        curves = {name: ClassSelection(edges, case) for name, case in _PAULY_CASES.items()}
    ogives = {
        name: relative_yield(m_over_k, selection=curve, linf=linf, biomass=biomass)
        for name, curve in curves.items()
    }
    first = next(iter(ogives.values()))
    models = {KNIFE_EDGE: relative_yield(m_over_k, first.lc_over_linf, biomass=biomass), **ogives}
    return KnifeEdgeComparison(
        models=models,
        linf=first.linf or _PAULY_LINF,
        warnings=tuple(
            text.reworded(f"{name}: {text}") if text.code == "no_maximum_yield" else text
            for name, model in models.items()
            for text in model.warnings
        ),
        subject="Pauly 1998, Table 1" if selection is None else "",
    )
