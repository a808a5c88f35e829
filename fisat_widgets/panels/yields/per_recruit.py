"""Yield and spawning per recruit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fisat_widgets import checks
from fisat_widgets.chain.definition import (
    DATA,
    GROWTH,
    LC,
    LINF,
    SELECTION,
    UNIT,
    K,
    M,
    knife_edge_doubts,
    yield_entry,
)
from fisat_widgets.chain.recipe import Call, Entry, Ratio, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Color, Figure, Points, Rule
from fisat_widgets.methods.selection.curves import LogisticSelection
from fisat_widgets.methods.yields.indicators import length_indicators
from fisat_widgets.methods.yields.per_recruit import spawning_potential, yield_per_recruit
from fisat_widgets.methods.yields.relative import knife_edge_comparison
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Slider, picked
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.status import known_values
from fisat_widgets.panels.vpa import NATURAL, STOCK_F, WEIGHT_A, WEIGHT_B
from fisat_widgets.warning import GradedWarning, caution


class YieldPanel(Panel):
    key = "relative_yield"
    title = "Relative yield per recruit"
    introduction = (
        "The sliders start at the stock's estimates. Move them, or click the isopleths, to ask "
        "what other fishing would give. Reset takes them back."
    )
    speaks_for = ("relative_yield",)

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Slider(
                "e",
                "E",
                "The share of deaths due to fishing, F/Z.",
                low=0,
                high=0.99,
                step=0.01,
                default=Ref("exploitation", "e", optional=True),
                what_if=True,
            ),
            Slider(
                "lc_over_linf",
                "Lc/L∞",
                "Length at first capture, as a share of L∞.",
                low=0.05,
                high=0.95,
                step=0.01,
                default=Ratio(LC, LINF),
                fallback=0.5,
                what_if=True,
            ),
            Slider(
                "m_over_k",
                "M/K",
                "Natural mortality over the rate of growth.",
                low=0.25,
                high=5,
                step=0.05,
                default=Ratio(M, K),
                fallback=2.0,
                what_if=True,
            ),
            Choice(
                "ogive",
                "Selection",
                "A knife edge overstates Emax when the ogive is wide.",
                options={"Knife edge at Lc": False, "The stock's curve": True},
            ),
            Choice(
                "biomass",
                "Biomass",
                options={"Of catchable fish, as FiSAT": "catchable", "Of all sizes": "total"},
                advanced=True,
            ),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {self.key: yield_entry(sheet, **settings)}

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        curves, isopleths = super().figures(results, settings)
        e, lc = self.stock.e, self.stock.sheet.find(Ratio(LC, LINF))
        if e is None or lc is None:
            return [curves, isopleths]
        now = Points(e, lc, label="The stock now", color=Color.ORANGE, shape="cross", size=1.3)
        return [
            curves.with_marks(Rule(x=e, text="Now", color=Color.RED)),
            isopleths.with_marks(now),
        ]

    def pick(self, name: str, key: Any) -> None:
        self.set(e=round(key[0], 2), lc_over_linf=round(key[1], 2))


_OGIVES = {"Pauly 1998, Table 1": "pauly", "The stock's curve": "stock", "Of any width": "logistic"}


class KnifeEdgePanel(Panel):
    key = "knife_edge"
    title = "Knife edge against ogive"
    introduction = (
        "A knife edge spares every small fish, and a real trawl does not. The wider its ogive, "
        "the more a knife edge overstates the yield and the best effort."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        of_stock = sheet.settings.get(self.key, {}).get("ogive") == "stock"
        drawn = {"ogive": "logistic"}
        return [
            Choice("ogive", "Ogive", options=_OGIVES, resets=("m_over_k",), always=True),
            Slider(
                "m_over_k",
                "M/K",
                "Natural mortality over the rate of growth.",
                low=0.25,
                high=5,
                step=0.05,
                default=Ratio(M, K) if of_stock else 2.0,
                fallback=2.0,
                what_if=True,
            ),
            Slider(
                "lc_over_linf",
                "Lc/L∞",
                low=0.1,
                high=0.9,
                step=0.01,
                default=0.5,
                when=drawn,
                what_if=True,
            ),
            Slider(
                "width",
                "Selection range",
                "L75 − L25, as a share of L∞.",
                low=0.02,
                high=0.5,
                step=0.01,
                default=0.2,
                when=drawn,
                what_if=True,
            ),
            Choice(
                "biomass",
                "Biomass",
                options={"Of all sizes": "total", "Of catchable fish": "catchable"},
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        gear: dict[str, object] = {}
        if settings["ogive"] == "stock":
            gear = {"selection": SELECTION, "linf": LINF}
        elif settings["ogive"] == "logistic":
            lc, width = (
                checks.positive(name, settings[name]) for name in ("lc_over_linf", "width")
            )
            gear = {"selection": LogisticSelection(lc, round(lc + width / 2, 10)), "linf": 1.0}
        return Call(
            knife_edge_comparison,
            m_over_k=settings["m_over_k"],
            biomass=settings["biomass"],
            **gear,
        )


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
