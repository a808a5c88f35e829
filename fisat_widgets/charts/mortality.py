"""Figures for total and natural mortality."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Labels, Lines, Points, Polygons, Rule
from fisat_widgets.charts.length_frequency import histograms
from fisat_widgets.charts.shapes import band, bars, choosable, fitted_line, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.methods.mortality.by_age import (
    AgeCatchCurve,
    ChapmanRobson,
    HoenigLawingZ,
    HoenigZ,
    hoenig_z,
)
from fisat_widgets.methods.mortality.catch_curve import CatchCurve
from fisat_widgets.methods.mortality.comparison import ZByYear, ZComparison
from fisat_widgets.methods.mortality.cumulated import JonesVanZalinge
from fisat_widgets.methods.mortality.m_from_z import MFromSelection, ZAgainstEffort
from fisat_widgets.methods.mortality.mean_size import BevertonHoltZ, MeanWeightZ
from fisat_widgets.methods.mortality.natural_comparison import EQUATIONS, MComparison
from fisat_widgets.methods.mortality.seasonal_catch_curve import SeasonalCatchCurve, slice_limits
from fisat_widgets.methods.result import Estimate, rounded

# Numbers at age: the catch curve, and Chapman and Robson's fit.


@view(AgeCatchCurve, "Age catch curve")
def age_catch_curve(curve: AgeCatchCurve) -> Figure:
    return Figure(
        Axis("Age (years)"),
        Axis("ln N"),
        [
            *fitted_line(curve.line, *curve.ages, f"Z = {rounded(curve.z)} per year"),
            *choosable(curve.all_ages, np.log(curve.counts), curve.chosen, curve.all_ages),
        ],
    )


@view(ChapmanRobson, "Chapman–Robson")
def chapman_robson(fit: ChapmanRobson) -> Figure:
    return Figure(
        Axis("Age (years)"),
        Axis("Number of fish", 0),
        [
            Lines(fit.all_ages, fit.expected, color=Color.RED, label=f"Z = {rounded(fit.z)}"),
            Points(fit.all_ages, fit.counts, label="Counted"),
        ],
    )


# Z year by year.


@view(ZByYear, "Z by year")
def z_by_year(found: ZByYear) -> Figure:
    table = found.table
    years, rates = table["year"].to_numpy(int), table["z"].to_numpy()
    ends = table[["low_95", "high_95"]].to_numpy().clip(min=0)
    marked = range(years[0], years[-1] + 1, math.ceil((np.ptp(years) + 1) / 8))
    used, margin = years == found.year, max(0.5, 0.03 * np.ptp(years))
    return Figure(
        Axis("Year", years[0] - margin, years[-1] + margin, ticks={y: str(y) for y in marked}),
        Axis("Z (per year)", 0),
        [
            Lines(years[:, None], ends, color=Color.GREY, label="95% interval"),
            Lines(years, rates, width=1),
            Points(years[~used], rates[~used], pick="year", keys=years[~used]),
            Points(years[used], rates[used], label="Chosen", color=Color.RED, shape="diamond"),
        ],
    )


# The length-converted catch curve.


@view(CatchCurve, "Catch curve")
def catch_curve(curve: CatchCurve) -> Figure:
    ages = curve.ages[curve.chosen]
    return Figure(
        Axis("Relative age (years)", 0),
        Axis("ln(N/Δt)"),
        [
            *fitted_line(curve.line, ages[0], ages[-1], f"Z = {rounded(curve.z)} per year"),
            *choosable(curve.ages, curve.log_rates, curve.chosen, curve.midlengths),
        ],
    )


# Several estimates of one rate, a row each.


@view(ZComparison, "Estimates of Z")
def estimates_of_z(found: ZComparison) -> Figure:
    rows = {name: Estimate(name, r.z, "", r.z_interval) for name, r in found.results.items()}
    return ladder(rows, found.use, "Z (per year), with 95% intervals")


def ladder(rows: Mapping[str, Estimate], chosen: str, label: str) -> Figure:
    """A click on a point reports its key in `rows`."""
    keys, heights = np.array(list(rows)), 1 - (np.arange(len(rows)) + 1.1) / (len(rows) + 0.6)
    values = np.array([row.value for row in rows.values()], float)
    ends = np.array([row.interval or (np.nan, np.nan) for row in rows.values()])
    right = 1.08 * np.nanmax([*values, *ends[:, 1]])
    texts = [f"{row.name}: {rounded(row.value)}" for row in rows.values()]
    used = keys == chosen
    return Figure(
        Axis(label, 0, right),
        Axis("", 0, 1, ticks={0: " ", 1: " "}),
        [
            Lines([0, right], heights[:, None], color=Color.GREY, width=0.4),
            Lines(ends.clip(min=0), heights[:, None], width=3),
            Labels(0.01 * right, heights + 0.035, texts=texts, color=Color.GREY),
            Points(values[~used], heights[~used], label="Others", pick="row", keys=keys[~used]),
            Points(values[used], heights[used], label="Chosen", color=Color.RED, shape="diamond"),
        ],
    )


# The Jones–van Zalinge plot.


@view(JonesVanZalinge, "Jones–van Zalinge plot")
def cumulated(fit: JonesVanZalinge) -> Figure:
    gaps = fit.log_gaps[fit.chosen]
    return Figure(
        Axis("ln(L∞ − L), with large fish on the left"),
        Axis("ln(number longer than L)"),
        [
            *fitted_line(fit.line, gaps[-1], gaps[0], f"Z/K = {rounded(fit.z_over_k)}"),
            *choosable(fit.log_gaps, fit.log_above, fit.chosen, fit.midlengths),
        ],
    )


# Z against effort.

_MOST_LABELS = 20


@view(ZAgainstEffort, "Z against effort")
def z_against_effort(fit: ZAgainstEffort) -> Figure:
    named = slice(None if len(fit.labels) <= _MOST_LABELS else 0)
    beside = fit.efforts[named] + 0.015 * fit.efforts.max()
    texts = [f"{label:g}" for label in fit.labels[named]]
    return Figure(
        Axis("Effort", 0),
        Axis("Z (per year)", 0),
        [
            *fitted_line(fit.line, 0, fit.efforts.max(), "Z = M + q·f"),
            Labels(beside, fit.rates[named], texts=texts, color=Color.GREY),
            *choosable(fit.efforts, fit.rates, fit.chosen, fit.labels),
        ],
    )


# Z between classes against the probability of capture.


@view(MFromSelection, "M from selection data")
def m_from_selection(fit: MFromSelection) -> Figure:
    return Figure(
        Axis("Probability of capture, P"),
        Axis("Z to the next class (per year)"),
        [
            *fitted_line(fit.line, 0, 1, "Z = M + F·P"),
            *choosable(fit.probabilities, fit.rates, fit.chosen, fit.midlengths),
        ],
    )


# The fish behind a mean size, and how that mean depends on Z.


@view(BevertonHoltZ, "Mean length")
def mean_length(fit: BevertonHoltZ) -> Figure:
    """The pooled samples or, where only their mean was given, how that depends on Z."""
    data, counts, used = fit.sample.data, fit.sample.counts, fit.sample.used
    if data is None or counts is None or used is None:
        return length_against_z(fit)
    return Figure(
        Axis(with_unit("Length", data.unit)),
        Axis("Number of fish", 0),
        [
            bars(data.edges, counts - used, used, color=Color.GREY, label="Not used", opacity=0.4),
            bars(data.edges, used, label="Used"),
            Rule(x=fit.cutoff, label="L′", color=Color.ORANGE),
            Rule(x=fit.mean_length, label="Mean", color=Color.RED, dashed=False),
            *([Rule(x=fit.lmax, label="Lmax", color=Color.PURPLE)] if fit.lmax else []),
        ],
        pick="length",
    )


@view(BevertonHoltZ, "Mean length and Z")
def length_against_z(fit: BevertonHoltZ) -> Figure:
    return _against_z(fit, fit.mean_length, with_unit("Mean length", fit.sample.unit))


@view(MeanWeightZ, "Mean weight and Z")
def weight_against_z(fit: MeanWeightZ) -> Figure:
    return _against_z(fit, fit.mean_weight, "Mean weight")


def _against_z(fit: BevertonHoltZ | MeanWeightZ, mean: float, label: str) -> Figure:
    rates, means = fit.relation
    here = Points(fit.z, mean, color=Color.RED, label="These fish")
    return Figure(Axis("Z (per year)", 0), Axis(label), [Lines(rates, means), here])


# The estimates of M side by side.


@view(MComparison, "Estimates of M")
def estimates_of_m(found: MComparison) -> Figure:
    rows = {
        key: Estimate(EQUATIONS[key], each.m, "", getattr(each, "m_interval", None))
        for key, each in found.results.items()
    }
    return ladder(rows, found.use, "M (per year)")


# How Z depends on the age of the oldest fish.

_SHARES = np.geomspace(0.4, 2.5, 40)


@view(HoenigZ, "Z and the oldest age")
def hoenig(fit: HoenigZ) -> Figure:
    ages = fit.tmax * _SHARES
    return _figure(fit, Lines(ages, [hoenig_z(age, group=fit.group).z for age in ages]))


@view(HoenigLawingZ, "Z and the oldest age")
def hoenig_lawing(fit: HoenigLawingZ) -> Figure:
    ages = fit.first_age + (fit.tmax - fit.first_age) * _SHARES
    low, high = (end / _SHARES for end in fit.z_interval)
    return _figure(fit, band(ages, low, high, label="95% interval"), Lines(ages, fit.z / _SHARES))


def _figure(fit: HoenigZ | HoenigLawingZ, *marks: Lines | Polygons) -> Figure:
    here = Points(fit.tmax, fit.z, color=Color.RED, label="This stock")
    return Figure(Axis("Oldest age (years)"), Axis("Z (per year)", 0), [*marks, here])


# The seasonal catch curve beside the plain one, and its slices over the samples.


@view(SeasonalCatchCurve, "Seasonal catch curve")
def beside_plain(curve: SeasonalCatchCurve) -> Figure:
    figure, plain = catch_curve(curve), curve.plain
    if plain is None:
        return figure
    ends = plain.ages[plain.chosen][[0, -1]]
    label = f"Plain curve: Z = {rounded(plain.z)}"
    behind: list[Points | Lines] = [
        Points(plain.ages, plain.log_rates, color=Color.GREY, shape="cross", size=0.6),
        Lines(ends, plain.line.at(ends), color=Color.GREY, dashed=True, label=label),
    ]
    return replace(figure, marks=[*behind, *figure.marks])


@view(SeasonalCatchCurve, "Slices")
def slices(curve: SeasonalCatchCurve) -> Figure:
    """Each line joins the lengths that fish of one age have through the year."""
    data, figure = curve.data, histograms(curve.data)
    times = np.linspace(data.times[0] - 0.1, data.times[-1] + 0.1, _steps(np.ptp(data.times)))
    limits = slice_limits(data, curve.growth, times)
    classes = np.searchsorted(data.midlengths, curve.midlengths[curve.chosen])
    used = np.isin(np.arange(len(limits)), [classes, classes + 1])
    return figure.with_marks(
        Lines(times, limits[~used], color=Color.GREY, width=0.6),
        Lines(times, limits[used], color=Color.RED, width=0.8, label="Slices used"),
    )


def _steps(years: float) -> int:
    return int(np.clip(16 * years, 40, 320))
