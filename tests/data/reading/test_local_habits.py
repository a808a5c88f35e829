"""Forms that particular countries and offices keep, and tables that a panel writes back."""

from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.data.kinds import KINDS, Column, TableKind
from fisat_widgets.data.reading.text_files import table_text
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

HEADER, *BODY = wide_rows()
SAMPLES = COUNTS.T.tolist()
TOTALS = COUNTS.sum(axis=0).tolist()
MONTHS = ("Talla", "Ene", "Feb", "Abr")
FLEETS = TableKind("f", "F", (Column("length", "length"), Column("m", "M")), "", others="fleet")

FORMS = {
    "DOS French": wide(("Taille", "janvier 2020", "février 2020", "avril 2020")).encode("cp850"),
    "Filipino": wide(("Length", "Enero 2020", "Pebrero 2020", "Abril 2020")),
    "year in the title": "Tallas de 2020, n = 1995\n" + wide(MONTHS) + "Fuente: informe de 2023\n",
    "year above rows of months": "Tahun 2020\n"
    + lines([("Bulan", "Panjang", "Jumlah"), *records(MONTHS[1:])]),
    "lower limits that trail off": lines(
        [["date", *(f"{int(m)}-" for m in MIDLENGTHS)]]
        + [[day, *row] for day, row in zip(DATES, SAMPLES, strict=True)]
    ),
    "MM for the month": lines(
        [["YY", "MM", "DD", *MIDLENGTHS]]
        + [[*day.split("-"), *row] for day, row in zip(DATES, SAMPLES, strict=True)]
    ),
    "statistics below": wide()
    + lines([["Σ", *TOTALS], ["Nº ejemplares", *TOTALS], ["Talla media", 11.5, 12.7, 13.6]]),
    "a date over length and count": lines(
        [[cell for day in DATES for cell in (day, "")], ["Talla", "Frec"] * 3]
        + [[cell for count in rest for cell in (m, count)] for m, *rest in BODY]
    ),
    "a date over count and percent": lines(
        [["Talla", *(cell for day in DATES for cell in (day, ""))], ["", *["N", "%"] * 3]]
        + [[m, *(cell for count in rest for cell in (count, count / 20))] for m, *rest in BODY]
    ),
    "a date over length and weight": lines(
        [[cell for day in DATES for cell in (day, "")], ["Panjang", "Berat"] * 3]
        + [
            [cell for m in row for cell in (m, m and m * 2)]
            for row in zip_longest(*(np.repeat(MIDLENGTHS, n) for n in SAMPLES), fillvalue="")
        ]
    ),
    "pivot table": wide(("Row Labels", *DATES)) + lines([["(blank)"], ["Grand Total", *TOTALS]]),
    "Longitud beside Latitud": lines(
        [("Latitud", "Longitud", "Fecha", "Talla"), *((5.2, 80.3, *row) for row in fish())]
    ),
    "year in the sheet's name": xlsx(**{"2020": wide_rows(MONTHS)}),
    "lengths repeated at the side": lines([*row[:2], row[0], *row[2:]] for row in wide_rows()),
}


@pytest.mark.parametrize("form", FORMS)
def test_same_as_clean(form):
    assert not codes(read_as_clean(FORMS[form]).notes) & {"totals_disagree", "dates_disagree"}


@pytest.mark.parametrize("title", ["Tallas 2019-2020", "Tahun,2019"])
def test_months_run_on_from_the_year_in_the_title(title):
    data = fw.read_length_frequency(f"{title}\n" + wide(("Talla", "Nov", "Dic", "Ene")))
    assert days(data) == ["2019-11-15", "2019-12-15", "2020-01-15"]
    assert noted(data, "year_assumed", 2019)


def test_sheets_of_different_years_are_not_pooled():
    rows = [("Mes", "Talla", "N"), *records(MONTHS[1:])]
    data = fw.read_length_frequency(xlsx(**{"2020": rows, "2021": rows}), sheet=["2020", "2021"])
    assert days(data) == DATES + [day.replace("2020", "2021") for day in DATES]


@pytest.mark.parametrize("header", ["Jumlah tangkapan (kg)", "No. of hooks", "Captura"])
def test_a_count_of_something_else_is_asked_about(header):
    rows = [(*row, 100 + n % 7) for n, row in enumerate(fish())]
    with asked("count_column", header, ""):
        fw.read_length_frequency(lines([("date", "length", header), *rows]))


