"""The seasonal von Bertalanffy growth curve (Somers 1988), and its inverse."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats, Span
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import Estimate, rounded
from fisat_widgets.methods.solving import root
from fisat_widgets.warning import GradedWarning, caution, note

LABELS = {"linf": "L∞", "k": "K", "c": "C", "wp": "WP"}
LABELS |= {"anchor": "Anchor", "t0": "t0", "phi_prime": "φ′"}
FISH_ABOVE_LINF, LINF_FAR_ABOVE = "fish_above_linf", "linf_far_above_fish"
# The usual spread of L∞ between fish. Then two shares of the fish: the most that may be slips of
# typing, and the fewest above L∞ that could change a conclusion.
_CV_LINF, _SLIPS, _MANY_ABOVE = 0.1, 0.005, 0.05


def clock(time: ArrayLike, c: ArrayLike, wp: ArrayLike) -> Floats:
    """The growth clock g(t) = t + (C/2π)·sin 2π(t − WP + 0.5), slowest at the winter point."""
    time = np.asarray(time, dtype=float)
    if np.isscalar(c) and np.isscalar(wp) and not c:
        return time + 0  # the sine would be most of a simulation's work
    return time + np.divide(c, 2 * np.pi) * np.sin(2 * np.pi * (time - wp + 0.5))


def time_on_clock(reading: ArrayLike, c: ArrayLike, wp: ArrayLike) -> Floats:
    """The inverse of `clock`. Newton's method would fail at C = 1, where it stands still."""
    reading = np.asarray(reading, dtype=float)
    if not np.any(c):
        return reading
    years, reach = np.floor(reading), np.divide(c, 2 * np.pi)
    part = reading - years
    return years + root(lambda time: clock(time, c, wp) - part, part - reach, part + reach)


