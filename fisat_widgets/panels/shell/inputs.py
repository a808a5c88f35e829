"""The widgets behind each kind of control.

Only a gesture is input. The controls of ipywidgets cannot promise that: they keep one value that
both sides may set, so the browser sends back a value that it has merely clamped or rounded.
"""

import math
import re
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import traitlets

from fisat_widgets.charts import bare
from fisat_widgets.errors import InputError
from fisat_widgets.panels.shell import controls
from fisat_widgets.panels.shell.markup import box

# Called with a function that reads the new value, so that the panel can show what that raises.
OnInput = Callable[[Callable[[], Any]], object]
# What the user did to each part of a field, oldest first: "handle0", "box1", "menu" or "tick".
Edits = dict[str, Any]


class Input:
    """A control on screen. Whoever takes its input calls `show` afterwards, with what holds now."""

    control: Any

    def __init__(self, control: Any, on_input: OnInput, **traits: Any) -> None:
        self.control, self._on_input = control, on_input
        super().__init__(**traits, _dom_classes=["fw-control", f"fw-control-{control.name}"])  # type: ignore[call-arg]

    def show(self, control: Any, value: Any) -> None:
        raise NotImplementedError


class Field(Input, bare.Bare, anywidget.AnyWidget):
    """A slider, boxes, a menu or a tick. Python alone sets `shown`, and the user `gesture`."""

    _esm = Path(__file__).with_name("field.js").read_text(encoding="utf-8")
    shown: Any = traitlets.Dict().tag(sync=True)
    gesture: Any = traitlets.Dict().tag(sync=True, echo_update=False)

    def __init__(self, control: Any, on_input: OnInput) -> None:
        self.control = control
        super().__init__(control, on_input, shown=self._shown(None))
        self.observe(lambda change: self.take(change.new["edits"]), "gesture")

    def parts(self, value: Any) -> dict[str, Any]:
        """What `field.js` draws for this value."""
        raise NotImplementedError

    def read(self, edits: Edits) -> Any:
        raise NotImplementedError

    def take(self, edits: Edits) -> None:
        self._on_input(lambda: self.read(edits))

    def show(self, control: Any, value: Any) -> None:
        self.control = control
        self.shown = self._shown(value) | {"answers": self.gesture.get("id")}

    def _shown(self, value: Any) -> dict[str, Any]:
        self._value = value
        return {"label": self.control.label, "help": self.control.help} | self.parts(value)

    def number(self, text: str) -> float:
        """A typed number, with a decimal point or a decimal comma."""
        if re.fullmatch(r"\s*[1-9]\d{0,2},\d{3}\s*", text):
            raise InputError(
                f"{self.control.label}: the comma in {text} could mark thousands or decimals. "
                "Leave it out, or type a point.",
                code="ambiguous_comma",
            )
        try:
            value = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(
                f"{self.control.label} must be a number, but {text!r} was typed.",
                code="not_a_number",
            )
        return value


def number_text(value: Any) -> str:
    if value is None:
        return ""
    return (
        f"{value:.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.{6 if _is_short(value) else 4}g}"
    )


def _is_short(value: float) -> bool:
    return math.isclose(value, float(f"{value:.6g}"), rel_tol=1e-12)


class NumberInput(Field):
    def parts(self, value: Any) -> dict[str, Any]:
        return {"boxes": [{"text": number_text(value), "placeholder": self.control.blank}]}

    def read(self, edits: Edits) -> float | None:
        return self.number(edits["box0"]) if edits["box0"].strip() else None


class NumbersInput(Field):
    def parts(self, value: Any) -> dict[str, Any]:
        text = "; ".join(f"{each:.10g}" for each in value or ())
        return {"boxes": [{"text": text, "placeholder": "none"}]}

    def read(self, edits: Edits) -> tuple[float, ...]:
        return tuple(map(self.number, filter(None, re.split(r",?\s+|;|,$", edits["box0"]))))


class TextInput(Field):
    def parts(self, value: Any) -> dict[str, Any]:
        form = {name: getattr(self.control, name) for name in ("lines", "live")}
        return {"boxes": [{"text": value or "", "placeholder": self.control.blank, **form}]}

    def read(self, edits: Edits) -> str:
        return edits.get("box0", self._value or "")


class ChoiceInput(Field):
    def parts(self, value: Any) -> dict[str, Any]:
        options = self.control.options
        index = next((n for n, each in enumerate(options.values()) if each == value), -1)
        return {"menu": {"options": list(options), "index": index}}

    def read(self, edits: Edits) -> Any:
        if edits["menu"] not in self.control.options:
            raise InputError(f"{edits['menu']} can no longer be chosen.", code="option_gone")
        return self.control.options[edits["menu"]]


