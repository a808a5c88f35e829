"""How long each live panel takes in Python to answer a change, inside the workbench.

python -m tests.benchmarks.panel_speed
"""

import asyncio
import time
from contextlib import suppress

import numpy as np

import fisat_widgets as fw
from fisat_widgets.app.menu import MENUS
from fisat_widgets.panels.shell.controls import Choice, Range, Slider, Toggle
from fisat_widgets.panels.shell.panel import Panel


def changes(panel):
    """A handful of values for the panel's first slider, or else for its first other control."""
    settings = panel.settings
    sheet = panel.completed(panel.stock.sheet)
    controls = [c for c in panel.controls(sheet) if c.name in settings and c.applies(settings)]
    for control in sorted(controls, key=lambda each: not isinstance(each, Slider | Range)):
        value = settings[control.name]
        if isinstance(control, Slider) and value:
            step = control.step or value / 100
            return control.name, [value + step * i for i in range(1, 8)]
        if isinstance(control, Range):
            low, high = value or (
                control.shown(panel.result) if control.shown else (control.low, control.high)
            )
            return control.name, [
                (low, high - (control.step or high / 100) * i) for i in range(1, 6)
            ]
        if isinstance(control, Choice) and len(control.options) > 1:
            return control.name, list(control.options.values())[::-1]
        if isinstance(control, Toggle):
            return control.name, [not value]
    return "", []


async def main():
    # Inside an event loop, as in a kernel, figures that wait for a pause are not drawn at once.
    for step, panels in MENUS.items():
        for label in panels:
            panel = fw.Workbench().show(step, label)
            if not isinstance(panel, Panel) or panel.slow:
                continue
            (name, values), times = changes(panel), []
            for value in values:
                began = time.process_time()
                with suppress(fw.InputError):
                    panel.set(**{name: value})
                    times.append(time.process_time() - began)
            median = f"{1000 * np.median(times):4.0f} ms" if times else "nothing to move"
            print(f"{median}  {step}: {label} ({name})")


if __name__ == "__main__":
    asyncio.run(main())
