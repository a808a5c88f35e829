"""The steps that the panel for preparing samples offers, with the controls of each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import CENTIMETRES_IN, LENGTH_TYPES
from fisat_widgets.methods.handling.editing import (
    change_date,
    drop_classes,
    drop_samples,
    edit_count,
    sample_labels,
)
from fisat_widgets.methods.handling.regrouping import (
    convert_lengths,
    convert_unit,
    pool_samples,
    regroup,
    smooth,
    weights_to_lengths,
)
from fisat_widgets.methods.handling.scaling import correct_for_selection, raise_to_catch, to_percent
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Numbers, Range, Text
from fisat_widgets.stock.loading import with_classes, with_counts, with_scale


@dataclass(frozen=True)
class Step:
    """`controls` are named as the function's arguments. It waits while `awaits` is blank."""

    label: str
    function: Callable[..., LengthFrequency]
    controls: tuple[str, ...] = ()
    awaits: str = ""
    applied: Callable[[Sheet, LengthFrequency], Sheet] = with_counts


STEPS = {
    "edit": Step("Edit a count", edit_count, ("sample", "length", "count"), "count"),
    "date": Step("Change a date", change_date, ("sample", "date"), "date"),
    "drop_samples": Step("Drop samples", drop_samples, ("sample", "last_sample")),
    "drop_classes": Step("Drop classes", drop_classes, ("lengths",)),
    "regroup": Step("Regroup classes", regroup, ("class_width", "start"), applied=with_classes),
    "pool": Step("Pool samples", pool_samples, ("by", "pooling")),
    "smooth": Step("Smooth", smooth, ("window",)),
    "percent": Step("Turn into percent", to_percent),
    "unit": Step("Convert the unit", convert_unit, ("unit",), applied=with_scale),
    "length_type": Step(
        "Convert the length type",
        convert_lengths,
        ("length_type", "intercept", "slope"),
        "slope",
        with_scale,
    ),
    "weights": Step(
        "Weights into lengths", weights_to_lengths, ("a", "b", "unit"), "a", with_scale
    ),
    "raise": Step(
        "Raise to the catch", raise_to_catch, ("catches", "sample_weights", "a", "b"), "catches"
    ),
    "correct": Step("Correct for selection", correct_for_selection, ("min_probability",)),
}
_PERIODS = {
    "By month": "month",
    "By year": "year",
    "Into one year, by month": "one year",
    "All into one sample": "all",
}
_WEIGHTINGS = {"By their numbers": "sum", "All alike": "percent", "By the root of size": "sqrt"}


def step_controls(sheet: Sheet, own: Any) -> list[Control]:
    """The controls of all the steps. `own` holds what the user has set."""
    data, of_weights = sheet.get("data"), own.get("step") == "weights"
    unit = Choice(
        "unit",
        "The unit that a is for" if of_weights else "New unit",
        options=_same(CENTIMETRES_IN),
        default=(of_weights and sheet.find(Ref("length_weight", "unit"))) or "cm",
    )
    return [*_editing(data, own), *_grouping(data), unit, *_converting(data), *_scaling(data)]


def _same(values: Any) -> dict[str, Any]:
    return {str(value): value for value in values}


def _editing(data: LengthFrequency, own: Any) -> list[Control]:
    labels, lengths = sample_labels(data), data.midlengths.tolist()
    column = labels.index(own["sample"]) if own.get("sample") in labels else 0
    commonest = int(data.counts[:, column].argmax())
    row = lengths.index(own["length"]) if own.get("length") in lengths else commonest
    return [
        Choice("sample", "Sample", options=_same(labels), resets=("count", "last_sample")),
        Choice(
            "last_sample",
            "Up to",
            "The last of a run of samples.",
            options={"Only that one": None} | _same(labels[column + 1 :]),
        ),
        Choice(
            "length",
            "Class",
            "Its mid-length. Or click the cell in the figure.",
            options={f"{length:.10g}": length for length in lengths},
            default=lengths[commonest],
            resets=("count",),
        ),
        Number(
            "count", "New count", "0 drops the cell.", blank=f"now {data.counts[row, column]:g}"
        ),
        Text("date", "New date", "As year-month-day, such as 2024-01-31."),
        Range(
            "lengths",
            "Classes to drop",
            "Mid-lengths of the first and last.",
            low=lengths[0],
            high=lengths[-1],
            step=data.class_width,
            default=(lengths[-1], lengths[-1]),
        ),
    ]


def _grouping(data: LengthFrequency) -> list[Control]:
    return [
        Number(
            "class_width",
            "Class width",
            "A multiple of the present width cuts no class.",
            default=2 * data.class_width,
        ),
        Number("start", "A class starts at", blank=f"{data.edges[0]:g}"),
        Choice("by", "Pool", options=_PERIODS),
        Choice("pooling", "Weight of each sample", options=_WEIGHTINGS),
        Choice("window", "Running mean of", options={f"{n} classes": n for n in (3, 5, 7)}),
    ]


def _converting(data: LengthFrequency) -> list[Control]:
    types = [each for each in LENGTH_TYPES if each != data.length_type or each == "other"]
    return [
        Choice("length_type", "New type", options=_same(types)),
        Number("intercept", "Intercept", f"In {data.unit or 'the unit of the data'}.", default=0),
        Number("slope", "Slope", "New length = intercept + slope × old length.", blank="needed"),
    ]


def _scaling(data: LengthFrequency) -> list[Control]:
    each = f"One for each of the {len(data.dates)} samples, by date, with spaces between."
    return [
        Numbers("catches", "Catches (kg)", each),
        Numbers(
            "sample_weights", "Samples (kg)", "What each weighed. If none, a and b predict it."
        ),
        Number(
            "a", "a", "Of W = a·L^b, in grams.", default=Ref("length_weight", "a", optional=True)
        ),
        Number("b", "b", default=Ref("length_weight", "b", optional=True)),
        Number(
            "min_probability",
            "Least probability",
            "The stock's selection curve is used, but never below this.",
            default=0.05,
        ),
    ]
