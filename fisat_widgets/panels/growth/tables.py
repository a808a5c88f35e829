"""What the growth panels share that work on a table of the user's."""

from collections.abc import Sequence
from typing import Any, ClassVar

from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import linf_warnings
from fisat_widgets.methods.growth.fitting import on_samples
from fisat_widgets.panels.shell.controls import Choice, Numbers
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import chosen, held
from fisat_widgets.stock.scenarios import why_no_estimate

EXCLUDE = Numbers("exclude", "Leave out", "Rows, by their numbers in the table. Or click a point.")


def unit_choice(stated: str | None, **options: Any) -> Choice:
    """Asks for the unit of length, unless the table states it."""
    units = {"Not given": None} | {unit: unit for unit in CENTIMETRES_IN}
    chosen = {f"{stated}, as the table says": stated} if stated in CENTIMETRES_IN else units
    return Choice("unit", "Unit of length", options=chosen, **options)


def switched(excluded: Sequence[float], clicked: float) -> list[float]:
    """The exclusions that differ from these by the one clicked."""
    return sorted({*excluded} ^ {clicked})


class TableGrowthPanel(Panel):
    """Its estimate reaches the stock in the unit of the samples, at the anchor that fits them."""

    offers: ClassVar = {"growth": "growth"}

    def pick(self, name: str, key: Any) -> None:
        self.set(exclude=switched(self.settings["exclude"], key))

    def can_adopt(self, sheet: Sheet, name: str) -> bool:
        result = sheet.find(Ref(self.key))
        if result is None or result.growth is None or why_no_estimate(sheet, self.key):
            return False
        return on_samples(sheet.get("data"), result.growth, result.unit)[0] != sheet.get("growth")

    def adopted(self, sheet: Sheet, name: str) -> Sheet:
        result = sheet.get(self.key)
        if result.growth is None:
            text = f"{result.title} gives no single curve of length here."
            raise InputError(text, code="no_estimate")
        growth, doubts = on_samples(self.stock.data, result.growth, result.unit)
        warnings = [*sheet.warnings([self.key]), *doubts]
        warnings += linf_warnings(self.stock.data, growth.linf)
        return chosen(sheet, name, held(growth, result, self.key, warnings))
