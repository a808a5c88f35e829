"""The warnings that stop the work, each with a button to its remedy."""

from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets

from fisat_widgets.charts import bare
from fisat_widgets.panels.shell import markup
from fisat_widgets.warning import REMEDIES, GradedWarning

OnRemedy = Callable[[str], Any]


class Stops(bare.Box):
    def __init__(self) -> None:
        self._shown: list[tuple[str, str]] = []
        self._on_remedy: OnRemedy | None = None
        super().__init__(_dom_classes=["fw-column", "fw-stops"])

    def show(self, stops: Iterable[GradedWarning], on_remedy: OnRemedy | None) -> None:
        """Without `on_remedy` there is nowhere to go, and so no buttons."""
        self._on_remedy = on_remedy
        shown = [(str(each), each.remedy if on_remedy else "") for each in dict.fromkeys(stops)]
        if shown != self._shown:
            self._shown, self.children = shown, [self._row(*each) for each in shown]

    def _row(self, text: str, remedy: str) -> ipywidgets.Box:
        parts = [bare.HTML(markup.paragraphs("fw-stop", [text]))]
        if remedy:
            parts.append(bare.Button(description=REMEDIES[remedy], button_style="primary"))
            parts[-1].on_click(lambda _: self._on_remedy and self._on_remedy(remedy))
        return markup.box("fw-stop-row", *parts)
