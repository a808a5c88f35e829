"""Projects of formats 1 and 2. They held the chain itself, so the plan has to be guessed from it.

Format 1 left out every argument that stood at its default, had warnings as plain text, and held
no results. `format_1_defaults.json` has the defaults of that time, and never changes.
"""

import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any
from zlib import crc32

import pandas as pd

from fisat_widgets.app.project.results import digest_of, not_restored, restore
from fisat_widgets.chain.definition import STATUS
from fisat_widgets.chain.encoding import decoded, decoded_fields, encoded
from fisat_widgets.chain.findings import rates
from fisat_widgets.chain.findings import status as usable_status
from fisat_widgets.chain.known import check_fields
from fisat_widgets.chain.plan import (
    COMBINED,
    ELEFAN_FIT,
    ESTIMATES,
    STEP_SETTINGS,
    Choice,
    Given,
    Held,
    Plan,
    Taken,
)
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.handling.editing import is_corrected
from fisat_widgets.methods.simulation.examples import is_example
from fisat_widgets.panels.shell.model import all_followed, panels_of
from fisat_widgets.stock.choosing import LINKED_MODES, edited, noticed
from fisat_widgets.stock.stock import Stock, stock_on
from fisat_widgets.warning import EXAMPLE_TABLE, GradedWarning, Level, caution, note

_UNCERTAINTY, _STATUS = "assessment", STATUS.name
# Some warnings were known only by their first words.
_OPENINGS = {
    "corrected_for_selection": "Corrected for selection",
    "from_weights": "Weights were turned into lengths",
    EXAMPLE_TABLE: "This rests on an example table",
}
_NOT_FOLLOWED = caution(
    "steps_after_correction",
    "The samples were changed after their correction for selection, but the status still rests on "
    "them as they were before. Go back to the samples as first read, and make the steps again.",
    "prepare",
)
_GIVEN, _BY_HAND = "Given", "ELEFAN I, by hand"
# The entries that the chain made itself, which say nothing of what the user added.
_OF_THE_CHAIN = {
    *("data", "as_caught", "temperature", "gear", "history", "known", "history_for_curve"),
    *("natural_mortality", "exploitation", "growth_check", "catch_curve", "capture", "status"),
    *("relative_yield", ELEFAN_FIT, COMBINED, *ESTIMATES),
}
_AUTOMATIC = {
    "z": {"catch_curve"},
    "m": {"natural_mortality", COMBINED, "history_for_curve"},
    "selection": {"capture"},
}
# The chain now works these doubts out itself.
_WORKED_OUT = ("knife_edge_for_dome", "samples_are_corrected")
_RESAMPLING = ("resamples", "m_error", "seed", "jobs")


def opened(
    document: dict[str, Any], chain_of: Callable[[dict[str, Entry], Plan], Sheet]
) -> tuple[Sheet, list[GradedWarning]]:
    """The sheet, and a note for each saved result that could not be used."""
    is_first = document["format"] == 1
    stored = {name: _updated(each, is_first) for name, each in document["entries"].items()}
    entries = {name: decoded({"type": "Entry", **each}) for name, each in stored.items()}
    settings = {
        key: decoded_fields(_updated(values, is_first))
        for key, values in document["settings"].items()
    }
    old = Sheet(entries)
    sheet = chain_of(_observed(entries, is_first), _plan(old, settings))
    # A result counts for the inputs that it had, which the new chain may work out differently.
    old = replace(old, work=sheet.work)
    results, lost = document.get("results", {}), []
    for name in filter(results.__contains__, old.needs(entries)):
        try:
            inputs = {each: document["entries"][each]["recipe"] for each in old.needs([name])}
            if results[name]["digest"] != digest_of([inputs, results[name]["value"]]):
                raise ValueError("The result, or what it rests on, was changed in the file.")
            if name not in (_UNCERTAINTY, _STATUS):
                restore(old, name, entries[name].recipe, _updated(results[name]["value"]))
        except Exception:
            results = {each: value for each, value in results.items() if each != name}
            lost.append(not_restored(sheet, name))
    stock = stock_on(edited(sheet))
    # Munro's M and the known curve shared an entry, so a stored recipe may be the other's.
    # The unit of aged or tagged fish, and the rows left out, were settings that the chain ignored.
    stock.sheet = all_followed(
        stock, stock.sheet, settings.keys() & {"length_at_age", "increments"}
    )
    caught, data = stock.sheet.get("as_caught"), stock.data
    if caught is not data and not is_corrected(data.replace(notes=data.notes[-1:])):
        stock.sheet = noticed(stock.sheet, "as_caught", _NOT_FOLLOWED)
        lost.append(_NOT_FOLLOWED)
    if _UNCERTAINTY in results:
        lost += _restore_uncertainty(stock, _updated(results[_UNCERTAINTY]["value"]))
    return stock.sheet, lost


