"""The pages after the first: data, methods, results and what they assume."""

from collections.abc import Iterator

from fisat_widgets.app.report import pieces, prose
from fisat_widgets.app.report.contents import Chapter, is_told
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
from fisat_widgets.assessment.result import Assessment
from fisat_widgets.charts.views import describe, view_names
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.methods.growth.elefan.search import ElefanFit
from fisat_widgets.methods.life_history.combined import CombinedGrowth
from fisat_widgets.methods.mortality.catch_curve import CatchCurve
from fisat_widgets.methods.result import Estimate
from fisat_widgets.methods.status.evidence import StatusEvidence, status_evidence
from fisat_widgets.methods.status.options import status_options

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


def body(chapter: Chapter, numbering: Numbering) -> Iterator[Block]:
    data = chapter.assessment.data
    yield Heading("Data", new_page=fits_one_page(chapter))
    notes = [each for each in data.notes if not is_told(each, chapter.assessment)]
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
        # What resamples add to an assessment's meaning.
        found.meaning().removeprefix(Assessment.meaning(found)).strip() * found.estimable,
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
        caption = "The sizes of the catch, and the model behind the verdict with its 95% band."
        yield from numbering.picture(describe(status, view_names(status)[1]), caption, 2.5)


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
