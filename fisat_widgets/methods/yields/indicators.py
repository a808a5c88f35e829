"""The sizes in the catch, against maturity and the optimum length: Froese's shares and ICES's."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import unit_factor
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import Pooling, length_at, pooled_counts
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.handling.editing import corrected_warnings
from fisat_widgets.methods.life_history.history import FITTED, LOCAL, LifeHistory
from fisat_widgets.methods.life_history.maturity import MaturityOgive
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.yields.life import check_below_linf, unit_warnings
from fisat_widgets.warning import GradedWarning, caution

_SHARES = (np.arange(24) + 0.5) / 24


@dataclass(frozen=True)
class Traits:
    """Without K, `is_per_year` is False, and rates are counted in M."""

    growth: Growth
    m: float
    is_per_year: bool
    lm: float
    lm95: float | None
    warnings: tuple[GradedWarning, ...]

    @property
    def maturing(self) -> Floats:
        """The lengths at which equal parts of the fish mature."""
        if self.lm95 is None:
            return np.array([self.lm])
        return self.lm + (self.lm95 - self.lm) * np.log(_SHARES / (1 - _SHARES)) / math.log(19)


def traits_of(
    growth: Growth | LifeHistory | None,
    m: float | None,
    *,
    history: LifeHistory | None,
    linf: float | None,
    m_over_k: float | None,
    lm: float | MaturityOgive | None,
    lm95: float | None,
    data: LengthFrequency | None = None,
) -> Traits:
    """A value that is given by itself takes the place of the life history's."""
    if isinstance(growth, LifeHistory):
        growth, history = None, growth
    if m is not None and m_over_k is not None:
        raise InputError("Give m or m_over_k, and not both.", code="both_given")
    k, unit, warnings = None, data.unit if data else None, list[GradedWarning]()
    if growth is not None:
        if linf is not None:
            raise InputError("Give growth or linf, and not both.")
        linf, k = checks.instance("growth", growth, Growth).linf, growth.k
    if history is not None:
        checks.instance("history", history, LifeHistory)
        history = history.for_samples(data, longest_fish=False) if data else history
        taken = [name for name, own in (("linf", linf), ("lm", lm)) if own is None]
        warnings += [*history.warnings, *_borrowed(history, taken)]
        linf, k, unit = history.linf if linf is None else linf, k or history.k, history.unit
        m_over_k = history.m_over_k if m is None and m_over_k is None else m_over_k
        if lm is None:
            lm, lm95 = history.lm, lm95 or history.lm95
    if isinstance(lm, MaturityOgive):
        factor = unit_factor(lm.unit, unit)
        warnings += lm.warnings
        lm95, lm = factor * lm.lm95, factor * lm.lm50
    if linf is None or lm is None or (m_over_k is None and (m is None or k is None)):
        raise InputError(
            "Give a life history; or growth, m and lm; or linf, m_over_k and lm. The last need "
            "no K.",
            code="value_needed",
        )
    check_below_linf("Lm", checks.positive("lm", lm), checks.positive("linf", linf), _NEVER)
    if lm95 is not None and checks.number("lm95", lm95) <= lm:
        raise InputError(f"lm95 ({lm95:g}) must be above lm ({lm:g}).")
    if m_over_k is not None:
        m_over_k = checks.positive("m_over_k", m_over_k)
        m = m_over_k * k if k else 1.0
    return Traits(
        growth=growth or Growth(linf, k or 1 / (m_over_k or 1)),
        m=checks.positive("m", m),
        is_per_year=k is not None,
        lm=lm,
        lm95=lm95,
        warnings=(*warnings, *unit_warnings("Lm", lm, linf)),
    )


_NEVER = "no fish ever matures"


def _borrowed(history: LifeHistory, taken: list[str]) -> list[GradedWarning]:
    if all(history.basis(name) in (LOCAL, FITTED) for name in taken):
        return []
    text = (
        "L∞ or Lm was not measured in this stock, and is taken here to be exact. The status "
        "carries its uncertainty."
    )
    return [caution("borrowed_history", text, "life_history")]


YOUNG, LARGE, YIELD = "young fish are spared", "large fish are left", "yield is near its best"


@dataclass(frozen=True)
class Indicator:
    """It is healthy from `least` upward, and then says that its `aim` is met."""

    name: str
    value: float
    least: float
    aim: str

    @property
    def is_healthy(self) -> bool:
        return self.value >= self.least


