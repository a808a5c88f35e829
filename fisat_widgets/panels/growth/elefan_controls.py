"""The controls of the ELEFAN panel. They are cached, since a drag asks for them often."""

from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from typing import Any

from fisat_widgets.chain.recipe import Ref
from fisat_widgets.charts.shapes import with_unit
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.elefan.score import SYMBOLS
from fisat_widgets.methods.growth.elefan.search import propose_bounds, propose_window
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Range, Slider, Toggle

_FROM_START = {"anchoring": "start"}


@lru_cache(maxsize=4)
def curve_controls(data: LengthFrequency) -> list[Control]:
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
def sample_controls(data: LengthFrequency) -> list[Control]:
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
def advanced_controls(data: LengthFrequency) -> list[Control]:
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
