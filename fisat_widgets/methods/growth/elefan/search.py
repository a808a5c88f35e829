"""The automatic search for the curve with the highest Rn."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.growth.doubts import k_doubtful, limit_warnings
from fisat_widgets.methods.growth.elefan.climb import Climbers
from fisat_widgets.methods.growth.elefan.proposal import propose_bounds, propose_window
from fisat_widgets.methods.growth.elefan.restructure import Restructured, restructure
from fisat_widgets.methods.growth.elefan.score import (
    ElefanScore,
    Start,
    anchored,
    elefan_score,
    sampling_warnings,
    starting_point,
)
from fisat_widgets.methods.growth.elefan.scoring import Curves, esp_at
from fisat_widgets.methods.growth.elefan.surface import SYMBOLS
from fisat_widgets.methods.result import Progress
from fisat_widgets.warning import stops

Bounds = tuple[float, float] | float

# Random points at the outset, trials in a round, and rounds.
_PLAIN_EFFORT = 6000, 700, 20
_SEASONAL_EFFORT = 12_000, 2800, 36
_K_BANDS = 16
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

    linf, k: a range (low, high) to search, or one number to hold fixed; proposed if left out.
    seasonal: also search C and WP.
    window: the classes in the running mean; `propose_window` if left out.
    start: a (date, length) that the curve must pass through.
    """
    window = propose_window(data) if window is None else window
    peaks, bounds = restructure(data, window, damp_rare), search_bounds(data, linf, k)
    space = SearchSpace(peaks, bounds, checks.flag("seasonal", seasonal), start, max_age)
    best, *rivals = best_curves(space, checks.whole("seed", seed), progress)
    score = elefan_score(data, best.growth, window, max_age=max_age, damp_rare=damp_rare)
    warnings = _rival_warnings(rivals)
    for name, limits in bounds.items():
        warnings += limit_warnings(SYMBOLS[name], getattr(best.growth, name), limits, _NEAR_BOUND)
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


@dataclass(frozen=True)
class SearchSpace:
    """Curves as points of the unit cube: phase, log L∞, log K and, with seasons, WP and C."""

    peaks: Restructured
    bounds: dict[str, tuple[float, float]]
    seasonal: bool
    start: Start | None = None
    max_age: float | None = None

    def curves(self, points: Floats) -> Curves:
        linf, k = (
            (low * (high / low) ** points[:, axis]).clip(low, high)
            for axis, (low, high) in ((1, self.bounds["linf"]), (2, self.bounds["k"]))
        )
        c, wp = (points[:, 4], points[:, 3]) if self.seasonal else (0.0, 0.0)
        return Curves.of(linf, k, c, wp, self.max_age)

    def esp(self, points: Floats) -> Floats:
        curves, lowest_linf = self.curves(points), self.bounds["linf"][0]
        if self.start is not None:
            starts = curves.starts_through(*starting_point(self.start, lowest_linf))
        else:
            # The phase is taken among the peaks: there, unlike at length zero, it barely moves
            # when K does.
            among_peaks = self.peaks.data.midlengths[self.peaks.first].mean()
            pivot = np.array([min(among_peaks, 0.8 * lowest_linf)])
            starts = points[:, 0] - curves.ages_at(pivot)[:, 0]
        return esp_at(self.peaks, curves, starts)


def best_curves(space: SearchSpace, seed: int, progress: Progress | None = None) -> list[Rival]:
    """The best curve and then its rivals, with none of a fit's checks: quick enough to resample."""
    curves = space.curves(_search(space, seed, progress))
    esp, anchors = anchored(space.peaks, curves, space.start)
    rows = np.column_stack([curves.linf, curves.k, anchors, curves.c, curves.wp]).tolist()
    rn = space.peaks.rn(esp).tolist()
    return _distinct([Rival(Growth(*rows[i]), rn[i]) for i in np.argsort(-esp, kind="stable")])


def _search(space: SearchSpace, seed: int, progress: Progress | None) -> Floats:
    """The highest points found, and the highest in each band of K."""
    random = np.random.default_rng(seed)
    outset, trials, rounds = _SEASONAL_EFFORT if space.seasonal else _PLAIN_EFFORT
    circular = np.array([True, False, False, True, False][: 5 if space.seasonal else 3])
    points = random.random((outset, len(circular)))
    scores = np.empty(outset)
    for first in range(0, outset, trials):
        if progress:
            progress(first / (outset + trials * rounds))
        scores[first : first + trials] = space.esp(points[first : first + trials])
    bands = (points[:, 2] * _K_BANDS).astype(int)
    tops = [np.where(bands == band, scores, -np.inf).argmax() for band in range(_K_BANDS)]
    scouts = Climbers(space.esp, circular, points[tops], scores[tops])
    leaders = Climbers(space.esp, circular, points, scores)
    for done, count in enumerate(np.geomspace(150, 8, rounds).astype(int)):
        if progress:
            progress((outset + trials * done) / (outset + trials * rounds))
        leaders.keep_best(count)
        leaders.step(trials, random)
        if done % 4 == 0:
            scouts.step(trials, random, reach=0.2)
    return np.concatenate([leaders.points, scouts.points])


def _distinct(ranked: list[Rival]) -> list[Rival]:
    """The first curve, and those nearly as good that are unlike every better one."""
    lowest_rn = (10 * ranked[0].rn) ** _RIVAL_SHARE / 10
    kept = ranked[:1]
    for curve in ranked:
        apart = (abs(np.log(curve.growth.k / other.growth.k)) for other in kept)
        if curve.rn >= lowest_rn and min(apart) > np.log(_RIVAL_K_RATIO):
            kept.append(curve)
    return kept


def _rival_warnings(rivals: list[Rival]) -> list[str]:
    listed = "; ".join(
        f"L∞ {rival.growth.linf:.3g}, K {rival.growth.k:.2g} (Rn {rival.rn:.3f})"
        for rival in rivals[:3]
    )
    text = f"Other curves fit about as well, so K is not well fixed: {listed}."
    return [k_doubtful(text)] if rivals else []
