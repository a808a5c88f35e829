"""What each source of combined growth says about ln L∞ and ln K, and the grid that joins them.

Each source has heavy tails, so that one bad source cannot decide.

For a given K, ages and tags are linear in L∞, so their sum of squares is a parabola in L∞.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats, Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import rows_named
from fisat_widgets.data.taxa import RANKS
from fisat_widgets.data.units import checked_unit, unit_factor
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.increment_table import increments
from fisat_widgets.methods.growth.likelihood.fit import nearest_fit
from fisat_widgets.methods.growth.movement import CLEAR_STRENGTH, movement
from fisat_widgets.methods.life_history.history import LINF_OVER_LONGEST, LifeHistory
from fisat_widgets.methods.life_history.traits import Normal
from fisat_widgets.methods.result import rounded
from fisat_widgets.warning import GradedWarning, caution, note, stop

FREEDOM = 4
# FishBase's studies scatter about their species as Student's t with about five degrees of freedom.
_HISTORY_FREEDOM, _LEAST_SD = 5, 0.002
# SDs of ln L∞. It is seldom far below the longest fish, but often far above: the old may be gone.
_BELOW_LONGEST, _ABOVE_LONGEST, _ABOVE_PLUS_GROUP = 0.15, 0.22, 0.5
# A curve of grown fish says less of fish that never reach half of its L∞: young, or stunted.
_HALF_GROWN, _UNGROWN_SD = 0.5, 0.5


def log_student(squared_distance: Floats, freedom: float, dimensions: int = 1) -> Floats:
    """The logarithm of Student's t, but for a constant."""
    return -(freedom + dimensions) / 2 * np.log1p(squared_distance / freedom)


def log_rate(log_linf: Floats, log_k: Floats, length: float) -> Floats:
    """The logarithm of K(L∞ − L), which is kept finite where L∞ is not above L."""
    return log_k + np.log(np.maximum(np.exp(log_linf) - length, 0.02 * length))


@dataclass(frozen=True, eq=False)
class HistoryPrior:
    normal: Normal
    further_sd: float = 0

    @classmethod
    def of(cls, history: LifeHistory, data: LengthFrequency) -> "HistoryPrior":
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
    return log_student(gap**2 / (variance * (1 - 2 / _HISTORY_FREEDOM)), _HISTORY_FREEDOM)


@dataclass(frozen=True)
class LongestFish:
    data: LengthFrequency

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        seen = movement(self.data)
        gap = log_linf - math.log(LINF_OVER_LONGEST * seen.longest)
        above = _ABOVE_PLUS_GROUP if seen.is_cut_off else _ABOVE_LONGEST
        return (
            np.where(
                gap < 0,
                log_student((gap / _BELOW_LONGEST) ** 2, 30),
                log_student((gap / above) ** 2, FREEDOM),
            )
            + 0 * log_k
        )


_BY_CHANCE = 0.05
# In the rate's logarithm: what no sample can settle, and all that very few fish or classes can.
_LEAST_RATE_SD, _SD_OF_FEW = 0.1, 0.5


def has_modes(data: LengthFrequency) -> bool:
    """A mean length that only swings with the season is no mode, though ELEFAN will follow it."""
    seen = movement(data)
    is_seen = seen.is_likely and seen.modes.strength.max() >= CLEAR_STRENGTH
    return bool(is_seen or seen.modes.chance <= _BY_CHANCE)


@dataclass(frozen=True, eq=False)
class ModalRate:
    """What the moving modes say: not L∞ or K, but the growth rate at the `length` where they lie.

    There are several readings of its logarithm. Where they differ, the other sources choose.
    """

    length: float
    readings: tuple[float, ...]
    sd: float

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        own = log_rate(log_linf, log_k, self.length)
        return np.logaddexp.reduce(
            [log_student(((own - reading) / self.sd) ** 2, FREEDOM) for reading in self.readings]
        )


def read_modes(data: LengthFrequency, by_elefan: Growth, tick: Callable[[], None]) -> ModalRate:
    """By ELEFAN, by the strength of modal progression, and by cohorts, which give an SD."""
    seen = movement(data)
    length = min(seen.length_at(0.5), 0.75 * min(by_elefan.linf, seen.linf))
    curves, sd = [by_elefan, Growth(seen.linf, seen.k)], _SD_OF_FEW
    try:
        fitted, error = nearest_fit(data, by_elefan, length, tick)
    except InputError:
        pass  # too few fish or classes to fit cohorts to
    else:
        curves, sd = [*curves, fitted], math.hypot(error, _LEAST_RATE_SD)
    log_linf, log_k = np.log([(each.linf, each.k) for each in curves]).T
    return ModalRate(length, tuple(log_rate(log_linf, log_k, length).tolist()), sd)


