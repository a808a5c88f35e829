"""The length compositions of Stock Synthesis: in its data file, or in a table written by r4ss."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.cells import YEARS, Cell, as_text, parse_number
from fisat_widgets.data.reading.headers import column_types
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.table import Table
from fisat_widgets.data.reading.vocabulary import simplified
from fisat_widgets.data.reading.wording import counted
from fisat_widgets.warning import GradedWarning, note

_SIGN = re.compile(r"n ?samp|input.?n|^part(ition)?$|length_?bins|lbin|datavector", re.IGNORECASE)
_NAMES = ("year", "season", "fleet", "sex", "part", "Nsamp")
_LEADING = (
    "yr|year",
    "seas(on)?|month",
    "flt(svy)?|fleet",
    "gender|sex",
    "part(ition)?",
    r"nsamp\w*|inputn|effn|neff|n",
)
# What a table is taken to hold where it lacks the column; None for those that it needs.
_IF_LACKING = (None, 1, None, 0, 0, None)
# For each code of sex: what the first half of the row holds, and what the second does.
_HALVES = {0: ("both", ""), 1: ("female", ""), 2: ("", "male"), 3: ("female", "male")}
_PARTS = {0: "whole catch", 1: "discarded", 2: "retained"}
_MOST_VALUES = 200_000


class _Compositions(NamedTuple):
    """bins: lower limits. rows: the numbers of each, by its row in the source."""

    bins: list[float]
    rows: dict[int, list[float]]
    names: list[str]


def stock_synthesis_lengths(grid: CellGrid) -> Table | None:
    """None for any other file."""
    texts = (cell for cell in grid.values[:_MOST_VALUES] if isinstance(cell, str))
    if not any(map(_SIGN.search, texts)) or not (found := _in_table(grid) or _in_data_file(grid)):
        return None
    rows = {n: row for n, row in found.rows.items() if row[0] > 0 and row[2] > 0}
    if not rows:
        cause = "Every length composition is switched off by a negative year or fleet."
        raise Refusal(cause, code="no_complete_row")
    classes = [f"{low:g}≤L<{high:g}" for low, high in pairwise(found.bins)]
    classes.append(f"{found.bins[-1]:g}+")
    for n in [n for n, row in rows.items() if row[0] not in YEARS][:1]:
        cause = f"Row {n}: {rows[n][0]:g} is not a year. Give the years of the calendar."
        raise Refusal(cause, code="not_a_date")
    times = [row[1] for row in rows.values()]
    seasons = max(times) if max(times) <= 4 and "month" not in found.names[1].lower() else 0
    records = [
        (n, each) for n, row in rows.items() for each in _records(row, len(classes), seasons)
    ]
    header: list[Cell] = ["date", *found.names[2:5], "unit", *classes]
    body = CellGrid.from_rows(record for _, record in records)
    body = replace(body, rows=np.array([n for n, _ in records]), columns=np.full(len(header), -1))
    said = (
        "These are length compositions of Stock Synthesis: the bins are lower limits in cm, and "
        "the counts are read as they stand, not scaled to Nsamp."
    )
    notes: list[GradedWarning] = [note("layout", said)]
    if unused := len(found.rows) - len(rows):
        text = f"Left out, as the model does not fit them: {counted(unused, 'composition')}."
        notes.append(note("left_out_rows", text))
    has_discards = any(row[4] == 1 for row in rows.values())  # on a scale of their own
    roles = dict(
        zip(found.names[2:5], ("group", "sex", "group" if has_discards else "place"), strict=True)
    )
    marks = ["dates", "", "", "", "", *["counts"] * len(classes)]
    types = column_types(body, skip=0)
    return Table(
        header, body, types, [], notes, known_roles=roles, layout="transposed", marks=marks
    )


def _records(row: list[float], size: int, seasons: float) -> Iterator[list[Cell]]:
    """A month of 7 is the start of July, and a season stands for its middle."""
    year, time, fleet, sex, part = row[:5]
    if seasons:
        month, rest = divmod(12 * (time - 0.5) / seasons, 1)
    else:
        month, rest = divmod(min(max(time, 1), 12.99) - 1, 1)
    day = f"{year:.0f}-{month + 1:02.0f}-{1 + int(rest * 28):02}"
    halves = np.reshape(row[len(_LEADING) :], (-1, size)).tolist()
    names = _HALVES.get(int(sex), _HALVES[0]) if len(halves) == 2 else ("both",)
    for name, counts in zip(names, halves, strict=True):
        if name:
            yield [day, fleet, name, _PARTS.get(int(part), part), "cm", *counts]


def _in_table(grid: CellGrid) -> _Compositions | None:
    """Under a header with Nsamp, and with l20, l22, … or f20, f22, …, m20, m22, …"""
    for top in range(min(len(grid), 8)):
        names = list(map(as_text, grid.row(top)))
        columns = [
            next((n for n, name in enumerate(names) if re.fullmatch(each, simplified(name))), -1)
            for each in _LEADING
        ]
        headed = enumerate(
            re.fullmatch(r"([lfmx]?)_?(\d+(?:\.\d+)?)", name.lower()) for name in names
        )
        bins = sorted((found[1], float(found[2]), n) for n, found in headed if found)
        lower = sorted({limit for _, limit, _ in bins})
        lacking = {n: _IF_LACKING[n] for n, column in enumerate(columns) if column < 0}
        if None in lacking.values() or len(lower) < 3 or len(bins) / len(lower) not in (1, 2):
            continue
        if len(bins) > len(lower) and bins[0][0] == bins[-1][0]:
            bins.sort(key=lambda each: each[2])  # bare numbers: the females' first, then the males'
        body = grid.take(slice(top + 1, None))
        body = body.take(np.count_nonzero(body.codes, axis=1) > 2)
        table = Table(list(names), body, [], [], [], decimal=".")
        numbers = table.counts(
            [n if n >= 0 else columns[0] for n in columns] + [n for _, _, n in bins]
        )[0]
        numbers[:, list(lacking)] = list(lacking.values())
        table.refuse_any(
            np.isnan(numbers[:, :5]), columns, "is no number. Fill it in.", code="not_a_number"
        )
        if 4 in lacking and "month" in names[columns[1]].lower():
            numbers[:, 1] += 0.5  # not the model's own file, so a month is a month of sampling
        rows = dict(zip(body.rows.tolist(), np.nan_to_num(numbers).tolist(), strict=True))
        return _Compositions(
            lower, rows, [names[n] if n >= 0 else _NAMES[k] for k, n in enumerate(columns)]
        )
    return None


def _in_data_file(grid: CellGrid) -> _Compositions | None:
    """Rising bins, perhaps a number of rows, and then rows as long as the bins call for."""
    lines = {int(grid.rows[n]): grid.line(n) for n in range(min(len(grid), 50_000))}
    numeric = [(n, row) for n, line in lines.items() if (row := _numbers(line))]
    for start, (first, bins) in enumerate(numeric):
        if len(bins) < 3 or not (np.diff(bins) > 0).all():
            continue
        rest = numeric[start + 1 :]
        rest = rest[1:] if rest and len(rest[0][1]) == 1 else rest
        if not rest or len(rest[0][1]) - len(_LEADING) not in (len(bins), 2 * len(bins)):
            continue
        rows = {}
        for n, row in rest:
            if row[0] == -9999 or len(row) <= len(_LEADING):
                break
            if len(row) != len(rest[0][1]):
                cause = f"Row {n} has {len(row)} numbers, and not {len(rest[0][1])}."
                raise Refusal(cause, code="uneven_rows")
            rows[n] = row
        remarks = " ".join(line for n, line in lines.items() if first < n < rest[0][0]).lower()
        is_monthly = "month" in remarks or ("seas" not in remarks and row[0] == -9999)
        time = "month" if is_monthly else "season"
        return _Compositions(bins, rows, ["year", time, *_NAMES[2:]])
    return None


def _numbers(line: str) -> list[float]:
    numbers = [parse_number(word)[0] for word in line.partition("#")[0].split()]
    return [] if np.isnan(numbers).any() else numbers
