"""What the life history, the longest fish and the modes each say about ln L∞ and ln K.

Each has heavy tails, so that one bad source cannot decide.
"""

import math
from dataclasses import dataclass

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.taxa import RANKS
from fisat_widgets.methods.growth.birthdays import K_VALUES
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.history import LINF_OVER_LONGEST, LifeHistory
from fisat_widgets.methods.life_history.traits import Normal

_HISTORY_FREEDOM, _LEAST_SD = 8, 0.002
_FREEDOM = 4
# L∞ is seldom far below the longest fish, but often far above them: the old may be gone.
_BELOW_LONGEST, _ABOVE_LONGEST, _ABOVE_PLUS_GROUP = 0.15, 0.22, 0.5
# The SD of the rate's logarithm, from the faintest modes that count to the most regular.
_BUNCHING, _MODES_SD = (0.09, 0.4), (0.3, 0.1)
_BY_CHANCE = 0.05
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
        return heavy(size**2 / covariance[0, 0], _HISTORY_FREEDOM) + heavy(
            pace**2 / variance, _HISTORY_FREEDOM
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


def has_modes(data: LengthFrequency) -> bool:
    """A mean length that only swings with the season is no mode, though ELEFAN will follow it."""
    seen = movement(data)
    is_seen = seen.is_likely and seen.modes.bunching.max() >= _BUNCHING[0]
    return bool(is_seen or seen.modes.chance <= _BY_CHANCE)


@dataclass(frozen=True, eq=False)
class Modes:
    """Modes fix neither L∞ nor K, but the growth rate at the lengths where they are seen.

    They are read twice, by ELEFAN and by the bunching of birthdays, and either may be the right
    reading. Where the two differ, the other sources choose between them.
    """

    length: float
    rates: tuple[float, float]
    sd: float

    @classmethod
    def of(cls, data: LengthFrequency, growth: Growth) -> "Modes":
        seen = movement(data)
        length = min(seen.length_at(0.5), 0.75 * min(growth.linf, seen.linf))
        bunched = float(K_VALUES[seen.modes.bunching.argmax()])
        rates = growth.k * (growth.linf - length), bunched * (seen.linf - length)
        bunching = seen.modes.bunching.max() if seen.is_clear else 0
        return cls(length, rates, float(np.interp(bunching, _BUNCHING, _MODES_SD)))

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        own = log_rate(log_linf, log_k, self.length)
        first, second = (
            heavy(((own - math.log(rate)) / self.sd) ** 2, _FREEDOM) for rate in self.rates
        )
        return np.logaddexp(first, second)
