"""The Jones–van Zalinge plot."""

from typing import ClassVar

from fisat_widgets.chain.definition import DATA, GROWTH
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.mortality.cumulated import jones_van_zalinge
from fisat_widgets.panels.mortality.catch_curve import GEAR_AND_M, ClassPointsPanel
from fisat_widgets.panels.shell.controls import Control, Settings, Toggle
from fisat_widgets.panels.shell.points import POOLING, class_controls


class JonesVanZalingePanel(ClassPointsPanel):
    key = "jones_van_zalinge"
    title = "Jones–van Zalinge"
    introduction = "A catch curve of cumulated numbers. The slope of its straight part is Z/K."
    offers: ClassVar = {"z": "z"}

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            *class_controls(sheet.get("data")),
            Toggle(
                "search_linf",
                "Search for the straightest L∞",
                "For this plot only. K changes with it, so that φ′ stays the same.",
            ),
            POOLING,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(jones_van_zalinge, data=DATA, growth=GROWTH, **GEAR_AND_M, **settings)
