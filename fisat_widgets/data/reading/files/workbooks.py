"""Spreadsheet files. Memory follows the filled cells, and not the span of the sheet."""

import io
import pickle
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.files.ods import ods_grids
from fisat_widgets.errors import InputError

ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SIGNATURES = (ZIP, _OLE)
_DAMAGED = (
    "This workbook cannot be opened: it is damaged, protected by a password, or not a "
    "spreadsheet. Open it in your spreadsheet program and save it as xlsx or CSV."
)


def workbook_grids(content: bytes) -> dict[str, Grid]:
    try:
        if content.startswith(_OLE):
            return _xls_grids(content)
        archive = _archive(content)
        return ods_grids(archive) if "content.xml" in archive.namelist() else _xlsx_grids(content)
    except (InputError, MemoryError):
        raise
    except Exception:
        raise InputError(_DAMAGED) from None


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
        raise InputError(_DAMAGED) from None


def _archive(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    limits.check_unpacked(sum(entry.file_size for entry in archive.infolist()))
    return archive


def _xlsx_grids(content: bytes) -> dict[str, Grid]:
    program = Path(__file__).with_name("xlsx_process.py")
    command = [sys.executable, "-P", str(program), str(limits.CELLS)]
    done = subprocess.run(command, input=content, capture_output=True, check=False)
    if done.returncode:
        lacked_memory = done.returncode < 0 or b"memory" in done.stderr.lower()
        raise InputError(limits.TOO_LARGE if lacked_memory else _DAMAGED)
    grids = {}
    for name, (codes, values, rows, columns) in pickle.loads(done.stdout).items():
        limits.check_cells(len(rows), len(columns))
        block = np.frombuffer(codes, np.intc).reshape(len(rows), len(columns))
        grids[name] = Grid.from_codes(block, values, np.array(rows, int), np.array(columns, int))
    return grids


def _xls_grids(content: bytes) -> dict[str, Grid]:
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
    return {sheet.name: Grid.from_cells(cells(sheet)) for sheet in book.sheets()}
