"""Uneven or unlike classes, shared out among even ones when the user asks."""

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.classes.spacing import TINY, TO_MIDDLE, fit_grid, widens
from fisat_widgets.data.reading.refusals import AmbiguousInput
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.warning import GradedWarning, note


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
    lower: Floats, upper: Floats, counts: Floats, width: float | None, notes: list[GradedWarning]
) -> tuple[Floats, Floats]:
    """Share each class among the new ones that it overlaps. Limits are by class, or by cell."""
    if not width:
        widths = np.unique(np.round(upper - lower, 6)).tolist()
        found = listing(f"{each:g}" for each in widths)
        raise AmbiguousInput(
            f"The length classes are uneven or overlap: they are {found} wide. Unless a class is "
            "mistyped, choose a width to regroup them into.",
            "class_width",
            {f"regroup into classes of {each:g}": each for each in reversed(widths)},
        )
    classes, samples = np.nonzero(~np.isnan(counts))
    low, high = (
        np.broadcast_to(each.reshape(len(counts), -1), counts.shape)[classes, samples]
        for each in (lower, upper)
    )
    start = _best_start(low, high, width)
    size = max(int(np.ceil((high.max() - start) / width - TINY)), 2)
    limits.check_classes(size, width, start, high.max())
    first = np.floor((low - start) / width + TINY).astype(int)
    result, is_split = np.zeros((size, counts.shape[1])), False
    for offset in range(int(np.ceil((high - low).max() / width)) + 1):
        edge = start + (first + offset) * width
        share = np.round((np.minimum(high, edge + width) - np.maximum(low, edge)) / (high - low), 9)
        hit = share > 0
        np.add.at(
            result, (first[hit] + offset, samples[hit]), (share * counts[classes, samples])[hit]
        )
        is_split |= bool(offset and hit.any())
    shared = ", and a class that straddles two is shared between them by its overlap"
    notes.append(
        note(
            "regrouped",
            f"The classes are regrouped to a width of {width:g}{shared if is_split else ''}.",
        )
    )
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
