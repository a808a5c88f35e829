"""The other methods that read growth, or L∞ alone, from the samples."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from fisat_widgets.chain.definition import DATA, GROWTH, LINF, fit_call
from fisat_widgets.chain.recipe import Call, Entry, Grid
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.charts.views import describe
from fisat_widgets.methods.growth.elefan.score import k_scan
from fisat_widgets.methods.growth.elefan.search import propose_window
from fisat_widgets.methods.growth.fitting import anchored_on
from fisat_widgets.methods.growth.linf import maximum_length, powell_wetherall
from fisat_widgets.methods.growth.shepherd import shepherd, slice_ages
from fisat_widgets.panels.shell.common import POOLING, class_controls, toggled
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Number,
    Numbers,
    Range,
    Settings,
    Slider,
    Toggle,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import chosen, held
from fisat_widgets.warning import GradedWarning, caution


class LikelihoodPanel(Panel):
    key = "likelihood_growth"
    title = "Likelihood fit"
    introduction = (
        "A second opinion on growth, with intervals. The red lines should follow the bars, and "
        "the residuals should show no pattern."
    )
    offers: ClassVar = {"growth": "growth"}
    slow = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Toggle("seasonal", "Seasonal growth (C and WP)"),
            Choice(
                "pulses",
                "Pulses a year",
                "How many times a year recruits come.",
                options={"Let the fit choose": None, "One": 1, "Two": 2},
            ),
            Number(
                "linf",
                with_unit("Hold L∞ at", sheet.get("data").unit),
                "From other knowledge, if large fish are rare.",
                blank="fitted",
            ),
            Number("k", "Hold K at", "Per year. To see how another K fits.", blank="fitted"),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return fit_call(self.key, sheet.get("data"), sheet.plan)

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {} if sheet.plan.growth_method == self.key else super().entries(settings, sheet)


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


class LinfPanel(Panel):
    """Its result has a `linf`. `source` names the method in the stock."""

    source: ClassVar[str]

    def adopt_linf(self) -> None:
        """Give the stock this L∞, with the K that keeps its φ′ and the anchor that fits them."""
        sheet = self.proposed({})
        result, old = sheet.get(self.key), sheet.warnings(["growth"], without="data")
        moved = sheet.get("growth").with_linf(result.linf).replace(t0=None)
        growth, doubts = anchored_on(self.stock.data, moved)
        title = f"{self.source} and φ′"
        choice = held(growth, result, self.key, [*old, *result.warnings, *doubts], title)
        self.stock.commit(f"use {self.source}", chosen(sheet, "growth", choice))

    def _use_button(self, label: str) -> Button:
        effect = "K changes with it, so that φ′ stays the same. Check it in ELEFAN."
        return Button("use", label, effect, action=self.adopt_linf, primary=True)


_VIEWS = {"Modified": "Powell–Wetherall plot", "Original": "Wetherall's original plot"}


class PowellWetherallPanel(LinfPanel):
    key = "powell_wetherall"
    title = "Powell–Wetherall"
    source = "Powell–Wetherall"
    introduction = "Choose the straight run of points. Its line meets the axis at L∞."

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            *class_controls(sheet.get("data")),
            Toggle("weighted", "Weight points by the fish above them"),
            Choice("view", "Plot", options=_VIEWS),
            self._use_button("Use this L∞"),
            POOLING,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        names = ("lengths", "exclude", "weighted", "pooling")
        return Call(powell_wetherall, data=DATA, **{name: settings[name] for name in names})

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        return [describe(results[self.key], settings["view"])]

    def pick(self, name: str, key: Any) -> None:
        self.set(**toggled(self.result.midlengths, self.result.chosen, key))


class MaximumLengthPanel(LinfPanel):
    key = "maximum_length"
    title = "Maximum length"
    source = "Lmax"
    introduction = "The largest fish of each sample tell how large a fish can be expected."

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Number(
                "samples", "Samples", "Predict the extreme of so many.", blank="as many as used"
            ),
            Numbers("exclude", "Leave out", "Largest lengths. Or click a point."),
            self._use_button("Use Lmax/0.95 as L∞"),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(maximum_length, data=DATA, **{n: settings[n] for n in ("samples", "exclude")})

    def pick(self, name: str, key: Any) -> None:
        result = self.result
        self.set(exclude=np.unique(result.largest[result.chosen == (result.largest == key)]))


class AgeSlicesPanel(Panel):
    key = "age_slices"
    title = "Age slices"
    introduction = "Numbers at age in each sample, cut along the stock's growth curve."
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Slider(
                "oldest",
                "Plus group",
                "This age group takes all older fish.",
                low=1,
                high=20,
                step=1,
                shown=lambda slices: slices.ages[-1],
            )
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(slice_ages, data=DATA, growth=GROWTH, oldest=settings["oldest"])
