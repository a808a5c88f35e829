"""The steps of the work, and the panels of each."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from fisat_widgets.surface import WITH_MENUS

START = "Start"
# The steps in order, each with the panels that most users need. The others are folded away.
_MAIN = {
    "Data": ("Open", "Prepare"),
    "Growth": ("ELEFAN", "Combined"),
    "Mortality": ("Catch curve", "Natural M"),
    "Selection": ("Capture",),
    "Population": ("Length VPA",),
    "Yield": ("Relative yield", "Thompson–Bell"),
    "Status": ("Verdict", "Options"),
    "Report": ("Report", "Uncertainty"),
    "Tools": ("Simulator",),
}

# Where each of `warning.REMEDIES` is done: a step and a panel, or a question of Start.
REMEDY_PLACES = {
    "data": ("Data", "Open"),
    "unit": (START, "Unit"),
    "prepare": ("Data", "Prepare"),
    "gear": (START, "Gear"),
    "temperature": ("Mortality", "Natural M"),
    "life_history": ("Growth", "Life history"),
    "growth": ("Growth", "ELEFAN"),
    "ages": ("Growth", "Combined"),
    "catch_curve": ("Mortality", "Catch curve"),
    "natural_mortality": ("Mortality", "Natural M"),
    "selection": ("Selection", "Known curve"),
    "status": ("Status", "Verdict"),
}


def menus() -> dict[str, dict[str, str]]:
    """The public name of each panel, by step and label, from the `MENU` of every package."""
    steps: dict[str, dict[str, str]] = {step: {} for step in _MAIN}
    for package in WITH_MENUS:
        for step, panels in getattr(import_module(f"fisat_widgets{package}"), "MENU", {}).items():
            steps[step] |= panels
    return {
        step: {label: panels[label] for label in _MAIN[step] if label in panels} | panels
        for step, panels in steps.items()
        if panels
    }


class Menu(anywidget.AnyWidget):
    """Shows the step and label in `place`. A click calls `on_choice` with a step, or with both."""

    _esm = Path(__file__).with_name("menu.js").read_text(encoding="utf-8")
    steps: Any = traitlets.List().tag(sync=True)
    place: Any = traitlets.Tuple(("", "")).tag(sync=True)

    def __init__(self, labels: dict[str, list[str]], on_choice: Callable[..., Any]) -> None:
        steps = [
            {
                "name": step,
                "main": [label for label in own if label in _MAIN.get(step, ())],
                "more": [label for label in own if label not in _MAIN.get(step, own)],
            }
            for step, own in labels.items()
        ]
        super().__init__(steps=steps, _dom_classes=["fw-menu"])
        self.on_msg(lambda _widget, asked, _buffers: on_choice(*asked["place"]))
