"""Growth curves compared: by their performance, with other stocks, and on one set of samples."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import in_centimetres
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import kept_rows
from fisat_widgets.methods.growth.ages import WeightAtAge, group_labels
from fisat_widgets.methods.growth.curve import Growth, growth_estimates, linf_warnings
from fisat_widgets.methods.growth.elefan.score import ElefanScore, elefan_score
from fisat_widgets.methods.growth.elefan.search import propose_window
from fisat_widgets.methods.growth.fitting import TableGrowth, anchored_on, on_samples
from fisat_widgets.methods.regression import t_interval
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, note

_IN_CM = "(L∞ in cm)"


class GrowthPerformance(Result):
    """`t0` is Pauly's rough one. `growth` is the given curve with that t0 and its own anchor."""

    title = "Growth performance"
    assumes = "Pauly's t0 is a rough rule for fishes, by total length. It is not the anchor."
    references = (literature.PAULY_MUNRO_1984,)

    phi_prime: float
    phi: float | None
    winf: float | None
    t0: float
    growth: Growth

    def estimates(self) -> list[Estimate]:
        by_weight = [Estimate("W∞", self.winf, "g"), Estimate("φ", self.phi, "(W∞ in g)")]
        return [
            Estimate("φ′", self.phi_prime, _IN_CM),
            *(by_weight if self.winf else []),
            Estimate("Pauly's t0", self.t0, "years"),
        ]

    def meaning(self) -> str:
        return "Stocks of one species have much the same φ′, even where L∞ and K differ."


class KFromPhiPrime(Result):
    title = "K from φ′"
    assumes = "The φ′ is that of this species or a close relative, in the same kind of length."
    references = (literature.PAULY_MUNRO_1984,)

    k: float
    growth: Growth
    unit: str | None

    def estimates(self) -> list[Estimate]:
        return [Estimate("K from φ′", self.k, "per year")]

    def meaning(self) -> str:
        return "A K from φ′ is borrowed. An error of 0.1 in φ′ changes it by a quarter."


class Auximetric(Result):
    """Published curves, with `linf` in cm, and `own`: the curve set against them, also in cm.

    phi_prime_range: where the φ′ of one more such stock is expected, 95 times in 100.
    """

    title = "Auximetric plot"
    assumes = "The published curves are independent, and use the same kind of length."
    references = (literature.PAULY_MUNRO_1984,)

    linf: Floats
    k: Floats
    labels: tuple[str, ...]
    phi_primes: Floats
    chosen: Flags
    phi_prime: float
    phi_prime_interval: tuple[float, float] | None
    phi_prime_range: tuple[float, float] | None
    own: Growth | None

    def estimates(self) -> list[Estimate]:
        return [Estimate("Mean published φ′", self.phi_prime, _IN_CM, self.phi_prime_interval)]

    def meaning(self) -> str:
        if not self.phi_prime_range:
            return "Curves on one dashed line have the same φ′."
        low, high = map(rounded, self.phi_prime_range)
        return f"Another stock like the published ones should have a φ′ from {low} to {high}."

    def to_frame(self) -> pd.DataFrame:
        columns = {"row": np.arange(1, len(self.k) + 1), "label": self.labels, "linf_cm": self.linf}
        indices = {"k": self.k, "phi_prime": self.phi_primes, "chosen": self.chosen}
        return pd.DataFrame(columns | indices)


def growth_performance(
    growth: Growth,
    *,
    unit: str | None = None,
    winf: float | None = None,
    a: float | None = None,
    b: float | None = None,
) -> GrowthPerformance:
    """φ′ = log10 K + 2·log10 L∞, φ = log10 K + ⅔·log10 W∞, and Pauly's rough t0.

    log10(−t0) = −0.3922 − 0.2752·log10 L∞ − 1.038·log10 K. L∞ is converted from `unit` to cm.

    Parameters
    ----------
    growth
        The curve, in the unit of the data.
    unit
        That of the lengths: "mm", "cm", "m" or "in".
    winf
        W∞ in grams, for φ. Or give `a` and `b` of W = a·L^b, in grams and `unit`.
    a
        Of W = a·L^b, in grams and `unit`.
    b
        Its exponent.
    """
    checks.instance("growth", growth, Growth)
    linf, warnings = in_centimetres(growth.linf, unit)
    if winf is not None:
        winf = checks.positive("winf", winf)
    elif a is not None or b is not None:
        winf = checks.positive("a", a) * growth.linf ** checks.number("b", b, 1, 5)
    t0 = -(10**-0.3922) * linf**-0.2752 * growth.k**-1.038
    return GrowthPerformance(
        phi_prime=growth.replace(linf=linf).phi_prime,
        phi=None if winf is None else float(np.log10(growth.k) + 2 / 3 * np.log10(winf)),
        winf=winf,
        t0=t0,
        growth=growth.replace(t0=t0),
        warnings=tuple(warnings),
    )


