"""The Gulland–Holt plot: growth rate against mean length."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.fitting import (
    NO_SEASONS,
    Fit,
    full_seasons_warning,
    inverse_information,
    season_warnings,
    seasons,
)
from fisat_widgets.methods.growth.increments.table import (
    NO_ASYMPTOTE,
    IncrementGrowth,
    Increments,
    increments,
)
from fisat_widgets.methods.growth.tables import curve_warnings, length_unit
from fisat_widgets.methods.regression import Line, fit_line, t_interval
from fisat_widgets.warning import GradedWarning, caution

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
        unit=length_unit(unit),
        **uncertainty,
        chosen=rows.chosen,
        increments=rows,
        line=line,
        warnings=tuple(warnings),
    )


def _free(line: Line) -> tuple[Growth, dict[str, Any]]:
    if line.slope >= -1e-5 or line.intercept <= 0:
        raise InputError(NO_ASYMPTOTE)
    linf, k = -line.intercept / line.slope, -line.slope
    slopes = np.array([[1 / k, linf / k], [0, -1]])
    fit = Fit(np.array([linf, k]), slopes @ line.covariance @ slopes.T, np.nan, line.n - 2)
    return Growth(linf, k), fit.uncertainty({}, seasonal=False)


def _forced(lengths: Floats, rates: Floats, linf: float) -> tuple[Growth, dict[str, Any]]:
    room = linf - lengths
    if room.mean() <= 0:
        raise InputError(
            f"The fish are on average longer ({lengths.mean():.4g}) than the forced L∞ "
            f"({linf:g}). Raise L∞, or check its unit."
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
    return [
        caution(
            "long_times_at_large",
            "The times at large are too long for this plot, which makes K too low by more than "
            f"{_TOLERATED_BIAS:.0%}. Fabens' method has no such bias.",
        )
    ]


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
        raise InputError(f"{NO_SEASONS} Seasons also need at least 5 increments.")
    pair = np.linalg.lstsq(terms, residuals)[0]
    rss = float(np.square(residuals - terms @ pair).sum())
    covariance = np.pad(rss / freedom * inverse_information(terms), (2, 0))
    return Fit(np.array([growth.linf, growth.k, *pair]), covariance, rss, freedom)