class LengthIndicators(Result):
    """Shares of the catch are by number, from 0 to 1, and lengths are in `unit`.

    mature: of the catch. optimal: within 10% of `lopt`. large: more than 10% above `lopt`.
    lc: where the left arm reaches half the mode. l25: a quarter of the catch is shorter.
    lmean: the mean length above `lc`. lmax5: that of the longest 5%.
    lfm: what `lmean` would be if F were equal to M.
    """

    title = "Sizes in the catch"
    assumes = (
        "The samples have the sizes of the whole catch, the gear keeps large fish, and the life "
        "history is exact."
    )
    references = (literature.FROESE_2004, literature.ICES_2015)

    mature: float
    optimal: float
    large: float
    lm: float
    lopt: float
    linf: float
    lc: float
    l25: float
    lmean: float
    lmax5: float
    lfm: float
    edges: Floats
    shares: Floats
    unit: str | None

    @property
    def indicators(self) -> tuple[Indicator, ...]:
        """The six of ICES."""
        return (
            Indicator("Lc/Lm", self.lc / self.lm, 1, YOUNG),
            Indicator("L25%/Lm", self.l25 / self.lm, 1, YOUNG),
            Indicator("Lmax5%/L∞", self.lmax5 / self.linf, 0.8, LARGE),
            Indicator("Pmega", self.large, 0.3, LARGE),
            Indicator("Lmean/Lopt", self.lmean / self.lopt, 0.9, YIELD),
            Indicator("Lmean/L(F=M)", self.lmean / self.lfm, 1, "F is no more than M"),
        )

    def estimates(self) -> list[Estimate]:
        shares = {"Mature": self.mature, "Near Lopt": self.optimal, "Large spawners": self.large}
        return [
            Estimate("Lopt", self.lopt, self.unit or ""),
            *(Estimate(name, 100 * share, "%") for name, share in shares.items()),
            *(Estimate(each.name, each.value) for each in self.indicators if each.name != "Pmega"),
        ]

    def meaning(self) -> str:
        healthy = sum(each.is_healthy for each in self.indicators)
        return (
            f"By number, {1 - self.mature:.0%} of the catch is taken before it matures. Lopt is "
            f"the length at which an unfished cohort weighs most. Healthy indicators: {healthy} "
            f"of {len(self.indicators)}."
        )

    def to_frame(self) -> pd.DataFrame:
        midlengths = (self.edges[:-1] + self.edges[1:]) / 2
        return pd.DataFrame({"midlength": midlengths, "share_of_catch": self.shares})


def length_indicators(
    data: LengthFrequency,
    growth: Growth | LifeHistory | None = None,
    m: float | None = None,
    *,
    lm: float | MaturityOgive | None = None,
    b: float | None = None,
    pooling: Pooling = "sum",
    history: LifeHistory | None = None,
    linf: float | None = None,
    m_over_k: float | None = None,
    lm95: float | None = None,
) -> LengthIndicators:
    """Compare the catch with the length at maturity, with L∞, and with Lopt = L∞·b/(b + M/K).

    A class that a limit cuts is shared in proportion.

    Parameters
    ----------
    data, pooling
        The samples, and how they are pooled.
    growth, m
        The growth curve, and M per year. A life history may stand in place of both.
    lm, lm95
        The lengths at which 50% and 95% are mature, in the samples' unit. Without the second, all
        mature at `lm`. `lm` may be the result of `maturity_ogive`.
    b
        The exponent of weight; 3 if left out.
    history
        From `life_history`. It gives whatever is left out.
    linf, m_over_k
        In place of `growth` and `m`, where K is not known.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> fw.length_indicators(fw.example().data, linf=21, m_over_k=1.5, lm=11).lopt
    14.0
    """
    counts = pooled_counts(data, pooling)
    known = traits_of(
        growth, m, history=history, linf=linf, m_over_k=m_over_k, lm=lm, lm95=lm95, data=data
    )
    b = checks.number("b", 3 if b is None else b, 1, 5)
    linf, m_over_k = known.growth.linf, known.m / known.growth.k
    edges, shares, lopt = data.edges, counts / counts.sum(), linf * b / (b + m_over_k)

    def above(lengths: Floats | float) -> float:
        below = np.interp(lengths, edges, np.append(0, shares.cumsum()))
        return float(1 - np.mean(below).clip(max=1))

    warnings = [*corrected_warnings(data), *linf_warnings(data, linf), *known.warnings]
    if known.lm > 1.1 * lopt:
        text = (
            f"Lm ({known.lm:.4g}) is well above Lopt ({lopt:.4g}), so not all of the large "
            "spawners are mature. Check Lm and M/K."
        )
        warnings.append(caution("lm_above_lopt", text, "life_history"))
    if data.plus_group and (max(known.lm, 1.1 * lopt) > edges[-2] or shares[-1] > 0.01):
        text = "The plus group hides the longest fish, so the indicators of large fish are too low."
        warnings.append(caution("plus_group", text))
    lc = _half_of_mode(data, shares)
    return LengthIndicators(
        mature=above(known.maturing),
        optimal=above(0.9 * lopt) - above(1.1 * lopt),
        large=above(1.1 * lopt),
        lm=known.lm,
        lopt=lopt,
        linf=linf,
        lc=lc,
        l25=length_at(edges, shares, 0.25),
        lmean=_mean_above(edges, shares, lc),
        lmax5=_mean_above(edges, shares, length_at(edges, shares, 0.95)),
        lfm=(linf + 2 * m_over_k * lc) / (1 + 2 * m_over_k),
        edges=edges,
        shares=shares,
        unit=data.unit,
        warnings=tuple(warnings),
        subject=data.name,
    )


def _half_of_mode(data: LengthFrequency, shares: Floats) -> float:
    """Between mid-lengths, with an empty class before the first."""
    heights = np.append(0, shares)
    lengths = np.append(data.midlengths[0] - data.class_width, data.midlengths)
    first = int(np.argmax(heights >= shares.max() / 2))
    pair = slice(first - 1, first + 1)
    return float(np.interp(shares.max() / 2, heights[pair], lengths[pair]))


def _mean_above(edges: Floats, shares: Floats, length: float) -> float:
    cut = edges.clip(min=length)
    return float(np.average((cut[:-1] + cut[1:]) / 2, weights=shares * np.diff(cut)))
