"""NORMSEP: maximum likelihood for a mixture of normal components, on grouped counts.

The parameters are all the means, then the logarithms of the SDs, then those of the sizes.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import scipy

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.bhattacharya import (
    Bhattacharya,
    Component,
    Mixture,
    Sample,
    sample_on,
    separation_warnings,
)
from fisat_widgets.methods.growth.fitting import inverse_information
from fisat_widgets.methods.result import Estimate
from fisat_widgets.warning import GradedWarning, caution, note

_MOST_COMPONENTS = 10
_MOST_REST = 3
_NARROWEST = 0.25


class Normsep(Mixture):
    """`rest` holds components that only stand in for fish that the start left unexplained.

    expected: the fitted count of each class.
    p: of the χ² test of fit; None where there are too few classes for one.
    """

    title = "NORMSEP"
    assumes = (
        "Each cohort's lengths are normal, the number of components is right, and fish are "
        "sampled one by one. The gear makes the smallest cohort seem too long."
    )
    references = (literature.HASSELBLAD_1966,)

    rest: tuple[Component, ...]
    expected: Floats
    deviance: float
    p: float | None

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), Estimate("p of fit", self.p)]


def normsep(
    data: LengthFrequency,
    date: Any = None,
    *,
    start: Bhattacharya | Sequence[tuple[float, float]] | None = None,
    components: int | None = None,
) -> Normsep:
    """Fit the means, SDs and sizes of normal components to one sample, by maximum likelihood.

    Parameters
    ----------
    data
        The samples.
    date
        Of the sample; by default that of `start`, or the first.
    start
        A result of `bhattacharya`, or a (mean, SD) for each component.
    components
        Without a start, how many to fit; by default the number with the best BIC.
    """
    if start is not None and components is not None:
        raise InputError("Give either start or components, not both.")
    if isinstance(start, Bhattacharya):
        sample = sample_on(data, start.sample.date if date is None else date)
        if sample != start.sample:
            raise InputError(f"start is from another sample than that of {sample.date}.")
        result = refined(start)
    elif start is None:
        if components is not None:
            components = checks.whole("components", components, 1, _MOST_COMPONENTS)
        result = automatic(sample_on(data, date), components)
    else:
        sample = sample_on(data, date)
        result = _fit(sample, _given(start, sample))
    return replace(result, subject=", ".join(filter(None, [data.name, result.sample.date])))


def _given(start: Any, sample: Sample) -> list[Component]:
    pairs = [checks.positives("start", pair) for pair in start] if np.iterable(start) else []
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError("start must hold a pair (mean, SD) for each component.")
    return [Component(mean, sd, sample.counts.sum() / len(pairs)) for mean, sd in pairs]


def refined(start: Bhattacharya) -> Normsep:
    if not start.components:
        raise InputError(
            f"There is no component to refine on {start.sample.date}. Subtract a run first, or "
            "let NORMSEP start by itself."
        )
    return _refined(start.sample, start.components, tuple(start.left.tolist()))


@lru_cache(maxsize=1024)
def _refined(sample: Sample, found: tuple[Component, ...], left: tuple[float, ...]) -> Normsep:
    """Fish that are left get components of their own, or they would drag the others away."""
    far = np.all([np.abs(sample.midlengths - each.mean) > 2 * each.sd for each in found], axis=0)
    heaps = sorted(_heaps(np.where(far, left, 0)), key=np.sum, reverse=True)
    rest = [_moments(sample, heap) for heap in heaps if heap.sum() * sample.scale >= 3]
    for count in range(min(len(rest), _MOST_REST), -1, -1):
        with suppress(InputError):
            fit = _fit(sample, list(found), rest[:count])
            if all(map(_is_same, found, fit.components)):
                return _pruned(fit, found)
    raise InputError(
        f"The components of {sample.date} cannot be separated: refined, they vanish or move to "
        "other fish. Subtract other runs, or let NORMSEP start by itself."
    )


def _pruned(fit: Normsep, found: tuple[Component, ...]) -> Normsep:
    """What was left may be only a cohort's own tail, whose component would split that cohort."""
    for extra in fit.rest:
        if all(abs(extra.mean - each.mean) > 2 * (extra.sd + each.sd) for each in fit.components):
            continue
        with suppress(InputError):
            fewer = _fit(fit.sample, list(found), [each for each in fit.rest if each is not extra])
            if not _is_better(fit, fewer) and all(map(_is_same, found, fewer.components)):
                return _pruned(fewer, found)
    return fit