LOG_K_SPAN = math.log(0.002), math.log(40)
_LOG_K = np.linspace(*LOG_K_SPAN, 400)
# Fish share the errors of their reader, their gear and their year, so further fish add less
# and less: n fish count as n/(1 + n/this).
_MOST_FISH = 200
# Until there are several fish, their scatter is taken as this share of the longest fish.
_USUAL_SCATTER, _USUAL_COUNTS_AS = 0.06, 2
# The length at age zero is near zero, but that counts as only this share of one fish.
_HATCHLING = 0.05
_STRAY_SDS, _FREEDOM = 6, 30
_OLDEST_EVER = 250

# For each K, as columns, and some weights: y and x such that y ≈ L∞·x.
Linear = Callable[[Floats, Floats], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class AgesOrTags:
    """For each of a range of K: the best L∞, its sum of squares, and how fast that rises.

    times, lengths: each fish's age and length, or its time at large and length at release.
    """

    name: str
    times: Floats
    lengths: Floats
    used: Flags
    best: Floats
    least: Floats
    rise: Floats
    warnings: tuple[GradedWarning, ...]

    @property
    def oldest(self) -> float:
        return float(self.times[self.used].max())

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        best, least, rise = (
            np.interp(log_k, _LOG_K, each) for each in (self.best, self.least, self.rise)
        )
        count = self.used.sum() + _USUAL_COUNTS_AS
        squares = least + rise * (np.exp(log_linf) - best) ** 2
        deviance = count / (1 + count / _MOST_FISH) * np.log(squares / self.least.min())
        return log_student(deviance, _FREEDOM, 2)


def rows_in_use(table: pd.DataFrame) -> pd.DataFrame:
    """A copy without the rows that `attrs["exclude"]` lists. The first row is number 1."""
    kept = table[~np.isin(np.arange(1, len(table) + 1), table.attrs.get("exclude", ()))].copy()
    kept.attrs.pop("exclude", None)
    return kept


def aged_fish(table: Any, data: LengthFrequency) -> AgesOrTags:
    table, warnings = _checked("ages", table, "age", "length")
    ages, lengths = table["age"], table["length"]
    ages, lengths = checks.numbers("age", ages, low=0), checks.positives("length", lengths)
    if ages.max() > _OLDEST_EVER or ages.max() == 0:
        text = (
            f"The oldest of the aged fish is {ages.max():g}. Give the ages in years, not in days."
        )
        raise InputError(stop("ages_not_in_years", text, "ages"))
    factor, doubts = _to_samples_unit("aged fish", table, lengths, data)
    lengths = lengths * factor
    fish = checks.numbers("n", table["n"].fillna(1), low=0) if "n" in table else np.ones(len(ages))

    def linear(k: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """L = L∞(1 − e) + L0·e, less what the best L0 explains."""
        left = np.exp(-k * np.append(ages, 0))
        size = left**2 @ weights
        y, x = (
            each - left * ((each * left) @ weights / size)[:, None]
            for each in (np.append(lengths, 0), 1 - left)
        )
        return y, x

    weights = np.append(fish / max(fish.mean(), 1e-9), _HATCHLING)
    by_row = pd.Series(lengths, table.index)
    return _ages_or_tags("aged fish", linear, weights, ages, by_row, data, warnings + doubts)


def tagged_fish(table: Any, data: LengthFrequency) -> AgesOrTags:
    table, warnings = _checked("tags", table, "l1", "l2", "dt")
    rows = increments(table["l1"], table["l2"], table["dt"], exclude=(), fewest=1)
    factor, doubts = _to_samples_unit("tagged fish", table, rows.l2, data)
    first, second = rows.l1 * factor, rows.l2 * factor

    def linear(k: Floats, weights: Floats) -> tuple[Floats, Floats]:
        left = np.exp(-k * rows.dt)
        return second - first * left, 1 - left

    by_row, weights = pd.Series(first, table.index), np.ones(len(first))
    return _ages_or_tags("tagged fish", linear, weights, rows.dt, by_row, data, warnings + doubts)


def _checked(argument: str, table: Any, *names: str) -> tuple[pd.DataFrame, list[GradedWarning]]:
    """The rows in use, under their numbers, and a note of the others."""
    checks.instance(argument, table, pd.DataFrame)
    if missing := [name for name in names if name not in table]:
        kind = "length_at_age" if argument == "ages" else "tags"
        raise InputError(
            f"{argument} needs the columns {', '.join(names)}, but has no {' or '.join(missing)}. "
            f"fw.read_table(file, {kind!r}) finds them under other names.",
            code="column_missing",
        )
    numbered = table.set_axis(range(1, len(table) + 1))
    used = rows_in_use(numbered)
    if len(used) == len(table):
        return used, []
    rows = rows_named(numbered.index.difference(used.index))
    return used, [note("rows_left_out", f"Of the {argument}, you have left out {rows}.", "ages")]


def _to_samples_unit(
    name: str, table: pd.DataFrame, lengths: Floats, data: LengthFrequency
) -> tuple[float, list[GradedWarning]]:
    unit = checked_unit(table.attrs.get("unit"), f"The unit of the {name}")
    factor = unit_factor(unit, data.unit)
    own, longest = float(np.quantile(lengths, 0.95)) * factor, movement(data).longest
    text = (
        f"The longest {name} are about {rounded(own)}, and the longest in the samples about "
        f"{rounded(longest)} {data.unit or ''}".strip()
        + ". They seem to be in different units: give the unit of each."
    )
    if not 0.15 < own / longest < 4:
        raise InputError(stop("table_unit_differs", text, "ages"))
    if own / longest > 1.7 or (own / longest < 0.4 and not (unit and data.unit)):
        return factor, [caution("table_unit_differs", text, "ages")]
    return factor, []


def _ages_or_tags(
    name: str,
    linear: Linear,
    weights: Floats,
    times: Floats,
    lengths: pd.Series,
    data: LengthFrequency,
    warnings: list[GradedWarning],
) -> AgesOrTags:
    usual, count = _USUAL_SCATTER * movement(data).longest, len(times)
    best, least, rise = _parabolas(linear, weights)
    y, x = linear(np.exp(_LOG_K[[least.argmin()], None]), weights)
    residuals = np.abs(y - best[least.argmin()] * x)[0, :count]
    strays = residuals > _STRAY_SDS * max(1.4826 * float(np.median(residuals)), usual / 2)
    if strays.any():
        weights = np.append(weights[:count] * ~strays, weights[count:])
        best, least, rise = _parabolas(linear, weights)
        rows = rows_named(lengths.index[strays])
        text = f"Among the {name}, {rows} lay very far from the curve, and was left out."
        warnings.append(note("strays_left_out", text, "ages"))
    least = least + _USUAL_COUNTS_AS * usual**2
    return AgesOrTags(name, times, lengths.to_numpy(), ~strays, best, least, rise, tuple(warnings))


def _parabolas(linear: Linear, weights: Floats) -> Floats:
    parts = []
    for k in np.array_split(np.exp(_LOG_K)[:, None], 10):
        y, x = linear(k, weights)
        rise = np.maximum(x**2 @ weights, 1e-30)
        best = (x * y) @ weights / rise
        parts.append([best, (y - best[:, None] * x) ** 2 @ weights, rise])
    return np.hstack(parts)


Density = Callable[[Floats, Floats], Floats]

_CELLS, _PASSES = 48, 3


@dataclass(frozen=True, eq=False)
class Posterior:
    """A density of two variables, on a grid that narrows in on it. Each row has its own columns.

    The limits of the rows, those of each row's columns, and the probability of each cell.
    """

    rows: Floats
    columns: Floats
    mass: Floats

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Stratified in each variable, so that medians hardly depend on the seed."""
        first, second = ((rng.permutation(count) + rng.random(count)) / count for _ in range(2))
        x = _quantiles(self.rows, self.mass.sum(axis=1), first)
        row = (np.searchsorted(self.rows, x) - 1).clip(0, len(self.mass) - 1)
        y = np.empty(count)
        for each in np.unique(row):
            y[row == each] = _quantiles(self.columns[each], self.mass[each], second[row == each])
        return x, y


def posterior_of(log_density: Density, x_span: Span, y_span: Span) -> Posterior:
    rows = np.linspace(*x_span, _CELLS + 1)
    for outer in range(_PASSES):
        columns = np.tile(np.linspace(*y_span, _CELLS + 1), (_CELLS, 1))
        for inner in range(_PASSES):
            logs = log_density(_middles(rows)[:, None], _middles(columns))
            mass = np.exp(logs - logs.max()).clip(min=1e-200) * np.diff(columns)
            if inner < _PASSES - 1:
                columns = np.array([_narrowed(*row) for row in zip(columns, mass, strict=True)])
        mass *= np.diff(rows)[:, None]
        if outer < _PASSES - 1:
            rows = _narrowed(rows, mass.sum(axis=1))
    return Posterior(rows, columns, mass / mass.sum())


def _middles(limits: Floats) -> Floats:
    return (limits[..., 1:] + limits[..., :-1]) / 2


def _quantiles(limits: Floats, mass: Floats, shares: Floats) -> Floats:
    return np.interp(shares, np.append(0, mass.cumsum()) / mass.sum(), limits)


def _narrowed(limits: Floats, mass: Floats) -> Floats:
    """Cells that are narrow where the density is high. The root leaves some for the tails."""
    weights = np.convolve(np.sqrt(mass * np.diff(limits)), [0.2, 1, 0.2], "same")
    return _quantiles(limits, weights + 1e-3 * weights.max(), np.linspace(0, 1, len(limits)))
