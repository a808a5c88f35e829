"""The VPA by age."""

from collections.abc import Mapping
from typing import Any

from fisat_widgets.chain.recipe import Call, Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.data.kinds import CATCH_AT_AGE
from fisat_widgets.methods.simulation.examples import EXAMPLE_M, simulated_catch_at_age
from fisat_widgets.methods.vpa.age import age_vpa
from fisat_widgets.panels.shell.controls import (
    Choice,
    Control,
    Number,
    Numbers,
    Settings,
    Slider,
    Table,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.vpa.common import is_example, picked
from fisat_widgets.warning import GradedWarning, caution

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
    own_table = not is_example(table, sheet)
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
                default=1.0 if is_example(CATCHES, sheet) else None,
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
