"""The tables of species and fleets."""

from functools import cache

from fisat_widgets.data.kinds import Column, TableKind
from fisat_widgets.methods.yields.examples import kakinada_trawl, simulated_fishery
from fisat_widgets.panels.shell.controls import Table
from fisat_widgets.panels.yields.prediction import number_column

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
