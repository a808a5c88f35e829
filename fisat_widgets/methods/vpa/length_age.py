"""Length/age VPA: monthly catches at length, sliced into monthly cohorts and worked back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.handling.editing import corrected_warnings
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.methods.vpa import inputs
from fisat_widgets.methods.vpa.catch_equation import CONVERGED, pooled, run_back
from fisat_widgets.methods.vpa.length import NEAR_LINF
from fisat_widgets.warning import GradedWarning, caution, note

CatchUnit = Literal["fish", "tonnes"]

_FEWEST_MONTHS = 4


@dataclass(frozen=True, eq=False)
class MonthlyCatch:
    """`catch` has a column for each of the `months`, whose lengths were taken at the `times`."""

    months: pd.DatetimeIndex
    times: Floats
    catch: Floats
    interpolated: Flags

    def warnings(self) -> list[GradedWarning]:
        missing = self.months[self.interpolated].strftime("%Y-%m")
        text = caution(
            "months_interpolated",
            f"{len(missing)} of the {len(self.months)} months have no sample, and their catch is "
            f"interpolated: {listed(missing)}. That is wrong for a month without fishing.",
        )
        return [text] if len(missing) else []


def monthly_catch(
    data: LengthFrequency, catches: Sequence[float] | None, each_fish: Floats
) -> MonthlyCatch:
    """`catches` are those of the samples' months. A fish of each class adds `each_fish` to them."""
    month = np.asarray(12 * data.dates.year + data.dates.month - 1)
    known = data.totals > 0
    if catches is not None:
        landed = _landed(catches, month, data)
        known = known | (landed == 0)
    sampled, which = np.unique(month[known], return_inverse=True)
    every = np.arange(sampled[0], sampled[-1] + 1)
    if len(sampled) < max(_FEWEST_MONTHS, len(every) / 5):
        raise InputError(
            f"A length/age VPA needs samples from most months of a year or more, but these cover "
            f"{len(sampled)} of {len(every)}. Use the length VPA instead.",
            code="too_few_months",
        )
    member = which == np.arange(len(sampled))[:, None]
    catch = data.counts[:, known] @ member.T
    if catches is not None:
        counted = each_fish @ catch
        catch *= landed[known][member.argmax(axis=1)] / np.where(counted > 0, counted, 1)
    months = pd.date_range(data.dates[known][0].replace(day=1), periods=len(every), freq="MS")
    times = decimal_years(months + pd.Timedelta(days=14))
    times[sampled - every[0]] = member @ data.times[known] / member.sum(axis=1)
    filled = np.array([np.interp(every, sampled, by_month) for by_month in catch])
    if not filled.any():
        raise InputError("Every one of the catches is zero.", code="no_fish")
    return MonthlyCatch(months, times, filled, ~np.isin(every, sampled))


def _landed(catches: Sequence[float], month: np.ndarray, data: LengthFrequency) -> Floats:
    landed = checks.numbers("catches", catches, low=0)
    if len(landed) != len(month):
        raise InputError(
            f"catches must hold one value for each of the {len(month)} samples, in the order of "
            f"their dates, but has {len(landed)}.",
            code="unequal_lengths",
        )
    for row in np.flatnonzero((np.diff(month) == 0) & (np.diff(landed) != 0))[:1]:
        raise InputError(
            f"catches differ between the samples of {data.dates[row]:%Y-%m}. Give each of them "
            "the catch of that whole month."
        )
    return landed


MONTH = 1 / 12
_OLDEST_YEARS = 60
# The shares of the catch below the lengths at which fishing begins, and the terminal F takes over.
_FIRST_CAUGHT, _BEFORE_TERMINAL = 0.01, 0.975
# A smaller probability of capture would turn one stray fish into a huge cohort.
_LEAST_CAPTURE = 0.05


