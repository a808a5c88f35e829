"""No file can bring the process down."""

import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlwt

import fisat_widgets as fw
from fisat_widgets.data.reading import limits
from tests.data.reading.forms import COUNTS, sheet_edited, wide_rows, xlsx
from tests.refusals import refused

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
import fisat_widgets as fw
for path in sys.argv[1:]:
    try:
        print(fw.read_length_frequency(path).counts.sum())
    except fw.InputError:
        print("refused")
"""


def stray_cell_files(folder):
    book = openpyxl.Workbook()
    for row in wide_rows():
        book.active.append(row)
    book.active["XFD1048576"] = "x"
    book.save(folder / "stray.xlsx")
    old = xlwt.Workbook()
    sheet = old.add_sheet("A")
    for r, row in enumerate(wide_rows()):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    sheet.write(65535, 255, "x")
    old.save(folder / "stray.xls")
    cell = "<table:table-cell><text:p>{}</text:p></table:table-cell>".format
    rows = ["".join(map(cell, row)) for row in wide_rows()]
    xml = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    xml += '<table:table-row table:number-rows-repeated="1048000"/><table:table-row>'
    xml += f'<table:table-cell table:number-columns-repeated="16000"/>{cell("x")}</table:table-row>'
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<table:table>{xml}</table:table>")
    (folder / "stray.ods").write_bytes(packed.getvalue())
    return [folder / f"stray.{ending}" for ending in ("xlsx", "xls", "ods")]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_far_cells_and_one_long_line_within_a_gigabyte(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    (line := tmp_path / "line.csv").write_bytes(b"12," * 13_000_000)
    command = [sys.executable, "-c", CAPPED, *stray_cell_files(tmp_path), line]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.split() == [*[str(float(COUNTS.sum()))] * 3, "refused"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_a_workbook_that_would_take_all_the_memory_is_refused(tmp_path):
    endless = b'<row r="9">' + b'<c t="n"/>' * 10_000_000 + b"</row></sheetData>"
    (path := tmp_path / "row.xlsx").write_bytes(
        sheet_edited(xlsx(A=wide_rows()), b"</sheetData>", endless)
    )
    program = f"""
import resource
import fisat_widgets as fw
from fisat_widgets.data.reading import limits
limits.MEMORY_BYTES, before = 2**28, resource.getrlimit(resource.RLIMIT_AS)
try:
    fw.read_length_frequency({str(path)!r})
except fw.InputError as error:
    print(error.code, resource.getrlimit(resource.RLIMIT_AS) == before)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["out_of_memory", "True"], done.stderr


def test_a_row_beyond_any_sheet_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(limits, "SPANNED_CELLS", 10**6)
    far = b'<row r="2000000000"><c><v>1</v></c></row></sheetData>'
    with refused("cells_far_apart"):
        fw.read_length_frequency(sheet_edited(xlsx(A=wide_rows()), b"</sheetData>", far))
