"""From the fit to odds that hold: the model's own error, and what is expected of any stock.

The errors were measured against full assessments of real stocks (tests/benchmarks/real_status.py).
They are errors given the truth, so they do not say how well a stock is likely to be managed.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import scipy

from fisat_widgets.checks import Floats
from fisat_widgets.methods.status.observed import Observed


class Error(NamedTuple):
    """The mean and the SD of the fit's logit of the SPR, less the true one.

    lowest: a fit below this logit says no more than that fishing looks very heavy.
    """

    bias: float
    sd: float
    lowest: float = -2.5

    def with_catches(self, share: float = 1) -> "Error":
        """`share` is that of the last ten years in which they are known."""
        bias, sd = self.bias * (1 - share * _BIAS_CURED), self.sd * (1 - share * _SD_CURED)
        return self._replace(bias=bias, sd=sd)


# A gear that misses large fish looks like heavier fishing.
ERRORS = {"flat": Error(0, 0.7, -4), "unknown": Error(-0.5, 1.3), "dome": Error(-1.2, 1.3)}
_BIAS_CURED, _SD_CURED, _YEARS_TO_CURE = 0.8, 0.1, 10
# The SD of the model's own error in the change of that logit over a year, without catches and with.
DRIFT, DRIFT_IF_LANDED = 0.15, 0.05
# Before any data, overfishing is as likely as not, and almost any SPR is as likely as another.
PRIOR_MEAN, PRIOR_SD = math.log(0.4 / 0.6), 1.7
# A fit above this logit, an SPR of 92%, says no more than that fishing looks very light.
HIGHEST = 2.5
# At most this is the change in the logit for a change of 1 in ln Z.
_MOST_BY_Z = 2.5


def model_error(observed: Observed) -> Error:
    """That of each fleet's kind of gear, by its catch. A measured one counts as flat."""
    errors = [ERRORS["flat" if each.arm else each.gear] for each in observed.fleets]
    known = observed.pressure_is_known[: observed.recent.stop][-_YEARS_TO_CURE:]
    return Error(*(observed.shares @ errors).tolist()).with_catches(
        int(known.sum()) / _YEARS_TO_CURE
    )


@dataclass(frozen=True)
class Odds:
    """The logit of the SPR. `fitted` is the fit's, `noise` the SD that the fit finds for it."""

    fitted: float
    noise: float
    error: Error

    @classmethod
    def of(cls, fitted: float, sd: float, f_over_m: float, error: Error) -> Self:
        """Sizes show Z. Where F is a small part of it, a doubt about ln F overstates the doubt."""
        noise = sd * min(1, _MOST_BY_Z * f_over_m / (1 + f_over_m))
        return cls(float(fitted), float(noise), error)

    @property
    def variance(self) -> float:
        """Of the fit about the truth."""
        return self.noise**2 + self.error.sd**2

    @property
    def mean(self) -> float:
        centre = min(max(self.fitted, self.error.lowest) - self.error.bias, HIGHEST)
        return PRIOR_MEAN + (centre - PRIOR_MEAN) * self.sd**2 / self.variance

    @property
    def sd(self) -> float:
        return _combined(self.variance)

    def draws(self, of_the_fit: Floats, rng: np.random.Generator) -> Floats:
        """Logits that go with these standard normal errors of the fit.

        They are evenly spread over their distribution, so no seed moves a probability.
        """
        errors = self.noise * of_the_fit + self.error.sd * rng.standard_normal(len(of_the_fit))
        return self.mean + self.sd * normal_marks(len(errors))[errors.argsort().argsort()]

    def outlook(self, variance: float) -> tuple[Floats, float]:
        """The means that there may be once work has left this `variance`, and the SD about them."""
        sd = _combined(min(variance, self.variance))
        return self.mean + math.sqrt(self.sd**2 - sd**2) * normal_marks(200), sd


def normal_marks(count: int) -> Floats:
    return scipy.special.ndtri((np.arange(count) + 0.5) / count)


def _combined(variance: float) -> float:
    return (1 / variance + 1 / PRIOR_SD**2) ** -0.5
