"""R's .rda and .rds files: data frames, matrices, and lists such as TropFishR's `lfq`."""

import bz2
import gzip
import io
import lzma
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, note

_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
SIGNATURES = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\x00\x00", b"A\n2\n", b"A\n3\n")
_UNREADABLE = "This R file cannot be read. In R, save the table with write.csv() instead."


def unpacked(content: bytes) -> bytes:
    """What a compressed file holds; any other file as it is."""
    for signature, unpack in _UNPACKERS.items():
        if content.startswith(signature):
            try:
                with unpack(io.BytesIO(content)) as stream:
                    content = stream.read(limits.UNPACKED_BYTES + 1)
            except Exception:
                cause = "This compressed file is damaged. Save it again."
                raise Refusal(cause, code="damaged_file") from None
            limits.check_unpacked(len(content))
            break
    return content


def r_grids(content: bytes) -> dict[str, CellGrid]:
    notes: dict[str, list[GradedWarning]] = {}
    frames = r_frames(content, notes)
    return {
        name: replace(CellGrid.from_frame(frame), notes=tuple(notes[name]))
        for name, frame in frames.items()
    }


def r_frames(content: bytes, notes: dict[str, list[GradedWarning]]) -> dict[str, pd.DataFrame]:
    """Each object that is a table, by its name. A list's single numbers become `attrs`."""
    import rdata

    frames, failed = {}, False  # a workspace may also hold models, which need not be read
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of classes that it reads as plain lists
        for name, stored in _objects(content).items():
            classes: Any = rdata.conversion.DEFAULT_CLASS_MAP | {
                "Date": _dates,
                "POSIXct": partial(_moments, notes.setdefault(name, [])),
                "POSIXlt": _clock_times,
            }
            try:
                frame = _frame(rdata.conversion.convert(stored, classes, default_encoding="utf-8"))
            except Exception:
                frame, failed = None, True
            if frame is not None:
                frames[name] = frame
    if failed and not frames:
        raise Refusal(_UNREADABLE, code="damaged_file")
    return frames


def _objects(content: bytes) -> dict[str, Any]:
    from rdata.parser import DEFAULT_ALTREP_MAP, RObjectType, parse_data

    def expanded(expand: Callable[[Any], Any], state: Any) -> Any:
        limits.check_cells(int(state.value[0]), 1)  # 1:1e9 is stored as three numbers
        return expand(state)

    expanders: Any = {
        name: partial(expanded, expand) if name.startswith(b"compact") else expand
        for name, expand in DEFAULT_ALTREP_MAP.items()
    }
    extension = ".rda" if content.startswith(b"RD") else ".rds"
    try:
        parsed = parse_data(content, altrep_constructor_dict=expanders, extension=extension)
    except (InputError, MemoryError):
        raise
    except Exception:
        raise Refusal(_UNREADABLE, code="damaged_file") from None
    if extension == ".rds":
        return {"": parsed}
    objects, link = {}, parsed.object
    while link.info.type is RObjectType.LIST and link.tag:
        name = (link.tag.referenced_object or link.tag).value.value.decode(errors="replace")
        objects[name], link = replace(parsed, object=link.value[0]), link.value[1]
    return objects


def _dates(days: Any, _attributes: Any) -> Any:
    return pd.to_datetime(np.ma.filled(days.astype(float), np.nan), unit="D")


def _moments(notes: list[GradedWarning], seconds: Any, attributes: Mapping[str, Any]) -> Any:
    zone = str(attributes.get("tzone", [""])[0])
    moments = pd.to_datetime(np.ma.filled(seconds.astype(float), np.nan), unit="s", utc=True)
    if zone:
        with suppress(KeyError, ValueError):
            return moments.tz_convert(zone)
    clock = np.unique(np.ma.masked_invalid(seconds).compressed() % 86400)
    if not clock.any():
        return moments
    # Dates without a time are all one local midnight, or two with summer time.
    at_midnight = set(np.diff(clock)) <= {3600, 82800} and len(clock) <= 2 and clock[0] % 900 == 0
    taken = "taken for midnight in some other zone" if at_midnight else "read in UTC"
    text = (
        f"The file does not record the time zone of its times, so they are {taken}, and a date "
        "may be one day off. To be sure, turn them into dates in R with as.Date(x, tz=...)."
    )
    notes.append(note("time_zone", text))
    return moments.round("D") if at_midnight else moments


def _clock_times(parts: Mapping[str, Any], _attributes: Any) -> Any:
    """POSIXlt keeps the local year, month and day."""
    year, month, day = (
        np.ma.filled(np.ma.asarray(parts[name]).astype(float), np.nan)
        for name in ("year", "mon", "mday")
    )
    fields = pd.DataFrame({"year": year + 1900, "month": month + 1, "day": day})
    return pd.DatetimeIndex(pd.to_datetime(fields, errors="coerce"))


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
