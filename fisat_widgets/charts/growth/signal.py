"""The strength of modal progression, along K."""

from fisat_widgets.charts.figure import Axis, Figure, Lines
from fisat_widgets.charts.views import view
from fisat_widgets.methods.growth.signal import GrowthSignal
from fisat_widgets.methods.result import rounded

MOVEMENT = "Movement of the modes"


@view(GrowthSignal, MOVEMENT)
def bunching(signal: GrowthSignal) -> Figure:
    return Figure(
        Axis(f"K (per year), if L∞ is {rounded(signal.linf)}", signal.k[0], signal.k[-1], log=True),
        Axis("Strength of modal progression", 0, 1),
        [Lines(signal.k, signal.bunching)],
    )
