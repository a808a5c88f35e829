"""The kernel's half of autosave, and its part of the top bar. The page's half is `keeper.js`."""

import asyncio
import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.resources import files
from typing import Any

import anywidget
import traitlets

from fisat_widgets.app.analyses import NUMBERS, adopted_numbers
from fisat_widgets.app.files import file_name
from fisat_widgets.app.project.document import encoded_inputs
from fisat_widgets.app.project.file import ENDING, project_bytes, read_project
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts import bare
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import rounded
from fisat_widgets.panels.shell.jobs import explain, running_loop
from fisat_widgets.panels.shell.transfer import upload_button
from fisat_widgets.stock.stock import Stock

# Seconds from a change to its copy, so that a drag is not copied at every pixel.
_DELAY = 0.5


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
        # The work whose file the page has.
        self._file_sent = ""
        # Stands for what the workbench opened on. It is empty until a page has asked.
        self._start = ""
        self._has_work = self._said_saving = False
        self._sent: tuple[str, list[bytes]] = "", []
        self._timer: asyncio.TimerHandle | None = None
        self.on_msg(self._answer)
        self.observe(lambda _: self._send_soon(), "place")
        stock.observe(self._on_change, "sheet")

    def open_project(self, content: bytes, name: str) -> bool:
        """Open a project in place of the present work, which Undo brings back."""
        return self._take(
            content, name, partial(self._stock.commit, "open project"), f"Opened {name}."
        )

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
                self._continue(copy, buffers)
            case "again":
                self._file_sent = ""
        self._send_copy(answers=request["ask"], view=request["view"])

    def _resume(self, copy: dict[str, Any], buffers: list[Any]) -> None:
        if not buffers:
            return self._opened(copy, True)

        def use(sheet: Sheet) -> None:
            if copy["id"]:
                sheet.work.id = self._file_sent = copy["id"]
            # Not as an edit: Undo would put the example in the place of the only copy.
            self._stock.sheet = _with_file(sheet, copy, buffers)

        self._opened(copy, self._take(bytes(buffers[0]), "The work kept in this browser", use))

    def _continue(self, copy: dict[str, Any], buffers: list[Any]) -> None:
        def use(sheet: Sheet) -> None:
            self._stock.commit("open project", _with_file(sheet, copy, buffers))

        name = copy["name"]
        self._opened(copy, self._take(bytes(buffers[0]), name, use, f"Opened {name}."))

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
        self._has_work = True
        if self._start and not self._said_saving:
            self._said_saving = True
            self.send({"saving": True})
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
        self._timer, self._said_saving = None, False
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
        self._send_file()

    def _send_file(self) -> None:
        """Only the browser keeps the file that was read. In a project, which is handed on, its
        other sheets and columns would go to people who were not meant to have them."""
        work = self._stock.sheet.work
        if work.file and work.id != self._file_sent and isinstance(work.file[1], bytes | str):
            self._file_sent, source = work.id, work.file[1]
            content = source.encode(errors="replace") if isinstance(source, str) else source
            self.send({"fileOf": work.id}, [content])

    def _described(self, content: bytes) -> dict[str, Any]:
        data, numbers = self._stock.data, adopted_numbers(self._stock.sheet)
        file = self._stock.sheet.work.file
        shown = (f"{NUMBERS[name].symbol} {rounded(numbers[name])}" for name in ("linf", "k", "z"))
        return {
            "id": self._stock.sheet.work.id,
            "start": self._start,
            "digest": _digest(content),
            "name": data.name or "Samples with no name",
            "file": file_name(data.name, ENDING),
            "numbers": ", ".join(shown),
            "place": self.place,
            "readFrom": file and {"name": file[0], "isText": isinstance(file[1], str)},
        }


def _with_file(sheet: Sheet, copy: dict[str, Any], buffers: list[Any]) -> Sheet:
    if len(buffers) > 1 and (origin := copy.get("readFrom")):
        content = bytes(buffers[1])
        # Text with no end of line would be taken for the path of a file on the server.
        sheet.work.file = origin["name"], f"{content.decode()}\n" if origin["isText"] else content
    return sheet


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class KeepingBar(bare.Box):
    """Open, Save, Recent, the time of the last save, and their messages.

    It belongs directly in a row that wraps: the messages take a line of their own under that row.
    """

    def __init__(self, stock: Stock, go: Callable[..., Any]) -> None:
        self.keeper = Keeper(stock, go)
        opener = upload_button("Open", self.keeper.open_project).add_class("fw-open")
        super().__init__([opener, self.keeper], _dom_classes=["fw-keeping"])
