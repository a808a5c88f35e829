"""The first page of a stock, with its conclusion, and the summary of many stocks."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from fisat_widgets.app.report import pieces
from fisat_widgets.app.report.contents import About, Chapter
from fisat_widgets.app.report.document import (
    Block,
    Heading,
    Paragraph,
    Picture,
    Row,
    Table,
    sentences,
    titled,
)
from fisat_widgets.app.report.pieces import Numbering
from fisat_widgets.assessment.result import NAMES, Assessment
from fisat_widgets.charts.figure import Points
from fisat_widgets.charts.status import ranking
from fisat_widgets.charts.views import describe
from fisat_widgets.data.reading.wording import counted, listing
from fisat_widgets.methods.result import Estimate, rounded
from fisat_widgets.methods.status.measure import what_to_measure
from fisat_widgets.warning import GradedWarning, has_code, stops

# What each key estimate is, and whose source it shares, or else where it comes from.
KEY_ESTIMATES = {
    "SPR": ("Spawning potential ratio", "The fitted stock"),
    "F/M": ("Fishing over natural mortality", "The fitted stock"),
    "L∞": ("Asymptotic length", "growth"),
    "K": ("Growth coefficient", "growth"),
    "Z": ("Total mortality", "z"),
    "M": ("Natural mortality", "m"),
    "F": ("Fishing mortality", "Z − M"),
    "E": ("Exploitation rate", "F/Z"),
    "Lc": ("Length at first capture", "selection"),
}
NO_VERDICT = "no verdict"
_HEIGHTS = {"status": 2.1, "yield": 3.2, "": 2.8}
_LONGEST_SOURCE = 45
# The characters in a printed line, and the lines that are left for warnings and remarks.
_LINE, _SPARE_LINES = 95, 14
_FOR_A_VERDICT = (
    "Name the species, or enter this stock's L∞ and its length at maturity. With these same "
    "samples, that gives the chance of overfishing, and an interval for each estimate."
)


def first_page(chapter: Chapter, numbering: Numbering, new_page: bool = False) -> Iterator[Block]:
    found = chapter.assessment
    yield Heading(f"Stock assessment: {chapter.name}", 1, new_page)
    species = getattr(found.steps.get("life_history"), "species", "")
    period = pieces.period(found.data)
    if found.status and found.trend:
        period += " (the verdict: {} to {})".format(*found.status.years)
    yield byline(chapter.about, Species=species, Period=period)
    if chapter.is_example:
        yield Paragraph("These samples came with the program.", "An example.", "small")
    yield from _conclusion(found)
    yield from _the_figure(chapter, numbering)
    yield from titled("Key estimates", _key_estimates(found))
    doubts = _doubts(found)
    kinds = " and ".join(dict.fromkeys(f"{each.level}s" for each in doubts))
    yield from titled(kinds.capitalize(), map(pieces.notice, doubts))
    yield from titled("What to measure next", sentences(_advice(found)))
    yield from titled("Remarks", sentences(chapter.about.remarks))


def _doubts(found: Assessment) -> list[GradedWarning]:
    return [each for each in found.warnings if each.level != "note"]


def fits_one_page(chapter: Chapter) -> bool:
    """Roughly. A first page that runs over is not followed by a break, to spare a blank page."""
    texts = [*_doubts(chapter.assessment), *chapter.about.remarks.splitlines()]
    return sum(1 + len(each) // _LINE for each in texts) <= _SPARE_LINES


def byline(about: About, **facts: str) -> Paragraph:
    today = pieces.day_text(pd.Timestamp.now())
    lines = {"Place": about.place, **facts}, {"Author": about.author, "Date": today}
    shown = ("  ·  ".join(f"{n}: {text}" for n, text in line.items() if text) for line in lines)
    return Paragraph("\n".join(filter(None, shown)), style="small")


def headline(found: Assessment) -> str:
    return found.status.headline if found.status else NO_VERDICT


def _conclusion(found: Assessment) -> Iterator[Paragraph]:
    marks = {"verdict": ""}
    if status := found.status:
        lead, text, marks = status.headline, status.meaning(), {"verdict": status.verdict}
        text += f" {trend.meaning()}" if (trend := found.trend) else ""
    elif "life_history" in found.steps:
        lead, text = NO_VERDICT, "These samples cannot show whether the stock is fished too hard."
        reason = found.gaps["status"]
        is_below = has_code(stops(found.warnings), reason.code)
        text += " A stop below says why." if is_below else f" {reason}"
    else:
        lead = f"{NO_VERDICT} yet"
        text = "To say whether the stock is fished too hard, we need the species or its life "
        text += f"history. {_without_a_status(found)}"
    yield Paragraph(text.strip(), f"{lead[0].upper()}{lead[1:]}", "verdict", marks)


def _without_a_status(found: Assessment) -> str:
    if not found.estimable:
        return "The growth curve must not be used, so nothing that rests on it is given."
    if found.e is None:
        return "The share of deaths that fishing causes could not be estimated either."
    return f"The rates give a first sign. {found.meaning()}"


def shown_step(chapter: Chapter) -> str:
    """The step whose figure is on the first page; empty if the samples are."""
    if chapter.assessment.status:
        return "status"
    return "yield" if chapter.step("yield") and chapter.assessment.e is not None else ""


def _the_figure(chapter: Chapter, numbering: Numbering) -> Iterator[Picture]:
    step = shown_step(chapter)
    caption = {
        "status": "The spawning potential ratio (SPR) is the spawning that fishing leaves, as a "
        "share of that with no fishing. The point and the line are its median and 95% interval.",
        "yield": "Yield and biomass per recruit at each exploitation rate E, the share of deaths "
        "that fishing causes.",
        "": "The lengths in each sample.",
    }[step]
    figure = describe(chapter.step(step) or chapter.assessment.data)
    if step == "status":
        # With the point in the caption, the legend needs one line only.
        marks = [replace(m, label="") if isinstance(m, Points) else m for m in figure.marks]
        figure = replace(figure, marks=marks)
    return numbering.picture(figure, caption, _HEIGHTS[step])


def key_estimates(found: Assessment) -> dict[str, Estimate]:
    """By symbol. A curve that must not be used is withheld with all that rests on it."""
    known = {each.name: each for each in found.estimates()}
    if not found.estimable:
        known |= {symbol: Estimate(symbol, None) for symbol in ("L∞", "K")}
    return {symbol: known[symbol] for symbol in KEY_ESTIMATES if symbol in known}


def _key_estimates(found: Assessment) -> Iterator[Block]:
    estimates = key_estimates(found).values()
    has_intervals = any(each.interval for each in estimates)
    rows = []
    for each in estimates:
        meaning, source = KEY_ESTIMATES[each.name]
        source, marks = _source(found, source), pieces.estimate_marks(each)
        if not marks["value"]:
            gap = found.gaps.get(NAMES[each.name]) or next(iter(stops(found.warnings)), None)
            marks["gap"] = gap.code if gap else ""
        if each.value is None:
            source = "Withheld: see below"
        interval = [pieces.interval_text(each)] * has_intervals
        cells = [f"{meaning}, {each.name}", pieces.value_text(each), *interval, source]
        rows.append(Row(cells, marks))
    yield Table(["Estimate", "Value", *["95% interval"] * has_intervals, "Source"], rows)
    if not has_intervals and found.estimable:
        text = "These have no intervals, so take them as rough. A species or resamples give them."
        yield Paragraph(text, style="small")


def _source(found: Assessment, name: str) -> str:
    """A long citation stands whole among the references."""
    source = found.sources.get(name, name)
    return source if len(source) <= _LONGEST_SOURCE else f"{source[: _LONGEST_SOURCE - 1]}…"


def _advice(found: Assessment) -> str:
    if found.status:
        return what_to_measure(found.status).meaning()
    if "life_history" in found.steps:
        return "First do what the stops say. A verdict must wait for that."
    return _FOR_A_VERDICT


_SYMBOLS = ("SPR", "L∞", "K", "Z", "M", "F", "E", "Lc")
# The height of the ranking, in inches: for its axis and legend, for each stock, and at most.
_FRAME, _ROW, _TALLEST = 1.5, 0.18, 8.5
_FOR_VERDICTS = "A verdict needs each stock's species, or its L∞ and its length at maturity."


def summary_title(chapters: Sequence[Chapter], failed: Mapping[str, str]) -> str:
    return f"Assessments of {counted(len(chapters) + len(failed), 'stock')}"


def summary(
    chapters: Sequence[Chapter], failed: Mapping[str, GradedWarning], about: About
) -> Iterator[Block]:
    numbering, statuses = Numbering(), [each.assessment.status for each in chapters]
    yield Heading(summary_title(chapters, failed), 1)
    yield byline(about)
    verdicts = Counter(each.verdict if each else NO_VERDICT for each in statuses)
    verdicts["not assessed"] = len(failed)
    tally = "; ".join(f"{verdict}: {count}" for verdict, count in verdicts.items() if count)
    lacks_history = any("life_history" not in each.assessment.steps for each in chapters)
    text = "Each stock's own pages follow. " * bool(chapters) + _FOR_VERDICTS * lacks_history
    yield Paragraph(text.strip(), tally.capitalize(), "verdict")
    if any(statuses):
        figure = ranking([each.name for each in chapters], statuses)
        caption = "The stocks by their spawning potential ratio (SPR), with the lowest at the top."
        yield from numbering.picture(figure, caption, min(_FRAME + _ROW * len(chapters), _TALLEST))
    if chapters:
        symbols = _SYMBOLS[not any(statuses) :]
        ranked = sorted(chapters, key=lambda c: s.spr if (s := c.assessment.status) else 2)
        head = ["Stock", "Verdict", *symbols, "Unit", "Warnings"]
        caption = "K, Z, M and F are per year. A dash is a number that is withheld or lacking."
        rows, numbers = [_summary_row(each, symbols) for each in ranked], range(2, 2 + len(symbols))
        yield numbering.table(Table(head, rows, caption, numbers))
    reasons = (why.reworded(f"{name}: {why}") for name, why in failed.items())
    yield from titled("Not assessed", (pieces.notice(each, marked=False) for each in reasons))
    yield from titled("Remarks", sentences(about.remarks))


def _summary_row(chapter: Chapter, symbols: Sequence[str]) -> Row:
    found = chapter.assessment
    known = {symbol: each.value for symbol, each in key_estimates(found).items()}
    levels = Counter(each.level for each in found.warnings)
    doubts = listing(counted(n, level) for level, n in levels.items() if level != "note")
    numbers = (rounded(known.get(symbol)) for symbol in symbols)
    return Row([chapter.name, headline(found), *numbers, found.data.unit or "—", doubts or "none"])
