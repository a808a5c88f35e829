"""Natural mortality by the empirical equations, side by side."""

from typing import Any, ClassVar

from fisat_widgets.chain.definition import m_comparison_call, usual_m_inputs
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.mortality.natural_comparison import EQUATIONS
from fisat_widgets.panels.mortality.catch_curve import TEMPERATURE
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Toggle
from fisat_widgets.panels.shell.panel import Panel

_LENGTH_WEIGHT = Ref("length_weight", optional=True)


class NaturalMortalityPanel(Panel):
    key = "m_comparison"
    title = "Natural mortality"
    introduction = "Fill in what you know, and see how far the equations agree. Then choose one."
    offers: ClassVar = {"m": "m"}
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        weight = "from length–weight" if sheet.find(_LENGTH_WEIGHT) else ""
        options = {"Yours, or else the usual": None} | {
            name: key for key, name in EQUATIONS.items()
        }
        usual = usual_m_inputs(sheet.get("data"), sheet.plan)
        return [
            TEMPERATURE,
            Number("winf", "W∞ (g)", "The weight at L∞.", blank=weight),
            Number(
                "maturity_age", "Age at maturity", "In years, when half of the fish are mature."
            ),
            Number(
                "tmax",
                "Oldest age (years)",
                "That the species reaches where it is not fished.",
                default=usual["tmax"],
            ),
            Number(
                "length",
                "At the length",
                "For the equations in which M falls with size. It starts at the samples' median.",
                default=usual["length"],
            ),
            Number("own", "Your own M", "Per year, from another study.", resets=("use",)),
            Toggle("fish", "These animals are fish", "The equations are for fish.", default=True),
            Choice("use", "Chosen estimate", "Or click its point.", options=options),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return m_comparison_call(sheet.get("data"), sheet.plan)

    def pick(self, name: str, key: Any) -> None:
        self.set(use=key)
