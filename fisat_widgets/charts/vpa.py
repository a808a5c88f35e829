"""Figures for virtual population analysis."""

import numpy as np
import pandas as pd

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points, Polygons
from fisat_widgets.charts.shapes import bars, date_axis, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.methods.vpa.age import AgeVPA
from fisat_widgets.methods.vpa.length import LengthVPA
from fisat_widgets.methods.vpa.length_age import LengthAgeVPA

# The classic picture of a VPA.


def fates(edges: Floats, numbers: Floats, natural_deaths: Floats, catch: Floats) -> list[Polygons]:
    """The fish that enter each class, stacked by what becomes of them there."""
    survivors = (numbers - natural_deaths - catch).clip(min=0)
    return [
        bars(edges, survivors, label="Survivors", color=Color.SKY),
        bars(edges, natural_deaths, survivors, label="Natural deaths", color=Color.GREY),
        bars(edges, catch, survivors + natural_deaths, label="Catch", color=Color.ORANGE),
    ]


def scaled(label: str, raised: bool) -> str:
    """An axis label that says when its numbers are not the stock's."""
    return label if raised else f"{label}, sample only"


# The figures of a VPA by age.


@view(AgeVPA, "Numbers and F at age")
def numbers_at_age(vpa: AgeVPA) -> Figure:
    edges = np.append(vpa.ages, 2 * vpa.ages[-1] - vpa.ages[-2])
    middles = (edges[:-1] + edges[1:]) / 2
    tables = np.nan_to_num([vpa.numbers, vpa.natural_deaths, vpa.catch])
    known = np.isfinite(vpa.numbers).sum(axis=1).clip(min=1)
    return Figure(
        Axis("Age (years)"),
        Axis(scaled("Fish" if vpa.years is None else "Fish in a mean year", vpa.raised), 0),
        [
            *fates(edges, *tables.sum(axis=2) / known),
            Lines(middles, vpa.mean_f, label="F", color=Color.RED, right=True),
        ],
        right=Axis("F (per year)", 0),
    )


@view(AgeVPA, "Recruits")
def recruits(vpa: AgeVPA) -> Figure:
    years = np.zeros(1) if vpa.years is None else vpa.years
    first, settled = vpa.numbers[vpa.recruit_row], vpa.settled[vpa.recruit_row]
    ticks = {year: f"{year:g}" for year in years[:: len(years) // 6 + 1].tolist()}
    return Figure(
        Axis("Year", ticks={0: "The cohort"} if vpa.years is None else ticks),
        Axis(scaled(f"Fish at age {vpa.ages[0]:g}", vpa.raised), 0),
        [
            Lines(years, first, width=1),
            Points(years[settled], first[settled], label="Converged"),
            Points(years[~settled], first[~settled], label="Depends on terminal F", hollow=True),
        ],
    )


# The figures of a length VPA.


@view(LengthVPA, "Numbers and F at length")
def numbers_at_length(vpa: LengthVPA) -> Figure:
    lengths = vpa.midlengths
    return Figure(
        Axis(with_unit("Length", vpa.unit)),
        Axis(scaled("Fish a year", vpa.raised), 0),
        [
            *fates(vpa.edges, vpa.numbers, vpa.natural_deaths, vpa.catch),
            Lines(lengths, vpa.f, label="F", color=Color.RED, right=True),
            Points(
                lengths, vpa.f, size=0.5, pick="class", keys=lengths, color=Color.RED, right=True
            ),
        ],
        right=Axis("F (per year)", 0),
    )


@view(LengthVPA, "Biomass and yield at length")
def weights(vpa: LengthVPA) -> Figure:
    return Figure(
        Axis(with_unit("Length", vpa.unit)),
        Axis(scaled("Tonnes", vpa.raised), 0),
        [
            bars(vpa.edges, vpa.biomass, label="Biomass", color=Color.GREEN, opacity=0.5),
            Lines(vpa.midlengths, vpa.yields, label="Yield in a year"),
        ],
    )


# The figures of a length/age VPA.

_OPEN = "Depends on terminal F"


@view(LengthAgeVPA, "Monthly recruitment")
def recruitment(vpa: LengthAgeVPA) -> Figure:
    edges, recruits, settled = _edges(vpa.recruits), vpa.recruits.to_numpy(), vpa.settled.to_numpy()
    return Figure(
        date_axis(edges[0] + 0.01, edges[-1] - 0.01, "Month of length zero"),
        Axis(scaled("Recruits", vpa.raised), 0),
        [
            bars(edges, recruits * settled, label="Converged"),
            bars(edges, recruits * ~settled, label=_OPEN, color=Color.GREY, opacity=0.5),
        ],
    )


@view(LengthAgeVPA, "Biomass")
def biomass(vpa: LengthAgeVPA) -> Figure:
    edges, tonnes, filled = _edges(vpa.biomass), vpa.biomass.to_numpy(), vpa.interpolated
    times = (edges[:-1] + edges[1:]) / 2
    return Figure(
        date_axis(edges[0] + 0.01, edges[-1] - 0.01, "Month"),
        Axis(scaled("Tonnes", vpa.raised), 0),
        [
            Lines(times, tonnes, label=_OPEN, color=Color.GREY, dashed=True),
            Lines(times, np.where(vpa.biomass_settled, tonnes, np.nan), color=Color.GREEN, width=3),
            Points(times[filled], tonnes[filled], label="Interpolated", hollow=True, size=0.6),
        ],
    )


@view(LengthAgeVPA, "Mean F at length")
def fishing(vpa: LengthAgeVPA) -> Figure:
    return Figure(
        Axis(with_unit("Length", vpa.unit)),
        Axis("F (per year)", 0),
        [Lines(vpa.midlengths, vpa.mean_f, color=Color.RED)],
    )


def _edges(monthly: pd.Series) -> Floats:
    return decimal_years(pd.date_range(monthly.index[0], periods=len(monthly) + 1, freq="MS"))
