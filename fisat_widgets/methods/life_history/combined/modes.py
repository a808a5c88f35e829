"""What the moving modes say: not L∞ or K, but the growth rate at the lengths where they lie."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.likelihood.nearest import nearest_fit
from fisat_widgets.methods.growth.movement import CLEAR_BUNCHING, movement
from fisat_widgets.methods.life_history.combined.evidence import FREEDOM, heavy, log_rate

_BY_CHANCE = 0.05
# In the rate's logarithm: what no sample can settle, and all that very few fish or classes can.
_LEAST_SD, _SD_OF_FEW = 0.1, 0.5


def has_modes(data: LengthFrequency) -> bool:
    """A mean length that only swings with the season is no mode, though ELEFAN will follow it."""
    seen = movement(data)
    is_seen = seen.is_likely and seen.modes.bunching.max() >= CLEAR_BUNCHING
    return bool(is_seen or seen.modes.chance <= _BY_CHANCE)


@dataclass(frozen=True, eq=False)
class Modes:
    """Several readings of the rate's logarithm. Where they differ, the other sources choose."""

    length: float
    readings: tuple[float, ...]
    sd: float

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        own = log_rate(log_linf, log_k, self.length)
        return np.logaddexp.reduce(
            [heavy(((own - reading) / self.sd) ** 2, FREEDOM) for reading in self.readings]
        )


def read_modes(data: LengthFrequency, by_elefan: Growth, tick: Callable[[], None]) -> Modes:
    """By ELEFAN, by the bunching of birthdays, and by fitting cohorts, which also says how well."""
    seen = movement(data)
    length = min(seen.length_at(0.5), 0.75 * min(by_elefan.linf, seen.linf))
    curves, sd = [by_elefan, Growth(seen.linf, seen.k)], _SD_OF_FEW
    try:
        fitted, error = nearest_fit(data, by_elefan, length, tick)
    except InputError:
        pass  # too few fish or classes to fit cohorts to
    else:
        curves, sd = [*curves, fitted], math.hypot(error, _LEAST_SD)
    log_linf, log_k = np.log([(each.linf, each.k) for each in curves]).T
    return Modes(length, tuple(log_rate(log_linf, log_k, length).tolist()), sd)
