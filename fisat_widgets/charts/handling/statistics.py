"""The statistics of the samples through time."""

from dataclasses import replace

import numpy as np

from fisat_widgets.charts.figure import Color, Figure, Lines, Points
from fisat_widgets.charts.handling.comparison import pooled
from fisat_widgets.charts.length_frequency import dated_frame
from fisat_widgets.charts.views import view
from fisat_widgets.methods.handling.statistics import SampleStatistics


@view(SampleStatistics, "Mean lengths")
def means(statistics: SampleStatistics) -> Figure:
    times, samples = statistics.data.times, statistics.samples
    mean, sd = samples["mean"].to_numpy(), samples["sd"].to_numpy()
    upright, extremes = np.column_stack([times, times]), samples[["smallest", "largest"]].to_numpy()
    marks = [
        Lines(upright, extremes, label="Smallest to largest", color=Color.GREY, width=1),
        Lines(upright, np.column_stack([mean - sd, mean + sd]), label="± SD", width=3),
        Points(times, mean, label="Mean", color=Color.RED),
    ]
    return replace(dated_frame(statistics.data, marks), windows=None)


@view(SampleStatistics, "All samples")
def all_samples(statistics: SampleStatistics) -> Figure:
    return pooled(statistics.data)
