"""Getting length frequencies into the stock."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets
import traitlets

import fisat_widgets as fw
from fisat_widgets import checks
from fisat_widgets.chain.definition import observed_from
from fisat_widgets.chain.plan import Plan
from fisat_widgets.chain.sheet import Work
from fisat_widgets.data import classic
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.hints import checked_hints
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.scaling import weights_to_numbers
from fisat_widgets.methods.simulation.examples import EXAMPLE_TEMPERATURES, example, is_example
from fisat_widgets.panels.data.data_view import DataView, files
from fisat_widgets.panels.data.hint_controls import (
    DETAILS,
    Shown,
    WeighedCounts,
    as_control,
    detail_controls,
    hint_controls,
    hint_from,
    offer_in,
    other_answers,
)
from fisat_widgets.panels.data.marking import Marking
from fisat_widgets.panels.data.opened_file import OpenedFile, is_path
from fisat_widgets.panels.data.sources import Sources
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Button, Control
from fisat_widgets.panels.shell.frame import Frame
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.panels.shell.model import all_followed
from fisat_widgets.panels.shell.question import Question
from fisat_widgets.panels.shell.transfer import accept_projects
from fisat_widgets.stock.choosing import edited
from fisat_widgets.stock.loading import (
    FIRST_READ,
    READING,
    hold_same_fish,
    of_another_stock,
    of_the_same_stock,
)
from fisat_widgets.stock.stock import Stock

_OTHER_CLASSES = (
    "The length classes are now others, so what you chose among the old ones is dropped. Undo "
    "brings it back."
)
_PREPARED = (
    "These samples have been prepared. To read their file in another way, first go back to the "
    "samples as first read, under Prepare."
)
_OTHER_STOCK = (
    "These are other fish, so they start as a new stock, without the species and the choices of "
    "the last one. Undo brings that one back."
)


class DataPanel(ipywidgets.Box):
    """Upload or paste length frequencies, or open an example, and see how they were read.

    Input that cannot be read leaves the stock as it is.

    opening: the ways in, with the reader's question or refusal, for another page to show.
    is_pending: whether a file waits for an answer.
    """

    key = "data"
    title = "Open data"
    introduction = "Length frequencies, or the lengths of single fish, as you keep them."

    in_view = traitlets.Bool(True)
    is_pending = traitlets.Bool(False)

    def __init__(self, stock: Stock | None = None) -> None:
        self.stock = Stock() if stock is None else checks.instance("stock", stock, Stock)
        self.error = ""
        self._trouble: Exception | None = None
        # A file that has not been read yet, for want of a hint or of mending.
        self._pending: OpenedFile | None = None
        # The stock's file, parsed, and the work that it belongs to.
        self._parsed: tuple[Work, OpenedFile] | None = None
        self._view = DataView()
        self._frame = frame = Frame(self._on_input, lambda *_: None)
        self._sources = Sources(
            self.load, partial(self._guarded, self._open_example), self._download
        )
        self._question = Question(lambda hints: self._guarded(self._set, hints))
        self._weighed = WeighedCounts(self._to_numbers)
        self._marking = Marking(lambda hints: self._guarded(self._set, hints))
        parts = (self._sources.own, self._question, frame.messages, self._marking)
        self.opening = markup.box("fw-column", *parts)
        frame.show_heading(self.title, self.introduction)
        frame.show_actions({}, [])
        frame.results.children = [self._view]
        frame.code_button.observe(lambda _: self._show_code(), "value")
        _, controls, output = frame.children
        controls.children = [frame.heading, self._sources, *controls.children[1:]]
        above, *rest = output.children
        above.children = [*above.children, self._marking]
        output.children = [self._question, above, *rest]
        super().__init__(frame.children, _dom_classes=["fw-panel", "fw-data"])
        accept_projects(self, lambda file, _: self._guarded(fw.open_project, file, self.stock))
        self._refresh()
        self.stock.observe(self._on_stock_change, "sheet")
        self.observe(lambda _: self._refresh(self._trouble), "in_view")

    @property
    def result(self) -> LengthFrequency:
        return self.stock.data

    def load(self, source: Any, name: str | None = None) -> None:
        """Open a source as if it were uploaded under this file name.

        If it cannot be read as it is, the panel shows the question or the reason, which is also in
        `error`.
        """
        self._guarded(self._open, source, name or (str(source) if is_path(source) else ""))

    def set(self, **hints: Any) -> None:
        """Set the name, unit or length type, or read the last source again with other hints."""
        checked_hints(hints)
        try:
            self._set(hints)
        except InputError as error:
            self._refresh(error)
            raise

    def fleet_columns(self) -> list[str]:
        """The columns of the open file that could name each row's gear or fleet."""
        return opened.fleet_columns if (opened := self._opened()) else []

    @property
    def fleet_column(self) -> str | None:
        """The one that does. Setting it reads the file again."""
        return opened.fleet if (opened := self._opened()) else None

    @fleet_column.setter
    def fleet_column(self, column: str | None) -> None:
        checks.one_of("The gear column", column, (None, *self.fleet_columns()))
        if opened := self._opened():
            self._guarded(self._read, replace(opened, fleet=column))

    def code(self) -> str:
        opened = self._opened()
        return opened.code() if opened else "data = stock.data"

    def close(self) -> None:
        if self.comm:
            self.stock.unobserve(self._on_stock_change, "sheet")
            self._frame.job.cancel()
        super().close()

    def _opened(self) -> OpenedFile | None:
        """The file that the hints are for: the pending one, or the one that gave the open data."""
        sheet = self.stock.sheet
        reading = sheet.settings.get(READING)
        if self._pending or not (reading and sheet.work.file) or FIRST_READ in sheet.observed:
            return self._pending
        if not self._parsed or self._parsed[0] is not sheet.work:
            self._parsed = sheet.work, OpenedFile.of(*sheet.work.file)
        if self._parsed[1].reading != reading:
            self._parsed = sheet.work, replace(self._parsed[1], **reading)
        return self._parsed[1]

    def _open(self, source: Any, file_name: str) -> None:
        self._pending, self._marking.is_open = None, False
        self._frame.messages.value = markup.paragraphs("fw-notice", ["Reading…"])
        self._read(OpenedFile.of(file_name, source))

    def _read(self, opened: OpenedFile) -> None:
        before = self.stock.sheet
        work, last = self._parsed or (None, None)
        self._pending = opened
        samples, *fleets = observed_from(opened.read()).values()
        samples = replace(samples, example=is_example(data := samples.recipe))
        is_same = False
        if work is before.work and last and last.book is opened.book:
            is_same = hold_same_fish(self.stock.data, data) or last.is_same_stock(opened)
            if not is_same and (name := last.hints.get("name")) and name == data.name:
                return self._read(opened.with_hints(name=None))
        sheet = (of_the_same_stock if is_same else of_another_stock)(before, samples, *fleets)
        sheet.work.file, self._parsed = (opened.file_name, opened.source), (sheet.work, opened)
        sheet = all_followed(self.stock, edited(sheet, settings={READING: opened.reading}))
        self.stock.commit("load data", sheet)
        if last and last.book is opened.book and _has_lost_choices(before.plan, sheet.plan):
            self._refresh(notice=_OTHER_CLASSES if is_same else _OTHER_STOCK)

    def _set(self, hints: dict[str, Any]) -> None:
        if hints.keys() <= set(DETAILS) and not self._pending:
            self.stock.describe(**hints)
        elif opened := self._opened():
            self._read(opened.with_hints(**hints))
        else:
            text = "Hints are for a file or a pasted table. Open one first."
            raise InputError(text, code="no_file_open")

    def _to_numbers(self, relation: dict[str, Any]) -> None:
        data = weights_to_numbers(self.stock.data, **relation)
        if opened := self._opened():
            self._read(replace(opened, to_numbers=relation))
        else:
            self.stock.load(data, same_stock=True)

    def _open_example(self, name: str, is_classic: bool) -> None:
        if is_classic:
            self.stock.load(classic.classic_data(name), example=True)
        else:
            self.stock.load(example(name).data, temperature=EXAMPLE_TEMPERATURES[name])

    def _download(self) -> None:
        def finish(folder: Callable[[], Path]) -> None:
            done = f"The classic data are in {folder()}. Choose one under Example. {classic.CREDIT}"
            self._sources.list_examples()
            self._refresh(notice=done)

        self._frame.job.start(
            lambda progress: classic.download_classic_data(progress=progress),
            partial(self._guarded, finish),
        )

    def _give_up(self) -> None:
        self._pending = None
        self._refresh()

    def _on_input(self, control: Control, read: Callable[[], Any]) -> None:
        if isinstance(control, Button):
            self._guarded(read)
        elif control.name in self._weighed.typed:
            self._guarded(lambda: self._type_relation(control.name, read()))
        else:
            self._guarded(lambda: self._set(hint_from(control, read())))

    def _type_relation(self, name: str, value: Any) -> None:
        self._weighed.typed[name] = value
        self._refresh()

    def _guarded(self, action: Callable[..., Any], *arguments: Any) -> None:
        try:
            action(*arguments)
        except Exception as error:
            self._refresh(error)

    def _on_stock_change(self, _change: Any) -> None:
        if self.stock.data is not self._view.data or self._pending or self._trouble:
            self._give_up()

    def _refresh(self, error: Exception | None = None, notice: str = "") -> None:
        self._trouble = error
        self._show_trouble(error, notice)
        self.is_pending = self._pending is not None
        if self.in_view:
            self._show_data()

    def _show_trouble(self, error: Exception | None, notice: str) -> None:
        doubt = error if isinstance(error, AmbiguousInput) else None
        self._question.ask(offer := offer_in(error), other_answers(doubt) if doubt else [])
        if isinstance(error, Refusal):
            self.error = doubt.question if doubt else error.worded(as_control)
        else:
            self.error = explain(error) if error else ""
        if self._pending:
            notice = f"{self._pending.book.name} is not read yet. The open data are unchanged."
        elif self.stock.sheet.work.file and FIRST_READ in self.stock.sheet.observed:
            notice = notice or _PREPARED
        self._frame.messages.value = markup.paragraphs(
            "fw-error", [] if offer else [self.error]
        ) + markup.paragraphs("fw-notice", [notice])
        self._marking.show(self._opened(), error.cells if isinstance(error, Refusal) else ())
        if self._pending:
            self._marking.is_open = True

    def _show_data(self) -> None:
        frame, data, opened = self._frame, self.stock.data, self._opened()
        frame.mark_out_of_date(self._pending is not None)
        give_up = Button("give_up", "Keep the open data", action=self._give_up)
        details: Shown = [(give_up, None)]
        if not self._pending:
            details = self._weighed.controls(data) + detail_controls(data)
        hints = hint_controls(opened, show_all=opened is self._pending) if opened else []
        frame.show_controls(details + hints)
        self._show_code()
        self._view.show(data)
        frame.download.offer(files(data, self._view.figures))

    def _show_code(self) -> None:
        code = f"<pre class='fw-code'>{escape(self.code())}</pre>"
        self._frame.code.value = code if self._frame.code_button.value else ""


def _has_lost_choices(before: Plan, after: Plan) -> bool:
    settings = {**after.settings, READING: before.settings.get(READING, {})}
    return replace(after, settings=settings, notices=before.notices) != before
