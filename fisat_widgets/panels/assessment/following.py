"""ELEFAN's settings, which start from those that the user made in its own panel."""

from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.growth.elefan.search import propose_bounds, propose_window
from fisat_widgets.panels.growth.elefan import ElefanPanel
from fisat_widgets.panels.shell.controls import Control, Range, Slider

SEARCH = ("window", "linf", "k")


def search_controls(sheet: Sheet) -> list[Control]:
    """A range left as None is proposed, afresh for each set of samples."""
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
