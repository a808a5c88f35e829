"""The part of the top bar that keeps the work."""

from collections.abc import Callable
from typing import Any

from fisat_widgets.app.keeping.keeper import Keeper
from fisat_widgets.charts import bare
from fisat_widgets.panels.shell.transfer import upload_button
from fisat_widgets.stock.stock import Stock


class KeepingBar(bare.Box):
    """Open, Save, Recent, the time of the last save, and their messages.

    It belongs directly in a row that wraps: the messages take a line of their own under that row.
    """

    def __init__(self, stock: Stock, go: Callable[..., Any]) -> None:
        self.keeper = Keeper(stock, go)
        opener = upload_button("Open", self.keeper.open_project).add_class("fw-open")
        super().__init__([opener, self.keeper], _dom_classes=["fw-keeping"])
