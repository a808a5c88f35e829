"""The samples sliced into age groups."""

from fisat_widgets.chain.definition import DATA, GROWTH
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.growth.shepherd import slice_ages
from fisat_widgets.panels.shell.controls import Control, Settings, Slider
from fisat_widgets.panels.shell.panel import Panel


class AgeSlicesPanel(Panel):
    key = "age_slices"
    title = "Age slices"
    introduction = "Numbers at age in each sample, cut along the stock's growth curve."
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            Slider(
                "oldest",
                "Plus group",
                "This age group takes all older fish.",
                low=1,
                high=20,
                step=1,
                shown=lambda slices: slices.ages[-1],
            )
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(slice_ages, data=DATA, growth=GROWTH, oldest=settings["oldest"])
