"""Classes, dates and units that have to be worked out, and the notes that say so."""

import numpy as np
import pytest

import fisat_widgets as fw
from tests.data.reading.forms import COUNTS, DATES, asked, days, lines, noted, read_as_clean, wide

read = fw.read_length_frequency


def one_sample(labels, counts, **hints):
    return read(lines([("length", "count"), *zip(labels, counts, strict=True)]), **hints)


@pytest.mark.parametrize(
    ("labels", "first", "width"),
    [
        (["10-11", "12-13", "14-15", "16-17", "18-19"], 11, 2),
        (["10-12", "12-14", "14-16", "16-18", "18+"], 11, 2),
        (["<12", "12-14", "14-16", "16-18", ">18"], 11, 2),
        ([11, 13, 15, 17, "18+"], 11, 2),
        ([11, 13, 15, 17, "19 y más"], 11, 2),
        ([10.1, 10.4, 10.6, 10.9, 11.1], 10.125, 0.25),
        ([11, 14, 16, 19, 21], 11.25, 2.5),
        ([0, 5, 10, 15, 20], 2.5, 5),
    ],
)
def test_class_labels(labels, first, width):
    data = read(wide(labels=labels))
    np.testing.assert_allclose(data.midlengths, first + width * np.arange(5))
    np.testing.assert_array_equal(data.counts, COUNTS)
    assert data.plus_group == any(sign in str(labels[-1]) for sign in "+>y")


def test_missing_classes_are_empty():
    for labels in ([11, 13, 17], ["10-12", "12-14", "16-18"]):
        data = one_sample(labels, [4, 5, 6])
        assert data.to_frame().iloc[:, 0].to_dict() == {11: 4, 13: 5, 15: 0, 17: 6}
        assert noted(data, "unlisted_classes")


def test_uneven_classes_are_regrouped_on_request():
    for labels in (["10-11", "11-12", "12-14", "14-16"], [10.5, 11.5, 13, 15]):
        data = one_sample(labels, [2, 3, 8, 6], class_width=2)
        assert data.to_frame().iloc[:, 0].to_dict() == {11: 5, 13: 8, 15: 6}
    split = one_sample(["10-11", "11-12", "12-14"], [2, 3, 8], class_width=1)
    assert split.counts[:, 0].tolist() == [2, 3, 4, 4]
    assert noted(split, "regrouped")


def test_grids_that_differ_between_samples_are_never_guessed():
    rows = [(2019, n + 0.5, 6) for n in range(10, 18)] + [(2020, n, 8) for n in (11, 13, 15, 17)]
    text = lines([("year", "length", "n"), *rows])
    with asked("class_width", 2):
        read(text)
    data = read(text, class_width=2)
    assert (data.midlengths.tolist(), data.counts.tolist()) == ([11, 13, 15, 17], [[12, 8]] * 4)


@pytest.mark.parametrize("width", [None, 0.3, 2])
def test_single_fish_are_counted_as_numpy_counts_them(width):
    tenths = np.random.default_rng(0).integers(80, 380, 2000)
    data = read(
        "length\n" + "\n".join(f"{n / 10}".replace(".", ",") for n in tenths), class_width=width
    )
    assert data.class_width == (width or 1)
    assert data.counts[:, 0].tolist() == np.histogram(tenths, np.round(data.edges * 10))[0].tolist()


@pytest.mark.parametrize(("labels", "first"), [(None, 10), ("lower", 10.5), ("upper", 9.5)])
def test_a_coarse_measuring_grid_is_kept(labels, first):
    data = read("Total length (mm)\n10\n11\n11\n12\n14\n", labels=labels)
    assert (data.midlengths[0], data.counts[:, 0].tolist()) == (first, [1, 2, 1, 0, 1])
    assert (data.unit, data.length_type) == ("mm", "total")


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        (("Nov", "Dic", "Ene"), ["2000-11-15", "2000-12-15", "2001-01-15"]),
        (("Apr", "Feb", "Jan"), ["2000-01-15", "2000-02-15", "2000-04-15"]),
        (("Jan 15", "Feb 13", "Mar 17"), ["2000-01-15", "2000-02-13", "2000-03-17"]),
        (("Nov-79", "Dec-79", "Jan-80"), ["1979-11-15", "1979-12-15", "1980-01-15"]),
        (("2010-11", "2011-12", "2012-13"), ["2011-01-01", "2012-01-01", "2013-01-01"]),
        ((2018, 2019, 2020), ["2018-07-01", "2019-07-01", "2020-07-01"]),
        (("Q1 2020", "2020-Q2", "2020 T4"), ["2020-02-15", "2020-05-15", "2020-11-15"]),
        (("1/1/2020", "2/1/2020", "3/1/2020"), ["2020-01-01", "2020-02-01", "2020-03-01"]),
    ],
)
def test_partial_dates(headers, expected):
    assert days(read(wide(("length", *headers)))) == expected


def test_dates_from_a_hint_a_title_or_nowhere():
    read_as_clean(wide(("length", "S1", "S2", "S3")), dates=DATES)
    assert days(read("Date:,15 May 2020\nlength\n10\n11\n12\n")) == ["2020-05-15"]
    assert noted(one_sample([10, 11], [4, 5]), "nominal_date")


def test_empty_samples_percentages_and_fractions_are_noted():
    data = read("length,2019,2020,2021\n10,40.5%,0,25\n11,59.5%,0,75\n")
    assert data.totals.tolist() == [100, 100]
    assert noted(data, "left_out_empty_samples", "2020-07-01")
    assert noted(data, "counts_are_percentages", 100)
    assert noted(one_sample([10, 11], [4.5, 5]), "counts_are_scaled")


def test_the_unit_of_a_mesh_is_not_that_of_the_fish():
    assert read("Mesh size 40 mm\n" + wide()).unit is None
    assert read("Mesh size 40 mm\nLengths in cm\n" + wide()).unit == "cm"
    assert noted(read(wide(("length (cm)", *DATES)), unit="mm"), "unit_conflict", "cm", "mm")


def test_initials_of_months_and_numbers_of_weeks():
    initials = lines([("length", *"JFMAMJJASOND"), (10, *range(1, 13)), (11, *[0] * 12)])
    assert read(initials).totals.tolist() == read(initials).dates.month.tolist() == [*range(1, 13)]
    assert days(read("Year,Week,Length\n2020,1,10\n2020,5,11\n")) == ["2020-01-02", "2020-01-30"]


def test_lengths_that_look_like_years_are_fish():
    data = read("date,FL\n" + "".join(f"2020-01-15,{n}\n" for n in (1900, 1950, 2000, 1250)))
    assert data.counts.sum() == 4


def test_likely_slips_are_pointed_out():
    assert noted(read("length\n" + "10\n11\n14\n" * 5 + "999\n" * 3), "far_lengths", 999)


def test_a_stray_half_does_not_halve_the_classes():
    data = read("length\n" + "".join(f"{n}\n" for n in range(10, 20)) * 5 + "12.5\n")
    assert data.midlengths.tolist() == [*range(10, 20)]
    assert data.counts[:, 0].tolist() == [5, 5, 5, 6, 5, 5, 5, 5, 5, 5]


def test_one_undated_sample_across_the_page():
    data = read("Length,10,11,12\nFrequency,4,9,2\n")
    assert data.to_frame().iloc[:, 0].to_dict() == {10: 4, 11: 9, 12: 2}
