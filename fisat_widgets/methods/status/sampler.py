"""Draws from a posterior whose prior is standard normal, by tempering a cloud of particles."""

from collections.abc import Callable

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.result import Progress, unwatched

LogLikelihood = Callable[[Floats], Floats]

_FIRST_LOOK, _PARTICLES = 3000, 500
_MOVES, _LAST_MOVES, _KEPT_EVERY = 6, 40, 8
# Each step of tempering leaves this share of the particles useful.
_USEFUL, _MOST_STEPS = 0.4, 12


def sample(
    log_likelihood: LogLikelihood,
    size: int,
    rng: np.random.Generator,
    progress: Progress = unwatched,
) -> Floats:
    """Points with a row for each of `size` parameters, and a column for each draw."""
    points = rng.standard_normal((size, _FIRST_LOOK))
    parts = []
    for part in np.hsplit(points, 6):
        progress(0)
        parts.append(log_likelihood(part))
    fits = np.concatenate(parts)
    power = 0.0
    for step in range(1, _MOST_STEPS + 1):
        rise = 1 - power if step == _MOST_STEPS else _next_rise(fits, 1 - power)
        power += rise
        chosen = resampled(rise * fits, _PARTICLES, rng)
        points, fits = points[:, chosen], fits[chosen]
        if power > 1 - 1e-9:
            break
        for move in range(_MOVES):
            progress(power / 2)
            _move(points, fits, log_likelihood, power, rng, afresh=move % 3 == 0)
    kept = []
    for move in range(1, _LAST_MOVES + 1):
        progress(0.5 + 0.4 * move / _LAST_MOVES)
        _move(points, fits, log_likelihood, 1, rng, afresh=move % 2 == 0)
        if move % _KEPT_EVERY == 0 and move > _KEPT_EVERY:
            kept.append(points.copy())
    return np.hstack(kept)


def resampled(log_weights: Floats, count: int, rng: np.random.Generator) -> np.ndarray:
    """Places chosen in proportion to their weights, in a random order."""
    reached = np.exp(log_weights - log_weights.max()).cumsum()
    marks = (np.arange(count) + rng.random()) / count * reached[-1]
    return rng.permutation(np.searchsorted(reached, marks))


def _next_rise(fits: Floats, most: float) -> float:
    rises = most * np.geomspace(1, 1e-4, 40)
    weights = np.exp(rises[:, None] * (fits - fits.max()))
    useful = weights.sum(axis=1) ** 2 / (weights**2).sum(axis=1)
    enough = useful >= _USEFUL * _PARTICLES
    return float(rises[enough.argmax() if enough.any() else -1])


def _move(
    points: Floats,
    fits: Floats,
    log_likelihood: LogLikelihood,
    power: float,
    rng: np.random.Generator,
    *,
    afresh: bool,
) -> None:
    """One Metropolis step in place: to a new draw from the cloud's normal, or along the cloud."""
    size, count = points.shape
    if afresh:
        centre = points.mean(axis=1, keepdims=True)
        root = np.linalg.cholesky(np.cov(points) + 1e-8 * np.eye(size))
        old, new = np.linalg.inv(root) @ (points - centre), rng.standard_normal(points.shape)
        proposed, odds = centre + root @ new, 0.5 * (new**2 - old**2).sum(axis=0)
    else:
        gaps = points[:, rng.permutation(count)] - points[:, rng.permutation(count)]
        proposed = points + rng.uniform(0.1, 0.7, count) * gaps
        odds = np.zeros(count)
    new_fits = log_likelihood(proposed)
    odds += power * (new_fits - fits) + 0.5 * (points**2 - proposed**2).sum(axis=0)
    taken = np.log(rng.random(count)) < odds
    points[:, taken], fits[taken] = proposed[:, taken], new_fits[taken]
