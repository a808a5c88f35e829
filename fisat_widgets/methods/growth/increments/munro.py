"""Munro's method: the L∞ at which the fish agree best on K."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.increments.table import (
    NO_ASYMPTOTE,
    IncrementGrowth,
    Increments,
    increments,
)
from fisat_widgets.methods.growth.tables import curve_warnings, length_unit, named
from fisat_widgets.methods.regression import t_interval
from fisat_widgets.methods.result import Estimate

# The values of L∞ that are tried, as multiples of the longest fish.
_TRIED = 1 + np.geomspace(1e-4, 9, 120)


class Munro(IncrementGrowth):
    """`ks` holds each fish's own K, and `cv` their CV. `cvs` is the CV at each of `linfs`."""

    title = "Munro's method"
    assumes = (
        "All fish share one L∞, which must exceed the longest of them. The interval of K takes "
        "L∞ as known, so it is too narrow."
    )
    references = (literature.MUNRO_1982,)

    ks: Floats
    cv: float
    linfs: Floats
    cvs: Floats

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), Estimate("CV of K", self.cv)]

    def to_frame(self) -> pd.DataFrame:
        return super().to_frame().assign(k=self.ks)


def munro(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    *,
    linf: float | None = None,
    exclude: Sequence[float] = (),
    unit: str | None = None,
) -> Munro:
    """K is the mean of ln((L∞ − L1)/(L∞ − L2))/Δt, at the L∞ that gives these the least CV.

    Parameters
    ----------
    l1, l2, dt
        The lengths at release and at recapture, and the years between.
    linf
        Use this L∞ instead.
    exclude
        Rows to leave out, numbered from 1.
    unit
        That of the lengths: "mm", "cm", "m" or "in".
    """
    rows = increments(l1, l2, dt, exclude, fewest=3 if linf is None else 2)
    linfs = rows.longest * _TRIED
    cvs = np.array([_cv(each, rows) for each in linfs])
    linf = _least_cv(rows, linfs, cvs) if linf is None else checks.positive("linf", linf)
    if (beyond := rows.beyond(linf)).any():
        raise InputError(
            f"The fish is not shorter than L∞ ({linf:g}) in {named(beyond)}, so it has no K. "
            f"Raise L∞ above {rows.longest:g}, or leave the row out."
        )
    ks = _ks(rows, linf)
    if (k := float(ks[rows.chosen].mean())) <= 0:
        raise InputError("The mean K is not above zero. Leave out the fish that shrank most.")
    count, cv = int(rows.chosen.sum()), _cv(linf, rows)
    se = cv * k / count**0.5
    return Munro(
        growth=Growth(linf, k),
        unit=length_unit(unit),
        se={"k": se},
        intervals={"k": t_interval(k, se, count - 1)},
        chosen=rows.chosen,
        increments=rows,
        ks=ks,
        cv=cv,
        linfs=linfs,
        cvs=cvs,
        warnings=(
            *curve_warnings(linf, k, rows.longest, t_interval(k, se, count - 1)),
            *rows.warnings(linf),
        ),
    )


def _ks(rows: Increments, linf: float) -> Floats:
    room = np.where(np.maximum(rows.l1, rows.l2) < linf, linf - rows.l2, np.nan)
    return rows.per_year(np.log((linf - rows.l1) / room))


def _cv(linf: float, rows: Increments) -> float:
    ks = _ks(rows, linf)[rows.chosen]
    return float(ks.std(ddof=1) / ks.mean()) if ks.mean() > 0 else np.inf


def _least_cv(rows: Increments, linfs: Floats, cvs: Floats) -> float:
    best = int(cvs.argmin())
    if best == len(linfs) - 1 or np.ptp(rows.mean_lengths[rows.chosen]) == 0:
        raise InputError(NO_ASYMPTOTE)
    if best == 0:
        raise InputError(
            f"The CV of K has no minimum above the longest fish ({rows.longest:g}). Force L∞, or "
            "leave out the longest fish."
        )
    bounds = linfs[best - 1], linfs[best + 1]
    options = {"xatol": 1e-8 * rows.longest}
    return float(
        scipy.optimize.minimize_scalar(_cv, bounds=bounds, args=(rows,), options=options).x
    )
