"""The date of each row or sample: from the table, from the user, or nominal."""

import re
from contextlib import nullcontext, suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.data.reading import limits, vocabulary
from fisat_widgets.data.reading.cells import (
    Cell,
    CellType,
    as_cell,
    as_text,
    common_era,
    dates_in_codes,
    day_part,
    is_blank,
    month_number,
    parse_number,
    type_of,
    written_date,
)
from fisat_widgets.data.reading.columns import (
    PARTS,
    coded_columns,
    date_header,
    mostly,
    numbers_are_dates,
)
from fisat_widgets.data.reading.dates import NOMINAL_YEAR, dates_in, days_of, not_a_date, read_dates
from fisat_widgets.data.reading.hints import GIVE_DATES, Hints
from fisat_widgets.data.reading.layouts import Layout
from fisat_widgets.data.reading.months import month_name
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.wording import counted, listing, quoted, rows_named
from fisat_widgets.warning import GradedWarning, caution, note

_UNDATED = (
    "Some fish of {} have no full date, and are left out: {}.",
    "Fish of {} have no full date, and are put in the middle of their month or year: {}.",
)

# The date of each row of a table, from one column or from year, month and day columns.


def row_dates(table: Table, columns: list[int], order: str | None) -> np.ndarray:
    """A day for each row; NaT where it has none."""
    codes = np.column_stack([_without_times(table, column) for column in columns])
    which = np.zeros(len(codes), np.int64)
    for part in codes.T:
        which = pd.factorize(which * len(table.body.values) + part)[0]
    firsts = np.unique(which, return_index=True)[1]
    rows = [[table.body.values[code] for code in codes[row]] for row in firsts]
    roles = _roles(table, columns)
    cells = [_written_whole(dict(zip(roles, row, strict=True))) for row in rows]
    if roles == ["date"] and columns[0] in table.of_type(CellType.WORD) + coded_columns(table):
        cells = _out_of_codes(table, columns[0], cells)
    days = days_of(cells, order or table.date_order, table.notes, table.title_year)
    wrong = np.isnat(days) & ~np.fromiter(map(is_blank, cells), bool)
    for first in np.flatnonzero(wrong)[:1]:
        complaint, code = not_a_date(cells[first], order or table.date_order)
        beside = f"with {table.named(columns[:-1])} " * (len(columns) > 1)
        table.refuse_any(wrong[which], columns[-1:], beside + complaint, code=code)
    if roles == ["date"]:
        _note_disagreement(table, columns[0], days[which])
    return days[which]


def _out_of_codes(table: Table, column: int, cells: list[Cell]) -> list[Cell]:
    """A code that holds no date stays, to be refused by name."""
    codes = list(map(as_text, cells))
    found = dates_in_codes(codes, years=table.roles[column] != "date")
    for code, (day, _) in [pair for pair in zip(codes, found, strict=True) if pair[1][0]][:1]:
        said = f"Dates are taken from within {table.named([column])}: {quoted(code)} is {day}."
        table.note("date_from_code", said)
    return [
        cell if written_date(cell) else day or cell
        for cell, (day, _) in zip(cells, found, strict=True)
    ]


def _roles(table: Table, columns: list[int]) -> list[str]:
    known = [table.roles[n] for n in columns]
    if len(columns) > 1 and not known[0] and numbers_are_dates(table, columns[0]):
        known[0] = "year"
    if len(columns) == 1:
        return known if known[0] in ("year", "month", "quarter") else ["date"]
    if (
        len(columns) == 2
        and known[0] == "year"
        and (known[1] not in PARTS or table.types[columns[1]] is CellType.DATE)
    ):
        is_month = mostly(table, columns[1], lambda text: text.isalnum() and month_number(text))
        return ["year", "month" if is_month else "date"]
    if set(known) <= set(PARTS) and len(set(known)) == len(known):
        return known
    if len(columns) > 3:
        cause = "Give at most three columns: year, month and day."
        raise Refusal(cause, code="bad_hint", about="date_column")
    return ["month", "day"] if known[:-1] == ["month"] else ["year", "month", "day"][: len(columns)]


def _written_whole(parts: dict[str, Cell]) -> Cell:
    if list(parts) == ["date"]:
        return parts["date"]
    texts = {
        part: as_text(cell).removesuffix(".0")
        for part, cell in parts.items()
        if not (is_blank(cell) or parse_number(cell)[0] < 0)  # −9 and −1 stand for missing
    }
    if parts.keys() - texts.keys() - {"day"}:
        return ""
    year = texts.get("year", "")
    if re.fullmatch(r"\d\d?", year):
        year = str(pd.to_datetime(year.zfill(2), format="%y").year)
    if "date" in texts:
        return f"{texts['date']} {year}"
    for part in ("week", "day"):
        if set(parts) == {"year", part}:
            return _within_year(year, part, texts[part]) if part in texts else ""
    if "quarter" in texts:
        return f"{year or 2000} Q{texts['quarter'].upper().strip('QT ')}"
    month = texts.get("month", "")
    if len(parts) == 1 and (spelling := written_date(month)) and spelling.form != "month alone":
        return month
    if number := month_number(month):
        month = month_name(number)
    elif month:
        return f"month {month}"
    return " ".join(filter(None, (texts.get("day"), month, year)))


