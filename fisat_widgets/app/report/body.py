"""The pages after the first: data, methods, results, what they assume, and the appendix."""

from collections.abc import Iterator

import pandas as pd

from fisat_widgets.app.report import pieces, prose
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
from fisat_widgets.app.report.first_page import (
    KEY_ESTIMATES,
    fits_one_page,
    key_estimates,
    shown_step,
)
from fisat_widgets.app.report.pieces import Numbering
from fisat_widgets.assessment.result import Assessment, ResampledAssessment
from fisat_widgets.charts.assessment import YIELD
from fisat_widgets.charts.views import describe, view_names
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.methods.growth.elefan.search import ElefanFit
from fisat_widgets.methods.handling.statistics import sample_statistics
from fisat_widgets.methods.life_history.combined import CombinedGrowth
from fisat_widgets.methods.mortality.catch_curve import CatchCurve
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.methods.status.evidence import StatusEvidence, status_evidence
from fisat_widgets.methods.status.options import status_options
from fisat_widgets.warning import has_code

_MEANINGS = {
    "C": "Strength of the seasons in growth",
    "WP": "When growth is slowest",
    "Anchor": "When the curve starts from length zero",
    "t0": "Age at length zero",
    "φ′": "Growth performance index",
    "Emax": "E that gives the highest yield per recruit",
    "E0.1": "E at which yield rises a tenth as fast as at first",
    "E0.5": "E that leaves half of the unfished biomass",
    "Lm": "Length at maturity, as fitted for the status",
    "M/K": "Natural mortality over K, as fitted for the status",
}
# The curve's own words go on to its interval, which the report does not use.
_CATCH_CURVE = (
    "Recruitment is steady, the classes used are fully selected and share one Z, and the samples "
    "stand for a whole year."
)
_BY_YEAR = (
    "The SPR in each year. The dark band is the doubt about the change, without that of the level.",
    "Fishing over natural mortality in each year, with the same bands.",
)
_FITS = (
    "The sizes of the catch, and the model behind the verdict.",
    "The landings, effort and indices, and the model behind the verdict.",
)


def body(chapter: Chapter, numbering: Numbering) -> Iterator[Block]:
    data = chapter.assessment.data
    yield Heading("Data", new_page=fits_one_page(chapter))
    # The reader's doubts are among the assessment's warnings, and its tidy-ups are not.
    warnings = chapter.assessment.warnings
    notes = [n for n in data.notes if n.level == "note" or not has_code(warnings, n.code)]
    yield from sentences(prose.data_sentence(data, chapter.about.place))
    if notes:
        yield Paragraph(" ".join(notes), "Reading and preparation.", "small")
    yield from titled("Methods", prose.methods(chapter, numbering))
    yield from titled("Results", _results(chapter, numbering))
    yield from titled("Options", _options(chapter))
    yield from titled("Assumptions and notes", _assumptions(chapter))


def evidence(chapter: Chapter) -> StatusEvidence:
    """For a stock that has a status."""
    found = chapter.assessment
    assert found.status
    return status_evidence(found.status, None if found.e is None else chapter.step("yield"))


def _results(chapter: Chapter, numbering: Numbering) -> Iterator[Block]:
    found = chapter.assessment
    if found.estimable:
        fit = chapter.step("growth")
        # The meanings of the other fits speak of their own figures.
        meaning = fit.meaning() if isinstance(fit, CombinedGrowth | ElefanFit) else ""
        yield from sentences(_stated(found, "L∞", "K"), meaning)
        caption = "The lengths in each sample, and the growth curve of each year's cohort."
        yield from numbering.picture(describe(found, "Growth"), caption, 3)
    elif shown_step(chapter):
        yield from numbering.picture(describe(found.data), "The lengths in each sample.")
    yield from sentences(
        _stated(found, "Z", "M", "F", "E"),
        *_meanings(chapter, "catch_curve", "exploitation", "yield"),
        found.of_the_draws() if isinstance(found, ResampledAssessment) and found.estimable else "",
    )
    if (curve := chapter.step("catch_curve")) and view_names(curve):
        caption = f"{curve.title}."
        if isinstance(curve, CatchCurve):
            caption += " Z is how steeply the line falls through the points that were used."
        yield from numbering.picture(describe(curve), caption, 2.5)
    if rows := [_row(each) for each in _other_estimates(chapter)]:
        head = ["Estimate", "Value", "95% interval"][: 2 + any(row.cells[2] for row in rows)]
        rows = [Row(row.cells[: len(head)], row.marks) for row in rows]
        yield numbering.table(Table(head, rows, "Further estimates."))
    if status := found.status:
        signs = evidence(chapter).meaning()
        yield from sentences(_stated(found, "SPR", "F/M"), "The verdict rests on the SPR.", signs)
        if trend := found.trend:
            for view, caption in zip(view_names(trend), _BY_YEAR, strict=False):
                yield from numbering.picture(describe(trend, view), caption, 2.5)
        for view, caption in zip(view_names(status)[1:], _FITS, strict=False):
            yield from numbering.picture(describe(status, view), caption, 2.5)


def _meanings(chapter: Chapter, *steps: str) -> list[str]:
    return [step.meaning() for name in steps if (step := chapter.step(name))]


def _stated(found: Assessment, *symbols: str) -> str:
    known = (key_estimates(found)[symbol] for symbol in symbols)
    text = listing(f"{each.name} was {each}" for each in known if each.value is not None)
    return text and f"{text}."


def _other_estimates(chapter: Chapter) -> list[Estimate]:
    found = chapter.assessment
    others = [each for each in found.estimates() if each.name not in KEY_ESTIMATES]
    others *= found.estimable
    if found.uncertainty and chapter.step("yield"):
        others += [each for each in found.uncertainty.estimates() if isinstance(each.value, str)]
    if status := found.status:
        for symbol, name, unit in (("Lm", "lm", status.history.unit), ("M/K", "m_over_k", "")):
            middle = float(status.draws[name].median())
            others.append(Estimate(symbol, middle, unit, status.interval(name)))
    return [each for each in others if each.value is not None]


def _row(estimate: Estimate) -> Row:
    name = ", ".join(filter(None, [_MEANINGS.get(estimate.name), estimate.name]))
    cells = [name, pieces.value_text(estimate), pieces.interval_text(estimate)]
    return Row(cells, pieces.estimate_marks(estimate))


def _options(chapter: Chapter) -> Iterator[Paragraph]:
    if status := chapter.assessment.status:
        yield Paragraph(status_options(status).meaning(), "Scenarios, and not estimates.")


def _assumptions(chapter: Chapter) -> Iterator[Paragraph]:
    found = chapter.assessment
    if found.status:
        yield Paragraph(found.status.history.meaning(), "Life history for the status.", "small")
    steps = ("status", "growth", "catch_curve", "natural_mortality", "uncertainty")
    for step in filter(None, map(chapter.step, steps)):
        if assumes := _CATCH_CURVE if isinstance(step, CatchCurve) else step.assumes:
            yield Paragraph(assumes, f"{step.title}.", "small")
    yield from (pieces.notice(each) for each in found.warnings if each.level == "note")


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
