"""Yield, value and biomass against effort and mesh, and Thompson and Bell's sums for them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.solving import peak
from fisat_widgets.methods.vpa.catch_equation import dying_share
from fisat_widgets.methods.vpa.inputs import GRAMS_IN_A_TONNE, KG_IN_A_TONNE
from fisat_widgets.warning import GradedWarning, caution, merged, note

_NO_MAXIMUM = {
    ("yields", "effort"): "no_maximum_yield",
    ("values", "effort"): "no_maximum_value",
    ("yields", "mesh"): "no_best_mesh",
}
_EFFORTS = np.concatenate(
    [np.linspace(0, 0.5, 11), np.linspace(0.6, 3, 25), np.geomspace(3, 30, 9)[1:]]
)
_MESHES = np.concatenate([np.linspace(0.4, 2.5, 22), np.geomspace(2.5, 8, 7)[1:]])
_FLEETS_LISTED = 4


@dataclass(frozen=True, eq=False)
class Outcomes:
    """A row for each way of fishing, and a column for each species or fleet. Tonnes, and money."""

    species_yields: Floats
    species_values: Floats
    species_biomass: Floats
    fleet_yields: Floats
    fleet_values: Floats

    @property
    def yields(self) -> Floats:
        return self.species_yields.sum(axis=1)

    @property
    def values(self) -> Floats:
        return self.species_values.sum(axis=1)

    @property
    def biomass(self) -> Floats:
        return self.species_biomass.sum(axis=1)


# From efforts and meshes, as multiples of the present. One of the two may hold a single value.
Model = Callable[[Floats, Floats], Outcomes]


class Prediction(Result):
    """The steady state at the chosen `effort` and `mesh`, which are multiples of the present.

    total_yield, present_yield, msy: tonnes a year. total_biomass: tonnes.
    total_value, greatest_value: a year, in the money of the prices; None without prices.
    msy, greatest_value: the tops of the curves against effort, at the chosen mesh.
    best_mesh: the top of the curve of yield against mesh, at the chosen effort.
    A top that a curve does not have is None.
    """

    effort: float
    mesh: float
    total_yield: float
    total_value: float | None
    total_biomass: float
    present_yield: float
    msy: float | None
    effort_at_msy: float | None
    greatest_value: float | None
    effort_at_greatest_value: float | None
    best_mesh: float | None
    yield_at_best_mesh: float | None
    efforts: Floats
    against_effort: Outcomes
    meshes: Floats
    against_mesh: Outcomes | None
    species: tuple[str, ...] = ("Stock",)
    fleets: tuple[str, ...] = ("Fleet",)
    effort_label: str = "Effort, times the present"
    raised: bool = True
    _chosen: Outcomes

    def by_species(self) -> pd.DataFrame:
        """Each species' yield, biomass and value at the chosen effort and mesh."""
        at = self._chosen
        columns = {"yield_t": at.species_yields[0], "biomass_t": at.species_biomass[0]}
        return pd.DataFrame({"species": self.species} | self._priced(columns, at.species_values[0]))

    def by_fleet(self) -> pd.DataFrame:
        """Each fleet's yield and value at the chosen effort and mesh."""
        columns = self._priced(
            {"yield_t": self._chosen.fleet_yields[0]}, self._chosen.fleet_values[0]
        )
        return pd.DataFrame({"fleet": self.fleets} | columns)

    def _priced(self, columns: dict[str, Any], values: Floats) -> dict[str, Any]:
        columns = columns | ({} if self.total_value is None else {"value": values})
        return {("" if self.raised else "sample_") + name: each for name, each in columns.items()}

    def estimates(self) -> list[Estimate]:
        scale, times = "" if self.raised else " (sample only)", "× present"
        tonnes, money = f"t a year{scale}", f"a year, in the prices' money{scale}"
        lines = [Estimate("Yield", self.total_yield, tonnes)]
        if 1 < len(self.fleets) <= _FLEETS_LISTED:
            parts = zip(self.fleets, self._chosen.fleet_yields[0].tolist(), strict=True)
            lines += [Estimate(f"Yield of {name}", part, tonnes) for name, part in parts]
        lines += [
            Estimate("Biomass", self.total_biomass, f"t{scale}"),
            Estimate("MSY", self.msy, tonnes),
            Estimate("Effort at MSY", self.effort_at_msy, "×"),
        ]
        if self.total_value is not None:
            lines += [
                Estimate("Value", self.total_value, money),
                Estimate("Greatest value", self.greatest_value, f"a year{scale}"),
                Estimate("Effort at greatest value", self.effort_at_greatest_value, "×"),
            ]
        return lines + [Estimate("Best mesh", self.best_mesh, times)] * bool(self.against_mesh)

    def meaning(self) -> str:
        def share(tonnes: float) -> str:
            return f"{tonnes / self.present_yield:.1%}"

        text = f"In the long run this fishing gives {share(self.total_yield)} of the present yield."
        if self.msy is not None:
            text += f" The best effort at this mesh gives {share(self.msy)}."
        if self.yield_at_best_mesh is not None:
            text += f" The best mesh at this effort gives {share(self.yield_at_best_mesh)}."
        return text

    def to_frame(self) -> pd.DataFrame:
        """The curve against effort, and then that against mesh."""
        tables = [self._table(self.efforts, self.mesh, self.against_effort)]
        if self.against_mesh:
            tables.append(self._table(self.effort, self.meshes, self.against_mesh))
        return pd.concat(tables, ignore_index=True)

    def _table(self, effort: Any, mesh: Any, at: Outcomes) -> pd.DataFrame:
        columns = self._priced({"yield_t": at.yields, "biomass_t": at.biomass}, at.values)
        parts = (
            ("fleet", self.fleets, at.fleet_yields),
            ("species", self.species, at.species_yields),
        )
        for kind, names, yields in parts:
            if len(names) > 1:
                columns |= {f"yield_t, {kind} {n}": y for n, y in zip(names, yields.T, strict=True)}
        return pd.DataFrame({"effort": effort, "mesh": mesh} | columns)