class MonthlyCohorts:
    """Tables with a row for each month of age and a column for each calendar month.

    limits: the lengths between cohorts, which have one more row. first: where fishing begins.
    standing: the mean numbers in the sea.
    """

    def __init__(
        self,
        data: LengthFrequency,
        monthly: MonthlyCatch,
        at_length: Floats,
        growth: Growth,
        m: float,
        terminal_f: float,
        selection: Selection | None,
    ) -> None:
        self._months, self._edges, self._m = monthly.months, data.edges[:, None], m
        self.first, pooled_from, last = _followed_lengths(data, at_length.sum(axis=1), growth)
        self.limits = _cohort_limits(monthly, growth, last, m)
        self._middles = (self.limits[:-1] + self.limits[1:]) / 2
        self.catch = _reslice(at_length, self._edges, self.limits)
        capture = selection.at(self._middles) if selection else np.ones(self.catch.shape)
        terminal = terminal_f * MONTH * capture.clip(min=_LEAST_CAPTURE)
        old = int(np.sum(self._middles.mean(axis=1) < pooled_from).clip(1, len(self.catch) - 1))
        older = pooled(self.catch[old:], m * MONTH, terminal[old:])
        younger = run_back(self.catch[:old], np.full(old, m * MONTH), terminal[:old], older=older)
        self.cohorts = younger.over(older)
        total = self.cohorts.fishing + m * MONTH
        self.standing = self.cohorts.numbers * -np.expm1(-total) / total
        self._unfished_ages = np.sum(self.limits[1:] <= self.first, axis=0)

    def recruits(self) -> tuple[pd.Series, pd.Series]:
        """Numbers at length zero, and their dependence on the terminal F.

        Only of the cohorts that were still unfished in the first month, and fished by the last.
        """
        months, (early, late) = self._months, self._unfished_ages[[0, -1]]
        ages = np.concatenate([np.arange(early - 1, 0, -1), np.zeros(len(months), int)])
        columns = np.concatenate([np.zeros(max(0, early - 1), int), np.arange(len(months))])
        born = pd.date_range(end=months[-1], periods=len(ages), freq="MS")
        seen = slice(max(1, len(ages) - late))
        # A cohort's mean birthday is the middle of its month.
        at_birth = self.cohorts.numbers[ages, columns] * np.exp(self._m * MONTH * (ages - 0.5))
        dependence = self.cohorts.dependence[ages, columns]
        return pd.Series(at_birth, born).iloc[seen], pd.Series(dependence, born).iloc[seen]

    def biomass(self, a: float, b: float) -> Floats:
        """Of the fish longer than `first`."""
        fished = (self.limits[1:] - np.maximum(self.limits[:-1], self.first)).clip(min=0)
        share = fished / np.diff(self.limits, axis=0).clip(min=1e-12)
        return self.standing * share * a * self._middles**b

    def biomass_settled(self, biomass: Floats) -> Flags:
        """Months whose biomass rests on the catches, and holds none of the late cohorts."""
        dependence, start = self.recruits()[1], self._months[0]
        settled = dependence.index[dependence < CONVERGED]
        if settled.empty:
            return np.zeros(len(self._months), bool)
        latest = 12 * (settled[-1].year - start.year) + settled[-1].month - start.month
        youngest = np.arange(len(self._months)) - self._unfished_ages
        dependent = (biomass * self.cohorts.dependence).sum(axis=0)
        return (youngest <= latest) & (dependent < CONVERGED * biomass.sum(axis=0))

    def standing_by_length(self) -> Floats:
        """The mean numbers, back in the classes of the data."""
        return _reslice(self.standing, self.limits, self._edges)


def _followed_lengths(data: LengthFrequency, catch: Floats, growth: Growth) -> tuple[float, ...]:
    """Where fishing begins, where the terminal F takes over, and where cohorts end."""
    shares = np.append(0, catch.cumsum()) / catch.sum()
    top = data.edges[np.flatnonzero(catch)[-1] + 1]
    last = min(NEAR_LINF * growth.linf, data.edges[-2] if data.plus_group else np.inf, top)
    if np.interp(last, data.edges, shares) < 0.5:
        raise InputError(
            f"Most of the catch is longer than {last:.4g}, where length says too little about age. "
            f"Check L∞ ({growth.linf:.4g}) and its unit."
        )
    return *np.interp([_FIRST_CAUGHT, _BEFORE_TERMINAL], shares, data.edges).tolist(), last


