"""The page that comes before the reports of many stocks."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from fisat_widgets.app.report import pieces
from fisat_widgets.app.report.about import About
from fisat_widgets.app.report.contents import Chapter
from fisat_widgets.app.report.document import (
    Block,
    Heading,
    Paragraph,
    Row,
    Table,
    sentences,
    titled,
)
from fisat_widgets.app.report.first_page import NO_VERDICT, byline, headline, key_estimates
from fisat_widgets.app.report.pieces import Numbering
from fisat_widgets.charts.status import ranking
from fisat_widgets.data.reading.wording import counted, listing
from fisat_widgets.methods.result import rounded
from fisat_widgets.warning import GradedWarning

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
        rows, numbers = [_row(each, symbols) for each in ranked], range(2, 2 + len(symbols))
        yield numbering.table(Table(head, rows, caption, numbers))
    reasons = (why.reworded(f"{name}: {why}") for name, why in failed.items())
    yield from titled("Not assessed", (pieces.notice(each, marked=False) for each in reasons))
    yield from titled("Remarks", sentences(about.remarks))


def _row(chapter: Chapter, symbols: Sequence[str]) -> Row:
    found = chapter.assessment
    known = {symbol: each.value for symbol, each in key_estimates(found).items()}
    levels = Counter(each.level for each in found.warnings)
    doubts = listing(counted(n, level) for level, n in levels.items() if level != "note")
    numbers = (rounded(known.get(symbol)) for symbol in symbols)
    return Row([chapter.name, headline(found), *numbers, found.data.unit or "—", doubts or "none"])
