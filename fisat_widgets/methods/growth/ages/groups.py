"""Likelihood-ratio tests of whether groups, such as the sexes, grow alike."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.ages.fit import (
    LengthAtAge,
    group_labels,
    length_at_age,
    row_weights,
)
from fisat_widgets.methods.growth.fitting import minimised
from fisat_widgets.methods.growth.tables import named
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import note

_SHARED = {"Same curve": [0, 1, 2], "Same L∞": [0], "Same K": [1], "Same t0": [2]}
_MOST_GROUPS = 12


class GroupGrowth(Result):
    """`fits` has each group's own curve, and `tests` a row for each hypothesis against those.

    In `tests`, `p_chi2` is from Kimura's χ² = N·ln(RSS0/RSS1). `p_f` refers the same ratio to the F
    distribution, which holds its level in small samples. `p` is `p_f` for one common curve.
    """

    title = "Growth of groups"
    assumes = "Independent, normal errors, with the same scatter in every group and at every age."
    references = (literature.KIMURA_1980,)

    fits: dict[str, LengthAtAge]
    tests: pd.DataFrame
    p: float
    # No one curve stands for the groups.
    growth: None = None

    def estimates(self) -> list[Estimate]:
        each_group = [
            Estimate(f"{each.name} ({label})", each.value, each.unit)
            for label, fit in self.fits.items()
            for each in fit.estimates()[:3]
        ]
        return [Estimate("p, same curve", self.p), *each_group]

    def meaning(self) -> str:
        if self.p < 0.05:
            return f"The groups grow differently (p = {rounded(self.p, 2)}): fit them apart."
        return f"These data show no difference in growth (p = {rounded(self.p, 2)})."

    def to_frame(self) -> pd.DataFrame:
        return self.tests.copy()


def growth_by_group(
    age: ArrayLike,
    length: ArrayLike,
    group: ArrayLike,
    *,
    n: ArrayLike | None = None,
    exclude: Sequence[float] = (),
    unit: str | None = None,
) -> GroupGrowth:
    """Fit a curve to each group, and test whether they share the whole curve, L∞, K or t0.

    Parameters
    ----------
    age
        In years.
    length
        The length of each fish, or the mean at each age.
    group
        A label for each row, such as the sex.
    n
        A weight for each row, such as the number of fish behind a mean.
    exclude
        Rows to leave out, numbered from 1.
    unit
        That of the lengths: "mm", "cm", "m" or "in".
    """
    labels, ages = group_labels(group), checks.numbers("age", age, low=0)
    lengths = checks.numbers("length", length, low=0)
    checks.same_length(age=ages, length=lengths, group=labels)
    names = [name for name in dict.fromkeys(labels.tolist()) if name]
    if not 2 <= len(names) <= _MOST_GROUPS:
        raise InputError(f"group must hold 2 to {_MOST_GROUPS} groups, but holds {len(names)}.")
    fits = {}
    for name in names:
        try:
            fits[name] = length_at_age(
                ages, lengths, n=n, group=labels, only=name, exclude=exclude, unit=unit
            )
        except InputError as error:
            raise InputError(f"Group {name}: {error}") from None
    tests = _tests(list(fits.values()), n)
    warnings = [
        each.reworded(f"Group {name}: {each}")
        for name, fit in fits.items()
        for each in fit.warnings
    ]
    if (labels == "").any():
        warnings.append(
            note("rows_left_out", f"Left out for want of a group: {named(labels == '')}.")
        )
    return GroupGrowth(fits=fits, tests=tests, p=float(tests["p_f"][0]), warnings=tuple(warnings))


def _tests(fits: list[LengthAtAge], n: ArrayLike | None) -> pd.DataFrame:
    which, rows = np.nonzero([fit.chosen for fit in fits])
    ages, lengths = fits[0].ages[rows], fits[0].lengths[rows]
    roots = np.sqrt(row_weights(n, np.any([fit.chosen for fit in fits], axis=0))[rows])
    own = np.array([fit.fit.values for fit in fits])
    full, freedom = sum(fit.rss for fit in fits), len(rows) - own.size
    if full <= 1e-18 * np.square(roots * lengths).sum():
        raise InputError("The curves fit every row exactly, so there is no scatter to test with.")

    def shared_rss(shared: list[int]) -> float:
        places = np.arange(own.size).reshape(own.shape)
        places[:, shared] = places[0, shared]
        _, slots = np.unique(places.ravel(), return_inverse=True)

        def residuals(values: Floats) -> Floats:
            linf, k, t0 = values[slots].reshape(own.shape)[which].T
            return roots * (lengths + linf * np.expm1(-k * (ages - t0)))

        start = np.bincount(slots, own.ravel()) / np.bincount(slots)
        return max(full, minimised(residuals, start)[1])

    rss = np.array([shared_rss(shared) for shared in _SHARED.values()])
    lost = np.array([len(shared) * (len(fits) - 1) for shared in _SHARED.values()])
    chi2, f = len(rows) * np.log(rss / full), (rss / full - 1) * freedom / lost
    columns = {"hypothesis": list(_SHARED), "rss": rss, "df": lost, "chi2": chi2}
    chances = {"p_chi2": scipy.special.chdtrc(lost, chi2), "f": f}
    return pd.DataFrame(columns | chances | {"p_f": scipy.special.fdtrc(lost, freedom, f)})
