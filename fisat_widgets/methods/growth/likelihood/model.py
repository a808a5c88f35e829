"""The model of the likelihood fit: its samples, its parameters, and the shares that they give."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from fisat_widgets.checks import Floats, Span
from fisat_widgets.data.dates import from_decimal_years
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import (
    effective_sizes,
    is_guessed,
    sample_sizes,
    samples_where,
    times_of_year,
)
from fisat_widgets.methods.growth.curve import Growth, time_on_clock
from fisat_widgets.warning import GradedWarning, note

# Fewer classes or fish cannot show modes. More classes are merged, and more samples are added up by
# month, since each slows the fit.
_FEWEST_CLASSES, _MOST_CLASSES, _MOST_SAMPLES, _FEWEST_FISH = 6, 70, 60, 30
# No sample counts for more fish than this, or than three times the median sample if that is more.
_LARGE_SAMPLE = 1000
_MANY_SAMPLES, _BUSIEST_YEARS = 36, 3


@dataclass(frozen=True, eq=False)
class Samples:
    """`table` has no empty sample, and its last class holds every longer fish.

    The arrays have a row for each sample. Their lengths are shares of `scale`, the length of the
    longest fish but for a few, and their times are years since the start of the first year.
    """

    table: LengthFrequency
    scale: float
    warnings: tuple[GradedWarning, ...]

    @cached_property
    def counts(self) -> Floats:
        return np.ascontiguousarray(self.table.counts.T)

    @cached_property
    def sizes(self) -> Floats:
        return self.table.totals[:, None]

    @property
    def width(self) -> float:
        return self.table.class_width / self.scale

    @cached_property
    def middles(self) -> Floats:
        return self.table.midlengths / self.scale

    @cached_property
    def times(self) -> Floats:
        return self.table.times - np.floor(self.table.times[0])

    def quantile(self, share: float) -> float:
        below = np.append(0, self.counts.sum(axis=0).cumsum()) / self.counts.sum()
        return float(np.interp(share, below, self.table.edges / self.scale))


def prepare(data: LengthFrequency) -> Samples:
    sizes = sample_sizes(data)
    filled, warnings = sizes > 0, []
    counts, sizes = data.counts[:, filled], sizes[filled]
    if is_guessed(data):
        text = (
            "The frequencies look raised or scaled, so the number of fish measured in each "
            f"sample was guessed from its rarest class (about {np.median(sizes):,.0f})."
        )
        warnings.append(note("sample_size_guessed", text))
    if sizes.sum() < _FEWEST_FISH:
        shortage = (
            f"A likelihood fit needs at least {_FEWEST_FISH} measured fish, but data holds "
            f"{sizes.sum():.3g}. Add samples."
        )
        raise InputError(" ".join([shortage, *warnings]), code="too_few_fish")
    # Fish of one sample are never independent, so a huge sample must not drown the others.
    sizes = sizes.clip(max=max(_LARGE_SAMPLE, 3 * np.median(sizes)))
    table = LengthFrequency(
        data.midlengths,
        data.dates[filled],
        counts * (sizes / counts.sum(axis=0)),
        unit=data.unit,
        name=data.name,
        plus_group=data.plus_group,
    )
    shares = table.counts.sum(axis=1).cumsum() / table.counts.sum()
    scale = float(table.edges[1:][np.searchsorted(shares, 0.995 - 1e-9)])
    return Samples(_by_month(_open_ended(table, scale)), scale, tuple(warnings))


def busiest_years(data: LengthFrequency) -> LengthFrequency:
    """The fit slows with each year and sample, so a quick one takes part of a long record."""
    if len(data.dates) <= _MANY_SAMPLES:
        return data
    times = data.dates.year.to_numpy() + times_of_year(data)
    stops_at = np.searchsorted(times, times + _BUSIEST_YEARS - 1e-6)
    sampled = np.append(0, np.sqrt(effective_sizes(data)).cumsum())
    first = int((sampled[stops_at] - sampled[:-1]).round(6).argmax())
    return samples_where(data, slice(first, stops_at[first]))


def _open_ended(table: LengthFrequency, scale: float) -> LengthFrequency:
    """From the first fish to an open class above the last, in which any lone giants also land."""
    first, last = np.flatnonzero(table.counts.any(axis=1))[[0, -1]]
    closed = table.plus_group and last == len(table.midlengths) - 1
    top = min(last + (not closed), np.searchsorted(table.edges, 1.3001 * scale))
    if table.counts[: top + 1].any(axis=1).sum() < _FEWEST_CLASSES:
        raise InputError(
            f"data has fish in fewer than {_FEWEST_CLASSES} length classes, which is too few to "
            "show modes. Use narrower classes.",
            code="too_few_classes",
        )
    merged = int(np.ceil((top - first) / _MOST_CLASSES))
    starts = np.arange(first, top + 1, merged)
    counts = np.add.reduceat(np.pad(table.counts, ((0, 1), (0, 0))), starts)
    midlengths = table.edges[first] + (np.arange(len(starts)) + 0.5) * merged * table.class_width
    return table.replace(midlengths=midlengths, counts=counts, plus_group=True)


def _by_month(table: LengthFrequency) -> LengthFrequency:
    """Very many samples are added up by month, at the mean date of their fish."""
    if len(table.dates) <= _MOST_SAMPLES:
        return table
    _, starts = np.unique(table.dates.year * 12 + table.dates.month, return_index=True)
    counts = np.add.reduceat(table.counts, starts, axis=1)
    times = np.add.reduceat(table.times * table.totals, starts) / counts.sum(axis=0)
    return table.replace(dates=from_decimal_years(times), counts=counts)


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


_MOST_AGES = 40
# A cohort counts from this long before its mean birthday, when its first fish are born.
_LEAD = 0.5
_NUDGE = 1e-7


class Cohorts:
    """Its arrays are samples by cohorts."""

    def __init__(self, model: Model, values: Floats) -> None:
        self.model, self.values = model, values
        k, to_pivot = math.exp(values[K]), model.time_to_pivot(values)
        self.z, self.delay = k * math.exp(values[Z_OVER_K]), values[DELAY]
        count = min(int(min(5 / k, to_pivot + 10 / self.z)) + 3, _MOST_AGES)
        self.pulse, rank = np.divmod(np.arange(model.pulses * count), count)
        clock = model.samples.times + model.waves @ values[SINE : COSINE + 1]
        born = values[PHASE] + self.delay * self.pulse - to_pivot
        self.year = np.floor(clock[:, None] - born + _LEAD) - rank
        # The oldest stands for all that are older still.
        self.oldest = rank == count - 1
        place = self.year.astype(int) + YEARS_BEFORE
        has_strength = (place >= 0) & (place < model.years)
        self.slot = np.where(has_strength, place + model.years * self.pulse, -1)
        self.shape = self._shape(values[:SHAPING])

    def numbers(self) -> Floats:
        logs = self.z * (self.year + self.delay * self.pulse) + self.values[SECOND] * self.pulse
        logs += np.append(self.values[STRENGTHS], 0)[self.slot]
        logs -= self.oldest * math.log(-math.expm1(-self.z))
        return np.exp(logs - logs.max(axis=1, keepdims=True))

    def number_slopes(self) -> Floats:
        """The derivatives of the log of the numbers, by every parameter."""
        slopes = np.zeros((*self.year.shape, len(self.values)))
        later = self.year - self.year[:, :1] + self.delay * self.pulse
        by_z = self.z * (later - self.oldest / math.expm1(min(self.z, 50)))
        slopes[..., K] = slopes[..., Z_OVER_K] = by_z
        slopes[..., DELAY] = self.z * self.pulse
        slopes[..., SECOND] = self.pulse
        slots = np.arange(self.model.pulses * self.model.years)
        slopes[..., STRENGTHS] = self.slot[..., None] == slots
        return slopes

    def shape_slopes(self) -> Floats:
        """The derivatives of `shape` by the shaping parameters, which are its last axis."""
        nudged = self.values[:SHAPING, None] + _NUDGE * np.eye(SHAPING)
        slopes = (self._shape(nudged[..., None, None]) - self.shape[:, None]) / _NUDGE
        return np.moveaxis(slopes, 1, -1)

    def _shape(self, values: Floats) -> Floats:
        """The median length, the standard deviation, and its relative rise per unit of length.

        Fish differ in L∞, K and birthday. These follow from expanding the growth curve to the
        second order in all three. Without the skew, K comes out several per cent too high.
        """
        linf, k, cv_linf, cv_k, blur, pulse_sd = np.exp(
            values[[LINF, K, CV_LINF, CV_K, BLUR, PULSE_SD]]
        )
        times, (sine, cosine) = self.model.samples.times[:, None], self.model.waves.T[..., None]
        clock = times + values[SINE] * sine + values[COSINE] * cosine
        since_pivot = clock - self.year - values[PHASE] - values[DELAY] * self.pulse
        grown = k * since_pivot - np.log1p(-self.model.pivot / linf)
        to_grow = linf * np.exp(-grown)
        length, grown = linf - to_grow, np.maximum(grown, 0)

        # For each cause: the variance that it adds, and that over the curve's slope by it.
        reached, skew = np.maximum(length, 0), values[SKEW]
        by_linf, by_k = cv_linf**2 * reached, cv_k**2 * grown * to_grow
        by_birth = (k * pulse_sd) ** 2 * to_grow
        of_linf, of_k, of_birth = by_linf * reached, by_k * grown * to_grow, by_birth * to_grow
        variance = of_linf + of_k + of_birth + blur**2
        lean = (
            by_linf * (skew * of_linf + 2 * (of_k + of_birth))
            + by_k * ((skew - grown) * of_k + 2 * (1 - grown) * of_birth)
            - (by_birth + values[PULSE_SKEW] / 3 * np.sqrt(of_birth)) * of_birth
        ) / variance
        median = length - (by_k * grown + by_birth + lean) / 2
        return np.array([median, np.sqrt(variance), lean / variance])


# A cohort ends this many standard deviations from its median.
_REACH = 9
_BEYOND_REACH = math.erfc(_REACH / math.sqrt(2)) / 2
_NARROWEST = 0.05


class Mixture:
    """`shares` is samples by classes. The other arrays are samples by slices, and by cohorts."""

    def __init__(self, model: Model, values: Floats) -> None:
        self.model, self.values = model, values
        self.cohorts = Cohorts(model, values)
        self.numbers = self.cohorts.numbers()[:, None]
        median, self.sd, rise = self.cohorts.shape[:, :, None]
        # A normal curve, skewed by taking its spread half way from the median to each length.
        self.below = median - model.edges[:-1, None]
        self.stretch = np.maximum(1 - rise / 2 * self.below, _NARROWEST)
        self.score = np.minimum(np.maximum(self.below / (self.sd * self.stretch), -_REACH), _REACH)
        self.longer = (scipy.special.ndtr(self.score) - _BEYOND_REACH) * self.numbers
        self.logit = math.exp(values[STEEPNESS]) * (model.middles - values[L50])
        log_gear = model.bends @ values[BENDS] - np.logaddexp(0, -self.logit)
        self.gear = np.exp(log_gear - log_gear.max())
        caught = _in_slices(self.longer.sum(axis=2)).clip(min=0) * self.gear + 1e-30
        self.total = caught.sum(axis=1, keepdims=True)
        self.pure, self.strays = caught / self.total, math.exp(values[STRAYS])
        self.shares = self._by_class((1 - self.strays) * self.pure + self.strays / len(self.gear))

    @cached_property
    def slopes(self) -> Floats:
        """The derivatives of the shares: samples by classes by parameters."""
        longer = self.longer @ self.cohorts.number_slopes()
        longer[..., :SHAPING] += self._shape_slopes()
        slopes = _in_slices(longer) * (self.gear / self.total)[..., None]
        escaping = self.pure * scipy.special.expit(-self.logit)
        slopes[..., L50] = -escaping * math.exp(self.values[STEEPNESS])
        slopes[..., STEEPNESS] = escaping * self.logit
        slopes[..., BENDS] = self.pure[..., None] * self.model.bends
        slopes -= self.pure[..., None] * slopes.sum(axis=1, keepdims=True)
        slopes *= 1 - self.strays
        slopes[..., STRAYS] = self.strays * (1 / len(self.gear) - self.pure)
        return self._by_class(slopes)

    def _by_class(self, by_slice: Floats) -> Floats:
        if self.model.slices == 1:
            return by_slice
        return np.add.reduceat(by_slice, np.arange(0, len(self.gear), self.model.slices), axis=1)

    def _shape_slopes(self) -> Floats:
        median, sd, rise = self.cohorts.shape_slopes()
        heights = np.exp(-0.5 * self.score**2) * (self.numbers / math.sqrt(2 * math.pi) / self.sd)
        heights *= self.score > -_REACH
        by_median = heights / self.stretch**2 * (self.stretch > _NARROWEST)
        return (
            by_median @ median
            - (heights * self.score) @ sd
            + (by_median * self.below**2) @ rise / 2
        )


def _in_slices(longer: Floats) -> Floats:
    """From the numbers longer than each lower limit to the numbers in each slice."""
    within = longer.copy()
    within[:, :-1] -= longer[:, 1:]
    return within
