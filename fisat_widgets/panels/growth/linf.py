"""What the panels share that estimate L∞ but not K."""

from typing import ClassVar

from fisat_widgets.methods.growth.fitting import anchored_on
from fisat_widgets.panels.shell.controls import Button
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import chosen, held


class LinfPanel(Panel):
    """Its result has a `linf`. `source` names the method in the stock."""

    source: ClassVar[str]

    def adopt_linf(self) -> None:
        """Give the stock this L∞, with the K that keeps its φ′ and the anchor that fits them."""
        sheet = self.proposed({})
        result, old = sheet.get(self.key), sheet.warnings(["growth"], without="data")
        moved = sheet.get("growth").with_linf(result.linf).replace(t0=None)
        growth, doubts = anchored_on(self.stock.data, moved)
        title = f"{self.source} and φ′"
        choice = held(growth, result, self.key, [*old, *result.warnings, *doubts], title)
        self.stock.commit(f"use {self.source}", chosen(sheet, "growth", choice))

    def _use_button(self, label: str) -> Button:
        effect = "K changes with it, so that φ′ stays the same. Check it in ELEFAN."
        return Button("use", label, effect, action=self.adopt_linf, primary=True)
