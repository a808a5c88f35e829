"""The length-based spawning potential ratio, for a life history that is taken to be exact."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import Pooling, pooled_counts
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.methods.status import doubts
from fisat_widgets.methods.status.stocks import logistic
from fisat_widgets.methods.yields.life import check_below_linf, m_over_k_warnings, unit_warnings
from fisat_widgets.warning import GradedWarning, caution, note, stop

_GROUPS = np.linspace(-2, 2, 13)
_SHARES = np.exp(-0.5 * _GROUPS**2) / np.exp(-0.5 * _GROUPS**2).sum()
_MOST_CLASSES = 3000
# Of the logarithms of F/M, L50/L∞ and (L95 - L50)/L∞.
_BOUNDS = np.log([(1e-3, 100), (0.01, 1.5), (1e-3, 2)])
_STEP = 1e-5
# A stray giant must not decide the fit. With this floor it has as little say as in LBSPR.
_LEAST_SHARE = 1e-6
# The share of the fish that may be longer than any group's L∞.
_TOO_LONG, _FAR_TOO_LONG = 0.005, 0.25
_HIGH_F_OVER_M, _LATE_L50 = 5, 0.85


class LengthSPR(Result):
    """`l50` and `l95` are the gear's, in `unit`.

    observed, fitted, unfished: shares of the catch in the classes between `edges`. The last is
        what this gear would catch from a stock that had never been fished.
    """

    title = "Length-based SPR"
    assumes = (
        "The life history is exact, the gear keeps all large fish, and fishing and recruitment "
        "are steady. Move L∞ by 5% to see how much that matters: the status carries this doubt."
    )
    references = (literature.HORDYK_2016,)

    spr: float
    f_over_m: float
    l50: float
    l95: float
    linf: float
    lm50: float
    edges: Floats
    observed: Floats
    fitted: Floats
    unfished: Floats
    unit: str | None

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("SPR", self.spr),
            Estimate("F/M", self.f_over_m),
            Estimate("L50", self.l50, self.unit or ""),
            Estimate("L95", self.l95, self.unit or ""),
        ]

    def meaning(self) -> str:
        return (
            f"With exactly this life history, fishing leaves {self.spr:.0%} of the spawning of an "
            "unfished stock."
        )

    def to_frame(self) -> pd.DataFrame:
        shares = {"observed": self.observed, "fitted": self.fitted, "unfished": self.unfished}
        return pd.DataFrame({"midlength": (self.edges[:-1] + self.edges[1:]) / 2} | shares)


@dataclass(frozen=True, eq=False)
class _Model:
    """`gears` has the rows of `_BOUNDS`, and a column for each fishery.

    Mortality takes the selection at a class's lower limit, and spawning half a class below that.
    That is how LBSPR does it.
    """

    edges: Floats
    linf: float
    m_over_k: float
    cv: float

    @property
    def midlengths(self) -> Floats:
        return (self.edges[:-1, None] + self.edges[1:, None]) / 2

    def catch(self, gears: Floats) -> Floats:
        numbers = self._standing(gears, self.edges[:-1, None])
        caught = _SHARES @ numbers * self._selection(gears, self.midlengths)
        return caught / caught.sum(axis=0)

    def spawning(self, gears: Floats, lm50: float, lm95: float) -> Floats:
        numbers = self._standing(gears, 2 * self.edges[:-1, None] - self.midlengths)
        mature = logistic(self.midlengths / (1 + self.cv * _GROUPS), lm50, lm95)
        eggs = (mature * self.midlengths**3)[..., None] * numbers
        return _SHARES @ eggs.sum(axis=0)

    def _selection(self, gears: Floats, lengths: Floats) -> Floats:
        l50, rise = self.linf * np.exp(gears[1:])
        return logistic(lengths, l50, l50 + rise)

    def _standing(self, gears: Floats, selected_at: Floats) -> Floats:
        """K times the number in each class, for one recruit; by class, group and gear."""
        z_over_k = self.m_over_k * (1 + np.exp(gears[0]) * self._selection(gears, selected_at))
        to_grow = self.linf * (1 + self.cv * _GROUPS) - self.edges[:, None]
        losses = np.diff(np.log(to_grow.clip(min=1e-30)), axis=0)[..., None] * z_over_k[:, None]
        left = np.exp(losses.cumsum(axis=0).clip(min=-60))
        return -np.diff(left, axis=0, prepend=1) / z_over_k[:, None]


def length_spr(
    data: LengthFrequency,
    linf: float,
    m_over_k: float,
    lm50: float,
    lm95: float | None = None,
    cv_linf: float = 0.1,
    *,
    pooling: Pooling = "sum",
) -> LengthSPR:
    """SPR, F/M and the gear's selection from one size distribution, as LBSPR gives them.

    It needs no dates and no K. It has no interval, because the life history is taken to be exact:
    use `stock_status` for a verdict.

    Parameters
    ----------
    data, pooling
        The samples, and how they are pooled.
    linf, m_over_k
        L∞, in the samples' unit, and M/K.
    lm50, lm95
        The lengths at which 50% and 95% are mature. The second is 15% above the first if left out.
    cv_linf
        The CV of L∞ between fish.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> data = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=3).data
    >>> fw.length_spr(data, linf=20, m_over_k=1.67, lm50=12).spr < 0.2
    True
    """
    counts = pooled_counts(data, pooling)
    linf, lm50 = checks.positive("linf", linf), checks.positive("lm50", lm50)
    m_over_k = checks.number("m_over_k", m_over_k, 0.05, 20)
    check_below_linf("Lm50", lm50, linf, "most fish never mature")
    lm95 = 1.15 * lm50 if lm95 is None else checks.number("lm95", lm95)
    if lm95 <= lm50:
        raise InputError(f"lm95 ({lm95:g}) must be above lm50 ({lm50:g}).", code="lm95_below_lm50")
    cv = checks.number("cv_linf", cv_linf, 0.01, 0.4)
    edges, observed = _from_zero(data, counts / counts.sum(), linf * (1 + cv * _GROUPS[-1]))
    too_long = observed[edges[:-1] >= linf * (1 + cv * _GROUPS[-1])].sum()
    if too_long > _FAR_TOO_LONG:
        raise InputError(stop("fish_above_linf", _too_long(too_long, linf), "life_history"))
    model = _Model(edges, linf, m_over_k, cv)
    open_from = int(np.abs(edges - data.edges[-2]).argmin()) if data.plus_group else len(observed)
    best = _fit(model, observed, min(open_from, len(observed) - 1))
    both = np.column_stack([best, [-np.inf, *best[1:]]])
    (fished, unfished), catches = model.spawning(both, lm50, lm95), model.catch(both)
    f_over_m, l50, rise = (np.exp(best) * [1, linf, linf]).tolist()
    warnings = [*doubts.sample_warnings(data), *doubts.plus_group(data)]
    warnings += [*unit_warnings("Lm50", lm50, linf)]
    warnings += m_over_k_warnings(m_over_k) + _fit_warnings(f_over_m, l50 / linf)
    if too_long > _TOO_LONG:
        warnings.append(caution("fish_above_linf", _too_long(too_long, linf), "life_history"))
    return LengthSPR(
        spr=float(fished / unfished),
        f_over_m=f_over_m,
        l50=l50,
        l95=l50 + rise,
        linf=linf,
        lm50=lm50,
        edges=edges,
        observed=observed,
        fitted=catches[:, 0],
        unfished=catches[:, 1],
        unit=data.unit,
        warnings=tuple(warnings),
        subject=data.name,
    )


def _from_zero(data: LengthFrequency, shares: Floats, longest: float) -> tuple[Floats, Floats]:
    """The samples' classes, carried on down to zero and up beyond the longest group."""
    width, first = data.class_width, data.edges[0]
    below = max(0, math.floor(first / width + 1e-9))
    above = max(0, math.ceil((longest - data.edges[-1]) / width))
    if (count := below + len(shares) + above) > _MOST_CLASSES:
        raise InputError(
            f"L∞ spans {count:,} classes of {width:g}. Check its unit, or use wider classes."
        )
    return first + width * np.arange(-below, count - below + 1), np.pad(shares, (below, above))


