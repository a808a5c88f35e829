"""The appendix: settings, the samples, further figures and the analyses that the user added."""

from collections.abc import Iterator

import pandas as pd

from fisat_widgets.app.report import pieces
from fisat_widgets.app.report.body import evidence
from fisat_widgets.app.report.contents import Analysis, Chapter
from fisat_widgets.app.report.document import (
    Block,
    Heading,
    Paragraph,
    Row,
    Table,
    sentences,
    titled,
)
from fisat_widgets.app.report.first_page import shown_step
from fisat_widgets.app.report.pieces import Numbering
from fisat_widgets.charts.assessment import YIELD
from fisat_widgets.charts.views import describe, view_names
from fisat_widgets.methods.handling.statistics import sample_statistics
from fisat_widgets.methods.result import Result, rounded

_MOST_COLUMNS = 12
_SCENARIO = "This is what would be with other values. It is no estimate, and no conclusion uses it."
_EXAMPLE = "This rests on an example table, and says nothing of this stock."


def appendix(chapter: Chapter, numbering: Numbering) -> Iterator[Block]:
    yield Heading("Appendix", new_page=True)
    yield from titled("Settings", _settings(chapter, numbering), 3)
    samples = sample_statistics(chapter.assessment.data).samples
    if not pieces.period(chapter.assessment.data):
        samples = samples.assign(sample=range(1, len(samples) + 1))
    table = pieces.frame_table(samples, "The statistics of each sample.")
    yield from titled("The samples", [numbering.table(table)], 3)
    if chapter.assessment.status:
        signs = evidence(chapter)
        frame = signs.to_frame().assign(value=[rounded(each.value, 2) for each in signs.signs])
        table = pieces.frame_table(frame, f"Each sign and its aim. {signs.assumes}")
        yield from titled(signs.title, [numbering.table(table)], 3)
    yield from titled("Further figures", _figures(chapter, numbering), 3)
    for each in chapter.further:
        yield from titled(each.title, _analysis(each, chapter, numbering), 3)
    omitted = (Paragraph(why, f"{title}.", "small") for title, why in chapter.omitted.items())
    yield from titled("Analyses left out", omitted, 3)


def _settings(chapter: Chapter, numbering: Numbering) -> Iterator[Table]:
    if rows := [Row([title, text]) for title, text in chapter.settings.items() if text]:
        caption = "The settings. The program chose those that are not listed, from the samples."
        yield numbering.table(Table(["Method", "Settings"], rows, caption))


def _figures(chapter: Chapter, numbering: Numbering) -> Iterator[Block]:
    for name in ("growth", "selection", "yield"):
        step = chapter.step(name)
        if step and name != shown_step(chapter):
            for view in view_names(step)[:1]:
                yield from numbering.picture(describe(step, view), _caption(step, view))
    if (spread := chapter.step("uncertainty")) and chapter.step("yield"):
        yield from numbering.picture(describe(spread, YIELD), _caption(spread, YIELD))


def _caption(result: Result, view: str) -> str:
    return f"{view}." if view == result.title else f"{result.title}. {view}."


def _analysis(analysis: Analysis, chapter: Chapter, numbering: Numbering) -> Iterator[Block]:
    result = analysis.result
    if analysis.is_scenario:
        yield Paragraph(_SCENARIO, "◇ Scenario:", "note")
    if analysis.is_example and not chapter.is_example:
        yield Paragraph(_EXAMPLE, "◇ Example:", "note")
    estimates = "; ".join(f"{e.name} {e}" for e in result.estimates() if e.value is not None)
    is_of_a_table = result.subject not in ("", chapter.assessment.data.name)
    yield from sentences(
        f"From: {result.subject}." * is_of_a_table, estimates and f"{estimates}.", result.meaning()
    )
    yield from (pieces.notice(each, marked=False) for each in analysis.warnings)
    for view in view_names(result):
        caption = f"{_caption(result, view)}{' A scenario.' * analysis.is_scenario}"
        yield from numbering.picture(describe(result, view), caption)
    if (frame := _table(result)) is not None:
        yield numbering.table(pieces.frame_table(frame, f"{analysis.title}."))
    for lead, text in (("Assumes:", result.assumes), ("Settings:", analysis.settings)):
        if text:
            yield Paragraph(text, lead, "small")


def _table(result: Result) -> pd.DataFrame | None:
    """A result's table, unless it repeats the estimates, or is long and drawn in a figure."""
    frame = result.to_frame()
    if frame.empty or frame.equals(result.summary()):
        return None
    fits = len(frame) <= pieces.MOST_ROWS and len(frame.columns) <= _MOST_COLUMNS
    return frame if fits or not view_names(result) else None
