"""Checks of the stock's growth curve."""

from fisat_widgets.chain.definition import DATA, GROWTH
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.growth.diagnostics import diagnose_growth
from fisat_widgets.methods.growth.elefan.search import propose_bounds, propose_window
from fisat_widgets.panels.growth.elefan import ElefanPanel
from fisat_widgets.panels.shell.controls import Control, Range, Settings, Slider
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
        return _search_controls(sheet)

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(diagnose_growth, data=DATA, growth=GROWTH, **settings)


def _search_controls(sheet: Sheet) -> list[Control]:
    """They start from those of ELEFAN's own panel. A range left as None is proposed."""
    data, made = sheet.get("data"), sheet.settings.get(ElefanPanel.key, {})
    bounds, longest = propose_bounds(data, made.get("linf_range")), data.edges[-1]
    # A window chosen for regrouped classes means another thing on the classes as read.
    window = None if made.get("class_width") else made.get("window")
    return [
        Slider(
            "window",
            "ELEFAN's window",
            "As in the ELEFAN panel until you change it.",
            low=3,
            high=21,
            step=2,
            default=window or propose_window(data),
            advanced=True,
        ),
        Range(
            "linf",
            "Range of L∞",
            "Proposed from the data unless set here or there.",
            low=0.5 * longest,
            high=2 * longest,
            default=made.get("linf_range"),
            shown=lambda _: bounds["linf"],
            advanced=True,
        ),
        Range(
            "k",
            "Range of K",
            low=0.05,
            high=15,
            step=0.05,
            default=made.get("k_range"),
            shown=lambda _: bounds["k"],
            advanced=True,
        ),
    ]
