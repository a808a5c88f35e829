"""The parts of a panel on screen, and how they are filled. It knows nothing of the stock."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets

from fisat_widgets.charts import bare
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.live import LiveChart, OnPick
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Control
from fisat_widgets.panels.shell.inputs import Inputs
from fisat_widgets.panels.shell.jobs import JobBar
from fisat_widgets.panels.shell.markup import box
from fisat_widgets.panels.shell.transfer import Download
from fisat_widgets.warning import REMEDIES, GradedWarning


class Access(bare.Bare, anywidget.AnyWidget):
    """Unseen, it names the controls of the panel or workbench that holds it, and keeps the focus.

    When the focused widget goes away, the focus moves to a box of the class "fw-first", or else to
    the heading on view.
    """

    _esm = Path(__file__).with_name("access.js").read_text(encoding="utf-8")

    def __init__(self) -> None:
        super().__init__(_dom_classes=["fw-hidden"])


OnRemedy = Callable[[str], Any]


class Stops(bare.Box):
    def __init__(self) -> None:
        self._shown: list[tuple[str, str]] = []
        self._on_remedy: OnRemedy | None = None
        super().__init__(_dom_classes=["fw-column", "fw-stops"])

    def show(self, stops: Iterable[GradedWarning], on_remedy: OnRemedy | None) -> None:
        """Without `on_remedy` there is nowhere to go, and so no buttons."""
        self._on_remedy = on_remedy
        shown = [(str(each), each.remedy if on_remedy else "") for each in dict.fromkeys(stops)]
        if shown != self._shown:
            self._shown, self.children = shown, [self._row(*each) for each in shown]

    def _row(self, text: str, remedy: str) -> ipywidgets.Box:
        parts = [bare.HTML(markup.paragraphs("fw-stop", [text]))]
        if remedy:
            parts.append(bare.Button(description=REMEDIES[remedy], button_style="primary"))
            parts[-1].on_click(lambda _: self._on_remedy and self._on_remedy(remedy))
        return markup.box("fw-stop-row", *parts)


class Frame:
    """Controls on the left. On the right: stops, messages, estimates, figures, actions, remarks."""

    def __init__(
        self, on_input: Callable[[Control, Callable[[], Any]], None], on_pick: OnPick
    ) -> None:
        self._on_pick, self.inputs = on_pick, Inputs(on_input)
        self.charts: list[LiveChart] = []
        self._buttons: dict[str, bare.Button] = {}
        self._actions: dict[str, Callable[[], Any]] = {}
        self.heading, self.messages, self.estimates = (bare.HTML() for _ in range(3))
        self.heading.add_class("fw-heading")
        self.table, self.remarks, self.code = (bare.HTML() for _ in range(3))
        self.job, self.stops, self.download = JobBar(), Stops(), Download("Download", {})
        self.code_button = bare.ToggleButton(description="Show code")
        self._plain, self._advanced = box("fw-column"), box("fw-column")
        self._more = bare.ToggleButton(description="More settings", _dom_classes=["fw-more"])
        self._more.observe(lambda _: self._show_advanced(), "value")
        self._folded: list[tuple[Control, Any]] = []
        self._main, self._side = box("fw-main-figure"), box("fw-side-figures")
        self._below = box("fw-more-figures")
        self._action_row = box("fw-actions")
        figures = box("fw-figures", self._main, self._side, self._below)
        self.results = box("fw-results", self.estimates, figures)
        controls = box("fw-controls", self.heading, self._plain, self._more, self._advanced)
        above = box("fw-column fw-above", self.job, self.stops, self.messages)
        below = box("fw-column fw-below", self._action_row, self.code, self.remarks, self.table)
        output = box("fw-output", above, self.results, below, Access())
        self.children = [markup.style_sheet(), controls, output]

    def show_heading(self, title: str, introduction: str) -> None:
        self.heading.value = (
            f"<h3>{escape(title)}</h3>{markup.paragraphs('fw-intro', [introduction])}"
        )

    def show_stops(self, stops: Iterable[GradedWarning], on_remedy: OnRemedy | None) -> None:
        """A stop's button calls `on_remedy` with the name of its remedy."""
        self.stops.show(stops, on_remedy)

    def show_controls(self, shown: Sequence[tuple[Control, Any]]) -> None:
        self._plain.children = [
            self.inputs.showing(*each) for each in shown if not each[0].advanced
        ]
        self._folded = [each for each in shown if each[0].advanced]
        markup.show(self._more, self._folded)
        self._show_advanced()

    def _show_advanced(self) -> None:
        self._advanced.children = [
            self.inputs.showing(*each) for each in self._folded if self._more.value
        ]

    def show_figures(self, figures: Sequence[Figure]) -> None:
        """The first is large, two stand beside it, and any others below."""
        self.charts += [LiveChart(self._on_pick) for _ in figures[len(self.charts) :]]
        for chart in self.charts[1:3]:
            chart.room = (300, 140 if len(figures) > 2 else 330)
        for chart in self.charts[3:]:
            chart.room = (380, 270)
        for chart, figure in zip(self.charts, figures, strict=False):
            chart.show(figure)
        used = self.charts[: len(figures)]
        self._main.children, self._side.children = used[:1], used[1:3]
        self._below.children = used[3:]

    def show_actions(self, actions: dict[str, Callable[[], Any]], primary: Sequence[str]) -> None:
        self._actions = actions
        for label in actions.keys() - self._buttons.keys():
            style = "primary" if label in primary else ""
            self._buttons[label] = bare.Button(description=label, button_style=style)
            self._buttons[label].on_click(lambda button: self._actions[button.description]())
        buttons = [self._buttons[label] for label in actions]
        self._action_row.children = [*buttons, self.download, self.code_button]

    def show_code(self, code: Callable[[], str]) -> None:
        wanted = self.code_button.value
        self.code.value = f"<pre class='fw-code'>{escape(code())}</pre>" if wanted else ""

    def mark_out_of_date(self, stale: bool) -> None:
        for part in (self.results, self.table):
            markup.mark(part, "fw-stale", stale)
