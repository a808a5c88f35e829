"""A stock's data, plan and slow results as the document that a project file holds, and back."""

import math
from typing import Any

import pandas as pd

import fisat_widgets as fw
from fisat_widgets import checks
from fisat_widgets.app.analyses import NUMBERS, adopted_numbers
from fisat_widgets.app.project import older
from fisat_widgets.app.project.results import encoded_results, restore_results
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.encoding import decoded, decoded_fields, encoded, encoded_fields
from fisat_widgets.chain.plan import Given, Held, Plan, Taken
from fisat_widgets.chain.recipe import Call, Entry, Ref, is_entry_name, is_public_name, refs_in
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import KIND
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.result import rounded
from fisat_widgets.methods.selection.curves import GEARS, Selection
from fisat_widgets.methods.status.fleets import by_fleet
from fisat_widgets.stock.choosing import edited, noticed
from fisat_widgets.stock.loading import FIRST_FLEETS
from fisat_widgets.warning import GradedWarning, caution

FORMAT = 3

# Numbers that agree this closely differ only as machines and libraries do.
_SAME = 1e-5
_SPR = Ref(chain.STATUS.name, "spr")
_COMPARED = {**NUMBERS, "spr": ("SPR", _SPR)}


def to_document(sheet: Sheet) -> dict[str, Any]:
    inputs, numbers = encoded_inputs(sheet), adopted_numbers(sheet)
    if sheet.is_ready(chain.STATUS.name) and (spr := sheet.find(_SPR)):
        numbers["spr"] = spr
    document = {
        "kind": KIND,
        "format": FORMAT,
        "release": fw.__version__,
        "adopted": encoded_fields(numbers),
        **inputs,
    }
    return document | {"results": encoded_results(sheet, inputs["observed"])}


def encoded_inputs(sheet: Sheet) -> dict[str, Any]:
    fields = {name: each for name, each in vars(sheet.plan).items() if name != "settings"}
    return {
        "plan": encoded_fields(fields),
        "settings": {key: encoded_fields(values) for key, values in sheet.settings.items()},
        "observed": {name: encoded(entry) for name, entry in sheet.observed.items()},
    }


def from_document(document: dict[str, Any]) -> tuple[Sheet, list[GradedWarning]]:
    """The sheet, and a warning for each result or number that is no longer as it was saved."""
    if document["format"] < FORMAT:
        sheet, changes = older.opened(document, _checked_chain)
    else:
        settings = {key: decoded_fields(values) for key, values in document["settings"].items()}
        plan = decoded({"type": Plan.__name__, **document["plan"], "settings": encoded(settings)})
        sheet = _checked_chain(decoded_fields(document["observed"]), plan)
        changes = restore_results(sheet, document["observed"], document["results"])
    sheet = edited(sheet)
    _check_values(sheet)
    numbers = decoded_fields(document["adopted"])
    if document["format"] < FORMAT:
        numbers |= older.saved_spr(document)
    restored = sheet.slow_results()
    for name, saved in numbers.items():
        symbol, ref = _COMPARED[name]
        if _differ(saved, now := sheet.find(ref)):
            text = (
                f"{symbol} was {_said(saved)} when this project was saved by release "
                f"{document['release']!s:.20}, but release {fw.__version__} gave "
                f"{_said(now)} on opening it."
            )
            changes.append(caution(f"{name}_changed_since_saved", text))
            sheet = noticed(sheet, ref.name if ref.name in sheet.entries else "data", changes[-1])
    # Resamples take the whole plan, and a notice in it must not cost the user their intervals.
    for name, known in restored.items():
        sheet.remember(name, known.call, known.result)
    return sheet, changes


def _checked_chain(observed: dict[str, Entry], plan: Plan) -> Sheet:
    """Names and paths become code in a notebook, so each must be a plain and public one."""
    if chain.DATA.name not in observed:
        raise InputError("It lacks data.", code="no_data")
    for name, entry in observed.items():
        is_table = isinstance(checks.instance(name, entry, Entry).recipe, pd.DataFrame)
        if name in (chain.FLEETS.name, FIRST_FLEETS):
            by_fleet(checks.instance(name, entry.recipe, dict))
        elif not is_table or name in (chain.DATA.name, chain.CAUGHT.name):
            checks.instance(name, entry.recipe, LengthFrequency)
    for gear in (plan.gear, *plan.fleet_gears.values()):
        checks.one_of("gear", gear, GEARS)
    if isinstance(plan.growth, Given | Held):
        checks.instance("growth", plan.growth.value, Growth)
    taken = [each for each in plan.choices.values() if isinstance(each, Taken)]
    entries = {name: entry for each in taken for name, entry in each.recipes.items()} | observed
    for name, entry in entries.items():
        if not is_entry_name(name):
            raise InputError(f"{name[:40]!r} cannot be the name of an entry.", code="bad_name")
        if (entry.slow or entry.automatic) and not isinstance(entry.recipe, Call):
            raise InputError(f"{name} is marked as slow, but calls no method.", code="bad_entry")
    recipes = [*(e.recipe for e in entries.values()), *(Ref(t.method, t.path) for t in taken)]
    recipes += [each.value for each in plan.choices.values() if isinstance(each, Given | Held)]
    for ref in refs_in((*recipes, *plan.settings.values())):
        is_table = isinstance(entries.get(ref.name, Entry(None)).recipe, pd.DataFrame)
        # The column of a table may have any name, since code gives it as quoted text.
        parts = ref.path.split(".") if ref.path and not is_table else []
        if not is_entry_name(ref.name) or not all(map(is_public_name, parts)):
            text = f"{ref.path[:40]!r} is not a public part of {ref.name[:40]}."
            raise InputError(text, code="bad_name")
    sheet = chain.chain(observed, plan)
    sheet.needs(sheet.entries)
    return sheet


def _check_values(sheet: Sheet) -> None:
    checks.instance("growth", sheet.get("growth"), Growth)
    if (curve := sheet.find(chain.SELECTION)) is not None:
        checks.instance("selection", curve, Selection)
    for ref in (chain.TEMPERATURE, chain.Z, chain.M):
        if (value := sheet.find(ref)) is not None:
            checks.number(ref.name, value)


def _differ(saved: float | None, now: float | None) -> bool:
    if saved is None or now is None:
        return saved is not now
    return not math.isclose(saved, now, rel_tol=_SAME)


def _said(value: float | None) -> str:
    return "no value" if value is None else rounded(float(value), 6)
