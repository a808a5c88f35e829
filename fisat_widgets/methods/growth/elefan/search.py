"""The automatic search for the curve with the highest Rn."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.growth.doubts import k_doubtful, limit_warnings
from fisat_widgets.methods.growth.elefan.climb import (
    SearchSpace,
    explore,
    on_plain_calendar,
    polished,
)
from fisat_widgets.methods.growth.elefan.proposal import propose_bounds, propose_window
from fisat_widgets.methods.growth.elefan.restructure import restructure
from fisat_widgets.methods.growth.elefan.score import (
    ElefanScore,
    Start,
    anchored,
    elefan_score,
    sampling_warnings,
)
from fisat_widgets.methods.growth.elefan.surface import SYMBOLS
from fisat_widgets.methods.result import Progress
from fisat_widgets.warning import GradedWarning, stops

Bounds = tuple[float, float] | float

_K_BANDS = 48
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
