"""What the methods for tables of catches share: their checks, units and likelihood."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.steps import corrected_warnings as corrected_warnings
from fisat_widgets.methods.selection.curves import (
    ClassSelection,
    LogisticSelection,
    NormalSelection,
    Selection,
)
from fisat_widgets.warning import caution

_MOST_STEPS = 100
SPARRE_VENEMA = (
    "Sparre, P. and S. C. Venema, 1992. Introduction to tropical fish stock assessment, Part 1: "
    "manual. FAO Fish. Tech. Pap. 306.1, Rev. 1. 376 p."
)


def split_table(table: pd.DataFrame, first: str) -> tuple[Floats, list[object], Floats]:
    """The column (or index) `first` in rising order, the other headers, and their numbers."""
    checks.instance("table", table, pd.DataFrame)
    if first not in table and table.index.name == first:
        table = table.reset_index()
    headers = [header for header in table.columns if header != first]
    if first not in table or not headers or table.columns.has_duplicates:
        raise InputError(
            f"table must have a column {first!r} and columns of numbers, each with its own header."
        )
    rows = checks.numbers(first, table[first], low=0)
    counts = np.column_stack([checks.numbers(f"Column {h}", table[h], low=0) for h in headers])
    order = rising_order(first, rows)
    return rows[order], headers, counts[order]


def rising_order(name: str, values: Floats) -> np.ndarray:
    order = np.argsort(values)
    for repeated in values[order][1:][np.diff(values[order]) == 0][:1]:
        raise InputError(f"The {name} {repeated:g} comes twice. Add its numbers up into one.")
    return order


def are_counts(values: Floats) -> bool:
    return bool(np.abs(values - np.round(values)).max() < 1e-6)


def require_counts(method: str, values: Floats) -> None:
    if not are_counts(values):
        example = values.flat[np.abs(values - np.round(values)).argmax()]
        raise InputError(
            f"{method} needs counts of fish, but the table holds {example:g}. Give the numbers "
            "really counted, not percentages or raised numbers, or use the regression."
        )


def in_unit(
    curve: Selection, unit: str | None, wanted: str | None
) -> tuple[Selection, tuple[str, ...]]:
    """A curve whose lengths are in `unit`, for use with lengths in the `wanted` one."""
    checks.one_of("unit", unit, (*CENTIMETRES_IN, None))
    checks.one_of("selection_unit", wanted, (*CENTIMETRES_IN, None))
    if wanted is None or wanted == unit:
        return curve, ()
    if unit is None:
        return curve, (
            caution(
                "unit_assumed",
                f"The table has no unit, so its lengths are taken to be in {wanted}.",
                "unit",
            ),
        )
    factor = CENTIMETRES_IN[unit] / CENTIMETRES_IN[wanted]
    match curve:
        case LogisticSelection():
            curve = LogisticSelection(curve.l50 * factor, curve.l75 * factor)
        case NormalSelection():
            sd = curve.sd if curve.log else curve.sd * factor
            curve = replace(curve, optimum=curve.optimum * factor, sd=sd)
        case ClassSelection():
            curve = replace(curve, edges=tuple(edge * factor for edge in curve.edges))
    return curve, ()


@dataclass(frozen=True, eq=False)
class Shares:
    """The fit of `fit_shares`. `covariance` is widened by any `dispersion` above one."""

    coefficients: Floats
    covariance: Floats
    expected: Floats
    residuals: Floats
    deviance: float
    degrees_of_freedom: int
    dispersion: float


def fit_shares(counts: Floats, design: Floats, offset: Floats | float = 0.0) -> Shares | None:
    """Maximum likelihood for how each length's fish (rows) divide between the nets (columns).

    A net's share goes as exp(design·coefficients + offset). None if the likelihood has no maximum.
    """
    totals = counts.sum(axis=1, keepdims=True)
    design = design - design.mean(axis=1, keepdims=True)
    # Orthogonal columns keep Newton's steps accurate in any unit of length.
    flat, scale = np.linalg.qr(design.reshape(counts.size, -1))
    if np.linalg.matrix_rank(scale / np.abs(scale).max(axis=0).clip(min=1e-300)) < flat.shape[1]:
        return None
    basis = flat.reshape(design.shape)

    def log_shares(coefficients: Floats) -> Floats:
        heights = basis @ coefficients + offset
        return heights - np.logaddexp.reduce(heights, axis=1, keepdims=True)

    found = np.zeros(flat.shape[1])
    for _ in range(_MOST_STEPS):
        logs = log_shares(found)
        expected = totals * np.exp(logs)
        centred = basis - np.einsum("lm,lmp->lp", np.exp(logs), basis)[:, None]
        information = np.einsum("lm,lmp,lmq->pq", expected, centred, centred)
        if np.linalg.eigvalsh(information)[0] < 1e-11 * totals.mean():
            return None
        step = np.linalg.solve(information, np.einsum("lm,lmp->p", counts - expected, basis))
        if np.abs(step).max() < 1e-8:
            break
        floor = (counts * logs).sum() * (1 + 1e-12)
        while (counts * log_shares(found + step)).sum() < floor:
            step /= 2
        found += step
    else:
        return None
    log_ratios = np.log(np.where(counts > 0, counts / totals, 1)) - logs
    deviances = (2 * (counts * log_ratios - counts + expected)).clip(min=0)
    freedom = counts.size - len(counts) - len(found)
    dispersion = float(deviances.sum() / max(freedom, 1))
    back = np.linalg.inv(scale)
    return Shares(
        coefficients=back @ found,
        covariance=back @ np.linalg.inv(information) @ back.T * max(dispersion, 1),
        expected=expected,
        residuals=np.sign(counts - expected) * np.sqrt(deviances),
        deviance=float(deviances.sum()),
        degrees_of_freedom=freedom,
        dispersion=dispersion,
    )
