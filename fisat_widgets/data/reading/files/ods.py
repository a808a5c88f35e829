"""OpenDocument spreadsheets, read as a stream. A run of like cells is written only once."""

import zipfile
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.files.grid import Grid

_CELLS = ("table:table-cell", "table:covered-table-cell")


def ods_grids(archive: zipfile.ZipFile) -> dict[str, Grid]:
    reader, parser = _Reader(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text
    parser.ParseFile(archive.open("content.xml"))
    return reader.grids


class _Reader:
    def __init__(self) -> None:
        self.grids: dict[str, Grid] = {}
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
            self.grids[self._name] = Grid.from_cells(self._listed())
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
