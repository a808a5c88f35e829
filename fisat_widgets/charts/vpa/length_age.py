"""The figures of a length/age VPA."""

import numpy as np
import pandas as pd

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points
from fisat_widgets.charts.shapes import bars, date_axis, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.charts.vpa.fates import scaled
from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import decimal_years
from fisat_widgets.methods.vpa.length_age import LengthAgeVPA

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
