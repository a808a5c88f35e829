"""Two boxes for a local value and its uncertainty."""

from dataclasses import dataclass
from typing import Any, ClassVar

import ipywidgets

from fisat_widgets.errors import InputError
from fisat_widgets.methods.life_history.traits import USUAL_CV
from fisat_widgets.panels.shell.controls import Control
from fisat_widgets.panels.shell.inputs import Input, number_text


class LocalValueInput(Input):
    """Its value is (number, CV), or None. The CV is typed in per cent, and may be left blank."""

    def build(self) -> list[ipywidgets.Widget]:
        self.box = self.typed(self._read)
        self.cv = self.typed(self._read, description="CV %", tooltip="Its uncertainty, in per cent")
        return [self.box, self.cv.add_class("fw-cv")]

    def _read(self) -> tuple[float, float | None] | None:
        text = self.cv.value.strip().removesuffix("%")
        if not self.box.value.strip():
            if text and not self.control.default:
                raise InputError(f"Type {self.control.label} first, and then its CV.")
            return None
        percent = self.number(text) if text else None
        if percent is not None and not (percent == 0 or 0.5 < percent <= 100):
            raise InputError(
                f"The CV of {self.control.label} is in per cent, from 1 to 100: type 10 for 10%."
            )
        return self.number(self.box.value), percent and percent / 100

    def display(self, value: Any) -> None:
        self.box.value = number_text(value and value[0])
        usual = USUAL_CV[self.control.name]
        self.cv.value = number_text(100 * value[1]) if value and value[1] != usual else ""
        self.box.placeholder, self.cv.placeholder = "if known", number_text(100 * usual)


@dataclass(frozen=True, kw_only=True)
class LocalValue(Control):
    input: ClassVar = LocalValueInput
