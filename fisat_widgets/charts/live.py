"""Drawing figures with bqplot, updating the marks in place."""

from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import anywidget
import bqplot
import ipywidgets
import numpy as np

from fisat_widgets.charts import bare
from fisat_widgets.charts.figure import (
    HEAT,
    WHOLE,
    Axis,
    Color,
    Figure,
    HeatMap,
    Labels,
    Lines,
    Points,
    Polygons,
)
from fisat_widgets.charts.layout import laid_out, limits, placed, round_ticks
from fisat_widgets.methods.result import rounded

# Working out what a click on a live chart means. bqplot reports none on a heat map or a gap.

# How near to a point, in pixels, a click must be.
_REACH = 14


class ClickListener(bare.Bare, anywidget.AnyWidget):
    _esm = Path(__file__).with_name("clicks.js").read_text(encoding="utf-8")


def picked(figure: Figure, at: list[float], size: list[float]) -> tuple[str, Any] | None:
    """The `pick` name and key for a click `at` these pixels of a plotting area of this `size`."""
    fitted = laid_out(figure)
    near = []
    for mark in fitted.marks:
        if isinstance(mark, Points) and mark.pick and len(mark.keys):
            ends = np.array(
                [
                    limits(fitted.x),
                    limits(fitted.right if mark.right and fitted.right else fitted.y),
                ]
            )
            pixels = (np.column_stack([mark.x, mark.y]) - ends[:, 0]) / np.ptp(ends, axis=1) * size
            distances = np.hypot(*(pixels - at).T)
            near.append((distances.min(), mark.pick, mark.keys[distances.argmin()]))
    if near and (nearest := min(near, key=lambda each: each[0]))[0] <= _REACH:
        return nearest[1:]
    if not all(-2 <= place <= whole + 2 for place, whole in zip(at, size, strict=True)):
        return None
    x, y = (
        float(np.interp(place, (0, whole), limits(axis)))
        for place, whole, axis in zip(at, size, (fitted.x, fitted.y), strict=True)
    )
    x, y = 10**x if figure.x.log else x, 10**y if figure.y.log else y
    for mark in figure.marks:
        if isinstance(mark, HeatMap) and mark.pick:
            return mark.pick, (_nearest(mark.x, x), _nearest(mark.y, y))
    return (figure.pick, (x, y)) if figure.pick else None


def _nearest(values: Any, wanted: float) -> float:
    return float(min(values, key=lambda value: abs(value - wanted)))


# Called with a mark's `pick` name and the key of what was clicked.
OnPick = Callable[[str, Any], None]

_SYMBOLS = {"circle": "●○", "square": "■□", "diamond": "◆◇", "cross": "✚✚"}


class LiveChart(bare.VBox):
    """A title and legend over a bqplot figure, and a menu of years if the series is long."""

    # The least width and height of the plotting area on a laptop, in pixels.
    room = (420.0, 330.0)

    def __init__(self, on_pick: OnPick) -> None:
        self._on_pick = on_pick
        self._scales = {
            side: bqplot.LinearScale(allow_padding=False) for side in ("x", "y", "right")
        }
        self._axes: dict[str, bqplot.Axis] = {}
        self._marks: dict[tuple[str, bool, int], bqplot.Mark] = {}
        self._figure: Figure | None = None
        self._caption = bare.HTML()
        self.plot = bqplot.Figure(
            padding_y=0,
            display_toolbar=False,
            scale_x=self._scales["x"],
            scale_y=self._scales["y"],
            background_style={"fill": "none"},
        )
        listener = ClickListener(_dom_classes=["fw-hidden"])
        listener.on_msg(self._clicked)
        self._chosen_years = ""
        self.years = bare.Dropdown(description="Years", _dom_classes=["fw-years", "fw-hidden"])
        self.years.observe(self._choose_years, "value")
        children = [self._caption, self.years, self.plot, listener]
        super().__init__(children, _dom_classes=["fw-chart"])

    def show(self, figure: Figure) -> None:
        self._show_years(figure)
        self._figure, fitted = figure, laid_out(figure, self.room)
        axes = {"x": fitted.x, "y": fitted.y, "right": fitted.right}
        drawn_axes = [self._axis(side, axis) for side, axis in axes.items() if axis]
        drawn: list[bqplot.Mark] = []
        for mark in placed(fitted):
            drawn.append(self._mark(*_as_bqplot(mark), mark.right, drawn))
        margin = {"top": 8, "bottom": 42, "left": 62, "right": 62 if fitted.right else 18}
        _update(self.plot, {"axes": drawn_axes, "marks": drawn, "fig_margin": margin})
        self._caption.value = _caption(fitted)
        # A halo in the page's colour would blot a heat map.
        is_heat = any(isinstance(mark, HeatMap) for mark in figure.marks)
        (self.add_class if is_heat else self.remove_class)("fw-heat")
        clickable = figure.pick or any(getattr(mark, "pick", "") for mark in figure.marks)
        (self.add_class if clickable else self.remove_class)("fw-clickable")

    def _show_years(self, figure: Figure) -> None:
        self._figure = None
        names = (WHOLE, *figure.windows.axes) if figure.windows else ()
        if figure.windows and self._chosen_years in names:
            figure.windows.chosen = self._chosen_years
        if names != self.years.options:
            self.years.options = names
        self.years.value = figure.window if names else None
        (self.years.remove_class if names else self.years.add_class)("fw-hidden")

    def _choose_years(self, change: Any) -> None:
        if self._figure:
            self._chosen_years = change.new
            self.show(self._figure)

    def _axis(self, side: str, axis: Axis) -> bqplot.Axis:
        low, high = limits(axis)
        _update(self._scales[side], {"min": low, "max": high})
        ticks = axis.ticks or round_ticks(low, high)
        if side not in self._axes:
            self._axes[side] = bqplot.Axis(
                scale=self._scales[side],
                side={"x": "bottom", "y": "left", "right": "right"}[side],
                label_offset="34px" if side == "x" else "48px",
                grid_lines="none",
                # Without a format, bqplot forgets the labels whenever the ticks move.
                tick_format=".6~g",
            )
        drawn = self._axes[side]
        # The browser finds a label by the number as JavaScript writes it (1, and not 1.0). It
        # must have the labels before the ticks, or it prints their raw places, such as logarithms.
        labels = {int(at) if float(at).is_integer() else at: text for at, text in ticks.items()}
        drawn.tick_labels = labels
        _update(drawn, {"label": axis.label, "tick_values": np.array(list(ticks), dtype=float)})
        return drawn

    def _mark(
        self, kind: str, traits: dict[str, Any], right: bool, taken: list[bqplot.Mark]
    ) -> bqplot.Mark:
        """A mark of this kind that is not in use yet, made only if there is none."""
        count = sum(mark in taken for key, mark in self._marks.items() if key[:2] == (kind, right))
        if (kind, right, count) not in self._marks:
            scales = {"x": self._scales["x"], "y": self._scales["right" if right else "y"]}
            if kind == "HeatMap":
                scales["color"] = bqplot.ColorScale(colors=list(HEAT), min=0, max=1)
            made = getattr(bqplot, kind.split()[0])(scales=scales, **traits)
            self._marks[kind, right, count] = made
        _update(self._marks[kind, right, count], traits)
        return self._marks[kind, right, count]

    def _clicked(self, _listener: Any, click: dict[str, Any], _buffers: Any) -> None:
        if self._figure and (hit := picked(self._figure, **click)):
            self._on_pick(*hit)


