"""Counts under class labels, put on one even grid."""

from dataclasses import dataclass

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cells.class_labels import Label
from fisat_widgets.data.reading.classes.regrouping import own_limits, regrouped
from fisat_widgets.data.reading.classes.spacing import (
    TINY,
    TO_MIDDLE,
    fit_grid,
    fit_numbers,
    have_own_grids,
    precision,
)
from fisat_widgets.data.reading.refusals import Refusal
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.warning import GradedWarning, caution, note

_MEANINGS = {"mid": "mid-lengths", "lower": "lower limits", "upper": "upper limits"}


@dataclass(frozen=True)
class Classes:
    midlengths: Floats
    counts: Floats
    plus_group: bool = False


def even_classes(
    labels: list[Label],
    counts: Floats,
    meaning: str | None,
    width: float | None,
    notes: list[GradedWarning],
) -> Classes:
    """`counts` has a row for each distinct label, and NaN where a sample does not list it."""
    order = np.lexsort(([each.open_end for each in labels], [each.value for each in labels]))
    labels, counts = [labels[n] for n in order], counts[order]
    _check_open_ends(labels)
    if any(np.isfinite(label.upper) for label in labels):
        lower, upper = _range_limits(labels, notes)
        values, meaning, step = lower, "lower", _single_width(upper - lower)
        fit = fit_grid(values, step) if step else None
    else:
        meaning = meaning or _assumed_mid(labels, notes)
        values = _label_values(labels, meaning, width, notes)
        classes, samples = np.nonzero(counts > 0)
        if have_own_grids(values[classes], samples):  # zeros fill in the classes of other samples
            counts = np.where(counts > 0, counts, np.nan)
        fit = fit_numbers(values, counts, width, notes)
        lower, upper = (values, values) if fit else own_limits(values, counts, meaning)
    if fit is None:
        midlengths, counts = regrouped(lower, upper, counts, width, notes)
    else:
        midlengths, counts = _on_grid(*fit, counts, TO_MIDDLE[meaning], notes)
        if width and not np.isclose(width, fit[1], rtol=1e-3):
            half = fit[1] / 2
            midlengths, counts = regrouped(
                midlengths - half, midlengths + half, counts, width, notes
            )
    if labels[-1].open_end > 0:
        notes.append(
            note("plus_group", "The last class is a plus group: it also holds every longer fish.")
        )
    if labels[0].open_end < 0:
        notes.append(
            note("minus_group", f"Fish under {labels[0].value:g} are all put in the first class.")
        )
    return Classes(midlengths, counts, labels[-1].open_end > 0)


def _check_open_ends(labels: list[Label]) -> None:
    for n, label in enumerate(labels):
        if label.open_end and n != (len(labels) - 1 if label.open_end > 0 else 0):
            raise Refusal(
                f"The open class at {label.value:g} overlaps other classes. Only the last class "
                "can be a plus group: pool the classes beyond it.",
                code="plus_group_not_last",
            )
    if not any(label.open_end == 0 for label in labels):
        raise Refusal("There is no length class with both of its limits.", code="no_closed_class")


def _assumed_mid(labels: list[Label], notes: list[GradedWarning]) -> str:
    first = next(label.value for label in labels if not label.open_end)
    if first == 0:
        notes.append(
            note(
                "class_labels",
                "The lengths start at 0, so they are taken as the lower limits of the classes.",
            )
        )
        return "lower"
    notes.append(
        note(
            "class_labels",
            f"The lengths ({first:g}, …) are taken as the mid-lengths of the classes. "
            "If they are lower limits, read the file again and say so.",
        )
    )
    return "mid"


def _range_limits(labels: list[Label], notes: list[GradedWarning]) -> tuple[Floats, Floats]:
    """10–12, 12–14 meet; 10–11, 12–13 and 10.0–10.9, 11.0–11.9 name the last value inside."""
    lower, upper = (np.array([label[n] for label in labels]) for n in (0, 1))
    closed = np.array([not label.open_end for label in labels])
    for n in np.flatnonzero(closed & np.isnan(upper))[:1]:
        raise Refusal(
            f"The class {lower[n]:g} is one number and the others are ranges.",
            code="mixed_class_labels",
        )
    unit = precision(np.concatenate([lower[closed], upper[closed]]))
    gaps = lower[closed][1:] - upper[closed][:-1]
    if len(gaps) and abs(gaps.min() - unit) < TINY and not any(each.is_exact for each in labels):
        upper = upper + unit
    first, last = np.flatnonzero(closed)[[0, -1]]
    if not closed[-1]:
        lower[-1] = upper[last] if abs(lower[-1] - upper[last]) <= unit + TINY else lower[-1]
        upper[-1] = lower[-1] + upper[last] - lower[last]
    if not closed[0]:
        lower[0], upper[0] = max(2 * lower[first] - upper[first], 0), lower[first]
    notes.append(
        note(
            "class_labels",
            f"The classes are ranges: {lower[first]:g}–{labels[first].upper:g} runs from "
            f"{lower[first]:g} up to {upper[first]:g}.",
        )
    )
    return lower, upper


def _label_values(
    labels: list[Label], meaning: str, width: float | None, notes: list[GradedWarning]
) -> Floats:
    """An open class is labelled by a limit or like the others; either way it adjoins them."""
    values = np.array([label.value for label in labels])
    closed = values[[not label.open_end for label in labels]]
    step = np.diff(closed).min() if len(closed) > 1 else width or 1.0
    if labels[-1].open_end:
        values[-1] = closed[-1] + step * max(1, np.ceil((values[-1] - closed[-1]) / step - 0.25))
    if labels[0].open_end:
        values[0] = closed[0] - step
    if meaning != "mid":
        notes.append(
            note(
                "class_labels", f"The lengths are read as the {_MEANINGS[meaning]} of the classes."
            )
        )
    return values


def _single_width(widths: Floats) -> float | None:
    return float(np.median(widths)) if np.ptp(widths) < TINY else None


def _on_grid(
    first: float,
    step: float,
    places: np.ndarray,
    counts: Floats,
    shift: float,
    notes: list[GradedWarning],
) -> tuple[Floats, Floats]:
    size = max(int(places[-1]) + 1, 2)
    limits.check_classes(size, step, first, first + step * places[-1])
    labels = first + step * np.arange(size)
    filled = np.zeros((size, counts.shape[1]))
    np.add.at(filled, places, np.nan_to_num(counts))
    if places[-1] > 3 * len(places) and np.diff(places).max() > places[-1] / 2:
        beside = labels[places[np.argmax(np.diff(places)) :][:2]]
        notes.append(
            caution(
                "far_lengths",
                f"Check the lengths: they leap from {beside[0]:g} to {beside[1]:g}.",
                "data",
            )
        )
    if absent := [f"{label:g}" for label in np.delete(labels, places)]:
        notes.append(
            note(
                "unlisted_classes",
                f"Classes that are not listed are taken as empty: {listing(absent)}.",
            )
        )
    return np.round(labels + shift * step, 10), filled


def range_middles(labels: list[Label], notes: list[GradedWarning]) -> Floats:
    """The middle of each range, in the order given; NaN for a blank."""
    values = np.array([label.value for label in labels])
    known = [n for n in np.argsort(values, kind="stable") if not np.isnan(values[n])]
    values[known] = np.mean(_range_limits([labels[n] for n in known], notes), axis=0)
    return values
