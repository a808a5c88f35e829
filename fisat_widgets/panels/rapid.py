"""Panels for the rapid methods."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.chain.definition import DATA
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import CODEND, Column, TableKind
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.methods.rapid.analogy import assess_by_analogy
from fisat_widgets.methods.rapid.correction import correct_misclassification
from fisat_widgets.methods.rapid.group_testing import group_testing, group_testing_design
from fisat_widgets.methods.rapid.keys import age_length_key, inverse_age_length_key
from fisat_widgets.methods.rapid.totals import double_count, ratio_estimate
from fisat_widgets.methods.simulation.examples import example
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Slider, Table
from fisat_widgets.panels.shell.panel import Panel

_CLASSIFIED = Column(
    "classified", "the class given by the quick method", ("assigned", "quick"), holds="text"
)
_ACTUAL = Column("actual", "the true class", ("true", "exact", "real"), holds="text")
_COUNT = Column(
    "count",
    "the number of fish",
    ("n", "number", "numbers", "frequency", "freq", "fish"),
    required=False,
    signed=False,
    is_count=True,
)
_STOCKS = ("North", "South", "Lagoon")
_READ_AS = np.array([[0.8, 0.15, 0.05], [0.2, 0.7, 0.1], [0.05, 0.1, 0.85]])


@cache
def _survey() -> pd.DataFrame:
    counts = np.random.default_rng(0).multinomial(1000, np.array([0.7, 0.2, 0.1]) @ _READ_AS)
    return pd.DataFrame({"classified": _STOCKS, "count": counts})


@cache
def _checked() -> pd.DataFrame:
    counts = np.random.default_rng(1).multinomial(100, _READ_AS).ravel()
    return pd.DataFrame(
        {"actual": np.repeat(_STOCKS, 3), "classified": _STOCKS * 3, "count": counts}
    )


@cache
def _aged_goatfish() -> pd.DataFrame:
    """A random sample of a year's catch from the stock that the workbench opens on."""
    random, stock = np.random.default_rng(0), example()
    ages = random.exponential(1 / stock.z, 30_000)
    linf, k = np.array([[stock.growth.linf], [stock.growth.k]]) * random.normal(
        1, 0.04, (2, 30_000)
    )
    lengths = -linf * np.expm1(-k * ages)
    caught = np.flatnonzero(random.random(len(ages)) < stock.selection.at(lengths))[:1500]
    table = pd.crosstab(
        np.floor(2 * lengths[caught]) / 2 + 0.25, ages[caught].astype(int).clip(0, 2)
    )
    frame = table.rename(columns=str).rename_axis(index="length", columns=None).reset_index()
    frame.attrs["unit"] = "cm"
    return frame


@cache
def _boats() -> pd.DataFrame:
    random = np.random.default_rng(3)
    days = random.integers(4, 27, 20)
    fuel, landings = days * np.array([[40], [90]]) * random.lognormal(0, [[0.15], [0.25]], (2, 20))
    return pd.DataFrame({"value": days, "index": fuel.round(), "second_index": landings.round()})


@cache
def _lakes() -> pd.DataFrame:
    random = np.random.default_rng(2)
    means = random.normal(15, 1.6, 30)
    sds = 5.5 - 0.2 * means + random.normal(0, 0.22, 30)
    means[6], sds[6] = 11.4, 1.9
    names = [f"Lake {number}" for number in range(1, 31)]
    return pd.DataFrame({"water": names, "mean": means.round(1), "sd": sds.round(2)})


SURVEY = Table(
    "quick_survey",
    "Survey",
    "Fish in each class, by the quick method alone.",
    kind=TableKind(
        "quick_survey", "Survey", (_CLASSIFIED, _COUNT), "classified,count\nNorth,620\nSouth,380\n"
    ),
    example=_survey,
    example_name="Simulated survey",
)
CHECKED = Table(
    "checked_fish",
    "Checked fish",
    "Fish classified by both methods.",
    kind=TableKind(
        "checked_fish",
        "Checked fish",
        (_ACTUAL, _CLASSIFIED, _COUNT),
        "actual,classified,count\nNorth,North,42\nNorth,South,8\nSouth,North,11\nSouth,South,39\n",
    ),
    example=_checked,
    example_name="Simulated checks",
)
AGED = Table(
    "aged_fish",
    "Aged fish",
    "Length and a column for each age; or length and age, a row for each fish.",
    kind=TableKind(
        "aged_fish",
        "Aged fish",
        CODEND.columns[:1],
        "length (cm),age 1,age 2,age 3\n10.5,12,0,0\n11.5,15,3,0\n12.5,6,11,1\n13.5,0,9,7\n",
        others="age",
    ),
    example=_aged_goatfish,
    example_name="Simulated aged goatfish",
)
BOATS = Table(
    "ratio_sample",
    "Sample",
    "A row for each boat: the value wanted, its index and, if any, a second index.",
    kind=TableKind(
        "ratio_sample",
        "Sample with an index",
        (
            Column("value", "what is to be totalled", ("y", "values", "actual"), signed=False),
            Column("index", "what has a known total", ("x", "x1", "index 1"), signed=False),
            Column(
                "second_index",
                "another with a known total",
                ("x2", "index 2", "index2"),
                required=False,
                signed=False,
            ),
        ),
        "value,index,second index\n12,470,1010\n20,830,1900\n7,260,540\n16,610,1500\n",
    ),
    example=_boats,
    example_name="Simulated boats",
)
WATERS = Table(
    "waters",
    "Waters",
    "A row for each: its name, and the mean and SD of length of one species.",
    kind=TableKind(
        "waters",
        "Lengths in many waters",
        (
            Column(
                "water",
                "the name of the water",
                ("lake", "name", "site", "river", "reservoir", "station", "area"),
                holds="text",
                required=False,
            ),
            Column("mean", "mean length", ("mean length", "average", "length"), signed=False),
            Column(
                "sd",
                "the standard deviation of length",
                ("s", "std", "stdev", "standard deviation", "sd length", "std length"),
                signed=False,
            ),
        ),
        "water,mean length (cm),sd\nA,14.2,2.7\nB,15.9,2.3\nC,13.1,2.9\nD,16.8,2.2\nE,15.0,2.4\n",
    ),
    example=_lakes,
    example_name="Simulated lakes",
)


