"""The mean length of the fish above a cut-off, and its sampling error."""

from dataclasses import dataclass

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.classes import Pooling, empty_sample_warnings, weighted_counts
from fisat_widgets.methods.count_tables import are_counts
from fisat_widgets.methods.growth.curve import FISH_ABOVE_LINF, Growth, is_too_low, linf_warnings
from fisat_widgets.methods.mortality.catch_curve import catch_curve, early_start_warnings
from fisat_widgets.methods.mortality.total import needed
from fisat_widgets.methods.regression import t_interval
from fisat_widgets.warning import GradedWarning, caution, note


@dataclass(frozen=True, eq=False)
class MeanLength:
    """Where it comes from `data`: the pooled `counts` of each class, and how many were `used`."""

    mean: float
    cutoff: float
    interval: tuple[float, float] | None = None
    data: LengthFrequency | None = None
    counts: Floats | None = None
    used: Floats | None = None
    warnings: tuple[GradedWarning, ...] = ()

    @property
    def unit(self) -> str | None:
        return self.data.unit if self.data else None


def mean_length_of(
    data: LengthFrequency | float,
    growth: Growth,
    cutoff: float | None,
    lmax: float | None,
    pooling: Pooling,
) -> MeanLength:
    """From the samples or as given, and checked to lie between the cut-off and its limit."""
    checks.instance("growth", growth, Growth)
    if isinstance(data, LengthFrequency):
        if cutoff is None:
            first = catch_curve(data, growth, pooling=pooling).lengths[0]
            cutoff = max(0, round(first - data.class_width / 2, 10))
        sample = _from_samples(data, growth, checks.number("cutoff", cutoff, 0), lmax, pooling)
    else:
        mean = checks.positive("data (the samples, or their mean length)", data)
        sample = MeanLength(mean, needed("cutoff", "the length L′", cutoff))
    if sample.cutoff >= sample.mean:
        raise InputError(
            f"L′ ({sample.cutoff:g}) is at or above the mean length ({sample.mean:g}). The mean "
            "must be that of the fish longer than L′ alone."
        )
    name, limit = ("L∞", growth.linf) if lmax is None else ("Lmax", lmax)
    if sample.mean >= limit:
        raise InputError(
            f"The mean length ({sample.mean:.4g}) is not below {name} ({limit:g}), so it gives no "
            f"mortality. Check {name} and the unit, or lower L′."
        )
    return sample


def _from_samples(
    data: LengthFrequency, growth: Growth, cutoff: float, lmax: float | None, pooling: Pooling
) -> MeanLength:
    counts = weighted_counts(data, pooling)
    # A class that a limit cuts through counts in proportion.
    edges = data.edges.clip(cutoff, np.inf if lmax is None else max(lmax, cutoff))
    used = counts * (np.diff(edges) / data.class_width)[:, None]
    pooled, middles = used.sum(axis=1), (edges[:-1] + edges[1:]) / 2
    if np.count_nonzero(pooled > 1e-9 * pooled.sum()) < 2:
        limit = "" if lmax is None else f" and below Lmax ({lmax:g})"
        raise InputError(
            f"Fewer than two classes with fish lie above L′ ({cutoff:g}){limit}, so their mean "
            "length says nothing. Lower L′."
        )
    mean = float(np.average(middles, weights=pooled))
    warnings = [
        *empty_sample_warnings(data),
        *_linf_doubts(data, growth.linf, lmax),
        *early_start_warnings(data, growth, pooling, cutoff + data.class_width / 2),
    ]
    if data.plus_group and pooled[-1] > 0:
        warnings.append(
            caution(
                "plus_group",
                "The last class is a plus group, so the mean is too low and Z too high.",
            )
        )
    if mean - cutoff < 1.5 * data.class_width:
        warnings.append(
            caution(
                "wide_classes", "The classes are wide for so steep a fall, which makes Z too low."
            )
        )
    interval = None
    if data.measured is None and not are_counts(data.counts):
        warnings.append(
            note("no_interval", "The frequencies are not counts of fish, so Z has no interval.")
        )
    else:
        measured = data.totals if data.measured is None else data.measured
        stands_for = counts.sum(axis=0) / np.maximum(measured, 1)
        se = float(np.sqrt((middles - mean) ** 2 @ used @ stands_for) / pooled.sum())
        fish = (used.sum(axis=0) / np.where(stands_for > 0, stands_for, 1)).sum()
        interval = t_interval(mean, se, max(fish - 1, 1))
    return MeanLength(mean, cutoff, interval, data, counts.sum(axis=1), pooled, tuple(warnings))


def _linf_doubts(data: LengthFrequency, linf: float, lmax: float | None) -> list[GradedWarning]:
    """Fish above L∞ stay in a mean that has no `lmax`, and so move Z the other way."""
    text = (
        f"Many fish are longer than L∞ ({linf:.4g}). Either fish differ in their final size, or "
        "L∞ is a little low. Both make this Z too low, the more so the nearer L′ is to L∞: try a "
        "lower L′."
    )
    in_the_mean = lmax is None and not is_too_low(data, linf)
    return [
        each.reworded(text)
        if in_the_mean and (each.code, each.level) == (FISH_ABOVE_LINF, "caution")
        else each
        for each in linf_warnings(data, linf)
    ]
