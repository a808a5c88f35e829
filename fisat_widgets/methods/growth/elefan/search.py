"""The automatic search for the curve with the highest Rn, and the settings proposed for it.

Left free, Rn drifts to a low K and a high L∞: many slow cohorts touch every peak by chance. So
bounds are proposed from the data, and tests/benchmarks/elefan_defaults.py measures them.

Gradients are of no use on a step function. Curves spread evenly over the bounds are scored, each at
its best anchor, and the best of them climb by trial steps, with fewer and fewer climbers. Steps are
differences between climbers, so they follow the ridges.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats, Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import times_of_year
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.growth.elefan.esp import (
    SAME_MOMENT,
    SAME_SCORE,
    Curves,
    Restructured,
    restructure,
    step_count,
)
from fisat_widgets.methods.growth.elefan.score import (
    ElefanScore,
    Start,
    anchored,
    elefan_score,
    sampling_warnings,
    started,
    starting_point,
)
from fisat_widgets.methods.growth.movement import Movement, k_doubtful, limit_warnings, movement
from fisat_widgets.methods.result import Progress
from fisat_widgets.warning import GradedWarning, stops

ANY_K = (0.1, 10.0)
# The lowest, the likely and the highest L∞, as multiples of the longest fish but for a few. Below
# those fish, Rn gains by parking old cohorts in one peak, so only crowding there can lower them.
_USUAL, _CROWDED, _HIGHEST_WITH_PLUS_GROUP = (1, 1.1, 1.3), (0.88, 0.93, 1.1), 1.62
# The 90th percentile of length over the longest fish, from no crowding to full.
_CROWDING = 0.75, 0.9
# Where the movement is likely but not clear, its pace is less sure too.
_K_BELOW, _K_BELOW_UNSURE, _K_ABOVE = 1.55, 2.0, 2.0


def propose_bounds(data: LengthFrequency, linf: Span | None = None) -> dict[str, Span]:
    """Ranges of `linf` and `k` to search.

    L∞ is sought from the longest fish up, and K around the pace at which the modes move. Where
    they are not seen to move, K may be anything from 0.1 to 10.

    linf: a range that is settled already, for the range of K to suit.
    """
    seen = movement(checks.instance("data", data, LengthFrequency))
    lowest, likely, highest = _linfs(seen)
    lengths = linf or (lowest, highest)
    if not seen.is_likely:
        return {"linf": lengths, "k": ANY_K}
    # At another L∞, K changes so that a fish of middling length grows as fast as before.
    middling = min(seen.length_at(0.5), 0.8 * likely)
    to_grow = (np.array(linf or (likely, likely)) - middling) / (seen.linf - middling)
    fast, slow = (seen.k / to_grow.clip(0.2, 5)).tolist()
    below = _K_BELOW if seen.is_clear else _K_BELOW_UNSURE
    return {"linf": lengths, "k": (slow / below, fast * _K_ABOVE)}


def _linfs(seen: Movement) -> list[float]:
    """A gear can crowd fish near the longest. Only modes that are seen to arrive there show L∞."""
    if seen.is_cut_off:
        return [seen.longest, seen.linf, _HIGHEST_WITH_PLUS_GROUP * seen.longest]
    crowding = seen.length_at(0.9) / seen.longest if seen.is_clear else 0
    return [
        seen.longest * float(np.interp(crowding, _CROWDING, ends))
        for ends in zip(_USUAL, _CROWDED, strict=True)
    ]


def propose_window(data: LengthFrequency) -> int:
    """An odd number of classes for ELEFAN's running mean: about a sixth of the longest fish.

    It is at least 7, or 5 where the fish fill fewer than 12 classes.

    Parameters
    ----------
    data
        The samples.
    """
    seen = movement(checks.instance("data", data, LengthFrequency))
    filled = (data.counts.any(axis=1) & (data.edges[:-1] < seen.longest)).sum()
    half = min(seen.longest / data.class_width / 12, filled / 4)
    return 2 * int(max(3 if filled >= 12 else 2, half + 1e-6)) + 1


_WP_AXIS = 2
# For n axes, the root of x^(n + 1) = x + 1.
_GOLDEN_RATIOS = {2: 1.324717957244746, 4: 1.1673039782614187}
# Samples from more days of the year than this are grouped by five days, to keep the search quick.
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
    seasons = times_of_year(space.peaks.data)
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
    ratio = _GOLDEN_RATIOS[axes]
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


Bounds = tuple[float, float] | float

_K_BANDS = 48
# A search that ends within this share of its range from a bound was stopped by that bound.
_NEAR_BOUND = 0.015
# A rival explains nearly as much as the best curve, with a K at least this many times apart.
_RIVAL_SHARE, _RIVAL_K_RATIO = 0.95, 1.3


@dataclass(frozen=True)
class Rival:
    growth: Growth
    rn: float


class ElefanFit(ElefanScore):
    """The best curve found. `rivals` are unlike curves that score nearly as well."""

    title = "ELEFAN I, best fit"

    bounds: dict[str, tuple[float, float]]
    rivals: tuple[Rival, ...]

    @property
    def estimable(self) -> bool:
        """False if the curve must not be used. The warnings then hold a stop."""
        return not stops(self.warnings)


def elefan(
    data: LengthFrequency,
    linf: Bounds | None = None,
    k: Bounds | None = None,
    seasonal: bool = False,
    window: int | None = None,
    seed: int = 0,
    *,
    start: Start | None = None,
    max_age: float | None = None,
    damp_rare: bool = False,
    progress: Progress | None = None,
) -> ElefanFit:
    """Search for the growth curve with the highest Rn (see `elefan_score`).

    Parameters
    ----------
    data
        The samples.
    linf, k
        A range (low, high) to search, or one number to hold fixed; proposed if left out.
    seasonal
        Also search C and WP.
    window
        The classes in the running mean; `propose_window` if left out.
    seed
        Has no effect. The search is the same every time.
    start
        A (date, length) that the curve must pass through.
    max_age
        How long a cohort is followed, in years; by default until 95% of L∞, rounded up.
    damp_rare
        Lower the peaks that hold few fish, dividing each by √(1 + 2/count).
    progress
        Called with the fraction done. It cancels the work by raising.

    Examples
    --------
    The simulated goatfish has L∞ 19.5 cm and K 0.9, so φ′ is 2.53.

    >>> import fisat_widgets as fw
    >>> round(fw.elefan(fw.example().data).growth.phi_prime, 1)
    2.5
    """
    window = propose_window(data) if window is None else window
    peaks, bounds = restructure(data, window, damp_rare), search_bounds(data, linf, k)
    space = SearchSpace(peaks, bounds, checks.flag("seasonal", seasonal), start, max_age)
    checks.whole("seed", seed)
    best, *rivals = _best_curves(space, progress)
    score = elefan_score(data, best.growth, window, max_age=max_age, damp_rare=damp_rare)
    warnings = _rival_warnings(rivals)
    for name, limits in bounds.items():
        warnings += limit_warnings(name, getattr(best.growth, name), limits, _NEAR_BOUND)
    warnings += linf_warnings(data, best.growth.linf)
    of_samples = sampling_warnings(data, k_is_given=not np.ptp(bounds["k"]))
    # The doubts of a curve that must not be used would only hide its stop.
    warnings = of_samples if stops(of_samples) else of_samples + warnings
    fields: dict[str, Any] = vars(score) | {"warnings": warnings}
    return ElefanFit(**fields, bounds=bounds, rivals=tuple(rivals))


def search_bounds(
    data: LengthFrequency, linf: Bounds | None, k: Bounds | None
) -> dict[str, tuple[float, float]]:
    """The given ranges, and proposed ones for what is not given."""
    given = {
        name: checks.bounds(name, each)
        for name, each in (("linf", linf), ("k", k))
        if each is not None
    }
    return given if len(given) == 2 else propose_bounds(data, given.get("linf")) | given


def refitted(
    data: LengthFrequency,
    earlier: ElefanFit,
    bounds: dict[str, tuple[float, float]],
    seasonal: bool,
    window: int | None = None,
    *,
    effort: float,
    seed: int = 0,
) -> Growth:
    """The best curve of like samples, or with another window, with none of a fit's checks.

    The search starts from the earlier fit's peaks, and makes the share `effort` of its trials.
    """
    space = SearchSpace(restructure(data, window or earlier.window), bounds, seasonal)
    known = [earlier.growth, *(rival.growth for rival in earlier.rivals)]
    points, _ = explore(on_plain_calendar(space), known, effort, seed)
    return _anchored(space, points[:1])[0].growth


def _best_curves(space: SearchSpace, progress: Progress | None) -> list[Rival]:
    """The best curve, and then its rivals."""
    points, esp = explore(on_plain_calendar(space), progress=progress)
    near = points[esp >= esp[0] - (1 - _RIVAL_SHARE) * abs(esp[0])]
    _, tops = np.unique((near[:, 1] * _K_BANDS).astype(int), return_index=True)
    tops = near[np.sort(tops)]
    tops[0] = polished(space, tops[0])
    return _distinct(_anchored(space, tops))


def _anchored(space: SearchSpace, points: Floats) -> list[Rival]:
    curves = space.curves(points)
    esp, anchors = anchored(space.peaks, curves, space.start)
    rows = np.column_stack([curves.linf, curves.k, anchors, curves.c, curves.wp]).tolist()
    return [
        Rival(Growth(*row), rn) for row, rn in zip(rows, space.peaks.rn(esp).tolist(), strict=True)
    ]


def _distinct(ranked: list[Rival]) -> list[Rival]:
    """The first curve, and those that are unlike every better one."""
    kept = ranked[:1]
    for curve in ranked:
        apart = (abs(np.log(curve.growth.k / other.growth.k)) for other in kept)
        if min(apart) > np.log(_RIVAL_K_RATIO):
            kept.append(curve)
    return kept


def _rival_warnings(rivals: list[Rival]) -> list[GradedWarning]:
    listed = "; ".join(
        f"L∞ {rival.growth.linf:.3g}, K {rival.growth.k:.2g} (Rn {rival.rn:.3f})"
        for rival in rivals[:3]
    )
    text = f"Other curves fit about as well, so K is not well fixed: {listed}."
    return [k_doubtful(text)] if rivals else []
