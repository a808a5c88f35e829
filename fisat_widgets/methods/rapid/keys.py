"""Ages of the measured fish, from a smaller sample of aged ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import CENTIMETRES_IN
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import counts_in, listed
from fisat_widgets.methods.handling.regrouping import MOST_CLASSES, regroup
from fisat_widgets.methods.rapid.correction import (
    NOT_CONVERGED,
    is_singular,
    share_intervals,
    unmix,
)
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import GradedWarning, caution, merged

_MOST_AGES = 100
_MOST_UNAGED = 0.2


@dataclass(frozen=True, eq=False)
class AgedFish:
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
) -> AgedFish:
    checks.instance("data", data, LengthFrequency)
    lengths, ages, numbers = _fish(checks.instance("key", key, pd.DataFrame))
    warnings: list[GradedWarning] = []
    if unit is not None and data.unit is not None:
        factor = CENTIMETRES_IN[checks.one_of("unit", unit, CENTIMETRES_IN)]
        lengths = lengths * factor / CENTIMETRES_IN[data.unit]
    elif unit is not None:
        text = f"The samples have no unit, so they are taken to be in {unit}, as the key."
        warnings.append(caution("unit_assumed", text))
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
        text = "The key must hold numbers of aged fish, but has fractions. Check it."
        warnings.append(caution("key_has_fractions", text))
    if data.measured is None and (data.counts % 1 > 1e-6).any() and class_width is None:
        text = "The samples seem to be raised, but count here as fish that were measured."
        warnings.append(caution("counts_are_scaled", text))
    measured = pooled.sum() if data.measured is None else data.measured.sum()
    return AgedFish(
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
        raise InputError(wanted, code="column_missing")
    lengths = checks.positives("key: length", key["length"])
    if "age" in key:
        ages, numbers = checks.numbers("key: age", key["age"], low=0), counts_in(key, "key")
    else:
        table = key.drop(columns="length")
        heads = pd.to_numeric(table.columns, errors="coerce").to_numpy(dtype=float)
        if not (heads >= 0).all():
            raise InputError(
                f"{wanted} Rename {listed(map(str, table.columns[~(heads >= 0)]))}.",
                code="column_not_an_age",
            )
        columns = [checks.numbers(f"key: age {age}", table[age].fillna(0), low=0) for age in table]
        numbers = np.concatenate(columns)
        lengths, ages = np.tile(lengths, len(heads)), np.repeat(heads, len(lengths))
    if not (some := numbers > 0).any():
        raise InputError("key holds no fish.", code="no_fish")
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
            "for this stock and in its unit, or use wider classes.",
            code="classes_not_aged",
        )
    text = f"{gap}. Those fish get no age, so their ages are undercounted. Wider classes help."
    return [caution("classes_not_aged", text)]


_AGES_IN_SUMMARY = 8


class AgeLengthKey(Result):
    """`by_length` has the measured fish by age (rows) and length class. The `shares` of the ages
    leave out the `unassigned` fish, in whose classes none was aged."""

    title = "Age–length key"
    assumes = (
        "The aged fish come from the same stock, gear and period as the measured ones, at random "
        "within each length class. A key from another year pulls the result toward that year."
    )
    references = (literature.KIMURA_1977, literature.HOENIG_1987)

    ages: Floats
    shares: Floats
    se: Floats
    midlengths: Floats
    class_width: float
    by_length: Floats
    unassigned: float
    unit: str | None

    @property
    def numbers(self) -> Floats:
        return self.by_length.sum(axis=1)

    @property
    def mean_lengths(self) -> Floats:
        return self.by_length @ self.midlengths / np.where(self.shares > 0, self.numbers, np.nan)

    def _intervals(self) -> dict[str, tuple[float, float] | None]:
        names = (f"Age {age:g}" for age in self.ages)
        return dict(zip(names, share_intervals(self.shares, self.se), strict=True))

    def estimates(self) -> list[Estimate]:
        named = list(self._intervals().items())
        return [
            Estimate(named[i][0], float(self.shares[i]), "", named[i][1])
            for i in np.sort(np.argsort(-self.shares)[:_AGES_IN_SUMMARY])
        ]

    def meaning(self) -> str:
        most = self.shares.argmax()
        return (
            f"Age {self.ages[most]:g} is the commonest, with {self.shares[most]:.0%} of the fish."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "age": self.ages,
                "number": self.numbers,
                "share": self.shares,
                "se": self.se,
                "mean_length": self.mean_lengths,
            }
        )


class InverseKey(AgeLengthKey):
    """`classic_shares` are what the classic key gives on the same fish."""

    title = "Inverse age–length key"
    assumes = (
        "Growth and selection are the same for the aged and the measured fish, though their ages "
        "may differ. Fish were not picked for ageing by their length."
    )
    references = (literature.HOENIG_HEISEY_1987, literature.HOENIG_1987)

    classic_shares: Floats

    def to_frame(self) -> pd.DataFrame:
        return super().to_frame().assign(classic_share=self.classic_shares)


def age_length_key(
    data: LengthFrequency,
    key: pd.DataFrame,
    *,
    class_width: float | None = None,
    unit: str | None = None,
) -> AgeLengthKey:
    """Share each length class of the pooled samples among the ages found in it.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    key : DataFrame
        The aged fish: the columns "length", "age" (years) and, unless each row is one fish,
        "count"; or "length" and a column of numbers headed by each age.
    class_width : float, optional
        Of the classes to work in, in the unit of the data. By default that of the data.
    unit : str, optional
        The unit of the key's lengths, if it is not that of the data.

    Returns
    -------
    AgeLengthKey
        The `shares` and `numbers` of the `ages`. `interval` takes a name such as "Age 3".

    Examples
    --------
    All 60 small fish are of age 1, and so are half of the 40 large ones:

    >>> import pandas as pd
    >>> import fisat_widgets as fw
    >>> data = fw.LengthFrequency([10, 20], ["2024-01-15"], [60, 40])
    >>> key = pd.DataFrame({"length": [10, 20, 20], "age": [1, 1, 2], "count": [10, 5, 5]})
    >>> fw.age_length_key(data, key).shares.round(6)
    array([0.8, 0.2])
    """
    fish = match_key(data, key, class_width, unit)
    aged, at_length = fish.known.sum(axis=0), fish.counts / fish.counts.sum()
    chances = fish.known / aged
    shares = chances @ at_length
    within = (chances * (1 - chances)) @ (at_length**2 / np.maximum(aged - 1, 1))
    between = (chances - shares[:, None]) ** 2 @ at_length / fish.measured
    warnings = list(fish.warnings)
    if (thin := at_length[aged < 3].sum()) > 0.1:
        text = (
            f"{thin:.0%} of the fish are in classes with only one or two aged, so the "
            "intervals are too narrow. Use wider classes."
        )
        warnings.append(caution("intervals_too_narrow", text))
    return AgeLengthKey(
        shares=shares,
        se=np.sqrt(within + between),
        by_length=chances * fish.counts,
        warnings=tuple(warnings),
        **_common(data, fish),
    )


def inverse_age_length_key(
    data: LengthFrequency,
    key: pd.DataFrame,
    *,
    class_width: float | None = None,
    unit: str | None = None,
) -> InverseKey:
    """The most likely mixture of the key's lengths at each age, by EM.

    Unlike the classic key, it can be used on another year.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    key : DataFrame
        The aged fish: the columns "length", "age" (years) and, unless each row is one fish,
        "count"; or "length" and a column of numbers headed by each age.
    class_width : float, optional
        Of the classes to work in, in the unit of the data. By default that of the data.
    unit : str, optional
        The unit of the key's lengths, if it is not that of the data.

    Returns
    -------
    InverseKey
        The `shares` and `numbers` of the `ages`. `interval` takes a name such as "Age 3".
    """
    fish = match_key(data, key, class_width, unit)
    if is_singular(fish.known):
        raise InputError(
            "The key is singular: its ages cannot be told apart by their lengths. Merge the "
            "oldest ages, use narrower classes, or use the classic key.",
            code="singular",
        )
    fit = unmix(fish.counts * fish.measured / fish.counts.sum(), fish.known)
    joint = fit.shares[:, None] * fit.probabilities
    warnings = [*fish.warnings, *[NOT_CONVERGED] * (not fit.converged)]
    if fit.conflict:
        text = (
            "No mixture of the key's ages fits these lengths, so the shares cannot be trusted. "
            "Growth or selection may differ, or the fish were picked for ageing by length."
        )
        warnings.append(caution("no_mixture_fits", text))
    if (rare := fish.ages[fish.known.sum(axis=1) < 10]).size:
        text = (
            f"Fewer than 10 fish were aged at age {listed(rare)}, so the lengths of those "
            "ages, and their shares, are poorly known."
        )
        warnings.append(caution("shares_poorly_known", text))
    if fish.known[fish.known > 0].mean() < 10:
        text = (
            "The key has few fish at each age and length, so the intervals are too narrow. "
            "Wider classes, or fewer ages, help."
        )
        warnings.append(caution("intervals_too_narrow", text))
    if fit.se.max() > 0.15:
        text = "The ages overlap so much in length that their shares are very unsure."
        warnings.append(caution("shares_poorly_known", text))
    return InverseKey(
        shares=fit.shares,
        se=fit.se,
        by_length=joint * (fish.counts / np.maximum(joint.sum(axis=0), 1e-300)),
        classic_shares=fish.known / fish.known.sum(axis=0) @ fish.counts / fish.counts.sum(),
        warnings=tuple(merged(warnings)),
        **_common(data, fish),
    )


def _common(data: LengthFrequency, fish: AgedFish) -> dict[str, Any]:
    return {
        "ages": fish.ages,
        "midlengths": fish.midlengths,
        "class_width": fish.width,
        "unassigned": fish.unassigned,
        "unit": data.unit,
        "subject": data.name,
    }
