"""The likeliest stock for all the data, by least squares, and the curvature about it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from fisat_widgets.checks import Floats
from fisat_widgets.methods.result import Progress
from fisat_widgets.methods.status.dynamics import Past, Schedules, run
from fisat_widgets.methods.status.observed import Observed, Series
from fisat_widgets.methods.status.priors import Prior

# This share of the fish may be anywhere: misread, mistyped, or of another species.
_STRAYS = 0.002
# A source of data that the model misses by more than this mean square counts for less and less.
_SIZES_MISSED, _SERIES_MISSED = 0.5, 4
# Lengths alone hardly tell a high F/M from a huge one, so one above this is resisted.
_HIGH_F_OVER_M = 3.5
_NUDGE, _MOST_ROUNDS = 1e-5, 40
# The fit ends at a round that takes less than this off the cost, and this share of it.
_LEAST_GAIN, _LEAST_SHARE = 0.02, 3e-4
_DAMPINGS = np.array([0.02, 0.2, 1, 5, 40])


class Outputs(NamedTuple):
    """residuals: the misfit to every datum, in SDs.

    spr, f_over_m: by year; the logit of the one, and the logarithm of the other.
    level: the logit of the recent years' mean SPR.
    """

    residuals: Floats
    spr: Floats
    f_over_m: Floats
    level: Floats


def happenings(prior: Prior, points: Floats, shaping: Floats) -> tuple[Schedules, Past]:
    """`shaping` is the same points, or one that they all share but for their years."""
    lives, observed = prior.lives(shaping), prior.observed
    schedules = Schedules(observed.classes, lives, prior.gears(shaping, lives.linf))
    f, recruits = prior.fishing(points, lives.m), prior.recruits(points)
    return schedules, run(schedules, f, recruits, observed.landed)


def _outputs(prior: Prior, points: Floats, shaping: Floats) -> Outputs:
    observed, (schedules, past) = prior.observed, happenings(prior, points, shaping)
    spr = schedules.spr(past.fishing).clip(1e-12, 1 - 1e-12)
    f_over_m = past.fishing.max(axis=2) / schedules.lives.m[:, None]
    residuals = [(f_over_m[:, observed.recent].mean(axis=1, keepdims=True) / _HIGH_F_OVER_M) ** 2]
    for place, (fleet, weight) in enumerate(zip(observed.fleets, observed.weights, strict=True)):
        roots = np.sqrt(expected_sizes(observed, schedules, past, place))
        roots -= np.sqrt(_with_strays(fleet.sizes.shares))
        roots *= 2 * np.sqrt(weight * fleet.sizes.worth)[:, None]
        residuals.append(_softened(roots.reshape(len(points), -1), _SIZES_MISSED))
    for series in observed.series:
        residuals.append(_softened(misses(observed, series, past) / series.sd, _SERIES_MISSED))
    level = scipy.special.logit(spr[:, observed.recent].mean(axis=1))
    return Outputs(np.hstack(residuals), scipy.special.logit(spr), np.log(f_over_m), level)


def _softened(residuals: Floats, usual: float) -> Floats:
    over = np.einsum("ij,ij->i", residuals, residuals) / residuals.shape[1] / usual + 1e-12
    return residuals * np.sqrt(np.log1p(over) / over)[:, None]


def expected_sizes(observed: Observed, schedules: Schedules, past: Past, fleet: int) -> Floats:
    """The share of this fleet's catch in each bin, for each of its rows of samples."""
    sizes = observed.fleets[fleet].sizes
    years, is_by_year = observed.places(sizes.years), sizes.steps[0] < 0
    numbers = (
        past.numbers[:, years].sum(axis=2) if is_by_year else past.numbers[:, years, sizes.steps]
    )
    caught = (numbers @ schedules.sizes * schedules.by_length[:, years, fleet]) @ sizes.gather
    return _with_strays(caught / (caught.sum(axis=2, keepdims=True) + 1e-300))


def _with_strays(shares: Floats) -> Floats:
    return shares * (1 - _STRAYS) + _STRAYS / shares.shape[-1]


def misses(observed: Observed, series: Series, past: Past) -> Floats:
    """The logarithms of the model over those of a series, in the scale that suits it best."""
    years, fleets = observed.places(series.years), slice(None)
    if series.fleet is not None:
        fleets = slice(series.fleet, series.fleet + 1)
    f, available = past.f[..., fleets], past.available[:, years, fleets]
    match series.kind:
        case "catch":
            values = f[:, years] * available
        case "effort":
            values = f[:, years]
        case "index":
            values = f.mean(axis=1, keepdims=True) * available
    gaps, weights = np.log(values.sum(axis=2) + 1e-300) - series.logs, series.sd**-2
    return gaps - (gaps @ weights / weights.sum())[:, None]


@dataclass(frozen=True, eq=False)
class Fit:
    """here: the outputs at the best `point`. slopes: their derivatives by each of its numbers.

    curvature: the inverse of the point's covariance.
    """

    point: Floats
    here: Outputs
    slopes: Outputs
    curvature: Floats

    @property
    def cost(self) -> float:
        return float(self.here.residuals @ self.here.residuals + self.point @ self.point)


def fitted(prior: Prior, progress: Progress) -> Fit:
    starts = prior.starts()
    fits = (
        _descended(prior, start, lambda part, done=done: progress((done + part) / len(starts)))
        for done, start in enumerate(starts)
    )
    return min(fits, key=lambda each: each.cost)


def _descended(prior: Prior, start: Floats, progress: Callable[..., None]) -> Fit:
    """Levenberg and Marquardt's method. Each round tries several dampings in one run."""
    fit, damping = _at(prior, start), 10.0
    for done in range(_MOST_ROUNDS):
        progress(1 - 0.8**done)
        point, residuals, dampings = fit.point, fit.here.residuals, damping * _DAMPINGS
        uphill = fit.slopes.residuals @ residuals + point
        matrices = fit.curvature + dampings[:, None, None] * np.eye(len(point))
        tried = point - np.linalg.solve(matrices, uphill[None, :, None])[..., 0]
        with np.errstate(all="ignore"):
            costs = (_outputs(prior, tried, tried).residuals ** 2).sum(axis=1)
        gains = fit.cost - costs - (tried**2).sum(axis=1)
        best = int(np.nan_to_num(gains, nan=-np.inf).argmax())
        if gains[best] > 0:
            fit, damping = _at(prior, tried[best]), max(dampings[best], 0.05)
        else:
            damping *= 1e3
        if 0 < gains[best] < _LEAST_GAIN + _LEAST_SHARE * fit.cost or damping > 1e7:
            break
    return fit


def _at(prior: Prior, point: Floats) -> Fit:
    """Two runs, so that nudges to the years alone share the slow sums over lengths."""
    nudged = point + _NUDGE * np.eye(len(point) + 1, len(point))
    shaping, others = np.split(nudged, [prior.shaping])
    parts = _outputs(prior, shaping, shaping), _outputs(prior, others, point[None])
    both = [np.concatenate(each) for each in zip(*parts, strict=True)]
    slopes = Outputs(*((each[:-1] - each[-1]) / _NUDGE for each in both))
    curvature = slopes.residuals @ slopes.residuals.T + np.eye(len(point))
    return Fit(point, Outputs(*(each[-1] for each in both)), slopes, curvature)
