"""Files as people saved them, against the readings published with them."""

import numpy as np
import pytest

import fisat_widgets as fw
from tests.data.reading.forms import asked, days, noted
from tests.reference import shared_lengths, shared_path
from tests.refusals import refused

READINGS = {
    "wide_empty_month.csv": (16, 28_920, {}),
    "one_fish_per_row.csv": (20, 468, {}),
    "anchovy_transposed.csv": (464, 15_872_704.75, {}),
    "raw_lengths_by_year.csv": (20, 104_440, {}),
    "clam_semicolon_years.csv": (4, 11_786, {}),
    "plaice_french_long.csv": (20, 52_016, {"count_column": "n.tot", "labels": "lower"}),
    "darter_year_day_month.csv": (8, 377, {}),
    "snapper_latin1.csv": (70, 2_564, {}),
    "seatrout_bom.csv": (17, 289, {}),
    "bonito_titles_totals.xlsx": (43, 78_689, {}),
    "month_names_no_year.xlsx": (8, 1_500, {}),
    "unit_above_header.csv": (5, 2_626, {}),
    "unit_below_table.csv": (7, 4_669, {}),
    "coral_trout_uneven_tabs.dat": (2, 636, {"date_order": "dmy"}),
    "tab_separated.dat": (7, 369, {}),
}


def read(name):
    return fw.read_length_frequency(shared_path(f"field/{name}"), **READINGS[name][2])


@pytest.mark.parametrize("name", READINGS)
def test_samples_and_total(name):
    data = read(name)
    assert len(data.dates) == READINGS[name][0]
    assert data.counts.sum() == pytest.approx(READINGS[name][1], abs=0.01)
    assert data.name == name.partition(".")[0]


@pytest.mark.parametrize(
    ("name", "hint"),
    [("plaice_french_long.csv", "count_column"), ("coral_trout_uneven_tabs.dat", "date_order")],
)
def test_ambiguous_files_name_the_hint(name, hint):
    with asked(hint, READINGS[name][2][hint]):
        fw.read_length_frequency(shared_path(f"field/{name}"))


def test_missing_dates_are_refused_by_column():
    with refused("sample_without_date", "column C", "column I"):
        fw.read_length_frequency(shared_path("field/darter_dates_missing.csv"))


def test_what_each_file_takes():
    assert read("wide_empty_month.csv").class_width == pytest.approx(2.95)
    monthly = read("one_fish_per_row.csv")
    assert (monthly.class_width, set(monthly.dates.day)) == (5, {1})
    assert days(read("darter_year_day_month.csv"))[:3] == ["2016-01-31", "2016-05-18", "2016-08-09"]
    assert (read("unit_above_header.csv").unit, read("unit_below_table.csv").unit) == ("cm", "mm")
    snapper = read("snapper_latin1.csv")
    assert snapper.dates.to_period("M").nunique() == 31
    assert noted(snapper, "dates_disagree", " 21 ")
    assert noted(snapper, "pooled", "Alcobaça")
    seatrout = read("seatrout_bom.csv")
    assert noted(seatrout, "far_lengths", 282)
    assert noted(seatrout, "left_out_incomplete", ": 2 ")
    bonito = read("bonito_titles_totals.xlsx")
    assert bonito.to_frame().loc[16].sum() == 0
    assert read("plaice_french_long.csv").edges[0] == 13


@pytest.mark.parametrize(
    ("file", "table"), [("alba", "abra_alba"), ("synLFQ1", "fao_modal_progression")]
)
def test_tropfishr_objects_equal_their_tables(file, table):
    data, truth = fw.read_length_frequency(shared_path(f"rda/{file}.rda")), shared_lengths(table)
    assert days(data) == days(truth)
    np.testing.assert_array_equal(data.to_frame(), truth.to_frame())
