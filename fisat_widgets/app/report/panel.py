"""The step in which the work is handed in."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import ipywidgets
import traitlets

from fisat_widgets import checks
from fisat_widgets.app.analyses import (
    LEAVE_OUT,
    REPORT,
    left_out,
    optional,
    title_of,
    with_analyses,
)
from fisat_widgets.app.files import file_name
from fisat_widgets.app.project.file import project_bytes, read_project
from fisat_widgets.app.report.contents import About, Chapter, chapter_of
from fisat_widgets.app.report.document import Picture
from fisat_widgets.app.report.first_page import first_page
from fisat_widgets.app.report.pieces import Numbering
from fisat_widgets.app.report.write import WORD, document_of, html_bytes, preview, word_bytes
from fisat_widgets.charts import bare
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Control, Text, Toggle
from fisat_widgets.panels.shell.inputs import Inputs
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.panels.shell.markup import box
from fisat_widgets.panels.shell.transfer import Download, upload_button
from fisat_widgets.stock.choosing import edited, is_scenario
from fisat_widgets.stock.stock import Stock

_INTRODUCTION = (
    "The first page gives the conclusion. Data, methods, figures and references follow, and an "
    "appendix has the settings and every panel that you changed or added."
)
_HELP = (
    "The report opens in any browser, where it prints as a PDF. The Word file has the same "
    "content, for you to edit. The notebook repeats the analysis in Python."
)
_TEXTS = (
    Text("stock", "Stock", blank="Its name, for the title", live=True),
    Text("place", "Place", blank="Where the fish were caught", live=True),
    Text("author", "Author", blank="Your name and office", live=True),
    Text("remarks", "Remarks", blank="What the reader should know", lines=6, live=True),
)


class ReportPanel(ipywidgets.Box):
    """The report's first page, the user's own words for it, and the buttons that download it."""

    in_view = traitlets.Bool(True)

    def __init__(self, stock: Stock | None = None) -> None:
        self.stock = Stock() if stock is None else checks.instance("stock", stock, Stock)
        self.error = ""
        self._messages, self._preview = bare.HTML(), bare.HTML()
        self.inputs = Inputs(self._on_input)
        self._texts, self._optional = box("fw-column"), box("fw-column")
        heading = f"<h3>Report</h3>{markup.paragraphs('fw-intro', [_INTRODUCTION])}"
        controls = box(
            "fw-controls",
            bare.HTML(heading).add_class("fw-heading"),
            self._texts,
            *self._buttons(),
            self._optional,
        )
        output = box("fw-output", self._messages, self._preview)
        super().__init__(
            [markup.style_sheet(), controls, output], _dom_classes=["fw-panel", "fw-report"]
        )
        self._refresh()
        self.stock.observe(self._refresh, "sheet")
        self.observe(self._refresh, "in_view")

    def close(self) -> None:
        if self.comm:
            self.stock.unobserve(self._refresh, "sheet")
        super().close()

    def _buttons(self) -> list[ipywidgets.Widget]:
        def download(label: str, ending: str, content: Callable[[Stock], bytes]) -> Download:
            def file() -> tuple[str, bytes]:
                return file_name(self.stock.data.name, ending), content(self.stock)

            return Download(label, {label: file})

        reports = box(
            "fw-row",
            download("Download report", "_report.html", lambda s: html_bytes(document_of(s))),
            download("Download as Word", f"_report{WORD}", lambda s: word_bytes(document_of(s))),
            download("Download as notebook", ".ipynb", _notebook_bytes),
        )
        # For a panel that stands alone. The workbench hides these, since its top bar has them.
        project = box(
            "fw-row fw-project-buttons",
            download("Save project", ".fisat.json", project_bytes),
            upload_button("Open project", self._open),
        )
        return [reports, bare.HTML(_HELP).add_class("fw-help"), project]

    def _open(self, content: bytes, name: str) -> None:
        try:
            sheet, changes = read_project(content)
        except Exception as error:
            self._say(error=f"{name}: {explain(error)} Your present work is unchanged.")
        else:
            self.stock.commit("open project", sheet)
            self._say(self.error, f"Opened {name}.", *changes)

    def _say(self, error: str = "", *notices: str) -> None:
        self.error = error
        self._messages.value = markup.paragraphs("fw-error", [error]) + markup.paragraphs(
            "fw-notice", notices
        )

    def _refresh(self, _change: Any = None) -> None:
        if not self.in_view:
            return
        about = asdict(About.of(self.stock.sheet))
        self._texts.children = [self.inputs.showing(each, about[each.name]) for each in _TEXTS]
        try:
            self._preview.value = _preview(chapter_of(self.stock))
            self._show_optional()
        except Exception as error:
            self._preview.value = ""
            self._say(explain(error))
        else:
            self._say()

    def _on_input(self, control: Control, read: Callable[[], Any]) -> None:
        sheet = self.stock.sheet
        if isinstance(control, Text):
            about = About.of(sheet).given(**{control.name: read()})
            self.stock.commit(f"report's {control.name}", about.kept_in(sheet), gesture=True)
        else:
            unwanted = left_out(sheet) - {control.name} | (set() if read() else {control.name})
            settings = {REPORT: {LEAVE_OUT: tuple(sorted(unwanted))}}
            self.stock.commit("report's contents", edited(sheet, settings=settings))

    def _show_optional(self) -> None:
        sheet, ticks = with_analyses(self.stock), []
        for name, kind in optional(sheet).items():
            scenario = " (scenario)" * is_scenario(sheet.entries[name])
            tick = Toggle(name, f"Include: {title_of(kind, name)}{scenario}")
            ticks.append(self.inputs.showing(tick, name not in left_out(sheet)))
        self._optional.children = ticks


def _notebook_bytes(stock: Stock) -> bytes:
    from fisat_widgets.app.notebook_file import notebook_bytes

    return notebook_bytes(stock)


def _preview(chapter: Chapter) -> str:
    """Drawing the figure after each change would slow every other panel on the page."""
    blocks = [each for each in first_page(chapter, Numbering()) if not isinstance(each, Picture)]
    added = "; ".join(each.title for each in chapter.further)
    omitted = (f"Left out: {title}. {why}" for title, why in chapter.omitted.items())
    return (
        markup.paragraphs("fw-help", ["The first page, without its figure:"])
        + preview(blocks)
        + markup.paragraphs("fw-intro", [added and f"In the appendix: {added}.", *omitted])
    )
