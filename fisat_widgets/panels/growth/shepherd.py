"""Shepherd's K-scan over ELEFAN's, and his response surface."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from fisat_widgets.chain.definition import DATA, LINF
from fisat_widgets.chain.recipe import Call, Entry, Grid
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.charts.views import describe
from fisat_widgets.methods.growth.elefan.score import k_scan
from fisat_widgets.methods.growth.elefan.search import propose_window
from fisat_widgets.methods.growth.shepherd import shepherd
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Number,
    Range,
    Settings,
    Slider,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.warning import GradedWarning, caution

_FORMS = {"Corrected for drift": True, "Original": False}
_SURFACE, _ELEFAN = "shepherd_surface", "shepherd_elefan"


class ShepherdPanel(Panel):
    key = "shepherd"
    title = "Shepherd's method"
    introduction = "A second opinion on K. Trust it most where its top and ELEFAN's coincide."
    offers: ClassVar = {"growth": "growth"}
    asides = (_SURFACE, _ELEFAN)

    def controls(self, sheet: Sheet) -> list[Control]:
        data = sheet.get("data")
        longest = data.edges[-1]
        lengths: dict[str, Any] = {"low": 0.5 * longest, "high": 2 * longest}
        return [
            Slider(
                "linf",
                with_unit("L∞", data.unit),
                "The stock's, until you move it.",
                default=LINF,
                resets=("k",),
                **lengths,
            ),
            Number("k", "K (per year)", "Or click the scan or the surface.", blank="the best"),
            Choice(
                "corrected",
                "Score",
                "The original favours high K. The correction is this project's own.",
                options=_FORMS,
                resets=("k",),
            ),
            Range("k_range", "Range of K", low=0.05, high=15, step=0.05, default=(0.1, 10.0)),
            Range(
                "linf_range",
                "Range of L∞",
                "For the surface.",
                default=tuple(float(f"{share * data.largest:.3g}") for share in (0.85, 1.35)),
                **lengths,
            ),
            Button("best", "Go to the top of the surface", action=self.go_to_best),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        linf, (low_k, high_k) = settings["linf"], settings["k_range"]
        ks = Grid(low_k, high_k, 101, log=True)
        at = None if settings["k"] is None else (linf, settings["k"])
        scored = {"data": DATA, "k": ks, "corrected": settings["corrected"]}
        low, high = settings["linf_range"]
        window = propose_window(sheet.get("data"))
        return {
            self.key: Entry(Call(shepherd, **scored, linf=linf, at=at)),
            _SURFACE: Entry(Call(shepherd, **scored, linf=Grid(low, high, 30))),
            _ELEFAN: Entry(Call(k_scan, data=DATA, linf=linf, k=ks, window=window)),
        }

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        fit = results[self.key]
        figures = [describe(fit, "K-scan"), describe(fit, "Curves")]
        if other := results.get(_ELEFAN):
            line = Lines(other.k, other.rn, label="ELEFAN", color=Color.GREEN, right=True)
            figures[0] = replace(figures[0].with_marks(line), right=Axis("ELEFAN's Rn", 0))
        if surface := results.get(_SURFACE):
            linf, k = fit.growth.linf, fit.growth.k
            inside = (
                surface.linf[0] <= linf <= surface.linf[-1] and surface.k[0] <= k <= surface.k[-1]
            )
            here = Points([linf] * int(inside), [k] * int(inside), color=Color.RED)
            figures.append(describe(surface).with_marks(here))
        return figures

    def doubts(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        settings = self.settings_in(sheet, controls)
        edge = caution(
            "linf_at_edge", "This L∞ is at the edge of the surface, so a better one may lie beyond."
        )
        return super().doubts(sheet, controls) + [edge] * (
            settings["linf"] in settings["linf_range"]
        )

    def pick(self, name: str, key: Any) -> None:
        clicked = zip(("k",) if name == "k" else ("linf", "k"), key, strict=False)
        self.set(**{control: float(f"{value:.4g}") for control, value in clicked})

    def go_to_best(self) -> None:
        """Move L∞ to that of the surface's best cell. The scan then finds its K."""
        self.set(linf=self.completed(self.stock.sheet).get(_SURFACE).growth.linf)