def test_rows_of_extremes_are_no_fish():
    text = "No,2020-01-15,2020-02-15\n1,10,11\n2,12,13\n3,11,12\nMaks,12,13\nMinimum,10,11\n"
    assert fw.read_length_frequency(text).counts.sum() == 6


def test_a_total_that_disagrees_is_noted():
    data = read_as_clean(wide() + "Total,1212,49,23\n")
    assert noted(data, "totals_disagree", "2020-02-15", 49, 39)


def test_tables_side_by_side_with_other_classes_are_refused():
    rows = [
        [*HEADER[:2], "length", *DATES[1:]],
        *([m, first, m + 3, *rest] for m, first, *rest in BODY),
    ]
    with refused("tables_side_by_side"):
        fw.read_length_frequency(lines(rows), length_column="length")


@pytest.mark.parametrize("header", ["Nom vernaculaire", "Local name", "Nama lokal", "Recurso"])
def test_local_names_are_not_pooled(header):
    rows = [(name, *row) for name in ("A", "B") for row in records()]
    with asked("where", {header: "A"}, {header: "B"}):
        fw.read_length_frequency(lines([(header, "date", "length", "count"), *rows]))


@pytest.mark.parametrize(
    ("text", "ages"),
    [
        ("Classe d'âge,Taille\n1,10\n2,15\n", [1, 2]),
        ("age (d),length\n365.25,10\n730.5,15\n", [1, 2]),
        ("age,length\n6 m,10\n18 m,15\n", [0.5, 1.5]),
    ],
)
def test_units_of_age(text, ages):
    assert fw.read_table(text, "length_at_age")["age"].tolist() == ages


def test_a_doubtful_unit_of_time_is_not_guessed():
    with asked("time_unit", "months"):
        fw.read_table("Ages in months\nage,length\n6,10\n12,15\n", "length_at_age")
    with refused("time_units_disagree", "years", "days"):
        fw.read_table("l1,l2,dt (years)\n20,26,0.5\n31,35,1\n", "tags", time_unit="days")


def test_ages_that_all_have_a_plus_are_no_plus_group():
    frame = fw.read_table("age,2020\n0+,5\n1+,7\n2+,3\n", "catch_at_age")
    assert frame["age"].tolist() == [0, 1, 2]
    assert "plus_group" not in frame.attrs


def test_catches_that_all_have_a_point_and_three_digits_are_asked_about():
    text = "Ano;Captura\n2018;12.500\n2019;13.100\n2020;14.250\n2021;11.900\n"
    with asked("decimal", ".", ","):
        fw.read_table(text, "catch_effort")
    assert fw.read_table(text, "catch_effort", decimal=",")["catch"][0] == 12500


def test_initials_that_mean_weight_in_one_language_are_asked_about():
    text = "CT (cm);PT (g)\n12;15\n13;18\n"
    with asked("columns", {"weight": "PT (g)"}):
        fw.read_table(text, "length_weight")
    frame = fw.read_table(text, "length_weight", columns={"weight": "PT (g)"})
    assert frame.to_dict("list") == {"length": [12, 13], "weight": [15, 18]}


def test_mesh_sizes_among_other_numbers():
    text = "length,1 1/2 in,Net 2 (2 in)\n10,1,0\n11,5,2\n"
    assert list(fw.read_table(text, "gillnet")) == ["length", "1.5", "2"]


def test_fleets_keep_their_names_and_m_is_no_unit():
    text = (
        "length,m,Trawl fleet,Fleet 1,Gear A,Total\n10,.2,1,2,3,6\n11,.2,2,2,3,7\n12,.2,3,2,3,8\n"
    )
    frame = fw.read_table(text, FLEETS)
    assert list(frame) == ["length", "m", "Trawl fleet", "Fleet 1", "Gear A"]
    assert frame.attrs["units"] == {}


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        *((name, kind.template) for name, kind in KINDS.items()),
        ("tags", "L1 (mm),L2 (mm),days\n200,260,2600\n310,350,3001\n"),
        ("length_at_age", "t (months),length\n600,10\n700,15\n"),
        ("catch_at_age", "age,2020,2021\n1,5,6\n2,7,8\n3+,1,2\n"),
        ("length_weight", lines([("L", "W"), (5, 1.125), *((n, n * 10) for n in np.r_[10:25])])),
    ],
)
def test_a_table_written_back_reads_the_same(kind, text):
    frame = fw.read_table(text, kind)
    again = fw.read_table(table_text(frame), kind)
    pd.testing.assert_frame_equal(again, frame, check_exact=True)
    assert again.attrs | {"notes": ()} == frame.attrs | {"notes": ()}
