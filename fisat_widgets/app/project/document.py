"""A whole sheet as the document that a project file holds, and back."""

import math
from dataclasses import replace
from typing import Any

import pandas as pd

import fisat_widgets as fw
from fisat_widgets import checks
from fisat_widgets.app.adopted import NUMBERS, adopted_numbers
from fisat_widgets.app.project import format_1
from fisat_widgets.app.project.format_1_sheet import upgraded
from fisat_widgets.app.project.slow_results import encoded_results, restore_results
from fisat_widgets.app.project.values import decoded_fields, encoded_fields
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.recipe import Call, refs_in
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.data.kinds import KIND
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.result import rounded
from fisat_widgets.methods.selection.curves import GEARS
from fisat_widgets.stock.code import is_entry_name, is_public_name
from fisat_widgets.warning import GradedWarning, caution, note

FORMAT = 2

# Numbers that agree this closely differ only as machines and libraries do.
_SAME = 1e-5
_KINDS = {chain.HISTORY: LifeHistory, chain.AGES: pd.DataFrame, chain.TAGS: pd.DataFrame}


def to_document(sheet: Sheet) -> dict[str, Any]:
    inputs = encoded_inputs(sheet)
    return {
        "kind": KIND,
        "format": FORMAT,
        "release": fw.__version__,
        "adopted": encoded_fields(adopted_numbers(sheet)),
        **inputs,
        "results": encoded_results(sheet, inputs["entries"]),
    }


def encoded_inputs(sheet: Sheet) -> dict[str, Any]:
    return {
        "settings": {key: encoded_fields(values) for key, values in sheet.settings.items()},
        "entries": {name: encoded_fields(vars(entry)) for name, entry in sheet.entries.items()},
    }


def from_document(document: dict[str, Any]) -> tuple[Sheet, list[GradedWarning]]:
    """The sheet, and a warning for each result or number that is no longer as it was saved."""
    if is_format_1 := document["format"] == 1:
        document = format_1.migrated(document)
    entries = {name: _entry(name, stored) for name, stored in document["entries"].items()}
    settings = {key: decoded_fields(values) for key, values in document["settings"].items()}
    sheet = Sheet(entries, settings)
    _check_references(sheet)
    sheet = upgraded(sheet) if is_format_1 else sheet
    lost = restore_results(sheet, document["entries"], document["results"])
    _check_values(sheet)
    changes: list[GradedWarning] = [_not_restored(name, entries[name]) for name in lost]
    now = adopted_numbers(sheet)
    for name, saved in decoded_fields(document["adopted"]).items():
        if _differ(saved, now[name]):
            symbol, ref = NUMBERS[name]
            text = (
                f"{symbol} was {_said(saved)} when this project was saved by release "
                f"{document['release']!s:.20}, but release {fw.__version__} gave "
                f"{_said(now[name])} on opening it."
            )
            changes.append(caution(f"{name}_changed_since_saved", text))
            sheet = _warned(sheet, ref.name if ref.name in entries else "data", changes[-1])
    return sheet, changes


def _not_restored(name: str, entry: Entry) -> GradedWarning:
    then = "It is worked out again, and may differ." if entry.automatic else "Run it again."
    text = f"The saved result of {name.replace('_', ' ')} could not be used. {then}"
    return note("result_not_restored", text)


def _entry(name: str, stored: dict[str, Any]) -> Entry:
    if not is_entry_name(name):
        raise InputError(f"{name[:40]!r} cannot be the name of an entry.")
    entry = Entry(**decoded_fields(format_1.with_graded_warnings(stored)))
    for text in (entry.source, entry.origin):
        checks.instance(f"The source of {name}", text, str)
    for each in entry.warnings:
        checks.instance(f"A warning of {name}", each, GradedWarning)
    if (entry.slow or entry.automatic) and not isinstance(entry.recipe, Call):
        raise InputError(f"{name} is marked as slow, but calls no method.")
    return entry


def _check_references(sheet: Sheet) -> None:
    required = ["data", "growth", "temperature", "z", "m", "exploitation", "selection"]
    if absent := [name for name in required if name not in sheet.entries]:
        raise InputError(f"It lacks {', '.join(absent)}.")
    recipes = [entry.recipe for entry in sheet.entries.values()]
    for ref in refs_in((*recipes, *sheet.settings.values())):
        is_table = isinstance(sheet.entries.get(ref.name, Entry(None)).recipe, pd.DataFrame)
        # The column of a table may have any name, since code gives it as quoted text.
        if ref.path and not is_table and not all(map(is_public_name, ref.path.split("."))):
            raise InputError(f"{ref.path[:40]!r} is not a public part of {ref.name}.")
    sheet.needs(sheet.entries)


def _check_values(sheet: Sheet) -> None:
    checks.instance("data", sheet.get("data"), LengthFrequency)
    checks.instance("growth", sheet.get("growth"), Growth)
    checks.one_of("gear", sheet.get("gear"), GEARS)
    for ref, kind in _KINDS.items():
        if (value := sheet.find(ref)) is not None:
            checks.instance(ref.name, value, kind)
    if "status" not in sheet.entries:
        raise InputError("It lacks status.")
    for ref in (chain.TEMPERATURE, chain.Z, chain.M):
        if (value := sheet.find(ref)) is not None:
            checks.number(ref.name, value)


def _differ(saved: float | None, now: float | None) -> bool:
    if saved is None or now is None:
        return saved is not now
    return not math.isclose(saved, now, rel_tol=_SAME)


def _said(value: float | None) -> str:
    return "no value" if value is None else rounded(float(value), 6)


def _warned(sheet: Sheet, name: str, warning: GradedWarning) -> Sheet:
    entry = sheet.entries[name]
    return sheet.changed({name: replace(entry, warnings=(*entry.warnings, warning))})
