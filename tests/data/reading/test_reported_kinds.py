"""Kinds of file that were once misread, in other forms than they were reported in."""

import json
from datetime import date

import pytest

import fisat_widgets as fw
from fisat_widgets.warning import has_code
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
from tests.reference import shared_path
from tests.refusals import refused

read = fw.read_length_frequency
HEADER, *BODY = wide_rows()
SAMPLES = [[day, *counts] for day, counts in zip(DATES, COUNTS.T, strict=True)]
LOWER, UPPER = ([m + half for m in MIDLENGTHS] for half in (-0.5, 0.5))
FORMS = {
    "limits in two rows": lines([["Desde", *LOWER], ["Hasta", *UPPER], *SAMPLES]),
    "lower limits named in the corner": lines([["Lower limit (cm)", *LOWER], *SAMPLES]),
    "ranges in three cells": lines(
        [["Kelas", "", "", *DATES], *([m - 0.5, "-", m + 0.5, *row] for m, *row in BODY)]
    ),
    "ranges in two cells of a list": lines(
        [("date", "class", "", "n")]
        + [
            (d, m - 0.5, m + 0.4, n)
            for d, *row in SAMPLES
            for m, n in zip(MIDLENGTHS, row, strict=True)
        ]
    ),
    "both limits and the middle": lines(
        [["From", *LOWER], ["To", *UPPER], ["Mid", *MIDLENGTHS], *SAMPLES]
    ),
    "upper limits first": lines([["", *UPPER], ["date", *LOWER], *SAMPLES]),
    "the count before the length": lines(
        [[cell for day in DATES for cell in (day, "")], ["N", "Talla"] * 3]
        + [[cell for count in rest for cell in (count, m)] for m, *rest in BODY]
    ),
    "a remark beside the second table": lines(
        [*(row[:3] for row in wide_rows()), [], ["length", DATES[2], "new boat"]]
        + [[row[0], row[3], "torn" * (n == 2)] for n, row in enumerate(BODY)]
    ),
    "units of weights that are not read": lines(
        [("date", "length", "weight", "unit")]
        + [(*row, 5, ("kg", "lb")[n % 2]) for n, row in enumerate(fish())]
    ),
    "padding of NUL": wide().replace("length", "length\0\0\0").encode(),
    "a class that was turned into a date": xlsx(
        A=wide_rows(labels=[date(2023, 10, 11), 45271, "12-13", "13-14", "14-15"])
    ),
    "a date that only year and month give": lines(
        [("year", "month", "date", "length", "n")]
        + [(2020, int(d[5:7]), d * (d != DATES[1]), m, n) for d, m, n in records()]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_same_as_clean(form):
    read_as_clean(FORMS[form])


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ((150120, 150220, 150420), DATES),
        ((11520, 21520, 41520), DATES),
        ((50120, 130220, 170420), ["2020-01-05", "2020-02-13", "2020-04-17"]),
        ((90321, 140421, 180521), ["2021-03-09", "2021-04-14", "2021-05-18"]),
        ((10322, 10422, 10522), ["2022-03-01", "2022-04-01", "2022-05-01"]),
        ((40322, 41422, 41522), ["2022-04-03", "2022-04-14", "2022-04-15"]),
        ((201011, 201012, 201101), ["2010-11-15", "2010-12-15", "2011-01-15"]),
    ],
)
def test_dates_in_six_digits(written, expected):
    for text in (wide(("length", *written)), lines([("date", "length", "n"), *records(written)])):
        assert days(read(text)) == expected


@pytest.mark.parametrize("written", [(190108, 190305, 190507), (200108, 200305, 200507)])
def test_six_digits_that_may_be_months_or_days_are_asked_about(written):
    with asked("date_order", "ymd"):
        read(text := wide(("length", *written)))
    assert [day[5:] for day in days(read(text, date_order="ymd"))] == ["01-08", "03-05", "05-07"]


@pytest.mark.parametrize("written", [190812, 200612])
def test_a_lone_date_in_six_digits_is_asked_about(written):
    with asked("date_order", "ymd", "dmy"):
        read(lines([("date", "length"), *((written, m) for m in MIDLENGTHS)]))


@pytest.mark.parametrize("missing", [-9, -1, "NA"])
def test_a_missing_month_is_no_month_and_loses_no_year(missing):
    rows = [(2020, int(d[5:7]), m, n) for d, m, n in records()]
    rows += [(2020, missing, 12.5, 4), (2021, missing, 12.5, 6)]
    data = read(lines([("year", "month", "length", "n"), *rows]))
    assert (days(data), data.totals[-1]) == ([*DATES, "2021-07-01"], 6)
    assert noted(data, "dates_missing", 2020, "row 14")
    assert noted(data, "dates_missing", 2021, "row 15")


