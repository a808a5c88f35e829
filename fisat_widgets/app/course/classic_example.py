"""A part of a notebook that needs the classic data, and carries on without them."""

from collections.abc import Callable
from typing import Any, ClassVar
from weakref import WeakSet

import ipywidgets
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.app.course.style import course_style
from fisat_widgets.charts import bare
from fisat_widgets.charts.views import view_names
from fisat_widgets.data import classic, fishlife
from fisat_widgets.errors import InputError
from fisat_widgets.panels.chart import chart
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.jobs import JobBar, explain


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
        self.children = [markup.style_sheet(), course_style(), markup.box("fw-output", *parts)]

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
            text += f" The species table (3.8 MB) comes with them. {fishlife.CREDIT}"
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
