"""Total mortality from ages: the catch curve, Chapman–Robson, and Hoenig's oldest fish."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import choose, excluded, extent, require_counts, split_table
from fisat_widgets.methods.mortality.catch_curve import (
    falling_line,
    left_arm_warnings,
    line_warnings,
)
from fisat_widgets.methods.mortality.natural import range_warnings
from fisat_widgets.methods.mortality.total import TotalMortality, needed
from fisat_widgets.methods.regression import Line, t_interval
from fisat_widgets.methods.result import Estimate
from fisat_widgets.warning import caution


class NumbersAtAge(NamedTuple):
    ages: Floats
    counts: Floats
    plus_group: bool


def years_in(table: pd.DataFrame) -> list[int]:
    """The columns that are headed by a year."""
    return [year for year in map(_year, table.columns) if year is not None]


def cohorts_in(table: pd.DataFrame) -> dict[int, int]:
    """The cohorts, by the year in which they were 0, and at how many ages each is seen."""
    born = np.subtract.outer(years_in(table), np.unique(np.floor(table["age"]))).astype(int)
    return dict(zip(*(each.tolist() for each in np.unique(born, return_counts=True)), strict=True))


def numbers_at_age(
    table: pd.DataFrame, year: int | None, cohort: int | None, plus_group: bool | None
) -> NumbersAtAge:
    ages, headers, counts = split_table(table, "age")
    plus_group = None if plus_group is None else checks.flag("plus_group", plus_group)
    plus_group = bool(table.attrs.get("plus_group") if plus_group is None else plus_group)
    if year is None and cohort is None:
        return NumbersAtAge(ages, counts.sum(axis=1), plus_group)
    if year is not None and cohort is not None:
        raise InputError("Give year or cohort, but not both.", code="both_given")
    columns = {_year(header): column for column, header in enumerate(headers)}
    if not years_in(table):
        raise InputError(
            "The table's columns are not headed by years: leave out year and cohort.",
            code="no_years",
        )
    if cohort is None:
        column = columns[checks.one_of("year", year, years_in(table))]
        return NumbersAtAge(ages, counts[:, column], plus_group)
    years = checks.whole("cohort", cohort, -np.inf) + np.floor(ages).astype(int)
    rows = np.flatnonzero(np.isin(years, years_in(table)))
    if not rows.size:
        raise InputError(
            f"The table has no fish of the cohort that was 0 in {cohort}.", code="no_such_cohort"
        )
    diagonal = counts[rows, [columns[each] for each in years[rows]]]
    return NumbersAtAge(ages[rows], diagonal, plus_group and bool(rows[-1] == len(ages) - 1))


def _year(header: object) -> int | None:
    text = str(header).strip().removesuffix(".0")
    return int(text) if text.isdecimal() else None


class AgeCatchCurve(TotalMortality):
    """A point for each of `all_ages` that has fish. `ages` are the first and last that are used."""

    title = "Age catch curve"
    assumes = (
        "The same Z and full selection over the chosen ages. One year's catch also needs steady "
        "recruitment, and a cohort needs the same effort and sampling every year."
    )
    references = (literature.ROBSON_CHAPMAN_1961,)

    se: float
    ages: tuple[float, float]
    all_ages: Floats
    counts: Floats
    chosen: Flags
    line: Line

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), Estimate("r²", self.line.r2)]

    def to_frame(self) -> pd.DataFrame:
        columns = {"age": self.all_ages, "count": self.counts, "ln_count": np.log(self.counts)}
        return pd.DataFrame(columns | {"chosen": self.chosen})


class ChapmanRobson(TotalMortality):
    """`survival` is yearly. `counts` are of the `all_ages` from `first_age` on."""

    title = "Chapman–Robson"
    assumes = "A random sample of aged fish, steady recruitment, and the same Z at every older age."
    references = (literature.ROBSON_CHAPMAN_1961,)

    se: float
    survival: float
    first_age: float
    all_ages: Floats
    counts: Floats
    expected: Floats

    def estimates(self) -> list[Estimate]:
        return [Estimate("Z, Chapman–Robson", self.z, "per year", self.z_interval)]

    def meaning(self) -> str:
        return f"By Chapman–Robson, {self.survival:.0%} survive each year."

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"age": self.all_ages, "count": self.counts, "expected": self.expected})


def age_catch_curve(
    table: pd.DataFrame,
    ages: tuple[float, float] | None = None,
    *,
    year: int | None = None,
    cohort: int | None = None,
    exclude: Sequence[float] = (),
    plus_group: bool | None = None,
) -> AgeCatchCurve:
    """Total mortality from numbers at age: regress ln N on age, and the slope is −Z.

    Parameters
    ----------
    table : DataFrame
        A column "age", in years, and a column of numbers of fish for each year.
    ages : (float, float), optional
        The first and last age to use, in years. From the commonest to the oldest if left out.
    year, cohort : int, optional
        One year's column, or the diagonal of the fish that were 0 in the year `cohort`. With
        neither, the columns are added up.
    exclude : list of float, optional
        Ages within that range to leave out.
    plus_group : bool, optional
        The oldest age holds all older fish too. By default, as `read_table` found.

    Returns
    -------
    AgeCatchCurve
        `z` per year, with its interval and the points.

    Examples
    --------
    Numbers that halve each year give Z = ln 2:

    >>> import pandas as pd
    >>> import fisat_widgets as fw
    >>> table = pd.DataFrame({"age": [1, 2, 3, 4], "2024": [800, 400, 200, 100]})
    >>> round(fw.age_catch_curve(table).z, 3)
    0.693
    """
    found = numbers_at_age(table, year, cohort, plus_group)
    has_point = found.counts > 0
    has_point[-1] &= not found.plus_group
    all_ages, counts = found.ages[has_point], found.counts[has_point]
    if len(counts) < 3:
        raise InputError(
            f"A catch curve needs fish of at least 3 ages, but has {len(counts)}.",
            code="too_few_ages",
        )
    if ages is None:
        ages = all_ages[counts[:-2].argmax()], all_ages[-1]
    low, high = checks.span("ages", ages)
    for age in excluded(exclude):
        if low <= age <= high and not np.isclose(found.ages, age).any():
            raise InputError(
                f"exclude holds {age:g}, which is not an age in the table.", code="exclude_unknown"
            )
    chosen = choose(found.ages, ages, exclude)[has_point]
    line = falling_line(all_ages[chosen], np.log(counts[chosen]))
    warnings = [*line_warnings(line), *left_arm_warnings(counts, chosen)]
    if empty := found.ages[(found.counts == 0) & choose(found.ages, ages)].tolist():
        listed = ", ".join(f"{age:g}" for age in empty)
        text = f"Ages without fish ({listed}) have no point, which tends to lower Z."
        warnings.append(caution("empty_ages", text))
    return AgeCatchCurve(
        z=-line.slope,
        se=line.slope_se,
        z_interval=line.interval(-line.slope, line.slope_se),
        ages=extent(all_ages, chosen),
        all_ages=all_ages,
        counts=counts,
        chosen=chosen,
        line=line,
        warnings=tuple(warnings),
    )


def chapman_robson(
    table: pd.DataFrame,
    first_age: float | None = None,
    *,
    year: int | None = None,
    cohort: int | None = None,
    plus_group: bool | None = None,
) -> ChapmanRobson:
    """Chapman and Robson's total mortality from numbers at age.

    S = T/(n + T − 1) and Z = −ln S, for n fish whose ages beyond `first_age` add up to T. With a
    plus group of k fish, S = T/(n − k + T). The standard error is (1 − S)/√(nS), widened where the
    numbers scatter more than a random sample would.

    Parameters
    ----------
    table : DataFrame
        A column "age", in years, and a column of numbers of fish for each year.
    first_age : float, optional
        The youngest age that is fully caught, in years. The commonest if left out.
    year, cohort : int, optional
        One year's column, or the diagonal of the fish that were 0 in the year `cohort`. With
        neither, the columns are added up.
    plus_group : bool, optional
        The oldest age holds all older fish too. By default, as `read_table` found.

    Returns
    -------
    ChapmanRobson
        `z` per year with its interval, and the yearly `survival`.

    Examples
    --------
    With n = 70 and T = 31, S is 31/100:

    >>> import pandas as pd
    >>> import fisat_widgets as fw
    >>> table = pd.DataFrame({"age": [1, 2, 3], "2024": [45, 19, 6]})
    >>> round(fw.chapman_robson(table).survival, 3)
    0.31
    """
    found = numbers_at_age(table, year, cohort, plus_group)
    require_counts("Chapman–Robson", found.counts)
    commonest = found.ages[found.counts[: len(found.ages) - found.plus_group or None].argmax()]
    first_age = commonest if first_age is None else checks.number("first_age", first_age, 0)
    ages, counts, step = _even_steps(found.ages, found.counts, first_age)
    steps, open_ended = np.arange(len(ages)), counts[-1] * found.plus_group
    fish, lived = counts.sum() - open_ended, steps @ counts
    if fish < 2:
        raise InputError("Chapman–Robson needs at least two fish of known age. Start younger.")
    survival = float(lived / (fish + lived - (not found.plus_group)))
    expected = counts.sum() * (1 - survival) * survival**steps
    expected[-1] /= 1 - survival * found.plus_group
    z = -math.log(survival) / step
    se = (1 - survival) * math.sqrt(_dispersion(counts, expected) / (fish * survival)) / step
    warnings = left_arm_warnings(
        found.counts[: len(found.ages) - found.plus_group], found.ages >= ages[0]
    )
    if not found.plus_group and (beyond := survival ** len(ages)) > 0.02:
        text = (
            f"At this rate {beyond:.0%} of the fish would be older than the table's last age. "
            "If older fish were left out, or a cohort is not yet gone, Chapman–Robson's Z is "
            "too high."
        )
        warnings.append(caution("old_ages_missing", text))
    return ChapmanRobson(
        z=z,
        se=se,
        z_interval=t_interval(z, se, math.inf),
        survival=math.exp(-z),
        first_age=float(ages[0]),
        all_ages=ages,
        counts=counts,
        expected=expected,
        warnings=tuple(warnings),
    )


def _even_steps(ages: Floats, counts: Floats, first_age: float) -> tuple[Floats, Floats, float]:
    """The ages from the first on, with a zero for any that the table skips."""
    older = ages >= first_age - 1e-9
    if np.count_nonzero(counts[older]) < 2:
        raise InputError(
            f"Chapman–Robson needs fish of at least two ages from first_age ({first_age:g}) on.",
            code="too_few_ages",
        )
    step = float(np.diff(ages).min())
    places = (ages[older] - ages[older][0]) / step
    if not np.allclose(places, places.round(), atol=0.05) or places[-1] > 5000:
        raise InputError("Chapman–Robson needs ages in equal steps. Use the catch curve instead.")
    filled = np.bincount(places.round().astype(int), counts[older]).astype(float)
    return ages[older][0] + step * np.arange(len(filled)), filled, step


def _dispersion(counts: Floats, expected: Floats) -> float:
    """Pearson's χ² over its degrees of freedom, and never below one."""
    enough = expected >= 1
    chi_squared = ((counts - expected)[enough] ** 2 / expected[enough]).sum()
    return max(1.0, chi_squared / (enough.sum() - 2)) if enough.sum() > 2 else 1.0


