"""The von Bertalanffy curve fitted to sizes at age, and tests of whether groups grow alike."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.units import checked_unit
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import kept_rows
from fisat_widgets.methods.growth.curve import Growth, clock, growth_estimates, time_on_clock
from fisat_widgets.methods.growth.fitting import (
    CURVATURES,
    Fit,
    TableGrowth,
    curve_warnings,
    fit_curve,
    minimised,
    named,
    season_warnings,
    seasons,
)
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import note

_NO_ASYMPTOTE = (
    "These ages show no asymptote: growth does not slow down with age, so L∞ and K cannot be "
    "estimated. Add older fish."
)
_NO_GROWTH = (
    "The sizes do not rise steadily with age, so no growth curve fits them. Check the columns, or "
    "add younger fish."
)


class LengthAtAge(TableGrowth):
    """`rss` is the residual sum of squares, weighted by `n` where that was given."""

    title = "Length at age"
    assumes = (
        "Ages without error, the same scatter at every age, and samples that the gear has not "
        "sorted by size. The intervals are the usual linear approximation."
    )
    references = (literature.SOMERS_1988,)

    ages: Floats
    lengths: Floats
    members: Flags
    birthday: float
    rss: float
    r2: float
    fit: Fit

    def at(self, ages: ArrayLike) -> Floats:
        """The fitted length at these true ages."""
        return curve_at(self.fit.values, np.add(ages, self.birthday))

    def band(self, ages: ArrayLike) -> tuple[Floats, Floats]:
        """The 95% confidence band of the mean length at these ages."""
        return self.fit.band(lambda values: curve_at(values, np.add(ages, self.birthday)))

    @property
    def residuals(self) -> Floats:
        return self.lengths - self.at(self.ages)

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), Estimate("r²", self.r2)]

    def to_frame(self) -> pd.DataFrame:
        columns = {"row": self.rows, "age": self.ages, "length": self.lengths}
        fitted = {"fitted": self.at(self.ages), "residual": self.residuals, "chosen": self.chosen}
        return pd.DataFrame(columns | fitted)[self.members].reset_index(drop=True)


class WeightAtAge(Result):
    """`roots` is the fit to W^(1/b). `growth`, in length, is None unless `a` was given."""

    title = "Weight at age"
    assumes = f"W = a·L^b at all ages. {LengthAtAge.assumes}"
    references = LengthAtAge.references

    winf: float
    k: float
    t0: float
    phi: float
    b: float
    growth: Growth | None
    unit: str | None
    weight_unit: str | None
    roots: LengthAtAge

    def estimates(self) -> list[Estimate]:
        roots = self.roots
        low, high = np.clip(roots.interval("linf"), 0, None) ** self.b
        phi_se = roots.fit.se(lambda values: np.log10(values[1] * values[0] ** (2 * self.b / 3)))
        half = (roots.interval("k")[1] - self.k) * float(phi_se) / (roots.se["k"] or 1)
        phi_unit = f"(W∞ in {self.weight_unit})" if self.weight_unit else ""
        return [
            Estimate("W∞", self.winf, self.weight_unit or "", (low, high)),
            *growth_estimates(roots.growth, None, roots.intervals, ["linf", "anchor", "phi_prime"]),
            Estimate("r²", roots.r2),
            Estimate("φ", self.phi, phi_unit, (self.phi - half, self.phi + half)),
            *([Estimate("L∞", self.growth.linf, self.unit or "")] if self.growth else []),
        ]

    def meaning(self) -> str:
        return "K and t0 are those of growth in length, since W^(1/b) is proportional to length."

    def to_frame(self) -> pd.DataFrame:
        frame = self.roots.to_frame().rename(columns={"length": "weight"})
        weight, fitted = frame["weight"] ** self.b, frame["fitted"].clip(lower=0) ** self.b
        return frame.assign(weight=weight, fitted=fitted, residual=weight - fitted)


def length_at_age(
    age: ArrayLike,
    length: ArrayLike,
    *,
    n: ArrayLike | None = None,
    seasonal: bool = False,
    birthday: float | None = None,
    group: ArrayLike | None = None,
    only: Any = None,
    exclude: Sequence[float] = (),
    unit: str | None = None,
) -> LengthAtAge:
    """Fit L = L∞·(1 − exp(−K·(age − t0))) by least squares. Ages are in years.

    Parameters
    ----------
    age
        In years.
    length
        The length of each fish, or the mean at each age.
    n
        A weight for each row, such as the number of fish behind a mean length.
    seasonal
        Fit C and WP too. The fish must be from three or more times of year.
    birthday
        The fraction of the year at which age is zero. It makes WP a time of year, and with t0 it
        gives the anchor. A seasonal fit without it counts ages from 1 January.
    group, only
        A label for each row, such as the sex, and the one label to use.
    exclude
        Rows to leave out, numbered from 1.
    unit
        That of the lengths: "mm", "cm", "m" or "in".

    Examples
    --------
    Table 4.1 of the FiSAT manual, which prints 22.68:

    >>> import fisat_widgets as fw
    >>> round(fw.length_at_age([1, 2, 3, 4], [15, 18, 20, 21]).growth.linf, 1)
    22.7
    """
    ages, lengths = checks.numbers("age", age, low=0), checks.numbers("length", length, low=0)
    checks.same_length(age=ages, length=lengths)
    seasonal = checks.flag("seasonal", seasonal)
    members = _members(group, only, ages)
    chosen = members & kept_rows(len(ages), exclude)
    weights = row_weights(n, chosen)
    chosen &= weights > 0
    born = 0.0 if birthday is None else checks.number("birthday", birthday, 0, 1)
    fit = fit_ages(ages[chosen] + born, lengths[chosen], weights[chosen], seasonal)

    def t0_of(values: Floats) -> float:
        c, wp = seasons(values[3:])
        return float(time_on_clock(values[2], min(c, 1), wp)) - born

    (c, wp), t0 = seasons(fit.values[3:]), t0_of(fit.values)
    anchor = (born + t0) % 1 if seasonal or birthday is not None else 0.0
    uncertainty = fit.uncertainty({"t0": t0_of}, seasonal)
    intervals = uncertainty["intervals"]
    warnings = [
        *fit.warnings,
        *curve_warnings(fit.values[0], fit.values[1], lengths[chosen].max(), intervals["k"]),
        *season_warnings(intervals),
    ]
    if seasonal and birthday is None:
        text = "WP takes ages to count from 1 January. If they do not, give the birthday."
        warnings.append(note("birthday_assumed", text))
    spread = lengths[chosen] - np.average(lengths[chosen], weights=weights[chosen])
    return LengthAtAge(
        growth=Growth(fit.values[0], fit.values[1], anchor, min(c, 1), wp, t0),
        unit=checked_unit(unit),
        **uncertainty,
        chosen=chosen,
        ages=ages,
        lengths=lengths,
        members=members,
        birthday=born,
        rss=fit.rss,
        r2=1 - fit.rss / float(weights[chosen] @ spread**2),
        fit=fit,
        warnings=tuple(warnings),
    )


def weight_at_age(
    age: ArrayLike,
    weight: ArrayLike,
    *,
    b: float = 3.0,
    a: float | None = None,
    n: ArrayLike | None = None,
    seasonal: bool = False,
    birthday: float | None = None,
    group: ArrayLike | None = None,
    only: Any = None,
    exclude: Sequence[float] = (),
    unit: str | None = None,
    weight_unit: str | None = None,
) -> WeightAtAge:
    """Fit W = W∞·(1 − exp(−K·(age − t0)))^b, by treating W^(1/b) as a length.

    Parameters
    ----------
    age
        In years.
    weight
        The weight of each fish, or the mean at each age.
    a, b
        Of W = a·L^b, with W in the table's unit and L in `unit`. Only L∞ needs `a`.
    n
        A weight for each row, such as the number of fish behind a mean.
    seasonal
        Fit C and WP too. The fish must be from three or more times of year.
    birthday
        The fraction of the year at which age is zero, as for `length_at_age`.
    group
        A label for each row, such as the sex.
    only
        The one label to use.
    exclude
        Rows to leave out, numbered from 1.
    unit
        That of the lengths for which `a` holds.
    weight_unit
        That of the weights, such as "g".
    """
    b = checks.number("b", b, 1, 5)
    ages, weights = checks.numbers("age", age, low=0), checks.numbers("weight", weight, low=0)
    checks.same_length(age=ages, weight=weights)
    options = {"n": n, "seasonal": seasonal, "birthday": birthday, "group": group, "only": only}
    roots = length_at_age(ages, weights ** (1 / b), exclude=exclude, **options)
    curve = roots.growth
    assert curve.t0 is not None
    winf = curve.linf**b
    return WeightAtAge(
        winf=winf,
        k=curve.k,
        t0=curve.t0,
        phi=float(np.log10(curve.k) + 2 / 3 * np.log10(winf)),
        b=b,
        growth=None
        if a is None
        else curve.replace(linf=(winf / checks.positive("a", a)) ** (1 / b)),
        unit=checked_unit(unit),
        weight_unit=None
        if weight_unit is None
        else checks.instance("weight_unit", weight_unit, str),
        roots=roots,
        warnings=roots.warnings,
    )


def curve_at(values: Floats, times: Floats) -> Floats:
    """Length from L∞, K, the growth clock's reading at length zero, and any seasonal terms."""
    linf, k, zero = values[:3]
    return -linf * np.expm1(-k * (clock(times, *seasons(values[3:])) - zero))


