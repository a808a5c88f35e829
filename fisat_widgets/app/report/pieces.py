"""What several parts of a report are built from: references, figures, tables and warnings."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from numbers import Real

import numpy as np
import pandas as pd

from fisat_widgets.app.report.document import HEIGHT, SIGNS, Paragraph, Picture, Row, Table
from fisat_widgets.charts.figure import Figure, Labels, Mark
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import is_undated
from fisat_widgets.methods.result import Estimate, cell_text, rounded
from fisat_widgets.warning import REMEDIES, GradedWarning

MOST_ROWS = 60


class Numbering:
    """Numbers references, figures and tables in the order in which they first appear."""

    def __init__(self) -> None:
        self._references: dict[str, int] = {}
        self._figures, self._tables = count(1), count(1)

    def cite(self, references: Iterable[str]) -> str:
        known = self._references
        cited = {known.setdefault(each, len(known) + 1) for each in references}
        return f" [{', '.join(map(str, sorted(cited)))}]" if cited else ""

    def references(self) -> list[Paragraph]:
        return [Paragraph(f"[{n}] {t}", style="reference") for t, n in self._references.items()]

    def picture(self, figure: Figure, caption: str, height: float = HEIGHT) -> Iterator[Picture]:
        """Nothing for a figure that would be empty."""
        if any(_is_seen(mark) for mark in figure.marks if isinstance(mark, Mark)):
            caption = f"Figure {next(self._figures)}. {caption}"
            yield Picture(replace(figure, title=""), caption, height)

    def table(self, table: Table) -> Table:
        return replace(table, caption=f"Table {next(self._tables)}. {table.caption}")


def _is_seen(mark: Mark) -> bool:
    has_points = (np.isfinite(np.asarray(each, float)).any() for each in (mark.x, mark.y))
    return not isinstance(mark, Labels) and all(has_points)


def frame_table(frame: pd.DataFrame, caption: str) -> Table:
    cut = f" These are the first {MOST_ROWS} of {len(frame):,} rows." * (len(frame) > MOST_ROWS)
    return Table(
        [str(name).replace("_", " ") for name in frame.columns],
        [Row([*map(cell_text, row)]) for row in frame.head(MOST_ROWS).itertuples(index=False)],
        caption + cut,
        [place for place, kind in enumerate(frame.dtypes) if kind.kind in "fiu"],
    )


def value_text(estimate: Estimate) -> str:
    return str(replace(estimate, interval=None))


def interval_text(estimate: Estimate) -> str:
    return " to ".join(map(rounded, estimate.interval or ()))


def estimate_marks(estimate: Estimate) -> dict[str, str]:
    value = repr(float(estimate.value)) if isinstance(estimate.value, Real) else ""
    return {"estimate": estimate.name, "value": value}


def notice(warning: GradedWarning, *, marked: bool = True) -> Paragraph:
    """`marked` is for the assessment's own warnings, so that a program finds those alone."""
    names_remedy = warning.level == "stop" and warning.remedy
    remedy = f" Remedy: {_lowered(REMEDIES[warning.remedy])}." if names_remedy else ""
    marks = {"code": warning.code, "level": warning.level} if marked else {}
    return Paragraph(f"{warning}{remedy}", SIGNS[warning.level], warning.level, marks)


def _lowered(text: str) -> str:
    return text[0].lower() + text[1:]


def day_text(day: pd.Timestamp) -> str:
    return f"{day.day} {day.month_name()} {day.year}"


def period(data: LengthFrequency) -> str:
    """Empty for samples whose date only stands in for none."""
    if is_undated(data):
        return ""
    months = (f"{day.month_name()} {day.year}" for day in data.dates[[0, -1]])
    return " to ".join(dict.fromkeys(months))
