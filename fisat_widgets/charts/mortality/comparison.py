"""Several estimates of one rate, a row each."""

from collections.abc import Mapping

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Labels, Lines, Points
from fisat_widgets.charts.views import view
from fisat_widgets.methods.mortality.comparison import ZComparison
from fisat_widgets.methods.result import Estimate, rounded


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
