"""The verdict: one sentence and one picture, then the evidence, the next work and the options."""

from collections.abc import Mapping
from functools import lru_cache
from html import escape
from typing import Any

from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.views import describe, view_names
from fisat_widgets.methods.chain.definition import GEAR, STATUS, status_entry
from fisat_widgets.methods.chain.recipe import Ref
from fisat_widgets.methods.chain.sheet import Entry, Sheet
from fisat_widgets.methods.status.evidence import status_evidence
from fisat_widgets.methods.status.measure import what_to_measure
from fisat_widgets.methods.status.options import status_options
from fisat_widgets.methods.status.status import StockStatus
from fisat_widgets.methods.yields.relative import RelativeYield
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Toggle
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.warning import has_code

YIELDS = Ref("relative_yield", optional=True)
GEAR_KIND = Choice(
    GEAR.name,
    "Gear",
    "A gear that misses large fish makes a stock look more heavily fished than it is.",
    options={"Not known": "unknown", "Trawl or seine": "flat", "Gill net, trap or hook": "dome"},
    entry=True,
    always=True,
)
_DEFAULTS = {"target": 0.4, "limit": 0.2, "seed": 0}


def choices_of(sheet: Sheet) -> dict[str, Any]:
    """The target, the limit and the seed of the stock's status."""
    given = sheet.entries[STATUS.name].recipe.arguments
    return {name: given.get(name, usual) for name, usual in _DEFAULTS.items()}


class StatusPanel(Panel):
    key = STATUS.name
    title = "Stock status"
    introduction = (
        "Is this stock fished too hard? The sizes in the catch are compared with those of an "
        "unfished stock. The SPR is the share of the natural spawning that fishing leaves."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        # A target that came with a project or from `assess` is in the entry, and in no setting.
        usual = choices_of(sheet)

        def number(name: str, label: str, help: str) -> Number:
            return Number(name, label, help, default=usual[name], advanced=True)

        return [
            GEAR_KIND,
            number("target", "Target SPR", "From 0 to 1. Below it is overfishing."),
            number("limit", "Limit SPR", "From 0 to 1. Below it, recruitment may fail."),
            number("seed", "Seed", "Another seed moves the chances by a few points."),
            Toggle("fit", "Show the model against the catch", advanced=True),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        given = {name: settings[name] for name in _DEFAULTS if settings[name] is not None}
        return {self.key: status_entry(**given)}

    def reset(self) -> None:
        self.set(**{**_DEFAULTS, "fit": False, **(self._first_settings or {})})

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        status = results[self.key]
        shows_fit = settings["fit"] or has_code(status.warnings, "model_misfit")
        return [describe(status, name) for name in view_names(status)[: 1 + shows_fit]]

    def _show(self, with_asides: bool) -> tuple[list[str], list[str]]:
        """The sentence goes above the picture, and the other results in short go below it."""
        messages, frame, sheet = super()._show(with_asides), self._frame, self.stock.sheet
        if (status := sheet.find(STATUS)) and not sheet.stops(self.key):
            sentence = f"<p style='font-size: 17px'><b>{escape(status.sentence)}</b></p>"
            frame.estimates.value = sentence + frame.estimates.value
            frame.remarks.value = (
                markup.warnings(sheet.warnings([self.key]))
                + _in_short(status, sheet.evaluate(YIELDS))
                + markup.paragraphs("fw-help", [f"Assumes: {status.assumes}"])
            )
        return messages


@lru_cache(maxsize=2)
def _in_short(status: StockStatus, yields: RelativeYield | None) -> str:
    evidence, work = status_evidence(status, yields), what_to_measure(status)
    sections = {
        "The evidence": ([status.sure, evidence.meaning()], evidence.to_frame(), "All the signs"),
        "What to measure next": ([work.meaning()], work.to_frame(), "All the work, ranked"),
    }
    return "".join(
        f"<h3>{heading}</h3>"
        + markup.paragraphs("fw-meaning", texts)
        + markup.folded(summary, markup.table(table))
        for heading, (texts, table, summary) in sections.items()
    ) + ("<h3>Options</h3>" + markup.paragraphs("fw-scenario", [status_options(status).meaning()]))
