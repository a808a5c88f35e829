"""Written dates as days. The whole set decides which field is the day, and says what it assumed."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fisat_widgets.data.dates import from_decimal_years
from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.date_spellings import Spelling, spelling_of
from fisat_widgets.data.reading.cells.numbers import is_blank
from fisat_widgets.data.reading.dates.order import (
    Days,
    Group,
    check_half_converted,
    day_of,
    in_some_order,
)
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.wording import quoted
from fisat_widgets.warning import GradedWarning, note

NOMINAL_YEAR = 2000
_NO_YEAR = f"The dates have no year, so they start in the nominal year {NOMINAL_YEAR}."
_TITLE_YEAR = "The dates have no year, so they start in {}, the year in the title."
_MID_MONTH = note(
    "day_assumed", "The dates give no day, so each sample is put on the 15th of its month."
)


def read_dates(
    cells: Sequence[Cell],
    order: str | None,
    place: Callable[[int], str],
    notes: list[GradedWarning],
    title_year: int | None = None,
) -> np.ndarray:
    """A day for each cell, and NaT for a blank. `place` names the cell at an index.

    title_year: the year in which dates start if they name none.
    """
    members = defaultdict(list)
    for index, cell in enumerate(cells):
        if not is_blank(cell):
            spelling = spelling_of(cell)
            if spelling is None:
                raise _not_a_date(place(index), as_text(cell))
            members[spelling.form].append((index, spelling))
    if any(spelling.is_buddhist for found in members.values() for _, spelling in found):
        notes.append(note("date_form", "The years are read as Buddhist: 2563 is 2020."))
    if "decimal" in members:  # 2020.0 among 2019.5 and 2020.5 is New Year's Day
        members["decimal"] += members.pop("year", [])
    months = [spelling.fields for _, spelling in members.get("month", [])]
    if len(months) + ("season" in members) > 1 and all(m == (y + 1) % 100 for y, m in months):
        members["season"] += members.pop("month", [])  # 2010-11, 2011-12
    if "year" in members and len(members) > 1:
        index = members["year"][0][0]
        raise Refusal(
            f"{place(index)}: {as_text(cells[index])} is only a year, and the other dates are "
            "fuller. Write it as they are.",
            code="year_among_dates",
        )
    groups = {
        form: Group(
            [as_text(cells[index]) for index, _ in found],
            [spelling for _, spelling in found],
            [lambda index=index: place(index) for index, _ in found],  # type: ignore[misc]
            notes,
            title_year,
        )
        for form, found in members.items()
    }
    check_half_converted(groups, order)
    result = np.full(len(cells), "NaT", "datetime64[D]")
    for form, group in groups.items():
        days = _read_group(form, group, order)
        if None in days:
            wrong = days.index(None)
            raise _not_a_date(group.places[wrong](), group.texts[wrong])
        result[[index for index, _ in members[form]]] = days
    return result


def _not_a_date(place: str, text: str) -> Refusal:
    return Refusal(
        f"{place}: {quoted(text)} is not a date. Write dates as 2024-01-31.", code="not_a_date"
    )


def _read_group(form: str, group: Group, order: str | None) -> Days:
    fields, say = group.fields, group.notes.append
    match form:
        case "day":
            return [day_of(*parts) for parts in fields]
        case "serial":
            days = [day_of(*parts) for parts in fields]
            say(
                note(
                    "date_form",
                    f"Dates are read as spreadsheet serial numbers: {group.texts[0]} is {days[0]}.",
                )
            )
            return days
        case "month":
            say(_MID_MONTH)
            return [day_of(year, month, 15) for year, month in fields]
        case "quarter":
            say(
                note(
                    "day_assumed",
                    "The dates are quarters, so each sample is put in the middle of its quarter.",
                )
            )
            return [day_of(year, 3 * quarter - 1, 15) for year, quarter in fields]
        case "year":
            say(note("day_assumed", "The dates are years, so each sample is put on 1 July."))
            return [day_of(year, 7, 1) for (year,) in fields]
        case "season":
            say(
                note(
                    "day_assumed",
                    "The dates are seasons across two years, so each sample is put on 1 January.",
                )
            )
            return [day_of(parts[0] + 1, 1, 1) for parts in fields]
        case "pair":
            return _from_pairs(group, order)
        case "decimal" | "time of year":
            return _from_fractions(group)
        case "month alone":
            say(_MID_MONTH)
            return _without_years([(month, 15) for (month,) in fields], group)
        case "month then number" | "number then month":
            return _month_and_number(group, month_first=form == "month then number")
    return in_some_order(form, group, order)


def _from_fractions(group: Group) -> Days:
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
    group.notes.append(
        note("date_form", f"Dates such as {group.texts[0]} are read as fractions of a year.")
    )
    times = [float(f"{year}.{digits}") for year, digits in zip(years, fractions, strict=True)]
    return [day.date() for day in from_decimal_years(times)]


def _without_years(month_days: list[tuple[int, int]], group: Group) -> Days:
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


def _month_and_number(group: Group, month_first: bool) -> Days:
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
    group.notes.append(
        note("date_form", f"The number in {quoted(group.texts[0])} is read as the day.")
    )
    return _without_years([(month, day) for month, day in group.fields], group)


def _from_pairs(group: Group, order: str | None) -> Days:
    """15/01, 01/15 or 01/20: one number is the month, and the other is a day or a year."""
    readings = {"dmy": [parts[::-1] for parts in group.fields], "mdy": group.fields}
    possible = [each for each, pairs in readings.items() if all(1 <= m <= 12 for m, _ in pairs)]
    if len(possible) > 1 and order not in possible:
        question = f"Which comes first in {quoted(group.texts[0])}?"
        raise AmbiguousInput(question, "date_order", {"the day": "dmy", "the month": "mdy"})
    chosen = order if order in possible else next(iter(possible), None)
    if chosen is None:
        return [None]
    spellings = [Spelling("pair", pair) for pair in readings[chosen]]
    return _month_and_number(replace(group, spellings=spellings), month_first=False)
