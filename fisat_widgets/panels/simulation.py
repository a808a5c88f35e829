"""Panels for simulated stocks with a known truth."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.chain.recipe import Call, Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.dates import as_dates
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.mortality.natural import pauly_m
from fisat_widgets.methods.selection.curves import LogisticSelection, NormalSelection, Selection
from fisat_widgets.methods.simulation.individuals import simulate
from fisat_widgets.methods.simulation.monte_carlo import (
    ESTIMATORS,
    GROWTH_ESTIMATORS,
    USUAL,
    monte_carlo,
)
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Number,
    Settings,
    Slider,
    Text,
    Toggle,
)
from fisat_widgets.panels.shell.panel import Panel

SIMULATOR = "simulation"
_LINF = 30.0
_AS_THEY_ARE = (
    *("f", "fish", "follow_catch", "class_width", "pulses", "pulse_sd", "second_delay"),
    *("second_share", "cv_recruits", "cv_linf", "cv_k", "measuring_sd", "unit", "seed"),
)


def _slider(name: str, label: str, help: str, default: Any, high: float, **more: Any) -> Slider:
    return Slider(name, label, help, default=default, low=more.pop("low", 0), high=high, **more)


def truth_controls(own: Settings) -> list[Control]:
    """`own` is what the user has set. Lengths that are not set keep their share of L∞."""
    linf = checks.positive("linf", own.get("linf", _LINF))
    trawl, gill_net = {"gear": "trawl"}, {"gear": "gill net"}

    def length(name: str, label: str, help: str, share: float, most: float, **more: Any) -> Slider:
        default = float(f"{share * linf:.3g}")
        return _slider(name, label, help, default, most * linf, low=linf / 200, **more)

    return [
        _slider("linf", "L∞", "", _LINF, 200, low=2, log=True),
        _slider("k", "K (per year)", "", 0.7, 5, low=0.1, log=True),
        _slider(
            "m",
            "M (per year)",
            "Follows Pauly's equation until you set it.",
            None,
            5,
            low=0.1,
            shown=lambda result: getattr(result, "m", None),
        ),
        _slider("f", "F (per year)", "", 1.0, 5, step=0.05),
        Choice("gear", "Gear", options={"Trawl": "trawl", "Gill net": "gill net"}),
        length("l50", "L50", "Half of the fish this long are kept.", 0.35, 0.9, when=trawl),
        length("spread", "L75 − L50", "", 0.04, 0.2, when=trawl),
        length("optimum", "Best length", "The net holds these fish best.", 0.55, 1, when=gill_net),
        length("sd", "SD of the net", "", 0.1, 0.3, when=gill_net),
        _slider("samples", "Samples", "", 12, 24, low=1, step=1),
        _slider("fish", "Fish in a sample", "", 300, 1000, low=20, step=10),
        *_FINER,
        _slider("measuring_sd", "Measuring error", "Its SD.", 0.0, linf / 10, advanced=True),
    ]


def _finer(name: str, label: str, help: str, default: float, high: float, **more: Any) -> Slider:
    return _slider(name, label, help, default, high, step=0.01, advanced=True, **more)


_PULSES = {"One pulse a year": 1, "Two pulses": 2, "Continuous": 0}
_FINER: list[Control] = [
    Choice("pulses", "Recruitment", options=_PULSES, advanced=True),
    _finer("anchor", "Anchor", "When the main pulse has length zero, 0 to 1.", 0.3, 1),
    _finer("pulse_sd", "SD of a pulse", "In years.", 0.06, 0.3, when={"pulses": (1, 2)}),
    _finer("second_delay", "Second pulse", "Years after the first.", 0.5, 1, when={"pulses": 2}),
    _finer("second_share", "Its share", "Of the year's recruits.", 0.4, 1, when={"pulses": 2}),
    _finer("cv_recruits", "CV of recruits", "Between year classes.", 0.0, 1.5),
    _finer("c", "C", "Seasonal growth: at 1 it stops once a year.", 0.0, 1),
    _finer("wp", "Winter point", "When growth is slowest, 0 to 1.", 0.0, 1),
    _finer("cv_linf", "CV of L∞", "Between fish.", 0.05, 0.3),
    _finer("cv_k", "CV of K", "Between fish.", 0.05, 0.3),
    Number("temperature", "Temperature (°C)", "For Pauly's M.", default=27, advanced=True),
    Choice("unit", "Unit", options={u: u for u in CENTIMETRES_IN}, default="cm", advanced=True),
    Text(
        "dates",
        "First date",
        "Or every date, with spaces between, in place of the number of samples.",
        default="2024-01-15",
        advanced=True,
    ),
    _slider("months", "Months apart", "", 1, 12, low=1, step=1, advanced=True),
    Toggle(
        "follow_catch",
        "Sample size follows the catch",
        "Samples of one size overstate the lean months.",
        default=True,
        advanced=True,
    ),
    Number("class_width", "Class width", blank="proposed", advanced=True),
    Number("seed", "Seed", "The same seed draws the same samples.", default=0, advanced=True),
]


def truth_arguments(settings: Settings) -> dict[str, Any]:
    """The arguments of `simulate`."""
    growth = Growth(**{name: settings[name] for name in ("linf", "k", "anchor", "c", "wp")})
    m = settings["m"]
    if m is None:
        m = round(pauly_m(growth, settings["temperature"], unit=settings["unit"]).m, 3)
    made = {"growth": growth, "m": m, "selection": _gear(settings), "dates": _dates(settings)}
    return made | {name: settings[name] for name in _AS_THEY_ARE}


def _gear(settings: Settings) -> Selection:
    if settings["gear"] == "gill net":
        return NormalSelection(settings["optimum"], settings["sd"])
    l50, spread = (checks.positive(name, settings[name]) for name in ("l50", "spread"))
    return LogisticSelection(l50, round(l50 + spread, 10))


def _dates(settings: Settings) -> tuple[str, ...]:
    given = settings["dates"]
    days = list(
        as_dates(re.split(r"[\s,;]+", given.strip(" ,;")) if isinstance(given, str) else given)
    )
    if len(days) == 1:
        count = checks.whole("samples", settings["samples"], 1, 600)
        months = checks.whole("months", settings["months"], 1, 12)
        days = [days[0] + pd.DateOffset(months=months * number) for number in range(count)]
    return tuple(day.date().isoformat() for day in days)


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


# More fish than this take too long to follow a slider. A small sample costs as much as 300.
_LIVE_FISH = 7200


class SimulatorPanel(Panel):
    key = SIMULATOR
    title = "Simulator"
    introduction = "Set the truth of a stock, then see whether the methods find it in its samples."

    def controls(self, sheet: Sheet) -> list[Control]:
        truth = truth_controls(sheet.settings.get(self.key, {}))
        waits = _is_slow(self.call(self.settings_in(sheet, truth), sheet))
        run = Button("run", "Run", action=partial(self.run, wait=False), primary=True)
        return [
            Button(
                "send",
                "Send to the workbench",
                "Undo brings your data back.",
                action=self.send,
                primary=True,
            ),
            *[run] * waits,
            *truth,
            Button("again", "Draw again", action=self.draw_again),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(simulate, **truth_arguments(settings), name="samples")

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        call = self.call(settings, sheet)
        return {self.key: Entry(call, slow=_is_slow(call))}

    def draw_again(self) -> None:
        """Other samples from the same truth."""
        self.set(seed=self.settings["seed"] + 1)

    def send(self) -> None:
        """Make these samples the stock's data. They go without their truth, to be estimated."""
        self.stock.load(self.result.data, temperature=self.settings["temperature"], example=True)


def _is_slow(call: Call) -> bool:
    fish = checks.number("fish", call.arguments.get("fish", 0))
    return len(call.arguments["dates"]) * max(fish, 300) > _LIVE_FISH
