"""The guide's questions, a page for each."""

from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from io import StringIO
from typing import Any, ClassVar

import ipywidgets
import pandas as pd

from fisat_widgets.chain.definition import is_fish
from fisat_widgets.charts import bare
from fisat_widgets.data.reading.tables import template
from fisat_widgets.data.units import LENGTH_TYPES
from fisat_widgets.panels.life_history.form import HistoryForm
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Choice, Number
from fisat_widgets.panels.shell.inputs import ChoiceInput, NumberInput, OnInput
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.stock.stock import Stock


class Page(bare.Box):
    """One question. Its answer is kept in the stock alone, so it follows Undo and projects.

    adds: what an answer would add to the assessment.
    go_on: leads to the next question.
    """

    name: ClassVar[str]
    question: ClassVar[str]
    adds: ClassVar[str]

    def __init__(self, stock: Stock, go_on: Callable[[], Any]) -> None:
        self.stock, self._go_on = stock, go_on
        self.message = bare.HTML()
        heading = f"<h3>{escape(self.question)}</h3>{markup.paragraphs('fw-intro', [self.adds])}"
        children = [bare.HTML(heading), *self.build(), self.message]
        super().__init__(children, _dom_classes=["fw-column", "fw-page"])

    @staticmethod
    def answer(stock: Stock) -> str:
        """In a few words; empty if there is none yet."""
        raise NotImplementedError

    def build(self) -> list[ipywidgets.Widget]:
        raise NotImplementedError

    def refresh(self) -> None:
        """Show what the stock holds now."""

    def taking(self, write: Callable[[Any], Any]) -> OnInput:
        return lambda read: self.attempt(lambda: write(read()))

    def attempt(self, action: Callable[[], Any]) -> bool:
        """Whether it could be done. If not, the page says why."""
        error = ""
        try:
            action()
        except Exception as fault:
            error = explain(fault)
            self.refresh()
        self.message.value = markup.paragraphs("fw-error", [error])
        return not error

    def close(self) -> None:
        """A child may be following the stock."""
        for child in self.children:
            child.close()
        super().close()


class ChoicePage(Page):
    """A question with a button for each answer. Pressing one leads on."""

    options: ClassVar[Mapping[str, Any]]

    def chosen(self) -> Any:
        raise NotImplementedError

    def take(self, value: Any) -> None:
        raise NotImplementedError

    def build(self) -> list[ipywidgets.Widget]:
        self.buttons = {
            label: markup.button(label, partial(self._pressed, value))
            for label, value in self.options.items()
        }
        return [markup.box("fw-answers", *self.buttons.values())]

    def refresh(self) -> None:
        for label, button in self.buttons.items():
            is_chosen = self.answer(self.stock) and self.options[label] == self.chosen()
            button.description = f"✓ {label}" if is_chosen else label

    def _pressed(self, value: Any) -> None:
        if value == self.chosen() or self.attempt(partial(self.take, value)):
            self._go_on()


_LAYOUTS = {"Length classes by date": "length_frequency", "One fish a row": "fish"}


class SamplesPage(Page):
    """The guide puts the data panel's ways in, and the reader's questions, into `opening`."""

    name = "Samples"
    question = "Where are your length samples?"
    adds = (
        "Open a spreadsheet or a text file, as you keep it. It may hold numbers of fish in "
        "length classes, or the length of each fish."
    )

    @staticmethod
    def answer(stock: Stock) -> str:
        return "" if stock.is_example else stock.data.name or "your own"

    def build(self) -> list[ipywidgets.Widget]:
        self.opening = markup.box("fw-column fw-opening")
        return [self.opening]