def predicted(
    model: Model,
    effort: float,
    mesh: float,
    *,
    priced: bool,
    meshed: bool,
    warnings: list[GradedWarning],
    present_yield: float | None = None,
) -> dict[str, Any]:
    """The fields of a `Prediction`. `meshed` says whether the model can change the mesh."""
    efforts = np.array([checks.number("effort", effort, 0, 100)])
    meshes, one = np.array([checks.number("mesh", mesh, 0.1, 10)]), np.ones(1)
    present_yield = float(model(one, one).yields[0]) if present_yield is None else present_yield
    if not present_yield > 0:
        raise InputError(
            "The present fishing catches nothing. Check F, the weights and recruits.",
            code="no_catch",
        )
    chosen, warnings = model(efforts, meshes), list(warnings)

    def top(what: str, along: str, places: Floats, curve: Outcomes) -> tuple[float | None, ...]:
        def heights(at: Floats) -> Floats:
            return getattr(model(at, meshes) if along == "effort" else model(efforts, at), what)

        best = peak(heights, places, getattr(curve, what))
        if best is None:
            text = _no_maximum(what, along, places, getattr(curve, what))
            warnings.append(note(_NO_MAXIMUM[what, along], text))
            return None, None
        return best, float(heights(np.array([best]))[0])

    all_efforts, all_meshes = np.union1d(_EFFORTS, efforts), np.union1d(_MESHES, meshes)
    by_effort, by_mesh = model(all_efforts, meshes), model(efforts, all_meshes) if meshed else None
    effort_at_msy, msy = top("yields", "effort", all_efforts, by_effort)
    richest = top("values", "effort", all_efforts, by_effort) if priced else (None, None)
    best_mesh = top("yields", "mesh", all_meshes, by_mesh) if by_mesh else (None, None)
    if effort_at_msy is not None and effort_at_msy > 3:
        warnings.append(
            caution(
                "msy_extrapolated",
                f"MSY lies at {effort_at_msy:.2g} times the effort, where recruitment would "
                "probably fail. Do not take it for a target.",
            )
        )
    return {
        "effort": float(effort),
        "mesh": float(mesh),
        "total_yield": float(chosen.yields[0]),
        "total_value": float(chosen.values[0]) if priced else None,
        "total_biomass": float(chosen.biomass[0]),
        "present_yield": present_yield,
        "msy": msy,
        "effort_at_msy": effort_at_msy,
        "effort_at_greatest_value": richest[0],
        "greatest_value": richest[1],
        "best_mesh": best_mesh[0],
        "yield_at_best_mesh": best_mesh[1],
        "efforts": all_efforts,
        "against_effort": by_effort,
        "meshes": all_meshes,
        "against_mesh": by_mesh,
        "_chosen": chosen,
        "warnings": tuple(warnings),
    }


