"""Whether a stock is fished too hard, and what to do about it."""

from collections.abc import Mapping, Sequence

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.charts.figure import (
    AnyMark,
    Axis,
    Color,
    Figure,
    Labels,
    Lines,
    Points,
    Polygons,
    Rule,
)
from fisat_widgets.charts.shapes import band, bars, joined, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.status.evidence import StatusEvidence
from fisat_widgets.methods.status.length_spr import LengthSPR
from fisat_widgets.methods.status.measure import NextMeasurements
from fisat_widgets.methods.status.options import Outcome, StatusOptions
from fisat_widgets.methods.status.status import (
    NO_OVERFISHING,
    OVERFISHING,
    UNDECIDED,
    StockStatus,
    percent,
)
from fisat_widgets.methods.status.trend import StatusTrend
from fisat_widgets.warning import stops

# Traffic lights, which differ in shape as well as in colour.

GOOD, UNSURE, POOR = "Good", "Undecided", "Poor"
OF_VERDICT = {OVERFISHING: POOR, UNDECIDED: UNSURE, NO_OVERFISHING: GOOD}
COLORS = {POOR: Color.RED, UNSURE: Color.GREY, GOOD: Color.GREEN}


def named_rows(names: Sequence[str], left: float, rise: float = 0) -> tuple[Axis, Labels]:
    """Rows at 0, -1 and so on, named inside the figure: a screen's margin is too narrow."""
    bottom, rows = 0.5 - len(names), -np.arange(len(names))
    axis = Axis("", bottom, 0.8, ticks={bottom: " ", 0.8: " "})
    return axis, Labels(left, rows + rise, texts=list(names), color=Color.GREY)


def lights(
    x: ArrayLike,
    y: ArrayLike,
    readings: ArrayLike,
    size: float = 1,
    labels: Mapping[str, str] | None = None,
) -> list[Points]:
    marks = []
    for reading, color in COLORS.items():
        own = np.asarray(readings, str) == reading
        marks.append(
            Points(
                np.asarray(x)[own],
                np.asarray(y)[own],
                label=(labels or {}).get(reading, reading),
                color=color,
                size=size,
                shape="diamond" if reading == POOR else "circle",
                hollow=reading == UNSURE,
            )
        )
    return marks


# Every sign against its own reference point.

_FARTHEST = 2.5


@view(StatusEvidence, "The evidence")
def signs(evidence: StatusEvidence) -> Figure:
    ratios = np.array([max(each.value, 1e-6) / each.reference for each in evidence.signs])
    higher = [each.higher_is_better for each in evidence.signs]
    x, rows = np.where(higher, ratios, 1 / ratios).clip(max=_FARTHEST), -np.arange(len(ratios))
    right = max(2, 1.05 * x.max())
    left, ticks = -0.45 * right, {at: f"{at:g}" for at in np.arange(0, right, 0.5).tolist()}
    names = [f"{each.name}: {each.value:.2f}" for each in evidence.signs]
    axis, labels = named_rows(names, 0.97 * left, rise=0.25)
    return Figure(
        Axis("Against its reference point (above 1 is good)", left, right, ticks=ticks),
        axis,
        [
            labels,
            Lines([left, right], rows[:, None], color=Color.GREY, width=0.4),
            Lines(np.column_stack([x, np.ones(len(x))]), rows[:, None], color=Color.GREY, width=2),
            Rule(x=1, color=Color.GREY),
            *lights(x, rows, [each.reading.capitalize() for each in evidence.signs], size=2),
        ],
    )


# The catch against the fitted and the unfished size distributions.


@view(LengthSPR, "Fished and unfished sizes")
def sizes(fit: LengthSPR) -> Figure:
    middles = (fit.edges[:-1] + fit.edges[1:]) / 2
    return Figure(
        Axis(with_unit("Length", fit.unit)),
        Axis("Share of the catch (%)", 0),
        [
            bars(fit.edges, 100 * fit.observed, label="Samples", color=Color.SKY),
            Lines(middles, 100 * fit.fitted, label="Fitted", color=Color.RED),
            Lines(middles, 100 * fit.unfished, label="Unfished", color=Color.GREEN, dashed=True),
            Rule(x=fit.lm50, text="Lm", color=Color.GREY),
            Rule(x=fit.linf, text="L∞", color=Color.GREY),
        ],
    )


# How wide the SPR's interval would be after each piece of work.


@view(NextMeasurements, "What to measure next")
def widths(found: NextMeasurements) -> Figure:
    rows = {"Now": found.width} | {work.name: work.width for work in found.works}
    points, heights = 100 * np.array(list(rows.values())), -np.arange(len(rows), dtype=float)
    x, y = np.outer(points, [0, 1, 1, 0]), heights[:, None] + [0, 0, -0.35, -0.35]
    texts = [f"{name}: {100 * width:.0f}" for name, width in rows.items()]
    bottom = heights[-1] - 0.6
    return Figure(
        Axis("Width of the SPR's interval (points)", 0),
        Axis("", bottom, 0.5, ticks={bottom: " ", 0.5: " "}),
        [
            Polygons(x[:1], y[:1], color=Color.GREY),
            Polygons(x[1:], y[1:]),
            Labels(0.01 * points[0], heights + 0.2, texts=texts, color=Color.GREY),
        ],
    )


