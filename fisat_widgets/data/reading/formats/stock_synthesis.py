"""The length compositions of Stock Synthesis: in its data file, or in a table written by r4ss."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.numbers import parse_number
from fisat_widgets.data.reading.files.grid import Grid
from fisat_widgets.data.reading.finding.header import column_sorts
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.wording import counted
from fisat_widgets.errors import InputError
from fisat_widgets.warning import note

_SIGN = re.compile(r"nsamp|length_?bins|lbin|datavector", re.IGNORECASE)
_LEADING = 6  # year, month or season, fleet, sex, partition, sample size
# For each code of sex: what the first half of the row holds, and what the second does.
_HALVES = {0: ("both", ""), 1: ("female", ""), 2: ("", "male"), 3: ("female", "male")}
_PARTS = {0: "whole catch", 1: "discarded", 2: "retained"}
_MOST_VALUES = 200_000


class _Compositions(NamedTuple):
    """bins: lower limits. rows: the numbers of each, by its row in the source."""

    bins: list[float]
    rows: dict[int, list[float]]
    names: list[str]


def stock_synthesis_lengths(grid: Grid) -> Table | None:
    """None for any other file."""
    texts = (cell for cell in grid.values[:_MOST_VALUES] if isinstance(cell, str))
    if not any(map(_SIGN.search, texts)) or not (found := _in_table(grid) or _in_data_file(grid)):
        return None
    rows = {n: row for n, row in found.rows.items() if row[0] > 0 and row[2] > 0}
    if not rows:
        raise InputError("Every length composition is switched off by a negative year or fleet.")
    classes = [f"{low:g}≤L<{high:g}" for low, high in pairwise(found.bins)]
    classes.append(f"{found.bins[-1]:g}+")
    times = [row[1] for row in rows.values()]
    seasons = max(times) if max(times) <= 4 and "month" not in found.names[1].lower() else 0
    records = [
        (n, each) for n, row in rows.items() for each in _records(row, len(classes), seasons)
    ]
    header: list[Cell] = ["date", *found.names[2:5], "unit", *classes]
    body = Grid.from_rows(record for _, record in records)
    body = replace(body, rows=np.array([n for n, _ in records]), columns=np.full(len(header), -1))
    said = (
        "These are length compositions of Stock Synthesis: the bins are lower limits in cm, and "
        "the counts are read as they stand, not scaled to Nsamp."
    )
    notes: list[str] = [note("layout", said)]
    if unused := len(found.rows) - len(rows):
        text = f"Left out, as the model does not fit them: {counted(unused, 'composition')}."
        notes.append(note("left_out_rows", text))
    roles = dict(zip(found.names[2:5], ("group", "sex", "place"), strict=True))
    marks = ["dates", "", "", "", "", *["counts"] * len(classes)]
    sorts = column_sorts(body, skip=0)
    return Table(
        header, body, sorts, [], notes, known_roles=roles, layout="transposed", marks=marks
    )


def _records(row: list[float], size: int, seasons: float) -> Iterator[list[Cell]]:
    """A month of 7 is the start of July, and a season stands for its middle."""
    year, time, fleet, sex, part = row[:5]
    if seasons:
        month, rest = divmod(12 * (time - 0.5) / seasons, 1)
    else:
        month, rest = divmod(min(max(time, 1), 12.99) - 1, 1)
    day = f"{year:.0f}-{month + 1:02.0f}-{1 + int(rest * 28):02}"
    halves = np.reshape(row[_LEADING:], (-1, size)).tolist()
    names = _HALVES.get(int(sex), _HALVES[0]) if len(halves) == 2 else ("both",)
    for name, counts in zip(names, halves, strict=True):
        if name:
            yield [day, fleet, name, _PARTS.get(int(part), part), "cm", *counts]


def _in_table(grid: Grid) -> _Compositions | None:
    """Under a header that ends Nsamp, l20, l22, … or Nsamp, f20, f22, …, m20, m22, …"""
    for top in range(min(len(grid), 5)):
        names = list(map(as_text, grid.row(top)))
        after = next((n + 1 for n, name in enumerate(names) if name.lower() == "nsamp"), 0)
        bins = [re.fullmatch(r"[lfm](\d+(?:\.\d+)?)", name, re.I) for name in names[after:]]
        if after < _LEADING or len(bins) < 3 or not all(bins):
            continue
        lower = list(dict.fromkeys(float(found[1]) for found in bins if found))
        columns = list(range(after - _LEADING, len(names)))
        table = Table(list(names), grid.take(slice(top + 1, None)), [], [], [], decimal=".")
        numbers = np.nan_to_num(table.counts(columns)[0]).tolist()
        if len(bins) in (len(lower), 2 * len(lower)):
            rows = dict(zip(table.body.rows.tolist(), numbers, strict=True))
            return _Compositions(lower, rows, names[after - _LEADING : after])
    return None


def _in_data_file(grid: Grid) -> _Compositions | None:
    """Rising bins, perhaps a number of rows, and then rows as long as the bins call for."""
    lines = {int(grid.rows[n]): grid.line(n) for n in range(min(len(grid), 50_000))}
    numeric = [(n, row) for n, line in lines.items() if (row := _numbers(line))]
    for start, (first, bins) in enumerate(numeric):
        if len(bins) < 3 or not (np.diff(bins) > 0).all():
            continue
        rest = numeric[start + 1 :]
        rest = rest[1:] if rest and len(rest[0][1]) == 1 else rest
        if not rest or len(rest[0][1]) - _LEADING not in (len(bins), 2 * len(bins)):
            continue
        rows = {}
        for n, row in rest:
            if row[0] == -9999 or len(row) <= _LEADING:
                break
            if len(row) != len(rest[0][1]):
                raise InputError(f"Row {n} has {len(row)} numbers, and not {len(rest[0][1])}.")
            rows[n] = row
        remarks = " ".join(line for n, line in lines.items() if first < n < rest[0][0]).lower()
        is_monthly = "month" in remarks or ("seas" not in remarks and row[0] == -9999)
        time = "month" if is_monthly else "season"
        return _Compositions(bins, rows, ["year", time, "fleet", "sex", "part", "Nsamp"])
    return None


def _numbers(line: str) -> list[float]:
    numbers = [parse_number(word)[0] for word in line.partition("#")[0].split()]
    return [] if np.isnan(numbers).any() else numbers
