"""What can be read in two ways is asked, and what cannot be read is refused by name."""

import gzip
import io
import pickle
import re
import zipfile

import pytest

import fisat_widgets as fw
from fisat_widgets.app.reading_flags import with_flags
from fisat_widgets.data.reading import limits
from fisat_widgets.panels.data.hint_controls import as_control
from tests.data.reading.forms import (
    DATES,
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
from tests.refusals import refused

HEADER, *BODY = wide_rows()
TWO_SPECIES = [("species", "date", "length", "n")] + [
    (name, *row) for name in ("Hake", "Cod") for row in records()
]
DOUBTS = {
    "day or month": (wide(("length", "05/01/2020", "03/02/2020", "04/03/2020")), "date_order"),
    "two-digit year first": (wide(("length", "20-01-15", "20-02-13", "20-03-17")), "date_order"),
    "one slip": (wide(("length", "2020-01-01", "2020-02-01", "2020-13-01")), "date_order"),
    "half converted": (wide(("length", "2020-05-01", "20/02/2020", "2020-07-03")), "date_order"),
    "thousands or decimals": ("length;2020\n10;3\n11;1.200\n12;7\n", "decimal"),
    "two lengths": (lines([("date", "TL", "FL"), *((*r, 9) for r in fish())]), "length_column"),
    "two dates": (
        lines([("date set", "length", "date hauled"), *((*r, r[0]) for r in fish())]),
        "date_column",
    ),
    "two counts": ("length,inshore,offshore\n10,1,2\n11,4,6\n12,2,0\n", "count_column"),
    "sample size on each row": (
        lines([("date", "length", "N"), *((*r, 40 if r[0] == DATES[0] else 9) for r in fish())]),
        "count_column",
    ),
    "two species": (lines(TWO_SPECIES), "where"),
    "Latin names under any header": (
        "what,length\nGadus morhua,30\nMerluccius capensis,41\nGadus morhua,32\n",
        "where",
    ),
    "species under 'fish'": ("Fish,length\nHake,10\nCod,11\nCod,13\n", "where"),
    "a total of species": ("length,Hake,Cod,Total\n10,1,2,3\n11,3,4,7\n", "count_column"),
    "fish across the page": ("date,L1,L2,L3\n2020-01-15,10,11,12\n2020-02-15,12,13,11\n", "layout"),
    "fish across the page, backwards": (
        "date,L4,L3,L2,L1\n2020-01-15,10,11,12,9\n2020-02-15,,13,11,12\n",
        "layout",
    ),
    "a series of catches": (
        lines([("yr", "Ct"), *((1990 + n, 7 + n % 4) for n in range(12))]),
        "layout",
    ),
    "mixed units": ("length,unit\n30,cm\n410,mm\n32,cm\n", "where"),
    "two sheets": (xlsx(A=wide_rows(), B=wide_rows()), "sheet"),
    "classes widen": (wide(labels=[10, 11, 12, 14, 16]), "class_width"),
    "uneven ranges": (wide(labels=["10-11", "11-12", "12-14", "14-16", "16-20"]), "class_width"),
    "rounded or missing": (
        lines([("length", "n"), *((n, 9) for n in (10, 12, 13, 15, 16, 18, 19, 21))]),
        "class_width",
    ),
    "row numbers or classes": (
        lines([("", 2019, 2020), *((n, 20, 31) for n in range(1, 6))]),
        "layout",
    ),
}
REFUSALS = {
    "word among counts": (
        wide().replace("25", "about 25"),
        "not_a_number",
        "Row 4, column '2020-02-15'",
    ),
    "word in the first row": (
        wide().replace(",3,", ",x,"),
        "not_a_number",
        "Row 2, column '2020-01-15'",
    ),
    "word in the last class": (
        wide().replace("14.5", "l4.5"),
        "not_a_number",
        "Row 6, column 'length'",
    ),
    "negative count": (wide().replace("25", "-25"), "below_zero", "-25"),
    "infinite count": (wide().replace("25", "1e999"), "not_a_number", "1e999"),
    "error in a workbook": (
        xlsx(A=[HEADER, *BODY[:4], [14.5, "#DIV/0!", 1, 6]]),
        "failed_formula",
        "#DIV/0!",
    ),
    "formula never worked out": (
        xlsx(A=[HEADER, *BODY[:4], [14.5, "=1+1", 1, 6]]),
        "failed_formula",
        "Row 6",
    ),
    "impossible date": (
        wide(("length", "15/01/2020", "30/02/2020", "15/04/2020")),
        "not_a_date",
        "30/02/2020",
    ),
    "misspelt month": (
        wide(("length", "Jan 2020", "Feb 2020", "Aprl 2020")),
        "sample_without_date",
        "'Aprl 2020'",
    ),
    "year among dates": (
        wide(("length", "2020-01-15", "2020", "2020-04-15")),
        "year_among_dates",
        " 2020 ",
    ),
    "bad date in a row": (
        lines([("date", "length"), *fish(), ("soon", 12)]),
        "not_a_date",
        "Row 1276",
    ),
    "thirteenth month": ("year,month,length\n2020,12,10\n2020,13,11\n", "not_a_date", "Row 3"),
    "class twice": (wide() + "12.5,1,1,1\n", "class_twice", "12.5"),
    "fish without a class": (wide().replace("12.5", ""), "row_without_label", "row 4"),
    "the same dates twice over": (
        wide() + "\n" + wide(count=lambda n: n + 1),
        "class_twice",
        "Row 9",
    ),
    "heading among fish": ("length\n10\n11\n12\nFemales\n13\n12\n11\n", "not_a_number", "Row 5"),
    "two kinds of fish under one date": (
        lines([("length", *DATES[:1] * 2, DATES[1]), ("", "hake", "cod", "hake"), *BODY]),
        "ambiguous",
        "hake",
    ),
    "class turned into a date": (
        wide(labels=["8-9", "9-10", "2020-10-21", "11-12", "12-13"]),
        "class_turned_date",
        "Row 4",
    ),
    "blank among spaces": (wide(separator=" ", count=lambda n: n or ""), "uneven_rows", "Row 2"),
    "quotation mark left open": (
        'date,length,note\n2020-01-15,10,"torn\n2020-01-15,11,ok\n2020-01-15,12,ok\n',
        "open_quote",
        "Row 2",
    ),
    "plus group in the middle": (wide(labels=[10, 11, "12+", 13, 14]), "plus_group_not_last", 12),
    "number split by its comma": (
        "date,length\n2020-01-15,12\n2020-01-15,10,5\n",
        "column_without_header",
        "Row 3",
    ),
    "count mostly blank": ("length,n\n12,\n10,1\n12,\n11,\n10,\n", "counts_mostly_blank"),
    "all zeros": (wide(count=lambda n: 0), "no_fish"),
    "one failed formula": ("#N/A,2020-01-15\n", "no_lengths"),
    "header alone": ("length,count\n", "no_table"),
    "nothing": (b"", "no_table"),
    "prose": ("Dear all,\nthe data follow.\nRegards\n", "no_lengths"),
    "binary": (bytes(range(256)), "not_a_table"),
    "damaged workbook": (xlsx(A=wide_rows())[:900], "damaged_file"),
    "web page": (b"<html><table>\n<tr><td>1</td></tr>", "web_page"),
    "no such file": ("absent.csv", "no_such_file", "absent.csv"),
    "not a source": (42, "not_a_source", "source"),
    "too many classes": (wide(labels=[1, 1.01, 1.02, 1.03, 500]), "too_many_classes", "2,000"),
}


@pytest.mark.parametrize("case", DOUBTS)
def test_a_doubt_names_its_hint_and_every_choice_settles_it(case):
    source, hint = DOUBTS[case]
    with pytest.raises(fw.AmbiguousInput, match=f"{hint}=") as doubt:
        fw.read_length_frequency(source)
    assert doubt.value.hint == hint
    for value in doubt.value.choices.values():
        assert fw.read_length_frequency(source, **{hint: value}).counts.any()


@pytest.mark.parametrize("case", REFUSALS)
def test_a_refusal_names_the_cause(case):
    source, *cause = REFUSALS[case]
    with refused(*cause):
        fw.read_length_frequency(source)


@pytest.mark.parametrize(
    "hint",
    [
        {"layout": "tall"},
        {"date_order": "first"},
        {"class_width": 0},
        {"labels": "low"},
        {"unit": "feet"},
        {"sheet": "Data"},
        {"length_column": "size"},
        {"where": "F"},
        {"dates": ["2020-01-01"]},
        {"decimal": ";"},
    ],
    ids=str,
)
def test_a_bad_hint_is_named(hint):
    with pytest.raises(fw.InputError, match=next(iter(hint))):
        fw.read_length_frequency(wide(), **hint)


def test_a_doubt_crosses_between_processes():
    doubt = pickle.loads(pickle.dumps(fw.AmbiguousInput("Which?", "sheet", {"A": "A"})))
    assert (doubt.question, doubt.hint, doubt.choices) == ("Which?", "sheet", {"A": "A"})
    assert "sheet='A'" in str(doubt)


def test_a_refusal_crosses_between_processes_with_its_ways_out():
    with refused("no_lengths", "length_column", "cells=") as raised:
        fw.read_length_frequency(REFUSALS["prose"][0])
    again = pickle.loads(pickle.dumps(raised.value))
    assert (again.code, str(again)) == (raised.value.code, str(raised.value))


@pytest.mark.parametrize(
    ("source", "hints", "argument", "flag", "control"),
    [
        (REFUSALS["prose"][0], {}, "length_column", "--length-column", "‘Length column’"),
        (REFUSALS["count mostly blank"][0], {}, "count_column=''", '--count-column=""', "‘Count"),
        (wide(), {"class_width": -1}, "class_width", "--class-width", "‘Class width’"),
        (wide(), {"dates": ["a", "b", "c"]}, "dates:", "--dates", "‘Dates’"),
        (wide(count=lambda n: "été").encode("cp1252"), {}, "encoding", "--encoding", "‘Text enc"),
    ],
)
def test_each_user_is_told_of_a_hint_in_their_own_terms(source, hints, argument, flag, control):
    with pytest.raises(fw.InputError, match=argument) as raised:
        fw.read_length_frequency(source, **hints)
    assert flag in str(with_flags(raised.value))
    assert control in raised.value.worded(as_control)


@pytest.mark.parametrize("case", sorted(REFUSALS.keys() - {"two kinds of fish under one date"}))
def test_the_app_names_no_argument(case):
    with pytest.raises(fw.InputError) as raised:
        fw.read_length_frequency(REFUSALS[case][0])
    assert not re.search(r"[a-z][_=]", raised.value.worded(as_control))


def test_the_users_own_words_are_never_taken_for_hints():
    with refused("not_a_number") as raised:
        fw.read_length_frequency(wide().replace("25", "{pass date_order}"))
    assert "{pass date_order}" in str(with_flags(raised.value))
    assert "{pass date_order}" in raised.value.worded(as_control)


def test_filters_ignore_case_and_pool_only_on_request():
    text = lines(TWO_SPECIES)
    read_as_clean(text, where={"Species": " hake"})
    assert fw.read_length_frequency(text, where={"species": ["Hake", "Cod"]}).counts.sum() == 2548
    with refused("no_such_value", "Hake", "Cod"):
        fw.read_length_frequency(text, where={"species": "Ling"})


def test_a_date_written_once_outlives_the_filter():
    text = "date,sex,length\n2020-01-15,M,10\n,F,11\n,F,12\n2020-02-15,M,11\n,F,13\n,M,12\n"
    data = fw.read_length_frequency(text, where={"sex": "F"})
    assert (days(data), data.totals.tolist()) == (DATES[:2], [2, 1])


def test_other_groups_are_pooled_with_a_note():
    rows = [("Sex", "date", "length"), *(("FM"[n % 2], *row) for n, row in enumerate(fish()))]
    assert noted(read_as_clean(lines(rows)), "pooled", "'Sex'", "F", "M")


def test_splitting_keeps_going_and_learns_the_date_order_from_every_row():
    text = "sp,date,length\nA,25/01/2020,10\nA,25/01/2020,11\nB,03/02/2020,7\nB,03/02/2020,8\n"
    groups = fw.split_length_frequency(text + "C,03/02/2020,torn\n", "sp", unit="cm")
    assert (groups["A"].name, groups["A"].unit, days(groups["B"])) == ("A", "cm", ["2020-02-03"])
    assert isinstance(groups["C"], fw.InputError)


def test_limits_are_refused(monkeypatch):
    with refused("file_too_large", "50 MB"):
        fw.read_length_frequency(bytes(limits.FILE_BYTES + 1))
    with refused("row_too_long"):
        fw.read_length_frequency(b"1," * limits.COLUMNS * 2)
    monkeypatch.setattr(limits, "SAMPLES", 2)
    with refused("too_many_samples", 3):
        fw.read_length_frequency(wide())
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(2**21))
    for content in (packed.getvalue(), gzip.compress(bytes(2**21))):
        with refused("unpacks_too_large"):
            fw.read_length_frequency(content)
