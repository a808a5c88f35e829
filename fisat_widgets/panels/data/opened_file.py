"""A file that the user has opened, and the hints given for it. No widgets here."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.cell_grid import Area, CellGrid, area_of
from fisat_widgets.data.reading.cells import CellType
from fisat_widgets.data.reading.groups import groups_in
from fisat_widgets.data.reading.hints import Hints
from fisat_widgets.data.reading.layouts import find_layout
from fisat_widgets.data.reading.lengths import (
    length_table,
    read_length_frequency,
    split_length_frequency,
)
from fisat_widgets.data.reading.sources import Book, open_book
from fisat_widgets.data.reading.table import Table
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.scaling import weights_to_numbers
from fisat_widgets.methods.status.fleets import Samples
from fisat_widgets.panels.data.coloured_sheet import marks_in

_OF_ONE_TABLE = ("layout", "length_column", "date_column", "count_column", "where", "raise_by")
_OF_ONE_SHEET = (
    *("name", "unit", "length_type", "labels", "class_width", "max_length"),
    *("skip_bad_rows", "hidden", "missing", "far_dates"),
)
_GROUP_ROLES = ("species", "group", "sex", "unit", "length type", "place", "year")
_WITHIN_STOCK = ("unit", "length type", "year")
_MOST_GROUPS = 500
_MOST_FILTERS, _MOST_FLEETS = 6, 30


@dataclass(frozen=True)
class OpenedFile:
    """The book is parsed once, however many hints are tried. A pasted table has no `file_name`.

    to_numbers: the arguments of `weights_to_numbers`, once the user has asked for it.
    fleet: the header of the column that names each row's fleet.
    """

    book: Book
    source: Any
    file_name: str = ""
    hints: dict[str, Any] = field(default_factory=dict)
    to_numbers: dict[str, Any] | None = None
    fleet: str | None = None

    @classmethod
    def of(cls, file_name: str, source: Any) -> Self:
        book = open_book(source)
        if is_path(source):
            source = Path(source).expanduser().read_bytes()
        elif hasattr(source, "read"):
            source = book  # a stream cannot be read twice
        name = Path(file_name).stem or book.name or book.details.get("name") or "Pasted table"
        return cls(replace(book, name=name), source, file_name)

    @property
    def reading(self) -> dict[str, Any]:
        """The user's choices, as the plan keeps them."""
        return {"hints": self.hints, "to_numbers": self.to_numbers, "fleet": self.fleet}

    def with_hints(self, **changes: Any) -> Self:
        """None takes a hint back."""
        stale = [*_OF_ONE_TABLE] if changes.keys() & {"sheet", "cells", "encoding"} else []
        if changes.get("sheet", self.hints.get("sheet")) != self.hints.get("sheet"):
            stale += ["dates", "cells", *(_OF_ONE_SHEET if self.table else ())]
        hints = {name: value for name, value in self.hints.items() if name not in stale} | changes
        hints = {name: value for name, value in hints.items() if value is not None}
        other_counts = not {"sheet", "cells", "count_column"}.isdisjoint(changes)
        to_numbers, fleet = None if other_counts else self.to_numbers, None if stale else self.fleet
        return replace(self, hints=hints, to_numbers=to_numbers, fleet=fleet)

    def is_same_stock(self, other: "OpenedFile") -> bool:
        """Whether two readings of a file are of one table, one kind of fish and one place."""
        if self.sheet_shown != other.sheet_shown:
            return False
        counts = [each.hints.get("count_column") for each in (self, other)]
        is_alike = counts[0] == counts[1] and self._stock_filters() == other._stock_filters()
        return is_alike and self._counted().overlaps(other._counted())

    def _stock_filters(self) -> dict[str, Any]:
        roles = dict(zip(self.table.names, self.table.roles, strict=True)) if self.table else {}
        where = self.hints.get("where", {})
        return {name: each for name, each in where.items() if roles.get(name) not in _WITHIN_STOCK}

    def _counted(self) -> Area:
        cells = self.hints.get("cells")
        marks = {"counts": cells} if isinstance(cells, str) else self.marks()
        return area_of(marks.get("counts") or marks.get("lengths") or "A:ZZZ")

    def read(self) -> Samples:
        if self.fleet is None:
            return self._as_numbers(read_length_frequency(self.decoded, **self.hints))
        fleets = {}
        for name, data in split_length_frequency(self.decoded, self.fleet, **self._named).items():
            if isinstance(data, InputError):
                raise data
            fleets[name] = self._as_numbers(data)
        return fleets

    def _as_numbers(self, data: LengthFrequency) -> LengthFrequency:
        return weights_to_numbers(data, **self.to_numbers) if self.to_numbers else data

    @property
    def _named(self) -> dict[str, Any]:
        return {"name": self.book.name} | self.hints

    def code(self) -> str:
        source = repr(self.file_name) if self.file_name else "pasted_text"
        lines = [f"data = fw.read_length_frequency({source}{_keywords(self.hints)})"]
        if self.to_numbers:
            lines.append(f"data = fw.weights_to_numbers(data{_keywords(self.to_numbers)})")
        if self.fleet is not None:
            hints = _keywords({"by": self.fleet} | self.hints)
            lines.append(f"fleets = fw.split_length_frequency({source}{hints})")
        return "\n".join(["import fisat_widgets as fw\n", *lines])

    @property
    def fleet_columns(self) -> list[str]:
        """The columns that could name a fleet."""
        roles = dict(zip(self.table.names, self.table.roles, strict=True)) if self.table else {}
        kept = (name for name, values in self.groups.items() if len(values) <= _MOST_FLEETS)
        return [name for name in kept if roles[name] not in ("species", "sex", *_WITHIN_STOCK)]

    @cached_property
    def decoded(self) -> Book:
        """In the encoding that was asked for. If that fails, `read` says why."""
        with suppress(InputError):
            return open_book(self.book, encoding=self.hints.get("encoding"))
        return self.book

    @cached_property
    def table(self) -> Table | None:
        """None until it is known which sheet is meant."""
        try:
            return length_table(self.decoded, Hints(**self.hints))
        except InputError:
            return None

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        """The columns worth filtering by, species first, and the values of each."""
        if self.table is None:
            return {}
        table, found = self.table, dict[str, list[str]]()
        worded = [n for n, cell_type in enumerate(table.types) if cell_type is CellType.WORD]
        worded = [n for n in worded if table.roles[n] != "part"]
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

    @cached_property
    def sheet_shown(self) -> str:
        sheets, chosen = self.decoded.sheets, self.hints.get("sheet")
        names: list[Any] = [self.table.sheet] if self.table else []
        names += chosen if isinstance(chosen, list) else [chosen]
        largest = max(sheets, key=lambda name: len(sheets[name]), default="")
        return next((name for name in names if name in sheets), largest)

    @property
    def grid_shown(self) -> CellGrid | None:
        return self.decoded.sheets.get(self.sheet_shown)

    def marks(self) -> dict[str, str]:
        """The user's own, or else as much as the reader has made out."""
        if isinstance(cells := self.hints.get("cells"), Mapping):
            return dict(cells)
        with suppress(InputError):
            if self.table:
                return marks_in(self.table, find_layout(self.table, Hints(**self.hints)))
        return {}


def is_path(source: Any) -> bool:
    return isinstance(source, Path) or (
        isinstance(source, str) and not re.search(r"^\s*$|[\r\n]", source)
    )


def _keywords(arguments: dict[str, Any]) -> str:
    return "".join(f", {name}={value!r}" for name, value in arguments.items())
