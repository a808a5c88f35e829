"""The widgets that the course's chapters add to the panels."""

import math
from collections.abc import Callable, Mapping
from html import escape
from importlib.resources import files
from typing import Any, ClassVar
from weakref import WeakSet

import ipywidgets
import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.charts import bare
from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points, Rule
from fisat_widgets.charts.live import LiveChart
from fisat_widgets.charts.views import view_names
from fisat_widgets.checks import Floats
from fisat_widgets.data import classic, fishlife
from fisat_widgets.data.reading.cells import parse_number
from fisat_widgets.errors import InputError
from fisat_widgets.methods.production.domes import shape
from fisat_widgets.methods.result import Estimate
from fisat_widgets.panels.chart import chart
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Slider
from fisat_widgets.panels.shell.inputs import SliderInput
from fisat_widgets.panels.shell.jobs import JobBar, explain

_MARKS = {
    "": "",
    "right": "✔\ufe0e Right.",
    "high": "✖\ufe0e Too high.",
    "low": "✖\ufe0e Too low.",
    "no_number": "Type one number.",
}


class AnswerCheck(ipywidgets.Box):
    """A box for each answer, which says if the typed number is right, too high or too low.

    It never shows the answer, and keeps no score.

    Parameters
    ----------
    answers
        The right number for each label. Put the unit in the label, as in ``{"MSY (t)": 500}``.
    hint
        Shown while a number is wrong.
    tolerance
        How far off a right number may be, as a share of the answer.
    """

    def __init__(
        self, answers: Mapping[str, float], hint: str = "", tolerance: float = 0.02
    ) -> None:
        if not isinstance(answers, Mapping) or not answers:
            raise InputError('answers must give a number for each label, as in {"MSY (t)": 500}.')
        self.answers = {str(label): checks.number(label, each) for label, each in answers.items()}
        self.hint, self.tolerance = str(hint), checks.number("tolerance", tolerance, 0, 1)
        self._boxes = [
            bare.Text(description=label, placeholder="number", continuous_update=False)
            for label in self.answers
        ]
        self._marks = [bare.HTML(_status("")) for _ in self.answers]
        self._hint = bare.HTML()
        rows = [[box, mark] for box, mark in zip(self._boxes, self._marks, strict=True)]
        rows[-1].insert(1, markup.button("Check", self._show_marks))
        for box in self._boxes:
            box.observe(lambda _: self._show_marks(), "value")
        children = [_style(), *map(bare.Box, rows), self._hint]
        super().__init__(children, _dom_classes=["fw-check"])

    def _mark(self, label: str, typed: str) -> str:
        if not (readings := _readings(typed)):
            return "no_number"
        answer = self.answers[label]
        error = min((each - answer for each in readings), key=abs)
        if abs(error) <= (self.tolerance + 1e-9) * abs(answer):
            return "right"
        return "high" if error > 0 else "low"

    def _show_marks(self) -> None:
        marks = [
            self._mark(box.description, box.value) if box.value.strip() else ""
            for box in self._boxes
        ]
        if not any(marks):
            marks[-1] = "no_number"
        for shown, mark in zip(self._marks, marks, strict=True):
            shown.value = _status(_MARKS[mark], mark)
        is_wrong = "high" in marks or "low" in marks
        self._hint.value = _status(f"Hint: {self.hint}") if self.hint and is_wrong else ""

    def __repr__(self) -> str:
        return f"AnswerCheck({list(self.answers)})"


def _status(text: str, mark: str = "") -> str:
    return f"<p role='status' data-mark='{mark}'>{escape(text)}</p>"


def _readings(typed: str) -> list[float]:
    """Students write 1,256 both for over a thousand and for a little over one."""
    text = typed.strip().replace("−", "-")
    return list(filter(math.isfinite, (parse_number(text, mark)[0] for mark in ".,")))


class ClassicExample(ipywidgets.Box):
    """Shows `work(data)` for the named classic data set, or until it is there, a download button.

    `work` returns a result, a table or a panel, or a list of them; it is kept as `shown`. The
    first result that has a figure shows it. Markdown inside ``<div class="fw-with-data">`` is
    hidden until the data are there. With `species_table`, it waits for FishLife's table too.

    Parameters
    ----------
    name
        One of `classic_data_sets`.
    work
        A function of the data set.
    species_table
        Also wait for FishLife's table.
    """

    _waiting: ClassVar[WeakSet["ClassicExample"]] = WeakSet()

    def __init__(
        self, name: str, work: Callable[[Any], Any], *, species_table: bool = False
    ) -> None:
        self._name, self._work = checks.one_of("name", name, classic.SETS), work
        self._needs_species = checks.flag("species_table", species_table)
        self.shown: Any = None
        super().__init__(_dom_classes=["fw-panel", "fw-classic"])
        self._show()

    def _show(self, problem: str = "") -> None:
        chosen = classic.SETS[self._name]
        credit = markup.paragraphs("fw-intro", [f"Classic data: {chosen.title} ({chosen.credit})."])
        parts = [bare.HTML(credit + markup.paragraphs("fw-error", [problem]))]
        is_ready = classic.is_downloaded() and (not self._needs_species or fishlife.is_downloaded())
        markup.mark(self, "fw-waiting", not is_ready)
        if is_ready:
            self._waiting.discard(self)
            parts += self._worked()
        else:
            self._waiting.add(self)
            parts += self._offer()
        self.children = [markup.style_sheet(), _style(), markup.box("fw-output", *parts)]

    def _worked(self) -> list[ipywidgets.Widget]:
        try:
            self.shown = self._work(classic.classic_data(self._name))
        except InputError as error:
            return [bare.HTML(markup.paragraphs("fw-error", [str(error)]))]
        return _widgets(self.shown if isinstance(self.shown, list) else [self.shown])

    def _offer(self) -> list[ipywidgets.Widget]:
        text = (
            "This section goes on once the data are here. They are other people's, so they are "
            f"fetched only if you ask. {classic.CREDIT}"
        )
        if self._needs_species:
            text += f" The species tables (5 MB) come with them. {fishlife.CREDIT}"
        button = bare.Button(description="Download the classic data", button_style="primary")
        job = JobBar()
        button.on_click(lambda _: job.start(self._download, self._arrived))
        note = bare.HTML(markup.paragraphs("fw-help", [text]))
        return [note, markup.box("fw-actions", button), job]

    def _download(self, progress: Callable[[float], object]) -> None:
        classic.download_classic_data(progress=progress)
        if self._needs_species:
            fishlife.download_species_table(progress=progress)

    def _arrived(self, downloaded: Callable[[], Any]) -> None:
        try:
            downloaded()
            for example in list(self._waiting):
                example._show()
        except Exception as error:
            self._show(explain(error))

    def __repr__(self) -> str:
        return f"ClassicExample({self._name!r})"


