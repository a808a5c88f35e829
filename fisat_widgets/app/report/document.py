"""What a report is made of. Every text is plain text, and each format escapes it in its own way."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from fisat_widgets.charts.figure import Figure
from fisat_widgets.warning import Level

# In inches: the width of the text on an A4 page, and the usual height of a figure.
WIDTH, HEIGHT = 6.7, 3.3
SIGNS: dict[Level, str] = {"stop": "✖\ufe0e Stop:", "caution": "▲ Caution:", "note": "● Note:"}

# For programs that read the HTML: {"code": "x"} becomes data-code="x".
Marks = Mapping[str, str]


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2, 3] = 2
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    """`lead` comes first, in bold. Line breaks in the text are kept."""

    text: str
    lead: str = ""
    style: Literal["plain", "small", "verdict", "reference"] | Level = "plain"
    marks: Marks = field(default_factory=dict)


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]
    marks: Marks = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    """`numbers` are the places of the columns that hold numbers."""

    head: Sequence[str]
    rows: Sequence[Row]
    caption: str = ""
    numbers: Sequence[int] = ()


@dataclass(frozen=True)
class Picture:
    figure: Figure
    caption: str
    height: float = HEIGHT


Block = Heading | Paragraph | Table | Picture


@dataclass(frozen=True)
class Document:
    title: str
    author: str
    blocks: Sequence[Block]


def sentences(*texts: str | None) -> Iterator[Paragraph]:
    """One paragraph of these, or none if all are empty."""
    if joined := " ".join(filter(None, texts)):
        yield Paragraph(joined)


def titled(title: str, blocks: Iterable[Block], level: Literal[2, 3] = 2) -> list[Block]:
    """These under a heading, which never stands alone."""
    found = list(blocks)
    return [Heading(title, level), *found] if found else []
