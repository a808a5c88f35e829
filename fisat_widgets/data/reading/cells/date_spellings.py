"""The form of one written date. Which field is the day is settled over all of them, in dates.py."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.vocabulary import word_set, words

YEARS = range(1850, 2101)
_MONTH_NAMES = (
    "january enero janvier janeiro januari",
    "february febrero fevrier fevereiro februari pebruari pebrero",
    "march marzo mars marco maret mrt marso",
    "april abril avril",
    "may mayo mai maio mei",
    "june junio juin junho juni hunyo",
    "july julio juillet julho juli hulyo",
    "august agosto aout agustus agt ags agst",
    "september septiembre setiembre septembre setembro setyembre",
    "october octubre octobre outubro oktober oktubre",
    "november noviembre novembre novembro nopember nobyembre",
    "december diciembre decembre dezembro desember disyembre",
)
_MONTHS = {
    name[:letters]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for letters in range(3, len(name) + 1)
    if name[:letters] != "jui"
}
_FILLERS = word_set(
    "de del of the le st nd rd th er x d mon tue wed thu fri sat sun monday tuesday wednesday "
    "thursday friday saturday sunday lunes martes miercoles jueves viernes sabado domingo lundi "
    "mardi mercredi jeudi vendredi samedi dimanche segunda terca quarta quinta sexta feira senin "
    "selasa rabu kamis jumat sabtu minggu"
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_TIME = re.compile(
    r"(?:T|,? +)\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?)?"
    r" ?(?:Z|UTC|[-+]\d\d:?(?:\d\d)?)?$",
    re.IGNORECASE,
)
_PREFIX = re.compile(
    r"^(?:'|(?:[xcyn]|yr|year|a[nñ]o|ann[eé]e|tahun|date|fecha|data|tanggal)[ _.:]*)(?=\d)", re.I
)
_DAY_AND_TIME = re.compile(r"\d+[-/.]\d+[-/.]\d+(?=[ T]\d\d?:)")
_SERIAL_ZERO = date(1899, 12, 30)


class Spelling(NamedTuple):
    """form, and its fields:

    day (y, m, d), serial (y, m, d), month (y, m), quarter (y, q), year (y), season (y),
    pair (a, b), time of year (),
    decimal (y), year first (y, a, b), year last (a, b, y),
    short (a, b, c; no field has four digits), named short (a, m, c),
    month alone (m), month then number (m, n), number then month (m, n).
    """

    form: str
    fields: tuple[int, ...]
    fraction: str = ""


def month_number(text: str) -> int | None:
    found = words(text)
    if len(found) == 1 and found[0].isdecimal():
        return int(found[0]) if 1 <= int(found[0]) <= 12 else None
    if len(found) == 1 and found[0] in _ROMAN:
        return _ROMAN.index(found[0]) + 1
    named = [_MONTHS[word] for word in found if word in _MONTHS]
    return (
        named[0] if len(named) == 1 and all(w in _MONTHS or w.isdecimal() for w in found) else None
    )


@lru_cache(maxsize=32768)
def spelling_of(cell: Cell) -> Spelling | None:
    text = re.sub(r"(?i)\s*\(n ?=[^)]*\)$", "", as_text(cell)[:100])
    text = _PREFIX.sub("", _TIME.sub("", text)).strip()
    if len(text) > 50:
        return None
    if match := re.fullmatch(r"t ?0[.,](\d+)", text):
        return Spelling("time of year", (), match[1])
    if match := re.fullmatch(r"(\d+)(?:[.,](\d+))?", text):
        return _from_number(match[1], match[2] or "")
    if match := re.fullmatch(r"(\d{4}) ?[-/] ?(\d\d|\d{4})", text):
        first, second = map(int, match.groups())
        if first in YEARS and second in (first + 1, (first + 1) % 100) and not 1 <= second <= 12:
            return Spelling("season", (first,))
    if match := re.fullmatch(r"(\d\d?)/(\d\d?)", text):
        return Spelling("pair", tuple(map(int, match.groups())))
    if re.search(r"[^\w\s/.,'°-]", text) or text.startswith("-"):
        return None
    found = words(text)
    if len(found) == 3 and found[1] in _ROMAN and found[0].isdecimal():
        found = (found[0], month_name(_ROMAN.index(found[1]) + 1), found[2])
    found = tuple(word for word in found if word not in _FILLERS)
    numbers = [word for word in found if word.isdecimal()]
    names = [word for word in found if not word.isdecimal()]
    if not names:
        return _from_fields(numbers) if not ("-" in text and re.search("[.,]", text)) else None
    if names in (["q"], ["t"], ["trim"], ["tw"], ["qtr"]) and len(numbers) == 2:
        quarter, year = sorted(map(int, numbers))
        return Spelling("quarter", (year, quarter)) if year in YEARS and 0 < quarter < 5 else None
    if names == ["m"] and len(found) == 3 and found[1] == "m":
        return _from_fields(numbers)
    if len(names) == 1 and names[0] in _MONTHS:
        return _with_month_name(_MONTHS[names[0]], numbers, month_first=found[0] == names[0])
    return None


def _from_number(whole: str, fraction: str) -> Spelling | None:
    number = int(whole)
    if len(whole) <= 2 and len(fraction) == 4 and int(fraction) in YEARS:
        return _from_fields([whole, fraction])
    if number in YEARS:
        is_whole = not fraction.strip("0")
        return Spelling("year", (number,)) if is_whole else Spelling("decimal", (number,), fraction)
    if len(whole) == 5 and 10_000 <= number < 73_000:
        day = _SERIAL_ZERO + timedelta(number)
        return Spelling("serial", (day.year, day.month, day.day))
    if fraction.strip("0"):
        return None
    if len(whole) == 6 and int(whole[:4]) in YEARS:
        return _from_fields([whole[:4], whole[4:]])
    if len(whole) == 8 and int(whole[:4]) in YEARS and int(whole[4:6]) <= 12:
        return _from_fields([whole[:4], whole[4:6], whole[6:]])
    if len(whole) in (7, 8):
        return _from_fields([whole[:-6], whole[-6:-4], whole[-4:]])
    return None


def _from_fields(texts: list[str]) -> Spelling | None:
    fields = tuple(map(int, texts))
    small = [field for field in fields if field not in YEARS]
    if len(fields) == 2 and len(small) == 1 and 1 <= small[0] <= 12:
        return Spelling("month", (max(fields), small[0]))
    if len(fields) != 3 or max(small, default=100) > 99 or len(small) < 2 or fields[1] in YEARS:
        return None
    if len(small) == 3:
        return Spelling("short", fields)
    return Spelling("year first" if fields[0] in YEARS else "year last", fields)


def _with_month_name(month: int, texts: list[str], month_first: bool) -> Spelling | None:
    years = [int(text) for text in texts if int(text) in YEARS]
    rest = [int(text) for text in texts if len(text) <= 2]
    match years, rest:
        case _ if len(years) + len(rest) != len(texts):
            return None
        case [], []:
            return Spelling("month alone", (month,))
        case [year], []:
            return Spelling("month", (year, month))
        case [year], [day]:
            return Spelling("day", (year, month, day))
        case [], [number]:
            form = "month then number" if month_first else "number then month"
            return Spelling(form, (month, number))
        case [], [first, last]:
            return Spelling("named short", (first, month, last))
    return None


def month_name(number: int) -> str:
    return _MONTH_NAMES[number - 1][:3]


def day_part(cell: Cell) -> Cell:
    """A quick cut of the time from a date in figures."""
    found = _DAY_AND_TIME.match(cell) if isinstance(cell, str) else None
    return found[0] if found else cell
