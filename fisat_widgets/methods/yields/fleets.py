"""Thompson and Bell's prediction by length, for several species and several fleets."""

from collections.abc import Callable, Mapping
from typing import get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.vpa.inputs import some
from fisat_widgets.methods.vpa.length import Method
from fisat_widgets.methods.yields.forward import Stocks, ThompsonBell, run_forward
from fisat_widgets.methods.yields.species_table import SpeciesTable, Tabular, ogive
from fisat_widgets.warning import caution

NOT_FLEETS = ("species", "length", "price")


class _Grid:
    """The rows of F at length, laid out with a row for each species and a column for each class."""

    def __init__(self, species: SpeciesTable, table: SpeciesTable) -> None:
        self.owner = pd.Index(species.species).get_indexer(table.species)
        table.refuse(self.owner < 0, "this species is not in the table of species")
        counts = np.bincount(self.owner, minlength=len(species.species))
        species.refuse(counts < 2, "f_at_length needs two or more rows for this species")
        self.lengths = table.numbers("length")
        order = np.lexsort((self.lengths, self.owner))
        places = np.arange(counts.max())
        self.used, self.last = places < counts[:, None], places == counts[:, None] - 1
        # A short row is padded with its last class.
        starts = (counts.cumsum() - counts)[:, None]
        self.rows = order[starts + np.minimum(places, counts[:, None] - 1)]
        steps = np.diff(self.lengths[self.rows])
        self.widths = steps[:, :1]
        uneven = (np.abs(steps - self.widths) > 1e-3 * self.widths) | (steps == 0)
        self.refuse(
            table,
            np.pad(uneven, ((0, 0), (1, 0))),
            "the lengths of a species must rise in equal steps, with no gap or repeat. Give every "
            "class a row, with F = 0 where nothing is caught",
        )

    def refuse(self, table: SpeciesTable, cells: np.ndarray, cause: str) -> None:
        wrong = np.zeros(len(self.lengths), bool)
        wrong[self.rows[cells & self.used]] = True
        table.refuse(wrong, cause)


def multispecies_thompson_bell(
    species: Tabular,
    f_at_length: Tabular,
    *,
    effort: float | Mapping[str, float] = 1.0,
    mesh: float = 1.0,
    fleet: str | None = None,
    plus_group: bool = True,
    method: Method = "exact",
) -> ThompsonBell:
    """Run each species' recruits forward under the F of every fleet, times that fleet's effort.

    Parameters
    ----------
    species : DataFrame or dict
        A row for each, with the columns species, linf, k and m (per year), winf (grams) and
        recruits (fish that enter its first class in a year). Optional: b (3), price (per kg), and
        the l50 and l75 of the gear whose mesh is to change.
    f_at_length : DataFrame or dict
        The columns species and length (mid-lengths, in the unit of that species' linf), optionally
        price, and for each fleet a column of its F per year, headed by its name.
    effort : float or dict, default 1.0
        A multiple of the present effort, for all fleets or for some by name.
    mesh : float, default 1.0
        A multiple of the present mesh size, which stretches the selection curve.
    fleet : str, optional
        The fleet whose mesh changes, and whose effort the curves vary. By default all.
    plus_group : bool, default True
        The last class of each species holds all longer fish too.
    method : {"exact", "jones"}, default "exact"
        "jones" for F from Jones' approximate VPA.

    Returns
    -------
    ThompsonBell
        `total_yield` and `msy` in tonnes a year, and the curves against effort and mesh.
    """
    kinds, table = SpeciesTable("species", species), SpeciesTable("f_at_length", f_at_length)
    names, grid = kinds.names(), _Grid(kinds, table)
    fleets = tuple(column for column in table.columns if column not in NOT_FLEETS)
    if not fleets:
        raise InputError("f_at_length needs a column of F for each fleet, headed by its name.")
    linf, k, m, winf = (kinds.numbers(name)[:, None] for name in ("linf", "k", "m", "winf"))
    checks.flag("plus_group", plus_group)
    lengths, plus = grid.lengths[grid.rows], grid.last & bool(plus_group)
    lower, upper = (lengths - grid.widths / 2).clip(min=0), lengths + grid.widths / 2
    grid.refuse(
        table,
        np.where(plus, lower, upper) >= linf,
        "this class reaches L∞. Check the unit, or end the species with a plus group below L∞",
    )
    crossed = grid.used & ~plus
    years = np.log(np.where(crossed, linf - lower, 1) / np.where(crossed, linf - upper, 1)) / k
    weighed_at = np.where(plus, (lower + linf) / 2, lengths)
    prices = table.prices(kinds.numbers("price", np.nan, low=0)[grid.owner])
    stocks = Stocks(
        fleets=fleets,
        f=np.array([table.numbers(name, low=0) for name in fleets])[:, grid.rows] * grid.used,
        m=m,
        years=np.where(plus, np.inf, years),
        weights=winf * (weighed_at / linf) ** kinds.exponents()[:, None],
        prices=None if prices is None else prices[grid.rows],
        recruits=kinds.numbers("recruits"),
        capture=_capture(kinds, weighed_at),
        exact=checks.one_of("method", method, get_args(Method)) == "exact",
    )
    warnings = kinds.unit_warnings("l50")
    if (short := kinds.species[upper[:, -1] < 0.4 * linf[:, 0]]).size:
        warnings.append(
            caution(
                "unit_slip",
                f"The classes of {some(map(str, short))} end far below L∞. Check that both tables "
                "are in the same unit of length.",
            )
        )
    return run_forward(stocks, effort, mesh, fleet, warnings, species=names)


def _capture(kinds: SpeciesTable, lengths: Floats) -> Callable[[Floats], Floats] | None:
    l50, l75 = (kinds.numbers(name, np.nan) for name in ("l50", "l75"))
    if np.isnan(l50).all() and np.isnan(l75).all():
        return None
    kinds.refuse(~(l75 > l50), "give l50, and an l75 above it, for every species or for none")
    kinds.refuse(l50 >= kinds.numbers("linf"), "l50 must be below L∞")
    return lambda meshes: ogive(lengths / meshes[:, None, None], l50[:, None], l75[:, None])
