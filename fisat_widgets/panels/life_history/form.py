"""The questions about a stock's life history, for its panel and for the guide."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import ipywidgets

from fisat_widgets.chain.definition import HISTORY, is_fish
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data import fishlife
from fisat_widgets.data.taxa import Taxon
from fisat_widgets.data.units import CENTIMETRES_IN, LENGTH_TYPES, NOT_OF_FISH
from fisat_widgets.errors import InputError
from fisat_widgets.methods.life_history.lookup import answers, revised, typed_sources
from fisat_widgets.methods.life_history.traits import LENGTHS, SYMBOLS, USUAL_CV, unit_of
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Text
from fisat_widgets.panels.shell.inputs import (
    Composite,
    Edits,
    Field,
    Inputs,
    TextInput,
    number_text,
)
from fisat_widgets.panels.shell.jobs import JobBar, explain
from fisat_widgets.stock.choosing import with_history
from fisat_widgets.stock.stock import Stock

_OFFERED = 6
_NAME = Text("name_of_species", "Species", blank="such as Upeneus moluccensis", live=True)
_NO_MATCH = "No such name is listed. Try its scientific name, its genus or its family."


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
            description="Download the tables (5 MB)", button_style="primary"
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
        elif whole and whole[0].is_species and not text.endswith(" "):
            self._take(whole[0].name)

    def _search(self) -> None:
        self.box.show(_NAME, self._text)
        table, text = fishlife.species_table(), self._text.strip()
        is_open = text != self._taken
        is_exact = bool(table and (taxon := table.taxa.find(text)) and taxon.name == text)
        wanted = table and text and (is_open or not is_exact)
        fishes = self.control.may_be_fish
        self._found = table.taxa.search(text, _OFFERED, fishes=fishes) if table and wanted else []
        for button, each in zip(self.offers, self._found, strict=False):
            button.description = each.label
            button.tooltip = ", ".join(filter(None, (each.english, each.family)))
        self._offered.children = self.offers[: len(self._found)]
        absent = "" if table and table.taxa.has_all else fishlife.what_is_absent()
        markup.show(self.download, bool(absent))
        if table is None:
            hint = "Local values work without it."
        elif is_open and text and not self._found:
            hint = _NO_MATCH + " Press Enter to try it as it is."
        else:
            hint = ("Choose a name, or press Enter." if text else "Press Enter.") * is_open
        self._hint.value = markup.paragraphs("fw-help", [absent, hint])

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

    may_be_fish: bool = True


class LocalValueInput(Field):
    """Its value is (number, CV), or None. The CV is typed in per cent, and may be left blank."""

    def parts(self, value: Any) -> dict[str, Any]:
        usual = USUAL_CV[self.control.name]
        cv = number_text(100 * value[1]) if value and value[1] != usual else ""
        boxes = [
            {"text": number_text(value and value[0]), "placeholder": self.control.blank},
            {"text": cv, "placeholder": number_text(100 * usual), "caption": "CV %"},
        ]
        return {"boxes": boxes}

    def read(self, edits: Edits) -> tuple[float, float | None] | None:
        value, cv = self._value or (None, None)
        if "box0" in edits:
            value = self.number(edits["box0"]) if edits["box0"].strip() else None
        if "box1" in edits:
            cv = self._cv(edits["box1"].strip().removesuffix("%"))
        if value is None and cv is not None and not self._value:
            text = f"Type {self.control.label} first, and then its CV."
            raise InputError(text, code="cv_without_value")
        return None if value is None else (value, cv)

    def _cv(self, text: str) -> float | None:
        percent = self.number(text) if text else None
        if percent is not None and not (percent == 0 or 0.5 < percent <= 100):
            raise InputError(
                f"The CV of {self.control.label} is in per cent, from 1 to 100: type 10 for 10%.",
                code="cv_not_percent",
            )
        return percent and percent / 100


@dataclass(frozen=True, kw_only=True)
class LocalValue(Control):
    input: ClassVar = LocalValueInput

    blank: str = "if known"


_HELP = {
    "linf": "The mean length of the very old. A CV is the standard error over the value.",
    "lm": "The length at which half are mature.",
    "k": "How fast L∞ is approached.",
    "m": "Natural mortality.",
    "tmax": "That they reach where they are not fished.",
    "m_over_k": "In place of M, where only the ratio is known.",
    "linf_male": "Where the sexes differ in size. All other values are then of the females.",
}


def questions(sheet: Sheet) -> list[Control]:
    """Each has the present answer as its default. Some are asked only once there are values."""
    history, data = sheet.find(HISTORY), sheet.get("data")
    given, may_be_fish = answers(history, data), data.length_type not in NOT_OF_FISH
    name_box = Species("species", "Species", fishlife.CREDIT, always=True, may_be_fish=may_be_fish)
    asked: list[Control] = [name_box]
    needed = () if is_fish(data, sheet.plan) else ("linf", "lm", "k", "m")
    for name, text in _HELP.items():
        unit = unit_of(name, given["unit"])
        label = f"{SYMBOLS[name]} ({unit})" if unit else SYMBOLS[name]
        folded = name in ("m_over_k", "linf_male") and not given[name]
        blank = "needed" if name in needed else "if known"
        asked.append(LocalValue(name, label, text, advanced=folded, blank=blank))
        if name == "lm" and any(given[each] for each in LENGTHS):
            asked.append(_length_type_question(data.length_type))
    if history and given["lm"] and not history.has_ogive:
        label, text = f"Lm95 ({given['unit']})", "The length at which 95% are mature."
        asked.append(Number("lm95", label, text, blank="if known", advanced=not given["lm95"]))
    if history and typed_sources(history):
        asked.append(Text("source", "Source", "It is cited in the report."))
    if any(given[name] for name in LENGTHS):
        asked.append(Choice("unit", "Unit of L∞, Lm", options={u: u for u in CENTIMETRES_IN}))
    return [replace(each, default=given[each.name]) for each in asked]


def _length_type_question(of_samples: str | None) -> Choice:
    is_open = of_samples not in (None, "total")
    text = f"The samples are in {of_samples} length. Published values are mostly total lengths."
    types = {f"{name} length": name for name in LENGTH_TYPES}
    options = {"Please choose" if is_open else "As in the samples": None, **types}
    return Choice("length_type", "L∞, Lm measured as", text * is_open, options=options)


def answered(sheet: Sheet, **changes: Any) -> Sheet:
    """The history is kept as its numbers, so that a project opens without the table."""
    history = revised(sheet.find(HISTORY), sheet.get("data"), **changes)
    return with_history(sheet, history)


class HistoryForm(ipywidgets.Box):
    """Some of the `questions`, by name. It follows the stock, and changes its life history."""

    def __init__(self, stock: Stock, names: Sequence[str]) -> None:
        super().__init__(_dom_classes=["fw-column"])
        self.stock, self._names = stock, names
        self.inputs = Inputs(self._answer)
        self.message = ipywidgets.HTML()
        self._show()
        stock.observe(self._follow, "sheet")

    def close(self) -> None:
        if self.comm:
            self.stock.unobserve(self._follow, "sheet")
        super().close()

    def _follow(self, change: Any) -> None:
        """Not at each step of a drag elsewhere: showing the species reads its whole table."""
        before, now = change.old, change.new
        if before.plan.history is not now.plan.history or before.get("data") != now.get("data"):
            self._show()

    def _show(self) -> None:
        asked = {each.name: each for each in questions(self.stock.sheet)}
        wanted = (asked[name] for name in self._names if name in asked)
        shown = [self.inputs.showing(each, each.default) for each in wanted]
        self.children, self.message.value = [*shown, self.message], ""

    def _answer(self, control: Control, read: Callable[[], Any]) -> None:
        name, error = control.name, ""
        try:
            self.stock.commit(f"Life history: {name}", answered(self.stock.sheet, **{name: read()}))
        except Exception as fault:
            error = explain(fault)
        self._show()
        self.message.value = markup.paragraphs("fw-error", [error])
