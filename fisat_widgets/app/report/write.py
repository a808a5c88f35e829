"""Putting a report together, and writing it."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from fisat_widgets.app.files import (
    REPORT_ENDINGS,
    PathLike,
    check_ending,
    exporting,
    write_atomically,
)
from fisat_widgets.app.report.body import appendix, body
from fisat_widgets.app.report.contents import About, Chapter, chapter_of
from fisat_widgets.app.report.document import WIDTH, Block, Document, Picture, titled
from fisat_widgets.app.report.first_page import first_page, summary, summary_title
from fisat_widgets.app.report.pieces import Numbering
from fisat_widgets.assessment.many import Assessments
from fisat_widgets.assessment.result import Assessment
from fisat_widgets.errors import InputError
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import GradedWarning


@exporting("report")
def html_bytes(document: Document) -> bytes:
    page = _templates().get_template("report.html.j2").render(document=document)
    return page.encode("utf-8", "replace")


def preview(blocks: Sequence[Block]) -> str:
    """A piece for another page, whose own `data-` attributes it must not repeat."""
    return _templates().get_template("blocks.html.j2").render(blocks=blocks, is_preview=True)


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"kind": lambda block: type(block).__name__, "address": _address}
    return environment


def _address(picture: Picture) -> str:
    from fisat_widgets.charts.files import to_bytes

    svg = to_bytes(picture.figure, "svg", (WIDTH, picture.height))
    return f"data:image/svg+xml;base64,{b64encode(svg).decode()}"


Subject = Stock | Assessment | Assessments | Sequence[Assessment]
WORD = ".docx"


def write_report(
    subject: Subject,
    path: PathLike,
    *,
    place: str | None = None,
    author: str | None = None,
    remarks: str | None = None,
) -> Path:
    """Write a report that leads with its conclusion, as a Word file or as one HTML page.

    The first page has the verdict, the key estimates, the stops and cautions, and what to measure
    next. Data, methods, results and references follow. The appendix has the settings, and the
    analyses that were added to a stock.

    Parameters
    ----------
    subject
        A `Stock`, the result of `assess` or `assess_many`, or a list of results of `assess`. Many
        stocks get a summary page first.
    path
        A name that ends in ".docx" gives a Word file. One in ".html" gives a page that needs no
        other file and no connection. Any other ending is refused.
    place, author, remarks
        Plain text for the first page, in place of what was typed in a stock's Report panel.

    Returns
    -------
    Path
        The file that was written.
    """
    check_ending(path, REPORT_ENDINGS)
    document = document_of(subject, place=place, author=author, remarks=remarks)
    is_word = str(path).lower().endswith(WORD)
    return write_atomically(path, word_bytes(document) if is_word else html_bytes(document))


@exporting("report")
def word_bytes(document: Document) -> bytes:
    from fisat_widgets.app.report.as_word import word_file

    return word_file(document)


@exporting("report")
def document_of(subject: Subject, **texts: str | None) -> Document:
    chapters, failed = _chapters(subject)
    if len(chapters) == 1 and not failed:
        chapter = replace(chapters[0], about=chapters[0].about.given(**texts))
        return Document(
            f"Stock assessment: {chapter.name}", chapter.about.author, [*_pages(chapter)]
        )
    about = About().given(**texts)
    blocks = list(summary(chapters, failed, about))
    for each in chapters:
        blocks += _pages(replace(each, about=replace(about, remarks="")), new_page=True)
    return Document(summary_title(chapters, failed), about.author, blocks)


def _pages(chapter: Chapter, new_page: bool = False) -> Iterator[Block]:
    numbering = Numbering()
    yield from first_page(chapter, numbering, new_page)
    yield from body(chapter, numbering)
    yield from titled("References", numbering.references())
    yield from appendix(chapter, numbering)


def _chapters(subject: Any) -> tuple[list[Chapter], dict[str, GradedWarning]]:
    """Each stock that was assessed, and why the others were not."""
    if isinstance(subject, Stock | Assessment):
        return [chapter_of(subject)], {}
    if isinstance(subject, Assessments):
        own = [each.data.name for each in subject.results.values()]
        # A stock that is known by its file's path reads better under the name of its samples.
        return [
            replace(
                chapter_of(each),
                name=name if own.count(name) == 1 and name == Path(key).stem else key,
            )
            for name, (key, each) in zip(own, subject.results.items(), strict=True)
        ], subject.errors
    listed = list(subject) if isinstance(subject, list | tuple) else []
    if not listed or not all(isinstance(each, Assessment) for each in listed):
        raise InputError(
            "subject must be a Stock, the result of assess or assess_many, or a list of one or "
            "more results of assess.",
            code="wrong_type",
        )
    return [chapter_of(each) for each in listed], {}
