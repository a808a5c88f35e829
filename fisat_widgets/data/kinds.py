"""What a kind of table must hold, the kinds known by name, and what marks a project file."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from fisat_widgets.data.reading.vocabulary import LENGTH_WORDS, WEIGHT_WORDS


@dataclass(frozen=True)
class Column:
    """`name` is the column's name once read; `aliases` are other headers that people give it.

    Headers match whatever their case, accents and units, and may hold further words.
    signed: its numbers may be below zero.
    is_count: a blank means none, where otherwise it means unknown.
    in_years: a time, converted to years from the days or months that its header names.
    """

    name: str
    meaning: str
    aliases: tuple[str, ...] = ()
    holds: Literal["number", "text", "date"] = "number"
    required: bool = True
    signed: bool = True
    is_count: bool = False
    in_years: bool = False


@dataclass(frozen=True)
class TableKind:
    """A kind of table, such as tag returns.

    others: what any further columns of numbers stand for, in a kind that has a column for each.
        Those of a "year", "mesh size" or "age" are kept under the number in their headers, as
        text; any others, such as those of a "fleet", keep their headers.
    template: a few made-up rows as CSV, to fill in.
    spread: an amount and its label, if the amount may instead have a column for each label.
    """

    name: str
    title: str
    columns: tuple[Column, ...]
    template: str
    others: str = ""
    spread: tuple[str, ...] = ()

    @property
    def is_dated(self) -> bool:
        has_dates = any(each.holds == "date" or each.name == "year" for each in self.columns)
        return has_dates or self.others == "year"


# The kinds that `read_table` knows by name. The rows of the templates are made up.


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _label(name: str, meaning: str, aliases: tuple[str, ...]) -> Column:
    return Column(name, meaning, aliases, holds="text", required=False)


def _pairs(nouns: tuple[str, ...], events: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(f"{noun} {event}" for noun, event in product(nouns, events))


_LENGTHS = ("L", *sorted(LENGTH_WORDS))
_DATES = _names("date, fecha, data, tanggal, tgl")
_RELEASE = _names(
    "1, release, released, rel, tag, tagging, tagged, marking, marked, mark, initial, first, "
    "liberacion, marcado, marcaje, inicial, marquage, lacher, initiale, marcacao, soltura, "
    "pelepasan, penandaan, awal"
)
_RECAPTURE = _names(
    "2, recapture, recaptured, recap, rec, recovery, return, final, second, recaptura, finale, "
    "kembali, akhir"
)

_LENGTH = Column("length", "the length of the fish", _LENGTHS, signed=False)
_MIDLENGTH = replace(
    _LENGTH,
    meaning="the mid-length of the class",
    aliases=(*_LENGTHS, *_names("class, clase, classe, kelas, lower limit, mid point")),
)
_AGE = Column(
    "age", "age in years", _names("t, ages, edad, idade, umur, usia"), signed=False, in_years=True
)

LENGTH_WEIGHT = TableKind(
    "length_weight",
    "Lengths and weights",
    (
        _LENGTH,
        Column("weight", "the weight of the fish", ("P", *sorted(WEIGHT_WORDS)), signed=False),
    ),
    "length (cm),weight (g)\n10.2,11.0\n12.5,20.1\n14.8,33.9\n17.1,50.2\n19.6,77.4\n",
)
LENGTH_AT_AGE = TableKind(
    "length_at_age",
    "Lengths at age",
    (
        _AGE,
        _LENGTH,
        Column(
            "group",
            "sex, or another group to compare",
            _names("sex, sexo, sexe, kelamin, gender, grupo, groupe, kelompok"),
            holds="text",
            required=False,
        ),
        Column(
            "n",
            "the number of fish behind a mean length",
            _names(
                "count, freq, frequency, sample size, number of fish, effectif, jumlah, cantidad"
            ),
            required=False,
            signed=False,
        ),
    ),
    "age (years),length (cm),group\n1,12.1,F\n2,20.4,F\n3,26.0,F\n4,29.8,F\n5,32.1,F\n"
    "1,11.8,M\n2,19.2,M\n3,24.1,M\n4,27.0,M\n5,29.0,M\n",
)
TAGS = TableKind(
    "tags",
    "Tag returns",
    (
        Column("l1", "length at release", ("Lm", *_pairs(_LENGTHS, _RELEASE)), signed=False),
        Column("l2", "length at recapture", ("Lr", *_pairs(_LENGTHS, _RECAPTURE)), signed=False),
        Column(
            "dt",
            "time at large in years",
            _names(
                "t, delta t, Δt, time, at large, liberty, dal, tal, days, years, months, weeks, "
                "elapsed, interval, duration, tiempo, libertad, dias, temps, duree, liberte, "
                "jours, tempo, liberdade, waktu, lama, hari"
            ),
            required=False,
            signed=False,
            in_years=True,
        ),
        Column(
            "released",
            "date of release",
            ("t1", "release", "tagged", *_pairs(_DATES, _RELEASE)),
            holds="date",
            required=False,
        ),
        Column(
            "recaptured",
            "date of recapture",
            ("t2", "recapture", *_pairs(_DATES, _RECAPTURE)),
            holds="date",
            required=False,
        ),
    ),
    "length at release (cm),length at recapture (cm),release date,recapture date\n"
    "20.1,27.9,2022-03-14,2023-01-20\n24.6,29.0,2022-03-14,2022-10-02\n"
    "31.0,37.2,2022-04-02,2023-06-17\n35.5,38.1,2022-04-02,2022-12-28\n"
    "40.2,43.9,2022-05-21,2023-11-05\n",
)
MATURITY = TableKind(
    "maturity",
    "Maturity records",
    (
        _MIDLENGTH,
        Column(
            "mature",
            "yes or no, a gonad stage, or the number of mature fish",
            _names(
                "maturity, stage, gonad stage, mat, maduro, maduros, maduras, madurez, estadio, "
                "matures, maturite, stade, maturidade, matang, tkg"
            ),
            holds="text",
        ),
        Column(
            "examined",
            "the number of fish examined in a length class",
            _names("n, total, sampled, sample size, examinados, effectif, jumlah"),
            required=False,
            signed=False,
        ),
    ),
    "length (cm),mature\n9.5,no\n10.1,no\n10.6,yes\n11.2,no\n11.8,yes\n12.4,yes\n13.0,yes\n",
)
CATCH_AT_AGE = TableKind(
    "catch_at_age",
    "Catch at age",
    (_AGE,),
    "age,2020,2021,2022,2023\n1,520,610,480,555\n2,940,870,1010,820\n3,610,580,540,640\n"
    "4,260,275,250,235\n5,95,105,115,100\n",
    others="year",
)
CODEND = TableKind(
    "codend",
    "Covered codend experiment",
    (
        _MIDLENGTH,
        Column(
            "cover",
            "fish that passed into the cover",
            _names(
                "escaped, sobrecopo, sobre copo, cubierta, cubrecopo, couverture, double poche, "
                "sobressaco, sobre saco, cobertura, penutup, kantong penutup, lolos"
            ),
            signed=False,
            is_count=True,
        ),
        Column(
            "codend",
            "fish kept in the codend",
            _names("cod end, retained, copo, cul, poche, saco, kantong, tertahan"),
            signed=False,
            is_count=True,
        ),
    ),
    "length (cm),cover,codend\n8.5,20,1\n9.5,31,5\n10.5,28,14\n11.5,17,29\n12.5,6,38\n"
    "13.5,2,33\n14.5,0,21\n",
)
GILLNET = TableKind(
    "gillnet",
    "Gillnet experiment",
    (_MIDLENGTH,),
    "length (cm),mesh 6,mesh 7,mesh 8\n15,18,2,0\n17,52,14,1\n19,44,47,11\n21,15,55,38\n"
    "23,3,22,49\n25,0,5,24\n27,0,1,7\n",
    others="mesh size",
)
CATCH_EFFORT = TableKind(
    "catch_effort",
    "Catch and effort",
    (
        Column("year", "the year", _names("yr, año, année, an, tahun"), required=False),
        Column(
            "catch",
            "the catch in weight",
            _names(
                "Y, C, yield, catches, landings, captura, capturas, desembarque, desembarques, "
                "capture, captures, prises, débarquements, tangkapan, produksi"
            ),
            signed=False,
        ),
        Column(
            "effort",
            "fishing effort",
            _names("f, E, esfuerzo, esforço, upaya, trips, boat days, fishing days"),
            required=False,
            signed=False,
        ),
        Column(
            "z",
            "total mortality, per year",
            _names(
                "total mortality, mortalidad total, mortalité totale, mortalidade total, "
                "mortalitas total"
            ),
            required=False,
            signed=False,
        ),
    ),
    "year,catch (t),effort\n2017,410,100\n2018,520,140\n2019,590,190\n2020,615,240\n"
    "2021,580,300\n2022,510,350\n",
)
_YEAR, _CATCH, _EFFORT = CATCH_EFFORT.columns[:3]
_FLEETS = _names(
    "gear, gears, metier, flota, arte, flotte, flottille, engin, frota, petrecho, armada, "
    "alat tangkap"
)
CATCHES = TableKind(
    "catches",
    "Landings",
    (
        replace(_YEAR, required=True),
        replace(_CATCH, aliases=(*_CATCH.aliases, "tonnes", "tons", "weight"), required=False),
        _label("fleet", "the gear or fleet", _FLEETS),
        _EFFORT,
        _label("month", "a part of the year", _names("quarter, mes, mois, bulan, trimestre")),
        _label("place", "a landing place", _names("port, site, puerto, porto, pelabuhan, lokasi")),
        _label("unit", "the unit of the catch", _names("units, unidad, unite, unidade, satuan")),
    ),
    "year,catch (t),fleet\n2022,410,trawl\n2022,95,gill net\n2023,455,trawl\n2023,102,gill net\n"
    "2024,430,trawl\n2024,120,gill net\n",
    spread=("catch", "fleet"),
)
INDEX = TableKind(
    "index",
    "Catch rates",
    (
        replace(_YEAR, required=True),
        Column(
            "index",
            "the catch for a unit of effort, or a survey's index",
            _names("cpue, lpue, pue, catch rate, catch per unit effort, abundance, indice, indeks"),
            signed=False,
        ),
        _label("series", "the fleet or survey", (*_names("fleet, survey, serie"), *_FLEETS)),
        Column("cv", "its standard error over its value", required=False, signed=False),
    ),
    "year,index,series\n2022,31.5,trawl\n2023,28.2,trawl\n2024,24.9,trawl\n",
    spread=("index", "series"),
)

KINDS = {
    kind.name: kind
    for kind in (
        LENGTH_WEIGHT,
        LENGTH_AT_AGE,
        TAGS,
        MATURITY,
        CATCH_AT_AGE,
        CODEND,
        GILLNET,
        CATCH_EFFORT,
        CATCHES,
        INDEX,
    )
}
LENGTH_FREQUENCY_TEMPLATES = {
    "length_frequency": "midlength (cm),2024-01-15,2024-03-15,2024-05-15\n8.5,12,0,0\n"
    "9.5,35,6,0\n10.5,21,28,4\n11.5,5,33,22\n12.5,9,10,37\n13.5,14,8,15\n",
    "fish": "date,species,sex,length (cm)\n2024-01-15,My species,F,10.5\n"
    "2024-01-15,My species,M,12\n2024-01-15,My species,F,9.5\n2024-03-15,My species,M,11.5\n"
    "2024-03-15,My species,F,13\n",
    "fish_by_gear": "date,gear,length (cm)\n2024-01-15,trawl,10.5\n2024-01-15,trawl,12\n"
    "2024-01-15,gill net,16.5\n2024-03-15,trawl,11.5\n2024-03-15,gill net,17\n",
}


# A project file is told from a table by the kind that it gives itself.

KIND = "fisat-widgets project"


def looks_like_project(content: bytes) -> bool:
    """Whether a file is meant as a project, even a damaged or newer one."""
    head = content[:4096]
    return head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and KIND.encode() in head
