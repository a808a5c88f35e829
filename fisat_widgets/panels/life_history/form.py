"""The questions about a stock's life history, for its panel and for the guide."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets

from fisat_widgets.chain.definition import HISTORY
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data import fishlife
from fisat_widgets.data.units import CENTIMETRES_IN, LENGTH_TYPES
from fisat_widgets.methods.life_history.lookup import answers, revised, typed_sources
from fisat_widgets.methods.life_history.traits import LENGTHS, SYMBOLS, unit_of
from fisat_widgets.panels.life_history.local_value import LocalValue
from fisat_widgets.panels.life_history.species import Species
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Choice, Control, Text
from fisat_widgets.panels.shell.inputs import Inputs
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.stock.choosing import with_history
from fisat_widgets.stock.stock import Stock

_HELP = {
    "linf": "The mean length of very old fish. A CV is the standard error over the value.",
    "lm": "The length at which half of the fish are mature.",
    "k": "How fast L∞ is approached.",
    "m": "Natural mortality.",
    "tmax": "That these fish reach where they are not fished.",
    "m_over_k": "In place of M, where only the ratio is known.",
}


def questions(sheet: Sheet) -> list[Control]:
    """Each has the present answer as its default. Some are asked only once there are values."""
    history = sheet.find(HISTORY)
    given = answers(history, sheet.get("data"))
    asked: list[Control] = [
        Species("species", "Species", fishlife.CREDIT, default=given["species"], always=True)
    ]
    for name, text in _HELP.items():
        unit = unit_of(name, given["unit"])
        label = f"{SYMBOLS[name]} ({unit})" if unit else SYMBOLS[name]
        folded = name == "m_over_k" and not given[name]
        asked.append(LocalValue(name, label, text, default=given[name], advanced=folded))
    if history and typed_sources(history):
        asked.append(
            Text("source", "Source", "It is cited in the report.", default=given["source"])
        )
    if any(given[name] for name in LENGTHS):
        units = {unit: unit for unit in CENTIMETRES_IN}
        types = {"As in the samples": None} | {f"{name} length": name for name in LENGTH_TYPES}
        asked += [
            Choice("unit", "Unit of L∞, Lm", options=units, default=given["unit"]),
            Choice("length_type", "Measured as", options=types, default=given["length_type"]),
        ]
    return asked


def answered(sheet: Sheet, **changes: Any) -> Sheet:
    """The history is kept as its numbers, so that a project opens without the table."""
    history = revised(sheet.find(HISTORY), sheet.get("data"), **changes)
    return with_history(sheet, history)


class HistoryForm(ipywidgets.Box):
    """Some of the `questions`, by name. It follows the stock, and changes its life history."""

    def __init__(self, stock: Stock, names: Sequence[str]) -> None:
        super().__init__(_dom_classes=["fw-column"])
        self.stock, self._names = stock, names
        self.inputs = Inputs(self._answer)
        self.message = ipywidgets.HTML()
        self._show()
        stock.observe(self._follow, "sheet")

    def close(self) -> None:
        if self.comm:
            self.stock.unobserve(self._follow, "sheet")
        super().close()

    def _follow(self, change: Any) -> None:
        """Not at each step of a drag elsewhere: showing the species reads its whole table."""
        before, now = change.old, change.new
        if before.find(HISTORY) is not now.find(HISTORY) or before.get("data") != now.get("data"):
            self._show()

    def _show(self) -> None:
        asked = {each.name: each for each in questions(self.stock.sheet)}
        wanted = (asked[name] for name in self._names if name in asked)
        shown = [self.inputs.showing(each, each.default) for each in wanted]
        self.children, self.message.value = [*shown, self.message], ""

    def _answer(self, control: Control, read: Callable[[], Any]) -> None:
        name, error = control.name, ""
        try:
            self.stock.commit(f"Life history: {name}", answered(self.stock.sheet, **{name: read()}))
        except Exception as fault:
            error = explain(fault)
        self._show()
        self.message.value = markup.paragraphs("fw-error", [error])
