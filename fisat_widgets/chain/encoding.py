"""Values, results and recipes as JSON.

Numbers, text, true, false and null stand for themselves, and a list for a tuple. Everything else
is an object with a "type".
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.chain import encoded_tables as tables
from fisat_widgets.chain import known
from fisat_widgets.chain.encoded_tables import decoded_scalar, encoded_scalar
from fisat_widgets.chain.plan import Plan
from fisat_widgets.chain.recipe import Call, Grid, Ref, is_entry_name, is_public_name, plain
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError

_MOST_GRID_VALUES = 10_000


def encoded(value: Any) -> Any:
    match value:
        case Call():
            return _encoded_call(value)
        case _ if known.is_record(type(value)):
            return _encoded_record(value)
        case tuple():
            return [encoded(each) for each in value]
        case list():
            return {"type": "list", "items": encoded(tuple(value))}
        case set() | frozenset():
            return {"type": "set", "items": encoded(tuple(sorted(value, key=repr)))}
        case Mapping():
            return {"type": "dict", "items": encoded(tuple(value.items()))}
        case np.ndarray():
            return {"type": "array", **tables.encoded_array(value)}
        case pd.Index():
            return {"type": "index", "index": tables.encoded_index(value), "size": len(value)}
        case pd.Series():
            index = tables.encoded_index(value.index)
            return {"type": "column", **tables.encoded_column(value), "index": index}
        case pd.DataFrame():
            return {"type": "table", **tables.encoded_table(value), "attrs": encoded(value.attrs)}
    return encoded_scalar(value)


def encoded_fields(named: Any) -> dict[str, Any]:
    return {name: encoded(value) for name, value in named.items()}


def decoded(stored: Any) -> Any:
    match stored:
        case list():
            return tuple(map(decoded, stored))
        case {"type": "float" | "date" | "warning"}:
            return decoded_scalar(stored)
        case {"type": "list", "items": list(items)}:
            return list(decoded(items))
        case {"type": "set", "items": list(items)}:
            return frozenset(decoded(items))
        case {"type": "dict", "items": list(items)}:
            return dict(decoded(items))
        case {"type": "array"}:
            return tables.decoded_array(stored)
        case {"type": "index"}:
            return tables.decoded_index(stored["index"], stored["size"])
        case {"type": "column"}:
            column = tables.decoded_column(stored)
            return column.set_axis(tables.decoded_index(stored["index"], len(column)))
        case {"type": "table"}:
            frame = tables.decoded_table(stored)
            frame.attrs = decoded(stored["attrs"])
            return frame
        case {"type": "Call"}:
            return _decoded_call(stored["function"], decoded_fields(stored["arguments"]))
        case {"type": str(name)}:
            return _decoded_record(name, {key: stored[key] for key in stored if key != "type"})
    return decoded_scalar(stored)


def plan_text(plan: Plan) -> str:
    """In this form a notebook holds a plan, so that later releases can read it as a project's."""
    return json.dumps(encoded(plan), allow_nan=False)


def checked_plan(plan: Plan | str) -> Plan:
    """A plan, or the one that `plan_text` wrote."""
    if isinstance(plan, str):
        with suppress(ValueError, TypeError, LookupError):
            plan = decoded(json.loads(plan))
    if not isinstance(plan, Plan):
        text = "plan must be the plan of a Stock, or the text that its notebook holds."
        raise InputError(text, code="not_a_plan")
    return plan


def decoded_fields(stored: Any) -> dict[str, Any]:
    return {name: decoded(value) for name, value in stored.items()}


def _encoded_call(call: Call) -> dict[str, Any]:
    """With the defaults too, so that a release which changes one does not change this call."""
    name = call.function.__name__
    if call.function is not known.method(name):
        raise InputError(f"A project cannot hold a call of another function named {name}.")
    arguments = encoded_fields(call.arguments)
    for each in signature(call.function).parameters.values():
        if each.default is not each.empty and each.name not in (*arguments, "progress"):
            # A default that only marks an argument as not given has no value to keep.
            with suppress(InputError):
                arguments[each.name] = encoded(each.default)
    return {"type": "Call", "function": name, "arguments": arguments}


def _decoded_call(name: str, arguments: dict[str, Any]) -> Call:
    function = known.method(name)
    for argument in arguments:
        if argument == "progress" or not is_public_name(argument):
            raise InputError(f"{argument[:40]!r} cannot be given to {name} by a file.")
    signature(function).bind(**arguments)
    return Call(function, **arguments)


def _encoded_record(record: Any) -> dict[str, Any]:
    named = {name: getattr(record, name) for name in known.field_names(type(record))}
    # So the digests of results that were saved before such a field was added still hold.
    for each in fields(record) if is_dataclass(record) else ():
        if each.metadata.get("added") and named[each.name] in (each.default, {}):
            del named[each.name]
    if isinstance(record, LengthFrequency):
        # As plain lists, which any program can take out of the file.
        days = tuple(day.date().isoformat() for day in record.dates)
        named = plain(named | {"dates": days})
    stored = encoded_fields(named)
    if "type" in stored:
        raise InputError(f"A project cannot hold a {type(record).__name__}.")
    return {"type": known.record_name(type(record)), **stored}


def _decoded_record(name: str, stored: dict[str, Any]) -> Any:
    kind = known.record_class(name)
    if kind is Call:
        raise InputError("A call must be stored under the type 'Call'.")
    record = kind(**decoded_fields(stored))
    known.check_fields(record)
    if isinstance(record, Ref) and not is_entry_name(record.name):
        raise InputError(f"{record.name[:40]!r} cannot be the name of an entry.")
    if isinstance(record, Grid):
        checks.number("The size of a grid", record.count, 1, _MOST_GRID_VALUES)
    return record