def _is_better(more: Normsep, fewer: Normsep) -> bool:
    """Whether one more component pays for itself by BIC."""
    return bool(fewer.deviance - more.deviance > 3 * np.log(max(more.sample.fish, 2)))


def _is_same(start: Component, fitted: Component) -> bool:
    return abs(fitted.mean - start.mean) < 1.5 * start.sd and fitted.sd < 2.5 * start.sd


def _heaps(counts: Floats) -> list[Floats]:
    """The counts, cut wherever they fall to under a third of the tops on both sides."""
    smooth = np.convolve(counts, [0.25, 0.5, 0.25])[1:-1]
    heaps, top, valley = np.zeros(len(counts), int), 0, 0
    for place, height in enumerate(smooth):
        if smooth[valley] < min(smooth[top], height) / 3:
            heaps[valley:] += 1
            top = valley = place
        elif height > smooth[top]:
            top = valley = place
        elif height < smooth[valley]:
            valley = place
    return [np.where(heaps == each, counts, 0) for each in np.unique(heaps)]


@lru_cache(maxsize=1024)
def automatic(sample: Sample, count: int | None) -> Normsep:
    """Add components one at a time, each by the best split of one that is there."""
    best = _fit(sample, [_moments(sample, sample.counts)])
    while len(best.components) < (count or _MOST_COMPONENTS):
        splits = []
        for index in range(len(best.components)):
            with suppress(InputError):
                splits.append(_fit(sample, _split(best.components, index)))
        if count and not splits:
            raise InputError(INSEPARABLE)
        better = min(splits, key=lambda each: each.deviance, default=best)
        if not count and not _is_better(better, best):
            break
        best = better
    return best


def _moments(sample: Sample, counts: Floats) -> Component:
    mean = np.average(sample.midlengths, weights=counts)
    variance = np.average((sample.midlengths - mean) ** 2, weights=counts)
    return Component(mean, max(variance**0.5, sample.class_width / 2), counts.sum())


def _split(components: tuple[Component, ...], index: int) -> list[Component]:
    old = components[index]
    halves = [Component(old.mean + side * old.sd, 0.6 * old.sd, old.n / 2) for side in (-0.8, 0.8)]
    return [*components[:index], *halves, *components[index + 1 :]]


def _fit(sample: Sample, start: list[Component], rest: Sequence[Component] = ()) -> Normsep:
    # The empty cells beyond both ends count too.
    edges = np.concatenate([[-np.inf], sample.edges[: -1 if sample.plus_group else None], [np.inf]])
    fish = np.pad(sample.counts * sample.scale, (1, 0 if sample.plus_group else 1))
    every = [*start, *rest]
    if np.count_nonzero(fish) < 3 * len(every):
        raise InputError(
            f"The sample of {sample.date} has fish in {np.count_nonzero(fish)} classes, too few "
            f"to separate {len(every)} component(s). Each needs three.",
            code="too_few_classes",
        )
    first = np.array(
        [(each.mean, np.log(each.sd), np.log(each.n * sample.scale)) for each in every]
    )
    values, deviance = maximised(first.T.ravel(), edges, fish)
    expected, slopes = expected_counts(values, edges)
    means, sds, sizes = unpacked(values)
    sound = (means > edges[1]) & (means < sample.edges[-1])
    sound &= (sds > _NARROWEST * sample.class_width) & (sizes >= 1)
    if not sound[: len(start)].all():
        raise InputError(INSEPARABLE, code="inseparable")
    errors = np.sqrt(np.diag(inverse_information(slopes / np.sqrt(expected)[:, None])))
    if (errors[: len(start)] > np.ptp(sample.edges)).any():
        raise InputError(INSEPARABLE)
    fitted = [
        Component(float(mean), float(sd), float(n), float(se) if sample.size_known else None)
        for mean, sd, n, se in zip(means, sds, sizes / sample.scale, errors, strict=False)
    ]
    components = tuple(sorted(fitted[: len(start)], key=lambda each: each.mean))
    p = chance_of_fit(fish, expected, len(values)) if sample.size_known else None
    return Normsep(
        components=components,
        sample=sample,
        rest=tuple(fitted[len(start) :]),
        expected=expected[1 : len(sample.counts) + 1] / sample.scale,
        deviance=deviance,
        p=p,
        warnings=(*separation_warnings(components), *_fit_warnings(sample, p)),
    )


