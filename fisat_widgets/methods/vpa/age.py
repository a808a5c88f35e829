"""VPA by age: every cohort of a table of catches at age, worked back from its last catch."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import listed
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.vpa import inputs
from fisat_widgets.methods.vpa.catch_equation import CONVERGED, Cohorts, dying_share, run_back
from fisat_widgets.warning import GradedWarning, caution, note

Method = Literal["exact", "pope"]


class AgeVPA(Result):
    """Tables with a row for each of the `ages` and a column for each of the `years`.

    With one column of catches, that column is one cohort and `years` is None.

    numbers: fish at the start of the age; NaN in a cohort that was never caught. f: per year.
    settled: converged, in that under a quarter of the numbers comes from the terminal F.
    raised: whether the numbers are the stock's. If not, they are on the scale of the table.
    """

    title = "Age VPA"
    assumes = (
        "The table holds the catch of all gears, ages are read without error, M is known, and no "
        "fish enter or leave the stock."
    )
    references = (literature.GULLAND_1965, literature.POPE_1972)

    ages: Floats
    years: Floats | None
    catch: Floats
    numbers: Floats
    f: Floats
    m: Floats
    settled: Flags
    plus_group: bool
    raised: bool

    @property
    def natural_deaths(self) -> Floats:
        """By the catch equation, which Pope's numbers follow only roughly."""
        years = np.full((len(self.ages), 1), self.ages[1] - self.ages[0])
        if self.plus_group and self.years is None:
            years[-1] = np.inf
        m = self.m[:, None]
        return self.numbers * dying_share(self.f, m, years) * m / (self.f + m)

    @property
    def mean_f(self) -> Floats:
        """F at each age, over the years before the last, in which it is only assumed."""
        return (self.f if self.years is None else self.f[:, :-1]).mean(axis=1)

    @property
    def recruit_row(self) -> int:
        """The row of the first age that has a catch. Empty rows in front must not move it."""
        return int(self.catch.any(axis=1).argmax())

    @property
    def recruits(self) -> float:
        """The mean number at the first age that has a catch."""
        return self.mean_numbers_at(self.recruit_row)

    def mean_numbers_at(self, row: int) -> float:
        """At the age in this row, over the settled cohorts if there are any."""
        numbers, settled = self.numbers[row], self.settled[row]
        return float(np.nanmean(numbers[settled] if settled.any() else numbers))

    def estimates(self) -> list[Estimate]:
        mean_f = float(np.average(self.mean_f, weights=self.catch.sum(axis=1)))
        scale = "fish" if self.raised else "(in the table's unit)"
        return [Estimate("Mean F", mean_f, "per year"), Estimate("Recruits", self.recruits, scale)]

    def meaning(self) -> str:
        over = "" if self.years is None else ", as a mean over the years"
        return (
            f"Recruits are counted at age {self.ages[self.recruit_row]:g}{over}. F is highest at "
            f"age {self.ages[self.mean_f.argmax()]:g}. In the mean F, each age counts by its "
            "catch."
        )

    def to_frame(self) -> pd.DataFrame:
        times = self.catch.shape[1]
        year = {} if self.years is None else {"year": np.repeat(self.years, len(self.ages))}
        tables = {name: getattr(self, name) for name in ("catch", "numbers", "f", "settled")}
        columns = {name: table.T.ravel() for name, table in tables.items()}
        return pd.DataFrame(year | {"age": np.tile(self.ages, times)} | columns)


