"""Local values as users give them: a number, a number with its CV, or a maturity ogive."""

from typing import Any

from fisat_widgets import checks
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods.life_history.maturity import MaturityOgive
from fisat_widgets.methods.life_history.traits import LENGTHS, USUAL_CV
from fisat_widgets.warning import GradedWarning

# Staging gonads is a matter of judgement, so no ogive fixes Lm more closely than this.
_LEAST_OGIVE_CV = 0.03


def local_values(
    given: dict[str, Any], unit: str, wanted: str
) -> tuple[list[tuple[str, float, float]], float | None, list[GradedWarning]]:
    """Each as (name, value, CV) in the `wanted` unit; an ogive's Lm95/Lm50; and its warnings."""
    for name in given:
        checks.one_of("The name of a local value", name, USUAL_CV)
    values, lm95_over_lm, warnings = [], None, list[GradedWarning]()
    for name in USUAL_CV:
        entered, own_unit = given.get(name), unit
        if entered is None:
            continue
        if name == "lm" and isinstance(entered, MaturityOgive):
            lm95_over_lm, own_unit = entered.lm95 / entered.lm50, entered.unit or unit
            warnings += entered.warnings
            entered = entered.lm50, min(max(entered.se["lm50"] / entered.lm50, _LEAST_OGIVE_CV), 1)
        value, cv = _with_cv(name, entered)
        factor = CENTIMETRES_IN[own_unit] / CENTIMETRES_IN[wanted] if name in LENGTHS else 1
        values.append((name, value * factor, cv))
    return values, lm95_over_lm, warnings


def _with_cv(name: str, entered: Any) -> tuple[float, float]:
    pair = entered if isinstance(entered, tuple | list) else (entered, None)
    if len(pair) != 2:
        raise InputError(f"{name} must be a number or a pair (number, CV), but is {entered!r}.")
    value = checks.number(name, checks.positive(name, pair[0]), 1e-4, 1e5)
    cv = USUAL_CV[name] if pair[1] is None else checks.number(f"The CV of {name}", pair[1], 0)
    if cv > 1:
        raise InputError(
            f"The CV of {name} is {cv:g}, but must be a fraction from 0 to 1: write 0.1 for 10%. "
            "It is the standard error over the value, and not the end of a range."
        )
    return value, cv
