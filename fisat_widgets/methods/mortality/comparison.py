"""Estimates of total mortality side by side: by method, and by year."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError, as_stop
from fisat_widgets.methods.counts import Pooling, samples_where
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.mortality.catch_curve import CatchCurve
from fisat_widgets.methods.mortality.cumulated import JonesVanZalinge, jones_van_zalinge
from fisat_widgets.methods.mortality.mean_size import (
    AultEhrhardtZ,
    BevertonHoltZ,
    ault_ehrhardt_z,
    beverton_holt_z,
)
from fisat_widgets.methods.mortality.seasonal_catch_curve import (
    SeasonalCatchCurve,
    auto_catch_curve,
)
from fisat_widgets.methods.mortality.total import TotalMortality
from fisat_widgets.methods.result import Estimate, rounded
from fisat_widgets.methods.selection.curves import Gear
from fisat_widgets.warning import GradedWarning, caution, note

_WIDE = 1.5


class ZComparison(TotalMortality):
    """`results` holds each method's result by its title, and `z` is that of the one in `use`."""

    assumes = (
        "The methods that use lengths share the same fish, growth and steady state, so they can "
        "agree and all be wrong."
    )

    results: dict[str, TotalMortality]
    use: str

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"{self.use}, beside other estimates of Z"

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), *spread([each.z for each in self.results.values()])]

    def meaning(self) -> str:
        return "The spread between methods says more about the doubt in Z than any one interval."

    def to_frame(self) -> pd.DataFrame:
        rows = [(n, each.z, *(each.z_interval or (None, None))) for n, each in self.results.items()]
        return pd.DataFrame(rows, columns=["method", "z", "low_95", "high_95"])


def compare_z(
    curve: CatchCurve, others: Sequence[TotalMortality | None] = (), *, use: str | None = None
) -> ZComparison:
    """A catch curve's Z beside Jones–van Zalinge, Beverton–Holt and Ault–Ehrhardt on its classes.

    Parameters
    ----------
    curve : CatchCurve
        A catch curve, whose samples, growth, gear and classes the other methods use.
    others : list of Result, optional
        Further results that have a Z. One of those three methods takes that method's place.
    use : str, optional
        The title of the result whose Z this one reports. The catch curve if left out.

    Returns
    -------
    ZComparison
        `z` per year, and each method's result in `results`.
    """
    checks.instance("curve", curve, CatchCurve)
    plain = (curve.plain if isinstance(curve, SeasonalCatchCurve) else None) or curve
    if not isinstance(others, Iterable):
        raise InputError("others must be a list of results that have a Z.")
    given = [checks.instance("Each of others", each, TotalMortality) for each in others if each]
    cutoff = max(0, round(plain.lengths[0] - curve.data.class_width / 2, 10))
    methods: dict[type[TotalMortality], Callable[..., TotalMortality]] = {
        JonesVanZalinge: partial(jones_van_zalinge, lengths=plain.lengths),
        BevertonHoltZ: partial(beverton_holt_z, cutoff=cutoff),
        AultEhrhardtZ: partial(ault_ehrhardt_z, cutoff=cutoff),
    }
    results: dict[str, TotalMortality] = {each.title: each for each in (curve, plain)}
    warnings = []
    for kind, method in methods.items():
        try:
            if all(type(each) is not kind for each in given):
                results[kind.title] = method(
                    curve.data, curve.growth, pooling=curve.pooling, gear=curve.gear, m=curve.m
                )
        except InputError as error:
            warnings.append(note("method_left_out", f"{kind.title} is left out. {error}"))
    for each in given:
        repeats = sum(other.title == each.title for other in results.values())
        results[f"{each.title} ({repeats + 1})" if repeats else each.title] = each
    chosen = results[use := checks.one_of("use", use or curve.title, results)]
    rates = [each.z for each in results.values()]
    if max(rates) > _WIDE * min(rates):
        text = (
            f"The methods give Z from {rounded(min(rates))} to {rounded(max(rates))}. Look at "
            "each one's own figure before you trust any."
        )
        warnings.append(caution("z_methods_disagree", text))
    return ZComparison(
        z=chosen.z,
        z_interval=chosen.z_interval,
        results=results,
        use=use,
        warnings=(*warnings, *chosen.warnings),
        subject=curve.subject,
    )


def spread(rates: Sequence[float]) -> list[Estimate]:
    return [Estimate("Lowest", min(rates)), Estimate("Highest", max(rates))]


Method = Literal["catch curve", "jones-van zalinge", "beverton-holt"]


class ZByYear(TotalMortality):
    """`results` holds a result for each year that gives one, and `z` is that of `year`."""

    assumes = (
        "Growth and the gear never changed, and each year's samples stand for the whole year. "
        "Lengths take some years to follow a change in Z, and a strong year class looks like one."
    )

    year: int
    lengths: tuple[float, float]
    results: dict[int, TotalMortality]
    table: pd.DataFrame

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"Z in {self.year}, beside other years"

    def estimates(self) -> list[Estimate]:
        return [
            Estimate(f"Z in {self.year}", self.z, "per year", self.z_interval),
            Estimate("Years", len(self.results)),
            Estimate("Median Z", float(self.table["z"].median()), "per year"),
        ]

    def to_frame(self) -> pd.DataFrame:
        return self.table.copy()