def fit_ages(times: Floats, lengths: Floats, weights: Floats, seasonal: bool = False) -> Fit:
    if (distinct := len(np.unique(times))) < 3:
        raise InputError(
            f"A growth curve needs at least 3 different ages, but there are {distinct}.",
            code="too_few_ages",
        )
    roots = np.sqrt(weights)
    return fit_curve(
        lambda values: roots * (lengths - curve_at(values, times)),
        lambda pair: _start(clock(times, *seasons(pair)), lengths, weights),
        seasonal=seasonal,
        no_asymptote=_NO_ASYMPTOTE,
    )


def _start(times: Floats, lengths: Floats, weights: Floats) -> Floats:
    """For a given K, length is a straight line in exp(−K·t), so only K has to be searched."""
    ks, shares = CURVATURES / np.ptp(times), weights / weights.sum()
    decays = np.exp(-ks[:, None] * (times - times.min()))
    centred = decays - (decays @ shares)[:, None]
    products = centred @ (shares * (lengths - shares @ lengths))
    slopes = products / (centred**2 @ shares)
    best = int((slopes * products).argmax())
    if slopes[best] >= 0 or np.ptp(lengths) == 0 or best == len(ks) - 1:
        raise InputError(_NO_GROWTH, code="sizes_do_not_rise")
    if best == 0:
        raise InputError(_NO_ASYMPTOTE, code="no_asymptote")
    linf = shares @ (lengths - slopes[best] * decays[best])
    return np.array([linf, ks[best], times.min() + np.log(-slopes[best] / linf) / ks[best]])