class ToggleInput(Field):
    def parts(self, value: Any) -> dict[str, Any]:
        return {"tick": bool(value)}

    def read(self, edits: Edits) -> bool:
        return edits["tick"]


class SliderInput(Field):
    """A handle and a box for each number. The ends move out to hold a number beyond them."""

    def parts(self, value: Any) -> dict[str, Any]:
        return self._parts([value], [self.control.low if value is None else value])

    def read(self, edits: Edits) -> Any:
        (value,) = self._edited([self._value], edits)
        return int(value) if isinstance(self.control.step, int) and value.is_integer() else value

    def _parts(self, values: list[Any], at: list[float]) -> dict[str, Any]:
        low, high, step = self.control.low, self.control.high, self.control.step
        if self.control.log:
            at = [math.log10(each if each > 0 else low) for each in at]
            low, high, step = math.log10(low), math.log10(high), 0.01
        elif step is None:
            step = 10.0 ** math.floor(math.log10((high - low) / 100 or 1))
            low = math.ceil(low / step - 1e-9) * step
        low -= step * max(0, math.ceil((low - min(at)) / step - 0.5))
        high = low + step * max(1, math.ceil((max(high, *at) - low) / step - 1e-6))
        # A browser counts its steps in decimals, and would miss an end that is a hair short.
        scale = {"min": low, "max": high + step / 100, "step": step}
        return {
            "slider": {name: _tidy(each) for name, each in scale.items()}
            | {"at": [*map(_tidy, at)]},
            "boxes": [{"text": number_text(each)} for each in values],
        }

    def _edited(self, values: list[Any], edits: Edits) -> list[float]:
        """A number that the user did not touch keeps all of its digits."""
        for part, given in edits.items():
            if part.startswith("box"):
                given = self.number(given)
            else:
                given = float(f"{10**given:.3g}") if self.control.log else _tidy(given)
            values[int(part[-1])] = given
        return values


class RangeInput(SliderInput):
    def parts(self, value: Any) -> dict[str, Any]:
        self._pair = list(value or (self.control.low, self.control.high))
        return self._parts(self._pair, self._pair)

    def read(self, edits: Edits) -> tuple[float, ...]:
        pair = self._edited(list(self._pair), edits)
        # A handle stops at the other end, which may lie between two of the slider's steps.
        match list(edits)[-1]:
            case "handle0":
                pair[0] = min(pair)
            case "handle1":
                pair[1] = max(pair)
        return tuple(pair)


def _tidy(number: float) -> float:
    return float(f"{round(float(number), 12):.10g}")


class Composite(Input, bare.Box):
    """Several widgets in a row, over the control's line of help."""

    def __init__(self, control: Any, on_input: OnInput) -> None:
        self.control, self._help = control, bare.HTML(_dom_classes=["fw-help"])
        super().__init__(control, on_input, children=[box("fw-row", *self.build()), self._help])

    def build(self) -> list[ipywidgets.Widget]:
        raise NotImplementedError

    def show(self, control: Any, value: Any) -> None:
        self.control, self._help.value = control, escape(control.help)


class ButtonInput(Composite):
    def build(self) -> list[ipywidgets.Widget]:
        self.button = bare.Button(button_style="primary" if self.control.primary else "")
        self.button.on_click(lambda _: self._on_input(self.control.action))
        return [self.button]

    def show(self, control: Any, value: Any) -> None:
        super().show(control, value)
        self.button.description = control.label


_INPUTS: dict[type, type[Input]] = {
    controls.Slider: SliderInput,
    controls.Range: RangeInput,
    controls.Number: NumberInput,
    controls.Numbers: NumbersInput,
    controls.Text: TextInput,
    controls.Choice: ChoiceInput,
    controls.Toggle: ToggleInput,
    controls.Button: ButtonInput,
}


class Inputs(dict[str, Any]):
    """The widgets of some controls, by name. Each is made when it is first shown.

    `on_input` is given the control, and a function that reads its new value.
    """

    def __init__(self, on_input: Callable[[Any, Callable[[], Any]], object]) -> None:
        super().__init__()
        self._on_input = on_input

    def showing(self, control: controls.Control, value: Any) -> ipywidgets.Widget:
        name, kind = control.name, getattr(control, "input", None) or _INPUTS[type(control)]
        if name not in self or type(self[name].control) is not type(control):
            self[name] = kind(control, lambda read: self._on_input(self[name].control, read))
        self[name].show(control, value)
        return self[name]
