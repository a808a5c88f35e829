"""Drawing figures with matplotlib, for notebooks, reports and journals. No browser is needed."""

from io import BytesIO
from typing import Any, Literal, cast

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, to_rgb
from matplotlib.figure import Figure as MatplotlibFigure
from matplotlib.text import Text

from fisat_widgets import checks
from fisat_widgets.charts.figure import (
    HEAT,
    SERIES,
    Axis,
    Figure,
    HeatMap,
    Labels,
    Lines,
    Points,
    Polygons,
)
from fisat_widgets.charts.layout import laid_out, limits, placed
from fisat_widgets.charts.views import describe
from fisat_widgets.printable import printable

Format = Literal["svg", "pdf", "png"]

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.formatter.useoffset": False,
    # Users' text is never a formula, and journals want fonts that can be edited.
    "text.parse_math": False,
    "pdf.fonttype": 42,
}
# For the scripts of Asia and Ethiopia, which matplotlib's own font lacks: on Windows, macOS, Linux.
_FURTHER_FONTS = (
    *("Leelawadee UI", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI"),
    *("Myanmar Text", "Ebrima", "Arial Unicode MS", "Thonburi", "Hiragino Sans"),
    *("Noto Sans Thai", "Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Bengali"),
    *("Noto Sans Tamil", "Noto Sans Sinhala", "Noto Sans Khmer", "Noto Sans Myanmar"),
    *("Noto Sans Ethiopic", "Droid Sans Fallback", "WenQuanYi Zen Hei", "Loma"),
)
# Labels are placed as if in type of 12 pixels, and here they have 9 points.
_PIXELS_IN_POINT = 12 / 9
_INCHES = (6.7, 4.2)
_ROOM = (320 * _PIXELS_IN_POINT, 205 * _PIXELS_IN_POINT)
# The palette is made for marks. Small type needs it darker.
_INK = 0.75
_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "cross": "P"}
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


class _Displayable(MatplotlibFigure):
    """Shows itself in a notebook, whether or not pyplot was ever imported."""

    def _repr_png_(self) -> bytes:
        return _saved(self, "png", dpi=100)


def plot(result: Any, view: str | None = None, ax: Axes | None = None) -> MatplotlibFigure:
    """A new figure, or the one that holds `ax`, after drawing into that."""
    figure = describe(result, view)
    if ax is None:
        return draw(figure)
    checks.instance("ax", ax, Axes)
    box = ax.get_window_extent()
    scale = 72 / ax.figure.dpi * _PIXELS_IN_POINT
    with mpl.rc_context({"text.parse_math": False}):
        legend, used = _draw_into(ax, laid_out(figure, (box.width * scale, box.height * scale)))
        if legend:
            ax.legend(legend.values(), legend, frameon=False, fontsize="small")
    for axes in used:
        _add_fonts(axes)
    return cast(MatplotlibFigure, ax.figure.figure)


def to_bytes(figure: Figure, file_format: Format, inches: tuple[float, float] = _INCHES) -> bytes:
    """By default a file 170 mm wide, a journal's full width; PNG is at 300 dpi."""
    return _saved(draw(figure, inches), file_format, dpi=300)


def _saved(drawn: MatplotlibFigure, file_format: Format, dpi: int) -> bytes:
    file = BytesIO()
    with mpl.rc_context(_STYLE):
        drawn.savefig(file, format=file_format, dpi=dpi)
    return file.getvalue()


def draw(figure: Figure, inches: tuple[float, float] = _INCHES) -> MatplotlibFigure:
    with mpl.rc_context(_STYLE):
        drawn = _Displayable(figsize=inches, layout="constrained")
        axes = drawn.add_subplot()
        axes.spines["right"].set_visible(False)
        room = _ROOM[0] * inches[0] / _INCHES[0], _ROOM[1] * inches[1] / _INCHES[1]
        legend, _ = _draw_into(axes, laid_out(figure, room))
        if legend:
            drawn.legend(
                legend.values(), legend, loc="outside lower center", ncols=3, frameon=False
            )
        _add_fonts(drawn)
    return drawn


def _add_fonts(drawn: Artist) -> None:
    """matplotlib takes each letter from the first family that has it."""
    installed = set(font_manager.get_font_names())
    further = [family for family in _FURTHER_FONTS if family in installed]
    for text in drawn.findobj(Text):
        text.set_text(printable(text.get_text()))
        if not text.get_text().isascii():
            text.set_fontfamily([*text.get_fontfamily(), *further])


def _draw_into(left: Axes, figure: Figure) -> tuple[dict[str, Any], list[Axes]]:
    """Returns what stands for each label in a legend, and the axes that were used."""
    right = cast(Axes, left.twinx()) if figure.right else left
    left.set_title(figure.title, loc="left")
    legend = {}
    for mark in placed(figure):
        artist = _draw_mark(right if mark.right else left, mark)
        if artist and mark.label and np.size(mark.x):
            legend[mark.label] = artist
    _set_axis(left, "x", figure.x)
    _set_axis(left, "y", figure.y)
    if figure.right:
        _set_axis(right, "y", figure.right)
    return legend, [left, right]


def _set_axis(axes: Axes, side: str, axis: Axis) -> None:
    if axis.ticks:
        getattr(axes, f"set_{side}ticks")(list(axis.ticks), [*map(printable, axis.ticks.values())])
    axes.set(**{f"{side}label": axis.label, f"{side}lim": limits(axis)})


def _draw_mark(axes: Axes, mark: Any) -> Any:
    """Draws one mark, and returns what stands for it in a legend."""
    match mark:
        case Points():
            face = "none" if mark.hollow else mark.color
            style: dict[str, Any] = {"facecolors": face, "edgecolors": mark.color, "zorder": 3}
            return axes.scatter(
                mark.x, mark.y, 26 * mark.size, marker=_MARKERS[mark.shape], **style
            )
        case Lines():
            dashes = "--" if mark.dashed else "-"
            return axes.plot(mark.x, mark.y, dashes, color=mark.color, lw=0.75 * mark.width)[0]
        case Polygons():
            outlines = list(np.stack([mark.x, mark.y], axis=-1))
            filled = PolyCollection(outlines, facecolors=mark.color, alpha=mark.opacity, lw=0)
            return axes.add_collection(filled)
        case Labels():
            ink = np.multiply(to_rgb(mark.color), _INK if mark.color in SERIES else 1)
            for x, y, text in zip(np.ravel(mark.x), np.ravel(mark.y), mark.texts, strict=True):
                align = _ALIGNMENTS[mark.align]
                axes.text(x, y, text, color=tuple(ink), ha=align, va="center", clip_on=True, size=9)
        case HeatMap():
            colors = LinearSegmentedColormap.from_list("heat", HEAT)
            cells = axes.pcolormesh(mark.x, mark.y, mark.z, cmap=colors, rasterized=True)
            axes.figure.colorbar(cells, ax=axes, label=mark.label)
    return None
