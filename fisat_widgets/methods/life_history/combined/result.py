"""The result of `combined_growth`."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import stops

HISTORY, LONGEST_FISH, MODES = "Life history", "Longest fish", "Modes"
AGES, TAGS, COMBINED = "Aged fish", "Tagged fish", "Combined"


class Says(NamedTuple):
    """A median and its 95% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: np.ndarray) -> "Says":
        return cls(*np.quantile(draws, [0.5, 0.025, 0.975]).tolist())


class Source(NamedTuple):
    """What one source says by itself; None where it is silent."""

    linf: Says | None
    rate: Says | None


class Conflict(NamedTuple):
    """Two sources, by name, that cannot both be right about "rate" or "linf"."""

    quantity: str
    one: str
    other: str


class CombinedGrowth(Result):
    """Lengths are in the unit of the samples, and rates are per year.

    growth: the median L∞, the K that gives the median growth rate, and the anchor that suits the
        samples best.
    m: the median of natural mortality.
    rate: K(L∞ − L) at `median_length`, the samples' median. It is better known than L∞ or K.
    draws: equally likely values of linf, k, m, lm, lm95 and tmax.
    history: the life history, updated by this evidence.
    sources: what each source says of L∞ and of the rate, by its name.
    conflicts: the pairs of sources that disagree beyond chance, and by enough to matter.
    aged: the age and length of the aged fish that were used, if any were.
    """

    title = "Combined growth"
    assumes = (
        "All the sources describe the same stock and err independently, and one von Bertalanffy "
        "curve suits fish of every length. M follows from the life history and the curve."
    )

    data: LengthFrequency
    growth: Growth
    m: float
    median_length: float
    draws: pd.DataFrame
    history: LifeHistory
    sources: dict[str, Source]
    conflicts: tuple[Conflict, ...] = ()
    aged: pd.DataFrame | None = None

    @property
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.history.references

    @property
    def estimable(self) -> bool:
        """False where a stop says that the curve must not be used."""
        return not stops(self.warnings)

    @property
    def rate(self) -> float:
        return self.growth.k * max(self.growth.linf - self.median_length, 0)

    def interval(self, name: str) -> tuple[float, float]:
        """The 95% interval of "rate", "phi_prime", "m_over_k" or a column of `draws`."""
        linf, k = self.draws["linf"], self.draws["k"]
        columns = dict(self.draws.items()) | {
            "rate": k * (linf - self.median_length).clip(lower=0),
            "phi_prime": np.log10(k * linf**2),
            "m_over_k": self.draws["m"] / k,
        }
        return Says.of(columns[checks.one_of("name", name, columns)])[1:]

    def estimates(self) -> list[Estimate]:
        unit, growth = self.history.unit, self.growth
        at = f"Growth at {rounded(self.median_length)} {unit}"
        return [
            Estimate("L∞", growth.linf, unit, self.interval("linf")),
            Estimate("K", growth.k, "per year", self.interval("k")),
            Estimate(at, self.rate, f"{unit} a year", self.interval("rate")),
            Estimate("φ′", growth.phi_prime, f"(L∞ in {unit})", self.interval("phi_prime")),
            Estimate("M", self.m, "per year", self.interval("m")),
        ]

    def meaning(self) -> str:
        if not self.estimable:
            return "This evidence does not fix growth. Do not use these numbers."
        *others, last = (name.lower() for name in self.sources)
        listed = f"{', the '.join(others)} and the {last}" if others else last
        return (
            f"A fish of the median length grows about {rounded(self.rate, 2)} {self.history.unit} "
            f"a year, going by the {listed}."
        )

    def to_frame(self) -> pd.DataFrame:
        """What each source says, and what they say together."""
        together = Source(
            Says(self.growth.linf, *self.interval("linf")), Says(self.rate, *self.interval("rate"))
        )
        rows = [
            (name, *(each.linf or [np.nan] * 3), *(each.rate or [np.nan] * 3))
            for name, each in (self.sources | {COMBINED: together}).items()
        ]
        ends = ("", "_low", "_high")
        return pd.DataFrame(
            rows, columns=["source", *(q + e for q in Source._fields for e in ends)]
        )
