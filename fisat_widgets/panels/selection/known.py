"""A selection curve that the user types."""

from typing import ClassVar

from fisat_widgets.chain.definition import CAUGHT, DATA
from fisat_widgets.chain.recipe import Call, Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.methods.handling.scaling import correct_for_selection
from fisat_widgets.methods.selection.curves import known_selection
from fisat_widgets.panels.shell.controls import Button, Choice, Control, Number, Settings, Text
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.loading import with_counts
from fisat_widgets.warning import EXAMPLE_TABLE, caution

_SHAPES = {"Bell: gill net, trap, hook": "bell", "Logistic: trawl, seine": "logistic"}
_LABELS = {"bell": ("Length caught best", "Standard deviation"), "logistic": ("L50", "L75 − L25")}
_NOT_TYPED = caution(
    EXAMPLE_TABLE, "This curve is only an example. Type both numbers of your gear."
)


class KnownSelectionPanel(Panel):
    key = "known_selection"
    title = "Known selection curve"
    introduction = "Type the gear's curve from a publication or an experiment with the same mesh."
    speaks_for = (key,)
    offers: ClassVar = {"selection": "selection"}

    def controls(self, sheet: Sheet) -> list[Control]:
        shape, unit = sheet.settings.get(self.key, {}).get("shape", "bell"), sheet.get("data").unit
        middle, spread = (with_unit(label, unit) for label in _LABELS[shape])
        data = sheet.evaluate(CAUGHT)
        commonest = float(data.midlengths[data.counts.sum(axis=1).argmax()])
        effect = "Z then allows for the fish that the gear misses. Your file is not changed."
        return [
            Choice("shape", "Shape", options=_SHAPES),
            Number("middle", middle, default=commonest),
            Number("spread", spread, default=round(commonest / 5, 2)),
            Text("source", "Source", "For the report."),
            Button("correct", "Use it and correct the samples", effect, action=self.correct),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        names = ("shape", "middle", "spread", "source")
        return Call(known_selection, data=CAUGHT, **{name: settings[name] for name in names})

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        is_typed = {"middle", "spread"} <= sheet.settings.get(self.key, {}).keys()
        return {
            self.key: Entry(self.call(settings, sheet), warnings=(_NOT_TYPED,) * (not is_typed))
        }

    def correct(self) -> None:
        """Make this curve the stock's, and divide the samples by it."""
        sheet = self.adopted(self.proposed({}), "selection")
        corrected = correct_for_selection(sheet.evaluate(DATA), sheet.get("selection"))
        self.stock.commit("Correct for selection", with_counts(sheet, corrected))
