"""A grid of cells to type and paste in."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from fisat_widgets.charts import bare
from fisat_widgets.panels.shell import cells
from fisat_widgets.panels.shell.cells import Rows


class Grid(bare.Bare, anywidget.AnyWidget):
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
