"""The Powell–Wetherall plot."""

from collections.abc import Mapping
from typing import Any

from fisat_widgets.chain.definition import DATA
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.views import describe
from fisat_widgets.methods.growth.linf import powell_wetherall
from fisat_widgets.panels.growth.linf import LinfPanel
from fisat_widgets.panels.shell.controls import Choice, Control, Settings, Toggle
from fisat_widgets.panels.shell.points import POOLING, class_controls, toggled

_VIEWS = {"Modified": "Powell–Wetherall plot", "Original": "Wetherall's original plot"}


class PowellWetherallPanel(LinfPanel):
    key = "powell_wetherall"
    title = "Powell–Wetherall"
    source = "Powell–Wetherall"
    introduction = "Choose the straight run of points. Its line meets the axis at L∞."

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            *class_controls(sheet.get("data")),
            Toggle("weighted", "Weight points by the fish above them"),
            Choice("view", "Plot", options=_VIEWS),
            self._use_button("Use this L∞"),
            POOLING,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        names = ("lengths", "exclude", "weighted", "pooling")
        return Call(powell_wetherall, data=DATA, **{name: settings[name] for name in names})

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        return [describe(results[self.key], settings["view"])]

    def pick(self, name: str, key: Any) -> None:
        self.set(**toggled(self.result.midlengths, self.result.chosen, key))