def row_weights(n: ArrayLike | None, used: Flags) -> Floats:
    if n is None:
        return np.ones(len(used))
    try:
        given = np.asarray(n, dtype=float)
    except (TypeError, ValueError):
        raise InputError("n must be a list of numbers.", code="not_numbers") from None
    if given.shape == used.shape:
        if (blank := np.isnan(given) & used).any():
            raise InputError(
                f"n is blank in {named(blank)}. Fill it in, or fit without weights.",
                code="blank_weight",
            )
        given = np.nan_to_num(given, posinf=np.inf)
    weights = checks.numbers("n", given, low=0)
    checks.same_length(n=weights, age=used)
    return weights


def group_labels(group: ArrayLike) -> np.ndarray:
    """Each row's group as text; empty where it has none."""
    cells = np.ravel(np.asarray(group, dtype=object))
    if any(map(pd.api.types.is_list_like, cells)):
        raise InputError(
            "Groups and labels must be a flat list, with one name for each row.",
            code="not_a_flat_list",
        )
    return np.array(["" if pd.isna(cell) else str(cell).strip() for cell in cells], dtype=str)


def _members(group: ArrayLike | None, only: Any, ages: Floats) -> Flags:
    if only is None:
        return np.ones(len(ages), bool)
    if group is None:
        raise InputError("only names a group, so group must give the group of each row.")
    labels = group_labels(group)
    checks.same_length(group=labels, age=ages)
    return labels == checks.one_of("only", str(only), dict.fromkeys(labels.tolist()))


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
            raise InputError(f"Group {name}: {error}", code=error.code) from None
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
