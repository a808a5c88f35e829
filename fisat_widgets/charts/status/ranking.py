"""Many stocks, ranked by their SPR."""

from collections.abc import Sequence

import numpy as np

from fisat_widgets import checks
from fisat_widgets.charts.figure import AnyMark, Axis, Color, Figure, Lines, Points
from fisat_widgets.charts.status.status import SPR_AXIS
from fisat_widgets.errors import InputError
from fisat_widgets.methods.status.status import NO_OVERFISHING, OVERFISHING, UNDECIDED, StockStatus
from fisat_widgets.warning import stops

_STYLES = (
    (OVERFISHING, Color.RED, "diamond"),
    (UNDECIDED, Color.GREY, "circle"),
    (NO_OVERFISHING, Color.BLUE, "square"),
)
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
    for verdict, color, shape in _STYLES:
        own = {i: each for i, each in judged.items() if each.verdict == verdict}
        ends = 100 * _rows([each.interval("spr") for each in own.values()])
        rows, middles = np.array([heights[i] for i in own]), [100 * s.spr for s in own.values()]
        marks.append(Lines(ends, rows[:, None], color=color))
        marks.append(Points(middles, rows, label=verdict.capitalize(), color=color, shape=shape))  # type: ignore[arg-type]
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
