"""The maturity ogive, whose Lm can become a local value of the life history."""

from dataclasses import replace
from functools import cache
from typing import ClassVar

import numpy as np
import pandas as pd

from fisat_widgets.chain.definition import HISTORY
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import MATURITY
from fisat_widgets.methods.life_history.maturity import maturity_ogive
from fisat_widgets.panels.growth.tables import unit_choice
from fisat_widgets.panels.life_history.form import answered
from fisat_widgets.panels.shell.controls import Control, Number, Settings, Table
from fisat_widgets.panels.shell.panel import Panel


@cache
def _simulated() -> pd.DataFrame:
    """Of the simulated goatfish: half are mature at 11 cm."""
    random, lengths = np.random.default_rng(4), np.arange(7.5, 17)
    examined = random.integers(15, 35, len(lengths))
    mature = random.binomial(examined, 1 / (1 + np.exp(-1.4 * (lengths - 11))))
    table = pd.DataFrame({"length": lengths, "mature": mature.astype(str), "examined": examined})
    table.attrs = {"unit": "cm", "units": {"length": "cm"}}
    return table


_RECORDS = Table(
    "maturity_records",
    "Maturity",
    "A row for each fish: its length, and yes or no, or its gonad stage. Or a row for each length "
    "class, with the numbers mature and examined. Usually of females only.",
    kind=MATURITY,
    example=_simulated,
    example_name="Simulated goatfish maturity",
    resets=("unit", "mature_from"),
)


class MaturityPanel(Panel):
    key = "maturity_ogive"
    title = "Maturity ogive"
    introduction = "The length at which half of the fish are mature. It can serve as the local Lm."
    offers: ClassVar = {"lm": "lm50"}

    def controls(self, sheet: Sheet) -> list[Control]:
        frame = _RECORDS.frame(sheet)
        unit = unit_choice(frame.attrs.get("unit"))
        if None in unit.options.values():
            unit = replace(unit, default=sheet.get("data").unit)
        stage = Number(
            "mature_from",
            "First mature stage",
            "Where the table has gonad stages, such as 1 to 5 or I to V.",
            blank="no stages",
            always=True,
        )
        return [_RECORDS, unit] if "examined" in frame else [_RECORDS, unit, stage]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        given = {"lengths": _RECORDS.column("length"), "mature": _RECORDS.column("mature")}
        if "mature_from" not in settings:
            given["examined"] = _RECORDS.column("examined")
        stage = settings.get("mature_from")
        return Call(maturity_ogive, **given, mature_from=stage, unit=settings["unit"])

    def can_adopt(self, sheet: Sheet, name: str) -> bool:
        ogive, history = sheet.find(Ref(self.key)), sheet.find(HISTORY)
        return bool(ogive) and not (history and history.lm95_over_lm == ogive.lm95 / ogive.lm50)

    def adopted(self, sheet: Sheet, name: str) -> Sheet:
        """This Lm becomes a local value of the stock's life history."""
        return answered(sheet, lm=sheet.get(self.key))
