"""The status year by year. The years share one life history, so a change is surer than a level."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import samples_where
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import Gear, Selection
from fisat_widgets.methods.status import doubts
from fisat_widgets.methods.status.composition import Composition
from fisat_widgets.methods.status.evidence import indicators_of
from fisat_widgets.methods.status.model import SINGLE, Stocks
from fisat_widgets.methods.status.posterior import log_shares
from fisat_widgets.methods.status.status import (
    StockStatus,
    percent,
    some_stocks,
    status_of_all,
    usable,
    verdict_of,
)
from fisat_widgets.methods.yields.indicators import LengthIndicators
from fisat_widgets.warning import GradedWarning, caution, note, stop, stops

_STOCKS = 300
# A year's ln F and ln L50 about those of all the years: the values tried, and their prior SDs.
_EFFORTS, _EFFORT_SD = np.linspace(-1.8, 1.8, 19), 0.7
_SIZES, _SIZE_SD = np.linspace(-0.24, 0.24, 9), 0.1
# Strong and weak year classes look like changes in ln F of this SD, and last for years.
_YEAR_CLASSES, _MEMORY = 0.3, 0.6
# The probability that a rise or a fall needs.
SURE = 0.95
_SHORTEST_SPAN = pd.Timedelta(days=350)


class StatusTrend(Result):
    """`draws` has a row of possible SPRs for each of the `years`, and `sizes` their indicators.

    overall: the status of all the years together.
    """

    title = "Status by year"
    assumes = (
        "The life history has not changed, and every year was sampled in the same way. Sizes "
        "follow a change in fishing only after some years, and a strong year class looks at first "
        "like heavier fishing."
    )
    references = (literature.HORDYK_2016, literature.ICES_2015)

    years: tuple[int, ...]
    draws: Floats
    sizes: tuple[LengthIndicators, ...]
    overall: StockStatus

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
    def changes(self) -> Floats:
        """For each possible stock, the rise of a line through its SPRs over all the years."""
        years = np.array(self.years) - np.mean(self.years)
        return years @ self.draws / (years @ years) * np.ptp(years)

    @property
    def p_rise(self) -> float:
        return float((self.changes > 0).mean())

    @property
    def p_fall(self) -> float:
        return 1 - self.p_rise

    def estimates(self) -> list[Estimate]:
        middle, low, high = np.quantile(self.changes, [0.5, 0.025, 0.975]).tolist()
        name = f"Change in SPR, {self.years[0]} to {self.years[-1]}"
        return [
            Estimate(name, middle, "", (low, high)),
            Estimate("Chance of a rise", percent(self.p_rise)),
            Estimate("Chance of a fall", percent(self.p_fall)),
        ]

    def meaning(self) -> str:
        span, chance = f"From {self.years[0]} to {self.years[-1]}", max(self.p_rise, self.p_fall)
        noun, verb = ("rise", "rose") if self.p_rise > 0.5 else ("fall", "fell")
        if chance < SURE:
            return f"{span} the SPR shows no sure change: a {noun} is {percent(chance)} likely."
        points = 100 * abs(np.median(self.changes))
        return f"{span} the SPR {verb} by about {points:.0f} points ({percent(chance)} likely)."

    def to_frame(self) -> pd.DataFrame:
        low, high = np.quantile(self.draws, [0.025, 0.975], axis=1)
        columns = {"year": self.years, "spr": self.spr, "spr_low": low, "spr_high": high}
        columns |= {"p_below_target": self.p_below_target, "verdict": self.verdicts}
        ratios = [{each.name: each.value for each in year.indicators} for year in self.sizes]
        return pd.DataFrame(columns).join(pd.DataFrame(ratios))


def status_trend(
    data: LengthFrequency,
    history: LifeHistory,
    gear: Gear | Selection = "unknown",
    target: float = 0.4,
    limit: float = 0.2,
    seed: int = 0,
) -> StatusTrend:
    """The SPR and the indicators of each calendar year, and the probability of a rise or a fall.

    Parameters
    ----------
    data
        Samples of two years or more. A year with too few fish is left out.
    history, gear, target, limit, seed
        As for `stock_status`.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> lengths, years = range(10, 18), ["2023-07-01", "2024-07-01"]
    >>> counts = list(zip([4, 30, 70, 80, 70, 55, 40, 20], [9, 70, 130, 90, 40, 12, 3, 1]))
    >>> data = fw.LengthFrequency(lengths, years, counts, unit="cm")
    >>> fw.status_trend(data, fw.life_history(linf=18, lm=12)).p_fall > 0.9
    True
    """
    checks.instance("data", data, LengthFrequency)
    overall = usable(status_of_all(data, history, gear, target, limit, seed))
    by_year, warnings = _years(data)
    rng = np.random.default_rng(seed)
    stocks = some_stocks(overall, _STOCKS)
    catches = [overall.catch.of_part(each) for each in by_year.values()]
    efforts, sizes = _each_year(stocks, catches, rng)
    efforts += _year_classes(np.array(list(by_year)), len(stocks.linf), rng)
    unfished = stocks.changed(effort=0).per_recruit()[0]
    changes = zip(np.exp(efforts), np.exp(sizes), strict=True)
    spawning = np.array([stocks.changed(*each).per_recruit()[0] for each in changes], float)
    return StatusTrend(
        years=tuple(by_year),
        draws=(spawning / unfished).clip(max=1),
        sizes=tuple(indicators_of(replace(overall, data=each)) for each in by_year.values()),
        overall=overall,
        warnings=(*overall.warnings, *warnings),
        subject=data.name,
    )


def _years(data: LengthFrequency) -> tuple[dict[int, LengthFrequency], list[GradedWarning]]:
    years = data.dates.year.to_numpy()
    parts = {int(y): samples_where(data, years == y) for y in np.unique(years[data.totals > 0])}
    kept = {year: part for year, part in parts.items() if not stops(doubts.sample_warnings(part))}
    dates = [part.dates[part.totals > 0] for part in kept.values()]
    if len(kept) < 2 or dates[-1][-1] - dates[0][0] < _SHORTEST_SPAN:
        text = "A trend needs samples that span more than one year, with 50 fish or more in each."
        raise InputError(stop("one_year_only", text, "data"))
    warnings: list[GradedWarning] = []
    if left_out := ", ".join(str(year) for year in parts if year not in kept):
        text = f"These years have too few fish or length classes, and are left out: {left_out}."
        warnings.append(note("years_left_out", text))
    quarters = [set(each.quarter) for each in dates]
    if any(len(first ^ other) > 1 for first in (quarters[0], quarters[-1]) for other in quarters):
        text = (
            "The years were not sampled in the same seasons. Young fish arrive at one time of "
            "year, so this alone can look like a change. Keep only the seasons that all years have."
        )
        warnings.append(caution("uneven_seasons", text, "prepare"))
    return kept, warnings


def _each_year(
    stocks: Stocks, catches: list[Composition], rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """For each year and stock, a draw of how its ln F and ln L50 differ from those of all years."""
    efforts, sizes = (each.ravel() for each in np.meshgrid(_EFFORTS, _SIZES))
    counts = np.array([each.worth * each.shares for each in catches])
    edges = catches[0].edges.astype(SINGLE)[:, None]
    fits = np.array(
        [
            counts @ log_shares(catches[0].gathered(stocks.changed(*change).catch(edges)))
            for change in zip(np.exp(efforts), np.exp(sizes), strict=True)
        ]
    )
    fits -= 0.5 * ((efforts / _EFFORT_SD) ** 2 + (sizes / _SIZE_SD) ** 2)[:, None, None]
    # The largest after adding Gumbel noise is a draw in proportion to the probabilities.
    drawn = (fits + rng.gumbel(size=fits.shape)).argmax(axis=0)
    return efforts[drawn], sizes[drawn]


def _year_classes(years: np.ndarray, count: int, rng: np.random.Generator) -> Floats:
    """Their mean is left out, since the status of all the years has it already."""
    root = np.linalg.cholesky(_MEMORY ** np.abs(years[:, None] - years))
    errors = _YEAR_CLASSES * root @ rng.standard_normal((len(years), count))
    return errors - errors.mean(axis=0)
