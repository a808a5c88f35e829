"""Files that the program writes: none is lost, and users' text stays text in each."""

import csv
import errno
import os
from io import BytesIO, StringIO
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.app.files import write_atomically
from fisat_widgets.charts.files import to_bytes
from fisat_widgets.charts.views import describe
from fisat_widgets.panels.data.data_view import files
from fisat_widgets.panels.shell.exports import to_csv
from tests.refusals import refused


def samples(name="hake"):
    return fw.LengthFrequency([1, 2, 3], ["2020-01-15"], [5, 3, 1], name=name)


def test_a_read_only_project_is_left_as_it_is(tmp_path):
    (path := tmp_path / "kept.fisat.json").write_bytes(b"old")
    path.chmod(0o444)
    with refused("read_only", path):
        fw.save_project(fw.Stock(samples(), growth=fw.Growth(linf=4, k=1)), path)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_a_full_disk_is_told_from_a_missing_folder(tmp_path, monkeypatch):
    def full(_file):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with refused("no_such_folder"):
        write_atomically(tmp_path / "absent" / "a.csv", b"1")
    monkeypatch.setattr(os, "fsync", full)
    with refused("disk_full"):
        write_atomically(tmp_path / "a.csv", b"1")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("character", "\x00\x01\x0b\x1b\ud800\uffff", ids=ascii)
def test_control_characters_in_a_name_break_no_export(character):
    data = samples(f"red{character}hake")
    picture = to_bytes(describe(data), "svg")
    assert ElementTree.fromstring(picture).tag.endswith("svg") and b"red hake" in picture
    book = openpyxl.load_workbook(BytesIO(files(data, [])["Table and notes (xlsx)"]()[1]))
    assert book["Notes"]["A2"].value.startswith("red hake")


@pytest.mark.parametrize("separator", ",;\t")
def test_no_formula_appears_however_a_spreadsheet_splits_the_line(separator):
    frame = pd.DataFrame({"name": ["x;=1+1"], "n": [2.5], "stops": ['a\t@b;=1+1;"c"']})
    text = to_csv(frame).decode("utf-8-sig")
    cells = [cell for row in csv.reader(StringIO(text), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "@"))]
    assert text.splitlines()[1].startswith('"x;=1+1",2.5,')
