"""Surplus production."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.chain.definition import M
from fisat_widgets.chain.recipe import Call, Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import CATCH_EFFORT
from fisat_widgets.methods.production.surplus import fox, gulland_yield, schaefer
from fisat_widgets.panels.shell.controls import (
    Choice,
    Control,
    Number,
    Numbers,
    Settings,
    Slider,
    Table,
    Text,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.warning import caution


@cache
def _example() -> pd.DataFrame:
    """A Schaefer stock at equilibrium: MSY 600 t at an effort of 250, M 0.6 and q 0.002."""
    random = np.random.default_rng(1)
    effort = np.array([90, 150, 120, 210, 310, 260, 370, 180, 340, 400, 230, 290])
    catch = 600 * effort / 250 * (2 - effort / 250) * random.lognormal(0, 0.05, len(effort))
    z = 0.6 + 0.002 * effort + random.normal(0, 0.02, len(effort))
    return pd.DataFrame(
        {"year": np.arange(2013, 2025), "catch": catch.round(), "effort": effort, "z": z.round(2)}
    )


_MODELS = {"schaefer": schaefer, "fox": fox}
_FITTED = {"model": tuple(_MODELS)}
_RULE = {"model": "gulland"}
CATCHES = Table(
    "catch_effort",
    "Catch and effort",
    "A row for each year: catch, and effort or Z.",
    kind=CATCH_EFFORT,
    example=_example,
    example_name="Simulated fishery",
    when=_FITTED,
    resets=("exclude",),
)


class ProductionPanel(Panel):
    key = "production"
    title = "Surplus production"
    introduction = "Maximum sustainable yield, from years of catch and effort. No lengths needed."
    speaks_for = ("production",)

    def controls(self, sheet: Sheet) -> list[Control]:
        table = CATCHES.frame(sheet)
        models = {"Schaefer": "schaefer", "Fox": "fox", "Gulland's approximation": "gulland"}
        return [
            Choice("model", "Model", options=models),
            CATCHES,
            Choice(
                "against",
                "Measure of fishing",
                options={"Effort": "effort", "Z (Csirke–Caddy)": "z"},
                default="z" if "z" in table and "effort" not in table else "effort",
                when=_FITTED,
            ),
            Numbers("exclude", "Leave out", "Years. Or click a point.", when=_FITTED),
            Number(
                "msy", "Hold MSY at", "A value known from elsewhere.", blank="free", when=_FITTED
            ),
            Number(
                "held_m",
                "Hold M at",
                "Per year. The curve then starts from this Z.",
                blank="free",
                when=_FITTED | {"against": "z"},
            ),
            Slider("m", "M (per year)", low=0.05, high=5, default=M, fallback=1.0, when=_RULE),
            Number(
                "biomass",
                "Unfished biomass",
                "Type your own, such as from a survey made before fishing began.",
                default=1000,
                when=_RULE,
            ),
            Slider(
                "factor",
                "Factor",
                "Gulland's is 0.5, which is too high.",
                low=0.1,
                high=0.5,
                step=0.05,
                default=0.5,
                when=_RULE,
            ),
            Text(
                "unit",
                "Unit of weight",
                "For labels, such as t. Nothing is converted.",
                default=table.attrs.get("units", {}).get("catch", ""),
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        unit = settings["unit"].strip() or None
        if settings["model"] == "gulland":
            given = {name: settings[name] for name in ("m", "biomass", "factor")}
            return Call(gulland_yield, **given, unit=unit)
        against = settings["against"]
        return Call(
            _MODELS[settings["model"]],
            catch=CATCHES.column("catch"),
            **{against: CATCHES.column(against)},
            msy=settings["msy"],
            m=settings["held_m"] if against == "z" else None,
            years=CATCHES.column("year", optional=True),
            exclude=settings["exclude"],
            unit=unit,
        )

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        guess = caution(
            "guessed_input",
            "The unfished biomass is only an example, and so is the yield. Type your own.",
        )
        untyped = settings["model"] == "gulland" and "biomass" not in sheet.settings[self.key]
        return {self.key: Entry(self.call(settings, sheet), warnings=(guess,) * untyped)}

    def pick(self, name: str, key: Any) -> None:
        self.set(exclude=sorted(set(self.settings["exclude"]) ^ {key}))
