"""The catch against the fitted and the unfished size distributions."""

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Rule
from fisat_widgets.charts.shapes import bars, with_unit
from fisat_widgets.charts.views import view
from fisat_widgets.methods.status.length_spr import LengthSPR


@view(LengthSPR, "Fished and unfished sizes")
def sizes(fit: LengthSPR) -> Figure:
    middles = (fit.edges[:-1] + fit.edges[1:]) / 2
    return Figure(
        Axis(with_unit("Length", fit.unit)),
        Axis("Share of the catch (%)", 0),
        [
            bars(fit.edges, 100 * fit.observed, label="Samples", color=Color.SKY),
            Lines(middles, 100 * fit.fitted, label="Fitted", color=Color.RED),
            Lines(middles, 100 * fit.unfished, label="Unfished", color=Color.GREEN, dashed=True),
            Rule(x=fit.lm50, text="Lm", color=Color.GREY),
            Rule(x=fit.linf, text="L∞", color=Color.GREY),
        ],
    )
