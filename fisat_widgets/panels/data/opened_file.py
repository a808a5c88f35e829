"""A file that the user has opened, and the hints given for it. No widgets here."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import pandas as pd

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.cells.cell import as_text
from fisat_widgets.data.reading.cells.sorts import Sort
from fisat_widgets.data.reading.files.sources import Book
from fisat_widgets.data.reading.finding.table import Table
from fisat_widgets.data.reading.hints import Hints
from fisat_widgets.data.reading.lengths import length_table, read_length_frequency
from fisat_widgets.data.reading.roles.groups import groups_in
from fisat_widgets.data.reading.wording import column_letters
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.numbers_from_weights import weights_to_numbers

_OF_ONE_SHEET = ("layout", "length_column", "date_column", "count_column", "where", "dates")
_GROUP_ROLES = ("species", "sex", "unit", "length type", "place", "year")
_MOST_GROUPS = 500
_MOST_FILTERS = 6
_PREVIEW = (12, 14)


@dataclass(frozen=True)
class OpenedFile:
    """The book is parsed once, however many hints are tried. A pasted table has no `file_name`.

    to_numbers: the arguments of `weights_to_numbers`, once the user has asked for it.
    """

    book: Book
    file_name: str = ""
    hints: dict[str, Any] = field(default_factory=dict)
    to_numbers: dict[str, Any] | None = None

    def with_hints(self, **changes: Any) -> Self:
        """None takes a hint back."""
        stale = _OF_ONE_SHEET if "sheet" in changes else ()
        hints = {name: value for name, value in self.hints.items() if name not in stale} | changes
        hints = {name: value for name, value in hints.items() if value is not None}
        other_counts = not {"sheet", "count_column"}.isdisjoint(changes)
        return replace(self, hints=hints, to_numbers=None if other_counts else self.to_numbers)

    def read(self) -> LengthFrequency:
        data = read_length_frequency(self.book, **self.hints)
        return weights_to_numbers(data, **self.to_numbers) if self.to_numbers else data

    def code(self) -> str:
        source = repr(self.file_name) if self.file_name else "pasted_text"
        lines = [f"data = fw.read_length_frequency({source}{_keywords(self.hints)})"]
        if self.to_numbers:
            lines.append(f"data = fw.weights_to_numbers(data{_keywords(self.to_numbers)})")
        return "\n".join(["import fisat_widgets as fw\n", *lines])

    @cached_property
    def table(self) -> Table | None:
        """None until it is known which sheet is meant."""
        try:
            return length_table(self.book, Hints(sheet=self.hints.get("sheet")))
        except InputError:
            return None

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The columns worth filtering by, species first, and the values of each."""
        if self.table is None:
            return {}
        table, found = self.table, dict[str, list[str]]()
        worded = [n for n, sort in enumerate(table.sorts) if sort is Sort.WORD]
        known = [n for role in _GROUP_ROLES for n in table.having(role)]
        asked = [n for n, name in enumerate(table.names) if name in self.hints.get("where", {})]
        for column in dict.fromkeys(known + worded + asked):
            distinct = len(pd.unique(table.body.codes[:, column]))
            has_room = len(found) < _MOST_FILTERS and distinct <= min(
                _MOST_GROUPS, len(table.body) - 1
            )
            if column in asked or (has_room and distinct > 1):
                found[table.names[column]] = groups_in(table, column)[0]
        return found

    def preview(self) -> pd.DataFrame:
        """The corner of the file as it stands, with a spreadsheet's names for rows and columns."""
        sheets = self.book.sheets
        chosen = self.hints.get("sheet")
        grid = sheets.get(chosen) if isinstance(chosen, str) else None
        grid = grid or max(sheets.values(), key=len, default=None)
        if not grid:
            return pd.DataFrame()
        corner = grid.take(*map(slice, _PREVIEW))
        rows = [[as_text(cell)[:40] for cell in corner.row(n)] for n in range(len(corner))]
        frame = pd.DataFrame(rows, columns=[column_letters(n) for n in corner.columns])
        return frame.assign(Row=corner.rows)[["Row", *frame]]


def _keywords(arguments: dict[str, Any]) -> str:
    return "".join(f", {name}={value!r}" for name, value in arguments.items())
