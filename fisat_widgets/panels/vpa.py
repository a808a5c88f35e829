"""Panels for virtual population analysis."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fisat_widgets.chain.definition import DATA, GROWTH, M
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.data.kinds import CATCH_AT_AGE
from fisat_widgets.methods.result import rounded
from fisat_widgets.methods.simulation.examples import EXAMPLE_M, simulated_catch_at_age
from fisat_widgets.methods.vpa.age import age_vpa
from fisat_widgets.methods.vpa.length import length_vpa
from fisat_widgets.methods.vpa.length_age import length_age_vpa
from fisat_widgets.panels.shell.controls import (
    Choice,
    Control,
    Number,
    Numbers,
    Settings,
    Slider,
    Table,
    picked,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.warning import GradedWarning, caution

STOCK_F = Ref("exploitation", "f", optional=True)

NATURAL = Slider(
    "m",
    "M",
    "Natural mortality, per year. It starts at the stock's.",
    low=0.05,
    high=4,
    step=0.01,
    default=M,
)
TERMINAL_F = Slider(
    "terminal_f",
    "Terminal F",
    "A guess at F for the largest fish. It starts at the stock's.",
    low=0.05,
    high=5,
    step=0.01,
    default=STOCK_F,
    shown=lambda vpa: vpa.terminal_f,
)
# Either may be typed first, though the method fails with b alone.
WEIGHT_A = Number(
    "a",
    "a of W = a·L^b",
    "For grams, and the unit of the samples.",
    default=Ref("length_weight", "a", optional=True),
    blank="a typical fish's",
    always=True,
)
WEIGHT_B = Number(
    "b", "b of W = a·L^b", default=Ref("length_weight", "b", optional=True), blank="3", always=True
)


class VPAPanel(Panel):
    """Says when its M is not the stock's, so that a prediction that rests on it says so too."""

    shows_table = True

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        call = self.call(settings, sheet)
        own, usual = sheet.find(call.arguments["m"]), sheet.find(M)
        if usual is None or own == usual:
            return {self.key: Entry(call)}
        text = f"The VPA uses an M of its own, and not the stock's M of {rounded(usual)}."
        return {self.key: Entry(call, warnings=(caution("m_not_the_stocks", text),))}


_SCALES = {
    "A sample": "sample",
    "A sample of known catch": "annual_tonnes",
    "The whole catch": "raising",
}


