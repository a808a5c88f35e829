"""Gill nets, by Baranov–Holt or by SELECT."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import GILLNET
from fisat_widgets.methods.selection.curves import NormalSelection
from fisat_widgets.methods.selection.gillnet import baranov_holt, gillnet_select, meshes_in
from fisat_widgets.panels.selection.experiment import ExperimentPanel
from fisat_widgets.panels.shell.controls import Choice, Control, Numbers, Settings, Table
from fisat_widgets.panels.shell.points import toggled

_HOLT = {"Baranov–Holt, normal": "holt", "Baranov–Holt, log-normal": "holt log"}
_SELECT = {
    "SELECT, normal": "normal",
    "SELECT, spread as mesh": "normal scaled",
    "SELECT, log-normal": "lognormal",
}


@cache
def _simulated() -> pd.DataFrame:
    """The selection factor is 3.6, and the standard deviation 1.2 cm."""
    random, lengths = np.random.default_rng(3), np.arange(6.25, 17, 0.5)
    met = 400 * np.exp(-0.2 * (lengths - 6))
    catches = {
        f"{mesh:g}": random.poisson(met * NormalSelection(3.6 * mesh, 1.2).at(lengths))
        for mesh in (2.5, 3, 3.5)
    }
    table = pd.DataFrame({"length": lengths, **catches}, dtype=float)
    table.attrs = {"unit": "cm", "units": {"length": "cm"}}
    return table


class GillnetPanel(ExperimentPanel):
    key = "gillnet_selection"
    title = "Gill nets"
    introduction = "Nets of different meshes, set together, show which lengths each one catches."
    table = Table(
        "gillnet_catches",
        "Catches",
        "Mid-length, then a column for each net, headed by its mesh size.",
        kind=GILLNET,
        example=_simulated,
        example_name="Simulated nets",
        resets=("lengths", "exclude"),
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        meshes = {f"Mesh {mesh:g}": mesh for mesh in sorted(meshes_in(self.table.frame(sheet)))}
        return [
            self.table,
            Choice("model", "Model", options=_HOLT | _SELECT),
            Choice("mesh", "Curve for the stock", options={"All nets together": None} | meshes),
            *self.class_controls(sheet),
            Numbers(
                "effort",
                "Effort of each net",
                "In the order of the columns, if it was not the same.",
                advanced=True,
            ),
            Choice(
                "power",
                "Height of curves",
                options={"Equal": "equal", "Proportional to mesh": "mesh"},
                when={"model": tuple(_SELECT.values())},
                advanced=True,
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        shared = {"table": self.table.ref, "mesh": settings["mesh"], "effort": settings["effort"]}
        shared |= self.class_arguments(settings, sheet)
        if (model := settings["model"]) in _HOLT.values():
            return Call(baranov_holt, **shared, log=model == "holt log")
        return Call(gillnet_select, **shared, model=model, power=settings["power"])

    def pick(self, name: str, key: Any) -> None:
        catches = self.result.catches
        filled = catches.counts.any(axis=1)
        self.set(**toggled(catches.midlengths[filled], catches.chosen[filled], key))
