"""Predictions for a fishery on several species."""

from dataclasses import replace
from functools import cache

from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import Column, TableKind
from fisat_widgets.methods.yields.examples import kakinada_trawl, simulated_fishery
from fisat_widgets.methods.yields.multispecies import multispecies_yield
from fisat_widgets.methods.yields.thompson_bell import (
    NOT_FLEETS,
    multispecies_thompson_bell,
    with_species,
)
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Settings,
    Slider,
    Table,
    Toggle,
    picked,
)
from fisat_widgets.panels.vpa import LengthVPAPanel
from fisat_widgets.panels.yields.prediction import (
    BIOMASS_AGAINST,
    EFFORT,
    MESH,
    PredictionPanel,
    SeveralFleetsPanel,
    control_names,
    number_column,
    reading_doubts,
)

_fishery = cache(simulated_fishery)

_NAME = Column("species", "the species' name", ("name", "stock", "especie", "espèce"), holds="text")
_PRICE = number_column("price", "price per kg", "precio", "prix", required=False)
_L75 = number_column("l75", "the length at which 75% are kept", required=False)
_BIOLOGY = (
    _NAME,
    number_column("linf", "L∞", "L∞", "Loo", "L inf"),
    number_column("winf", "W∞ in grams", "W∞", "Woo", "W inf"),
    number_column("k", "K per year"),
    number_column("m", "natural mortality per year"),
    number_column("b", "the exponent of weight", required=False),
)

SPECIES = Table(
    "fleet_species",
    "Species",
    "winf in grams, recruits in fish a year, price per kg.",
    kind=TableKind(
        "fleet_species",
        "Species of a mixed fishery",
        (
            *_BIOLOGY,
            number_column("recruits", "fish that enter the first class in a year", "R"),
            _PRICE,
            number_column("l50", "the length at which half are kept", "Lc", required=False),
            _L75,
        ),
        "species,linf,winf,k,m,b,recruits,price,l50,l75\n"
        "Small fish,20,90,0.9,1.6,3,5000000,1,8,9\nLarge fish,60,2500,0.3,0.5,3,400000,3,14,16\n",
    ),
    example=lambda: _fishery()[0],
    example_name="Simulated fishery",
)
F_AT_LENGTH = Table(
    "fleet_f",
    "F at length",
    "Mid-lengths, and a column of F for each fleet.",
    kind=TableKind(
        "fleet_f",
        "F at length by fleet",
        (_NAME, number_column("length", "the mid-length of the class", "midlength", "L"), _PRICE),
        "species,length,Trawl,Longline\nSmall fish,6,0.2,0\nSmall fish,10,1.4,0\n"
        "Small fish,14,1.5,0.1\nLarge fish,15,0.4,0\nLarge fish,25,0.5,0.1\n"
        "Large fish,35,0.3,0.4\n",
        others="fleet",
    ),
    example=lambda: _fishery()[1],
    example_name="Simulated fishery",
)
TRAWLED = Table(
    "trawled_species",
    "Species",
    "winf in grams, catch in t a year, ages in years; lengths in any one unit.",
    kind=TableKind(
        "trawled_species",
        "Species for the multispecies yield",
        (
            *_BIOLOGY,
            Column("t0", "the age at length zero", ("to",), required=False),
            number_column("f", "the present F per year"),
            number_column("lc", "the present length at first capture", "L50"),
            _L75,
            number_column("lm", "the length at maturity", required=False),
            Column("tr", "the age at recruitment", required=False),
            number_column("tmax", "the greatest age", required=False),
            number_column("catch", "the present catch in tonnes a year", "yield", "landings"),
            _PRICE,
        ),
        "species,linf,winf,k,m,b,t0,f,lc,l75,lm,tr,tmax,catch,price\n"
        "Small fish,20,90,0.9,1.6,3,0,2,8,9,12,0.2,4,300,1\n"
        "Large fish,60,2500,0.3,0.5,3,-0.2,0.9,14,16,35,0.3,12,150,3\n",
    ),
    example=cache(kakinada_trawl),
    example_name="Murty's trawl fishery off Kakinada",
)


class FleetsPanel(SeveralFleetsPanel):
    key = "fleets"
    title = "Species and fleets"
    introduction = (
        "Thompson–Bell for a mixed fishery. Each slider is a fleet's effort, times the present."
    )
    speaks_for = ("fleets",)

    def fleet_names(self, sheet: Sheet) -> list[str]:
        return [name for name in F_AT_LENGTH.frame(sheet) if name not in NOT_FLEETS]

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            *self.fleet_controls(sheet),
            replace(MESH, help=""),
            replace(SPECIES, resets=("mesh",)),
            F_AT_LENGTH,
            BIOMASS_AGAINST,
            Toggle("plus_group", "Each last class is a plus group", default=True, advanced=True),
            Button(
                "add_vpa",
                "Add the stock's VPA",
                "Puts the Length VPA's species into both tables, under the first fleet.",
                action=self.add_vpa,
                advanced=True,
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        # Column by column, since the stock compares a whole table far more slowly.
        columns = {name: F_AT_LENGTH.column(name) for name in F_AT_LENGTH.frame(sheet)}
        return Call(
            multispecies_thompson_bell,
            species=SPECIES.ref,
            f_at_length=columns,
            effort=self.efforts(settings, sheet),
            **picked(settings, ("mesh", "fleet", "plus_group")),
        )

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        warnings = reading_doubts(sheet, SPECIES, F_AT_LENGTH)
        return {self.key: Entry(self.call(settings, sheet), warnings=warnings)}

    def add_vpa(self) -> None:
        """Put the species of the stock's length VPA into both tables, in place of the example."""
        sheet = LengthVPAPanel.declared(self.stock).completed(self.completed(self.stock.sheet))
        tables = (SPECIES, F_AT_LENGTH)
        species, f = [None if table.is_example(sheet) else table.frame(sheet) for table in tables]
        vpa = sheet.get(LengthVPAPanel.key)
        frames = with_species(species, f, vpa, sheet.find(Ref("selection")))
        label = f"{vpa.subject or 'The VPA'}: "
        earlier = () if species is None else SPECIES.entry_in(sheet).warnings
        doubts = tuple(text for text in earlier if not text.startswith(label))
        doubts += tuple(text.reworded(label + text) for text in vpa.warnings)
        self.set(
            **{
                table.name: Entry(frame, "Your table", warnings=doubts)
                for table, frame in zip(tables, frames, strict=True)
            }
        )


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
