"""Predictions against effort and mesh, and Thompson and Bell's for one species."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd

from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.views import describe
from fisat_widgets.data.kinds import Column, TableKind
from fisat_widgets.methods.selection.curves import LogisticSelection
from fisat_widgets.methods.simulation.examples import simulated_age_schedule
from fisat_widgets.methods.yields.thompson_bell import age_thompson_bell, thompson_bell
from fisat_widgets.panels.shell.controls import (
    Choice,
    Control,
    Number,
    Numbers,
    Settings,
    Slider,
    Table,
    Toggle,
    picked,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.vpa import (
    CATCHES,
    TABLE_M,
    AgeVPAPanel,
    LengthVPAPanel,
    example_m_warnings,
)
from fisat_widgets.warning import GradedWarning, caution

_UNITS = {"weight": "g", "winf": "g", "catch": "t"}


def effort_slider(name: str = "effort", label: str = "Effort", help: str = "") -> Slider:
    return Slider(name, label, help, low=0, high=3, step=0.01, default=1.0, what_if=True)


EFFORT = effort_slider(help="Times the present effort.")
MESH = Slider(
    "mesh",
    "Mesh",
    "Times the present mesh size.",
    low=0.4,
    high=2.5,
    step=0.01,
    default=1.0,
    what_if=True,
)
BIOMASS_AGAINST = Choice(
    "biomass_against",
    "Biomass against",
    options={"Effort": "effort", "Mesh": "mesh"},
    advanced=True,
)


def number_column(name: str, meaning: str, *aliases: str, required: bool = True) -> Column:
    return Column(name, meaning, aliases, required=required, signed=False)


def control_names(prefix: str, labels: Iterable[Any]) -> dict[str, str]:
    """A control's name for each fleet or species, which outlasts changes to the table."""
    names: dict[str, str] = {}
    for label in dict.fromkeys(map(str, labels)):
        name = "_".join([prefix, *re.findall(r"[a-z0-9]+", label.lower())])
        names[f"{name}_{len(names)}" if name in names or name == prefix else name] = label
    return names


def reading_doubts(sheet: Sheet, *tables: Table) -> tuple[GradedWarning, ...]:
    """Weights in another unit, and what the reader left out, which may be a whole fleet."""
    doubts = []
    for table in tables:
        details = table.frame(sheet).attrs
        doubts += [
            caution(each.code, f"{table.label}: {each}")
            for each in details.get("notes", ())
            if each.code.startswith("left_out_")
        ]
        doubts += [
            caution(
                "weight_unit_slip",
                f"{table.label}: {column} is headed {unit}, but is taken as {_UNITS[column]}.",
            )
            for column, unit in details.get("units", {}).items()
            if _UNITS.get(column, unit) != unit
        ]
    return tuple(doubts)


class PredictionPanel(Panel):
    """A click on a curve sets the effort or the mesh."""

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        result = results[self.key]
        names = ["Yield against effort", "Biomass against effort"]
        if result.against_mesh:
            names[1:] = f"Biomass against {settings['biomass_against']}", "Yield against mesh"
        return [describe(result, name) for name in names]

    def pick(self, name: str, key: Any) -> None:
        self.set(**{name: max(0.0, round(key[0], 2))})


