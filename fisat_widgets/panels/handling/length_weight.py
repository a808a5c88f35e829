"""Length against weight, from single fish, from classes or from whole samples."""

from functools import cache
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from fisat_widgets.chain.definition import DATA, UNIT, unit_doubts
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import CODEND, LENGTH_WEIGHT, Column, TableKind
from fisat_widgets.data.reading.vocabulary import WEIGHT_WORDS
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.methods.handling.length_weight import (
    GRAMS_IN,
    length_weight,
    length_weight_from_classes,
    length_weight_from_samples,
)
from fisat_widgets.panels.shell.common import EXCLUDE
from fisat_widgets.panels.shell.controls import (
    Choice,
    Control,
    Numbers,
    Settings,
    Table,
    Toggle,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.warning import GradedWarning

_CLASS_WEIGHTS = TableKind(
    "class_weights",
    "Weights of length classes",
    (
        next(column for column in CODEND.columns if column.name == "length"),
        Column("weight", "the mean or total weight", tuple(sorted(WEIGHT_WORDS)), signed=False),
        Column(
            "n",
            "the number of fish weighed",
            ("count", "number", "fish", "freq", "frequency", "effectif", "jumlah", "cantidad"),
            required=False,
            signed=False,
        ),
    ),
    "midlength (cm),mean weight (g),n\n10.5,12.1,14\n11.5,15.8,31\n12.5,20.6,26\n13.5,25.7,9\n",
)


def _simulated(fish: int) -> pd.DataFrame:
    """W = 0.0102·L^3.06, with a scatter of 8%."""
    random = np.random.default_rng(0)
    lengths = random.uniform(7, 19, fish)
    weights = 0.0102 * lengths**3.06 * random.lognormal(0, 0.08, fish)
    return pd.DataFrame({"length": lengths, "weight": weights})


def _in_cm_and_grams(frame: pd.DataFrame) -> pd.DataFrame:
    frame.attrs = {"unit": "cm", "units": {"length": "cm", "weight": "g"}}
    return frame


@cache
def _simulated_fish() -> pd.DataFrame:
    return _in_cm_and_grams(_simulated(80).round(1))


@cache
def _simulated_classes() -> pd.DataFrame:
    fish = _simulated(300)
    classes = fish.groupby(fish["length"] // 1 + 0.5)["weight"].agg(weight="mean", n="size")
    return _in_cm_and_grams(classes.reset_index().round(1))


_OF_THE_TABLE = ("exclude", "length_unit", "weight_unit", "totals")
_TABLES = {
    "fish": Table(
        "weighed_fish",
        "Length and weight of each fish",
        kind=LENGTH_WEIGHT,
        example=_simulated_fish,
        example_name="Simulated fish",
        resets=_OF_THE_TABLE,
        when={"source": "fish"},
    ),
    "classes": Table(
        "weighed_classes",
        "Mid-length, weight and number of fish",
        kind=_CLASS_WEIGHTS,
        example=_simulated_classes,
        example_name="Simulated classes",
        resets=_OF_THE_TABLE,
        when={"source": "classes"},
    ),
}
_SOURCES = {"Fish one by one": "fish", "Length classes": "classes", "Whole samples": "samples"}
_REGRESSIONS = {"Ordinary": "ordinary", "Geometric mean": "geometric"}


class LengthWeightPanel(Panel):
    key = "length_weight_fit"
    title = "Length and weight"
    introduction = "Fit W = a·L^b. The result is in grams, and in the unit of the stock's samples."
    offers: ClassVar = {"length_weight": ""}
    speaks_for = (key,)

    def controls(self, sheet: Sheet) -> list[Control]:
        source = sheet.settings.get(self.key, {}).get("source")
        stated = _TABLES.get(source or "", _TABLES["fish"]).frame(sheet).attrs.get("units", {})
        fish, samples = {"source": "fish"}, len(sheet.get("data").dates)
        return [
            Choice("source", "Weighed", options=_SOURCES, always=True, resets=_OF_THE_TABLE),
            *_TABLES.values(),
            Numbers(
                "sample_weights",
                "Samples (kg)",
                f"What each of the {samples} samples weighed, by date; 0 if it was not weighed.",
                when={"source": "samples"},
                always=True,
            ),
            Toggle(
                "totals", "Each weight is of all the fish in its class", when={"source": "classes"}
            ),
            _unit("length_unit", "Lengths are in", tuple(CENTIMETRES_IN), stated.get("length")),
            _unit("weight_unit", "Weights are in", tuple(GRAMS_IN), stated.get("weight")),
            EXCLUDE,
            Choice("regression", "Regression", options=_REGRESSIONS, when=fish),
            Toggle(
                "corrected",
                "Correct a for the logarithms",
                "To predict mean weights, and not median ones.",
                when=fish,
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        def chosen(*names: str) -> dict[str, Any]:
            return {name: settings[name] for name in (*names, "exclude")}

        if settings["source"] == "samples":
            return Call(length_weight_from_samples, data=DATA, **chosen("sample_weights"))
        table = _TABLES[settings["source"]]
        lengths, weights = table.column("length"), table.column("weight")
        units = {**chosen("length_unit", "weight_unit"), "unit": UNIT}
        if settings["source"] == "fish":
            options = chosen("regression", "corrected") | units
            return Call(length_weight, lengths=lengths, weights=weights, **options)
        return Call(
            length_weight_from_classes,
            midlengths=lengths,
            weights=weights,
            counts=table.column("n", optional=True),
            **chosen("totals") | units,
        )

    def doubts(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        return [
            *super().doubts(sheet, controls),
            *unit_doubts(sheet, sheet.entries[self.key].recipe),
        ]

    def pick(self, name: str, key: Any) -> None:
        self.set(exclude=sorted({*map(int, self.settings["exclude"])} ^ {int(key)}))


def _unit(name: str, label: str, units: tuple[str, ...], stated: str | None) -> Choice:
    options = {"Not stated": None} | {unit: unit for unit in units}
    default = stated if stated in units else None
    return Choice(name, label, options=options, default=default, when={"source": tuple(_TABLES)})
