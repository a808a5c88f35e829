"""Spreadsheet files. Memory follows the filled cells, and not the span of the sheet."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from xml.parsers import expat

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.cells import NEVER_CALCULATED
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.errors import InputError

# OpenDocument spreadsheets, read as a stream. A run of like cells is written only once.

_CELLS = ("table:table-cell", "table:covered-table-cell")


def ods_grids(archive: zipfile.ZipFile) -> dict[str, CellGrid]:
    reader, parser = _Reader(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text
    parser.ParseFile(archive.open("content.xml"))
    return reader.grids


class _Reader:
    def __init__(self) -> None:
        self.grids: dict[str, CellGrid] = {}
        self._name, self._row, self._repeats, self._column, self._filled = "", 1, 1, 0, 0
        self._rows: list[tuple[range, list[tuple[int, Any]]]] = []
        self._cells: list[tuple[int, Any]] = []
        self._cell: dict[str, str] = {}
        self._texts: list[str] = []
        self._in_comment = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell, self._texts = attributes, []
        elif tag in ("text:p", "text:s", "text:tab", "text:line-break"):
            self.text(" ")
        elif tag == "table:table-row":
            self._repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._cells, self._column = [], 0
        elif tag == "table:table":
            self._name, self._row, self._rows = attributes.get("table:name", ""), 1, []
        elif tag == "office:annotation":
            self._in_comment = True

    def text(self, text: str) -> None:
        if not self._in_comment:
            self._texts.append(text)

    def end(self, tag: str) -> None:
        if tag in _CELLS:
            repeats = int(self._cell.get("table:number-columns-repeated", 1))
            if (value := self._value()) != "":
                limits.check_cells(1, len(self._cells) + repeats)
                self._cells += [(self._column + n, value) for n in range(repeats)]
            self._column += repeats
        elif tag == "table:table-row":
            if self._cells:
                self._filled += self._repeats * len(self._cells)
                limits.check_filled(self._filled)
                self._rows.append((range(self._row, self._row + self._repeats), self._cells))
            self._row += self._repeats
        elif tag == "table:table":
            self.grids[self._name] = CellGrid.from_cells(self._listed())
        elif tag == "office:annotation":
            self._in_comment = False

    def _value(self) -> Any:
        if self._cell.get("calcext:value-type") != "error":
            if "office:value" in self._cell:
                return float(self._cell["office:value"])
            if "office:date-value" in self._cell:
                return self._cell["office:date-value"][:10]
        return "".join(self._texts).strip() or self._cell.get("office:string-value", "")

    def _listed(self) -> Iterator[tuple[int, int, Any]]:
        return ((row, *cell) for rows, cells in self._rows for row in rows for cell in cells)


ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SIGNATURES = (ZIP, _OLE)
# A "Strict Open XML" workbook has other names for the same things, which openpyxl does not know.
_STRICT = re.compile(rb"purl\.oclc\.org/ooxml/(\w+)/")
_USUAL = rb"schemas.openxmlformats.org/\1/2006/"
# An empty row takes as long to pass over as so many empty cells.
_COST_OF_A_ROW = 50
_DAMAGED = (
    "This workbook cannot be opened: it is damaged, protected by a password, or of another "
    "type. Open it in your spreadsheet program and save it as an ordinary xlsx file, or as CSV."
)


def workbook_grids(content: bytes) -> dict[str, CellGrid]:
    try:
        if content.startswith(_OLE):
            return _xls_grids(content)
        archive = _archive(content)
        if "content.xml" in archive.namelist():
            return ods_grids(archive)
        with limits.capped_memory():
            return _xlsx_grids(_as_usual_xlsx(archive) or content)
    except (InputError, MemoryError):
        raise
    except Exception:
        raise Refusal(_DAMAGED, code="damaged_file") from None


def zipped_texts(content: bytes) -> dict[str, bytes]:
    """The text files in a plain zip, as DATRAS and ODK send them, by name."""
    try:
        archive = _archive(content)
        paths = [Path(name) for name in archive.namelist() if not name.startswith("__MACOSX")]
        if any(path.suffix == ".xml" for path in paths):
            return {}
        tables = [path for path in paths if path.suffix.lower() in (".csv", ".tsv", ".txt")]
        return {str(path.with_suffix("")): archive.read(path.as_posix()) for path in tables}
    except (InputError, MemoryError):
        raise
    except Exception:
        raise Refusal(_DAMAGED, code="damaged_file") from None


def _archive(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    limits.check_unpacked(sum(entry.file_size for entry in archive.infolist()))
    return archive


def _as_usual_xlsx(archive: zipfile.ZipFile) -> bytes | None:
    """None if it is one already."""
    if "xl/workbook.bin" in archive.namelist():
        # The libraries that open xlsb give a cell such as #DIV/0! as a blank, and so as no fish.
        raise Refusal(
            "This file is an Excel Binary Workbook (xlsb), which cannot be read. Open it in your "
            "spreadsheet program, choose Save As, and save it as an ‘Excel Workbook (*.xlsx)’.",
            code="xlsb_file",
        )
    if "_rels/.rels" not in archive.namelist() or not _STRICT.search(archive.read("_rels/.rels")):
        return None
    with zipfile.ZipFile(file := io.BytesIO(), "w") as usual:
        for name in archive.namelist():
            usual.writestr(name, _STRICT.sub(_USUAL, archive.read(name)))
    return file.getvalue()


def _xlsx_grids(content: bytes) -> dict[str, CellGrid]:
    import openpyxl
    from openpyxl.utils.escape import unescape

    @cache
    def book(results: bool) -> Any:
        file = io.BytesIO(content)
        return openpyxl.load_workbook(file, read_only=True, data_only=results, keep_links=False)

    def cells(name: str) -> Iterator[tuple[int, int, Any]]:
        """A formula and its result cannot be had in one pass, and most sheets have none."""
        formulas = set()
        for cell in _written_cells(book(results=False)[name]):
            if cell.data_type == "f":
                formulas.add((cell.row, cell.column))
            elif isinstance(cell.value, str):
                yield cell.row, cell.column - 1, unescape(cell.value)
            elif cell.value is not None:
                yield cell.row, cell.column - 1, cell.value
        for cell in _written_cells(book(results=True)[name]) if formulas else ():
            if (cell.row, cell.column) in formulas:
                # As a blank it would count as no fish. Only empty text is a true blank.
                lacking = "" if cell.data_type == "str" else NEVER_CALCULATED
                yield cell.row, cell.column - 1, lacking if cell.value is None else cell.value

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which are not needed
        if not (names := [sheet.title for sheet in book(results=False).worksheets]):
            raise Refusal(_DAMAGED, code="damaged_file")
        return {name: CellGrid.from_cells(cells(name)) for name in names}


def _written_cells(sheet: Any) -> Iterator[Any]:
    from openpyxl.cell.read_only import EMPTY_CELL

    sheet.reset_dimensions()  # or each row is padded to the widest, or cut to a wrong width
    spanned = 0
    for row in sheet.iter_rows():
        spanned += len(row) or _COST_OF_A_ROW
        limits.check_span(spanned)
        yield from (cell for cell in row if cell is not EMPTY_CELL)


def _xls_grids(content: bytes) -> dict[str, CellGrid]:
    import xlrd

    def cells(sheet: Any) -> Iterator[tuple[int, int, Any]]:
        for row in range(sheet.nrows):
            typed = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
            for column, (kind, value) in enumerate(typed):
                if kind == xlrd.XL_CELL_ERROR:
                    value = xlrd.error_text_from_code.get(value, "#N/A")
                elif kind == xlrd.XL_CELL_DATE and 0 <= value < 2_900_000:
                    moment = xlrd.xldate_as_datetime(value, book.datemode)
                    value = moment if value >= 1 else moment.time()
                if value != "":
                    yield row + 1, column, value

    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        ragged_rows=True,
        ignore_workbook_corruption=True,  # the check fails on sound files from some programs
    )
    return {sheet.name: CellGrid.from_cells(cells(sheet)) for sheet in book.sheets()}
