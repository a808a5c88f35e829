"""Tables of fish counted by length or age, as nets and age readers give them."""

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError


def split_table(table: pd.DataFrame, first: str) -> tuple[Floats, list[object], Floats]:
    """The column (or index) `first` in rising order, the other headers, and their numbers."""
    checks.instance("table", table, pd.DataFrame)
    if first not in table and table.index.name == first:
        table = table.reset_index()
    headers = [header for header in table.columns if header != first]
    if first not in table or not headers or table.columns.has_duplicates:
        raise InputError(
            f"table must have a column {first!r} and columns of numbers, each with its own header."
        )
    rows = checks.numbers(first, table[first], low=0)
    counts = np.column_stack([checks.numbers(f"Column {h}", table[h], low=0) for h in headers])
    order = rising_order(first, rows)
    return rows[order], headers, counts[order]


def rising_order(name: str, values: Floats) -> np.ndarray:
    order = np.argsort(values)
    for repeated in values[order][1:][np.diff(values[order]) == 0][:1]:
        raise InputError(f"The {name} {repeated:g} comes twice. Add its numbers up into one.")
    return order


def are_counts(values: Floats) -> bool:
    return bool(np.abs(values - np.round(values)).max() < 1e-6)


def require_counts(method: str, values: Floats) -> None:
    if not are_counts(values):
        example = values.flat[np.abs(values - np.round(values)).argmax()]
        raise InputError(
            f"{method} needs counts of fish, but the table holds {example:g}. Give the numbers "
            "really counted, not percentages or raised numbers, or use the regression."
        )