_COEFFICIENTS = {"all": (1.44, 0.982), "fish": (1.46, 1.01)}


class HoenigZ(TotalMortality):
    title = "Hoenig, oldest age"
    assumes = (
        "The stock is like the lightly fished ones behind the equation, and a few hundred fish "
        "were aged. Z can easily be out by a factor of two; in an unfished stock it is M."
    )
    references = (literature.HOENIG_1982,)

    tmax: float
    group: Literal["all", "fish"]


class HoenigLawingZ(TotalMortality):
    title = "Hoenig–Lawing, oldest age"
    assumes = "A random sample, steady recruitment, and the same Z at every age from the first on."
    references = (literature.HOENIG_LAWING_1982,)

    tmax: float
    first_age: float
    se: float
    z_interval: tuple[float, float]
    c1: float
    c2: float

    def estimates(self) -> list[Estimate]:
        return [*super().estimates(), Estimate("Standard error", self.se, "per year")]


def hoenig_z(tmax: float, *, group: Literal["all", "fish"] = "all") -> HoenigZ:
    """Hoenig's total mortality from the oldest age: ln Z = 1.44 − 0.982·ln tmax.

    Parameters
    ----------
    tmax : float
        The age of the oldest animal, in years.
    group : {"all", "fish"}, default "all"
        "all" is fish, molluscs and whales together. For "fish", ln Z = 1.46 − 1.01·ln tmax.

    Returns
    -------
    HoenigZ
        `z` per year.

    Examples
    --------
    exp(1.44 − 0.982 × 2.303) is 0.44:

    >>> import fisat_widgets as fw
    >>> round(fw.hoenig_z(10).z, 2)
    0.44
    """
    tmax = checks.positive("tmax", tmax)
    intercept, slope = _COEFFICIENTS[checks.one_of("group", group, _COEFFICIENTS)]
    return HoenigZ(
        z=math.exp(intercept - slope * math.log(tmax)),
        z_interval=None,
        tmax=tmax,
        group=group,
        warnings=range_warnings("Hoenig's equation", "The oldest age", tmax, (1, 120), "years"),
    )


