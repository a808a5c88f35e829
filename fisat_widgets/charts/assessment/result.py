"""An assessment's curve over its samples and, with resamples, the figures of their spread."""

from fisat_widgets.assessment.result import Assessment, ResampledAssessment
from fisat_widgets.charts.assessment import bootstrap
from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.length_frequency import cohort_curves, histograms
from fisat_widgets.charts.views import view


@view(ResampledAssessment, bootstrap.CLOUD)
def cloud(result: ResampledAssessment) -> Figure:
    return bootstrap.cloud(result.uncertainty)


@view(ResampledAssessment, bootstrap.YIELD)
def yield_band(result: ResampledAssessment) -> Figure:
    return bootstrap.yield_band(result.uncertainty)


@view(ResampledAssessment, bootstrap.CHANCES)
def chances(result: ResampledAssessment) -> Figure:
    return bootstrap.chances(result.uncertainty)


@view(ResampledAssessment, "Growth")
@view(Assessment, "Growth")
def growth(result: Assessment) -> Figure:
    curves = cohort_curves(result.data, result.growth, label="Cohorts")
    return histograms(result.data).with_marks(curves)
