"""ELEFAN I: drag a growth curve over the samples."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial
from itertools import combinations
from typing import Any

from fisat_widgets import checks
from fisat_widgets.chain.definition import GROWTH, fit_call, in_classes
from fisat_widgets.chain.plan import ELEFAN_FIT, Given, Held, Plan, Taken
from fisat_widgets.chain.recipe import Call, Entry, Grid, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Color, Figure, Points, Rule
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.charts.views import describe
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.score import (
    SYMBOLS,
    best_anchor,
    elefan_score,
    k_scan,
    response_surface,
)
from fisat_widgets.methods.growth.elefan.search import propose_bounds, propose_window
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Number,
    Range,
    Settings,
    Slider,
    Text,
    Toggle,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import chosen, edited
from fisat_widgets.warning import caution

_FROM_START = {"anchoring": "start"}


@lru_cache(maxsize=4)
def _curve_controls(data: LengthFrequency) -> list[Control]:
    def slider(name: str, label: str, text: str, low: float, high: float, **more: Any) -> Slider:
        return Slider(name, label, text, low=low, high=high, default=Ref("growth", name), **more)

    longest, dates = data.edges[-1], list(data.dates[data.totals > 0].strftime("%Y-%m-%d"))
    first = data.counts[:, data.totals > 0][:, 0]
    anchorings = {
        "Follows its best value": "best",
        "Set by hand": "hand",
        "From a starting point": "start",
    }
    return [
        slider(
            "linf",
            with_unit("L∞", data.unit),
            "The length that old fish approach.",
            0.5 * longest,
            2 * longest,
        ),
        slider("k", "K (per year)", "How fast they approach it.", 0.05, 10, log=True),
        slider("c", "C", "Strength of the seasons: at 1, growth stops once a year.", 0, 1),
        slider("wp", "WP", "Time of year when growth is slowest; 0 is 1 January.", 0, 1),
        Slider(
            "anchor",
            "Anchor",
            "Time of year when a cohort has length zero. It is not t0.",
            low=0,
            high=1,
            step=0.005,
            shown=lambda score: score.growth.anchor,
        ),
        Choice("anchoring", "The anchor", options=anchorings),
        Choice(
            "start_date",
            "Starting sample",
            options=dict(zip(dates, dates, strict=True)),
            when=_FROM_START,
        ),
        Slider(
            "start_length",
            "Starting length",
            "The curve passes through this length in that sample.",
            low=data.midlengths[0],
            high=data.midlengths[-1],
            step=data.class_width / 2,
            default=data.midlengths[first.argmax()],
            when=_FROM_START,
        ),
    ]


@lru_cache(maxsize=4)
def _sample_controls(data: LengthFrequency) -> list[Control]:
    widths = [
        data.class_width * times for times in (2, 3, 4, 5, 10) if len(data.midlengths) >= 4 * times
    ]
    options = {f"{data.class_width:g} (as read)": None} | {f"{width:g}": width for width in widths}
    return [
        Slider(
            "window",
            "Window (classes)",
            "Odd, and about as wide as a young cohort.",
            low=3,
            high=21,
            step=2,
            default=propose_window(data),
        ),
        Choice("class_width", "Class width", options=options),
        Choice("view", "Show", options={name: name for name in ("Peaks and troughs", "Counts")}),
    ]


@lru_cache(maxsize=4)
def _advanced_controls(data: LengthFrequency) -> list[Control]:
    bounds, longest = propose_bounds(data), data.edges[-1]
    pairs = {f"{SYMBOLS[x]} and {SYMBOLS[y]}": (x, y) for x, y in combinations(SYMBOLS, 2)}
    controls = [
        Range(
            "linf_range",
            "Range of L∞",
            "For the search. The surface reaches a little further.",
            low=0.5 * longest,
            high=2 * longest,
            default=bounds["linf"],
        ),
        Range("k_range", "Range of K", low=0.05, high=15, step=0.05, default=bounds["k"]),
        Choice("surface", "Surface over", options=pairs),
        Number(
            "max_age",
            "Oldest age (years)",
            "How long a cohort is followed. Under 1 for squid or shrimp.",
            blank="to 95% of L∞",
        ),
        Toggle("damp_rare", "Lower the peaks that hold few fish"),
    ]
    return [replace(control, advanced=True) for control in controls]


_GRID = 30
# These change no score, so they leave the stock's curve at the anchor that it has.
_NOT_SCORED = {"view", "surface", "seasonal", "linf_range", "k_range", "wp"}
_SEARCH = ("seasonal", "window", "max_age", "damp_rare", "class_width")
_OWN_RANGES = ("linf_range", "k_range", "class_width")
_UNCONFIRMED = caution(
    "curve_unconfirmed",
    "No fit of growth to these samples could be trusted, and this curve was set by hand in its "
    "place. Z, M and E are only as good as the curve. If it is a published one, cite it.",
    "life_history",
)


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
            *_curve_controls(data),
            Text(
                "source",
                "Source of this curve",
                "If it is a published one, first type L∞ and K above, and then cite it here.",
                default=_citation(sheet),
            ),
            *_sample_controls(data),
            Toggle("seasonal", "Search for seasons too (C and WP)"),
            Button("search", "Find best fit", action=search, primary=True),
            *_advanced_controls(data),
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
            "k": Grid(
                round(low_k / 3, 3) or low_k, round(2 * high_k, 3) or high_k, _GRID, log=True
            ),
            "c": Grid(0, 1, 21),
            "wp": Grid(0, 1, 25),
        }
        surface = held | {name: grids[name] for name in settings["surface"]}
        return {
            self.key: Entry(Call(elefan_score, growth=growth, **scoring)),
            "k_scan": Entry(Call(k_scan, **scoring, **held | {"k": None}, start=start)),
            "response_surface": Entry(Call(response_surface, **scoring, **surface, start=start)),
        }

    def settings_in(self, sheet: Sheet, controls: list[Control]) -> dict[str, Any]:
        settings = super().settings_in(sheet, controls)
        return settings | {"wp": Ref("growth", "wp")} if sheet.get("growth").c else settings

    def proposed(self, changes: dict[str, Any]) -> Sheet:
        before, old = self.stock.sheet, self.stock.growth
        curve = {name: changes.pop(name) for name in (*SYMBOLS, "anchor") if name in changes}
        cited = changes.pop("source", None)
        if "anchor" in curve:
            changes["anchoring"] = "hand"
        moved = old.replace(**curve)
        # Without seasons WP moves no curve, so it waits among the settings until there are some.
        if "wp" in curve:
            changes["wp"] = curve["wp"]
        if not moved.c:
            moved = moved.replace(wp=old.wp)
        elif not old.c and "wp" not in curve:
            moved = moved.replace(wp=before.settings.get(self.key, {}).get("wp", old.wp))
        sheet, choice = super().proposed(changes), before.plan.growth
        is_fixed = isinstance(choice, Given | Held)
        if moved != old or (is_fixed and not changes.keys() <= _NOT_SCORED):
            anchored = sheet.showing({"growth": Entry(moved)}).get(self.key).growth
        else:
            anchored = old
        citation = None if cited is None else checks.instance("source", cited, str).strip()
        if citation and moved == old and not isinstance(choice, Given):
            raise InputError(
                "This curve was fitted here, so it has no other source. First type the published "
                "L∞ and K, and then cite them.",
                code="fit_cited",
            )
        if moved != old or citation not in (None, _citation(before)):
            # A publication gives no anchor, so to move only that keeps the citation.
            is_same = moved.replace(anchor=old.anchor) == old
            citation = _citation(before) * is_same if citation is None else citation
            return self.completed(chosen(sheet, "growth", _by_hand(before, anchored, citation)))
        if isinstance(choice, Given | Held) and anchored != old:
            return self.completed(edited(sheet, growth=replace(choice, value=anchored)))
        return sheet

    def _as_it_started(self) -> Sheet:
        sheet, first = super()._as_it_started(), self._first.growth
        choice = sheet.plan.growth
        if isinstance(first, Given) and first.by_hand:
            return chosen(sheet, "growth", first)
        if isinstance(choice, Given) and choice.by_hand:
            return chosen(sheet, "growth", choice.replaced)
        return sheet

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
        sheet, settings = self.stock.sheet, self.settings
        search = {name: settings[name] for name in _SEARCH} | {"start": _start(settings)}
        # Ranges that the user left alone are proposed afresh for each resample.
        if not sheet.settings.get(self.key, {}).keys().isdisjoint(_OWN_RANGES):
            search |= {"linf": settings["linf_range"], "k": settings["k_range"]}
        call = fit_call(ELEFAN_FIT, self.stock.data, Plan(settings={ELEFAN_FIT: search}))

        def use(sheet: Sheet) -> Sheet:
            taken = Taken(ELEFAN_FIT, "growth")
            return chosen(edited(sheet, settings={ELEFAN_FIT: search}), "growth", taken)

        self.start(ELEFAN_FIT, Entry(call, slow=True), use, wait=wait)


def _citation(sheet: Sheet) -> str:
    return getattr(sheet.plan.growth, "citation", "")


def _by_hand(before: Sheet, growth: Growth, citation: str) -> Given:
    old = before.plan.growth
    if isinstance(old, Given) and old.by_hand:
        return replace(old, value=growth, citation=citation)
    doubts = (_UNCONFIRMED,) * bool(before.stops("growth"))
    return Given(growth, citation, by_hand=True, replaced=old, warnings=doubts)


def _scoring(settings: Settings) -> dict[str, Any]:
    data = in_classes(settings["class_width"])
    return {"data": data, **{name: settings[name] for name in ("window", "max_age", "damp_rare")}}


def _start(settings: Settings) -> tuple[str, float] | None:
    fixed = settings["anchoring"] == "start"
    return (settings["start_date"], settings["start_length"]) if fixed else None
