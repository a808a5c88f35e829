"""What a sheet's chain comes to: its numbers, the gaps among them, and the doubts."""

from typing import Any

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.plan import COMBINED, ELEFAN_FIT, M_COMPARISON
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import CONCLUSIONS, Sheet
from fisat_widgets.errors import InputError, as_stop
from fisat_widgets.warning import GradedWarning, merged, said_once

REFERENCE_POINTS = {"e_05": "E0.5", "e_01": "E0.1", "e_max": "Emax"}
RATES = {
    "z": chain.Z,
    "m": chain.M,
    "f": chain.F,
    "e": chain.E,
    "lc": chain.LC,
    **{name: Ref("relative_yield", name) for name in REFERENCE_POINTS},
}
# Where to turn when an entry fails, if its refusal names no remedy of its own.
_REMEDIES = {
    "natural_mortality": "temperature",
    "catch_curve": "catch_curve",
    M_COMPARISON: "natural_mortality",
    "capture": "catch_curve",
    "relative_yield": "selection",
    "exploitation": "natural_mortality",
    ELEFAN_FIT: "growth",
    COMBINED: "life_history",
    chain.HISTORY.name: "life_history",
}


def rates(sheet: Sheet) -> dict[str, float | None]:
    return {name: sheet.find(ref) for name, ref in RATES.items()}


def status(sheet: Sheet) -> Any:
    """The result of `stock_status`, unless there is none or it must not be used."""
    return None if gap(sheet, "status") else sheet.get("status")


def gaps(sheet: Sheet) -> dict[str, GradedWarning]:
    """Why each missing rate is missing, and the status."""
    entries = {name: ref.name for name, ref in RATES.items()} | {"status": "status"}
    return {name: found for name, entry in entries.items() if (found := gap(sheet, entry))}


def gap(sheet: Sheet, name: str) -> GradedWarning | None:
    """Why an entry has no value, as the step that failed first tells it."""
    if (error := _failure(sheet, name)) is None:
        return next(iter(sheet.stops(name)), None) if name == "status" else None
    earlier = (each for each in sheet.needs([name]) if str(_failure(sheet, each)) == str(error))
    first = next(earlier, name)
    return as_stop(error, f"no_{first}", _REMEDIES.get(first, "data"))


def _failure(sheet: Sheet, name: str) -> InputError | None:
    try:
        sheet.get(name)
    except InputError as error:
        return error
    return None


def is_withheld(sheet: Sheet, name: str) -> bool:
    """Whether this entry rests on a stop. The curve itself stays, for the user to look at."""
    return name not in sheet.needs(["growth"]) and bool(sheet.stops(name, own=False))


def chain_warnings(sheet: Sheet, *, with_status: bool = True) -> list[GradedWarning]:
    """Each doubt and gap once, gravest first. What is withheld adds no doubts of its own."""
    has_status = with_status and chain.KNOWN.name in sheet.entries
    ends = [name for name in CONCLUSIONS if name != "status" or has_status]
    told = [name for name in sheet.used(["growth", *ends]) if not is_withheld(sheet, name)]
    missing = ([found] for name in told if (found := gap(sheet, name)))
    return merged(said_once([*map(sheet.own_warnings, told), *missing]))
