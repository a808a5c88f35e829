"""Whether a stock is fished too hard, with the uncertainty of all that goes into the answer."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import is_undated, samples_where
from fisat_widgets.methods.life_history.history import FITTED, LOCAL, UNKNOWN, LifeHistory
from fisat_widgets.methods.result import Estimate, Progress, Result, unwatched
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.methods.status import doubts
from fisat_widgets.methods.status.agreement import FleetFit, SeriesFit, disagreements, grounds
from fisat_widgets.methods.status.composition import pooled
from fisat_widgets.methods.status.fit import expected_sizes, fitted, happenings, misses
from fisat_widgets.methods.status.fleets import Samples, by_fleet, raised, together
from fisat_widgets.methods.status.observed import RECENT_YEARS, Gearing, Observed
from fisat_widgets.methods.status.possible import Possible
from fisat_widgets.methods.status.priors import Prior
from fisat_widgets.methods.status.stocks import logistic
from fisat_widgets.warning import GradedWarning, has_code, stops

OVERFISHING, NO_OVERFISHING, UNDECIDED = "overfishing", "no overfishing", "undecided"
# The probability that a verdict needs, with the stock's own L∞ and with a borrowed one.
SURE_IF_LOCAL, SURE_IF_BORROWED = 0.8, 0.95
# The ends of its interval with a CV of 12%. A vaguer L∞ is no better than the species' own.
_VAGUE_LINF = 1.6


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

    draws: possible stocks, a row each, with `spr`, `f_over_m`, the life history, the gears' mean
        `l50` and `l95`, and `immature`, the share of the catch by number that has not matured.
    years: the first and the last of those that the status is for.
    data, history: all the fleets' samples together, and the history in their unit.
    raised: the same samples, with each fleet counted by its share of the catch.
    fleets, series: the model beside each fleet's lengths, and beside landings, effort and indices.
    possible: for the trend, the options and what to measure. What it holds is not public.
    """

    title = "Stock status"
    assumes = (
        "The data are of one stock, and each fleet's samples have the sizes of its whole catch. "
        "The odds allow for the model's own error, as measured on real fisheries. SPR measures "
        "the pressure of fishing, not the size of the stock."
    )

    draws: pd.DataFrame
    target: float
    limit: float
    seed: int
    years: tuple[int, int]
    data: LengthFrequency
    raised: LengthFrequency
    history: LifeHistory
    fleets: tuple[FleetFit, ...]
    series: tuple[SeriesFit, ...]
    possible: Possible

    @property
    def gear(self) -> Gear:
        """That of the fleet with the largest catch."""
        return max(self.fleets, key=lambda each: each.share).gear

    @property
    def recent(self) -> LengthFrequency:
        """The `raised` samples of the status's years, or of the last years before that have any."""
        return _recent(self.raised, self.years[1])

    @property
    def grounds(self) -> str:
        """Which data the answer rests on, in a sentence."""
        return grounds(self.fleets, self.series, not is_undated(self.data))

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
            return f"undecided (overfishing {percent(self._shown)})"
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
            Estimate("Below the target", percent(self._shown), "likely"),
            Estimate("Below the limit", percent(self.p_below_limit), "likely"),
        ]

    def meaning(self) -> str:
        return self.sentence if stops(self.warnings) else f"{self.sentence} {self.sure}"

    @property
    def _lean(self) -> float:
        return max(self._shown, 1 - self._shown)

    @property
    def _shown(self) -> float:
        """A chance that is too small for a verdict is never rounded up to one that is enough."""
        most = self.needed - 0.01 if self.verdict == UNDECIDED else 1
        return min(max(self.p_below_target, 1 - most), most)


