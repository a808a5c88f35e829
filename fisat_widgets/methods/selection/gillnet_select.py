"""Gill-net selection by Millar's SELECT likelihood."""

import math
from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.count_tables import require_counts
from fisat_widgets.methods.regression import t_interval
from fisat_widgets.methods.result import Estimate
from fisat_widgets.methods.selection.curves import NormalSelection
from fisat_widgets.methods.selection.experiment import fit_shares
from fisat_widgets.methods.selection.gillnet import GillnetSelection, catches_of, gillnet_fields
from fisat_widgets.warning import caution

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
            "curves. Use meshes that are nearer in size, or narrower classes."
        )
    first, second = found.coefficients.tolist()
    if first <= 1e-12 or (second <= 0 and model != "lognormal"):
        raise InputError(
            "Larger meshes do not take longer fish here, so no bell-shaped curve fits. Check that "
            "each column is headed by its mesh size."
        )
    factor, sd, gradient = _parameters(model, first, second)
    spreads = sd * (meshes if model == "normal scaled" else np.ones(len(meshes)))
    curves = [
        NormalSelection(factor * size, spread, model == "lognormal")
        for size, spread in zip(meshes.tolist(), spreads.tolist(), strict=True)
    ]
    warnings = []
    if found.dispersion > _POOR_FIT:
        warnings.append(
            caution(
                "poor_fit",
                f"The deviance is {found.dispersion:.1f} times its degrees of freedom: the shape "
                "is wrong, or the fish came in schools. Look for a pattern in the residuals.",
            )
        )
    se = math.sqrt(gradient @ found.covariance @ gradient)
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
