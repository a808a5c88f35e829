"""Which columns hold the dates: one of whole dates, or those of year, month and day."""

import re
from collections.abc import Callable
from typing import Any

from fisat_widgets.data.reading.cells.cell import as_text
from fisat_widgets.data.reading.cells.date_spellings import (
    dates_in_codes,
    month_number,
    spelling_of,
)
from fisat_widgets.data.reading.cells.numbers import parse_number
from fisat_widgets.data.reading.cells.sorts import Sort
from fisat_widgets.data.reading.finding.table import Table

PARTS = ("year", "quarter", "month", "week", "day")
_WAYS = [
    way.split()
    for way in (
        "year month day",
        "year month",
        "year day",
        "year week",
        "year quarter",
        "month day",
        "month",
        "year",
        "quarter",
    )
]


def date_columns(table: Table, hint: Any) -> list[int]:
    """One column of whole dates, or the columns of their parts; none if the table is undated."""
    if hint is not None:
        return table.find_all(hint, "date_column")
    parts = _part_columns(table)
    dated = [n for n, sort in enumerate(table.sorts) if sort is Sort.DATE]
    named = [n for n in table.having("date") if n not in parts.values()]
    stamps = table.having("stamp")  # when a form was filled in or sent
    if parts or named or set(dated) - set(stamps):
        dated = [n for n in dated if n not in stamps]
    whole = [n for n in named if table.sorts[n] is not Sort.WORD] or named
    whole = whole or [n for n in dated if _forms(table, n) != {"month alone"}]
    unknown = [n for n, role in enumerate(table.roles) if not role and numbers_are_dates(table, n)]
    if not whole and not parts:
        whole = dated or unknown or coded_columns(table)
    elif not whole and not dated and set(parts) == {"year"}:
        whole = coded_columns(table, years=False)
    years = [n for n in unknown if n not in whole and _forms(table, n) == {"year"}]
    if "year" not in parts and len(years) == 1 and (whole or parts):
        parts["year"] = years[0]
    if whole:
        column = table.only(whole, "date_column", "the date of sampling")
        lacks_year = "year" in parts and parts["year"] != column and not _has_year(table, column)
        return [parts["year"], column] if lacks_year else [column]
    if "month" not in parts and len(dated) == 1:
        parts["month"] = dated[0]
    finest = next((each for each in _WAYS if set(each) <= set(parts)), ())
    return [parts[part] for part in finest]


def coded_columns(table: Table, years: bool = True) -> list[int]:
    """The first column of codes that nearly all hold a date, such as ST03-20190514-A."""
    for column, sort in enumerate(table.sorts[:100]):
        is_long_number = sort is Sort.NUMBER and all(
            len(as_text(cell)) > 8 for cell in table.first_cells(column)
        )
        if sort is not Sort.WORD and not (is_long_number and table.roles[column] in ("", "place")):
            continue
        codes = list(map(as_text, table.first_cells(column, 2000)))[:100]
        days = [day for day, _ in dates_in_codes(codes, years) if day]
        # F1001 to F1030 and 100101 to 100130 number fish, though each could be a date.
        are_short = all(len(day) == 4 or re.fullmatch(r"(\d\d-){2}\d\d", day) for day in days)
        are_numbers = are_short and len(set(days)) == len(table.body) and len(table.header) < 6
        if len(days) > len(codes) / 2 and not are_numbers and table.roles[column] != "species":
            return [column]
    return []


def numbers_are_dates(table: Table, column: int) -> bool:
    """Whether a column of numbers holds only years, or only serial or run-together dates."""
    cells = table.first_cells(column, 2000) if table.sorts[column] is Sort.NUMBER else []
    return bool(cells) and all(map(spelling_of, cells))


def _forms(table: Table, column: int) -> set[str]:
    spellings = map(spelling_of, table.first_cells(column, 2000))
    return {spelling.form if spelling else "" for spelling in spellings}


def _has_year(table: Table, column: int) -> bool:
    return column in coded_columns(table) or not _forms(table, column) <= {
        "",
        "month alone",
        "pair",
        "month then number",
        "number then month",
    }


def _part_columns(table: Table) -> dict[str, int]:
    parts: dict[str, int] = {}
    for part in PARTS:
        columns = table.having(part)
        if part == "month" and "year" in parts:
            columns = columns or [n for n, name in enumerate(table.names) if name.lower() == "mm"]
            columns = [
                n for n in columns if table.roles[n] == part or mostly(table, n, month_number)
            ]
        if part == "day":  # 'tanggal' and 'date' also head the day of the month
            columns += table.having("date") if "month" in parts else []
            number = re.compile(r"\d\d?(\.0)?" if "month" in parts else r"[0-3]?\d?\d(\.0)?")
            columns = [n for n in columns if mostly(table, n, number.fullmatch)]
            columns = [n for n in columns if "month" in parts or _passes_31(table, n)]
        if part == "month" and len({table.sorts[n] for n in columns}) == 2:
            columns = columns[:1]  # its number and its name
        if columns:
            parts[part] = table.only(columns, "date_column", f"the {part}")
    return parts


def mostly(table: Table, column: int, test: Callable[[str], Any]) -> bool:
    """Not all: a slip in a column should be named later, and not hide the column."""
    passed = [bool(test(as_text(cell))) for cell in table.first_cells(column, 2000)]
    return sum(passed) > len(passed) / 2


def _passes_31(table: Table, column: int) -> bool:
    return any(parse_number(cell)[0] > 31 for cell in table.body.distinct(column)[0])
