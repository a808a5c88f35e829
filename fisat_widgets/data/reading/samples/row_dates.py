"""The date of each row of a table, from one column or from year, month and day columns."""

import re
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.date_spellings import (
    common_era,
    dates_in_codes,
    day_part,
    month_number,
    spelling_of,
)
from fisat_widgets.data.reading.cells.months import month_name
from fisat_widgets.data.reading.cells.numbers import is_blank, parse_number
from fisat_widgets.data.reading.cells.sorts import Sort
from fisat_widgets.data.reading.dates.days import read_dates
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.roles.date_columns import (
    PARTS,
    coded_columns,
    mostly,
    numbers_are_dates,
)
from fisat_widgets.data.reading.wording import counted, quoted
from fisat_widgets.warning import caution, note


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
    if roles == ["date"] and _are_codes(table, columns[0]):
        cells = _out_of_codes(table, columns[0], cells)
    days = read_dates(
        cells,
        order or table.date_order,
        lambda n: table.place(firsts[n], columns[-1]),
        table.notes,
        table.title_year,
    )
    if roles == ["date"]:
        _note_disagreement(table, columns[0], days[which])
    return days[which]


def _are_codes(table: Table, column: int) -> bool:
    sort = table.sorts[column]
    return sort is Sort.WORD or (sort is Sort.NUMBER and column in coded_columns(table))


def _out_of_codes(table: Table, column: int, cells: list[Cell]) -> list[Cell]:
    """A code that holds no date stays, to be refused by name."""
    codes = list(map(as_text, cells))
    found = dates_in_codes(codes, years=table.roles[column] != "date")
    for code, (day, _) in [pair for pair in zip(codes, found, strict=True) if pair[1][0]][:1]:
        said = f"Dates are taken from within {table.named([column])}: {quoted(code)} is {day}."
        table.notes.append(note("date_from_code", said))
    return [
        cell if spelling_of(cell) else day or cell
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
        and (known[1] not in PARTS or table.sorts[columns[1]] is Sort.DATE)
    ):
        is_month = mostly(table, columns[1], lambda text: text.isalnum() and month_number(text))
        return ["year", "month" if is_month else "date"]
    if set(known) <= set(PARTS) and len(set(known)) == len(known):
        return known
    if len(columns) > 3:
        raise Refusal(
            "Give at most three columns: year, month and day.", code="bad_hint", about="date_column"
        )
    return ["month", "day"] if known[0] == "month" else ["year", "month", "day"][: len(columns)]


def _written_whole(parts: dict[str, Cell]) -> Cell:
    if list(parts) == ["date"]:
        return parts["date"]
    if any(is_blank(cell) for part, cell in parts.items() if part != "day"):
        return ""
    texts = {
        part: as_text(cell).removesuffix(".0") for part, cell in parts.items() if not is_blank(cell)
    }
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
    if len(parts) == 1 and (spelling := spelling_of(month)) and spelling.form != "month alone":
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
        table.notes.append(
            caution(
                "dates_disagree",
                f"{table.named([column])} disagrees with {table.named(others, 'or')} in "
                f"{counted(wrong.sum(), 'row')}, first in row {table.body.rows[wrong][0]}. "
                f"{table.named([column])} is used.",
                "data",
            )
        )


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
