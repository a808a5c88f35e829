"""All the panels in the order of the work, on one stock."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets

import fisat_widgets as fw
from fisat_widgets import checks
from fisat_widgets.app.keeping.keeper import KeepingBar
from fisat_widgets.app.menu import MENUS, REMEDY_PLACES, START, Menu
from fisat_widgets.app.strip import Strip
from fisat_widgets.charts import bare
from fisat_widgets.methods.simulation.examples import is_example
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.frame import Access
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.panels.shell.markup import box, button
from fisat_widgets.panels.shell.transfer import accept_projects
from fisat_widgets.stock.stock import Stock


class Invitation(bare.Box):
    def __init__(self, on_accept: Callable[[], Any]) -> None:
        self._text = bare.HTML()
        self.button = markup.button("Assess your own data", on_accept, primary=True)
        super().__init__([self._text, self.button], _dom_classes=["fw-invitation"])

    def show(self, stock: Stock, is_on_start: bool) -> None:
        kind = "a simulated" if is_example(stock.data) else "an"
        self._text.value = f"<b>This is {kind} example.</b>" if stock.is_example else ""
        markup.show(self.button, stock.is_example and not is_on_start)


_GUIDE = "Guide"


class Workbench(ipywidgets.Box):
    """Every panel, linked through `stock`. Each is built when it is first shown.

    It opens on the growth of an example, and with the user's own samples on the guide, Start.

    Parameters
    ----------
    stock
        The simulated example if left out.
    course
        The address of the course's front page, to link to.
    """

    def __init__(self, stock: Stock | None = None, *, course: str | None = None) -> None:
        self.stock = Stock() if stock is None else checks.instance("stock", stock, Stock)
        self.stock.on_remedy = self._go_to_remedy
        self._menus = {START: {START: _GUIDE}} | MENUS
        self._labels = {step: next(iter(panels)) for step, panels in self._menus.items()}
        self._panels: dict[str, Any] = {}
        # The places that the user left for a remedy, the latest last.
        self._left: list[tuple[str, str]] = []
        self._menu = Menu({step: list(each) for step, each in self._menus.items()}, self._go)
        self._strip, self._stage = Strip(self.stock), box("fw-column fw-stage")
        self._keeping = KeepingBar(self.stock, self.show)
        self._invitation = Invitation(self._start_on_own_data)
        self._undo, self._redo = button("Undo", self.stock.undo), button("Redo", self.stock.redo)
        self._back = button("Back", self._go_back, primary=True).add_class("fw-back")
        link = f"<a href='{escape(course)}' target='_blank'>Open the course</a>" if course else ""
        edits = box("fw-actions", self._undo, self._redo)
        bar = box("fw-bar", self._invitation, self._keeping, edits, bare.HTML(link))
        self._top = box("fw-top", self._strip)
        children = [markup.style_sheet(), Access(), bar, self._top, self._menu, self._stage]
        super().__init__(children, _dom_classes=["fw-workbench"])
        accept_projects(self, self._keeping.keeper.open_project)
        self._go("Growth" if self.stock.is_example else START)
        self.stock.observe(self._show_stock, "sheet")

    def show(self, step: str, label: str | None = None) -> Any:
        """Go to a step, such as "Mortality", and to the panel with this label. Returns it."""
        panels = self._menus[checks.one_of("step", step, self._menus)]
        self._go(step, label if label is None else checks.one_of("label", label, panels))
        return self._panel(panels[self._labels[step]])

    def __repr__(self) -> str:
        return f"Workbench({self.stock!r})"

    def _panel(self, name: str) -> Any:
        if name not in self._panels:
            self._panels[name] = self._guide() if name == _GUIDE else getattr(fw, name)(self.stock)
        return self._panels[name]

    def _guide(self) -> Any:
        from fisat_widgets.app.start.guide import Guide

        data_panel = self._panel("DataPanel")
        return Guide(self.stock, data_panel, on_finish=lambda: self._go(*REMEDY_PLACES["status"]))

    def _go(self, step: str, label: str | None = None) -> None:
        self._left.clear()
        self._show_panel(step, label or self._labels[step])

    def _start_on_own_data(self) -> None:
        self.show(START).ask("Samples")

    def _go_to_remedy(self, remedy: str) -> None:
        step, label = REMEDY_PLACES[remedy]
        place = (START, START) if step == START else (step, label)
        if place != self._menu.place:
            self._left.append(self._menu.place)
        self._show_panel(*place)
        if step == START:
            self._panel(_GUIDE).ask(label)

    def _go_back(self) -> None:
        if self._left:
            self._show_panel(*self._left.pop())

    def _show_panel(self, step: str, label: str) -> None:
        self._labels[step] = label
        self._menu.show(step, label)
        self._keeping.keeper.place = (step, label)
        try:
            shown = self._panel(self._menus[step][label])
        except Exception as error:
            shown = bare.HTML(markup.paragraphs("fw-error", [explain(error)]))
        for panel in self._panels.values():
            panel.in_view = panel is shown
        self._stage.children = [self._back, shown]
        markup.show(self._top, step != START)
        markup.show(self._back, self._left)
        if self._left:
            self._back.description = f"← Back to {self._left[-1][1]}"
        self._show_stock()

    def _show_stock(self, _change: Any = None) -> None:
        self._invitation.show(self.stock, is_on_start=self._menu.place[0] == START)
        edits = self.stock.edits
        for each, steps in ((self._undo, edits.past), (self._redo, edits.undone)):
            each.disabled = not steps
            each.tooltip = f"{each.description} {steps[-1][0]}" if steps else None