class LengthVPAPanel(VPAPanel):
    key = "length_vpa"
    title = "Length VPA"
    introduction = (
        "Works back from the largest fish to the numbers in the sea. Drag the terminal F, or "
        "click a point to start from that class."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        data = sheet.get("data")
        return [
            TERMINAL_F,
            NATURAL,
            Slider(
                "terminal_length",
                "Terminal class",
                "The mid-length of the class to start from.",
                low=data.midlengths[0],
                high=data.midlengths[-1],
                step=data.class_width,
                shown=lambda vpa: vpa.terminal_length,
            ),
            Choice(
                "plus_group",
                "Plus group",
                "The terminal class holds all longer fish too.",
                options={"Where needed": None, "Yes": True, "No": False},
            ),
            Choice("counts", "The counts are", options=_SCALES),
            Number(
                "annual_tonnes",
                "Catch (t a year)",
                "The samples are raised to this weight.",
                when={"counts": "annual_tonnes"},
            ),
            Number(
                "raising",
                "Raising factor",
                "1000 if in thousands; 0.5 if the counts cover two years.",
                default=1.0,
                when={"counts": "raising"},
            ),
            WEIGHT_A,
            WEIGHT_B,
            Choice(
                "method", "Method", options={"Exact": "exact", "Jones'": "jones"}, advanced=True
            ),
            Choice(
                "pooling",
                "Samples",
                options={"Added as they are": "sum", "Each of equal weight": "percent"},
                advanced=True,
            ),
            Number(
                "first_length",
                "Recruits enter at",
                "The mid-length of the class at which recruits are counted.",
                blank="the first with fish",
                advanced=True,
            ),
            Number(
                "plus_length",
                "Plus group's length",
                "Its mean, for weighing it.",
                blank="midway to L∞",
                advanced=True,
            ),
            Numbers(
                "m_by_class", "M by class", "One for each class, in place of M.", advanced=True
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        names = [
            "terminal_f",
            "terminal_length",
            "first_length",
            "plus_group",
            "plus_length",
            "method",
            "a",
            "b",
            "pooling",
        ]
        names += [settings["counts"]] * (settings["counts"] != "sample")
        m = settings["m_by_class"] or settings["m"]
        return Call(length_vpa, data=DATA, growth=GROWTH, m=m, **picked(settings, names))

    def pick(self, name: str, key: Any) -> None:
        self.set(terminal_length=key)


_MONTHLY_SCALES = {
    "Samples": "sample",
    "Samples of known tonnes": "tonnes",
    "Samples of known numbers": "fish",
    "The whole catch": "raising",
}


class LengthAgeVPAPanel(VPAPanel):
    key = "length_age_vpa"
    title = "Length/age VPA"
    introduction = (
        "Slices monthly catches into monthly cohorts along the growth curve, and works each back. "
        "It needs some years of catches to converge."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        samples = len(sheet.get("data").dates)
        return [
            replace(TERMINAL_F, help="A guess at F for the oldest fish and the last month."),
            NATURAL,
            Choice("counts", "The counts are", options=_MONTHLY_SCALES, resets=("catches",)),
            Numbers(
                "catches",
                "Monthly catches",
                f"The catch of each sample's month: paste {samples} values, in order of date.",
                when={"counts": ("tonnes", "fish")},
            ),
            Number(
                "raising",
                "Raising factor",
                "1000 if the counts are in thousands.",
                default=1.0,
                when={"counts": "raising"},
            ),
            WEIGHT_A,
            WEIGHT_B,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        scale = picked(settings, ["raising"] * (settings["counts"] == "raising"))
        if settings["counts"] in ("tonnes", "fish") and settings["catches"]:
            scale = {"catches": settings["catches"], "catches_in": settings["counts"]}
        return Call(
            length_age_vpa,
            data=DATA,
            growth=GROWTH,
            selection=Ref("selection", optional=True),
            **picked(settings, ("m", "terminal_f", "a", "b")),
            **scale,
        )


CATCHES = Table(
    "vpa_catch_at_age",
    "Catch at age",
    "A row for each age, and a column for each year or one for a cohort.",
    kind=CATCH_AT_AGE,
    example=simulated_catch_at_age,
    example_name="Simulated catch at age",
)
# The table may be of another species than the samples, so this does not follow the stock.
TABLE_M = Slider(
    "m", "M", "Natural mortality, per year.", low=0.05, high=3, step=0.01, default=EXAMPLE_M
)


def example_m_warnings(sheet: Sheet, key: str, table: Table) -> tuple[GradedWarning, ...]:
    """Says when the user's own table is still worked with the example's M."""
    own_table = not table.is_example(sheet)
    unset = sheet.settings.get(key, {}).keys().isdisjoint(("m", "m_by_age"))
    return (
        caution(
            "guessed_input", f"M is still the example's {EXAMPLE_M}. Set that of your species."
        ),
    ) * (own_table and unset)


class AgeVPAPanel(Panel):
    key = "age_vpa"
    title = "Age VPA"
    introduction = "Works each cohort back from its last catch to its numbers as recruits."
    speaks_for = ("age_vpa",)
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            CATCHES,
            Slider(
                "terminal_f",
                "Terminal F",
                "A guess at F for the oldest age and the last year.",
                low=0.05,
                high=3,
                step=0.01,
                default=0.5,
            ),
            TABLE_M,
            Number(
                "raising",
                "Raising factor",
                "1 if the table is the whole catch; 1000 if that is in thousands.",
                default=1.0 if CATCHES.is_example(sheet) else None,
                blank="it is a sample",
            ),
            Choice("method", "Method", options={"Exact": "exact", "Pope's": "pope"}),
            Choice(
                "plus_group",
                "Plus group",
                options={"If the last age has a +": None, "Yes": True, "No": False},
            ),
            Numbers("last_year_f", "F in the last year", "One for each age.", advanced=True),
            Numbers("m_by_age", "M by age", "One for each age, in place of M.", advanced=True),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        plus = settings["plus_group"]
        return Call(
            age_vpa,
            catch=CATCHES.ref,
            m=settings["m_by_age"] or settings["m"],
            last_year_f=settings["last_year_f"] or None,
            # Written out, since generated code and saved tables do not carry the reader's notes.
            plus_group=CATCHES.frame(sheet).attrs.get("plus_group") if plus is None else plus,
            **picked(settings, ("terminal_f", "method", "raising")),
        )

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        warnings = example_m_warnings(sheet, self.key, CATCHES)
        return {self.key: Entry(self.call(settings, sheet), warnings=warnings)}

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        return super().figures(results, settings)[: 1 if results[self.key].years is None else 2]