# SPR and yield per recruit against effort, and against the length at first capture.

# The yield's band is cut off here, so that it does not flatten the SPR.
_HIGHEST = 200


@view(StatusOptions, "Scenarios for effort")
def by_effort(options: StatusOptions) -> Figure:
    x = 100 * np.array([each.effort for each in options.by_effort])
    needed = options.effort_needed and 100 * options.effort_needed
    axis = Axis("Effort (% of today's)", 0, x[-1])
    return _curves(options, options.by_effort, axis, x, (100, 100 * options.chosen.effort, needed))


@view(StatusOptions, "Scenarios for the length at first capture")
def by_size(options: StatusOptions) -> Figure:
    x = options.lc * np.array([each.size for each in options.by_size])
    axis = Axis(with_unit("Length at first capture", options.unit), x[0], x[-1])
    places = options.lc, options.lc * options.chosen.size, options.lc_needed
    return _curves(options, options.by_size, axis, x, places)


def _curves(
    options: StatusOptions,
    outcomes: tuple[Outcome, ...],
    axis: Axis,
    x: Floats,
    places: tuple[float, float, float | None],
) -> Figure:
    today, chosen, needed = places
    marks: list[AnyMark] = []
    curves = (("yields", "Yield, % of today's", Color.ORANGE), ("spr", "SPR", Color.BLUE))
    for name, label, color in curves:
        values = [getattr(each, name) for each in outcomes]
        low, middle, high = 100 * np.quantile(values, [0.025, 0.5, 0.975], axis=1)
        marks.append(band(x, low.clip(max=_HIGHEST), high.clip(max=_HIGHEST), color=color))
        marks.append(Lines(x, middle, label=label, color=color))
    scenario = 100 * np.median([options.chosen.spr, options.chosen.yields], axis=1)
    marks += [
        Rule(x=today, text="Today", color=Color.GREY),
        Rule(x=np.nan if needed in (None, today) else needed, text="Enough", color=Color.GREEN),
        Rule(y=100 * options.target, text="Target SPR"),
        Points(chosen, scenario, label="This scenario", color=Color.RED, shape="diamond"),
    ]
    return Figure(axis, Axis("Percent, with 95% bands", 0), marks)


# The SPR's distribution against its limit and target, and the model against the catch.

SPR_AXIS = "SPR: spawning left, as % of the unfished"
_SMOOTHING = 0.03
# A figure has room for this many fleets, or series.
_MOST_ROWS = 8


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
    """Several fleets stand one above the other, each scaled to its own height."""
    fleets = sorted(status.fleets, key=lambda each: -each.share)[:_MOST_ROWS]
    outlines, middles, heights = [], [], []
    for row, fleet in enumerate(fleets):
        width = np.diff(fleet.limits).max(initial=status.data.class_width)
        edges = np.concatenate([[max(0, fleet.limits[0] - width)], fleet.limits])
        edges = np.append(edges, edges[-1] + width)
        scale = 100 if len(fleets) == 1 else 0.75 / max(fleet.observed.max(), fleet.fitted.max())
        outlines.append(bars(edges, scale * fleet.observed, -row))
        middles.append((edges[:-1] + edges[1:]) / 2)
        heights.append(scale * fleet.fitted - row)
    size = max(len(each.x) for each in outlines)
    x, y = ([np.pad(getattr(o, n), (0, size - len(o.x)), "edge") for o in outlines] for n in "xy")
    marks: list[AnyMark] = [
        Polygons(np.array(x), np.array(y), label="Samples", color=Color.SKY),
        Lines(joined(middles), joined(heights), label="Model", color=Color.RED),
        Rule(x=float(status.draws["lm"].median()), text="Lm", color=Color.GREY),
    ]
    lengths = Axis(with_unit("Length", status.history.unit))
    if len(fleets) == 1:
        return Figure(lengths, Axis("Share of the catch (%)", 0), marks)
    names = [f"{_short(each.name)} ({each.share:.0%})" for each in fleets]
    return _stacked(
        lengths,
        _of("Fleets (share of 10 years' catch)", status.fleets),
        names,
        float(np.min(x)),
        marks,
    )


