"""What one cell says: a number, a length class, a date or a word."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta
from enum import Enum, auto
from functools import lru_cache
from numbers import Real
from typing import Any, NamedTuple

import pandas as pd

from fisat_widgets.data.reading.months import common_months, common_weekdays, month_name
from fisat_widgets.data.reading.vocabulary import word_set, words

# A cell is text, or a float where the source itself said that it is a number.

Cell = str | float

# Arabic, Persian, Devanagari, Bengali, Thai, Burmese and Khmer.
_ZEROS = (0x660, 0x6F0, 0x966, 0x9E6, 0xE50, 0x1040, 0x17E0)
_PLAIN_CHARACTERS = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # full-width forms
    **{zero + digit: ord("0") + digit for zero in _ZEROS for digit in range(10)},
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" ")),
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), ord("-")),
    **dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff")),
}


def as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        if value.isascii():
            return value.strip()
        return unicodedata.normalize("NFC", value).translate(_PLAIN_CHARACTERS).strip()
    if type(value) is float:
        return value if value == value else ""
    if value is None or value is pd.NaT or value is pd.NA or value != value:
        return ""
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, date):
        return value.isoformat()[:10]
    return str(value)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


# Numbers as people type them: decimal commas, thousands marks, units and signs for 'nothing'.

_UNKNOWN = word_set("na n/a n.a. nan <na> null nat nd n.d. n/d s/d s/i")
_BLANKS = _UNKNOWN | {"", "-", "--", "---", ".", "..", "...", "_", "·", "none", "nil"}
_BLANKS |= {"(blank)", "(en blanco)", "(vide)", "(vazio)", "(kosong)"}  # of pivot tables
NEVER_CALCULATED = "=formula never calculated"
_ERROR = re.compile(rf"#[¡¿]?[^\W\d]+(?:/\w+[!?]?|[!?])|#NV|Err:\d+|{NEVER_CALCULATED}")
_LARGEST = 1e18
_BODY = (
    r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?"
    r"|\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d*)?"
    r"|\d{1,3}(?:\.\d{3})+(?:,\d*)?"
    r"|(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d{1,3})?"
)
_NUMBER = re.compile(rf"'?([-+]?(?:{_BODY})) ?(%|mm|cm|m|in|kg|gr?|t)?", re.IGNORECASE)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell.lower() in _BLANKS or cell.upper() == "#N/A")


def is_unknown(cell: Cell) -> bool:
    """A blank that says 'not known', where a dash says 'none'."""
    return isinstance(cell, str) and cell.lower() in _UNKNOWN


def is_error(cell: Cell) -> bool:
    """What a spreadsheet shows for a formula that failed, in any language. #N/A is a blank too."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def reads_either_way(cell: Cell) -> bool:
    """1.234 and 1,234 are about one in some countries, and over a thousand in others."""
    if isinstance(cell, float) or len(cell) > 11 or not _EITHER_WAY.match(cell):
        return False
    match = _NUMBER.fullmatch(cell)
    return bool(match and _EITHER_WAY.fullmatch(match[1]))


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            for part in cell.split("-"):
                match = _NUMBER.fullmatch(part.strip())
                if match and not _EITHER_WAY.fullmatch(match[1]):
                    marks.add(_own_mark(match[1]))
    return marks - {""}


def _own_mark(body: str) -> str:
    last = max(".,", key=body.rfind)
    if last not in body:
        return ""
    return last if body.count(last) == 1 else ".,".replace(last, "")


def parse_number(cell: Cell, decimal: str = ".") -> tuple[float, str]:
    """The value, or NaN, and any unit typed beside it. `decimal` settles only 1.234 and 1,234."""
    if isinstance(cell, float):
        return (cell if abs(cell) < _LARGEST else math.nan), ""
    if decimal == "." and cell.isascii() and cell.replace(".", "", 1).isdigit():
        return (value if (value := float(cell)) < _LARGEST else math.nan), ""
    match = _NUMBER.fullmatch(cell)
    if not match:
        return math.nan, ""
    body = match[1]
    mark = decimal if _EITHER_WAY.fullmatch(body) else _own_mark(body) or "."
    digits = re.sub(r"[ '’,]" if mark == "." else r"[ '’.]", "", body)
    return parse_number(float(digits.replace(",", ".")))[0], (match[2] or "").lower()


