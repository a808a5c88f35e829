"""The bootstrap of the whole chain."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fisat_widgets import checks
from fisat_widgets.assessment.assess import resample_call
from fisat_widgets.assessment.options import PAULY_ERROR
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.panels.mortality.catch_curve import TEMPERATURE
from fisat_widgets.panels.shell.controls import Control, Number, Settings
from fisat_widgets.panels.shell.panel import Panel


class UncertaintyPanel(Panel):
    key = "assessment"
    title = "Uncertainty"
    introduction = (
        "Redoes your own assessment on resampled data, with every choice that you made. A fitted "
        "curve is fitted again, and a value that you gave is held."
    )
    slow = True

    def controls(self, sheet: Sheet) -> list[Control]:
        has_history, is_usual_m = sheet.plan.history is not None, sheet.plan.m is None
        needs_temperature = is_usual_m and not has_history
        return [
            Number("resamples", "Resamples", "1,000 take about a minute.", default=200),
            TEMPERATURE if needs_temperature else replace(TEMPERATURE, when={"resamples": ()}),
            Number(
                "m_error",
                "Error of M",
                "Standard deviation of log10 M. Pauly's is 0.245; 0 takes M as exact.",
                default=0.0 if has_history and is_usual_m else PAULY_ERROR,
            ),
            Number("seed", "Seed", "The same seed gives the same draws.", default=0, advanced=True),
            Number("jobs", "Processor cores", blank="automatic", advanced=True),
        ]

    def proposed(self, changes: dict[str, Any]) -> Sheet:
        if "resamples" in changes:
            changes["resamples"] = checks.whole("Resamples", changes["resamples"], 2, 100_000)
        return super().proposed(changes)

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        names = ("resamples", "m_error", "seed", "jobs")
        return resample_call(sheet, **{n: settings[n] for n in names if settings[n] is not None})

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        figures = super().figures(results, settings)
        # A curve that is held leaves the cloud of L∞ and K with a single point.
        is_held = len(results[self.key].uncertainty.draws[["linf", "k"]].drop_duplicates()) == 1
        return figures[1:] if is_held and len(figures) > 1 else figures