def k_from_phi_prime(phi_prime: float, linf: float, *, unit: str | None = None) -> KFromPhiPrime:
    """K = 10^φ′/L∞². φ′ is for L∞ in cm, as it is published; `linf` is in `unit`.

    Parameters
    ----------
    phi_prime
        For L∞ in cm.
    linf
        L∞, in `unit`.
    unit
        That of the lengths: "mm", "cm", "m" or "in".

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> round(fw.k_from_phi_prime(2, linf=100, unit="mm").k, 3)
    1.0
    """
    centimetres, warnings = in_centimetres(checks.positive("linf", linf), unit)
    k = 10 ** checks.number("phi_prime", phi_prime, -4, 8) / centimetres**2
    if not 0.02 <= k <= 15:
        text = f"Hardly any animal has a K of {k:.2g}. Check that φ′ is for L∞ in cm."
        warnings.append(caution("unusual_k", text))
    return KFromPhiPrime(k=k, growth=Growth(linf, k), unit=unit, warnings=tuple(warnings))


def auximetric(
    linf: ArrayLike,
    k: ArrayLike,
    *,
    labels: ArrayLike | None = None,
    unit: str | None = None,
    growth: Growth | None = None,
    growth_unit: str | None = None,
    exclude: Sequence[float] = (),
) -> Auximetric:
    """Set published estimates of L∞ (in `unit`) and K on a plot of log K against log L∞.

    Parameters
    ----------
    linf
        The published L∞, in `unit`.
    k
        Their K, per year.
    labels
        Where each is from.
    unit
        That of the lengths: "mm", "cm", "m" or "in".
    growth
        A curve of your own to hold against them, with L∞ in `growth_unit`.
    growth_unit
        That of `growth`.
    exclude
        Rows to leave out of the mean φ′, numbered from 1.
    """
    scale, warnings = in_centimetres(1.0, unit)
    linfs, ks = scale * checks.positives("linf", linf), checks.positives("k", k)
    names = np.full(len(ks), "") if labels is None else group_labels(labels)
    checks.same_length(linf=linfs, k=ks, labels=names)
    chosen = kept_rows(len(ks), exclude)
    if not (count := int(chosen.sum())):
        raise InputError("At least one published estimate must stay in.")
    phi_primes = np.log10(ks * linfs**2)
    mean, interval, expected = float(phi_primes[chosen].mean()), None, None
    if count > 1:
        sd = float(phi_primes[chosen].std(ddof=1))
        interval = t_interval(mean, sd / count**0.5, count - 1)
        expected = t_interval(mean, sd * (1 + 1 / count) ** 0.5, count - 1)
    if growth is not None:
        own_linf, doubts = in_centimetres(
            checks.instance("growth", growth, Growth).linf, growth_unit
        )
        growth, warnings = growth.replace(linf=own_linf), warnings + doubts
        if expected and not expected[0] <= growth.phi_prime <= expected[1]:
            text = (
                f"This stock's φ′ ({growth.phi_prime:.2f}) is unlike the published ones. "
                "Check the units, and look for another top in the K-scan."
            )
            warnings.append(caution("unusual_phi_prime", text))
    return Auximetric(
        linf=linfs,
        k=ks,
        labels=tuple(names.tolist()),
        phi_primes=phi_primes,
        chosen=chosen,
        phi_prime=mean,
        phi_prime_interval=interval,
        phi_prime_range=expected,
        own=growth,
        warnings=tuple(warnings),
    )


