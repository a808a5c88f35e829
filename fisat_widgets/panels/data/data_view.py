"""The open data on screen and as files, with an account of how they were read."""

from functools import partial
from html import escape

import ipywidgets
import pandas as pd

from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.live import LiveChart
from fisat_widgets.charts.views import describe
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.panels.shell import markup, presenter
from fisat_widgets.panels.shell.exports import to_csv, to_xlsx
from fisat_widgets.panels.shell.markup import box
from fisat_widgets.panels.shell.transfer import FileMaker
from fisat_widgets.warning import GradedWarning, caution

_READ = ("layout", "sheet", "rows_chosen", "credit")
_SAMPLES_SHOWN = 40


def headline(data: LengthFrequency) -> str:
    return f"<div class='fw-estimates'>{escape(repr(data))}</div>"


def account(data: LengthFrequency) -> str:
    doubts: list[GradedWarning] = []
    sections: dict[str, list[str]] = {"Read": [], "Assumed or changed": [], "Left out": []}
    for each in data.notes:
        filed = sections[_section(each.code)] if each.level == "note" else doubts
        filed.append(each)
    if data.unit is None:
        text = "The unit of length is not given. Choose it: natural mortality depends on it."
        doubts.append(caution("unit_not_given", text))
    lists = (
        f"<b>{title}</b><ul style='margin: 0 0 4px; padding-left: 18px'>"
        f"{''.join(f'<li>{escape(note)}</li>' for note in own)}</ul>"
        for title, own in sections.items()
        if own
    )
    return markup.warnings(doubts) + "".join(lists)


def _section(code: str) -> str:
    if code.startswith("left_out_"):
        return "Left out"
    return "Read" if code in _READ else "Assumed or changed"


def folded_table(data: LengthFrequency) -> str:
    more = f" (the first {_SAMPLES_SHOWN} samples)" * (len(data.dates) > _SAMPLES_SHOWN)
    table = markup.table(wide_table(data).iloc[:, : _SAMPLES_SHOWN + 1])
    return markup.folded(f"The table as read{more}", table)


def wide_table(data: LengthFrequency) -> pd.DataFrame:
    """In a form that the reader takes back unchanged."""
    frame = data.to_frame().set_axis(data.dates.strftime("%Y-%m-%d").rename(None), axis=1)
    if data.plus_group:
        frame.index = pd.Index(
            [*map("{:.10g}".format, data.midlengths[:-1]), f"{data.edges[-2]:.10g}+"]
        )
    kind = f"{data.length_type} " if data.length_type else ""
    unit = f" ({data.unit})" if data.unit else ""
    return frame.reset_index(names=f"{kind}midlength{unit}")


def files(data: LengthFrequency, figures: list[Figure]) -> dict[str, FileMaker]:
    return presenter.figure_files("lengths", figures) | {
        "Table (CSV)": lambda: ("lengths.csv", to_csv(wide_table(data))),
        "Table and notes (xlsx)": partial(_workbook, data),
    }


def _workbook(data: LengthFrequency) -> tuple[str, bytes]:
    notes = pd.DataFrame({"note": [repr(data), *data.notes]})
    return "lengths.xlsx", to_xlsx({"Lengths": wide_table(data), "Notes": notes})


_MOST_BARS = 150_000


class DataView(ipywidgets.Box):
    def __init__(self) -> None:
        self.data: LengthFrequency | None = None
        self.figures: list[Figure] = []
        self.headline, self.notes, self.table = (ipywidgets.HTML() for _ in range(3))
        self._chart = LiveChart(lambda *_: None)
        self._main, self._side = box("fw-main-figure"), box("fw-side-figures", self.notes)
        children = [self.headline, box("fw-figures", self._main, self._side), self.table]
        super().__init__(children, _dom_classes=["fw-column"])

    def show(self, data: LengthFrequency) -> None:
        if data is self.data:
            return
        self.data = data
        self.figures = [describe(data)] if data.counts.size <= _MOST_BARS else []
        for figure in self.figures:
            self._chart.show(figure)
        self._main.children = [self._chart] * len(self.figures)
        too_many = ["There are too many samples to draw. Pool them by month."] * (not self.figures)
        self.headline.value = headline(data)
        self.notes.value = markup.paragraphs("fw-notice", too_many) + account(data)
        self.table.value = folded_table(data)
        markup.show(self._side, self.notes.value)
