"""What the panels share that can take a knife edge in place of the stock's selection curve."""

from fisat_widgets.chain.definition import knife_edge_doubts
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.panels.shell.controls import Settings
from fisat_widgets.warning import GradedWarning


def knife_edge_warnings(settings: Settings, sheet: Sheet) -> tuple[GradedWarning, ...]:
    return () if settings["ogive"] else knife_edge_doubts(sheet)
