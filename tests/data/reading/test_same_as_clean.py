"""Every ordinary form of a table gives the same result as the clean file."""

import gzip
import io
from datetime import date

import numpy as np
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fisat_widgets as fw
from tests.data.reading.forms import (
    COUNTS,
    DATES,
    MIDLENGTHS,
    days,
    fish,
    lines,
    read_as_clean,
    records,
    sheet_edited,
    wide,
    wide_rows,
    xlsx,
)

COMMAS = [str(length).replace(".", ",") for length in MIDLENGTHS]
RANGES = [(n, n + 1) for n in range(10, 15)]
HEADER, *BODY = wide_rows()
TOTALS = COUNTS.sum(axis=0).tolist()
TRANSPOSED = [list(row) for row in zip(*wide_rows(("date", *DATES)), strict=True)]
PARTS = [(2020, 1, 15), (2020, 2, 15), (2020, 4, 15)]
RAW = [[length for day, length in fish() if day == each] for each in DATES]
RAW_ROWS = [[column[n] if n < len(column) else "" for column in RAW] for n in range(len(RAW[0]))]


def once(rows):
    """The first cell written only where it changes, as merged cells are saved."""
    return [[row[0] * (not n or rows[n - 1][0] != row[0]), *row[1:]] for n, row in enumerate(rows)]


