"""Tables as files that spreadsheets open, with text kept as text."""

import csv
import re
from io import BytesIO, StringIO
from itertools import count
from typing import Any

import pandas as pd

from fisat_widgets.printable import printable

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEGATIVE = re.compile(r"-[\d.]+(e[-+]?\d+)?")
_AFTER_SEPARATOR = re.compile(r"(?<=[;\t\n])(?= *[=+@-])")


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that would run as a formula gets an apostrophe."""
    text = frame.map(_inert).rename(columns=_inert).to_csv(index=False)
    rows = (map(_quoted, row, count()) for row in csv.reader(StringIO(text, newline="")))
    return "".join(",".join(row) + "\n" for row in rows).encode("utf-8-sig")


def _quoted(cell: str, place: int) -> str:
    """Many spreadsheets split on semicolons or tabs, and then honour only a line's first quotes."""
    cell = _AFTER_SEPARATOR.sub("'", cell) if place else cell
    return '"{}"'.format(cell.replace('"', '""')) if re.search(r'[,;\t"\r\n]', cell) else cell


def _inert(value: Any) -> Any:
    runs = (
        isinstance(value, str)
        and value.startswith(_FORMULA_STARTS)
        and not _NEGATIVE.fullmatch(value)
    )
    return f"'{value}" if runs else value


def to_xlsx(sheets: dict[str, pd.DataFrame]) -> bytes:
    file = BytesIO()
    with pd.ExcelWriter(file, engine="openpyxl") as book:
        for name, frame in sheets.items():
            cells = frame.map(printable).rename(columns=printable)
            cells.to_excel(book, sheet_name=name, index=False)
            for row in book.sheets[name].iter_rows():
                for cell in row:
                    if isinstance(cell.value, str):
                        cell.data_type = "s"
    return file.getvalue()
