"""A header and a body, with the numbers and dates in its columns."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import vocabulary
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.cells import (
    YEARS,
    Cell,
    CellType,
    ClassLabel,
    as_text,
    day_part,
    decimal_marks,
    is_blank,
    is_error,
    is_unknown,
    parse_label,
    parse_number,
    reads_either_way,
)
from fisat_widgets.data.reading.dates import proven_order, year_in
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.wording import column_letters, counted, listing, quoted, rows_named
from fisat_widgets.warning import GradedWarning, note


@dataclass(frozen=True)
class Table:
    """Columns are referred to by position. `notes` grows as the table is read.

    types: what each column mostly holds.
    margins: the lines above and below the table. titles: those above.
    header_rows: where the header lies in the source.
    known_roles: by name, for columns whose role does not rest on the vocabulary.
    other_names: the name of a column under each of its other headers, simplified.
    parts: the tables that were stacked to make this one.
    layout, marks: where they are known and not guessed. Each column's mark is "counts", "lengths",
        "dates", "factor" or empty.
    """

    header: list[Cell]
    body: CellGrid
    types: list[CellType]
    margins: list[str]
    notes: list[GradedWarning]
    decimal: str | None = None
    title_year: int | None = None
    unfiltered: "Table | None" = None
    titles: list[str] = field(default_factory=list)
    header_rows: Sequence[int] = ()
    known_roles: Mapping[str, str] = field(default_factory=dict)
    other_names: Mapping[str, str] = field(default_factory=dict)
    parts: Sequence["Table"] = ()
    sheet: str = ""
    layout: str = ""
    marks: Sequence[str] = ()

    @cached_property
    def names(self) -> list[str]:
        """A distinct name for each column: its header, or its letter."""
        names: dict[str, None] = {}
        for cell, position in zip(self.header, self.body.columns.tolist(), strict=True):
            letters, text = f"column {column_letters(position)}", as_text(cell)
            name = letters if not text else f"{text} ({letters})" if text in names else text
            names[f"{name} {len(names)}" if name in names else name] = None
        return list(names)

    @cached_property
    def roles(self) -> list[str]:
        roles = vocabulary.roles_of(list(map(as_text, self.header)))
        for n, role in enumerate(roles):  # 'catch of the species' holds amounts, and no names
            if role in ("species", "sex", "unit") and self._has_fractions(n):
                roles[n] = "other"
            elif role == "weight" and self.types[n] is CellType.WORD:  # 'catch species' names them
                own = map(vocabulary.role_of, vocabulary.words(self.names[n]))
                roles[n] = "species" if "species" in own else role
        return [self.known_roles.get(*each) for each in zip(self.names, roles, strict=True)]

    def _has_fractions(self, column: int) -> bool:
        cells = self.first_cells(column, 200) if self.types[column] is CellType.NUMBER else []
        return any(parse_number(cell)[0] % 1 > 0 for cell in cells)

    def under(self, lines: list[str]) -> Self:
        """With more titles, which stand further up."""
        return replace(
            self,
            titles=[*lines, *self.titles],
            margins=[*lines, *self.margins],
            title_year=self.title_year or year_in(lines),
        )

    def note(self, code: str, text: str) -> None:
        self.notes.append(note(code, text))

    def having(self, *roles: str) -> list[int]:
        """The columns with these roles that are not empty."""
        found = (n for n, role in enumerate(self.roles) if role in roles)
        return [n for n in found if self.types[n] is not CellType.BLANK]

    def of_type(self, *types: CellType) -> list[int]:
        return [n for n, own in enumerate(self.types) if own in types]

    def named(self, columns: Iterable[int], joiner: str = "and") -> str:
        names = (self.names[n] if self.header[n] == "" else quoted(self.names[n]) for n in columns)
        return listing(names, joiner)

    def rough(self, columns: int | list[int]) -> Floats:
        return rough_numbers(self.body, columns)

    def first_cells(self, column: int, rows: int = 5) -> list[Cell]:
        cells = self.body.take(slice(rows)).distinct(column)[0]
        return [cell for cell in cells if not is_blank(cell)]

    def find_all(self, names: Any, hint: str) -> list[int]:
        return [
            self.find(name, hint)
            for name in (names if isinstance(names, list | tuple) else [names])
        ]

    def find(self, name: Any, hint: str) -> int:
        """The column that a user names, whatever the case, accents and spaces."""
        text = as_text(name) if isinstance(name, float) else str(name)
        text = self.other_names.get(vocabulary.simplified(text), text)
        for simplify in (str, vocabulary.simplified):
            found = [n for n, each in enumerate(self.names) if simplify(each) == simplify(text)]
            if len(found) == 1:
                return found[0]
        cause = (
            f"There is no column {quoted(text)}. The columns are "
            f"{listing(map(quoted, self.names), most=20)}."
        )
        raise Refusal(cause, code="no_such_column", about=hint)

    def only(self, columns: Sequence[int], hint: str, what: str) -> int:
        if len(columns) > 1:
            choices = {self.names[n]: self.names[n] for n in columns}
            question = f"Which column holds {what}: {self.named(columns, 'or')}?"
            raise AmbiguousInput(question, hint, choices)
        return columns[0]

    def take(self, rows: Any) -> Self:
        """Some rows. The others still show how the table writes its dates and numbers."""
        whole = self.unfiltered or self
        return replace(self, body=self.body.take(rows), notes=list(self.notes), unfiltered=whole)

    @cached_property
    def date_order(self) -> str | None:
        """The order of day and month, where some date in the table proves it."""
        if self.unfiltered:
            return self.unfiltered.date_order
        dated = self.of_type(CellType.DATE)
        cells = self.body.distinct(dated)[0]
        return proven_order(list(set(map(day_part, cells[:: 1 + len(cells) // 20_000]))))

    def refuse_any(self, wrong: Any, columns: Sequence[int], complaint: str, code: str) -> None:
        """Raise for the first flagged cell, naming it."""
        if not np.any(wrong):
            return
        body, wrong = self.body, np.reshape(wrong, (len(self.body), -1))
        flagged = [(row, columns[n]) for row, n in np.argwhere(wrong)[:200]]
        row, column = flagged[0]
        name, text = self.named([column]).removeprefix("column "), as_text(body.row(row)[column])
        error = Refusal(
            f"Row {body.rows[row]}, column {name}: {quoted(text)} {complaint}", code=code
        )
        error.cells = [(int(body.rows[r]) - 1, int(body.columns[c])) for r, c in flagged]
        error.rows = wrong.any(axis=1) if code != "class_twice" else ()
        raise error

    def unknown(self, columns: Sequence[int]) -> Any:
        """Which cells say NA or the like."""
        cells, which = self.body.distinct(list(columns))
        return np.fromiter(map(is_unknown, cells), bool)[which]

    def ask_about_unknown(self, unknown: Any, columns: Sequence[int], **more: str) -> None:
        """As zeros, counts that are not known would bend their sample. more: further answers."""
        try:
            self.refuse_any(unknown, columns, "stands among the counts.", code="ambiguous")
        except Refusal as place:
            question = f"{place.cause} Does it mean that there were no fish? If not, correct it."
            doubt = AmbiguousInput(question, "missing", {"yes, no fish": "zero", **more})
            doubt.cells = place.cells
            raise doubt from None

    def refuse_negative(self, values: Floats, columns: Sequence[int]) -> None:
        complaint = "is below zero. Correct or clear it."
        self.refuse_any(values < 0, columns, complaint, code="below_zero")

    def complete_rows(self, lacking: Mapping[str, Any]) -> Any:
        """Which rows lack nothing, given the rows that lack each thing. The rest are noted."""
        kept = np.ones(len(self.body), bool)
        for what, absent in lacking.items():
            if (left_out := self.body.rows[absent & kept]).size:
                count = counted(len(left_out), "row")
                text = f"Left out for want of {what}: {count} ({rows_named(left_out)})."
                self.note("left_out_incomplete", text)
            kept &= ~absent
            if not kept.any():
                cause = f"No row is left that has {what}. Check which column is read for it."
                raise Refusal(cause, code="no_complete_row")
        return kept

    def units_listed(self, known: Collection[str]) -> set[str]:
        """Those of these units that stand in a column of units."""
        cells = self.body.distinct(self.having("unit"))[0]
        return {vocabulary.unit_in(as_text(cell)) or "" for cell in cells}.intersection(known)

    def note_unused(self, used: Collection[int]) -> None:
        filled = (n for n, cell_type in enumerate(self.types) if cell_type is not CellType.BLANK)
        if unused := sorted(set(filled).difference(used)):
            self.note("left_out_columns", f"Columns not used: {self.named(unused)}.")

    def numbers(self, columns: Sequence[int]) -> tuple[Floats, str]:
        """The numbers in some columns, NaN where blank, and the unit typed beside them."""
        cells, which = self.body.distinct(list(columns))
        mark = self.decimal_mark(cells)
        parsed = [parse_number(cell, mark) for cell in cells]
        values = np.array([value for value, _ in parsed], float)
        self.check_parsed(cells, values, which, columns, "a number")
        return values[which], self.one_unit({unit for _, unit in parsed}, columns)

    def counts(self, columns: Sequence[int]) -> tuple[Floats, str]:
        """As `numbers`. A failed formula, even #N/A, hides a count that need not be zero."""
        cells, which = self.body.distinct(list(columns))
        if failed := [n for n, cell in enumerate(cells) if is_error(cell)]:
            complaint = "is a formula that failed. Correct it, or type 0 if there were no fish."
            self.refuse_any(np.isin(which, failed), columns, complaint, code="failed_formula")
        return self.numbers(columns)

    def labels(self, cells: list[Cell]) -> list[ClassLabel]:
        mark = self.decimal_mark(cells)
        return [parse_label(cell, mark) for cell in cells]

    def check_parsed(
        self, cells: list[Cell], values: Floats, which: Any, columns: Sequence[int], what: str
    ) -> None:
        wrong = [n for n in np.flatnonzero(np.isnan(values)) if not is_blank(cells[n])]
        if wrong:
            self.refuse_any(
                np.isin(which, wrong),
                columns,
                f"is not {what}. Correct or clear it.",
                code="not_a_number",
            )

    def one_unit(self, units: set[str], columns: Sequence[int]) -> str:
        units = units - {""}
        if len(units) > 1:
            cause = f"{self.named(columns)} mixes {listing(sorted(units))}. Use one unit."
            raise Refusal(cause, code="mixed_units")
        return "".join(units)

    def decimal_mark(self, cells: list[Cell]) -> str:
        """What 1.234 or 1,234 means among these cells."""
        doubtful = next(filter(reads_either_way, cells), None)
        if self.decimal or doubtful is None:
            return self.decimal or "."
        marks = decimal_marks(cells[:5000]) or (self.unfiltered or self)._decimal_marks
        if len(marks) == 1:
            return next(iter(marks))
        text = as_text(doubtful)
        mark = "," if "," in text else "."
        among_whole = any(isinstance(cell, float) or cell.isdecimal() for cell in cells)
        if self.body.separator == ",":
            is_point = mark == "." or among_whole
        else:  # spreadsheets, which write tabs and semicolons, also write 12500 as 12.500
            is_usual = mark == "." and len(cells) > 3 and not among_whole
            is_point = is_usual and self.body.separator not in (";", "\t")
        if is_point and not marks:
            return "."
        choices = {f"{parse_number(text, each)[0]:g}": each for each in ".,"}
        question = (
            f"Is the mark in {quoted(text)} a decimal mark or a thousands mark: which number is it?"
        )
        raise AmbiguousInput(question, "decimal", choices)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        dated = self.having("date", "year", "month")
        columns = [n for n in self.of_type(CellType.NUMBER) if n not in dated]
        cells = self.body.take(slice(5000)).distinct(columns)[0]
        labels = [cell for cell in self.header if not as_text(cell)[:4].isdigit()]
        return decimal_marks(cells + labels)