def _fit(model: _Model, observed: Floats, last: int) -> Floats:
    """The best of several climbs, for there can be false maxima. Classes from `last` are one."""
    starts = np.arange(last + 1)
    shares = np.add.reduceat(observed, starts)

    def misfit(gears: Floats) -> Floats:
        return -shares @ np.log(np.add.reduceat(model.catch(gears), starts) + _LEAST_SHARE)

    def with_slopes(gear: Floats) -> tuple[float, Floats]:
        values = misfit(
            gear[:, None] + _STEP * np.hstack([np.zeros((3, 1)), np.eye(3), -np.eye(3)])
        )
        return values[0], (values[1:4] - values[4:]) / (2 * _STEP)

    climbs = []
    for length in np.interp([0.05, 0.3, 0.7], observed.cumsum(), model.edges[1:]) / model.linf:
        grid = np.meshgrid([0.3, 1, 3, 9], length, length * np.array([0.1, 0.25, 0.6]))
        tried = np.log(np.reshape(grid, (3, -1))).clip(_BOUNDS[:, :1], _BOUNDS[:, 1:])
        start, precise = tried[:, misfit(tried).argmin()], {"ftol": 1e-12, "gtol": 1e-7}
        climbs.append(
            scipy.optimize.minimize(with_slopes, start, jac=True, bounds=_BOUNDS, options=precise)
        )
    return min(climbs, key=lambda climb: climb.fun).x


def _too_long(share: float, linf: float) -> str:
    return (
        f"{rounded(100 * float(share), 2)}% of the fish are longer than any can grow with L∞ "
        f"{rounded(linf)}, so the SPR comes out too high. Check L∞ and its unit."
    )


def _fit_warnings(f_over_m: float, l50_over_linf: float) -> list[GradedWarning]:
    found = {
        caution(
            "implausible_f",
            f"F is {rounded(f_over_m, 2)} times M, which few stocks could bear. L∞ may be too "
            "high, or the gear may miss large fish.",
        ): f_over_m > _HIGH_F_OVER_M,
        caution(
            "implausible_selection",
            "The fit has the gear catching only fish near L∞, so F/M means little.",
        ): l50_over_linf > _LATE_L50,
        note(
            "no_fishing_seen",
            "There are as many large fish as in an unfished stock, or more. L∞ may be too low.",
        ): f_over_m < 0.01,
    }
    return [text for text, holds in found.items() if holds]
