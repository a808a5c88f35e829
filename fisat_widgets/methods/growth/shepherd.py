"""Shepherd's length composition analysis (SLCA), and slicing the samples into age groups."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth, growth_estimates, linf_warnings
from fisat_widgets.methods.growth.elefan.score import sampling_warnings
from fisat_widgets.methods.growth.movement import k_doubtful, limit_warnings
from fisat_widgets.methods.result import Estimate, Progress, Result
from fisat_widgets.warning import GradedWarning, caution, stops

Complex = NDArray[np.complex128]

_MOST_CELLS = 4_000_000
_TERMS_AT_ONCE = 500_000
# The standard deviation of the smoother that wipes out modes, as a share of the range of lengths.
_SMOOTHING = 0.1
# The two forms disagree when their best values of K differ by more than this factor.
_AGREEMENT = 1.5


class Shepherd(Result):
    """`scores` and `anchors` have a row for each of `linf` and a column for each of `k`.

    score: that of `growth`, which is the best cell unless another was asked for.
    original_scores: the uncorrected scores, whichever form `scores` holds.
    """

    title = "Shepherd's method"
    assumes = (
        "One cohort a year, and growth without seasons. The score is no probability, and gives "
        "no interval."
    )
    references = (literature.SHEPHERD_1987,)

    growth: Growth
    score: float
    linf: Floats
    k: Floats
    scores: Floats
    original_scores: Floats
    anchors: Floats
    corrected: bool
    data: LengthFrequency

    @property
    def estimable(self) -> bool:
        """False if the curve must not be used. The warnings then hold a stop."""
        return not stops(self.warnings)

    @property
    def best_score(self) -> float:
        return float(self.scores.max())

    @property
    def relative_scores(self) -> Floats:
        return self.scores / self.best_score

    def estimates(self) -> list[Estimate]:
        return [
            *growth_estimates(self.growth, self.data.unit),
            Estimate("Relative score", self.score / self.best_score),
            Estimate("Best score", self.best_score),
        ]

    def meaning(self) -> str:
        form = (
            "The score is corrected for drift in this project's own way, which is not FiSAT's. "
            if self.corrected
            else ""
        )
        return f"{form}One sharp top means that the modes fix K; several mean that they do not."

    def to_frame(self) -> pd.DataFrame:
        cells = pd.MultiIndex.from_product([self.linf, self.k], names=["linf", "k"])
        columns = {"anchor": self.anchors, "score": self.scores, "relative": self.relative_scores}
        flat = {name: values.ravel() for name, values in columns.items()}
        return pd.DataFrame(flat, cells).reset_index()


class CorrectedShepherd(Shepherd):
    title = "Shepherd, corrected for drift"


def shepherd(
    data: LengthFrequency,
    linf: ArrayLike,
    k: ArrayLike | None = None,
    *,
    corrected: bool = False,
    at: tuple[float, float] | None = None,
    progress: Progress | None = None,
) -> Shepherd:
    """Score each pair of L∞ and K by how well the fish agree on one birthday.

    The score is the modulus of Σ √N·sinc(t2 − t1)·exp(2πi(s − (t1 + t2)/2)), over the samples, at
    times s, and the classes below L∞, with ages t1 and t2 at their limits. Its argument is the
    anchor, which Shepherd calls tz. It is not t0.

    Parameters
    ----------
    data
        The samples.
    linf, k
        Numbers or lists. By default K runs from 0.1 to 10 in 101 logarithmic steps.
    corrected
        Take from each √N what a sample without modes would hold. The original score rises with K on
        such samples. This correction is the project's own, not the published one of 1995.
    at
        An (L∞, K) to give as `growth` in place of the best.
    progress
        Called with the fraction done. It cancels the work by raising.
    """
    checks.instance("data", data, LengthFrequency)
    linfs = checks.positives("linf", linf)
    ks = np.geomspace(0.1, 10, 101) if k is None else checks.positives("k", k)
    if linfs.size * ks.size > _MOST_CELLS:
        raise InputError(f"The grid has more than {_MOST_CELLS:,} cells. Give fewer values.")
    signals, form = _signals(data), int(checks.flag("corrected", corrected))
    cells = np.repeat(linfs, len(ks)), np.tile(ks, len(linfs))
    sums = _sums(data, signals, *cells, progress).reshape(len(linfs), -1, 2)
    scores = np.abs(sums)
    if scores[..., form].max() < 1e-9 * np.sqrt(data.counts).sum():
        raise InputError(
            f"Every score is zero: there are no modes below L∞ ({linfs.max():g}). Check L∞ and "
            "its unit.",
            code="no_modes_below_linf",
        )
    rows, columns = np.unravel_index(scores.reshape(-1, 2).argmax(axis=0), scores.shape[:2])
    best = linfs[rows[form]], ks[columns[form]]
    cell = checks.positives("at", best if at is None else at)
    if cell.size != 2:
        raise InputError(f"at must be a pair (L∞, K), but is {at!r}.")
    total = _sums(data, signals, cell[:1], cell[1:], None)[0, form]
    warnings = sampling_warnings(data, k_is_given=at is not None or not np.ptp(ks))
    warnings += linf_warnings(data, cell[0])
    if at is None:
        warnings += limit_warnings("linf", best[0], (linfs.min(), linfs.max()))
        warnings += limit_warnings("k", best[1], (ks.min(), ks.max()))
        warnings += _drift_warnings(*ks[columns])
    return (CorrectedShepherd if corrected else Shepherd)(
        growth=Growth(cell[0], cell[1], float(_anchor(total))),
        score=float(abs(total)),
        linf=linfs,
        k=ks,
        scores=scores[..., form],
        original_scores=scores[..., 0],
        anchors=_anchor(sums[..., form]),
        corrected=bool(corrected),
        data=data,
        warnings=tuple(warnings),
        subject=data.name,
    )


def _anchor(sums: Complex) -> Floats:
    return np.angle(sums) / (2 * np.pi) % 1


def _signals(data: LengthFrequency) -> Complex:
    """Σ √N·exp(2πi·s) of each class: a column as it is, and a column less its modeless part."""
    roots, sizes = np.sqrt(data.counts), np.sqrt(data.totals)
    seasons = np.exp(2j * np.pi * (data.times % 1))
    average = roots @ sizes / (sizes @ sizes)
    first, last = np.flatnonzero(average)[[0, -1]]
    places = np.linspace(0, 1, last - first + 1)
    kernel = np.exp(-0.5 * ((places[:, None] - places) / _SMOOTHING) ** 2)
    average[first : last + 1] = kernel @ average[first : last + 1] / kernel.sum(axis=1)
    signal = roots @ seasons
    return np.column_stack([signal, signal - average * (sizes @ seasons)])


def _sums(
    data: LengthFrequency, signals: Complex, linf: Floats, k: Floats, progress: Progress | None
) -> Complex:
    edges = data.edges.clip(min=0)
    step, sums = max(1, _TERMS_AT_ONCE // len(edges)), []
    for start in range(0, len(k), step):
        if progress:
            progress(start / len(k))
        shares = edges / linf[start : start + step, None]
        below = shares < 1
        below[:, -1] &= not data.plus_group
        ages = -np.log1p(-shares * below) / k[start : start + step, None]
        waves = np.sinc(np.diff(ages)) * np.exp(-1j * np.pi * (ages[:, 1:] + ages[:, :-1]))
        sums.append((waves * below[:, 1:]) @ signals)
    return np.concatenate(sums)


def _drift_warnings(original: float, corrected: float) -> list[GradedWarning]:
    if max(original, corrected) <= _AGREEMENT * min(original, corrected):
        return []
    text = (
        f"The original score is highest at K = {original:.3g}, and the corrected one at "
        f"{corrected:.3g}. The original drifts toward high K unless the samples are spread "
        "evenly over the year; the corrected one can miss a true K above 2. Check the curve "
        "over the samples."
    )
    return [k_doubtful(text)]


_AGEABLE = 0.9
_OLDEST = 100


class AgeSlices(Result):
    """`counts` by age group, length class and sample. The last of the `ages` is a plus group."""

    title = "Age slices"
    assumes = (
        "One cohort a year, and no overlap in length between ages. Real ages do overlap, so "
        "slicing blurs strong and weak year classes, most of all among old fish."
    )
    references = Shepherd.references

    ages: tuple[int, ...]
    counts: Floats
    data: LengthFrequency
    growth: Growth

    @property
    def numbers(self) -> Floats:
        """Fish by age group (rows) and sample (columns)."""
        return self.counts.sum(axis=1)

    @property
    def labels(self) -> list[str]:
        return [*map(str, self.ages[:-1]), f"{self.ages[-1]}+"]

    def estimates(self) -> list[Estimate]:
        shares = 100 * self.numbers.sum(axis=1) / self.counts.sum()
        return [
            Estimate(f"Age {label}", round(float(share), 2), "%")
            for label, share in zip(self.labels, shares, strict=True)
        ]

    def meaning(self) -> str:
        return "An age group is the whole years since the cohort's anchor, which is not true age."

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(self.numbers.T, columns=[f"age_{label}" for label in self.labels])
        frame.insert(0, "date", self.data.dates)
        return frame


def slice_ages(data: LengthFrequency, growth: Growth, *, oldest: int | None = None) -> AgeSlices:
    """Give each fish to the cohort whose anchor is within half a year of its own length zero.

    A class that is cut by a limit is shared in proportion. Group 0 also takes any smaller fish.

    Parameters
    ----------
    data
        The samples.
    growth
        The curve, in the unit of the data.
    oldest
        The plus group, which also takes fish beyond L∞; by default the age at 90% of L∞.
    """
    checks.instance("data", data, LengthFrequency)
    checks.instance("growth", growth, Growth)
    if oldest is None:
        reached = min(_AGEABLE * growth.linf, data.largest)
        oldest = int(np.clip(np.ceil(growth.relative_age(reached)), 1, _OLDEST))
    oldest = checks.whole("oldest", oldest, 1, _OLDEST)
    elapsed = np.arange(oldest)[:, None] + (data.times - growth.anchor) % 1 + 0.5
    limits = growth.length(elapsed, growth.anchor - 0.5)
    below = ((limits[:, None] - data.edges[:-1, None]) / data.class_width).clip(0, 1)
    warnings = linf_warnings(data, growth.linf)
    if data.plus_group and below[-1, -1].any():
        text = "The last length class is a plus group, so its ages are too young."
        warnings.append(caution("plus_group", text))
    return AgeSlices(
        ages=tuple(range(oldest + 1)),
        counts=np.diff(below, axis=0, prepend=0, append=1) * data.counts,
        data=data,
        growth=growth,
        warnings=tuple(warnings),
        subject=data.name,
    )