# Labels of length classes: a number, a range, or an open class at either end.

_N = r"(\d+(?:[.,]\d+)?)"
_UNIT = r" ?(?:mm|cm)?"
_LESS = r"(?:<=?|≤|≦|⩽)"
_GREATER = r"(?:>=?|≥|≧|⩾)"
_WORD = r"[^\W\d]{1,8}"
_RANGES = (
    re.compile(
        rf"{_N}{_UNIT} ?(?:-+ ?{_LESS}?|to ?<?|a|à|s/d|s\.d\.?|_|[~〜至到]|\|-+) ?{_N}{_UNIT}"
    ),
    re.compile(rf"[\[(\]] ?{_N} ?[-;] ?{_N} ?[\])\[]{_UNIT}"),
    re.compile(r"[\[(\]] ?([\d.]+) ?, ?([\d.]+) ?[\])\[]"),
    # 10 bis 12, от 10 до 12, 10 ≤ L < 12, and ≥10 and <12, in any language
    re.compile(rf"(?:{_WORD} )?{_N}{_UNIT} {_WORD} {_LESS}? ?{_N}{_UNIT}"),
    re.compile(rf"{_N}{_UNIT} ?{_LESS} ?(?:\D{{1,12}}?{_LESS} ?)?{_N}{_UNIT}"),
    re.compile(rf"(?:{_WORD} ?)?{_GREATER} ?{_N}\D{{0,12}}?(?:{_LESS}|-) ?{_N}{_UNIT}"),
    re.compile(rf"{_N}{_UNIT}以上[-~〜 ]?{_N}{_UNIT}未満"),
)
_MORE = (
    r"(?:and|or|&|y|o|et|ou|e|dan|ke) ?(?:over|above|more|up|larger|m[aá]s|plus|mais|atas|lebih|\+)"
)
_PLUS = re.compile(
    rf"{_N}{_UNIT} ?(?:\+|plus|以上|{_MORE}|{_LESS} ?{_WORD}){_UNIT}"
    rf"|(?:(?:[a-z]?l ?|x ?)?{_GREATER}|over|above) ?{_N}{_UNIT}"
)
_MINUS = re.compile(rf"(?:(?:[a-z]?l ?|x ?)?{_LESS}|under|below) ?{_N}{_UNIT}|{_N}{_UNIT}未満")


class ClassLabel(NamedTuple):
    """`value` is the number, or where the range starts; `open_end` is 1 for 50+ and −1 for <10.

    is_exact: the range is written as inequalities, so `upper` is the limit and no last value.
    row: where it first stands in the source, if it labels a row.
    """

    value: float
    upper: float = math.nan
    open_end: int = 0
    unit: str = ""
    is_exact: bool = False
    row: int = 0


def parse_label(cell: Cell, decimal: str = ".") -> ClassLabel:
    value, unit = parse_number(cell, decimal)
    if isinstance(cell, float) or not math.isnan(value):
        return ClassLabel(value, unit=unit)
    text = cell.lower().lstrip("'")
    unit = "".join(re.findall("mm|cm", text)[:1])
    if match := re.fullmatch(rf"{_N} ?-", text):
        return ClassLabel(parse_number(match[1], decimal)[0])
    is_exact = bool(re.search(r"\d\D*(<(?!=)|未満)\D*\d[^<≤]*$|未満", text))
    for pattern in _RANGES:
        if match := pattern.fullmatch(text):
            lower, upper = (parse_number(part, decimal)[0] for part in match.groups())
            is_date = lower <= 31 and upper > 1850  # 15 maart 2020
            is_range = lower < upper and not is_date
            return ClassLabel(lower, upper, 0, unit, is_exact) if is_range else ClassLabel(math.nan)
    for pattern, open_end in ((_PLUS, 1), (_MINUS, -1)):
        if match := pattern.fullmatch(text):
            return ClassLabel(
                parse_number(match[1] or match[2], decimal)[0], math.nan, open_end, unit
            )
    return ClassLabel(math.nan)


