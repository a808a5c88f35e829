"""Years of catch and fishing, the dome that is fitted to them, and what is doubtful in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import kept_labels, listed, with_blanks
from fisat_widgets.methods.regression import Line, t_interval
from fisat_widgets.warning import GradedWarning, caution, note


@dataclass(frozen=True, eq=False)
class Series:
    """`fishing` is effort or Z, as `against` says. `years` are row numbers if none were given."""

    against: str
    years: Floats
    catch: Floats
    fishing: Floats
    chosen: Flags
    label: str
    warnings: tuple[GradedWarning, ...]

    def refuse(self, faulty: Flags, fault: str, code: str) -> None:
        if (rows := faulty & self.chosen).any():
            raise InputError(
                f"In {self.label} {listed(self.years[rows])}, {fault}. Correct that, or leave it "
                "out with exclude.",
                code=code,
            )


def catch_series(
    catch: ArrayLike,
    effort: ArrayLike | None,
    z: ArrayLike | None,
    years: ArrayLike | None,
    exclude: Sequence[float],
) -> Series:
    if (effort is None) == (z is None):
        raise InputError(
            "Give either effort or z for each catch, and not both.", code="effort_or_z"
        )
    against, label = "effort" if z is None else "z", "row" if years is None else "year"
    catches = checks.numbers("catch", catch, low=0)
    fishing = with_blanks(against, effort if z is None else z)
    keys = np.arange(1.0, len(catches) + 1) if years is None else checks.numbers("years", years)
    checks.same_length(catch=catches, **{against: fishing}, **{f"{label}s": keys})
    chosen, known = kept_labels(keys, exclude, label), np.isfinite(fishing)
    warnings = [
        note("rows_left_out", f"Left out for want of {against}: {label} {listed(keys[~known])}.")
    ]
    keys, catches, fishing, chosen = keys[known], catches[known], fishing[known], chosen[known]
    return Series(
        against, keys, catches, fishing, chosen, label, tuple(warnings * (not known.all()))
    )


Model = Literal["Schaefer", "Fox"]
Interval = tuple[float, float] | None

# A top this many times further out than the data reach is no top at all.
_FARTHEST = 50.0


def shape(model: Model, u: Floats) -> Floats:
    """Catch as a share of MSY, at `u` times the fishing that gives MSY."""
    return u * (2 - u) if model == "Schaefer" else u * np.exp(1 - u.clip(min=-100))


@dataclass(frozen=True, eq=False)
class Dome:
    """It leaves zero at `origin`, and reaches `msy` a `width` further on.

    covariance: of (msy, width, origin); zero for those that were held.
    """

    model: Model
    msy: float
    width: float
    origin: float
    covariance: Floats
    degrees_of_freedom: int

    def at(self, x: ArrayLike) -> Floats:
        return self.msy * shape(self.model, (np.asarray(x, float) - self.origin) / self.width)

    def explains(self, x: Floats, catch: Floats) -> float:
        """r² of the catches."""
        return float(1 - np.mean((self.at(x) - catch) ** 2) / catch.var()) if np.ptp(catch) else 0.0

    def interval(self, *, msy: int = 0, width: int = 0, origin: int = 0) -> Interval:
        """The 95% interval of a sum of parameters, on the log scale so that it stays positive.

        There is none for a held value, nor where the standard error exceeds the estimate.
        """
        terms = np.array([msy, width, origin])
        value = float(terms @ [self.msy, self.width, self.origin])
        variance = terms @ self.covariance @ terms
        if value <= 0 or not 0 < variance < value**2:
            return None
        low, high = t_interval(0, np.sqrt(variance) / value, self.degrees_of_freedom)
        return float(value * np.exp(low)), float(value * np.exp(high))


def dome_of_line(model: Model, line: Line) -> Dome:
    """From a falling line of catch per effort (Schaefer) or its logarithm (Fox) on effort."""
    a, b = line.intercept, line.slope
    if model == "Schaefer":
        msy, width = -(a**2) / (4 * b), -a / (2 * b)
        gradients = np.array([[2 * msy / a, -msy / b], [width / a, -width / b], [0, 0]])
    else:
        msy, width = -float(np.exp(a - 1)) / b, -1 / b
        gradients = np.array([[msy, -msy / b], [0, -width / b], [0, 0]])
    return Dome(model, msy, width, 0.0, gradients @ line.covariance @ gradients.T, line.n - 2)


def fit_dome(
    model: Model, x: Floats, catch: Floats, msy: float | None, origin: float | None
) -> Dome:
    """Least squares on the catches, with `msy` and `origin` held where they are given."""
    free = np.array([msy is None, True, origin is None])
    scales = np.array([catch.max(), x.max(), x.max()])
    held = np.array([msy or 0, 0, origin or 0]) / scales
    across, up = x / x.max(), catch / catch.max()

    def residuals(values: Floats) -> Floats:
        top, width, start = _filled(held, free, values)
        return top * shape(model, (across - start) / width) - up

    low = np.array([0, np.ptp(across) / _FARTHEST, -_FARTHEST])
    high = np.array([np.inf, 2 * _FARTHEST, 1])
    guess = _best_on_grid(model, across, up, held, free).clip(low, high)
    fit = scipy.optimize.least_squares(
        residuals,
        guess[free],
        "3-point",
        (low[free], high[free]),
        xtol=1e-13,
        ftol=1e-13,
        gtol=None,
    )
    top, width, start = _filled(held, free, fit.x)
    if not fit.success or width > _FARTHEST or start + width <= 0 or width < 1.01 * low[1]:
        raise InputError(
            "The catches do not rise and bend over as fishing increases, so the curve has no "
            "maximum and there is no MSY. Add years of lighter and heavier fishing, or hold MSY "
            "or M at a value known from elsewhere.",
            code="no_maximum",
        )
    spare = len(x) - int(free.sum())
    covariance = np.zeros((3, 3))
    inverse = np.linalg.pinv(fit.jac, rcond=0)
    covariance[np.ix_(free, free)] = 2 * fit.cost / spare * inverse @ inverse.T
    top, width, start = (np.array([top, width, start]) * scales).tolist()
    return Dome(
        model, msy or top, width, origin or start, covariance * np.outer(scales, scales), spare
    )


def _filled(held: Floats, free: np.ndarray, values: Floats) -> Floats:
    parameters = held.copy()
    parameters[free] = values
    return parameters


def _best_on_grid(model: Model, x: Floats, y: Floats, held: Floats, free: np.ndarray) -> Floats:
    """With MSY held, the points may lie on either arm: a local search alone would miss one."""
    starts = x.min() - np.ptp(x) * np.append(0, np.geomspace(0.02, 5, 24)) if free[2] else held[2]
    width, start = (
        each.reshape(-1, 1) for each in np.meshgrid(np.geomspace(np.ptp(x) / 10, 20, 120), starts)
    )
    shapes = shape(model, (x - start) / width)
    fitted = (shapes @ y / np.maximum((shapes**2).sum(axis=1), 1e-300)).clip(min=0)
    tops = fitted if free[0] else np.full(len(shapes), held[0])
    best = ((tops[:, None] * shapes - y) ** 2).sum(axis=1).argmin()
    return np.array([tops[best], width[best, 0], start[best, 0]])


def fit_warnings(dome: Dome, x: Floats, on_z: bool) -> Iterator[GradedWarning]:
    if on_z and dome.origin <= 0:
        text = (
            "The curve reaches zero catch at a Z below zero, so it gives no M and no F at MSY. "
            "Hold M at a value known from elsewhere."
        )
        yield caution("impossible_m", text)
    elif dome.origin > x.min():
        yield caution(
            "impossible_m",
            "The fitted M is above the lowest Z, which cannot be. Hold M at a known value.",
        )
    if dome.covariance[1, 1] > (dome.width / 2) ** 2:
        yield caution(
            "msy_poorly_known",
            "The data barely fix where the top of the curve is: treat it as unknown.",
        )


def series_warnings(dome: Dome, series: Series) -> Iterator[GradedWarning]:
    x, years = series.fishing[series.chosen], series.years[series.chosen]
    top = dome.origin + dome.width
    if not x.min() <= top <= x.max():
        side = "heavier" if top > x.max() else "lighter"
        yield caution(
            "msy_extrapolated",
            f"MSY lies at {side} fishing than in any year used, so it is an extrapolation.",
        )
    if (r2 := dome.explains(x, series.catch[series.chosen])) < 0.5:
        text = (
            f"The curve explains only {max(r2, 0):.0%} of the variation in the catches. A "
            "falling catch rate proves little: it falls even when catches owe nothing to "
            "fishing."
        )
        yield caution("poor_fit", text)
    if len(x) < 5:
        yield caution("few_points", f"The curve rests on only {len(x)} points.")
    elif np.ptp(years) and np.corrcoef(years, x)[0, 1] > 0.9:
        when = "Fishing" if series.label == "year" else "If the rows are in order of time, fishing"
        text = (
            f"{when} rose throughout these years, so the stock was never at equilibrium. MSY, "
            "and the fishing that gives it, are probably too high."
        )
        yield caution("not_at_equilibrium", text)