class MisclassificationPanel(Panel):
    key = "misclassification"
    title = "Correcting misclassification"
    introduction = (
        "A quick way of telling stocks, sexes or species apart makes mistakes. Fish checked by an "
        "exact method show how to undo them."
    )
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [SURVEY, CHECKED]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(correct_misclassification, survey=SURVEY.ref, checked=CHECKED.ref)


class AgeLengthKeyPanel(Panel):
    key = "age_composition"
    title = "Age–length key"
    introduction = "Give ages to the stock's pooled samples, from a smaller number of aged fish."
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        units = {"That of the samples": "same"} | {unit: unit for unit in CENTIMETRES_IN}
        stated = AGED.frame(sheet).attrs.get("unit")
        return [
            Choice(
                "inverse",
                "Key",
                "Only the inverse key can be carried to another year.",
                options={"Classic": False, "Inverse": True},
            ),
            AGED,
            Choice("unit", "Unit of the key", options=units, default=stated, always=True),
            Number(
                "class_width",
                "Class width",
                "Widen the classes if some have no aged fish.",
                blank="that of the samples",
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            inverse_age_length_key if settings["inverse"] else age_length_key,
            data=DATA,
            key=AGED.ref,
            class_width=settings["class_width"],
            unit=None if settings["unit"] == "same" else settings["unit"],
        )


def _count(name: str, label: str, help: str, default: int, high: float, **more: Any) -> Slider:
    # The numbers limit one another, so the user must be free to type them in any order.
    return Slider(name, label, help, low=0, high=high, step=1, default=default, always=True, **more)


class GroupTestingPanel(Panel):
    key = "group_testing"
    title = "Group testing"
    introduction = (
        "How common is a rare parasite or trait? Test animals in pooled groups. The numbers start "
        "as an example."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        tasks = {"Estimate the prevalence": "estimate", "Choose a group size": "design"}
        estimating, designing = {"task": "estimate"}, {"task": "design"}
        groups = sheet.settings.get(self.key, {}).get("groups", 50)
        most = groups if isinstance(groups, int) and groups > 0 else 50
        return [
            Choice("task", "Task", options=tasks, always=True),
            _count("groups", "Groups tested", "One test for each group.", 50, 200),
            _count("size", "Animals in a group", "", 10, 50, when=estimating),
            _count(
                "positive", "Positive groups", "Those with the trait.", 17, most, when=estimating
            ),
            Slider(
                "p",
                "Guessed prevalence",
                "The share of animals with the trait: 0.04 is 4%.",
                low=0.001,
                high=0.5,
                log=True,
                default=0.04,
                when=designing,
            ),
            _count(
                "max_size", "Largest group", "That one test can take.", 100, 200, when=designing
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        if settings["task"] == "design":
            return Call(
                group_testing_design, **{n: settings[n] for n in ("p", "groups", "max_size")}
            )
        return Call(group_testing, **{n: settings[n] for n in ("positive", "groups", "size")})


class DoubleCountPanel(Panel):
    key = "double_count"
    title = "Double count"
    introduction = (
        "How many boats, nets or nests are there, when any one count misses some? Count twice, "
        "and note which were seen both times. The numbers start as an example."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            _count("first", "First count", "All that it saw.", 60, 300),
            _count("second", "Second count", "All that it saw, new or not.", 50, 300),
            _count("both", "Seen in both", "Matched by number or by position.", 30, 300),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(double_count, **settings)


class RatioPanel(Panel):
    key = "ratio_estimate"
    title = "Ratio estimate"
    introduction = (
        "Raise a sample to a total by something whose total is known. In the example, days fished "
        "are raised by fuel sold, and by landings."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        # The example's totals must never be applied to the user's own sample.
        example = BOATS.is_example(sheet)
        return [
            BOATS,
            Number(
                "index_total",
                "Total of the index",
                "Over all boats, in the unit of the sample.",
                default=120_000 if example else None,
                blank="needed",
            ),
            Number(
                "second_total",
                "Total of the second",
                "With this, the two estimates are combined.",
                default=270_000 if example else None,
                blank="not used",
            ),
            Number(
                "population",
                "Boats in all",
                "Matters only if the sample is a large part of them.",
                blank="many",
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            ratio_estimate,
            values=BOATS.column("value"),
            index=BOATS.column("index"),
            index_total=settings["index_total"],
            second_index=None if settings["second_total"] is None else BOATS.column("second_index"),
            second_total=settings["second_total"],
            population=settings["population"],
        )


class AnalogyPanel(Panel):
    key = "analogy"
    title = "Assessment by analogy"
    introduction = "Among many similar waters, find those whose fish are of unusual sizes."
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            WATERS,
            Number(
                "threshold",
                "Flag above",
                "Cook's distance: how far one water moves the line.",
                blank="4 / number of waters",
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            assess_by_analogy,
            mean_lengths=WATERS.column("mean"),
            sds=WATERS.column("sd"),
            names=WATERS.column("water", optional=True),
            threshold=settings["threshold"],
            unit=WATERS.frame(sheet).attrs.get("units", {}).get("mean"),
        )
