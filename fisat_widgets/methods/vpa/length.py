"""Length-structured VPA: one year's catch at length, read as the life of one cohort."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.counts import Pooling, listed, pooled_counts
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.handling.editing import corrected_warnings
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.methods.vpa import inputs
from fisat_widgets.methods.vpa.catch_equation import dying_share, step_back
from fisat_widgets.warning import GradedWarning, caution, note

# Beyond this share of L∞, length says too little about age.
NEAR_LINF = 0.9
# Empty classes above so small a share of the catch are no gap: the gear has not yet begun.
_STRAYS = 0.001


@dataclass(frozen=True, eq=False)
class Classes:
    """From the first class to the terminal one, which are these `rows` of the data.

    left_out: the mid-lengths and counts of the other classes.
    """

    rows: slice
    midlengths: Floats
    edges: Floats
    catch: Floats
    years: Floats
    weighed_at: Floats
    plus_group: bool
    left_out: tuple[Floats, Floats]
    warnings: list[GradedWarning]


def classes_to_terminal(
    data: LengthFrequency,
    counts: Floats,
    growth: Growth,
    first_length: float | None,
    terminal_length: float | None,
    plus_group: bool | None,
    plus_length: float | None,
) -> Classes:
    plus_group = None if plus_group is None else checks.flag("plus_group", plus_group)
    last, plus, warnings = _terminal(data, counts, growth.linf, terminal_length, plus_group)
    edges, midlengths = data.edges[: last + 2].clip(min=0), data.midlengths[: last + 1]
    catch, above = counts[: last + 1].copy(), counts[last + 1 :]
    if plus:
        catch[-1], above = catch[-1] + above.sum(), 0 * above
    _check(edges, catch, growth.linf, plus)
    first = _first(data, catch, first_length)
    edges, midlengths, catch = edges[first:], midlengths[first:], catch[first:]
    if above.any():
        text = (
            f"{above.sum() / counts.sum():.2%} of the fish are longer than the terminal class, "
            "and are left out. A plus group would keep them."
        )
        warnings.append(note("fish_left_out", text))
    if data.plus_group and not plus and last == len(counts) - 1:
        text = "The data's last class is a plus group, but is not treated as one here."
        warnings.append(caution("plus_group", text))
    if (gaps := midlengths[(catch == 0) & (catch.cumsum() > _STRAYS * catch.sum())]).size:
        text = (
            f"There is a gap inside the catch: no fish at {listed(gaps)}, so F is zero there. "
            "If that is an accident of sampling, use wider classes or a lower terminal class."
        )
        warnings.append(note("gap_in_catch", text))
    if plus_length is None:
        plus_length = (edges[-2] + growth.linf) / 2
    elif plus:
        plus_length = checks.number("plus_length", plus_length, edges[-2], 2 * growth.linf)
    ages = growth.relative_age(edges[:-1] if plus else edges)
    return Classes(
        rows=slice(first, last + 1),
        midlengths=midlengths,
        edges=edges,
        catch=catch,
        years=np.diff(np.append(ages, [np.inf] * plus)),
        weighed_at=np.append(midlengths[:-1], plus_length) if plus else midlengths,
        plus_group=plus,
        left_out=(
            np.delete(data.midlengths, np.s_[first : last + 1]),
            np.append(counts[:first], above),
        ),
        warnings=warnings + linf_warnings(data, growth.linf),
    )


def _terminal(
    data: LengthFrequency, counts: Floats, linf: float, length: float | None, plus: bool | None
) -> tuple[int, bool, list[GradedWarning]]:
    """The row of the terminal class, whether it is a plus group, and what was decided unasked."""
    filled = int(np.flatnonzero(counts)[-1])
    if length is not None:
        last = _row_of(data, "terminal_length", length)
        wanted = last < filled or data.plus_group or data.edges[last + 1] > NEAR_LINF * linf
        return last, bool(wanted if plus is None else plus), []
    limit = {None: NEAR_LINF * linf, True: linf, False: np.inf}[plus]
    if data.edges[filled + 1] >= limit:
        last = max(0, int(np.searchsorted(data.edges[: filled + 1], NEAR_LINF * linf, "right")) - 1)
        pooled = note(
            "terminal_class_chosen",
            f"Fish from {data.edges[last]:g} up form a plus group, as they come near L∞.",
        )
        return last, True, [pooled]
    moved = note(
        "terminal_class_chosen",
        f"The catch is zero above {data.edges[filled + 1]:g}, and a VPA cannot start from a zero "
        f"catch, so the terminal class is the one at {data.midlengths[filled]:g}.",
    )
    return (
        filled,
        bool(data.plus_group if plus is None else plus),
        [moved] * (filled + 1 < len(counts)),
    )


def _first(data: LengthFrequency, catch: Floats, length: float | None) -> int:
    """The row at which recruits are counted. Empty rows in front of the fish must not move it."""
    if length is None:
        return int(np.flatnonzero(catch)[0])
    first = _row_of(data, "first_length", length)
    if not catch[first:-1].any():
        raise InputError(
            f"No fish were caught between first_length ({length:g}) and the terminal class. Choose "
            "a lower first_length."
        )
    return first


def _row_of(data: LengthFrequency, name: str, length: float) -> int:
    if not data.edges[0] <= checks.number(name, length) < data.edges[-1]:
        raise InputError(
            f"{name} ({length:g}) is outside the classes, which run from "
            f"{data.edges[0]:g} to {data.edges[-1]:g}.",
            code="no_such_class",
        )
    return int(np.searchsorted(data.edges, length, "right")) - 1


def _check(edges: Floats, catch: Floats, linf: float, plus: bool) -> None:
    terminal = f"terminal class ({edges[-2]:g} to {edges[-1]:g})"
    if not catch[-1]:
        raise InputError(
            f"The catch in the {terminal} is zero, so there is no number to work back from. "
            "Choose a terminal_length that has fish.",
            code="terminal_catch_zero",
        )
    if not catch[:-1].any():
        raise InputError(
            f"No fish were caught below the {terminal}, so there is nothing to work back through. "
            f"Check terminal_length, and that L∞ ({linf:.4g}) is in the unit of the data.",
            code="nothing_below_terminal",
        )
    if edges[-2 if plus else -1] >= linf:
        remedy = "" if plus else "Use a plus group (plus_group=True), or "
        raise InputError(
            f"The {terminal} reaches L∞ ({linf:.4g}), so no fish on the growth curve gets through "
            f"it. {remedy}{'C' if plus else 'c'}hoose a lower terminal_length.",
            code="terminal_above_linf",
        )


def class_doubts(classes: Classes, growth: Growth, m: Floats, f: Floats) -> list[GradedWarning]:
    warnings: list[GradedWarning] = []
    if (slow := classes.midlengths[:-1][(m * classes.years)[:-1] > 1]).size:
        text = (
            f"Most fish die naturally while crossing the class at {listed(slow)}, so a small "
            "error in L∞ or M changes every number. Start a plus group lower, or use finer "
            "classes."
        )
        warnings.append(caution("slow_classes", text))
    if (dependence := np.exp(-(f * classes.years)[:-1].sum())) > 0.5:
        text = (
            f"Fishing is light, so {dependence:.0%} of the estimate of recruits comes from the "
            "terminal F and not from the catches. Try other values of it."
        )
        warnings.append(caution("terminal_f_matters", text))
    if growth.c:
        text = "The seasons of growth are averaged out. The length/age VPA follows them."
        warnings.append(note("seasons_averaged", text))
    return warnings


def plus_group_doubts(classes: Classes, growth: Growth, z: float, b: float) -> list[GradedWarning]:
    """Says when weighing a plus group midway to L∞ makes a difference."""
    start, caught = classes.edges[-2], classes.catch * classes.weighed_at**b
    steady = start + (growth.linf - start) / (1 + z / growth.k)
    change = abs(classes.catch[-1] * steady**b - caught[-1]) / caught.sum()
    text = caution(
        "plus_group_weight",
        f"The plus group is weighed at {classes.weighed_at[-1]:.4g}, midway to L∞. At this Z its "
        f"mean length would be {steady:.4g}, which changes the weight of the catch by "
        f"{change:.0%}. Give its mean length (plus_length), or start it higher.",
    )
    return [text] if change > 0.03 else []


Method = Literal["exact", "jones"]


class LengthVPA(Result):
    """Arrays by class, from the first class that holds fish to the terminal one.

    f, m: per year. years: the time in the class, infinite in a plus group.
    numbers, catch, natural_deaths: fish a year that enter the class, are caught, and die otherwise.
    mean_numbers: fish in the sea at any moment.
    weights: grams, at the `weighed_at` lengths. biomass: tonnes. yields: tonnes a year.
    raised: whether all these are the stock's. If not, they are those behind the fish counted.
    skipped: how many classes of the data lie before the first one here.
    """

    title = "Length VPA"
    assumes = (
        "Recruitment and fishing have been steady for a fish's lifetime, the counts have the sizes "
        "of the whole catch of all gears, and every fish follows the growth curve."
    )
    references = (literature.JONES_1984,)

    midlengths: Floats
    edges: Floats
    f: Floats
    m: Floats
    years: Floats
    numbers: Floats
    catch: Floats
    natural_deaths: Floats
    mean_numbers: Floats
    weighed_at: Floats
    weights: Floats
    biomass: Floats
    yields: Floats
    plus_group: bool
    raised: bool
    method: Method
    growth: Growth
    a: float
    b: float
    unit: str | None
    skipped: int = 0

    @property
    def recruits(self) -> float:
        """The fish that enter the first class in a year."""
        return float(self.numbers[0])

    @property
    def terminal_f(self) -> float:
        return float(self.f[-1])

    @property
    def terminal_length(self) -> float:
        return float(self.midlengths[-1])

    def estimates(self) -> list[Estimate]:
        scale = "" if self.raised else " (sample only)"
        return [
            Estimate("Mean F", float(np.average(self.f, weights=self.catch)), "per year"),
            Estimate("Recruits", self.recruits, f"fish a year{scale}"),
            Estimate("Biomass", float(self.biomass.sum()), f"t{scale}"),
            Estimate("Yield", float(self.yields.sum()), f"t a year{scale}"),
        ]

    def meaning(self) -> str:
        length = f"{self.edges[0]:g} {self.unit or ''}".strip()
        return (
            f"Of the fish that reach {length}, {self.catch.sum() / self.recruits:.0%} end in the "
            f"catch. F is highest in the class around {self.midlengths[self.f.argmax()]:g}. In the "
            "mean F, each class counts by its catch."
        )

    def to_frame(self) -> pd.DataFrame:
        scale = "" if self.raised else "sample_"
        return pd.DataFrame(
            {
                "midlength": self.midlengths,
                "f": self.f,
                "m": self.m,
                f"{scale}catch": self.catch,
                f"{scale}numbers_entering": self.numbers,
                f"{scale}natural_deaths": self.natural_deaths,
                f"{scale}mean_numbers": self.mean_numbers,
                "weight_g": self.weights,
                f"{scale}biomass_t": self.biomass,
                f"{scale}yield_t": self.yields,
            }
        )


def length_vpa(
    data: LengthFrequency,
    growth: Growth,
    m: float | Sequence[float],
    *,
    terminal_f: float | None = None,
    terminal_e: float | None = None,
    terminal_length: float | None = None,
    first_length: float | None = None,
    plus_group: bool | None = None,
    plus_length: float | None = None,
    method: Method = "exact",
    a: float | None = None,
    b: float | None = None,
    raising: float | None = None,
    annual_tonnes: float | None = None,
    pooling: Pooling = "sum",
) -> LengthVPA:
    """Virtual population analysis by length.

    Works back from the largest fish, solving C/N(next) = (F/Z)(exp(Z·Δt) − 1) in each class.
    Lengths are in the unit of the data.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    growth : Growth
        The growth curve, with L∞ in the unit of the data and K per year.
    m : float or list of float
        Natural mortality per year: one value, or one for each class of the data.
    terminal_f, terminal_e : float, optional
        F per year, or F/Z, in the terminal class. Give one of them; with neither, F equals M.
    terminal_length : float, optional
        The mid-length of the terminal class. By default the last that holds fish.
    first_length : float, optional
        The mid-length of the class that recruits enter. By default the first that holds fish. Give
        it to compare the recruits or the biomass of two sets of samples.
    plus_group : bool, optional
        The terminal class holds all longer fish too, and has N = C/E. Left out, there is one if the
        data say so or come near L∞.
    plus_length : float, optional
        The length at which a plus group is weighed. By default midway to L∞.
    method : {"exact", "jones"}, default "exact"
        "jones" is the approximation N1 = (N2·H + C)·H, with H = exp(M·Δt/2).
    a, b : float, optional
        Of W = a·L^b, with W in grams and L in the unit of the data.
    raising : float, optional
        The fish caught in a year for each one counted: 1 if the counts are a year's whole catch,
        1000 if they are that in thousands, 0.5 if they are two years' catch.
    annual_tonnes : float, optional
        The weight of a year's catch, to raise a sample by instead.
    pooling : {"sum", "percent", "sqrt"}, default "sum"
        How samples are added: as they are ("sum"), each with the same weight ("percent"), or each
        by the root of its size ("sqrt").

    Returns
    -------
    LengthVPA
        By class: `f` per year, `numbers`, and `biomass` and `yields` in tonnes. Also `recruits`.

    Examples
    --------
    With Z = K, equally many fish die in each class. F equals M, so half of them are caught:

    >>> import fisat_widgets as fw
    >>> data = fw.LengthFrequency([5, 15, 25, 35], ["2024-07-01"], [100] * 4, unit="cm")
    >>> vpa = fw.length_vpa(data, fw.Growth(40, 1), 0.5, terminal_f=0.5, raising=1)
    >>> round(vpa.recruits), vpa.f.round(6).tolist()
    (800, [0.5, 0.5, 0.5, 0.5])
    """
    counts = pooled_counts(data, pooling)
    checks.instance("growth", growth, Growth)
    exact = checks.one_of("method", method, get_args(Method)) == "exact"
    classes = classes_to_terminal(
        data, counts, growth, first_length, terminal_length, plus_group, plus_length
    )
    natural = inputs.for_each("m", m, len(counts), "classes of the data")[classes.rows]
    _check_natural_deaths(natural, classes)
    last_f, terminal_warnings = _terminal_f(terminal_f, terminal_e, natural[-1])
    a, b, weight_warnings = inputs.weight_law(a, b, data.unit, data.largest or growth.linf)
    weights = a * classes.weighed_at**b
    tonnes = weights / inputs.GRAMS_IN_A_TONNE
    catch = classes.catch * _raising(raising, annual_tonnes, classes, tonnes, a, b)
    raised = raising is not None or annual_tonnes is not None

    numbers, natural_deaths, f = _work_back(catch, natural, classes.years, last_f, exact)
    biomass = natural_deaths / natural * tonnes
    warnings = [*corrected_warnings(data), *classes.warnings, *terminal_warnings]
    warnings += [inputs.SAMPLE_WARNING] * (not raised)
    warnings += weight_warnings + class_doubts(classes, growth, natural, f)
    if classes.plus_group and plus_length is None:
        warnings += plus_group_doubts(classes, growth, last_f + natural[-1], b)
    if not exact:
        true_f = _work_back(catch, natural, classes.years, last_f, exact=True)[2]
        warnings += inputs.approximation_warnings("Jones'", f, true_f)
    return LengthVPA(
        midlengths=classes.midlengths,
        edges=classes.edges,
        f=f,
        m=natural,
        years=classes.years,
        numbers=numbers,
        catch=catch,
        natural_deaths=natural_deaths,
        mean_numbers=natural_deaths / natural,
        weighed_at=classes.weighed_at,
        weights=weights,
        biomass=biomass,
        yields=catch * tonnes,
        plus_group=classes.plus_group,
        raised=raised,
        method=method,
        growth=growth,
        a=a,
        b=b,
        unit=data.unit,
        skipped=classes.rows.start,
        warnings=tuple(warnings),
        subject=data.name,
    )


def _work_back(
    catch: Floats, m: Floats, years: Floats, last_f: float, exact: bool
) -> tuple[Floats, Floats, Floats]:
    """The numbers entering each class, the natural deaths in it, and F."""
    numbers, last_e = np.empty(len(catch) + 1), last_f / (last_f + m[-1])
    numbers[-2] = catch[-1] / last_e / dying_share(np.array(last_f), m[-1], years[-1], exact)
    numbers[-1] = numbers[-2] - catch[-1] / last_e
    for row in reversed(range(len(catch) - 1)):
        numbers[row] = step_back(catch[row], numbers[row + 1], m[row] * years[row], exact)
    natural_deaths = -np.diff(numbers) - catch
    return numbers[:-1], natural_deaths, np.append((m * catch / natural_deaths)[:-1], last_f)


def _check_natural_deaths(m: Floats, classes: Classes) -> None:
    if not 1e-6 < (m * classes.years)[:-1].sum() < 200:
        raise InputError(
            "With this M and growth, either no fish or every fish would die naturally before the "
            "terminal class. Check that M and K are per year, and L∞ in the unit of the data.",
            code="impossible_m",
        )


def _terminal_f(f: float | None, e: float | None, m: float) -> tuple[float, list[GradedWarning]]:
    if f is not None and e is not None:
        raise InputError("Give terminal_f or terminal_e, and not both.", code="both_given")
    if f is not None:
        return inputs.terminal_rate(f), []
    if e is None:
        return m, [
            note(
                "terminal_f_assumed",
                "No terminal F was given, so it is taken to equal M (E = 0.5).",
            )
        ]
    if not 0 < checks.number("terminal_e", e) < 1:
        raise InputError(
            f"terminal_e is F/Z, so it must be above 0 and below 1, but is {e:g}.",
            code="not_a_share",
        )
    return m * e / (1 - e), []


def _raising(
    raising: float | None,
    landed: float | None,
    classes: Classes,
    tonnes: Floats,
    a: float,
    b: float,
) -> float:
    if landed is None:
        return 1.0 if raising is None else checks.positive("raising", raising)
    if raising is not None:
        raise InputError("Give raising or annual_tonnes, and not both.", code="both_given")
    lengths, counts = classes.left_out
    counted = classes.catch @ tonnes + counts @ (a * lengths**b) / inputs.GRAMS_IN_A_TONNE
    return checks.positive("annual_tonnes", landed) / float(counted)
