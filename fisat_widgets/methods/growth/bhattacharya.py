"""One sample as normal components, which Bhattacharya's method peels off one by one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.dates import as_dates
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import is_guessed, sample_sizes
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution

SEPARATED = 2.0


@dataclass(frozen=True)
class Component:
    """`se` is the standard error of the mean, where the method gives one."""

    mean: float
    sd: float
    n: float
    se: float | None = None

    def heights(self, lengths: Floats, class_width: float) -> Floats:
        density = np.exp(-0.5 * ((lengths - self.mean) / self.sd) ** 2) / np.sqrt(2 * np.pi)
        return self.n * class_width * density / self.sd


@dataclass(frozen=True)
class Sample:
    """The fish of one date. `fish` is how many were measured. Equal samples hash alike."""

    date: str
    first_edge: float
    class_width: float
    frequencies: tuple[float, ...]
    fish: float
    size_known: bool
    plus_group: bool
    unit: str | None

    @property
    def counts(self) -> Floats:
        return np.array(self.frequencies)

    @property
    def edges(self) -> Floats:
        steps = np.arange(len(self.frequencies) + 1, dtype=np.float64)
        return (self.first_edge + self.class_width * steps).round(10)

    @property
    def midlengths(self) -> Floats:
        return self.edges[:-1] + self.class_width / 2

    @property
    def scale(self) -> float:
        """Measured fish for each one counted."""
        return self.fish / sum(self.frequencies)


class Mixture(Result):
    """`components` are in the order of their means."""

    components: tuple[Component, ...]
    sample: Sample

    @property
    def separation(self) -> list[float]:
        return separation_indices(self.components)

    def estimates(self) -> list[Estimate]:
        return [
            Estimate(f"Mean {number}", each.mean, self.sample.unit or "", _interval(each))
            for number, each in enumerate(self.components, 1)
        ]

    def meaning(self) -> str:
        share = sum(each.n for each in self.components) / self.sample.counts.sum()
        return f"The components hold {share:.0%} of the fish of {self.sample.date}."

    def to_frame(self) -> pd.DataFrame:
        rows = [(each.mean, each.sd, each.n) for each in self.components]
        frame = pd.DataFrame(rows, columns=["mean", "sd", "n"], dtype=float)
        return frame.assign(separation=[np.nan, *self.separation][: len(rows)])


def _interval(component: Component) -> tuple[float, float] | None:
    if component.se is None:
        return None
    return component.mean - 1.96 * component.se, component.mean + 1.96 * component.se


def separation_indices(components: tuple[Component, ...]) -> list[float]:
    """For each pair of neighbours, the difference of their means over the mean of their SDs."""
    return [2 * (b.mean - a.mean) / (a.sd + b.sd) for a, b in pairwise(components)]


def separation_warnings(components: tuple[Component, ...]) -> list[GradedWarning]:
    return [
        caution(
            "modes_overlap",
            f"The components at {rounded(a.mean)} and {rounded(b.mean)} cannot be separated "
            f"reliably: their separation index is {index:.2f}, and should be above {SEPARATED:g}.",
        )
        for (a, b), index in zip(pairwise(components), separation_indices(components), strict=True)
        if index < SEPARATED
    ]


def sampling_dates(data: LengthFrequency) -> list[str]:
    """The dates on which there are fish."""
    checks.instance("data", data, LengthFrequency)
    return list(data.dates[data.totals > 0].unique().strftime("%Y-%m-%d"))


def date_text(date: Any) -> str:
    return as_dates([date], "date")[0].date().isoformat()


def sample_on(data: LengthFrequency, date: Any) -> Sample:
    """The samples of this date, added up; by default, of the first date with fish."""
    checks.instance("data", data, LengthFrequency)
    day = sampling_dates(data)[0] if date is None else date_text(date)
    taken = data.dates.to_numpy() == np.datetime64(day)
    counts = data.counts[:, taken].sum(axis=1)
    if not counts.any():
        dates = sampling_dates(data)
        raise InputError(
            f"date: there are no fish on {day}. The samples run from {dates[0]} to {dates[-1]}.",
            code="no_such_sample",
        )
    measured = 0.0 if data.measured is None else float(data.measured[taken].sum())
    whole = bool(np.allclose(counts, np.round(counts), rtol=0, atol=1e-9)) and not is_guessed(data)
    return Sample(
        day,
        float(data.edges[0]),
        data.class_width,
        tuple(counts.tolist()),
        measured or float(counts.sum() if whole else sample_sizes(data)[taken].sum()),
        bool(measured) or whole,
        data.plus_group,
        data.unit,
    )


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
        raise InputError(
            f"{named} has under three points ({chosen.sum()}). Take a longer one.",
            code="too_few_points",
        )
    line = fit_line(limits[chosen], differences[chosen])
    if line.slope * width > -1e-9:
        raise InputError(
            f"{named} rises or is level, so it is no cohort. Take a falling run.", code="run_rises"
        )
    mean, variance = -line.intercept / line.slope, -width / line.slope
    classes = np.append(chosen, False) | np.append(False, chosen)
    shape = Component(mean, variance**0.5, 1).heights(sample.midlengths, width)
    if shape[classes].sum() < 0.02 or mean <= 0:
        raise InputError(
            f"{named} points to a mean of {rounded(mean)}, and holds almost none of such a "
            "cohort. Take a run that falls through zero.",
            code="run_misses_mean",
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


_LONGEST_RUN = 60
# Real cohorts are not quite normal, and what was subtracted is not exact: their relative errors.
_SHAPE_ERROR, _SUBTRACTION_ERROR = 0.04, 0.15
# A bend in the logarithms counts as a mode from this many standard errors.
_CLEAR = 2.3
# A run starts and ends above these shares of its peak, unless it is as short as can be. Below
# them the counts are too noisy for an unweighted line, and on the right the next cohort joins in.
_LEFT_FOOT, _RIGHT_FOOT = 0.08, 0.22


def propose_classes(counts: Floats, left: Floats, start: int) -> list[tuple[int, int]]:
    """The first and last class of runs that would do for the leftmost mode, the best first.

    A normal component is a parabola in ln N. Of the runs from class `start` on that one fits
    within sampling error, with its top inside, those with the clearest bend come first.

    counts, left: the measured fish in each class, and those that are not yet subtracted.
    """
    steps = np.arange(min(_LONGEST_RUN, len(left)))
    classes = np.arange(start, len(left))[:, None] + steps
    within = classes.clip(max=len(left) - 1)
    fish, seen = left[within], counts[within]
    usable = np.logical_and.accumulate((fish >= 1) & (classes < len(left)), axis=1)
    fish = np.where(usable, fish, 1)
    peaks = np.maximum.accumulate(fish, axis=1)
    above_feet = (fish[:, :1] >= _LEFT_FOOT * peaks) & (fish >= _RIGHT_FOOT * peaks)
    rows, lasts = np.nonzero(usable & ((above_feet & (steps > 3)) | (steps == 3)))
    if not rows.size:
        return []
    variances = (seen + (_SUBTRACTION_ERROR * (seen - fish)) ** 2) / fish**2 + _SHAPE_ERROR**2
    weights, logs = 1 / variances, np.log(fish)

    def summed(terms: Floats) -> Floats:
        return terms.cumsum(axis=1)[rows, lasts]

    powers = steps[:, None].astype(float) ** np.arange(5)
    moments = summed(weights[..., None] * powers)
    inverse = np.linalg.inv(moments[:, np.add.outer(np.arange(3), np.arange(3))])
    products = summed((weights * logs)[..., None] * powers[:, :3])
    terms = np.einsum("rij,rj->ri", inverse, products)
    misfit, freedom = summed(weights * logs**2) - (terms * products).sum(axis=1), lasts - 2
    bends = np.maximum(-terms[:, 2], 1e-12)
    clarity, tops = bends / np.sqrt(inverse[:, 2, 2]), terms[:, 1] / (2 * bends)
    good = (misfit < freedom + 2 * np.sqrt(2 * freedom)) & (clarity > _CLEAR)
    good &= (tops > 0.5) & (tops < lasts - 0.5)
    if not good.any():
        return []
    means, sds = rows + tops, (2 * bends) ** -0.5
    # Of the runs that reach the leftmost top, any with its own top near there is the same mode.
    leftmost = np.where(good, means, np.inf).argmin()
    good &= means < means[leftmost] + 1.5 * sds[leftmost]
    order = np.flatnonzero(good)[np.argsort(-clarity[good])]
    return [(start + int(rows[each]), start + int(rows[each] + lasts[each])) for each in order]
