"""The errors of the estimators on the simulator's stock."""

from dataclasses import replace

from fisat_widgets import checks
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.simulation.monte_carlo import (
    ESTIMATORS,
    GROWTH_ESTIMATORS,
    USUAL,
    monte_carlo,
)
from fisat_widgets.panels.shell.controls import Choice, Control, Settings, Slider, Toggle
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.simulation.truth import SIMULATOR, truth_arguments, truth_controls


class MonteCarloPanel(Panel):
    key = "estimator_errors"
    title = "Monte Carlo"
    introduction = (
        "Draw samples many times from a simulated stock, and see how far each estimator falls "
        "from the truth. The truth is the Simulator's, unless you change it under More settings."
    )
    slow = True
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        simulated = sheet.settings.get(SIMULATOR, {})
        sources = {ESTIMATORS[name].label: name for name in GROWTH_ESTIMATORS}
        truth = truth_controls({**simulated, **sheet.settings.get(self.key, {})})
        return [
            Slider("runs", "Runs", low=10, high=200, step=10, default=20),
            *(
                Toggle(name, f"{each.label}: {', '.join(each.quantities)}", default=name in USUAL)
                for name, each in ESTIMATORS.items()
            ),
            Choice(
                "growth_from",
                "Growth for Z, M, E",
                "With the true curve, they show only their own errors.",
                options=sources | {"The truth": "truth"},
            ),
            *(
                replace(each, default=simulated.get(each.name, each.default), advanced=True)
                for each in truth
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            monte_carlo,
            **truth_arguments(settings),
            runs=checks.whole("runs", settings["runs"], 2, 10_000),
            estimators=[name for name in ESTIMATORS if settings[name]],
            growth_from=settings["growth_from"],
            temperature=settings["temperature"],
        )
