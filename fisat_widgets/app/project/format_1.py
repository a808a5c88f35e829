"""A document of format 1 as one of format 2, and the warnings of old files as today's.

Format 1 left out every argument that stood at its default, had warnings as plain text, and held
no results. `format_1_defaults.json` has the defaults of that time, and never changes. Early files
of format 2 gave every plain text the one code "other".
"""

import json
from functools import cache
from pathlib import Path
from typing import Any
from zlib import crc32

from fisat_widgets import checks
from fisat_widgets.warning import Level

_UNCODED = "other"
# The steps that must not be taken twice were known by the first words of their notes.
_OPENINGS = {
    "corrected_for_selection": "Corrected for selection",
    "from_weights": "Weights were turned into lengths",
}


def present_code(code: str, text: str) -> str:
    """Each uncoded text gets a code of its own, since warnings that share one are told once."""
    if code != _UNCODED:
        return code
    steps = (step for step, words in _OPENINGS.items() if text.startswith(words))
    return next(steps, f"saved_{crc32(text.encode(errors='replace')):08x}")


def with_graded_warnings(entry: dict[str, Any]) -> dict[str, Any]:
    """Plain text is never made a stop, which would withhold numbers that the project had."""
    stored = checks.instance("warnings", entry.get("warnings", []), list)
    return entry | {"warnings": [_uncoded(each, "caution") for each in stored]}


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    entries, settings = _migrated(document["entries"]), _migrated(document["settings"])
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
            return stored | {"notes": [_uncoded(text, "note") for text in notes]}
    return stored


@cache
def _defaults() -> dict[str, dict[str, Any]]:
    return json.loads(Path(__file__).with_name("format_1_defaults.json").read_bytes())


def _uncoded(text: Any, level: Level) -> Any:
    if not isinstance(text, str):
        return text
    return {"type": "warning", "code": _UNCODED, "level": level, "remedy": "", "text": text}
