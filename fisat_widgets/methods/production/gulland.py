"""Gulland's rule of thumb for the yield of an unfished stock."""

from fisat_widgets import checks
from fisat_widgets.methods import literature
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import caution


class GullandYield(Result):
    title = "Gulland's approximation"
    assumes = "Yield is greatest where F equals M, with the stock at half of its unfished biomass."
    references = (literature.GULLAND_1971, literature.BEDDINGTON_COOKE_1983)

    msy: float
    m: float
    biomass: float
    factor: float
    unit: str | None

    def estimates(self) -> list[Estimate]:
        return [Estimate("Potential yield", self.msy, f"{self.unit or ''} per year".strip())]

    def meaning(self) -> str:
        share = rounded(100 * self.factor * self.m)
        return f"The rule would take {share}% of the unfished biomass each year."


def gulland_yield(
    m: float, biomass: float, *, factor: float = 0.5, unit: str | None = None
) -> GullandYield:
    """Gulland's rule of thumb: potential yield = factor·M·B0.

    Parameters
    ----------
    m : float
        Natural mortality, per year.
    biomass : float
        B0, the biomass before any fishing, in `unit`.
    factor : float, default 0.5
        Gulland's is 0.5, which is too high.
    unit : str, optional
        The unit of weight, for labels.

    Returns
    -------
    GullandYield
        `msy`, in `unit` per year.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fw.gulland_yield(0.4, 1000, unit="t").msy
    200.0
    """
    m, biomass = checks.positive("m", m), checks.positive("biomass", biomass)
    factor = checks.number("factor", checks.positive("factor", factor), 0, 1)
    warning = caution(
        "upper_bound",
        "With its factor of 0.5 this rule overestimates the yield (Beddington and Cooke 1983), "
        "and yield per recruit does not support it for small tropical fish and shrimps (Pauly "
        "1998). Take it as an upper bound, and never as a catch to aim for.",
    )
    return GullandYield(
        msy=factor * m * biomass,
        m=m,
        biomass=biomass,
        factor=factor,
        unit=unit,
        warnings=(warning,),
    )