def header_label(cell: Cell) -> Cell:
    """A header without what programs and people put before a length: X10.5, L_12, TL 30."""
    if isinstance(cell, float):
        return cell
    return re.sub(
        r"^(?:#|x|[tfsm]?l|len|length|lt|talla|size|cm|mm)[ _.]?(?=\d)", "", cell, flags=re.I
    )


# The form of one written date. Which field is the day is settled over all of them, in dates.py.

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
WITHOUT_YEAR = ("month alone", "number then month", "month then number")
_SERIAL_ZERO = date(1899, 12, 30)


class WrittenDate(NamedTuple):
    """form, and its fields:

    day (y, m, d), serial (y, m, d), month (y, m), quarter (y, q), year (y), season (y),
    time of year (), six digits (a, b, c), decimal (y), year first (y, a, b), year last (a, b, y),
    short (a, b, c; no field has four digits), named short (a, m, c),
    month alone (m), month then number (m, n), number then month (m, n).
    """

    form: str
    fields: tuple[int, ...]
    fraction: str = ""
    is_buddhist: bool = False


def month_number(text: str) -> int | None:
    found = words(text)
    if len(found) == 1 and found[0].isdecimal() and not text.startswith("-"):
        return int(found[0]) if 1 <= int(found[0]) <= 12 else None
    if len(found) == 1 and found[0] in _ROMAN:
        return _ROMAN.index(found[0]) + 1
    names = [word for word in found if not word.isdecimal()]
    return common_months().get(names[0]) if len(names) == 1 else None


def common_era(text: str) -> str:
    """The text with each Buddhist year, such as 2563, as the year 543 before."""
    return re.sub(
        r"(?<!\d)(?<!\d{4}[.,])25\d\d(?=(?:[01]\d[0-3]\d)?(?!\d))",
        lambda year: str(int(year[0]) - 543 * (int(year[0]) in _BUDDHIST_YEARS)),
        text,
    )


@lru_cache(maxsize=32768)
def written_date(cell: Cell) -> WrittenDate | None:
    text = re.sub(r"(?i)\s*\(n ?=[^)]*\)$", "", as_text(cell)[:100])
    text = _PREFIX.sub("", _TIME.sub("", text)).strip()
    if len(text) > 50:
        return None
    if "25" in text and (common := common_era(text)) != text:
        spelling = written_date(common)
        return spelling and spelling._replace(is_buddhist=True)
    if match := re.fullmatch(r"t ?0[.,](\d+)", text):
        return WrittenDate("time of year", (), match[1])
    if match := re.fullmatch(r"(\d+)(?:[.,](\d+))?", text):
        return _from_number(match[1], match[2] or "")
    if match := re.fullmatch(r"(\d{4}) ?[-/] ?(\d\d|\d{4})", text):
        first, second = map(int, match.groups())
        if first in YEARS and second in (first + 1, (first + 1) % 100) and not 1 <= second <= 12:
            return WrittenDate("season", (first,))
    if match := re.fullmatch(r"(\d{4}) ?[年년](?: ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])?)?", text):
        return written_date("-".join(part.zfill(2) for part in match.groups() if part))
    if re.search(r"[^\w\s/.,'°-]", text) or text.startswith("-"):
        return None
    found = words(text)
    if len(found) == 3 and found[1] in _ROMAN and found[0].isdecimal():
        found = (found[0], month_name(_ROMAN.index(found[1]) + 1), found[2])
    found = tuple(word for word in found if word not in _FILLERS)
    numbers = [word for word in found if word.isdecimal()]
    names = [word for word in found if not word.isdecimal() and word not in common_weekdays()]
    if not names:
        return _from_fields(numbers) if not ("-" in text and re.search("[.,]", text)) else None
    if names in (["q"], ["t"], ["trim"], ["tw"], ["qtr"]) and len(numbers) == 2:
        quarter, year = sorted(map(int, numbers))
        is_quarter = year in YEARS and 0 < quarter < 5
        return WrittenDate("quarter", (year, quarter)) if is_quarter else None
    if names == ["m"] and len(found) == 3 and found[1] == "m":
        return _from_fields(numbers)
    if len(names) == 1 and (month := common_months().get(names[0])):
        month_first = not numbers or found.index(names[0]) < found.index(numbers[0])
        return _with_month_name(month, numbers, month_first)
    return None


