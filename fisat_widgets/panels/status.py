"""Whether a stock is fished too hard, and what to do about it."""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

from fisat_widgets.chain.definition import (
    CAUGHT,
    DATA,
    FLEETS,
    GEAR,
    KNOWN,
    STATUS,
    has_own_dome,
    records_in,
)
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.charts.views import describe, view_names
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.history import LINF_OVER_LONGEST
from fisat_widgets.methods.life_history.traits import SYMBOLS
from fisat_widgets.methods.status.evidence import status_evidence
from fisat_widgets.methods.status.length_spr import length_spr
from fisat_widgets.methods.status.measure import what_to_measure
from fisat_widgets.methods.status.options import status_options
from fisat_widgets.methods.status.status import StockStatus
from fisat_widgets.methods.status.trend import status_trend, trend_of
from fisat_widgets.methods.yields.relative import RelativeYield
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.common import GEAR_KIND
from fisat_widgets.panels.shell.controls import (
    Button,
    Control,
    Number,
    Settings,
    Slider,
    Toggle,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import REMEDIES, caution, has_code


def known_values(sheet: Sheet) -> dict[str, float]:
    """Whichever of `linf`, `m_over_k`, `lm` and `lm95` are known, in the samples' unit."""
    if (history := sheet.find(KNOWN)) is None:
        return {}
    history = history.for_samples(sheet.evaluate(DATA), longest_fish=False)
    values = {name: getattr(history, name) for name in ("linf", "m_over_k", "lm", "lm95")}
    return {name: float(f"{value:.3g}") for name, value in values.items() if value}


YIELDS = Ref("relative_yield", optional=True)
_DEFAULTS = {"target": 0.4, "limit": 0.2, "seed": 0}


def gear_controls(stock: Stock, sheet: Sheet) -> list[Control]:
    """The kind of gear and, in the workbench, the way to the curve of one that may be a dome."""
    if FLEETS.name in sheet.observed:
        return _ways(stock, "gear", "Name each fleet's gear", GEAR_KIND.help)
    if sheet.evaluate(GEAR) == "flat":
        return [GEAR_KIND]
    help = "If it was measured. The status then knows how many large fish the gear misses."
    if has_own_dome(sheet):
        help = "The status uses the stock's own curve."
    return [GEAR_KIND, *_ways(stock, "selection", REMEDIES["selection"], help)]


def record_controls(stock: Stock, sheet: Sheet) -> list[Control]:
    if records_in(sheet.observed):
        return _ways(stock, "landings", REMEDIES["landings"], "")
    help = "They show whether fishing is getting heavier or lighter, which lengths hardly do."
    return _ways(stock, "landings", "Add landings and catch rates", help)


def _ways(stock: Stock, remedy: str, label: str, help: str) -> list[Control]:
    """A button to another step, if there are steps."""
    go = stock.on_remedy
    return [Button(f"to_{remedy}", label, help, action=partial(go, remedy))] if go else []


class StatusPanel(Panel):
    key = STATUS.name
    title = "Stock status"
    introduction = (
        "Is this stock fished too hard? One stock is fitted to the sizes in the catch, and to any "
        "landings and catch rates. The SPR is the share of natural spawning that fishing leaves."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        def number(name: str, label: str, help: str) -> Number:
            return Number(name, label, help, default=_DEFAULTS[name], advanced=True)

        return [
            *gear_controls(self.stock, sheet),
            *record_controls(self.stock, sheet),
            number("target", "Target SPR", "From 0 to 1. Below it is overfishing."),
            number("limit", "Limit SPR", "From 0 to 1. Below it, recruitment may fail."),
            Number(
                "year",
                "Year",
                "The status is that of the three years that end with this one.",
                blank="the last",
                advanced=True,
            ),
            number("seed", "Seed", "Another seed moves F/M and the options a little."),
            Toggle("fit", "Show the model against the catch", advanced=True),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {}

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        status = results[self.key]
        level, *fits = (describe(status, name) for name in view_names(status))
        if not (trend := trend_of(status)):
            is_needed = len(status.fleets) > 1 or has_code(status.warnings, "model_misfit")
            return [level, *fits] if settings["fit"] or is_needed else [level]
        return [level, *(describe(trend, name) for name in view_names(trend)[:2]), *fits]

    def lead(self, result: StockStatus) -> str:
        trend = trend_of(result)
        return f"{result.sentence} {trend.meaning()}" if trend else result.sentence

    def details(self, result: StockStatus, sheet: Sheet) -> str:
        return _in_short(sheet.evaluate(STATUS), sheet.evaluate(YIELDS))


@lru_cache(maxsize=2)
def _in_short(status: StockStatus, yields: RelativeYield | None) -> str:
    evidence, work = status_evidence(status, yields), what_to_measure(status)
    sections = {
        "The evidence": (
            [status.grounds, status.sure, evidence.meaning()],
            evidence.to_frame(),
            "All the signs",
        ),
        "What to measure next": ([work.meaning()], work.to_frame(), "All the work, ranked"),
    }
    return "".join(
        f"<h3>{heading}</h3>"
        + markup.paragraphs("fw-meaning", texts)
        + markup.folded(summary, markup.table(table))
        for heading, (texts, table, summary) in sections.items()
    ) + ("<h3>Options</h3>" + markup.paragraphs("fw-scenario", [status_options(status).meaning()]))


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
        "For data of several years. An error in the life history moves every year alike, so "
        "a rise or a fall can be surer than the level."
    )
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [*gear_controls(self.stock, sheet), *record_controls(self.stock, sheet)]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(status_trend, data=STATUS)


class LengthSPRPanel(Panel):
    key = "length_spr"
    title = "Length-based SPR"
    introduction = (
        "The LBSPR method, which needs no dates and no K. Move the sliders to see how much the "
        "answer turns on the life history. They do not change the stock's status."
    )
    speaks_for = ("length_spr",)

    def controls(self, sheet: Sheet) -> list[Control]:
        data = sheet.evaluate(DATA)
        guess = float(f"{LINF_OVER_LONGEST * movement(data).longest:.3g}")
        start = {"linf": guess, "m_over_k": 1.5, "lm": float(f"{0.6 * guess:.3g}")}
        start |= known_values(sheet)
        return [
            Slider(
                "linf",
                with_unit("L∞", data.unit),
                "The mean length of very old fish.",
                low=0.7 * min(guess, start["linf"]),
                high=1.4 * max(guess, start["linf"]),
                default=start["linf"],
            ),
            Slider(
                "m_over_k",
                "M/K",
                "The higher it is, the fewer fish grow large even without fishing.",
                low=0.3,
                high=4,
                step=0.01,
                default=start["m_over_k"],
            ),
            Slider(
                "lm",
                with_unit("Lm", data.unit),
                "The length at which half of the females are mature.",
                low=0.2 * start["linf"],
                high=0.95 * start["linf"],
                default=start["lm"],
            ),
            Number(
                "lm95",
                with_unit("Lm95", data.unit),
                "The length at which nearly all are mature.",
                blank="follows Lm",
                advanced=True,
            ),
            Number("cv_linf", "CV of L∞", "How much fish differ.", default=0.1, advanced=True),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        known, own = known_values(sheet), sheet.settings.get(self.key, {})
        lm95 = settings["lm95"] or (None if "lm" in own else known.get("lm95"))
        given = {name: settings[name] for name in ("linf", "m_over_k", "cv_linf")}
        call = Call(length_spr, data=CAUGHT, lm50=settings["lm"], lm95=lm95, **given)
        guessed = [
            SYMBOLS[name] for name in ("linf", "m_over_k", "lm") if name not in {*known, *own}
        ]
        text = f"Only guessed so far: {', '.join(guessed)}. The SPR rests on them: give your own."
        warnings = (caution("guessed_input", text, "life_history"),) * bool(guessed)
        return {self.key: Entry(call, warnings=warnings)}
