"""A quick fit: the cohorts that lie nearest to a curve, and how well they fix its pace."""

from collections.abc import Callable

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.likelihood import model as at
from fisat_widgets.methods.growth.likelihood.model import K_RANGE, Model, linf_range
from fisat_widgets.methods.growth.likelihood.samples import busiest_years, prepare
from fisat_widgets.methods.growth.likelihood.search import refit
from fisat_widgets.methods.growth.likelihood.uncertainty import Precision


def nearest_fit(
    data: LengthFrequency, start: Growth, length: float, tick: Callable[[], None]
) -> tuple[Growth, float]:
    """The curve, with seasons and one pulse, and the standard error of ln K(L∞ − `length`)."""
    samples = prepare(busiest_years(data))
    model = Model(samples, linf_range(samples), K_RANGE, seasonal=True, pulses=1)
    best = refit([model], start, tick)[0]
    growth = model.growth(best.values)
    by_linf = 1 / max(1 - length / growth.linf, 0.2)
    return growth, Precision.of(best).margin({at.K: 1, at.LINF: by_linf}) / 1.96