def _from_number(whole: str, fraction: str) -> WrittenDate | None:
    number = int(whole)
    if len(whole) <= 2 and len(fraction) == 4 and int(fraction) in YEARS:
        return _from_fields([whole, fraction])
    if number in YEARS:
        return WrittenDate("decimal" if fraction.strip("0") else "year", (number,), fraction)
    if len(whole) == 5 and 18_264 <= number < 73_000:  # from 1950 to 2099
        day = _SERIAL_ZERO + timedelta(number)
        return WrittenDate("serial", (day.year, day.month, day.day))
    if fraction.strip("0"):
        return None
    if len(whole) in (5, 6):
        return in_six_digits(whole)
    if len(whole) == 8 and int(whole[:4]) in YEARS and int(whole[4:6]) <= 12:
        return _from_fields([whole[:4], whole[4:6], whole[6:]])
    if len(whole) in (7, 8):
        return _from_fields([whole[:-6], whole[-6:-4], whole[-4:]])
    return None


def in_six_digits(digits: str) -> WrittenDate | None:
    """If they could be a day in some order, or a year and a month."""
    a, b, c = (int(digits.zfill(6)[n : n + 2]) for n in (0, 2, 4))
    is_day = any(0 < m <= 12 and 0 < d <= 31 for d, m in ((a, b), (b, a), (c, b)))
    is_month = 100 * a + b in YEARS and 0 < c <= 12
    return WrittenDate("six digits", (a, b, c)) if is_day or is_month else None


def _from_fields(texts: list[str]) -> WrittenDate | None:
    fields = tuple(map(int, texts))
    small = [field for field in fields if field not in YEARS]
    if len(fields) == 2 and len(small) == 1 and 1 <= small[0] <= 12:
        return WrittenDate("month", (max(fields), small[0]))
    if len(fields) != 3 or max(small, default=100) > 99 or len(small) < 2 or fields[1] in YEARS:
        return None
    if len(small) == 3:
        return WrittenDate("short", fields)
    return WrittenDate("year first" if fields[0] in YEARS else "year last", fields)


def _with_month_name(month: int, texts: list[str], month_first: bool) -> WrittenDate | None:
    years = [int(text) for text in texts if int(text) in YEARS]
    rest = [int(text) for text in texts if len(text) <= 2]
    match years, rest:
        case _ if len(years) + len(rest) != len(texts):
            return None
        case [], []:
            return WrittenDate("month alone", (month,))
        case [year], []:
            return WrittenDate("month", (year, month))
        case [year], [day]:
            return WrittenDate("day", (year, month, day))
        case [], [number]:
            form = "month then number" if month_first else "number then month"
            return WrittenDate(form, (month, number))
        case [], [first, last]:
            return WrittenDate("named short", (first, month, last))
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
    spelling = written_date(text.replace("_", "-"))
    if not spelling or spelling.form in ("month alone", "decimal"):
        return ""
    small = sorted(field for field in spelling.fields if field not in YEARS)
    is_possible = not small or (small[0] <= 12 and 0 < small[len(small) // 2] <= 31)
    return text.replace("_", "-") if is_possible else ""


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


# The type of a single cell, as far as can be told without its neighbours.


class CellType(Enum):
    BLANK = auto()
    NUMBER = auto()
    DATE = auto()
    WORD = auto()

    @property
    def is_value(self) -> bool:
        return self in (CellType.NUMBER, CellType.DATE)


@lru_cache(maxsize=8192)
def type_of(cell: Cell) -> CellType:
    """Class labels such as 10-12 count as numbers, as do years, serial dates and #DIV/0!."""
    if is_error(cell):
        return CellType.NUMBER
    if is_blank(cell):
        return CellType.BLANK
    if isinstance(cell, float) or _NUMBER.fullmatch(cell):
        return CellType.NUMBER
    if len(cell) > 50:
        return CellType.WORD
    if written_date(cell) and not (re.match(r"\d+-\d{4}$", cell) and len(cell) > 7):
        return CellType.DATE
    return CellType.WORD if math.isnan(parse_label(cell).value) else CellType.NUMBER
