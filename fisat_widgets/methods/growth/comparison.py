"""Several estimates of growth, side by side on one set of samples."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.ages.fit import WeightAtAge
from fisat_widgets.methods.growth.curve import Growth, growth_estimates, linf_warnings
from fisat_widgets.methods.growth.elefan.proposal import propose_window
from fisat_widgets.methods.growth.elefan.score import ElefanScore, elefan_score
from fisat_widgets.methods.growth.performance import KFromPhiPrime
from fisat_widgets.methods.growth.tables import TableGrowth, anchored_on, on_samples
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import GradedWarning, note

# The code of a doubt about one of the other estimates.
NOT_CHOSEN = "other_estimate"
_AGREEMENT = 0.15


class GrowthComparison(Result):
    """`curves` are in the unit of the samples, and `growth` is the `chosen` one of them."""

    title = "Growth estimates compared"
    assumes = (
        "All estimates are for one stock and one kind of length. Rn is ELEFAN's own score, so it "
        "favours ELEFAN's curve; estimates from the same samples are not independent."
    )
    references = ElefanScore.references

    curves: dict[str, Growth]
    rn: dict[str, float | None]
    chosen: str
    growth: Growth
    data: LengthFrequency

    def estimates(self) -> list[Estimate]:
        return [Estimate("Chosen", self.chosen), *growth_estimates(self.growth, self.data.unit)]

    def meaning(self) -> str:
        if len(self.curves) == 1:
            return "There is only one estimate so far."
        indices = [curve.phi_prime for curve in self.curves.values()]
        spread = max(indices) - min(indices)
        verdict = "agree" if spread <= _AGREEMENT else "disagree"
        return f"The estimates {verdict} on the pace of growth: their φ′ spans {spread:.2f}."

    def to_frame(self) -> pd.DataFrame:
        fields = ("linf", "k", "phi_prime", "c", "wp", "anchor", "t0")
        rows = [
            (name, *(getattr(curve, field) for field in fields), self.rn[name])
            for name, curve in self.curves.items()
        ]
        return pd.DataFrame(rows, columns=["estimate", *fields, "rn"])


def compare_growth(
    data: LengthFrequency, estimates: Mapping[str, Any], *, chosen: str | None = None
) -> GrowthComparison:
    """Lay several estimates over the samples, and score each with ELEFAN's Rn.

    Parameters
    ----------
    data
        The samples.
    estimates
        By name, each a `Growth` in the unit of the data, or the result of a growth method. One from
        ages or increments is converted to that unit and given its best anchor. One with only an L∞
        takes the K that keeps the φ′ of the first estimate. None is passed over.
    chosen
        The name of the one to give as `growth`, with its warnings; by default the first.
    """
    checks.instance("data", data, LengthFrequency)
    given = estimates.items() if isinstance(estimates, Mapping) else ()
    if not (estimates := {name: each for name, each in given if each is not None}):
        raise InputError("estimates must be a dictionary of one or more named growth estimates.")
    chosen = checks.one_of("chosen", next(iter(estimates)) if chosen is None else chosen, estimates)
    curves: dict[str, Growth] = {}
    warnings = [*getattr(estimates[chosen], "warnings", ())]
    for name, estimate in estimates.items():
        curves[name], doubts = _curve(data, name, estimate, next(iter(curves.values()), None))
        warnings += [
            each.reworded(f"{name}: {each}")
            if name == chosen
            else note(NOT_CHOSEN, f"{name}: {each}")
            for each in doubts
        ]
    return GrowthComparison(
        curves=curves,
        rn={name: _rn(data, curve) for name, curve in curves.items()},
        chosen=chosen,
        growth=curves[chosen],
        data=data,
        warnings=(*warnings, *linf_warnings(data, curves[chosen].linf)),
        subject=data.name,
    )


def _curve(
    data: LengthFrequency, name: str, estimate: Any, first: Growth | None
) -> tuple[Growth, list[GradedWarning]]:
    growth = getattr(estimate, "growth", estimate)
    if isinstance(growth, Growth):
        if isinstance(estimate, KFromPhiPrime) and estimate.unit == data.unit:
            return anchored_on(data, growth)
        if isinstance(estimate, TableGrowth | WeightAtAge | KFromPhiPrime):
            return on_samples(data, growth, estimate.unit)
        return growth, []
    if first and isinstance(getattr(estimate, "linf", None), float):
        return anchored_on(data, first.with_linf(estimate.linf).replace(t0=None))
    raise InputError(f"estimates[{name!r}] holds no growth curve.")


def _rn(data: LengthFrequency, growth: Growth) -> float | None:
    try:
        return elefan_score(data, growth, propose_window(data)).rn
    except InputError:
        return None
