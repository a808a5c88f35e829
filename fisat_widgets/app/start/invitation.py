"""What the bar says over an example."""

from collections.abc import Callable
from typing import Any

from fisat_widgets.charts import bare
from fisat_widgets.methods.simulation.examples import is_example
from fisat_widgets.panels.shell import markup
from fisat_widgets.stock.stock import Stock


class Invitation(bare.Box):
    def __init__(self, on_accept: Callable[[], Any]) -> None:
        self._text = bare.HTML()
        self.button = markup.button("Assess your own data", on_accept, primary=True)
        super().__init__([self._text, self.button], _dom_classes=["fw-invitation"])

    def show(self, stock: Stock, is_on_start: bool) -> None:
        kind = "a simulated" if is_example(stock.data) else "an"
        self._text.value = f"<b>This is {kind} example.</b>" if stock.is_example else ""
        markup.show(self.button, stock.is_example and not is_on_start)
