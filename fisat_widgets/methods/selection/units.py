"""A selection curve in another unit of length."""

from dataclasses import replace

from fisat_widgets import checks
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.methods.selection.curves import (
    ClassSelection,
    LogisticSelection,
    NormalSelection,
    Selection,
)
from fisat_widgets.warning import GradedWarning, caution


def in_unit(
    curve: Selection, unit: str | None, wanted: str | None
) -> tuple[Selection, tuple[GradedWarning, ...]]:
    """A curve whose lengths are in `unit`, for use with lengths in the `wanted` one."""
    checks.one_of("unit", unit, (*CENTIMETRES_IN, None))
    checks.one_of("selection_unit", wanted, (*CENTIMETRES_IN, None))
    if wanted is None or wanted == unit:
        return curve, ()
    if unit is None:
        return curve, (
            caution(
                "unit_assumed",
                f"The table has no unit, so its lengths are taken to be in {wanted}.",
                "unit",
            ),
        )
    factor = CENTIMETRES_IN[unit] / CENTIMETRES_IN[wanted]
    match curve:
        case LogisticSelection():
            curve = LogisticSelection(curve.l50 * factor, curve.l75 * factor)
        case NormalSelection():
            sd = curve.sd if curve.log else curve.sd * factor
            curve = replace(curve, optimum=curve.optimum * factor, sd=sd)
        case ClassSelection():
            curve = replace(curve, edges=tuple(edge * factor for edge in curve.edges))
    return curve, ()
