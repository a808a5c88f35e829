"""The offer to turn counts that are weights into numbers of fish."""

from collections.abc import Callable
from typing import Any

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.length_weight import GRAMS_IN
from fisat_widgets.panels.data.hint_controls import Shown
from fisat_widgets.panels.shell.controls import Button, Choice, Number
from fisat_widgets.warning import has_code


class WeighedCounts:
    """`typed` holds the arguments of `weights_to_numbers`, which `convert` is given."""

    def __init__(self, convert: Callable[[dict[str, Any]], Any]) -> None:
        self._convert = convert
        self.typed: dict[str, Any] = {"a": None, "b": 3.0, "weight_unit": "kg"}

    def controls(self, data: LengthFrequency) -> Shown:
        if not has_code(data.notes, "counts_are_weights"):
            return []
        unit = data.unit or "the unit of the data"
        relation = f"Of the length–weight relation W = a·L^b, with W in grams and L in {unit}."
        controls = [
            Choice("weight_unit", "Counts are in", options={unit: unit for unit in GRAMS_IN}),
            Number("a", "Coefficient a", relation, blank="needed"),
            Number("b", "Exponent b", blank="needed"),
        ]
        button = Button("to_numbers", "Convert to numbers", action=self._pressed, primary=True)
        return [*((each, self.typed[each.name]) for each in controls), (button, None)]

    def _pressed(self) -> None:
        if None in self.typed.values():
            raise InputError("Type a and b of the length–weight relation first.")
        self._convert(dict(self.typed))
