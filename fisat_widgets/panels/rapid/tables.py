"""The tables of the rapid methods. Their examples are simulated, and their templates made up."""

from functools import cache

import numpy as np
import pandas as pd

from fisat_widgets.data.kinds import CODEND, Column, TableKind
from fisat_widgets.methods.simulation.examples import example
from fisat_widgets.panels.shell.controls import Table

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
