"""The parameters of the fit: their places in one vector, their limits and their weak priors."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.growth.curve import Growth, time_on_clock
from fisat_widgets.methods.growth.likelihood.samples import Samples

# These shape the cohorts. PHASE is when the first pulse passes the pivot length: unlike its
# birthday, that barely moves when K does. SINE and COSINE are the seasons, and DELAY is the wait
# for the second pulse. SKEW is 0 if L∞ and K vary normally between fish, and 1 if log-normally.
# PULSE_SKEW is the skewness of birthdays. The others are logarithms; BLUR is a spread that all
# ages share, such as errors of measurement.
LINF, K, PHASE, SINE, COSINE, DELAY, CV_LINF, CV_K, BLUR, PULSE_SD, SKEW, PULSE_SKEW = range(12)
SHAPING = 12
# These set the numbers: Z/K, the second pulse's strength, the gear, and fish of no cohort.
Z_OVER_K, SECOND, L50, STEEPNESS, STRAYS = range(SHAPING, 17)
# The gear's departures from an ogive (a dome, then local bends), and the strength of each cohort.
BENDS = slice(17, 24)
STRENGTHS = slice(24, None)
YEARS_BEFORE, _YEARS_AFTER = 7, 4
_DOME_SD, _BEND_SD, _STRENGTH_SD = 1.2, 0.4, 0.7
_WIDEST_SLICE = 0.0451

Span = tuple[float, float]

K_RANGE = 0.05, 10.0


def linf_range(samples: Samples) -> Span:
    return 0.6 * samples.scale, 2.5 * samples.scale


def _logged(centre: float, sd: float, low: float, high: float) -> tuple[float, ...]:
    return math.log(centre), sd, math.log(low), math.log(high)


@dataclass(frozen=True, eq=False)
class Model:
    """`linf` and `k` are the ranges allowed, `linf` in the unit of the data."""

    samples: Samples
    linf: Span
    k: Span
    seasonal: bool
    pulses: int

    @cached_property
    def pivot(self) -> float:
        return min(self.samples.quantile(0.3), 0.8 * self.linf[0] / self.samples.scale)

    @cached_property
    def years(self) -> int:
        """How many years' cohorts have a strength of their own."""
        return YEARS_BEFORE + int(self.samples.times[-1]) + _YEARS_AFTER

    @cached_property
    def waves(self) -> Floats:
        """What SINE and COSINE add to the growth clock at each sample."""
        angles = 2 * np.pi * self.samples.times
        return np.column_stack([np.sin(angles), np.cos(angles)]) / (2 * np.pi)

    @cached_property
    def slices(self) -> int:
        """Wide classes are worked out in slices, since the gear's catch changes within them."""
        return math.ceil(self.samples.width / _WIDEST_SLICE)

    @cached_property
    def edges(self) -> Floats:
        """The limits of the slices."""
        limits = self.samples.table.edges / self.samples.scale
        return np.linspace(limits[0], limits[-1], self.slices * (len(limits) - 1) + 1)

    @cached_property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @cached_property
    def bends(self) -> Floats:
        """What each of BENDS adds to the log of the gear's catch, by slice."""
        middles, median = self.middles[:, None], self.samples.quantile(0.5)
        dome = -(((middles - median) / max(1 - median, 0.2)) ** 2)
        count = BENDS.stop - BENDS.start - 1
        centres, gap = np.linspace(self.samples.quantile(0.005), 1, count, retstep=True)
        return np.hstack([dome, np.exp(-0.5 * ((middles.clip(max=1) - centres) / gap) ** 2)])

    @cached_property
    def priors(self) -> Floats:
        """Four rows: each parameter's centre, standard deviation, lowest and highest value."""
        linf = np.divide(self.linf, self.samples.scale)
        season, second = 1.0 * self.seasonal, self.pulses - 1
        rows = {
            LINF: _logged(1.1, 0.2, *linf),
            K: _logged(0.7, 1.5, *self.k),
            PHASE: (0.5, np.inf, -np.inf, np.inf),
            SINE: (0, 1, -season, season),
            COSINE: (0, 1, -season, season),
            DELAY: (0.5, 0.2, 0.5 - 0.25 * second, 0.5 + 0.25 * second),
            CV_LINF: _logged(0.07, 0.7, 0.005, 0.3),
            CV_K: _logged(0.07, 0.7, 0.005, 0.4),
            BLUR: _logged(0.01, 1, 0.001, 0.15),
            PULSE_SD: _logged(0.08, 0.8, 0.01, 0.5),
            SKEW: (0.5, 0.7, -1.5, 2.5),
            PULSE_SKEW: (0, 0.5, -1.2, 1.2),
            Z_OVER_K: _logged(2.5, 0.8, 0.1, 20),
            SECOND: (0, 1.5, -4 * second, 4 * second),
            L50: (self.samples.quantile(0.15), 0.3, -0.5, 1.2),
            STEEPNESS: _logged(30, 1, 2, 400),
            STRAYS: _logged(3e-4, 2, 1e-7, 0.1),
        }
        bends = [(0, _DOME_SD, -6, 12)] + [(0, _BEND_SD, -6, 6)] * (self.bends.shape[1] - 1)
        strengths = [(0, _STRENGTH_SD, -6, 6)] * (self.pulses * self.years)
        return np.array([*rows.values(), *bends, *strengths], dtype=float).T

    def time_to_pivot(self, values: Floats) -> float:
        return -math.log1p(-self.pivot / math.exp(values[LINF])) / math.exp(values[K])

    def growth(self, values: Floats, pulse: int = 0) -> Growth:
        """The mean curve of one pulse."""
        c = min(math.hypot(values[SINE], values[COSINE]), 1)
        wp = (0.5 - math.atan2(values[COSINE], values[SINE]) / (2 * math.pi)) % 1 if c else 0
        born = values[PHASE] + pulse * values[DELAY] - self.time_to_pivot(values)
        linf = np.clip(math.exp(values[LINF]) * self.samples.scale, *self.linf)
        k = np.clip(math.exp(values[K]), *self.k)
        return Growth(linf, k, float(time_on_clock(born, c, wp) % 1), c, wp)

    def values(self, growth: Growth, others: Floats | None = None) -> Floats:
        """The parameters of this curve. The rest are taken from `others`, or from the priors."""
        centre, _, low, high = self.priors
        values = centre.copy()
        if others is not None:
            values[: len(others)] = others[: len(values)]
        angle, near = 2 * np.pi * (0.5 - growth.wp), values[PHASE]
        values[[LINF, K]] = np.log([growth.linf / self.samples.scale, growth.k])
        values[[SINE, COSINE]] = growth.c * np.cos(angle), growth.c * np.sin(angle)
        values = values.clip(low, high)
        phase = growth.clock(growth.anchor) + self.time_to_pivot(values)
        values[PHASE] = phase - np.round(phase - near)
        return values
