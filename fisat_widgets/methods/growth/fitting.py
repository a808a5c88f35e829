"""Nonlinear least squares for growth curves, with or without seasons.

Seasons are fitted as C·cos 2π·WP and C·sin 2π·WP, in which the growth clock is linear.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.regression import t_interval
from fisat_widgets.warning import GradedWarning, note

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
            "rows, or add small and large fish."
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
            f"but {count} are in use."
        )
    if seasonal and not _determined(jacobian(residuals, first)):
        raise InputError(NO_SEASONS)
    (values, rss), warnings = minimised(residuals, first), []
    if seasonal and (strength := seasons(values[-2:])[0]) > 1:
        values, rss = _with_full_seasons(residuals, values)
        warnings.append(full_seasons_warning(strength))
    slopes = jacobian(residuals, values)
    if values[0] <= 0 or values[1] <= 1e-5 or not _determined(slopes):
        raise InputError(_FULLY_GROWN if values[1] > first[1] else no_asymptote)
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
        return [
            note(
                "no_clear_seasons",
                "The interval of C reaches zero: the data show no clear seasons, or WP.",
            )
        ]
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
