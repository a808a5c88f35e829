"""The small vocabulary in which every figure is described."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Literal, Self

# A number, a list or an array.
Values = Any
Align = Literal["start", "middle", "end"]


class Color(StrEnum):
    """After Okabe and Ito: colour-blind readers can tell these apart, on white or on black."""

    BLUE = "#1480C4"
    RED = "#D55E00"
    GREEN = "#009E73"
    ORANGE = "#E69F00"
    PURPLE = "#CC79A7"
    SKY = "#56B4E9"
    GREY = "#858585"


SERIES = tuple(Color)
# Low to high, rising in lightness throughout (viridis).
HEAT = ("#440154", "#3B528B", "#21918C", "#5EC962", "#FDE725")
# Lines and text on the low and on the high parts of a heat map.
ON_COOL, ON_HOT = "#FFFFFF", "#1A1A1A"


@dataclass(frozen=True, eq=False)
class Mark:
    """Values that are not finite are left out, and break a line."""

    x: Values
    y: Values


@dataclass(frozen=True, eq=False, kw_only=True)
class Styled:
    """A `label` puts the mark in the legend. `right` draws it against the right-hand axis."""

    label: str = ""
    color: str = Color.BLUE
    right: bool = False


@dataclass(frozen=True, eq=False)
class Points(Styled, Mark):
    """Points with a `pick` name can be clicked, and then report their entry of `keys`."""

    hollow: bool = False
    size: float = 1
    shape: Literal["circle", "square", "diamond", "cross"] = "circle"
    pick: str = ""
    keys: Values = ()


@dataclass(frozen=True, eq=False)
class Lines(Styled, Mark):
    """One line, or a row of `y` for each."""

    dashed: bool = False
    width: float = 2


@dataclass(frozen=True, eq=False)
class Polygons(Styled, Mark):
    """One filled outline, or a row of `x` and `y` for each."""

    opacity: float = 0.75


@dataclass(frozen=True, eq=False)
class Labels(Styled, Mark):
    """Each is moved a little if a line or another label is in its way.

    slides: it may move any distance, but only leftward ("x") or upward ("y").
    """

    texts: Sequence[str] = ()
    align: Align = "start"
    slides: Literal["", "x", "y"] = ""


@dataclass(frozen=True, eq=False)
class HeatMap(Styled, Mark):
    """`z` has a row for each `y`. With a `pick` name, a click reports the nearest (x, y)."""

    z: Values = ()
    pick: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule(Styled):
    """A reference line right across the figure, at `x` or at `y`, with `text` beside it."""

    x: float | None = None
    y: float | None = None
    text: str = ""
    dashed: bool = True


AnyMark = Points | Lines | Polygons | Labels | HeatMap | Rule


@dataclass(frozen=True)
class Axis:
    """A limit left as None follows the marks. `ticks` replaces the numbers with text."""

    label: str
    low: float | None = None
    high: float | None = None
    log: bool = False
    ticks: dict[float, str] | None = None


@dataclass(eq=False)
class Windows:
    """Stretches of an x axis that is too long to read at once, by name.

    fullest: the one drawn under curves, unless another is chosen. Without curves, all is drawn.
    chosen: set by a live chart, so that a saved figure is the one on view.
    """

    axes: dict[str, Axis]
    fullest: str
    chosen: str = ""


WHOLE = "All years"


@dataclass(frozen=True, eq=False)
class Figure:
    """Marks are drawn in order. Keep their number and kinds steady, and redrawing is quick.

    With a `pick` name, a click that is near no clickable point reports its own (x, y).
    """

    x: Axis
    y: Axis
    marks: Sequence[AnyMark]
    right: Axis | None = None
    title: str = ""
    pick: str = ""
    windows: Windows | None = None

    @property
    def window(self) -> str:
        """The name of the stretch of the x axis that is drawn."""
        if self.windows is None:
            return WHOLE
        has_curves = any(isinstance(mark, Lines) for mark in self.marks)
        return self.windows.chosen or (self.windows.fullest if has_curves else WHOLE)

    def with_marks(self, *marks: AnyMark) -> Self:
        return replace(self, marks=(*self.marks, *marks))
