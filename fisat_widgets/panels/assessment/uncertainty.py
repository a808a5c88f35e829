"""The bootstrap of the whole chain."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fisat_widgets import checks
from fisat_widgets.assessment.assess import assess
from fisat_widgets.assessment.plan import PAULY_ERROR
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.methods.result import rounded
from fisat_widgets.panels.assessment.following import SEARCH, search_controls
from fisat_widgets.panels.mortality.catch_curve import TEMPERATURE, CatchCurvePanel
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Toggle
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.shell.points import POOLING
from fisat_widgets.warning import GradedWarning, caution

_GROWTH = {
    "Draw from combined growth": "combined",
    "Refit by ELEFAN": "elefan",
    "Refit by Shepherd": "shepherd",
    "Refit by likelihood": "likelihood",
    "Hold the stock's curve": "held",
}
_REFITTED = ("elefan", "shepherd", "likelihood")
# The stock's estimates, and where an assessment keeps its own.
_COMPARED = {
    "L∞": (chain.LINF, "growth.linf"),
    "K": (chain.K, "growth.k"),
    "Z": (chain.Z, "z"),
    "M": (chain.M, "m"),
    "E": (chain.E, "e"),
    "Lc": (chain.LC, "lc"),
}


class UncertaintyPanel(Panel):
    key = "assessment"
    title = "Uncertainty"
    introduction = (
        "Redoes growth, catch curve, M and yield on resampled data. The settings start from your "
        "own choices. It changes none of the stock's estimates, and says where its own differ."
    )
    slow = True

    def controls(self, sheet: Sheet) -> list[Control]:
        source, has_history = sheet.source("growth"), chain.KNOWN.name in sheet.entries
        ways = {label: way for label, way in _GROWTH.items() if has_history or way != "combined"}
        follows = "From the life history" if has_history else "Pauly's, for each curve"
        points = sheet.settings.get(CatchCurvePanel.key, {})
        window, *ranges = search_controls(sheet)
        return [
            Number("resamples", "Resamples", "1,000 take about a minute.", default=200),
            Choice(
                "growth",
                "Growth",
                f"The stock's curve is from: {source}.",
                options=ways,
                default=chain.METHODS.get(sheet.entries["growth"].origin, "held"),
            ),
            Toggle(
                "seasonal",
                "Fit seasons too (slower)",
                default=sheet.get("growth").c > 0,
                when={"growth": ("elefan", "likelihood")},
            ),
            Choice(
                "own_points",
                "Catch-curve points",
                options={"Chosen afresh each time": False, "The stock's range": True},
                default=points.get("lengths") is not None,
            ),
            Choice(
                "own_m",
                "Natural mortality",
                options={follows: False, "The stock's M": True},
                default=not chain.m_follows_growth(sheet),
            ),
            *[replace(TEMPERATURE, when={"own_m": False})] * (not has_history),
            Number(
                "m_error",
                "Error of M",
                "Standard deviation of log10 M. Pauly's is 0.245; 0 takes M as exact.",
                default=0.0 if has_history and chain.m_follows_growth(sheet) else PAULY_ERROR,
            ),
            replace(window, when={"growth": "elefan"}),
            *(replace(each, when={"growth": _REFITTED}) for each in ranges),
            replace(POOLING, default=points.get("pooling", "sum")),
            Number("seed", "Seed", "The same seed gives the same draws.", default=0, advanced=True),
            Number("jobs", "Processor cores", blank="automatic", advanced=True),
        ]

    def proposed(self, changes: dict[str, Any]) -> Sheet:
        if "resamples" in changes:
            changes["resamples"] = checks.whole("Resamples", changes["resamples"], 2, 100_000)
        return super().proposed(changes)

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        method = settings["growth"]
        growth: dict[str, Any] = {"growth": method if method == "combined" else chain.GROWTH}
        if method in _REFITTED:
            growth = {name: settings[name] for name in ("growth", *SEARCH)}
            growth["seasonal"] = settings["seasonal"] and method != "shepherd"
            growth["window"] = settings["window"] if method == "elefan" else None
        return Call(
            assess,
            data=chain.DATA,
            **({"m": chain.M} if settings["own_m"] else {"temperature": chain.TEMPERATURE}),
            **growth,
            **chain.knowledge(sheet),
            lengths=Ref("catch_curve", "lengths") if settings["own_points"] else None,
            **{
                name: settings[name] for name in ("resamples", "m_error", "pooling", "seed", "jobs")
            },
        )

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        figures = super().figures(results, settings)
        # A curve that is held leaves the cloud of L∞ and K with a single point.
        return figures[1:] if settings["growth"] == "held" and len(figures) > 1 else figures

    def doubts(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        differences = [
            f"{symbol} {rounded(here)} here and {rounded(adopted)} in the stock"
            for symbol, (ref, path) in _COMPARED.items()
            if _differ(here := sheet.find(Ref(self.key, path)), adopted := sheet.find(ref))
        ]
        notice = caution(
            "intervals_of_other_estimates",
            "These intervals are around this panel's own estimates, which are not the stock's: "
            f"{'; '.join(differences)}. To come nearer, hold the stock's curve, range and M. Z "
            "and Lc always come from the catch curve here.",
        )
        return [notice] * bool(differences) + super().doubts(sheet, controls)


def _differ(one: float | None, other: float | None) -> bool:
    if one is None or other is None:
        return one is not other
    return not math.isclose(one, other, rel_tol=0.005)
