"""Spreadsheet files: xlsx, xls and ods."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.errors import InputError

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DAMAGED = (
    "This workbook cannot be opened: it is damaged, protected by a password, too far spread out, "
    "or not a spreadsheet. Open it in your spreadsheet program and save it as xlsx or CSV."
)
_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c [^<>]*?\bt=")e"')
_UNCALCULATED = re.compile(rb'(<c r="\w+"(?: s="\d+")?)><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*calcext:value-type="error"[^<>]*(?<!/)>')


def workbook_grids(content: bytes) -> dict[str, Grid]:
    from python_calamine import CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            content = _vetted(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in book.sheets_metadata if "WorkSheet" in str(sheet.typ)]
        return {name: Grid.from_rows(_rows(book.get_sheet_by_name(name))) for name in names}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the Rust library is no Exception
        raise InputError(_DAMAGED) from None


def _rows(sheet: Any) -> Iterator[list[Any]]:
    if sheet.end is not None:
        limits.check_cells(sheet.end[0] + 1, sheet.end[1] + 1)
        yield from sheet.to_python(skip_empty_area=False)


def _vetted(content: bytes) -> bytes:
    """The archive, within limits, and with cells such as #DIV/0! turned to text.

    The library would give those as blanks, which count as zero.
    """
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        limits.check_unpacked(sum(entry.file_size for entry in archive.infolist()))
        mended = {}
        for name in archive.namelist():
            if re.search(r"worksheets/[^/]*\.xml$|^content\.xml$", name):
                xml = archive.read(name)
                _check_sheet(xml)
                if (shown := _with_errors_shown(xml)) != xml:
                    mended[name] = shown
        if not mended:
            return content
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as rewritten:
            for name in archive.namelist():
                rewritten.writestr(name, mended.get(name) or archive.read(name))
        return copy.getvalue()
    except (zipfile.BadZipFile, zlib.error):
        raise InputError(_DAMAGED) from None


def _check_sheet(xml: bytes) -> None:
    """The library fills the whole rectangle that the cells span, so measure that first."""
    filled = rb'<c r="%s"[^<>]*(?<!/)>'
    letters = set(re.findall(filled % rb"([A-Z]{2,3})\d+", xml))
    if letters:
        widest = max(letters, key=lambda name: (len(name), name))
        columns = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(widest)))
        rows = re.findall(filled % rb"[A-Z]+(\d{4,})", xml)
        limits.check_cells(max(map(int, rows), default=1), columns)


def _with_errors_shown(xml: bytes) -> bytes:
    if b't="e"' in xml:
        xml = _ERROR_CELL.sub(rb'\1str"', xml)
    if b"</f>" in xml:
        xml = _UNCALCULATED.sub(rb'\1 t="str"><v>=formula never calculated</v></c>', xml)
    if b'value-type="error"' in xml:
        xml = _ODS_ERROR.sub(b'<table:table-cell office:value-type="string">', xml)
    return xml
