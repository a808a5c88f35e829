"""A box for a species' name, which searches FishLife's table as the user types."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import ipywidgets

from fisat_widgets.data import fishlife
from fisat_widgets.data.taxa import Taxon
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Control, Text
from fisat_widgets.panels.shell.inputs import Composite, Edits, TextInput
from fisat_widgets.panels.shell.jobs import JobBar, explain

_OFFERED = 6
_NAME = Text("name_of_species", "Species", blank="such as Upeneus moluccensis", live=True)
_NO_TABLE = (
    "Looking a species up needs FishLife's table, which is not on this computer yet. Local values "
    "work without it."
)
_NO_MATCH = "No such name. For a fish that the table lacks, type its genus or its family."


class _NameBox(TextInput):
    def read(self, edits: Edits) -> Any:
        return super().read(edits), "entered" in edits


class SpeciesInput(Composite):
    """A name is taken when it is clicked, entered, or typed in full."""

    def build(self) -> list[ipywidgets.Widget]:
        self._taken = self._text = ""
        self.box = _NameBox(_NAME, lambda read: self._typed(*read()))
        self.offers = [ipywidgets.Button() for _ in range(_OFFERED)]
        self._found: list[Taxon] = []
        for place, button in enumerate(self.offers):
            button.on_click(partial(self._choose, place))
        self.download = ipywidgets.Button(
            description="Download the table (3.8 MB)", button_style="primary"
        )
        self.download.on_click(lambda _: self._start_download())
        self.job, self._hint = JobBar(), ipywidgets.HTML()
        self._offered = markup.box("fw-actions fw-species-offers")
        return [self.box, self._offered, self._hint, self.download, self.job]

    def show(self, control: Any, value: Any) -> None:
        super().show(control, value)
        # A name that was refused stays in the box, for the user to mend.
        if value != self._taken:
            self._text = self._taken = value
        self._search()

    def _typed(self, text: str, is_entered: bool) -> None:
        self._text = text
        self._search()
        whole = [each for each in self._found if each.name.lower() == text.strip().lower()]
        if is_entered:
            self._take(text)
        # A space after a name may lead on to a subspecies.
        elif whole and whole[0].rank == "species" and not text.endswith(" "):
            self._take(whole[0].name)

    def _search(self) -> None:
        self.box.show(_NAME, self._text)
        table, text = fishlife.species_table(), self._text.strip()
        is_open = text != self._taken
        is_exact = bool(table and (taxon := table.taxa.find(text)) and taxon.name == text)
        wanted = table and text and (is_open or not is_exact)
        self._found = table.taxa.search(text, _OFFERED) if table and wanted else []
        for button, each in zip(self.offers, self._found, strict=False):
            button.description = each.name + f" ({each.rank})" * (each.rank != "species")
            button.tooltip = each.family
        self._offered.children = self.offers[: len(self._found)]
        markup.show(self.download, table is None)
        if table is None:
            hint = _NO_TABLE
        elif is_open and text and not self._found:
            hint = _NO_MATCH + " Press Enter to try it as it is."
        else:
            hint = ("Choose a name, or press Enter." if text else "Press Enter.") * is_open
        self._hint.value = markup.paragraphs("fw-help", [hint])

    def _choose(self, place: int, _button: Any) -> None:
        if place < len(self._found):
            self._take(self._found[place].name)

    def _take(self, name: str) -> None:
        self._on_input(lambda: name)
        if name == self._taken:
            self._text = name
            self._search()

    def _start_download(self) -> None:
        self.job.start(
            lambda progress: fishlife.download_species_table(progress=progress), self._downloaded
        )

    def _downloaded(self, outcome: Callable[[], Any]) -> None:
        try:
            outcome()
        except Exception as error:
            self._hint.value = markup.paragraphs("fw-error", [explain(error)])
            return
        self._search()
        if self._text.strip():
            self._take(self._text)


@dataclass(frozen=True, kw_only=True)
class Species(Control):
    input: ClassVar = SpeciesInput