def saved_spr(document: dict[str, Any]) -> dict[str, float]:
    """It was not among the adopted numbers, but follows from the draws of a saved status."""
    with suppress(Exception):
        results = {name: each["value"] for name, each in document["results"].items()}
        status = results.get(_STATUS) or results[_UNCERTAINTY][_STATUS]
        return {"spr": decoded(status["draws"])["spr"].median()}
    return {}


def _updated(stored: Any, is_first: bool = False) -> Any:
    """Part of a document, with a code on every warning and, in format 1, with every argument."""
    if isinstance(stored, list):
        return [_updated(each, is_first) for each in stored]
    if not isinstance(stored, dict):
        return stored
    stored = {key: _updated(each, is_first) for key, each in stored.items()}
    match stored:
        case {"type": "warning", "code": "other", "text": str(text)}:
            return stored | {"code": _code_of(text)}
        case {"type": "Call", "function": str(name), "arguments": dict(given)} if is_first:
            return stored | {"arguments": _defaults().get(name, {}) | given}
        case {"type": "LengthFrequency", "notes": list(notes)}:
            return stored | {"notes": [_graded(text, "note") for text in notes]}
        case {"recipe": _, "warnings": list(warnings)}:
            # Never a stop, which would withhold numbers that the project had.
            return stored | {"warnings": [_graded(text, "caution") for text in warnings]}
    return stored


@cache
def _defaults() -> dict[str, dict[str, Any]]:
    return json.loads(Path(__file__).with_name("format_1_defaults.json").read_bytes())


def _code_of(text: str) -> str:
    """Each other text gets a code of its own, since warnings that share one are told once."""
    known = (code for code, words in _OPENINGS.items() if text.startswith(words))
    return next(known, f"saved_{crc32(text.encode(errors='replace')):08x}")


def _graded(text: Any, level: Level) -> Any:
    if not isinstance(text, str):
        return text
    return {"type": "warning", "code": _code_of(text), "level": level, "remedy": "", "text": text}


def _is_of_modes(entry: Entry | None) -> bool:
    """Whether this table of tags was sent by Modes."""
    if entry is None or not isinstance(entry.recipe, pd.DataFrame):
        return False
    return bool(entry.recipe.attrs.get("of_the_samples")) or entry.source.startswith("Linked modes")


def _observed(entries: dict[str, Entry], is_first: bool) -> dict[str, Entry]:
    found = {
        name: replace(entry, warnings=_kept(entry))
        for name, entry in entries.items()
        if isinstance(entry.recipe, pd.DataFrame | LengthFrequency)
    }
    if is_first and "data" in found:
        found["data"] = replace(found["data"], example=is_example(found["data"].recipe))
    if _is_of_modes(found.get("tags")):
        found[LINKED_MODES] = found.pop("tags")
    return found


def _kept(entry: Entry) -> tuple[GradedWarning, ...]:
    return tuple(each for each in entry.warnings if each.code not in _WORKED_OUT)


