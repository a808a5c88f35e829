"""The lengths of single fish, counted into classes."""

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.classes.even import Classes
from fisat_widgets.data.reading.classes.spacing import TO_MIDDLE, precision
from fisat_widgets.data.reading.files.grid import Indices
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.warning import GradedWarning, caution, note

_COARSE = 60
_ROUND_WIDTHS = np.outer(10.0 ** np.arange(-4, 7), (1, 2, 2.5, 5)).ravel()


def binned(
    lengths: Floats,
    samples: Indices,
    weights: Floats | None,
    meaning: str | None,
    width: float | None,
    notes: list[GradedWarning],
) -> Classes:
    distinct, fish = np.unique(lengths, return_counts=True)
    step = _measuring_step(distinct, fish)
    usual = _without_outliers(lengths, distinct, notes)
    if meaning == "upper":
        lengths = lengths - step / 1000  # just inside the class that ends there
    if np.isclose(width, step) if width else np.ptp(usual) / step <= _COARSE:
        width, edge = step, distinct[np.argmax(fish)] + (TO_MIDDLE[meaning or "mid"] - 0.5) * step
        notes.append(note("fish_binned", _kept_note(step, meaning)))
    else:
        width, edge = width or _round_width(np.ptp(usual), step), 0.0
        notes.append(
            note(
                "fish_binned",
                _counted_note(width, step, np.floor(lengths.min() / width + 1e-9) * width),
            )
        )
    places = np.floor((lengths - edge) / width + 1e-9)
    first, size = places.min(), max(np.ptp(places) + 1, 2)
    limits.check_classes(size, width, distinct[0], distinct[-1])
    shape = (int(size), int(samples.max()) + 1)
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
    """The lengths that set the width. The far ones are kept, and pointed out."""
    top = np.quantile(lengths, 0.98, method="lower")
    beyond = distinct[distinct >= np.quantile(lengths, 0.6, method="lower")]
    leaps = np.flatnonzero(beyond[1:] > np.where(beyond[:-1] >= top, 1.5, 2.5) * beyond[:-1])
    if not leaps.size or len(lengths) < 10:
        return distinct
    far = beyond[leaps[0] + 1 :]
    notes.append(
        caution(
            "far_lengths",
            f"Check the largest lengths, which are kept: {listing(f'{each:g}' for each in far)}, "
            f"where the next is {beyond[leaps[0]]:g}. A mistyped length misleads every "
            "estimate of L∞.",
            "data",
        )
    )
    return distinct[distinct < far[0]]


def _round_width(span: float, step: float) -> float:
    """Nearest to 30 classes, with the same number of possible readings in each."""
    multiples = _ROUND_WIDTHS / step
    widths = _ROUND_WIDTHS[(np.abs(multiples - np.round(multiples)) < 1e-6) & (multiples > 0.5)]
    widths = widths if len(widths) else step * np.array([1, 2, 5, 10, 20, 50, 100])
    return round(float(widths[np.argmin(np.abs(np.log(span / widths / 28)))]), 7)


def _kept_note(step: float, meaning: str | None) -> str:
    kept = f"The fish are measured in steps of {step:g}, which is kept as the class width"
    if meaning:
        return f"{kept}; each length is read as the {meaning} point of its class."
    return (
        f"{kept}; each length is taken as the middle of its class. If lengths were rounded down, "
        "read the file again and say that they are lower limits."
    )


def _counted_note(width: float, step: float, start: float) -> str:
    text = (
        f"The fish are counted into classes of {width:g}: the first holds lengths from {start:g} "
        f"up to, but not including, {start + width:g}."
    )
    if abs(width / step - round(width / step)) > 1e-6 and width < 10 * step:
        text += (
            f" The lengths go in steps of {step:g}, so some classes catch more steps than others."
        )
    return text
