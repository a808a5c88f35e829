"""The report as HTML."""

from base64 import b64encode
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

import fisat_widgets as fw
from fisat_widgets.app.files import PathLike, write_atomically
from fisat_widgets.app.report.contents import Chapter, of_assessment, of_sheet
from fisat_widgets.app.report.methods import Bibliography, data_sentence, methods_paragraph
from fisat_widgets.charts.files import to_bytes
from fisat_widgets.charts.views import describe, view_names
from fisat_widgets.errors import InputError
from fisat_widgets.methods.assessment.result import Assessment
from fisat_widgets.methods.handling.statistics import sample_statistics
from fisat_widgets.methods.result import Result, cell_text, rounded
from fisat_widgets.stock.stock import Stock

_MOST_ROWS = 60
_MOST_COLUMNS = 12


def write_report(subject: Stock | Assessment | Sequence[Assessment], path: PathLike) -> Path:
    """Write one HTML page that needs no other file and no connection, and prints well.

    It holds the data's summary, the estimates with their sources, warnings, each method's figures
    and settings, a methods paragraph and references. Slow methods appear only if they have been
    run with the present data and settings; the page says so where they have not.
    """
    return write_atomically(path, report_bytes(subject))


def report_bytes(subject: Stock | Assessment | Sequence[Assessment]) -> bytes:
    chapters, bibliography = _chapters(subject), Bibliography()
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"cell": cell_text, "rounded": rounded}
    page = environment.get_template("report.html.j2").render(
        chapters=chapters,
        methods=[methods_paragraph(chapter, bibliography) for chapter in chapters],
        bibliography=bibliography,
        figures=_figures,
        data_sentence=data_sentence,
        table_of=_table,
        statistics=sample_statistics,
        most_rows=_MOST_ROWS,
        version=fw.__version__,
        today=date.today().isoformat(),
    )
    return page.encode("utf-8", "replace")


def _chapters(subject: Any) -> list[Chapter]:
    if isinstance(subject, Stock):
        return [of_sheet(subject.sheet)]
    listed = list(subject) if isinstance(subject, list | tuple) else [subject]
    if not listed or not all(isinstance(each, Assessment) for each in listed):
        raise InputError(
            "subject must be a Stock, the result of assess, or a list of one or more such results."
        )
    return [of_assessment(each) for each in listed]


def _figures(result: Any) -> dict[str, str]:
    """Each figure by its name, as the address of an image that holds it."""
    drawn = {name: to_bytes(describe(result, name), "svg") for name in view_names(result)}
    return {n: f"data:image/svg+xml;base64,{b64encode(svg).decode()}" for n, svg in drawn.items()}


def _table(result: Result) -> pd.DataFrame | None:
    """A result's table, unless it repeats the estimates, or is long and drawn in a figure."""
    frame = result.to_frame()
    if frame.empty or frame.equals(result.summary()):
        return None
    fits = len(frame) <= _MOST_ROWS and len(frame.columns) <= _MOST_COLUMNS
    return frame if fits or not view_names(result) else None