def _no_maximum(what: str, along: str, places: Floats, heights: Floats) -> str:
    curve = f"{'Yield' if what == 'yields' else 'Value'} has no maximum against {along}"
    if np.ptp(heights) <= 1e-9 * heights.max():
        return f"{curve}: it does not change."
    if heights[0] > heights[-1]:
        return f"{curve}: it is highest at the least tried, {places[0]:g} times the present."
    risk = " That does not make heavy fishing safe." * (along == "effort")
    return f"{curve}: it is still rising at {places[-1]:g} times the present.{risk}"


_SMALLER_MESH = caution(
    "smaller_mesh",
    "A smaller mesh would catch sizes that are scarce or absent in the present catch, so their F "
    "is poorly known.",
)


class ThompsonBell(Prediction):
    """`catch`: fish caught a year at the chosen effort and mesh, by species (rows) and class."""

    title = "Thompson–Bell"
    assumes = (
        "Recruitment, growth, M and prices stay as they are, F goes with effort, and species do "
        "not affect each other. The first years after a change are not shown."
    )
    references = (literature.THOMPSON_BELL_1934,)

    catch: Floats


@dataclass(frozen=True, eq=False)
class FishedClasses:
    """Tables with a row for each species and a column for each class, and `f` has one per fleet.

    years: the time in the class; infinite in a plus group, and zero where a short row is padded.
    weights: grams. prices: per kg. recruits: fish a year, for each species.
    capture: the probabilities of capture at some multiples of the present mesh, a table for each.
    exact: the catch equation, and not Jones' approximation.
    """

    fleets: tuple[str, ...]
    f: Floats
    m: Floats
    years: Floats
    weights: Floats
    prices: Floats | None
    recruits: Floats
    capture: Callable[[Floats], Floats] | None
    exact: bool = True

    def standing(self, f: Floats) -> Floats:
        """The mean numbers in the sea under these total values of F."""
        dying = dying_share(f, self.m, self.years, self.exact)
        entering = np.empty_like(dying)
        entering[..., 0], entering[..., 1:] = self.recruits, 1 - dying[..., :-1]
        np.cumprod(entering, axis=-1, out=entering)
        entering *= dying
        entering /= f + self.m
        return entering


class _Fishing:
    """Some fleets keep their `held` efforts, while the `varied` ones change effort and mesh."""

    def __init__(self, stocks: FishedClasses, held: Floats, varied: Floats) -> None:
        self.stocks, self.held, self.varied = stocks, held, varied
        self.held_f, self.varied_f = (np.tensordot(each, stocks.f, 1) for each in (held, varied))
        self.tonnes = stocks.weights / GRAMS_IN_A_TONNE
        prices = 0 * self.tonnes if stocks.prices is None else stocks.prices
        self.per_tonne = prices * KG_IN_A_TONNE
        by_fleet = np.concatenate([stocks.f, stocks.f * self.per_tonne])
        self.by_fleet = by_fleet.reshape(len(by_fleet), -1).T
        self._kept = stocks.capture(np.ones(1)) if stocks.capture else None

    def mesh_effect(self, meshes: Floats) -> Floats:
        """The new ogive over the old. A class is never fished harder than the hardest is now.

        Without that limit, a few stray small fish over a probability near zero give a huge F.
        """
        if self.stocks.capture is None or self._kept is None or np.all(meshes == 1):
            return np.ones((len(meshes), 1, 1))
        known = (self._kept > 1e-200) & (self.varied_f > 1e-100)
        most = self.varied_f.max(axis=1, keepdims=True) / np.where(known, self.varied_f, 1)
        ratio = self.stocks.capture(meshes) / np.where(known, self._kept, 1)
        return np.where(known, np.minimum(ratio, most), 1)

    def state(self, efforts: Floats, meshes: Floats) -> tuple[Floats, Floats, Floats]:
        """The multiple of the varied fleets' F, the total F, and the mean numbers."""
        multiple = efforts[:, None, None] * self.mesh_effect(meshes)
        f = self.held_f + multiple * self.varied_f
        return multiple, f, self.stocks.standing(f)

    def __call__(self, efforts: Floats, meshes: Floats) -> Outcomes:
        multiple, f, biomass = self.state(efforts, meshes)
        biomass *= self.tonnes
        rows, fleets = len(biomass), len(self.held)
        by_fleet = np.tile(self.varied, 2) * (
            (biomass * multiple).reshape(rows, -1) @ self.by_fleet
        )
        if self.held.any():
            by_fleet += np.tile(self.held, 2) * (biomass.reshape(rows, -1) @ self.by_fleet)
        f *= biomass
        values = np.einsum("rsc,sc->rs", f, self.per_tonne)
        return Outcomes(
            f.sum(axis=2), values, biomass.sum(axis=2), by_fleet[:, :fleets], by_fleet[:, fleets:]
        )


