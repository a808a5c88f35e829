"""From written dates to days. The whole set decides which field is the day."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np

from fisat_widgets.data.dates import from_decimal_years
from fisat_widgets.data.reading.cells import (
    Cell,
    WrittenDate,
    as_text,
    date_within,
    in_six_digits,
    is_blank,
    month_number,
    written_date,
)
from fisat_widgets.data.reading.months import month_name
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.vocabulary import role_of, words
from fisat_widgets.data.reading.wording import quoted
from fisat_widgets.warning import GradedWarning, note

# Which field of a date such as 03/04/05 is the day, the month and the year.

ORDERS = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
    "ydm": "year, day, month",
    "ym": "year, month",
}
_ORDERS_OF_FORM = {
    "year first": ("ymd", "ydm"),
    "year last": ("dmy", "mdy"),
    "short": ("dmy", "mdy", "ymd", "ydm"),
    "named short": ("dmy", "ymd"),
    "six digits": ("dmy", "mdy", "ymd"),
}

Days = list[date | None]


@dataclass
class DatesOfOneForm:
    """The dates that are written in one form."""

    texts: list[str]
    spellings: list[WrittenDate]
    notes: list[GradedWarning]
    title_year: int | None = None

    @property
    def fields(self) -> list[tuple[int, ...]]:
        return [spelling.fields for spelling in self.spellings]


def proven_order(cells: Sequence[Cell]) -> str | None:
    spellings = [spelling for cell in cells if (spelling := written_date(cell))]
    for form in ("year last", "short"):
        group = DatesOfOneForm([], [each for each in spellings if each.form == form], [])
        if group.spellings:
            possible = _possible(
                form, {each: _ordered(group, each) for each in _ORDERS_OF_FORM[form]}
            )
            return next(iter(possible)) if len(possible) == 1 else None
    return None


def day_of(year: int, month: int, day: int) -> date | None:
    if year < 100:
        year += 2000 if year <= date.today().year % 100 + 1 else 1900
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _ordered(group: DatesOfOneForm, order: str) -> Days:
    return [day_of(*(parts[order.index(part)] for part in "ymd")) for parts in group.fields]


def in_some_order(form: str, group: DatesOfOneForm, order: str | None) -> Days:
    readings = {each: _ordered(group, each) for each in _ORDERS_OF_FORM[form]}
    if order in readings:
        _note_order(form, group, order, readings[order])
        return readings[order]
    possible = _possible(form, readings)
    if not possible:
        return min(readings.values(), key=lambda days: days.count(None))
    chosen = next(iter(possible))
    if any(days != possible[chosen] for days in possible.values()):
        monthly = [each for each, days in possible.items() if _are_firsts_of_months(days)]
        if len(monthly) != 1:
            raise _which_order(group, possible, "The dates can be read in more than one way.")
        chosen = monthly[0]
    elif chosen == "ydm" and readings["ymd"].count(None) < 2:
        wrong = readings["ymd"].index(None)  # one typing slip must not turn every date round
        question = f"{quoted(group.texts[wrong])} is not a date, unless the day comes first."
        raise AmbiguousInput(question, "date_order", {ORDERS[chosen]: chosen})
    _note_order(form, group, chosen, possible[chosen])
    return possible[chosen]


def _note_order(form: str, group: DatesOfOneForm, order: str, days: Days) -> None:
    if (form, order) != ("year first", "ymd") and days[-1]:
        example = f"{quoted(group.texts[-1])} is {_spelled_out(days[-1])}"
        group.notes.append(note("date_order", f"Dates are read as {ORDERS[order]}: {example}."))


def _possible(form: str, readings: dict[str, Days]) -> dict[str, Days]:
    valid = {order: days for order, days in readings.items() if None not in days}
    if form == "year first":
        return {"ymd": valid["ymd"]} if "ymd" in valid else valid
    if form == "six digits" and len(set(readings["ymd"])) == 1 and "ymd" in valid:
        return valid
    usual = {order: days for order, days in valid.items() if order[0] != "y"}
    # Two digits for the year seldom come first: believe it only if the dates then lie closer.
    if "ymd" in valid and all(2 * _span(valid["ymd"]) < _span(days) for days in usual.values()):
        shortest = min(map(_span, usual.values()), default=366)
        slips = min(readings[order].count(None) for order in readings if order[0] != "y")
        if shortest > 365 and (usual or slips > 1 or len(valid["ymd"]) == 1):
            likely = {order: days for order, days in usual.items() if not _skip_about(days)}
            return {**likely, "ymd": valid["ymd"]}
    return usual


def _skip_about(days: Days) -> bool:
    """Whether each is in a year of its own, in no order: no list of samples is kept so."""
    steps = np.diff([day.year for day in days if day])
    is_each_once = len({day.year for day in days if day}) == len(days) > 3
    return bool(is_each_once and steps.min() < 0 < steps.max())


def _span(days: Days) -> int:
    numbers = [day.toordinal() for day in days if day]
    return max(numbers) - min(numbers)


def _are_firsts_of_months(days: Days) -> bool:
    known = [day for day in days if day]
    return all(day.day == 1 for day in known) and len({day.month for day in known}) >= 3


def _spelled_out(day: date | None) -> str:
    return f"{day.day} {day:%B %Y}" if day else ""


def _which_order(group: DatesOfOneForm, possible: dict[str, Days], doubt: str) -> AmbiguousInput:
    index = next(
        n for n, days in enumerate(zip(*possible.values(), strict=True)) if len(set(days)) > 1
    )
    return AmbiguousInput(
        f"{doubt} Which day is {quoted(group.texts[index])}?",
        "date_order",
        {_spelled_out(days[index]): order for order, days in possible.items()},
    )


def check_half_converted(groups: dict[str, DatesOfOneForm], order: str | None) -> None:
    """A spreadsheet set to another country turns 03/04 round, and leaves 25/04 as text."""
    left = groups.get("year last") or groups.get("short")
    converted = groups.get("year first")
    if order in ("ymd", "ydm") or not left or not converted:
        return
    if all(max(parts[:2]) > 12 for parts in left.fields):
        readings = {each: _ordered(converted, each) for each in ("ymd", "ydm")}
        if None not in readings["ymd"] + readings["ydm"] and readings["ymd"] != readings["ydm"]:
            raise _which_order(
                converted,
                readings,
                "Only the dates up to the 12th are stored as dates, so a spreadsheet may have "
                "swapped their day and month.",
            )


# Written dates as days. The whole set decides which field is the day, and says what it assumed.

NOMINAL_YEAR = 2000
_BAD = "not_a_date"
_NO_YEAR = f"The dates have no year, so they start in the nominal year {NOMINAL_YEAR}."
_TITLE_YEAR = "The dates have no year, so they start in {}, the year in the title."
_MID_MONTH = note(
    "day_assumed", "The dates give no day, so each sample is put on the 15th of its month."
)
_DAYS_ASSUMED = {
    "month": _MID_MONTH,
    "month alone": _MID_MONTH,
    "quarter": "The dates are quarters, so each sample is put in the middle of its quarter.",
    "year": "The dates are years, so each sample is put on 1 July.",
    "season": "The dates are seasons across two years, so each sample is put on 1 January.",
}


def read_dates(
    cells: Sequence[Cell],
    order: str | None,
    place: str,
    notes: list[GradedWarning],
    title_year: int | None = None,
) -> np.ndarray:
    """As `days_of`, but a cell that is no date is refused. `place` may hold {} for its number."""
    days = days_of(cells, order, notes, title_year)
    for n in (n for n in np.flatnonzero(np.isnat(days)).tolist() if not is_blank(cells[n])):
        complaint, code = not_a_date(cells[n], order)
        raise Refusal(f"{place.format(n + 1)}: {quoted(as_text(cells[n]))} {complaint}", code=code)
    return days


def not_a_date(cell: Cell, order: str | None) -> tuple[str, str]:
    """What is wrong with a cell that gave no day, and the code of the refusal."""
    spelling = written_date(cell)
    if spelling and spelling.form == "year":
        return f"is only a year. Write {as_text(cell)} as fully as the others.", "year_among_dates"
    if spelling and order:
        return f"is not a date in the order {ORDERS[order]}. Correct the one or the other.", _BAD
    return "is not a date. Write dates as 2024-01-31.", _BAD


def days_of(
    cells: Sequence[Cell], order: str | None, notes: list[GradedWarning], title_year: int | None
) -> np.ndarray:
    """A day for each cell, and NaT for any that is no date.

    title_year: the year in which dates start if they name none.
    """
    members = defaultdict(list)
    for index, spelling in enumerate(_with_lost_zeros(cells)):
        if spelling:
            members[spelling.form].append((index, spelling))
    if any(spelling.is_buddhist for found in members.values() for _, spelling in found):
        notes.append(note("date_form", "The years are read as Buddhist: 2563 is 2020."))
    if "decimal" in members:  # 2020.0 among 2019.5 and 2020.5 is New Year's Day
        members["decimal"] += members.pop("year", [])
    months = [spelling.fields for _, spelling in members.get("month", [])]
    if len(months) + ("season" in members) > 1 and all(m == (y + 1) % 100 for y, m in months):
        members["season"] += members.pop("month", [])  # 2010-11, 2011-12
    if len(members) > 1:
        members.pop("year", None)
    groups = {
        form: DatesOfOneForm(
            [as_text(cells[index]) for index, _ in found],
            [spelling for _, spelling in found],
            notes,
            title_year,
        )
        for form, found in members.items()
    }
    check_half_converted(groups, order)
    result = np.full(len(cells), "NaT", "datetime64[D]")
    for form, group in groups.items():
        result[[index for index, _ in members[form]]] = _read_group(form, group, order)
    return result


def _with_lost_zeros(cells: Sequence[Cell]) -> list[WrittenDate | None]:
    """A spreadsheet shows 040322 as 40322, which is also its own number for a day of 2010."""
    spellings, texts = list(map(written_date, cells)), list(map(as_text, cells))
    cut = {n: in_six_digits(text) for n, text in enumerate(texts) if re.fullmatch(r"\d{5}", text)}
    numbers = np.unique([int(texts[n]) for n in cut])
    are_scattered = len(numbers) > 1 and np.ptp(numbers) > 20 * 365
    are_scattered |= len(numbers) > 2 and not np.ptp(numbers % 100)  # each ends in the year
    has_six = any(each and each.form == "six digits" for each in spellings)
    if has_six or (are_scattered and all(cut.values())):
        return [cut.get(n, each) for n, each in enumerate(spellings)]
    return spellings


def _from_six_digits(group: DatesOfOneForm, order: str | None) -> Days:
    """200108 is August 2001, or 8 January 2020. 190108 is not August 1901."""
    months = [day_of(100 * century + year, month, 15) for century, year, month in group.fields]
    known = sorted(day for day in months if day and 1950 <= day.year <= date.today().year + 1)
    if order != "ym" and len(known) < 0.8 * len(months):
        return in_some_order("six digits", group, order)
    readings = {each: _ordered(group, each) for each in _ORDERS_OF_FORM["six digits"]}
    if possible := {each: days for each, days in readings.items() if None not in days}:
        if order in possible:
            return in_some_order("six digits", group, order)
        if order is None and _span([*known]) >= 100 * (len(known) - 1):
            raise _which_order(group, {"ym": months, **possible}, "The dates may be months.")
    group.notes.append(_MID_MONTH)
    return months


def _read_group(form: str, group: DatesOfOneForm, order: str | None) -> Days:
    fields = group.fields
    if form in _DAYS_ASSUMED:
        group.notes.append(note("day_assumed", _DAYS_ASSUMED[form]))
    match form:
        case "day":
            return [day_of(*parts) for parts in fields]
        case "serial":
            days = [day_of(*parts) for parts in fields]
            said = f"Dates are read as spreadsheet serial numbers: {group.texts[0]} is {days[0]}."
            group.notes.append(note("date_form", said))
            return days
        case "month":
            return [day_of(year, month, 15) for year, month in fields]
        case "quarter":
            return [day_of(year, 3 * quarter - 1, 15) for year, quarter in fields]
        case "year":
            return [day_of(year, 7, 1) for (year,) in fields]
        case "season":
            return [day_of(parts[0] + 1, 1, 1) for parts in fields]
        case "six digits":
            return _from_six_digits(group, order)
        case "decimal" | "time of year":
            return _from_fractions(group)
        case "month alone":
            return _without_years([(month, 15) for (month,) in fields], group)
        case "month then number" | "number then month":
            return _month_and_number(group, month_first=form == "month then number")
    return in_some_order(form, group, order)


def _from_fractions(group: DatesOfOneForm) -> Days:
    fractions = [spelling.fraction for spelling in group.spellings]
    years = [(parts or (NOMINAL_YEAR,))[0] for parts in group.fields]
    # A spreadsheet shortens 2020.10 to 2020.1.
    months = [int(digits.ljust(2, "0")) for digits in fractions]
    if not group.fields[0]:
        group.notes.append(note("year_assumed", _NO_YEAR))
    elif all(len(digits) <= 2 for digits in fractions) and set(months) <= set(range(1, 13)):
        reading = f"Dates such as {group.texts[0]} are read as year and month."
        group.notes += [note("date_form", reading), _MID_MONTH]
        return [day_of(year, month, 15) for year, month in zip(years, months, strict=True)]
    text = f"Dates such as {group.texts[0]} are read as fractions of a year."
    group.notes.append(note("date_form", text))
    times = [float(f"{year}.{digits}") for year, digits in zip(years, fractions, strict=True)]
    return [day.date() for day in from_decimal_years(times)]


def _without_years(month_days: list[tuple[int, int]], group: DatesOfOneForm) -> Days:
    """Months in running order, such as Nov, Dec, Jan, pass into the next year."""
    steps = [(later[0] - earlier[0]) % 12 for earlier, later in pairwise(month_days)]
    running = max(steps, default=0) <= 6 and (sum(steps) < 12 or len(set(month_days)) <= len(steps))
    turns = [running and later[0] < earlier[0] for earlier, later in pairwise(month_days)]
    years = (group.title_year or NOMINAL_YEAR) + np.cumsum([0, *turns])
    start = _TITLE_YEAR.format(group.title_year) if group.title_year else _NO_YEAR
    group.notes.append(
        note("year_assumed", start + (" They run on into the next year." if any(turns) else ""))
    )
    return [day_of(int(year), *parts) for year, parts in zip(years, month_days, strict=True)]


def _month_and_number(group: DatesOfOneForm, month_first: bool) -> Days:
    """Jan-20 is a month of 2020 to a spreadsheet, and 20-Jan is a day."""
    numbers = {number for _, number in group.fields}
    in_a_row = np.diff(sorted({12 * number + month for month, number in group.fields}))
    gap = in_a_row.max(initial=0)
    if month_first:
        are_years = gap <= 6 or " " not in group.texts[0] or len({m for m, _ in group.fields}) == 1
    else:
        are_years = gap <= 3 and len(numbers) > 1
    if are_years or not numbers <= set(range(1, 32)):
        days = [day_of(year, month, 15) for month, year in group.fields]
        reading = f"{quoted(group.texts[0])} is read as {days[0]:%B %Y}."
        group.notes += [note("date_form", reading), _MID_MONTH]
        return days
    text = f"The number in {quoted(group.texts[0])} is read as the day."
    group.notes.append(note("date_form", text))
    return _without_years([(month, day) for month, day in group.fields], group)


# What the lines above a table say of its date.

_YEAR = re.compile(r"(?<![\d=])(?<!= )(?:19[5-9]|20[0-9])\d(?!\d)")


def year_in(titles: list[str]) -> int | None:
    """The one year that the titles name, or the first of two in a row."""
    years = {int(year) for year in _YEAR.findall(" ".join(titles))}
    return min(years) if years and max(years) - min(years) <= 1 else None


def dates_in(titles: list[str]) -> list[str]:
    """The days and months that titles name. Those on a line such as 'Date: …' come first."""
    labelled = sorted(titles, key=lambda line: "date" not in map(role_of, words(line)))
    return [found for line in labelled if (found := _date_in(line))]


def _date_in(line: str) -> str:
    label, _, rest = line.replace(":", " ", 1).partition(" ")
    if role_of(label) == "month" and len(words(rest)) == 1 and (month := month_number(rest)):
        return month_name(month)
    whole = rest.strip() if role_of(label) in ("date", "month") else line
    for text in (whole, date_within(line)[0]):
        spelling = written_date(text)
        is_number = text.isdecimal() and text != whole and len(text) != 8
        if spelling and spelling.form not in ("year", "season") and not is_number:
            return text
    return ""
