"""The other kinds of table."""

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.data.kinds import KINDS
from tests.data.reading.forms import asked, noted, xlsx
from tests.reference import shared_path, shared_table
from tests.refusals import codes, refused


@pytest.mark.parametrize(
    ("table", "kind", "renamed"),
    [
        ("bream_codend", "codend", {"midlength": "length"}),
        ("holt_gillnet", "gillnet", {"midlength": "length"}),
        ("tilapia_gillnet", "gillnet", {"midlength": "length"}),
        ("java_trawl", "catch_effort", {"yield": "catch"}),
        ("pacific_hake_age", "length_at_age", {"sex": "group"}),
        ("rock_bass_ages", "catch_at_age", {}),
        ("trout_tags", "tags", {"L1": "l1", "L2": "l2"}),
        ("whiting", "catch_at_age", {}),
    ],
)
def test_reference_tables(table, kind, renamed):
    frame = fw.read_table(shared_path(f"tables/{table}.csv"), kind)
    assert frame.to_dict("list") == shared_table(table).rename(columns=renamed).to_dict("list")


def test_months_of_age():
    path = shared_path("tables/kuwait_shrimp.csv")
    frame = fw.read_table(path, "length_at_age", columns={"length": "weight"})
    np.testing.assert_allclose(frame["age"], np.arange(1, 13) / 12)


def test_weight_stands_for_length_only_where_nothing_else_could_be_the_length():
    with asked("columns", {"length": "lencap"}):
        fw.read_table("age,lencap,weight\n1,12,27\n2,18,87\n", "length_at_age")
    frame = fw.read_table("age,weight\n1,27\n2,87\n", "length_at_age")
    assert frame["length"].tolist() == [27, 87]
    assert codes(frame.attrs["notes"], "caution") == {"column_assumed"}


def test_a_fish_that_is_repeated_for_each_ring_counts_once():
    text = "fish_id,ring,age,length\nA,1,1,12\nB,1,2,18\nB,2,2,18\nC,1,2,18\nC,2,2,18\n"
    frame = fw.read_table(text, "length_at_age")
    assert frame.to_dict("list") == {"age": [1, 2, 2], "length": [12, 18, 18]}
    assert len(fw.read_table(text.replace("B,2,2,18", "B,2,3,25"), "length_at_age")) == 5


def test_times_of_release_and_recapture_give_the_time_at_large():
    frame = fw.read_table("T1,T2,L1,L2\n0.25,1.5,36,44\n0.5,0.75,28,32\n", "tags")
    assert frame.to_dict("list") == {"l1": [36, 28], "l2": [44, 32], "dt": [1.25, 0.25]}
    with asked("time_unit", "days"):
        fw.read_table("T1,T2,L1,L2\n10,400,36,44\n25,130,28,32\n", "tags")


@pytest.mark.parametrize(
    "text",
    [
        "Length_cm,Weight_kg\n10,0.01\n20,0.08\n",
        "length,weight,weight unit\n10,0.01,kg\n20,0.08,kg\n",
    ],
)
def test_weights_keep_their_unit(text):
    assert fw.read_table(text, "length_weight").attrs["units"]["weight"] == "kg"


@pytest.mark.parametrize("kind", KINDS)
def test_each_template_reads_whole(kind):
    assert len(fw.read_table(fw.template(kind), kind)) == fw.template(kind).count("\n") - 1


@pytest.mark.parametrize("kind", ["length_frequency", "fish"])
def test_templates_of_lengths_read(kind):
    assert fw.read_length_frequency(fw.template(kind)).unit == "cm"


@pytest.mark.parametrize(
    "header",
    [
        "Talla (cm);Peso (g)",
        "Longueur totale (cm);Poids (g)",
        "comprimento_cm;peso_g",
        "PANJANG (cm);BERAT (gram)",
        "L;W\ncm;g",
    ],
)
def test_headers_in_five_languages(header):
    frame = fw.read_table(
        f"Made up\n{header}\n10,5;12\n20;\n30;1.200,5\nTotal;1212,5\n", "length_weight"
    )
    assert frame.to_dict("list") == {"length": [10.5, 30], "weight": [12, 1200.5]}
    assert (frame.attrs["unit"], frame.attrs["units"]["weight"]) == ("cm", "g")
    assert noted(frame, "left_out_incomplete", "weight")


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Days at large", 730.5), ("dt (months)", 24), ("Días en libertad", 730.5), ("dt", 2)],
)
def test_time_at_large_is_in_years(header, cell):
    assert fw.read_table(f"L1,L2,{header}\n10,20,{cell}\n", "tags")["dt"].tolist() == [2]


def test_both_dates_of_a_tag_share_one_order():
    text = "Tag,Fecha marcado,Talla marcado,Fecha recaptura,Talla recaptura\n"
    frame = fw.read_table(text + "A7,01/02/2020,10,13/02/2020,11\nA8,01/02/2020,10,,\n", "tags")
    assert frame[["l1", "l2"]].to_numpy().tolist() == [[10, 11]]
    assert frame["dt"][0] == pytest.approx(12 / 365.25)