# The code of a doubt about one of the other estimates.
NOT_CHOSEN = "other_estimate"
_AGREEMENT = 0.15


class GrowthComparison(Result):
    """`curves` are in the unit of the samples, and `growth` is the `chosen` one of them."""

    title = "Growth estimates compared"
    assumes = (
        "All estimates are for one stock and one kind of length. Rn is ELEFAN's own score, so it "
        "favours ELEFAN's curve; estimates from the same samples are not independent."
    )
    references = ElefanScore.references

    curves: dict[str, Growth]
    rn: dict[str, float | None]
    chosen: str
    growth: Growth
    data: LengthFrequency

    def estimates(self) -> list[Estimate]:
        return [Estimate("Chosen", self.chosen), *growth_estimates(self.growth, self.data.unit)]

    def meaning(self) -> str:
        if len(self.curves) == 1:
            return "There is only one estimate so far."
        indices = [curve.phi_prime for curve in self.curves.values()]
        spread = max(indices) - min(indices)
        verdict = "agree" if spread <= _AGREEMENT else "disagree"
        return f"The estimates {verdict} on the pace of growth: their φ′ spans {spread:.2f}."

    def to_frame(self) -> pd.DataFrame:
        fields = ("linf", "k", "phi_prime", "c", "wp", "anchor", "t0")
        rows = [
            (name, *(getattr(curve, field) for field in fields), self.rn[name])
            for name, curve in self.curves.items()
        ]
        return pd.DataFrame(rows, columns=["estimate", *fields, "rn"])


def compare_growth(
    data: LengthFrequency, estimates: Mapping[str, Any], *, chosen: str | None = None
) -> GrowthComparison:
    """Lay several estimates over the samples, and score each with ELEFAN's Rn.

    Parameters
    ----------
    data
        The samples.
    estimates
        By name, each a `Growth` in the unit of the data, or the result of a growth method. One from
        ages or increments is converted to that unit and given its best anchor. One with only an L∞
        takes the K that keeps the φ′ of the first estimate. None is passed over.
    chosen
        The name of the one to give as `growth`, with its warnings; by default the first.
    """
    checks.instance("data", data, LengthFrequency)
    given = estimates.items() if isinstance(estimates, Mapping) else ()
    if not (estimates := {name: each for name, each in given if each is not None}):
        raise InputError("estimates must be a dictionary of one or more named growth estimates.")
    chosen = checks.one_of("chosen", next(iter(estimates)) if chosen is None else chosen, estimates)
    curves: dict[str, Growth] = {}
    warnings = [*getattr(estimates[chosen], "warnings", ())]
    for name, estimate in estimates.items():
        curves[name], doubts = _curve(data, name, estimate, next(iter(curves.values()), None))
        warnings += [
            each.reworded(f"{name}: {each}")
            if name == chosen
            else note(NOT_CHOSEN, f"{name}: {each}")
            for each in doubts
        ]
    return GrowthComparison(
        curves=curves,
        rn={name: _rn(data, curve) for name, curve in curves.items()},
        chosen=chosen,
        growth=curves[chosen],
        data=data,
        warnings=(*warnings, *linf_warnings(data, curves[chosen].linf)),
        subject=data.name,
    )


def _curve(
    data: LengthFrequency, name: str, estimate: Any, first: Growth | None
) -> tuple[Growth, list[GradedWarning]]:
    growth = getattr(estimate, "growth", estimate)
    if isinstance(growth, Growth):
        if isinstance(estimate, KFromPhiPrime) and estimate.unit == data.unit:
            return anchored_on(data, growth)
        if isinstance(estimate, TableGrowth | WeightAtAge | KFromPhiPrime):
            return on_samples(data, growth, estimate.unit)
        return growth, []
    if first and isinstance(getattr(estimate, "linf", None), float):
        return anchored_on(data, first.with_linf(estimate.linf).replace(t0=None))
    raise InputError(f"estimates[{name!r}] holds no growth curve.", code="no_growth_curve")


def _rn(data: LengthFrequency, growth: Growth) -> float | None:
    try:
        return elefan_score(data, growth, propose_window(data)).rn
    except InputError:
        return None