@dataclass(frozen=True)
class Growth:
    """L(t) = L∞·(1 − exp(−K·(g(t) − g(start)))), where g is the seasonal growth clock.

    Parameters
    ----------
    linf
        Asymptotic length, in the unit of the data.
    k
        Curvature, per year.
    anchor
        The fraction of the year at which a cohort has length zero. It is a date, and is all that
        length frequencies can tell about the start of the curve.
    c
        Strength of the seasons, from 0 (none) to 1 (growth stops once a year).
    wp
        Winter point, the fraction of the year at which growth is slowest.
    t0
        The true age at length zero, where ages are known. It is not the anchor.

    Examples
    --------
    A fish reaches half of L∞ after ln 2/K years.

    >>> import fisat_widgets as fw
    >>> round(float(fw.Growth(linf=20, k=0.693).length(1)), 1)
    10.0
    """

    linf: float
    k: float
    anchor: float = 0.0
    c: float = 0.0
    wp: float = 0.0
    t0: float | None = None

    def __post_init__(self) -> None:
        clean = {
            "linf": checks.positive("linf", self.linf),
            "k": checks.positive("k", self.k),
            "anchor": checks.number("anchor (a fraction of the year, not t0)", self.anchor, 0, 1),
            "c": checks.number("c", self.c, 0, 1),
            "wp": checks.number("wp", self.wp, 0, 1),
            "t0": None if self.t0 is None else checks.number("t0", self.t0),
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def replace(self, **changes: Any) -> Self:
        return replace(self, **changes)

    @property
    def phi_prime(self) -> float:
        """φ′ = log10 K + 2·log10 L∞, in the unit of `linf`. Published values use cm."""
        return math.log10(self.k) + 2 * math.log10(self.linf)

    def with_linf(self, linf: float) -> Self:
        """Another L∞, with the K that leaves φ′ the same."""
        return self.replace(linf=linf, k=self.k * (self.linf / checks.positive("linf", linf)) ** 2)

    def clock(self, time: ArrayLike) -> Floats:
        return clock(time, self.c, self.wp)

    def length(self, elapsed: ArrayLike, start: ArrayLike | None = None) -> Floats:
        """The length `elapsed` years after length zero, which was at `start` (the anchor)."""
        start = self.anchor if start is None else start
        grown = self.clock(np.add(start, elapsed)) - self.clock(start)
        return -self.linf * np.expm1(-self.k * grown)

    def elapsed(self, length: ArrayLike, start: ArrayLike | None = None) -> Floats:
        """The years that it takes to reach a length: the inverse of `length`."""
        start = np.asarray(self.anchor if start is None else start, dtype=float)
        return time_on_clock(self.clock(start) + self.relative_age(length), self.c, self.wp) - start

    def relative_age(self, length: ArrayLike) -> Floats:
        """−ln(1 − L/L∞)/K: the years since length zero, with the seasons averaged out."""
        length = np.asarray(length, dtype=float)
        if not np.all(length < self.linf):
            raise InputError(
                f"A length of {length.max():g} has no age: it is not below L∞ ({self.linf:g}).",
                code="length_above_linf",
            )
        return -np.log1p(-length / self.linf) / self.k

    def start_of(self, time: ArrayLike, length: ArrayLike) -> Floats:
        """When a fish that has this length at this time (decimal years) had length zero."""
        return time_on_clock(self.clock(time) - self.relative_age(length), self.c, self.wp)

    def through(self, date: Any, length: float) -> Self:
        """The same curve, anchored to pass through FiSAT's starting sample and starting length."""
        start = self.start_of(decimal_years(date)[0] % 1, checks.number("length", length, low=0))
        return self.replace(anchor=float(start % 1))

    def starting_length(self, date: Any) -> float:
        """The length of the youngest cohort on this date: FiSAT's starting length."""
        return float(self.length((decimal_years(date)[0] - self.anchor) % 1))


def growth_estimates(
    growth: Growth,
    unit: str | None,
    intervals: Mapping[str, Span] | None = None,
    without: Collection[str] = (),
) -> list[Estimate]:
    """The lines that describe a growth curve in any result, by the names of its attributes."""
    units = {"linf": unit or "", "k": "per year"}
    units |= {"c": "", "wp": "of the year"} if growth.c else {}
    units |= {"anchor": "of the year", "t0": "years"}
    units["phi_prime"] = f"(L∞ in {unit})" if unit else ""
    return [
        Estimate(LABELS[name], getattr(growth, name), units[name], (intervals or {}).get(name))
        for name in units
        if name not in without and getattr(growth, name) is not None
    ]


def linf_warnings(data: LengthFrequency, linf: float) -> list[GradedWarning]:
    """Says when fish are longer than L∞, or when L∞ is far beyond every fish."""
    if longer := _share_above(data, linf):
        said = (
            f"{rounded(100 * longer, 2)}% of the fish are longer than L∞ ({linf:.4g}), and have no "
            "age on this curve."
        )
        if is_too_low(data, linf):
            verdict = "Fish do not differ that much: L∞ is probably too low, and then so is Z."
        elif longer >= _MANY_ABOVE:
            verdict = (
                "Either fish differ in their final size and many have reached it, which makes Z "
                "too high, or L∞ is a little low."
            )
        else:
            return [note(FISH_ABOVE_LINF, f"{said} A few is normal, since L∞ is a mean.")]
        return [caution(FISH_ABOVE_LINF, f"{said} {verdict}", "life_history")]
    if linf > 1.5 * data.largest:
        text = (
            f"L∞ ({linf:.4g}) is far above the largest fish ({data.largest:g}), so the data say "
            "little about it. Check that both are in the same unit."
        )
        return [caution(LINF_FAR_ABOVE, text)]
    return []


def is_too_low(data: LengthFrequency, linf: float) -> bool:
    """Whether more fish are far beyond L∞ than if all were full-grown, with a CV of 10%."""
    return any(
        _share_above(data, linf * (1 + sds * _CV_LINF)) > math.erfc(sds / math.sqrt(2)) / 2 + _SLIPS
        for sds in (0, 1, 2, 3)
    )


def _share_above(data: LengthFrequency, length: float) -> float:
    return float(data.counts[data.midlengths > length].sum() / data.counts.sum())