TEXTS = {
    "tabs": wide(separator="\t"),
    "tabs and spaces mixed": wide(separator="\t").replace("\t", "    ", 9),
    "bars": wide(separator="|"),
    "spaces": wide(("Length (cm)", *DATES), separator="   "),
    "single spaces": wide(("mid length", *DATES), separator=" "),
    "spaces and decimal commas": wide(labels=COMMAS, separator=" "),
    "spaces and ranges": wide(labels=[f"{a} - {b}" for a, b in RANGES], separator="  "),
    "semicolons": wide(("Talla", *DATES), COMMAS, separator=";"),
    "thousands points": wide(
        labels=COMMAS, separator=";", count=lambda n: f"{n:,}".replace(",", ".")
    ),
    "thousands commas": wide(count=lambda n: f'"{n:,}"'),
    "thousands spaces": wide(count=lambda n: f"{n:,}".replace(",", "\u202f")),
    "thousands spaces from Windows": wide(count=lambda n: f"{n:,}".replace(",", "\xa0")).encode(
        "cp1252"
    ),
    "quoted decimal commas": wide(labels=[f'"{label}"' for label in COMMAS]),
    "separator declared": "sep=;\n" + wide(separator=";"),
    "old Mac line ends": wide().replace("\n", "\r"),
    "blanks for zero": wide(count=lambda n: n or ""),
    "dashes for zero": wide(count=lambda n: n or "–"),
    "short rows": wide(count=lambda n: n or "").replace(",\n", "\n"),
    "FiSAT's grid": wide(("ML\\Date", "1/15/2020", "2/15/2020", "4/15/2020"), separator="\t"),
    "empty corner": wide(("", *DATES)),
    "lost corner": wide(DATES, separator="\t"),
    "unknown word for length": wide(("Länge", *DATES)),
    "R's row numbers": lines([["", *HEADER], *([n, *row] for n, row in enumerate(BODY, 1))]),
    "R's write.table": lines([HEADER, *([n, *row] for n, row in enumerate(BODY, 1))], " "),
    "rows in any order": lines([HEADER, *BODY[2:], *BODY[1::-1]]),
    "columns reversed": lines(row[::-1] for row in wide_rows()),
    "titles and notes": "Survey, 2020\nSpecies:,Hake\nYear:,2020\n\n" + wide() + "\nSource:,2021\n",
    "comments": "# made up, for a test\n# length,date\n" + wide(),
    "row of units": lines([HEADER, ["cm", "n", "n", "n"], *BODY]),
    "group names above": lines([["Class", "Samples", "", ""], HEADER, *BODY]),
    "merged corner": lines([["Length", "Sampling date", "", ""], ["", *DATES], *BODY]),
    "years over months": lines([["Length", 2020, "", ""], ["", "Jan", "Feb", "Apr"], *BODY]),
    "years over month numbers": lines([["Year", 2020, 2020, 2020], ["Month", 1, 2, 4], *BODY]),
    "months over years": lines([["Length", "Jan", "Feb", "Apr"], ["", *[2020] * 3], *BODY]),
    "day, month and year rows": lines(
        [["Day", 15, 15, 15], ["Month", 1, 2, 4], ["Year", *[2020] * 3], *BODY]
    ),
    "years down, months across": lines(
        [["Year", "Length", "Jan", "Feb", "Apr"], *([2020, *row] for row in BODY)]
    ),
    "facts about samples": lines([["Date", *DATES], ["Station", 1, 2, 3], ["ML"], *BODY]),
    "ranges that could be dates": wide(labels=[f"{a}-{a}.99" for a, _ in RANGES]),
    "lower limits with a dash": wide(labels=[f"{a}-" for a, _ in RANGES]),
    "days of the year": lines(
        [("Year", "Day", "Length"), *((2020, *row) for row in fish([15, 46, 106]))]
    ),
    "totals": lines(
        [[*HEADER, "Total"], *([*row, sum(row[1:])] for row in BODY), ["TOTAL", *TOTALS, 1274]]
    ),
    "unlabelled totals": lines(
        [[*HEADER, ""], *([*row, sum(row[1:])] for row in BODY), ["", *TOTALS, 1274]]
    ),
    "counts beside percentages": lines(
        [["length", *np.repeat(DATES, 2)], ["", *["n", "%"] * 3]]
        + [[length, a, 1.5, b, 2.5, c, 3.5] for length, a, b, c in BODY]
    ),
    "sums and means": wide() + lines([["Jumlah", *TOTALS], ["Mean length", 11.5, 12.7, 13.5]]),
    "header repeated": lines([HEADER, *BODY[:2], [], HEADER, *BODY[2:]]),
    "ranges": wide(labels=[f"{a}-{b}" for a, b in RANGES]),
    "inclusive ranges": wide(labels=[f"{a}.0–{a}.9" for a, _ in RANGES]),
    "ranges in words": wide(labels=[f"{a} a {b} cm" for a, b in RANGES]),
    "R's cut": wide(labels=[f'"[{a},{b})"' for a, b in RANGES]),
    "lower limits": wide(("Lower limit", *DATES), range(10, 15)),
    "upper limits": wide(("Limite supérieure", *DATES), range(11, 16)),
    "both limits": wide(("from", "to", *DATES), [f"{a},{b}" for a, b in RANGES]),
    "ranges and mid-lengths": wide(
        ("Selang kelas", "Nilai tengah", *DATES), [f"{a}-{b},{a}.5" for a, b in RANGES]
    ),
    "units in cells": wide(labels=[f"{length} cm" for length in MIDLENGTHS]),
    "transposed": lines(TRANSPOSED),
    "transposed, empty corner": lines([["", *MIDLENGTHS], *TRANSPOSED[1:]]),
    "transposed, in any order": lines([row[0], *row[3:], *row[2:0:-1]] for row in TRANSPOSED),
    "transposed from R": lines([["date", *(f"X{n}" for n in MIDLENGTHS)], *TRANSPOSED[1:]]),
    "transposed ranges": lines([["Fecha", *(f"{a}-{b}" for a, b in RANGES)], *TRANSPOSED[1:]]),
    "transposed by year and month": lines(
        [
            ["Año", "Mes", *MIDLENGTHS, "Total"],
            *([y, m, *row, sum(row)] for (y, m, _), row in zip(PARTS, COUNTS.T, strict=True)),
        ]
    ),
    "long": lines([("date", "length", "count"), *records()]),
    "long, Indonesian": lines([("Tanggal", "Panjang (cm)", "Jumlah"), *records()], ";"),
    "long, Portuguese": lines([("Data", "Comprimento", "Frequência"), *records()]),
    "long, unknown count": lines([("date", "length", "Anzahl"), *records()]),
    "long, with percent": lines([("date", "TL", "N", "%"), *((*r, 1.5) for r in records())]),
    "long, dates once": lines([("date", "length", "n"), *once(records())]),
    "long, day month year": lines(
        [("Jour", "Mois", "Année", "Taille", "Effectif")]
        + [(*parts[::-1], length, n) for parts, length, n in records(PARTS)]
    ),
    "long, year apart": lines(
        [("Year", "Date", "Length", "No.")]
        + [(2020, *row) for row in records(["15-Jan", "15-Feb", "15-Apr"])]
    ),
    "long, subtotals": lines(
        [("date", "length", "n"), *records()[:4], ("Jan Total", "", 1212), *records()[4:]]
    ),
    "long, sexes and their total": lines(
        [("date", "sex", "length", "n")]
        + [
            (day, sex, length, part)
            for day, length, n in records()
            for sex, part in (("F", n // 2), ("M", n - n // 2), ("Total", n))
        ]
    ),
    "fish": lines([("date", "length"), *fish()]),
    "fish, no header": lines(fish()),
    "fish, numbered": lines([("No.", "date", "TL"), *((n, *r) for n, r in enumerate(fish(), 1))]),
    "fish, with weights": lines(
        [("date", "L", "W", "Lat", "Long"), *((*r, 9, 4, 8) for r in fish())]
    ),
    "fish, unnamed serial dates": lines([("when", "length"), *fish([43845, 43876, 43936])]),
    "fish, kind of length": lines([("type", "date", "length"), *(("Total", *r) for r in fish())]),
    "columns of lengths": lines([DATES, *RAW_ROWS]),
    "numbered columns of lengths": lines(
        [["No", *DATES], *([n, *row] for n, row in enumerate(RAW_ROWS, 1))]
    ),
}
SPELLINGS = [
    "15/01/2020 15/02/2020 15/04/2020",
    "1/15/20 2/15/20 4/15/20",
    "15.01.20 15.02.20 15.04.20",
    "X15.01.2020 X15.02.2020 X15.04.2020",
    "2020/1/15 2020/2/15 2020/4/15",
    "20200115 20200215 20200415",
    "15012020 15022020 15042020",
    "43845 43876 43936.5",
    "15-Jan-20 15-Feb-20 15-Apr-20",
    "15JAN2020 15FEB2020 15APR2020",
    "15.I.2020 15.II.2020 15.IV.2020",
    "Jan_15th,_2020 February_15,_2020 Wed_Apr_15_2020",
    "15_de_enero_de_2020 15_feb._2020 15_abril_2020",
    "15_janv._2020 15_févr._2020 15_avril_2020",
    "Januari_2020 Pebruari_2020 April_2020",
    "jan/20 fev/20 abr/20",
    "2020-01 2020-02 2020-04",
    "01/2020 02/2020 04/2020",
    "202001 202002 202004",
    "2020.01 2020.02 2020.04",
    "2020.039 2020.124 2020.288",
    "2020-01-15T23:30:00-05:00 2020-02-15_08:00 15/04/2020_9:05_PM",
]


@pytest.mark.parametrize("form", TEXTS)
def test_text(form):
    read_as_clean(TEXTS[form])


@pytest.mark.parametrize("spelled", SPELLINGS)
def test_dates_in_headers_and_in_rows(spelled):
    dates = [text.replace("_", " ") for text in spelled.split()]
    read_as_clean(wide(("length", *dates), separator=";"))
    read_as_clean(lines([("date", "length", "n"), *records(dates)], ";"))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
)
def test_encodings(encoding):
    rows = [("Espèce", "Année", "Mois", "Taille", "Fréquence")]
    rows += [("Mérou", 2020, *row) for row in records(["janvier", "février", "avril"])]
    read_as_clean(lines(rows, ";").encode(encoding), where={"Espèce": "Mérou"})


def test_workbooks(tmp_path):
    rows = wide_rows(("length", *map(date.fromisoformat, DATES)))
    read_as_clean(xlsx(Notes=[["Made up"], ["in", 2020]], Data=[[], *([None, *r] for r in rows)]))
    pd.DataFrame(rows[1:], columns=rows[0]).to_excel(tmp_path / "a.ods", index=False)
    read_as_clean(tmp_path / "a.ods")
    sheet = (old := xlwt.Workbook()).add_sheet("Data")
    for (row, column), cell in np.ndenumerate(np.array(rows, object)):
        sheet.write(row, column, cell, xlwt.easyxf(num_format_str="general" if row else "d/m/yy"))
    old.save(tmp_path / "named wrongly.csv")
    read_as_clean(tmp_path / "named wrongly.csv")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"<v>25</v>", b"<f>5*5</f><v>25</v>"),
        (b't="n"><v>0</v>', b't="str"><f>IF(1,"",1)</f><v></v>'),
        (b'<dimension ref="A1:D6"', b'<dimension ref="A1:B2"'),
    ],
    ids=["a formula's result", "a formula that gives nothing", "a wrong record of the size"],
)
def test_workbooks_from_other_programs(old, new):
    read_as_clean(sheet_edited(xlsx(A=wide_rows()), old, new))


