"""The seasonal pattern of recruitment, and the one or two normal pulses that are fitted to it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import (
    Pooling,
    ageable_classes,
    empty_sample_warnings,
    weighted_counts,
)
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import caution, note

_NARROWEST, _WIDEST = 0.02, 0.3
# A second pulse must hold this share, and leave at most this much of one pulse's misfit.
_LEAST_SHARE, _MISFIT_LEFT = 0.1, 0.3
_YEARS = np.arange(-2, 3)[:, None, None]


class Pulse(NamedTuple):
    """`peak` is a fraction of the year, and `sd` is in years."""

    peak: float
    sd: float
    share: float


def pattern_of(pulses: Sequence[Pulse], starts: Floats | None = None) -> Floats:
    """The monthly percentages that these pulses give, once the lowest month is taken away.

    starts: the fractions of the year at which the months begin, if not the calendar's twelve.
    """
    months = _shares(pulses, np.arange(12) / 12)
    wanted = months if starts is None else _shares(pulses, starts)
    return 100 * (wanted - months.min()) / max((months - months.min()).sum(), 1e-300)


def _shares(pulses: Sequence[Pulse], starts: Floats) -> Floats:
    limits = np.array([starts, starts + 1 / 12])
    below = sum(
        share * scipy.special.ndtr((limits + _YEARS - peak) / sd).sum(axis=0)
        for peak, sd, share in pulses
    )
    return np.diff(below, axis=0)[0]


def fit_pulses(percent: Floats, count: int | None) -> tuple[Pulse, ...]:
    """Least squares. The stronger pulse comes first."""
    tops = np.flatnonzero((percent >= np.roll(percent, 1)) & (percent > np.roll(percent, -1)))
    peaks = (tops[np.argsort(-percent[tops])] + 0.5) / 12
    one, misfit = _fitted(percent, [peaks[0], 0.1])
    if count == 1 or (count is None and len(peaks) == 1):
        return one
    others = peaks[1:2] if len(peaks) > 1 else peaks[0] + np.array([-0.25, 0.25])
    fits = [_fitted(percent, [peaks[0], 0.08, other, 0.08, 0.35]) for other in others]
    two, misfit_left = min(fits, key=lambda fit: fit[1])
    stands_out = two[1].share >= _LEAST_SHARE and misfit_left <= _MISFIT_LEFT * misfit
    return two if count == 2 or stands_out else one


def _fitted(percent: Floats, start: list[float]) -> tuple[tuple[Pulse, ...], float]:
    size = len(start)
    low, high = [-1, _NARROWEST, -1, _NARROWEST, 0], [2, _WIDEST, 2, _WIDEST, 1]
    found = scipy.optimize.least_squares(
        lambda values: pattern_of(_pulses(values)) - percent,
        start,
        bounds=(low[:size], high[:size]),
        ftol=1e-5,
        max_nfev=25,
    )
    return tuple(sorted(_pulses(found.x), key=lambda pulse: -pulse.share)), found.cost


def _pulses(values: Floats) -> list[Pulse]:
    peak, sd, *second = values.tolist()
    if not second:
        return [Pulse(peak % 1, sd, 1.0)]
    return [Pulse(peak % 1, sd, 1 - second[2]), Pulse(second[0] % 1, second[1], second[2])]


MONTHS = tuple("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split())  # noqa: SIM905
# Below this share of the fish, the pattern is faint.
_FAINT = 0.15


class RecruitmentPattern(Result):
    """`percent` has a value for each month, and `fitted` is the same from the `pulses`.

    relative: t0 is not known, so the months are those of length zero, not of hatching.
    seasonal_share: the share of the fish that was left once the lowest month was taken away.
    """

    title = "Recruitment pattern"
    assumes = (
        "Every fish follows the one growth curve, and one month has no recruits. Fish differ, so "
        "the pulses come out wider than they are."
    )
    references = (literature.PAULY_1982, literature.MOREAU_CUENDE_1991)

    percent: Floats
    fitted: Floats
    pulses: tuple[Pulse, ...]
    relative: bool
    seasonal_share: float

    def estimates(self) -> list[Estimate]:
        lines = []
        for number, pulse in enumerate(self.pulses, 1):
            lines += [
                Estimate(f"Peak {number}", pulse.peak, "of the year"),
                Estimate(f"SD {number}", 12 * pulse.sd, "months"),
                Estimate(f"Share {number}", 100 * pulse.share, "%"),
            ]
        return lines

    def meaning(self) -> str:
        months = " and ".join(MONTHS[int(12 * pulse.peak) % 12] for pulse in self.pulses)
        if not self.relative:
            return f"Most fish hatch around {months}, if t0 is right."
        return (
            f"Most fish would have had length zero around {months}. Without t0 the months are "
            "relative: they show the number and spacing of the pulses, not when fish spawn."
        )

    def to_frame(self) -> pd.DataFrame:
        columns = {"percent": self.percent, "fitted": self.fitted}
        return pd.DataFrame(
            {"relative_month" if self.relative else "month": range(1, 13), **columns}
        )


def recruitment_pattern(
    data: LengthFrequency,
    growth: Growth,
    *,
    pulses: int | None = None,
    t0: float | None = None,
    pooling: Pooling = "sum",
) -> RecruitmentPattern:
    """Spread each class of each sample over the months in which its fish had length zero.

    The lowest month is then taken from all, and the rest scaled to percent.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    pulses : int, optional
        Fit 1 or 2 normal pulses around the year. If left out, two only where two stand out.
    t0 : float, optional
        The age at length zero in years, to give months of hatching. By default that of `growth`.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").

    Returns
    -------
    RecruitmentPattern
        The `percent` of recruits in each month, and the fitted `pulses`.
    """
    counts = weighted_counts(data, pooling)
    checks.instance("growth", growth, Growth)
    checks.one_of("pulses", pulses, (1, 2, None))
    t0 = growth.t0 if t0 is None else checks.number("t0", t0)
    monthly = _by_month(data, growth, counts, t0 or 0)
    seasonal = monthly - monthly.min()
    share = float(seasonal.sum() / monthly.sum())
    if share < 1e-9:
        raise InputError("Every month gets the same number of fish, so there is no pattern.")
    percent = 100 * seasonal / seasonal.sum()
    found = fit_pulses(percent, pulses)
    fitted = pattern_of(found)
    warnings = [*empty_sample_warnings(data), *linf_warnings(data, growth.linf)]
    if share < _FAINT:
        text = (
            f"The pattern rests on only {share:.0%} of the fish; the rest are spread evenly. "
            "Recruitment may go on all year, or the growth curve may be wrong."
        )
        warnings.append(caution("faint_recruitment", text))
    if np.abs(percent - fitted).sum() > 30:
        text = "The fitted pulses follow the pattern poorly. Read the bars instead."
        warnings.append(note("pulses_fit_poorly", text))
    if len(np.unique(data.times[data.totals > 0] % 1)) == 1:
        text = "All fish are from one day of the year, so the months rest on that date."
        warnings.append(caution("one_date", text))
    return RecruitmentPattern(
        percent=percent,
        fitted=fitted,
        pulses=found,
        relative=t0 is None,
        seasonal_share=share,
        warnings=tuple(warnings),
        subject=data.name,
    )


def _by_month(data: LengthFrequency, growth: Growth, counts: Floats, t0: float) -> Floats:
    classes, samples = np.nonzero((counts > 0) & ageable_classes(data, growth.linf)[:, None])
    if not classes.size:
        raise InputError(
            f"No class with fish lies below L∞ ({growth.linf:g}), so none can be projected back. "
            "Check L∞ and its unit.",
            code="fish_above_linf",
        )
    limits = data.edges[np.array([classes + 1, classes])].clip(min=0)
    hatched = growth.start_of(data.times[samples] % 1, limits) - t0
    # How much of each calendar month has gone by, over all years, at both ends of each class.
    years, moments = np.divmod(hatched[..., None], 1)
    first, last = years + (12 * moments - np.arange(12)).clip(0, 1)
    spans = last - first
    return counts[classes, samples] @ (spans / spans.sum(axis=1, keepdims=True))
