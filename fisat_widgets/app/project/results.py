"""The results of slow work. One that cannot be kept costs only the time to run it again."""

import hashlib
import json
from contextlib import suppress
from typing import Any

from fisat_widgets.chain.encoding import decoded, encoded
from fisat_widgets.chain.recipe import Call, refs_in
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import Result
from fisat_widgets.warning import GradedWarning, note


def encoded_results(sheet: Sheet, observed: dict[str, Any]) -> dict[str, Any]:
    """Each slow result that holds, after those that it needs. `observed` is as the file has it."""
    found, results = sheet.slow_results(), {}
    for name in dict.fromkeys([*sheet.needs(sheet.entries), *found]):
        # Even a fault in a method must not keep the user from saving.
        with suppress(Exception):
            stored = {"call": encoded(found[name].call), "value": encoded(found[name].result)}
            results[name] = stored | {"digest": _digest(sheet, found[name].call, observed, stored)}
    return results


def restore_results(
    sheet: Sheet, observed: dict[str, Any], results: dict[str, Any]
) -> list[GradedWarning]:
    """Give the sheet its slow results back. Returns a note for each that could not be used."""
    lost = []
    for name, stored in results.items():
        try:
            call = decoded(stored["call"])
            if stored["digest"] != _digest(sheet, call, observed, stored):
                raise InputError("The result, or what it rests on, was changed in the file.")
            restore(sheet, name, call, stored["value"])
        # It was damaged, or its class has other fields in this release.
        except Exception:
            lost.append(not_restored(sheet, name))
    return lost


def restore(sheet: Sheet, name: str, call: Call, value: Any) -> None:
    result = decoded(value)
    if isinstance(result, Result):
        repr(result)  # fails now, and not later in a panel, if the fields do not go together
    sheet.remember(name, call, result)


def not_restored(sheet: Sheet, name: str) -> GradedWarning:
    then = "It is worked out again, and may differ." if name in sheet.entries else "Run it again."
    text = f"The saved result of {name[:40].replace('_', ' ')} could not be used. {then}"
    return note("result_not_restored", text)


def _digest(sheet: Sheet, call: Call, observed: dict[str, Any], stored: dict[str, Any]) -> str:
    """Ties a result to its inputs, so that a file edited by hand cannot show a stale one."""
    inputs = {
        name: observed[name] if name in observed else encoded(sheet.entries[name].recipe)
        for name in sheet.needs(ref.name for ref in refs_in(call))
    }
    return digest_of([inputs, stored["call"], stored["value"]])


def digest_of(stored: Any) -> str:
    return hashlib.sha256(json.dumps(stored, sort_keys=True).encode()).hexdigest()[:16]
