"""The widgets for a table of the user's: a text box to paste or type in, and an upload."""

import re
from functools import partial
from io import StringIO
from typing import Any

import ipywidgets
import pandas as pd

from fisat_widgets.data.reading.ambiguity import AmbiguousInput
from fisat_widgets.data.reading.writing import table_text
from fisat_widgets.methods.chain.sheet import Entry
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.exports import to_csv
from fisat_widgets.panels.shell.inputs import Input
from fisat_widgets.panels.shell.transfer import Download, upload_button

_ROWS_EDITED = 2000


class TableInput(Input):
    """Its value is an entry that holds the table, or None to go back to the example."""

    def build(self) -> list[ipywidgets.Widget]:
        self._shown: Entry | None = None
        self.text = ipywidgets.Textarea(rows=5, continuous_update=False)
        self.watch(self.text, lambda: self._read(self.text.value.encode(), "Typed table"))
        upload = upload_button("Upload", lambda *file: self._on_input(partial(self._read, *file)))
        example = ipywidgets.Button(description="Example")
        example.on_click(lambda _: self._on_input(lambda: None))
        files = {"This table": self._table_file, "A template": self._template_file}
        self._choices, self._notes = markup.box("fw-actions"), ipywidgets.HTML()
        actions = markup.box("fw-actions", upload, example, Download("Save", files))
        self._tabs = ipywidgets.HTML(_dom_classes=["fw-hidden"])
        return [self.text.add_class("fw-paste"), actions, self._choices, self._notes, self._tabs]

    def _read(self, content: bytes, name: str, **hints: Any) -> Entry:
        from fisat_widgets.data.reading.tables import read_table

        self._choices.children = []
        try:
            return Entry(read_table(content, self.control.kind, **hints), name)
        except AmbiguousInput as question:
            self._choices.children = [
                self._answer(
                    label, partial(self._read, content, name, **hints | {question.hint: value})
                )
                for label, value in question.choices.items()
            ]
            raise

    def _answer(self, label: str, read: Any) -> ipywidgets.Button:
        button = ipywidgets.Button(description=label, button_style="warning")
        button.on_click(lambda _: self._on_input(read))
        return button

    def display(self, value: Entry) -> None:
        # Text that could not be read stays in the box, for the user to mend.
        if self._shown is not None and value.recipe is self._shown.recipe:
            return
        self._shown, frame = value, value.recipe
        fits = len(frame) <= _ROWS_EDITED
        self.text.value = table_text(frame) if fits else ""
        widest = max(map(len, re.split("[\t\n]", self.text.value)))
        rule = f".fw-control-{self.control.name} textarea {{tab-size: {min(widest, 24) + 2}}}"
        self._tabs.value = f"<style>{rule}</style>"
        self.text.placeholder = "Paste from a spreadsheet" if fits else "Too long to edit here"
        notes = [f"{value.source}: {len(frame):,} rows.", *frame.attrs.get("notes", ())]
        self._notes.value = markup.paragraphs("fw-help", notes)

    def _table_file(self) -> tuple[str, bytes]:
        assert self._shown
        cells = pd.read_csv(
            StringIO(table_text(self._shown.recipe)), sep="\t", dtype=str, keep_default_na=False
        )
        return f"{self.control.name}.csv", to_csv(cells)

    def _template_file(self) -> tuple[str, bytes]:
        return f"{self.control.name}_template.csv", self.control.kind.template.encode("utf-8-sig")
