"""The settings of the modal progression panel."""

from fisat_widgets.chain.recipe import Ref
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.bhattacharya import sampling_dates
from fisat_widgets.methods.growth.modes import Modes
from fisat_widgets.panels.shell.controls import Choice, Control, Numbers, Range, Toggle

_STAGES = {
    "1. Separate (Bhattacharya)": "separate",
    "2. Refine (NORMSEP)": "refine",
    "3. Link the means": "link",
    "4. CV of L∞": "cv",
}
_METHODS = {
    "NORMSEP, from the runs": "normsep",
    "NORMSEP, by itself": "automatic",
    "Bhattacharya alone": "bhattacharya",
}
# These hold places among the modes, which shift when the modes change.
_PLACES = ("clicked", "exclude", "first", "second")
_HIDDEN = {"stage": ()}

OTHERS = [
    Numbers(
        "exclude",
        "Leave out",
        "Rows of the table; at first the doubtful modes. Or click a point.",
        default=Ref("modes", "doubtful_rows"),
        when={"stage": "cv"},
    ),
    Toggle(
        "correct_width",
        "Correct Bhattacharya's SDs for class width",
        resets=_PLACES,
        advanced=True,
    ),
    Control("runs", "Runs", resets=("trial", *_PLACES), when=_HIDDEN),
    Control("links", "Links", when=_HIDDEN),
    Control("clicked", "The first of two clicks", when=_HIDDEN),
]


def of_samples(data: LengthFrequency) -> list[Control]:
    dates = sampling_dates(data)
    return [
        Choice("stage", "Step", options=_STAGES, resets=("clicked",), always=True),
        Choice(
            "date",
            "Sample",
            options=dict(zip(dates, dates, strict=True)),
            when={"stage": ("separate", "refine")},
            resets=("trial", "clicked"),
            always=True,
        ),
        Choice(
            "method",
            "Means from",
            options=_METHODS,
            when={"stage": ("refine", "link", "cv")},
            resets=_PLACES,
        ),
        Range(
            "trial",
            "Straight part",
            "Or click the first and the last point of a straight, falling run.",
            low=data.edges[1],
            high=data.edges[-2],
            step=data.class_width,
            shown=lambda result: result.next and result.next.run,
            when={"stage": "separate"},
            always=True,
        ),
    ]


def of_links(modes: Modes | None) -> list[Control]:
    named = enumerate(zip(modes.dates, modes.means, strict=True)) if modes else ()
    options = {f"{date}: {mean:.4g}": place for place, (date, mean) in named}
    later = next((p for p in options.values() if modes and modes.times[p] > modes.times[0]), None)
    link = {"stage": "link"}
    return [
        Choice("first", "From mode", options=options, when=link),
        Choice(
            "second",
            "To mode",
            "Or click two modes in the figure.",
            options=options,
            default=later,
            when=link,
        ),
    ]
