"""The questions that follow the samples."""

from typing import Any, ClassVar

import ipywidgets

from fisat_widgets.app.start.page import ChoicePage, Page
from fisat_widgets.charts import bare
from fisat_widgets.data.units import LENGTH_TYPES
from fisat_widgets.panels.life_history.form import HistoryForm
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Choice, Number
from fisat_widgets.panels.shell.inputs import ChoiceInput, NumberInput
from fisat_widgets.stock.stock import Stock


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
        "Its scientific name brings its usual size, maturity and natural mortality. The status "
        "needs these. If you have no name or no connection, skip this and type them later."
    )
    _LENGTH_TYPE = Choice(
        "length_type",
        "Your lengths are",
        "The species' values are in total length.",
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


class GearPage(ChoicePage):
    name = "Gear"
    question = "Which gear caught the fish?"
    adds = (
        "Some gears miss the largest fish, and a healthy stock then looks overfished. If you name "
        "the gear, the status allows for that only where it must."
    )
    options: ClassVar = {
        "Trawl or seine": "flat",
        "Gill net, trap or hook": "dome",
        "Several, or not known": "unknown",
    }

    @staticmethod
    def answer(stock: Stock) -> str:
        labels = {value: label for label, value in GearPage.options.items() if value != "unknown"}
        return labels.get(stock.gear, "").lower()

    def chosen(self) -> Any:
        return self.stock.gear

    def take(self, value: Any) -> None:
        self.stock.gear = value


class KnowledgePage(Page):
    name = "What else"
    question = "What else do you know of this stock?"
    adds = (
        "Values measured in your own waters make the verdict surer, L∞ and Lm most of all. Leave "
        "blank what you do not know."
    )
    _ASKED = ("linf", "lm", "k", "m", "tmax", "source", "unit", "length_type")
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
        markup.show(self.temperature, self.stock.history is None)

    def _take_temperature(self, value: float | None) -> None:
        self.stock.temperature = value

    def _to_ages(self) -> None:
        if self.stock.on_remedy:
            self.stock.on_remedy("ages")
