"""M from selection data."""

from typing import ClassVar

from fisat_widgets.chain.definition import DATA, GROWTH, SELECTION
from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.mortality.m_from_z import m_from_selection
from fisat_widgets.methods.selection.curves import LogisticSelection
from fisat_widgets.methods.simulation.examples import example
from fisat_widgets.panels.mortality.catch_curve import ClassPointsPanel
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings
from fisat_widgets.panels.shell.points import POOLING, class_controls
from fisat_widgets.stock.choosing import edited
from fisat_widgets.warning import caution

_CIRCULAR = caution(
    "circular_m",
    "The stock's selection curve was read from the catch curve by assuming a mortality, so this M "
    "only echoes that. Use a cod-end or gill-net experiment, or type L50 and L75 from one.",
    "selection",
)
_CURVE = "experiment_selection"
_TYPED = {"typed": True}
_QUARTILES = {
    "l50": "The gear keeps half of the fish of this length.",
    "l75": "It keeps three quarters of these.",
}


class SelectionMPanel(ClassPointsPanel):
    key = "m_from_selection"
    title = "M from selection data"
    introduction = "Fish too small for the gear die only naturally: the line meets the axis at M."
    offers: ClassVar = {"m": "m"}
    speaks_for = (_CURVE,)

    def controls(self, sheet: Sheet) -> list[Control]:
        curves = {"The stock's": False, "A trawl's, typed": True}
        # The simulated goatfish's true gear stands in for an experiment, until there is one.
        known = _is_circular(sheet) and sheet.get("data") == example().data
        gear = vars(example().selection) if known else {}
        return [
            Choice("typed", "Selection curve", options=curves, default=known, always=True),
            *(
                Number(name, name.upper(), meaning, default=gear.get(name), when=_TYPED)
                for name, meaning in _QUARTILES.items()
            ),
            Choice("improved", "Form", options={"Improved": True, "Munro's original": False}),
            *class_controls(sheet.get("data")),
            POOLING,
        ]

    def adopted(self, sheet: Sheet, name: str) -> Sheet:
        """The example's curve is a default that would go once the stock has its own."""
        settings = self.settings_in(sheet, self.controls(sheet))
        own = {**sheet.settings[self.key], **{n: settings[n] for n in ("typed", *_QUARTILES)}}
        return super().adopted(self.completed(edited(sheet, settings={self.key: own})), name)

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        if settings["typed"]:
            known = Entry(Call(LogisticSelection, l50=settings["l50"], l75=settings["l75"]))
        else:
            known = Entry(SELECTION, warnings=(_CIRCULAR,) * _is_circular(sheet))
        choices = {name: settings[name] for name in ("lengths", "exclude", "improved", "pooling")}
        call = Call(m_from_selection, data=DATA, growth=GROWTH, selection=Ref(_CURVE), **choices)
        return {_CURVE: known, self.key: Entry(call)}


def _is_circular(sheet: Sheet) -> bool:
    return "capture" in sheet.needs(["selection"])
