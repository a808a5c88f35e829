"""Saving and opening project files."""

import json
import os
import warnings
from pathlib import Path
from typing import Any

from fisat_widgets import checks
from fisat_widgets.app.files import PathLike, write_atomically
from fisat_widgets.app.project.document import FORMAT, from_document, to_document
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import KIND, looks_like_project
from fisat_widgets.errors import InputError
from fisat_widgets.stock.stock import Stock, stock_on
from fisat_widgets.warning import GradedWarning

ENDING = ".fisat.json"
_MOST_BYTES = 200 * 10**6


def save_project(stock: Stock, path: PathLike) -> Path:
    """Save the data, tables, settings, chosen points, estimates and slow results, as JSON.

    A file that exists is replaced whole or not at all, and never if it is read-only.

    Parameters
    ----------
    stock
        The stock.
    path
        The file to write.
    """
    return write_atomically(path, project_bytes(stock))


def open_project(source: PathLike | bytes | Any, into: Stock | None = None) -> Stock:
    """Open a project from a path, bytes or an open file.

    A damaged or newer file raises InputError. If an adopted number no longer comes out as it was
    saved, that is said in a Python warning and in the stock's `warnings`.

    Parameters
    ----------
    source
        A path, bytes or an open file.
    into
        A stock whose work is replaced, so that its panels follow. `undo` brings that work back.
    """
    if into is not None:
        checks.instance("into", into, Stock)
    sheet, changes = read_project(source)
    for text in changes:
        warnings.warn(text, stacklevel=2)
    if into is not None:
        into.commit("open project", sheet)
        return into
    return stock_on(sheet)


def is_project(path: PathLike) -> bool:
    """Whether a file is meant as a project, even a damaged or newer one, and not as a table."""
    try:
        with Path(path).open("rb") as file:
            return looks_like_project(file.read(4096))
    except OSError:
        return False


def project_bytes(stock: Stock) -> bytes:
    document = to_document(checks.instance("stock", stock, Stock).sheet)
    content = _laid_out(document, 2).encode("ascii") + b"\n"
    _check_size(len(content))
    return content


def _laid_out(value: Any, levels: int) -> str:
    """JSON with a line for each entry, which a person can read and a program can compare."""
    if not (levels and isinstance(value, dict) and value):
        return json.dumps(value, allow_nan=False)
    lines = ",\n".join(f"{json.dumps(k)}: {_laid_out(v, levels - 1)}" for k, v in value.items())
    return "{\n  " + lines.replace("\n", "\n  ") + "\n}"


def read_project(source: Any) -> tuple[Sheet, list[GradedWarning]]:
    """The sheet in a file, and what this release computes differently."""
    content = _content(source)
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        if looks_like_project(content):
            raise _damaged("It is cut short, or is no longer JSON.") from None
        document = None
    if not isinstance(document, dict) or document.get("kind") != KIND:
        raise InputError(
            "This file is not a fisat-widgets project. Choose one made by Save; tables "
            "of lengths are opened in the step Data, or with read_length_frequency.",
            code="not_a_project",
        )
    version = document.get("format")
    if type(version) is not int or version < 1:
        raise _damaged("It does not say which format it has.")
    if version > FORMAT:
        raise InputError(
            f"This project has format {version}, from a newer fisat-widgets, and this release "
            f"reads up to format {FORMAT}. Install the newest release from the same place as "
            "this one, or open the project where it was made.",
            code="newer_project",
        )
    try:
        return from_document(document)
    except InputError as error:
        raise _damaged(str(error)) from None
    # Any part of the file can be of the wrong shape, and each fails in its own way.
    except Exception as error:
        raise _damaged(f"Part of it is missing or misshapen ({error!r:.120}).") from None


def _damaged(reason: str) -> InputError:
    return InputError(
        f"This project is damaged, or needs a newer fisat-widgets, and was not opened. {reason} "
        "Try an earlier copy.",
        code="damaged_project",
    )


def _content(source: Any) -> bytes:
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                return _content(file)
        except OSError as error:
            raise InputError(f"{source!s:.200} could not be opened: {error.strerror}.") from None
    content = source.read(_MOST_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(content, bytes | bytearray | memoryview | str):
        raise InputError(f"source must be a path, bytes or a file, not a {type(source).__name__}.")
    _check_size(len(content))
    return content.encode("utf-8", "replace") if isinstance(content, str) else bytes(content)


def _check_size(size: int) -> None:
    if size > _MOST_BYTES:
        raise InputError(
            f"A project may be up to {_MOST_BYTES // 10**6} MB, and this is larger. Pool or "
            "regroup the samples."
        )
