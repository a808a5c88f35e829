"""The SPR's distribution against its limit and target, and the model against the catch."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Labels, Lines, Points, Rule
from fisat_widgets.charts.shapes import band, bars, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.methods.status.status import StockStatus, percent
from fisat_widgets.warning import stops

SPR_AXIS = "SPR: spawning left, as % of the unfished"
_SMOOTHING = 0.03


@view(StockStatus, "Spawning left by fishing")
def distribution(status: StockStatus) -> Figure:
    axes = Axis(SPR_AXIS, 0, 100), Axis("How likely", 0, 1.25, ticks={0: " ", 1: " "})
    if stops(status.warnings):
        text = Labels(
            [50], [0.6], texts=[status.headline.capitalize()], align="middle", color=Color.GREY
        )
        return Figure(*axes, [text])
    spr, below = status.draws["spr"].to_numpy(), status.p_below_target
    zones = (
        (0, status.limit, "Below the limit", status.p_below_limit, Color.RED, 0.95),
        (status.limit, status.target, "Between", below - status.p_below_limit, Color.ORANGE, 0.55),
        (status.target, 1, "Above the target", 1 - below, Color.BLUE, 0.75),
    )
    top, areas = _density(spr, np.linspace(0, 1, 101)).max(), []
    for low, high, name, chance, color, opacity in zones:
        x, label = np.linspace(low, high, 40), f"{name}: {percent(chance)}"
        heights = _density(spr, x) / top
        areas.append(band(100 * x, 0 * x, heights, opacity, label=label, color=color))
    ends = 100 * np.array([status.limit, status.target])
    return Figure(
        *axes,
        [
            *areas,
            Lines(ends[:, None], [0, 1.25], color=Color.GREY, dashed=True, width=1.3),
            Labels([ends[0] - 0.8], [1.19], texts=["Limit"], align="end", color=Color.GREY),
            Labels([ends[1] + 0.8], [1.19], texts=["Target"], color=Color.GREY),
            Lines(100 * np.array(status.interval("spr")), [1.08, 1.08], color=Color.GREY),
            Points([100 * status.spr], [1.08], label="Median and 95% interval", color=Color.GREY),
        ],
    )


@view(StockStatus, "The model against the catch")
def fit(status: StockStatus) -> Figure:
    limits, width = status.catch.limits, np.diff(status.catch.limits)[0]
    edges = np.concatenate([[max(0, limits[0] - width)], limits, [limits[-1] + width]])
    middles = (edges[:-1] + edges[1:]) / 2
    low, middle, high = 100 * np.quantile(status.fitted, [0.025, 0.5, 0.975], axis=1)
    return Figure(
        Axis(with_unit("Length", status.history.unit)),
        Axis("Share of the catch (%)", 0),
        [
            bars(edges, 100 * status.catch.shares, label="Samples", color=Color.SKY),
            band(middles, low, high, color=Color.RED),
            Lines(middles, middle, label="Model", color=Color.RED),
            Rule(x=float(status.draws["lm"].median()), text="Lm", color=Color.GREY),
        ],
    )


def _density(values: Floats, at: Floats) -> Floats:
    """Mirrored at 0 and 1, which no SPR can pass."""
    counts, edges = np.histogram(np.concatenate([-values, values, 2 - values]), 280, (-0.2, 1.2))
    gaps = at[:, None] - (edges[:-1] + edges[1:]) / 2
    return np.exp(-0.5 * (gaps / _SMOOTHING) ** 2) @ counts
