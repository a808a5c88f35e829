"""What the VPAs and the yield models ask for alike: M, weights, and the scale of the counts."""

from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.units import in_centimetres
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, caution, note

GRAMS_IN_A_TONNE, KG_IN_A_TONNE = 1e6, 1e3
# Grams per cubic centimetre of length: a typical fish, and limits beyond eels and crabs.
_TYPICAL_A, _THINNEST, _STOUTEST = 0.01, 3e-4, 2.0

SAMPLE_WARNING = note(
    "sample_only",
    "The counts are taken as a sample, and not as the whole catch. F holds good, but numbers, "
    "weights and values are only those behind the fish counted. Raise the counts to the catch to "
    "get the stock's.",
)


def for_each(name: str, values: Any, count: int, of: str, *, zero: bool = False) -> Floats:
    """One value for all, or one for each. They must be above zero, unless `zero` allows it."""
    if np.ndim(values) == 0:
        return np.full(
            count, checks.number(name, values, 0) if zero else checks.positive(name, values)
        )
    result = checks.numbers(name, values, 0) if zero else checks.positives(name, values)
    if len(result) not in (1, count):
        raise InputError(
            f"{name} must be one number, or one for each of the {count} {of}, but has "
            f"{len(result)}.",
            code="unequal_lengths",
        )
    return np.resize(result, count)


def terminal_rate(f: float) -> float:
    return checks.number("terminal_f", checks.positive("terminal_f", f), 1e-6, 100)


def weight_law(
    a: float | None, b: float | None, unit: str | None, length: float
) -> tuple[float, float, list[GradedWarning]]:
    """The a and b of W = a·L^b in grams, and what had to be assumed. `length` is a large fish's."""
    centimetres, unit_warnings = in_centimetres(length, unit)
    if a is None:
        if b is not None and checks.number("b", b) != 3:
            raise InputError(
                "b is given without a. Give a too: neither means anything alone.",
                code="b_without_a",
            )
        assumed = caution(
            "weights_assumed",
            "No length–weight relation was given, so weights are those of a typical fish, W = "
            f"{_TYPICAL_A}·L³ in grams and centimetres. Give a and b before quoting any weight.",
        )
        return _TYPICAL_A * (centimetres / length) ** 3, 3.0, [assumed, *unit_warnings]
    warnings: list[GradedWarning] = [
        note("b_assumed", "No b was given, so weight goes with the cube of length.")
    ] * (b is None)
    a, b = checks.positive("a", a), checks.number("b", 3 if b is None else b, 1, 5)
    if not _THINNEST < a * length**b / centimetres**3 < _STOUTEST:
        text = (
            f"With this a and b, a fish of {length:.4g} {unit or 'cm'} weighs "
            f"{a * length**b:.3g} g. Check that a is for grams and for that unit of length."
        )
        warnings.append(caution("weight_unit_slip", text))
    return a, b, warnings


def approximation_warnings(name: str, rough: Floats, exact: Floats) -> list[GradedWarning]:
    """Says when Pope's or Jones' F is more than 5% off."""
    error = np.abs(rough[exact > 0] / exact[exact > 0] - 1).max(initial=0)
    text = caution(
        "approximation_off",
        f"{name} approximation is up to {error:.0%} off the exact F here. Use the exact method.",
    )
    return [text] if error > 0.05 else []
