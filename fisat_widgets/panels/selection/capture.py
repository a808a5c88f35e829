"""The probability of capture, from the left arm of the catch curve."""

from typing import ClassVar

from fisat_widgets.chain.recipe import Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.panels.shell.controls import Choice, Control, Settings, Toggle
from fisat_widgets.panels.shell.panel import Panel

_FITS = {"Logistic in length": "length", "Logistic in age": "age", "Running mean": "running mean"}


class CapturePanel(Panel):
    key = "capture"
    title = "Probability of capture"
    introduction = (
        "The small fish caught, over those that the catch curve says were there. It follows the "
        "points chosen under Mortality."
    )
    offers: ClassVar = {"selection": "selection"}

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Choice("fit", "Selection curve", options=_FITS),
            Toggle(
                "rising",
                "Small fish die at a rate rising from M to Z",
                "As in FiSAT. Otherwise Z holds for all sizes, as in TropFishR.",
                default=True,
            ),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {}
