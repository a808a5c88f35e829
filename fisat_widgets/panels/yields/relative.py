"""Relative yield and biomass per recruit."""

from collections.abc import Mapping
from typing import Any

from fisat_widgets.chain.definition import LC, LINF, K, M, yield_entry
from fisat_widgets.chain.recipe import Entry, Ratio, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Color, Figure, Points, Rule
from fisat_widgets.panels.shell.controls import Choice, Control, Settings, Slider
from fisat_widgets.panels.shell.panel import Panel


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
