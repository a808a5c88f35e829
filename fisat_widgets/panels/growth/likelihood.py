"""The likelihood fit: cohorts as a mixture of lengths."""

from typing import ClassVar

from fisat_widgets.chain.definition import fit_call
from fisat_widgets.chain.recipe import Call, Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Toggle
from fisat_widgets.panels.shell.panel import Panel


class LikelihoodPanel(Panel):
    key = "likelihood_growth"
    title = "Likelihood fit"
    introduction = (
        "A second opinion on growth, with intervals. The red lines should follow the bars, and "
        "the residuals should show no pattern."
    )
    offers: ClassVar = {"growth": "growth"}
    slow = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Toggle("seasonal", "Seasonal growth (C and WP)"),
            Choice(
                "pulses",
                "Pulses a year",
                "How many times a year recruits come.",
                options={"Let the fit choose": None, "One": 1, "Two": 2},
            ),
            Number(
                "linf",
                with_unit("Hold L∞ at", sheet.get("data").unit),
                "From other knowledge, if large fish are rare.",
                blank="fitted",
            ),
            Number("k", "Hold K at", "Per year. To see how another K fits.", blank="fitted"),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return fit_call(self.key, sheet.get("data"), sheet.plan)

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {} if sheet.plan.growth_method == self.key else super().entries(settings, sheet)
