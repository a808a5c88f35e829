"""Units of length."""

from fisat_widgets import checks
from fisat_widgets.warning import GradedWarning, caution

CENTIMETRES_IN = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54}
LENGTH_TYPES = ("total", "fork", "standard", "pre-anal", "carapace", "mantle", "shell", "other")
NOT_OF_FISH = ("carapace", "mantle", "shell")
# Rough shares of a fish's total length, and the SD of their logarithms among fishes.
SHARE_OF_TOTAL = {"total": (1.0, 0.0), "fork": (0.93, 0.05), "standard": (0.83, 0.05)}
# These shares differ so much among fishes that they convert nothing.
LOOSE_TYPES = {"pre-anal": (0.45, 0.35), "other": (0.6, 0.35)}
SHARE_OF_TOTAL |= LOOSE_TYPES


def checked_unit(unit: str | None, name: str = "unit") -> str | None:
    """A unit of length, or None where it is not known."""
    return checks.one_of(name, unit, (*CENTIMETRES_IN, None))


def unit_factor(unit: str | None, wanted: str | None) -> float:
    """What lengths in `unit` are multiplied by; 1 unless both units are known."""
    return CENTIMETRES_IN[unit] / CENTIMETRES_IN[wanted] if unit and wanted else 1.0


def in_centimetres(length: float, unit: str | None) -> tuple[float, list[GradedWarning]]:
    """The length in cm, and a warning if the unit had to be assumed."""
    if unit is None:
        assumed = (
            "No unit of length was given, so centimetres are assumed. If the lengths are in "
            "millimetres this result is wrong: give the unit."
        )
        return length, [caution("unit_assumed", assumed, "unit")]
    return length * CENTIMETRES_IN[checks.one_of("unit", unit, CENTIMETRES_IN)], []
