"""What a panel has to show for one sheet, and the files made from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd

from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Figure
from fisat_widgets.errors import InputError
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.exports import to_csv, to_xlsx
from fisat_widgets.panels.shell.transfer import FileMaker
from fisat_widgets.stock.scenarios import SCENARIO
from fisat_widgets.warning import GradedWarning, labelled, stops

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


def files(
    key: str, results: list[Any], figures: list[Figure], warnings: Sequence[GradedWarning]
) -> dict[str, FileMaker]:
    """The first result's table, and each figure in every format."""
    offered: dict[str, FileMaker] = {}
    for number, figure in enumerate(figures):
        stem = f"{key}_{number + 1}" if number else key
        for ending, label in _FORMATS.items():
            name = f"{figure.title.split(':')[0] or 'Figure'} ({label})"
            offered[name] = partial(_figure_file, figure, stem, ending)
    return offered | {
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
