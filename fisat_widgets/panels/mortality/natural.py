"""Natural mortality by the empirical equations, and from Z against effort."""

from dataclasses import replace
from functools import cache
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from fisat_widgets.chain.definition import m_comparison_call, usual_m_inputs
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import CATCH_EFFORT, TableKind
from fisat_widgets.methods.mortality.m_from_z import z_against_effort
from fisat_widgets.methods.mortality.natural_comparison import EQUATIONS
from fisat_widgets.panels.shell.common import TEMPERATURE
from fisat_widgets.panels.shell.controls import (
    Choice,
    Control,
    Number,
    Numbers,
    Settings,
    Table,
    Toggle,
)
from fisat_widgets.panels.shell.panel import Panel

_LENGTH_WEIGHT = Ref("length_weight", optional=True)


class NaturalMortalityPanel(Panel):
    key = "m_comparison"
    title = "Natural mortality"
    introduction = "Fill in what you know, and see how far the equations agree. Then choose one."
    offers: ClassVar = {"m": "m"}
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        weight = "from length–weight" if sheet.find(_LENGTH_WEIGHT) else ""
        options = {"Yours, or else the usual": None} | {
            name: key for key, name in EQUATIONS.items()
        }
        usual = usual_m_inputs(sheet.get("data"), sheet.plan)
        return [
            TEMPERATURE,
            Number("winf", "W∞ (g)", "The weight at L∞.", blank=weight),
            Number(
                "maturity_age", "Age at maturity", "In years, when half of the fish are mature."
            ),
            Number(
                "tmax",
                "Oldest age (years)",
                "That the species reaches where it is not fished.",
                default=usual["tmax"],
            ),
            Number(
                "length",
                "At the length",
                "For the equations in which M falls with size. It starts at the samples' median.",
                default=usual["length"],
            ),
            Number("own", "Your own M", "Per year, from another study.", resets=("use",)),
            Toggle(
                "fish",
                "These animals are fish",
                "The equations are for fish.",
                default=usual["fish"],
            ),
            Choice("use", "Chosen estimate", "Or click its point.", options=options),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return m_comparison_call(sheet.get("data"), sheet.plan)

    def pick(self, name: str, key: Any) -> None:
        self.set(use=key)


_COLUMNS = {column.name: column for column in CATCH_EFFORT.columns}
_KIND = TableKind(
    "z_and_effort",
    "Z and effort",
    (_COLUMNS["year"], *(replace(_COLUMNS[name], required=True) for name in ("effort", "z"))),
    "year,effort,Z\n2019,100,1.2\n2020,160,1.5\n2021,210,1.6\n2022,300,2.1\n2023,340,2.2\n",
)


@cache
def _simulated() -> pd.DataFrame:
    """M is 1.9, and q is 0.004."""
    effort = np.array([90.0, 130, 160, 220, 260, 310, 390, 350, 440, 480])
    z = 1.9 + 0.004 * effort + np.random.default_rng(1).normal(0, 0.15, len(effort))
    return pd.DataFrame({"year": np.arange(2015.0, 2025), "effort": effort, "z": z.round(2)})


SERIES = Table(
    "z_and_effort",
    "Z and effort",
    "A row for each year or area.",
    kind=_KIND,
    example=_simulated,
    example_name="Simulated fishery",
    resets=("exclude",),
)


def _has_years(sheet: Sheet) -> bool:
    table = SERIES.frame(sheet)
    return bool("year" in table and table["year"].notna().all() and table["year"].is_unique)


class ZEffortPanel(Panel):
    key = "z_against_effort"
    title = "Z against effort"
    introduction = "With no effort, all deaths would be natural: the line meets the axis at M."
    offers: ClassVar = {"m": "m"}

    def controls(self, sheet: Sheet) -> list[Control]:
        text = "Years, or else rows. Or click a point."
        return [SERIES, Numbers("exclude", "Leave out", text, of_rows=not _has_years(sheet))]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            z_against_effort,
            effort=SERIES.column("effort"),
            z=SERIES.column("z"),
            years=SERIES.column("year") if _has_years(sheet) else None,
            exclude=settings["exclude"],
        )

    def pick(self, name: str, key: Any) -> None:
        self.set(exclude=sorted(set(self.settings["exclude"]) ^ {key}))
