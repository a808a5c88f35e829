"""Sample statistics."""

from fisat_widgets.chain.definition import DATA
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.handling.statistics import sample_statistics
from fisat_widgets.panels.shell.controls import Settings
from fisat_widgets.panels.shell.panel import Panel


class SampleStatisticsPanel(Panel):
    key = "sample_statistics"
    title = "Sample statistics"
    introduction = (
        "The size, mean and spread of each sample, and whether there are enough fish, months and "
        "length classes for length-based work."
    )
    shows_table = True

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(sample_statistics, data=DATA)
