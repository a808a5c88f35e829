"""What the panels for selection experiments share: classes, units and clicks."""

from typing import Any, ClassVar

import numpy as np

from fisat_widgets.chain.definition import UNIT
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.panels.shell.controls import Choice, Control, Numbers, Range, Settings, Table
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.warning import GradedWarning, caution


class ExperimentPanel(Panel):
    table: ClassVar[Table]
    offers: ClassVar = {"selection": "selection"}

    def class_controls(self, sheet: Sheet) -> list[Control]:
        lengths = np.unique(self.table.frame(sheet)["length"])
        step = np.diff(lengths).min() if len(lengths) > 1 else 1
        return [
            Range(
                "lengths",
                "Classes used",
                "Mid-lengths of the first and last.",
                low=lengths[0],
                high=max(lengths[-1], lengths[0] + step),
                step=round(float(step), 10),
                shown=lambda result: result.lengths,
            ),
            Numbers("exclude", "Leave out", "Mid-lengths within that range. Or click a point."),
            Choice(
                "unit",
                "Unit of the table",
                "The stock gets the curve in the unit of its samples.",
                options={"As its header says": None} | {unit: unit for unit in CENTIMETRES_IN},
            ),
        ]

    def class_arguments(self, settings: Settings, sheet: Sheet) -> dict[str, Any]:
        return {
            "lengths": settings["lengths"],
            "exclude": settings["exclude"],
            "unit": settings["unit"] or self.table.frame(sheet).attrs.get("unit"),
            "selection_unit": UNIT,
        }

    def doubts(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        doubts, data = super().doubts(sheet, controls), sheet.get("data")
        if data.unit is None:
            doubts.append(
                caution(
                    "unit_assumed",
                    "The stock's samples have no unit, so it is taken to be the table's.",
                    "unit",
                )
            )
        lc = sheet.find(Ref(self.key, "selection.lc"))
        if lc is not None and not data.largest / 10 <= lc <= data.largest:
            doubts.append(
                caution(
                    "unit_slip",
                    f"This gear's Lc ({lc:.3g}) does not suit the lengths in the stock's samples. "
                    "Check the units before you use it.",
                )
            )
        return doubts
