"""Made-up files in published formats. The expected numbers are worked out by hand."""

import io
import zipfile

import pytest

import fisat_widgets as fw
from fisat_widgets.warning import has_code
from tests.data.reading.forms import DATES, asked, days, lines, read_as_clean, records, xlsx
from tests.refusals import refused

read = fw.read_length_frequency
HAUL = "RecordType,Quarter,Ship,HaulNo,Year"
HAULS = f"""{HAUL},Month,Day,HaulDur,HaulVal,DataType
HH,1,A,1,2021,2,1,30,V,R
HH,1,B,1,2021,2,9,20,V,C
HH,1,B,2,2021,2,9,5,I,R
HH,3,A,1,2021,7,2,30,V,R
"""
LENGTHS = f"""{HAUL},SpecCodeType,SpecCode,SpecVal,Sex,SubFactor,LngtCode,LngtClass,HLNoAtLngt
HL,1,A,1,2021,W,111,1,F,2.5,1,20,4
HL,1,A,1,2021,W,111,1,M,-9,1,22,3
HL,1,B,1,2021,W,111,1,F,1,1,20,9
HL,1,B,2,2021,W,111,1,F,1,1,20,50
HL,1,A,1,2021,W,111,4,-9,1,-9,-9,-9
HL,1,A,1,2021,W,222,1,-9,1,0,105,6
HL,1,A,1,2021,W,222,1,-9,1,0,110,2
"""
AGES = f"""{HAUL},SpecCode,LngtCode,LngtClass,Sex,PlusGr,AgeRings,CANoAtLngt,IndWgt
CA,3,A,1,2021,111,1,20,F,-9,1,2,70
CA,3,A,1,2021,111,1,30,M,-9,3,1,250
CA,3,A,1,2021,111,1,40,F,+,6,1,600
CA,3,A,1,2021,111,1,25,F,-9,-9,1,-9
"""
SYNTHESIS = """#V3.30 made-up data
2001 #_StartYr
2002 #_EndYr
1 2 3 # a vector that is no bins
2001 1 1 55.5 0.01
-9999 0 0 0 0
4 #_N_LengthBins
 10 12 14 16
#_yr month fleet sex part Nsamp datavector(female-male)
2001 7 1 3 0 20  1 2 3 4  4 3 2 1 # both
2002 4 1 0 2 20  5 6 7 8  9 9 9 9
2002 10 1 2 0 20  9 9 9 9  0 1 1 0
2002 7 -1 0 0 20  9 9 9 9  9 9 9 9
2002 7 2 1 0 20  1 1 0 0  9 9 9 9
-9999 0 0 0 0 0  0 0 0 0  0 0 0 0
3 #_N_age_bins
1 2 3
"""


@pytest.mark.parametrize("order", [(HAULS, LENGTHS, AGES), (AGES, LENGTHS, HAULS)])
@pytest.mark.parametrize("separator", ",;")
def test_datras_lengths_are_raised_to_the_haul(order, separator):
    text = "".join(order).replace(",", separator)
    with asked("where", {"SpecCode": "111"}, {"SpecCode": "222"}):
        read(text)
    first, second = fw.split_length_frequency(text, "SpecCode").values()
    assert (days(first), first.unit) == (["2021-02-01", "2021-02-09"], "cm")
    assert first.midlengths.tolist() == [20.5, 21.5, 22.5]
    assert first.counts.tolist() == [[10, 3], [0, 0], [3, 0]]
    assert first.measured.tolist() == [7, 3]
    assert (second.midlengths.tolist(), second.unit) == ([107.5, 112.5], "mm")
    assert read(text, where={"SpecCode": 111, "Sex": "F"}).counts.sum() == 13


def test_datras_gives_its_aged_fish():
    text = HAULS + LENGTHS + AGES
    ages = fw.read_table(text, "length_at_age")
    assert ages["age"].tolist() == pytest.approx([1 + 182 / 365, 3 + 182 / 365], abs=1e-4)
    assert (ages["length"].tolist(), ages["n"].tolist()) == ([20.5, 30.5], [2, 1])
    assert ages.attrs["unit"] == "cm"
    assert fw.read_table(text, "length_weight")["weight"].tolist() == [70, 250, 600]
    with refused("records_missing", "CA"):
        fw.read_table(HAULS + LENGTHS, "length_at_age")


def test_stock_synthesis_rows_follow_their_code_of_sex():
    with asked("where", {"fleet": "1"}, {"fleet": "2"}):
        read(SYNTHESIS)
    data = read(SYNTHESIS, where={"fleet": 1})
    assert days(data) == ["2001-07-01", "2002-04-01", "2002-10-01"]
    assert (data.midlengths.tolist(), data.plus_group) == ([11, 13, 15, 17], True)
    assert data.counts.T.tolist() == [[5, 5, 5, 5], [5, 6, 7, 8], [0, 1, 1, 0]]


def test_an_r4ss_table_with_two_sexes_and_one_season():
    text = "Yr,Seas,FltSvy,Gender,Part,Nsamp,f10,f15,f20,m10,m15,m20\n1990,1,1,3,0,9,1,2,3,4,5,6\n"
    data = read(text)
    assert (days(data), data.counts[:, 0].tolist()) == (["1990-07-01"], [5, 7, 9])
    assert read(text, where={"Gender": "male"}).counts.sum() == 15


