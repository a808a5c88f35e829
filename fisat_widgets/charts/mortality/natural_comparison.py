"""The estimates of M side by side."""

from fisat_widgets.charts.figure import Figure
from fisat_widgets.charts.mortality.comparison import ladder
from fisat_widgets.charts.views import view
from fisat_widgets.methods.mortality.natural_comparison import EQUATIONS, MComparison
from fisat_widgets.methods.result import Estimate


@view(MComparison, "Estimates of M")
def estimates_of_m(found: MComparison) -> Figure:
    rows = {
        key: Estimate(EQUATIONS[key], each.m, "", getattr(each, "m_interval", None))
        for key, each in found.results.items()
    }
    return ladder(rows, found.use, "M (per year)")
