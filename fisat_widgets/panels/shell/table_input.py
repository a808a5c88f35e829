"""The widgets for a table of the user's: a grid to paste or type in, and an upload."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, Self

import anywidget
import ipywidgets
import pandas as pd
import traitlets

from fisat_widgets.chain.recipe import Entry
from fisat_widgets.charts import bare
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.text_files import table_text
from fisat_widgets.errors import InputError
from fisat_widgets.panels.shell import cells, markup
from fisat_widgets.panels.shell.cells import Rows
from fisat_widgets.panels.shell.exports import to_csv
from fisat_widgets.panels.shell.inputs import Composite
from fisat_widgets.panels.shell.question import Question
from fisat_widgets.panels.shell.transfer import Download, upload_button
from fisat_widgets.warning import EXAMPLE_TABLE, has_code


class CellEditor(bare.Bare, anywidget.AnyWidget):
    """`on_edit` is given the rows as the user wants them, and whether any old row is among them.

    numbers: what stands before each row; without them, its place in a spreadsheet.
    bad: the row and column of each cell to mark.
    stand_in: the rows are not the user's, so a pasted block must not be mixed with them.
    """

    _esm = Path(__file__).with_name("grid.js").read_text(encoding="utf-8")
    description = traitlets.Unicode().tag(sync=True)
    rows: Any = traitlets.List().tag(sync=True)
    numbers: Any = traitlets.List().tag(sync=True)
    bad: Any = traitlets.List().tag(sync=True)
    locked = traitlets.Bool().tag(sync=True)
    stand_in = False

    def __init__(self, on_edit: Callable[[Rows, bool], Any]) -> None:
        super().__init__(_dom_classes=["fw-grid"])
        self._on_edit = on_edit
        self.on_msg(lambda _widget, asked, _buffers: self._answer(**asked))

    def _answer(self, action: str, **details: Any) -> None:
        actions: dict[str, Callable[..., None]] = {
            "type": self.type,
            "paste": self.paste,
            "delete": self.delete,
        }
        actions[action](**details)

    def type(self, row: int, column: int, text: str) -> None:
        self._on_edit(cells.put(self.rows, row, column, [[text]]), True)

    def paste(self, row: int, column: int, text: str) -> None:
        if not (block := cells.rows_in(text)):
            return
        if self.stand_in or self.locked:
            self._on_edit(cells.pasted(self.rows[:1], min(row, 1), column, block), False)
        else:
            self._on_edit(cells.pasted(self.rows, row, column, block), True)

    def delete(self, row: int) -> None:
        self._on_edit([each for n, each in enumerate(self.rows) if n != row], True)


_MOST_CELLS = 60_000
_TYPED, _EDITED, _LEFT_OUT = "Typed table", ", edited", "–"


@dataclass(frozen=True)
class _Draft:
    """A table on its way to being read. `origin` is the entry that it will be, less the table."""

    content: bytes | str = ""
    origin: Entry = field(default_factory=lambda: Entry(None, _TYPED))
    hints: dict[str, Any] = field(default_factory=dict)

    def edited(self) -> Self:
        """An example with a cell changed is still an example, and keeps its warning."""
        source = self.origin.source.removesuffix(_EDITED)
        return replace(
            self, origin=replace(self.origin, source=source + _EDITED * (source != _TYPED))
        )


class TableInput(Composite):
    """Its value is an entry that holds the table, or None to go back to the example.

    The grid keeps the cells as they were typed, even those that cannot be read yet.
    """

    def build(self) -> list[ipywidgets.Widget]:
        self._shown: Entry | None = None
        # The draft in the grid, the one that the question is about, and the grid's last reading.
        self._held = self._asked = _Draft()
        self._typed: pd.DataFrame | None = None
        self.grid, self.question = CellEditor(self._edited), Question(self._answered)
        self._notes = bare.HTML()
        files = {"This table": self._table_file, "A template": self._template_file}
        actions = [
            upload_button("Upload", self.upload),
            markup.button("Clear", self.clear),
            markup.button("Example", self._use_example),
            Download("Save", files),
        ]
        return [self.grid, self.question, markup.box("fw-actions", *actions), self._notes]

    def upload(self, content: bytes, name: str) -> None:
        self._offer(_Draft(content, Entry(None, name)))

    def clear(self) -> None:
        """Leave the headers, for the user's own rows."""
        self._hold(self.grid.rows[:1], _Draft())
        self._say("Type or paste your rows.")

    def _use_example(self) -> None:
        self._shown = None
        self.show(self.control, self.control.example_entry())
        self._on_input(lambda: None)

    def _edited(self, rows: cells.Rows, keeps_old_rows: bool) -> None:
        draft = self._held.edited() if keeps_old_rows else _Draft()
        self._hold(rows, replace(draft, content=cells.as_text(rows)))
        self._offer(self._held)

    def _answered(self, hints: dict[str, Any]) -> None:
        draft = replace(self._asked, hints=self._asked.hints | hints)
        if self._asked is self._held:
            self._held = draft
        self._offer(draft)

    def _offer(self, draft: _Draft) -> None:
        self._on_input(partial(self._read, draft))

    def _read(self, draft: _Draft) -> Entry:
        from fisat_widgets.data.reading.tables import read_table

        self.question.ask(None)
        try:
            frame = read_table(draft.content, self.control.kind, **draft.hints)
        except AmbiguousInput as doubt:
            self._asked = draft
            self.question.ask(doubt)
            raise InputError(f"{self.control.label}: answer the question at the table.") from None
        except Refusal as refusal:
            self._mark(draft, refusal)
            # Its advice is of hints, for which there are no controls here.
            raise InputError(refusal.cause, code=refusal.code) from None
        entry = replace(draft.origin, recipe=frame)
        if draft is self._held:
            self._typed = frame
            self._describe(entry)
        return entry

    def _mark(self, draft: _Draft, refusal: Refusal) -> None:
        """A file with bad cells is put into the grid, to be mended there."""
        bad = refusal.cells
        if bad and isinstance(draft.content, bytes) and (rows := _rows_of_file(draft.content)):
            self._hold(rows, draft)
        if draft is self._held:
            self.grid.bad = [[int(row), int(column)] for row, column in bad]
            self._say(refusal.cause)

    def _hold(self, rows: cells.Rows, draft: _Draft) -> None:
        self._held, too_long = draft, sum(map(len, rows)) > _MOST_CELLS
        self.question.ask(None)
        self.grid.stand_in = has_code(draft.origin.warnings, EXAMPLE_TABLE)
        with self.grid.hold_sync():
            self.grid.rows, self.grid.locked = rows[:100] if too_long else rows, too_long
            self.grid.bad, self.grid.numbers = [], []

    def _say(self, what_to_do: str) -> None:
        text = f"{what_to_do} Until then, the results are those of the table before."
        self._notes.value = markup.paragraphs("fw-notice", [text])

    def _describe(self, entry: Entry) -> None:
        details, is_typed = entry.recipe.attrs, entry.recipe is self._typed
        gaps = details.get("incomplete_rows", ()) if is_typed else ()
        self.grid.numbers = _row_numbers(self.grid.rows, gaps)
        notes = [f"{entry.source}: {len(entry.recipe):,} rows."]
        notes += [f"A row marked {_LEFT_OUT} lacks a value, and is left out."] * bool(gaps)
        notes += [
            each
            for each in details.get("notes", ())
            if not (gaps and each.code == "left_out_incomplete")
        ]
        if self.grid.stand_in:
            notes[0] += " Paste your own over it, or press Clear and type."
        if self.grid.locked:
            notes[0] += " The first are shown. To change so long a table, upload it again."
        self._notes.value = markup.paragraphs("fw-help", notes)

    def show(self, control: Any, value: Entry) -> None:
        super().show(control, value)
        self.grid.description = control.label
        if self._shown is not None and value.recipe is self._shown.recipe:
            return
        self._shown = value
        if value.recipe is not self._typed:
            self._typed = None
            self._hold(cells.rows_in(table_text(value.recipe)), _Draft(origin=value))
            self._describe(value)

    def _table_file(self) -> tuple[str, bytes]:
        assert self._shown
        headers, *rows = cells.rows_in(table_text(self._shown.recipe))
        return f"{self.control.name}.csv", to_csv(pd.DataFrame(rows, columns=headers))

    def _template_file(self) -> tuple[str, bytes]:
        return f"{self.control.name}_template.csv", self.control.kind.template.encode("utf-8-sig")


def _row_numbers(rows: cells.Rows, gaps: Collection[int]) -> list[str]:
    """As the methods count: from the first row under the header, and only rows that were read."""
    read = map(str, count(1))
    return [
        "" if place == 1 or not any(row) else _LEFT_OUT if place in gaps else next(read)
        for place, row in enumerate(rows, 1)
    ]


def _rows_of_file(content: bytes) -> cells.Rows:
    """Each cell in its own place. Nothing, if the file is too large or has several sheets."""
    from fisat_widgets.data.reading.cells import as_text
    from fisat_widgets.data.reading.sources import open_book

    sheet, *others = (each for each in open_book(content).sheets.values() if len(each))
    height, width = sheet.rows.max(), sheet.columns.max() + 1
    if others or height * width > _MOST_CELLS:
        return []
    rows = [[""] * width for _ in range(height)]
    for n, row in enumerate(sheet.rows):
        for column, cell in zip(sheet.columns, sheet.row(n), strict=True):
            rows[row - 1][column] = as_text(cell)
    return rows
