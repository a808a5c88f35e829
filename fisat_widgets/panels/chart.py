"""A result's figure as a widget, for notebooks."""

from typing import Any

import ipywidgets

from fisat_widgets.charts.live import LiveChart
from fisat_widgets.charts.views import describe
from fisat_widgets.panels.shell import markup


class _Chart(ipywidgets.Box):
    def __repr__(self) -> str:
        return "Chart()"


def chart(result: Any, view: str | None = None) -> ipywidgets.Box:
    """The same figure as `result.plot(view)`, drawn by the browser in the notebook's theme.

    Parameters
    ----------
    result
        That of any method.
    view
        The name of a figure; the first if left out.
    """
    live = LiveChart(lambda *_: None)
    live.show(describe(result, view))
    live.remove_class("fw-clickable")
    return _Chart([markup.style_sheet(), live], _dom_classes=["fw-panel", "fw-still"])
