"""What the assumption of a knife edge does to relative yield."""

import pandas as pd

from fisat_widgets.methods import literature
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import ClassSelection, Selection
from fisat_widgets.methods.yields.relative import Biomass, RelativeYield, relative_yield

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