def test_a_lone_foreign_letter_far_down_a_file():
    rows = [("Hake", *row) for row in records()] * 2000 + [("Mérou", *row) for row in records()]
    text = lines([("species", "date", "length", "n"), *rows])
    for encoding in ("utf-8", "cp1252"):
        read_as_clean(text.encode(encoding), where={"species": "Mérou"})


def test_a_sheet_for_each_month():
    months = zip(("Jan 2020", "Feb 2020", "Apr 2020"), RAW, strict=True)
    book = xlsx(**{month: [["TL"], *([each] for each in raw)] for month, raw in months})
    with pytest.raises(fw.AmbiguousInput) as doubt:
        fw.read_length_frequency(book)
    read_as_clean(book, sheet=doubt.value.choices["all of them together"])


def test_paths_files_and_bytes(tmp_path):
    (path := tmp_path / "hake.csv").write_text(wide(), encoding="utf-8")
    assert read_as_clean(str(path)).name == "hake"
    with path.open(encoding="utf-8") as file:
        assert read_as_clean(file).name == "hake"
    assert read_as_clean(io.BytesIO(path.read_bytes()), name="mine").name == "mine"
    read_as_clean(gzip.compress(path.read_bytes()))


def test_frames():
    data = fw.LengthFrequency(MIDLENGTHS, DATES, COUNTS, unit="mm", name="mine")
    again = read_as_clean(data.to_frame())
    assert (again.unit, again.name) == ("mm", "mine")
    read_as_clean(data.to_frame().T)
    read_as_clean(pd.DataFrame(COUNTS, MIDLENGTHS, DATES))
    read_as_clean(pd.DataFrame(wide_rows()))
    long = pd.DataFrame(records(pd.to_datetime(DATES)), columns=["date", "length (cm)", "n"])
    read_as_clean(long.sample(frac=1, random_state=0))
    read_as_clean(long.set_index(["date", "length (cm)"])["n"].convert_dtypes())


