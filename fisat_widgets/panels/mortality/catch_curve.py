"""The catch curve, with M, F, E and the selection ogive that follow from it."""

from typing import Any, ClassVar

from fisat_widgets.chain.definition import GEAR
from fisat_widgets.chain.recipe import Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.shell.points import POOLING, class_controls, toggled

TEMPERATURE = Number(
    "temperature",
    "Temperature (°C)",
    "Yearly mean of the water that the fish live in, for Pauly's M.",
    entry=True,
    blank="needed for M",
)
GEAR_KIND = Choice(
    "gear",
    "Gear",
    "A gear that misses large fish makes Z far too high.",
    options={
        "Several, or not known": "unknown",
        "Trawl or seine": "flat",
        "Gill net, trap or hook": "dome",
    },
    entry=True,
    always=True,
)
# What a method of Z from lengths needs, to judge whether the gear misses large fish.
GEAR_AND_M = {"gear": GEAR, "m": Ref("m", optional=True)}


class ClassPointsPanel(Panel):
    """A panel whose result has `midlengths` and `chosen`, which a click on a point changes."""

    def pick(self, name: str, key: Any) -> None:
        self.set(**toggled(self.result.midlengths, self.result.chosen, key))


class CatchCurvePanel(ClassPointsPanel):
    key = "catch_curve"
    title = "Catch curve"
    introduction = "Choose the straight, falling points. Their slope is total mortality, Z."
    offers: ClassVar = {"z": "z"}

    @property
    def also_shows(self) -> tuple[str, ...]:  # type: ignore[override]
        """M, F, E and the ogive appear only while the stock takes them from here."""
        sheet = self.stock.sheet
        needed = sheet.needs(["exploitation"])
        shown = {
            "natural_mortality": "natural_mortality" in needed,
            "exploitation": self.key in needed,
            "capture": "capture" in sheet.needs(["selection"]),
        }
        return tuple(name for name, is_shown in shown.items() if is_shown)

    def controls(self, sheet: Sheet) -> list[Control]:
        return [*class_controls(sheet.get("data")), TEMPERATURE, GEAR_KIND, POOLING]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {}
