"""Filling a panel's frame from a sheet, and the files made from what it shows."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from fisat_widgets.chain.findings import gap
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import CONCLUSIONS, NotRunError, Sheet, Work
from fisat_widgets.charts.figure import Figure
from fisat_widgets.errors import InputError, message_of
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.controls import Control, Settings, Table
from fisat_widgets.panels.shell.exports import to_csv, to_xlsx
from fisat_widgets.panels.shell.frame import Frame
from fisat_widgets.panels.shell.model import PanelModel
from fisat_widgets.panels.shell.transfer import FileMaker
from fisat_widgets.stock.choosing import SCENARIO, is_scenario
from fisat_widgets.warning import GradedWarning, labelled, said_once, stops

_FORMATS = {"png": "PNG, 300 dpi", "svg": "SVG", "pdf": "PDF"}


@dataclass
class Outcome:
    """`results` holds the entries that could be had, and `errors` why the others could not."""

    results: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, InputError] = field(default_factory=dict)

    def add(self, sheet: Sheet, *names: str) -> None:
        for name in filter(sheet.entries.__contains__, names):
            try:
                self.results[name] = sheet.result(name)
            except InputError as error:
                self.errors[name] = error


def remarks(results: list[Any], warnings: list[GradedWarning], details: str) -> str:
    """What the results mean, what is doubtful, and what they assume. Stops stand elsewhere."""
    meanings = [] if details or stops(warnings) else [result.meaning() for result in results]
    assuming = {result.assumes: result for result in results if result.assumes}
    assumptions = [
        f"{result.title} assumes: {text}" if len(assuming) > 1 else f"Assumes: {text}"
        for text, result in assuming.items()
    ]
    return (
        markup.paragraphs("fw-meaning", [" ".join(meanings).strip()])
        + markup.warnings(
            each for each in warnings if each.level != "stop" and each.code != SCENARIO.code
        )
        + details
        + markup.paragraphs("fw-help", assumptions)
    )


def figure_files(key: str, figures: list[Figure]) -> dict[str, FileMaker]:
    """Each figure in every format."""
    offered: dict[str, FileMaker] = {}
    for number, figure in enumerate(figures):
        stem = f"{key}_{number + 1}" if number else key
        for ending, label in _FORMATS.items():
            name = f"{figure.title.split(':')[0] or 'Figure'} ({label})"
            offered[name] = partial(_figure_file, figure, stem, ending)
    return offered


def _table_files(
    key: str, results: list[Any], warnings: Sequence[GradedWarning]
) -> dict[str, FileMaker]:
    return {
        "Table (CSV)": lambda: (f"{key}.csv", to_csv(results[0].to_frame())),
        "Table and estimates (xlsx)": lambda: (f"{key}.xlsx", _workbook(results, warnings)),
    }


def _figure_file(figure: Figure, stem: str, ending: Any) -> tuple[str, bytes]:
    from fisat_widgets.charts.files import to_bytes

    return f"{stem}.{ending}", to_bytes(figure, ending)


def _workbook(results: list[Any], warnings: Sequence[GradedWarning]) -> bytes:
    notes = [results[0].subject, results[0].title, *map(labelled, warnings)]
    estimates = pd.concat([result.summary().astype(object) for result in results])
    sheets = {"Table": results[0].to_frame(), "Estimates": estimates}
    return to_xlsx(sheets | {"Notes": pd.DataFrame({"note": list(filter(None, notes))})})


class Presenter:
    """It keeps the last asides, to go on showing them while the user drags."""

    def __init__(self, model: PanelModel, frame: Frame) -> None:
        self._model, self._frame = model, frame
        self._asides: dict[str, Any] = {}
        self._work: Work | None = None
        self.stops: list[GradedWarning] = []

    def show(self, sheet: Sheet, with_asides: bool) -> tuple[list[str], list[str]]:
        """Show a completed sheet, and return the errors and the notices."""
        model, found, self.stops = self._model, Outcome(), []
        controls = model.controls(sheet)
        settings = model.settings_in(sheet, controls)
        shown = [control for control in controls if control.applies(settings)]
        try:
            found.add(sheet, model.key, *model.also_shows)
            self._frame.mark_out_of_date(model.key not in found.results)
            if model.key not in found.results:
                return self._show_nothing(sheet, found.errors[model.key])
            if with_asides:
                asides = Outcome()
                asides.add(sheet, *model.asides)
                self._asides, found.errors = asides.results, found.errors | asides.errors
            self._show_results(sheet, found.results, settings, shown)
            return [self._reason(sheet, *each) for each in found.errors.items()], []
        finally:
            # Last, since the user is watching the figure; and always, to give a way out of a fault.
            result = found.results.get(model.key)
            self._frame.show_controls(
                [(c, _displayed(c, settings[c.name], sheet, result)) for c in shown]
            )

    def show_main_figure(self, sheet: Sheet) -> bool:
        """That alone, for a step of a drag. False if there is none to redraw."""
        model, found = self._model, Outcome()
        found.add(sheet, model.key, *model.also_shows)
        if found.errors or not self._frame.charts:
            return False
        settings = model.settings_in(sheet, model.controls(sheet))
        figures = model.figures(found.results | self._asides, settings)
        if figures:
            self._frame.charts[0].show(figures[0])
        return bool(figures)

    def _reason(self, sheet: Sheet, name: str, error: Exception) -> str:
        """A gap in the chain is a stop, with the remedy of the step that failed."""
        is_in_chain = name in sheet.needs(CONCLUSIONS)
        return (is_in_chain and gap(sheet, name)) or message_of(error)

    def _show_nothing(self, sheet: Sheet, error: Exception) -> tuple[list[str], list[str]]:
        self._frame.download.offer({})
        self._frame.remarks.value = ""
        # An earlier result may stay in view, greyed, but never that of another stock.
        if sheet.work is not self._work:
            self._frame.show_figures([])
            self._frame.estimates.value = self._frame.table.value = ""
        if not isinstance(error, NotRunError):
            return [self._reason(sheet, self._model.key, error)], []
        stale = "What is shown is out of date. " * bool(self._frame.estimates.value)
        return [], [f"{stale}Press Run to work this out."]

    def _show_results(
        self, sheet: Sheet, by_name: dict[str, Any], settings: Settings, controls: list[Control]
    ) -> None:
        model, frame, results = self._model, self._frame, list(by_name.values())
        figures = model.figures(by_name | self._asides, settings)
        frame.show_figures(figures)
        self._work = sheet.work
        warnings = [*model.doubts(sheet, controls), *(t for r in results for t in r.warnings)]
        told = said_once([warnings, sheet.warnings(by_name)])
        self.stops = stops(told)
        line = markup.paragraphs("fw-lead", [] if self.stops else [model.lead(results[0])])
        line += markup.estimate_line(e for r in results for e in r.estimates())
        is_asked = is_scenario(sheet.entries[model.key])
        frame.estimates.value = self._beside_the_estimate(sheet, line) if is_asked else line
        table = results[0].to_frame() if model.shows_table or not figures else None
        adds_nothing = table is None or table.empty or table.equals(results[0].summary())
        frame.table.value = "" if adds_nothing else markup.table(table)
        details = "" if self.stops else model.details(results[0], sheet)
        frame.remarks.value = remarks(results, told, details)
        frame.download.offer(
            figure_files(model.key, figures) | _table_files(model.key, results, told)
        )

    def _beside_the_estimate(self, sheet: Sheet, scenario: str) -> str:
        estimate = self._model.reported(self._model.stock.sheet).find(Ref(self._model.key))
        said = "; ".join(f"{each.name} {each}" for each in estimate.estimates()) if estimate else ""
        beside = f"The stock's estimate stays: {said}." if said else "The stock has no estimate."
        return markup.paragraphs("fw-scenario", [f"What would be, if so. {beside}"]) + scenario


def _displayed(control: Control, setting: Any, sheet: Sheet, result: Any) -> Any:
    if isinstance(control, Table):
        return replace(control.entry_in(sheet), recipe=control.frame(sheet))
    if setting is None and control.shown and result is not None:
        return control.shown(result)
    return sheet.find(setting)
