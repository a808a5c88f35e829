"""Yield per recruit in grams, and spawning per recruit."""

from dataclasses import replace
from typing import Any

from fisat_widgets.chain.definition import (
    DATA,
    GROWTH,
    LC,
    LINF,
    SELECTION,
    UNIT,
    knife_edge_doubts,
)
from fisat_widgets.chain.recipe import Call, Entry, Ratio
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.yields.indicators import length_indicators
from fisat_widgets.methods.yields.per_recruit import spawning_potential, yield_per_recruit
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Slider
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.status.known import known_values
from fisat_widgets.panels.vpa.common import NATURAL, STOCK_F, WEIGHT_A, WEIGHT_B, picked
from fisat_widgets.warning import GradedWarning, caution

_TMAX = Number(
    "tmax", "tmax (years)", "The age at which fish leave the fishery.", blank="never", advanced=True
)


def _length(sheet: Sheet, name: str, label: str, help: str, **details: Any) -> Slider:
    unit, linf = sheet.evaluate(UNIT), sheet.evaluate(LINF)
    label = f"{label} ({unit})" if unit else label
    return Slider(name, label, help, low=0.05 * linf, high=0.95 * linf, **details)


def _fishing(sheet: Sheet) -> list[Control]:
    half = float(f"{sheet.evaluate(LINF) / 2:.3g}")
    return [
        Slider(
            "f",
            "F",
            "Fishing mortality, per year.",
            low=0,
            high=6,
            step=0.01,
            default=STOCK_F,
            what_if=True,
        ),
        _length(
            sheet, "lc", "Lc", "Length at first capture.", default=LC, fallback=half, what_if=True
        ),
        replace(NATURAL, what_if=True),
        Choice(
            "ogive", "Selection", options={"Knife edge at Lc": False, "The stock's curve": True}
        ),
    ]


def _arguments(settings: Settings, *names: str) -> dict[str, Any]:
    gear = {"selection": SELECTION} if settings["ogive"] else {}
    return {"growth": GROWTH} | picked(settings, ("m", "lc", "f", "b", "tmax", *names)) | gear


class YieldPerRecruitPanel(Panel):
    key = "yield_per_recruit"
    title = "Yield per recruit"
    introduction = (
        "Beverton and Holt's model in grams. Move the sliders or click the isopleths. The "
        "eumetric line gives the best Lc for each F."
    )
    speaks_for = ("yield_per_recruit",)

    def controls(self, sheet: Sheet) -> list[Control]:
        help = "The age at which recruits are counted."
        tr = Number("tr", "tr (years)", help, blank="at length zero", advanced=True)
        return [*_fishing(sheet), WEIGHT_A, WEIGHT_B, tr, _TMAX]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(yield_per_recruit, **_arguments(settings, "a", "tr"), unit=UNIT)

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        warnings = knife_edge_doubts(sheet, settings["ogive"])
        return {self.key: Entry(self.call(settings, sheet), warnings=warnings)}

    def pick(self, name: str, key: Any) -> None:
        self.set(f=float(f"{key[0]:.3g}"), lc=float(f"{key[1]:.3g}"))


class SpawningPanel(Panel):
    key = "spawning"
    title = "Spawning potential"
    introduction = "Give the length at maturity, to see how much spawning this fishing leaves."
    also_shows = ("length_indicators",)
    speaks_for = ("spawning",)

    def controls(self, sheet: Sheet) -> list[Control]:
        help = "The length at which half of the females are mature."
        lm = _length(sheet, "lm", "Lm", help, default=self._known_lm(sheet) or Ratio(LINF, 1.5))
        return [lm, *_fishing(sheet), WEIGHT_B, _TMAX]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(spawning_potential, **_arguments(settings, "lm"))

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        is_given = "lm" in sheet.settings.get(self.key, {})
        guess = caution(
            "guessed_input",
            "Lm is only a guess, two thirds of L∞, and all of this rests on it. Give your own.",
        )
        warnings: tuple[GradedWarning, ...] = (guess,) * (
            not is_given and not self._known_lm(sheet)
        )
        warnings += knife_edge_doubts(sheet, settings["ogive"])
        sizes = Call(
            length_indicators, data=DATA, growth=GROWTH, **picked(settings, ("m", "lm", "b"))
        )
        return {
            self.key: Entry(self.call(settings, sheet), warnings=warnings),
            "length_indicators": Entry(sizes),
        }

    def _known_lm(self, sheet: Sheet) -> float | None:
        lm = known_values(sheet).get("lm")
        return lm if lm and lm < sheet.evaluate(LINF) else None
