"""The SPR, the exploitation rate and the indicators side by side, and why they differ."""

from dataclasses import dataclass

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.methods.status.status import UNDECIDED, StockStatus, usable
from fisat_widgets.methods.yields.indicators import LengthIndicators, length_indicators
from fisat_widgets.methods.yields.relative import RelativeYield
from fisat_widgets.warning import GradedWarning, note, stops

# Estimates of F/M that differ by more than this factor tell different stories.
_UNLIKE = 1.5
_POINTS = {
    "E0.1": ("e_01", "more effort would still add yield"),
    "E0.5": ("e_05", "half of the biomass is left"),
    "Emax": ("e_max", "fish are not caught too soon for yield"),
}


@dataclass(frozen=True)
class Sign:
    """One line of evidence. On the good side of its `reference`, its `aim` is met.

    is_sure: False for an SPR without a verdict, which only leans to its side.
    """

    name: str
    value: float
    reference: float
    higher_is_better: bool
    aim: str
    is_sure: bool = True

    @property
    def is_good(self) -> bool:
        above = self.value >= self.reference
        return above if self.higher_is_better else not above

    @property
    def reading(self) -> str:
        return ("good" if self.is_good else "poor") if self.is_sure else UNDECIDED


class StatusEvidence(Result):
    """`signs` has the SPR first. `reasons` say why the others differ from it, where they do."""

    title = "The evidence side by side"
    assumes = (
        "All of these come from the same samples, so their agreement is no proof. Only the SPR "
        "carries the uncertainty of the life history, and only it gives the verdict."
    )

    signs: tuple[Sign, ...]
    reasons: tuple[str, ...]

    def estimates(self) -> list[Estimate]:
        good = sum(sign.is_good and sign.is_sure for sign in self.signs)
        return [Estimate("Good signs", f"{good} of {len(self.signs)}")]

    def meaning(self) -> str:
        way = "good" if self.signs[0].is_good else "poor"
        proviso = "" if self.signs[0].is_sure else ", though the SPR is too unsure for a verdict"
        return " ".join(self.reasons) or f"The signs agree: all of them are {way}{proviso}."

    def to_frame(self) -> pd.DataFrame:
        rows = [
            (
                sign.name,
                sign.value,
                f"{'at least' if sign.higher_is_better else 'below'} {rounded(sign.reference, 2)}",
                sign.reading,
                sign.aim,
            )
            for sign in self.signs
        ]
        return pd.DataFrame(rows, columns=["sign", "value", "should_be", "reading", "good_means"])


def status_evidence(status: StockStatus, yields: RelativeYield | None = None) -> StatusEvidence:
    """Put the SPR beside E and its reference points, and beside the indicators of size.

    Parameters
    ----------
    status
        From `stock_status`.
    yields
        From `relative_yield`, with the present E. Without it, E is left out.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> data = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=4).data
    >>> status = fw.stock_status(data, fw.life_history(linf=(20, 0.05), m_over_k=1.7, lm=12))
    >>> evidence = fw.status_evidence(status, fw.relative_yield(1.7, 0.4, e=0.73))
    >>> [(sign.name, sign.is_good) for sign in evidence.signs[:2]]
    [('SPR', False), ('E against E0.1', False)]
    """
    sizes = indicators_of(usable(status), status.recent)
    is_sure = status.verdict != UNDECIDED
    spr = Sign("SPR", status.spr, status.target, True, "enough spawning is left", is_sure)
    of_sizes = [Sign(i.name, i.value, i.least, True, i.aim) for i in sizes.indicators]
    of_e, reasons, warnings = dict[str, Sign](), list[str](), list[GradedWarning]()
    if yields is not None:
        checks.instance("yields", yields, RelativeYield)
    if yields is None or yields.e is None or stops(yields.warnings):
        text = "E is left out: it needs a growth curve, a catch curve and M that can be used."
        warnings.append(note("no_exploitation_rate", text, "catch_curve"))
    else:
        of_e = {
            name: Sign(f"E against {name}", yields.e, point, False, aim)
            for name, (field, aim) in _POINTS.items()
            if (point := getattr(yields, field))
        }
        if points := [name for name, sign in of_e.items() if sign.is_good != spr.is_good]:
            reasons += _why_e_differs(status, yields.e, yields.m_over_k, listed(points))
    if unlike := [sign for sign in of_sizes if sign.is_good != spr.is_good]:
        reasons.append(_why_sizes_differ(status, unlike))
    return StatusEvidence(
        signs=(spr, *of_e.values(), *of_sizes),
        reasons=tuple(reasons),
        warnings=tuple(warnings),
        subject=status.subject,
    )


def indicators_of(status: StockStatus, data: LengthFrequency) -> LengthIndicators:
    """With the life history that the status found likeliest."""
    linf, m_over_k, lm = status.draws[["linf", "m_over_k", "lm"]].median()
    return length_indicators(data, linf=linf, m_over_k=m_over_k, lm=lm)


def _why_e_differs(status: StockStatus, e: float, m_over_k: float, points: str) -> list[str]:
    if status.spr < status.target:
        text = (
            f"E is below {points}, {_yet(status)}. Those points count the weight "
            "of the catch or of the stock, and take no account of maturity."
        )
    else:
        text = (
            f"E is above {points}, {_yet(status)}. Those points count weight and "
            "not spawning, and E0.5 asks for more than a target below 50% does."
        )
    from_curve = e / max(1 - e, 1e-6)
    if status.f_over_m / _UNLIKE < from_curve < status.f_over_m * _UNLIKE:
        return [text]
    dome = ", and allows for a gear that misses large fish" * (status.gear != "flat")
    return [
        text,
        f"The catch curve also gives F/M {rounded(from_curve, 2)}, where the status gives "
        f"{rounded(status.f_over_m, 2)}. The curve rests on one L∞ and on M/K "
        f"{rounded(m_over_k, 2)}; the status weighs many, with M/K near "
        f"{rounded(status.draws['m_over_k'].median(), 2)}{dome}.",
    ]


def _why_sizes_differ(status: StockStatus, unlike: list[Sign]) -> str:
    names = listed([sign.name for sign in unlike]) + (" is" if len(unlike) == 1 else " are")
    if unlike[0].is_good:
        return (
            f"{names} good, {_yet(status)}. Indicators say which sizes are "
            "caught, and a catch of good sizes can still take too many of the spawners."
        )
    dome = " A gear that misses large fish makes them poor too." * (status.gear != "flat")
    return (
        f"{names} poor, {_yet(status)}. Indicators say which sizes are caught, and "
        f"small fish in the catch do little harm while fishing is light.{dome}"
    )


def _yet(status: StockStatus) -> str:
    is_below = status.spr < status.target
    if status.verdict == UNDECIDED:
        return f"yet the SPR may {'be below' if is_below else 'meet'} its target"
    return f"yet the SPR {'is below' if is_below else 'meets'} its target"
