"""The fits that many methods share: a straight line, and the shares of fish between nets."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError


def t_interval(value: float, se: float, degrees_of_freedom: float) -> tuple[float, float]:
    """The 95% interval of an estimate with this standard error."""
    half = float(scipy.special.stdtrit(degrees_of_freedom, 0.975)) * se
    return value - half, value + half


@dataclass(frozen=True, eq=False)
class Line:
    """y = intercept + slope·x. `covariance` is of (intercept, slope); NaN with two points."""

    intercept: float
    slope: float
    covariance: Floats
    r2: float
    n: int

    @property
    def intercept_se(self) -> float:
        return float(np.sqrt(self.covariance[0, 0]))

    @property
    def slope_se(self) -> float:
        return float(np.sqrt(self.covariance[1, 1]))

    def at(self, x: ArrayLike) -> Floats:
        return self.intercept + self.slope * np.asarray(x, dtype=float)

    def interval(self, value: float, se: float) -> tuple[float, float]:
        """The 95% interval of something estimated from this line."""
        return t_interval(value, se, self.n - 2)

    def band(self, x: Floats) -> tuple[Floats, Floats]:
        """The 95% confidence band of the line."""
        (aa, ab), (_, bb) = self.covariance
        half = self.interval(0, 1)[1] * np.sqrt(np.maximum(aa + 2 * ab * x + bb * x**2, 0))
        return self.at(x) - half, self.at(x) + half


def fit_line(x: Floats, y: Floats, weights: Floats | None = None, *, fewest: int = 3) -> Line:
    """Least squares of y on x."""
    n = len(x)
    if n < fewest:
        raise InputError(
            f"A line needs at least {fewest} points, but {n} {'is' if n == 1 else 'are'} chosen. "
            "Take more points in.",
            code="too_few_points",
        )
    if np.ptp(x) == 0:
        raise InputError(
            "No line can be fitted: every point has the same horizontal position.", code="no_spread"
        )
    w = np.ones(n) if weights is None else weights
    mean_x, mean_y = np.average(x, weights=w), np.average(y, weights=w)
    dx, dy = x - mean_x, y - mean_y
    sxx, syy = w @ dx**2, w @ dy**2
    slope = w @ (dx * dy) / sxx
    residual = w @ (dy - slope * dx) ** 2
    variance = residual / (n - 2) if n > 2 else np.nan
    unscaled = np.array([[sxx / w.sum() + mean_x**2, -mean_x], [-mean_x, 1]]) / sxx
    r2 = 1 - residual / syy if syy > 0 else 0.0
    return Line(float(mean_y - slope * mean_x), float(slope), variance * unscaled, float(r2), n)


_MOST_STEPS = 100


@dataclass(frozen=True, eq=False)
class Shares:
    """The fit of `fit_shares`. `covariance` is that of fish that fall independently."""

    coefficients: Floats
    covariance: Floats
    expected: Floats
    residuals: Floats
    deviance: float
    degrees_of_freedom: int
    dispersion: float

    @property
    def widened(self) -> Floats:
        """The covariance, allowing for any `dispersion` above one."""
        return self.covariance * max(self.dispersion, 1)


def fit_shares(counts: Floats, design: Floats, offset: Floats | float = 0.0) -> Shares | None:
    """Maximum likelihood for how each length's fish (rows) divide between the nets (columns).

    A net's share goes as exp(design·coefficients + offset). None if the likelihood has no maximum.
    """
    totals = counts.sum(axis=1, keepdims=True)
    design = design - design.mean(axis=1, keepdims=True)
    # Orthogonal columns keep Newton's steps accurate in any unit of length.
    flat, scale = np.linalg.qr(design.reshape(counts.size, -1))
    if np.linalg.matrix_rank(scale / np.abs(scale).max(axis=0).clip(min=1e-300)) < flat.shape[1]:
        return None
    basis = flat.reshape(design.shape)

    def log_shares(coefficients: Floats) -> Floats:
        heights = basis @ coefficients + offset
        return heights - np.logaddexp.reduce(heights, axis=1, keepdims=True)

    found = np.zeros(flat.shape[1])
    for _ in range(_MOST_STEPS):
        logs = log_shares(found)
        expected = totals * np.exp(logs)
        centred = basis - np.einsum("lm,lmp->lp", np.exp(logs), basis)[:, None]
        information = np.einsum("lm,lmp,lmq->pq", expected, centred, centred)
        if np.linalg.eigvalsh(information)[0] < 1e-11 * totals.mean():
            return None
        step = np.linalg.solve(information, np.einsum("lm,lmp->p", counts - expected, basis))
        if np.abs(step).max() < 1e-8:
            break
        floor = (counts * logs).sum() * (1 + 1e-12)
        while (counts * log_shares(found + step)).sum() < floor:
            step /= 2
        found += step
    else:
        return None
    log_ratios = np.log(np.where(counts > 0, counts / totals, 1)) - logs
    deviances = (2 * (counts * log_ratios - counts + expected)).clip(min=0)
    freedom = counts.size - len(counts) - len(found)
    dispersion = float(deviances.sum() / max(freedom, 1))
    back = np.linalg.inv(scale)
    return Shares(
        coefficients=back @ found,
        covariance=back @ np.linalg.inv(information) @ back.T,
        expected=expected,
        residuals=np.sign(counts - expected) * np.sqrt(deviances),
        deviance=float(deviances.sum()),
        degrees_of_freedom=freedom,
        dispersion=dispersion,
    )


def fit_ogive(lengths: Floats, counts: Floats) -> Shares | None:
    """The line of ln(P/(1 − P)) on length, where P is the share in the second of two columns."""
    design = np.zeros((len(lengths), 2, 2))
    design[:, 1, 0], design[:, 1, 1] = 1, lengths
    return fit_shares(counts, design)


def crossing_se(length: float, slope: float, covariance: Floats) -> float:
    """The standard error of the length at which a line reaches some height, by the delta method."""
    gradient = np.array([1, length]) / slope
    return float(np.sqrt(max(gradient @ covariance @ gradient, 0)))
