"""What the panels that predict against effort and mesh share."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.views import describe
from fisat_widgets.data.kinds import Column
from fisat_widgets.panels.shell.controls import Choice, Control, Settings, Slider, Table
from fisat_widgets.panels.shell.panel import Panel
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
