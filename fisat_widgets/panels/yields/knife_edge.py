"""A knife edge against wider ogives."""

from fisat_widgets import checks
from fisat_widgets.chain.definition import LINF, SELECTION, K, M
from fisat_widgets.chain.recipe import Call, Ratio
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.selection.curves import LogisticSelection
from fisat_widgets.methods.yields.relative import knife_edge_comparison
from fisat_widgets.panels.shell.controls import Choice, Control, Settings, Slider
from fisat_widgets.panels.shell.panel import Panel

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