def run_forward(
    stocks: FishedClasses,
    effort: float | Mapping[str, float],
    mesh: float,
    fleet: str | None,
    warnings: list[GradedWarning],
    **details: Any,
) -> ThompsonBell:
    """The prediction, with curves that vary one `fleet`, or all of them together."""
    if checks.number("mesh", mesh) != 1 and stocks.capture is None:
        raise InputError(
            "Another mesh needs the present gear's selection curve, or L50 and L75.",
            code="selection_needed",
        )
    efforts = _efforts(effort, stocks.fleets)
    if fleet is not None:
        varied = np.array(stocks.fleets) == checks.one_of("fleet", fleet, stocks.fleets)
        fishing = _Fishing(stocks, efforts * ~varied, varied.astype(float))
        chosen, label = efforts[varied][0], f"Effort of {fleet}, times the present"
    elif np.ptp(efforts) == 0:
        fishing = _Fishing(stocks, 0 * efforts, np.ones_like(efforts))
        chosen, label = efforts[0], "Effort, times the present"
    else:
        fishing = _Fishing(stocks, 0 * efforts, efforts)
        chosen, label = 1.0, "Effort of all fleets, times that chosen"
    present_f = stocks.f.sum(axis=0)
    fields = predicted(
        fishing,
        chosen,
        mesh,
        priced=stocks.prices is not None,
        meshed=stocks.capture is not None,
        warnings=warnings + [_SMALLER_MESH] * (mesh < 1),
        present_yield=float(np.sum(stocks.standing(present_f) * present_f * fishing.tonnes)),
    )
    doubts = _doubts(fishing, chosen, mesh, "At this effort")
    if not doubts and fields["effort_at_msy"]:
        doubts = _doubts(fishing, fields["effort_at_msy"], mesh, "At MSY")
    fields["warnings"] = tuple(merged([*fields["warnings"], *doubts]))
    _, f, standing = fishing.state(np.array([chosen]), np.array([mesh]))
    catch = (f * standing)[0]
    return ThompsonBell(**fields, **details, fleets=stocks.fleets, effort_label=label, catch=catch)


def _efforts(effort: float | Mapping[str, float], fleets: tuple[str, ...]) -> Floats:
    if not isinstance(effort, Mapping):
        return np.full(len(fleets), checks.number("effort", effort, 0, 100))
    if strangers := [repr(name) for name in effort if name not in fleets]:
        raise InputError(
            f"effort names {listed(strangers)}, but the fleets are {listed(fleets, 30)}.",
            code="unknown_fleet",
        )
    return np.array([checks.number(f"effort of {n}", effort.get(n, 1), 0, 100) for n in fleets])


def _doubts(fishing: _Fishing, effort: float, mesh: float, when: str) -> list[GradedWarning]:
    """What the ends of the classes do to the prediction at one effort."""
    stocks = fishing.stocks
    warnings: list[GradedWarning] = []
    _, (f,), (standing,) = fishing.state(np.array([effort]), np.array([mesh]))
    caught, open_ended = f * standing * stocks.weights, np.isinf(stocks.years)
    if caught[open_ended].sum() > 0.25 * caught.sum():
        text = (
            f"{when}, over a quarter of the yield comes from a plus group, whose mean weight "
            "is only a guess."
        )
        warnings.append(caution("plus_group_weight", text))
    outliving = stocks.recruits - np.sum((f + stocks.m) * standing, axis=1)
    if effort and outliving @ stocks.weights[:, -1] > 0.25 * caught.sum():
        text = (
            f"{when}, many fish outlive the last class and are counted no further, so the gain "
            "from lighter fishing is understated. Use a plus group."
        )
        warnings.append(caution("fish_outlive_classes", text))
    emptied = dying_share(f, stocks.m, stocks.years, stocks.exact) >= 1
    if not stocks.exact and np.any(emptied & ~open_ended):
        text = f"{when}, Jones' approximation breaks down. Use the exact method."
        warnings.append(caution("approximation_off", text))
    return warnings
