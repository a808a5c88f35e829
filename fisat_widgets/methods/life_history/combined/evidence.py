"""What the life history and the longest fish each say about ln L∞ and ln K.

Each has heavy tails, so that one bad source cannot decide.
"""

import math
from dataclasses import dataclass

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.taxa import RANKS
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.history import LINF_OVER_LONGEST, LifeHistory
from fisat_widgets.methods.life_history.traits import Normal

FREEDOM = 4
# FishBase's studies scatter about their species as Student's t with about five degrees of freedom.
_HISTORY_FREEDOM, _LEAST_SD = 5, 0.002
# L∞ is seldom far below the longest fish, but often far above them: the old may be gone.
_BELOW_LONGEST, _ABOVE_LONGEST, _ABOVE_PLUS_GROUP = 0.15, 0.22, 0.5
# A curve of grown fish says less of fish that never reach half of its L∞: young, or stunted.
_HALF_GROWN, _UNGROWN_SD = 0.5, 0.5


def heavy(squared_distance: Floats, freedom: float, dimensions: int = 1) -> Floats:
    """The logarithm of Student's t, but for a constant."""
    return -(freedom + dimensions) / 2 * np.log1p(squared_distance / freedom)


def log_rate(log_linf: Floats, log_k: Floats, length: float) -> Floats:
    """The logarithm of K(L∞ − L), which is kept finite where L∞ is not above L."""
    return log_k + np.log(np.maximum(np.exp(log_linf) - length, 0.02 * length))


@dataclass(frozen=True, eq=False)
class Known:
    normal: Normal
    further_sd: float = 0

    @classmethod
    def of(cls, history: LifeHistory, data: LengthFrequency) -> "Known":
        seen = movement(data)
        is_borrowed = history.basis("k") in RANKS and history.linf and not seen.is_cut_off
        gap = math.log(_HALF_GROWN * (history.linf or 1) / seen.longest) if is_borrowed else 0
        return cls(history._normal, float(np.clip(gap, 0, _UNGROWN_SD)))

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        covariance = self.normal.covariance[:2, :2] + _LEAST_SD**2 * np.eye(2)
        size = log_linf - self.normal.mean[0]
        slope = covariance[0, 1] / covariance[0, 0]
        pace = log_k - self.normal.mean[1] - slope * size
        # Apart, so that a stock of unusual size is still expected to grow at the usual pace.
        variance = covariance[1, 1] - slope * covariance[0, 1] + self.further_sd**2
        return _with_variance(size, covariance[0, 0]) + _with_variance(pace, variance)


def _with_variance(gap: Floats, variance: float) -> Floats:
    return heavy(gap**2 / (variance * (1 - 2 / _HISTORY_FREEDOM)), _HISTORY_FREEDOM)


@dataclass(frozen=True)
class LongestFish:
    data: LengthFrequency

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        seen = movement(self.data)
        gap = log_linf - math.log(LINF_OVER_LONGEST * seen.longest)
        above = _ABOVE_PLUS_GROUP if seen.is_cut_off else _ABOVE_LONGEST
        return (
            np.where(
                gap < 0, heavy((gap / _BELOW_LONGEST) ** 2, 30), heavy((gap / above) ** 2, FREEDOM)
            )
            + 0 * log_k
        )
