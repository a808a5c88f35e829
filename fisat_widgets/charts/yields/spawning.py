"""The spawning potential ratio against F."""

from fisat_widgets.charts.figure import Axis, Color, Figure, Lines, Points, Rule
from fisat_widgets.charts.views import view
from fisat_widgets.charts.yields.per_recruit import within
from fisat_widgets.methods.yields.spawning import SpawningPotential


@view(SpawningPotential, "Spawning potential")
def curve(model: SpawningPotential) -> Figure:
    end = model.rates[-1]
    now = ([], []) if model.f is None else ([model.f], [model.spr])
    return Figure(
        Axis("F (per year)" if model.is_per_year else "F/M", 0, end),
        Axis("Spawning potential ratio", 0, 1.05),
        [
            Lines(model.rates, model.ratios, color=Color.GREEN),
            Rule(x=within(model.f_40, end), text="F40%", color=Color.GREY),
            Rule(x=within(model.f_30, end), text="F30%"),
            Points(*now, label="This F", color=Color.RED, size=1.5),
        ],
    )
