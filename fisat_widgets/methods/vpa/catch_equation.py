"""The catch equation, solved backward. Mortalities here are for a whole step: F·Δt and M·Δt."""

from dataclasses import dataclass

import numpy as np

from fisat_widgets.checks import Flags, Floats
from fisat_widgets.methods.solving import root

# An estimate counts as converged once less than this share of it comes from the terminal F.
CONVERGED = 0.25


def fishing_in_step(catch: Floats, survivors: Floats, natural: Floats) -> Floats:
    """The F·Δt that solves C/N(next) = (F/Z)(exp(Z·Δt) − 1).

    The root lies below ln(1 + C/N). In logarithms the equation is nearly a straight line, which
    takes few steps, and gives a tiny F as many digits as a large one.
    """
    ratio = catch / survivors
    caught = ratio > 0
    ratio = np.where(caught, ratio, 1.0)

    def excess(log_fishing: Floats) -> Floats:
        total = np.exp(log_fishing) + natural
        return log_fishing + total + np.log(-np.expm1(-total) / (total * ratio))

    # The excess rises at least as fast as ln F does, which gives the lower end.
    high = np.log(np.log1p(ratio))
    return np.where(caught, np.exp(root(excess, high - excess(high), high)), 0.0)


def step_back(catch: Floats, survivors: Floats, natural: Floats, exact: bool) -> Floats:
    """The numbers at the start of a step. Pope and Jones take the whole catch at its middle."""
    if exact:
        return survivors * np.exp(fishing_in_step(catch, survivors, natural) + natural)
    half = np.exp(natural / 2)
    return (survivors * half + catch) * half


def dying_share(f: Floats, m: Floats, years: Floats, exact: bool = True) -> Floats:
    """The share of fish that die in a step: all of them in a plus group, whose step has no end."""
    if exact:
        return -np.expm1(-(f + m) * years)
    half = np.exp(-m * years / 2)
    return np.minimum(1, (1 - half**2) / (1 - half * f / (f + m)))


@dataclass(frozen=True, eq=False)
class Cohorts:
    """Tables with a row for each age and a column for each time.

    numbers: at the start of the step; zero throughout a cohort that was never caught.
    fishing: F·Δt.
    dependence: the share of the numbers that comes from the terminal F.
    started: the cells at which the terminal F was applied.
    """

    numbers: Floats
    fishing: Floats
    dependence: Floats
    started: Flags

    def over(self, older: "Cohorts") -> "Cohorts":
        """These ages and the older ones, in one set of tables."""
        return Cohorts(*map(np.vstack, zip(vars(self).values(), vars(older).values(), strict=True)))


def run_back(
    catch: Floats,
    natural: Floats,
    terminal: Floats,
    exact: bool = True,
    older: Cohorts | None = None,
) -> Cohorts:
    """Every diagonal of a table of catches, each from its last catch that is not zero.

    natural: M·Δt for each age. terminal: F·Δt for each cell, should a cohort start there.
    older: the same cohorts at the ages that follow, to go on from.
    """
    ages, times = catch.shape
    numbers, dependence = np.zeros((ages + 1, times + 1)), np.ones((ages + 1, times + 1))
    if older:
        numbers[-1, :-1], dependence[-1, :-1] = older.numbers[0], older.dependence[0]
    fishing, started = np.zeros(catch.shape), np.zeros(catch.shape, bool)
    for age in reversed(range(ages)):
        survivors = numbers[age + 1, 1:]
        known = survivors > 0
        before = step_back(catch[age, known], survivors[known], natural[age], exact)
        numbers[age, :-1][known] = before
        fishing[age, known] = np.log(before / survivors[known]) - natural[age]
        fishing[age] = np.where(catch[age] > 0, fishing[age].clip(min=0), 0)
        dependence[age, :-1][known] = (dependence[age + 1, 1:] * np.exp(-fishing[age]))[known]
        start = started[age] = ~known & (catch[age] > 0)
        fishing[age, start] = terminal[age, start]
        total = terminal[age, start] + natural[age]
        numbers[age, :-1][start] = (
            catch[age, start] * total / (terminal[age, start] * -np.expm1(-total))
        )
    numbers = numbers[:-1, :-1]
    for age in range(1, ages):
        left = numbers[age - 1, :-1] * np.exp(-fishing[age - 1, :-1] - natural[age - 1])
        numbers[age, 1:] = np.where(numbers[age, 1:] > 0, numbers[age, 1:], left)
    return Cohorts(numbers, fishing, dependence[:-1, :-1], started)


def pooled(catch: Floats, natural: float, terminal: Floats) -> Cohorts:
    """Cohorts fished at the terminal F throughout, each estimated from the sum of its catches.

    A few old fish say little in any one step, and starting from the last of them overstates N.
    """

    def caught_share(fishing: Floats) -> Floats:
        total = fishing + natural
        return _onward(fishing / total * -np.expm1(-total), np.exp(-total))

    share = caught_share(terminal)
    numbers = _onward(catch, np.ones(catch.shape)) / share
    dependence = np.log(caught_share(1.01 * terminal) / share) / np.log(1.01)
    for age in range(1, len(catch)):
        numbers[age, 1:] = numbers[age - 1, :-1] * np.exp(-terminal[age - 1, :-1] - natural)
        # Survivors are the estimate less its known catch, as in `run_back`.
        dependence[age, 1:] = np.minimum(
            1, dependence[age - 1, :-1] * np.exp(terminal[age - 1, :-1])
        )
    return Cohorts(numbers, terminal, dependence, np.zeros(catch.shape, bool))


def _onward(amounts: Floats, survival: Floats) -> Floats:
    """Each cell's amount, and those later in its cohort times the survival until then."""
    sums = amounts.copy()
    for age in reversed(range(len(sums) - 1)):
        sums[age, :-1] += survival[age, :-1] * sums[age + 1, 1:]
    return sums