def z_by_year(
    data: LengthFrequency,
    growth: Growth,
    lengths: tuple[float, float] | None = None,
    *,
    method: Method = "catch curve",
    year: int | None = None,
    first_month: int = 1,
    pooling: Pooling = "sum",
    gear: Gear = "unknown",
    m: float | None = None,
) -> ZByYear:
    """Z from each year's samples, over the same classes, so that the years can be compared.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    lengths : (float, float), optional
        The first and last mid-length to use, in the unit of the data. Proposed from all years
        together if left out. "beverton-holt" takes L′ from the first.
    method : {"catch curve", "jones-van zalinge", "beverton-holt"}, default "catch curve"
        The estimator of each year's Z.
    year : int, optional
        The year whose Z the result reports. The last if left out.
    first_month : int, default 1
        The month, 1 to 12, in which a fishing year starts. It is named by that month's year.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").
    gear : {"unknown", "flat", "dome"}, default "unknown"
        "flat" is a trawl or seine, and "dome" a gill net, trap or hook. A dome gives a stop, unless
        the samples are corrected by its curve. An unknown gear gives a caution where Z is as high
        as a dome makes it.
    m : float, optional
        Natural mortality per year, only to judge whether Z is that high. 2K if left out.

    Returns
    -------
    ZByYear
        `z` per year for `year`, and a `table` of all years.
    """
    checks.one_of("method", method, get_args(Method))
    if lengths is None:
        lengths = auto_catch_curve(data, growth, pooling=pooling).lengths
    lengths = checks.span("lengths", lengths)
    years = sample_years(data, first_month)
    estimate = _estimator(
        method, growth, lengths, data.class_width, pooling=pooling, gear=gear, m=m
    )
    results, rows, notes = {}, [], {}
    for each in np.unique(years[data.totals > 0]).tolist():
        part = samples_where(data, (years == each) & (data.totals > 0))
        try:
            results[each] = found = estimate(part)
            rates, notes[each] = (found.z, *(found.z_interval or (np.nan,) * 2)), found.warnings
        except InputError as error:
            rates, notes[each] = (np.nan,) * 3, (as_stop(error, error.code or "no_z_in_year"),)
        rows.append((str(each), len(part.dates), part.counts.sum(), *rates))
    if not results:
        raise InputError(f"No year gives a Z. {notes[each][0]}", code=notes[each][0].code)
    year = max(results) if year is None else checks.one_of("year", year, notes)
    if year not in results:
        raise InputError(f"{year} gives no Z. {notes[year][0]}", code=notes[year][0].code)
    failed = [str(each) for each in notes if each not in results]
    warnings = [
        note("years_left_out", f"No Z for {', '.join(failed)}: the table says why.")
    ] * bool(failed)
    columns = ["year", "samples", "fish", "z", "low_95", "high_95"]
    return ZByYear(
        z=results[year].z,
        z_interval=results[year].z_interval,
        year=year,
        lengths=lengths,
        results=results,
        table=pd.DataFrame(rows, columns=columns).assign(note=_own_notes(notes)),
        warnings=(*warnings, *_coverage_warnings(data, years), *notes[year]),
        subject=data.name,
    )


def sample_years(data: LengthFrequency, first_month: int) -> np.ndarray:
    """The fishing year of each sample."""
    dates = checks.instance("data", data, LengthFrequency).dates
    return np.asarray(dates.year - (dates.month < checks.whole("first_month", first_month, 1, 12)))


def _estimator(
    method: Method, growth: Growth, lengths: tuple[float, float], width: float, **shared: Any
) -> Callable[[LengthFrequency], TotalMortality]:
    if method == "beverton-holt":
        cutoff = max(0, lengths[0] - width / 2)
        return lambda data: beverton_holt_z(data, growth, cutoff, **shared)
    if method == "catch curve":
        return lambda data: auto_catch_curve(data, growth, lengths, **shared)
    return lambda data: jones_van_zalinge(data, growth, lengths, **shared)


def _own_notes(notes: dict[int, tuple[GradedWarning, ...]]) -> list[str]:
    """Each year's warnings, less those that hold for every year."""
    common = set.intersection(*map(set, notes.values()))
    return [" ".join(text for text in texts if text not in common) for texts in notes.values()]


def _coverage_warnings(data: LengthFrequency, years: np.ndarray) -> list[GradedWarning]:
    filled = data.totals > 0
    months = pd.Series(data.dates.month[filled]).groupby(years[filled]).nunique()
    if len(months) == 1:
        text = "All the samples are from one year, so there is no other to compare it with."
        return [note("one_year", text)]
    if thin := [str(year) for year in months.index[months <= months.max() / 2]]:
        text = (
            f"Half of the months or more are missing in {', '.join(thin)}. There a change in Z "
            "may only be the season."
        )
        return [caution("seasons_missing", text)]
    return []
