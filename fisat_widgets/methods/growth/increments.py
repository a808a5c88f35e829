"""Growth from increments: Gulland–Holt, Munro, Fabens and Appeldoorn."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.units import checked_unit
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.fitting import (
    CURVATURES,
    NO_SEASONS,
    Fit,
    curve_warnings,
    fit_curve,
    full_seasons_warning,
    inverse_information,
    named,
    season_warnings,
    seasons,
)
from fisat_widgets.methods.growth.increment_table import IncrementGrowth, Increments, increments
from fisat_widgets.methods.regression import Line, fit_line, t_interval
from fisat_widgets.methods.result import Estimate
from fisat_widgets.warning import GradedWarning, caution

NO_ASYMPTOTE = (
    "These increments show no asymptote: large fish grow no slower than small ones, so L∞ and K "
    "cannot be estimated. Add larger fish, or use Gulland–Holt or Munro with L∞ forced."
)


_TOLERATED_BIAS = 0.05


class GullandHolt(IncrementGrowth):
    """`line` is the regression, and None where L∞ was forced."""

    title = "Gulland–Holt plot"
    assumes = (
        "Short times at large, and tagging that does not slow growth. With L∞ forced, the "
        "interval of K takes it as known; those of C and WP take the line as known."
    )
    references = (literature.GULLAND_HOLT_1959,)

    line: Line | None


def gulland_holt(
    l1: ArrayLike,
    l2: ArrayLike,
    dt: ArrayLike,
    *,
    linf: float | None = None,
    released: Any = None,
    exclude: Sequence[float] = (),
    unit: str | None = None,
) -> GullandHolt:
    """Regress ΔL/Δt on mean length: K = −b and L∞ = −a/b.

    Parameters
    ----------
    l1, l2, dt
        The lengths at release and at recapture, and the years between.
    linf
        Force the line through this L∞ and through the mean of the points.
    released
        The date of each release. With it, C and WP are fitted to the residuals.
    exclude
        Rows to leave out, numbered from 1.
    unit
        That of the lengths: "mm", "cm", "m" or "in".
    """
    rows = increments(l1, l2, dt, exclude, released, fewest=3 if linf is None else 2)
    lengths, rates = rows.mean_lengths[rows.chosen], rows.rates[rows.chosen]
    line = fit_line(lengths, rates) if linf is None else None
    if line:
        growth, uncertainty = _free(line)
    else:
        growth, uncertainty = _forced(lengths, rates, checks.positive("linf", linf))
    warnings = [
        *(curve_warnings(growth.linf, growth.k, rows.longest, uncertainty["intervals"]["k"])),
        *rows.warnings(growth.linf),
        *_bias_warnings(rows, growth),
    ]
    if released is not None:
        fit = _seasons_of_residuals(rows, growth)
        c, wp = seasons(fit.values[2:])
        growth = growth.replace(c=min(c, 1), wp=wp)
        for field, values in fit.uncertainty({}, seasonal=True).items():
            uncertainty[field] |= {name: values[name] for name in ("c", "wp")}
        warnings += (
            [full_seasons_warning(c)] if c > 1 else season_warnings(uncertainty["intervals"])
        )
    return GullandHolt(
        growth=growth,
        unit=checked_unit(unit),
        **uncertainty,
        chosen=rows.chosen,
        increments=rows,
        line=line,
        warnings=tuple(warnings),
    )


def _free(line: Line) -> tuple[Growth, dict[str, Any]]:
    if line.slope >= -1e-5 or line.intercept <= 0:
        raise InputError(NO_ASYMPTOTE, code="no_asymptote")
    linf, k = -line.intercept / line.slope, -line.slope
    slopes = np.array([[1 / k, linf / k], [0, -1]])
    fit = Fit(np.array([linf, k]), slopes @ line.covariance @ slopes.T, np.nan, line.n - 2)
    return Growth(linf, k), fit.uncertainty({}, seasonal=False)


def _forced(lengths: Floats, rates: Floats, linf: float) -> tuple[Growth, dict[str, Any]]:
    room = linf - lengths
    if room.mean() <= 0:
        raise InputError(
            f"The fish are on average longer ({lengths.mean():.4g}) than the forced L∞ "
            f"({linf:g}). Raise L∞, or check its unit.",
            code="fish_above_linf",
        )
    if (k := rates.mean() / room.mean()) <= 0:
        raise InputError("The mean growth rate is not above zero. Look for mistyped rows.")
    se = float(np.std(rates - k * room, ddof=1) / np.sqrt(len(room)) / room.mean())
    return Growth(linf, k), {"se": {"k": se}, "intervals": {"k": t_interval(k, se, len(room) - 1)}}


def _bias_warnings(rows: Increments, growth: Growth) -> list[GradedWarning]:
    """The plot's slope is not K but (2/Δt)·tanh(K·Δt/2)."""
    half = growth.k * rows.dt[rows.chosen] / 2
    if 1 - np.mean(np.tanh(half) / half) <= _TOLERATED_BIAS:
        return []
    text = (
        "The times at large are too long for this plot, which makes K too low by more than "
        f"{_TOLERATED_BIAS:.0%}. Fabens' method has no such bias."
    )
    return [caution("long_times_at_large", text)]


def _seasons_of_residuals(rows: Increments, growth: Growth) -> Fit:
    """Each rate is the line's, times the mean pace of the growth clock over the time at large."""
    expected = growth.k * (growth.linf - rows.mean_lengths)
    paces = np.column_stack([rows.per_year(rows.clock_time(1, wp)) - 1 for wp in (0, 0.25)])
    terms, residuals = (
        (paces * expected[:, None])[rows.chosen],
        (rows.rates - expected)[rows.chosen],
    )
    freedom = len(residuals) - 4
    if freedom < 1 or np.linalg.svd(paces[rows.chosen], compute_uv=False)[-1] < 0.02:
        raise InputError(
            f"{NO_SEASONS} Seasons also need at least 5 increments.", code="seasons_not_covered"
        )
    pair = np.linalg.lstsq(terms, residuals)[0]
    rss = float(np.square(residuals - terms @ pair).sum())
    covariance = np.pad(rss / freedom * inverse_information(terms), (2, 0))
    return Fit(np.array([growth.linf, growth.k, *pair]), covariance, rss, freedom)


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
            f"Raise L∞ above {rows.longest:g}, or leave the row out.",
            code="fish_above_linf",
        )
    ks = _ks(rows, linf)
    if (k := float(ks[rows.chosen].mean())) <= 0:
        raise InputError("The mean K is not above zero. Leave out the fish that shrank most.")
    count, cv = int(rows.chosen.sum()), _cv(linf, rows)
    se = cv * k / count**0.5
    return Munro(
        growth=Growth(linf, k),
        unit=checked_unit(unit),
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
        raise InputError(NO_ASYMPTOTE, code="no_asymptote")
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
        unit=checked_unit(unit),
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
        raise InputError(NO_ASYMPTOTE, code="no_asymptote")
    return np.array([linfs[best], ks[best]])