def age_vpa(
    catch: pd.DataFrame,
    m: float | Sequence[float],
    *,
    terminal_f: float,
    last_year_f: Sequence[float] | None = None,
    plus_group: bool | None = None,
    method: Method = "exact",
    raising: float | None = None,
) -> AgeVPA:
    """Virtual population analysis by age.

    Solves C/N(next) = (F/Z)(exp(Z·Δt) − 1) back along each cohort.

    Parameters
    ----------
    catch : DataFrame
        Numbers caught, with the ages in years in a column "age" or the index, and a column for each
        year. A single column is one cohort, whose ages may be any equal step apart.
    m : float or list of float
        Natural mortality per year: one value, or one for each age.
    terminal_f : float
        F per year at the oldest age, and at every age in the last year.
    last_year_f : list of float, optional
        F for each age in the last year instead, as the young are seldom fully fished.
    plus_group : bool, optional
        The oldest age holds all older fish too. By default, as `read_table` found.
    method : {"exact", "pope"}, default "exact"
        "pope" is the approximation N1 = (N2·exp(M·Δt/2) + C)·exp(M·Δt/2).
    raising : float, optional
        The fish caught for each one in the table: 1 if it is the whole catch, 1000 if it is that in
        thousands.

    Returns
    -------
    AgeVPA
        `numbers` and `f` per year, by age and year, and the mean `recruits`.

    Examples
    --------
    800 recruits halve each year, and F equals M, so the catch is half of the deaths:

    >>> import numpy as np
    >>> import pandas as pd
    >>> import fisat_widgets as fw
    >>> catch, half = pd.DataFrame({"age": [1, 2, 3], "n": [200, 100, 50]}), np.log(2) / 2
    >>> round(fw.age_vpa(catch, m=half, terminal_f=half, raising=1).recruits)
    800
    """
    ages, years, counts = _read(checks.instance("catch", catch, pd.DataFrame))
    exact = checks.one_of("method", method, get_args(Method)) == "exact"
    plus_group = None if plus_group is None else checks.flag("plus_group", plus_group)
    plus = bool(catch.attrs.get("plus_group") if plus_group is None else plus_group)
    counts = counts * (1 if raising is None else checks.positive("raising", raising))
    step = ages[1] - ages[0]
    natural = inputs.for_each("m", m, len(ages), "ages")
    checks.number("m, summed over the ages,", natural.sum() * step, 0, 200)
    terminal = np.full(counts.shape, inputs.terminal_rate(terminal_f))
    if last_year_f is not None and years is not None:
        terminal[:, -1] = inputs.for_each("last_year_f", last_year_f, len(ages), "ages")
    if years is None and not counts[-1, 0]:
        raise InputError(
            f"The catch at the terminal age ({ages[-1]:g}) is zero, so there is no number to work "
            "back from. Remove that row.",
            code="terminal_catch_zero",
        )

    solve = _one_cohort if years is None else _all_cohorts
    cohorts = solve(counts, natural * step, terminal * step, plus, exact)
    if not cohorts.numbers[0].any():
        raise InputError(f"No cohort seen at age {ages[0]:g} was ever caught. Remove that row.")
    warnings = [inputs.SAMPLE_WARNING] * (raising is None) + _doubts(ages, years, counts, cohorts)
    if not exact:
        true = solve(counts, natural * step, terminal * step, plus, True).fishing
        warnings += inputs.approximation_warnings("Pope's", cohorts.fishing, true)
    return AgeVPA(
        ages=ages,
        years=years,
        catch=counts,
        numbers=np.where(cohorts.numbers > 0, cohorts.numbers, np.nan),
        f=cohorts.fishing / step,
        m=natural,
        settled=cohorts.dependence < CONVERGED,
        plus_group=plus,
        raised=raising is not None,
        warnings=tuple(warnings),
    )


def _one_cohort(
    catch: Floats, natural: Floats, terminal: Floats, plus: bool, exact: bool
) -> Cohorts:
    diagonal = np.diag(catch[:, 0])
    if plus:
        # N = C/E is what the catch equation gives for the part of the catch taken in one step.
        diagonal[-1, -1] *= -np.expm1(-terminal[-1, 0] - natural[-1])
    found = run_back(diagonal, natural, np.broadcast_to(terminal, diagonal.shape), exact)
    return Cohorts(*(np.diag(table)[:, None] for table in vars(found).values()))