def _cohort_limits(monthly: MonthlyCatch, growth: Growth, last: float, m: float) -> Floats:
    oldest = float(growth.relative_age(last))
    if oldest > min(_OLDEST_YEARS, 200 / m) or oldest < 2 * MONTH:
        raise InputError(
            f"On this curve fish take {oldest:.3g} years to reach {last:.4g}, which does not suit "
            "monthly cohorts. Check that K and M are per year."
        )
    starts = np.asarray(monthly.months.year + (monthly.months.month - 1) * MONTH)
    born = starts - MONTH * np.arange(round(oldest / MONTH))[:, None]
    lengths = growth.length((monthly.times - born).clip(min=0), born)
    return np.vstack([np.zeros(len(starts)), lengths])


def _reslice(amounts: Floats, limits: Floats, new_limits: Floats) -> Floats:
    """Each month's amounts between other limits, taking them as even within each old slice."""
    months = amounts.shape[1]
    below = np.vstack([np.zeros(months), amounts.cumsum(axis=0)])
    old, new = (np.broadcast_to(each, (len(each), months)).T for each in (limits, new_limits))
    sliced = np.diff([np.interp(*column) for column in zip(new, old, below.T, strict=True)]).T
    # Rounding must not pass for a catch, from which a cohort would be started.
    return np.where(sliced > 1e-12 * below[-1], sliced, 0)


_UNRAISED = caution(
    "samples_not_raised",
    "The counts are taken as samples, and not as the whole catch. Numbers and weights are only "
    "those behind the fish counted, and even their pattern is wrong unless each sample is the "
    "same share of its month's catch. Give the monthly catches.",
)


class LengthAgeVPA(Result):
    """Monthly series, indexed by the first day of the month.

    recruits: fish that started from length zero in the month, as though M held from then on.
    dependence: the share of each of those estimates that comes from the terminal F.
    biomass: tonnes of fish from `first_length` to `terminal_length`. catch: fish.
    biomass_settled, interpolated: flags for the same months as `biomass`.
    f: per year, with a row for each of the `midlengths` and a column for each of those months.
    mean_f: for each class, over all the months.
    raised: whether numbers and weights are the stock's, or only those behind the fish counted.
    """

    title = "Length/age VPA"
    assumes = (
        "Every fish follows the growth curve, so the scatter of real growth blurs recruitment over "
        "neighbouring months. M is the same at all sizes, and each month's catch is complete."
    )
    references = (literature.PAULY_1987,)

    recruits: pd.Series
    dependence: pd.Series
    biomass: pd.Series
    biomass_settled: Flags
    catch: pd.Series
    interpolated: Flags
    midlengths: Floats
    f: Floats
    mean_f: Floats
    first_length: float
    terminal_length: float
    terminal_f: float
    raised: bool
    unit: str | None

    @property
    def settled(self) -> pd.Series:
        """The cohorts of which less than a quarter comes from the terminal F."""
        return self.dependence < CONVERGED

    def estimates(self) -> list[Estimate]:
        scale = "" if self.raised else " (sample only)"
        return [
            Estimate("Mean recruits", float(self.recruits.mean()), f"fish a month{scale}"),
            Estimate("Mean biomass", float(self.biomass.mean()), f"t{scale}"),
            Estimate("Converged cohorts", f"{self.settled.sum()} of {len(self.recruits)}"),
        ]

    def meaning(self) -> str:
        return (
            f"The strongest cohort started from length zero in {self.recruits.idxmax():%Y-%m}. "
            f"Biomass is that of fish from {self.first_length:.3g} to {self.terminal_length:.3g}"
            f"{f' {self.unit}' if self.unit else ''}. The means include unconverged months."
        )

    def to_frame(self) -> pd.DataFrame:
        scale, months = "" if self.raised else "sample_", self.biomass.index
        columns = {
            f"{scale}recruits": self.recruits,
            "share_from_terminal_f": self.dependence,
            f"{scale}catch": self.catch,
            "interpolated": pd.Series(self.interpolated, months),
            f"{scale}biomass_t": self.biomass,
            "biomass_settled": pd.Series(self.biomass_settled, months),
        }
        return pd.DataFrame(columns).rename_axis("month").reset_index()


