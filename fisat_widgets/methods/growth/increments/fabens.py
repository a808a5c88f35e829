"""Fabens' least squares on increments, and Appeldoorn's seasonal form of it."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.fitting import CURVATURES, fit_curve, season_warnings, seasons
from fisat_widgets.methods.growth.increments.table import (
    NO_ASYMPTOTE,
    IncrementGrowth,
    Increments,
    increments,
)
from fisat_widgets.methods.growth.tables import curve_warnings, length_unit


class Fabens(IncrementGrowth):
    """`rss` is the residual sum of squares of the increments."""

    title = "Fabens"
    assumes = (
        "Tagging does not slow growth, the length at release is exact, and all fish share one "
        "curve. Where they differ in L∞, this L∞ is too high and K too low."
    )
    references = (literature.FABENS_1965,)

    rss: float


class Appeldoorn(Fabens):
    title = "Appeldoorn"
    references = (literature.APPELDOORN_1987,)


Kind = TypeVar("Kind", bound=Fabens)


def fabens(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    *,
    exclude: Sequence[float] = (),
    unit: str | None = None,
) -> Fabens:
    """Least squares on L2 − L1 = (L∞ − L1)·(1 − exp(−K·Δt)).

    Parameters
    ----------
    l1, l2, dt
        The lengths at release and at recapture, and the years between.
    exclude
        Rows to leave out, numbered from 1.
    unit
        That of the lengths: "mm", "cm", "m" or "in".
    """
    return _fitted(Fabens, increments(l1, l2, dt, exclude), unit)


def appeldoorn(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    released: Any,
    *,
    exclude: Sequence[float] = (),
    unit: str | None = None,
) -> Appeldoorn:
    """`fabens` with Δt read on the seasonal growth clock, which gives C and WP too.

    Parameters
    ----------
    l1
        The lengths at release.
    l2
        The lengths at recapture.
    dt
        The years between.
    released
        The date of each release.
    exclude
        Rows to leave out, numbered from 1.
    unit
        That of the lengths: "mm", "cm", "m" or "in".
    """
    if released is None:
        raise InputError("released must give the date of each release.")
    return _fitted(Appeldoorn, increments(l1, l2, dt, exclude, released), unit)


def _fitted(kind: type[Kind], rows: Increments, unit: str | None) -> Kind:
    seasonal = kind is Appeldoorn

    def residuals(values: Floats) -> Floats:
        expected = rows.expected(values[0], values[1], *seasons(values[2:]))
        return (rows.l2 - rows.l1 - expected)[rows.chosen]

    fit = fit_curve(
        residuals, lambda pair: _start(rows, pair), seasonal=seasonal, no_asymptote=NO_ASYMPTOTE
    )
    (linf, k), (c, wp) = fit.values[:2], seasons(fit.values[2:])
    uncertainty = fit.uncertainty({}, seasonal)
    intervals = uncertainty["intervals"]
    return kind(
        growth=Growth(linf, k, c=min(c, 1), wp=wp),
        unit=length_unit(unit),
        **uncertainty,
        chosen=rows.chosen,
        increments=rows,
        rss=fit.rss,
        warnings=(
            *fit.warnings,
            *curve_warnings(linf, k, rows.longest, intervals["k"]),
            *season_warnings(intervals),
            *rows.warnings(linf),
        ),
    )


def _start(rows: Increments, pair: Floats) -> Floats:
    """For a given K the increment is linear in L∞, so only K has to be searched."""
    l1, l2, dt = (each[rows.chosen] for each in (rows.l1, rows.l2, rows.clock_time(*seasons(pair))))
    ks = CURVATURES / (10 * np.median(dt))
    shares = -np.expm1(-ks[:, None] * dt)
    gains = l2 - l1 + shares * l1
    linfs = (gains * shares).sum(axis=1) / (shares**2).sum(axis=1)
    best = int(np.square(gains - linfs[:, None] * shares).sum(axis=1).argmin())
    if best == 0:
        raise InputError(NO_ASYMPTOTE)
    return np.array([linfs[best], ks[best]])
