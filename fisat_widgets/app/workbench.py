"""All the panels in the order of the work, on one stock."""

from html import escape
from importlib import import_module
from typing import Any

import ipywidgets

import fisat_widgets as fw
from fisat_widgets import checks, surface
from fisat_widgets.app.keeping.bar import KeepingBar
from fisat_widgets.app.strip import Strip
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.panels.shell.markup import box
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.shell.transfer import accept_projects
from fisat_widgets.stock.stock import Stock

_STEPS = (
    "Data",
    "Growth",
    "Mortality",
    "Selection",
    "Population",
    "Yield",
    "Status",
    "Report",
    "Tools",
)


def menus() -> dict[str, dict[str, str]]:
    """The public name of each panel, by step and label, from the `MENU` of every package."""
    steps: dict[str, dict[str, str]] = {step: {} for step in _STEPS}
    for package in surface.WITH_MENUS:
        for step, panels in getattr(import_module(f"fisat_widgets{package}"), "MENU", {}).items():
            steps[step] |= panels
    return {step: panels for step, panels in steps.items() if panels}


class Workbench(ipywidgets.Box):
    """Every panel, linked through `stock`. Each is built when it is first shown.

    course: the address of the course's front page, to link to.
    """

    def __init__(self, stock: Stock | None = None, *, course: str | None = None) -> None:
        self.stock = Stock() if stock is None else checks.instance("stock", stock, Stock)
        self._menus = menus()
        self._panels: dict[str, Any] = {}
        self._strip, self._stage = Strip(self.stock), box("fw-column")
        self._undo, self._redo = (ipywidgets.Button(description=text) for text in ("Undo", "Redo"))
        self._undo.on_click(lambda _: self.stock.undo())
        self._redo.on_click(lambda _: self.stock.redo())
        self._steps = _menu("fw-steps", options=list(self._menus), value="Growth")
        self._methods = {
            step: _menu("fw-methods", options=list(panels)) for step, panels in self._menus.items()
        }
        self._methods["Report"].value = "Report"
        link = f"<a href='{escape(course)}' target='_blank'>Open the course</a>" if course else ""
        self._keeping = KeepingBar(self.stock, self.show)
        top = box("fw-top", self._strip, box("fw-actions", self._undo, self._redo), self._keeping)
        navigation = box("fw-navigation", self._steps, ipywidgets.HTML(link))
        children = [markup.style_sheet(), top, navigation, self._stage]
        super().__init__(children, _dom_classes=["fw-workbench"])
        accept_projects(self, self._keeping.keeper.open_project)
        for menu in (self._steps, *self._methods.values()):
            menu.observe(self._show_panel, "value")
        self._show_panel()
        self._show_stock()
        self.stock.observe(self._show_stock, "sheet")

    def show(self, step: str, label: str | None = None) -> Any:
        """Go to a step, such as "Mortality", and to the panel with this label. Returns it."""
        methods = self._methods[checks.one_of("step", step, self._menus)]
        if label is not None:
            methods.value = checks.one_of("label", label, self._menus[step])
        self._steps.value = step
        return self._panel(self._menus[step][methods.value])

    def __repr__(self) -> str:
        return f"Workbench({self.stock!r})"

    def _panel(self, name: str) -> Any:
        if name not in self._panels:
            self._panels[name] = getattr(fw, name)(self.stock)
        return self._panels[name]

    def _show_panel(self, _change: Any = None) -> None:
        methods = self._methods[self._steps.value]
        if self._steps.value == "Report":
            for panel in self._panels.values():
                if isinstance(panel, Panel):
                    panel._update_entries()
        try:
            shown = self._panel(self._menus[self._steps.value][methods.value])
        except Exception as error:
            shown = ipywidgets.HTML(markup.paragraphs("fw-error", [explain(error)]))
        for panel in self._panels.values():
            panel.in_view = panel is shown
        self._stage.children = [methods, shown]
        self._keeping.keeper.place = (self._steps.value, methods.value)

    def _show_stock(self, _change: Any = None) -> None:
        history = self.stock.edits
        for button, steps in ((self._undo, history.past), (self._redo, history.undone)):
            button.disabled = not steps
            button.tooltip = f"{button.description} {steps[-1][0]}" if steps else None


def _menu(css_class: str, **traits: Any) -> ipywidgets.ToggleButtons:
    return ipywidgets.ToggleButtons(_dom_classes=["fw-menu", css_class], **traits)
