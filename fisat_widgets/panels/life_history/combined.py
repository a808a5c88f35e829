"""Growth from all that is known."""

from functools import cache, partial
from typing import ClassVar

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.plan import COMBINED
from fisat_widgets.chain.recipe import Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import LENGTH_AT_AGE, TAGS
from fisat_widgets.methods.life_history.lookup import life_history
from fisat_widgets.panels.life_history.evidence_table import EvidenceTable, empty
from fisat_widgets.panels.shell.controls import Control, Settings, Toggle
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import chosen, with_history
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

    key = COMBINED
    title = "Combined growth"
    introduction = (
        "One curve from the life history, the longest fish, the modes, and any aged or tagged fish."
    )
    offers: ClassVar = {"growth": "growth"}
    reportable = False

    def controls(self, sheet: Sheet) -> list[Control]:
        return _CONTROLS

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        is_preview = sheet.plan.history is None
        return {self.key: chain.combined_entry(sheet.observed, sheet.plan)} if is_preview else {}

    def doubts(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        return []

    def can_adopt(self, sheet: Sheet, name: str) -> bool:
        is_sound = bool(sheet.find(Ref(self.key, "estimable")))
        return is_sound and sheet.plan.growth_method != self.key

    def adopted(self, sheet: Sheet, name: str) -> Sheet:
        """M then comes with the curve, unless the user chose another."""
        history = sheet.plan.history or life_history()
        return chosen(with_history(sheet, history), name, None)
