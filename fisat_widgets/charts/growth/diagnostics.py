"""The curves that the diagnostics compare."""

import numpy as np

from fisat_widgets.charts.figure import SERIES, Axis, Color, Figure, Lines
from fisat_widgets.charts.growth.signal import MOVEMENT, bunching
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.diagnostics import GrowthDiagnostics
from fisat_widgets.methods.result import rounded


@view(GrowthDiagnostics, "Curves compared")
def curves(found: GrowthDiagnostics) -> Figure:
    ages = np.linspace(0, 3 / found.growth.k, 60)

    def line(name: str, growth: Growth, color: str, *, is_own: bool = False) -> Lines:
        label, lengths = f"{name}: K {rounded(growth.k, 2)}", growth.replace(c=0).length(ages)
        width = 3.5 if is_own else 1.5
        return Lines(ages, lengths, label=label, color=color, dashed=not is_own, width=width)

    colors = (color for color in SERIES if color != Color.RED)
    others = zip(found.fits.items(), colors, strict=False)
    return Figure(
        Axis("Years from length zero", 0, ages[-1]),
        Axis(with_unit("Length", found.unit), 0),
        [
            line("In use", found.growth, Color.RED, is_own=True),
            *(line(name, growth, color) for (name, growth), color in others),
        ],
    )


@view(GrowthDiagnostics, MOVEMENT)
def movement(found: GrowthDiagnostics) -> Figure:
    return bunching(found.signal)
