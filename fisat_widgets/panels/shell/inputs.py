"""The widgets behind each kind of control."""

import math
import re
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets

from fisat_widgets.charts import bare
from fisat_widgets.errors import InputError
from fisat_widgets.panels.shell import controls
from fisat_widgets.panels.shell.markup import box

# Called with a function that reads the new value, so that the panel can show what that raises.
OnInput = Callable[[Callable[[], Any]], object]


class Input(bare.Box):
    """A control's widgets over its line of help. Only the user's changes reach `on_input`."""

    def __init__(self, control: Any, on_input: OnInput) -> None:
        self.control, self._on_input, self._showing = control, on_input, False
        self._help = bare.HTML(_dom_classes=["fw-help"])
        row = box("fw-row", *self.build())
        super().__init__(
            [row, self._help], _dom_classes=["fw-control", f"fw-control-{control.name}"]
        )

    def build(self) -> list[ipywidgets.Widget]:
        raise NotImplementedError

    def display(self, value: Any) -> None:
        """Show this value, and whatever else of `control` may have changed."""

    def show(self, control: Any, value: Any) -> None:
        self.control, self._showing = control, True
        try:
            self.children[0].children[0].description = control.label
            self._help.value = escape(control.help)
            self.display(value)
        finally:
            self._showing = False

    def watch(self, widget: Any, read: Callable[[], Any] | None = None) -> Any:
        def changed(change: Any) -> None:
            if not self._showing:
                self._on_input(read or (lambda: change.new))

        widget.observe(changed, "value")
        return widget

    def typed(self, read: Callable[[], Any], **traits: Any) -> bare.Text:
        return self.watch(bare.Text(continuous_update=False, **traits), read)

    def number(self, text: str) -> float:
        """A typed number, with a decimal point or a decimal comma."""
        if re.fullmatch(r"\s*[1-9]\d{0,2},\d{3}\s*", text):
            raise InputError(
                f"{self.control.label}: the comma in {text} could mark thousands or decimals. "
                "Leave it out, or type a point."
            )
        try:
            value = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"{self.control.label} must be a number, but {text!r} was typed.")
        return value


def number_text(value: Any) -> str:
    if value is None:
        return ""
    return (
        f"{value:.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.{6 if _is_short(value) else 4}g}"
    )


def _is_short(value: float) -> bool:
    return math.isclose(value, float(f"{value:.6g}"), rel_tol=1e-12)


class NumberInput(Input):
    def build(self) -> list[ipywidgets.Widget]:
        self.box = self.typed(
            lambda: self.number(self.box.value) if self.box.value.strip() else None
        )
        return [self.box]

    def display(self, value: Any) -> None:
        self.box.value, self.box.placeholder = number_text(value), self.control.blank or " "


class NumbersInput(Input):
    def build(self) -> list[ipywidgets.Widget]:
        self.box = self.typed(self._read, placeholder="none")
        return [self.box]

    def _read(self) -> tuple[float, ...]:
        return tuple(map(self.number, filter(None, re.split(r",?\s+|;|,$", self.box.value))))

    def display(self, value: Any) -> None:
        self.box.value = "; ".join(f"{each:.10g}" for each in value or ())


class TextInput(Input):
    def build(self) -> list[ipywidgets.Widget]:
        self.box = self.typed(lambda: self.box.value)
        return [self.box]

    def display(self, value: Any) -> None:
        self.box.value = value or ""


class ChoiceInput(Input):
    def build(self) -> list[ipywidgets.Widget]:
        self.menu = self.watch(bare.Dropdown(), lambda: self.control.options[self.menu.value])
        return [self.menu]

    def display(self, value: Any) -> None:
        options = self.control.options
        if self.menu.options != tuple(options):
            self.menu.options = tuple(options)
        self.menu.value = next((label for label, each in options.items() if each == value), None)


class ToggleInput(Input):
    def build(self) -> list[ipywidgets.Widget]:
        self.box = self.watch(bare.Checkbox(indent=False))
        return [self.box]

    def display(self, value: Any) -> None:
        self.box.value = bool(value)


class ButtonInput(Input):
    def build(self) -> list[ipywidgets.Widget]:
        button = bare.Button(button_style="primary" if self.control.primary else "")
        button.on_click(lambda _: self._on_input(self.control.action))
        return [button]


INPUTS: dict[type, type[Input]] = {
    controls.Number: NumberInput,
    controls.Numbers: NumbersInput,
    controls.Text: TextInput,
    controls.Choice: ChoiceInput,
    controls.Toggle: ToggleInput,
    controls.Button: ButtonInput,
}
