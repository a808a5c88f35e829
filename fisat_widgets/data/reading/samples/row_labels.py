"""The length that each row of a table has: a number, a range, or a pair of limits."""

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cells.class_labels import Label, parse_label
from fisat_widgets.data.reading.cells.sorts import Sort, sort_of
from fisat_widgets.data.reading.files.grid import Indices
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.refusals import Refusal

LONGEST = 100_000


def row_labels(table: Table, columns: list[int]) -> tuple[list[Label], Indices, str]:
    """The distinct labels, the one that each row has (−1 for none), and their unit."""
    cells, which = table.body.distinct(columns)
    mark = table.decimal_mark(cells)
    parsed = [parse_label(cell, mark) for cell in cells]
    values = np.array([label.value for label in parsed])
    dated = [n for n in np.flatnonzero(np.isnan(values)) if sort_of(cells[n]) is Sort.DATE]
    turned = (
        "is a date. Spreadsheets turn 10-12 or 10.5 into dates: format the column as text "
        "and type it again."
    )
    table.refuse_any(np.isin(which, dated), columns, turned, code="class_turned_date")
    table.check_parsed(cells, values, which, columns, "a length")
    table.refuse_any(
        ((values < 0) | (values > LONGEST))[which],
        columns,
        "cannot be a length.",
        code="impossible_length",
    )
    unit = table.one_unit({label.unit for label in parsed}, columns)
    if len(columns) == 2:
        pairs, which = np.unique(which, axis=0, return_inverse=True)
        parsed = [_from_limits(parsed[low], parsed[high]) for low, high in pairs]
    labels, renumbered = distinct_labels(parsed)
    if not labels:
        raise Refusal(f"There are no lengths under {table.named(columns)}.", code="no_lengths")
    return labels, renumbered[which.ravel()], unit


def _from_limits(lower: Label, upper: Label) -> Label:
    if lower.value >= upper.value:
        raise Refusal(
            f"The class from {lower.value:g} to {upper.value:g} has no width.",
            code="class_without_width",
        )
    return Label(lower.value, upper.value, open_end=int(np.isnan(upper.value)))


def distinct_labels(parsed: list[Label]) -> tuple[list[Label], Indices]:
    """10.5 and 10.50 are one label."""
    parts = np.array([label[:3] for label in parsed], float)
    known = np.flatnonzero(~np.isnan(parts[:, 0]))
    keys = np.round(np.nan_to_num(parts[known]), 8)
    numbers = pd.factorize(keys[:, 0] + 1j * (keys[:, 1] + keys[:, 2] * 2 * LONGEST))[0]
    which = np.full(len(parsed), -1)
    which[known] = numbers
    return [parsed[n] for n in known[np.unique(numbers, return_index=True)[1]]], which


def row_lengths(table: Table, columns: list[int]) -> tuple[list[Label], Floats, Indices, str]:
    """As `row_labels`, with each label's value. Lengths too many to be classes get no labels."""
    if len(pd.unique(table.body.codes[:, columns[0]])) <= 2 * limits.CLASSES:
        labels, which, unit = row_labels(table, columns)
        return labels, np.array([label.value for label in labels]), which, unit
    lengths, unit = table.numbers(columns[:1])
    table.refuse_any(
        (lengths < 0) | (lengths > LONGEST),
        columns,
        "cannot be a length.",
        code="impossible_length",
    )
    return [], lengths[:, 0], np.where(np.isnan(lengths[:, 0]), -1, np.arange(len(lengths))), unit
