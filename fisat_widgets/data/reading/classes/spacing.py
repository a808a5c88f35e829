"""The even grid that a set of class labels lies on, if there is one."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.warning import GradedWarning, note

TO_MIDDLE = {"mid": 0.0, "lower": 0.5, "upper": -0.5}
TINY = 1e-6


class Fit(NamedTuple):
    """The first label, the step, and how many steps from the first each label lies."""

    first: float
    step: float
    places: np.ndarray


def precision(values: Floats) -> float:
    """The last decimal place in use: 0.1 for 10.5 and 12."""
    for places in range(7):
        if np.allclose(values, np.round(values, places), rtol=0, atol=1e-9):
            return 10.0**-places
    return 10.0**-places


def fit_grid(values: Floats, step: float) -> Fit | None:
    places = (values - values[0]) / step
    if np.abs(places - np.round(places)).max() > 1e-4:
        return None
    return Fit(values[0], float(f"{step:.10g}"), np.round(places).astype(np.int64))


def _fit_rounded(values: Floats, width: float | None = None) -> Fit | None:
    """Labels such as 10.1, 10.4, 10.6, 10.9 for classes of 0.25."""
    steps, unit = np.diff(values), precision(values)
    single = steps[steps <= steps.min() + unit + TINY].mean()
    places = np.concatenate([[0], np.cumsum(np.round(steps / single))]).astype(np.int64)
    if len(values) < 4 or not np.diff(places).all():
        return None
    slope = np.polyfit(places, values, 1)[0]
    plain = [round(slope * parts) / parts for parts in (2, 4, 10, 20, 8, 3, 100)]
    for step in (width,) if width else (*plain, slope):
        starts = values - step * places
        if step > unit + TINY and np.ptp(starts) <= unit + TINY:
            middle = (starts.max() + starts.min()) / 2
            aligned = round(middle / step * 2) * step / 2
            fits = np.abs(starts - aligned).max() <= unit / 2 + TINY
            return Fit(aligned if fits else middle, step, places)
    return None


def fit_numbers(
    values: Floats, counts: Floats, width: float | None, notes: list[GradedWarning]
) -> Fit | None:
    """The grid that plain labels lie on; None if they have none and are to be regrouped."""
    if len(values) == 1:
        if not width:
            raise Refusal(
                "There is only one length class. Check the length column.", code="one_class"
            )
        return Fit(values[0], width, np.zeros(1, np.int64))
    steps = np.diff(values)
    exact = fit_grid(values, steps.min())
    classes, samples = np.nonzero(~np.isnan(counts))
    shared = have_own_grids(values[classes], samples)
    if shared or (exact and _any_own_step(exact, counts)):
        if not width:
            raise _uneven(values, counts, differ=True)
        if shared:
            return None
    if width and np.ptp(steps) > TINY and (asked := fit_grid(values, width)):
        return asked
    rounded = (width and _fit_rounded(values, width)) or (not exact and _fit_rounded(values))
    if rounded and np.ptp(steps) > TINY:
        notes.append(
            note(
                "rounded_classes",
                f"The lengths look rounded, and are put on an even grid of {rounded.step:.6g}.",
            )
        )
        return rounded
    if exact and not widens(np.diff(exact.places), counts) and not _any_own_step(exact, counts):
        _check_not_rounded(values, exact, width)
        return exact
    if width:
        return None
    raise _uneven(values, counts)


def _check_not_rounded(values: Floats, exact: Fit, width: float | None) -> None:
    """Classes of 1.5 rounded to 10, 12, 13, 15 look like classes of 1 with some rows missing."""
    jumps = np.diff(exact.places)
    if width or len(jumps) < 6 or jumps.max() != 2 or np.mean(jumps == 2) < 0.2:
        return
    if (rounded := _fit_rounded(values)) and rounded.places[-1] == len(jumps):
        step = float(f"{rounded.step:.6g}")
        raise AmbiguousInput(
            "The lengths step unevenly. Are they rounded, or are some classes not listed?",
            "class_width",
            {
                f"classes of {step:g}, with rounded lengths": step,
                f"classes of {exact.step:g}, empty where not listed": exact.step,
            },
        )


def widens(jumps: np.ndarray, counts: Floats) -> bool:
    """Wider classes at one end, as opposed to empty classes that have no row."""
    fish = np.nansum(counts, axis=1)
    for ends, held in ((jumps[::-1], fish[::-1]), (jumps, fish)):
        run = int(np.argmax(ends != ends[0])) if ends[0] > 1 else 0
        if run >= 4 or (run >= 2 and (held[:run].min() >= 5 or held[:run].min() == 0)):
            return True
    wide = (jumps[1:] == jumps[:-1]) & (jumps[1:] > 1) & (np.minimum(fish[1:-1], fish[2:]) >= 5)
    return bool((wide[2:] & wide[1:-1] & wide[:-2]).any())


def _any_own_step(fit: Fit, counts: Floats) -> bool:
    """Whether a sample lists only every second or third class, and so has a grid of its own."""
    for sample in counts.T[np.isnan(counts).any(axis=0)]:
        listed = ~np.isnan(sample)
        jumps = np.diff(fit.places[listed])
        enough = len(jumps) >= 8 or (len(jumps) >= 3 and np.median(sample[listed]) >= 5)
        if enough and (step := np.gcd.reduce(jumps)) > 1 and np.mean(jumps == step) >= 0.7:
            return True
    return False


def have_own_grids(lengths: Floats, lists: np.ndarray) -> bool:
    """Whether most lists step evenly, and more widely than the grid that they make together.

    Each short list could do so by chance, so the evidence of all is added up.
    """
    distinct, places = np.unique(np.round(lengths, 6), return_inverse=True)
    if len(distinct) < 4:
        return False
    owners, places = np.divmod(
        np.unique(lists.astype(np.int64) * len(distinct) + places), len(distinct)
    )
    within = np.diff(owners) == 0
    jumps, owners = np.round(np.diff(distinct[places]), 6)[within], owners[1:][within]
    if len(jumps) < 6:
        return False
    own = pd.Series(jumps).groupby(owners).transform("min").to_numpy()
    is_regular = (jumps == own) & (np.bincount(owners)[owners] >= 3)
    passes_over = np.diff(places)[within] > 1
    is_wider = own > 1.5 * np.diff(distinct).min()
    return bool(np.mean(is_regular & is_wider) > 0.7 and np.mean(is_regular & passes_over) > 0.2)


def _uneven(values: Floats, counts: Floats, differ: bool = False) -> AmbiguousInput:
    steps = np.round(np.diff(values), 6)
    usual = [
        np.median(np.diff(values[listed])) for listed in ~np.isnan(counts.T) if listed.sum() > 1
    ]
    found, times = np.unique(steps, return_counts=True)
    widest = round(float(max([*usual, *found[times > 1]], default=steps.max())), 6)
    choices = {f"regroup into classes of {widest:g}": widest}
    unit = precision(values)
    finest = round(float(np.gcd.reduce(np.round(steps / unit).astype(np.int64)) * unit), 6)
    if finest < widest and not differ and np.ptp(values) / finest < limits.CLASSES:
        choices[f"classes of {finest:g}, empty where not listed"] = finest
    return AmbiguousInput(
        f"The length classes are uneven, or differ between samples: they step by "
        f"{listing(f'{step:g}' for step in found)}. Unless a length is mistyped, choose a width.",
        "class_width",
        choices,
    )
