"""What the methods share that fit a growth curve to a table, and not to length frequencies.

Seasons are fitted as C·cos 2π·WP and C·sin 2π·WP, in which the growth clock is linear.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats, Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import rows_named
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth, growth_estimates
from fisat_widgets.methods.growth.elefan.score import best_anchor
from fisat_widgets.methods.growth.elefan.search import propose_window
from fisat_widgets.methods.regression import t_interval
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, note

# Takes the parameters, with the seasons' two last if there are any.
Model = Callable[[Floats], Any]

_SEASON_STARTS = [0.7 * np.array([np.cos(x), np.sin(x)]) for x in np.arange(6) * np.pi / 3]
# K times the span of time is tried over this range, from a straight line to a sudden stop.
CURVATURES = np.geomspace(0.005, 60, 48)

NO_SEASONS = (
    "The seasons cannot be estimated: the data must cover at least three different times of "
    "year. Fit the curve without seasons."
)
_FULLY_GROWN = (
    "The fish all reach much the same length, however short the time, so K cannot be found. Add "
    "smaller or younger fish."
)


def seasons(pair: Floats) -> tuple[float, float]:
    """C and WP from their two fitted terms; no seasons if there are none."""
    if not len(pair):
        return 0.0, 0.0
    return float(np.hypot(*pair)), float(np.arctan2(pair[1], pair[0]) / (2 * np.pi) % 1)


def jacobian(model: Model, values: Floats) -> Floats:
    steps = 1e-5 * np.maximum(np.abs(values), 1e-2)
    changes = [np.subtract(model(values + step), model(values - step)) for step in np.diag(steps)]
    return np.stack(changes, axis=-1) / (2 * steps)


@dataclass(frozen=True, eq=False)
class Fit:
    """`rss` is the weighted residual sum of squares."""

    values: Floats
    covariance: Floats
    rss: float
    degrees_of_freedom: int
    warnings: tuple[GradedWarning, ...] = ()

    def se(self, quantity: Model) -> Floats:
        """The standard error of any function of the parameters, by the delta method."""
        slopes = jacobian(quantity, self.values)
        return np.sqrt(((slopes @ self.covariance) * slopes).sum(axis=-1).clip(min=0))

    def band(self, quantity: Model) -> tuple[Floats, Floats]:
        half = t_interval(0, 1, self.degrees_of_freedom)[1] * self.se(quantity)
        return quantity(self.values) - half, quantity(self.values) + half

    def uncertainty(self, quantities: Mapping[str, Model], seasonal: bool) -> dict[str, Any]:
        """The fields `se` and `intervals`, for L∞ and K (the first parameters) and for these."""
        wanted: dict[str, Model] = {
            "linf": lambda values: values[0],
            "k": lambda values: values[1],
            "phi_prime": lambda values: np.log10(values[1] * values[0] ** 2),
            **quantities,
        }
        if seasonal:
            wp = seasons(self.values[-2:])[1]
            wanted["c"] = lambda values: seasons(values[-2:])[0]
            wanted["wp"] = lambda values: wp + (seasons(values[-2:])[1] - wp + 0.5) % 1 - 0.5
        se = {name: float(self.se(quantity)) for name, quantity in wanted.items()}
        intervals = {
            name: t_interval(float(quantity(self.values)), se[name], self.degrees_of_freedom)
            for name, quantity in wanted.items()
        }
        if seasonal:
            intervals["c"] = max(intervals["c"][0], 0.0), min(intervals["c"][1], 1.0)
        return {"se": se, "intervals": intervals}


def minimised(residuals: Model, start: Floats) -> tuple[Floats, float]:
    """The parameters with the least sum of squares, and that sum."""
    with np.errstate(all="ignore"):
        found = scipy.optimize.least_squares(
            residuals, start, method="lm", x_scale="jac", xtol=1e-12, ftol=1e-12, max_nfev=2000
        )
    if not found.success or not np.isfinite(found.cost):
        raise InputError(
            "The fit did not converge: the data do not settle on one curve. Look for mistyped "
            "rows, or add small and large fish.",
            code="not_converged",
        )
    return found.x, float(2 * found.cost)


def fit_curve(
    residuals: Model, start: Callable[[Floats], Floats], *, seasonal: bool, no_asymptote: str
) -> Fit:
    """Least squares, where the first parameters are L∞ and K.

    start: gives starting values for given seasonal terms, and raises if there are none.
    """
    first = _best_start(residuals, start, _SEASON_STARTS if seasonal else [np.empty(0)])
    count = len(residuals(first))
    if count <= len(first):
        raise InputError(
            f"This curve has {len(first)} parameters, so it needs at least {len(first) + 1} rows, "
            f"but {count} are in use.",
            code="too_few_rows",
        )
    if seasonal and not _determined(jacobian(residuals, first)):
        raise InputError(NO_SEASONS, code="seasons_not_covered")
    (values, rss), warnings = minimised(residuals, first), []
    if seasonal and (strength := seasons(values[-2:])[0]) > 1:
        values, rss = _with_full_seasons(residuals, values)
        warnings.append(full_seasons_warning(strength))
    slopes = jacobian(residuals, values)
    if values[0] <= 0 or values[1] <= 1e-5 or not _determined(slopes):
        if values[1] > first[1]:
            raise InputError(_FULLY_GROWN, code="fully_grown")
        raise InputError(no_asymptote, code="no_asymptote")
    freedom = count - len(values)
    return Fit(values, rss / freedom * inverse_information(slopes), rss, freedom, tuple(warnings))


def inverse_information(slopes: Floats) -> Floats:
    """(JᵀJ)⁻¹, whatever the scales of the parameters."""
    sizes = np.linalg.norm(slopes, axis=0).clip(min=1e-100)
    inverse = np.linalg.pinv(slopes / sizes) / sizes[:, None]
    return inverse @ inverse.T


def full_seasons_warning(strength: float) -> GradedWarning:
    return note(
        "c_held_at_one",
        f"C is held at 1. The data suggest {strength:.3g}, at which fish would shrink in winter.",
    )


def season_warnings(intervals: Mapping[str, tuple[float, float]]) -> list[GradedWarning]:
    if "c" in intervals and intervals["c"][0] <= 0:
        text = "The interval of C reaches zero: the data show no clear seasons, or WP."
        return [note("no_clear_seasons", text)]
    return []


def _best_start(residuals: Model, start: Callable[[Floats], Floats], pairs: list[Floats]) -> Floats:
    found, errors = [], []
    for pair in pairs:
        try:
            found.append(np.append(start(pair), pair))
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return min(found, key=lambda values: np.square(residuals(values)).sum())


def _with_full_seasons(residuals: Model, values: Floats) -> tuple[Floats, float]:
    def on_circle(free: Floats) -> Floats:
        return np.append(free[:-1], [np.cos(free[-1]), np.sin(free[-1])])

    start = np.append(values[:-2], np.arctan2(values[-1], values[-2]))
    free, rss = minimised(lambda free: residuals(on_circle(free)), start)
    return on_circle(free), rss


def _determined(slopes: Floats) -> bool:
    sizes = np.linalg.norm(slopes, axis=0)
    if not np.isfinite(sizes).all() or sizes.min() <= 1e-9 * sizes.max():
        return False
    return bool(np.linalg.svd(slopes / sizes, compute_uv=False)[-1] > 1e-6)


# Few species grow more slowly than this, but any seems to if its times are in days or months.
_LEAST_USUAL_K = 0.05


class TableGrowth(Result):
    """A curve in the table's `unit`. Its anchor is not known until it is laid over samples.

    se, intervals: standard errors and 95% intervals of those that have one, among "linf", "k",
        "t0", "c", "wp" and "phi_prime".
    chosen: the rows that were used.
    """

    growth: Growth
    unit: str | None
    se: dict[str, float]
    intervals: dict[str, Span]
    chosen: Flags

    @property
    def rows(self) -> np.ndarray:
        """The number of each row, as `exclude` takes it."""
        return np.arange(1, len(self.chosen) + 1)

    def interval(self, name: str) -> Span:
        return self.intervals[checks.one_of("name", name, self.intervals)]

    def estimates(self) -> list[Estimate]:
        return growth_estimates(self.growth, self.unit, self.intervals, without=["anchor"])

    def meaning(self) -> str:
        half = rounded(float(np.log(2) / self.growth.k), 2)
        return f"A fish makes up half of what it lacks of its final size every {half} years."


def named(rows: Flags) -> str:
    return rows_named(np.flatnonzero(rows) + 1)


def curve_warnings(
    linf: float, k: float, longest: float, k_interval: Span | None
) -> list[GradedWarning]:
    warnings = _asymptote_warnings(linf, longest, k_interval)
    if k < _LEAST_USUAL_K:
        text = (
            f"K is only {rounded(float(k), 2)} per year, which is rare. Check that the ages or "
            "times are in years, and not in months or days."
        )
        warnings.append(caution("unusual_k", text))
    return warnings


def _asymptote_warnings(
    linf: float, longest: float, k_interval: Span | None
) -> list[GradedWarning]:
    if k_interval and k_interval[0] <= 0:
        text = (
            "The interval of K reaches zero: the data hardly show growth slowing down, so L∞ "
            "and K are little more than guesses."
        )
        return [caution("k_doubtful", text)]
    if linf > 1.5 * longest:
        text = "The asymptote is far above the largest fish, so it is a long extrapolation."
        return [caution("linf_far_above_fish", text)]
    return []


def converted(
    length: float, unit: str | None, wanted: str | None
) -> tuple[float, list[GradedWarning]]:
    """A length in the samples' unit, and a warning if either unit is not known."""
    if unit and wanted:
        return length * CENTIMETRES_IN[unit] / CENTIMETRES_IN[wanted], []
    unknown = "samples" if unit else "table"
    return length, [
        caution(
            "unit_assumed",
            f"No unit of length was given for the {unknown}, so the table and the samples are "
            "taken to be in the same unit. If they are not, this L∞ is wrong: give the unit.",
            "unit",
        )
    ]


def on_samples(
    data: LengthFrequency, growth: Growth, unit: str | None
) -> tuple[Growth, list[GradedWarning]]:
    """The curve in the unit of the samples, at the anchor that ELEFAN finds best for it."""
    linf, warnings = converted(growth.linf, unit, data.unit)
    growth, doubts = anchored_on(data, growth.replace(linf=linf))
    return growth, warnings + doubts


def anchored_on(data: LengthFrequency, growth: Growth) -> tuple[Growth, list[GradedWarning]]:
    try:
        return best_anchor(data, growth, propose_window(data)), []
    except InputError as error:
        return growth, [
            note("anchor_unknown", f"The anchor of the curve could not be found. {error}")
        ]
