"""A table as text that `read_table` reads back to the very same numbers."""

from typing import Any

import pandas as pd

from fisat_widgets.data.reading.cells.numbers import reads_either_way


def table_text(frame: pd.DataFrame) -> str:
    """Cells parted by tabs, with the units in the headers and the sign of a plus group."""
    cells = frame.map(_written)
    if frame.attrs.get("plus_group"):
        first = frame.columns[0]
        cells.loc[frame[first] == frame[first].max(), first] += "+"
    units = frame.attrs.get("units", {})
    cells = cells.rename(columns={name: f"{name} ({unit})" for name, unit in units.items()})
    return cells.to_csv(sep="\t", index=False, lineterminator="\n")


def _written(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return str(value.date())
    if not isinstance(value, float):
        return str(value)
    text = str(value).removesuffix(".0")
    return text + "0" if reads_either_way(text) else text  # 1.125 could be over a thousand
