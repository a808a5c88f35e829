"""Figures for simulated stocks with a known truth."""

import numpy as np

from fisat_widgets.charts.figure import Axis, Color, Figure, Labels, Lines, Points, Rule
from fisat_widgets.charts.length_frequency import cohort_curves, histograms
from fisat_widgets.charts.views import view
from fisat_widgets.methods.simulation.individuals import Simulation
from fisat_widgets.methods.simulation.monte_carlo import ESTIMATORS, MonteCarlo

# Simulated samples under their true growth curve.


@view(Simulation, "Samples")
def samples(stock: Simulation) -> Figure:
    return histograms(stock.data).with_marks(
        cohort_curves(stock.data, stock.growth, label="True growth")
    )


# Each estimator's errors, run by run.

# One wild run would squeeze all the others into a dot.
_EDGE = 150.0


@view(MonteCarlo, "Errors")
def errors(trial: MonteCarlo) -> Figure:
    table = trial.to_frame()
    by_row = trial.draws.groupby(["quantity", "estimator"])["error_percent"]
    rows = [
        by_row.get_group(key) for key in zip(table["quantity"], table["estimator"], strict=True)
    ]
    x, levels = np.array(rows), -np.arange(len(rows), dtype=float)
    y = levels[:, None] + np.linspace(-0.2, 0.2, trial.runs)
    medians = np.array([row.dropna().median() for row in rows]).clip(max=_EDGE)
    reach = min(_EDGE, np.abs(x[np.isfinite(x)]).max(initial=10))
    left = -1.05 * min(reach, 100) - 0.75 * reach
    names = [
        f"{row.quantity}, {ESTIMATORS[row.estimator].label}"
        + f" ({row.failed} failed)" * bool(row.failed)
        for row in table.itertuples()
    ]
    step = next(step for step in (5, 10, 25, 50) if reach <= 4 * step)
    ticks = {
        float(at): f"{at:+}" if at else "0" for at in range(-100, 151, step) if abs(at) <= reach
    }
    wild = x > _EDGE
    return Figure(
        Axis("Error (% of the truth)", left, 1.05 * reach, ticks=ticks),
        Axis("", levels[-1] - 0.6, 0.6, ticks={0.6: ""}),
        [
            Lines(
                [left, 1.05 * reach],
                np.repeat(levels[1:, None] + 0.5, 2, axis=1),
                color=Color.GREY,
                width=0.3,
            ),
            Labels(np.full(len(rows), left + 0.02 * reach), levels, texts=names, color=Color.GREY),
            Rule(x=0, color=Color.GREY, label="Truth"),
            Points(x[~wild], y[~wild], size=0.6, label="One run"),
            Points(
                np.full(wild.sum(), _EDGE),
                y[wild],
                color=Color.ORANGE,
                shape="cross",
                label=f"Beyond {_EDGE:g}%" * bool(wild.any()),
            ),
            Points(medians, levels, color=Color.RED, shape="diamond", size=1.3, label="Median"),
        ],
    )