def _plan(old: Sheet, settings: dict[str, dict[str, Any]]) -> Plan:
    entries = old.entries
    calls = {name: e.recipe for name, e in entries.items() if isinstance(e.recipe, Call)}
    added: dict[str, dict[str, Any]] = {
        kind.key: {} for kind in panels_of(calls.keys() - _OF_THE_CHAIN)
    }
    settings = added | settings
    if status := _arguments(calls.get("status"), "status"):
        settings["status"] = settings.get("status", {}) | status
    if ELEFAN_FIT in calls:
        settings[ELEFAN_FIT] = _arguments(calls[ELEFAN_FIT], ELEFAN_FIT)
    if _UNCERTAINTY in settings:
        own = settings[_UNCERTAINTY]
        settings[_UNCERTAINTY] = {name: own[name] for name in _RESAMPLING if name in own}
    if _is_of_modes(entries.get("tags")):
        settings["increments"] = settings.get("increments", {}) | {"source": LINKED_MODES}
    known = {n: entries[n].recipe for n in ("temperature", "gear", "history") if n in entries}
    choices: dict[str, Any] = {name: _choice(old, name) for name in ESTIMATES if name in entries}
    notices = {
        name: doubts
        for name, entry in entries.items()
        if name in _OF_THE_CHAIN - {"data", "as_caught"} and not isinstance(choices.get(name), Held)
        if (doubts := _kept(entry))
    }
    plan = Plan(**known, **choices, settings=settings, notices=notices)
    check_fields(plan)
    return plan


def _arguments(call: Call | None, step: str) -> dict[str, Any]:
    given = dict(call.arguments) if call else {}
    if isinstance(classes := given.get("data"), Call):
        given["class_width"] = classes.arguments["class_width"]
    return {name: given[name] for name in STEP_SETTINGS[step] if name in given}


def _choice(old: Sheet, name: str) -> Choice:
    entry = old.entries[name]
    if entry.source == "Placeholder" or (name == "growth" and isinstance(entry.recipe, Ref)):
        return _fit(old, entry.origin or ELEFAN_FIT)
    if isinstance(ref := entry.recipe, Ref):
        if ref.name in _AUTOMATIC.get(name, ()):
            return None
        return Taken(ref.name, ref.path, _recipes(old, ref.name))
    if entry.source in (_GIVEN, _BY_HAND):
        return Given(entry.recipe, by_hand=entry.source == _BY_HAND)
    if entry.origin == "user":
        return Given(entry.recipe, entry.source, by_hand=True)
    method = entry.origin or (ELEFAN_FIT if entry.source == "ELEFAN I" else "")
    return Held(entry.recipe, entry.source, method, _kept(entry))


def _fit(old: Sheet, method: str) -> Choice:
    has_history = old.entries.get("history", Entry(None)).recipe is not None
    if method == COMBINED or (method == ELEFAN_FIT and not has_history):
        return None
    return Taken(method, "growth", _recipes(old, method))


def _recipes(old: Sheet, method: str) -> dict[str, Entry]:
    own = {*_OF_THE_CHAIN, *STEP_SETTINGS}
    needed = old.needs([method], lambda ref: ref.name not in own)
    return {name: old.entries[name] for name in needed if name not in own}


def _with_new_status(sheet: Sheet, value: dict[str, Any]) -> dict[str, Any]:
    """Its status was that of another model. The intervals of the rates do not rest on it."""
    if not (old := value[_STATUS]):
        return value
    steps = dict(value["steps"]["items"]) | {_STATUS: encoded(sheet.find(STATUS))}
    warnings = [each for each in value["warnings"] if each not in old["warnings"]]
    return value | {
        _STATUS: encoded(usable_status(sheet)),
        "steps": {"type": "dict", "items": [list(each) for each in steps.items() if each[1]]},
        "warnings": warnings + encoded(sheet.own_warnings(_STATUS)),
    }


def _restore_uncertainty(stock: Stock, value: Any) -> list[GradedWarning]:
    """The panel once had settings of its own, so its intervals may be those of other estimates."""
    sheet = stock.sheet
    try:
        value = _with_new_status(sheet, value)
        result, now = decoded(value), {"k": stock.growth.k, **rates(sheet)}
        then = {"k": result.growth.k, **{name: getattr(result, name) for name in rates(sheet)}}
        saved = "; ".join(f"{each.name} {each}" for each in result.estimates())
    except Exception:
        return [not_restored(sheet, _UNCERTAINTY)]
    if all(math.isclose(then[n] or 0, now[n] or 0, rel_tol=0.005) for n in now):
        (kind,) = panels_of([_UNCERTAINTY])
        call = kind.declared(stock).completed(sheet).entries[_UNCERTAINTY].recipe
        restore(sheet, _UNCERTAINTY, call, value)
        return []
    text = (
        "The saved intervals lay around other estimates than the stock's, so run Uncertainty "
        f"again. They were: {saved}."
    )
    return [note("intervals_of_other_estimates", text)]
