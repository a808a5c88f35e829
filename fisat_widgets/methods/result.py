"""What every method returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from html import escape
from typing import Any, ClassVar, dataclass_transform

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, gravest_first, labelled

# Long work calls this with the fraction done, about every 50 ms. It cancels by raising.
Progress = Callable[[float], None]


def unwatched(fraction: float) -> None:
    """The progress of work that nobody follows."""


def rounded(value: float | str | None, digits: int = 3) -> str:
    """A number for reading: about three significant digits, with no exponent in everyday sizes."""
    if value is None or isinstance(value, str):
        return "—" if value is None else value
    if isinstance(value, int):
        return f"{value:,}"
    if value == 0 or not 1e-5 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    if magnitude >= 5:
        value = round(value, 3 - magnitude)
    return f"{value:,.{max(0, digits - 1 - magnitude)}f}"


def cell_text(value: Any) -> str:
    """One cell of a result's table, for reading."""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if pd.isna(value):
        return "—"
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() else rounded(value, 4).replace(",", "")
    return str(value)


@dataclass(frozen=True)
class Estimate:
    """One line of a result's summary. `interval` is a 95% interval.

    Parameters
    ----------
    name
        Its symbol, such as Z.
    value
        A number, a few words, or None.
    unit
        Such as "per year".
    interval
        The 95% interval, if there is one.
    """

    name: str
    value: float | str | None
    unit: str = ""
    interval: tuple[float, float] | None = None

    def __str__(self) -> str:
        if self.value is None:
            return rounded(None)
        text = f"{rounded(self.value)} {self.unit}".strip()
        if self.interval:
            text += f" (95%: {rounded(self.interval[0])} to {rounded(self.interval[1])})"
        return text


@dataclass_transform(frozen_default=True, kw_only_default=True)
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """Estimates, the points behind their figure, and warnings in plain words.

    A subclass becomes a frozen dataclass by declaring its fields. `subject` is the name of the
    data that it came from.
    """

    title: ClassVar[str]
    assumes: ClassVar[str] = ""
    references: ClassVar[tuple[str, ...]] = ()

    warnings: tuple[GradedWarning, ...] = ()
    subject: str = ""

    def __init_subclass__(cls) -> None:
        if cls.__doc__ is None and isinstance(title := getattr(cls, "title", None), str):
            cls.__doc__ = f"{title}."
        dataclass(cls, frozen=True, kw_only=True, eq=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "warnings", gravest_first(self.warnings))

    def estimates(self) -> list[Estimate]:
        raise NotImplementedError

    def interval(self, name: str) -> tuple[float, float] | None:
        """The 95% interval of an estimate, or None where these data give it none.

        Parameters
        ----------
        name : str
            The attribute that holds the estimate, such as "z".
        """
        if not (known := self._intervals()):
            raise InputError(f"{self.title} gives no intervals.", code="no_intervals")
        return known[checks.one_of("name", name, known)]

    def _intervals(self) -> dict[str, tuple[float, float] | None]:
        """By default, the field `z_interval` is the interval of `z`."""
        names = (each.name for each in fields(self) if each.name.endswith("_interval"))
        return {name.removesuffix("_interval"): getattr(self, name) for name in names}

    def meaning(self) -> str:
        """What the result says about the stock, in a sentence."""
        return ""

    def to_frame(self) -> pd.DataFrame:
        """The points behind the figure, or the estimates where there is no figure."""
        return self.summary()

    def summary(self) -> pd.DataFrame:
        """The estimates, a row each."""
        rows = [(e.name, e.value, e.unit, *(e.interval or (None, None))) for e in self.estimates()]
        return pd.DataFrame(rows, columns=["estimate", "value", "unit", "low_95", "high_95"])

    def plot(self, view: str | None = None) -> Any:
        """A matplotlib figure. `view` names one, where the result has several."""
        from fisat_widgets.charts.files import plot

        return plot(self, view)

    @property
    def heading(self) -> str:
        return f"{self.title}: {self.subject}" if self.subject else self.title

    def __repr__(self) -> str:
        estimates = self.estimates()
        width = max((len(estimate.name) for estimate in estimates), default=0)
        lines = [self.heading, *(f"  {e.name:<{width}}  {e}" for e in estimates), self.meaning()]
        return "\n".join([*filter(None, lines), *map(labelled, self.warnings)])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{escape(e.name)}</th><td style='text-align:left'>{escape(str(e))}</td></tr>"
            for e in self.estimates()
        )
        warnings = "".join(
            f"<p><b>{text.level.capitalize()}:</b> {escape(text)}</p>" for text in self.warnings
        )
        return (
            f"<div class='tex2jax_ignore'><p><b>{escape(self.heading)}</b></p><table>{rows}</table>"
            f"<p>{escape(self.meaning())}</p>{warnings}</div>"
        )
