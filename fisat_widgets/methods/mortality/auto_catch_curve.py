"""The catch curve that suits the growth curve."""

from collections.abc import Sequence
from dataclasses import replace

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.classes import Pooling
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.mortality.catch_curve import CatchCurve, catch_curve
from fisat_widgets.methods.mortality.seasonal_catch_curve import seasonal_catch_curve
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.warning import note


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
        the samples are corrected for selection. An unknown gear gives a caution where Z is as high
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
