"""Yield, value and biomass against effort and mesh, for any model that can give them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.yields.search import peak
from fisat_widgets.warning import GradedWarning, caution, note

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
        raise InputError("The present fishing catches nothing. Check F, the weights and recruits.")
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