class SeveralFleetsPanel(PredictionPanel):
    """A slider for each fleet, and a choice of the one whose effort and mesh the curves vary."""

    def fleet_names(self, sheet: Sheet) -> list[str]:
        raise NotImplementedError

    def _sliders(self, sheet: Sheet) -> dict[str, str]:
        return control_names("effort", self.fleet_names(sheet))

    def fleet_controls(self, sheet: Sheet) -> list[Control]:
        fleets = self._sliders(sheet)
        labels = {name: f"Fleet {name}" if name.isdigit() else name for name in fleets.values()}
        options = {"Of all fleets": None} | {f"Of {text}": name for name, text in labels.items()}
        return [
            *(effort_slider(control, labels[name]) for control, name in fleets.items()),
            Choice("fleet", "Vary effort and mesh", options=options),
        ]

    def efforts(self, settings: Settings, sheet: Sheet) -> dict[str, float] | float:
        chosen = {name: settings[control] for control, name in self._sliders(sheet).items()}
        return {name: effort for name, effort in chosen.items() if effort != 1} or 1.0

    def pick(self, name: str, key: Any) -> None:
        settings, fleets, at = self.settings, self._sliders(self.stock.sheet), max(0.0, key[0])
        if name == "mesh":
            return super().pick(name, key)
        moved = [control for control, fleet in fleets.items() if settings["fleet"] in (None, fleet)]
        # Unequal efforts are scaled together, as the curve does.
        alike = len({settings[control] for control in moved}) == 1
        self.set(**{each: round(at * (1 if alike else settings[each]), 2) for each in moved})


_AGE = Column("age", "age in years", ("t", "edad", "idade"), signed=False, in_years=True)
_WEIGHT = number_column("weight", "mean weight in grams", "W", "peso", "poids")
_F = number_column("f", "fishing mortality per year", "fishing mortality", required=False)
_PRICE = number_column("price", "price per kg", "value", "precio", "prix", required=False)
_LENGTH = number_column("length", "mean length", "L", "talla", "longueur", required=False)
_BY_FLEET = {"source": "fleets"}
_ONE_FLEET = {"source": ("vpa", "table")}


@cache
def _simulated_fleets() -> pd.DataFrame:
    """The longline takes more of the F at each older age."""
    table = simulated_age_schedule()
    longline = (table["f"] * (table["age"] - 1) / 10).round(3)
    return table.drop(columns="f").assign(Trawl=(table["f"] - longline).round(3), Longline=longline)


SCHEDULE = Table(
    "weight_at_age",
    "Weight at age",
    "Weights in grams. F, a price per kg and length are optional.",
    kind=TableKind(
        "weight_at_age",
        "Weight, price and F at age",
        (_AGE, _WEIGHT, _F, _PRICE, _LENGTH),
        "age (years),weight (g),f,price,length\n1,60,0.1,1,18\n2,210,0.4,1.5,28\n3,430,0.6,2,35\n",
    ),
    example=simulated_age_schedule,
    example_name="Simulated weights at age",
    when=_ONE_FLEET,
)
FLEET_SCHEDULE = Table(
    "fleets_at_age",
    "Fleets at age",
    "Weights in grams, and a column of F for each fleet. Price and length are optional.",
    kind=TableKind(
        "fleets_at_age",
        "Weight, and F at age by fleet",
        (_AGE, _WEIGHT, _PRICE, _LENGTH),
        "age (years),weight (g),price,length,Trawl,Longline\n1,60,1,18,0.1,0\n"
        "2,210,1.5,28,0.3,0.1\n3,430,2,35,0.3,0.3\n",
        others="fleet",
    ),
    example=_simulated_fleets,
    example_name="Simulated fleets at age",
    when=_BY_FLEET,
)


class ThompsonBellPanel(PredictionPanel):
    key = "thompson_bell"
    title = "Thompson–Bell by length"
    introduction = (
        "F, recruits and weights come from the Length VPA under Population, and the ogive from "
        "the stock. Move the sliders or click a curve to try other fishing."
    )

    def rests_on(self, sheet: Sheet) -> Iterable[type[Panel]]:
        return [LengthVPAPanel]

    def controls(self, sheet: Sheet) -> list[Control]:
        # A price and a limit cannot be added at one moment.
        return [
            EFFORT,
            MESH,
            Numbers("prices", "Prices per kg", "One, or one for each size grade.", always=True),
            Numbers("price_limits", "Grade limits", "The lengths between grades.", always=True),
            BIOMASS_AGAINST,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            thompson_bell,
            vpa=Ref(LengthVPAPanel.key),
            selection=Ref("selection", optional=True),
            **picked(settings, ("effort", "mesh")),
            **{name: settings[name] or None for name in ("prices", "price_limits")},
        )


