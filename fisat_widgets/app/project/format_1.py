"""A document of format 1 as one of format 2.

Format 1 left out every argument that stood at its default, had warnings as plain text, and held
no results. `format_1_defaults.json` has the defaults of that time, and never changes.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

from fisat_widgets.app.project.scalars import encoded_scalar
from fisat_widgets.methods.handling.steps import OPENINGS
from fisat_widgets.warning import caution, note


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    entries = {
        name: entry | {"warnings": [_warning(text) for text in entry.get("warnings", [])]}
        for name, entry in _migrated(document["entries"]).items()
    }
    settings = _migrated(document["settings"])
    return document | {"format": 2, "entries": entries, "settings": settings, "results": {}}


def _migrated(stored: Any) -> Any:
    if isinstance(stored, list):
        return [_migrated(each) for each in stored]
    if not isinstance(stored, dict):
        return stored
    stored = {key: _migrated(each) for key, each in stored.items()}
    match stored:
        case {"type": "Call", "function": str(name), "arguments": dict(given)}:
            left_out = {n: each for n, each in _defaults().get(name, {}).items() if n not in given}
            return stored | {"arguments": given | left_out}
        case {"type": "LengthFrequency", "notes": list(notes)}:
            return stored | {"notes": [_note(text) for text in notes]}
    return stored


@cache
def _defaults() -> dict[str, dict[str, Any]]:
    return json.loads(Path(__file__).with_name("format_1_defaults.json").read_bytes())


def _note(text: str) -> Any:
    codes = (code for code, words in OPENINGS.items() if text.startswith(words))
    return encoded_scalar(note(next(codes, "other"), text))


def _warning(text: Any) -> Any:
    """Never a stop, which would withhold numbers that the project had."""
    return encoded_scalar(caution("other", text)) if isinstance(text, str) else text
