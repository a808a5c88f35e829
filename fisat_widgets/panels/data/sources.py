"""The ways in: upload, paste, the examples and the classic data; and the templates."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets

from fisat_widgets.data import classic
from fisat_widgets.data.kinds import KINDS
from fisat_widgets.data.reading.tables import template
from fisat_widgets.methods.simulation.examples import EXAMPLE_TEMPERATURES
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.markup import box
from fisat_widgets.panels.shell.transfer import Download, upload_button

_TEMPLATES = {
    "Length frequencies": "length_frequency",
    "One fish a row": "fish",
    "Fish by gear": "fish_by_gear",
    **{kind.title: name for name, kind in KINDS.items()},
}
_PROMPT = "choose…"


class Sources(ipywidgets.Box):
    def __init__(
        self,
        on_source: Callable[[bytes | str, str], Any],
        on_example: Callable[[str, bool], Any],
        on_download: Callable[[], Any],
    ) -> None:
        """`on_example` is given a name, and whether it is that of a classic data set."""
        self._on_example = on_example
        self.pasted = ipywidgets.Textarea(
            placeholder="Or paste a table with its header,\nfrom a spreadsheet or FiSAT's grid.",
            rows=3,
            continuous_update=False,
            _dom_classes=["fw-paste"],
        )
        self.examples = ipywidgets.Dropdown(description="Example")
        self.examples.observe(self._chosen, "value")
        self.read = ipywidgets.Button(description="Read pasted table")
        self.read.on_click(lambda _: on_source(self.pasted.value + "\n", ""))
        self.download = ipywidgets.Button(
            description="Download the classic data", tooltip=classic.CREDIT
        )
        self.download.on_click(lambda _: on_download())
        upload = upload_button("Open a file", on_source)
        upload.button_style = "primary"
        files = {title: partial(_template_file, name) for title, name in _TEMPLATES.items()}
        self.own = box(
            "fw-column",
            box("fw-actions", upload, Download("Templates", files), self.read),
            box("fw-control fw-control-paste", box("fw-row", self.pasted)),
        )
        children = [
            self.own,
            box("fw-control fw-control-example", box("fw-row", self.examples)),
            box("fw-actions", self.download),
        ]
        super().__init__(children, _dom_classes=["fw-column"])
        self.list_examples()

    def list_examples(self) -> None:
        present = classic.is_downloaded()
        options: dict[str, tuple[str, bool] | str] = {_PROMPT: ""}
        options |= {f"Simulated {name}": (name, False) for name in EXAMPLE_TEMPERATURES}
        for name, each in classic.SETS.items():
            if present and each.kind == "length_frequency":
                options[f"{each.title} ({each.credit})"] = (name, True)
        self.examples.options = list(options.items())
        self.examples.index = 0
        markup.show(self.download, not present)

    def _chosen(self, change: Any) -> None:
        if change.new:
            self.examples.index = 0
            self._on_example(*change.new)


def _template_file(kind: str) -> tuple[str, bytes]:
    return f"{kind}_template.csv", template(kind).encode("utf-8-sig")
