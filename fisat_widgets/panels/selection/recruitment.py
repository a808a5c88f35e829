"""The recruitment pattern."""

from fisat_widgets.chain.definition import DATA, GROWTH
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.selection.recruitment import recruitment_pattern
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.shell.points import POOLING


class RecruitmentPanel(Panel):
    key = "recruitment_pattern"
    title = "Recruitment pattern"
    introduction = "Each fish is traced back along the growth curve to the month when it started."

    def controls(self, sheet: Sheet) -> list[Control]:
        known = getattr(sheet.find(GROWTH), "t0", None)
        return [
            Choice(
                "pulses", "Pulses a year", options={"As many as show": None, "One": 1, "Two": 2}
            ),
            Number(
                "t0",
                "t0 (years)",
                "The true age at length zero, usually below 0. It is not the anchor.",
                blank="not known" if known is None else f"{known:.3g}",
            ),
            POOLING,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(recruitment_pattern, data=DATA, growth=GROWTH, **settings)
