"""Thompson and Bell's prediction: from a VPA, from F at age, or for several species and fleets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.selection.curves import LogisticSelection, Selection
from fisat_widgets.methods.vpa.age import AgeVPA
from fisat_widgets.methods.vpa.inputs import for_each
from fisat_widgets.methods.vpa.length import LengthVPA, Method
from fisat_widgets.methods.yields.life import UNIT_SLIP, unit_warnings
from fisat_widgets.methods.yields.multispecies import SpeciesTable, Tabular, ogive
from fisat_widgets.methods.yields.prediction import FishedClasses, ThompsonBell, run_forward
from fisat_widgets.warning import caution


def thompson_bell(
    vpa: LengthVPA,
    *,
    effort: float = 1.0,
    mesh: float = 1.0,
    selection: Selection | None = None,
    prices: float | Sequence[float] | None = None,
    price_limits: Sequence[float] | None = None,
) -> ThompsonBell:
    """Thompson and Bell's prediction: run a length VPA's recruits forward under other fishing.

    Parameters
    ----------
    vpa : LengthVPA
        It gives F at length, M, the recruits and the weights.
    effort, mesh : float, default 1.0
        Multiples of the present effort and mesh size.
    selection : Selection, optional
        The present gear's curve, needed for another mesh. F is rescaled by the new curve over the
        old.
    prices : float or list of float, optional
        Per kg. One for all, one for each class of the VPA, or one for each size grade. Prices by
        class may begin with the empty classes that the VPA skipped.
    price_limits : list of float, optional
        The lengths between size grades, in the unit of the data. One fewer than the prices.

    Returns
    -------
    ThompsonBell
        `total_yield` and `msy` in tonnes a year, and the curves against effort and mesh.

    Examples
    --------
    The present effort gives back the present catch:

    >>> import fisat_widgets as fw
    >>> stock = fw.example()
    >>> vpa = fw.length_vpa(stock.data, stock.growth, stock.m, annual_tonnes=500)
    >>> round(fw.thompson_bell(vpa).total_yield)
    500
    """
    if isinstance(vpa, AgeVPA):
        raise InputError("vpa is by age, so it needs weights: pass it to age_thompson_bell.")
    checks.instance("vpa", vpa, LengthVPA)
    stocks = FishedClasses(
        fleets=("Fleet",),
        f=vpa.f[None, None],
        m=vpa.m[None],
        years=vpa.years[None],
        weights=vpa.weights[None],
        prices=_class_prices(prices, price_limits, vpa),
        recruits=np.array([vpa.recruits]),
        capture=_capture(selection, vpa.weighed_at),
        exact=vpa.method == "exact",
    )
    details = {"raised": vpa.raised, "subject": vpa.subject}
    doubts = unit_warnings("Lc", selection.lc, vpa.growth.linf) if selection else []
    return run_forward(stocks, effort, mesh, None, [*vpa.warnings, *doubts], **details)


def age_thompson_bell(
    ages: Sequence[float],
    weights: Sequence[float],
    *,
    vpa: AgeVPA | None = None,
    f: Sequence[float] | Mapping[str, Sequence[float]] | None = None,
    m: float | Sequence[float] | None = None,
    recruits: float | None = None,
    plus_group: bool = False,
    prices: float | Sequence[float] | None = None,
    effort: float | Mapping[str, float] = 1.0,
    mesh: float = 1.0,
    fleet: str | None = None,
    lengths: Sequence[float] | None = None,
    selection: Selection | None = None,
) -> ThompsonBell:
    """Thompson and Bell's prediction by age: run recruits forward through F at age.

    Parameters
    ----------
    ages : list of float
        In years, at equal steps.
    weights : list of float
        The mean weight at each age, in grams.
    vpa : AgeVPA, optional
        An age VPA, whose mean F, M, mean recruits and plus group are used. Or give those.
    f : list of float or dict, optional
        Per year at each age, or such a list for each fleet by its name.
    m : float or list of float, optional
        Natural mortality per year: one value, or one for each age.
    recruits : float, optional
        The fish that reach the first age in a year.
    plus_group : bool, default False
        The last age holds all older fish too.
    prices : float or list of float, optional
        Per kg: one value, or one for each age.
    effort : float or dict, default 1.0
        A multiple of the present effort, for all fleets or for some by name.
    mesh : float, default 1.0
        A multiple of the present mesh size, which stretches the selection curve.
    fleet : str, optional
        The fleet whose mesh changes, and whose effort the curves vary. By default all.
    lengths : list of float, optional
        The mean length at each age, in the unit of `selection`.
    selection : Selection, optional
        The present gear's curve. Another mesh needs it, and `lengths`.

    Returns
    -------
    ThompsonBell
        `total_yield` and `msy` in tonnes a year, and the curves against effort and mesh.
    """
    steps = _steps(checks.numbers("ages", ages, low=0))
    count, warnings = len(steps), []
    checks.flag("plus_group", plus_group)
    if vpa is not None:
        _check_vpa(vpa, ages, given=(f, m, recruits))
        f, m, recruits = vpa.mean_f.tolist(), vpa.m.tolist(), vpa.mean_numbers_at(0)
        plus_group, warnings = vpa.plus_group, list(vpa.warnings)
    elif f is None or m is None or recruits is None:
        raise InputError(
            "Give f, m and recruits, or an age VPA to take them from.", code="value_needed"
        )
    fleets = f if isinstance(f, Mapping) else {"Fleet": f}
    if not fleets:
        raise InputError("f must hold at least one fleet.")
    checks.same_length(ages=steps, weights=checks.positives("weights", weights))
    stocks = FishedClasses(
        fleets=tuple(fleets),
        f=np.array([[for_each("f", each, count, "ages", zero=True)] for each in fleets.values()]),
        m=for_each("m", m, count, "ages")[None],
        years=np.append(steps[:-1], np.inf if plus_group else steps[-1])[None],
        weights=np.array([weights], dtype=float),
        prices=None
        if prices is None
        else for_each("prices", prices, count, "ages", zero=True)[None],
        recruits=np.array([checks.positive("recruits", recruits)]),
        capture=None,
    )
    if selection is not None:
        if lengths is None:
            raise InputError("A selection curve needs lengths: the mean length at each age.")
        checks.same_length(ages=steps, lengths=checks.positives("lengths", lengths))
        stocks = replace(stocks, capture=_capture(selection, np.array(lengths, dtype=float)))
        if selection.lc < UNIT_SLIP * max(lengths):
            text = "Lc is far below the lengths at age. Check that both are in one unit."
            warnings.append(caution("unit_slip", text))
    return run_forward(stocks, effort, mesh, fleet, warnings, raised=vpa is None or vpa.raised)


def _steps(ages: Floats) -> Floats:
    steps = np.diff(ages)
    if not steps.size or steps.min() <= 0 or np.ptp(steps) > 0.02 * steps.min():
        raise InputError(
            "ages must be two or more, and rise in equal steps with no gap.", code="uneven_steps"
        )
    return np.full(len(ages), steps.mean())


def _check_vpa(vpa: AgeVPA, ages: Sequence[float], given: tuple[object, ...]) -> None:
    checks.instance("vpa", vpa, AgeVPA)
    if any(each is not None for each in given):
        raise InputError("Give either vpa, or f, m and recruits, and not both.")
    if len(ages) != len(vpa.ages) or not np.allclose(ages, vpa.ages, atol=1e-3):
        raise InputError(
            f"The weights are for the ages {listed(ages, 20)}, but the VPA has "
            f"{listed(vpa.ages, 20)}. Give a weight for each of the VPA's ages.",
            code="unequal_ages",
        )


def _capture(selection: Selection | None, lengths: Floats) -> Callable[[Floats], Floats] | None:
    if selection is None:
        return None
    if checks.instance("selection", selection, Selection).lc >= lengths.max():
        raise InputError(
            f"The selection curve's Lc ({selection.lc:.4g}) is above every length here. Check that "
            "both are in the same unit.",
            code="curve_unlike_lengths",
        )
    return lambda meshes: selection.at(lengths / meshes[:, None, None])


def _class_prices(
    prices: float | Sequence[float] | None, limits: Sequence[float] | None, vpa: LengthVPA
) -> Floats | None:
    midlengths = vpa.midlengths
    graded = limits is not None and np.size(limits) > 0
    if prices is None and not graded:
        return None
    if not graded:
        if prices is not None and np.size(prices) == vpa.skipped + len(midlengths):
            return checks.numbers("prices", prices, 0)[None, vpa.skipped :]
        of = "classes (or give price_limits, the lengths between size grades)"
        return for_each("prices", prices, len(midlengths), of, zero=True)[None]
    between = checks.positives("price_limits", limits)
    if prices is None or np.size(prices) != len(between) + 1 or np.any(np.diff(between) <= 0):
        raise InputError(
            f"price_limits must rise, and its {len(between) + 1} size grades need as many prices."
        )
    return checks.numbers("prices", prices, 0)[np.searchsorted(between, midlengths, "right")][None]


NOT_FLEETS = ("species", "length", "price")


class _FAtLength:
    """The rows of F at length, laid out with a row for each species and a column for each class."""

    def __init__(self, species: SpeciesTable, table: SpeciesTable) -> None:
        self.owner = pd.Index(species.species).get_indexer(table.species)
        table.refuse(
            self.owner < 0, "unknown_species", "this species is not in the table of species"
        )
        counts = np.bincount(self.owner, minlength=len(species.species))
        species.refuse(
            counts < 2, "too_few_rows", "f_at_length needs two or more rows for this species"
        )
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
            "uneven_steps",
            "the lengths of a species must rise in equal steps, with no gap or repeat. Give every "
            "class a row, with F = 0 where nothing is caught",
        )

    def refuse(self, table: SpeciesTable, cells: np.ndarray, code: str, cause: str) -> None:
        wrong = np.zeros(len(self.lengths), bool)
        wrong[self.rows[cells & self.used]] = True
        table.refuse(wrong, code, cause)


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
    names, classes = kinds.names(), _FAtLength(kinds, table)
    fleets = tuple(column for column in table.columns if column not in NOT_FLEETS)
    if not fleets:
        raise InputError(
            "f_at_length needs a column of F for each fleet, headed by its name.", code="no_fleets"
        )
    linf, k, m, winf = (kinds.numbers(name)[:, None] for name in ("linf", "k", "m", "winf"))
    checks.flag("plus_group", plus_group)
    lengths, plus = classes.lengths[classes.rows], classes.last & bool(plus_group)
    lower, upper = (lengths - classes.widths / 2).clip(min=0), lengths + classes.widths / 2
    classes.refuse(
        table,
        np.where(plus, lower, upper) >= linf,
        "class_above_linf",
        "this class reaches L∞. Check the unit, or end the species with a plus group below L∞",
    )
    crossed = classes.used & ~plus
    years = np.log(np.where(crossed, linf - lower, 1) / np.where(crossed, linf - upper, 1)) / k
    weighed_at = np.where(plus, (lower + linf) / 2, lengths)
    prices = table.prices(kinds.numbers("price", np.nan, low=0)[classes.owner])
    stocks = FishedClasses(
        fleets=fleets,
        f=np.array([table.numbers(name, low=0) for name in fleets])[:, classes.rows] * classes.used,
        m=m,
        years=np.where(plus, np.inf, years),
        weights=winf * (weighed_at / linf) ** kinds.exponents()[:, None],
        prices=None if prices is None else prices[classes.rows],
        recruits=kinds.numbers("recruits"),
        capture=_species_capture(kinds, weighed_at),
        exact=checks.one_of("method", method, get_args(Method)) == "exact",
    )
    warnings = kinds.unit_warnings("l50")
    if (short := kinds.species[upper[:, -1] < 0.4 * linf[:, 0]]).size:
        text = (
            f"The classes of {listed(map(str, short))} end far below L∞. Check that both "
            "tables are in the same unit of length."
        )
        warnings.append(caution("unit_slip", text))
    return run_forward(stocks, effort, mesh, fleet, warnings, species=names)


def _species_capture(kinds: SpeciesTable, lengths: Floats) -> Callable[[Floats], Floats] | None:
    l50, l75 = (kinds.numbers(name, np.nan) for name in ("l50", "l75"))
    if np.isnan(l50).all() and np.isnan(l75).all():
        return None
    kinds.refuse(
        ~(l75 > l50),
        "l75_below_l50",
        "give l50, and an l75 above it, for every species or for none",
    )
    kinds.refuse(l50 >= kinds.numbers("linf"), "length_above_linf", "l50 must be below L∞")
    return lambda meshes: ogive(lengths / meshes[:, None, None], l50[:, None], l75[:, None])


def with_species(
    species: pd.DataFrame | None,
    f_at_length: pd.DataFrame | None,
    vpa: LengthVPA,
    selection: Selection | None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The two tables with this VPA's species added or renewed. Its F goes to the first fleet."""
    if not vpa.raised:
        raise InputError(
            "The length VPA is of a sample only, and species can be added together only at their "
            "true numbers. Give it the catch first.",
            code="sample_only",
        )
    midway = np.isclose(vpa.weighed_at[-1], (vpa.edges[-2] + vpa.growth.linf) / 2)
    if np.ptp(vpa.m) or not (vpa.plus_group and midway) or vpa.method != "exact":
        raise InputError(
            "The tables need an exact length VPA, with one M and a plus group weighed midway to L∞."
        )
    name, growth = vpa.subject or "This stock", vpa.growth
    row = {"species": name, "linf": growth.linf, "winf": vpa.a * growth.linf**vpa.b, "k": growth.k}
    row |= {"m": vpa.m[0], "b": vpa.b, "recruits": vpa.recruits}
    if isinstance(selection, LogisticSelection) and (species is None or "l50" in species):
        row |= {"l50": selection.l50, "l75": selection.l75}
    fleets = [] if f_at_length is None else [n for n in f_at_length if n not in NOT_FLEETS]
    first, *others = fleets or ["Fleet"]
    classes = {"species": name, "length": vpa.midlengths, first: vpa.f} | dict.fromkeys(others, 0.0)

    def joined(old: pd.DataFrame | None, new: pd.DataFrame) -> pd.DataFrame:
        return (
            new if old is None else pd.concat([old[old["species"] != name], new], ignore_index=True)
        )

    return joined(species, pd.DataFrame([row])), joined(f_at_length, pd.DataFrame(classes))
