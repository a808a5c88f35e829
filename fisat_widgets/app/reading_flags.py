"""The reader's hints as flags, and its messages in terms of those flags."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from typing import Any

from fisat_widgets.data.reading.hints import OPTIONS
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.errors import InputError


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"write it as COLUMN=VALUE, not {text}")
    return column, value


_COLUMN: dict[str, Any] = {"metavar": "HEADER"}
_COLUMNS = _COLUMN | {"action": "append"}
_HINTS: dict[str, dict[str, Any]] = {
    "unit": {"help": "of length, where the file does not say"},
    "length_type": {},
    "sheet": {"action": "append", "metavar": "NAME", "help": "repeat it to read several as one"},
    "layout": {},
    "date_order": {},
    "dates": {
        "type": lambda text: text.split(","),
        "metavar": "DATE,DATE",
        "help": "one for each sample, where the table gives none",
    },
    "class_width": {"type": float, "metavar": "WIDTH", "help": "to count or regroup fish into"},
    "labels": {"help": "the point of its class that a length names"},
    "length_column": _COLUMN,
    "date_column": _COLUMNS | {"help": "repeat it for year, month and day"},
    "count_column": _COLUMNS | {"help": 'repeat it to add columns; "" if each row is one fish'},
    "where": {
        "action": "append",
        "type": _condition,
        "metavar": "COLUMN=VALUE",
        "help": "read only these rows; may be repeated",
    },
    "decimal": {"metavar": "MARK", "help": "a point or a comma"},
    "cells": {
        "action": "append",
        "metavar": "RANGE",
        "help": "where the table lies, as B4:N40; or repeat it as counts=C5:N40, lengths=B5:B40 "
        "and dates=C4:N4",
    },
    "encoding": {"metavar": "NAME", "help": "of a text file, such as cp874"},
    "skip_bad_rows": {"action": "store_true", "help": "leave out and list rows with a bad cell"},
    "max_length": {"type": float, "metavar": "LENGTH", "help": "leave out longer fish"},
    "hidden": {"help": "rows and columns that the spreadsheet hides"},
    "missing": {"help": "NA among the counts is no fish, or its sample is left out"},
    "raise_by": _COLUMN | {"help": 'a raising factor or the fraction sampled; "" for none'},
    "far_dates": {"help": "a sample that is dated far from the rest"},
}


def add_hints(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading", "Needed only where a message asks for them.")
    for name, options in _HINTS.items():
        choices: dict[str, Any] = {"choices": OPTIONS[name]} if name in OPTIONS else {}
        group.add_argument(_flag(name), **options, **choices)


def hints_in(arguments: Namespace) -> dict[str, Any]:
    hints = {name: getattr(arguments, name) for name in _HINTS}
    for name in ("sheet", "date_column", "count_column"):
        if len(hints[name] or ()) == 1:
            hints[name] = hints[name][0]
    where: dict[str, list[str]] = {}
    for column, value in hints.pop("where") or ():
        where.setdefault(column, []).append(value)
    return hints | {"where": where or None, "cells": _cells(hints["cells"] or [])}


def _cells(given: list[str]) -> str | dict[str, str] | None:
    if not any("=" in each for each in given):
        return ",".join(given) or None
    return dict(each.partition("=")[::2] for each in given)


def with_flags(error: Exception) -> InputError:
    """The reader's refusal, naming flags in place of Python's arguments."""
    text = error.worded(_as_flag) if isinstance(error, Refusal) else str(error)
    return InputError(text, code=getattr(error, "code", ""))


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _as_flag(hint: str, value: Any) -> str:
    if value is None or value is True:
        return _flag(hint)
    return " ".join(f"{_flag(hint)}{_typed(word)}" for word in _words(value))


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from (f"{key}={word}" for key, each in value.items() for word in _words(each))
    elif isinstance(value, list | tuple):
        yield from (word for each in value for word in _words(each))
    else:
        yield f"{value:g}" if isinstance(value, float) else str(value)


def _typed(word: str) -> str:
    """Double quotes suit every shell, and PowerShell drops an empty word that stands alone."""
    if not word or word.startswith("-"):
        return f'="{word}"'
    return f" {word}" if re.fullmatch(r"[\w.=:-]+", word) else f' "{word}"'
