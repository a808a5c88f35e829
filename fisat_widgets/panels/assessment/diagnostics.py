"""Checks of the stock's growth curve."""

from fisat_widgets.chain.definition import DATA, GROWTH
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.growth.diagnostics import diagnose_growth
from fisat_widgets.panels.assessment.following import search_controls
from fisat_widgets.panels.shell.controls import Control, Settings
from fisat_widgets.panels.shell.panel import Panel


class DiagnosticsPanel(Panel):
    key = "diagnostics"
    title = "Growth diagnostics"
    introduction = (
        "Can these samples fix a growth curve, and do they bear out the stock's? Run fits them "
        "again in several ways and compares. It changes none of your estimates."
    )
    slow = True
    shows_table = True

    def controls(self, sheet: Sheet) -> list[Control]:
        return search_controls(sheet)

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(diagnose_growth, data=DATA, growth=GROWTH, **settings)
