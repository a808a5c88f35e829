"""A global search for the highest ESP, in large batches.

Gradients are of no use on a step function. Curves spread evenly over the bounds are scored, each at
its best anchor, and the best of them climb by trial steps, with fewer and fewer climbers. Steps are
differences between climbers, so they follow the ridges.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.methods.growth import footing
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.anchor import step_count
from fisat_widgets.methods.growth.elefan.restructure import Restructured
from fisat_widgets.methods.growth.elefan.score import Start, started, starting_point
from fisat_widgets.methods.growth.elefan.scoring import SAME_MOMENT, SAME_SCORE, Curves
from fisat_widgets.methods.result import Progress

_WP_AXIS = 2
_MOST_DAYS = 73
# The last step, on the true dates, changes L∞ and K by no more than this share.
_POLISH = 0.01
# The share of the trials that is spread evenly, the rounds of climbing, and the first and last
# numbers of climbers: without seasons, and with them.
_PLANS = {False: (0.5, 10, 250, 16), True: (0.23, 20, 70, 5)}
# The more samples, the smoother their sum, so a long record needs fewer trials.
_MOST_TRIALS, _STEPS_IN_ALL, _FEWEST_TRIALS = 9000, 9e6, {False: 700, True: 2000}


@dataclass(frozen=True)
class SearchSpace:
    """Curves as points of the unit cube: log L∞, log K and, with seasons, WP and C."""

    peaks: Restructured
    bounds: dict[str, tuple[float, float]]
    seasonal: bool
    start: Start | None = None
    max_age: float | None = None

    def __post_init__(self) -> None:
        if self.start is not None:
            starting_point(self.start, self.bounds["linf"][0])

    def curves(self, points: Floats) -> Curves:
        linf, k = (
            (low * (high / low) ** points[:, axis]).clip(low, high)
            for axis, (low, high) in enumerate((self.bounds["linf"], self.bounds["k"]))
        )
        wp, c = points[:, _WP_AXIS:].T if self.seasonal else (0.0, 0.0)
        return Curves.of(linf, k, c, wp, self.max_age)

    def points(self, curves: Sequence[Growth]) -> Floats:
        """The nearest points within the bounds."""
        points = np.array([(each.linf, each.k, each.wp, each.c) for each in curves]).reshape(-1, 4)
        low, high = np.log([self.bounds["linf"], self.bounds["k"]]).T
        points[:, :2] = (np.log(points[:, :2]) - low) / np.maximum(high - low, 1e-12)
        return points[:, : 4 if self.seasonal else 2].clip(0, 1)

    def esp(self, points: Floats) -> Floats:
        """Rounded, so that rounding error, which the scale of the counts changes, breaks no tie."""
        esp, _ = started(self.peaks, self.curves(points), self.start)
        return np.rint(esp / SAME_SCORE) * SAME_SCORE


def explore(
    space: SearchSpace,
    known: Sequence[Growth] = (),
    share: float = 1,
    seed: int = 0,
    progress: Progress | None = None,
) -> tuple[Floats, Floats]:
    """Every point tried and its ESP, the highest first.

    known: curves to look near as well.
    share: of the usual number of trials.
    """
    even, rounds, first, last = _PLANS[space.seasonal]
    trials = _STEPS_IN_ALL / step_count(space.peaks)
    trials = share * np.clip(trials, _FEWEST_TRIALS[space.seasonal], _MOST_TRIALS)
    fewer = (trials / _MOST_TRIALS) ** 0.5
    rounds = max(3, round(rounds * fewer))
    batch = int(trials * (1 - even) / rounds)
    random, given = np.random.default_rng(seed), space.points(known)
    # On the very same curves, ties would keep a resample at the first answer.
    given = (given + random.normal(0, 0.01, given.shape)).clip(0, 1)
    axes = int(given.shape[1])
    points = np.vstack([given, (_spread(int(trials * even), axes) + random.random(axes)) % 1])
    tried: list[tuple[Floats, Floats]] = []

    def scored(some: Floats) -> Floats:
        if progress:
            progress(min(1, sum(len(each) for each, _ in tried) / trials))
        tried.append((some, space.esp(some)))
        return tried[-1][1]

    scores = np.hstack([scored(some) for some in np.array_split(points, len(points) // batch + 1)])
    for count in np.geomspace(first * fewer, max(3, last * fewer), rounds).astype(int):
        best = np.argsort(-scores, kind="stable")[:count]
        points, scores = points[best], scores[best]
        steps = _steps_from(points, max(1, batch // len(points)), random)
        reached = scored(steps.reshape(-1, points.shape[1])).reshape(len(points), -1)
        top = np.arange(len(points)), reached.argmax(axis=1)
        moves = reached[top] >= scores
        points[moves], scores[moves] = steps[top][moves], reached[top][moves]
    points, scores = map(np.concatenate, zip(*tried, strict=True))
    order = np.argsort(-scores, kind="stable")
    return points[order], scores[order]


def on_plain_calendar(space: SearchSpace) -> SearchSpace:
    """Without leap days, so that the year does not choose among near-equal peaks.

    Samples from very many days are moved by up to two, so that they can be added up.
    """
    if space.start is not None:
        return space
    seasons = footing.seasons(space.peaks.data)
    if len(np.unique(seasons)) > _MOST_DAYS:
        seasons = np.rint(seasons * _MOST_DAYS) / _MOST_DAYS % 1
    if np.allclose(seasons, space.peaks.seasons, rtol=0, atol=SAME_MOMENT):
        return space
    return replace(space, peaks=replace(space.peaks, seasons=seasons))


def polished(space: SearchSpace, point: Floats) -> Floats:
    """The highest point very near this one."""
    spans = np.ptp(np.log([space.bounds["linf"], space.bounds["k"]]), axis=1)
    reach = _POLISH / np.append(spans.clip(min=_POLISH), [1, 1])[: len(point)]
    count = int(np.clip(_STEPS_IN_ALL / 20 / step_count(space.peaks), 30, 300))
    points = (point + reach * (2 * _spread(count, len(point)) - 1)).clip(0, 1)
    return points[space.esp(points).argmax()]


def _spread(count: int, axes: int) -> Floats:
    """Points that fill the cube evenly: multiples of the powers of a generalised golden ratio."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / (axes + 1))
    strides: Floats = np.array([ratio**-axis for axis in range(1, axes + 1)])
    return (0.5 + np.arange(count)[:, None] * strides) % 1


def _steps_from(points: Floats, each: int, random: np.random.Generator) -> Floats:
    """Points to try: by climber, trial and axis."""
    shape, circular = (len(points), each), np.arange(points.shape[1]) == _WP_AXIS
    steps = np.subtract(*points[random.integers(len(points), size=(2, *shape))])
    steps[..., circular] = (steps[..., circular] + 0.5) % 1 - 0.5
    steps += random.normal(0, 0.02, steps.shape)
    # A step that leaves one axis alone more often keeps the peaks already hit.
    held = random.integers(2 * points.shape[1], size=(*shape, 1))
    steps *= held != np.arange(points.shape[1])
    tried = points[:, None] + steps * 0.7 * 30 ** -random.random((*shape, 1))
    return np.where(circular, tried % 1, tried.clip(0, 1))
