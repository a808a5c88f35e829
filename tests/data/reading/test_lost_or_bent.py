"""What would lose or bend data is asked, and each answer does what it says."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt

import fisat_widgets as fw
from fisat_widgets.app.cli import main
from fisat_widgets.data.reading import limits
from fisat_widgets.methods.counts import is_guessed
from tests.data.reading.forms import (
    COUNTS,
    DATES,
    MIDLENGTHS,
    asked,
    days,
    fish,
    lines,
    noted,
    read_as_clean,
    records,
    wide,
    wide_rows,
    xlsx,
)
from tests.refusals import codes, refused

read = fw.read_length_frequency
HEADER, *BODY = wide_rows()


def hidden_in_xlsx():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(notes=[["Made up"]], data=wide_rows())))
    book["data"].row_dimensions[3].hidden = True
    book["data"].column_dimensions["C"].hidden = True
    book.save(file := io.BytesIO())
    return file.getvalue()


def hidden_in_xls():
    sheet = (book := xlwt.Workbook()).add_sheet("data")
    for place, cell in np.ndenumerate(np.array(wide_rows(), object)):
        sheet.write(*place, cell)
    sheet.row(2).hidden = sheet.col(2).hidden = True
    book.save(file := io.BytesIO())
    return file.getvalue()


def hidden_in_ods():
    cell = "<table:table-cell><text:p>{}</text:p></table:table-cell>".format
    xml = '<table:table-column table:number-columns-repeated="2"/>'
    xml += '<table:table-column table:visibility="collapse"/>'
    for n, row in enumerate(wide_rows()):
        state = ' table:visibility="filter"' * (n == 2)
        xml += f"<table:table-row{state}>{''.join(map(cell, row))}</table:table-row>"
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<table:table>{xml}</table:table>")
    return file.getvalue()


@pytest.mark.parametrize("make", [hidden_in_xlsx, hidden_in_xls, hidden_in_ods])
def test_hidden_rows_and_columns(make):
    with asked("hidden", "keep", "skip") as doubt:
        read(make())
    assert "row 3" in str(doubt.value) and DATES[1] in str(doubt.value)
    read_as_clean(make(), hidden="keep")
    assert read(make(), hidden="skip").totals.tolist() == [12, 23]


NOT_KNOWN = [HEADER, *BODY[:2], [12.5, 7, "NA", 2], *BODY[3:]]


@pytest.mark.parametrize(
    "rows",
    [
        NOT_KNOWN,
        list(zip(*NOT_KNOWN, strict=True)),
        [("date", "length", "n"), *((d, m, "NA" if n == 25 else n) for d, m, n in records())],
    ],
    ids=["wide", "transposed", "long"],
)
def test_a_count_that_is_not_known(rows):
    with asked("missing", "zero", "skip"):
        read(lines(rows))
    assert read(lines(rows), missing="zero").totals.tolist() == [1212, 14, 23]
    assert read(lines(rows), missing="skip").totals.tolist() == [1212, 23]


def test_a_sample_that_is_all_unknown_was_not_taken():
    read_as_clean(lines([[*HEADER, "2020-05-15"], *([*row, "NA"] for row in BODY)]))


def test_other_tables_ask_about_counts_that_are_not_known():
    text = "age,2019,2020\n1,5,NA\n2,7,8\n"
    with asked("missing", "zero"):
        fw.read_table(text, "catch_at_age")
    assert fw.read_table(text, "catch_at_age", missing="zero")["2020"].tolist() == [0, 8]


@pytest.mark.parametrize("header", ["raising factor", "Factor de ponderación", "RF"])
@pytest.mark.parametrize(
    "text",
    [
        "length,count,{}\n10,3,2.5\n11,2,1\n12,1,\n",
        "length,{}\n" + "10,2.5\n" * 3 + "11,1\n" * 2 + "12,1\n",
        "date,{},10,11,12\n2020-01-15,2.5,3,0,0\n2020-01-15,1,0,2,1\n",
    ],
    ids=["long", "fish", "transposed"],
)
def test_a_raising_factor(text, header):
    with asked("raise_by", header, ""):
        read(text := text.format(header))
    raised = read(text, raise_by=header)
    assert (raised.counts[:, 0].tolist(), raised.measured.tolist()) == ([7.5, 2, 1], [6])
    assert read(text, raise_by="").counts[:, 0].tolist() == [3, 2, 1]


@pytest.mark.parametrize(
    ("header", "value"),
    [("multiplier", 4), ("Ponderador", 4), ("Fraction sampled", 0.25), ("Sampling ratio", 0.25)],
)
def test_a_quarter_of_the_catch_is_raised_fourfold(header, value):
    text = lines([("date", "length", "n", header), *((*row, value) for row in records())])
    with asked("raise_by", header):
        read(text)
    assert read(text, raise_by=header).counts.tolist() == (4 * COUNTS).tolist()


def test_a_row_of_raising_factors_is_pointed_out():
    assert noted(read_as_clean(wide() + "Raising factor,2,3.5,4\n"), "factor_not_used")


BAD_ROWS = [(DATES[0], "torn"), ("soon", 12), (DATES[1], -9), ("2020-02-30", 12), (DATES[2], "?")]


def test_bad_rows_are_left_out_and_listed_on_request(tmp_path, capsys):
    text = lines([("date", "length"), *fish()[:9], *BAD_ROWS, *fish()[9:]])
    with refused("not_a_number", "Row 11", "skip_bad_rows=True"):
        read(text)
    data = read_as_clean(text, skip_bad_rows=True)
    for rows in ("rows 11 and 15", "row 13", "rows 12 and 14"):
        assert noted(data, "left_out_bad_rows", rows)
    (path := tmp_path / "torn.csv").write_text(text, "utf-8")
    command = ["assess", str(path), "--linf", "16", "--k", "1", "--m", "1"]
    main(command)
    assert "--skip-bad-rows," in capsys.readouterr().err
    main([*command, "--skip-bad-rows"])
    assert "1,274" in "".join(capsys.readouterr())


def test_other_tables_skip_bad_rows_too():
    text = "length,weight\n10,12\n11,heavy\n12,19\n"
    assert fw.read_table(text, "length_weight", skip_bad_rows=True)["weight"].tolist() == [12, 19]


@pytest.mark.parametrize("label", ["", "Date: "])
def test_a_line_that_dates_the_fish_below_it_is_never_skipped(label):
    rows = [row for day in DATES for row in ([label + day], *([m] for m in MIDLENGTHS * 2))]
    with refused("not_a_number", "cells"):
        read(lines([["length"], *rows]), skip_bad_rows=True)


def test_a_wrong_column_is_no_matter_of_bad_rows():
    with refused("not_a_number"):
        read("site,n\nA,1\nB,2\n7,3\n", length_column="site", skip_bad_rows=True)


@pytest.mark.parametrize(
    "text", [wide() + "125.5,1,0,0\n", lines([("date", "length"), *fish(), (DATES[0], 125.5)])]
)
def test_lengths_beyond_a_limit(text):
    assert noted(read(text), "far_lengths", 125.5)
    assert noted(read_as_clean(text, max_length=20), "left_out_lengths", 125.5)


@pytest.mark.parametrize("typos", [[88, 97], [71, 85, 99], [2.5, 84], [450]])
@pytest.mark.parametrize("step", [1, 0.1])
def test_a_few_typos_leave_the_class_width_alone(typos, step):
    clean = np.round(np.random.default_rng(0).uniform(25, 60, 300) / step) * step
    widths = [
        read("length\n" + lines([f"{n:.1f}"] for n in lengths)).class_width
        for lengths in (clean, [*clean, *typos])
    ]
    assert widths == [1, 1]


@pytest.mark.parametrize("slip", ["2002-03-15", "2092-03-15"])
def test_a_lone_far_date(slip):
    text = lines([[*HEADER, slip], *([*row, 5] for row in BODY)])
    with asked("far_dates", "keep", "skip") as doubt:
        read(text)
    assert slip in str(doubt.value)
    assert slip in days(read(text, far_dates="keep"))
    assert noted(read_as_clean(text, far_dates="skip"), "left_out_far_dates", slip)


def test_a_gap_in_years_or_in_one_gear_is_no_slip():
    assert len(read(wide(("length", 2001, 2002, 2012))).dates) == 3
    rows = [("net", f"{year}-03-01", 12, 4) for year in range(2010, 2021)]
    rows += [("line", *row) for row in records([*DATES[:2], "2010-04-15"])]
    rows += [("trap", "2092-03-01", length, 4) for length in (12, 13)]
    parts = fw.split_length_frequency(lines([("gear", "date", "length", "n"), *rows]), "gear")
    assert len(parts["line"].dates) == 3
    assert parts["trap"].hint == "far_dates"


@pytest.mark.parametrize(("whole", "digits"), [(100, 0), (100, 1), (1, 3)])
def test_percentages_are_not_fish(whole, digits):
    shares = np.round(whole * COUNTS / COUNTS.sum(axis=0), digits)
    data = read(lines([HEADER, *([m, *row] for m, row in zip(MIDLENGTHS, shares, strict=True))]))
    assert codes(data.notes, "caution") == {"counts_are_percentages"}
    assert is_guessed(data) and "300 fish" not in repr(data)


def test_a_hundred_single_fish_in_each_sample_are_fish():
    rows = [
        (day, 10 + n // size)
        for day, size in zip(DATES, (6, 7, 8), strict=True)
        for n in range(100)
    ]
    data = read(lines([("date", "length"), *rows]))
    assert not is_guessed(data) and not codes(data.notes, "caution")


def test_the_limit_on_a_zip_is_that_of_what_it_unpacks_to(monkeypatch):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("fish.csv", lines([("date", "length"), *fish()]))
    monkeypatch.setattr(limits, "FILE_BYTES", len(file.getvalue()))
    read_as_clean(file.getvalue())


def test_too_many_columns_are_refused_before_they_are_read():
    with refused("row_too_long", "10,000 samples"):
        read(lines([range(49_000)] * 3))
