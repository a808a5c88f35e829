"""Two boxes for a local value and its uncertainty."""

from dataclasses import dataclass
from typing import Any, ClassVar

from fisat_widgets.errors import InputError
from fisat_widgets.methods.life_history.traits import USUAL_CV
from fisat_widgets.panels.shell.controls import Control
from fisat_widgets.panels.shell.inputs import Edits, Field, number_text


class LocalValueInput(Field):
    """Its value is (number, CV), or None. The CV is typed in per cent, and may be left blank."""

    def parts(self, value: Any) -> dict[str, Any]:
        usual = USUAL_CV[self.control.name]
        cv = number_text(100 * value[1]) if value and value[1] != usual else ""
        boxes = [
            {"text": number_text(value and value[0]), "placeholder": "if known"},
            {"text": cv, "placeholder": number_text(100 * usual), "caption": "CV %"},
        ]
        return {"boxes": boxes}

    def read(self, edits: Edits) -> tuple[float, float | None] | None:
        value, cv = self._value or (None, None)
        if "box0" in edits:
            value = self.number(edits["box0"]) if edits["box0"].strip() else None
        if "box1" in edits:
            cv = self._cv(edits["box1"].strip().removesuffix("%"))
        if value is None and cv is not None and not self._value:
            text = f"Type {self.control.label} first, and then its CV."
            raise InputError(text, code="cv_without_value")
        return None if value is None else (value, cv)

    def _cv(self, text: str) -> float | None:
        percent = self.number(text) if text else None
        if percent is not None and not (percent == 0 or 0.5 < percent <= 100):
            raise InputError(
                f"The CV of {self.control.label} is in per cent, from 1 to 100: type 10 for 10%.",
                code="cv_not_percent",
            )
        return percent and percent / 100


@dataclass(frozen=True, kw_only=True)
class LocalValue(Control):
    input: ClassVar = LocalValueInput
