"""Panels that check the whole chain: the diagnostics of growth, and the bootstrap."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fisat_widgets import checks
from fisat_widgets.assessment.assess import resample_call
from fisat_widgets.assessment.options import PAULY_ERROR
from fisat_widgets.chain.definition import DATA, GROWTH
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.methods.growth.diagnostics import diagnose_growth
from fisat_widgets.methods.growth.elefan.search import propose_bounds, propose_window
from fisat_widgets.panels.growth.elefan import ElefanPanel
from fisat_widgets.panels.shell.common import TEMPERATURE
from fisat_widgets.panels.shell.controls import Control, Number, Range, Settings, Slider
from fisat_widgets.panels.shell.panel import Panel


class DiagnosticsPanel(Panel):
    key = "diagnostics"
    title = "Growth diagnostics"
    introduction = (
        "Can these samples fix a growth curve, and do they bear out the stock's? Run fits them "
        "again in several ways and compares. It changes none of your estimates."
    )
    slow = True
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return _search_controls(sheet)

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(diagnose_growth, data=DATA, growth=GROWTH, **settings)


def _search_controls(sheet: Sheet) -> list[Control]:
    """They start from those of ELEFAN's own panel. A range left as None is proposed."""
    data, made = sheet.get("data"), sheet.settings.get(ElefanPanel.key, {})
    bounds, longest = propose_bounds(data, made.get("linf_range")), data.edges[-1]
    # A window chosen for regrouped classes means another thing on the classes as read.
    window = None if made.get("class_width") else made.get("window")
    return [
        Slider(
            "window",
            "ELEFAN's window",
            "As in the ELEFAN panel until you change it.",
            low=3,
            high=21,
            step=2,
            default=window or propose_window(data),
            advanced=True,
        ),
        Range(
            "linf",
            "Range of L∞",
            "Proposed from the data unless set here or there.",
            low=0.5 * longest,
            high=2 * longest,
            default=made.get("linf_range"),
            shown=lambda _: bounds["linf"],
            advanced=True,
        ),
        Range(
            "k",
            "Range of K",
            low=0.05,
            high=15,
            step=0.05,
            default=made.get("k_range"),
            shown=lambda _: bounds["k"],
            advanced=True,
        ),
    ]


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
