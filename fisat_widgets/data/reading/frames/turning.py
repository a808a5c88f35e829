"""Tables with a row for each year or mesh size, turned to have a column for each."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cells.cell import as_text
from fisat_widgets.data.reading.cells.class_labels import parse_label
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.finding.header import table_of
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.frames.matching import header_fit
from fisat_widgets.data.reading.frames.other_columns import NUMBERED
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.roles.columns import is_serial, lists_each_once, numeric_columns
from fisat_widgets.data.reading.roles.groups import check_pooling
from fisat_widgets.data.table_kind import Column, TableKind
from fisat_widgets.warning import note

_ALIASES = {
    "year": ("ano", "annee", "tahun"),
    "mesh size": ("mesh", "malla", "maille", "malha", "mata jaring"),
}


def turned(table: Table, kind: TableKind, where: Mapping[str, Any] | None) -> Table | None:
    """None if the table has its columns already."""
    years = sum(bool(re.search(r"(18|19|20)\d\d", name)) for name in table.names)
    if kind.others not in NUMBERED or years > 1:
        return None
    # Of a corner such as 'Age/Year', the first word is what the rows are.
    names = {n: re.split(r"[\\/]", table.names[n])[0] for n in numeric_columns(table, [])}
    names = {n: name for n, name in names.items() if not re.search(r"\d", name)}
    keys = [n for n, name in names.items() if header_fit(name, kind.columns[0])]
    keys = [n for n in keys if table.roles[n] != "other"]
    other = Column(kind.others, kind.others, _ALIASES.get(kind.others, ()))
    across = [n for n, name in names.items() if header_fit(name, other) and n not in keys]
    if len(across) != 1 or len(keys) > 1:
        return None
    rows, used = (
        _pivoted(table, across[0], keys[0]) if keys else _transposed(table, across[0], kind)
    )
    check_pooling(table, used, where)
    said = f"The table is turned to have a column for each {kind.others}, from {table.named(used)}."
    notes = [*table.notes, note("layout", said)]
    return replace(table_of(Grid.from_rows(rows)), decimal=table.decimal, notes=notes)


def _transposed(table: Table, across: int, kind: TableKind) -> tuple[list[list[Any]], list[int]]:
    labels = [re.sub(r"^[^\d<>]+", "", as_text(cell)) for cell in table.header]
    kept = [n for n, label in enumerate(labels) if n != across and sort_of(label) is Sort.NUMBER]
    if not kept:
        raise Refusal(
            f"No column is headed by {kind.columns[0].name}. See the template.",
            code="column_missing",
        )
    values = table.counts([across, *kept])[0].T.tolist()
    names = [kind.columns[0].name, *(labels[n] for n in kept)]
    return [[name, *row] for name, row in zip(names, values, strict=True)], [across, *kept]


def _pivoted(table: Table, across: int, key: int) -> tuple[list[list[Any]], list[int]]:
    counts = _count_column(table, [across, key])
    numbers = table.counts([across, *counts])[0]
    table.refuse_any(
        np.isnan(numbers[:, 0]), [across], "is blank. Fill it in.", code="not_a_number"
    )
    table.refuse_any(
        numbers[:, 1:] < 0, counts, "is below zero. Correct or clear it.", code="below_zero"
    )
    heads, places = np.unique(numbers[:, 0], return_inverse=True)
    cells, which = table.body.distinct(key)
    mark = table.decimal_mark(cells)
    values = np.array([parse_label(cell, mark).value for cell in cells])
    table.refuse_any(
        np.isnan(values)[which], [key], "is not a number. Correct it.", code="not_a_number"
    )
    _, firsts, same = np.unique(values, return_index=True, return_inverse=True)
    limits.check_cells(len(firsts), len(heads))
    sums = np.zeros((len(firsts), len(heads)))
    np.add.at(sums, (same[which], places), np.nan_to_num(numbers[:, 1]) if counts else 1)
    rows = [[cells[n], *row] for n, row in zip(firsts, sums.tolist(), strict=True)]
    return [[table.header[key], *heads.tolist()], *rows], [across, key, *counts]


def _count_column(table: Table, keys: list[int]) -> list[int]:
    """None where each row is one fish."""
    rest = [n for n in numeric_columns(table, keys) if not is_serial(table, n)]
    counts = [n for n in rest if table.roles[n] == "count"]
    if not counts and lists_each_once(table, keys):
        counts = rest
    if len(counts) > 1:
        raise Refusal(
            f"{table.named(counts)} could each be the number of fish. Keep one, headed 'count'.",
            code="several_counts",
        )
    return counts
