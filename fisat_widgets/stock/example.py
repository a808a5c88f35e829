"""The stock that the workbench opens on."""

from fisat_widgets.methods.life_history.lookup import life_history
from fisat_widgets.methods.simulation.examples import example
from fisat_widgets.stock.stock import Stock


def example_stock() -> Stock:
    """The simulated goatfish, with what a good local study would know, so that it has a status."""
    truth = example()
    history = life_history(
        linf=(truth.growth.linf, 0.03),
        m_over_k=(round(truth.m / truth.growth.k, 1), 0.1),
        lm=(12, 0.05),
        source="made up for this simulated example",
    )
    return Stock(history=history, gear="flat")
