"""A program that turns an xlsx or xlsb file on its input into pickled cells on its output.

It runs as a process of its own, because the library aborts the whole process when it lacks memory.
So that it starts quickly, it imports nothing of the package.
"""

import io
import pickle
import re
import sys
import zipfile
from array import array
from collections import defaultdict
from collections.abc import Sequence
from itertools import count, product
from typing import Any
from xml.etree import ElementTree

_MOST_BYTES = 3 * 2**30
_SMALL_SPAN = 1_000_000
_CELL = rb"<(?:\w+:)?c\b"
_PLACE = re.compile(rb"(%s[^<>]*?\sr=[\"'])([A-Z]+)(\d+)" % _CELL)
_EMPTY = re.compile(rb"%s[^<>]*(?:/>|></(?:\w+:)?c>)" % _CELL)
_ROW_NUMBER = re.compile(rb"(<(?:\w+:)?row\b[^<>]*?)\sr=[\"'](\d+)[\"']")
_ERROR_CELL = re.compile(rb'(%s[^<>]*?\bt=")e"' % _CELL)
_UNCALCULATED = re.compile(rb'(<c r="\w+"(?: s="\d+")?)><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')

Places = tuple[Sequence[int], Sequence[int]]


def sheets_in(content: bytes, most_cells: int) -> dict[str, tuple[Any, ...]]:
    """For each sheet: its codes, the values that they stand for, and its rows and columns."""
    from python_calamine import CalamineWorkbook

    content, origins = _mended(content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {}
    for name in (each.name for each in book.sheets_metadata if "WorkSheet" in str(each.typ)):
        seen: dict[Any, int] = defaultdict(count(1).__next__, {"": 0})
        codes, (rows, columns) = array("i"), origins.get(name, ((), ()))
        if len(rows) * len(columns) <= most_cells:
            sheet = book.get_sheet_by_name(name)
            (top, left), (bottom, right) = sheet.start or (0, 0), sheet.end or (-1, -1)
            rows = (rows or range(1, bottom + 2))[top : bottom + 1]
            columns = (columns or range(right + 1))[left : right + 1]
            for row in sheet.to_python() if len(rows) * len(columns) <= most_cells else ():
                codes.extend(map(seen.__getitem__, row))
        sheets[name] = (codes.tobytes(), list(seen), rows, columns)
    return sheets


def _mended(content: bytes) -> tuple[bytes, dict[str, Places]]:
    """The archive with errors shown and empty stretches closed up, and where those cells were."""
    archive, mended, origins = zipfile.ZipFile(io.BytesIO(content)), {}, {}
    for path, name in _sheet_names(archive).items():
        xml = archive.read(path)
        shown = _with_errors_shown(xml)
        if _is_mostly_empty(shown):
            shown, origins[name] = _closed_up(shown)
        if shown != xml:
            mended[path] = shown
    if mended:
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as rewritten:
            for path in archive.namelist():
                rewritten.writestr(path, mended.pop(path, b"") or archive.read(path))
        content = copy.getvalue()
    return content, origins


def _sheet_names(archive: zipfile.ZipFile) -> dict[str, str]:
    paths = {path.lower().replace("\\", "/"): path for path in archive.namelist()}
    if "xl/workbook.xml" not in paths:
        return {}
    links = ElementTree.fromstring(archive.read(paths["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "").lower() for link in links}
    names = {}
    for sheet in ElementTree.fromstring(archive.read(paths["xl/workbook.xml"])).iter():
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
        if sheet.tag.endswith("}sheet") and path in paths:
            names[paths[path]] = sheet.get("name", "")
    return names


def _with_errors_shown(xml: bytes) -> bytes:
    """The library gives cells such as #DIV/0! as blanks, which would count as no fish."""
    if b't="e"' in xml:
        xml = _ERROR_CELL.sub(rb'\1str"', xml)
    if b"</f>" in xml:
        xml = _UNCALCULATED.sub(rb'\1 t="str"><v>=formula never calculated</v></c>', xml)
    return xml


def _is_mostly_empty(xml: bytes) -> bool:
    """The library fills the whole rectangle that the cells span."""
    rows = max((int(number) for _, number in _ROW_NUMBER.findall(xml)), default=0)
    letters = set(re.findall(rb"r=[\"']([A-Z]+)\d", xml))
    filled = (xml.count(b"v>") + xml.count(b"is>")) / 2
    span = rows * (max(map(_column_number, letters), default=0) + 1)
    return bool(letters) and span > max(_SMALL_SPAN, 5 * filled)


def _closed_up(xml: bytes) -> tuple[bytes, Places]:
    xml = _EMPTY.sub(b"", xml)
    places = _PLACE.findall(xml)
    rows = sorted({int(row) for _, _, row in places})
    letters = sorted({column for _, column, _ in places}, key=_column_number)
    names = (bytes(name) for size in (1, 2, 3) for name in product(range(65, 91), repeat=size))
    new_row = {row: b"%d" % number for number, row in enumerate(rows, 1)}
    new_column = dict(zip(letters, names, strict=False))
    xml = _PLACE.sub(lambda at: at[1] + new_column[at[2]] + new_row[int(at[3])], xml)
    return xml, (rows, list(map(_column_number, letters)))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters))) - 1


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        if not 0 <= resource.getrlimit(resource.RLIMIT_AS)[0] <= _MOST_BYTES:
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    pickle.dump(sheets_in(sys.stdin.buffer.read(), int(sys.argv[1])), sys.stdout.buffer)
