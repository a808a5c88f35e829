"""Correcting a survey made with a quick method that misclassifies some fish.

The shares of true classes are found from counts of observed ones as in Hoenig and Heisey (1987).
`known` counts fish by true class (rows) and observed class (columns), and `counts` is a survey by
observed class alone. Both are samples, so the likelihood is of both.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import counts_in, listed
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import caution, note

_MOST_CLASSES = 50


class Correction(Result):
    """The `shares` of the true classes by maximum likelihood, beside those `observed`.

    by_matrix: the solution of E = PᵀA, which can be negative. Where it is not, it equals `shares`.
    probabilities: P, the chance that a fish of each row's class is put in each column's.
    """

    title = "Corrected composition"
    assumes = (
        "The quick method errs in the survey just as it did on the checked fish, and those were "
        "not picked by what the quick method said."
    )
    references = (literature.HOENIG_1987, literature.HOENIG_HEISEY_1987)

    names: tuple[str, ...]
    shares: Floats
    se: Floats
    observed: Floats
    by_matrix: Floats
    probabilities: Floats

    def _intervals(self) -> dict[str, tuple[float, float] | None]:
        return dict(zip(self.names, share_intervals(self.shares, self.se), strict=True))

    def estimates(self) -> list[Estimate]:
        return [
            Estimate(name, float(share), "", self.interval(name))
            for name, share in zip(self.names, self.shares, strict=True)
        ]

    def meaning(self) -> str:
        most = int(np.abs(self.shares - self.observed).argmax())
        return (
            f"The largest correction is to {self.names[most]}, from {self.observed[most]:.1%} of "
            f"the survey to {self.shares[most]:.1%}."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "class": self.names,
                "observed": self.observed,
                "by_matrix": self.by_matrix,
                "corrected": self.shares,
                "se": self.se,
            }
        )


def correct_misclassification(
    survey: Any, checked: Any, *, names: Sequence[str] | None = None
) -> Correction:
    """The true composition A behind a survey's E = PᵀA, where P comes from checked fish.

    In tables without "count", each row is one fish.

    Parameters
    ----------
    survey : list, dict or DataFrame
        The number of fish that the quick method put in each class: a list, a mapping from class to
        number, or a table with the columns "classified" and "count".
    checked : array_like or DataFrame
        Fish classified by both methods: a square table of numbers with a row for each true class,
        or a table with the columns "actual", "classified" and "count".
    names : list of str, optional
        Of the classes, in the order of a square table of numbers.

    Returns
    -------
    Correction
        The true `shares`. `interval` takes the name of a class.

    Examples
    --------
    If one fish in five is misread, true shares of 3 to 1 are seen as 65 to 35:

    >>> import fisat_widgets as fw
    >>> fw.correct_misclassification([65, 35], [[40, 10], [10, 40]]).shares.round(3)
    array([0.75, 0.25])
    """
    known, labels = _checked(checked, names)
    counts = _survey(survey, labels)
    if not counts.any():
        raise InputError("survey holds no fish.", code="no_fish")
    if unchecked := [name for name, row in zip(labels, known, strict=True) if not row.any()]:
        raise InputError(
            f"No checked fish truly belongs to {listed(unchecked)}, so nothing shows how that "
            "class is misread. Check some, or merge it with another class.",
            code="class_unchecked",
        )
    if is_singular(known):
        raise InputError(
            "The correction matrix is singular: the quick method sorts one class just as it sorts "
            "another, or a mixture of others, so it cannot tell them apart. Merge those classes, "
            "or check more fish.",
            code="singular",
        )
    observed = counts / counts.sum()
    by_matrix = np.linalg.solve(by_row(known).T, observed)
    feasible = by_matrix.min() > -1e-12
    fit = unmix(counts, known, by_matrix.clip(min=0) if feasible else None)
    warnings = [NOT_CONVERGED] * (not fit.converged)
    if not feasible:
        negative = listed(name for name, share in zip(labels, by_matrix, strict=True) if share < 0)
        text = (
            f"The matrix correction is negative for {negative}. The shares given are the most "
            "likely ones that are possible, and their intervals are rough."
        )
        warnings.append(caution("negative_shares", text))
    if fit.conflict:
        text = (
            "No mixture of these classes fits the survey, so the shares cannot be trusted. The "
            "quick method probably erred differently there than on the checked fish."
        )
        warnings.append(caution("no_mixture_fits", text))
    if counts.sum() < 1.01 or (counts % 1).any() or (known % 1).any():
        text = "The intervals hold only for numbers of fish, and these are not counts."
        warnings.append(caution("intervals_need_counts", text))
    elif fit.se.max() > 0.15:
        text = "The shares are very unsure: too few fish, or classes too much alike."
        warnings.append(caution("shares_poorly_known", text))
    if (fewest := known.sum(axis=1).min()) < 20:
        text = f"One class has only {fewest:g} checked fish, so intervals are too narrow."
        warnings.append(caution("intervals_too_narrow", text))
    return Correction(
        names=labels,
        shares=fit.shares,
        se=fit.se,
        observed=observed,
        by_matrix=by_matrix,
        probabilities=by_row(known),
        warnings=tuple(warnings),
    )


def _key(name: Any) -> str:
    return " ".join(str(name).casefold().split())


def _places(given: Any, labels: Sequence[str], table: str) -> list[int]:
    places = {_key(label): place for place, label in enumerate(labels)}
    if strangers := [str(name) for name in dict.fromkeys(given) if _key(name) not in places]:
        raise InputError(
            f"{table} has the class {listed(strangers)}, but the true classes of the checked fish "
            f"are {listed(labels)}. Use the same names throughout.",
            code="unknown_class",
        )
    return [places[_key(name)] for name in given]


def _checked(checked: Any, names: Sequence[str] | None) -> tuple[Floats, tuple[str, ...]]:
    if isinstance(checked, pd.DataFrame) and {"actual", "classified"} <= set(checked):
        spellings = {_key(name): str(name) for name in checked["actual"][::-1]}
        labels = tuple(dict.fromkeys(spellings[_key(name)] for name in checked["actual"]))
        size = checks.whole("The number of classes", len(labels), 2, _MOST_CLASSES)
        known = np.zeros((size, size))
        rows, columns = (_places(checked[c], labels, "checked") for c in ("actual", "classified"))
        np.add.at(known, (rows, columns), counts_in(checked, "checked"))
        return known, labels
    cells = np.asarray(checked, dtype=object)
    if cells.ndim != 2 or cells.shape[0] != cells.shape[1]:
        raise InputError(
            "checked must be square, with a row for each true class and a column for each "
            'assigned one, or have the columns "actual" and "classified".',
            code="not_square",
        )
    size = checks.whole("The number of classes", len(cells), 2, _MOST_CLASSES)
    known = np.array([checks.numbers(f"checked[{i}]", row, low=0) for i, row in enumerate(cells)])
    if isinstance(checked, pd.DataFrame) and not isinstance(checked.index, pd.RangeIndex):
        labels = tuple(map(str, checked.index))
        if not isinstance(checked.columns, pd.RangeIndex):
            known = known[:, np.argsort(_places(checked.columns, labels, "checked"))]
        return known, labels
    given = [f"Class {i + 1}" for i in range(size)] if names is None else names
    labels = tuple(map(str, np.atleast_1d(np.asarray(given, dtype=object))))
    checks.same_length(checked=known, names=labels)
    if len(set(map(_key, labels))) < size:
        raise InputError(f"names must differ from each other, but are {listed(labels)}.")
    return known, labels


def _survey(survey: Any, labels: tuple[str, ...]) -> Floats:
    if isinstance(survey, pd.DataFrame):
        if "classified" not in survey:
            raise InputError('As a table, survey needs the column "classified".')
        classes, counts = survey["classified"], counts_in(survey, "survey")
    elif isinstance(survey, Mapping) or (
        isinstance(survey, pd.Series) and not isinstance(survey.index, pd.RangeIndex)
    ):
        classes = list(survey.keys())
        counts = checks.numbers("survey", [count for _, count in survey.items()], low=0)
    else:
        classes, counts = labels, checks.numbers("survey", survey, low=0)
        checks.same_length(survey=counts, checked=labels)
    return np.bincount(_places(classes, labels, "survey"), counts, len(labels)).astype(float)


_ROUNDS = 3000
NOT_CONVERGED = note(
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
    converged: bool
    conflict: bool


def by_row(table: Floats) -> Floats:
    return table / table.sum(axis=1, keepdims=True)


def is_singular(known: Floats) -> bool:
    return bool(np.linalg.matrix_rank(by_row(known), tol=1e-9) < len(known))


def unmix(counts: Floats, known: Floats, start: Floats | None = None) -> Unmixed:
    """Maximum likelihood by EM. Every row and column of `known` must hold fish."""
    if start is None:
        start = np.full(len(known), 1 / len(known))
    table, converged = _maximise(counts, known, np.column_stack([start, by_row(known)]))
    shares, probabilities = np.where(table[:, 0] < 1e-6, 0, table[:, 0]), table[:, 1:]
    se = _standard_errors(shares, probabilities, counts.sum(), known.sum(axis=1))
    shares /= shares.sum()
    conflict = _conflict(counts, known, shares, probabilities)
    return Unmixed(shares, probabilities, se, converged, conflict)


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
