"""What may be wrong with a life history, or missing from it."""

import math

from fisat_widgets.checks import Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import LOOSE_TYPES
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.traits import LENGTHS, SYMBOLS, unit_of
from fisat_widgets.methods.result import rounded
from fisat_widgets.warning import GradedWarning, caution, note, stop

NOT_A_FISH, TYPES_DIFFER = "not_a_fish", "length_types_differ"
# Fish vary, so the longest are often a little above L∞. Heavy fishing leaves none near it.
_USUAL_LONGEST = 0.5, 1.25
# Beyond these, a slip of ten between millimetres and centimetres is the likely cause.
_POSSIBLE_LONGEST = 0.11, 4.0
# In 24 assessed stocks, no year's longest fish were over 1.41 times the larger sex's L∞.
_MOST_OVER_LOCAL = 1.5
_FAR_FROM_TOTAL = ("standard", *LOOSE_TYPES)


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
    linf: float, sd: float, basis: str, data: LengthFrequency, unit: str
) -> list[GradedWarning]:
    """`linf` is that of the larger sex, and `sd` that of its logarithm."""
    seen, warnings = movement(data), []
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
    elif basis == "local" and ratio / doubt > _MOST_OVER_LOCAL:
        text = (
            f"{facts} Fish do not grow so far beyond their L∞. Check it, its unit and its type of "
            "length. If the males are the larger sex, enter their L∞ too."
        )
        warnings.append(stop("history_unlike_samples", text, "life_history"))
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


def no_unit(taxon: str, unit: str) -> GradedWarning:
    if taxon:
        text = "The samples have no unit, so they cannot be set beside the species' lengths."
        return stop("unit_assumed", f"{text} Give their unit.", "unit")
    text = f"The samples have no unit, and are taken to be in {unit} like the life history."
    return caution("unit_assumed", f"{text} If they are not, give their unit.", "unit")


def unlike_types(own: str, wanted: str, taxon: str) -> GradedWarning:
    text = (
        f"{taxon} is a fish, which has no {wanted} length. Check the species and the length type."
        if taxon
        else f"The life history is in {own} length and the samples are in {wanted} length, which "
        f"cannot be converted. Enter L∞ and Lm as {wanted} lengths."
    )
    return stop(TYPES_DIFFER, text, "life_history")


def converted_type(own: str, wanted: str, factor: float, has_local: bool) -> GradedWarning:
    """The species' values are so uncertain already that a rough factor adds little."""
    if own in LOOSE_TYPES or wanted in LOOSE_TYPES:
        text = (
            f"L∞ and Lm cannot be converted from {own} length to {wanted} length, so they say "
            "little of the size of these fish. Enter them as the samples were measured."
        )
    else:
        text = (
            f"L∞ and Lm were converted from {own} to {wanted} length by a rough factor of "
            f"{factor:.2f}. For a better answer, enter them as {wanted} lengths."
        )
    return (caution if has_local else note)(TYPES_DIFFER, text, "life_history")


def type_not_given(wanted: str, is_fish: bool) -> GradedWarning:
    """A stop where a total length, taken for this type, could turn the verdict."""
    risk = "are mostly total lengths, which would make the stock look overfished"
    text = (
        f"How were the L∞ and Lm that you entered measured? The samples are in {wanted} length, "
        f"but published values {risk if is_fish else 'may be of another length, or of a width'}. "
        "Give their type of length in the life history."
    )
    grade = stop if is_fish and wanted in _FAR_FROM_TOTAL else caution
    return grade(TYPES_DIFFER, text, "life_history")


def type_of_curve(length_type: str | None) -> tuple[GradedWarning, ...]:
    """A typed curve has no type of length. A fork length is too near the total to mislead much."""
    text = (
        f"The curve's L∞ is taken to be in {length_type} length, as the samples are. If it is a "
        "published total length, enter it in the life history instead, and say how it was measured."
    )
    grade = caution if length_type in _FAR_FROM_TOTAL else note
    return (grade("curve_length_type", text, "life_history"),) * (
        length_type not in (None, "total")
    )


def lacking(species: str, names: list[str]) -> GradedWarning:
    text = (
        f"{species or 'An animal with a shell, a carapace or a mantle'} is not a fish, so no rule "
        "for fishes fills in what is missing. The status needs a local or published value of: "
        f"{', '.join(SYMBOLS[name] for name in names)}."
    )
    text += " The oldest age can stand in for M." * ("m" in names)
    return stop(NOT_A_FISH, text, "life_history")


def oldest_fish(age: float, tmax: Span, m: Span, is_far: bool) -> GradedWarning:
    """`tmax` and `m` are each before and after."""
    old_age, new_age, old_m, new_m = (rounded(each, 2) for each in (*tmax, *m))
    text = (
        f"An aged fish is {age:.3g} years old. That takes the oldest age from {old_age} to "
        f"{new_age} years, and M from {old_m} to {new_m} per year."
    )
    if is_far:
        return caution("oldest_aged_fish", f"{text} Check that age, and the species.", "ages")
    return note("oldest_aged_fish", text, "ages")
