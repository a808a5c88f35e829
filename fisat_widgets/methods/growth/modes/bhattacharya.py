"""Bhattacharya's method: peeling normal components off a sample, one by one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.modes.mixture import (
    Component,
    Mixture,
    Sample,
    sample_on,
    separation_warnings,
)
from fisat_widgets.methods.growth.modes.proposal import propose_classes
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, rounded
from fisat_widgets.warning import GradedWarning, caution

Run = tuple[float, float]

# Shares of one component's fish, and of the whole sample's.
_MOST_ABSENT, _MOST_SHARE = 0.25, 1.1


@dataclass(frozen=True, eq=False)
class Step:
    """A run, its line and its component, and the fish that are `left` once it is subtracted."""

    run: Run
    chosen: Flags
    line: Line
    component: Component
    left: Floats


class Bhattacharya(Mixture):
    """`left` holds the fish that remain, and `differences` their Δ ln N at the `limits`.

    next: the run that is tried or proposed for the next component; None if there is no more.
    """

    title = "Bhattacharya's method"
    assumes = (
        "Each cohort's lengths are normal, and each run holds one cohort alone. The gear makes "
        "the smallest cohort seem too long. Errors pass from each component to the next."
    )
    references = (literature.BHATTACHARYA_1967,)

    runs: tuple[Run, ...]
    left: Floats
    limits: Floats
    differences: Floats
    next: Step | None

    def estimates(self) -> list[Estimate]:
        if not self.next:
            return super().estimates()
        coming, unit = self.next.component, self.sample.unit or ""
        return [
            *super().estimates(),
            Estimate("Next mean", coming.mean, unit),
            Estimate("Next SD", coming.sd, unit),
            Estimate("r²", self.next.line.r2),
        ]

    def meaning(self) -> str:
        return super().meaning() + ("" if self.next else " No further clear mode is left.")


def bhattacharya(
    data: LengthFrequency,
    date: Any = None,
    runs: Sequence[Run] | None = None,
    *,
    trial: Run | None = None,
    correct_width: bool = False,
) -> Bhattacharya:
    """Regress ln N(i+1) − ln N(i) on the limit between the classes, over each run in turn.

    The mean is −a/b and the variance −width/b. The component is scaled to the fish in the run's
    classes, which it takes whole, and is subtracted from the other classes.

    Parameters
    ----------
    data
        The samples.
    date
        Of the sample; by default the first.
    runs
        For each component, the first and last class limit of its run; all proposed if left out.
    trial
        A further run to fit, as `next`, without subtracting it.
    correct_width
        Take width²/12 from each variance, which grouping into classes adds.
    """
    sample = sample_on(data, date)
    tried = None if trial is None else checks.span("trial", trial)
    result = separated(
        sample, checked_runs(runs), tried, checks.flag("correct_width", correct_width)
    )
    return replace(result, subject=", ".join(filter(None, [data.name, sample.date])))


def checked_runs(runs: Sequence[Run] | None) -> tuple[Run, ...] | None:
    if runs is not None and not np.iterable(runs):
        raise InputError(f"runs must be a list of pairs (low, high), but is {runs!r}.")
    return None if runs is None else tuple(checks.span("Each of runs", run) for run in runs)


@lru_cache(maxsize=1024)
def separated(
    sample: Sample, runs: tuple[Run, ...] | None, trial: Run | None, correct_width: bool
) -> Bhattacharya:
    steps: list[Step] = []
    left = sample.counts
    left[-1] *= not sample.plus_group
    for run in runs or ():
        steps.append(_step(sample, left, run, correct_width))
        left = steps[-1].left
    while (coming := _proposed(sample, left, steps, correct_width)) and runs is None:
        steps.append(coming)
        left = coming.left
    components = tuple(sorted((step.component for step in steps), key=lambda each: each.mean))
    if trial:
        coming = _step(sample, left, trial, correct_width)
    warnings: list[GradedWarning] = separation_warnings(components) + [
        caution(
            "mean_outside_run",
            f"The mean {rounded(step.component.mean)} lies outside its run, so it is an "
            "extrapolation.",
        )
        for step in filter(None, [*steps, coming])
        if abs(step.component.mean - np.mean(step.run)) > np.ptp(step.run) / 2 + sample.class_width
    ]
    warnings += _surplus_warnings(sample, [*steps, coming] if trial and coming else steps)
    return Bhattacharya(
        components=components,
        sample=sample,
        runs=tuple(step.run for step in steps),
        left=left,
        limits=sample.edges[1:-1],
        differences=_differences(left),
        next=coming,
        warnings=tuple(warnings),
    )


def _surplus_warnings(sample: Sample, steps: list[Step]) -> list[GradedWarning]:
    """A line through several cohorts gives a component with fish where the sample has none."""
    counts, found = sample.counts, []
    for step in steps:
        n, heights = step.component.n, step.component.heights(sample.midlengths, sample.class_width)
        # Classes too wide for the curve's heights to add up must not pass for missing fish.
        absent = max(n - heights.sum(), 0) * (step.component.sd > sample.class_width)
        absent += (heights - counts).clip(min=0).sum()
        by_chance = np.sqrt(heights / sample.scale).sum()
        if absent > max(_MOST_ABSENT * n, by_chance):
            found.append(
                f"{absent / n:.0%} of the fish of the component at {rounded(step.component.mean)} "
                "are not in the sample."
            )
    share = sum(step.component.n for step in steps) / counts.sum()
    if share > _MOST_SHARE:
        found.insert(0, f"The components hold {share:.0%} of the fish, which is impossible.")
    advice = "A run probably spans several cohorts or a trough. Take a shorter, straight one."
    return [caution("component_too_large", " ".join([*found, advice]))] if found else []


def _differences(counts: Floats) -> Floats:
    return np.diff(np.log(np.where(counts > 0, counts, np.nan)))


def _step(sample: Sample, left: Floats, run: Run, correct_width: bool) -> Step:
    limits, differences, width = sample.edges[1:-1], _differences(left), sample.class_width
    slack = 1e-6 * width
    chosen = (limits >= run[0] - slack) & (limits <= run[1] + slack) & np.isfinite(differences)
    named = f"The run from {run[0]:g} to {run[1]:g} on {sample.date}"
    if chosen.sum() < 3:
        raise InputError(f"{named} has under three points ({chosen.sum()}). Take a longer one.")
    line = fit_line(limits[chosen], differences[chosen])
    if line.slope * width > -1e-9:
        raise InputError(f"{named} rises or is level, so it is no cohort. Take a falling run.")
    mean, variance = -line.intercept / line.slope, -width / line.slope
    classes = np.append(chosen, False) | np.append(False, chosen)
    shape = Component(mean, variance**0.5, 1).heights(sample.midlengths, width)
    if shape[classes].sum() < 0.02 or mean <= 0:
        raise InputError(
            f"{named} points to a mean of {rounded(mean)}, and holds almost none of such a "
            "cohort. Take a run that falls through zero."
        )
    if correct_width and (variance := variance - width**2 / 12) <= 0:
        raise InputError(f"{named} gives a component narrower than a class. Use finer classes.")
    n = float(left[classes].sum() / shape[classes].sum())
    remaining = np.where(classes, 0, left - n * shape)
    # The logarithm of a sliver of a fish would swamp the plot.
    remaining[(remaining * sample.scale < 0.5) & (remaining < 0.5 * left)] = 0
    ends = float(limits[chosen][0]), float(limits[chosen][-1])
    return Step(ends, chosen, line, Component(mean, variance**0.5, n), remaining)


def _proposed(sample: Sample, left: Floats, steps: list[Step], correct_width: bool) -> Step | None:
    edges = sample.edges
    start = int(np.searchsorted(edges, max((step.run[1] for step in steps), default=-np.inf)))
    for first, last in propose_classes(sample.counts * sample.scale, left * sample.scale, start):
        try:
            step = _step(sample, left, (edges[first + 1], edges[last]), correct_width)
        except InputError:
            continue
        if step.run[0] <= step.component.mean <= step.run[1]:
            return step
    return None
