"""Gill-net selection from the catches of several meshes: Baranov–Holt, and Millar's SELECT."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import choose, extent, require_counts, rising_order, split_table
from fisat_widgets.methods.regression import Line, fit_line, fit_shares, t_interval
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.selection.curves import (
    ClassSelection,
    NormalSelection,
    Selection,
    in_unit,
)
from fisat_widgets.warning import GradedWarning, caution, note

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
            f"but has {', '.join(map(str, headers))}.",
            code="meshes_needed",
        )
    efforts = checks.positives("effort", effort) if np.size(effort) else np.ones(len(meshes))
    checks.same_length(effort=efforts, meshes=meshes)
    order = rising_order("mesh size", checks.positives("The mesh sizes", meshes))
    chosen = choose(midlengths, (0, midlengths[-1]) if lengths is None else lengths, exclude)
    chosen &= counts.any(axis=1)
    if not (np.count_nonzero(counts[chosen], axis=1) > 1).any():
        raise InputError(
            "The catches of the meshes do not overlap: no chosen length was caught by two nets, so "
            "they cannot be compared. Use meshes that are nearer in size, or more classes.",
            code="no_overlap",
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


class Pair(NamedTuple):
    """Two successive meshes, and ln(C2/C1) at the lengths that both caught."""

    meshes: Floats
    midlengths: Floats
    log_ratios: Floats
    chosen: Flags
    line: Line


class BaranovHolt(GillnetSelection):
    title = "Gill nets, Baranov–Holt"
    assumes = (
        "The optimum length is proportional to the mesh, all curves have the same height and "
        "spread, and the nets met the same fish. Tangled fish break this."
    )
    references = (literature.HOLT_1963,)

    sd: float
    log: bool
    pairs: tuple[Pair, ...]


def baranov_holt(
    table: pd.DataFrame,
    lengths: tuple[float, float] | None = None,
    *,
    exclude: Sequence[float] = (),
    log: bool = False,
    effort: Sequence[float] = (),
    mesh: float | None = None,
    unit: str | None = None,
    selection_unit: str | None = None,
) -> BaranovHolt:
    """Gill-net selection, by regressing ln(C2/C1) = a + b·L for successive meshes m1 and m2.

    The selection factor is SF = −2a/(b(m1 + m2)), and the variance SF·(m2 − m1)/b. Several pairs
    give SF by least squares through the origin, and the mean of their variances.

    Parameters
    ----------
    table : DataFrame
        A column "length" of mid-lengths, and a column of fish caught headed by each mesh size.
    lengths : (float, float), optional
        The first and last mid-length to use, in the unit of the table.
    exclude : list of float, optional
        Mid-lengths within that range to leave out.
    log : bool, default False
        Fit log-normal curves, from ln L in place of L.
    effort : list of float, optional
        The effort of each net, in any one unit and in the table's order, if it was not the same.
    mesh : float, optional
        The mesh size whose curve is the result's `selection`. All nets together if left out.
    unit, selection_unit : str, optional
        The unit of the table's lengths, and that wanted for the result's `selection`.

    Returns
    -------
    BaranovHolt
        `selection_factor`, `sd`, a curve for each mesh in `curves`, and `selection`.
    """
    checks.flag("log", log)
    catches = catches_of(table, lengths, exclude, effort)
    pairs, gaps = [], []
    for first in range(len(catches.meshes) - 1):
        try:
            pairs.append(_pair(catches, slice(first, first + 2), log))
        except InputError as error:
            gaps.append(error)
    if not pairs:
        raise gaps[0]
    factor, sd = _pooled(pairs, log)
    curves = [NormalSelection(factor * size, sd, log) for size in catches.meshes.tolist()]
    warnings = [note("pair_left_out", f"{gap} That pair is left out.") for gap in gaps]
    if bent := [" and ".join(f"{m:g}" for m in p.meshes) for p in pairs if p.line.r2 < 0.7]:
        text = (
            f"The ratios are far from a line for meshes {'; '.join(bent)}. Leave out the "
            "classes with few or tangled fish, or use SELECT."
        )
        warnings.append(caution("poor_fit", text))
    units = unit or table.attrs.get("unit"), selection_unit
    fields = gillnet_fields(catches, curves, catches.effort, mesh, units, warnings)
    return BaranovHolt(**fields, sd=sd, log=log, pairs=tuple(pairs))


def _pair(catches: Catches, columns: slice, log: bool) -> Pair:
    meshes, rates = catches.meshes[columns], (catches.counts / catches.effort)[:, columns]
    both = rates.all(axis=1)
    midlengths, chosen = catches.midlengths[both], catches.chosen[both]
    named = f"meshes {meshes[0]:g} and {meshes[1]:g}"
    if chosen.sum() < 3:
        raise InputError(
            f"The catches of {named} overlap in {chosen.sum()} of the chosen classes, and a line "
            "needs 3.",
            code="too_little_overlap",
        )
    log_ratios = np.log(rates[both, 1] / rates[both, 0])
    line = fit_line((np.log(midlengths) if log else midlengths)[chosen], log_ratios[chosen])
    if line.slope <= 1e-12 or (line.intercept >= 0 and not log):
        raise InputError(
            f"Of {named}, the larger does not take over as the fish get longer: check the headers.",
            code="meshes_out_of_order",
        )
    return Pair(meshes, midlengths, log_ratios, chosen, line)


def _pooled(pairs: list[Pair], log: bool) -> tuple[float, float]:
    """The selection factor and the standard deviation."""
    slopes = np.array([pair.line.slope for pair in pairs])
    crossings = -np.array([pair.line.intercept for pair in pairs]) / slopes
    meshes = np.array([np.log(pair.meshes) if log else pair.meshes for pair in pairs])
    middles, steps = meshes.mean(axis=1), meshes[:, 1] - meshes[:, 0]
    if log:
        factor, variances = np.exp(np.mean(crossings - middles)), steps / slopes
    else:
        factor = crossings @ middles / (middles @ middles)
        variances = crossings / middles * steps / slopes
    return float(factor), float(np.sqrt(variances.mean()))


Model = Literal["normal", "normal scaled", "lognormal"]
Power = Literal["equal", "mesh"]

_POOR_FIT = 2


class GillnetSelect(GillnetSelection):
    """`expected` and the deviance `residuals` have a row for each chosen class.

    sd: the standard deviation, in length, of the smallest mesh's curve.
    """

    title = "Gill nets, SELECT"
    assumes = (
        "The optimum length is proportional to the mesh, and the nets met the same fish. The data "
        "cannot show whether larger meshes fish harder."
    )
    references = (literature.MILLAR_HOLST_1997,)

    model: Model
    sd: float
    selection_factor_interval: tuple[float, float]
    deviance: float
    degrees_of_freedom: int
    expected: Floats
    residuals: Floats

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Selection factor", self.selection_factor, "", self.selection_factor_interval),
            *super().estimates()[1:],
            Estimate("Deviance", self.deviance),
            Estimate("Degrees of freedom", self.degrees_of_freedom),
        ]

    def to_frame(self) -> pd.DataFrame:
        frame = super().to_frame()
        for mesh, residuals in zip(self.curves, self.residuals.T, strict=True):
            frame.loc[self.catches.chosen, f"residual_{mesh:g}"] = residuals
        return frame


def gillnet_select(
    table: pd.DataFrame,
    lengths: tuple[float, float] | None = None,
    *,
    exclude: Sequence[float] = (),
    model: Model = "normal",
    power: Power = "equal",
    effort: Sequence[float] = (),
    mesh: float | None = None,
    unit: str | None = None,
    selection_unit: str | None = None,
) -> GillnetSelect:
    """Millar's SELECT: fit all meshes at once, to how the fish of each length divide between them.

    Parameters
    ----------
    table : DataFrame
        A column "length" of mid-lengths, and a column of fish caught headed by each mesh size.
    lengths : (float, float), optional
        The first and last mid-length to use, in the unit of the table.
    exclude : list of float, optional
        Mid-lengths within that range to leave out.
    model : {"normal", "normal scaled", "lognormal"}, default "normal"
        Normal curves of one spread, normal curves whose spread goes with the mesh, or log-normal
        curves. The one with the least deviance fits best.
    power : {"equal", "mesh"}, default "equal"
        The height of the curves is equal, or proportional to the mesh.
    effort : list of float, optional
        The effort of each net, in any one unit and in the table's order, if it was not the same.
    mesh : float, optional
        The mesh size whose curve is the result's `selection`. All nets together if left out.
    unit, selection_unit : str, optional
        The unit of the table's lengths, and that wanted for the result's `selection`.

    Returns
    -------
    GillnetSelect
        `selection_factor` with its interval, a curve for each mesh in `curves`, and `selection`.
    """
    checks.one_of("model", model, get_args(Model))
    catches = catches_of(table, lengths, exclude, effort)
    require_counts("SELECT", catches.counts)
    meshes, heights = catches.meshes, catches.effort
    if checks.one_of("power", power, get_args(Power)) == "mesh":
        heights = heights * meshes
    design = _design(model, catches.midlengths[catches.chosen, None], meshes)
    found = fit_shares(catches.counts[catches.chosen], design, np.log(heights))
    if found is None or found.degrees_of_freedom < 1:
        raise InputError(
            "The catches of the meshes overlap in too few classes to show the spread of the "
            "curves. Use meshes that are nearer in size, or narrower classes.",
            code="too_little_overlap",
        )
    first, second = found.coefficients.tolist()
    if first <= 1e-12 or (second <= 0 and model != "lognormal"):
        raise InputError(
            "Larger meshes do not take longer fish here, so no bell-shaped curve fits. Check that "
            "each column is headed by its mesh size.",
            code="meshes_out_of_order",
        )
    factor, sd, gradient = _parameters(model, first, second)
    spreads = sd * (meshes if model == "normal scaled" else np.ones(len(meshes)))
    curves = [
        NormalSelection(factor * size, spread, model == "lognormal")
        for size, spread in zip(meshes.tolist(), spreads.tolist(), strict=True)
    ]
    warnings = []
    if found.dispersion > _POOR_FIT:
        text = (
            f"The deviance is {found.dispersion:.1f} times its degrees of freedom: the shape "
            "is wrong, or the fish came in schools. Look for a pattern in the residuals."
        )
        warnings.append(caution("poor_fit", text))
    se = math.sqrt(gradient @ found.widened @ gradient)
    units = unit or table.attrs.get("unit"), selection_unit
    return GillnetSelect(
        **gillnet_fields(catches, curves, heights, mesh, units, warnings),
        model=model,
        sd=_sd_in_length(curves[0]),
        selection_factor_interval=t_interval(factor, se, found.degrees_of_freedom),
        deviance=found.deviance,
        degrees_of_freedom=found.degrees_of_freedom,
        expected=found.expected,
        residuals=found.residuals,
    )


def _design(model: Model, lengths: Floats, meshes: Floats) -> Floats:
    """The two terms of ln selection that differ between meshes.

    With selection factor k and spread s, their coefficients are k/s² and k²/s² for "normal",
    k/s² and 1/s² for "normal scaled", and 1/s² and ln k/s² for "lognormal".
    """
    if model == "normal":
        terms = lengths * meshes, -(meshes**2) / 2
    elif model == "normal scaled":
        terms = lengths / meshes, -((lengths / meshes) ** 2) / 2
    else:
        terms = np.log(meshes) * (np.log(lengths) - np.log(meshes) / 2), -np.log(meshes)
    return np.stack(np.broadcast_arrays(*terms), axis=-1)


def _parameters(model: Model, first: float, second: float) -> tuple[float, float, Floats]:
    """k, s, and the gradient of k in the two coefficients."""
    ratio = second / first
    gradient = np.array([-ratio, 1]) / first
    if model == "normal":
        return ratio, math.sqrt(ratio / first), gradient
    if model == "normal scaled":
        return 1 / ratio, second**-0.5, -gradient / ratio**2
    if abs(ratio) > 20 or first < 0.1:
        raise InputError("The nets catch much the same lengths, so no log-normal curve fits.")
    return math.exp(ratio), first**-0.5, gradient * math.exp(ratio)


def _sd_in_length(curve: NormalSelection) -> float:
    if not curve.log:
        return curve.sd
    return curve.optimum * math.exp(1.5 * curve.sd**2) * math.sqrt(math.expm1(curve.sd**2))