# Evenly spaced runs of numbers, which are what shows the axis of lengths in any language.

ROWS_JUDGED = 5000


def rough_numbers(grid: CellGrid, columns: int | list[int]) -> Floats:
    """The first rows as numbers, good enough to judge their shape; NaN for any other cell."""
    cells, which = grid.take(slice(ROWS_JUDGED)).distinct(columns)
    return np.array([parse_label(cell).value for cell in cells], float)[which]


def is_run(values: Floats) -> bool:
    """Whether they all rise or all fall, and mostly by one step."""
    return runs_as_classes(values) and bool((np.diff(values) * (values[1] - values[0]) > 0).all())


def runs_as_classes(values: Floats) -> bool:
    """One step from row to row, but for where each sample starts afresh."""
    steps = np.round(np.diff(values), 6)
    return len(steps) > 1 and np.median(steps) != 0 and np.mean(steps == np.median(steps)) > 0.7


def is_axis(values: Floats) -> bool:
    """A run that could be length classes. Cells that are no numbers are passed over."""
    values = values[np.isfinite(values)]
    return is_run(values) and not YEARS.start <= values.min() <= values.max() < YEARS.stop


def axis_column(body: CellGrid, types: list[CellType]) -> int | None:
    numeric = [n for n, cell_type in enumerate(types) if cell_type is CellType.NUMBER]
    return next((n for n in numeric[:2] if is_axis(rough_numbers(body, n))), None)
