"""Tables read by pointing at their cells."""

from collections import Counter, defaultdict
from itertools import product, zip_longest

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fisat_widgets as fw
from fisat_widgets.app.cli import main
from fisat_widgets.data.reading.cell_grid import area_text
from fisat_widgets.warning import has_code
from tests.data.reading.forms import (
    COUNTS,
    DATES,
    MIDLENGTHS,
    asked,
    fish,
    lines,
    read_as_clean,
    records,
    wide,
    wide_rows,
    xlsx,
)
from tests.refusals import refused

read = fw.read_length_frequency
HEADER, *BODY = wide_rows()
BY_DATE = [np.repeat(MIDLENGTHS, counts).tolist() for counts in COUNTS.T]
# The table lies in C4:F9, among numbers that mean nothing.
BURIED = [[n, 9, 4, 4, 4, 4, 7] for n in range(3)]
BURIED += [[5, 3 * n % 4, *row, 8] for n, row in enumerate(wide_rows())] + [[1] * 7]
MARKS = {"counts": "D5:F9", "lengths": "C5:C9", "dates": "D4:F4"}
MARKED = {
    "the whole table": (BURIED, "C4:F9"),
    "as a spreadsheet writes it": (BURIED, "$f$9:$c$4"),
    "each part": (BURIED, MARKS),
    "whole columns": (
        [["Title"], HEADER, *BODY],
        {"counts": "B:D", "lengths": "A:A", "dates": "2:2"},
    ),
    "several ranges": (
        [[*row[:2], 99, *row[2:]] for row in wide_rows()],
        {"counts": "B2:B6,D2:E6", "lengths": "A2:A6", "dates": "B1:E1"},
    ),
    "one table below another": (
        [*(row[:3] for row in wide_rows()), [9, DATES[2]], *([row[0], row[3]] for row in BODY)],
        {"counts": "B2:C6,B8:B12", "lengths": "A2:A6,A8:A12", "dates": "B1:C1,B7"},
    ),
    "dates below, lengths after": (
        [*([*row[1:], row[0]] for row in BODY), DATES],
        {"counts": "A1:C5", "lengths": "D1:D5", "dates": "A6:C6"},
    ),
    "years over months": (
        [["", 2020], ["", 1, 2, 4], *BODY],
        {"counts": "B3:D7", "lengths": "A3:A7", "dates": "B1:D2"},
    ),
    "dates merged over the sexes": (
        [["", *(c for day in DATES for c in (day, "", ""))], ["", *["M", "F", "Σ"] * 3]]
        + [[m, *(c for n in row for c in (n // 2, n - n // 2, n))] for m, *row in BODY],
        {"counts": "B3:J7", "lengths": "A3:A7", "dates": "B1:J1"},
    ),
    "years down, months across": (
        [["", "", "Jan", "Feb", "Apr"], *([2020, *row] for row in BODY)],
        {"counts": "C2:E6", "lengths": "B2:B6", "dates": "A2:A6,C1:E1"},
    ),
    "limits in two rows": (
        [["", *(m + half for m in MIDLENGTHS)] for half in (-0.5, 0.5)]
        + [[day, *row] for day, row in zip(DATES, COUNTS.T, strict=True)],
        {"counts": "B3:F5", "lengths": "B1:F2", "dates": "A3:A5"},
    ),
    "two limits": (
        [["a", "b", *DATES], *([m - 0.5, m + 0.5, *row] for m, *row in BODY)],
        {"counts": "C2:E6", "lengths": "A2:B6", "dates": "C1:E1"},
    ),
    "classes across": (
        [[0, *MIDLENGTHS, 1], *([3, *row, day] for day, row in zip(DATES, COUNTS.T, strict=True))],
        {"counts": "B2:F4", "lengths": "B1:F1", "dates": "G2:G4"},
    ),
    "long, with misleading headers": (
        [("length", "count", "x", "y"), *((5, m, day, n) for day, m, n in records())],
        {"counts": "D:D", "lengths": "B:B", "dates": "C:C"},
    ),
    "a date in three columns": (
        [(*day.split("-"), m, n) for day, m, n in records()],
        {"counts": "E:E", "lengths": "D:D", "dates": "A:C"},
    ),
    "a fish in each row": (fish(), {"lengths": "B:B", "dates": "A:A"}),
    "fish under dates": (
        [DATES, *zip_longest(*BY_DATE, fillvalue="")],
        {"lengths": "A2:C2000", "dates": "A1:C1"},
    ),
    "fish under merged dates": (
        [
            [cell for day in DATES for cell in (day, "")],
            *zip_longest(*(own[n::2] for own in BY_DATE for n in (0, 1)), fillvalue=""),
        ],
        {"lengths": "A2:F2000", "dates": "A1:F1"},
    ),
    "one column of two under each date": (
        [["", *(c for day in DATES for c in (day, ""))]]
        + [[m, *(c for n in row for c in (99, n))] for m, *row in BODY],
        {"counts": "C2:C6,E2:E6,G2:G6", "lengths": "A2:A6", "dates": "B1,D1,F1"},
    ),
    "a line for each date, under one header": (
        [("Length", "Count")]
        + [r for n, day in enumerate(DATES) for r in ([day], *([m, c[n]] for m, *c in BODY))],
        {"counts": "B2:B19", "lengths": "A3:A7,A9:A13,A15:A19", "dates": "A2,A8,A14"},
    ),
    "ranges across cells": (
        [["Kelas", "", "", *DATES], *([m - 0.5, "-", m + 0.5, *row] for m, *row in BODY)],
        {"counts": "D2:F6", "lengths": "A2:A6,C2:C6", "dates": "D1:F1"},
    ),
    "fish beside dates": (
        [[day, *own] for day, own in zip(DATES, BY_DATE, strict=True)],
        {"lengths": "B1:ZZZ3", "dates": "A1:A3"},
    ),
}


@pytest.mark.parametrize("form", MARKED)
def test_same_as_clean(form):
    rows, cells = MARKED[form]
    read_as_clean(lines(rows), cells=cells)


AROUND = st.sampled_from(
    ["", "", 0, 7, 15.5, 2019, 43845, -9, "x", "Total", "NA", "#DIV/0!", "10-12", "2021-06-30"]
)


@st.composite
def blocks_among_other_cells(draw):
    """A sheet, its marks, and the fish of each date. Each block has its date somewhere above it."""
    are_counts, is_beside = draw(st.booleans()), draw(st.booleans())
    cells, marks, truth = {}, defaultdict(list), {}
    top = left = 0
    for day in DATES[: draw(st.integers(1, 3))]:
        gaps = draw(st.lists(st.integers(0, 2), min_size=3, max_size=3))
        row, column = top + gaps[0], left + gaps[1]
        first, height = row + 1 + gaps[2], draw(st.integers(3, 5))
        width = 2 if are_counts else draw(st.integers(1, 4))
        fish = range(column + are_counts, column + width)
        rows = range(first, first + height)
        for place in product(rows, fish):
            cells[place] = draw(st.integers(10, 14))
        own = [cells[place] for place in product(rows, fish)]
        truth[day] = dict(enumerate(own, 10)) if are_counts else Counter(own)
        if are_counts:
            cells |= {(n, column): length for length, n in enumerate(rows, 10)}
            marks["lengths"].append(area_text([first + 1, first + height], [column]))
        marks["counts" if are_counts else "lengths"].append(area_text([first + 1, rows.stop], fish))
        cells[row, dated := draw(st.integers(column, fish[0]))] = day
        marks["dates"].append(area_text([row + 1], [dated]))
        top, left = (top, fish.stop) if is_beside else (rows.stop, left)
    size = np.max(list(cells), axis=0) + 3
    sheet = draw(arrays(object, tuple(size.tolist()), elements=AROUND, fill=AROUND))
    for place, cell in cells.items():
        sheet[place] = cell
    return sheet, {mark: ",".join(draw(st.permutations(own))) for mark, own in marks.items()}, truth


@given(blocks_among_other_cells())
@settings(deadline=None, max_examples=200)
def test_only_the_marked_cells_are_read_whatever_lies_around_them(case):
    sheet, marks, truth = case
    frame = read(lines(sheet), cells=marks, class_width=1).to_frame()
    found = {str(day.date()): own[own > 0].to_dict() for day, own in frame.items()}
    assert found == truth


def test_the_same_marks_serve_for_a_sheet_a_month():
    sheets = {
        f"S{n}": [[day, 7], [1, 2], *([m, r[n]] for m, *r in BODY)] for n, day in enumerate(DATES)
    }
    cells = {"counts": "B3:B7", "lengths": "A3:A7", "dates": "A1"}
    read_as_clean(xlsx(**sheets), sheet=list(sheets), cells=cells)


def test_dates_may_be_given_beside_the_marks():
    read_as_clean(lines(BURIED), cells=MARKS | {"dates": ""}, dates=DATES)


def test_marking_does_not_pool_species():
    rows = [(name, *row) for name in ("Hake", "Cod") for row in records()]
    text = lines([("species", "a", "b", "c"), *rows])
    cells = {"counts": "D:D", "lengths": "C:C", "dates": "B:B"}
    with asked("where", {"species": "Hake"}, {"species": "Cod"}):
        read(text, cells=cells)
    read_as_clean(text, cells=cells, where={"species": "Cod"})


def test_text_with_uneven_rows_is_read_by_pointing_with_a_caution():
    text = wide(separator=" ").replace(" 0\n", "\n")
    assert has_code(read_as_clean(text, cells="A1:D6").notes, "uneven_rows")


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ("C4-F9", "not_a_range"),
        (7, "not_a_range"),
        ("X90:Z99", "no_table"),
        ({"counts": "D5:F9"}, "lengths_not_marked"),
        (MARKS | {"weights": "G5:G9"}, "lengths_not_marked"),
        (MARKS | {"lengths": "A5:C9"}, "lengths_marked_too_wide"),
        (MARKS | {"lengths": "D5:D9"}, "marked_twice"),
        (MARKS | {"lengths": "D3:F3"}, "dates_marked_across"),
        (MARKS | {"dates": "D4:E4"}, "sample_without_date"),
        (MARKS | {"counts": "D5:D9", "dates": "C4"}, "sample_without_date"),
        (MARKS | {"dates": "D1:F1"}, "not_a_date"),
    ],
)
def test_wrong_marks_are_refused(cells, code):
    with refused(code):
        read(lines(BURIED), cells=cells)


def test_refusals_and_questions_point_to_cells():
    for text in (lines(BURIED), wide().replace("25", "x")):
        with pytest.raises(fw.InputError, match="cells='B4:N40'"):
            read(text)


def test_other_tables_take_cells_and_an_encoding():
    content = "x,y,z\n1,âge,length\n2,1,10\n3,2,15\n".encode("cp850")
    frame = fw.read_table(content, "length_at_age", cells="B2:C4", encoding="cp850")
    assert frame.to_dict("list") == {"age": [1, 2], "length": [10, 15]}
    with refused("wrong_encoding", " 2 ", "utf-8"):
        read(content, encoding="utf-8")


def test_the_command_takes_marks(tmp_path, capsys):
    (path := tmp_path / "odd.csv").write_text(lines(BURIED), "utf-8")
    curve = ["--linf", "16", "--k", "1", "--m", "1"]
    main(["assess", str(path), *curve])
    assert "--cells B4:N40" in capsys.readouterr().err
    main(["assess", str(path), *curve, *(f"--cells={mark}={area}" for mark, area in MARKS.items())])
    assert "1,274" in "".join(capsys.readouterr())
