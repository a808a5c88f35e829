"""Several tables on one sheet or on several: where each ends, and how they are read as one."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from fisat_widgets.data.length_frequency import are_shares
from fisat_widgets.data.reading import limits, vocabulary
from fisat_widgets.data.reading.cell_grid import CellGrid, area_text, new_codes
from fisat_widgets.data.reading.cells import (
    WITHOUT_YEAR,
    Cell,
    CellType,
    as_text,
    type_of,
    written_date,
)
from fisat_widgets.data.reading.dates import dates_in, read_dates
from fisat_widgets.data.reading.headers import column_types, table_of
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.table import Table, axis_column, is_axis, rough_numbers
from fisat_widgets.data.reading.wording import counted, listing, quoted
from fisat_widgets.warning import GradedWarning, note

# Where one table on a sheet ends and another begins, below it or beside it.

# A larger sheet is a database's export, and one table.
_MOST_VALUES = 20_000
_MOST_CELLS = 2_000_000
_MOST_BLOCKS = 500
_BLANK, _NUMBER, _DATE, _WORD = (cell_type.value for cell_type in CellType)


def blocks_in(grid: CellGrid) -> list[CellGrid]:
    """Each has its titles, its header, its records and what stands below them."""
    if len(grid.values) > _MOST_VALUES or grid.codes.size > _MOST_CELLS:
        return [grid]
    blocks = [each for column in _side_by_side(grid) for each in _one_below_another(column)]
    return blocks if len(blocks) <= _MOST_BLOCKS else [grid]


def _side_by_side(grid: CellGrid) -> list[CellGrid]:
    """An empty column parts two tables if the right one has labels for its own rows."""
    gaps = (np.flatnonzero(np.diff(grid.columns) > 1) + 1).tolist()
    if not gaps or len(gaps) > _MOST_BLOCKS:
        return [grid]
    pieces = [grid.take(columns=slice(*ends)).trimmed() for ends in pairwise([0, *gaps, None])]
    first = table_of(_one_below_another(pieces[0])[0])
    if axis_column(first.body, first.types) is None or not any(map(written_date, first.header)):
        return [grid]
    cuts = [gap for gap, piece in zip(gaps, pieces[1:], strict=True) if _has_own_labels(piece)]
    return [grid.take(columns=slice(*ends)).trimmed() for ends in pairwise([0, *cuts, None])]


def _has_own_labels(piece: CellGrid) -> bool:
    table = table_of(_one_below_another(piece)[0])
    if len(table.types) < 2 or len(table.body) < 2 or written_date(table.header[0]):
        return False
    return table.types[0] is not CellType.NUMBER or axis_column(table.body, table.types) == 0


def _one_below_another(grid: CellGrid) -> list[CellGrid]:
    types = np.array([type_of(cell).value for cell in grid.values], np.int8)[grid.codes]
    headers = _header_rows(grid, types)
    cuts = [_first_title(grid, types, above, row) for above, row in pairwise(headers)]
    blocks = [grid.take(slice(*ends)) for ends in pairwise([0, *cuts, None])]
    return [block.trimmed() for block in blocks]


def _header_rows(grid: CellGrid, types: Any) -> list[int]:
    """Rows of words or dates over numbers, and rows that begin as such a row did."""
    padded = np.pad(types == _NUMBER, ((0, 3), (0, 0))).astype(np.int8)
    over_numbers = padded[1:-2] + padded[2:-1] + padded[3:] >= 2
    below, first = np.roll(types, -1, axis=0), np.argmax(types != _BLANK, axis=1)
    is_value = (types == _NUMBER) | (types == _DATE)
    unlike = (over_numbers & (types > _NUMBER)).sum(axis=1)
    like = (is_value & ((types == below) | (over_numbers & (types == _NUMBER)))).sum(axis=1)
    over_values = ((types == _WORD) & np.roll(is_value, -1, axis=0)).any(axis=1)
    possible = ((types != _BLANK).sum(axis=1) > 1) & ((unlike > 0) | over_values | (first > 0))
    rows: list[int] = []
    leads = set()
    for row in np.flatnonzero(possible[:-1]).tolist():
        lead = grid.values[grid.codes[row, first[row]]]
        if as_text(lead).endswith(":") or (rows and row <= rows[-1] + 1 + (lead not in leads)):
            continue
        is_header = unlike[row] > 2 * like[row] or (lead in leads and over_values[row])
        is_header = is_header or _heads_with_numbers(grid, types, row, over_values[row])
        if is_header and not _shares_a_word(grid, types, row):
            rows.append(row)
            leads |= {lead} if type_of(lead) is CellType.WORD else set()
    return rows


def _shares_a_word(grid: CellGrid, types: Any, row: int) -> bool:
    """A record names a species or a site that the rows around it name too."""
    around = grid.codes[[row - 1 if row else 1, row + 1]]
    return bool(((around == grid.codes[row]) & (types[row] == _WORD)).any())


def _heads_with_numbers(grid: CellGrid, types: Any, row: int, over_values: bool) -> bool:
    """Years, or rising classes, after a corner that is not like the cells below it."""
    numbers = np.flatnonzero(types[row] == _NUMBER)
    has_corner = len(numbers) > 1 and numbers[0] > 0
    if not has_corner or not np.isin(types[row + 1, : numbers[0]], (_NUMBER, _DATE)).any():
        return False
    if not (over_values or types[row, 0] == _BLANK != types[row + 1, 0]):
        return False
    cells = grid.take([row], numbers)
    years = (written_date(cell) for cell in cells.row(0))
    return all(each and each.form == "year" for each in years) or (
        len(numbers) > 3 and is_axis(rough_numbers(cells, list(range(len(numbers))))[0])
    )


def _first_title(grid: CellGrid, types: Any, header_above: int, header: int) -> int:
    """The titles of a table run up to the last record, total or note of the one above."""
    record = types[min(header_above + 2, header - 1)]
    row = header
    while row - 1 > header_above + 2:
        filled, line = types[row - 1][types[row - 1] != _BLANK], grid.line(row - 1)
        like = np.count_nonzero((types[row - 1] == record) & np.isin(record, (_NUMBER, _DATE)))
        if len(filled) == 1 and filled[0] != _WORD:  # a year or a date, or a record with gaps
            below_gap = grid.rows[row - 1] > grid.rows[row - 2] + 1
            is_title = bool(written_date(line)) and (below_gap or not like or line.isdecimal())
        else:
            label = as_text(next(cell for cell in grid.row(row - 1) if cell != ""))
            is_dating = len(filled) == 2 and vocabulary.role_of(label) in ("year", "month", "date")
            is_title = _WORD in filled[:1] and (not like or label.endswith(":") or is_dating)
        if not is_title or (like and vocabulary.is_summary(line)):
            break
        row -= 1
    gaps = np.flatnonzero(np.diff(grid.rows[row - 1 : header]) > 1)
    return row + int(gaps[0]) if len(gaps) else row


# Several tables of one kind as one table: sheets, blocks on a sheet, or the sexes side by side.

_TELLING = ("species", "sex", "unit", "length type", "date", "month")
_TYPES = {"date": CellType.DATE, "year": CellType.NUMBER}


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
        if (name == "length" or type_of(table.header[n]) is CellType.WORD)
        and not vocabulary.is_summary(as_text(table.header[n]))
        if table.roles[n] != "place" and (table.types[n].is_value or table.roles[n] in _TELLING)
    }
    return frozenset(kept | ({"dates"} if any(map(written_date, table.header)) else set()))


def _length_column(table: Table) -> int | None:
    """Where it is beyond doubt, its header need not be spelt the same in each table."""
    if len(named := table.having("length")) == 1:
        return named[0]
    is_wide = any(map(written_date, table.header)) and table.types[0] is CellType.NUMBER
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
    seen = new_codes()
    start = 0
    for n, (part, own) in enumerate(zip(parts, placed, strict=True)):
        cells, which = part.body.distinct(slice(None))
        block, start = codes[start : start + len(which)], start + len(which)
        block[:, own] = np.array([seen[cell] for cell in cells], np.int32)[which]
        block[:, len(places) :] = [seen[each[n]] for each in added.values()]
    columns += [-1] * len(added)
    body = CellGrid(codes, list(seen), rows, np.array(columns), parts[0].body.separator)
    years = {part.title_year for part in parts} - {None}
    types = column_types(body, skip=0)[: len(header)] + [
        _TYPES.get(n, CellType.WORD) for n in added
    ]
    return replace(
        parts[0],
        header=[*header, *added],
        body=body,
        types=types,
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
        name = vocabulary.simplified(text) if type_of(cell) is CellType.WORD else text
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
    is_headed = any(written_date(cell) for table in tables for cell in table.header)
    if not (
        is_headed or any(CellType.DATE in t.types or t.having("date", "month") for t in tables)
    ):
        titles = [[*table.titles, name] for table, name in zip(tables, names, strict=True)]
        if dates := _own_dates(list(map(dates_in, titles)), names):
            added["date"] = dates
    if len({table.title_year for table in tables} - {None}) < 2:
        return list(tables), added
    if not (is_headed or any(table.having("year") for table in tables)):
        added["year"] = [float(table.title_year or 0) or "" for table in tables]
    return list(map(_with_year_in_header, tables)), added


def _own_dates(found: list[list[str]], names: Sequence[str]) -> list[Cell]:
    """A date that stands on every table, such as that of printing, tells none apart."""
    common = set(found[0]).intersection(*found)
    dates: list[Cell] = [next((day for day in own if day not in common), "") for own in found]
    if any(dates) and "" in dates:
        raise _undated(quoted(names[dates.index("")]))
    return dates if any(dates) else []


def _undated(name: str) -> Refusal:
    cause = f"The table {name} has no date or year above it, and others have. Type one above it."
    return Refusal(cause, code="table_without_date")


def _with_year_in_header(table: Table) -> Table:
    spellings = enumerate(map(written_date, table.header))
    bare = [n for n, spelling in spellings if spelling and spelling.form in WITHOUT_YEAR]
    if not bare:
        return table
    if not table.title_year:
        raise _undated(f"at row {table.body.rows[0]}")
    header, notes = list(table.header), list[GradedWarning]()
    cells = [header[n] for n in bare]
    days = read_dates(cells, None, "The header", notes, table.title_year)
    for n, day in zip(bare, days, strict=True):
        header[n] = str(day)
    said = note("date_from_title", "Each table takes its year from its title.")
    kept = [each for each in notes if each.code != "year_assumed"]
    return replace(table, header=header, notes=[*table.notes, said, *kept])


# A sheet that holds several tables: which are read together, and which are left out.


def table_among_blocks(
    grid: CellGrid, parse: Callable[[CellGrid], Table], fits: Callable[[Table], bool]
) -> Table:
    blocks = blocks_in(grid)
    if len(blocks) == 1:
        return parse(grid)
    found = {area_text(block.rows, block.columns): parse(block) for block in blocks}
    fitting = [table for table in found.values() if len(table.body) and fits(table)]
    kept = {
        area: table
        for area, table in found.items()
        if len(table.body)
        and (fits(table) or any(are_alike([table, each]) for each in fitting[:3]))
    }
    shapes = [table.types for table in kept.values()]
    adjoins = [False, *(low.rows[0] == up.rows[-1] + 1 for up, low in pairwise(blocks))]
    signs = (
        int(is_next) + (table.types in shapes) + (not table.titles)
        for (area, table), is_next in zip(found.items(), adjoins, strict=True)
        if area not in kept
    )
    if not kept or max(signs, default=0) > 1:  # the table goes on after a stray row of words
        return parse(grid)
    kept = _without_repeats(kept)
    tables = list(kept.values())
    if not are_alike(tables):
        question = f"The sheet holds {len(kept)} tables with other columns. Which is to be read?"
        labels = {" ".join([area, *table.titles[-1:]])[:60]: area for area, table in kept.items()}
        raise AmbiguousInput(question, "cells", labels)
    table = read_together(tables, list(kept)) if len(tables) > 1 else tables[0]
    if left_out := [area for area in found if area not in kept]:
        said = f"Left out, as another table on the sheet: {listing(left_out)}."
        table.note("left_out_tables", said)
    above = [block for block in blocks if block.rows[-1] < table.body.rows[0]]
    facts = [block for block in above if block.codes.shape[1] <= 2 and len(block) <= 10]
    return table.under([block.line(n) for block in facts for n in range(len(block))])


def _without_repeats(tables: dict[str, Table]) -> dict[str, Table]:
    """Without the tables of percentages or weights whose dates a table of fish has too."""
    of_fish = {area: table for area, table in tables.items() if not _is_worked_out(table)}
    dates = set().union(*map(_dates, of_fish.values()))
    return {area: each for area, each in tables.items() if area in of_fish or _dates(each) - dates}


def read_together(tables: list[Table], areas: list[str]) -> Table:
    """Tables of the same dates differ in something else, such as sex or species."""
    names = [" ".join(table.titles[-1:]) or area for table, area in zip(tables, areas, strict=True)]
    tables, added = dated_by_titles(tables, names)
    overlap, roles = _overlap(tables), {}
    if vocabulary.are_sexes(sexes := [vocabulary.sex_in(name) for name in names]):
        added["sex"] = sexes
    elif not overlap or any(table.titles for table in tables[1:]):
        added["table"], roles["table"] = names, "group" if overlap else "part"
    table = stacked(tables, added)
    said = f"The sheet holds {counted(len(tables), 'table')}, read together: {listing(areas)}."
    table.notes.insert(0, note("sheet", said))
    return replace(table, known_roles={**table.known_roles, **roles})


def _overlap(tables: Sequence[Table]) -> bool:
    """Whether some date is in two of them."""
    dates = list(map(_dates, tables))
    years = {table.title_year for table in tables}
    if None not in years:
        dates = [{(t.title_year, day) for day in own} for t, own in zip(tables, dates, strict=True)]
    return len(set().union(*dates)) < sum(map(len, dates))


def _dates(table: Table) -> set[object]:
    columns = table.of_type(CellType.DATE)
    columns += table.having("date", "year", "month")
    if headed := {cell for cell in table.header if written_date(cell)}:
        return set(headed)
    rows: Any = np.unique(table.body.codes[:, columns], axis=0) if columns else []
    listed = {tuple(table.body.values[code] for code in row) for row in rows}
    return set(listed or dates_in(table.titles)[:1] or [""])


def _is_worked_out(table: Table) -> bool:
    title = " ".join(table.titles[-1:])
    if "%" in title + as_text(table.header[0]) or vocabulary.role_of(title) in (
        "weight",
        "derived",
    ):
        return True
    headed = [n for n, cell in enumerate(table.header) if type_of(cell).is_value]
    counts = np.nan_to_num(table.rough(headed or table.having("count")[:1]))
    return bool((counts % 1).any()) and (are_shares(counts) or are_shares(counts.T))
