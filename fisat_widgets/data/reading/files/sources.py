"""From whatever the user hands over to named grids of cells."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.files import r_files, workbooks
from fisat_widgets.data.reading.files.decoding import decode
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.files.text import text_grid
from fisat_widgets.errors import InputError


@dataclass(frozen=True)
class Book:
    """A source once parsed. The readers take it too, so that it can be tried with other hints.

    details: what a DataFrame says of itself in its `attrs`.
    """

    name: str
    sheets: dict[str, Grid]
    details: dict[str, Any] = field(default_factory=dict)


def open_book(source: Any, name: str = "") -> Book:
    if isinstance(source, Book):
        return source
    if isinstance(source, pd.Series):
        source = source.to_frame(name=source.name or "")
    if isinstance(source, pd.DataFrame):
        return Book(name, {"": Grid.from_frame(source)}, dict(source.attrs))
    if isinstance(source, str) and (not source.strip() or re.search(r"[\r\n]", source)):
        return Book(name, _sheets(source))
    if isinstance(source, str | os.PathLike):
        return Book(Path(source).stem, _sheets(_file_content(Path(source))))
    if isinstance(source, bytes | bytearray | memoryview):
        return Book(name, _sheets(bytes(source)))
    if hasattr(source, "read"):
        path = getattr(source, "name", None)
        return Book(Path(path).stem if isinstance(path, str) else name, _sheets(_read(source)))
    raise InputError(
        "source must be a path, bytes, an open file, a DataFrame or pasted text, "
        f"not a {type(source).__name__}."
    )


def _read(stream: Any) -> bytes | str:
    try:
        return stream.read(limits.FILE_BYTES + 1)
    except UnicodeDecodeError:
        raise InputError(
            "The file is in another encoding: pass its path, or open it as 'rb'."
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"The file cannot be read: {error}.") from None


def _file_content(path: Path) -> bytes | str:
    try:
        path = path.expanduser()
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the path of a file in it.")
        limits.check_file(path.stat().st_size)
        with path.open("rb") as stream:
            return _read(stream)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened ({error.strerror}). If another program has it open, close it."
        ) from None


def _sheets(content: bytes | str) -> dict[str, Grid]:
    limits.check_file(len(content))
    if isinstance(content, bytes):
        content = r_files.unpacked(content)
        if content.startswith(r_files.SIGNATURES):
            return r_files.r_grids(content)
        if content.startswith(workbooks.SIGNATURES):
            return workbooks.workbook_grids(content)
        limits.check_file(len(content))
        content = decode(content)
    if re.match(r"\s*(<[?!]|<html|<table|%PDF|\{\\rtf)", content[:200], re.IGNORECASE):
        raise InputError(
            "This is a web page or a document, whatever its name says. Open it in a spreadsheet "
            "program and save it as xlsx or CSV, or copy the table and paste it."
        )
    return {"": text_grid(content)}
