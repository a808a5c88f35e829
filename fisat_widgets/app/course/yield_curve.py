"""The first picture of the course: yield against the size of a fleet."""

from collections.abc import Callable

import ipywidgets
import numpy as np

from fisat_widgets import checks
from fisat_widgets.app.course.style import course_style
from fisat_widgets.charts import bare
from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points, Rule
from fisat_widgets.charts.live import LiveChart
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.production.domes import shape
from fisat_widgets.methods.result import Estimate
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Slider
from fisat_widgets.panels.shell.inputs import SliderInput


class YieldCurve(ipywidgets.Box):
    """An imagined fishery on Schaefer's curve, with one slider: the number of boats.

    Parameters
    ----------
    msy
        The maximum sustainable yield, in tonnes a year.
    boats_at_msy
        The fleet that lands it. Twice as many boats leave no fish.
    boats
        Where the slider starts; at MSY if left out.
    """

    def __init__(
        self, msy: float = 500, boats_at_msy: float = 100, boats: float | None = None
    ) -> None:
        self._msy = checks.positive("msy", msy)
        self._best = checks.positive("boats_at_msy", boats_at_msy)
        self._control = Slider("boats", "Boats", low=0, high=2 * self._best, step=1)
        self._slider = SliderInput(self._control, self._on_input)
        self._numbers, self._chart = bare.HTML(), LiveChart(lambda *_: None)
        self._chart.remove_class("fw-clickable")
        parts = markup.box("fw-output", self._slider, self._numbers, self._chart)
        super().__init__(
            [markup.style_sheet(), course_style(), parts],
            _dom_classes=["fw-panel", "fw-yield-curve"],
        )
        self.set(boats=self._best if boats is None else boats)

    def set(self, *, boats: float) -> None:
        """Move the slider, as the user would."""
        self.boats = checks.number("Boats", boats, 0, 2 * self._best)
        self._show()

    def estimates(self) -> list[Estimate]:
        """What the fleet lands and leaves, once the stock has settled."""
        landed, left = float(self._yield_of(self.boats)), 1 - self.boats / (2 * self._best)
        return [
            Estimate("Yield", landed, "t a year"),
            Estimate("Catch per boat", landed / self.boats if self.boats else None, "t a year"),
            Estimate("Fish in the sea", 100 * left, "% of the unfished stock"),
        ]

    def _yield_of(self, boats: float | Floats) -> Floats:
        return self._msy * shape("Schaefer", np.asarray(boats) / self._best)

    def _on_input(self, read: Callable[[], float]) -> None:
        try:
            self.set(boats=read())
        except InputError as error:
            self._show(str(error))

    def _show(self, refused: str = "") -> None:
        self._numbers.value = markup.paragraphs("fw-error", [refused]) + markup.estimate_line(
            self.estimates()
        )
        self._chart.show(self._figure())
        self._slider.show(self._control, self.boats)

    def _figure(self) -> Figure:
        fleets, now = np.linspace(0, 2 * self._best, 101), [self.boats]
        return Figure(
            Axis("Effort (boats)", 0, fleets[-1]),
            Axis("Yield (t a year)", 0, 1.15 * self._msy),
            [
                Lines(fleets, self._yield_of(fleets), label="Yield, once the stock has settled"),
                Rule(y=self._msy, text=f"MSY, {self._msy:g} t", color=Color.GREY),
                Rule(x=self._best, color=Color.GREY),
                Points(
                    now, self._yield_of(np.array(now)), label="Your fleet", color=Color.RED, size=2
                ),
            ],
        )

    def __repr__(self) -> str:
        return f"YieldCurve(msy={self._msy:g}, boats_at_msy={self._best:g}, boats={self.boats:g})"
