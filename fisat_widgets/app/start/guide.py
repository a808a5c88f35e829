"""Start: one question at a time, beside a picture of the samples as they were read."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets
import numpy as np
import traitlets

from fisat_widgets.app.start.fishery import CatchRatesPage, GearPage, LandingsPage
from fisat_widgets.app.start.questions import (
    KnowledgePage,
    Page,
    SamplesPage,
    SpeciesPage,
    UnitPage,
    layouts,
)
from fisat_widgets.charts import bare
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError, as_stop
from fisat_widgets.panels.data.data_panel import DataPanel
from fisat_widgets.panels.data.data_view import DataView
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.markup import box, button
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import GradedWarning

PAGES: dict[str, type[Page]] = {
    page.name: page
    for page in (
        SamplesPage,
        UnitPage,
        SpeciesPage,
        GearPage,
        LandingsPage,
        CatchRatesPage,
        KnowledgePage,
    )
}
_ORDER = list(PAGES)


class Guide(ipywidgets.Box):
    """It reads files through the workbench's `data_panel`, and ends by calling `on_finish`."""

    key = "start"
    in_view = traitlets.Bool(True)

    def __init__(self, stock: Stock, data_panel: DataPanel, on_finish: Callable[[], Any]) -> None:
        self.stock, self.data_panel = stock, data_panel
        self._pages: dict[str, Page] = {}
        self._data = stock.data
        self._asked = SamplesPage.name if data_panel.is_pending else self._first_open()
        self._tabs = {name: button(name, partial(self.ask, name)) for name in PAGES}
        self._question, self._layouts = box("fw-column"), bare.HTML(layouts())
        self.next = button("Next", self._go_on)
        self.finish = button("Show the status", on_finish)
        self._view, self.doubts = DataView(), bare.HTML()
        self._reread = button("Change how the file is read", self._to_data_panel)
        nav = box("fw-answers", self.next, self.finish)
        self._beside_answer = box("fw-column")
        asking = box("fw-column fw-asking", self._question, self._beside_answer, nav)
        self._seen = box("fw-column fw-seen")
        progress = box("fw-progress", *self._tabs.values())
        children = [progress, asking, self._seen, box("fw-actions fw-reread", self._reread)]
        super().__init__(children, _dom_classes=["fw-panel", "fw-start"])
        self._refresh()
        stock.observe(self._refresh, "sheet")
        data_panel.observe(self._on_pending, "is_pending")
        self.observe(self._refresh, "in_view")

    @property
    def page(self) -> Any:
        """The question on view."""
        if self._asked not in self._pages:
            page = self._pages[self._asked] = PAGES[self._asked](self.stock, self._go_on)
            if isinstance(page, SamplesPage):
                page.opening.children = [self.data_panel.opening]
            elif isinstance(page, GearPage):
                page.data_panel = self.data_panel
        return self._pages[self._asked]

    def ask(self, name: str) -> None:
        """Turn to a question of `PAGES`."""
        self._data, self._asked = self.stock.data, name
        self._refresh()

    def close(self) -> None:
        if self.comm:
            self.stock.unobserve(self._refresh, "sheet")
            for page in self._pages.values():
                page.close()
        super().close()

    def _first_open(self, after: int = -1) -> str:
        later = _ORDER[after + 1 :]
        return next((name for name in later if not PAGES[name].answer(self.stock)), _ORDER[-1])

    def _go_on(self) -> None:
        self.ask(self._first_open(after=_ORDER.index(self._asked)))

    def _to_data_panel(self) -> None:
        if self.stock.on_remedy:
            self.stock.on_remedy("data")

    def _on_pending(self, change: Any) -> None:
        if change.new:
            self._asked = SamplesPage.name
        self._refresh()

    def _refresh(self, _change: Any = None) -> None:
        if not self.in_view:
            return
        if self._are_new(data := self.stock.data):
            self._data, self._asked = data, self._first_open()
        is_pending = self.data_panel.is_pending and self._asked == SamplesPage.name
        self.page.refresh()
        self._question.children = [self.page]
        waits = self._asked == SamplesPage.name and (self.stock.is_example or is_pending)
        self._show_progress(waits)
        self.doubts.value = "" if waits else markup.warnings(_disagreements(self.stock))
        # Under the long last page they would be out of sight.
        is_long = self._asked == KnowledgePage.name
        self._beside_answer.children = [] if is_long else [self.doubts]
        if waits:
            self._seen.children = [self._layouts]
        else:
            self._view.show(data)
            self._seen.children = [self.doubts, self._view] if is_long else [self._view]
        markup.show(self._reread, is_pending or not self.stock.is_example)
        markup.mark(self, "fw-unread", is_pending)

    def _are_new(self, data: LengthFrequency) -> bool:
        """A new unit or gear column makes another object too, but not new samples."""
        if self._asked == SamplesPage.name:
            return data is not self._data
        is_divided = self._asked == GearPage.name and data.name == self._data.name
        return not (is_divided or np.array_equal(data.counts, self._data.counts))

    def _show_progress(self, waits: bool) -> None:
        """While it `waits` for samples, the answers in the stock are about other ones."""
        for number, (name, tab) in enumerate(self._tabs.items(), 1):
            answer = "" if waits else PAGES[name].answer(self.stock)
            tab.description = f"✓ {name}: {answer}" if answer else f"{number}. {name}"
            markup.mark(tab, "fw-current", name == self._asked)
        is_last = self._asked == _ORDER[-1]
        is_answered = not waits and self.page.answer(self.stock)
        self.next.description = "Next" if is_answered else "Skip"
        self.next.button_style = "primary" if is_answered else ""
        self.finish.button_style = "primary" if is_last else ""
        markup.show(self.next, not is_last and not (waits and self.data_panel.is_pending))
        markup.show(self.finish, is_last or (not waits and self.stock.history is not None))


def _disagreements(stock: Stock) -> list[GradedWarning]:
    """A wrong unit or species shows here, while the answer is still at hand."""
    if stock.history is None:
        return []
    try:
        found = stock.history.for_samples(stock.data).warnings
    except InputError as error:
        return [as_stop(error, "history_not_usable").at("caution")]
    return [each for each in found if each.level != "note"]
