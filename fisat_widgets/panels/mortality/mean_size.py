"""Z from mean length or mean weight."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from fisat_widgets.chain.definition import DATA, GROWTH, K
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.methods.mortality.mean_size import (
    ault_ehrhardt_z,
    beverton_holt_z,
    mean_weight_z,
)
from fisat_widgets.panels.mortality.catch_curve import GEAR_AND_M
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Slider
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.panels.shell.points import POOLING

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
