"""Modal progression: separate, refine, link, and send the increments on."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from fisat_widgets.chain.definition import DATA, UNIT
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Color, Figure, Points
from fisat_widgets.charts.views import describe
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.bhattacharya import bhattacharya, sampling_dates
from fisat_widgets.methods.growth.modes import Modes, cv_of_linf, find_modes, link_modes
from fisat_widgets.methods.growth.normsep import normsep
from fisat_widgets.panels.growth.tables import with_links
from fisat_widgets.panels.shell.common import switched
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Numbers,
    Range,
    Settings,
    Toggle,
)
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import LINKED_MODES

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

_OTHERS = [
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


def _of_samples(data: LengthFrequency) -> list[Control]:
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


def _of_links(modes: Modes | None) -> list[Control]:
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


_MODES = "modes"
# With more samples than this, separating them all waits for Run.
_QUICK_SAMPLES = 16


class ModalProgressionPanel(Panel):
    """`runs` holds, by date, the runs that the user has subtracted. The other samples get the
    proposed ones. `links` are proposed until the user changes one."""

    key = "modal_progression"
    title = "Modal progression"
    introduction = "Split each sample into cohorts, then follow their means from date to date."
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        own = sheet.settings.get(self.key, {})
        linking = own.get("stage") == "link"
        separate, link = {"stage": "separate"}, {"stage": "link"}
        waits = _is_slow(sheet, own.get("method")) and sheet.find(Ref(_MODES)) is None
        run = partial(self.run, wait=False)
        send = Button(
            "send",
            "Send to Increments",
            "They give L∞ and K there. Your tagged fish stay as they are.",
            action=self.send,
            primary=True,
            when=link,
        )
        if linking and self.stock.on_remedy and self._is_sent(sheet):
            go = partial(self.stock.on_remedy, "increments")
            send = replace(send, label="Sent: go on to Increments", action=go)
        return [
            *_of_samples(sheet.get("data")),
            Button(
                "subtract",
                "Subtract this cohort",
                action=self.subtract,
                primary=True,
                when=separate,
            ),
            Button("take_back", "Put the last one back", action=self.take_back, when=separate),
            Button(
                "next",
                "Next sample",
                "Samples with nothing subtracted get the proposed runs.",
                action=self.next_sample,
                when={"stage": ("separate", "refine")},
            ),
            *[Button("run", "Run", action=run, primary=True, when={"stage": ("link", "cv")})]
            * waits,
            *_of_links(sheet.find(Ref(_MODES)) if linking else None),
            Button("link", "Link or unlink these", action=self._link_chosen, when=link),
            Button("propose", "Propose links", action=partial(self.set, links=None), when=link),
            Button("clear", "Clear links", action=partial(self.set, links=()), when=link),
            send,
            *_OTHERS,
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        dates = sampling_dates(sheet.get("data"))
        runs = {date: each for date, each in (settings["runs"] or {}).items() if date in dates}
        date, method = settings["date"], settings["method"]
        common = {"data": DATA, "correct_width": settings["correct_width"]}
        peeled = Call(bhattacharya, **common, date=date, runs=runs.get(date))
        refined = Call(
            normsep, data=DATA, date=date, start=None if method == "automatic" else peeled
        )
        widths = {name: Ref(_MODES, name) for name in ("means", "sds")}
        calls = {
            "separate": Call(
                bhattacharya, **common, date=date, runs=runs.get(date, ()), trial=settings["trial"]
            ),
            "refine": peeled if method == "bhattacharya" else refined,
            "link": Call(link_modes, modes=Ref(_MODES), links=settings["links"]),
            "cv": Call(cv_of_linf, **widths, exclude=settings["exclude"], unit=UNIT),
        }
        modes = Call(find_modes, **common, runs=runs or None, method=method)
        return {
            _MODES: Entry(modes, slow=_is_slow(sheet, method)),
            self.key: Entry(calls[settings["stage"]]),
        }

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        result, clicked = results[self.key], settings["clicked"]
        if settings["stage"] == "separate":
            marked = result.limits == clicked
            ring = _ring(result.limits[marked], result.differences[marked])
            return [describe(result, "Log differences").with_marks(ring), describe(result)]
        if settings["stage"] == "link":
            places = slice(0) if clicked is None else slice(clicked, clicked + 1)
            ring = _ring(result.modes.times[places], result.modes.means[places])
            return [describe(result).with_marks(ring)]
        return [describe(result)]

    def pick(self, name: str, key: Any) -> None:
        settings = self.settings
        if settings["stage"] == "cv":
            self.set(exclude=switched(settings["exclude"], key))
            return
        first = settings["clicked"]
        self.set(clicked=key if first is None else None)
        if first is None or first == key:
            return
        if settings["stage"] == "link":
            self._toggle_link(first, key)
        else:
            run = {"trial": sorted((first, key))}
            # A typed run is taken even if it is bad, since its ends come one at a time.
            self.proposed(run).get(self.key)
            self.set(**run)

    def run(self, *, wait: bool = True) -> None:
        """Separate all the samples, where that is too slow to be done at once."""
        self.start(_MODES, self.completed(self.stock.sheet).entries[_MODES], wait=wait)

    def subtract(self) -> None:
        """Take the tried or proposed run as a component of this sample."""
        result = self.proposed({"stage": "separate"}).get(self.key)
        if result.next is None:
            raise InputError("No run is proposed here. Click the first and last point of one.")
        self._set_runs((*result.runs, result.next.run))

    def take_back(self) -> None:
        """Undo the last subtraction from this sample."""
        settings = self.settings
        if not (runs := (settings["runs"] or {}).get(settings["date"])):
            raise InputError("Nothing has been subtracted from this sample.")
        self._set_runs(runs[:-1])

    def next_sample(self) -> None:
        dates = sampling_dates(self.stock.data)
        self.set(date=dates[(dates.index(self.settings["date"]) + 1) % len(dates)])

    def send(self) -> None:
        """Make the links a table of the increments panel."""
        sheet = self.proposed({"stage": "link"})
        linked = sheet.get(self.key)
        if not linked.pairs:
            raise InputError("There are no links to send. Click two modes to link them.")
        source = f"Linked modes of {linked.subject or 'the samples'}"
        table = Entry(linked.to_frame(), source, warnings=tuple(sheet.warnings([self.key])))
        self.stock.commit("send increments", with_links(sheet, table))

    def _is_sent(self, sheet: Sheet) -> bool:
        pairs, table = (
            getattr(sheet.find(Ref(self.key)), "pairs", None),
            sheet.find(Ref(LINKED_MODES)),
        )
        return bool(pairs) and table is not None and sheet.get(self.key).to_frame().equals(table)

    def _set_runs(self, runs: tuple[Any, ...]) -> None:
        settings = self.settings
        every = (settings["runs"] or {}) | {settings["date"]: runs}
        self.set(runs={date: each for date, each in every.items() if each})

    def _link_chosen(self) -> None:
        self._toggle_link(self.settings["first"], self.settings["second"])

    def _toggle_link(self, first: int, second: int) -> None:
        linked = self.result
        pairs = sorted({*linked.pairs} ^ {(min(first, second), max(first, second))})
        self.set(links=[(linked.end(early), linked.end(late)) for early, late in pairs])


def _is_slow(sheet: Sheet, method: str | None) -> bool:
    return method == "automatic" or len(sheet.get("data").dates) > _QUICK_SAMPLES


def _ring(x: Any, y: Any) -> Points:
    return Points(x, y, color=Color.ORANGE, size=3, hollow=True, label="Now click the other end")
