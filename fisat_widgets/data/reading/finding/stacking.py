"""Several tables of one kind as one table: sheets, blocks on a sheet, or the sexes side by side."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from fisat_widgets.data.reading import limits, vocabulary
from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.dates.days import read_dates
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.finding.header import column_sorts
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.finding.titles import dates_in
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.wording import quoted
from fisat_widgets.warning import GradedWarning, note

_WITHOUT_YEAR = ("month alone", "number then month", "month then number", "pair")
_SORTS = {"date": Sort.DATE, "year": Sort.NUMBER}


def are_alike(tables: Sequence[Table]) -> bool:
    """Whether their columns are the same, but for those headed by a date or a class."""
    headers = [as_text(t.header[n]) for t in tables if (n := _length_column(t)) is not None]
    said = (
        {read(each) for each in headers} - {None}
        for read in (vocabulary.unit_in, vocabulary.length_type_in)
    )
    return len(set(map(_worded_headers, tables))) == 1 and all(len(each) < 2 for each in said)


def _worded_headers(table: Table) -> frozenset[str]:
    """Remarks and totals may be in one table and not in another."""
    names = (name for name, _ in _keys(table))
    kept = {
        name
        for n, name in enumerate(names)
        if (name == "length" or sort_of(table.header[n]) is Sort.WORD)
        and not vocabulary.is_summary(as_text(table.header[n]))
        if table.roles[n] != "place"
    }
    return frozenset(kept | ({"dates"} if any(map(spelling_of, table.header)) else set()))


def _length_column(table: Table) -> int | None:
    """Where it is beyond doubt, its header need not be spelt the same in each table."""
    marked = [n for n, mark in enumerate(table.marks) if mark == "lengths"]
    if len(named := marked or table.having("length")) == 1:
        return named[0]
    is_wide = any(map(spelling_of, table.header)) and table.sorts[0] is Sort.NUMBER
    return 0 if is_wide and table.header[0] == "" and not named else None


def stacked(parts: Sequence[Table], added: Mapping[str, Sequence[Cell]]) -> Table:
    """Columns are matched by their headers. `added` has new columns, with a cell for each part."""
    places: dict[tuple[str, int], int] = {}
    header: list[Cell] = []
    columns: list[int] = []
    marks: list[str] = []
    placed = [[places.setdefault(key, len(places)) for key in _keys(part)] for part in parts]
    for part, own in zip(parts, placed, strict=True):
        new = [n for n, place in enumerate(own) if place >= len(header)]
        header += [part.header[n] for n in new]
        marks += [part.marks[n] for n in new if part.marks]
        columns += part.body.columns[new].tolist()
    rows = np.concatenate([part.body.rows for part in parts])
    limits.check_cells(len(rows), len(places))
    codes = np.zeros((len(rows), len(places) + len(added)), np.int32)
    seen: dict[Cell, int] = defaultdict(count(1).__next__, {"": 0})
    start = 0
    for n, (part, own) in enumerate(zip(parts, placed, strict=True)):
        cells, which = part.body.distinct(slice(None))
        block, start = codes[start : start + len(which)], start + len(which)
        block[:, own] = np.array([seen[cell] for cell in cells], np.int32)[which]
        block[:, len(places) :] = [seen[each[n]] for each in added.values()]
    columns += [-1] * len(added)
    body = Grid(codes, list(seen), rows, np.array(columns), parts[0].body.separator)
    years = {part.title_year for part in parts} - {None}
    sorts = column_sorts(body, skip=0)[: len(header)] + [_SORTS.get(n, Sort.WORD) for n in added]
    return replace(
        parts[0],
        header=[*header, *added],
        body=body,
        sorts=sorts,
        notes=list(dict.fromkeys(each for part in parts for each in part.notes)),
        title_year=years.pop() if len(years) == 1 else None,
        known_roles={name: role for part in parts for name, role in part.known_roles.items()},
        marks=marks and [*marks, *("dates" * (name in ("date", "year")) for name in added)],
        parts=tuple(each for part in parts for each in part.parts or [part]),
    )


def _keys(table: Table) -> list[tuple[str, int]]:
    """Each header, and which of those like it this is."""
    keys, times, lengths = [], Counter[str](), _length_column(table)
    for n, cell in enumerate(table.header):
        cell = "length" if n == lengths else cell
        text = as_text(cell)
        name = vocabulary.folded(text) if sort_of(cell) is Sort.WORD else text
        times[name] += 1
        keys.append((name, times[name]))
    return keys


def dated_by_titles(
    tables: Sequence[Table], names: Sequence[str]
) -> tuple[list[Table], dict[str, Sequence[Cell]]]:
    """The tables, and the columns to add, so that what each one's title says of its date is kept.

    names: of the tables, which count as titles too.
    """
    added: dict[str, Sequence[Cell]] = {}
    if not any(map(_has_dates, tables)):
        titles = [[*table.titles, name] for table, name in zip(tables, names, strict=True)]
        if dates := _own_dates(list(map(dates_in, titles)), names):
            added["date"] = dates
    if len({table.title_year for table in tables} - {None}) < 2:
        return list(tables), added
    if not any(table.having("year") or any(map(spelling_of, table.header)) for table in tables):
        added["year"] = [float(table.title_year or 0) or "" for table in tables]
    return list(map(_with_year_in_header, tables)), added


def _has_dates(table: Table) -> bool:
    dated = Sort.DATE in table.sorts or table.having("date", "month")
    return bool(dated or any(map(spelling_of, table.header)))


def _own_dates(found: list[list[str]], names: Sequence[str]) -> list[Cell]:
    """A date that stands on every table, such as that of printing, tells none apart."""
    common = set(found[0]).intersection(*found)
    dates: list[Cell] = [next((day for day in own if day not in common), "") for own in found]
    if any(dates) and "" in dates:
        raise Refusal(
            f"{quoted(names[dates.index('')])} has no date above it, and other tables have one. "
            "Type its date in a line above its header.",
            code="table_without_date",
        )
    return dates if any(dates) else []


def _with_year_in_header(table: Table) -> Table:
    spellings = enumerate(map(spelling_of, table.header))
    bare = [n for n, spelling in spellings if spelling and spelling.form in _WITHOUT_YEAR]
    if not bare:
        return table
    if not table.title_year:
        raise Refusal(
            f"The table at row {table.body.rows[0]} has no year above it, and other tables have "
            "one. Type its year in a line above its header.",
            code="table_without_date",
        )
    header, notes = list(table.header), list[GradedWarning]()
    cells = [header[n] for n in bare]
    days = read_dates(cells, None, lambda _: "The header", notes, table.title_year)
    for n, day in zip(bare, days, strict=True):
        header[n] = str(day)
    said = note("date_from_title", "Each table takes its year from its title.")
    kept = [each for each in notes if each.code != "year_assumed"]
    return replace(table, header=header, notes=[*table.notes, said, *kept])
