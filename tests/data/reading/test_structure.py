"""Shapes that are read by their structure, in other languages and orders than they were met in."""

from itertools import zip_longest

import numpy as np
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
from tests.refusals import refused

read = fw.read_length_frequency
HEADER, *BODY = wide_rows()
SAMPLES = list(zip(DATES, COUNTS.T.tolist(), strict=True))
TOTALS = COUNTS.sum(axis=0).tolist()
MALES = COUNTS // 3
PERCENT = [[m, *np.round(100 * np.divide(row, TOTALS), 1)] for m, *row in BODY]
LANDINGS = [["Pelabuhan", "Trip", "Ton"], ["Utara", 14, 120.5], ["Selatan", 9, 61], ["Barat", 3, 8]]
CODES = ["B7/15012020/x", "B9/15022020/y", "B7/15042020/x"]
BY_DATE = [np.repeat(MIDLENGTHS, counts).tolist() for _, counts in SAMPLES]


def across(before=(), after=(), label=str, facts=lambda counts: ()):
    header = ["Fecha", *(name for name, _ in before), *map(label, MIDLENGTHS), *after]
    return [header] + [
        [day, *(value + n for _, value in before), *counts, *facts(counts)]
        for n, (day, counts) in enumerate(SAMPLES)
    ]


def by_sex(upper, lower, order=lambda male, female: zip(male, female, strict=True)):
    pairs = zip(MIDLENGTHS, MALES.tolist(), (COUNTS - MALES).tolist(), strict=True)
    body = [[m, *(n for group in order(male, female) for n in group)] for m, male, female in pairs]
    return [row for row in (upper, lower) if row] + body


def with_total(male, female):
    return [(m, f, m + f) for m, f in zip(male, female, strict=True)]


def merged(cells, size):
    return [cell for each in cells for cell in (each, *[""] * (size - 1))]


def one_sample(n, *titles):
    return [*titles, ["Talla", "Frecuencia"], *([m, row[n]] for m, *row in BODY)]


def beside(left, right):
    rows = zip_longest(left, right, fillvalue=[])
    return [[*a, *[""] * (len(left[-1]) - len(a) + 1), *b] for a, b in rows]


def in_rows(cells, size):
    return [cells[n : n + size] for n in range(0, len(cells), size)]


