"""What the panels share that can take a knife edge in place of the stock's selection curve."""

from fisat_widgets.methods.chain.definition import LINF, SELECTION
from fisat_widgets.methods.chain.sheet import Sheet
from fisat_widgets.panels.shell.controls import Settings
from fisat_widgets.warning import caution


def knife_edge_warnings(settings: Settings, sheet: Sheet) -> tuple[str, ...]:
    """Says when the stock's gear lets large fish go, as a gill net does."""
    curve, linf = sheet.find(SELECTION), sheet.find(LINF)
    if settings["ogive"] or curve is None or linf is None:
        return ()
    text = (
        "The stock's gear misses large fish, but a knife edge catches them all, so these numbers "
        "are not that gear's. Under Selection, choose the stock's curve."
    )
    return (caution("knife_edge_for_dome", text),) * curve.is_dome(linf)
