"""Whether a stock is fished too hard, with the uncertainty of all that goes into the answer."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import samples_where
from fisat_widgets.methods.life_history.history import (
    FITTED,
    LOCAL,
    UNKNOWN,
    LifeHistory,
)
from fisat_widgets.methods.result import Estimate, Progress, Result, unwatched
from fisat_widgets.methods.selection.curves import GEARS, Gear, Selection
from fisat_widgets.methods.status import doubts
from fisat_widgets.methods.status.composition import Composition, pooled
from fisat_widgets.methods.status.falling_arm import FallingArm
from fisat_widgets.methods.status.model import Stocks, logistic
from fisat_widgets.methods.status.posterior import possible_stocks
from fisat_widgets.warning import GradedWarning, has_code, note, stops

OVERFISHING, NO_OVERFISHING, UNDECIDED = "overfishing", "no overfishing", "undecided"
# The probability that a verdict needs, with the stock's own L∞ and with a borrowed one.
SURE_IF_LOCAL, SURE_IF_BORROWED = 0.8, 0.95
# The ends of its interval with a CV of 12%. A vaguer L∞ is no better than the species' own.
_VAGUE_LINF = 1.6
_RECENT_YEARS = 5


def percent(probability: float) -> str:
    """No model is ever certain."""
    if not 0.01 <= probability <= 0.99:
        return "over 99%" if probability > 0.5 else "under 1%"
    return f"{probability:.0%}"


def verdict_of(p_below_target: float, needed: float) -> str:
    if max(p_below_target, 1 - p_below_target) < needed:
        return UNDECIDED
    return OVERFISHING if p_below_target > 0.5 else NO_OVERFISHING


class StockStatus(Result):
    """Made by `stock_status`. Each estimate is the median of its column in `draws`.

    With a stop they must not be used, and `estimates`, the text and the figures leave them out.

    draws: possible stocks, a row each, with `spr`, `f_over_m`, the life history, the gear's `l50`
        and `l95`, and `immature`, the share of the catch by number that has not matured.
    data, history: those that were used, with the history in the samples' unit.
    fitted: the model's share of the catch in each bin of `catch`, a column for each draw.
    arm: from the gear's measured curve, if one was given and it is a dome.
    """

    title = "Stock status"
    assumes = (
        "The samples have the sizes of the whole catch, and fishing and recruitment have been "
        "roughly steady for a fish's lifetime. SPR measures the pressure of fishing, not the size "
        "of the stock."
    )
    references = (literature.HORDYK_2016,)

    draws: pd.DataFrame
    target: float
    limit: float
    gear: Gear
    seed: int
    data: LengthFrequency
    history: LifeHistory
    catch: Composition
    fitted: Floats
    arm: FallingArm | None = None

    @property
    def spr(self) -> float:
        """The spawning of a recruit, as a share of what it would be without fishing."""
        return float(self.draws["spr"].median())

    @property
    def f_over_m(self) -> float:
        return float(self.draws["f_over_m"].median())

    @property
    def lc(self) -> float:
        """The gear's length at first capture, in the samples' unit."""
        return float(self.draws["l50"].median())

    def interval(self, name: str = "spr") -> tuple[float, float]:
        """The 95% interval of "spr", "f_over_m" or another column of `draws`."""
        column = self.draws[checks.one_of("name", name, self.draws.columns)]
        low, high = column.quantile([0.025, 0.975])
        return float(low), float(high)

    @property
    def p_below_target(self) -> float:
        return float((self.draws["spr"] < self.target).mean())

    @property
    def p_below_limit(self) -> float:
        return float((self.draws["spr"] < self.limit).mean())

    @property
    def is_borrowed(self) -> bool:
        """Whether L∞, on which the answer chiefly turns, was not well measured in this stock."""
        low, high = self.history.interval("linf") or (1, np.inf)
        return self.history.basis("linf") not in (LOCAL, FITTED) or high / low > _VAGUE_LINF

    @property
    def needed(self) -> float:
        """The probability, either way, that a verdict needs."""
        return SURE_IF_BORROWED if self.is_borrowed else SURE_IF_LOCAL

    @property
    def verdict(self) -> str:
        """One of "overfishing", "no overfishing" and "undecided"."""
        return UNDECIDED if stops(self.warnings) else verdict_of(self.p_below_target, self.needed)

    @property
    def headline(self) -> str:
        """The verdict in a few words, such as "overfishing (87%)"."""
        if stops(self.warnings):
            return "cannot be judged"
        if self.verdict == UNDECIDED:
            return f"undecided (overfishing {percent(self.p_below_target)})"
        return f"{self.verdict} ({percent(self._lean)})"

    @property
    def sentence(self) -> str:
        """The verdict and its grounds, in plain words."""
        if stops(self.warnings):
            return "These samples cannot show whether the stock is fished too hard."
        low, high = self.interval("spr")
        left = (
            f"fishing leaves about {self.spr:.0%} of its natural spawning ({low:.0%} to "
            f"{high:.0%}), where the target is {self.target:.0%}"
        )
        chance = f"{percent(self._lean)} likely"
        if self.verdict != UNDECIDED:
            not_ = "" if self.verdict == OVERFISHING else "not "
            return f"This stock is {not_}fished too hard ({chance}): {left}."
        way = OVERFISHING if self.p_below_target > 0.5 else NO_OVERFISHING
        leaning = f"leans toward {way} ({chance})"
        if self._lean < 0.6:
            leaning = f"is about even (overfishing is {percent(self.p_below_target)} likely)"
        elif self._lean >= SURE_IF_LOCAL:
            leaning += ", but rests on a borrowed or rough life history"
        return (
            f"We cannot yet say if this stock is fished too hard. The evidence {leaning}: {left}."
        )

    @property
    def sure(self) -> str:
        """What can be said even without a verdict."""
        if stops(self.warnings):
            return ""
        low, high = self.interval("immature")
        way, chance = "below", self.p_below_limit
        if chance < 0.5:
            way, chance = "above", 1 - chance
        return (
            f"By number, about {self.draws['immature'].median():.0%} of the catch is immature "
            f"({low:.0%} to {high:.0%}). The SPR is {percent(chance)} likely to be {way} the limit "
            f"of {self.limit:.0%}."
        )

    def estimates(self) -> list[Estimate]:
        if stops(self.warnings):
            return [Estimate("Verdict", self.headline), Estimate("SPR", None)]
        return [
            Estimate("Verdict", self.verdict),
            Estimate("SPR", self.spr, "", self.interval("spr")),
            Estimate("F/M", self.f_over_m, "", self.interval("f_over_m")),
            Estimate("Below the target", percent(self.p_below_target), "likely"),
            Estimate("Below the limit", percent(self.p_below_limit), "likely"),
        ]

    def meaning(self) -> str:
        return f"{self.sentence} {self.sure}".strip()

    @property
    def _lean(self) -> float:
        return max(self.p_below_target, 1 - self.p_below_target)


def stock_status(
    data: LengthFrequency,
    history: LifeHistory,
    gear: Gear | Selection = "unknown",
    target: float = 0.4,
    limit: float = 0.2,
    seed: int = 0,
    *,
    progress: Progress | None = None,
) -> StockStatus:
    """The spawning potential ratio (SPR) and F/M, with their uncertainty and a verdict.

    Parameters
    ----------
    data
        Samples of the catch. One is enough. Of a long series, the last five years are used.
    history
        From `life_history`, or the `history` of a `combined_growth` with aged or tagged fish.
    gear
        "flat" (trawl, seine), "dome" (gill net, trap, hook) or "unknown". Or the gear's measured
        curve, such as a `NormalSelection`, in the samples' unit. Its falling arm is used.
    target, limit
        The SPR to aim for, and the SPR to stay above, as shares from 0 to 1.
    seed
        The same seed gives the same answer.
    progress
        Called with the fraction done. It cancels the work by raising.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> data = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=4).data
    >>> history = fw.life_history(linf=(20, 0.05), m_over_k=1.7, lm=12)
    >>> fw.stock_status(data, history, gear="flat").verdict
    'overfishing'
    """
    data, notes = _recent(checks.instance("data", data, LengthFrequency))
    status = status_of_all(data, history, gear, target, limit, seed, progress or unwatched)
    if status.gear == "unknown" and status.verdict == OVERFISHING:
        notes = [doubts.GEAR_NOT_NAMED, *notes]
    return replace(status, warnings=(*status.warnings, *notes))


def status_of_all(
    data: LengthFrequency,
    history: LifeHistory,
    gear: Gear | Selection,
    target: float,
    limit: float,
    seed: int,
    progress: Progress = unwatched,
) -> StockStatus:
    arm, of_the_curve = None, list[GradedWarning]()
    if isinstance(gear, Selection):
        arm, of_the_curve = FallingArm.of(gear, data.edges[-1]), doubts.unlike_curve(data, gear)
        gear = "dome" if arm else "flat"
    checks.one_of("gear", gear, GEARS)
    target, limit = reference_points(target, limit)
    rng = np.random.default_rng(seed := checks.whole("seed", seed))
    catch = Composition.of(data)
    history = history_for(data, history)
    draws, fitted = possible_stocks(catch, history, gear, arm, rng, progress)
    progress(1)
    mature = logistic(data.midlengths[:, None], draws["lm"].to_numpy(), draws["lm95"].to_numpy())
    warnings = [*history.warnings, *doubts.sample_warnings(data), *of_the_curve]
    if not stops(warnings) and (young := doubts.young_only(data, history)):
        # The life history's own doubt about small fish says the same.
        warnings = [*young, *(w for w in warnings if not has_code([w], "history_unlike_samples"))]
    warnings += [] if stops(warnings) else doubts.misfit(catch, fitted.mean(axis=1))
    return StockStatus(
        draws=draws.assign(immature=1 - pooled(data)[0] @ mature),
        target=target,
        limit=limit,
        gear=gear,
        seed=seed,
        data=data,
        history=history,
        catch=catch,
        fitted=fitted,
        arm=arm,
        warnings=tuple(warnings),
        subject=data.name,
    )


def usable(status: StockStatus) -> StockStatus:
    """Nothing may rest on a status that has a stop."""
    for reason in stops(checks.instance("status", status, StockStatus).warnings):
        raise InputError(reason)
    return status


def some_stocks(status: StockStatus, count: int) -> Stocks:
    """Evenly through the SPR's range, so that the few have the probabilities of them all."""
    step = len(status.draws) // count
    return Stocks.from_frame(status.draws.sort_values("spr")[step // 2 :: step], status.arm)


def reference_points(target: float, limit: float) -> tuple[float, float]:
    for name, value in {"target": target, "limit": limit}.items():
        if not 0 < checks.number(name, value) < 1:
            raise InputError(
                f"{name} is {value:g}, but must be a share: write 0.4 for 40%.", code="not_a_share"
            )
    if limit > target:
        raise InputError(
            f"The limit ({limit:g}) must not be above the target ({target:g}).",
            code="limit_above_target",
        )
    return float(target), float(limit)


def history_for(data: LengthFrequency, history: LifeHistory | None) -> LifeHistory:
    """In the samples' unit. The model weighs the longest fish itself, so they are left out here."""
    if history is None or checks.instance("history", history, LifeHistory).basis("linf") == UNKNOWN:
        raise InputError(doubts.NEEDS_HISTORY)
    return history.for_samples(data, longest_fish=False)


def _recent(data: LengthFrequency) -> tuple[LengthFrequency, list[GradedWarning]]:
    last = data.dates[data.totals > 0][-1]
    recent = np.asarray(data.dates > last - pd.DateOffset(years=_RECENT_YEARS))
    if not data.totals[~recent].any():
        return data, []
    text = (
        f"The status is that of the last {_RECENT_YEARS} years of samples, "
        f"{data.dates[recent][0].year} to {last.year}. The trend shows every year."
    )
    return samples_where(data, recent), [note("recent_years", text)]
