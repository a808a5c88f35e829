"""What follows from the status: the evidence, the next work, the options and the trend."""

from fisat_widgets.chain.definition import CAUGHT, DATA, KNOWN, STATUS
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.status.evidence import status_evidence
from fisat_widgets.methods.status.measure import what_to_measure
from fisat_widgets.methods.status.options import status_options
from fisat_widgets.methods.status.trend import status_trend
from fisat_widgets.panels.shell.controls import Control, Settings, Slider
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.status.status import YIELDS, choices_of, gear_controls


class EvidencePanel(Panel):
    key = "status_evidence"
    title = "The evidence"
    introduction = (
        "The SPR, the exploitation rate E and the sizes in the catch, each against its own "
        "reference point. They answer different questions, so they need not agree."
    )
    shows_table = True

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(status_evidence, status=STATUS, yields=YIELDS)


class MeasureNextPanel(Panel):
    key = "what_to_measure"
    title = "What to measure next"
    introduction = (
        "How wide the SPR's interval should be after each piece of work. The shortest bar is the "
        "most useful work."
    )
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return gear_controls(self.stock, sheet)

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(what_to_measure, status=STATUS)


class OptionsPanel(Panel):
    key = "status_options"
    title = "Options"
    introduction = (
        "What would less fishing, or a larger mesh, do in the long run? Move the sliders. The line "
        "“Enough” marks the least change that reaches the target."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        lc = sheet.find(Ref(STATUS.name, "lc")) or sheet.evaluate(DATA).largest / 2
        unit = sheet.evaluate(DATA).unit
        return [
            Slider(
                "effort",
                "Effort",
                "As a multiple of today's: 0.7 is a cut of 30%.",
                low=0,
                high=2,
                step=0.01,
                default=1,
                what_if=True,
            ),
            Slider(
                "lc",
                f"Lc ({unit})" if unit else "Lc",
                "The length at first capture, which a larger mesh or hook raises.",
                low=0.6 * lc,
                high=2 * lc,
                shown=lambda options: options.lc,
                what_if=True,
            ),
            Slider(
                "probability",
                "How sure",
                "The probability with which the least change must reach the target.",
                low=0.5,
                high=0.95,
                step=0.05,
                default=0.8,
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(status_options, status=STATUS, **settings)


class TrendPanel(Panel):
    key = "status_trend"
    title = "Status by year"
    introduction = (
        "For samples over several years. An error in the life history moves every year alike, so "
        "a rise or a fall can be surer than the level."
    )
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return gear_controls(self.stock, sheet)

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(status_trend, data=CAUGHT, history=KNOWN, **choices_of(sheet))
