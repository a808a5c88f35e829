"""Length frequencies from a simulated stock of individual fish."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import as_dates, decimal_years
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth, growth_estimates
from fisat_widgets.methods.result import Estimate, Progress, Result
from fisat_widgets.methods.selection.curves import LogisticSelection, Selection

_STEPS_A_YEAR = 360
_STEPS_A_LIFE = 24
_OLDEST = 100


class Simulation(Result):
    """Simulated `data`, and the truth behind them.

    recruits: fish that started from length zero in each month, by the month's first day.
    catch_rates: fish caught per year on each sampling date, to raise the samples with.
    """

    title = "Simulated stock"
    assumes = "M is the same at all sizes, F and the gear never change, and samples are random."

    data: LengthFrequency
    growth: Growth
    m: float
    f: float
    selection: Selection
    recruits: pd.Series
    catch_rates: Floats

    @property
    def z(self) -> float:
        return self.m + self.f

    @property
    def e(self) -> float:
        return self.f / self.z

    def estimates(self) -> list[Estimate]:
        rates = {"Z": self.z, "M": self.m, "F": self.f}
        return [
            *growth_estimates(self.growth, self.data.unit),
            *(Estimate(name, rate, "per year") for name, rate in rates.items()),
            Estimate("E", self.e),
            Estimate("Lc", self.selection.lc, self.data.unit or ""),
        ]

    def meaning(self) -> str:
        return "These are the true values, which an estimator should recover from the samples."

    def to_frame(self) -> pd.DataFrame:
        return self.data.to_frame().rename(columns=lambda day: str(day.date())).reset_index()


@dataclass(frozen=True)
class _Fishery:
    growth: Growth
    m: float
    f: float
    selection: Selection
    cv_linf: float
    cv_k: float

    def lives(self, born: Floats, now: float, linf: Any, k: Any) -> tuple[Floats, Floats]:
        """Each fish's length now, and the years of full fishing that it has been through."""
        ages = now - born
        moments = (np.arange(_STEPS_A_LIFE) + 0.5)[:, None] / _STEPS_A_LIFE
        start = self.growth.clock(born)
        past = -linf * np.expm1(-k * (self.growth.clock(born + ages * moments) - start))
        lengths = -linf * np.expm1(-k * (self.growth.clock(now) - start))
        return lengths, ages * self.selection.at(past).mean(axis=0)

    def catchable(
        self, now: float, births: Floats, recruits: Floats, pool: int, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """The lengths of a pool of individuals, and how many catchable fish each stands for."""
        born_yet = births < now - 0.5 / _STEPS_A_YEAR
        births, recruits = births[born_yet], recruits[born_yet]
        # Most fish ever born are dead or tiny. Birthdays are drawn where the catch is likely to
        # come from, and the weights undo that.
        lengths, fished = self.lives(births, now, self.growth.linf, self.growth.k)
        likely = np.exp(-self.m * (now - births) - 0.7 * self.f * fished)
        likely *= self.selection.at(lengths) + 0.03
        cumulative = np.cumsum(likely * recruits)
        drawn = np.searchsorted(cumulative, (np.arange(pool) + 0.5) / pool * cumulative[-1])
        linf = self.growth.linf * _varying(self.cv_linf, pool, random)
        k = self.growth.k * _varying(self.cv_k, pool, random)
        born = births[drawn] + random.uniform(-0.5, 0.5, pool) / _STEPS_A_YEAR
        lengths, fished = self.lives(born, now, linf, k)
        alive = np.exp(-self.m * (now - born) - self.f * fished) / likely[drawn]
        return lengths, alive * self.selection.at(lengths) * cumulative[-1] / pool


def simulate(
    growth: Growth,
    *,
    m: float,
    f: float,
    selection: Selection | None = None,
    dates: Any = None,
    fish: int = 300,
    follow_catch: bool = False,
    class_width: float | None = None,
    pulses: int = 1,
    pulse_sd: float = 0.06,
    second_delay: float = 0.5,
    second_share: float = 0.4,
    cv_recruits: float = 0.0,
    cv_linf: float = 0.05,
    cv_k: float = 0.05,
    measuring_sd: float = 0.0,
    unit: str = "cm",
    name: str = "stock",
    seed: int = 0,
    progress: Progress | None = None,
) -> Simulation:
    """Sample the catch from a stock of fish that each have their own birthday, L∞ and K.

    A million fish start in a mean year. They die at the rate `m`, and at `f` times the probability
    of capture at their length.

    Parameters
    ----------
    growth : Growth
        The mean growth curve, with L∞ in `unit`.
    m, f : float
        Natural mortality, and fishing mortality of fully selected fish, per year.
    selection : Selection, optional
        The gear. By default a trawl with L50 at 35% of L∞.
    dates : list of dates, optional
        The sampling dates. By default the 15th of each month of 2024.
    fish : int, default 300
        The number of fish in each sample.
    follow_catch : bool, default False
        Samples grow and shrink with the catch, and `fish` is their mean size. Samples of one size
        overstate the lean months, which bends a catch curve.
    class_width : float, optional
        In `unit`. By default a round width that gives 20 to 50 classes.
    pulses : int, default 1
        1 or 2 recruitment pulses a year, or 0 for continuous recruitment. The first is at the
        curve's anchor.
    pulse_sd : float, default 0.06
        The standard deviation of a pulse, in years.
    second_delay, second_share : float, optional
        The years from the first pulse to the second, and the second's share of the recruits.
    cv_recruits, cv_linf, cv_k : float, optional
        Coefficients of variation: of the year classes, and of L∞ and K between fish.
    measuring_sd : float, default 0.0
        The error of one measurement, in `unit`.
    unit : str, default "cm"
        The unit of length.
    name : str, default "stock"
        What is simulated. The data are named "Simulated" and then this.
    seed : int, default 0
        Of the random numbers.
    progress : callable, optional
        Called with the fraction done. It cancels the work by raising.

    Returns
    -------
    Simulation
        The samples in `data`, and the truth behind them.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> stock = fw.simulate(fw.Growth(20, 1), m=2, f=1, fish=100)
    >>> stock.z, int(stock.data.counts.sum())
    (3.0, 1200)
    """
    checks.instance("growth", growth, Growth)
    checks.flag("follow_catch", follow_catch)
    if selection is None:
        selection = LogisticSelection(0.35 * growth.linf, 0.39 * growth.linf)
    fishery = _Fishery(
        growth,
        checks.positive("m", m),
        checks.number("f", f, low=0),
        checks.instance("selection", selection, Selection),
        checks.number("cv_linf", cv_linf, 0, 0.5),
        checks.number("cv_k", cv_k, 0, 0.5),
    )
    if dates is None:
        dates = [f"2024-{month:02}-15" for month in range(1, 13)]
    days = as_dates(dates).sort_values()
    checks.whole("The number of dates", len(days), 1, 10_000)
    fish = checks.whole("fish", fish, 1, 10**9)
    width = _class_width(class_width, growth.linf)
    measuring_sd = checks.number("measuring_sd", measuring_sd, 0, growth.linf / 4)
    random = np.random.default_rng(checks.whole("seed", seed))

    times = decimal_years(days)
    years = np.arange(np.floor(times[0] - min(12 / fishery.m, _OLDEST)), np.floor(times[-1]) + 1)
    births = (years[:, None] + (np.arange(_STEPS_A_YEAR) + 0.5) / _STEPS_A_YEAR).ravel()
    recruits = 1e6 * _seasons(births - growth.anchor, pulses, pulse_sd, second_delay, second_share)
    year_class = np.floor(births - growth.anchor + 0.25 - years[0]).astype(int) + 1
    variation = checks.number("cv_recruits", cv_recruits, 0, 3)
    recruits *= _varying(variation, len(years) + 2, random)[year_class]

    pool = int(np.clip(10 * fish, 3000, 50_000))
    catchable: list[Any] = []
    for now in times:
        if progress:
            progress(len(catchable) / len(times))
        lengths, numbers = fishery.catchable(now, births, recruits, pool, random)
        measured = (lengths + random.normal(0, measuring_sd, pool)).clip(min=0)
        catchable.append(np.bincount((measured / width).astype(int), numbers))
    totals = np.array([by_class.sum() for by_class in catchable])
    if not totals.min() > 0:
        raise InputError("The gear catches no fish of this stock. Check its lengths and unit.")
    sizes = np.round(fish * totals / (totals.mean() if follow_catch else totals)).astype(int)
    samples = list(map(random.multinomial, sizes, (each / each.sum() for each in catchable)))

    data = _table(samples, days, width).replace(
        unit=unit, length_type="total", name=f"Simulated {name}"
    )
    months = pd.date_range(f"{years[0]:.0f}-01-01", periods=12 * len(years), freq="MS")
    return Simulation(
        data=data,
        growth=growth,
        m=fishery.m,
        f=fishery.f,
        selection=selection,
        recruits=pd.Series(recruits.reshape(len(months), -1).sum(axis=1), months),
        catch_rates=fishery.f * totals,
        subject=data.name,
    )


def _varying(cv: float, count: int, random: np.random.Generator) -> Floats:
    """Log-normal factors with mean one."""
    variance = np.log1p(cv**2)
    return random.lognormal(-variance / 2, np.sqrt(variance), count)


def _seasons(since_anchor: Floats, pulses: int, sd: float, delay: float, share: float) -> Floats:
    """The share of a year's recruits that start in each time step."""
    if checks.one_of("pulses", pulses, (0, 1, 2)) == 0:
        return np.full(len(since_anchor), 1 / _STEPS_A_YEAR)
    sd = max(checks.number("pulse_sd", sd, 0, 0.5), 1 / _STEPS_A_YEAR)

    def pulse(centre: float) -> Floats:
        distance = (since_anchor - centre + 0.5) % 1 - 0.5 + np.array([[-1], [0], [1]])
        heights = np.exp(-0.5 * (distance / sd) ** 2).sum(axis=0)
        return heights / heights[:_STEPS_A_YEAR].sum()

    if pulses == 1:
        return pulse(0)
    share = checks.number("second_share", share, 0, 1)
    return (1 - share) * pulse(0) + share * pulse(checks.number("second_delay", delay, 0, 1))


def _class_width(given: float | None, linf: float) -> float:
    if given is not None:
        return checks.number("class_width", given, linf / 1000, linf / 2)
    widths = 10.0 ** np.floor(np.log10(linf / 20)) * np.array([1, 2, 5])
    return float(widths[widths <= linf / 20 * (1 + 1e-9)][-1])


def _table(samples: list[Any], days: pd.DatetimeIndex, width: float) -> LengthFrequency:
    counts = np.zeros((max(map(len, samples)) + 1, len(samples)))
    for column, sample in enumerate(samples):
        counts[: len(sample), column] = sample
    filled = np.flatnonzero(counts.any(axis=1))
    rows = np.arange(filled[0], max(filled[-1], filled[0] + 1) + 1)
    return LengthFrequency(np.round((rows + 0.5) * width, 10), days, counts[rows])