class AgeThompsonBellPanel(SeveralFleetsPanel):
    key = "age_thompson_bell"
    title = "Thompson–Bell by age"
    introduction = "Takes F and recruits from the Age VPA under Population, or from this table."
    speaks_for = ("age_thompson_bell",)

    def rests_on(self, sheet: Sheet) -> Iterable[type[Panel]]:
        return [AgeVPAPanel] * (sheet.settings.get(self.key, {}).get("source", "vpa") == "vpa")

    def fleet_names(self, sheet: Sheet) -> list[str]:
        known = [column.name for column in FLEET_SCHEDULE.kind.columns]
        return [name for name in FLEET_SCHEDULE.frame(sheet) if name not in known]

    def controls(self, sheet: Sheet) -> list[Control]:
        own = {"source": ("table", "fleets")}
        help = "Of the present gear, in the unit of the table's lengths."
        return [
            SCHEDULE,
            FLEET_SCHEDULE,
            Choice(
                "source",
                "F from",
                options={"The age VPA": "vpa", "This table": "table", "A table by fleet": "fleets"},
                always=True,
            ),
            replace(TABLE_M, when=own),
            Number("recruits", "Recruits a year", "Fish at the first age.", default=1e6, when=own),
            Toggle("plus_group", "The last age is a plus group", when=own),
            replace(EFFORT, when=_ONE_FLEET),
            *(replace(each, when=_BY_FLEET) for each in self.fleet_controls(sheet)),
            replace(MESH, help="It needs L50 and L75, under More settings."),
            Number("l50", "L50", help, advanced=True, resets=("mesh",)),
            Number("l75", "L75", advanced=True, resets=("mesh",)),
            BIOMASS_AGAINST,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        table, arguments = _schedule(settings), picked(settings, ("effort", "mesh"))
        if settings["source"] == "vpa":
            arguments["vpa"] = Ref(AgeVPAPanel.key)
        else:
            arguments |= picked(settings, ("m", "recruits", "plus_group")) | {
                "f": table.column("f")
            }
        if table is FLEET_SCHEDULE:
            arguments["f"] = {name: table.column(name) for name in self.fleet_names(sheet)}
            arguments |= {"effort": self.efforts(settings, sheet), "fleet": settings["fleet"]}
        gear = {}
        if settings["l50"] is not None and settings["l75"] is not None:
            curve = LogisticSelection(settings["l50"], settings["l75"])
            gear = {"lengths": table.column("length"), "selection": curve}
        return Call(
            age_thompson_bell,
            ages=table.column("age"),
            weights=table.column("weight"),
            prices=table.column("price", optional=True),
            **arguments,
            **gear,
        )

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        if settings["source"] == "vpa":
            inputs = (CATCHES.name, AgeVPAPanel.key)
            warnings = tuple(text for name in inputs for text in sheet.entries[name].warnings)
        else:
            warnings = example_m_warnings(sheet, self.key, _schedule(settings))
            if "recruits" not in sheet.settings.get(self.key, {}):
                warnings += (
                    caution(
                        "recruits_assumed",
                        "Tonnes and values are for a million recruits. Give the true number.",
                    ),
                )
        warnings += reading_doubts(sheet, _schedule(settings))
        return {self.key: Entry(self.call(settings, sheet), warnings=warnings)}

    def pick(self, name: str, key: Any) -> None:
        by_fleet = self.settings["source"] == "fleets"
        (SeveralFleetsPanel if by_fleet else PredictionPanel).pick(self, name, key)


def _schedule(settings: Settings) -> Table:
    return FLEET_SCHEDULE if settings["source"] == "fleets" else SCHEDULE
