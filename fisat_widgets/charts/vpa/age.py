"""The figures of a VPA by age."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points
from fisat_widgets.charts.views import view
from fisat_widgets.charts.vpa.fates import fates, scaled
from fisat_widgets.methods.vpa.age import AgeVPA


@view(AgeVPA, "Numbers and F at age")
def numbers(vpa: AgeVPA) -> Figure:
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
