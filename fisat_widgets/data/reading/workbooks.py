"""Spreadsheet files. Memory follows the filled cells, and not the span of the sheet."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from xml.parsers import expat

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cell_grid import CellGrid, Hidden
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
        self._hidden: Hidden = ([], [])

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell, self._texts = attributes, []
        elif tag in ("text:p", "text:s", "text:tab", "text:line-break"):
            self.text(" ")
        elif tag == "table:table-row":
            self._repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._cells, self._column = [], 0
            self._note_hidden(attributes, 0, range(self._row, self._row + self._repeats))
        elif tag == "table:table-column":
            first = self._column
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            self._note_hidden(attributes, 1, range(first, self._column))
        elif tag == "table:table":
            self._hidden, self._column = ([], []), 0
            self._name, self._row, self._rows = attributes.get("table:name", ""), 1, []
        elif tag == "office:annotation":
            self._in_comment = True

    def _note_hidden(self, attributes: dict[str, str], axis: int, run: range) -> None:
        if attributes.get("table:visibility", "visible") != "visible":
            self._hidden[axis].append(run)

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
            listed = ((row, *cell) for rows, cells in self._rows for row in rows for cell in cells)
            self.grids[self._name] = CellGrid.from_cells(listed, self._hidden)
        elif tag == "office:annotation":
            self._in_comment = False

    def _value(self) -> Any:
        if self._cell.get("calcext:value-type") != "error":
            if "office:value" in self._cell:
                return float(self._cell["office:value"])
            if "office:date-value" in self._cell:
                return self._cell["office:date-value"][:10]
        return "".join(self._texts).strip() or self._cell.get("office:string-value", "")


_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SIGNATURES = (_ZIP, _OLE)
_HIDDEN = re.compile(rb"<(?:\w+:)?(?:row|col) [^>]*hidden=.(?:1|true)[^>]*>")
# An empty row takes as long to pass over as so many empty cells.
_COST_OF_A_ROW = 50
# The libraries that open xlsb give a cell such as #DIV/0! as a blank, and so as no fish.
_XLSB = (
    "This file is an Excel Binary Workbook (xlsb), which cannot be read. Open it in your "
    "spreadsheet program, choose Save As, and save it as an ‘Excel Workbook (*.xlsx)’."
)
_DAMAGED = (
    "This workbook cannot be opened: it is damaged, protected by a password, or of another "
    "type. Open it in your spreadsheet program and save it as an ordinary xlsx file, or as CSV."
)


def workbook_contents(content: bytes) -> dict[str, CellGrid] | dict[str, bytes]:
    """The sheets of a workbook; or the text files in a plain zip, as DATRAS and ODK send them."""
    try:
        if content.startswith(_OLE):
            return _xls_grids(content)
        archive = zipfile.ZipFile(io.BytesIO(content))
        limits.check_unpacked(sum(entry.file_size for entry in archive.infolist()))
        paths = [Path(name) for name in archive.namelist() if not name.startswith("__MACOSX")]
        tables = [path for path in paths if path.suffix.lower() in (".csv", ".tsv", ".txt")]
        if tables and not any(path.suffix == ".xml" for path in paths):
            return {str(path.with_suffix("")): archive.read(path.as_posix()) for path in tables}
        if Path("content.xml") in paths:
            return ods_grids(archive)
        if Path("xl/workbook.bin") in paths:
            raise Refusal(_XLSB, code="xlsb_file")
        with limits.capped_memory():
            return _xlsx_grids(content)
    except (InputError, MemoryError):
        raise
    except Exception:
        raise Refusal(_DAMAGED, code="damaged_file") from None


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
        hidden = _hidden_in_xlsx(content)
        return {name: CellGrid.from_cells(cells(name), hidden[name]) for name in names}


def _hidden_in_xlsx(content: bytes) -> dict[str, Hidden]:
    """openpyxl keeps this only when it holds the whole sheet, which takes many times the memory."""
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    hidden: dict[str, Hidden] = defaultdict(lambda: ([], []))
    for sheet, link in reader.parser.find_sheets():
        for tag in _HIDDEN.findall(reader.archive.read(link.target)):
            at = {name: int(n) for name, n in re.findall(rb"\b(r|min|max)=.(\d+)", tag)}
            if b"r" in at:
                hidden[sheet.name][0].append(range(at[b"r"], at[b"r"] + 1))
            elif b"min" in at:
                hidden[sheet.name][1].append(range(at[b"min"] - 1, at[b"max"]))
    return hidden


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

    def hidden(sheet: Any) -> Hidden:
        rows = [range(n + 1, n + 2) for n, row in sheet.rowinfo_map.items() if row.hidden]
        return rows, [range(n, n + 1) for n, column in sheet.colinfo_map.items() if column.hidden]

    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        ragged_rows=True,
        formatting_info=True,
        ignore_workbook_corruption=True,  # the check fails on sound files from some programs
    )
    return {each.name: CellGrid.from_cells(cells(each), hidden(each)) for each in book.sheets()}