def layouts() -> str:
    """The templates, to look at before there are samples to draw."""
    tables = (
        f"<div><b>{title}</b>{markup.table(pd.read_csv(StringIO(template(kind)), dtype=str))}</div>"
        for title, kind in _LAYOUTS.items()
    )
    lead = (
        "These are the two usual layouts, with made-up numbers. Most others are read too. To start "
        "from one of these, download it under Templates."
    )
    return f"{markup.paragraphs('fw-intro', [lead])}<div class='fw-layouts'>{''.join(tables)}</div>"


class UnitPage(ChoicePage):
    name = "Unit"
    question = "In what unit are the lengths?"
    adds = "With the unit, your fish can be compared with what is known of the species."
    options: ClassVar = {"Centimetres": "cm", "Millimetres": "mm", "Inches": "in", "Metres": "m"}

    @staticmethod
    def answer(stock: Stock) -> str:
        return stock.data.unit or ""

    def build(self) -> list[ipywidgets.Widget]:
        self._longest = bare.HTML()
        return [self._longest, *super().build()]

    def refresh(self) -> None:
        super().refresh()
        data = self.stock.data
        longest = data.midlengths[data.counts.any(axis=1)].max()
        text = f"The longest fish in the samples measure about {longest:.3g}."
        self._longest.value = markup.paragraphs("fw-intro", [text])

    def chosen(self) -> Any:
        return self.stock.data.unit

    def take(self, value: Any) -> None:
        self.stock.describe(unit=value)


class SpeciesPage(Page):
    name = "Species"
    question = "Which species is it?"
    adds = (
        "A fish's scientific or English name brings its usual size, maturity and natural "
        "mortality. The status needs these. With no name or no connection, skip this and type "
        "them later."
    )
    _LENGTH_TYPE = Choice(
        "length_type",
        "Your lengths are",
        "Published lengths of fishes are mostly total lengths.",
        options={"not known": None} | {f"{each} length": each for each in LENGTH_TYPES},
    )

    @staticmethod
    def answer(stock: Stock) -> str:
        return stock.species or ""

    def build(self) -> list[ipywidgets.Widget]:
        self.form = HistoryForm(self.stock, ("species",)).add_class("fw-first")
        self.length_type = ChoiceInput(
            self._LENGTH_TYPE, self.taking(lambda value: self.stock.describe(length_type=value))
        )
        return [self.form, self.length_type]

    def refresh(self) -> None:
        self.length_type.show(self._LENGTH_TYPE, self.stock.data.length_type)


class KnowledgePage(Page):
    name = "What else"
    question = "What else do you know of this stock?"
    adds = (
        "Values measured in your own waters make the verdict surer, L∞ and Lm most of all. Leave "
        "blank what you do not know."
    )
    _ASKED = ("linf", "lm", "length_type", "k", "m", "tmax", "linf_male", "lm95", "source", "unit")
    _TEMPERATURE = Number(
        "temperature",
        "Temperature (°C)",
        "The yearly mean of the water. It gives M where nothing else is known.",
        blank="if known",
    )

    @staticmethod
    def answer(stock: Stock) -> str:
        given = {
            "local values": stock.history is not None and stock.history.local,
            "ages": stock.ages is not None,
            "tags": stock.tags is not None,
        }
        return ", ".join(name for name, is_given in given.items() if is_given)

    def build(self) -> list[ipywidgets.Widget]:
        self.form = HistoryForm(self.stock, self._ASKED)
        self.temperature = NumberInput(self._TEMPERATURE, self.taking(self._take_temperature))
        ages = markup.button("Add aged or tagged fish", self._to_ages)
        return [self.form, self.temperature, markup.box("fw-actions", ages)]

    def refresh(self) -> None:
        self.temperature.show(self._TEMPERATURE, self.stock.temperature)
        is_used = self.stock.history is None and is_fish(self.stock.data, self.stock.plan)
        markup.show(self.temperature, is_used)

    def _take_temperature(self, value: float | None) -> None:
        self.stock.temperature = value

    def _to_ages(self) -> None:
        if self.stock.on_remedy:
            self.stock.on_remedy("ages")