def test_r_data_frames(tmp_path):
    import rdata

    frame = pd.DataFrame(records(), columns=["date", "length", "n"]).astype({"date": "string"})
    rdata.write_rds(tmp_path / "a.rds", frame)
    read_as_clean(tmp_path / "a.rds")


@given(
    counts=arrays(
        int, st.tuples(st.integers(3, 12), st.integers(2, 5)), elements=st.integers(0, 60000)
    ),
    width=st.sampled_from([0.25, 0.5, 1, 2, 5, 10]),
    first=st.integers(2, 40),
    start=st.dates(date(1960, 1, 1), date(2024, 1, 1)),
    separator=st.sampled_from(",;\t"),
    spelling=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d %b %Y", "%d.%m.%Y"]),
    layout=st.sampled_from(["wide", "transposed", "long"]),
)
def test_any_table_comes_back_as_written(counts, width, first, start, separator, spelling, layout):
    counts[0] += 2
    dates = pd.date_range(start, periods=counts.shape[1], freq="45D")
    data = fw.LengthFrequency((first + np.arange(len(counts)) + 0.5) * width, dates, counts)
    frame = data.to_frame().set_axis(dates.strftime(spelling).rename("date"), axis=1)
    forms = {"wide": frame, "transposed": frame.T, "long": frame.T.stack().rename("count")}
    text = forms[layout].to_csv(sep=separator, decimal="," if separator == ";" else ".")
    again = fw.read_length_frequency(text, date_order="dmy")
    assert days(again) == days(data)
    np.testing.assert_allclose(again.midlengths, data.midlengths)
    np.testing.assert_array_equal(again.counts, counts)
