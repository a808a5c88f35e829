"""The file's sheet on screen, on which the user marks the counts, the lengths and the dates."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from fisat_widgets.data.reading.cell_grid import MARKS
from fisat_widgets.panels.data.coloured_sheet import coloured, title_dates
from fisat_widgets.panels.data.opened_file import OpenedFile


class Marking(anywidget.AnyWidget):
    """`on_marked` is given the hints that read the file as marked, or automatically again."""

    _esm = Path(__file__).with_name("marking.js").read_text(encoding="utf-8")
    _css = Path(__file__).with_name("marking.css").read_text(encoding="utf-8")
    caption = traitlets.Unicode().tag(sync=True)
    is_open = traitlets.Bool().tag(sync=True)
    marks: Any = traitlets.Dict().tag(sync=True)
    sheet: Any = traitlets.Dict().tag(sync=True)
    # The name of the sheet that is shown, and those of all the sheets that hold anything.
    sheets: Any = traitlets.Dict().tag(sync=True)

    def __init__(self, on_marked: Callable[[dict[str, Any]], Any]) -> None:
        super().__init__(_dom_classes=["fw-marking"])
        self._on_marked = on_marked
        self._opened: OpenedFile | None = None
        self._bad: Sequence[tuple[int, int]] = ()
        self.on_msg(lambda _widget, asked, _buffers: self._answer(**asked))
        self.observe(lambda _: self._start(), "is_open")

    def show(self, opened: OpenedFile | None, bad: Sequence[tuple[int, int]] = ()) -> None:
        if opened is not self._opened or bad != self._bad:
            self._opened, self._bad = opened, bad
            self.caption = "Show the sheet, to check or mark it" if opened else ""
            names = [n for n, grid in opened.book.sheets.items() if len(grid)] if opened else []
            self.sheets = (
                {"shown": opened.sheet_shown, "all": names} if opened and names[1:] else {}
            )
            self._start()

    def mark(self, mark: str, area: str) -> None:
        """The file is read again as soon as the marks could be a whole table."""
        marks = self.marks | {mark: area.strip().upper()}
        self.marks, self._bad = {each: marks[each] for each in MARKS if marks.get(each)}, ()
        self._draw()
        if "lengths" in self.marks and len(self.marks) > 1:
            self.read()

    def read(self) -> None:
        assert self._opened
        sheet = self._opened.hints.get("sheet")
        if sheet is None and len(self._opened.book.sheets) > 1:
            sheet = self._opened.sheet_shown
        self._on_marked({"sheet": sheet, "cells": dict(self.marks)})

    def clear(self) -> None:
        self.marks, self._bad = {}, ()
        self._draw()

    def _answer(self, action: str, **details: Any) -> None:
        actions: dict[str, Callable[..., Any]] = {
            "mark": self.mark,
            "read": self.read,
            "clear": self.clear,
            "automatic": lambda: self._on_marked({"cells": None}),
            "sheet": lambda name: self._on_marked({"sheet": name}),
        }
        if self._opened:
            actions[action](**details)

    def _start(self) -> None:
        """Finding the reading again takes time, so it waits until the sheet is looked at."""
        opened = self._opened if self.is_open else None
        marks = opened.marks() if opened else {}
        if marks and opened and opened.table and opened.grid_shown:
            marks.setdefault("dates", title_dates(opened.table, opened.grid_shown))
        with self.hold_sync():
            self.marks = {mark: area for mark, area in marks.items() if area}
            self._draw()

    def _draw(self) -> None:
        grid = self._opened.grid_shown if self._opened and self.is_open else None
        if not (grid and self._opened):
            self.sheet = {}
            return
        self.sheet = coloured(grid, self.marks, self._bad)