@pytest.mark.parametrize(
    "source",
    [
        "Edad,X2019,X2020,Total\n1,5,,5\n2,7,8,15\n3+,1,2,3\n",
        ",2019,2020\n1,5,0\n2,7,8\n3+,1,2\n",
        "Age/Year,2019,2020\n1,5,0\n2,7,8\n3+,1,2\n",
        "Year,age 1,age 2,age 3+\n2019,5,7,1\n2020,-,8,2\n",
        "year,1,2,3+\n2019,5,7,1\n2020,0,8,2\n",
        "year,age,number\n2019,1,5\n2019,2,7\n2019,3+,1\n2020,2,8\n2020,3+,2\n",
    ],
)
def test_catch_at_age_in_any_layout(source):
    frame = fw.read_table(source, "catch_at_age")
    assert frame.to_dict("list") == {"age": [1, 2, 3], "2019": [5, 7, 1], "2020": [0, 8, 2]}
    assert frame.attrs["plus_group"]


@pytest.mark.parametrize(
    "source",
    [
        "Talla;Malla 8,1 cm;Malla 9 cm\n10-12;4;\n12-14;6;3\n",
        "length,mesh size,count\n11,8.1,4\n13,8.1,6\n13,9,3\n",
        "length,mesh\n" + "11,8.1\n" * 4 + "13,8.1\n" * 6 + "13,9\n" * 3,
        "lower limit,8.1,9\n10,4,0\n12,6,3\n",
    ],
)
def test_gillnets_in_any_layout(source):
    frame = fw.read_table(source, "gillnet")
    assert frame.to_dict("list") == {"length": [11, 13], "8.1": [4, 6], "9": [0, 3]}


def test_the_sheet_that_fits_is_found():
    book = xlsx(Sizes=[["length", "weight"], [10, 12]], Catch=[["year", "catch"], [1990, 25000]])
    assert fw.read_table(book, "catch_effort").to_dict("list") == {"year": [1990], "catch": [25000]}


def test_catch_per_effort_is_not_effort():
    frame = fw.read_table("year,catch,catch per unit effort\n2019,5,0.2\n", "catch_effort")
    assert list(frame) == ["year", "catch"]


@pytest.mark.parametrize(
    ("source", "kind", "hint"),
    [
        ("TL,Fork length,weight\n10,9,12\n", "length_weight", "columns"),
        ("length,x\n10,12\n", "length_weight", "columns"),
        ("l1,l2,time\n10,12,210\n11,14,400\n", "tags", "time_unit"),
        ("species,length,weight\nA,10,12\nB,11,15\n", "length_weight", "where"),
    ],
)
def test_doubts_are_settled_by_their_choices(source, kind, hint):
    with asked(hint) as doubt:
        fw.read_table(source, kind)
    for value in doubt.value.choices.values():
        assert len(fw.read_table(source, kind, **{hint: value}))


@pytest.mark.parametrize(
    ("source", "kind", "cause"),
    [
        (
            "length,weight\n10,12\n11,heavy\n12,19\n",
            "length_weight",
            ("not_a_number", "Row 3", "'weight'"),
        ),
        ("length,weight\n10,-12\n", "length_weight", ("below_zero",)),
        ("length\n10\n11\n", "length_weight", ("column_missing", "weight")),
        (
            "l1,l2,released,recaptured\n10,12,2020-05-01,2020-01-01\n",
            "tags",
            ("recapture_before_release",),
        ),
        ("l1 (cm),l2 (mm),dt\n10,120,1\n", "tags", ("mixed_units", "cm", "mm")),
    ],
)
def test_refusals(source, kind, cause):
    with refused(*cause):
        fw.read_table(source, kind)


def test_an_unknown_kind_is_named():
    with pytest.raises(fw.InputError, match=r"kind.*weights"):
        fw.read_table("length,weight\n10,12\n", "weights")


AGED = "age (months),length (in),sex\n6,3,f\n12,5,m\n24,8,f\n36,,f\n"


@pytest.mark.parametrize(
    ("text", "kind"), [(AGED, "length_at_age"), *((fw.template(kind), kind) for kind in KINDS)]
)
def test_a_table_that_was_read_is_given_back_whole(text, kind):
    first = fw.read_table(text, kind)
    first.attrs["name"] = "Otoliths"
    again = fw.read_table(first, kind)
    pd.testing.assert_frame_equal(again, first)
    assert again.attrs == first.attrs
    assert again is not first


def test_a_table_that_was_read_keeps_its_units_when_it_is_filtered_or_edited():
    first = fw.read_table(AGED, "length_at_age")
    first.attrs["name"] = "Otoliths"
    females = fw.read_table(first, "length_at_age", where={"group": "f"})
    first.loc[1, "length"] = np.nan
    for again in (females, fw.read_table(first, "length_at_age")):
        assert again["age"].tolist() == [0.5, 2]
        assert again.attrs["units"] == {"age": "years", "length": "in"}
        assert (again.attrs["unit"], again.attrs["name"]) == ("in", "Otoliths")
        assert set(first.attrs["notes"]) <= set(again.attrs["notes"])
