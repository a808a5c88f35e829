"""Selection curves: the probability that the gear keeps a fish of each length."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import checked_unit, unit_factor
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import GradedWarning, caution

# "flat" keeps every fish above some length, as a trawl or seine does. "dome" misses the largest
# fish too, as a gill net, trap or hook does.
Gear = Literal["unknown", "flat", "dome"]
GEARS: tuple[Gear, ...] = get_args(Gear)

_BEYOND_ANY_FISH = 1e9


class Selection(ABC):
    """Any selection curve. Its lengths are in the unit of the data that it is used with."""

    @abstractmethod
    def at(self, lengths: ArrayLike) -> Floats:
        """The probabilities of capture."""

    @property
    @abstractmethod
    def lc(self) -> float:
        """The length at first capture, where the curve first reaches half of its height."""

    @property
    def breaks(self) -> tuple[float, ...]:
        """Lengths at which the curve jumps, for integrals to respect."""
        return ()

    def is_dome(self, longest: float | None = None) -> bool:
        """Whether the curve falls back below half of its height, by the length `longest` if given.

        >>> NormalSelection(10, 2).is_dome(), NormalSelection(10, 2).is_dome(longest=11)
        (True, False)
        """
        far = _BEYOND_ANY_FISH if longest is None else checks.positive("longest", longest)
        return bool(self.lc < far and self.at(far) < self._half_height)

    @property
    def _half_height(self) -> float:
        return float(self.at(self.lc))


@dataclass(frozen=True)
class LogisticSelection(Selection):
    """A trawl's selection ogive.

    Parameters
    ----------
    l50, l75 : float
        The lengths at which it keeps half and three quarters of the fish, in the unit of the data.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fw.LogisticSelection(l50=10, l75=12).at([8, 10, 12]).round(2)
    array([0.25, 0.5 , 0.75])
    """

    l50: float
    l75: float

    def __post_init__(self) -> None:
        if checks.number("l75", self.l75) <= checks.positive("l50", self.l50):
            raise InputError(f"l75 ({self.l75:g}) must be above l50 ({self.l50:g}).")

    def at(self, lengths: ArrayLike) -> Floats:
        logit = math.log(3) * np.subtract(lengths, self.l50) / (self.l75 - self.l50)
        return np.exp(-np.logaddexp(0, -logit))

    @property
    def lc(self) -> float:
        return self.l50


@dataclass(frozen=True)
class NormalSelection(Selection):
    """A gill net's bell-shaped selection curve.

    Parameters
    ----------
    optimum : float
        The length that it catches best, in the unit of the data.
    sd : float
        The standard deviation, in that unit.
    log : bool, default False
        The curve is log-normal, and `sd` is that of ln length.
    """

    optimum: float
    sd: float
    log: bool = False

    def __post_init__(self) -> None:
        checks.positive("optimum", self.optimum)
        checks.positive("sd", self.sd)
        checks.flag("log", self.log)

    def at(self, lengths: ArrayLike) -> Floats:
        ratios = np.maximum(np.divide(lengths, self.optimum), 1e-300)
        distance = np.log(ratios) if self.log else np.subtract(lengths, self.optimum)
        return np.exp(-0.5 * (distance / self.sd) ** 2)

    @property
    def lc(self) -> float:
        half_width = self.sd * math.sqrt(2 * math.log(2))
        return (
            self.optimum * math.exp(-half_width) if self.log else max(0, self.optimum - half_width)
        )


@dataclass(frozen=True)
class ClassSelection(Selection):
    """A selection curve with one probability for each length class.

    It is zero below the classes, and keeps the last probability above them.

    Parameters
    ----------
    edges : list of float
        The limits of the classes, in the unit of the data.
    probabilities : list of float
        Of capture, from 0 to 1. They are one fewer than the limits.
    """

    edges: tuple[float, ...]
    probabilities: tuple[float, ...]

    def __post_init__(self) -> None:
        edges = checks.numbers("edges", self.edges)
        probabilities = checks.numbers("probabilities", self.probabilities, 0, 1)
        if len(edges) != len(probabilities) + 1 or np.any(np.diff(edges) <= 0):
            raise InputError("edges must rise, and hold one more value than probabilities.")
        if not probabilities.any():
            raise InputError("Every one of the probabilities is zero: the gear catches nothing.")
        object.__setattr__(self, "edges", tuple(edges.tolist()))
        object.__setattr__(self, "probabilities", tuple(probabilities.tolist()))

    def at(self, lengths: ArrayLike) -> Floats:
        classes = np.searchsorted(self.edges[:-1], np.asarray(lengths, float), side="right")
        return np.append(0, self.probabilities)[classes]

    def length_at(self, share: float) -> float:
        """Where the curve first reaches this share of its height, between class middles."""
        edges, level = np.array(self.edges), share * max(self.probabilities)
        middles = np.append(1.5 * edges[0] - 0.5 * edges[1], (edges[:-1] + edges[1:]) / 2)
        heights = np.append(0, self.probabilities)
        first = int(np.argmax(heights >= level))
        return float(
            np.interp(level, heights[first - 1 : first + 1], middles[first - 1 : first + 1])
        )

    @property
    def lc(self) -> float:
        return self.length_at(0.5)

    @property
    def _half_height(self) -> float:
        return max(self.probabilities) / 2

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.edges


def in_unit(
    curve: Selection, unit: str | None, wanted: str | None
) -> tuple[Selection, tuple[GradedWarning, ...]]:
    """A curve whose lengths are in `unit`, for use with lengths in the `wanted` one."""
    checked_unit(unit)
    checked_unit(wanted, "selection_unit")
    if wanted is None or wanted == unit:
        return curve, ()
    if unit is None:
        return curve, (
            caution(
                "unit_assumed",
                f"The table has no unit, so its lengths are taken to be in {wanted}.",
                "unit",
            ),
        )
    factor = unit_factor(unit, wanted)
    match curve:
        case LogisticSelection():
            curve = LogisticSelection(curve.l50 * factor, curve.l75 * factor)
        case NormalSelection():
            sd = curve.sd if curve.log else curve.sd * factor
            curve = replace(curve, optimum=curve.optimum * factor, sd=sd)
        case ClassSelection():
            curve = replace(curve, edges=tuple(edge * factor for edge in curve.edges))
    return curve, ()


Shape = Literal["bell", "logistic"]

_HARDLY_CAUGHT = 0.05
# A curve that would hardly catch more than this share of the fish is not that of their gear.
MOST_MISSED = 0.2


class KnownSelection(Result):
    """`selection` is the curve, and `missed` the share of the fish that it would hardly catch."""

    assumes = "The curve is of this gear and mesh, and of fish of this shape."

    selection: Selection
    data: LengthFrequency
    missed: float
    source: str

    title = "Known selection curve"

    @property
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        return (f"Selection: {self.source}",) if self.source else ()

    def estimates(self) -> list[Estimate]:
        return [Estimate("Lc", self.selection.lc, self.data.unit or "")]


def share_missed(curve: Selection, lengths: Floats, fish: Floats) -> float:
    """The share of these fish that the curve would hardly catch."""
    return float(fish[curve.at(lengths) < _HARDLY_CAUGHT].sum() / fish.sum())


def known_selection(
    data: LengthFrequency, shape: Shape, middle: float, spread: float, source: str = ""
) -> KnownSelection:
    """A gear's selection curve from two numbers, checked against the samples.

    Parameters
    ----------
    data
        The samples, as they were caught.
    shape
        "bell" for a gill net, trap or hook, or "logistic" for a trawl or seine.
    middle
        The length that a bell catches best, or the logistic's L50, in the unit of the data.
    spread
        The bell's standard deviation, or the logistic's range L75 − L25, in that unit.
    source
        A citation, which reaches the report.
    """
    checks.instance("data", data, LengthFrequency)
    middle, spread = checks.positive("middle", middle), checks.positive("spread", spread)
    is_bell = checks.one_of("shape", shape, get_args(Shape)) == "bell"
    curve = (
        NormalSelection(middle, spread)
        if is_bell
        else LogisticSelection(middle, middle + spread / 2)
    )
    missed = share_missed(curve, data.midlengths, data.counts.sum(axis=1))
    text = (
        f"{missed:.0%} of the fish have lengths that this gear would hardly catch. Check that the "
        "curve is of this gear and mesh, and in the unit of the samples."
    )
    return KnownSelection(
        selection=curve,
        data=data,
        missed=missed,
        source=checks.instance("source", source, str).strip(),
        warnings=(caution("curve_unlike_samples", text, "selection"),) * (missed > MOST_MISSED),
        subject=data.name,
    )
