"""What aged fish and tag returns say about ln L∞ and ln K.

For a given K both are linear in L∞, so their sum of squares is a parabola in L∞.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.increments.table import increments
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.growth.tables import named
from fisat_widgets.methods.life_history.combined.evidence import heavy
from fisat_widgets.methods.result import rounded
from fisat_widgets.warning import GradedWarning, caution, note, stop

LOG_K_SPAN = math.log(0.002), math.log(40)
_LOG_K = np.linspace(*LOG_K_SPAN, 400)
# Fish share the errors of their reader, their gear and their year: any number count as this many.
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
class Marked:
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

    def __call__(self, log_linf: Floats, log_k: Floats) -> Floats:
        best, least, rise = (
            np.interp(log_k, _LOG_K, each) for each in (self.best, self.least, self.rise)
        )
        count = self.used.sum() + _USUAL_COUNTS_AS
        squares = least + rise * (np.exp(log_linf) - best) ** 2
        deviance = count / (1 + count / _MOST_FISH) * np.log(squares / self.least.min())
        return heavy(deviance, _FREEDOM, 2)


def aged_fish(table: Any, data: LengthFrequency) -> Marked:
    ages, lengths = _columns("ages", table, "age", "length")
    ages, lengths = checks.numbers("age", ages, low=0), checks.positives("length", lengths)
    if ages.max() > _OLDEST_EVER or ages.max() == 0:
        text = (
            f"The oldest of the aged fish is {ages.max():g}. Give the ages in years, not in days."
        )
        raise InputError(stop("ages_not_in_years", text, "ages"))
    factor, warnings = _to_samples_unit("aged fish", table, lengths, data)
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
    return _marked("aged fish", linear, weights, ages, lengths, data, warnings)


def tagged_fish(table: Any, data: LengthFrequency) -> Marked:
    l1, l2, dt = _columns("tags", table, "l1", "l2", "dt")
    rows = increments(l1, l2, dt, exclude=(), fewest=1)
    factor, warnings = _to_samples_unit("tagged fish", table, rows.l2, data)
    first, second = rows.l1 * factor, rows.l2 * factor

    def linear(k: Floats, weights: Floats) -> tuple[Floats, Floats]:
        left = np.exp(-k * rows.dt)
        return second - first * left, 1 - left

    return _marked("tagged fish", linear, np.ones(len(first)), rows.dt, first, data, warnings)


def _columns(argument: str, table: Any, *names: str) -> tuple[Any, ...]:
    checks.instance(argument, table, pd.DataFrame)
    if missing := [name for name in names if name not in table]:
        kind = "length_at_age" if argument == "ages" else "tags"
        raise InputError(
            f"{argument} needs the columns {', '.join(names)}, but has no {' or '.join(missing)}. "
            f"fw.read_table(file, {kind!r}) finds them under other names."
        )
    return tuple(table[name] for name in names)


def _to_samples_unit(
    name: str, table: pd.DataFrame, lengths: Floats, data: LengthFrequency
) -> tuple[float, list[GradedWarning]]:
    unit = checks.one_of(
        f"The unit of the {name}", table.attrs.get("unit"), (*CENTIMETRES_IN, None)
    )
    factor = CENTIMETRES_IN[unit] / CENTIMETRES_IN[data.unit] if unit and data.unit else 1.0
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


def _marked(
    name: str,
    linear: Linear,
    weights: Floats,
    times: Floats,
    lengths: Floats,
    data: LengthFrequency,
    warnings: list[GradedWarning],
) -> Marked:
    usual, count = _USUAL_SCATTER * movement(data).longest, len(times)
    best, least, rise = _parabolas(linear, weights)
    y, x = linear(np.exp(_LOG_K[[least.argmin()], None]), weights)
    residuals = np.abs(y - best[least.argmin()] * x)[0, :count]
    strays = residuals > _STRAY_SDS * max(1.4826 * float(np.median(residuals)), usual / 2)
    if strays.any():
        weights = np.append(weights[:count] * ~strays, weights[count:])
        best, least, rise = _parabolas(linear, weights)
        text = f"Among the {name}, {named(strays)} lay very far from the curve, and was left out."
        warnings.append(note("strays_left_out", text, "ages"))
    least = least + _USUAL_COUNTS_AS * usual**2
    return Marked(name, times, lengths, ~strays, best, least, rise, tuple(warnings))


def _parabolas(linear: Linear, weights: Floats) -> Floats:
    parts = []
    for k in np.array_split(np.exp(_LOG_K)[:, None], 10):
        y, x = linear(k, weights)
        rise = np.maximum(x**2 @ weights, 1e-30)
        best = (x * y) @ weights / rise
        parts.append([best, (y - best[:, None] * x) ** 2 @ weights, rise])
    return np.hstack(parts)
