"""The results of slow work. One that cannot be kept costs only the time to run it again."""

import hashlib
import json
from contextlib import suppress
from typing import Any

from fisat_widgets.app.project.values import decoded, encoded
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import Result


def encoded_results(sheet: Sheet, entries: dict[str, Any]) -> dict[str, Any]:
    """Each slow result that holds for the present inputs. `entries` are as the file has them."""
    results = {}
    for name, entry in sheet.entries.items():
        # Even a fault in a method must not keep the user from saving.
        with suppress(Exception):
            if entry.slow and sheet.is_ready(name):
                value = encoded(sheet.get(name))
                results[name] = {"digest": _digest(sheet, name, entries, value), "value": value}
    return results


def restore_results(sheet: Sheet, entries: dict[str, Any], results: dict[str, Any]) -> list[str]:
    """Give the sheet its slow results back. Returns the names of those that could not be used."""
    lost = []
    for name in sheet.needs(sheet.entries):
        if name in results and sheet.entries[name].slow:
            try:
                result = _result(sheet, name, entries, results[name])
                sheet.remember(name, sheet.bound(sheet.entries[name].recipe), result)
            # It was damaged, or its class has other fields in this release.
            except Exception:
                lost.append(name)
    return lost


def _result(sheet: Sheet, name: str, entries: dict[str, Any], stored: dict[str, Any]) -> Any:
    if stored["digest"] != _digest(sheet, name, entries, stored["value"]):
        raise InputError("The result, or what it rests on, was changed in the file.")
    result = decoded(stored["value"])
    if isinstance(result, Result):
        repr(result)  # fails now, and not later in a panel, if the fields do not go together
    return result


def _digest(sheet: Sheet, name: str, entries: dict[str, Any], value: Any) -> str:
    """Ties a result to its inputs, so that a file edited by hand cannot show a stale one."""
    inputs = {each: entries[each]["recipe"] for each in sheet.needs([name]) if each in entries}
    return hashlib.sha256(json.dumps([inputs, value], sort_keys=True).encode()).hexdigest()[:16]