def test_a_month_under_an_unknown_header_is_asked_about():
    rows = [(2020, int(d[5:7]), m, n) for d, m, n in records()]
    with asked("date_column", ["Yıl", "Ay"]):
        read(text := lines([("Yıl", "Ay", "length", "n"), *rows]))
    read_as_clean(text, date_column=["Yıl", "Ay"])


def test_rows_of_a_header_that_disagree():
    assert noted(read(lines([["", "Apr", "Feb", "Jan"], HEADER, *BODY])), "dates_disagree", "Apr")
    assert noted(read(lines([["", 2019, 2019, 2019], HEADER, *BODY])), "dates_disagree", 2019)
    day_is_month = ["length", "2020-05-03", "2020-04-04", "2020-03-05"]
    assert noted(read(lines([["", "Mar", "Apr", "May"], day_is_month, *BODY])), "dates_disagree")
    agreeing = read(lines([["", "Jan", "Feb", "Apr"], HEADER, *BODY]))
    assert not has_code(agreeing.notes, "dates_disagree")


@pytest.mark.parametrize("header", ["Flota", "Source", "Flt"])
def test_numbered_fleets_are_said_to_be_pooled(header):
    rows = [(n % 2 + 1, *row) for n, row in enumerate(records())]
    assert noted(read_as_clean(lines([(header, "date", "length", "n"), *rows])), "pooled", header)


def test_counts_under_an_empty_column_of_lengths_are_not_taken_for_fish():
    with asked("layout", "columns"):
        read(wide(labels=[""] * 5, count=lambda n: n + 1))


@pytest.mark.parametrize("corner", ["", "Year"])
def test_numbered_samples_need_their_dates(corner):
    text = lines([[corner, *MIDLENGTHS], *([n, *row[1:]] for n, row in enumerate(SAMPLES, 1))])
    with refused("sample_without_date", "dates"):
        read(text, layout="transposed")
    read_as_clean(text, layout="transposed", dates=DATES)