def stock_status(
    data: Samples,
    history: LifeHistory | None,
    gear: Gearing = "unknown",
    target: float = 0.4,
    limit: float = 0.2,
    seed: int = 0,
    *,
    catches: pd.DataFrame | None = None,
    index: pd.DataFrame | None = None,
    year: int | None = None,
    progress: Progress | None = None,
) -> StockStatus:
    """The spawning potential ratio (SPR) and F/M of the last three years, with a verdict.

    One stock is fitted through time to all the data. Each kind may have gaps.

    Parameters
    ----------
    data
        Samples of the catch. One is enough. For several fleets, a dict of each one's samples, such
        as `split_length_frequency` gives.
    history
        From `life_history`, or the `history` of a `combined_growth` with aged or tagged fish.
    gear
        "flat" (trawl, seine), "dome" (gill net, trap, hook) or "unknown". Or the gear's measured
        curve, such as a `NormalSelection`, in the samples' unit. Its falling arm is used. Or a dict
        of these by fleet, in which a fleet that is left out is "unknown".
    target, limit
        The SPR to aim for, and the SPR to stay above, as shares from 0 to 1.
    seed
        Of the possible stocks. The SPR, its interval, the verdict and the chance of a rise do not
        depend on it.
    catches
        The columns year and catch (in tonnes), and perhaps fleet. It may hold fleets that have no
        samples. A column effort may stand beside the catch, or in its place.
    index
        The columns year and index, and perhaps series and cv. A series that is named after a fleet
        is its catch rate.
    year
        The last of the three years. By default it is the last one with data.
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
    samples, progress = by_fleet(data), progress or unwatched
    target, limit = reference_points(target, limit)
    rng = np.random.default_rng(seed := checks.whole("seed", seed))
    history = history_for(data := together(samples), history)
    observed = Observed.of(samples, history, gear, catches, index, year)
    prior = Prior(history, observed)
    fit = fitted(prior, progress)
    schedules, past = happenings(prior, fit.point[None], fit.point[None])
    possible, draws = Possible.drawn(prior, fit, past.f[0], rng)
    progress(1)
    fleets = tuple(
        FleetFit.of(fleet, share, expected_sizes(observed, schedules, past, place)[0])
        for place, (fleet, share) in enumerate(zip(observed.fleets, observed.shares, strict=True))
    )
    series = tuple(SeriesFit.of(each, misses(observed, each, past)[0]) for each in observed.series)
    warnings = [*_sample_doubts(samples, observed, data, history), *observed.warnings]
    if not stops(warnings):
        warnings += disagreements(fleets, series)
    first, last = observed.years[observed.recent][[0, -1]].tolist()
    lives = possible.stocks.lives
    mature = logistic(data.midlengths[:, None], lives.lm, lives.lm95)
    whole = raised(samples, pd.DataFrame(observed.landed, observed.years, list(samples)))
    status = StockStatus(
        draws=draws.assign(immature=1 - pooled(_recent(whole, last)) @ mature),
        target=target,
        limit=limit,
        seed=seed,
        years=(first, last),
        data=data,
        raised=whole,
        history=history,
        fleets=fleets,
        series=series,
        possible=possible,
        warnings=tuple(warnings),
        subject=data.name,
    )
    is_in_doubt = status.gear == "unknown" and status.p_below_target > 0.5 and not stops(warnings)
    return replace(status, warnings=(*warnings, doubts.GEAR_NOT_NAMED)) if is_in_doubt else status


def _sample_doubts(
    samples: dict[str, LengthFrequency],
    observed: Observed,
    data: LengthFrequency,
    history: LifeHistory,
) -> list[GradedWarning]:
    """A small fleet's plus group hides little, so that doubt is about the main fleet alone."""
    main = list(samples.values())[observed.shares.argmax()]
    own = [*doubts.sample_warnings(data), *doubts.plus_group(main)]
    if stops([*history.warnings, *own]) or not (young := doubts.young_only(data, history)):
        return [*history.warnings, *own]
    # The life history's own doubt about small fish says the same.
    others = [each for each in history.warnings if not has_code([each], "history_unlike_samples")]
    return [*young, *others, *own]


def _recent(data: LengthFrequency, last: int) -> LengthFrequency:
    years = data.dates.year.to_numpy()
    sampled = years[data.totals > 0]
    last = max(sampled[sampled <= last], default=sampled[0])
    return samples_where(data, (years > last - RECENT_YEARS) & (years <= last))


def usable(status: StockStatus) -> StockStatus:
    """Nothing may rest on a status that has a stop."""
    for reason in stops(checks.instance("status", status, StockStatus).warnings):
        raise InputError(reason)
    return status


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
    if history is None:
        raise InputError(doubts.NEEDS_HISTORY)
    history = checks.instance("history", history, LifeHistory).for_samples(data, longest_fish=False)
    for lack in (each for each in stops(history.warnings) if each.code == "not_a_fish"):
        raise InputError(lack)
    if history.basis("linf") == UNKNOWN:
        raise InputError(doubts.NEEDS_HISTORY)
    return history
