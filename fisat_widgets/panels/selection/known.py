"""A selection curve that the user types."""

from typing import ClassVar

from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.methods.chain.definition import CAUGHT, DATA
from fisat_widgets.methods.chain.recipe import Call, Ref
from fisat_widgets.methods.chain.sheet import Sheet
from fisat_widgets.methods.handling.scaling import correct_for_selection
from fisat_widgets.methods.selection.known import known_selection
from fisat_widgets.panels.handling.applying import first_read, with_counts
from fisat_widgets.panels.shell.controls import Button, Choice, Control, Number, Settings, Text
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.adoption import adopted

_SHAPES = {"Bell: gill net, trap, hook": "bell", "Logistic: trawl, seine": "logistic"}
_LABELS = {"bell": ("Length caught best", "Standard deviation"), "logistic": ("L50", "L75 − L25")}


class KnownSelectionPanel(Panel):
    key = "known_selection"
    title = "Known selection curve"
    introduction = "Type the gear's curve from a publication or an experiment with the same mesh."
    offers: ClassVar = {"selection": "selection"}

    def controls(self, sheet: Sheet) -> list[Control]:
        shape, unit = sheet.settings.get(self.key, {}).get("shape", "bell"), sheet.get("data").unit
        middle, spread = (with_unit(label, unit) for label in _LABELS[shape])
        effect = "Z then allows for the fish that the gear misses. Your file is not changed."
        return [
            Choice("shape", "Shape", options=_SHAPES, always=True),
            Number("middle", middle, blank="needed", always=True),
            Number("spread", spread, blank="needed", always=True),
            Text("source", "Source", "For the report.", always=True),
            Button("correct", "Use it and correct the samples", effect, action=self.correct),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        names = ("shape", "middle", "spread", "source")
        return Call(known_selection, data=CAUGHT, **{name: settings[name] for name in names})

    def correct(self) -> None:
        """Make this curve the stock's, and divide the samples by it."""
        sheet = adopted(self.completed(self.stock.sheet), "selection", Ref(self.key, "selection"))
        corrected = correct_for_selection(sheet.evaluate(DATA), sheet.get("selection"))
        self.stock.commit(
            "Correct for selection", with_counts(sheet, corrected).changed(first_read(sheet))
        )
