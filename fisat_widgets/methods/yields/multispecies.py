"""Tables of species, and Murty's multispecies assessment: Beverton and Holt's yields, added."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.vpa.inputs import GRAMS_IN_A_TONNE, KG_IN_A_TONNE
from fisat_widgets.methods.yields import life
from fisat_widgets.methods.yields.life import UNIT_SLIP
from fisat_widgets.methods.yields.prediction import Outcomes, Prediction, predicted
from fisat_widgets.warning import GradedWarning, caution, merged, note

# A data frame, or its columns by name.
Tabular: TypeAlias = pd.DataFrame | Mapping[str, Any]


class SpeciesTable:
    """Its errors name the table, the row and its species, and the column."""

    def __init__(self, name: str, table: Tabular) -> None:
        if not isinstance(table, pd.DataFrame | Mapping):
            raise InputError(f"{name} must be a table, not a {type(table).__name__}.")
        self.name, self.columns = name, {str(column): table[column] for column in table}
        self.species = np.asarray(self._column("species"), dtype=object)
        if self.species.ndim != 1 or not self.species.size:
            raise InputError(f"{name} has no rows.")
        self.refuse(pd.isna(self.species), "value_needed", "the species has no name")

    def _column(self, column: str) -> Any:
        if column not in self.columns:
            raise InputError(f"{self.name} needs a column named {column!r}.", code="column_missing")
        return self.columns[column]

    def names(self) -> tuple[str, ...]:
        """The species of a table that must have one row for each."""
        self.refuse(
            pd.Index(self.species).duplicated(), "repeated_row", "this species has a row already"
        )
        return tuple(map(str, self.species))

    def numbers(self, column: str, blank: Any = None, *, low: float | None = None) -> Floats:
        """Numbers above zero, or from `low` up. `blank` stands in for missing ones, if given."""
        if blank is not None and column not in self.columns:
            return np.zeros(len(self.species)) + blank
        given = self._column(column)
        try:
            values = np.asarray(given, dtype=float)
        except (TypeError, ValueError):
            values = np.asarray(pd.to_numeric(pd.Series(given), errors="coerce"), dtype=float)
            self.refuse(
                np.isnan(values) & np.asarray(pd.notna(given)),
                "not_a_number",
                f"{column} is not a number",
            )
        if values.shape != self.species.shape:
            raise InputError(f"{self.name}: {column} must have a value for each row.")
        absent = np.isnan(values)
        self.refuse(
            np.isinf(values) | absent & (blank is None), "not_a_number", f"{column} needs a number"
        )
        if low is None:
            self.refuse(values <= 0, "not_positive", f"{column} must be above zero")
        else:
            self.refuse(values < low, "out_of_range", f"{column} must be at least {low:g}")
        return values if blank is None else np.where(absent, blank, values)

    def exponents(self) -> Floats:
        b = self.numbers("b", 3.0)
        self.refuse(
            (b < 1) | (b > 5), "out_of_range", "b, the exponent of weight, must be from 1 to 5"
        )
        return b

    def prices(self, blank: Any = np.nan) -> Floats | None:
        """Prices per kg for every row, or None if no row has one."""
        prices = self.numbers("price", blank, low=0)
        if np.isnan(prices).all():
            return None
        self.refuse(
            np.isnan(prices),
            "price_blank",
            "price is blank, though others are given; 0 means worthless",
        )
        return prices

    def unit_warnings(self, *columns: str) -> list[GradedWarning]:
        """Names the species with one of these lengths far below their L∞."""
        least = UNIT_SLIP * self.numbers("linf")
        return [
            caution(
                "unit_slip",
                f"{column} is under a tenth of L∞ for {listed(map(str, short))}. Check that both "
                "are in the same unit.",
            )
            for column in columns
            if (short := self.species[self.numbers(column, np.nan) < least]).size
        ]

    def refuse(self, wrong: Flags, code: str, cause: str) -> None:
        if wrong.any():
            row = int(wrong.argmax())
            raise InputError(
                f"{self.name}, row {row + 1} ({self.species[row]}): {cause}.", code=code
            )


def ogive(lengths: Floats, l50: Floats, l75: Floats) -> Floats:
    """Logistic probabilities of capture, for many curves at once."""
    logit = (lengths - l50) * (np.log(3) / (l75 - l50))
    return 1 / (1 + np.exp(-logit.clip(-400, 40)))


class MultispeciesYield(Prediction):
    """`recruits`: for each of the `species`, the fish that reach its age tr in a year."""

    title = "Multispecies yield"
    assumes = (
        "The present catches are a steady state, recruitment never changes, every F goes with "
        "effort and every Lc with the mesh, and species do not affect each other. Biomass is of "
        "catchable fish."
    )
    references = (literature.MURTY, literature.BEVERTON_HOLT_1957)

    recruits: Floats


@dataclass(frozen=True, eq=False)
class _Species:
    """Columns with a row for each species. Lengths are shares of L∞; no `l75` is a knife edge."""

    k: Floats
    m: Floats
    f: Floats
    b: Floats
    first: Floats
    last: Floats
    lc: Floats
    l75: Floats | None = None

    def per_recruit(self, efforts: Floats, meshes: Floats) -> tuple[Floats, Floats]:
        """Yield and catchable biomass over W∞, with a row for each effort or mesh."""
        mesh, f = meshes[:, None, None], efforts[:, None, None] * self.f
        if self.l75 is None:
            lc = np.clip(mesh * self.lc, self.first, self.last)
            edges = np.concatenate(np.broadcast_arrays(self.first, lc, self.last), axis=-1)
            capture = np.array([0.0, 1.0])
        else:
            edges = self.first + (self.last - self.first) * np.linspace(0, 1, life.THIN_CLASSES + 1)
            middles = (edges[:, :-1] + edges[:, 1:]) / 2
            capture = ogive(middles / mesh, self.lc, self.l75)
        z_over_k = (self.m + f * capture) / self.k
        biomass = life.class_biomass(edges, z_over_k, self.b, thin=self.l75 is not None) / self.k
        catchable = (biomass * capture).sum(axis=-1)
        return f[..., 0] * catchable, catchable


def multispecies_yield(
    species: Tabular,
    *,
    effort: float = 1.0,
    mesh: float = 1.0,
    exclude: Sequence[str] = (),
    ogive: bool = False,
    l75_over_lc: float = 1.1,
) -> MultispeciesYield:
    """Murty's multispecies yield: Beverton and Holt's yields, scaled to the catches and added.

    Each species has R = catch/(Y/R) recruits. Effort scales every F, and mesh every Lc.

    Parameters
    ----------
    species : DataFrame or dict
        A row for each, with the columns species, linf and lc (in one unit), winf (grams), k, m and
        f (per year), and catch (tonnes a year). Optional: t0 (0), tr (t0) and tmax (none) in years,
        b (3), l75, price (per kg), and lm, the length at maturity.
    effort, mesh : float, default 1.0
        Multiples of the present effort and mesh size.
    exclude : list of str, optional
        The names of species to leave out.
    ogive : bool, default False
        Logistic selection with L50 at Lc, in place of a knife edge.
    l75_over_lc : float, default 1.1
        The ogive's width, for species without an l75.

    Returns
    -------
    MultispeciesYield
        `total_yield` and `msy` in tonnes a year, and the curves against effort and mesh.

    Examples
    --------
    The present fishing gives the present catch:

    >>> import fisat_widgets as fw
    >>> species = fw.kakinada_trawl()
    >>> round(fw.multispecies_yield(species).total_yield) == round(species["catch"].sum())
    True
    """
    table = SpeciesTable("species", species)
    names = np.array(table.names())
    exclude = np.atleast_1d(np.asarray(exclude, dtype=object)).tolist()
    used = ~np.isin(names, [checks.one_of("exclude", name, names.tolist()) for name in exclude])
    if not used.any():
        raise InputError("Every species is left out. Keep at least one.", code="nothing_left")
    columns, warnings = _columns(table, ogive, l75_over_lc)
    warnings += merged(table.unit_warnings("lc", "lm"))
    kinds = _Species(**{name: column[used, None] for name, column in columns.items()})
    present = kinds.per_recruit(np.ones(1), np.ones(1))[0][0]
    if (uncaught := names[used][~(present > 1e-200)]).size:
        raise InputError(f"No {listed(uncaught)} lives to be caught. Check its M, K and Lc.")
    scale, prices = table.numbers("catch")[used] / present, table.prices()

    def model(efforts: Floats, meshes: Floats) -> Outcomes:
        yields, biomass = (scale * each for each in kinds.per_recruit(efforts, meshes))
        values = yields * (0 if prices is None else KG_IN_A_TONNE * prices[used])
        totals = (each.sum(axis=1, keepdims=True) for each in (yields, values))
        return Outcomes(yields, values, biomass, *totals)

    young = table.numbers("lc") * checks.positive("mesh", mesh) < table.numbers("lm", np.nan)
    if np.any(young & used):
        text = (
            f"Lc is below the length at maturity for {listed(names[young & used])}, so "
            "recruitment may fall, which this model cannot show."
        )
        warnings.append(caution("lc_below_maturity", text))
    return MultispeciesYield(
        **predicted(model, effort, mesh, priced=prices is not None, meshed=True, warnings=warnings),
        species=tuple(names[used].tolist()),
        recruits=scale * GRAMS_IN_A_TONNE / table.numbers("winf")[used],
    )


def _columns(
    table: SpeciesTable, ogive: bool, l75_over_lc: float
) -> tuple[dict[str, Floats], list[GradedWarning]]:
    linf, k, lc = (table.numbers(name) for name in ("linf", "k", "lc"))
    t0 = table.numbers("t0", 0.0, low=-np.inf)
    tr, tmax = table.numbers("tr", t0, low=-np.inf), table.numbers("tmax", np.inf)
    table.refuse(lc >= linf, "length_above_linf", "Lc must be below L∞, or no fish is ever caught")
    table.refuse(tr < t0, "tr_before_t0", "tr is before t0, when fish have no length yet")
    first, last = (-np.expm1(-k * (age - t0).clip(min=0)) for age in (tr, tmax))
    table.refuse(
        last <= np.maximum(first, lc / linf),
        "tmax_too_low",
        "tmax must be above tr and the age at Lc",
    )
    columns = {"k": k, "m": table.numbers("m"), "f": table.numbers("f"), "b": table.exponents()}
    columns |= {"first": first, "last": last, "lc": lc / linf}
    if not checks.flag("ogive", ogive):
        return columns, []
    width = checks.number("l75_over_lc", l75_over_lc, 1.01, 3)
    l75 = table.numbers("l75", width * lc)
    table.refuse(l75 <= lc, "l75_below_l50", "l75 must be above Lc")
    assumed = table.species[np.isnan(table.numbers("l75", np.nan))]
    warning = note(
        "l75_assumed", f"L75 is assumed to be {width:g} times Lc for {listed(map(str, assumed))}."
    )
    return columns | {"l75": l75 / linf}, [warning] * bool(assumed.size)
