"""The result of the likelihood fit."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth, growth_estimates
from fisat_widgets.methods.result import Estimate, Result, rounded

_NAMES = {"L∞": "linf", "K": "k", "C": "c", "φ′": "phi_prime"}


@dataclass(frozen=True)
class RivalFit:
    """Another maximum. `drop` is twice the log-likelihood that it loses against the best."""

    growth: Growth
    pulses: int
    drop: float


@dataclass(frozen=True, eq=False)
class KProfile:
    """The best `linf` and the `drop` at each `k`. The 95% interval ends at a drop of `cutoff`."""

    k: Floats
    linf: Floats
    drop: Floats
    cutoff: float


class LikelihoodFit(Result):
    """Cohorts fitted to the samples.

    growth: the mean curve, anchored on the stronger pulse. `second` is that of the weaker one.
    estimable: False if `growth` must not be used. The warnings then hold a stop.
    k_is_fixed: False if the samples show no modes that grow, or if K's interval spans a factor of
        three or meets the search's limit.
    dispersion: the variance of the counts, as a multiple of that of random samples.
    explained: the share of the differences between samples, beyond chance, that growth explains.
    samples: the data as fitted: scaled to the fish measured, and with an open last class.
    expected: the fitted counts, in the shape of `samples.counts`.
    parameters: the whole fit, for `start=`. Its layout may change between releases.
    """

    title = "Likelihood fit"
    assumes = (
        "Recruits come in one or two pulses at the same season each year, all cohorts follow one "
        "mean curve, and mortality and the gear do not change."
    )
    references = (literature.FOURNIER_1990,)

    data: LengthFrequency
    growth: Growth
    second: Growth | None
    intervals: dict[str, tuple[float, float]]
    estimable: bool
    k_is_fixed: bool
    rivals: tuple[RivalFit, ...]
    profile: KProfile | None
    dispersion: float
    explained: float | None
    samples: LengthFrequency
    expected: Floats
    parameters: Floats

    @property
    def pulses(self) -> int:
        return 1 if self.second is None else 2

    @property
    def residuals(self) -> Floats:
        """Freeman–Tukey residuals over the root of the dispersion: about 5% lie beyond ±2."""
        seen = self.samples.counts
        gap = np.sqrt(seen) + np.sqrt(seen + 1) - np.sqrt(4 * self.expected + 1)
        return gap / np.sqrt(self.dispersion)

    def interval(self, name: str) -> tuple[float, float]:
        """The 95% interval of "linf", "k", "phi_prime" or, in a seasonal fit, "c"."""
        return self.intervals[checks.one_of("name", name, self.intervals)]

    def estimates(self) -> list[Estimate]:
        fitted = {name: span for name, span in self.intervals.items() if span[0] < span[1]}
        lines = [
            replace(line, interval=fitted.get(_NAMES.get(line.name, "")))
            for line in growth_estimates(self.growth, self.data.unit)
        ]
        if self.second is not None:
            lines.append(Estimate("Second anchor", self.second.anchor, "of the year"))
        return [*lines, Estimate("Dispersion", self.dispersion)]

    def meaning(self) -> str:
        if not self.estimable:
            return "These samples do not fix growth. Do not use this curve."
        pulses = "one pulse" if self.second is None else "two pulses"
        half = rounded(np.log(2) / self.growth.k, 2)
        return f"Fitted with {pulses} a year, fish reach half of L∞ in about {half} years."

    def to_frame(self) -> pd.DataFrame:
        classes, samples = self.expected.shape
        return pd.DataFrame(
            {
                "date": self.samples.dates.repeat(classes),
                "midlength": np.tile(self.samples.midlengths, samples),
                "observed": self.samples.counts.T.ravel(),
                "expected": self.expected.T.ravel(),
                "residual": self.residuals.T.ravel(),
            }
        )
