"""Checks of a growth curve against its samples, in plain words."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import FISH_ABOVE_LINF, LINF_FAR_ABOVE, Growth, is_too_low
from fisat_widgets.methods.growth.elefan.search import (
    Bounds,
    ElefanFit,
    elefan,
    refitted,
    search_bounds,
)
from fisat_widgets.methods.growth.likelihood.fit import LikelihoodFit, likelihood_growth
from fisat_widgets.methods.growth.likelihood.model import busiest_years
from fisat_widgets.methods.growth.movement import (
    GrowthSignal,
    for_given_k,
    growth_signal,
    k_doubtful,
    k_not_fixed,
    movement,
)
from fisat_widgets.methods.growth.shepherd import Shepherd
from fisat_widgets.methods.handling.regrouping import regroup
from fisat_widgets.methods.result import Estimate, Progress, Result, rounded
from fisat_widgets.warning import GradedWarning, Level, caution, stops

# Values of K that differ by more than these factors tell different stories.
_SWING, _DISAGREEMENT = 1.5, 1.35
# So do growth rates. Beyond the second, ELEFAN's is more often a blunder than not.
_UNLIKE_PACE, _CONTRADICTION = 1.5, 2
# L∞ is seldom more than this many times the longest fish but for a few.
_FAR_LINF = 1.4
_FEWEST_WIDE_CLASSES = 10
# The other settings get this share of the trials of ELEFAN's own search.
_EFFORT = 0.25


@dataclass(frozen=True)
class Check:
    """The `finding` of a check that did not pass is a graded warning."""

    name: str
    passed: bool
    finding: str

    @property
    def warnings(self) -> tuple[GradedWarning, ...]:
        return (self.finding,) if isinstance(self.finding, GradedWarning) else ()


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
            return "The samples cannot fix growth."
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

    Parameters
    ----------
    data
        The samples.
    growth
        The curve, in the unit of the data.
    linf, k, window
        ELEFAN's bounds and window; proposed if left out.
    seed
        Has no effect.
    fit
        The result of `elefan` or `likelihood_growth` that gave `growth`, so that it is not searched
        for again. An ELEFAN fit also gives the bounds and the window.
    progress
        Called with the fraction done. It cancels the work by raising.
    """
    signal = growth_signal(data)
    checks.instance("growth", growth, Growth)
    _check_fit(data, fit)
    if isinstance(fit, ElefanFit):
        linf, k, window = fit.bounds["linf"], fit.bounds["k"], fit.window
    bounds = search_bounds(data, linf, k)
    low_k, high_k = bounds["k"]
    doubts = [*(for_given_k(signal.warnings) if low_k == high_k else signal.warnings)]
    doubts += stops(fit.warnings if fit else ())
    found = [Check("modes move", not doubts, doubts[0] if doubts else signal.meaning())]
    by_elefan = fit if isinstance(fit, ElefanFit) else None
    by_likelihood = fit if isinstance(fit, LikelihoodFit) else None
    curves = {"ELEFAN": by_elefan.growth} if by_elefan else {}
    if not stops(doubts):
        seasonal = growth.c > 0
        by_elefan = by_elefan or elefan(data, bounds["linf"], bounds["k"], seasonal, window, seed)
        curves = {"ELEFAN": by_elefan.growth, **_other_settings(data, by_elefan, seasonal)}
        by_likelihood = by_likelihood or _second_opinion(data, seasonal, bounds, progress)
        of_linf = linf_check(data, growth)
        of_elefan = [_maxima_check(by_elefan), _swing_check(curves)]
        agreement = _agreement_check(
            data, growth, by_elefan, by_likelihood, may_stop=fit is by_elefan
        )
        found += [of_linf, *of_elefan, agreement]
        # ELEFAN's rivals and its window say little about another method's curve.
        level: Level = "caution" if fit is None or fit is by_elefan else "note"
        doubts += of_linf.warnings
        doubts += [each.at(level) for check in of_elefan for each in check.warnings]
        doubts += agreement.warnings
    return GrowthDiagnostics(
        growth=growth,
        signal=signal,
        checks=tuple(found),
        fits=curves | ({"Likelihood": by_likelihood.growth} if by_likelihood else {}),
        unit=data.unit,
        warnings=tuple(doubts),
        subject=data.name,
    )


