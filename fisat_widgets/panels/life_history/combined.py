"""Growth from all that is known."""

from dataclasses import replace
from functools import cache, partial
from typing import ClassVar

from fisat_widgets import checks
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.data.kinds import LENGTH_AT_AGE, TAGS
from fisat_widgets.methods.life_history.lookup import life_history
from fisat_widgets.panels.life_history.evidence_table import EvidenceTable, empty
from fisat_widgets.panels.shell.controls import Control, Toggle
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.warning import GradedWarning

_CONTROLS: list[Control] = [
    EvidenceTable(
        chain.AGES.name,
        "Aged fish",
        "Age in years, and length. About 30 fish of all sizes are enough to fix the growth rate.",
        kind=LENGTH_AT_AGE,
        example=cache(partial(empty, "age (years)", "length")),
    ),
    EvidenceTable(
        chain.TAGS.name,
        "Tagged fish",
        "The lengths at release and at recapture, and the years between or both dates.",
        kind=TAGS,
        example=cache(partial(empty, "L release", "L recapture", "years")),
    ),
    Toggle("modes", "Use the modes of the samples", "Where they are seen to move.", default=True),
]


class CombinedGrowthPanel(Panel):
    """With a life history this is the chain's own step. Without one it is a preview."""

    key = chain.COMBINED
    title = "Combined growth"
    introduction = (
        "One curve from the life history, the longest fish, the modes, and any aged or tagged fish."
    )
    offers: ClassVar = {"growth": "growth"}
    reportable = False

    def controls(self, sheet: Sheet) -> list[Control]:
        return _CONTROLS

    def completed(self, sheet: Sheet) -> Sheet:
        uses_modes = self.settings_in(sheet, _CONTROLS)["modes"]
        entry = chain.combined_entry(sheet, **({} if uses_modes else {"modes": False}))
        if chain.HISTORY.name not in sheet.entries:
            arguments = entry.recipe.arguments | {"history": None}
            entry = replace(entry, recipe=Call(entry.recipe.function, **arguments))
        return sheet.changed({self.key: entry})

    def doubts(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        return []

    def can_adopt(self, sheet: Sheet, name: str) -> bool:
        is_sound = bool(sheet.find(Ref(self.key, "estimable")))
        return is_sound and not chain.is_combined(sheet.entries["growth"])

    def adopt(self, *names: str) -> None:
        """Make this the stock's growth. M then comes with it, unless the user chose another."""
        for name in names:
            checks.one_of("name", name, self.offers)
        sheet = self.stock.sheet
        if chain.HISTORY.name not in sheet.entries:
            sheet = sheet.changed({chain.HISTORY.name: Entry(life_history(), chain.GIVEN)})
        sheet = self.completed(sheet).changed({"growth": chain.COMBINED_GROWTH})
        self.stock.commit(f"use {self.title}", sheet)
