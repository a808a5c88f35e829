"""The life history, the maturity ogive and combined growth."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, ClassVar

import ipywidgets
import numpy as np
import pandas as pd

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.definition import HISTORY, evidence_in
from fisat_widgets.chain.plan import COMBINED
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.life_history import sizes
from fisat_widgets.charts.views import describe
from fisat_widgets.data.kinds import LENGTH_AT_AGE, MATURITY, TAGS
from fisat_widgets.methods.life_history.lookup import life_history, updated_history
from fisat_widgets.methods.life_history.maturity import maturity_ogive
from fisat_widgets.panels.life_history.form import answered, questions
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.common import unit_choice
from fisat_widgets.panels.shell.controls import Control, Number, Settings, Table, Toggle
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.shell.table_input import TableInput
from fisat_widgets.stock.choosing import chosen, edited, with_history
from fisat_widgets.warning import GradedWarning


class LifeHistoryPanel(Panel):
    """Its controls change the stock's life history. Local values are set as (number, CV)."""

    key = "life_history"
    title = "Life history"
    introduction = "Name the species, and add what is known of this stock. All is optional."
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return questions(sheet)

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        ages = {"ages": chain.AGES} if "ages" in evidence_in(sheet.observed) else {}
        history = replace(HISTORY, optional=True)
        return Call(updated_history, history=history, data=Ref("data"), **ages)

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


@cache
def _simulated() -> pd.DataFrame:
    """Of the simulated goatfish: half are mature at 11 cm."""
    random, lengths = np.random.default_rng(4), np.arange(7.5, 17)
    examined = random.integers(15, 35, len(lengths))
    mature = random.binomial(examined, 1 / (1 + np.exp(-1.4 * (lengths - 11))))
    table = pd.DataFrame({"length": lengths, "mature": mature.astype(str), "examined": examined})
    table.attrs = {"unit": "cm", "units": {"length": "cm"}}
    return table


_RECORDS = Table(
    "maturity_records",
    "Maturity",
    "A row for each fish: its length, and yes or no, or its gonad stage. Or a row for each length "
    "class, with the numbers mature and examined. Usually of females only.",
    kind=MATURITY,
    example=_simulated,
    example_name="Simulated goatfish maturity",
    resets=("unit", "mature_from"),
)


class MaturityPanel(Panel):
    key = "maturity_ogive"
    title = "Maturity ogive"
    introduction = "The length at which half of the fish are mature. It can serve as the local Lm."
    offers: ClassVar = {"lm": "lm50"}

    def controls(self, sheet: Sheet) -> list[Control]:
        frame = _RECORDS.frame(sheet)
        unit = unit_choice(frame.attrs.get("unit"))
        if None in unit.options.values():
            unit = replace(unit, default=sheet.get("data").unit)
        stage = Number(
            "mature_from",
            "First mature stage",
            "Where the table has gonad stages, such as 1 to 5 or I to V.",
            blank="no stages",
            always=True,
        )
        return [_RECORDS, unit] if "examined" in frame else [_RECORDS, unit, stage]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        given = {"lengths": _RECORDS.column("length"), "mature": _RECORDS.column("mature")}
        if "mature_from" not in settings:
            given["examined"] = _RECORDS.column("examined")
        stage = settings.get("mature_from")
        return Call(maturity_ogive, **given, mature_from=stage, unit=settings["unit"])

    def can_adopt(self, sheet: Sheet, name: str) -> bool:
        ogive, history = sheet.find(Ref(self.key)), sheet.find(HISTORY)
        return bool(ogive) and not (history and history.lm95_over_lm == ogive.lm95 / ogive.lm50)

    def adopted(self, sheet: Sheet, name: str) -> Sheet:
        """This Lm becomes a local value of the stock's life history."""
        return answered(sheet, lm=sheet.get(self.key))


class EvidenceInput(TableInput):
    def build(self) -> list[ipywidgets.Widget]:
        grid, question, actions, notes = super().build()
        upload, _clear, back_to_none, save = actions.children
        back_to_none.description = "Remove"
        actions.children = [upload, back_to_none, save]
        return [grid, question, actions, notes]

    def _describe(self, entry: Entry) -> None:
        super()._describe(entry)
        if entry.recipe.empty:
            self._notes.value = markup.paragraphs("fw-help", ["None yet. Type, paste or upload."])


@dataclass(frozen=True, kw_only=True)
class EvidenceTable(Table):
    """`example` gives the empty table."""

    input: ClassVar = EvidenceInput

    example_name: str = "Typed table"

    def entry_in(self, sheet: Sheet) -> Entry:
        is_used = self.ref in evidence_in(sheet.observed).values()
        return sheet.observed[self.name] if is_used else self.example_entry()

    def example_entry(self) -> Entry:
        return Entry(self.example(), self.example_name)


def empty(*columns: str) -> pd.DataFrame:
    return pd.DataFrame(columns=list(columns), dtype=float)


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
