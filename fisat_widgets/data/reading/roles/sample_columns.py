"""In tables with a column for each sample or class: which columns those are."""

import re

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.class_labels import header_label, parse_label
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.hints import Hints
from fisat_widgets.data.reading.roles.columns import (
    is_serial,
    numeric_columns,
)
from fisat_widgets.errors import InputError


def date_header(cell: Cell) -> Cell:
    """A header without the suffix that R and pandas add to a repeated name."""
    repeated = re.fullmatch(r"(.*\d{1,4}\D\d\d?\D\d{1,4}.*)\.\d", as_text(cell))
    return repeated[1] if repeated and not spelling_of(cell) else cell


def dated_headers(table: Table) -> list[int]:
    dated = [n for n, cell in enumerate(table.header) if spelling_of(date_header(cell))]
    # Alone, 'set' is a set of the net, and not September.
    return [] if len(dated) == 1 and table.roles[dated[0]] == "place" else dated


def class_headers(table: Table) -> list[int]:
    labels = (parse_label(header_label(cell)).value for cell in table.header)
    return [n for n, value in enumerate(labels) if not np.isnan(value)]


def sample_columns(table: Table, hints: Hints, dated: list[int], taken: list[int]) -> list[int]:
    dated = [n for n in dated if n not in taken]
    rest = [n for n in numeric_columns(table, dated + taken) if not is_no_sample(table, n, dated)]
    rest = [n for n in rest if table.header[n] != "" or n > min(taken, default=-1)]
    if hints.dates is not None or (not dated and len(rest) == 1):
        return sorted(dated + rest)
    undated = [n for n in rest if not dated or (may_be_sample(table, n) and n > min(taken + dated))]
    if undated:
        raise InputError(
            f"There is no date above {table.named(undated)}. Head each sample with its date, such "
            "as 2024-01-31, or pass dates, with a date for each sample."
        )
    if not dated:
        raise InputError("There is no column of counts beside the lengths.")
    return dated


def is_no_sample(table: Table, column: int, samples: list[int]) -> bool:
    """Row numbers, weights and totals, labelled or not."""
    name = table.names[column]
    if vocabulary.is_summary(name) and (samples or table.roles[column] != "count" or column > 1):
        return True
    if table.roles[column] in ("length", "weight", "derived", "sex", "species"):
        return True
    if name == "sheet" or is_serial(table, column):
        return True
    if table.header[column] == "" and len(samples) > 1 and column > max(samples):
        sums = np.nansum(table.numbers(samples)[0], axis=1)
        return np.allclose(np.nan_to_num(table.numbers([column])[0][:, 0]), sums)
    return False


def may_be_sample(table: Table, column: int) -> bool:
    return not table.roles[column] or bool(re.search(r"\d", table.names[column]))
