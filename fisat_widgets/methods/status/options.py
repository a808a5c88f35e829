"""What a change in effort, or in the length at first capture, would do in the long run."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.methods.status.status import StockStatus, percent, usable

_EFFORTS = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1, 1.25, 1.5, 1.75, 2])
_SIZES = np.array([0.6, 0.75, 0.9, 1, 1.1, 1.2, 1.3, 1.45, 1.6, 1.8, 2, 2.3, 2.6, 3])
# A gear that keeps less than this share of today's yield has closed the fishery.
_LEAST_YIELD = 0.1


@dataclass(frozen=True, eq=False)
class Outcome:
    """For each possible stock: its SPR, and its yield per recruit over today's."""

    effort: float
    size: float
    spr: Floats
    yields: Floats


class StatusOptions(Result):
    """Effort and size are multiples of today's F and of today's length at first capture, `lc`.

    chosen: the outcome of the change that was asked about.
    by_effort, by_size: outcomes over a range of each, with the other as it is today.
    least_cut, least_rise: the smallest change of each kind that reaches the `target` with this
        `probability`. None if no such change does.
    """

    title = "Options"
    assumes = (
        "These are scenarios for the long run, with recruitment as it is today. Catches fall at "
        "first, until the spared fish have grown. Fish that escape or are released survive."
    )

    today: Outcome
    chosen: Outcome
    by_effort: tuple[Outcome, ...]
    by_size: tuple[Outcome, ...]
    least_cut: Outcome | None
    least_rise: Outcome | None
    target: float
    probability: float
    lc: float
    unit: str

    @property
    def effort_needed(self) -> float | None:
        return self.least_cut.effort if self.least_cut else None

    @property
    def lc_needed(self) -> float | None:
        return self.least_rise.size * self.lc if self.least_rise else None

    def p_reached(self, outcome: Outcome | None = None) -> float:
        """The probability that the chosen change leaves the SPR at or above the target."""
        return float(((outcome or self.chosen).spr >= self.target).mean())

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("SPR", *_summary(self.chosen.spr, "")),
            Estimate("Yield per recruit", *_summary(100 * self.chosen.yields, "% of today's")),
            Estimate("Chance of reaching the target", percent(self.p_reached())),
        ]

    def meaning(self) -> str:
        sure = f"with a probability of {self.probability:.0%}"
        if self.p_reached(self.today) >= self.probability:
            return f"Today's fishing already meets the target {sure} or more. No cut is needed."
        ways = [way for way in (self.least_cut, self.least_rise) if way]
        text = f"To reach the target {sure}, {', or '.join(map(self._described, ways))}."
        if not self.least_rise:
            text += " No rise in the length at first capture is enough alone."
        too_hard = self.today.spr < self.target
        if not 0.05 < too_hard.mean() < 0.95:
            changes = " or ".join(_change(way.yields) for way in ways)
            return f"{text} Yield per recruit would {changes}."
        safe = max(ways, key=lambda way: np.median(way.yields[~too_hard]))
        which = "The cut in effort" if safe is self.least_cut else "The larger size"
        cheaper = f" {which} costs less if it proves needless." * (len(ways) > 1)
        return (
            f"{text}{cheaper} Yield per recruit would then {_change(safe.yields[too_hard])} if the "
            f"stock is "
            f"fished too hard, and {_change(safe.yields[~too_hard])} if it is not."
        )

    def to_frame(self) -> pd.DataFrame:
        rows = [
            (
                each.effort,
                each.size * self.lc,
                *np.quantile(each.spr, [0.5, 0.025, 0.975]),
                *np.quantile(each.yields, [0.5, 0.025, 0.975]),
                self.p_reached(each),
            )
            for each in (*self.by_effort, *self.by_size)
        ]
        ends = [f"{name}{end}" for name in ("spr", "yield") for end in ("", "_low", "_high")]
        return pd.DataFrame(rows, columns=["effort", "lc", *ends, "p_reached"])

    def _described(self, way: Outcome) -> str:
        if way is self.least_cut:
            return f"cut fishing effort by {1 - way.effort:.0%}"
        return (
            f"raise the length at first capture from {rounded(self.lc)} to "
            f"{rounded(way.size * self.lc)} {self.unit}"
        )