SEXED = {
    "under merged dates": by_sex(["Taille", *merged(DATES, 2)], ["", *["Mâles", "Femelles"] * 3]),
    "under repeated dates": by_sex(["Length", *np.repeat(DATES, 2)], ["", *"MFMFMF"]),
    "with a total in any language": by_sex(
        ["", *merged(DATES, 3)], ["Boy", *["Erkek", "Dişi", "Toplam"] * 3], with_total
    ),
    "beside remarks": [
        [*row, "Remarks" if n == 1 else "ok" * (n > 1)]
        for n, row in enumerate(by_sex(["L", *merged(DATES, 3)], ["", *"MHTMHTMHT"], with_total))
    ],
    "as signs": by_sex(["Panjang", *merged(DATES, 2)], ["", *"♂♀♂♀♂♀"]),
    "over the dates": by_sex(
        ["", *merged(["Jantan", "Betina"], 3)], ["Panjang", *DATES * 2], lambda *both: both
    ),
    "in one row": by_sex(["Length", *(f"{day}_{sex}" for day in DATES for sex in "MF")], None),
    "beside dates in rows": [["Data", "Comprimento", "Machos", "Fêmeas", "Total"]]
    + [[day, m, n // 3, n - n // 3, n] for day, m, n in records()],
    "one below the other": [
        *(["Machos"], HEADER, *([m, *row] for m, row in zip(MIDLENGTHS, MALES, strict=True))),
        *(["Hembras"], HEADER),
        *([m, *row] for m, row in zip(MIDLENGTHS, COUNTS - MALES, strict=True)),
    ],
}
FORMS = {
    "a longitude beside a run of classes": lines(across([("Longitud", 78.31)])),
    "another length beside a run": lines(across([("Longueur du navire", 12.25), ("Lat", 4.5)])),
    "classes with a prefix": lines(across(label="Lg{}".format)),
    "classes with an underscore": lines(across(label=lambda m: f"c_{m}_cm".replace(".", "_"))),
    "statistics after the classes": lines(
        across(after=("Toplam", "Mod", "% <12"), facts=lambda counts: (sum(counts), 12, 3.5))
    ),
    "the weight of the species": lines(across([("Poids espèce", 200), ("Catch species", 3.5)])),
    "a total in any language": wide() + lines([["Итого", *TOTALS], ["Доля <12", 9, 4, 1]]),
    "a column of totals in any language": lines(
        [[*HEADER, "Gesamt"], *([*row, sum(row[1:])] for row in BODY)]
    ),
    "totals below dates": lines([*across(), ["合計", *COUNTS.sum(axis=1)]]),
    "subtotals in any language": lines(
        [("date", "length", "n")]
        + [
            row
            for day, total in zip(DATES, TOTALS, strict=True)
            for row in (*(each for each in records() if each[0] == day), ("Yhteensä", "", total))
        ]
    ),
    "facts above the classes": lines([HEADER, ["Captura (t)", 3.5, 4.25, 8], *BODY]),
    "percentages below": lines([HEADER, *BODY, [], HEADER, *PERCENT]),
    "percentages above": lines([["Frekuensi relatif"], HEADER, *PERCENT, [], HEADER, *BODY]),
    "percentages beside": lines(beside([HEADER, *BODY], [HEADER, *PERCENT])),
    "landings below": lines([HEADER, *BODY, [], *LANDINGS]),
    "landings above": lines([*LANDINGS, [], HEADER, *BODY]),
    "landings beside": lines(beside([HEADER, *BODY], LANDINGS)),
    "landings by date below": lines(
        [HEADER, *BODY, [], ["Port", *DATES], *([name, 5, 6, 7] for name in "ABC")]
    ),
    "a table for each date": lines(
        row for n, day in enumerate(DATES) for row in one_sample(n, [f"Muestreo del {day}"])
    ),
    "a table for each date, with facts": lines(
        row
        for n, day in enumerate(DATES)
        for row in one_sample(n, [], ["Puerto:", "Norte"], ["Fecha:", day], [])
    ),
    "other dates below": lines(
        [*(row[:3] for row in wide_rows()), *([row[0], row[3]] for row in wide_rows())]
    ),
    "other dates below, under another header": lines(
        [*(row[:2] for row in wide_rows()), [], ["", *DATES[1:]], *([r[0], *r[2:]] for r in BODY)]
    ),
    "other dates beside": lines(
        beside([row[:3] for row in wide_rows()], [[row[0], row[3]] for row in wide_rows()])
    ),
    "other classes below": lines(
        [*across()[:2], [], ["Fecha", *MIDLENGTHS[::-1]]]
        + [[day, *counts[::-1]] for day, counts in SAMPLES[1:]]
    ),
    "a longitude alone": lines([("Fecha", "Longitud", "Talla")] + [(d, -80, m) for d, m in fish()]),
    "the catch of the species": lines(
        [("date", "captura especie", "length", "n")] + [(d, d[6], m, n) for d, m, n in records()]
    ),
    "a total under the lengths": lines(
        [("date", "length", "n"), *records(), ("", "Toplam", sum(TOTALS))]
    ),
    "codes of digits": lines(
        [("sample", "length", "n"), *records([day.replace("-", "") + "01" for day in DATES])]
    ),
    "a header that is a comment": "#"
    + lines([MIDLENGTHS, *([*row, f"#{day}"] for day, row in SAMPLES)], " "),
    "a page break": lines([HEADER, *BODY[:3], [], HEADER, *BODY[3:]]),
    "codes in rows": lines([("Kode", "Panjang", "Jumlah"), *records(CODES)]),
    "codes of single fish": lines(
        [("id", "length")] + [(f"HKE-{day}-{n}", m) for n, (day, m) in enumerate(fish())]
    ),
    "codes as headers": wide(("Talla", "M1_15ene2020", "M2_15feb2020", "M3_15abr2020")),
    "codes beside classes": lines(
        [["Sample", *MIDLENGTHS], *([c, *row] for c, (_, row) in zip(CODES, SAMPLES, strict=True))]
    ),
    "numbers with gaps": lines(
        [("No", "date", "length"), *((3 * n + 7, *row) for n, row in enumerate(fish()))]
    ),
    "numbers in an unknown language": lines(
        [("Номер", "Дата", "Длина"), *((5000 + n, *row) for n, row in enumerate(fish()))]
    ),
    "classes in an unknown language": lines(
        [("Tarih", "Boy", "Adet")] + [(d, m, r[n]) for n, d in enumerate(DATES) for m, *r in BODY]
    ),
    "month names down the rows": lines(
        [("Rok", "Miesiąc", "length", "n")]
        + [(2020, *row) for row in records(["styczeń", "luty", "kwiecień"])]
    ),
    "German": wide(("Länge", "15. Januar 2020", "15. Februar 2020", "15. April 2020")),
    "Greek": wide(("Μήκος", "Ιανουάριος 2020", "Φεβρουάριος 2020", "Απρίλιος 2020")).encode(
        "cp1253"
    ),
    "Korean": wide(("체장", "2020년 1월", "2020년 2월", "2020년 4월")).encode("cp949"),
    "Thai, with Buddhist years": wide(("ความยาว", "ม.ค. 63", "ก.พ. 63", "เม.ย. 63")).encode(
        "cp874"
    ),
    "inequalities": wide(labels=[f"{m - 0.5:g} <= TL < {m + 0.5:g}" for m in MIDLENGTHS]),
    "fish along rows": lines(
        [["Tanggal", *(f"Ikan {n + 1}" for n in range(20))]]
        + [[day, *row] for day, own in zip(DATES, BY_DATE, strict=True) for row in in_rows(own, 20)]
    ),
    "fish along rows under one header": lines(
        [["Date", "Lengths (cm)", *[""] * 19]]
        + [[day, *row] for day, own in zip(DATES, BY_DATE, strict=True) for row in in_rows(own, 20)]
    ),
    "fish that run on into more columns": lines(
        [
            [DATES[0], "", "", *DATES[1:]],
            *zip_longest(*in_rows(BY_DATE[0], 404), *BY_DATE[1:], fillvalue=""),
        ]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_same_as_clean(form):
    data = read_as_clean(FORMS[form])
    assert not [each for each in data.notes if each.level != "note"]


@pytest.mark.parametrize("form", SEXED)
def test_the_sexes_are_added_and_can_be_chosen(form):
    text = lines(SEXED[form])
    assert has_code(read_as_clean(text).notes, "pooled")
    males, females = fw.split_length_frequency(text, "sex").values()
    assert (males.counts.sum(), females.counts.sum()) == (MALES.sum(), (COUNTS - MALES).sum())
    assert read(text, where={"sex": males.name}).counts.sum() == MALES.sum()


def test_a_total_that_is_not_the_sum_of_the_sexes_is_doubted():
    data = read("length,M,F,Total\n10,1,2,9\n11,3,4,7\n12,1,1,2\n")
    assert has_code(data.notes, "totals_disagree")


@pytest.mark.parametrize(
    ("rows", "name"),
    [
        (by_sex(["Length", *merged(DATES, 2)], ["", *["hake", "cod"] * 3]), "group"),
        (
            [["hake"], *SEXED["one below the other"][1:7], ["cod"], HEADER, *BODY],
            "table",
        ),
    ],
)
def test_other_groups_are_not_pooled_unasked(rows, name):
    with asked("where", {name: "hake"}, {name: "cod"}):
        read(lines(rows))
    assert read(lines(rows), where={name: "hake"}).counts.sum() == MALES.sum()


def test_unlike_tables_of_lengths_are_asked_about():
    text = lines([HEADER, *BODY, [], ("date", "length"), *fish()[-20:]])
    with pytest.raises(fw.AmbiguousInput) as doubt:
        read(text)
    assert list(doubt.value.choices.values()) == ["A1:D6", "A8:B28"]
    read_as_clean(text, cells="A1:D6")


@pytest.mark.parametrize("title", ["{}", "Año {}", "Tahun,{}"])
def test_stacked_years_keep_their_years(title):
    months = ("Talla", "Nov", "Dic", "Ene")
    data = read("".join(f"{title.format(year)}\n{wide(months)}" for year in (2018, 2019)))
    assert [day[:7] for day in days(data)] == [
        *("2018-11", "2018-12", "2019-01", "2019-11", "2019-12", "2020-01")
    ]
    assert data.counts.tolist() == np.hstack([COUNTS, COUNTS]).tolist()


@pytest.mark.parametrize(
    ("names", "titles"),
    [
        ("ABC", [["Printed 2024-03-01"], ["Sampled on {day}"]]),
        ("ABC", [["Mes", "{month}"], ["Año", 2020]]),
        (["Ocak", "Şubat", "Nisan"], [["Boy dağılımı 2020"]]),
        (["LF_2020-01", "LF_2020-02", "LF_2020-04"], []),
    ],
)
def test_each_sheet_keeps_its_own_date(names, titles):
    def filled(day):
        return [[str(c).format(day=day, month=int(day[5:7])) for c in row] for row in titles]

    sheets = {name: one_sample(n, *filled(DATES[n])) for n, name in enumerate(names)}
    read_as_clean(xlsx(**sheets), sheet=list(names))


def test_a_sheet_without_its_date_is_not_pooled_with_another():
    sheets = {"A": one_sample(0, [f"Date: {DATES[0]}"]), "B": one_sample(1)}
    with refused("table_without_date", "'B'"):
        read(xlsx(**sheets), sheet=["A", "B"])


def test_a_row_that_may_be_fish_is_left_out_with_a_caution():
    assert has_code(read_as_clean(wide() + "larger,1,0,2\n").notes, "left_out_rows")
    with refused("not_a_number", "Row 7"):
        read(wide() + "15 und mehr,1,0,2\n")


def test_numbers_of_fish_are_not_dates():
    data = read(lines([("tag", "length"), *((f"F{2001 + n}", 10 + n % 5) for n in range(20))]))
    assert data.counts.shape == (5, 1)


@pytest.mark.parametrize("error", ["#N/A", "#¡VALOR!", "#NV", "#ДЕЛ/0!", "#N/D"])
def test_a_failed_formula_is_no_count(error):
    long = lines([("date", "length", "count"), *records()])
    for text in (wide(), long):
        with refused("failed_formula", error):
            read(text.replace(",25", f",{error}"))


def test_years_given_as_dates_are_put_where_headers_are():
    assert days(read(wide(("length", *"ABC")), dates=[2018, "2019", 2020])) == days(
        read(wide(("length", 2018, 2019, 2020)))
    )


def test_a_sample_pasted_twice_is_doubted():
    copied = read(lines([[*HEADER, "2020-05-15"], *([*row, row[2] + 1] for row in BODY)]))
    assert not has_code(copied.notes, "copied_sample")
    rows = [(m, n + 2, 9 - n, n + 2) for n, m in enumerate(MIDLENGTHS)]
    assert noted(read(lines([HEADER, *rows])), "copied_sample", DATES[0], DATES[2])
    twice = [(DATES[0], m, n) for m, n, *_ in rows] * 2
    assert noted(read(lines([("date", "length", "n"), *twice])), "copied_sample", DATES[0])


@pytest.mark.parametrize("form", ["long", "wide", "wide with zeros"])
@pytest.mark.parametrize(
    ("grids", "width"),
    [
        ([range(11, 41, 2), np.arange(12.5, 40, 5)], 5),
        ([range(10, 40, 2), range(10, 40, 5)], 5),
        ([range(start, start + 25, 5) for start in (50, 62, 43)], 5),
    ],
)
def test_unlike_grids_never_leave_spikes(form, grids, width):
    counts = [{float(m): 4 for m in grid} for grid in grids]
    rows = [("year", "length", "n")] + [(2001 + n, m, 4) for n, c in enumerate(counts) for m in c]
    if form != "long":
        absent = 0 if "zeros" in form else ""
        rows = [["length", *range(2001, 2001 + len(grids))]]
        rows += [[m, *(c.get(m, absent) for c in counts)] for m in sorted(set().union(*counts))]
    with pytest.raises(fw.AmbiguousInput) as doubt:
        read(lines(rows))
    assert list(doubt.value.choices.values()) == [width]
    for given in (width, 0.5):
        data = read(lines(rows), class_width=given)
        np.testing.assert_allclose(data.totals, [4 * len(c) for c in counts])
        for sample in data.counts.T:
            assert (np.diff(np.flatnonzero(sample)) == 1).all()


def test_inequalities_do_not_widen_over_empty_classes():
    assert read("length,n\n10≤L<11,3\n12≤L<13,4\n14≤L<15,1\n").class_width == 1


def test_dates_that_cannot_be_placed_are_not_dropped_quietly():
    data = read(lines([DATES, ["Report"], *one_sample(0)]))
    assert has_code(data.notes, "dates_not_used")


def test_rates_of_mortality_are_no_sexes():
    assert read("length,catch,M,F\n10,5,0.2,0.1\n11,7,0.2,0.3\n12,2,0.2,0.4\n").counts.sum() == 14


@pytest.mark.parametrize("break_at", [5, 600, 1260])
def test_a_repeated_header_and_odd_cells_lose_no_fish(break_at):
    header = ("Weight (g)", "Depth", "Site", "Date", "Length")
    rows = [(n % 9 + 0.5, (20, "?", 35)[n % 3], "AB"[n % 2], *row) for n, row in enumerate(fish())]
    read_as_clean(lines([header, *rows[:break_at], (), header, *rows[break_at:]]))


@pytest.mark.parametrize("initials", ["J,F,M", "F,M,A"])
def test_initials_of_months_are_no_sexes(initials):
    with asked("count_column", *initials.split(",")):
        read(wide(("length", initials)))


def test_species_in_a_column_about_the_catch_are_not_pooled():
    with asked("where", {"catch species": "hake"}, {"catch species": "cod"}):
        read("catch species,length\nhake,10\ncod,11\ncod,12\n")