def _check_fit(data: LengthFrequency, fit: Result | None) -> None:
    if not isinstance(fit, ElefanFit | LikelihoodFit | Shepherd | None):
        raise InputError("fit must be a result of elefan, likelihood_growth or shepherd.")
    if isinstance(fit, ElefanFit | LikelihoodFit) and not np.array_equal(
        fit.data.counts, data.counts
    ):
        raise InputError("fit was made on other samples than data.", code="other_samples")


def _other_settings(data: LengthFrequency, fit: ElefanFit, seasonal: bool) -> dict[str, Growth]:
    step = 2 * max(1, fit.window // 7)
    trials = {f"Window {each}": (data, each) for each in (fit.window - step, fit.window + step)}
    if data.counts.any(axis=1).sum() >= 2 * _FEWEST_WIDE_CLASSES:
        trials["Wider classes"] = regroup(data, 2 * data.class_width), max(5, fit.window // 2 | 1)
    curves = {}
    for name, (samples, window) in trials.items():
        with suppress(InputError):
            curves[name] = refitted(samples, fit, fit.bounds, seasonal, window, effort=_EFFORT)
    return curves


def _second_opinion(
    data: LengthFrequency,
    seasonal: bool,
    bounds: dict[str, tuple[float, float]],
    progress: Progress | None,
) -> LikelihoodFit | None:
    held: dict[str, Any] = {name: low for name, (low, high) in bounds.items() if low == high}
    # Coarse data may not bear a likelihood fit.
    with suppress(InputError):
        part = busiest_years(data)
        return likelihood_growth(part, seasonal, profile=False, progress=progress, **held)
    return None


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


def _maxima_check(fit: ElefanFit) -> Check:
    best, rivals = fit.growth, fit.rivals
    finding = "No unlike curve within ELEFAN's bounds scores nearly as well as its best."
    if rivals:
        others = " or ".join(rounded(rival.growth.k, 2) for rival in rivals[:3])
        finding = k_doubtful(
            f"ELEFAN has near-equal maxima: K = {others} scores almost as well as "
            f"K = {rounded(best.k, 2)}."
        )
    return Check("one best curve", not rivals, finding)


def _swing_check(curves: dict[str, Growth]) -> Check:
    values = [curve.k for curve in curves.values()]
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
    return Check("steady across settings", steady, finding)


def _agreement_check(
    data: LengthFrequency,
    growth: Growth,
    first: ElefanFit,
    second: LikelihoodFit | None,
    *,
    may_stop: bool,
) -> Check:
    name = "methods agree"
    if second is None:
        text = "The likelihood fit cannot be made on these samples, so K has no second opinion."
        return Check(name, False, k_doubtful(text))
    curves = {"ELEFAN": first.growth, "the likelihood fit": second.growth}
    if all(rounded(growth.k, 2) != rounded(each.k, 2) for each in curves.values()):
        curves["the curve in use"] = growth
    listed = ", ".join(f"{rounded(each.k, 2)} by {who}" for who, each in curves.items())
    # Samples that fix neither L∞ nor K may still fix the growth rate of a fish of middling length.
    length = min(movement(data).length_at(0.5), *(0.9 * each.linf for each in curves.values()))
    rates = [each.k * (each.linf - length) for each in curves.values()]
    paces = max(rates) / min(rates)
    # A fit that has stopped itself cannot overrule modes that clearly move.
    has_a_say = second.estimable or not movement(data).is_clear
    if may_stop and has_a_say and paces > _CONTRADICTION and np.ptp(first.bounds["k"]):
        reason = (
            f"the methods disagree. K is {listed}, and one curve grows {paces:.1f} times as fast "
            "as the other."
        )
        return Check(name, False, k_not_fixed(reason))
    if not second.estimable and paces <= _UNLIKE_PACE:
        text = "The likelihood fit cannot fix K, but its fish grow at about the same pace."
        return Check(name, True, text)
    values = [each.k for each in curves.values()]
    if second.estimable and max(values) <= _DISAGREEMENT * min(values):
        return Check(name, True, f"K is {listed}.")
    text = (
        f"The methods disagree: K is {listed}. Look at each curve over the samples before you "
        "trust one."
    )
    return Check(name, False, k_doubtful(text))
