"""The biomass that one recruit gives over its life. Lengths here are shares of L∞."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.warning import GradedWarning, caution, note

THIN_CLASSES = 200
# A length in cm beside an L∞ in mm always lies below this share of it.
UNIT_SLIP = 0.1


def class_biomass(edges: Floats, z_over_k: Floats, b: ArrayLike, *, thin: bool) -> Floats:
    """K/W∞ times the biomass in each class, per fish entering the first. Z is even in a class.

    The integral is exact, except that `thin` classes are weighed at their fishes' mean length.
    """
    start, end = 1 - edges[..., :-1], 1 - edges[..., 1:]
    shrinks = np.divide(end, start, out=np.ones(start.shape), where=start > 0)
    survival = shrinks**z_over_k
    entering = np.ones_like(survival)
    np.cumprod(survival[..., :-1], axis=-1, out=entering[..., 1:])
    if not thin:
        lost = _later_weight(start, z_over_k, b) - survival * _later_weight(end, z_over_k, b)
        return entering * lost.clip(min=0) / z_over_k
    time = (1 - survival) / z_over_k
    to_grow = start * (1 - survival * shrinks) / (z_over_k + 1) / np.where(time > 0, time, 1)
    return entering * time * (1 - to_grow).clip(min=0) ** np.asarray(b)


def _later_weight(to_grow: Floats, z_over_k: Floats, b: ArrayLike) -> Floats:
    """The mean weight, over W∞, of all fish beyond the length that has `to_grow` of L∞ left."""
    if np.all(np.equal(b, 3)):
        terms = (u * to_grow**n / (z_over_k + n) for n, u in enumerate((1, -3, 3, -1)))
        return z_over_k * sum(terms)
    # Jones' incomplete beta function, in a series form where its two factors would underflow.
    u, p, b = np.broadcast_arrays(to_grow, z_over_k, b)
    power = u**p
    tiny = power < 1e-200
    integral = scipy.special.betainc(p, b + 1, u) * scipy.special.beta(p, b + 1)
    weight = p * integral / np.where(tiny, 1, power)
    weight[tiny] = scipy.special.hyp2f1(-b[tiny], p[tiny], p[tiny] + 1, u[tiny])
    return weight


@dataclass(frozen=True, eq=False)
class Life:
    """A recruit's life from length `first` to `last`, under a gear that catches from `lc`.

    selection: the gear's curve, which is stretched to have that `lc`; None for a knife edge.
    """

    growth: Growth
    m: float
    b: float
    first: float
    last: float
    lc: float
    selection: Selection | None

    def biomass(
        self, f: ArrayLike, above: float | None = None, classes: int = THIN_CLASSES
    ) -> Floats:
        """Biomass per recruit over W∞ at each F: catchable, or all that is `above` a length."""
        edges, capture = self._classes(above or 0, classes)
        z = self.m + np.asarray(f, dtype=float)[..., None] * capture
        thin = self.selection is not None
        biomass = class_biomass(edges, z / self.growth.k, self.b, thin=thin) / self.growth.k
        return biomass @ (capture if above is None else edges[:-1] >= above)

    def _classes(self, also: float, count: int) -> tuple[Floats, Floats]:
        if self.selection is None:
            edges = np.unique(np.clip([0, self.lc, also, 1], self.first, self.last))
            return edges, (edges[:-1] >= self.lc).astype(float)
        stretched_linf = self.selection.lc / self.lc
        breaks = np.append(np.divide(self.selection.breaks, stretched_linf), [also, self.lc])
        even = np.linspace(self.first, self.last, count + 1)
        edges = np.union1d(even, breaks.clip(self.first, self.last))
        return edges, self.selection.at(stretched_linf * (edges[:-1] + edges[1:]) / 2)

    @property
    def search_range(self) -> Floats:
        """The values of F among which reference points are looked for."""
        return np.append(0, np.geomspace(0.01, 100, 60) * max(self.m, self.growth.k))

    def shown_range(self, f: float | None, *points: float | None) -> Floats:
        """Values of F for a curve, taking in this F and any points that are not far out."""
        near = [point for point in points if point and point < 8 * self.m]
        return np.linspace(0, max(3 * self.m, *(1.3 * each for each in [f or 0, *near])), 101)


def life_of(
    growth: Growth,
    m: float,
    b: float,
    *,
    lc: float | None,
    selection: Selection | None,
    tc: float | None = None,
    tr: float | None = None,
    tmax: float | None = None,
) -> tuple[Life, list[GradedWarning]]:
    """The checked life, and doubts about it."""
    checks.instance("growth", growth, Growth)
    m, t0 = checks.positive("m", m), growth.t0 or 0

    def length_at(name: str, age: float) -> float:
        return float(-np.expm1(-growth.k * max(0, checks.number(name, age) - t0)))

    if selection is not None:
        checks.instance("selection", selection, Selection)
    if tc is not None:
        if lc is not None:
            raise InputError("Give lc or tc, and not both.", code="both_given")
        lc = growth.linf * length_at("tc", tc)
    if lc is None:
        if selection is None:
            raise InputError(
                "Give the length at first capture as lc, or a selection curve.", code="value_needed"
            )
        lc = selection.lc
    check_below_linf("Lc", checks.number("lc", lc, low=0), growth.linf, "no fish is ever caught")
    if selection is not None and not (lc and selection.lc):
        raise InputError("Lc must be above zero with a selection curve.")
    if tr is not None and checks.number("tr", tr) < t0:
        raise InputError(
            f"tr ({tr:g}) is before t0 ({t0:g}), when fish have no length yet.", code="tr_before_t0"
        )
    first = 0.0 if tr is None else length_at("tr", tr)
    last = 1.0 if tmax is None else length_at("tmax", tmax)
    if last <= max(first, lc / growth.linf):
        raise InputError(
            "tmax must be above the ages at recruitment (tr) and at first capture.",
            code="tmax_too_low",
        )
    doubts = {
        note(
            "no_t0", "The growth curve has no t0, so ages are counted from length zero."
        ): growth.t0 is None and (tc, tr, tmax) != (None, None, None),
        note(
            "lc_below_recruitment",
            "Lc is below the length at recruitment, so fishing starts at tr.",
        ): lc < first * growth.linf,
        note("seasons_averaged", "The seasons of growth are averaged out."): growth.c > 0,
    }
    life = Life(growth, m, checks.number("b", b, 1, 5), first, last, lc / growth.linf, selection)
    if not life.biomass(0) > 0:
        raise InputError("No fish lives to be caught. Check M, K, Lc and their units.")
    warnings = [text for text, holds in doubts.items() if holds]
    return life, warnings + m_over_k_warnings(m / growth.k) + unit_warnings("Lc", lc, growth.linf)


def check_below_linf(name: str, length: float, linf: float, otherwise: str) -> None:
    if length >= linf:
        raise InputError(
            f"{name} ({length:.4g}) must be below L∞ ({linf:.4g}), or {otherwise}. Check that "
            "both are in the same unit.",
            code="length_above_linf",
        )


def unit_warnings(name: str, length: float, linf: float) -> list[GradedWarning]:
    text = f"{name} is only {length / linf:.1%} of L∞. Check that both are in the same unit."
    return [caution("unit_slip", text, "unit")] if 0 < length < UNIT_SLIP * linf else []


def m_over_k_warnings(m_over_k: float) -> list[GradedWarning]:
    text = f"M/K is {m_over_k:.2g}, which is rare in fish. Check M and K."
    return [] if 0.5 <= m_over_k <= 5 else [caution("unusual_m_over_k", text, "natural_mortality")]
