"""Help for the keyboard and for screen readers."""

from pathlib import Path

import anywidget

from fisat_widgets.charts import bare


class Access(bare.Bare, anywidget.AnyWidget):
    """Unseen, it names the controls of the panel or workbench that holds it, and keeps the focus.

    When the focused widget goes away, the focus moves to a box of the class "fw-first", or else to
    the heading on view.
    """

    _esm = Path(__file__).with_name("access.js").read_text(encoding="utf-8")

    def __init__(self) -> None:
        super().__init__(_dom_classes=["fw-hidden"])
