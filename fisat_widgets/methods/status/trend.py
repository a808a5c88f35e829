"""The status year by year. The years share one life history, so a change is surer than a level."""

from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import samples_where
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.status import doubts
from fisat_widgets.methods.status.composition import is_by_year
from fisat_widgets.methods.status.evidence import indicators_of
from fisat_widgets.methods.status.fleets import Samples
from fisat_widgets.methods.status.observed import RECENT_YEARS, Gearing
from fisat_widgets.methods.status.possible import logit_of_mean
from fisat_widgets.methods.status.status import (
    StockStatus,
    percent,
    stock_status,
    usable,
    verdict_of,
)
from fisat_widgets.methods.yields.indicators import LengthIndicators
from fisat_widgets.warning import GradedWarning, caution, stop, stops

# The probability that a rise or a fall needs.
SURE = 0.95
_COMPARED_YEARS = 10
_SHORTEST_SPAN = pd.Timedelta(days=350)


class StatusTrend(Result):
    """The years of the one fitted stock.

    overall: the status that these years are part of.
    """

    title = "Status by year"
    assumes = (
        "The life history has not changed, and every year was sampled and recorded in the same "
        "way. Sizes follow a change in fishing only after some years, and a strong year class "
        "looks at first like heavier fishing. Landings and catch rates tell the two apart."
    )
    references = (literature.ICES_2015,)

    overall: StockStatus

    @cached_property
    def sizes(self) -> tuple[LengthIndicators | None, ...]:
        """The indicators of each year, or None where it has too few fish."""
        data = self.overall.raised
        sampled = np.unique(data.dates.year[data.totals > 0]).tolist()
        parts = {year: samples_where(data, np.asarray(data.dates.year == year)) for year in sampled}
        kept = {
            year: part for year, part in parts.items() if not stops(doubts.sample_warnings(part))
        }
        return tuple(
            indicators_of(self.overall, kept[year]) if year in kept else None for year in self.years
        )

    @property
    def years(self) -> tuple[int, ...]:
        return self.overall.possible.years.years

    @property
    def draws(self) -> Floats:
        """A row of possible SPRs for each year."""
        return self.overall.possible.years.spr

    @property
    def spr(self) -> Floats:
        return np.median(self.draws, axis=1)

    @property
    def p_below_target(self) -> Floats:
        return (self.draws < self.overall.target).mean(axis=1)

    @property
    def verdicts(self) -> list[str]:
        return [verdict_of(p, self.overall.needed) for p in self.p_below_target]

    @property
    def compared(self) -> tuple[list[int], list[int]]:
        """The first three of the last ten years, and the last three. Fewer, in a short series."""
        years = [each for each in self.years if each <= self.overall.years[1]][-_COMPARED_YEARS:]
        count = min(RECENT_YEARS, len(years) // 2)
        return years[:count], years[-count:]

    @property
    def changes(self) -> Floats:
        """For each possible stock, the SPR of the later `compared` years less the earlier's."""
        before, after = (self.draws[np.isin(self.years, each)] for each in self.compared)
        return after.mean(axis=0) - before.mean(axis=0)

    @property
    def p_rise(self) -> float:
        """The change in the logit is normal, so no seed moves this."""
        logits = scipy.special.logit(self.draws.clip(1e-12, 1 - 1e-12))
        before, after = (logit_of_mean(logits[np.isin(self.years, each)]) for each in self.compared)
        return float(scipy.special.ndtr(np.mean(after - before) / np.std(after - before)))

    @property
    def p_fall(self) -> float:
        return 1 - self.p_rise

    @property
    def direction(self) -> str:
        """Of the SPR: "rising" or "falling" if that is 95% likely, and otherwise "unclear"."""
        return "rising" if self.p_rise >= SURE else "falling" if self.p_fall >= SURE else "unclear"

    def estimates(self) -> list[Estimate]:
        middle, low, high = np.quantile(self.changes, [0.5, 0.025, 0.975]).tolist()
        return [
            Estimate(f"Change in SPR, {self._span}", middle, "", (low, high)),
            Estimate("Chance of a rise", percent(self.p_rise)),
            Estimate("Chance of a fall", percent(self.p_fall)),
        ]

    def meaning(self) -> str:
        chance, points = percent(max(self.p_rise, self.p_fall)), 100 * abs(np.median(self.changes))
        if self.direction == "rising":
            return (
                f"Fishing has become lighter ({chance} likely): from {self._span} the SPR rose by "
                f"about {points:.0f} points."
            )
        if self.direction == "falling":
            return (
                f"Fishing has become heavier ({chance} likely): from {self._span} the SPR fell by "
                f"about {points:.0f} points."
            )
        way = "a rise" if self.p_rise > 0.5 else "a fall"
        return f"From {self._span} the SPR shows no sure change: {way} is {chance} likely."

    def to_frame(self) -> pd.DataFrame:
        years, columns = self.overall.possible.years, dict[str, object](year=self.years)
        for name in ("spr", "f_over_m"):
            found = np.quantile(getattr(years, name), [0.5, 0.025, 0.975], axis=1)
            columns |= dict(zip((name, f"{name}_low", f"{name}_high"), found, strict=True))
        columns |= {"l50": years.l50, "p_below_target": self.p_below_target}
        ratios = [
            {each.name: each.value for each in (y.indicators if y else ())} for y in self.sizes
        ]
        return pd.DataFrame(columns).assign(verdict=self.verdicts).join(pd.DataFrame(ratios))

    @property
    def _span(self) -> str:
        spans = (dict.fromkeys(map(str, (each[0], each[-1]))) for each in self.compared)
        return " to ".join("–".join(each) for each in spans)


def status_trend(
    data: Samples | StockStatus,
    history: LifeHistory | None = None,
    gear: Gearing = "unknown",
    target: float = 0.4,
    limit: float = 0.2,
    seed: int = 0,
    *,
    catches: pd.DataFrame | None = None,
    index: pd.DataFrame | None = None,
    year: int | None = None,
) -> StatusTrend:
    """The SPR, F/M and the indicators of each year, and the probability of a rise or a fall.

    The last three years are set against the first three of the last ten.

    Parameters
    ----------
    data
        Samples, which with the landings span two years or more. Or a result of `stock_status`,
        alone: the stock is then not fitted again.
    history, gear, target, limit, seed, catches, index, year
        As for `stock_status`.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> import pandas as pd
    >>> data = fw.example().data  # simulated
    >>> last = data.dates[-1].year
    >>> effort = pd.DataFrame({"year": range(last - 5, last + 1), "effort": [1, 1, 2, 3, 4, 4]})
    >>> fw.status_trend(data, fw.life_history(linf=19.5, lm=12), catches=effort).direction
    'falling'
    """
    if not isinstance(data, StockStatus):
        data = stock_status(
            data, history, gear, target, limit, seed, catches=catches, index=index, year=year
        )
    elif any(each is not None for each in (history, catches, index, year)) or (
        gear,
        target,
        limit,
        seed,
    ) != ("unknown", 0.4, 0.2, 0):
        text = "A status has its own life history, data and settings. Give it alone."
        raise InputError(text, code="status_not_alone")
    if trend := trend_of(usable(data)):
        return trend
    text = "A trend needs samples, landings or catch rates that span more than one year."
    raise InputError(stop("one_year_only", text, "landings"))


def trend_of(status: StockStatus) -> StatusTrend | None:
    """None if its data cannot show one."""
    dates = status.data.dates[status.data.totals > 0]
    is_long = status.series or dates[-1] - dates[0] >= _SHORTEST_SPAN
    if stops(status.warnings) or not is_long or status.years[0] == status.years[1]:
        return None
    warnings = (*status.warnings, *_uneven_seasons(status.data))
    return StatusTrend(overall=status, warnings=warnings, subject=status.subject)


def _uneven_seasons(data: LengthFrequency) -> list[GradedWarning]:
    dates = data.dates[data.totals > 0]
    quarters = [set(dates.quarter[dates.year == year]) for year in dates.year.unique()]
    if is_by_year(data) or all(
        len(end ^ other) < 2 for end in quarters[:1] + quarters[-1:] for other in quarters
    ):
        return []
    text = (
        "The years were not sampled in the same seasons. Young fish arrive at one time of year, "
        "so this alone can look like a change. Keep only the seasons that all years have."
    )
    return [caution("uneven_seasons", text, "prepare")]
