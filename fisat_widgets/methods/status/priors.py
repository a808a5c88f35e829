"""What is assumed before the data are seen. It turns standard normal numbers into stocks."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.traits import WEIGHTS, log_sd
from fisat_widgets.methods.status.observed import Observed
from fisat_widgets.methods.status.stocks import Gears, Lives

# The median of each, and the SD of its logarithm.
CV = 0.1, 0.25
MALES = 0.98, 0.06  # Their L∞ over the females'. In more kinds of fish they are the smaller sex.
RISE = 0.22, 0.7  # (L95 - L50)/L50
# How many SDs of the falling arm lie between L95 and L∞, or in this share of L∞ if it is more.
DOMES, _LEAST_ROOM = {"flat": (0, 0), "unknown": (0.5, 1.0), "dome": (2.2, 0.7)}, 0.2
# The SDs of the logarithms of a measured arm's place and steepness. Trials of a gear have errors.
_MEASURED_TURN, _MEASURED_DOME = 0.03, 0.1
# A gear's L50 is sought about the length that a quarter of its catch is below.
_L50_SD = 0.25
# From one year to the next, the SDs of the change in ln L50, and in ln F without and with catches.
GEAR_STEP, F_STEP, F_STEP_IF_LANDED = 0.03, 0.2, 0.4
# The SD of a year class's logarithm, and those of the yearly and half-yearly waves in recruits.
RECRUITS, _SEASONS = 0.4, (2.5, 1.2)
# What is expected of the SPR comes in after the fit, so this one only has to be wide.
_F_OVER_M = 0.7, 20
# The classes of age suit one pace of life, so a vaguer K is narrowed to this SD of its logarithm.
_MOST_K_SD = 0.6
# Modes fit several values of K. If it is vaguer than this, the fit starts from three of them,
# unless that would take long.
_VAGUE_K, _MOST_STEPS = 0.25, 300
_LATEST_MATURITY = 0.95
# Longer series are made of this many smooth waves.
_MOST_GEAR_WAVES, _MOST_RECRUIT_WAVES = 24, 90
_MOST_YEARS_BEFORE = 8
_TRAITS = np.array([WEIGHTS[name] for name in ("linf", "k", "m", "lm")])
_OF_LIFE, _OF_GEAR = len(_TRAITS) + 3, 4


@dataclass(frozen=True, eq=False)
class Prior:
    """A point has first the numbers that shape the lives and gears, and then those of the years.

    `history` is in the unit of the samples.
    """

    history: LifeHistory
    observed: Observed

    @property
    def shaping(self) -> int:
        return _OF_LIFE + _OF_GEAR * len(self.observed.fleets) + len(self._gear_waves)

    @property
    def size(self) -> int:
        return self.shaping + len(self._f_waves) + len(self._recruit_waves)

    def starts(self) -> Floats:
        fleets, steps = self.observed.fleets, self.observed.classes.steps_a_year
        is_by_month = any(np.ptp(each.sizes.steps) for each in fleets)
        is_by_month &= len(fleets) * len(self.observed.years) * steps <= _MOST_STEPS
        points = np.zeros((3 if is_by_month and self._root[1, 1] > _VAGUE_K else 1, self.size))
        points[1:, 1] = np.array([-0.8, 0.8])[: len(points) - 1]
        return points

    def lives(self, points: Floats) -> Lives:
        logs = _TRAITS @ np.array(self.history.mean) + points[:, : len(_TRAITS)] @ self._root.T
        linf, k, m, lm = np.exp(logs).T
        cv, males, maturing = points[:, len(_TRAITS) : _OF_LIFE].T
        known, lm = self.history.males, np.minimum(lm, _LATEST_MATURITY * linf)
        later = (self.history.lm95 or 0) / (self.history.lm or 1) - 1
        return Lives(
            linf=linf,
            k=k,
            m=m,
            lm=lm,
            lm95=lm * (1 + _about((later, 0.1 if self.history.lm95_over_lm else 0.3), maturing)),
            cv=_about(CV, cv),
            males=_about((known[0], log_sd(known[1])) if known else MALES, males),
        )

    def gears(self, points: Floats, linf: Floats, years: slice = slice(None)) -> Gears:
        """By stock, year and fleet."""
        fleets, last = self.observed.fleets, _OF_LIFE + _OF_GEAR * len(self.observed.fleets)
        l50, rise, steepness, place = np.split(points[:, None, _OF_LIFE:last], _OF_GEAR, axis=2)
        l50 = _about((np.array([each.sizes.lower_quartile for each in fleets]), _L50_SD), l50)
        l95 = l50 * (1 + _about(RISE, rise))
        room = np.hypot((linf[:, None, None] - l95).clip(0), _LEAST_ROOM * linf[:, None, None])
        dome = _about(np.array([DOMES[each.gear] for each in fleets]).T, steepness) * l95 / room
        peaks = np.array([each.arm.peak if each.arm else 0 for each in fleets])
        turn = np.where(peaks, _about((peaks, _MEASURED_TURN), place), l95)
        dome = np.where(peaks, _about((1, _MEASURED_DOME), steepness), dome)
        size = np.exp(np.tensordot(points[:, last : self.shaping], self._gear_waves[:, years], 1))
        return Gears(l50, l95, turn, dome, tuple(each.arm for each in fleets)).stretched(size)

    def fishing(self, points: Floats, m: Floats) -> Floats:
        """F in the years before the data, and in theirs."""
        logs = points[:, self.shaping : self.shaping + len(self._f_waves)] @ self._f_waves
        return _F_OVER_M[0] * m[:, None] * np.exp(logs.clip(-12, 5))

    def recruits(self, points: Floats) -> Floats:
        return np.exp((points[:, -len(self._recruit_waves) :] @ self._recruit_waves).clip(-9, 9))

    @cached_property
    def _root(self) -> Floats:
        covariance = _TRAITS @ np.array(self.history.covariance) @ _TRAITS.T
        # The doubt about K is taken out along with that of M, so that the doubt about M/K stays.
        narrowing = np.eye(len(_TRAITS))
        narrowing[[1, 2], 1] -= max(0, 1 - _MOST_K_SD / math.sqrt(covariance[1, 1] + 1e-12))
        return np.linalg.cholesky(narrowing @ covariance @ narrowing.T + 1e-9 * np.eye(4))

    @cached_property
    def _years_before(self) -> int:
        classes = self.observed.classes
        return min(math.ceil(classes.ages / classes.steps_a_year / 2), _MOST_YEARS_BEFORE)

    @cached_property
    def _f_waves(self) -> Floats:
        """A random walk back from the last year. The years before the data share one F."""
        count, before = len(self.observed.years), self._years_before
        is_known = self.observed.pressure_is_known
        # F must be free to follow a fishery that opens or closes.
        steps = np.maximum(np.where(is_known, F_STEP_IF_LANDED, F_STEP), self.observed.jumps / 3)
        steps[0] = F_STEP
        walk = steps[:, None] * (np.arange(-before, count) < np.arange(count)[:, None])
        return np.vstack([np.full(before + count, _F_OVER_M[1]), walk])

    @cached_property
    def _gear_waves(self) -> Floats:
        """For each fleet, a random walk over the years that it was sampled in, about its mean."""
        years, fleets = self.observed.years, self.observed.fleets
        waves = [np.zeros((0, len(years), len(fleets)))]
        for place, fleet in enumerate(fleets):
            first, last = np.searchsorted(years, fleet.sizes.years[[0, -1]])
            count = min(last - first, _MOST_GEAR_WAVES // len(fleets))
            turns = np.pi * np.arange(1, count + 1)[:, None] / (span := last - first + 1)
            since = np.arange(len(years)).clip(first, last) - first + 0.5
            # These cosines are the principal components of such a walk.
            own = np.cos(turns * since) / np.sin(turns / 2)
            waves.append(np.zeros((count, len(years), len(fleets))))
            waves[-1][..., place] = GEAR_STEP * own / math.sqrt(2 * span)
        return np.concatenate(waves)

    @cached_property
    def _recruit_waves(self) -> Floats:
        steps = self.observed.classes.steps_a_year
        end = (self._years_before + len(self.observed.years)) * steps
        times = (np.arange(-self.observed.classes.ages, end) + 1.5) / steps
        # A year class fades into the next, since nobody says in which month its year begins.
        knots = np.arange(math.floor(times[0]), math.ceil(times[-1]) + 1) + 0.5
        knots = knots[knots > -1][-_MOST_RECRUIT_WAVES:]
        classes = RECRUITS * (1 - np.abs(times - knots[:, None])).clip(0)
        seasons = [
            sd * wave(2 * np.pi * peaks * times)
            for peaks, sd in enumerate(_SEASONS, 1)
            for wave in (np.sin, np.cos)
            if steps > 2 * peaks
        ]
        return np.vstack([classes, *seasons])


def _about(lognormal: tuple[Floats | float, Floats | float] | Floats, numbers: Floats) -> Floats:
    return lognormal[0] * np.exp(lognormal[1] * numbers.clip(-6, 6))