def test_kobo_fish_get_their_dates_through_two_groups():
    trips = [["start", "end", "trip/date", "_index"]]
    trips += [["2021-03-01", "2021-03-02", day, n + 1] for n, day in enumerate(DATES)]
    catches = [["catch/species", "_index", "_parent_table_name", "_parent_index"]]
    catches += [["hake", 3 - n, "form", n + 1] for n in range(3)]
    fish = [["species_group/length", "species_group/n", *catches[0][1:]]]
    fish += [[m, c, n, "catch", 3 - DATES.index(d)] for n, (d, m, c) in enumerate(records())]
    read_as_clean(xlsx(form=trips, catch=catches, fish=fish))


def test_an_odk_zip_is_joined_and_its_fish_alone_are_doubted():
    trips = [("SubmissionDate", "landed", "KEY"), *(("2021-03-01", d, f"u:{d[6]}") for d in DATES)]
    fish = [("length", "count", "PARENT_KEY", "KEY")]
    fish += [(m, n, f"u:{d[6]}", f"u:{d[6]}/fish[{m}]") for d, m, n in records()]
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("form.csv", lines(trips))
        archive.writestr("form-fish.csv", lines(fish))
    read_as_clean(packed.getvalue())
    assert has_code(read(lines(fish)).notes, "dates_not_used")


def test_datras_lengths_that_were_tidied_in_r_are_still_raised():
    text = "year,quarter,haul_no,lngt_code,lngt_class,hl_no_at_lngt,sub_factor\n"
    data = read(text + "2020,1,1,1,20,3,2\n2020,1,2,1,21,5,1\n")
    assert (days(data), data.counts[:, 0].tolist()) == (["2020-02-15"], [6, 5])


def test_a_kobo_export_that_was_given_titles_is_doubted():
    trips = [["Landings"], ["Date", "Index"], *([day, n + 1] for n, day in enumerate(DATES))]
    fish = [["Fish"], [], ["Length", "Count", "Parent index"]]
    fish += [[m, n, DATES.index(day) + 1] for day, m, n in records()]
    assert has_code(read(xlsx(form=trips, fish=fish)).notes, "dates_not_used")


def test_datras_joins_the_codes_of_one_species():
    text = HAULS + f"{HAUL},SpecCode,LngtCode,LngtClass,HLNoAtLngt,ValidAphiaID\n"
    text += "HL,1,A,1,2021,900,1,20,4,111\nHL,3,A,1,2021,111,0,210,3,111\n"
    text += "HL,3,A,1,2021,222,1,20,5,222\nHL,3,A,1,2021,222,1,21,5,-9\n"
    with asked("where", {"ValidAphiaID": "111"}, {"ValidAphiaID": "222"}):
        read(text)
    for where in ({"SpecCode": 900}, {"SpecCode": 111}, {"ValidAphiaID": 111}):
        assert read(text, where=where, class_width=10).totals.tolist() == [4, 3]
    parts = fw.split_length_frequency(text, "SpecCode", class_width=1)
    assert {name: each.counts.sum().round(6) for name, each in parts.items()} == {
        "111": 7,
        "222": 10,
    }


@pytest.mark.parametrize(
    "renamed",
    [
        {"LngtClass": "LngtClas", "AgeRings": "Age", "CANoAtLngt": "NoAtALK"},
        {
            "RecordType": "RecordHeader",
            "Ship": "Platform",
            "HaulNo": "HaulNumber",
            "HaulDur": "HaulDuration",
            "HaulVal": "HaulValidity",
            "SpecCode": "SpeciesCode",
            "SubFactor": "SubsamplingFactor",
            "LngtCode": "LengthCode",
            "LngtClass": "LengthClass",
            "HLNoAtLngt": "NumberAtLength",
            "CANoAtLngt": "NumberAtLength",
            "PlusGr": "AgePlusGroup",
            "AgeRings": "IndividualAge",
        },
    ],
    ids=["older", "newer"],
)
def test_datras_headers_of_other_years(renamed):
    text = HAULS + LENGTHS + AGES
    for usual, other in renamed.items():
        text = text.replace(usual, other)
    for name in {"SpecCode", renamed.get("SpecCode", "SpecCode")}:
        assert read(text, where={name: 111}).counts.tolist() == [[10, 3], [0, 0], [3, 0]]
    assert fw.read_table(text, "length_at_age")["n"].tolist() == [2, 1]


def test_discards_are_not_mixed_with_landings():
    text = SYNTHESIS.replace("2002 10 1 2 0", "2002 10 1 2 1")
    with asked("where", {"fleet": 1, "part": "discarded"}):
        read(text, where={"fleet": 1})
    assert read(text, where={"fleet": 1, "part": "retained"}).totals.tolist() == [26]


@pytest.mark.parametrize("bins", ["10,15,20", "X10,X15,X20"])
def test_a_table_for_stock_synthesis_has_lower_limits(bins):
    data = read(f"Year,Month,Fleet,Sex,Nsamps,{bins}\n1990,3,1,0,9,1,2,3\n1991,3,1,0,9,4,5,6\n")
    assert (data.midlengths.tolist(), data.unit) == ([12.5, 17.5, 22.5], "cm")
    assert days(data) == ["1990-03-15", "1991-03-15"]
