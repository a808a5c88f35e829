"""R's .rda and .rds files: data frames, matrices, and lists such as TropFishR's `lfq`."""

import bz2
import gzip
import io
import lzma
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.errors import InputError

_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
SIGNATURES = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\x00\x00", b"A\n2\n", b"A\n3\n")


def unpacked(content: bytes) -> bytes:
    """What a compressed file holds; any other file as it is."""
    for signature, unpack in _UNPACKERS.items():
        if content.startswith(signature):
            try:
                with unpack(io.BytesIO(content)) as stream:
                    content = stream.read(limits.UNPACKED_BYTES + 1)
            except Exception:
                raise InputError("This compressed file is damaged. Save it again.") from None
            limits.check_unpacked(len(content))
            break
    return content


def r_frames(content: bytes) -> dict[str, pd.DataFrame]:
    """Each object that is a table, by its name. A list's single numbers become `attrs`."""
    import rdata

    is_workspace = content.startswith(b"RD")
    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _dates, "POSIXct": _moments}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of classes that it reads as plain lists
            parsed = rdata.parser.parse_data(content, extension=".rda" if is_workspace else ".rds")
            held = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
            objects = held if is_workspace else {"": held}
            frames = {str(name): _frame(value) for name, value in objects.items()}
    except Exception:
        raise InputError(
            "This R file cannot be read. In R, save the table with write.csv() instead."
        ) from None
    return {name: frame for name, frame in frames.items() if frame is not None}


def r_grids(content: bytes) -> dict[str, Grid]:
    return {name: Grid.from_frame(frame) for name, frame in r_frames(content).items()}


def _dates(days: Any, _attributes: Any) -> Any:
    return pd.to_datetime(np.ma.filled(days.astype(float), np.nan), unit="D")


def _moments(seconds: Any, attributes: Mapping[str, Any]) -> Any:
    zone = str(attributes.get("tzone", [""])[0])
    moments = pd.to_datetime(np.ma.filled(seconds.astype(float), np.nan), unit="s", utc=True)
    if zone:
        return moments.tz_convert(zone)
    # Midnight in an unrecorded zone: the nearest midnight in UTC has the same date.
    return moments.round("D") if len(set(moments.hour)) <= 2 else moments


def _frame(value: Any) -> pd.DataFrame | None:
    if isinstance(value, pd.DataFrame):
        return value.reset_index(drop=True).rename(columns=str)
    if hasattr(value, "to_pandas") and value.ndim == 2:
        return value.to_pandas().rename_axis(index=None, columns=None)
    if not isinstance(value, Mapping):
        return None
    key = next((key for key in ("midLengths", "age") if key in value), None)
    if key is None:
        return None
    rows = len(value[key])
    frame = pd.DataFrame({key: np.asarray(value[key])})
    matrix = next((value[name] for name in ("catch", "CatchPerNet_mat") if name in value), None)
    if matrix is not None:
        counts: Any = np.ma.filled(np.ma.asarray(matrix, float), np.nan).reshape(rows, -1)
        headers = _headers(value, matrix, counts.shape[1])
        frame = pd.concat([frame, pd.DataFrame(counts, columns=headers)], axis=1)
    for name, item in value.items():
        if np.ndim(item) == 1 and name in ("FM", "meanWeight", "meanValue") and len(item) == rows:
            frame[str(name)] = item
        elif isinstance(item, np.ndarray) and item.shape == (1,) and item.dtype.kind == "f":
            frame.attrs[str(name)] = float(item[0])
    return frame


def _headers(parts: Mapping[str, Any], matrix: Any, count: int) -> list[Any]:
    if list(parts.get("type", ())) == ["trawl_net"]:
        return ["cover", "codend"]
    for name in ("dates", "meshSizes"):
        if len(parts.get(name, ())) == count:
            return list(parts[name])
    if isinstance(matrix, pd.DataFrame):
        return [str(name) for name in matrix.columns]
    if hasattr(matrix, "coords") and matrix.ndim == 2 and matrix.dims[1] in matrix.coords:
        return [str(name) for name in matrix.coords[matrix.dims[1]].values]
    return ["count"] if count == 1 else [""] * count
