"""ELEFAN I: drag a growth curve over the samples."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from fisat_widgets import checks
from fisat_widgets.chain.definition import (
    BY_HAND,
    DATA,
    GIVEN,
    GROWTH,
    growth_citation,
    is_own_growth,
    own_growth,
)
from fisat_widgets.chain.recipe import Call, Grid, Ref
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.charts.figure import Color, Figure, Points, Rule
from fisat_widgets.charts.views import describe
from fisat_widgets.methods.growth.elefan.score import (
    SYMBOLS,
    best_anchor,
    elefan_score,
    k_scan,
    response_surface,
)
from fisat_widgets.methods.growth.elefan.search import elefan
from fisat_widgets.methods.handling.regrouping import regroup
from fisat_widgets.panels.growth.elefan_controls import (
    advanced_controls,
    curve_controls,
    sample_controls,
)
from fisat_widgets.panels.shell.controls import (
    Button,
    Control,
    Settings,
    Text,
    Toggle,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.adoption import adopted

_GRID = 30
# These change no score, so they leave the stock's curve at the anchor that it has.
_NOT_SCORED = {"view", "surface", "seasonal", "linf_range", "k_range"}


class ElefanPanel(Panel):
    """Its sliders are the stock's growth curve, so every other panel follows them."""

    key = "elefan_score"
    title = "ELEFAN I"
    introduction = "Lay the curves through the peaks: drag, click a plot on the right, or search."
    speaks_for = ("growth",)
    asides = ("k_scan", "response_surface")

    def controls(self, sheet: Sheet) -> list[Control]:
        data = sheet.get("data")
        search = partial(self.find_best_fit, wait=False)
        return [
            *curve_controls(data),
            Text(
                "source",
                "Source of this curve",
                "If it is a published one, type L∞ and K above and cite it here.",
                default=growth_citation(sheet),
            ),
            *sample_controls(data),
            Toggle("seasonal", "Search for seasons too (C and WP)"),
            Button("search", "Find best fit", action=search, primary=True),
            *advanced_controls(data),
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        scoring, start = _scoring(settings), _start(settings)
        growth: Ref | Call = GROWTH
        if settings["anchoring"] != "hand":
            growth = Call(best_anchor, growth=GROWTH, start=start, **scoring)
        held: dict[str, Any] = {name: Ref("growth", name) for name in SYMBOLS}
        # The surface shows the ground around the search too, so that a top beyond it is seen.
        (low_linf, high_linf), (low_k, high_k) = settings["linf_range"], settings["k_range"]
        grids = {
            "linf": Grid(round(0.9 * low_linf, 3), round(1.2 * high_linf, 3), _GRID),
            "k": Grid(round(low_k / 3, 3), round(2 * high_k, 3), _GRID, log=True),
            "c": Grid(0, 1, 21),
            "wp": Grid(0, 1, 25),
        }
        surface = held | {name: grids[name] for name in settings["surface"]}
        return {
            self.key: Entry(Call(elefan_score, growth=growth, **scoring)),
            "k_scan": Entry(Call(k_scan, **scoring, **held | {"k": None}, start=start)),
            "response_surface": Entry(Call(response_surface, **scoring, **surface, start=start)),
        }

    def proposed(self, changes: dict[str, Any]) -> Sheet:
        curve = {name: changes.pop(name) for name in (*SYMBOLS, "anchor") if name in changes}
        cited = changes.pop("source", None)
        sheet = super().proposed(changes | ({"anchoring": "hand"} if "anchor" in curve else {}))
        if cited is not None:
            source = checks.instance("source", cited, str).strip() or BY_HAND
            sheet = sheet.changed(
                {"growth": own_growth(sheet.get("data"), sheet.get("growth"), source)}
            )
        if not curve and changes.keys() <= _NOT_SCORED:
            return sheet
        entry = sheet.entries["growth"]
        if not curve and isinstance(entry.recipe, Ref):
            return sheet
        moved = sheet.changed({"growth": Entry(sheet.get("growth").replace(**curve))})
        growth = moved.get(self.key).growth
        if curve:
            source = entry.source if is_own_growth(sheet) and entry.source != GIVEN else BY_HAND
            entry = own_growth(sheet.get("data"), growth, source)
        return sheet.changed({"growth": replace(entry, recipe=growth)})

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        growth = results[self.key].growth
        figures = [describe(results[self.key], settings["view"])]
        if scan := results.get("k_scan"):
            figures.append(describe(scan).with_marks(Rule(x=growth.k, color=Color.RED)))
        if surface := results.get("response_surface"):
            x, y = (getattr(growth, name) for name in surface.axes)
            figure = describe(surface)
            inside = all(
                a.min() <= at <= a.max()
                for a, at in zip(surface.axes.values(), (x, y), strict=True)
            )
            figures.append(figure.with_marks(Points([x] * inside, [y] * inside, color=Color.RED)))
        return figures

    def pick(self, name: str, key: Any) -> None:
        values = dict(zip(("k",) if name == "k" else self.settings["surface"], key, strict=False))
        # The scans show each curve at its best anchor, so the click must lead there too.
        by_hand = self.settings["anchoring"] == "hand"
        self.set(**values, **({"anchoring": "best"} if by_hand else {}))

    def find_best_fit(self, *, wait: bool = True) -> None:
        """Search within the ranges of L∞ and K, and move the sliders to the best curve."""
        settings = self.settings
        search = Call(
            elefan,
            **_scoring(settings),
            linf=settings["linf_range"],
            k=settings["k_range"],
            seasonal=settings["seasonal"],
            start=_start(settings),
        )
        use = partial(adopted, name="growth", estimate=Ref("elefan_fit", "growth"))
        self.start("elefan_fit", Entry(search, slow=True), use, wait=wait)


def _scoring(settings: Settings) -> dict[str, Any]:
    width = settings["class_width"]
    data = DATA if width is None else Call(regroup, data=DATA, class_width=width)
    return {"data": data, **{name: settings[name] for name in ("window", "max_age", "damp_rare")}}


def _start(settings: Settings) -> tuple[str, float] | None:
    fixed = settings["anchoring"] == "start"
    return (settings["start_date"], settings["start_length"]) if fixed else None
