"""What the life history, the longest fish and the modes each say about ln L∞ and ln K.

Each has heavy tails, so that one bad source cannot decide.
"""

import math
from dataclasses import dataclass

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.history import LINF_OVER_LONGEST
from fisat_widgets.methods.life_history.traits import Normal

_HISTORY_FREEDOM, _LEAST_SD = 8, 0.002
_FREEDOM = 4
# L∞ is seldom far below the longest fish, but often far above them: the old may be gone.
_BELOW_LONGEST, _ABOVE_LONGEST, _ABOVE_PLUS_GROUP = 0.15, 0.22, 0.5
CLEAR_MODES, UNSURE_MODES = 0.25, 0.35


def heavy(squared_distance: Floats, freedom: float, dimensions: int = 1) -> Floats:
    """The logarithm of Student's t, but for a constant."""
    return -(freedom + dimensions) / 2 * np.log1p(squared_distance / freedom)


def log_rate(log_linf: Floats, log_k: Floats, length: float) -> Floats:
    """The logarithm of K(L∞ − L), which is kept finite where L∞ is not above L."""
    return log_k + np.log(np.maximum(np.exp(log_linf) - length, 0.02 * length))


@dataclass(frozen=True, eq=False)
class Known:
    normal: Normal

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        covariance = self.normal.covariance[:2, :2] + _LEAST_SD**2 * np.eye(2)
        size = log_linf - self.normal.mean[0]
        slope = covariance[0, 1] / covariance[0, 0]
        pace = log_k - self.normal.mean[1] - slope * size
        # Apart, so that a stock of unusual size is still expected to grow at the usual pace.
        return heavy(size**2 / covariance[0, 0], _HISTORY_FREEDOM) + heavy(
            pace**2 / (covariance[1, 1] - slope * covariance[0, 1]), _HISTORY_FREEDOM
        )


@dataclass(frozen=True)
class LongestFish:
    data: LengthFrequency

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        seen = movement(self.data)
        gap = log_linf - math.log(LINF_OVER_LONGEST * seen.longest)
        above = _ABOVE_PLUS_GROUP if seen.is_cut_off else _ABOVE_LONGEST
        return (
            np.where(
                gap < 0, heavy((gap / _BELOW_LONGEST) ** 2, 30), heavy((gap / above) ** 2, _FREEDOM)
            )
            + 0 * log_k
        )


@dataclass(frozen=True, eq=False)
class Modes:
    """Modes fix neither L∞ nor K, but the growth rate at the lengths where they are seen."""

    length: float
    rate: float
    sd: float

    @classmethod
    def of(cls, data: LengthFrequency, growth: Growth) -> "Modes":
        seen = movement(data)
        length = min(seen.length_at(0.5), 0.75 * growth.linf)
        sd = CLEAR_MODES if seen.is_clear else UNSURE_MODES
        return cls(length, growth.k * (growth.linf - length), sd)

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        gap = log_rate(log_linf, log_k, self.length) - math.log(self.rate)
        return heavy((gap / self.sd) ** 2, _FREEDOM)
