"""Z from fish of known age, and beside every other estimate."""

from collections.abc import Iterable
from functools import cache
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from fisat_widgets.chain.definition import K
from fisat_widgets.chain.recipe import Call, Entry, Ratio, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import CATCH_AT_AGE
from fisat_widgets.methods.mortality.by_age import (
    age_catch_curve,
    chapman_robson,
    cohorts_in,
    hoenig_lawing_z,
    hoenig_z,
    years_in,
)
from fisat_widgets.methods.mortality.comparison import compare_z
from fisat_widgets.panels.mortality.lengths import JonesVanZalingePanel, MeanSizePanel
from fisat_widgets.panels.shell.common import toggled
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Number,
    Numbers,
    Range,
    Settings,
    Table,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import adopted
from fisat_widgets.warning import caution

_POINTS = ("ages", "exclude")


@cache
def _table_5_1a() -> pd.DataFrame:
    """The made-up stock of Gayanilo and Pauly (1997), whose recruitment varies."""
    return pd.DataFrame(
        {
            "age": [0, 1, 2, 3, 4],
            "1971": [2105, 2575, 155, 102, 6],
            "1972": [1111, 736, 1097, 58, 38],
            "1973": [9560, 405, 281, 298, 18],
            "1974": [1869, 3817, 142, 109, 138],
            "1975": [1236, 618, 1193, 59, 29],
        },
        dtype=float,
    )


NUMBERS = Table(
    "numbers_at_age",
    "Numbers at age",
    "A row for each age, and a column for each year.",
    kind=CATCH_AT_AGE,
    example=_table_5_1a,
    example_name="FiSAT manual, Table 5.1A",
    resets=_POINTS,
)


class AgeCatchCurvePanel(Panel):
    key = "age_catch_curve"
    title = "Age catch curve"
    introduction = "Z from fish of known age, in one year's catch or along one cohort."
    offers: ClassVar = {"z": "z"}
    also_shows = ("chapman_robson",)

    def controls(self, sheet: Sheet) -> list[Control]:
        table = NUMBERS.frame(sheet)
        ages = np.unique(table["age"])
        return [
            NUMBERS,
            *_series_controls(table),
            Range(
                "ages",
                "Ages used",
                "The first and last. Chapman–Robson takes every age from the first on.",
                low=ages[0],
                high=max(ages[-1], ages[0] + 0.1),
                step=np.diff(ages).min(initial=1),
                shown=lambda result: result.ages,
            ),
            Numbers("exclude", "Leave out", "Ages within that range. Or click a point."),
            Button("use", "Use Chapman–Robson's Z", action=self.adopt_chapman_robson),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        by, ages = settings["by"], settings["ages"]
        shared = {"table": NUMBERS.ref} | ({} if by == "all" else {by: settings[by]})
        if NUMBERS.frame(sheet).attrs.get("plus_group"):
            shared["plus_group"] = True
        curve = Call(age_catch_curve, **shared, ages=ages, exclude=settings["exclude"])
        beside = Call(chapman_robson, **shared, first_age=ages and ages[0])
        return {self.key: Entry(curve), "chapman_robson": Entry(beside)}

    def pick(self, name: str, key: Any) -> None:
        self.set(**toggled(self.result.all_ages, self.result.chosen, key, "ages"))

    def adopt_chapman_robson(self) -> None:
        """Make the stock use Chapman–Robson's Z, and not the catch curve's."""
        sheet = adopted(self.proposed({}), "z", Ref("chapman_robson", "z"))
        self.stock.commit("use Chapman–Robson", sheet)


def _series_controls(table: pd.DataFrame) -> list[Control]:
    years = {str(year): year for year in sorted(years_in(table))}
    seen = {born: ages for born, ages in cohorts_in(table).items() if ages >= 3}
    ways = {"All years together": "all"}
    ways |= {"One year": "year"} if years else {}
    ways |= {"One cohort": "cohort"} if seen else {}
    return [
        Choice("by", "Catch curve of", options=ways, resets=_POINTS, always=True),
        Choice("year", "Year", options=years, when={"by": "year"}, always=True),
        Choice(
            "cohort",
            "Cohort",
            "By the year in which its fish were of age 0.",
            options={str(born): born for born in seen},
            default=max(seen, key=seen.__getitem__, default=None),
            when={"by": "cohort"},
            resets=_POINTS,
            always=True,
        ),
    ]


_MODELS = {"Hoenig, all animals": "all", "Hoenig, fish": "fish", "With sample size": "sample"}
_GUESS = caution(
    "guessed_input",
    "The oldest age is only a guess, 3/K. Type the age of the oldest fish that was aged.",
)
_SAMPLED = {"model": "sample"}


class OldestAgePanel(Panel):
    key = "oldest_age_z"
    title = "Z from the oldest fish"
    introduction = "Where fish die fast, none grows old. A quick check on other estimates of Z."
    offers: ClassVar = {"z": "z"}
    speaks_for = ("oldest_age",)

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Choice("model", "Model", options=_MODELS, always=True),
            Number("tmax", "Oldest age (years)", "Of all the fish aged.", blank="guessed as 3/K"),
            Number(
                "first_age",
                "First age (years)",
                "From this age on, the gear catches every fish.",
                when=_SAMPLED,
            ),
            Number("n", "Fish aged", "Those of at least the first age.", when=_SAMPLED),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        given, tmax = settings["tmax"], Ref("oldest_age")
        age = Entry(Ratio(3, K), warnings=(_GUESS,)) if given is None else Entry(given)
        if settings["model"] == "sample":
            call = Call(
                hoenig_lawing_z, tmax=tmax, first_age=settings["first_age"], n=settings["n"]
            )
        else:
            call = Call(hoenig_z, tmax=tmax, group=settings["model"])
        return {"oldest_age": age, self.key: Entry(call)}


# Other panels' results, each with the entry that warns while it is only an example or a guess.
_OTHERS = {
    "jones_van_zalinge": "",
    "mean_size_z": "",
    "age_catch_curve": "numbers_at_age",
    "chapman_robson": "numbers_at_age",
    "oldest_age_z": "oldest_age",
}


class CompareZPanel(Panel):
    key = "z_comparison"
    title = "Estimates of Z"
    introduction = (
        "The length-based methods, on the classes of the catch curve. What you set in the other "
        "panels appears here too."
    )
    offers: ClassVar = {"z": "z"}

    def rests_on(self, sheet: Sheet) -> Iterable[type[Panel]]:
        others = JonesVanZalingePanel, MeanSizePanel, AgeCatchCurvePanel, OldestAgePanel
        return [each for each in others if each.key in sheet.settings]

    def controls(self, sheet: Sheet) -> list[Control]:
        found = sheet.find(_comparison(sheet))
        others = list(found.results)[1:] if found else []
        options = {"Catch curve": None} | {title: title for title in others}
        return [Choice("use", "Chosen estimate", "Or click its point.", options=options)]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return _comparison(sheet, settings["use"])

    def pick(self, name: str, key: Any) -> None:
        self.set(use=None if key == next(iter(self.result.results)) else key)


def _comparison(sheet: Sheet, use: str | None = None) -> Call:
    others = [
        Ref(name, optional=True)
        for name, source in _OTHERS.items()
        if name in sheet.entries and not (source and sheet.entries[source].warnings)
    ]
    return Call(compare_z, curve=Ref("catch_curve"), others=others, use=use)
