"""Sliders, each with a box that takes a typed value."""

import math
import time
from collections.abc import Callable
from typing import Any

import ipywidgets
import numpy as np

from fisat_widgets.charts import bare
from fisat_widgets.checks import Floats
from fisat_widgets.panels.shell.inputs import Input, number_text

# The longest that a browser takes, in seconds, to send a slider's value back.
_ECHO = 1.5


def _round_step(low: float, high: float) -> float:
    return 10.0 ** math.floor(math.log10((high - low) / 100 or 1))


class _Dragged(Input):
    """A browser sends back, a little rounded, every value that a slider is given. Taking those
    for the user's would change the stock on merely being looked at."""

    def watch_slider(self, slider: Any, read: Callable[[], Any]) -> None:
        self.slider = slider
        self._given: list[tuple[float, Floats]] = []

        def moved(change: Any) -> None:
            if self._showing or self._is_at(self._position(change.old)):
                return
            if any(self._is_at(at) for when, at in self._given if time.monotonic() - when < _ECHO):
                return
            self._given.clear()
            self._on_input(read)

        slider.observe(moved, "value")

    def _position(self, value: Any) -> Floats:
        return np.log10(value) if getattr(self.control, "log", False) else np.asarray(value)

    def _is_at(self, position: Floats) -> bool:
        return bool(
            np.abs(self._position(self.slider.value) - position).max() < self.slider.step / 4
        )

    def place(self, low: float, high: float, step: float, value: Any) -> None:
        """Put the handle on the step nearest to a value, moving the ends out to it if need be."""
        slider, position = self.slider, self._position(value)
        low -= step * max(0, math.ceil((low - position.min()) / step - 0.5))
        high = low + step * max(1, math.ceil((max(high, position.max()) - low) / step - 1e-6))
        position = low + step * np.round((position - low) / step)
        if (slider.min, slider.max, slider.step) == (low, high, step) and self._is_at(position):
            return
        self._given = [*self._given[-20:], (time.monotonic(), position)]
        value = 10**position if getattr(self.control, "log", False) else position
        with slider.hold_sync(), slider.hold_trait_notifications():
            slider.min, slider.max, slider.step, slider.value = low, high, step, value.tolist()

    def on_step(self, value: float) -> float:
        low, step = self.slider.min, self.slider.step
        return float(f"{round(low + step * round((value - low) / step), 12):.10g}")


class SliderInput(_Dragged):
    def build(self) -> list[ipywidgets.Widget]:
        kind = bare.FloatLogSlider if self.control.log else bare.FloatSlider
        self.watch_slider(kind(readout=False), lambda: self._whole(self._dragged()))
        self.box = self.typed(lambda: self._whole(self.number(self.box.value)))
        return [self.slider, self.box.add_class("fw-number")]

    def _dragged(self) -> float:
        value = self.slider.value
        return float(f"{value:.3g}") if self.control.log else self.on_step(value)

    def _whole(self, value: float) -> float:
        return int(value) if isinstance(self.control.step, int) and value.is_integer() else value

    def display(self, value: Any) -> None:
        self.box.value = number_text(value)
        low, high, step = self.control.low, self.control.high, self.control.step
        if self.control.log:
            self.place(
                math.log10(low), math.log10(high), 0.01, value if value and value > 0 else low
            )
        else:
            self.place(*_ends(low, high, step), low if value is None else value)


def _ends(low: float, high: float, step: float | None) -> tuple[float, float, float]:
    """Without a step, a round one, and a low end that lies on it."""
    if step is None:
        step = _round_step(low, high)
        low = math.ceil(low / step - 1e-9) * step
    return low, high, step


class RangeInput(_Dragged):
    def build(self) -> list[ipywidgets.Widget]:
        slider = bare.FloatRangeSlider(readout=False)
        self.watch_slider(slider, lambda: tuple(map(self.on_step, slider.value)))
        self.boxes = [self.typed(self._typed_pair).add_class("fw-number") for _ in range(2)]
        return [slider, *self.boxes]

    def _typed_pair(self) -> tuple[float, ...]:
        """The end that was not typed keeps all of its digits."""
        return tuple(
            old if box.value == number_text(old) else self.number(box.value)
            for box, old in zip(self.boxes, self._pair, strict=True)
        )

    def display(self, value: Any) -> None:
        low, high = self.control.low, self.control.high
        self._pair = tuple(value or (low, high))
        self.boxes[0].value, self.boxes[1].value = map(number_text, self._pair)
        self.place(*_ends(low, high, self.control.step), sorted(self._pair))
