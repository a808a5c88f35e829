"""Checks of a growth curve against its samples, in plain words."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import FISH_ABOVE_LINF, LINF_FAR_ABOVE, Growth, is_too_low
from fisat_widgets.methods.growth.doubts import for_given_k, k_doubtful
from fisat_widgets.methods.growth.elefan.proposal import propose_window
from fisat_widgets.methods.growth.elefan.search import Bounds, ElefanFit, elefan, search_bounds
from fisat_widgets.methods.growth.likelihood.fit import likelihood_growth
from fisat_widgets.methods.growth.likelihood.result import LikelihoodFit
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.growth.shepherd import Shepherd
from fisat_widgets.methods.growth.signal import GrowthSignal, growth_signal
from fisat_widgets.methods.handling.regroup import regroup
from fisat_widgets.methods.result import Estimate, Progress, Result, rounded
from fisat_widgets.warning import caution, graded, stops

ELEFAN, LIKELIHOOD = "ELEFAN", "Likelihood"
ONE_MAXIMUM, STEADY = "one best curve", "steady across settings"

# Values of K that differ by more than these factors tell different stories.
_SWING, _DISAGREEMENT = 1.5, 1.35
# L∞ is seldom more than this many times the longest fish but for a few.
_FAR_LINF = 1.4
_FEWEST_WIDE_CLASSES = 10


@dataclass(frozen=True)
class Check:
    """The `finding` of a check that did not pass is a graded warning."""

    name: str
    passed: bool
    finding: str


class GrowthDiagnostics(Result):
    """`checks` has each question and its answer, and `fits` the curves that were compared."""

    title = "Growth diagnostics"
    assumes = "Passing every check does not prove a curve: all methods see the same samples."

    growth: Growth
    signal: GrowthSignal
    checks: tuple[Check, ...]
    fits: dict[str, Growth]
    unit: str | None

    @property
    def estimable(self) -> bool:
        """False if the curve must not be used. The warnings then hold a stop."""
        return not stops(self.warnings)

    def estimates(self) -> list[Estimate]:
        passed = sum(check.passed for check in self.checks)
        return [Estimate("Checks passed", f"{passed} of {len(self.checks)}")]

    def meaning(self) -> str:
        if not self.estimable:
            return "The samples cannot fix growth, so there is nothing more to check."
        doubts = "; ".join(check.name for check in self.checks if not check.passed)
        return (
            f"In doubt: {doubts}." if doubts else "Nothing in the samples speaks against the curve."
        )

    def to_frame(self) -> pd.DataFrame:
        rows = [(c.name, "passed" if c.passed else "in doubt", c.finding) for c in self.checks]
        return pd.DataFrame(rows, columns=["check", "verdict", "finding"])


def diagnose_growth(
    data: LengthFrequency,
    growth: Growth,
    *,
    linf: Bounds | None = None,
    k: Bounds | None = None,
    window: int | None = None,
    seed: int = 0,
    fit: Result | None = None,
    progress: Progress | None = None,
) -> GrowthDiagnostics:
    """Ask whether the samples can fix a growth curve, and whether they bear this one out.

    The checks are that modes move; that L∞ is near the longest fish; that ELEFAN has one maximum,
    which stays put when the window or the class width changes; and that ELEFAN, the likelihood fit
    and this curve agree on K. The fits are seasonal if `growth` is.

    linf, k, window: ELEFAN's bounds and window; proposed if left out.
    fit: the result of `elefan` or `likelihood_growth` that gave `growth`, so that it is not
        searched for again. An ELEFAN fit also gives the bounds and the window.
    """
    signal = growth_signal(data)
    checks.instance("growth", growth, Growth)
    fits = _already_made(data, fit)
    if isinstance(fit, ElefanFit):
        linf, k, window = fit.bounds["linf"], fit.bounds["k"], fit.window
    bounds = search_bounds(data, linf, k)
    low_k, high_k = bounds["k"]
    doubts = [*(for_given_k(signal.warnings) if low_k == high_k else signal.warnings)]
    doubts += stops(fit.warnings if fit else ())
    found = [Check("modes move", not doubts, doubts[0] if doubts else signal.meaning())]
    if not stops(doubts):
        trials = list(_trials(data, growth.c > 0, bounds, window, seed))
        for done, (name, search) in enumerate(trials):
            if progress:
                progress(done / len(trials))
            if name == ELEFAN:
                fits[name] = fits.get(name) or search()
            elif name not in fits:
                # Coarse data may not bear wider classes or a likelihood fit.
                with suppress(InputError):
                    fits[name] = search()
        found += [linf_check(data, growth), _maxima_check(fits), _swing_check(fits)]
        found += [_agreement_check(growth, fits)]
    # ELEFAN's rivals and its window say little about another method's curve.
    minor = (ONE_MAXIMUM, STEADY) if fit and not isinstance(fit, ElefanFit) else ()
    doubts += [
        graded(check.finding).at("note") if check.name in minor else check.finding
        for check in found
        if not check.passed
    ]
    return GrowthDiagnostics(
        growth=growth,
        signal=signal,
        checks=tuple(found),
        fits={name: each.growth for name, each in fits.items()},
        unit=data.unit,
        warnings=tuple(doubts),
        subject=data.name,
    )


def _already_made(data: LengthFrequency, fit: Result | None) -> dict[str, Any]:
    if fit is None:
        return {}
    if not isinstance(fit, ElefanFit | LikelihoodFit | Shepherd):
        raise InputError("fit must be a result of elefan, likelihood_growth or shepherd.")
    if isinstance(fit, Shepherd):
        return {}
    if not np.array_equal(fit.data.counts, data.counts):
        raise InputError("fit was made on other samples than data.")
    return {ELEFAN if isinstance(fit, ElefanFit) else LIKELIHOOD: fit}


def _trials(
    data: LengthFrequency,
    seasonal: bool,
    bounds: dict[str, tuple[float, float]],
    window: int | None,
    seed: int,
) -> Iterator[tuple[str, Callable[[], Any]]]:
    window = propose_window(data) if window is None else checks.whole("window", window)
    search = partial(elefan, linf=bounds["linf"], k=bounds["k"], seasonal=seasonal, seed=seed)
    yield ELEFAN, partial(search, data, window=window)
    step = 2 * max(1, window // 7)
    for other in (window - step, window + step):
        yield f"Window {other}", partial(search, data, window=other)
    if data.counts.any(axis=1).sum() >= 2 * _FEWEST_WIDE_CLASSES:
        wide = regroup(data, 2 * data.class_width)
        yield "Wider classes", partial(search, wide, window=max(5, window // 2 | 1))
    held: dict[str, Any] = {name: low for name, (low, high) in bounds.items() if low == high}
    yield LIKELIHOOD, partial(likelihood_growth, data, seasonal, profile=False, **held)


def linf_check(data: LengthFrequency, growth: Growth) -> Check:
    seen = movement(data)
    ratio = growth.linf / seen.longest
    finding = (
        f"L∞ ({rounded(growth.linf)}) is {ratio:.2f} times the length of the longest fish but for "
        f"a few ({rounded(seen.longest)})."
    )
    name = "L∞ near the longest fish"
    if is_too_low(data, growth.linf):
        finding += " Fish do not differ that much: L∞ is probably too low, and then so is Z."
        return Check(name, False, caution(FISH_ABOVE_LINF, finding, "life_history"))
    if ratio > _FAR_LINF and not seen.is_cut_off:
        finding += " The samples say little about an L∞ so far beyond them, and Z depends on it."
        return Check(name, False, caution(LINF_FAR_ABOVE, finding, "life_history"))
    return Check(name, True, finding)


def _maxima_check(fits: dict[str, Any]) -> Check:
    best, rivals = fits[ELEFAN].growth, fits[ELEFAN].rivals
    finding = "No unlike curve within ELEFAN's bounds scores nearly as well as its best."
    if rivals:
        others = " or ".join(rounded(rival.growth.k, 2) for rival in rivals[:3])
        finding = k_doubtful(
            f"ELEFAN has near-equal maxima: K = {others} scores almost as well as "
            f"K = {rounded(best.k, 2)}."
        )
    return Check(ONE_MAXIMUM, not rivals, finding)


def _swing_check(fits: dict[str, Any]) -> Check:
    values = [fit.growth.k for name, fit in fits.items() if name != LIKELIHOOD]
    steady = max(values) <= _SWING * min(values)
    reach = f"from {rounded(min(values), 2)} to {rounded(max(values), 2)}"
    finding = (
        f"With other windows and class widths, ELEFAN's K only goes {reach}."
        if steady
        else k_doubtful(
            f"ELEFAN's K swings {reach} with the window or the class width, so these settings "
            "decide it as much as the fish do."
        )
    )
    return Check(STEADY, steady, finding)


def _agreement_check(growth: Growth, fits: dict[str, Any]) -> Check:
    name, second = "methods agree", fits.get(LIKELIHOOD)
    if second is None or not second.estimable:
        cause = "cannot be made on these samples" if second is None else "cannot fix K"
        text = f"The likelihood fit {cause}, so K has no second opinion."
        return Check(name, False, k_doubtful(text))
    values = {"ELEFAN": fits[ELEFAN].growth.k, "the likelihood fit": second.growth.k}
    if all(rounded(growth.k, 2) != rounded(k, 2) for k in values.values()):
        values["the curve in use"] = growth.k
    listed = ", ".join(f"{rounded(k, 2)} by {who}" for who, k in values.items())
    if max(values.values()) <= _DISAGREEMENT * min(values.values()):
        return Check(name, True, f"K is {listed}.")
    return Check(
        name,
        False,
        k_doubtful(
            f"The methods disagree: K is {listed}. Look at each curve over the samples before you "
            "trust one."
        ),
    )