def hoenig_lawing_z(tmax: float, *, first_age: float, n: int) -> HoenigLawingZ:
    """Z = 1/(c1·(tmax − tc)), with variance c2·Z², from the oldest of `n` fish.

    c1 = E[1/X] and c2 = E[1/X²]/c1² − 1, where X is the largest of n unit exponentials. The
    interval is exact, since Z·(tmax − tc) is such an X.

    Parameters
    ----------
    tmax : float
        The age of the oldest fish, in years.
    first_age : float
        tc, the age in years from which all fish are caught.
    n : int
        The number of fish aged that are at least that old.

    Returns
    -------
    HoenigLawingZ
        `z` per year, with its interval.
    """
    tmax = checks.positive("tmax", tmax)
    first_age = needed("first_age", "the age from which all fish are caught", first_age)
    n = checks.whole("n", needed("n", "the number of fish aged", n), 3, 1e9)
    if tmax <= first_age:
        raise InputError(
            f"tmax ({tmax:g}) must be above the first age caught ({first_age:g}).",
            code="oldest_below_first_age",
        )
    # Sums over even steps of ln X, where the density is smooth and dies away at both ends.
    x = np.geomspace(1e-12, 80, 3000)
    weights = x * np.exp((n - 1) * np.log(-np.expm1(-x)) - x)
    c1 = float(np.average(1 / x, weights=weights))
    c2 = float(np.average(x**-2, weights=weights)) / c1**2 - 1
    years = tmax - first_age
    low, high = (-math.log(-math.expm1(math.log(p) / n)) / years for p in (0.025, 0.975))
    z = 1 / (c1 * years)
    return HoenigLawingZ(
        z=z,
        se=z * math.sqrt(c2),
        z_interval=(low, high),
        tmax=tmax,
        first_age=first_age,
        c1=c1,
        c2=c2,
    )
