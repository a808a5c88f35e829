"""Aged fish, counted in the length classes of the samples that they are to be a key for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.regroup import MOST_CLASSES, regroup
from fisat_widgets.methods.rapid.columns import counts_in, listed
from fisat_widgets.warning import GradedWarning, caution

_MOST_AGES = 100
_MOST_UNAGED = 0.2


@dataclass(frozen=True, eq=False)
class Matched:
    """The classes in which some fish were aged: `known` by age (rows) and class, and `counts` of
    the pooled samples. `measured` is how many of those fish were really measured."""

    ages: Floats
    midlengths: Floats
    width: float
    known: Floats
    counts: Floats
    measured: float
    unassigned: float
    warnings: tuple[GradedWarning, ...]


def match_key(
    data: LengthFrequency, key: pd.DataFrame, class_width: float | None, unit: str | None
) -> Matched:
    checks.instance("data", data, LengthFrequency)
    lengths, ages, numbers = _fish(checks.instance("key", key, pd.DataFrame))
    warnings: list[GradedWarning] = []
    if unit is not None and data.unit is not None:
        factor = CENTIMETRES_IN[checks.one_of("unit", unit, CENTIMETRES_IN)]
        lengths = lengths * factor / CENTIMETRES_IN[data.unit]
    elif unit is not None:
        warnings.append(
            caution(
                "unit_assumed",
                f"The samples have no unit, so they are taken to be in {unit}, as the key.",
            )
        )
    if class_width is not None:
        from_zero = np.isclose((data.edges[0] / data.class_width + 0.5) % 1, 0.5)
        data = regroup(data, class_width, start=0 if from_zero else None)
    own = np.arange(len(data.midlengths))
    classes = np.floor((lengths - data.edges[0]) / data.class_width + 1e-9)
    if data.plus_group:
        classes = classes.clip(max=own[-1])
    aged, columns = np.unique(classes, return_inverse=True)
    groups, rows = np.unique(ages, return_inverse=True)
    checks.whole("The number of length classes in the key", len(aged), 1, MOST_CLASSES)
    if len(groups) > _MOST_AGES:
        raise InputError(f"The key has {len(groups)} different ages. Group them in whole years.")
    known = np.zeros((len(groups), len(aged)))
    np.add.at(known, (rows, columns), numbers)

    pooled = data.counts.sum(axis=1)
    counts = np.zeros(len(aged))
    counts[np.isin(aged, own)] = pooled[np.isin(own, aged)]
    unaged = ~np.isin(own, aged) & (pooled > 0)
    warnings += _unaged_warnings(data, unaged, lengths)
    if (numbers % 1).any():
        warnings.append(
            caution(
                "key_has_fractions",
                "The key must hold numbers of aged fish, but has fractions. Check it.",
            )
        )
    if data.measured is None and (data.counts % 1 > 1e-6).any() and class_width is None:
        warnings.append(
            caution(
                "counts_are_scaled",
                "The samples seem to be raised, but count here as fish that were measured.",
            )
        )
    measured = pooled.sum() if data.measured is None else data.measured.sum()
    return Matched(
        ages=groups,
        midlengths=data.midlengths[0] + aged * data.class_width,
        width=data.class_width,
        known=known,
        counts=counts,
        measured=float(measured * counts.sum() / pooled.sum()),
        unassigned=float(pooled[unaged].sum()),
        warnings=tuple(warnings),
    )


def _fish(key: pd.DataFrame) -> tuple[Floats, Floats, Floats]:
    """Length, age and number, from a table in either layout."""
    wanted = 'key needs the column "length", and either "age" or a column headed by each age.'
    if "length" not in key or key.shape[1] < 2:
        raise InputError(wanted)
    lengths = checks.positives("key: length", key["length"])
    if "age" in key:
        ages, numbers = checks.numbers("key: age", key["age"], low=0), counts_in(key, "key")
    else:
        table = key.drop(columns="length")
        heads = pd.to_numeric(table.columns, errors="coerce").to_numpy(dtype=float)
        if not (heads >= 0).all():
            raise InputError(f"{wanted} Rename {listed(map(str, table.columns[~(heads >= 0)]))}.")
        columns = [checks.numbers(f"key: age {age}", table[age].fillna(0), low=0) for age in table]
        numbers = np.concatenate(columns)
        lengths, ages = np.tile(lengths, len(heads)), np.repeat(heads, len(lengths))
    if not (some := numbers > 0).any():
        raise InputError("key holds no fish.")
    return lengths[some], ages[some], numbers[some]


def _unaged_warnings(
    data: LengthFrequency, unaged: np.ndarray, lengths: Floats
) -> list[GradedWarning]:
    if not unaged.any():
        return []
    share = data.counts[unaged].sum() / data.counts.sum()
    gap = (
        f"No fish was aged at the mid-lengths {listed(data.midlengths[unaged])}, which hold "
        f"{100 * share:.3g}% of the samples"
    )
    if share > _MOST_UNAGED:
        raise InputError(
            f"{gap}. The key runs from {lengths.min():g} to {lengths.max():g}: check that it is "
            "for this stock and in its unit, or use wider classes."
        )
    return [
        caution(
            "classes_not_aged",
            f"{gap}. Those fish get no age, so their ages are undercounted. Wider classes help.",
        )
    ]
