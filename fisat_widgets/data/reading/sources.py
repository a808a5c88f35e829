"""From whatever the user hands over to named grids of cells."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from fisat_widgets.data.reading import limits, r_files, workbooks
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.text_files import (
    check_encoding,
    decode,
    encoding_question,
    guessed_encoding,
    text_grid,
)
from fisat_widgets.warning import has_code, note


@dataclass(frozen=True)
class Book:
    """A source once parsed. The readers take it too, so that it can be tried with other hints.

    details: what a DataFrame says of itself in its `attrs`.
    content: the file, kept if it is text, to be read again in another encoding.
    question: about the encoding. It waits for the reading, so that a panel can hold the book.
    """

    name: str
    sheets: dict[str, CellGrid]
    details: dict[str, Any] = field(default_factory=dict)
    content: bytes | str = field(default="", repr=False)
    encoding: str | None = None
    question: AmbiguousInput | None = None

    @contextmanager
    def being_read(self, cells: Any) -> Iterator[None]:
        """Gives each refusal the ways out that are open for this source. cells: the user's hint."""
        if self.question:
            raise self.question
        advice = []
        if any(has_code(grid.notes, "encoding") for grid in self.sheets.values()):
            advice.append(Advice("If letters look wrong, change {encoding}."))
        if cells is None and any(map(len, self.sheets.values())):
            sentence = "If the table is taken the wrong way, point at it with {cells}."
            advice.append(Advice(sentence, cells="B4:N40"))
        try:
            with limits.within_memory():
                yield
        except Refusal as refusal:
            asked = refusal.hint if isinstance(refusal, AmbiguousInput) else ""
            refusal.advice += [each for each in advice if asked not in each.hints]
            raise


def open_book(source: Any, name: str = "", encoding: str | None = None) -> Book:
    check_encoding(encoding)
    if isinstance(source, Book):
        if encoding == source.encoding or not source.content:
            return source
        return _parsed(source.name, source.content, encoding)
    if isinstance(source, pd.Series):
        source = source.to_frame(name=source.name or "")
    if isinstance(source, pd.DataFrame):
        return Book(name, {"": CellGrid.from_frame(source)}, dict(source.attrs))
    if isinstance(source, str) and (not source.strip() or re.search(r"[\r\n]", source)):
        return _parsed(name, source, encoding)
    if isinstance(source, str | os.PathLike):
        return _parsed(Path(source).stem, _file_content(Path(source)), encoding)
    if isinstance(source, bytes | bytearray | memoryview):
        return _parsed(name, bytes(source), encoding)
    if hasattr(source, "read"):
        path = getattr(source, "name", None)
        return _parsed(Path(path).stem if isinstance(path, str) else name, _read(source), encoding)
    raise Refusal(
        "source must be a path, bytes, an open file, a DataFrame or pasted text, "
        f"not a {type(source).__name__}.",
        code="not_a_source",
    )


def _read(stream: Any) -> bytes | str:
    try:
        return stream.read(limits.FILE_BYTES + 1)
    except UnicodeDecodeError:
        cause = "The file is in another encoding: pass its path, or open it as 'rb'."
        raise Refusal(cause, code="wrong_encoding") from None
    except (OSError, ValueError) as error:
        raise Refusal(f"The file cannot be read: {error}.", code="cannot_open") from None


def _file_content(path: Path) -> bytes | str:
    try:
        path = path.expanduser()
        if path.is_dir():
            raise Refusal(f"{path} is a folder. Give the path of a file in it.", code="cannot_open")
        limits.check_file(path.stat().st_size)
        with path.open("rb") as stream:
            return _read(stream)
    except FileNotFoundError:
        cause = f"There is no file {path}. Check its name and folder."
        raise Refusal(cause, code="no_such_file") from None
    except OSError as error:
        cause = f"{path} cannot be opened ({error.strerror}). If another program has it, close it."
        raise Refusal(cause, code="cannot_open") from None


@limits.within_memory()
def _parsed(name: str, content: bytes | str, encoding: str | None) -> Book:
    limits.check_file(len(content))
    texts: Mapping[str, bytes | str | CellGrid] = {"": content}
    if isinstance(content, bytes):
        texts = {"": (unpacked := r_files.unpacked(content))}
        if unpacked.startswith(r_files.SIGNATURES):
            return Book(name, r_files.r_grids(unpacked))
        if unpacked.startswith(workbooks.SIGNATURES):
            texts = workbooks.workbook_contents(unpacked)
    sheets, question = {}, None
    for sheet, text in texts.items():
        if isinstance(text, CellGrid):
            sheets[sheet], content = text, ""
        elif isinstance(text, str):
            sheets[sheet] = _text_sheet(text)
        elif encoding:
            sheets[sheet] = _text_sheet(decode(text, encoding, is_guess=False))
        else:
            guess = guessed_encoding(text)
            sheets[sheet] = grid = _text_sheet(decode(text, guess, is_guess=True))
            if not (text.isascii() or guess.startswith("utf")):
                said = f"The text is read as {guess}. If letters look wrong, change the encoding."
                sheets[sheet] = replace(grid, notes=(note("encoding", said),))
            question = question or encoding_question(text, guess, grid.separator)
    return Book(name, sheets, content=content, encoding=encoding, question=question)


def _text_sheet(text: str) -> CellGrid:
    if re.match(r"\s*(<[?!]|<html|<table|%PDF|\{\\rtf)", text[:200], re.IGNORECASE):
        raise Refusal(
            "This is a web page or a document, whatever its name says. Open it in a spreadsheet "
            "program and save it as xlsx or CSV, or copy the table and paste it.",
            code="web_page",
        )
    return text_grid(text)
