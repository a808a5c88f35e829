"""Example tables: Murty's trawl fishery off Kakinada, and a simulated mixed fishery."""

from typing import Literal

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.methods import literature
from fisat_widgets.methods.yields.multispecies import ogive

_SPECIES = ("N. japonicus", "J. carutta", "L. bindus", "S. insidiator")
_TABLE_1 = {
    "year": (1980, 1981, 1982, 1983),
    "all trawl catch": (9911, 9275, 16554, 21857),
    "demersal groups": (7155, 6928, 9854, 14053),
    "sciaenids, silverbellies and threadfin breams": (2348, 1641, 2712, 3977),
    "N. japonicus": (261, 201, 632, 365),
    "J. carutta": (410, 132, 60, 167),
    "L. bindus": (269, 246, 428, 612),
    "S. insidiator": (168, 252, 323, 725),
    "effort in units": (48144, 42954, 62000, 50450),
    "effort in hours": (322655, 384436, 459599, 328461),
}
_TABLE_2 = {
    "linf": (339.0, 333.3, 158.4, 123.0),
    "winf": (389.7, 529.0, 54.7, 28.0),
    "k": (0.52, 0.44, 0.58, 1.20),
    "t0": (-0.16, -0.0002, -0.024, -0.01),
    "m": (1.1, 1.0, 1.5, 2.6),
    "f": (1.6, 4.1, 2.9, 4.6),
    "lc": (120.0, 130.0, 57.0, 80.0),
    "lm": (125.0, 155.0, 80.0, 90.0),
    "tr": (0.15, 0.54, 0.17, 0.20),
    "tmax": (4.26, 3.29, 3.89, 2.51),
}


def kakinada_trawl(table: Literal["species", "catches"] = "species") -> pd.DataFrame:
    """V. Sriramachandra Murty's figures for the trawl fishery off Kakinada, India, in 1980–83.

    The cod-end mesh was 15.6 mm.

    Parameters
    ----------
    table : {"species", "catches"}, default "species"
        "species" is the parameters of his Table 2 (mm, grams, years) with the mean catches in
        tonnes, ready for `multispecies_yield`. "catches" is his Table 1.

    Returns
    -------
    DataFrame
        Its `attrs["credit"]` names the source.
    """
    frame = pd.DataFrame(_TABLE_1)
    if checks.one_of("table", table, ("species", "catches")) == "species":
        catch = frame[list(_SPECIES)].mean().round().to_numpy()
        frame = pd.DataFrame({"species": _SPECIES, **_TABLE_2, "catch": catch})
    frame.attrs["credit"] = literature.MURTY
    return frame


def simulated_fishery(
    species: int = 3, fleets: int = 2, classes: int = 12
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The two tables of `multispecies_thompson_bell`, in cm. Later fleets take larger fish."""
    linf = np.geomspace(24, 72, species).round()
    k = (12 / linf**0.9).round(2)
    l50 = (5 + 0.15 * linf).round(1)
    kinds = pd.DataFrame(
        {
            "species": [f"Species {number + 1}" for number in range(species)],
            "linf": linf,
            "k": k,
            "m": (1.7 * k).round(2),
            "winf": (0.012 * linf**3).round(),
            "recruits": (4e11 / linf**3).round(-4),
            "price": (linf / 20).round(1),
            "l50": l50,
            "l75": (1.15 * l50).round(1),
        }
    )
    widths = (0.8 * linf / (classes + 1)).round(2)
    lengths = widths[:, None] * (np.arange(classes) + 1.5)
    names = ["Trawl", "Longline"] if fleets == 2 else [f"Fleet {n + 1}" for n in range(fleets)]
    table = {
        "species": np.repeat(kinds["species"].to_numpy(), classes),
        "length": lengths.ravel().round(3),
    }
    for name, size in zip(names, np.linspace(1, 2, fleets), strict=True):
        half = size * l50[:, None]
        f = 4 * k[:, None] / (fleets * size) * ogive(lengths, half, 1.15 * half)
        table[name] = f.ravel().round(3)
    return kinds, pd.DataFrame(table)