def _widgets(items: list[Any]) -> list[ipywidgets.Widget]:
    widgets = [_widget(item) for item in items]
    for place, item in enumerate(items):
        if view_names(item):
            widgets.insert(place + 1, chart(item))
            break
    return widgets


def _widget(item: Any) -> ipywidgets.Widget:
    if isinstance(item, ipywidgets.Widget):
        return item
    if isinstance(item, pd.DataFrame):
        numbered = isinstance(item.index, pd.RangeIndex)
        labelled = item.rename_axis(item.index.name or "").reset_index(drop=numbered)
        return bare.HTML(markup.table(labelled))
    return bare.HTML(item._repr_html_())


class YieldCurve(ipywidgets.Box):
    """An imagined fishery on Schaefer's curve, with one slider: the number of boats.

    Parameters
    ----------
    msy
        The maximum sustainable yield, in tonnes a year.
    boats_at_msy
        The fleet that lands it. Twice as many boats leave no fish.
    boats
        Where the slider starts; at MSY if left out.
    """

    def __init__(
        self, msy: float = 500, boats_at_msy: float = 100, boats: float | None = None
    ) -> None:
        self._msy = checks.positive("msy", msy)
        self._best = checks.positive("boats_at_msy", boats_at_msy)
        self._control = Slider("boats", "Boats", low=0, high=2 * self._best, step=1)
        self._slider = SliderInput(self._control, self._on_input)
        self._numbers, self._chart = bare.HTML(), LiveChart(lambda *_: None)
        self._chart.remove_class("fw-clickable")
        parts = markup.box("fw-output", self._slider, self._numbers, self._chart)
        super().__init__(
            [markup.style_sheet(), _style(), parts],
            _dom_classes=["fw-panel", "fw-yield-curve"],
        )
        self.set(boats=self._best if boats is None else boats)

    def set(self, *, boats: float) -> None:
        """Move the slider, as the user would."""
        self.boats = checks.number("Boats", boats, 0, 2 * self._best)
        self._show()

    def estimates(self) -> list[Estimate]:
        """What the fleet lands and leaves, once the stock has settled."""
        landed, left = float(self._yield_of(self.boats)), 1 - self.boats / (2 * self._best)
        return [
            Estimate("Yield", landed, "t a year"),
            Estimate("Catch per boat", landed / self.boats if self.boats else None, "t a year"),
            Estimate("Fish in the sea", 100 * left, "% of the unfished stock"),
        ]

    def _yield_of(self, boats: float | Floats) -> Floats:
        return self._msy * shape("Schaefer", np.asarray(boats) / self._best)

    def _on_input(self, read: Callable[[], float]) -> None:
        try:
            self.set(boats=read())
        except InputError as error:
            self._show(str(error))

    def _show(self, refused: str = "") -> None:
        self._numbers.value = markup.paragraphs("fw-error", [refused]) + markup.estimate_line(
            self.estimates()
        )
        self._chart.show(self._figure())
        self._slider.show(self._control, self.boats)

    def _figure(self) -> Figure:
        fleets, now = np.linspace(0, 2 * self._best, 101), [self.boats]
        return Figure(
            Axis("Effort (boats)", 0, fleets[-1]),
            Axis("Yield (t a year)", 0, 1.15 * self._msy),
            [
                Lines(fleets, self._yield_of(fleets), label="Yield, once the stock has settled"),
                Rule(y=self._msy, text=f"MSY, {self._msy:g} t", color=Color.GREY),
                Rule(x=self._best, color=Color.GREY),
                Points(
                    now, self._yield_of(np.array(now)), label="Your fleet", color=Color.RED, size=2
                ),
            ],
        )

    def __repr__(self) -> str:
        return f"YieldCurve(msy={self._msy:g}, boats_at_msy={self._best:g}, boats={self.boats:g})"


def _style() -> bare.HTML:
    """The course's own styles, which travel with its widgets so that JupyterLab has them too."""
    css = files(__package__).joinpath("course.css").read_text(encoding="utf-8")
    return bare.HTML(f"<style>{css}</style>", _dom_classes=["fw-course-style"])
