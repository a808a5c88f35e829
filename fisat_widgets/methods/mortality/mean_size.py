"""Total mortality from the mean length or the mean weight of the fully selected fish."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import (
    Pooling,
    ageable_classes,
    are_counts,
    empty_sample_warnings,
    fish_measured,
    weighted_counts,
)
from fisat_widgets.methods.growth.curve import FISH_ABOVE_LINF, Growth, is_too_low, linf_warnings
from fisat_widgets.methods.mortality.catch_curve import catch_curve, early_start_warnings
from fisat_widgets.methods.mortality.total import (
    TotalMortality,
    gear_warnings,
    needed,
    seasonal_warnings,
)
from fisat_widgets.methods.regression import t_interval
from fisat_widgets.methods.result import Estimate
from fisat_widgets.methods.selection.curves import Gear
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
            "must be that of the fish longer than L′ alone.",
            code="cutoff_above_mean",
        )
    name, limit = ("L∞", growth.linf) if lmax is None else ("Lmax", lmax)
    if sample.mean >= limit:
        raise InputError(
            f"The mean length ({sample.mean:.4g}) is not below {name} ({limit:g}), so it gives no "
            f"mortality. Check {name} and the unit, or lower L′.",
            code="mean_above_limit",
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
            "length says nothing. Lower L′.",
            code="too_few_classes",
        )
    mean = float(np.average(middles, weights=pooled))
    warnings = [
        *empty_sample_warnings(data),
        *_linf_doubts(data, growth.linf, lmax),
        *early_start_warnings(data, growth, pooling, cutoff + data.class_width / 2),
    ]
    if data.plus_group and pooled[-1] > 0:
        text = "The last class is a plus group, so the mean is too low and Z too high."
        warnings.append(caution("plus_group", text))
    if mean - cutoff < 1.5 * data.class_width:
        text = "The classes are wide for so steep a fall, which makes Z too low."
        warnings.append(caution("wide_classes", text))
    interval = None
    if data.measured is None and not are_counts(data.counts):
        warnings.append(
            note("no_interval", "The frequencies are not counts of fish, so Z has no interval.")
        )
    else:
        stands_for = counts.sum(axis=0) / np.maximum(fish_measured(data), 1)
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


_STEADY = "Steady recruitment, and the same Z and full selection from the cut-off on."
# Z/K is sought between these.
_LOWEST, _HIGHEST = 1e-6, 1e6


class BevertonHoltZ(TotalMortality):
    """`mean_length` is that of the fish from `cutoff` to `lmax`. `sample` has their classes.

    relation: a row of values of Z, and a row of the mean that each would give.
    """

    title = "Beverton–Holt, mean length"
    assumes = f"{_STEADY} The interval covers only the sampling error of the mean."
    references = (literature.BEVERTON_HOLT_1956,)

    z_over_k: float
    mean_length: float
    cutoff: float
    lmax: float | None
    sample: MeanLength
    relation: Floats

    def estimates(self) -> list[Estimate]:
        lengths = {"Mean length": self.mean_length, "L′": self.cutoff, "Lmax": self.lmax}
        return [
            *super().estimates(),
            Estimate("Z/K", self.z_over_k),
            *(Estimate(name, at, self.sample.unit or "") for name, at in lengths.items() if at),
        ]


class AultEhrhardtZ(BevertonHoltZ):
    title = "Ault–Ehrhardt, mean length"
    references = (literature.AULT_EHRHARDT_1991,)


class MeanWeightZ(TotalMortality):
    title = "Z from mean weight"
    assumes = f"{_STEADY} Weight goes as the cube of length."
    references = (literature.HOENIG_1987,)

    z_over_k: float
    mean_weight: float
    relation: Floats

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), Estimate("Z/K", self.z_over_k)]


def beverton_holt_z(
    data: LengthFrequency | float,
    growth: Growth,
    cutoff: float | None = None,
    *,
    pooling: Pooling = "sum",
    gear: Gear = "unknown",
    m: float | None = None,
) -> BevertonHoltZ:
    """Beverton and Holt's total mortality from the mean length.

    Z = K(L∞ − L̄)/(L̄ − L′), where L̄ is the mean length of the fish above L′.

    Parameters
    ----------
    data : LengthFrequency or float
        The samples, or L̄ itself in the unit of L∞.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    cutoff : float, optional
        L′, the length from which all fish are caught. With samples it can be left out, and is then
        the lower limit of the first class that the catch curve proposes.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").
    gear : {"unknown", "flat", "dome"}, default "unknown"
        "flat" is a trawl or seine, and "dome" a gill net, trap or hook. A dome gives a stop, unless
        the samples are corrected by its curve. An unknown gear gives a caution where Z is as high
        as a dome makes it.
    m : float, optional
        Natural mortality per year, only to judge whether Z is that high. 2K if left out.

    Returns
    -------
    BevertonHoltZ
        `z` per year, and `z_over_k`. Z has an interval where the samples are counts of fish.

    Examples
    --------
    0.5 × (50 − 30)/(30 − 20) is 1:

    >>> import fisat_widgets as fw
    >>> fw.beverton_holt_z(30, fw.Growth(linf=50, k=0.5), cutoff=20).z
    1.0
    """
    sample = mean_length_of(data, growth, cutoff, None, pooling)

    def z_over_k(mean: float) -> float:
        return (growth.linf - mean) / (mean - sample.cutoff)

    def mean_at(ratio: float) -> float:
        return (growth.linf + ratio * sample.cutoff) / (1 + ratio)

    return BevertonHoltZ(**_fields(sample, growth, z_over_k, mean_at, gear, m), lmax=None)


def ault_ehrhardt_z(
    data: LengthFrequency | float,
    growth: Growth,
    cutoff: float | None = None,
    lmax: float | None = None,
    *,
    pooling: Pooling = "sum",
    gear: Gear = "unknown",
    m: float | None = None,
) -> AultEhrhardtZ:
    """Beverton and Holt's estimator, for a catch that ends at Lmax.

    Solves ((L∞ − Lmax)/(L∞ − L′))^(Z/K) = A(L′)/A(Lmax), with A(x) = Z(x − L̄) + K(L∞ − L̄).

    Parameters
    ----------
    data : LengthFrequency or float
        The samples, or L̄ itself in the unit of L∞.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    cutoff : float, optional
        L′, the length from which all fish are caught. With samples it can be left out, and is then
        the lower limit of the first class that the catch curve proposes.
    lmax : float, optional
        The largest length that the gear catches. With samples it can be left out, and is then the
        upper limit of the last class with fish that lies below L∞. Longer fish are left out.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").
    gear : {"unknown", "flat", "dome"}, default "unknown"
        "flat" is a trawl or seine, and "dome" a gill net, trap or hook. A dome gives a stop, unless
        the samples are corrected by its curve. An unknown gear gives a caution where Z is as high
        as a dome makes it.
    m : float, optional
        Natural mortality per year, only to judge whether Z is that high. 2K if left out.

    Returns
    -------
    AultEhrhardtZ
        `z` per year, and `z_over_k`. Z has an interval where the samples are counts of fish.
    """
    checks.instance("growth", growth, Growth)
    if lmax is None and isinstance(data, LengthFrequency):
        filled = data.counts.any(axis=1) & ageable_classes(data, growth.linf)
        lmax = data.edges[1:][filled].max(initial=data.edges[0])
    lmax = needed("lmax", "the largest length caught", lmax)
    if lmax >= growth.linf:
        raise InputError(
            f"lmax ({lmax:g}) must be below L∞ ({growth.linf:g}).", code="lmax_above_linf"
        )
    sample = mean_length_of(data, growth, cutoff, lmax, pooling)
    gap = growth.linf - sample.cutoff
    span = math.log(gap / (growth.linf - lmax))

    # The same equation, solved for L̄. In this form Z = 0 is no root.
    def mean_at(ratio: float) -> float:
        lived = math.expm1(-(ratio + 1) * span) / math.expm1(-ratio * span)
        return growth.linf - gap * lived * ratio / (ratio + 1)

    if sample.mean >= (longest := mean_at(_LOWEST)):
        raise InputError(
            f"The Ault–Ehrhardt equation has no root: even with no deaths, fish from "
            f"{sample.cutoff:g} to {lmax:g} would average only {longest:.4g}, and these average "
            f"{sample.mean:.4g}. Check L′, Lmax and L∞.",
            code="no_root",
        )
    fields = _fields(sample, growth, lambda mean: _solved(mean_at, mean), mean_at, gear, m)
    return AultEhrhardtZ(**fields, lmax=lmax)


def mean_weight_z(mean_weight: float, cutoff: float, *, winf: float, k: float) -> MeanWeightZ:
    """Total mortality from the mean weight.

    Solves W̄ = Z·W∞·Σ Un·(1 − (Wc/W∞)^⅓)^n/(Z + nK), with Un = 1, −3, 3, −1.

    Parameters
    ----------
    mean_weight : float
        W̄, of the fish above `cutoff`.
    cutoff : float
        Wc, the weight from which all fish are caught.
    winf : float
        W∞. All three weights are in one unit.
    k : float
        K, per year.

    Returns
    -------
    MeanWeightZ
        `z` per year, and `z_over_k`.
    """
    mean_weight = needed("mean_weight", "the mean weight", mean_weight)
    cutoff = needed("cutoff", "the weight from which all fish are caught", cutoff)
    winf, k = needed("winf", "W∞", winf), checks.positive("k", k)
    if not cutoff < mean_weight < winf:
        raise InputError(
            f"The equation has no root: the mean weight ({mean_weight:g}) must lie above the "
            f"cut-off ({cutoff:g}) and below W∞ ({winf:g}). Check that they are in one unit.",
            code="no_root",
        )
    powers = np.arange(4)
    terms = np.array([1, -3, 3, -1]) * (1 - (cutoff / winf) ** (1 / 3)) ** powers

    def mean_at(ratio: float) -> float:
        return ratio * winf * (terms / (ratio + powers)).sum()

    ratio = _solved(mean_at, mean_weight)
    return MeanWeightZ(
        z=ratio * k,
        z_interval=None,
        z_over_k=ratio,
        mean_weight=mean_weight,
        relation=_relation(mean_at, ratio, k),
    )


def _relation(mean_at: Callable[[float], float], ratio: float, k: float) -> Floats:
    ratios = ratio * np.geomspace(0.2, 3, 40)
    return np.array([k * ratios, list(map(mean_at, ratios))])


def _solved(mean_at: Callable[[float], float], mean: float) -> float:
    """The Z/K that gives this mean size, which falls as Z/K rises."""
    if not mean_at(_HIGHEST) < mean < mean_at(_LOWEST):
        raise InputError(
            "The equation has no root: the mean is too near the cut-off or its limit.",
            code="no_root",
        )
    return float(scipy.optimize.brentq(lambda ratio: mean_at(ratio) - mean, _LOWEST, _HIGHEST))


def _fields(
    sample: MeanLength,
    growth: Growth,
    z_over_k: Callable[[float], float],
    mean_at: Callable[[float], float],
    gear: Gear,
    m: float | None,
) -> dict[str, Any]:
    longest = mean_at(_LOWEST)
    warnings, interval = [*sample.warnings, *seasonal_warnings(growth)], None
    if sample.interval and sample.interval[0] > sample.cutoff:
        low, high = sample.interval
        interval = growth.k * z_over_k(high) if high < longest else 0.0, growth.k * z_over_k(low)
    elif sample.interval:
        text = "So few fish lie above L′ that Z has no upper limit, and no interval."
        warnings.append(caution("few_fish", text))
    ratio = z_over_k(sample.mean)
    warnings += gear_warnings(sample.data, growth, growth.k * ratio, gear, m)
    return {
        "z": growth.k * ratio,
        "z_interval": interval,
        "z_over_k": ratio,
        "mean_length": sample.mean,
        "cutoff": sample.cutoff,
        "sample": sample,
        "relation": _relation(mean_at, ratio, growth.k),
        "warnings": tuple(warnings),
        "subject": sample.data.name if sample.data else "",
    }
