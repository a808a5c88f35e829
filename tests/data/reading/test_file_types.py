"""Encodings, languages and types of workbook: each is read right, asked about or named."""

import io
import tracemalloc
import zipfile

import pytest
from babel import Locale

import fisat_widgets as fw
from fisat_widgets.data.reading import months
from tests.data.reading.forms import (
    DATES,
    MIDLENGTHS,
    asked,
    lines,
    read_as_clean,
    records,
    wide,
    wide_rows,
    xlsx,
)
from tests.refusals import refused


def ranges(sign):
    return [f"{int(m)}{sign}{int(m) + 1}" for m in MIDLENGTHS]


SIGNS = {
    "a dash in each class": (wide(labels=ranges("–")), "mac_roman"),
    "a dash in the last class": (wide(labels=[*ranges("-")[:-1], "14—15"]), "mac_roman"),
    "classes across": (
        lines(zip(*wide_rows(("date", *DATES), ranges("–")), strict=True)),
        "mac_roman",
    ),
    "spaces between cells": (wide(labels=ranges("–"), separator=" "), "mac_roman"),
    "a dash for no fish": (wide(count=lambda n: n or "–"), "mac_roman"),
    "a space for thousands": (wide(count=lambda n: f"{n:,}".replace(",", "\xa0")), "cp850"),
    "numbered months": (wide(("length", "1月 2020", "2月 2020", "4月 2020")), "cp950"),
}


@pytest.mark.parametrize("case", SIGNS)
def test_a_sign_that_no_word_explains_is_asked_about(case):
    text, encoding = SIGNS[case]
    with asked("encoding", encoding):
        fw.read_length_frequency(text.encode(encoding))
    read_as_clean(text.encode(encoding), encoding=encoding)


def test_a_dash_from_windows_needs_no_question():
    read_as_clean(wide(labels=ranges("–")).encode("cp1252"))


@pytest.mark.parametrize("older_rows", [1, 10])
@pytest.mark.parametrize("rows_between", [0, 12_000])
def test_a_name_stored_in_two_ways_loses_no_fish(older_rows, rows_between):
    rows = [("species", "date", "length", "count"), *(("Mérou", *row) for row in records())]
    between = [("Hake", *records()[0])] * rows_between
    content = lines(rows[:-older_rows] + between).encode()
    content += lines(rows[-older_rows:]).encode("cp1252")
    with asked("encoding") as raised:
        fw.read_length_frequency(content, where={"species": "Mérou"})
    label, answer = next(iter(raised.value.choices.items()))
    assert "Mérou" in label
    read_as_clean(content, where={"species": "Mérou"}, encoding=answer)


def test_other_tables_ask_about_the_encoding_too():
    content = "length,weight\n10–12,15\n12–14,25\n".encode("mac_roman")
    with asked("encoding", "mac_roman"):
        fw.read_table(content, "length_weight")
    frame = fw.read_table(content, "length_weight", encoding="mac_roman")
    assert frame["length"].tolist() == [11, 13]


def test_thai_months_alone_show_their_encoding():
    names = Locale("th").months["format"]["abbreviated"].values()
    rows = [("length", *names), *((m, *range(1, 13)) for m in MIDLENGTHS)]
    data = fw.read_length_frequency(lines(rows).encode("cp874"))
    assert data.dates.month.tolist() == list(range(1, 13))


@pytest.mark.parametrize(
    "language", ["ar", "ar_MA", "bn", "jv", "km", "mg", "my", "si", "so", "sw", "ta", "tr", "vi"]
)
def test_months_of_fishing_nations(language):
    names = Locale.parse(language).months["stand-alone"]["wide"]
    read_as_clean(wide(("length", *(f"{names[n]} 2020" for n in (1, 2, 4)))))


def test_unknown_months_get_a_question_that_offers_dates():
    text = wide(("length", "Zorb", "Quib", "Flan"))
    with asked("count_column") as raised:
        fw.read_length_frequency(text)
    assert any("dates" in advice.hints for advice in raised.value.advice)
    read_as_clean(text, dates=DATES)


def test_the_languages_are_not_kept_in_memory():
    tracemalloc.start()
    try:
        months._all_names.__wrapped__()
        assert tracemalloc.get_traced_memory()[1] < 30 * 2**20
    finally:
        tracemalloc.stop()


def repacked(change):
    source, file = zipfile.ZipFile(io.BytesIO(xlsx(A=wide_rows()))), io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in source.namelist():
            archive.writestr(*change(name, source.read(name)))
    return file.getvalue()


def test_an_xlsb_workbook_is_named():
    binary = repacked(lambda name, part: (name.replace("workbook.xml", "workbook.bin"), part))
    with refused("xlsb_file", "xlsb", "xlsx"):
        fw.read_length_frequency(binary)


def test_a_strict_workbook_is_to_be_saved_as_a_usual_one():
    def strict(name, part):
        for kind in (b"spreadsheetml", b"officeDocument"):
            usual = b"schemas.openxmlformats.org/%b/2006/" % kind
            part = part.replace(usual, b"purl.oclc.org/ooxml/%b/" % kind)
        return name, part

    content = repacked(strict)
    assert b"purl.oclc.org" in content
    with refused("damaged_file", "ordinary xlsx"):
        fw.read_length_frequency(content)
