"""The catches of gill nets of several meshes, and the curves fitted to them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.classes import choose, extent
from fisat_widgets.methods.count_tables import rising_order, split_table
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import ClassSelection, NormalSelection, Selection
from fisat_widgets.methods.selection.units import in_unit
from fisat_widgets.warning import GradedWarning, caution

_STEPS_OF_A_FLEET = 120


@dataclass(frozen=True, eq=False)
class Catches:
    """`counts` has a row for each length and a column for each mesh, both in rising order."""

    midlengths: Floats
    meshes: Floats
    counts: Floats
    effort: Floats
    chosen: Flags


class GillnetSelection(Result):
    """`curves` has a bell for each mesh, in the table's `unit`.

    selection: that of `mesh`, or of all the nets together, in the unit asked for.
    heights: what each net weighs when they fish together.
    selection_factor: the optimum length over the mesh size.
    """

    selection: Selection
    selection_factor: float
    curves: dict[float, NormalSelection]
    heights: Floats
    mesh: float | None
    lengths: tuple[float, float]
    catches: Catches
    unit: str | None

    def estimates(self) -> list[Estimate]:
        mesh = self.mesh or min(self.curves)
        curve, unit = self.curves[mesh], self.unit or ""
        return [
            Estimate("Selection factor", self.selection_factor),
            Estimate(f"Optimum of mesh {mesh:g}", curve.optimum, unit),
            Estimate("SD of ln length", curve.sd) if curve.log else Estimate("SD", curve.sd, unit),
        ]

    def meaning(self) -> str:
        return (
            "Each net catches best at the selection factor × its mesh, and misses large fish too."
        )

    def to_frame(self) -> pd.DataFrame:
        lengths = self.catches.midlengths
        curves = {f"selection_{mesh:g}": each.at(lengths) for mesh, each in self.curves.items()}
        return pd.DataFrame({"midlength": lengths, **curves, "chosen": self.catches.chosen})


def catches_of(
    table: pd.DataFrame,
    lengths: tuple[float, float] | None,
    exclude: Sequence[float],
    effort: Sequence[float],
) -> Catches:
    midlengths, headers, counts = split_table(table, "length")
    checks.positives("length", midlengths)
    meshes = meshes_in(table)
    if len(meshes) < 2 or len(meshes) < len(headers):
        raise InputError(
            "The table needs a column for each of two or more nets, headed by its mesh size alone, "
            f"but has {', '.join(map(str, headers))}."
        )
    efforts = checks.positives("effort", effort) if np.size(effort) else np.ones(len(meshes))
    checks.same_length(effort=efforts, meshes=meshes)
    order = rising_order("mesh size", checks.positives("The mesh sizes", meshes))
    chosen = choose(midlengths, (0, midlengths[-1]) if lengths is None else lengths, exclude)
    chosen &= counts.any(axis=1)
    if not (np.count_nonzero(counts[chosen], axis=1) > 1).any():
        raise InputError(
            "The catches of the meshes do not overlap: no chosen length was caught by two nets, so "
            "they cannot be compared. Use meshes that are nearer in size, or more classes."
        )
    return Catches(midlengths, np.array(meshes)[order], counts[:, order], efforts[order], chosen)


def meshes_in(table: pd.DataFrame) -> list[float]:
    """The headers that are numbers, in the table's order."""
    numbers = pd.to_numeric(pd.Series(table.columns.astype(str)), errors="coerce")
    return numbers.dropna().astype(float).tolist()


def gillnet_fields(
    catches: Catches,
    curves: list[NormalSelection],
    heights: Floats,
    mesh: float | None,
    units: tuple[str | None, str | None],
    warnings: Sequence[GradedWarning],
) -> dict[str, Any]:
    """The fields of a `GillnetSelection`. `heights` weigh the nets when they fish together."""
    by_mesh = dict(zip(catches.meshes.tolist(), curves, strict=True))
    if mesh is None:
        curve: Selection = _together(curves, heights)
    else:
        curve = by_mesh[checks.one_of("mesh", mesh, by_mesh)]
    selection, doubts = in_unit(curve, *units)
    seen = catches.midlengths[catches.counts.any(axis=1)]
    if curves[0].optimum > seen[-1] or curves[-1].optimum < seen[0]:
        doubts += (
            caution(
                "lc_poorly_known",
                "Every optimum lies outside the lengths caught, so the curves are unsure.",
            ),
        )
    return {
        "selection": selection,
        "selection_factor": float(curves[0].optimum / catches.meshes[0]),
        "curves": by_mesh,
        "heights": heights,
        "mesh": mesh,
        "lengths": extent(catches.midlengths, catches.chosen),
        "catches": catches,
        "unit": units[0],
        "warnings": (*warnings, *doubts),
    }


def reach(curve: NormalSelection, deviations: float) -> float:
    """The length this many standard deviations from the optimum."""
    if curve.log:
        return float(curve.optimum * np.exp(min(deviations * curve.sd, 3)))
    return max(0.0, curve.optimum + deviations * curve.sd)


def _together(curves: list[NormalSelection], heights: Floats) -> ClassSelection:
    edges = np.linspace(reach(curves[0], -5), reach(curves[-1], 5), _STEPS_OF_A_FLEET + 1)
    total = heights @ [curve.at((edges[:-1] + edges[1:]) / 2) for curve in curves]
    return ClassSelection(tuple(edges), tuple(total / total.max()))
