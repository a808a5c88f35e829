"""The covered cod end."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import CODEND
from fisat_widgets.errors import InputError
from fisat_widgets.methods.selection.codend import codend_selection
from fisat_widgets.methods.selection.curves import LogisticSelection
from fisat_widgets.panels.selection.experiment import ExperimentPanel
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Table
from fisat_widgets.panels.shell.points import toggled
from fisat_widgets.panels.vpa.common import is_example

_EXAMPLE_MESH = 2.5
_FITS = {"Regression": "regression", "Maximum likelihood": "likelihood"}


@cache
def _simulated() -> pd.DataFrame:
    """The gear of the simulated goatfish."""
    random, lengths = np.random.default_rng(2), np.arange(4.25, 12, 0.5)
    entered = random.poisson(90 * np.exp(-0.5 * ((lengths - 8) / 2.2) ** 2))
    kept = random.binomial(entered, LogisticSelection(7.5, 8.2).at(lengths))
    table = pd.DataFrame({"length": lengths, "cover": entered - kept, "codend": kept}, dtype=float)
    table.attrs = {"unit": "cm", "units": {"length": "cm"}}
    return table


class CodendPanel(ExperimentPanel):
    key = "codend_selection"
    title = "Covered cod end"
    introduction = "A fine cover catches what the trawl lets go. The share kept is its ogive."
    table = Table(
        "codend_catches",
        "Catches",
        "Mid-length, fish in the cover, and fish in the cod end.",
        kind=CODEND,
        example=_simulated,
        example_name="Simulated hauls",
        resets=("lengths", "exclude"),
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            self.table,
            Number(
                "mesh",
                "Mesh size",
                "Stretched, in the unit of the lengths. For the selection factor.",
                default=_EXAMPLE_MESH if is_example(self.table, sheet) else None,
            ),
            Choice("fit", "Fit", options=_FITS, resets=("lengths", "exclude")),
            *self.class_controls(sheet),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            codend_selection,
            midlengths=self.table.column("length"),
            cover=self.table.column("cover"),
            codend=self.table.column("codend"),
            mesh=settings["mesh"],
            fit=settings["fit"],
            **self.class_arguments(settings, sheet),
        )

    def pick(self, name: str, key: Any) -> None:
        fit = self.result
        usable = (fit.retained % 1 > 0) | (fit.fit == "likelihood")
        if not np.isclose(fit.midlengths[usable], key).any():
            raise InputError(
                "The regression cannot use a class of which all or none were kept. Maximum "
                "likelihood can."
            )
        self.set(**toggled(fit.midlengths[usable], fit.chosen[usable], key))
