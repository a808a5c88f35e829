"""Catches weighed by length class, turned into numbers of fish."""

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.weights import GRAMS_IN, class_weights
from fisat_widgets.warning import has_code, note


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
        raise InputError("These counts have been turned from weights into numbers already.")
    counts = data.counts * grams / class_weights(data.edges[:-1], data.edges[1:], a, b)[:, None]
    done = (
        f"The counts were weights in {weight_unit}, and were turned into numbers of fish by "
        f"W = {a:g}·L^{b:g}, in grams."
    )
    done += " The plus group is taken for one class, so its number is too high." * data.plus_group
    kept = [each for each in data.notes if not has_code([each], "counts_are_weights")]
    return data.replace(counts=counts, notes=(*kept, note("weights_to_numbers", done)))
