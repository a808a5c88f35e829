"""Counts that are not the fish measured: percentages, raised or corrected numbers, and weights."""

from typing import Any

import numpy as np

from fisat_widgets import checks
from fisat_widgets.checks import Flags, Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import fish_measured
from fisat_widgets.methods.handling.editing import (
    counts_as_measured,
    is_corrected,
    noted,
    per_sample,
    sample_labels,
)
from fisat_widgets.methods.handling.length_weight import GRAMS_IN, class_weights
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.warning import has_code, note


def to_percent(data: LengthFrequency) -> LengthFrequency:
    """Each sample as percentages of its total, so that all weigh the same.

    Parameters
    ----------
    data : LengthFrequency
        The samples.

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    checks.instance("data", data, LengthFrequency)
    counts = 100 * data.counts / np.where(data.totals > 0, data.totals, 1)
    note = "Each sample was turned into percentages."
    return noted(data, "as_percentages", note, counts=counts, measured=fish_measured(data))


def raise_to_catch(
    data: LengthFrequency,
    catches: Any,
    *,
    sample_weights: Any = None,
    a: float | None = None,
    b: float | None = None,
) -> LengthFrequency:
    """Multiply the fish measured in each sample by the weight of its catch over its own weight.

    Parameters
    ----------
    data : LengthFrequency
        The samples.
    catches : list or dict of float
        In kg, one for each sample, in the order of their dates or as a dict by date.
    sample_weights : list or dict of float, optional
        Of the fish measured, in kg. Without them, they are predicted from `a` and `b`.
    a, b : float, optional
        Of W = a·L^b, with W in grams and L in the unit of the data.

    Returns
    -------
    LengthFrequency
        Numbers of fish in the whole catch. `measured` keeps the numbers measured.
    """
    checks.instance("data", data, LengthFrequency)
    if is_corrected(data):
        raise InputError(
            "These samples are corrected for selection, so they no longer show what was caught. "
            "Raise them first, and correct them afterward.",
            code="needs_uncorrected",
        )
    caught, counts = per_sample(data, "catches", catches), counts_as_measured(data)
    if sample_weights is not None:
        weights, how = per_sample(data, "sample_weights", sample_weights), "as weighed"
    elif a is None or b is None:
        raise InputError(
            "Raising needs sample_weights, or a and b to predict them. Give either.",
            code="weights_needed",
        )
    else:
        a, b = checks.positive("a", a), checks.number("b", b, 1, 5)
        weights = class_weights(data.edges[:-1], data.edges[1:], a, b) @ counts / GRAMS_IN["kg"]
        how = f"as predicted by W = {a:g}·L^{b:g}"
        how += ", which takes the plus group for one class and so raises too far" * data.plus_group
    factors = _raising_factors(data, caught, weights, how)
    low, high = np.sort(factors[factors > 0])[[0, -1]]
    note = (
        f"Raised to a catch of {caught.sum():,.10g} kg by factors of {low:,.4g} to {high:,.4g}, "
        f"with the samples' weights {how}."
    )
    return noted(
        data, "raised_to_catch", note, counts=counts * factors, measured=fish_measured(data)
    )


def _raising_factors(data: LengthFrequency, caught: Floats, weights: Floats, how: str) -> Floats:
    labels, has_fish = np.array(sample_labels(data)), data.totals > 0

    def refuse(faulty: Flags, code: str, text: str) -> None:
        if faulty.any():
            raise InputError(text.format(listing(labels[faulty].tolist())), code=code)

    text = (
        "A catch cannot be shared among lengths where its sample is empty: {}. Pool that sample "
        "with another, and add their catches."
    )
    refuse(~has_fish & (caught > 0), "empty_samples", text)
    text = "sample_weights is zero for samples that hold fish: {}."
    refuse(has_fish & (weights == 0), "sample_weighs_nothing", text)
    text = (
        f"The catch weighs less than its sample ({how}): {{}}. Check that the weights are in kg, "
        "and that a is for grams and the unit of the data."
    )
    # A sample that is the whole catch may be predicted somewhat heavier than it was.
    refuse(has_fish & (caught < 0.8 * weights), "catch_below_sample", text)
    return np.divide(caught, weights, out=np.zeros(len(caught)), where=has_fish)


def correct_for_selection(
    data: LengthFrequency, selection: Selection, *, min_probability: float = 0.05
) -> LengthFrequency:
    """Divide each class by its probability of capture, to show the fish that met the gear.

    Parameters
    ----------
    data : LengthFrequency
        The samples as they were caught.
    selection : Selection
        The gear's curve, in the unit of the data.
    min_probability : float, default 0.05
        Smaller probabilities count as this one, or one stray fish would become a peak. A note names
        the classes that therefore stay too low.

    Returns
    -------
    LengthFrequency
        New samples, with a note of this step.
    """
    checks.instance("data", data, LengthFrequency)
    checks.instance("selection", selection, Selection)
    floor = checks.number("min_probability", min_probability, 1e-6, 1)
    if is_corrected(data):
        raise InputError(
            "These samples are corrected for selection already. Doing so again would count the "
            "missed fish twice: go back to the samples as they were caught.",
            code="already_done",
        )
    probabilities, pooled = selection.at(data.midlengths), data.counts.sum(axis=1)
    capped = (probabilities < floor) & (pooled > 0)
    if (share := pooled[capped].sum() / pooled.sum()) > 0.5:
        raise InputError(
            f"By this selection curve, {share:.0%} of the fish had a chance of under {floor:g} of "
            "being caught. Check that it is of this gear, and in the unit of the data.",
            code="curve_unlike_samples",
        )
    note = f"Corrected for selection, by a curve with Lc = {selection.lc:.4g}."
    if capped.any():
        note += (
            f" Probabilities under {floor:g} were taken as {floor:g}, so these classes stay too "
            f"low: {listing([f'{length:g}' for length in data.midlengths[capped]], most=12)}."
        )
    counts = data.counts / np.maximum(probabilities, floor)[:, None]
    if not selection.is_dome():
        text = "The correction for selection restores small fish only, and no large ones."
        data = noted(data, "small_fish_restored", text)
    return noted(data, "corrected_for_selection", note, counts=counts, measured=fish_measured(data))


def weights_to_numbers(
    data: LengthFrequency, a: float, b: float, *, weight_unit: str = "kg"
) -> LengthFrequency:
    """Turn the weight caught in each length class into a number of fish.

    Each weight is divided by the mean weight of a fish in its class.

    Parameters
    ----------
    data : LengthFrequency
        Samples whose counts are weights.
    a, b : float
        Of W = a·L^b, with W in grams and L in the unit of the data.
    weight_unit : str
        The unit of the counts: "mg", "g", "kg", "t", "oz" or "lb".

    Returns
    -------
    LengthFrequency
        Numbers of fish, without the reader's caution that the counts are weights.

    Examples
    --------
    >>> import fisat_widgets as fw
    >>> kg = fw.LengthFrequency([10, 20], ["2024-01-15"], [1, 1], unit="cm")
    >>> fw.weights_to_numbers(kg, a=0.01, b=3).counts.ravel().round(1).tolist()
    [80.0, 11.8]
    """
    checks.instance("data", data, LengthFrequency)
    a, b = checks.positive("a", a), checks.number("b", b, 1, 5)
    grams = GRAMS_IN[checks.one_of("weight_unit", weight_unit, GRAMS_IN)]
    if has_code(data.notes, "weights_to_numbers"):
        raise InputError(
            "These counts have been turned from weights into numbers already.",
            code="converted_already",
        )
    counts = data.counts * grams / class_weights(data.edges[:-1], data.edges[1:], a, b)[:, None]
    done = (
        f"The counts were weights in {weight_unit}, and were turned into numbers of fish by "
        f"W = {a:g}·L^{b:g}, in grams."
    )
    done += " The plus group is taken for one class, so its number is too high." * data.plus_group
    kept = [each for each in data.notes if not has_code([each], "counts_are_weights")]
    return data.replace(counts=counts, notes=(*kept, note("weights_to_numbers", done)))
