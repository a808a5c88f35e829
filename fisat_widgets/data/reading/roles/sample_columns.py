"""In tables with a column for each sample or class: which columns those are."""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cells.cell import Cell, as_text
from fisat_widgets.data.reading.cells.class_labels import header_label, parse_label
from fisat_widgets.data.reading.cells.date_spellings import spelling_of
from fisat_widgets.data.reading.finding.runs import is_axis, rough_numbers
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.hints import GIVE_DATES, Hints
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.roles.columns import (
    is_serial,
    numeric_columns,
)

_OF_CLASSES = ("", "length", "count", "species")
_AFFIXED = re.compile(r"(\D{0,20})(\d+_\d+\+?|[\d.,]*\d(?:-[\d.,]*\d|\+)?)(\D{0,10})")


def date_header(cell: Cell) -> Cell:
    """A header without the suffix that R and pandas add to a repeated name."""
    repeated = re.fullmatch(r"(.*\d{1,4}\D\d\d?\D\d{1,4}.*)\.\d", as_text(cell))
    return repeated[1] if repeated and not spelling_of(cell) else cell


def dated_headers(table: Table) -> list[int]:
    dated = [n for n, cell in enumerate(table.header) if spelling_of(date_header(cell))]
    # Alone, 'set' is a set of the net, and not September.
    return [] if len(dated) == 1 and table.roles[dated[0]] == "place" else dated


def class_headers(table: Table) -> dict[int, Cell]:
    """The label of each column that is headed by a class: 10.5, or one of a run such as T10.5."""
    cells = dict(enumerate(map(header_label, table.header)))
    plain = {n: cell for n, cell in cells.items() if not np.isnan(parse_label(cell).value)}
    alike: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for n, text in enumerate(map(as_text, table.header)):
        found = None if spelling_of(text) else _AFFIXED.fullmatch(text)
        if found and vocabulary.role_of(f"{found[1]} {found[3]}") in _OF_CLASSES:
            alike[found[1], found[3]][n] = found[2]
    runs: dict[int, Cell] = {}
    for affixes, labels in alike.items():
        pairs = [label.split("_") for label in labels.values()]
        if not all(len(pair) == 2 and float(pair[0]) < float(pair[1].strip("+")) for pair in pairs):
            labels = {n: label.replace("_", ".") for n, label in labels.items()}  # 10_5, not 10_12
        unit = vocabulary.unit_in(" ".join(affixes))
        if len(labels) > 3 and is_axis(class_values(labels)):
            runs |= {
                n: label + unit if unit in ("mm", "cm") else label for n, label in labels.items()
            }
    return dict(sorted((runs | plain).items())) if len(runs) >= len(plain) else plain


def class_values(labels: Mapping[int, Cell]) -> np.ndarray:
    return np.array([parse_label(cell).value for cell in labels.values()])


def sample_columns(table: Table, hints: Hints, dated: list[int], taken: list[int]) -> list[int]:
    dated = [n for n in dated if n not in taken]
    rest = [n for n in numeric_columns(table, dated + taken) if not is_no_sample(table, n, dated)]
    rest = [n for n in rest if table.header[n] != "" or n > min(taken, default=-1)]
    if hints.dates is not None or (not dated and len(rest) == 1):
        return sorted(dated + rest)
    undated = [n for n in rest if not dated or (may_be_sample(table, n) and n > min(taken + dated))]
    if undated:
        raise Refusal(
            f"There is no date above {table.named(undated)}. Head each sample with its date, such "
            "as 2024-01-31.",
            GIVE_DATES,
            code="sample_without_date",
        )
    if not dated:
        raise Refusal("There is no column of counts beside the lengths.", code="no_counts")
    return dated


def is_no_sample(table: Table, column: int, samples: list[int]) -> bool:
    """Row numbers, weights and totals, labelled or not."""
    name = table.names[column]
    if vocabulary.is_summary(name) and (samples or table.roles[column] != "count" or column > 1):
        return True
    if table.roles[column] in ("length", "weight", "derived", "sex", "species"):
        return True
    if is_serial(table, column):
        return True
    if len(samples) < 2 or min(samples) < column < max(samples):
        return False
    counts, own = (np.nan_to_num(rough_numbers(table.body, each)) for each in (samples, column))
    is_worked_out = (
        table.header[column] != ""
        and len(samples) > 2
        and (own % 1).any()
        and not (counts % 1).any()
    )
    return bool(is_worked_out or np.allclose(own, counts.sum(axis=1)))


def may_be_sample(table: Table, column: int) -> bool:
    return not table.roles[column] or bool(re.search(r"\d", table.names[column]))
