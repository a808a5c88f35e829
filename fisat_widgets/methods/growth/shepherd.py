"""Shepherd's length composition analysis (SLCA)."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth, growth_estimates, linf_warnings
from fisat_widgets.methods.growth.doubts import k_doubtful, limit_warnings
from fisat_widgets.methods.growth.elefan.score import sampling_warnings
from fisat_widgets.methods.result import Estimate, Progress, Result
from fisat_widgets.warning import GradedWarning, stops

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
            "its unit."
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
        warnings += limit_warnings("L∞", best[0], (linfs.min(), linfs.max()))
        warnings += limit_warnings("K", best[1], (ks.min(), ks.max()))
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
    return [
        k_doubtful(
            f"The original score is highest at K = {original:.3g}, and the corrected one at "
            f"{corrected:.3g}. The original drifts toward high K unless the samples are spread "
            "evenly over the year; the corrected one can miss a true K above 2. Check the curve "
            "over the samples."
        )
    ]
