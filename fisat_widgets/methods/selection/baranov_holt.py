"""Gill-net selection from the ratios of the catches of successive meshes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.regression import Line, fit_line
from fisat_widgets.methods.selection.curves import NormalSelection
from fisat_widgets.methods.selection.gillnet import (
    Catches,
    GillnetSelection,
    catches_of,
    gillnet_fields,
)
from fisat_widgets.warning import caution, note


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
            gaps.append(str(error))
    if not pairs:
        raise InputError(gaps[0])
    factor, sd = _pooled(pairs, log)
    curves = [NormalSelection(factor * size, sd, log) for size in catches.meshes.tolist()]
    warnings = [note("pair_left_out", f"{gap} That pair is left out.") for gap in gaps]
    if bent := [" and ".join(f"{m:g}" for m in p.meshes) for p in pairs if p.line.r2 < 0.7]:
        warnings.append(
            caution(
                "poor_fit",
                f"The ratios are far from a line for meshes {'; '.join(bent)}. Leave out the "
                "classes with few or tangled fish, or use SELECT.",
            )
        )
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
            "needs 3."
        )
    log_ratios = np.log(rates[both, 1] / rates[both, 0])
    line = fit_line((np.log(midlengths) if log else midlengths)[chosen], log_ratios[chosen])
    if line.slope <= 1e-12 or (line.intercept >= 0 and not log):
        raise InputError(
            f"Of {named}, the larger does not take over as the fish get longer: check the headers."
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