def _update(widget: ipywidgets.Widget, traits: dict[str, Any]) -> None:
    """Sends what changed in one message, and nothing else."""
    with widget.hold_sync():
        for name, value in traits.items():
            if not _is_same(getattr(widget, name), value):
                setattr(widget, name, value)


def _is_same(old: Any, new: Any) -> bool:
    if isinstance(old, np.ndarray) or isinstance(new, np.ndarray):
        floats = all(getattr(each, "dtype", None) == np.float64 for each in (old, new))
        return floats and np.array_equal(old, new.squeeze(), equal_nan=True)
    return bool(old == new)


def _as_bqplot(mark: Any) -> tuple[str, dict[str, Any]]:
    """The kind of bqplot mark that draws one of ours, and its traits."""
    color = [str(mark.color)]
    x, y = (np.array(each) if np.size(mark.x) else np.empty(0) for each in (mark.x, mark.y))
    common = {"x": x, "y": y, "colors": color}
    match mark:
        case Points():
            size = int(70 * mark.size)
            return "Scatter", common | {
                "fill": not mark.hollow,
                "marker": mark.shape,
                "default_size": size,
            }
        case Lines():
            dashes = "dashed" if mark.dashed else "solid"
            return "Lines", common | {"line_style": dashes, "stroke_width": mark.width}
        case Polygons():
            fill = {"fill_colors": color * len(x), "fill_opacities": [mark.opacity] * len(x)}
            return "Lines filled", common | fill | {
                "fill": "inside",
                "close_path": True,
                "stroke_width": 0,
            }
        case Labels():
            font = {"align": mark.align, "default_size": 12, "font_weight": "normal"}
            # The palette's grey is for marks. Type takes the theme's, which stands out more.
            ink = ["var(--jp-ui-font-color2)"] if mark.color == Color.GREY else color
            return "Label", common | font | {"text": np.array(mark.texts, dtype=str), "colors": ink}
    low, high = np.nanmin(mark.z), np.nanmax(mark.z)
    return "HeatMap", {
        "x": x,
        "y": y,
        "color": (mark.z - low) / (high - low or 1),
        "null_color": None,
    }


def _caption(figure: Figure) -> str:
    keys = {mark.label: _key(mark) for mark in placed(figure) if mark.label and np.size(mark.x)}
    legend = "".join(f"<span>{key} {escape(label)}</span>" for label, key in keys.items())
    return f"<div class='fw-caption'><b>{escape(figure.title)}</b>{legend}</div>"


def _key(mark: Any) -> str:
    if isinstance(mark, HeatMap):
        low, high = (rounded(float(end(mark.z)), 2) for end in (np.nanmin, np.nanmax))
        ramp = f"linear-gradient(to right, {', '.join(HEAT)})"
        return f"{low} <i class='fw-ramp' style='background:{ramp}'></i> {high}"
    symbol, opacity = "━", 1.0
    if isinstance(mark, Points):
        symbol = _SYMBOLS[mark.shape][mark.hollow]
    elif isinstance(mark, Polygons):
        symbol, opacity = "■", max(mark.opacity, 0.3)
    elif isinstance(mark, Lines) and mark.dashed:
        symbol = "╍"
    return f"<i style='color:{escape(mark.color)};opacity:{opacity}'>{symbol}</i>"
