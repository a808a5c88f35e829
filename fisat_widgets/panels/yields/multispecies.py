"""Murty's multispecies assessment."""

from fisat_widgets.chain.recipe import Call, Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.yields.multispecies import multispecies_yield
from fisat_widgets.panels.shell.controls import Choice, Control, Settings, Slider, Toggle
from fisat_widgets.panels.vpa.common import picked
from fisat_widgets.panels.yields.prediction import (
    BIOMASS_AGAINST,
    EFFORT,
    MESH,
    PredictionPanel,
    control_names,
    reading_doubts,
)
from fisat_widgets.panels.yields.tables import TRAWLED

_SWITCHES_IN_VIEW = 8


class MultispeciesPanel(PredictionPanel):
    key = "multispecies"
    title = "Multispecies yield"
    introduction = (
        "One effort and one mesh must serve every species. Switch one off to see what it does to "
        "the best of each."
    )
    speaks_for = ("multispecies",)

    def controls(self, sheet: Sheet) -> list[Control]:
        species = _species(sheet)
        many = len(species) > _SWITCHES_IN_VIEW
        return [
            EFFORT,
            MESH,
            Choice("ogive", "Selection", options={"Knife edge at Lc": False, "Ogive": True}),
            Slider(
                "l75_over_lc",
                "L75/Lc",
                "For species that have no l75 in the table.",
                low=1.01,
                high=1.6,
                step=0.01,
                default=1.1,
                when={"ogive": True},
            ),
            *(
                Toggle(name, label, default=True, advanced=many, what_if=True)
                for name, label in species.items()
            ),
            TRAWLED,
            BIOMASS_AGAINST,
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(
            multispecies_yield,
            species=TRAWLED.ref,
            exclude=[label for name, label in _species(sheet).items() if not settings[name]],
            **picked(settings, ("effort", "mesh", "ogive", "l75_over_lc")),
        )

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        return {
            self.key: Entry(self.call(settings, sheet), warnings=reading_doubts(sheet, TRAWLED))
        }


def _species(sheet: Sheet) -> dict[str, str]:
    """Each species by the name of its switch."""
    return control_names("use", TRAWLED.frame(sheet)["species"])
