"""Natural mortality by the empirical equations, side by side."""

from typing import Any, ClassVar

from fisat_widgets.chain.definition import COMBINED, FOR_THE_CURVE, GROWTH, HISTORY, UNIT
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.lookup import answers
from fisat_widgets.methods.mortality.natural_comparison import EQUATIONS, compare_m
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
        local = answers(sheet.find(HISTORY), sheet.get("data"))
        median = float(f"{movement(sheet.get('data')).length_at(0.5):.3g}")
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
                default=local["tmax"] and local["tmax"][0],
            ),
            Number(
                "length",
                "At the length",
                "For the equations in which M falls with size. It starts at the samples' median.",
                default=median,
            ),
            Number("own", "Your own M", "Per year, from another study.", resets=("use",)),
            Toggle("fish", "These animals are fish", "The equations are for fish.", default=True),
            Choice("use", "Chosen estimate", "Or click its point.", options=options),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        # The entry that gives the chain its M, where the stock has a life history.
        history = next((n for n in (FOR_THE_CURVE, COMBINED) if n in sheet.entries), None)
        return Call(
            compare_m,
            growth=GROWTH,
            unit=UNIT,
            length_type=Ref("data", "length_type"),
            length_weight=_LENGTH_WEIGHT,
            history=history and Ref(history, optional=True),
            **settings,
        )

    def pick(self, name: str, key: Any) -> None:
        self.set(use=key)
