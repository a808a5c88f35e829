"""What the panels share that estimate L∞ but not K."""

from typing import ClassVar

from fisat_widgets.chain.definition import held_growth
from fisat_widgets.chain.sheet import Entry
from fisat_widgets.methods.growth.fitting import anchored_on
from fisat_widgets.panels.shell.controls import Button
from fisat_widgets.panels.shell.panel import Panel


class LinfPanel(Panel):
    """Its result has a `linf`. `source` names the method in the stock."""

    source: ClassVar[str]

    def adopt_linf(self) -> None:
        """Give the stock this L∞, with the K that keeps its φ′ and the anchor that fits them."""
        sheet, result = self.completed(self.stock.sheet), self.result
        old = held_growth(sheet)
        moved = sheet.get("growth").with_linf(result.linf).replace(t0=None)
        growth, doubts = anchored_on(self.stock.data, moved)
        warnings = dict.fromkeys([*old.warnings, *result.warnings, *doubts])
        entry = Entry(growth, f"{self.source} and φ′", warnings=tuple(warnings))
        self.stock.commit(f"use {self.source}", sheet.changed({"growth": entry}))

    def _use_button(self, label: str) -> Button:
        effect = "K changes with it, so that φ′ stays the same. Check it in ELEFAN."
        return Button("use", label, effect, action=self.adopt_linf, primary=True)
