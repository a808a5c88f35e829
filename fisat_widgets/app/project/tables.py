"""Arrays, columns and tables as JSON. Their cells and labels are numbers, dates or text."""

import re
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.app.project.scalars import decoded_scalar, encoded_scalar
from fisat_widgets.errors import InputError

_DTYPES = re.compile(
    r"bool(ean)?|object|str(ing)?|category|(u?int|U?Int|[fF]loat)\d\d?"
    r"|datetime64\[[mun]?[sDM](, [\w/+:-]+)?\]"
)


def _dtype(name: str) -> str:
    if not _DTYPES.fullmatch(name):
        raise InputError(f"A project cannot hold values of the type {name[:40]!r}.")
    return name


def encoded_array(array: np.ndarray) -> dict[str, Any]:
    is_plain = array.dtype.kind in "biuf" and np.isfinite(array).all()
    values = array.ravel().tolist() if is_plain else [encoded_scalar(each) for each in array.flat]
    dtype = "str" if array.dtype.kind == "U" else _dtype(str(array.dtype))
    return {"dtype": dtype, "shape": list(array.shape), "values": values}


def decoded_array(stored: dict[str, Any]) -> np.ndarray:
    values = [decoded_scalar(each) for each in stored["values"]]
    return np.array(values, dtype=_dtype(stored["dtype"])).reshape(stored["shape"])


def encoded_column(column: pd.Series | pd.Index) -> dict[str, Any]:
    # An object column tells None from NaN; in any other, null is its own mark for a gap.
    gaps = (pd.NaT, pd.NA) if column.dtype == object else None
    values = [
        None
        if (any(each is gap for gap in gaps) if gaps else pd.isna(each))
        else encoded_scalar(each)
        for each in column.tolist()
    ]
    name = encoded_scalar(column.name)
    return {"name": name, "dtype": _dtype(str(column.dtype)), "values": values}


def decoded_column(stored: dict[str, Any]) -> pd.Series:
    values = [decoded_scalar(each) for each in stored["values"]]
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