def _all_cohorts(
    catch: Floats, natural: Floats, terminal: Floats, plus: bool, exact: bool
) -> Cohorts:
    if not plus:
        return run_back(catch, natural, terminal, exact)
    # A plus group mixes cohorts, so each ends at the age before, and the group stands alone.
    younger, group = (
        run_back(catch[rows], natural[rows], terminal[rows], exact) for rows in np.s_[:-1, -1:]
    )
    return younger.over(replace(group, fishing=terminal[-1:]))


def _read(table: pd.DataFrame) -> tuple[Floats, Floats | None, Floats]:
    if "age" not in table and isinstance(table.index, pd.RangeIndex) and not table.index.name:
        raise InputError(
            "catch needs a column named 'age', or an index of that name.", code="column_missing"
        )
    table = table.set_index("age") if "age" in table else table
    ages = checks.numbers("The ages", table.index, low=0)
    columns = [checks.numbers(f"The catch of {name}", each, low=0) for name, each in table.items()]
    if len(ages) < 2 or not np.any(columns):
        raise InputError(
            "catch must hold at least two ages, and a column with some fish.", code="too_few_ages"
        )
    counts, ages = np.transpose(columns)[np.argsort(ages)], np.sort(ages)
    if len(columns) == 1:
        _check_steps("ages", ages, np.diff(ages).min() or 1)
        return ages, None, counts
    years = checks.numbers("The years that head the columns of catch", _as_numbers(table.columns))
    counts, years = counts[:, np.argsort(years)], np.sort(years)
    _check_steps("ages", ages, 1)
    _check_steps("years", years, 1)
    return ages, years, counts


def _as_numbers(headers: Any) -> Any:
    years = pd.to_numeric(headers, errors="coerce")
    for header in headers[pd.isna(years)]:
        raise InputError(
            f"catch has a column {header!r}, which is not a year. Remove it.",
            code="column_not_a_year",
        )
    return years


def _check_steps(name: str, values: Floats, step: float) -> None:
    for row in np.flatnonzero(np.abs(np.diff(values) - step) > 0.02 * step)[:1]:
        raise InputError(
            f"The {name} must rise in steps of {step:.3g}, but {values[row]:g} is followed by "
            f"{values[row + 1]:g}. A cohort cannot be followed across a gap or a repeat.",
            code="uneven_steps",
        )


def _doubts(
    ages: Floats, years: Floats | None, catch: Floats, cohorts: Cohorts
) -> list[GradedWarning]:
    def cells(where: Flags) -> str:
        return listed(
            f"age {ages[row]:g}" + ("" if years is None else f" in {years[column]:g}")
            for row, column in np.argwhere(where)
        )

    empty = catch == 0
    warnings: list[GradedWarning] = []
    unseen, past_last = cohorts.numbers == 0, cohorts.dependence == 1
    inside = empty & ~past_last & (catch.cumsum(axis=0) > 0)
    if inside.any():
        text = f"There is a gap inside the catch, so F is zero at {cells(inside)}."
        warnings.append(note("gap_in_catch", text))
    if (ended := empty & ~unseen & _after(cohorts.started)).any():
        text = (
            f"The terminal catch is zero at {cells(ended)}. Such a cohort starts from its last "
            "catch instead."
        )
        warnings.append(note("terminal_class_chosen", text))
    if unseen.any():
        text = f"Numbers are unknown, for want of any catch, at {cells(unseen)}."
        warnings.append(note("cohorts_unseen", text))
    if (open_ := cohorts.dependence[catch.any(axis=1).argmax()] >= CONVERGED).any():
        which = "" if years is None else f" of {listed(years[open_])}"
        text = (
            f"Over a quarter of the estimate of the recruits{which} comes from the terminal F, "
            "and not from the catches. Try other values of it."
        )
        warnings.append(caution("terminal_f_matters", text))
    return warnings


def _after(started: Flags) -> Flags:
    """The cells that follow, in their cohort, one at which it was started."""
    return np.pad(started, ((1, 0), (1, 0)))[:-1, :-1]
