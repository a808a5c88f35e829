"""Controls that the VPAs and the yield models share."""

from collections.abc import Iterable
from typing import Any

from fisat_widgets.chain.definition import M
from fisat_widgets.chain.recipe import Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.result import rounded
from fisat_widgets.panels.shell.controls import Number, Settings, Slider, Table
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.warning import EXAMPLE_TABLE, caution, has_code

STOCK_F = Ref("exploitation", "f", optional=True)

NATURAL = Slider(
    "m",
    "M",
    "Natural mortality, per year. It starts at the stock's.",
    low=0.05,
    high=4,
    step=0.01,
    default=M,
)
TERMINAL_F = Slider(
    "terminal_f",
    "Terminal F",
    "A guess at F for the largest fish. It starts at the stock's.",
    low=0.05,
    high=5,
    step=0.01,
    default=STOCK_F,
    shown=lambda vpa: vpa.terminal_f,
)
# Either may be typed first, though the method fails with b alone.
WEIGHT_A = Number(
    "a",
    "a of W = a·L^b",
    "For grams, and the unit of the samples.",
    default=Ref("length_weight", "a", optional=True),
    blank="a typical fish's",
    always=True,
)
WEIGHT_B = Number(
    "b", "b of W = a·L^b", default=Ref("length_weight", "b", optional=True), blank="3", always=True
)


class VPAPanel(Panel):
    """Says when its M is not the stock's, so that a prediction that rests on it says so too."""

    shows_table = True

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        call = self.call(settings, sheet)
        own, usual = sheet.find(call.arguments["m"]), sheet.find(M)
        if usual is None or own == usual:
            return {self.key: Entry(call)}
        text = f"The VPA uses an M of its own, and not the stock's M of {rounded(usual)}."
        return {self.key: Entry(call, warnings=(caution("m_not_the_stocks", text),))}


def is_example(table: Table, sheet: Sheet) -> bool:
    return has_code(table.entry_in(sheet).warnings, EXAMPLE_TABLE)


def picked(settings: Settings, names: Iterable[str]) -> dict[str, Any]:
    """These settings, as the arguments of the same names."""
    return {name: settings[name] for name in names}