def _note_disagreement(table: Table, column: int, days: np.ndarray) -> None:
    index = pd.DatetimeIndex(days)
    wrong, others = np.zeros(len(days), bool), table.having("year", "month")
    for other in others:
        cells, which = table.body.distinct(other)
        texts = [common_era(as_text(cell)) for cell in cells]
        if table.roles[other] == "year":
            stated, actual = [int(t) if re.fullmatch(r"\d{4}", t) else 0 for t in texts], index.year
        else:
            stated, actual = [month_number(text) or 0 for text in texts], index.month
        values = np.array(stated)[which]
        wrong |= (values > 0) & (values != actual) & index.notna()
    if wrong.any() and column not in others:
        said = (
            f"{table.named([column])} disagrees with {table.named(others, 'or')} in "
            f"{counted(wrong.sum(), 'row')}, first in row {table.body.rows[wrong][0]}. "
            f"{table.named([column])} is used."
        )
        table.notes.append(caution("dates_disagree", said, "data"))


def _within_year(year: str, part: str, text: str) -> str:
    """A day of the year, or the middle of a week, as a date; anything else as it stands."""
    number, year = parse_number(text)[0], common_era(year)
    if not re.fullmatch(r"[12]\d{3}", year) or not 1 <= number <= (53 if part == "week" else 366):
        return f"{part} {text} of {year}"
    first = date.fromisocalendar(int(year), 1, 4) if part == "week" else date(int(year), 1, 1)
    return str(first + timedelta((number - 1) * (7 if part == "week" else 1)))


def _without_times(table: Table, column: int) -> Any:
    """The column's codes, with one for each day: every fish may have a time of its own."""
    which, codes = pd.factorize(table.body.codes[:, column])
    first_of_day: dict[Cell, int] = {}
    days = (day_part(table.body.values[code]) for code in codes.tolist())
    return np.fromiter(map(first_of_day.setdefault, days, codes.tolist()), np.int64)[which]


# The date of each sample: from the table, from the user, or nominal.


def _given_dates(hints: Hints, count: int, notes: list[GradedWarning]) -> np.ndarray:
    """A year or a month stands for its middle, as it does in a header."""
    given = list(hints.dates) if pd.api.types.is_list_like(hints.dates) else [hints.dates]
    if len(given) != count:
        cause = (
            f"Give one date for each sample, and not {counted(len(given), 'date')} for "
            f"{counted(count, 'sample')}."
        )
        raise Refusal(cause, code="wrong_number_of_dates", about="dates")
    days = days_of(cells := list(map(as_cell, given)), hints.date_order or "ymd", notes, None)
    for n in np.flatnonzero(np.isnat(days))[:1].tolist():
        complaint, code = not_a_date(cells[n], None)
        raise Refusal(f"{quoted(as_text(cells[n]))} {complaint}", code=code, about="dates")
    return days


def _nominal_date(table: Table, hints: Hints) -> np.ndarray:
    """The date of a lone sample: from a line such as 'Date: 15 May 2020', or else made up."""
    labelled = [
        line for line in table.margins if vocabulary.role_of(line.partition(" ")[0]) == "date"
    ]
    for found in dates_in([*labelled, *table.titles])[:1]:
        notes = [note("date_from_title", f"The date is taken from a title: {quoted(found)}.")]
        with nullcontext() if found in dates_in(labelled) else suppress(Refusal):
            days = read_dates([found], hints.date_order, "The date", notes, table.title_year)
            table.notes.extend(notes)
            return days
    table.notes.extend(_lost_dates(table))
    table.note(
        "nominal_date",
        f"There are no dates, so this is one sample with the nominal date "
        f"1 January {NOMINAL_YEAR}.",
    )
    return np.array([f"{NOMINAL_YEAR}-01-01"], "datetime64[D]")


def _lost_dates(table: Table) -> list[GradedWarning]:
    """Signs that a table without dates is several samples."""
    if {"parentindex", "parentkey"} & set(map(vocabulary.simplified, table.names)):
        text = (
            "These rows are a repeated group of a form, and no date is found for them. Open the "
            "whole export as it came: the workbook, or the zip file."
        )
        return [caution("dates_not_used", text, "data")]
    for line in table.titles:
        if len({word for word in line.split() if type_of(word) is CellType.DATE}) > 2:
            text = (
                f"The dates in {quoted(line)} are not used, so the fish are one sample. Mark them."
            )
            return [caution("dates_not_used", text, "data")]
    return []


