"""The first question: the samples."""

from io import StringIO

import ipywidgets
import pandas as pd

from fisat_widgets.app.start.page import Page
from fisat_widgets.data.reading.tables import template
from fisat_widgets.panels.shell import markup
from fisat_widgets.stock.stock import Stock

_LAYOUTS = {"Length classes by date": "length_frequency", "One fish a row": "fish"}


class SamplesPage(Page):
    """The guide puts the data panel's ways in, and the reader's questions, into `opening`."""

    name = "Samples"
    question = "Where are your length samples?"
    adds = (
        "Open a spreadsheet or a text file, as you keep it. It may hold numbers of fish in "
        "length classes, or the length of each fish."
    )

    @staticmethod
    def answer(stock: Stock) -> str:
        return "" if stock.is_example else stock.data.name or "your own"

    def build(self) -> list[ipywidgets.Widget]:
        self.opening = markup.box("fw-column fw-opening")
        return [self.opening]


def layouts() -> str:
    """The templates, to look at before there are samples to draw."""
    tables = (
        f"<div><b>{title}</b>{markup.table(pd.read_csv(StringIO(template(kind)), dtype=str))}</div>"
        for title, kind in _LAYOUTS.items()
    )
    lead = (
        "These are the two usual layouts, with made-up numbers. Most others are read too. To start "
        "from one of these, download it under Templates."
    )
    return f"{markup.paragraphs('fw-intro', [lead])}<div class='fw-layouts'>{''.join(tables)}</div>"
