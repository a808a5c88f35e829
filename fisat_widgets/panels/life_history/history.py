"""The species, and what is known of this stock."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fisat_widgets.chain.definition import HISTORY
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.life_history import sizes
from fisat_widgets.charts.views import describe
from fisat_widgets.methods.life_history.lookup import updated_history
from fisat_widgets.panels.life_history.form import answered, questions
from fisat_widgets.panels.shell.controls import Control, Settings
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import edited


class LifeHistoryPanel(Panel):
    """Its controls change the stock's life history. Local values are set as (number, CV)."""

    key = "life_history"
    title = "Life history"
    introduction = "Name the species, and add what is known of this stock. All is optional."
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return questions(sheet)

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(updated_history, history=replace(HISTORY, optional=True), data=Ref("data"))

    def proposed(self, changes: dict[str, Any]) -> Sheet:
        sheet = edited(self.stock.sheet, settings={self.key: {}})
        return self.completed(answered(sheet, **changes) if changes else sheet)

    def reset(self) -> None:
        """Wipe the species and the local values."""
        self.stock.commit(f"reset {self.title}", edited(self.stock.sheet, history=None))

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        history = results[self.key]
        first = replace(sizes(history, self.stock.data), title=describe(history).title)
        return [first, describe(history, "Expected growth")] if history.k else [first]
