"""Choosing the class that a length VPA starts from, and pooling a plus group."""

from dataclasses import dataclass

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.vpa.inputs import some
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
        warnings.append(
            note(
                "fish_left_out",
                f"{above.sum() / counts.sum():.2%} of the fish are longer than the terminal class, "
                "and are left out. A plus group would keep them.",
            )
        )
    if data.plus_group and not plus and last == len(counts) - 1:
        warnings.append(
            caution(
                "plus_group",
                "The data's last class is a plus group, but is not treated as one here.",
            )
        )
    if (gaps := midlengths[(catch == 0) & (catch.cumsum() > _STRAYS * catch.sum())]).size:
        warnings.append(
            note(
                "gap_in_catch",
                f"There is a gap inside the catch: no fish at {some(gaps)}, so F is zero there. If "
                "that is an accident of sampling, use wider classes or a lower terminal class.",
            )
        )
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
            f"{data.edges[0]:g} to {data.edges[-1]:g}."
        )
    return int(np.searchsorted(data.edges, length, "right")) - 1


def _check(edges: Floats, catch: Floats, linf: float, plus: bool) -> None:
    terminal = f"terminal class ({edges[-2]:g} to {edges[-1]:g})"
    if not catch[-1]:
        raise InputError(
            f"The catch in the {terminal} is zero, so there is no number to work back from. "
            "Choose a terminal_length that has fish."
        )
    if not catch[:-1].any():
        raise InputError(
            f"No fish were caught below the {terminal}, so there is nothing to work back through. "
            f"Check terminal_length, and that L∞ ({linf:.4g}) is in the unit of the data."
        )
    if edges[-2 if plus else -1] >= linf:
        remedy = "" if plus else "Use a plus group (plus_group=True), or "
        raise InputError(
            f"The {terminal} reaches L∞ ({linf:.4g}), so no fish on the growth curve gets through "
            f"it. {remedy}{'C' if plus else 'c'}hoose a lower terminal_length."
        )


def class_doubts(classes: Classes, growth: Growth, m: Floats, f: Floats) -> list[GradedWarning]:
    warnings: list[GradedWarning] = []
    if (slow := classes.midlengths[:-1][(m * classes.years)[:-1] > 1]).size:
        warnings.append(
            caution(
                "slow_classes",
                f"Most fish die naturally while crossing the class at {some(slow)}, so a small "
                "error in L∞ or M changes every number. Start a plus group lower, or use finer "
                "classes.",
            )
        )
    if (dependence := np.exp(-(f * classes.years)[:-1].sum())) > 0.5:
        warnings.append(
            caution(
                "terminal_f_matters",
                f"Fishing is light, so {dependence:.0%} of the estimate of recruits comes from the "
                "terminal F and not from the catches. Try other values of it.",
            )
        )
    if growth.c:
        warnings.append(
            note(
                "seasons_averaged",
                "The seasons of growth are averaged out. The length/age VPA follows them.",
            )
        )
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
