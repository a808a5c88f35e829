"""Z from the lengths of the samples."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from fisat_widgets.chain.definition import DATA, GEAR, GROWTH, K
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.methods.mortality.comparison import sample_years, z_by_year
from fisat_widgets.methods.mortality.cumulated import jones_van_zalinge
from fisat_widgets.methods.mortality.mean_size import (
    ault_ehrhardt_z,
    beverton_holt_z,
    mean_weight_z,
)
from fisat_widgets.methods.selection.recruitment import MONTHS
from fisat_widgets.panels.shell.common import (
    GEAR_KIND,
    POOLING,
    TEMPERATURE,
    class_controls,
    toggled,
)
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Slider, Toggle
from fisat_widgets.panels.shell.panel import Panel

# What a method of Z from lengths needs, to judge whether the gear misses large fish.
GEAR_AND_M = {"gear": GEAR, "m": Ref("m", optional=True)}


class ClassPointsPanel(Panel):
    """A panel whose result has `midlengths` and `chosen`, which a click on a point changes."""

    def pick(self, name: str, key: Any) -> None:
        self.set(**toggled(self.result.midlengths, self.result.chosen, key))


class CatchCurvePanel(ClassPointsPanel):
    key = "catch_curve"
    title = "Catch curve"
    introduction = "Choose the straight, falling points. Their slope is total mortality, Z."
    offers: ClassVar = {"z": "z"}

    @property
    def also_shows(self) -> tuple[str, ...]:  # type: ignore[override]
        """M, F, E and the ogive appear only while the stock takes them from here."""
        sheet = self.stock.sheet
        needed = sheet.needs(["exploitation"])
        shown = {
            "natural_mortality": "natural_mortality" in needed
            and not sheet.stops("natural_mortality"),
            "exploitation": self.key in needed,
            "capture": "capture" in sheet.needs(["selection"]),
        }
        return tuple(name for name, is_shown in shown.items() if is_shown)

    def controls(self, sheet: Sheet) -> list[Control]:
        return [*class_controls(sheet.get("data")), TEMPERATURE, GEAR_KIND, POOLING]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {}


class JonesVanZalingePanel(ClassPointsPanel):
    key = "jones_van_zalinge"
    title = "Jones–van Zalinge"
    introduction = "A catch curve of cumulated numbers. The slope of its straight part is Z/K."
    offers: ClassVar = {"z": "z"}

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            *class_controls(sheet.get("data")),
            Toggle(
                "search_linf",
                "Search for the straightest L∞",
                "For this plot only. K changes with it, so that φ′ stays the same.",
            ),
            POOLING,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(jones_van_zalinge, data=DATA, growth=GROWTH, **GEAR_AND_M, **settings)


_METHODS = {
    "Beverton–Holt": "beverton-holt",
    "Ault–Ehrhardt": "ault-ehrhardt",
    "From mean weight": "weight",
}
_BY_LENGTH = {"method": ("beverton-holt", "ault-ehrhardt")}
_WEIGHTS = {
    "mean_weight": ("Mean weight", "Of the fish above the cut-off weight."),
    "cutoff_weight": ("Cut-off weight", "From this weight on, the gear catches every fish."),
    "winf": ("W∞", "The weight at L∞. Give all three in one unit."),
}


class MeanSizePanel(Panel):
    key = "mean_size_z"
    title = "Z from mean size"
    introduction = "The faster fish die, the nearer their mean size is to the size at capture."
    offers: ClassVar = {"z": "z"}

    def controls(self, sheet: Sheet) -> list[Control]:
        data = sheet.get("data")
        return [
            Choice("method", "Method", options=_METHODS, always=True),
            Slider(
                "cutoff",
                "L′",
                "From this length on, the gear catches every fish. Or click the histogram.",
                low=data.edges[0],
                high=data.edges[-1],
                step=data.class_width,
                shown=lambda result: result.cutoff,
                when=_BY_LENGTH,
            ),
            Number(
                "lmax",
                "Lmax",
                "The largest length that the gear catches.",
                blank="from the samples",
                when={"method": "ault-ehrhardt"},
            ),
            Number(
                "mean_length",
                "Mean length",
                "Type one to use it in place of the samples.",
                blank="from the samples",
                when=_BY_LENGTH,
            ),
            *(Number(name, *words, when={"method": "weight"}) for name, words in _WEIGHTS.items()),
            replace(POOLING, when=_BY_LENGTH),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        if settings["method"] == "weight":
            mean, cutoff, winf = (settings[name] for name in _WEIGHTS)
            return Call(mean_weight_z, mean_weight=mean, cutoff=cutoff, winf=winf, k=K)
        truncated = settings["method"] == "ault-ehrhardt"
        method = ault_ehrhardt_z if truncated else beverton_holt_z
        limits = {name: settings[name] for name in ("cutoff", "lmax")[: 1 + truncated]}
        shared = {"growth": GROWTH, **GEAR_AND_M}
        sampled = Call(method, data=DATA, **shared, **limits, pooling=settings["pooling"])
        if settings["mean_length"] is None:
            return sampled
        # A limit left to the samples stays where the user saw it.
        seen = sheet.find(sampled)
        limits = {n: getattr(seen, n, None) if at is None else at for n, at in limits.items()}
        return Call(method, data=settings["mean_length"], **shared, **limits)

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        figures = super().figures(results, settings)
        return figures if settings["mean_length"] is None else figures[-1:]

    def pick(self, name: str, key: Any) -> None:
        edges = self.stock.data.edges
        self.set(cutoff=edges[np.abs(edges - key[0]).argmin()])


_YEARLY_METHODS = {
    "Catch curve": "catch curve",
    "Jones–van Zalinge": "jones-van zalinge",
    "Beverton–Holt": "beverton-holt",
}


class ZByYearPanel(Panel):
    key = "z_by_year"
    title = "Z year by year"
    introduction = (
        "For samples of several years: is mortality rising? Every year uses the same classes."
    )
    offers: ClassVar = {"z": "z"}
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        data = sheet.get("data")
        first_month = sheet.settings.get(self.key, {}).get("first_month", 1)
        years = sample_years(data, first_month)[data.totals > 0].tolist()
        return [
            Choice("method", "Method", options=_YEARLY_METHODS),
            class_controls(data)[0],
            Choice(
                "year",
                "Chosen year",
                "The one whose Z the stock can use. Or click its point.",
                options={"The last": None} | {str(year): year for year in years},
            ),
            Choice(
                "first_month",
                "Years start in",
                options={name: number for number, name in enumerate(MONTHS, 1)},
                advanced=True,
            ),
            POOLING,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(z_by_year, data=DATA, growth=GROWTH, **GEAR_AND_M, **settings)

    def pick(self, name: str, key: Any) -> None:
        self.set(year=int(key))