def length_age_vpa(
    data: LengthFrequency,
    growth: Growth,
    m: float,
    *,
    terminal_f: float | None = None,
    selection: Selection | None = None,
    catches: Sequence[float] | None = None,
    catches_in: CatchUnit = "fish",
    raising: float | None = None,
    a: float | None = None,
    b: float | None = None,
) -> LengthAgeVPA:
    """Slice each month's catch between growth curves a month apart, and work each cohort back.

    Months without a sample are interpolated class by class. Cohorts are followed to 90% of L∞.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    m : float
        Natural mortality, per year.
    terminal_f : float, optional
        F per year in the last month, and on the longest 2.5% of the catch. By default equal to M.
    selection : Selection, optional
        Scales the terminal F of cohorts that the gear does not yet fully catch.
    catches : list of float, optional
        For each sample, the whole catch of its month.
    catches_in : {"fish", "tonnes"}, default "fish"
        The unit of `catches`.
    raising : float, optional
        Instead, the fish caught for each one counted: 1 if the counts are the whole catch.
    a, b : float, optional
        Of W = a·L^b, with W in grams and L in the unit of the data.

    Returns
    -------
    LengthAgeVPA
        Monthly `recruits`, `biomass` in tonnes, and `f` per year at length.
    """
    checks.instance("data", data, LengthFrequency)
    checks.instance("growth", growth, Growth)
    m = checks.number("m", checks.positive("m", m), 0, 50)
    last_f = m if terminal_f is None else inputs.terminal_rate(terminal_f)
    if catches is not None:
        checks.one_of("catches_in", catches_in, get_args(CatchUnit))
    if catches is not None and raising is not None:
        raise InputError("Give catches or raising, and not both.", code="both_given")
    a, b, weight_warnings = inputs.weight_law(a, b, data.unit, data.largest or growth.linf)
    a /= inputs.GRAMS_IN_A_TONNE
    monthly = monthly_catch(
        data, catches, a * data.midlengths**b if catches_in == "tonnes" else data.midlengths**0
    )
    at_length = monthly.catch * (1 if raising is None else checks.positive("raising", raising))

    if selection is not None:
        checks.instance("selection", selection, Selection)
    stock = MonthlyCohorts(data, monthly, at_length, growth, m, last_f, selection)
    recruits, dependence = stock.recruits()
    biomass = stock.biomass(a, b)
    present = stock.standing_by_length()
    shown = data.edges[1:] <= stock.limits[-1].min()
    raised = catches is not None or raising is not None
    warnings = corrected_warnings(data)
    warnings += [
        note("terminal_f_assumed", "No terminal F was given, so it is taken to equal M.")
    ] * (terminal_f is None)
    warnings += [_UNRAISED] * (not raised) + monthly.warnings() + _late_cohorts(dependence)
    return LengthAgeVPA(
        recruits=recruits,
        dependence=dependence,
        biomass=pd.Series(biomass.sum(axis=0), monthly.months),
        biomass_settled=stock.biomass_settled(biomass),
        catch=pd.Series(at_length.sum(axis=0), monthly.months),
        interpolated=monthly.interpolated,
        midlengths=data.midlengths[shown],
        f=_rate(at_length, present)[shown],
        mean_f=_rate(at_length.sum(axis=1), present.sum(axis=1))[shown],
        first_length=stock.first,
        terminal_length=float(stock.limits[-1].mean()),
        terminal_f=last_f,
        raised=raised,
        unit=data.unit,
        warnings=(*warnings, *weight_warnings, *linf_warnings(data, growth.linf)),
        subject=data.name,
    )


def _rate(catch: Floats, standing: Floats) -> Floats:
    return catch / MONTH / np.where(standing > 0, standing, np.inf)


def _late_cohorts(dependence: pd.Series) -> list[GradedWarning]:
    settled = np.flatnonzero(dependence < CONVERGED)
    if not settled.size:
        text = (
            "Every cohort still depends on the terminal F, which gives over a quarter of its "
            "estimate. The series is too short, or fishing too light, for the VPA to converge."
        )
        return [caution("terminal_f_matters", text)]
    return [
        note(
            "late_cohorts",
            f"The cohorts from {month:%Y-%m} on still depend on the terminal F, which gives over a "
            "quarter of their estimates.",
        )
        for month in dependence.index[settled[-1] + 1 :][:1]
    ]
