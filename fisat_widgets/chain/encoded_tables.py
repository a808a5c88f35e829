"""Single values, arrays, columns and tables as JSON. Each is a number, a date or text."""

import math
import re
from base64 import b64decode, b64encode
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.errors import InputError
from fisat_widgets.warning import REMEDIES, GradedWarning

_DTYPES = re.compile(
    r"bool(ean)?|object|str(ing)?|category|(u?int|U?Int|[fF]loat)\d\d?"
    r"|datetime64\[[mun]?[sDM](, [\w/+:-]+)?\]"
)
_MOST_LISTED = 200


def encoded_scalar(value: Any) -> Any:
    match value:
        case GradedWarning():
            return {"type": "warning", **value.to_dict()}
        case np.datetime64() | date():
            return {"type": "date", "value": pd.Timestamp(value).isoformat()}
        case np.generic():
            return encoded_scalar(value.item())
        case float() if not math.isfinite(value):
            return {"type": "float", "value": repr(value)}
        case None | bool() | int() | float() | str():
            return value
    raise InputError(f"A project cannot hold a {type(value).__name__}.")


def decoded_scalar(stored: Any) -> Any:
    match stored:
        case None | bool() | int() | float() | str():
            return stored
        case {"type": "float", "value": "nan" | "inf" | "-inf" as text}:
            return float(text)
        case {"type": "date", "value": str(text)}:
            return pd.Timestamp(text)
        case {"type": "warning", "text": str(text), "code": str(code), "remedy": str(remedy)}:
            # A remedy that this release lacks costs only its button.
            return GradedWarning(text, code, stored["level"], remedy if remedy in REMEDIES else "")
    raise InputError("It holds something else where only a number, a date or text may stand.")


def _dtype(name: str) -> str:
    if not _DTYPES.fullmatch(name):
        raise InputError(f"A project cannot hold values of the type {name[:40]!r}.")
    return name


def _packed(numbers: np.ndarray) -> dict[str, Any] | None:
    """Many computed numbers, such as a status's draws, as their bytes: autosave writes them at
    every change. Measurements, which have few decimals, stay readable."""
    if numbers.dtype != float or numbers.size <= _MOST_LISTED:
        return None
    with np.errstate(all="ignore"):
        if np.array_equal(numbers, numbers.round(6), equal_nan=True):
            return None
    return {"packed": b64encode(numbers.astype("<f8").tobytes()).decode()}


def _decoded_values(stored: dict[str, Any]) -> Any:
    if "packed" in stored:
        return np.frombuffer(b64decode(stored["packed"], validate=True), "<f8").astype(float)
    return [decoded_scalar(each) for each in stored["values"]]


def encoded_array(array: np.ndarray) -> dict[str, Any]:
    dtype = "str" if array.dtype.kind == "U" else _dtype(str(array.dtype))
    values = _packed(array) or {"values": _plain(array) or [*map(encoded_scalar, array.flat)]}
    return {"dtype": dtype, "shape": list(array.shape), **values}


def _plain(array: np.ndarray) -> list[Any] | None:
    is_plain = array.dtype.kind in "biuf" and np.isfinite(array).all()
    return array.ravel().tolist() if is_plain else None


def decoded_array(stored: dict[str, Any]) -> np.ndarray:
    values = _decoded_values(stored)
    return np.array(values, dtype=_dtype(stored["dtype"])).reshape(stored["shape"])


def encoded_column(column: pd.Series | pd.Index) -> dict[str, Any]:
    cells = column.to_numpy()
    values = _packed(cells) or {"values": _plain(cells) or _cells_with_gaps(column)}
    return {"name": encoded_scalar(column.name), "dtype": _dtype(str(column.dtype)), **values}


def _cells_with_gaps(column: pd.Series | pd.Index) -> list[Any]:
    # An object column tells None from NaN; in any other, null is its own mark for a gap.
    gaps = (pd.NaT, pd.NA) if column.dtype == object else None
    return [
        None
        if (any(each is gap for gap in gaps) if gaps else pd.isna(each))
        else encoded_scalar(each)
        for each in column.tolist()
    ]


def decoded_column(stored: dict[str, Any]) -> pd.Series:
    values = _decoded_values(stored)
    # Before pandas 3, "str" would turn a gap into the text "None".
    dtype = None if stored["dtype"] == "str" else _dtype(stored["dtype"])
    return pd.Series(values, dtype=dtype, name=decoded_scalar(stored["name"]))


def encoded_index(index: pd.Index) -> dict[str, Any] | None:
    """None for rows that are only numbered."""
    if isinstance(index, pd.MultiIndex):
        return {"levels": [encoded_column(index.get_level_values(n)) for n in range(index.nlevels)]}
    is_numbered = isinstance(index, pd.RangeIndex) and index.equals(pd.RangeIndex(len(index)))
    return None if is_numbered and index.name is None else encoded_column(index)


def decoded_index(stored: dict[str, Any] | None, size: int) -> pd.Index:
    if stored is None:
        return pd.RangeIndex(size)
    if "levels" in stored:
        return pd.MultiIndex.from_arrays([decoded_column(each) for each in stored["levels"]])
    return pd.Index(decoded_column(stored))


def encoded_table(frame: pd.DataFrame) -> dict[str, Any]:
    return {
        "columns": [encoded_column(column) for _, column in frame.items()],
        "columns_name": encoded_scalar(frame.columns.name),
        "index": encoded_index(frame.index),
    }


def decoded_table(stored: dict[str, Any]) -> pd.DataFrame:
    columns = [decoded_column(each) for each in stored["columns"]]
    if columns:
        checks.same_length(**{f"column {place}": each for place, each in enumerate(columns, 1)})
    frame = pd.DataFrame(dict(enumerate(columns)))
    names = [column.name for column in columns]
    frame.columns = pd.Index(names, name=decoded_scalar(stored.get("columns_name")))
    frame.index = decoded_index(stored["index"], len(frame))
    return frame