def _fit_warnings(sample: Sample, p: float | None) -> list[GradedWarning]:
    if not sample.size_known:
        text = (
            "The counts look raised, or are not whole fish, and the number measured is not "
            "known, so there are no intervals and no test of fit."
        )
        return [note("sample_size_guessed", text)]
    if p is not None and p < 0.01:
        text = "The components fit the sample poorly. One may be missing, or not be normal."
        return [caution("poor_fit", text)]
    return []


INSEPARABLE = (
    "The components cannot be separated: one of them vanishes, shrinks to a single class or "
    "merges with another. Ask for fewer, or start from other values."
)


def unpacked(values: Floats) -> tuple[Floats, Floats, Floats]:
    """The means, SDs and sizes."""
    means, *logs = values.reshape(3, -1)
    sds, sizes = np.exp(np.clip(logs, -30, 30))
    return means, sds, sizes


def expected_counts(values: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """The count of each cell, and its slopes in the means, the log SDs and the log sizes."""
    means, sds, sizes = unpacked(values)
    z = ((edges[:, None] - means) / sds).clip(-25, 25)
    tails, density = scipy.special.ndtr(-np.abs(z)), np.exp(-0.5 * z**2) / np.sqrt(2 * np.pi)
    # Tail areas are subtracted from each other, never from 1, so that far classes keep digits.
    shares = np.diff(np.where(z > 0, -tails, tails), axis=0) + np.diff(z > 0, axis=0)
    slopes = [-np.diff(density, axis=0) / sds, -np.diff(z * density, axis=0), shares]
    return (shares @ sizes).clip(min=1e-130), np.hstack([each * sizes for each in slopes])


def maximised(start: Floats, edges: Floats, fish: Floats) -> tuple[Floats, float]:
    """The best parameters and their deviance, sought in class widths: the unit must not matter."""
    width, count = edges[2] - edges[1], len(start) // 3
    factor, offset = np.repeat([[width, 1, 1], [0, np.log(width), 0]], count, axis=1)
    values, deviance = _climbed(
        ((start - offset) / factor).round(9), (edges / width).round(9), fish
    )
    return values * factor + offset, deviance


def _climbed(start: Floats, edges: Floats, fish: Floats) -> tuple[Floats, float]:
    """Least squares on the deviance residuals, whose sum of squares the likelihood minimises."""
    evaluated = lru_cache(maxsize=1)(lambda values: expected_counts(np.array(values), edges))

    def residuals(values: Floats) -> Floats:
        expected = evaluated(tuple(values))[0]
        return np.sign(expected - fish) * np.sqrt(2 * scipy.special.kl_div(fish, expected).clip(0))

    def jacobian(values: Floats) -> Floats:
        (expected, slopes), signed = evaluated(tuple(values)), residuals(values)
        factors = np.divide(
            1 - fish / expected, signed, out=expected**-0.5, where=np.abs(signed) > 1e-4
        )
        return slopes * factors[:, None]

    found = scipy.optimize.least_squares(
        residuals, start, jacobian, method="lm", x_scale=1.0, ftol=1e-8, max_nfev=150
    )
    if not found.success:
        raise InputError(f"The fit did not converge. {INSEPARABLE}")
    return found.x, float(2 * found.cost)


def chance_of_fit(fish: Floats, expected: Floats, parameters: int) -> float | None:
    """Pearson's test, with neighbouring classes joined until each expects about five fish."""
    cells, held, cell = np.zeros(len(fish), int), 0.0, 0
    for index, count in enumerate(expected):
        cells[index], held = cell, held + count
        if held >= 5:
            cell, held = cell + 1, 0.0
    if cell <= parameters:
        return None
    seen, due = (np.bincount(cells.clip(max=cell - 1), each) for each in (fish, expected))
    return float(scipy.special.chdtrc(cell - parameters, ((seen - due) ** 2 / due).sum()))
