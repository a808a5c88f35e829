"""The verdict: one sentence and one picture, then the evidence, the next work and the options."""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from fisat_widgets.chain.definition import GEAR, SELECTION, STATUS
from fisat_widgets.chain.recipe import Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.views import describe, view_names
from fisat_widgets.methods.status.evidence import status_evidence
from fisat_widgets.methods.status.measure import what_to_measure
from fisat_widgets.methods.status.options import status_options
from fisat_widgets.methods.status.status import StockStatus
from fisat_widgets.methods.yields.relative import RelativeYield
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Button, Choice, Control, Number, Settings, Toggle
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import REMEDIES, has_code

YIELDS = Ref("relative_yield", optional=True)
_GEAR_KIND = Choice(
    GEAR.name,
    "Gear",
    "A gear that misses large fish makes a stock look more heavily fished than it is.",
    options={"Not known": "unknown", "Trawl or seine": "flat", "Gill net, trap or hook": "dome"},
    entry=True,
    always=True,
)
_DEFAULTS = {"target": 0.4, "limit": 0.2, "seed": 0}


def choices_of(sheet: Sheet) -> dict[str, Any]:
    """The gear, the target, the limit and the seed of the stock's status."""
    given = sheet.entries[STATUS.name].recipe.arguments
    return {name: given.get(name, usual) for name, usual in {"gear": GEAR, **_DEFAULTS}.items()}


def gear_controls(stock: Stock, sheet: Sheet) -> list[Control]:
    """The kind of gear and, in the workbench, the way to the curve of one that may be a dome."""
    if not stock.on_remedy or sheet.evaluate(GEAR) == "flat":
        return [_GEAR_KIND]
    help = "If it was measured. The status then knows how many large fish the gear misses."
    if choices_of(sheet)["gear"] == SELECTION:
        help = "The status uses the stock's own curve."
    go = partial(stock.on_remedy, "selection")
    return [_GEAR_KIND, Button("curve", REMEDIES["selection"], help, action=go)]


class StatusPanel(Panel):
    key = STATUS.name
    title = "Stock status"
    introduction = (
        "Is this stock fished too hard? The sizes in the catch are compared with those of an "
        "unfished stock. The SPR is the share of the natural spawning that fishing leaves."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        def number(name: str, label: str, help: str) -> Number:
            return Number(name, label, help, default=_DEFAULTS[name], advanced=True)

        return [
            *gear_controls(self.stock, sheet),
            number("target", "Target SPR", "From 0 to 1. Below it is overfishing."),
            number("limit", "Limit SPR", "From 0 to 1. Below it, recruitment may fail."),
            number("seed", "Seed", "Another seed moves the chances by a few points."),
            Toggle("fit", "Show the model against the catch", advanced=True),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {}

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        status = results[self.key]
        shows_fit = settings["fit"] or has_code(status.warnings, "model_misfit")
        return [describe(status, name) for name in view_names(status)[: 1 + shows_fit]]

    def lead(self, result: StockStatus) -> str:
        return result.sentence

    def details(self, result: StockStatus, sheet: Sheet) -> str:
        return _in_short(sheet.evaluate(STATUS), sheet.evaluate(YIELDS))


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
