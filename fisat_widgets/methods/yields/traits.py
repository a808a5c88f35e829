"""Growth, M and maturity for the spawning ratio and the indicators, however they are given."""

import math
from dataclasses import dataclass

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.history import FITTED, LOCAL, LifeHistory
from fisat_widgets.methods.life_history.maturity import MaturityOgive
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
        raise InputError("Give m or m_over_k, and not both.")
    k, unit, warnings = None, data and data.unit, list[GradedWarning]()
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
        factor = CENTIMETRES_IN[lm.unit] / CENTIMETRES_IN[unit] if lm.unit and unit else 1
        warnings += lm.warnings
        lm95, lm = factor * lm.lm95, factor * lm.lm50
    if linf is None or lm is None or (m_over_k is None and (m is None or k is None)):
        raise InputError(
            "Give a life history; or growth, m and lm; or linf, m_over_k and lm. The last need "
            "no K."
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