def header_dates(table: Table, columns: list[int], hints: Hints) -> np.ndarray:
    limits.check_samples(len(columns))
    cells = [date_header(table.header[n]) for n in columns]
    if hints.dates is not None:
        return _given_dates(hints, len(columns), table.notes)
    if len(cells) == 1 and not type_of(cells[0]).is_value and not written_date(cells[0]):
        return _nominal_date(table, hints)
    place = "The header of sample {}"
    days = read_dates(cells, hints.date_order, place, table.notes, table.title_year)
    if len(np.unique(days)) < len(days) and not table.layout:
        repeated = pd.unique(days[pd.Series(days).duplicated()]).astype("datetime64[D]")
        text = f"More than one sample is dated {listing(repeated)}; they are kept apart."
        table.note("repeated_dates", text)
    return days


def row_days(table: Table, layout: Layout, hints: Hints, samples: int) -> np.ndarray:
    """Dates that are given stand for those of the table, in the order in which they first come."""
    if hints.dates is not None and layout.dates:
        which, distinct = pd.MultiIndex.from_arrays(table.body.codes[:, layout.dates].T).factorize()
        return _given_dates(hints, len(distinct), table.notes)[which]
    if hints.dates is not None:
        return np.broadcast_to(_given_dates(hints, samples, table.notes), len(table.body))
    if not layout.dates:
        return np.broadcast_to(_nominal_date(table, hints), len(table.body))
    numbers = np.unique(table.rough(layout.dates[0]))
    is_plain = len(layout.dates) == 1 and table.roles[layout.dates[0]] not in ("month", "quarter")
    if is_plain and len(numbers) > 1 and (numbers == np.arange(len(numbers)) + 1).all():
        cause = f"{table.named(layout.dates)} numbers the samples, and holds no dates. Add them."
        raise Refusal(cause, GIVE_DATES, code="sample_without_date")
    return _with_years_alone(table, row_dates(table, layout.dates, hints.date_order))


def _with_years_alone(table: Table, days: np.ndarray) -> np.ndarray:
    """A row that lacks its date takes its year and month, or a year that would else be lost."""
    lacking, years = np.flatnonzero(np.isnat(days)), table.having("year")[:1]
    if not (len(lacking) and years):
        return days
    with suppress(Refusal):  # the rows then stay without a date
        own = row_dates(table.take(lacking), years, None)
        months = row_dates(table.take(lacking), years + table.having("month")[:1], None)
        has_others = np.isin(own.astype("M8[Y]"), days.astype("M8[Y]"))
        months[months == own] = "NaT"
        days[lacking] = np.where(np.isnat(months) & ~has_others, own, months)
        for rows, outcome in zip(
            (np.isnat(days[lacking]), ~np.isnat(days[lacking])), _UNDATED, strict=True
        ):
            if (rows := rows & ~np.isnat(own)).any():
                named = listing(np.unique(own[rows].astype("M8[Y]")))
                text = outcome.format(named, rows_named(table.body.rows[lacking[rows]]))
                table.notes.append(caution("dates_missing", text, "data"))
    return days


def far_dates(days: np.ndarray) -> set[np.datetime64]:
    """Those that look mistyped: in the future unless all are, or alone and far from the rest."""
    days = np.unique(days[~np.isnat(days)])
    is_future = days > np.datetime64("today") + 366
    far, days = set(days[is_future & ~is_future.all()]), days[~is_future]
    # A yearly series often has a gap of several years.
    least = 365 * (15 if all(str(day).endswith("07-01") for day in days) else 3)
    for end, rest in ((days[0], days[1:]), (days[-1], days[:-1])) if len(days) > 2 else ():
        if np.abs(rest - end).min().astype(int) > max(least, 2 * np.ptp(rest).astype(int)):
            far.add(end)
    return far


def are_kept(table: Table, layout: Layout, hints: Hints, days: np.ndarray) -> np.ndarray:
    """Which samples stay, once the user has said what to do with those of far dates."""
    far = far_dates(days) if hints.dates is None else set()
    is_part = hints.dates is None and layout.dates and layout.name != "wide"
    if table.unfiltered and is_part and (far or len(days) < 3):
        with suppress(Refusal):  # the few dates of one gear are judged among those of the file
            whole = replace(table.unfiltered, notes=[])
            far = far_dates(row_dates(whole, layout.dates, hints.date_order)) & set(days)
    is_far, listed = np.isin(days, np.array(list(far), days.dtype)), listing(sorted(far))
    if far and hints.far_dates is None:
        raise AmbiguousInput(
            f"Some fish are dated far from the rest: {listed}. If that is mistyped, correct it in "
            "the file. Or is it right?",
            "far_dates",
            {"it is right: keep it": "keep", "leave it out": "skip"},
        )
    if far and hints.far_dates == "skip":
        table.note("left_out_far_dates", f"Left out for lying far from the rest: {listed}.")
    return ~is_far | (hints.far_dates == "keep")
