"""The form of one written date. Which field is the day is settled over all of them, in dates.py."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.months import home_months, home_weekdays, month_name
from fisat_widgets.data.reading.vocabulary import word_set, words

YEARS = range(1850, 2101)
_BUDDHIST_YEARS = range(2500, date.today().year + 545)
_FILLERS = word_set("de del of the le st nd rd th er x d")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_TIME = re.compile(
    r"(?:T|,? +)\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\.?)?"
    r" ?(?:Z|UTC|[-+]\d\d:?(?:\d\d)?)?$",
    re.IGNORECASE,
)
_PREFIX = re.compile(
    r"^(?:['#]|(?:[xcyn]|yr|year|a[nñ]o|ann[eé]e|tahun|date|fecha|data|tanggal)[ _.:]*)(?=\d)", re.I
)
_DAY_AND_TIME = re.compile(r"\d+[-/.]\d+[-/.]\d+(?=[ T]\d\d?:)")
_NAME = r"[^\W\d_]{3,10}"
# The fullest forms first. Each looks ahead, so that a false start does not hide a date.
_WITHIN = [
    re.compile(rf"(?=({form})(?!\d))")
    for form in (
        r"(?<!\d)(?:\d{4}([-/._])\d\d?\2\d\d?|\d\d?([-/._])\d\d?\3\d{4}|\d{8})",
        r"(?<!\d)\d{4} ?[年년] ?\d\d? ?[月월](?: ?\d\d? ?[日일])?",
        rf"(?<![^\W_])\d\d?[-_ ]?(?:de )?{_NAME}[-_., ]{{0,2}}(?:de )?\d{{4}}",
        rf"(?<![^\W\d_]){_NAME}\.? \d\d?,? \d{{4}}",
        rf"(?<![^\W_])\d\d?([-_ ]?){_NAME}\2\d\d",
        rf"(?<![^\W\d_]){_NAME}[-_./ ]{{0,2}}(?:del? )?\d{{4}}",
        r"(?<!\d)(?:\d\d?([-/.])\d\d?\2\d\d(?![-/.]\d)|\d{6})",
        r"(?<!\d)\d{4}[-/_]\d\d(?![-/_]\d)|(?<![^\W_])\d\d?[-/]\d{4}",
        r"(?<!\d)\d{4}",
    )
]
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
    is_buddhist: bool = False


def month_number(text: str) -> int | None:
    found = words(text)
    if len(found) == 1 and found[0].isdecimal():
        return int(found[0]) if 1 <= int(found[0]) <= 12 else None
    if len(found) == 1 and found[0] in _ROMAN:
        return _ROMAN.index(found[0]) + 1
    names = [word for word in found if not word.isdecimal()]
    return home_months().get(names[0]) if len(names) == 1 else None


def common_era(text: str) -> str:
    """The text with each Buddhist year, such as 2563, as the year 543 before."""
    return re.sub(
        r"(?<!\d)(?<!\d{4}[.,])25\d\d(?=(?:[01]\d[0-3]\d)?(?!\d))",
        lambda year: str(int(year[0]) - 543 * (int(year[0]) in _BUDDHIST_YEARS)),
        text,
    )


@lru_cache(maxsize=32768)
def spelling_of(cell: Cell) -> Spelling | None:
    text = re.sub(r"(?i)\s*\(n ?=[^)]*\)$", "", as_text(cell)[:100])
    text = _PREFIX.sub("", _TIME.sub("", text)).strip()
    if len(text) > 50:
        return None
    if "25" in text and (common := common_era(text)) != text:
        spelling = spelling_of(common)
        return spelling and spelling._replace(is_buddhist=True)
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
    if match := re.fullmatch(r"(\d{4}) ?[年년](?: ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])?)?", text):
        return spelling_of("-".join(part.zfill(2) for part in match.groups() if part))
    if re.search(r"[^\w\s/.,'°-]", text) or text.startswith("-"):
        return None
    found = words(text)
    if len(found) == 3 and found[1] in _ROMAN and found[0].isdecimal():
        found = (found[0], month_name(_ROMAN.index(found[1]) + 1), found[2])
    found = tuple(word for word in found if word not in _FILLERS)
    numbers = [word for word in found if word.isdecimal()]
    names = [word for word in found if not word.isdecimal() and word not in home_weekdays()]
    if not names:
        return _from_fields(numbers) if not ("-" in text and re.search("[.,]", text)) else None
    if names in (["q"], ["t"], ["trim"], ["tw"], ["qtr"]) and len(numbers) == 2:
        quarter, year = sorted(map(int, numbers))
        return Spelling("quarter", (year, quarter)) if year in YEARS and 0 < quarter < 5 else None
    if names == ["m"] and len(found) == 3 and found[1] == "m":
        return _from_fields(numbers)
    if len(names) == 1 and (month := home_months().get(names[0])):
        month_first = not numbers or found.index(names[0]) < found.index(numbers[0])
        return _with_month_name(month, numbers, month_first)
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


def day_part(cell: Cell) -> Cell:
    """A quick cut of the time from a date in figures."""
    found = _DAY_AND_TIME.match(cell) if isinstance(cell, str) else None
    return found[0] if found else cell


def date_within(text: str) -> tuple[str, str]:
    """The date in a code or a title, such as ST03-20190514-A, and the rest; or no date."""
    text = text[:200]
    for pattern in _WITHIN:
        found = {
            (day, text[: match.start()] + " " + text[match.end(1) :])
            for match in pattern.finditer(text)
            if (day := _as_date(match[1]))
        }
        if found:
            return found.pop() if len(found) == 1 else ("", text)
    found_day = re.search(r"(?<!\d)((?:19[5-9]|20[0-4])\d[01]\d[0-3]\d)\d{1,4}(?!\d)", text)
    if found_day and _as_date(found_day[1]):  # with the number of the sample run on
        return found_day[1], text.replace(found_day[1], " ")
    return "", text


def _as_date(text: str) -> str:
    if (
        len(text) == 6
        and text.isdecimal()
        and not re.match(r"(19[5-9]|20[0-4])\d(0[1-9]|1[012])", text)
    ):
        text = f"{text[:2]}-{text[2:4]}-{text[4:]}"
    spelling = spelling_of(text.replace("_", "-"))
    if not spelling or spelling.form in ("month alone", "decimal"):
        return ""
    small = sorted(field for field in spelling.fields if field not in YEARS)
    return (
        text.replace("_", "-")
        if not small or (small[0] <= 12 and 0 < small[len(small) // 2] <= 31)
        else ""
    )


def dates_in_codes(codes: list[str], years: bool = True) -> list[tuple[str, str]]:
    """As `date_within`. Four digits count as a year only if `years`, and if every code has one."""
    found = [date_within(code) for code in codes]
    is_year = [len(day) == 4 for day, _ in found]
    future = any(len(day) == 4 and date.today().year < int(common_era(day)) for day, _ in found)
    numbered = [bool(re.search(r"\d{3}", code)) for code in codes]
    if years and is_year == numbered and not future:
        return found
    return [
        ("", code) if len(day) == 4 else (day, rest)
        for code, (day, rest) in zip(codes, found, strict=True)
    ]
