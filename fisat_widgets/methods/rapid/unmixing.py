"""The shares of true classes behind counts of observed ones (Hoenig and Heisey 1987).

`known` counts fish by true class (rows) and observed class (columns), and `counts` is a survey by
observed class alone. Both are samples, so the likelihood is of both.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from fisat_widgets.checks import Floats
from fisat_widgets.warning import note

_ROUNDS = 3000
UNSETTLED = note(
    "search_unsettled",
    "The search for the most likely shares had not quite settled, so they are approximate.",
)


@dataclass(frozen=True, eq=False)
class Unmixed:
    """`probabilities` are of each observed class, given the true one.

    conflict: no shares make the survey agree with the known fish, at the 1% level.
    """

    shares: Floats
    probabilities: Floats
    se: Floats
    settled: bool
    conflict: bool


def by_row(table: Floats) -> Floats:
    return table / table.sum(axis=1, keepdims=True)


def is_singular(known: Floats) -> bool:
    return bool(np.linalg.matrix_rank(by_row(known), tol=1e-9) < len(known))


def unmix(counts: Floats, known: Floats, start: Floats | None = None) -> Unmixed:
    """Maximum likelihood by EM. Every row and column of `known` must hold fish."""
    if start is None:
        start = np.full(len(known), 1 / len(known))
    table, settled = _maximise(counts, known, np.column_stack([start, by_row(known)]))
    shares, probabilities = np.where(table[:, 0] < 1e-6, 0, table[:, 0]), table[:, 1:]
    se = _standard_errors(shares, probabilities, counts.sum(), known.sum(axis=1))
    shares /= shares.sum()
    conflict = _conflict(counts, known, shares, probabilities)
    return Unmixed(shares, probabilities, se, settled, conflict)


def _conflict(counts: Floats, known: Floats, shares: Floats, probabilities: Floats) -> bool:
    observed = np.vstack([counts, known])
    expected = np.vstack([shares @ probabilities, probabilities]) * observed.sum(axis=1)[:, None]
    deviance = 2 * scipy.special.rel_entr(observed, expected).sum()
    spare = max(1, len(counts) - np.count_nonzero(shares))
    return bool(deviance > scipy.special.chdtri(spare, 0.01))


def _maximise(counts: Floats, known: Floats, table: Floats) -> tuple[Floats, bool]:
    """The first column of `table` holds the shares, and the rest the probabilities.

    Plain EM crawls when the survey is much the larger sample, so each pair of steps is
    extrapolated along its own curve, as far as that goes on raising the likelihood.
    """
    seen, cells = counts > 0, known > 0

    def step(table: Floats) -> Floats:
        joint = table[:, :1] * table[:, 1:]
        sorted_out = joint * (counts / np.maximum(joint.sum(axis=0), 1e-300))
        return np.column_stack([sorted_out.sum(axis=1) / counts.sum(), by_row(known + sorted_out)])

    def likelihood(table: Floats) -> float:
        observed = table[:, 0] @ table[:, 1:]
        of_known = known[cells] @ np.log(table[:, 1:][cells])
        return float(counts[seen] @ np.log(observed[seen]) + of_known)

    tolerance = 1e-9 * known.sum() / (known.sum() + counts.sum())
    for _ in range(_ROUNDS):
        once = step(table)
        twice = step(once)
        first, bend = once - table, twice - 2 * once + table
        if np.abs(first).max() < tolerance:
            return twice, True
        reach = np.linalg.norm(first) / max(float(np.linalg.norm(bend)), 1e-17)
        start, table, to_beat = table, twice, likelihood(twice)
        while reach > 1.5:
            leap = np.maximum(start + 2 * reach * first + reach**2 * bend, twice / 10)
            if likelihood(leap := step(leap)) >= to_beat:
                table = leap
                break
            reach /= 3
    return table, False


def _standard_errors(
    shares: Floats, probabilities: Floats, surveyed: float, known: Floats
) -> Floats:
    """By the delta method, from the sampling error of both the survey and the known fish."""

    def multinomial(p: Floats, n: float) -> Floats:
        return (np.diag(p) - np.outer(p, p)) / n

    if len(shares) == 1:
        return np.zeros(1)
    observed = np.maximum(shares @ probabilities, 1e-3 / surveyed)
    spread = multinomial(observed / observed.sum(), surveyed) + sum(
        share**2 * multinomial(row, n)
        for share, row, n in zip(shares, probabilities, known, strict=True)
    )
    # Shares add up to one, so the last true class and the last observed one say nothing new.
    contrasts = (probabilities[:-1] - probabilities[-1])[:, :-1]
    information = contrasts @ np.linalg.solve(spread[:-1, :-1], contrasts.T)
    covariance = np.linalg.pinv(information, rcond=0)
    return np.sqrt(np.abs(np.append(np.diag(covariance), covariance.sum())))


def share_intervals(shares: Floats, se: Floats) -> list[tuple[float, float]]:
    low, high = ((shares + side * 1.96 * se).clip(0, 1).tolist() for side in (-1, 1))
    return list(zip(low, high, strict=True))
