"""L∞ without dates or modes: by Powell–Wetherall, and from the largest fish of each sample."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import (
    Pooling,
    choose,
    empty_sample_warnings,
    excluded,
    extent,
    fish_measured,
    is_guessed,
    sample_sizes,
    weighted_counts,
)
from fisat_widgets.methods.growth.curve import linf_warnings
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, note

# The points share their fish, so even a poor plot has a high r².
_STRAIGHT = 0.8


class PowellWetherall(Result):
    """`line` is L̄ − L′ on L′, through the `chosen` classes. `cutoffs` are their lower limits."""

    title = "Powell–Wetherall plot"
    assumes = (
        "A steady stock, with constant Z and full selection from the first chosen class on. "
        "Intervals come from resampling the fish, and leave out the choice of points."
    )
    references = (literature.POWELL_1979, literature.WETHERALL_1986)

    linf: float
    z_over_k: float
    linf_interval: tuple[float, float] | None
    z_over_k_interval: tuple[float, float] | None
    lengths: tuple[float, float]
    midlengths: Floats
    cutoffs: Floats
    mean_lengths: Floats
    chosen: Flags
    line: Line
    unit: str | None

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("L∞", self.linf, self.unit or "", self.linf_interval),
            Estimate("Z/K", self.z_over_k, "", self.z_over_k_interval),
            Estimate("r²", self.line.r2),
        ]

    def meaning(self) -> str:
        return (
            "This needs no dates and no modes, so it is a rough check on L∞ from other methods. "
            "Where fish differ in growth, L∞ comes out too high, and its interval does not allow "
            "for that: on simulated stocks it held the true L∞ only about one time in four."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "midlength": self.midlengths,
                "cutoff": self.cutoffs,
                "mean_length": self.mean_lengths,
                "chosen": self.chosen,
            }
        )


def powell_wetherall(
    data: LengthFrequency,
    lengths: tuple[float, float] | None = None,
    *,
    exclude: Sequence[float] = (),
    weighted: bool = False,
    pooling: Pooling = "sum",
    resamples: int = 200,
    seed: int = 0,
) -> PowellWetherall:
    """Regress L̄ − L′ on L′, where L̄ is the mean length above the cut-off L′.

    With intercept a and slope b, L∞ = −a/b and Z/K = −(1 + b)/b.

    Parameters
    ----------
    data
        The samples.
    lengths
        The first and last mid-length to use; proposed if left out.
    exclude
        Mid-lengths within that range to leave out.
    weighted
        Weight each point by the number of fish above its cut-off.
    pooling
        "sum", "percent" (every sample alike) or "sqrt" (by the root of its size).
    resamples
        How often the fish are resampled, for the intervals.
    seed
        The same seed gives the same answer.
    """
    weighted = checks.flag("weighted", weighted)
    by_sample = weighted_counts(data, pooling)
    filled = by_sample.any(axis=1)
    by_sample, midlengths, cutoffs = (
        by_sample[filled],
        data.midlengths[filled],
        data.edges[:-1][filled],
    )
    counts = by_sample.sum(axis=1)
    measured = sample_sizes(data)
    if lengths is None:
        lengths = _propose(midlengths, counts * measured.sum() / counts.sum())
    chosen = choose(midlengths, lengths, exclude)
    above, means = _above(counts, midlengths)
    line = fit_line(cutoffs[chosen], (means - cutoffs)[chosen], above[chosen] if weighted else None)
    if not -1 < line.slope < 0:
        raise InputError(
            "The chosen points do not fall toward the length axis, so they give no L∞. Choose the "
            "straight, falling run to the right of the most common length.",
            code="line_does_not_fall",
        )
    linf, z_over_k = -line.intercept / line.slope, -(1 + line.slope) / line.slope
    drawn = _resample(by_sample, measured, checks.whole("resamples", resamples, high=10**5), seed)
    intervals = _intervals(drawn, midlengths, cutoffs, chosen, weighted)
    warnings = [*empty_sample_warnings(data), *linf_warnings(data, linf)]
    if midlengths[chosen][0] < midlengths[counts.argmax()] and counts.argmax() < len(counts) / 2:
        text = (
            "Some chosen classes are below the most common length, where the gear may not "
            "catch every fish. That biases both estimates."
        )
        warnings.append(caution("points_not_fully_selected", text))
    if line.r2 < _STRAIGHT:
        text = (
            f"The chosen points are far from a line (r² {line.r2:.2f}), so L∞ and Z/K depend "
            "much on which are chosen. Separate cohorts do this: pool a whole year of samples."
        )
        warnings.append(caution("doubtful_line", text))
    if is_guessed(data):
        text = (
            "The counts look like percentages or raised numbers, so the intervals and the "
            "proposed classes rest on a guess at the number of fish measured."
        )
        warnings.append(note("sample_size_guessed", text))
    if data.plus_group:
        text = "The last class is a plus group, so mean lengths and L∞ come out too low."
        warnings.append(caution("plus_group", text))
    if resamples and intervals[0] is None:
        text = "Resampling often gave no L∞ at all, so these estimates are very unsure."
        warnings.append(caution("linf_doubtful", text))
    return PowellWetherall(
        linf=linf,
        z_over_k=z_over_k,
        linf_interval=intervals[0],
        z_over_k_interval=intervals[1],
        lengths=extent(midlengths, chosen),
        midlengths=midlengths,
        cutoffs=cutoffs,
        mean_lengths=means,
        chosen=chosen,
        line=line,
        unit=data.unit,
        warnings=tuple(warnings),
        subject=data.name,
    )


def _above(counts: Floats, midlengths: Floats) -> tuple[Floats, Floats]:
    """The number and the mean length from each class on; classes run along the last axis."""
    number = counts[..., ::-1].cumsum(axis=-1)[..., ::-1]
    total = (counts * midlengths)[..., ::-1].cumsum(axis=-1)[..., ::-1]
    return number, total / np.where(number > 0, number, 1)


def _propose(midlengths: Floats, counts: Floats) -> tuple[float, float]:
    """From just past the most common length, for as long as ten fish lie above the cut-off."""
    first = max(0, min(int(counts.argmax()) + 1, len(counts) - 3))
    last = max(first + 2, int((_above(counts, midlengths)[0][:-1] >= 10).sum()) - 1)
    return midlengths[first], midlengths[min(last, len(counts) - 1)]


def _resample(by_sample: Floats, measured: Floats, resamples: int, seed: int) -> Floats:
    """Pooled counts, a row for each resample of the fish measured in every sample."""
    random = np.random.default_rng(checks.whole("seed", seed))
    drawn = np.zeros((resamples, len(by_sample)))
    for counts, fish in zip(by_sample.T, np.maximum(measured.round(), 1), strict=True):
        if total := counts.sum():
            drawn += random.multinomial(int(fish), counts / total, resamples) * (total / fish)
    return drawn


def _intervals(
    drawn: Floats, midlengths: Floats, cutoffs: Floats, chosen: Flags, weighted: bool
) -> list[tuple[float, float] | None]:
    """Percentile intervals of L∞ and Z/K, unless over 2.5% of the resamples have no answer."""
    estimates = []
    for above, means in zip(*_above(drawn, midlengths), strict=True):
        used = chosen & (above > 0)
        if used.sum() >= 2:
            weights = above[used] if weighted else None
            line = fit_line(cutoffs[used], (means - cutoffs)[used], weights, fewest=2)
            if line.slope < 0:
                estimates.append((-line.intercept / line.slope, -(1 + line.slope) / line.slope))
    if len(estimates) < max(1, 0.975 * len(drawn)):
        return [None, None]
    return [(low, high) for low, high in np.quantile(estimates, [0.025, 0.975], axis=0).T.tolist()]


_LMAX_OVER_LINF = 0.95
_DRAWS = 4000


class MaximumLength(Result):
    """`lmax` is the length that one in `samples` + 1 samples exceeds, and `linf` is Lmax/0.95.

    `largest` holds the samples' largest lengths in rising order, and `variates` their Gumbel
    variates. One that was left out stands where it would if all were used.
    """

    title = "Maximum length"
    assumes = (
        "Independent samples of like size from one stock, whose largest lengths follow Gumbel's "
        "distribution. Heavy fishing removes the old fish, and Lmax then falls short of L∞."
    )
    references = (literature.FORMACION_1991,)

    lmax: float
    lmax_interval: tuple[float, float]
    linf: float
    samples: int
    largest: Floats
    variates: Floats
    chosen: Flags
    line: Line
    unit: str | None

    def estimates(self) -> list[Estimate]:
        unit = self.unit or ""
        return [
            Estimate("Lmax", self.lmax, unit, self.lmax_interval),
            Estimate("Longest seen", self.largest[self.chosen].max(), unit),
            Estimate("Lmax/0.95", self.linf, unit),
            Estimate("r²", self.line.r2),
        ]

    def meaning(self) -> str:
        return (
            f"About one sample in {self.samples + 1} holds a fish longer than "
            f"{rounded(self.lmax)}. Lmax/0.95 is a rough L∞."
        )

    def to_frame(self) -> pd.DataFrame:
        columns = {"largest": self.largest, "probability": np.exp(-np.exp(-self.variates))}
        return pd.DataFrame(columns | {"gumbel_variate": self.variates, "chosen": self.chosen})


def maximum_length(
    data: LengthFrequency | ArrayLike, *, samples: int | None = None, exclude: Sequence[float] = ()
) -> MaximumLength:
    """Regress the samples' largest lengths on −ln(−ln P), P = rank/(n + 1), and predict Lmax.

    Parameters
    ----------
    data
        Length frequencies, or the largest length of each sample.
    samples
        Predict the extreme of this many samples; by default, of as many as were used.
    exclude
        Largest lengths to leave out, such as a mistyped giant.
    """
    largest, warnings = _largest(data)
    chosen = np.ones(len(largest), bool)
    for length in excluded(exclude):
        if not np.isclose(largest, length).any():
            raise InputError(f"exclude holds {length:g}, which is no sample's largest length.")
        chosen &= ~np.isclose(largest, length)
    if (count := int(chosen.sum())) < 3:
        raise InputError(
            f"Extreme values need at least 3 samples with fish, but {count} are used.",
            code="too_few_samples",
        )
    if np.ptp(largest[chosen]) == 0:
        raise InputError(
            "Every sample has the same largest length, so no line can be fitted.", code="no_spread"
        )
    samples = count if samples is None else checks.whole("samples", samples, 1, 10**6)
    variates = _variates(len(largest))
    variates[chosen] = _variates(count)
    line = fit_line(variates[chosen], largest[chosen])
    lmax = float(line.at(extreme_variate(samples)))
    low, high = lmax + line.slope * _errors(count, samples)
    if count < 8:
        warnings.append(caution("few_samples", f"Lmax rests on only {count} samples."))
    if line.r2 < 0.8:
        text = f"The points are far from a line (r² {line.r2:.2f}). Look for a slip."
        warnings.append(caution("doubtful_line", text))
    return MaximumLength(
        lmax=lmax,
        lmax_interval=(float(low), float(high)),
        linf=lmax / _LMAX_OVER_LINF,
        samples=samples,
        largest=largest,
        variates=variates,
        chosen=chosen,
        line=line,
        unit=data.unit if isinstance(data, LengthFrequency) else None,
        warnings=tuple(warnings),
        subject=data.name if isinstance(data, LengthFrequency) else "",
    )


def extreme_variate(samples: int) -> float:
    return float(-np.log(np.log1p(1 / samples)))


def _largest(data: LengthFrequency | ArrayLike) -> tuple[Floats, list[GradedWarning]]:
    if not isinstance(data, LengthFrequency):
        return np.sort(checks.positives("data", data)), []
    if data.plus_group and data.counts[-1].any():
        raise InputError(
            "The last class is a plus group, so the largest lengths are not known.",
            code="plus_group",
        )
    filled = data.totals > 0
    largest = (data.midlengths[:, None] * (data.counts > 0)).max(axis=0)[filled]
    sizes = fish_measured(data)[filled]
    uneven = note(
        "uneven_samples",
        "The samples differ more than tenfold in size, which spreads their largest lengths.",
    )
    return np.sort(largest), [uneven] if sizes.max() > 10 * sizes.min() else []


def _variates(count: int) -> Floats:
    return -np.log(-np.log(np.arange(1, count + 1) / (count + 1)))


def _errors(count: int, samples: int) -> Floats:
    """The 95% range of (truth − prediction)/slope, which is the same for every Gumbel law.

    Ranked points are not independent, so the regression's own interval is much too narrow.
    """
    intercepts, slopes = _standard_fits(count)
    variate = extreme_variate(samples)
    return np.quantile((variate - intercepts) / slopes - variate, [0.025, 0.975])


@lru_cache(maxsize=32)
def _standard_fits(count: int) -> tuple[Floats, Floats]:
    draws = int(np.clip(2_000_000 // count, 200, _DRAWS))
    ranked = np.sort(np.random.default_rng(0).gumbel(size=(draws, count)), axis=1)
    variates = _variates(count)
    centred = variates - variates.mean()
    slopes = ranked @ centred / (centred @ centred)
    return ranked.mean(axis=1) - slopes * variates.mean(), slopes
