"""Many stocks, ranked by their SPR."""

from collections.abc import Sequence

import numpy as np

from fisat_widgets import checks
from fisat_widgets.charts.figure import AnyMark, Axis, Color, Figure, Lines
from fisat_widgets.charts.status.lights import COLORS, OF_VERDICT, lights
from fisat_widgets.charts.status.status import SPR_AXIS
from fisat_widgets.errors import InputError
from fisat_widgets.methods.status.status import StockStatus
from fisat_widgets.warning import stops

_LONGEST_NAME = 36


def ranking(names: Sequence[str], statuses: Sequence[StockStatus | None]) -> Figure:
    """The lowest SPR is at the top. Stocks with no status, or with a stop, come last."""
    checks.same_length(names=names, statuses=statuses)
    if not names:
        raise InputError("There are no stocks to rank.")
    judged = {i: each for i, each in enumerate(statuses) if each and not stops(each.warnings)}
    order = sorted(range(len(names)), key=lambda i: judged[i].spr if i in judged else 2)
    heights = {stock: -float(row) for row, stock in enumerate(order)}
    ticks = {heights[i]: _short(names[i]) + " (no status)" * (i not in judged) for i in order}
    marks: list[AnyMark] = []
    for name, color in (("limit", Color.RED), ("target", Color.GREEN)):
        x = [[100 * getattr(each, name)] * 2 for each in judged.values()]
        y = [[heights[i] + 0.5, heights[i] - 0.5] for i in judged]
        marks.append(Lines(_rows(x), _rows(y), label=name.title(), color=color, width=1))
    rows = np.array([heights[i] for i in judged])
    readings = np.array([OF_VERDICT[each.verdict] for each in judged.values()], str)
    ends = 100 * _rows([each.interval("spr") for each in judged.values()])
    for reading, color in COLORS.items():
        marks.append(Lines(ends[readings == reading], rows[readings == reading, None], color=color))
    labels = {reading: verdict.capitalize() for verdict, reading in OF_VERDICT.items()}
    marks += lights([100 * each.spr for each in judged.values()], rows, readings, labels=labels)
    return Figure(
        Axis(f"{SPR_AXIS}, with 95% intervals", 0, 100),
        Axis("", 0.4 - len(names), 0.6, ticks=ticks),
        marks,
        title="Stocks ranked by their SPR",
    )


def _rows(pairs: Sequence[Sequence[float]]) -> np.ndarray:
    return np.reshape(pairs, (-1, 2))


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
