"""Where a life history does not agree with itself, or with the samples."""

import math

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.traits import LENGTHS, SYMBOLS, Normal, unit_of
from fisat_widgets.methods.result import rounded
from fisat_widgets.warning import GradedWarning, caution, note, stop

# Fish vary, so the longest are often a little above L∞. Heavy fishing leaves none near it.
_USUAL_LONGEST = 0.5, 1.25
# Beyond these, a slip of ten between millimetres and centimetres is the likely cause.
_POSSIBLE_LONGEST = 0.11, 4.0


def require_lm_below_linf(values: dict[str, float], unit: str) -> None:
    if values.get("lm", 0) >= values.get("linf", math.inf):
        text = (
            f"Lm ({values['lm']:g} {unit}) is not below L∞ ({values['linf']:g} {unit}), so most "
            "fish would never mature. Check that they are in the same unit, and not swapped."
        )
        raise InputError(stop("lm_above_linf", text, "life_history"))


def far_value(name: str, value: float, expected: float, unit: str, like: str) -> GradedWarning:
    own_unit = unit_of(name, unit)
    given, usual = (f"{rounded(each)} {own_unit}".strip() for each in (value, expected))
    check = "its unit and the species" if name in LENGTHS else "that times are in years"
    return caution(
        f"local_{name}_far",
        f"{SYMBOLS[name]} is given as {given}, far from the {usual} or so that is expected of "
        f"{like} with the other values given. Check {check}. Your value weighs more.",
        "life_history",
    )


def late_maturity(lm: float, limit: float, what: str, unit: str) -> list[GradedWarning]:
    if lm < limit:
        return []
    text = (
        f"Lm ({rounded(lm)} {unit}) is above {what} ({rounded(limit)} {unit}), so hardly any of "
        "these fish would be mature. Check Lm, its unit and the species."
    )
    return [caution("lm_above_linf", text, "life_history")]


def against_samples(
    normal: Normal, basis: str, data: LengthFrequency, unit: str
) -> list[GradedWarning]:
    (mean, sd), seen = normal.of("linf"), movement(data)
    linf, warnings = math.exp(mean), list[GradedWarning]()
    if data.unit is None:
        text = f"The samples have no unit, and are taken to be in {unit} like the life history."
        warnings.append(
            caution("unit_assumed", f"{text} If they are not, give their unit.", "unit")
        )
    ratio, doubt = seen.longest / linf, math.exp(1.5 * sd)
    facts = (
        f"The longest fish are about {rounded(seen.longest)} {unit}, but the life history "
        f"({basis}) has L∞ near {rounded(linf)} {unit}."
    )
    low, high = (ratio * doubt, ratio / doubt) if sd > 0.35 else (ratio, ratio)
    if low < _POSSIBLE_LONGEST[0] or high > _POSSIBLE_LONGEST[1]:
        text = f"{facts} Both cannot be right: check the species, and the unit of each."
        remedy = "life_history" if basis == "local" else "unit"
        warnings.append(stop("history_unlike_samples", text, remedy))
    elif ratio / doubt > _USUAL_LONGEST[1]:
        text = f"{facts} So that L∞ is too low: check it, the species and the units."
        warnings.append(caution("history_unlike_samples", text, "life_history"))
    elif ratio * doubt < _USUAL_LONGEST[0] and not seen.is_cut_off:
        text = (
            f"{facts} The samples may hold young fish only, or this stock stays small. If large "
            "fish live elsewhere, Z comes out too high. Check the species and the units too."
        )
        warnings.append(caution("history_unlike_samples", text, "life_history"))
    return warnings


def unlike_types(own: str | None, wanted: str) -> GradedWarning:
    return caution(
        "length_types_differ",
        f"The life history is in {own} length and the samples are in {wanted} length, which "
        f"cannot be converted. Enter L∞ and Lm as {wanted} lengths.",
        "life_history",
    )


def converted_type(own: str | None, wanted: str, factor: float, has_local: bool) -> GradedWarning:
    """The species' values are so uncertain already that a rough factor adds little."""
    return (caution if has_local else note)(
        "length_types_differ",
        f"L∞ and Lm were converted from {own} to {wanted} length by a rough factor of "
        f"{factor:.2f}. For a better answer, enter them as {wanted} lengths.",
        "life_history",
    )
