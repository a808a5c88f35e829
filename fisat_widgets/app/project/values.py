"""Values and recipes as JSON. Only what is listed here can be named in a file.

Numbers, text, true, false and null stand for themselves, and a list for a tuple. Everything else
is an object with a "type".
"""

import math
from collections.abc import Callable
from dataclasses import fields
from functools import cache
from importlib import import_module
from inspect import isfunction, signature
from typing import Any

import numpy as np
import pandas as pd

import fisat_widgets as fw
from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.chain.recipe import Call, Grid, Ratio, Ref
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.selection.curves import (
    ClassSelection,
    LogisticSelection,
    NormalSelection,
)
from fisat_widgets.stock.code import is_entry_name, is_public_name

_RECORDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        LengthFrequency,
        Growth,
        LogisticSelection,
        NormalSelection,
        ClassSelection,
        Ref,
        Ratio,
        Grid,
    )
}
_MOST_GRID_VALUES = 10_000


def encoded(value: Any) -> Any:
    match value:
        case np.datetime64():
            return encoded(pd.Timestamp(value))
        case np.generic():
            return encoded(value.item())
        case float() if not math.isfinite(value):
            return {"type": "float", "value": repr(value)}
        case None | bool() | int() | float() | str():
            return value
        case pd.DatetimeIndex():
            return [day.isoformat().removesuffix("T00:00:00") for day in value]
        case np.ndarray() if value.dtype.kind == "f" and np.isfinite(value).all():
            return value.tolist()
        case tuple() | list() | np.ndarray():
            return [encoded(each) for each in value]
        case dict():
            return {"type": "dict", "items": encoded(list(value.items()))}
        case pd.Timestamp():
            return {"type": "date", "value": value.isoformat()}
        case pd.DataFrame():
            return _encoded_table(value)
        case Call() if value.function is _method(value.function.__name__):
            arguments = encoded_fields(value.arguments)
            return {"type": "Call", "function": value.function.__name__, "arguments": arguments}
    if type(value) not in _RECORDS.values():
        raise InputError(f"A project cannot hold a {type(value).__name__}.")
    named = {field.name: getattr(value, field.name) for field in fields(value)}
    return {"type": type(value).__name__, **encoded_fields(named)}


def encoded_fields(named: Any) -> dict[str, Any]:
    return {name: encoded(value) for name, value in named.items()}


def decoded(stored: Any) -> Any:
    if isinstance(stored, list):
        return tuple(map(decoded, stored))
    if not isinstance(stored, dict):
        return stored
    match stored:
        case {"type": "float", "value": "nan" | "inf" | "-inf" as text}:
            return float(text)
        case {"type": "dict", "items": list(items)}:
            return dict(decoded(items))
        case {"type": "date", "value": str(text)}:
            return pd.Timestamp(text)
        case {"type": "table"}:
            return _decoded_table(stored)
        case {"type": "Call", "function": str(name), "arguments": dict(arguments)}:
            return _call(name, decoded_fields(arguments))
        case {"type": str(kind), **named} if kind in _RECORDS:
            return _checked(_RECORDS[kind](**decoded_fields(named)))
    raise InputError(f"It holds a value of unknown type {str(stored.get('type'))[:40]!r}.")


def decoded_fields(stored: Any) -> dict[str, Any]:
    return {name: decoded(value) for name, value in stored.items()}


@cache
def _method_names() -> frozenset[str]:
    packages = (import_module(f"fisat_widgets.methods.{area}") for area in fw._AREAS)
    return frozenset(name for each in packages for names in each.PUBLIC.values() for name in names)


def _method(name: str) -> Callable[..., Any]:
    found = getattr(fw, name) if name in _method_names() else None
    if not (isfunction(getattr(found, "__wrapped__", found)) or found in _RECORDS.values()):
        raise InputError(f"{name[:40]!r} is not a method of this release.")
    return found  # type: ignore[return-value]


def _call(name: str, arguments: dict[str, Any]) -> Call:
    function = _method(name)
    for argument in arguments:
        if argument == "progress" or not is_public_name(argument):
            raise InputError(f"{argument[:40]!r} cannot be given to {name} by a file.")
    signature(function).bind(**arguments)
    return Call(function, **arguments)


def _checked(record: Any) -> Any:
    if isinstance(record, Ref):
        if not is_entry_name(record.name) or not isinstance(record.path, str):
            raise InputError(f"{record.name[:40]!r} cannot be the name of an entry.")
    elif isinstance(record, Grid):
        checks.number("The size of a grid", record.count, 1, _MOST_GRID_VALUES)
    elif isinstance(record, LengthFrequency):
        for note in record.notes:
            checks.instance("A note", note, str)
    return record


def _encoded_table(frame: pd.DataFrame) -> dict[str, Any]:
    numbered = frame.index.equals(pd.RangeIndex(len(frame))) and frame.index.name is None
    return {
        "type": "table",
        "columns": [_encoded_column(column) for _, column in frame.items()],
        "index": None if numbered else _encoded_column(frame.index),
        "attrs": encoded(frame.attrs),
    }


def _encoded_column(column: pd.Series | pd.Index) -> dict[str, Any]:
    # An object column tells None from NaN; in any other, null is its own mark for a gap.
    gaps = (pd.NaT, pd.NA) if column.dtype == object else None
    values = [
        None if (any(each is gap for gap in gaps) if gaps else pd.isna(each)) else encoded(each)
        for each in column.tolist()
    ]
    return {"name": encoded(column.name), "dtype": str(column.dtype), "values": values}


def _decoded_table(stored: dict[str, Any]) -> pd.DataFrame:
    columns = [_decoded_column(each) for each in stored["columns"]]
    checks.same_length(**{f"column {place}": each for place, each in enumerate(columns, 1)})
    frame = pd.DataFrame({column.name: column for column in columns})
    if stored["index"] is not None:
        frame.index = pd.Index(_decoded_column(stored["index"]))
    frame.attrs = decoded(stored["attrs"])
    return frame


def _decoded_column(stored: dict[str, Any]) -> pd.Series:
    values = list(decoded(stored["values"]))
    if not all(isinstance(each, int | float | str | pd.Timestamp | None) for each in values):
        raise InputError("A table holds something other than numbers, dates and text.")
    # Before pandas 3, "str" would turn a gap into the text "None".
    dtype = None if stored["dtype"] == "str" else stored["dtype"]
    return pd.Series(values, dtype=dtype, name=decoded(stored["name"]))
