"""The kernel's half of autosave. The page's half is `keeper.js`."""

import asyncio
import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.resources import files
from typing import Any
from uuid import uuid4

import anywidget
import traitlets

from fisat_widgets.app.adopted import NUMBERS, adopted_numbers
from fisat_widgets.app.files import file_name
from fisat_widgets.app.project.document import encoded_inputs
from fisat_widgets.app.project.file import ENDING, project_bytes, read_project
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts import bare
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import rounded
from fisat_widgets.panels.shell.jobs import explain, running_loop
from fisat_widgets.stock.stock import Stock

# Seconds from a change to its copy, so that a drag is not copied at every pixel.
_DELAY = 0.5
_OPEN = "open project"
# The edits that begin other work, which must not take the place of the copy before.
_BEGINNINGS = (_OPEN, "load data")


def _text(*names: str) -> str:
    return "\n".join(files(__package__).joinpath(name).read_text("utf-8") for name in names)


class Keeper(bare.Bare, anywidget.AnyWidget):
    """Hands the page a copy of the project after every change, and opens the copies that it kept.

    place: the step and the label of the panel on view. `go` is called with them to return there.
    unread_file: tells apart the files that the workbench was started on but has yet to read.
    """

    _esm = _text("store.js", "connection.js", "view.js", "keeper.js")
    _css = _text("keeper.css")

    place = traitlets.Tuple()
    unread_file = traitlets.Unicode()
    error = traitlets.Unicode().tag(sync=True)
    notices = traitlets.List(traitlets.Unicode()).tag(sync=True)

    def __init__(self, stock: Stock, go: Callable[..., Any]) -> None:
        super().__init__(_dom_classes=["fw-keeper"])
        self._stock, self._go, self._first_sheet = stock, go, stock.sheet
        self._copy_id = uuid4().hex
        # Stands for what the workbench opened on. It is empty until a page has asked.
        self._start = ""
        self._has_work = False
        self._sent: tuple[str, list[bytes]] = "", []
        self._timer: asyncio.TimerHandle | None = None
        self.on_msg(self._answer)
        self.observe(lambda _: self._send_soon(), "place")
        stock.observe(self._on_change, "sheet")

    def open_project(self, content: bytes, name: str) -> bool:
        """Open a project in place of the present work, which Undo brings back."""
        return self._take(content, name, partial(self._stock.commit, _OPEN), f"Opened {name}.")

    def _take(self, content: bytes, name: str, use: Callable[[Sheet], Any], *done: str) -> bool:
        try:
            sheet, changes = read_project(content)
            use(sheet)
        except Exception as error:
            self.error = f"{name}: {explain(error)} Your present work is unchanged."
            self.notices = []
            return False
        self.error, self.notices = "", [*done, *map(str, changes)]
        return True

    def _answer(self, _widget: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        if not self._start:
            opened_on = [encoded_inputs(self._first_sheet), self.unread_file]
            self._start = _digest(json.dumps(opened_on).encode())
        copy = request.get("copy", {})
        match request["ask"]:
            case "resume":
                # Work on another file, or on the file as it was, is only offered.
                if copy.get("start") == self._start and not self._has_work:
                    self._resume(copy, buffers)
            case "open":
                self._opened(copy, self.open_project(bytes(buffers[0]), copy["name"]))
        self._send_copy(answers=request["ask"], view=request["view"])

    def _resume(self, copy: dict[str, Any], buffers: list[Any]) -> None:
        if not buffers:
            return self._opened(copy, True)
        # Not as an edit: Undo would put the example in the place of the only copy.
        use = partial(setattr, self._stock, "sheet")
        if is_open := self._take(bytes(buffers[0]), "The work kept in this browser", use):
            self._copy_id = copy["id"] or self._copy_id
        self._opened(copy, is_open)

    def _opened(self, copy: dict[str, Any], is_open: bool) -> None:
        if not is_open:
            self.send({"unopened": copy["digest"]})
        elif copy["place"]:
            with suppress(InputError):  # the panel of another release
                self._go(*copy["place"])

    def _on_change(self, change: Any) -> None:
        past = self._stock.edits.past
        if past and past[-1][1] is change.old:
            self.notices = []
            follows_work = len(past) < 2 or past[-2][0] not in _BEGINNINGS
            if past[-1][0] in _BEGINNINGS and follows_work:
                self._copy_id = uuid4().hex
        self._has_work = True
        self._send_soon()

    def _send_soon(self) -> None:
        """Once the user pauses, so that it does not hold up a drag."""
        if self._timer:
            self._timer.cancel()
        if self._start:
            if loop := running_loop():
                self._timer = loop.call_later(_DELAY, self._send_copy)
            else:
                self._send_copy()

    def _send_copy(self, **reply: Any) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None
        try:
            content = project_bytes(self._stock)
            copy = self._described(content)
        except Exception as error:
            self.send(reply | {"failure": explain(error)})
            return
        # A status is most of a project and seldom changes, and the connection may be slow. So a
        # line that the page has is given by its place, unless the page asked and may have none.
        known = {} if reply else {line: place for place, line in enumerate(self._sent[1])}
        lines = content.splitlines(keepends=True)
        reply |= {"copy": copy, "worthKeeping": self._has_work, "follows": self._sent[0]}
        reply["lines"] = [known.get(line) for line in lines]
        self.send(reply, [line for line in lines if line not in known])
        self._sent = copy["digest"], lines

    def _described(self, content: bytes) -> dict[str, Any]:
        data, numbers = self._stock.data, adopted_numbers(self._stock.sheet)
        shown = (f"{NUMBERS[name].symbol} {rounded(numbers[name])}" for name in ("linf", "k", "z"))
        return {
            "id": self._copy_id,
            "start": self._start,
            "digest": _digest(content),
            "name": data.name or "Samples with no name",
            "file": file_name(data.name, ENDING),
            "numbers": ", ".join(shown),
            "place": self.place,
        }


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
