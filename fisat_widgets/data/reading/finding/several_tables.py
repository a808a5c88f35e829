"""A sheet that holds several tables: which are read together, and which are left out."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.finding.areas import area_text
from fisat_widgets.data.reading.finding.blocks import blocks_in
from fisat_widgets.data.reading.finding.runs import rough_numbers
from fisat_widgets.data.reading.finding.stacking import are_alike, dated_by_titles, stacked
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.finding.titles import dates_in
from fisat_widgets.data.reading.refusals import AmbiguousInput
from fisat_widgets.data.reading.wording import counted, listing
from fisat_widgets.warning import note


def table_among_blocks(
    grid: Grid, parse: Callable[[Grid], Table], fits: Callable[[Table], bool]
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
    joined_on = (
        area not in kept and block.rows[0] == above.rows[-1] + 1 and not found[area].titles
        for area, above, block in zip(list(found)[1:], blocks, blocks[1:], strict=False)
    )
    shapes = [table.sorts for table in kept.values()]
    goes_on = (
        area not in kept and table.sorts in shapes and not table.titles
        for area, table in found.items()
    )
    if not kept or any(joined_on) or any(goes_on):  # a stray row of words, to be refused by name
        return parse(grid)
    kept = _without_repeats(kept)
    tables = list(kept.values())
    if not are_alike(tables):
        question = f"The sheet holds {len(kept)} tables with other columns. Which is to be read?"
        labels = {" ".join([area, *table.titles[-1:]])[:60]: area for area, table in kept.items()}
        raise AmbiguousInput(question, "cells", labels)
    table = together(tables, list(kept)) if len(tables) > 1 else tables[0]
    if left_out := [area for area in found if area not in kept]:
        said = f"Left out, as another table on the sheet: {listing(left_out)}."
        table.notes.append(note("left_out_tables", said))
    above = [block for block in blocks if block.rows[-1] < table.body.rows[0]]
    facts = [block for block in above if block.codes.shape[1] <= 2 and len(block) <= 10]
    return table.under([block.line(n) for block in facts for n in range(len(block))])


def _without_repeats(tables: dict[str, Table]) -> dict[str, Table]:
    """Of tables that say the same, the one in whole fish is kept, or else the first."""
    by_dates: dict[Any, dict[str, Table]] = defaultdict(dict)
    for area in sorted(tables, key=lambda each: _is_worked_out(tables[each])):
        table = tables[area]
        earlier = by_dates[frozenset(_dates(table))]
        if not any(_says_the_same(table, other) for other in list(earlier.values())[-10:]):
            earlier[area] = table
    kept = set().union(*by_dates.values())
    return {area: table for area, table in tables.items() if area in kept}


def together(tables: list[Table], areas: list[str]) -> Table:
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
    columns = [n for n, sort in enumerate(table.sorts) if sort is Sort.DATE]
    columns += table.having("date", "year", "month")
    if headed := {cell for cell in table.header if spelling_of(cell)}:
        return set(headed)
    rows: Any = np.unique(table.body.codes[:, columns], axis=0) if columns else []
    listed = {tuple(table.body.values[code] for code in row) for row in rows}
    return set(listed or dates_in(table.titles)[:1] or [""])


def _counts(table: Table) -> Floats:
    columns = [n for n, cell in enumerate(table.header) if _heads_counts(cell)]
    return np.nan_to_num(rough_numbers(table.body, columns))


def _is_titled_otherwise(table: Table) -> bool:
    title = " ".join(table.titles[-1:])
    is_percent = "%" in title + as_text(table.header[0])
    return is_percent or vocabulary.role_of(title) in ("weight", "derived")


def _is_worked_out(table: Table) -> bool:
    return _is_titled_otherwise(table) or bool((_counts(table) % 1).any())


def _says_the_same(table: Table, other: Table) -> bool:
    """Whether it holds the other's fish again: as percentages, raised, added up or weighed."""
    own, theirs = _counts(table), _counts(other)
    if own.shape != theirs.shape or not (own.any() and theirs.any()):
        return False
    if not _overlap([table, other]):
        return False
    if _is_titled_otherwise(table) and not _is_titled_otherwise(other):
        return True
    return any(
        np.allclose(_shares(own, axis), _shares(each, axis), rtol=0, atol=0.006)
        for axis in (0, 1)
        for each in (theirs, theirs.cumsum(axis))
        if own.shape[axis] > 2
    )


def _shares(counts: Floats, axis: int) -> Floats:
    return counts / np.maximum(counts.sum(axis, keepdims=True), 1e-12)


def _heads_counts(cell: Cell) -> bool:
    text = as_text(cell)
    is_count = vocabulary.role_of(text) == "count" and not vocabulary.is_summary(text)
    return is_count or sort_of(cell).is_value
