"""From length labels or single fish to one even grid of classes."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cell_grid import Indices
from fisat_widgets.data.reading.cells import ClassLabel
from fisat_widgets.data.reading.refusals import AmbiguousInput, Refusal
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.warning import GradedWarning, caution, note

# The even grid that a set of class labels lies on, if there is one.

TO_MIDDLE = {"mid": 0.0, "lower": 0.5, "upper": -0.5}
TINY = 1e-6
_CELLS_JUDGED = 500_000


class EvenSteps(NamedTuple):
    """The first label, the step, and how many steps from the first each label lies."""

    first: float
    step: float
    places: np.ndarray


def precision(values: Floats) -> float:
    """The last decimal place in use: 0.1 for 10.5 and 12."""
    for places in range(7):
        if np.allclose(values, np.round(values, places), rtol=0, atol=1e-9):
            break
    return 10.0**-places


def fit_grid(values: Floats, step: float) -> EvenSteps | None:
    places = (values - values[0]) / step
    if np.abs(places - np.round(places)).max() > 1e-4:
        return None
    return EvenSteps(values[0], float(f"{step:.10g}"), np.round(places).astype(np.int64))


def _fit_rounded(values: Floats, width: float | None = None) -> EvenSteps | None:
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
            return EvenSteps(aligned if fits else middle, step, places)
    return None


def fit_numbers(
    values: Floats, counts: Floats, days: Any, width: float | None, notes: list[GradedWarning]
) -> EvenSteps | None:
    """The grid that plain labels lie on; None if they have none and are to be regrouped."""
    if len(values) == 1:
        if not width:
            cause = "There is only one length class. Check the length column."
            raise Refusal(cause, code="one_class")
        return EvenSteps(values[0], width, np.zeros(1, np.int64))
    steps = np.diff(values)
    exact = fit_grid(values, steps.min())
    shared = _list_own_grids(values, ~np.isnan(counts))
    if shared or (exact and _any_own_step(exact, counts)):
        if not width:
            raise _uneven(values, counts, days, differ=True)
        if shared:
            return None
    if width and np.ptp(steps) > TINY and (asked := fit_grid(values, width)):
        return asked
    rounded = (width and _fit_rounded(values, width)) or (not exact and _fit_rounded(values))
    if rounded and np.ptp(steps) > TINY:
        text = f"The lengths look rounded, and are put on an even grid of {rounded.step:.6g}."
        notes.append(note("rounded_classes", text))
        return rounded
    if exact and not widens(np.diff(exact.places), counts) and not _any_own_step(exact, counts):
        _check_not_rounded(values, exact, width)
        return exact
    if width:
        return None
    raise _uneven(values, counts, days)


def _check_not_rounded(values: Floats, exact: EvenSteps, width: float | None) -> None:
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


def _any_own_step(fit: EvenSteps, counts: Floats) -> bool:
    """Whether a sample lists only every second or third class, and so has a grid of its own."""
    for sample in counts.T[np.isnan(counts).any(axis=0)]:
        listed = ~np.isnan(sample)
        jumps = np.diff(fit.places[listed])
        enough = len(jumps) >= 8 or (len(jumps) >= 3 and np.median(sample[listed]) >= 5)
        if enough and (step := np.gcd.reduce(jumps)) > 1 and np.mean(jumps == step) >= 0.7:
            return True
    return False


def _list_own_grids(values: Floats, is_listed: Any) -> bool:
    classes, samples = np.nonzero(is_listed[:, :: 1 + is_listed.size // _CELLS_JUDGED])
    return have_own_grids(values[classes], samples)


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


def _uneven(values: Floats, counts: Floats, days: Any, differ: bool = False) -> AmbiguousInput:
    steps, usual = np.round(np.diff(values), 6), defaultdict(list)
    for day, listed in zip(days, ~np.isnan(counts.T), strict=True):
        if listed.sum() > 1:
            usual[round(float(np.median(np.diff(values[listed]))), 6)].append(day)
    found, times = np.unique(steps, return_counts=True)
    widest = round(float(max([*usual, *found[times > 1]], default=steps.max())), 6)
    choices = {f"regroup into classes of {widest:g}": widest}
    unit = precision(values)
    finest = round(float(np.gcd.reduce(np.round(steps / unit).astype(np.int64)) * unit), 6)
    if finest < widest and not differ and np.ptp(values) / finest < limits.CLASSES:
        choices[f"classes of {finest:g}, empty where not listed"] = finest
    named = [f"{step:g} ({listing(np.unique(own), most=3)})" for step, own in usual.items()]
    return AmbiguousInput(
        "The length classes are uneven, or differ between samples: they step by "
        f"{listing(named if len(named) > 1 else map('{:g}'.format, found))}. Unless a length is "
        "mistyped, choose a width.",
        "class_width",
        choices,
    )


def _unlike_widths(labels: list[ClassLabel], widths: Floats) -> AmbiguousInput:
    usual, *rarer = pd.Series(widths := np.round(widths, 6)).value_counts().index.tolist()
    odd = [
        f"{label.value:g}–{label.upper:g}" + f" in row {label.row}" * bool(label.row)
        for label, width in zip(labels, widths, strict=True)
        if width != usual
    ]
    but = f", but for {listing(odd, most=4)}" if odd else ", and overlap or leave odd gaps"
    return AmbiguousInput(
        f"The length classes are {usual:g} wide{but}. Unless a class is mistyped, choose a width "
        "to regroup them into.",
        "class_width",
        {f"regroup into classes of {each:g}": each for each in sorted([usual, *rarer])[::-1]},
    )


# Uneven or unlike classes, shared out among even ones when the user asks.


def own_limits(values: Floats, counts: Floats, meaning: str) -> tuple[Floats, Floats]:
    """The limits of each class in each sample, from the neighbours that the sample lists."""
    lower, upper = np.zeros((2, *counts.shape))
    for sample, listed in enumerate(~np.isnan(counts.T)):
        own = values[listed]
        fit = fit_grid(own, np.diff(own).min()) if len(own) > 2 else None
        if fit and not widens(np.diff(fit.places), counts[listed, sample, None]):
            lower[listed, sample] = own + (TO_MIDDLE[meaning] - 0.5) * fit.step
            upper[listed, sample] = lower[listed, sample] + fit.step
        else:
            edges = _edges(own if len(own) > 2 else values, meaning)
            kept = slice(None) if len(own) > 2 else listed
            lower[listed, sample], upper[listed, sample] = edges[:-1][kept], edges[1:][kept]
    return lower, upper


def _edges(values: Floats, meaning: str) -> Floats:
    steps = np.diff(values)
    if meaning == "lower":
        return np.append(values, values[-1] + steps[-1])
    if meaning == "upper":
        return np.insert(values, 0, values[0] - steps[0])
    edges = [values[0] - steps[0] / 2]
    for middle in values:
        edges.append(2 * middle - edges[-1])
    widths = np.diff(edges)
    if (widths > 0).all() and (np.diff(widths) > -TINY).all():
        return np.array(edges)
    return np.concatenate([edges[:1], values[:-1] + steps / 2, [values[-1] + steps[-1] / 2]])


def regrouped(
    lower: Floats, upper: Floats, counts: Floats, width: float, notes: list[GradedWarning]
) -> tuple[Floats, Floats]:
    """Share each class among the new ones that it overlaps. Limits are by class, or by cell."""
    classes, samples = np.nonzero(~np.isnan(counts))
    low, high = (
        np.broadcast_to(each.reshape(len(counts), -1), counts.shape)[classes, samples]
        for each in (lower, upper)
    )
    start = _best_start(low, high, width)
    size = max(int(np.ceil((high.max() - start) / width - TINY)), 2)
    limits.check_classes(size, width, start, high.max())
    first = np.floor((low - start) / width + TINY).astype(int)
    result = np.zeros((size, counts.shape[1]))
    for offset in range(int(np.ceil((high - low).max() / width)) + 1):
        edge = start + (first + offset) * width
        share = np.round((np.minimum(high, edge + width) - np.maximum(low, edge)) / (high - low), 9)
        hit = share > 0
        fish = share * counts[classes, samples]
        np.add.at(result, (first[hit] + offset, samples[hit]), fish[hit])
    text = f"The classes are regrouped to a width of {width:g}, each shared out by its overlap."
    notes.append(note("regrouped", text))
    return np.round(start + width * (np.arange(size) + 0.5), 10), result


def _best_start(low: Floats, high: Floats, width: float) -> float:
    """Limits at multiples of the width, unless other limits split fewer classes."""
    origins = (0.0, low[np.argmax(high - low)], low.min())
    splits = [
        np.sum(np.floor((low - each) / width + TINY) != np.floor((high - each) / width - TINY))
        for each in origins
    ]
    origin = origins[int(np.argmin(splits))]
    start = origin + np.floor((low.min() - origin) / width + TINY) * width
    return float(start if start + width / 2 >= 0 else low.min())


# Counts under class labels, put on one even grid.

_MEANINGS = {"mid": "mid-lengths", "lower": "lower limits", "upper": "upper limits"}
_IF_LOWER = " If they are lower limits, read the file again and say so."


class Wanted(NamedTuple):
    """The point of its class that a length names, the class width, and the longest length kept."""

    meaning: str | None
    width: float | None
    longest: float | None


@dataclass(frozen=True)
class Classes:
    midlengths: Floats
    counts: Floats
    plus_group: bool = False


def even_classes(
    labels: list[ClassLabel], counts: Floats, days: Any, wanted: Wanted, notes: list[GradedWarning]
) -> Classes:
    """`counts` has a row for each distinct label, and NaN where a sample does not list it."""
    meaning, width, longest = wanted
    starts = np.array([each.value for each in labels])
    order = np.lexsort((np.array([each.open_end for each in labels]), starts))
    order = order[_are_within(starts, longest, notes)[order]]
    labels, counts = [labels[n] for n in order], counts[order]
    _check_open_ends(labels)
    if any(np.isfinite(label.upper) for label in labels):
        lower, upper = _range_limits(labels, notes)
        meaning, widths = "lower", upper - lower
        fit = fit_grid(lower, np.median(widths)) if np.ptp(widths) < TINY else None
    else:
        meaning, values = _meaning(labels, meaning, notes), _label_values(labels, width)
        if _list_own_grids(values, counts > 0):  # zeros fill in the classes of other samples
            counts = np.where(counts > 0, counts, np.nan)
        fit = fit_numbers(values, counts, days, width, notes)
        lower, upper = (values, values) if fit else own_limits(values, counts, meaning)
    if fit is None:
        if not width:
            raise _unlike_widths(labels, upper - lower)
        midlengths, counts = regrouped(lower, upper, counts, width, notes)
    else:
        midlengths, counts = _on_grid(fit, counts, TO_MIDDLE[meaning], notes)
        if width and not np.isclose(width, fit[1], rtol=1e-3):
            lower, upper = midlengths - fit.step / 2, midlengths + fit.step / 2
            midlengths, counts = regrouped(lower, upper, counts, width, notes)
    if labels[-1].open_end > 0:
        text = "The last class is a plus group: it also holds every longer fish."
        notes.append(note("plus_group", text))
    if labels[0].open_end < 0:
        text = f"Fish under {labels[0].value:g} are all put in the first class."
        notes.append(note("minus_group", text))
    return Classes(midlengths, counts, labels[-1].open_end > 0)


def _are_within(lengths: Floats, longest: float | None, notes: list[GradedWarning]) -> Any:
    kept = lengths <= (longest or np.inf)
    if not kept.any():
        raise Refusal(f"Every length is above {longest:g}.", code="no_fish", about="max_length")
    if not kept.all():
        listed = listing((f"{each:g}" for each in np.unique(lengths[~kept])), most=20)
        notes.append(note("left_out_lengths", f"Left out for being above {longest:g}: {listed}."))
    return kept


def _check_open_ends(labels: list[ClassLabel]) -> None:
    for n, label in enumerate(labels):
        if label.open_end and n != (len(labels) - 1 if label.open_end > 0 else 0):
            raise Refusal(
                f"The open class at {label.value:g} overlaps other classes. Only the last class "
                "can be a plus group: pool the classes beyond it.",
                code="plus_group_not_last",
            )
    if not any(label.open_end == 0 for label in labels):
        raise Refusal("There is no length class with both of its limits.", code="no_closed_class")


def _meaning(labels: list[ClassLabel], stated: str | None, notes: list[GradedWarning]) -> str:
    first = next(label.value for label in labels if not label.open_end)
    meaning = stated or ("mid" if first else "lower")
    text = f"The lengths ({first:g}, …) are taken as the {_MEANINGS[meaning]} of the classes."
    if stated != "mid":
        notes.append(note("class_labels", text + _IF_LOWER * (meaning == "mid")))
    return meaning


def _range_limits(labels: list[ClassLabel], notes: list[GradedWarning]) -> tuple[Floats, Floats]:
    """10–12, 12–14 meet; 10–11, 12–13 and 10.0–10.9, 11.0–11.9 name the last value inside."""
    lower, upper = (np.array([label[n] for label in labels]) for n in (0, 1))
    closed = np.array([not label.open_end for label in labels])
    for n in np.flatnonzero(closed & np.isnan(upper))[:1]:
        cause = f"The class {lower[n]:g} is no range, as the others are. Was it turned into a date?"
        raise Refusal(cause, code="mixed_class_labels")
    unit = precision(np.concatenate([lower[closed], upper[closed]]))
    gaps = lower[closed][1:] - upper[closed][:-1]
    gaps = gaps[gaps > -TINY]  # a stray class that overlaps others says nothing of their ends
    if len(gaps) and abs(gaps.min() - unit) < TINY and not any(each.is_exact for each in labels):
        upper = upper + unit
    first, last = np.flatnonzero(closed)[[0, -1]]
    if not closed[-1]:
        lower[-1] = upper[last] if abs(lower[-1] - upper[last]) <= unit + TINY else lower[-1]
        upper[-1] = lower[-1] + upper[last] - lower[last]
    if not closed[0]:
        lower[0], upper[0] = max(2 * lower[first] - upper[first], 0), lower[first]
    text = (
        f"The classes are ranges: {lower[first]:g}–{labels[first].upper:g} runs from "
        f"{lower[first]:g} up to {upper[first]:g}."
    )
    notes.append(note("class_labels", text))
    return lower, upper


def _label_values(labels: list[ClassLabel], width: float | None) -> Floats:
    """An open class is labelled by a limit or like the others; either way it adjoins them."""
    values = np.array([label.value for label in labels])
    closed = values[[not label.open_end for label in labels]]
    step = np.diff(closed).min() if len(closed) > 1 else width or 1.0
    if labels[-1].open_end:
        values[-1] = closed[-1] + step * max(1, np.ceil((values[-1] - closed[-1]) / step - 0.25))
    if labels[0].open_end:
        values[0] = closed[0] - step
    return values


def _on_grid(
    fit: EvenSteps, counts: Floats, shift: float, notes: list[GradedWarning]
) -> tuple[Floats, Floats]:
    first, step, places = fit
    size = max(int(places[-1]) + 1, 2)
    limits.check_classes(size, step, first, first + step * places[-1])
    labels = first + step * np.arange(size)
    filled = np.zeros((size, counts.shape[1]))
    for place, row in zip(places, counts, strict=True):
        filled[place] += np.nan_to_num(row)
    if places[-1] > 3 * len(places) and np.diff(places).max() > places[-1] / 2:
        leap = np.argmax(np.diff(places))
        notes.append(_far_lengths(labels[places[leap]], labels[places[leap + 1 :]]))
    if absent := [f"{label:g}" for label in np.delete(labels, places)]:
        text = f"Classes that are not listed are taken as empty: {listing(absent)}."
        notes.append(note("unlisted_classes", text))
    return np.round(labels + shift * step, 10), filled


def range_middles(labels: list[ClassLabel], notes: list[GradedWarning]) -> Floats:
    """The middle of each range, in the order given; NaN for a blank."""
    values = np.array([label.value for label in labels])
    known = [n for n in np.argsort(values, kind="stable") if not np.isnan(values[n])]
    values[known] = np.mean(_range_limits([labels[n] for n in known], notes), axis=0)
    return values


# The lengths of single fish, counted into classes.

_COARSE = 60
_ROUND_WIDTHS = np.outer(10.0 ** np.arange(-4, 7), (1, 2, 2.5, 5)).ravel()


def binned(
    lengths: Floats, samples: Indices, weights: Floats, wanted: Wanted, notes: list[GradedWarning]
) -> Classes:
    meaning, width, longest = wanted
    kept, sample_count = _are_within(lengths, longest, notes), int(samples.max()) + 1
    lengths, samples, weights = lengths[kept], samples[kept], weights[kept]
    distinct, fish = np.unique(lengths, return_counts=True)
    step = _measuring_step(distinct, fish)
    usual = _without_outliers(lengths, distinct, notes)
    if meaning == "upper":
        lengths = lengths - step / 1000  # just inside the class that ends there
    if np.isclose(width, step) if width else np.ptp(usual) / step <= _COARSE:
        width, edge = step, distinct[np.argmax(fish)] + (TO_MIDDLE[meaning or "mid"] - 0.5) * step
        text = (
            f"The fish are measured in steps of {step:g}, which is kept as the class width. Their "
            f"lengths are taken as the {_MEANINGS[meaning or 'mid']} of the classes."
        ) + _IF_LOWER * (not meaning)
    else:
        width, edge = width or _round_width(np.ptp(usual), step), 0.0
        start = np.floor(lengths.min() / width + 1e-9) * width
        text = (
            f"The fish are counted into classes of {width:g}: the first holds lengths from "
            f"{start:g} up to, but not including, {start + width:g}."
        )
        if abs(width / step - round(width / step)) > 1e-6 and width < 10 * step:
            text += f" The lengths go in steps of {step:g}, so some classes catch more steps."
    notes.append(note("fish_binned", text))
    places = np.floor((lengths - edge) / width + 1e-9)
    first, size = places.min(), max(np.ptp(places) + 1, 2)
    limits.check_classes(size, width, distinct[0], distinct[-1])
    shape = (int(size), sample_count)
    cells = (places - first).astype(np.int64) * shape[1] + samples
    counts = np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape).astype(float)
    return Classes(np.round(edge + width * (first + np.arange(size) + 0.5), 10), counts)


def _measuring_step(distinct: Floats, fish: Indices) -> float:
    """The step of nearly all the lengths: one 23.5 among whole numbers does not halve it."""
    unit = precision(distinct)
    if len(distinct) <= 3:  # a handful of lengths can lie a multiple of anything apart
        return unit
    offsets = np.round((distinct - distinct[np.argmax(fish)]) / unit).astype(np.int64)
    finest = max(int(np.gcd.reduce(offsets)), 1)
    for step in (finest * 10, finest * 5, finest * 2):
        on_step = offsets % step == 0
        if on_step.sum() > 5 and fish[on_step].sum() >= max(0.9 * fish.sum(), 30):
            return round(step * unit, 7)
    return round(finest * unit, 7)


def _without_outliers(lengths: Floats, distinct: Floats, notes: list[GradedWarning]) -> Floats:
    """The lengths that set the width: none beyond a wide gap. The far ones are pointed out."""
    if len(lengths) < 10:
        return distinct
    low, most, high, top = np.quantile(lengths, [0.05, 0.6, 0.95, 0.98], method="lower")
    before, after = distinct[:-1], distinct[1:]
    leaps = (before >= most) & (after > np.where(before >= top, 1.5, 2.5) * before)
    if leaps.any():
        notes.append(_far_lengths(before[leaps][0], after[np.argmax(leaps) :]))
    gaps = leaps | (after - before > 0.3 * (high - low)) & ((before >= high) | (after <= low))
    first = after[gaps & (after <= low)].max(initial=0)
    last = before[gaps & (before >= most)].min(initial=np.inf)
    return distinct[(first <= distinct) & (distinct <= last)]


def _far_lengths(usual: float, far: Floats) -> GradedWarning:
    text = (
        f"Check the largest lengths, which are kept: {listing(f'{each:g}' for each in far)}, "
        f"where the next is {usual:g}. A mistyped length misleads every estimate of L∞. Correct "
        "it, or read the file again and leave out the lengths above a limit."
    )
    return caution("far_lengths", text, "data")


def _round_width(span: float, step: float) -> float:
    """Nearest to 30 classes, with the same number of possible readings in each."""
    multiples = _ROUND_WIDTHS / step
    widths = _ROUND_WIDTHS[(np.abs(multiples - np.round(multiples)) < 1e-6) & (multiples > 0.5)]
    widths = widths if len(widths) else step * np.array([1, 2, 5, 10, 20, 50, 100])
    return round(float(widths[np.argmin(np.abs(np.log(span / widths / 28)))]), 7)