def status_options(
    status: StockStatus, effort: float = 1, lc: float | None = None, probability: float = 0.8
) -> StatusOptions:
    """SPR and yield per recruit after a change, and the least change that reaches the target.

    Parameters
    ----------
    status
        From `stock_status`.
    effort
        As a multiple of today's: 0.7 is a cut of 30%.
    lc
        The new length at first capture, in the samples' unit. The gear's whole curve is stretched
        to it, as by a larger mesh. Today's if left out.
    probability
        With which the least change must reach the target.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> data = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=3).data
    >>> status = fw.stock_status(data, fw.life_history(linf=(20, 0.05), m_over_k=1.7, lm=12))
    >>> cut = fw.status_options(status).effort_needed
    >>> round(fw.status_options(status, effort=cut).p_reached(), 1)
    0.8
    """
    fishery = _fishery(usable(status))
    effort = checks.number("effort", effort, 0, 20)
    lc = fishery.lc if lc is None else checks.number("lc", lc, 0.05 * fishery.lc, 20 * fishery.lc)
    if not 0 < checks.number("probability", probability) < 1:
        raise InputError(f"probability is {probability:g}, but must be a share: 0.8 for 80%.")
    least_cut, least_rise = _least_changes(status, probability)
    return StatusOptions(
        today=fishery.after(),
        chosen=fishery.after(effort, lc / fishery.lc),
        by_effort=fishery.by_effort,
        by_size=fishery.by_size,
        least_cut=least_cut,
        least_rise=least_rise,
        target=status.target,
        probability=probability,
        lc=fishery.lc,
        unit=status.history.unit,
        subject=status.subject,
    )


class _Fishery:
    def __init__(self, status: StockStatus) -> None:
        self._stocks, self._f = status.possible.stocks, status.draws["f_over_m"].to_numpy()
        spr, yields = self._stocks.after(self._f)
        # No F brings some stocks down to their SPR, so each has what is left as a further loss.
        self._rest = status.draws["spr"].to_numpy() / spr
        self._yields = np.maximum(yields, 1e-30)
        self.lc = status.lc
        self.by_effort = tuple(self.after(effort=each) for each in _EFFORTS.tolist())
        # Up to the first size at which the gear starts beyond L∞.
        last = np.searchsorted(_SIZES, max(1.2, status.draws["linf"].median() / self.lc))
        self.by_size = tuple(self.after(size=each) for each in _SIZES[: last + 1].tolist())

    def after(self, effort: float = 1, size: float = 1) -> Outcome:
        spr, yields = self._stocks.after(effort * self._f, size)
        return Outcome(effort, size, (spr * self._rest**effort).clip(max=1), yields / self._yields)


@lru_cache(maxsize=2)
def _fishery(status: StockStatus) -> _Fishery:
    return _Fishery(status)


@lru_cache(maxsize=2)
def _least_changes(
    status: StockStatus, probability: float
) -> tuple[Outcome | None, Outcome | None]:
    """Each in whole percent."""
    fishery = _fishery(status)

    def is_enough(outcome: Outcome) -> bool:
        return bool((outcome.spr >= status.target).mean() >= probability)

    def least(ladder: list[Outcome], name: str) -> Outcome | None:
        first = next((i for i, each in enumerate(ladder) if is_enough(each)), None)
        if not first:
            return None if first is None else ladder[0]
        short, enough = ladder[first - 1 : first + 1]
        while abs(getattr(short, name) - getattr(enough, name)) > 0.015:
            half = round((getattr(short, name) + getattr(enough, name)) / 2, 2)
            middle = fishery.after(**{name: half})
            short, enough = (short, middle) if is_enough(middle) else (middle, enough)
        return enough

    cut = least([each for each in fishery.by_effort[::-1] if each.effort <= 1], "effort")
    rise = least([each for each in fishery.by_size if each.size >= 1], "size")
    return cut, rise if rise and np.median(rise.yields) >= _LEAST_YIELD else None


def _summary(values: Floats, unit: str) -> tuple[float, str, tuple[float, float] | None]:
    middle, low, high = np.quantile(values, [0.5, 0.025, 0.975]).tolist()
    return middle, unit, (low, high) if low < high else None


def _change(yields: Floats) -> str:
    change = float(np.median(yields)) - 1
    if abs(change) < 0.005:
        return "stay the same"
    return f"{'rise' if change > 0 else 'fall'} by {abs(change):.0%}"
