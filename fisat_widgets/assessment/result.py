"""What an assessment holds."""

from copy import copy
from dataclasses import field, replace
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.assessment.bootstrap import QUANTITIES, Uncertainty
from fisat_widgets.checks import Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth, growth_estimates
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.methods.status.status import StockStatus
from fisat_widgets.methods.status.trend import StatusTrend, trend_of
from fisat_widgets.warning import GradedWarning, has_code

CURVE = ("linf", "k", "anchor", "c", "wp", "phi_prime")
RATES = ("z", "m", "f", "e", "lc", "e_05", "e_01", "e_max")
STATUS = (
    "spr",
    "spr_low",
    "spr_high",
    "f_over_m",
    "p_below_target",
    "p_below_limit",
    "spr_change",
    "p_rise",
)
# The keys of `to_dict` that resamples fill, and where an Uncertainty keeps each.
SPREAD = {
    "intervals": "intervals",
    "probabilities": "probabilities",
    "resamples_with_m_above_z": "m_above_z",
    "resamples_failed": "failed",
}

NAMES = {"L∞": "linf", "K": "k", "φ′": "phi_prime", "C": "c", "Lc": "lc"}
NAMES |= {"Z": "z", "M": "m", "F": "f", "E": "e", "Emax": "e_max", "E0.1": "e_01", "E0.5": "e_05"}


class Assessment(Result):
    """What could not be estimated, or rests on a stop, is None.

    estimable: False if the curve must not be used. `growth` is then only there to be looked at.
    status: the result of `stock_status`. It needs a species or a life history.
    gaps: the stop behind each missing number, by the number's name.
    sources: where "growth", "z", "m" and "selection" came from, in a few words.
    origins: the same for programs: "given", "history" or the name of a method.
    steps: the result of each method, by the name of its step.
    settings: the arguments of `assess`, with ELEFAN's proposed window and bounds filled in.
    """

    title = "Assessment"
    assumes = "The stock is steady, and the samples stand for a whole year's catch."

    data: LengthFrequency
    growth: Growth
    estimable: bool
    z: float | None
    m: float | None
    f: float | None
    e: float | None
    lc: float | None
    e_max: float | None
    e_01: float | None
    e_05: float | None
    status: StockStatus | None
    gaps: dict[str, GradedWarning]
    sources: dict[str, str]
    steps: dict[str, Result]
    settings: dict[str, Any]
    uncertainty: Uncertainty | None = None
    origins: dict[str, str] = field(default_factory=dict)

    @property
    def trend(self) -> StatusTrend | None:
        """The result of `status_trend`, if there is a status and its data span several years."""
        return trend_of(self.status) if self.status else None

    def interval(self, name: str) -> Span | None:
        """The 95% interval, or None if too few draws gave a value.

        name: "linf", "k", "phi_prime", "c", "z", "m", "f", "e", "lc", "e_05", "e_01", "e_max",
            "spr" or "f_over_m".
        """
        if checks.one_of("name", name, (*QUANTITIES, "spr", "f_over_m")) not in QUANTITIES:
            return self.status.interval(name) if self.status else None
        if self.uncertainty is None:
            raise InputError(
                "Intervals need a species or resamples. Call assess with species= or "
                "resamples=1000.",
                code="no_intervals",
            )
        return self.uncertainty.interval(name)

    def estimates(self) -> list[Estimate]:
        rates = {"Z": self.z, "M": self.m, "F": self.f}
        points = {"Emax": self.e_max, "E0.1": self.e_01, "E0.5": self.e_05}
        found = [
            *growth_estimates(self.growth, self.data.unit),
            *(Estimate(name, rate, "per year") for name, rate in rates.items()),
            Estimate("E", self.e),
            Estimate("Lc", self.lc, self.data.unit or ""),
            *(Estimate(name, value) for name, value in points.items()),
        ]
        if self.status:
            found.append(Estimate("SPR", self.status.spr, "", self.interval("spr")))
            found.append(Estimate("F/M", self.status.f_over_m, "", self.interval("f_over_m")))
        return found

    def meaning(self) -> str:
        verdict = self.status.sentence if self.status else ""
        verdict += f" {trend.meaning()}" if (trend := self.trend) else ""
        if not self.estimable:
            return f"{verdict} These samples do not show growth. Do not use this curve.".strip()
        last = (self.steps[name] for name in ("exploitation", "yield") if name in self.steps)
        rates = " ".join(step.meaning() for step in last if self.e is not None)
        return verdict or rates

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON. The keys are the same for every assessment."""
        spread = self.uncertainty
        return {
            "name": self.data.name,
            "unit": self.data.unit,
            "estimable": self.estimable,
            **{name: getattr(self.growth, name) for name in CURVE},
            **{name: getattr(self, name) for name in RATES},
            "verdict": self.status and self.status.verdict,
            **dict(zip(STATUS, self._status_numbers(), strict=True)),
            **{key: spread and copy(getattr(spread, name)) for key, name in SPREAD.items()},
            "gaps": {name: gap.code for name, gap in self.gaps.items()},
            "warnings": [each.to_dict() for each in self.warnings],
            "notes": list(self.data.notes),
            "settings": dict(self.settings),
        }

    def _status_numbers(self) -> list[float | None]:
        if not (found := self.status):
            return [None] * len(STATUS)
        chances = found.p_below_target, found.p_below_limit
        trend = self.trend
        change = (float(np.median(trend.changes)), trend.p_rise) if trend else (None, None)
        return [found.spr, *found.interval("spr"), found.f_over_m, *chances, *change]


class ResampledAssessment(Assessment):
    """An assessment whose estimates have intervals, and whose table and figures are the draws'."""

    title = "Assessment with intervals"
    assumes = Uncertainty.assumes

    uncertainty: Uncertainty

    @property
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.uncertainty.references

    def estimates(self) -> list[Estimate]:
        spans = {symbol: self.interval(name) for symbol, name in NAMES.items()}
        varied = {symbol: span for symbol, span in spans.items() if span and span[0] < span[1]}
        low = ("F", "E") if self._is_m_above_z() else ()
        return [
            Estimate(each.name, "low", "", varied[each.name])
            if each.name in low and each.name in varied
            else replace(each, interval=varied.get(each.name, each.interval))
            for each in super().estimates()
        ]

    def meaning(self) -> str:
        return " ".join(filter(None, [super().meaning(), self.of_the_draws()]))

    def _is_m_above_z(self) -> bool:
        return has_code(self.gaps.values(), "m_above_z")

    def of_the_draws(self) -> str:
        spread = self.uncertainty
        share = spread.m_above_z / len(spread.draws)
        if share <= 0.5 and not self._is_m_above_z():
            return "" if self.status else spread.meaning()
        span = spread.interval("e")
        at_most = f" E is unlikely to be above {rounded(span[1], 2)}." if span and span[1] else ""
        return (
            f"M is above Z in {spread.percent(share)} of the draws: the fish die no faster than "
            "is natural for this life history. Either fishing is light, or M is too high for "
            f"this stock.{at_most}"
        )

    def to_frame(self) -> pd.DataFrame:
        return self.uncertainty.to_frame()
