"""The catch curve for seasonal growth, in which a fish's age depends on the date too."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import Pooling, pooled_counts, weighted_counts
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.mortality.catch_curve import CatchCurve, catch_curve, fit_classes
from fisat_widgets.methods.result import Estimate
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.warning import GradedWarning, caution, note, stop

_LONGEST_GAP = 0.4
# Samples count as of one size below this CV. It matters once the stock swings by this factor.
_ONE_SIZE, _SWING = 0.1, 2.0


class SeasonalCatchCurve(CatchCurve):
    """A point for each slice of ages, named by the mid-length that it has without seasons.

    plain: the plain catch curve of the same data, or None where that has no falling line.
    """

    title = "Seasonal catch curve"
    assumes = (
        "Steady recruitment, the same Z and full selection over the chosen slices, and samples "
        "that stand for a whole year, each as large as its month's catch makes it. The interval "
        "takes growth as known, so it is too narrow."
    )

    plain: CatchCurve | None

    def estimates(self) -> list[Estimate]:
        z, r2 = super().estimates()
        plain = self.plain.z if self.plain else None
        return [z, Estimate("Z, plain curve", plain, "per year"), r2]


def seasonal_catch_curve(
    data: LengthFrequency,
    growth: Growth,
    lengths: tuple[float, float] | None = None,
    *,
    exclude: Sequence[float] = (),
    pooling: Pooling = "sum",
    gear: Gear = "unknown",
    m: float | None = None,
) -> SeasonalCatchCurve:
    """Slice each sample by age along the seasonal curves, and regress ln(N/Δt) on age.

    There is a slice for each length class, over the ages that the class spans without seasons, so
    that C = 0 gives the plain curve. A slice goes by its class's mid-length. A class that two
    slices meet in is shared in proportion.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    lengths : (float, float), optional
        The first and last mid-length to use, in the unit of the data. Proposed if left out.
    exclude : list of float, optional
        Mid-lengths within that range to leave out.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").
    gear : {"unknown", "flat", "dome"}, default "unknown"
        "flat" is a trawl or seine, and "dome" a gill net, trap or hook. A dome gives a stop, unless
        the samples are corrected by its curve. An unknown gear gives a caution where Z is as high
        as a dome makes it.
    m : float, optional
        Natural mortality per year, only to judge whether Z is that high. 2K if left out.

    Returns
    -------
    SeasonalCatchCurve
        `z` per year with its interval, and the `plain` curve beside it.
    """
    counts = weighted_counts(data, pooling)
    checks.instance("growth", growth, Growth)
    fit = fit_classes(data, growth, _sliced(data, growth, counts), lengths, exclude, gear, m)
    fit["warnings"] += _season_warnings(data, growth) + _size_warnings(
        data, growth, counts, fit["z"]
    )
    plain = _plain(data, growth, lengths, exclude, pooling, gear, m)
    return SeasonalCatchCurve(**fit, pooling=pooling, plain=plain)


def slice_limits(data: LengthFrequency, growth: Growth, times: Floats) -> Floats:
    """The lengths between the slices (rows), at these times (columns)."""
    ages = growth.relative_age(data.edges[data.edges < growth.linf].clip(min=0))[:, None]
    return growth.length(ages, start=times % 1 - ages)


def plain_curve(curve: CatchCurve) -> CatchCurve:
    """The curve whose points are length classes."""
    if not isinstance(curve, SeasonalCatchCurve):
        return curve
    if curve.plain is None:
        text = (
            "Selection is read from the plain catch curve, which has no falling line here. "
            "Check the growth curve, or use a selection experiment."
        )
        raise InputError(stop("no_left_arm", text, "selection"))
    return curve.plain


def _plain(
    data: LengthFrequency,
    growth: Growth,
    lengths: tuple[float, float] | None,
    exclude: Sequence[float],
    pooling: Pooling,
    gear: Gear,
    m: float | None,
) -> CatchCurve | None:
    """On the user's classes, but never from the left of its own top, which lies elsewhere."""
    counts, curve = pooled_counts(data, pooling), None
    with suppress(InputError):
        curve = CatchCurve(**fit_classes(data, growth, counts, None, (), gear, m), pooling=pooling)
        if lengths is not None or np.size(exclude):
            first, last = curve.lengths if lengths is None else lengths
            if first < curve.midlengths[curve.log_rates.argmax()]:
                first = curve.lengths[0]
            fit = fit_classes(data, growth, counts, (first, last), exclude, gear, m)
            curve = CatchCurve(**fit, pooling=pooling)
    return curve


