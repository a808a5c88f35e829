"""A table that the user may leave empty. No example stands in, as it would count as evidence."""

from dataclasses import dataclass
from typing import ClassVar

import ipywidgets
import pandas as pd

from fisat_widgets.chain.definition import evidence_in
from fisat_widgets.chain.recipe import Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Table
from fisat_widgets.panels.shell.table_input import TableInput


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