@view(StockStatus, "The model against the records", needs="series")
def records(status: StockStatus) -> Figure:
    """Each series stands on a zero line of its own."""
    series = status.series[:_MOST_ROWS]
    scales = [0.7 / max(each.observed.max(), each.fitted.max()) for each in series]
    rows = list(enumerate(zip(series, scales, strict=True)))
    years = joined(np.array(each.years, float) for each in series)
    axis = _years(int(np.nanmin(years)), int(np.nanmax(years)))
    marks: list[AnyMark] = [
        Lines([axis.low, axis.high], -np.arange(len(series))[:, None], color=Color.GREY, width=0.4),
        Points(
            years, joined(s.observed * k - row for row, (s, k) in rows), label="Recorded", size=0.6
        ),
        Lines(
            years,
            joined(s.fitted * k - row for row, (s, k) in rows),
            label="Model",
            color=Color.RED,
        ),
    ]
    names = [_short(each.title) for each in series]
    return _stacked(
        axis, _of("Each on its own scale", status.series), names, np.nanmin(years), marks
    )


def _of(label: str, rows: Sequence[object]) -> str:
    return label if len(rows) <= _MOST_ROWS else f"{label}: {_MOST_ROWS} of {len(rows)}"


def _stacked(x: Axis, label: str, names: list[str], left: float, marks: list[AnyMark]) -> Figure:
    bottom = 1 - len(names)
    labels = Labels(left, 0.85 - np.arange(len(names)), texts=names, color=Color.GREY)
    return Figure(x, Axis(label, bottom, 1, ticks={bottom: " ", 1: " "}), [*marks, labels])


def _density(values: Floats, at: Floats) -> Floats:
    """Mirrored at 0 and 1, which no SPR can pass."""
    counts, edges = np.histogram(np.concatenate([-values, values, 2 - values]), 280, (-0.2, 1.2))
    gaps = at[:, None] - (edges[:-1] + edges[1:]) / 2
    return np.exp(-0.5 * (gaps / _SMOOTHING) ** 2) @ counts


# Many stocks, ranked by their SPR.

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


# The SPR by year, and the traffic lights of it and of the indicators.

_MOST_TICKS = 8


@view(StatusTrend, "SPR by year")
def by_year(trend: StatusTrend) -> Figure:
    years = np.array(trend.years, float)
    low, high = 100 * np.quantile(trend.draws, [0.025, 0.975], axis=1)
    logits = scipy.special.logit(trend.draws.clip(1e-9, 1 - 1e-9))
    own = scipy.special.expit(logits - logits.mean(axis=0) + np.median(logits.mean(axis=0)))
    least, most = 100 * np.quantile(own, [0.025, 0.975], axis=1)
    return Figure(
        _years(trend.years[0], trend.years[-1]),
        Axis("SPR (%)", 0, 100),
        [
            band(years, low, high, 0.15, label="95% interval", color=Color.GREY),
            band(years, least, most, 0.3, label="Of the change alone"),
            Lines(years, 100 * trend.spr),
            Rule(y=100 * trend.overall.target, text="Target", color=Color.GREEN),
            Rule(y=100 * trend.overall.limit, text="Limit", color=Color.RED),
            Points(years, 100 * trend.spr),
        ],
    )


@view(StatusTrend, "F by year")
def f_by_year(trend: StatusTrend) -> Figure:
    years, logs = np.array(trend.years, float), np.log(trend.overall.possible.years.f_over_m)
    own = logs - logs.mean(axis=0) + np.median(logs.mean(axis=0))
    middle = np.exp(np.median(logs, axis=1))
    top = max(2, 3 * middle.max())
    bands = (np.exp(np.quantile(each, [0.025, 0.975], axis=1)).clip(0, top) for each in (logs, own))
    (low, high), (least, most) = bands
    return Figure(
        _years(trend.years[0], trend.years[-1]),
        Axis("F/M", 0, top),
        [
            band(years, low, high, 0.15, label="95% interval", color=Color.GREY),
            band(years, least, most, 0.3, label="Of the change alone", color=Color.ORANGE),
            Lines(years, middle, color=Color.RED),
            Points(years, middle, color=Color.RED),
        ],
    )


@view(StatusTrend, "Traffic lights")
def traffic_lights(trend: StatusTrend) -> Figure:
    names = ["SPR", *next(([i.name for i in each.indicators] for each in trend.sizes if each), ())]
    marks = [(year, 0, OF_VERDICT[v]) for year, v in zip(trend.years, trend.verdicts, strict=True)]
    marks += [
        (year, -row, GOOD if each.is_healthy else POOR)
        for year, sizes in zip(trend.years, trend.sizes, strict=True)
        for row, each in enumerate(sizes.indicators if sizes else (), 1)
    ]
    axis, labels = named_rows(names, trend.years[0] - 0.4, rise=0.4)
    years, rows, readings = zip(*marks, strict=True)
    x = _years(trend.years[0], trend.years[-1])
    return Figure(x, axis, [labels, *lights(years, rows, readings, size=1.5)])


def _years(first: int, last: int) -> Axis:
    marked = range(first, last + 1, (last - first) // _MOST_TICKS + 1)
    return Axis("Year", first - 0.5, last + 0.5, ticks={year: str(year) for year in marked})