@pytest.mark.parametrize(
    "across", ["Carapace width", "ancho caparazón", "shell_height", "Height", "max_width", "AC"]
)
def test_a_width_is_offered_beside_a_length(across):
    with asked("length_column", across, "length"):
        read(lines([("date", "length", across), *((d, m, 2 * m) for d, m in fish())]))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        *(
            (wide((header, *DATES)), kind)
            for header, kind in {
                "Pre-anal length": "pre-anal",
                "PAFL (cm)": "pre-anal",
                "Longitud preanal": "pre-anal",
                "SL": "standard",
                "Std. length": "standard",
                "CW (mm)": "carapace",
                "Dorsal mantle length": "mantle",
                "Eye-fork length": "other",
                "Head length": "other",
                "Disc width": "other",
                "Dressed length": "other",
                "AFL (cm)": "pre-anal",
                "Length": None,
            }.items()
        ),
        ("Standard length of hake\n" + wide(), "standard"),
        ("Total catch by length\n" + wide(), None),
        (lines([["date", *(f"SL{m}" for m in MIDLENGTHS)], *SAMPLES]), "standard"),
        (lines([("date", "length", "length type"), *((*row, "FL") for row in fish())]), "fork"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_the_type_of_length(text, kind):
    assert read_as_clean(text).length_type == kind


@pytest.mark.parametrize("turned", [False, True])
def test_limits_that_name_the_last_whole_length(turned):
    rows = [["", "", *DATES], *([10 + 2 * n, 11 + 2 * n, *own] for n, own in enumerate(COUNTS))]
    data = read(lines(zip(*rows, strict=True) if turned else rows))
    assert (data.midlengths.tolist(), data.counts.tolist()) == (
        [11, 13, 15, 17, 19],
        COUNTS.tolist(),
    )


@pytest.mark.parametrize(("size", "prefix"), [("Nsamples", ""), ("effN", "L_"), ("N", "")])
def test_tables_of_stock_synthesis_have_lower_limits(size, prefix):
    header = ["Yr", "Month", "Fleet", "Sex", "Part", size, *(f"{prefix}{m:g}" for m in LOWER)]
    rows = [[2020, int(day[5:7]), 1, 0, 0, 40, *counts] for day, *counts in SAMPLES]
    data = read(lines([header, *rows]))
    assert (data.midlengths.tolist(), data.counts.tolist()) == (MIDLENGTHS, COUNTS.tolist())


@pytest.mark.parametrize("label", [lambda n: "", lambda n: n % 2 + 1], ids=["none", "each year"])
def test_a_fish_that_is_listed_for_each_ring_counts_once_whatever_its_label(label):
    aged = [(1, 12.5), (3, 22.0), (2, 18.0), (2, 18.0), (4, 25.5)]
    rows = [(label(n), ring + 1, *own) for n, own in enumerate(aged) for ring in range(own[0])]
    found = fw.read_table(lines([("id", "anillo", "age", "length"), *rows]), "length_at_age")
    assert list(zip(found.age, found.length, strict=True)) == aged
    assert noted(found, "fish_repeated", "anillo")


@pytest.mark.parametrize("times", ["t_release,t_recapture", "time1,time2"])
def test_times_of_release_and_recapture_give_the_time_at_large(times):
    tags = fw.read_table(f"{times},L1,L2\n0.25,1.5,30,38\n0.5,1.25,35,39\n", "tags")
    assert tags.dt.tolist() == [1.25, 0.75]


def test_a_question_of_width_names_the_stray_row_or_the_samples():
    with asked("class_width", 5, 10) as doubt:
        read("length,n\n11-15,3\n16-20,5\n21-25,6\n16-25,2\n")
    assert "row 5" in doubt.value.question
    rows = [(2019, n + 0.5, 6) for n in range(10, 18)] + [(2020, n, 8) for n in (11, 13, 15, 17)]
    with asked("class_width", 2) as doubt:
        read(lines([("year", "length", "n"), *rows]))
    assert "1 (2019" in doubt.value.question and "2 (2020" in doubt.value.question


@pytest.mark.parametrize(
    "rows",
    [
        wide_rows(("length", "15/01", "15/02", "15/04")),
        wide_rows((2020, "Jan", "Feb", "Apr")),
        [["date", "10-Nov", "11-Dec", "12-13", "13-14", "14-15"], *SAMPLES],
        [
            ["Date", *(f"{sex}{m}" for sex in "MF" for m in MIDLENGTHS)],
            *([*r, *r[1:]] for r in SAMPLES),
        ],
        [("Length", "Count"), *(r for day in DATES for r in ([day], *(own[:2] for own in BODY)))],
    ],
    ids=["day and month", "year in the corner", "turned headers", "sexed classes", "dated lines"],
)
def test_rare_shapes_are_not_guessed(rows):
    with pytest.raises(fw.InputError, match="cells="):
        read(lines(rows))


# The answer to each reported file that rightly gets a question.
ANSWERS = {
    "ss_discards_pooled.dat": {"where": {"part": "retained"}},
    "crab_width_not_offered.csv": {"length_column": "carapace_width"},
    "stray_range_widths.csv": {"class_width": 5},
    "one_step_named.csv": {"class_width": 10},
    "numbered_years.csv": {"dates": range(2001, 2006)},
    "weight_for_length.csv": {"columns": {"length": "lencap"}},
}


def test_the_reported_files():
    cases = json.loads(shared_path("reported/expected.json").read_text("utf-8"))
    cases = {name: case for name, case in cases.items() if "then" not in case}
    assert len(cases) == 24
    for name, case in cases.items():
        call, path = getattr(fw, case["call"]), shared_path(f"reported/{name}")
        if answer := ANSWERS.get(name, {}):
            with pytest.raises(fw.InputError, match=next(iter(answer))):
                call(path, **case["arguments"])
        found = summary(call(path, **case["arguments"], **answer))
        right = {key: each for key, each in case["right"].items() if key in found and each}
        assert {key: found[key] for key in right} == pytest.approx(right), name


def summary(data):
    if not isinstance(data, fw.LengthFrequency):
        return {"rows": len(data), "largest_length": data.get("length", data.iloc[:, 0]).max()}
    return {
        "samples": len(data.dates),
        "total": data.counts.sum(),
        "class_width": data.class_width,
        "first_midlength": data.midlengths[0],
        "first_date": days(data)[0],
        "last_date": days(data)[-1],
    }


@pytest.mark.parametrize(
    ("name", "cells", "totals"),
    [
        ("marked_blocks.xlsx", {"lengths": "A2:F6,A9:F13,A16:F20", "dates": "A1,A8,A15"}, [30] * 3),
        (
            "marked_two_columns.csv",
            {"counts": "C3:C10,E3:E10,G3:G10", "lengths": "A3:A10", "dates": "B1,D1,F1"},
            [sum(range(first, first + 8)) for first in (50, 60, 70)],
        ),
    ],
)
def test_the_reported_marks(name, cells, totals):
    assert read(shared_path(f"reported/{name}"), cells=cells).totals.tolist() == totals
