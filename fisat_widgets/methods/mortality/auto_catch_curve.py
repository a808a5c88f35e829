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
    """`seasonal_catch_curve` where C > 0, with a note that says so, and else `catch_curve`."""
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