def _sliced(data: LengthFrequency, growth: Growth, counts: Floats) -> Floats:
    """The fish in each class's slice, over all samples."""
    limits = slice_limits(data, growth, data.times)
    # Rounded, so that a limit on the edge of a class takes no crumb from its neighbour.
    places = np.round((limits - data.edges[0]) / data.class_width, 9).clip(0, len(counts))
    classes, samples = places.astype(int).clip(max=len(counts) - 1), np.arange(counts.shape[1])
    above = counts[::-1].cumsum(axis=0)[::-1]
    longer = above[classes, samples] - (places - classes) * counts[classes, samples]
    numbers = -np.diff(longer, axis=0).sum(axis=1)
    numbers[numbers < 1e-12 * counts.sum()] = 0
    if data.plus_group:
        numbers[(places[1:] > len(counts) - 1).any(axis=1)] = 0
    return np.pad(numbers, (0, len(counts) - len(numbers)))


def _season_warnings(data: LengthFrequency, growth: Growth) -> tuple[GradedWarning, ...]:
    seasons = np.sort(data.times[data.totals > 0] % 1)
    gap = np.diff(seasons, append=seasons[0] + 1).max()
    if growth.c == 0 or gap <= _LONGEST_GAP:
        return ()
    text = (
        f"The samples leave out {12 * gap:.0f} months of the year in a row. The seasonal catch "
        "curve needs true dates, spread over the seasons: with pooled samples, use C = 0."
    )
    return (caution("seasons_missing", text),)


def _size_warnings(
    data: LengthFrequency, growth: Growth, counts: Floats, z: float
) -> tuple[GradedWarning, ...]:
    """Says when samples of one size hide a stock that rises and falls through the year."""
    ageable = data.edges[1:] < growth.linf
    filled = counts[ageable].any(axis=0)
    totals, aged = counts[:, filled].sum(axis=0), counts[ageable][:, filled]
    if growth.c == 0 or totals.std() > _ONE_SIZE * totals.mean():
        return ()
    mean_ages = growth.relative_age(data.midlengths[ageable]) @ aged / aged.sum(axis=0)
    if z * np.ptp(mean_ages) < np.log(_SWING):
        return ()
    text = (
        "The samples all weigh about the same, though their lengths show that the stock rises "
        "and falls through the year. That overstates the lean months, and Z can be out by a "
        "quarter or more, either way. Raise each sample to its month's catch, and add them as "
        "they are."
    )
    return (caution("samples_not_raised", text, "prepare"),)


def auto_catch_curve(
    data: LengthFrequency,
    growth: Growth,
    lengths: tuple[float, float] | None = None,
    *,
    exclude: Sequence[float] = (),
    pooling: Pooling = "sum",
    gear: Gear = "unknown",
    m: float | None = None,
) -> CatchCurve:
    """`seasonal_catch_curve` where C > 0, with a note that says so, and else `catch_curve`.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    lengths : (float, float), optional
        The first and last mid-length to use, in the unit of the data. Proposed if left out.
    exclude : list of float, optional
        Mid-lengths within that range to leave out.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").
    gear : {"unknown", "flat", "dome"}, default "unknown"
        "flat" is a trawl or seine, and "dome" a gill net, trap or hook. A dome gives a stop, unless
        the samples are corrected by its curve. An unknown gear gives a caution where Z is as high
        as a dome makes it.
    m : float, optional
        Natural mortality per year, only to judge whether Z is that high. 2K if left out.

    Returns
    -------
    CatchCurve
        `z` per year, with its interval and the points.
    """
    if checks.instance("growth", growth, Growth).c == 0:
        return catch_curve(data, growth, lengths, exclude=exclude, pooling=pooling, gear=gear, m=m)
    curve = seasonal_catch_curve(
        data, growth, lengths, exclude=exclude, pooling=pooling, gear=gear, m=m
    )
    notice = note(
        "seasonal_catch_curve",
        f"Growth is seasonal (C = {growth.c:.2g}), so Z comes from the seasonal catch curve. "
        "Selection still comes from the plain one.",
    )
    return replace(curve, warnings=(notice, *curve.warnings))
