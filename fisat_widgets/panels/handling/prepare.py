"""Preparing the samples, one step at a time, and their statistics."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fisat_widgets.chain.definition import CAUGHT, DATA, SELECTION
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Color, Figure, Points
from fisat_widgets.charts.length_frequency import sample_spacing
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.units import CENTIMETRES_IN, LENGTH_TYPES
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.editing import (
    change_date,
    compare_samples,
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
from fisat_widgets.methods.handling.statistics import sample_statistics
from fisat_widgets.methods.status.fleets import on_same_dates
from fisat_widgets.panels.shell.controls import (
    Button,
    Choice,
    Control,
    Number,
    Numbers,
    Range,
    Settings,
    Text,
)
from fisat_widgets.panels.shell.model import all_followed
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import edited
from fisat_widgets.stock.loading import FIRST_READ, as_first_read, prepared
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import GradedWarning


@dataclass(frozen=True)
class Step:
    """`controls` are named as the function's arguments. It waits while `awaits` is blank."""

    label: str
    function: Callable[..., LengthFrequency]
    controls: tuple[str, ...] = ()
    awaits: str = ""
    effect: str = ""


_REGROUPS = " The points and settings chosen on the old classes then go, with what rests on them."
_RESCALES = " Growth is then fitted afresh, and other estimates and choices are dropped."
STEPS = {
    "edit": Step("Edit a count", edit_count, ("sample", "length", "count"), "count"),
    "date": Step("Change a date", change_date, ("sample", "date"), "date"),
    "drop_samples": Step("Drop samples", drop_samples, ("sample", "last_sample")),
    "drop_classes": Step("Drop classes", drop_classes, ("lengths",)),
    "regroup": Step("Regroup classes", regroup, ("class_width", "start"), effect=_REGROUPS),
    "pool": Step("Pool samples", pool_samples, ("by", "pooling")),
    "smooth": Step("Smooth", smooth, ("window",)),
    "percent": Step("Turn into percent", to_percent),
    "unit": Step("Convert the unit", convert_unit, ("unit",), effect=_RESCALES),
    "length_type": Step(
        "Convert the length type",
        convert_lengths,
        ("length_type", "intercept", "slope"),
        "slope",
        _RESCALES,
    ),
    "weights": Step("Weights into lengths", weights_to_lengths, ("a", "b", "unit"), "a", _RESCALES),
    "raise": Step(
        "Raise to the catch", raise_to_catch, ("catches", "sample_weights", "a", "b"), "catches"
    ),
    "correct": Step("Correct for selection", correct_for_selection, ("min_probability",)),
}
# A typed count means another thing on the uncorrected samples, and a new scale drops the curve.
_BEFORE_CORRECTION = (edit_count, convert_unit, convert_lengths, weights_to_lengths)
# These change the numbers and not the fish, and the status reads each fleet as it was measured.
_RESCALING = (to_percent, raise_to_catch, correct_for_selection)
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


class PreparePanel(Panel):
    """`set` previews a step, `apply` makes it the stock's data, and `undo` takes it back."""

    key = "preview"
    title = "Prepare the samples"
    reportable = False
    introduction = (
        "Choose a step, look at what it would do, and apply it. Your file is not changed."
    )

    def controls(self, sheet: Sheet) -> list[Control]:
        own = sheet.settings.get(self.key, {})
        step = STEPS.get(own.get("step", ""))
        # A step's settings are typed one by one, and may not work until the last is there.
        settings = [
            replace(each, always=True, when={"step": _steps_with(each.name)})
            for each in step_controls(sheet, own)
        ]
        order = step.controls if step else ()
        settings.sort(key=lambda each: order.index(each.name) if each.name in order else 0)
        options = {"Choose…": None} | {each.label: name for name, each in STEPS.items()}
        effect = "Until then this is a preview." + (step.effect if step else "")
        names = tuple(each.name for each in settings)
        controls = [
            Choice("step", "Step", options=options, always=True, resets=names),
            *settings,
            Button("apply", "Apply", effect, action=self.apply, primary=True, when=_ANY_STEP),
        ]
        if steps := self._edits_since_a_step():
            applied = self.stock.edits.past[-steps][0]
            controls.append(Button("undo", f"Undo: {applied}", action=self.undo))
        if FIRST_READ in sheet.entries:
            dropped = "Every step is taken back, and the estimates that rest on it are made afresh."
            label = "Go back to the samples as first read"
            controls.append(Button("start_again", label, dropped, action=self.start_again))
        return controls

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        step = STEPS.get(settings["step"])
        if step is None or (step.awaits and sheet.find(settings[step.awaits]) in (None, "", ())):
            return Call(compare_samples, before=DATA, after=DATA)
        arguments = {name: settings[name] for name in step.controls}
        match settings["step"]:
            case "drop_samples":
                labels = sample_labels(sheet.get("data"))
                first, last = settings["sample"], settings["last_sample"] or settings["sample"]
                arguments = {"samples": labels[labels.index(first) : labels.index(last) + 1]}
            case "raise":
                arguments["sample_weights"] = arguments["sample_weights"] or None
            case "correct":
                arguments["selection"] = SELECTION
        after = Call(step.function, data=DATA, **arguments)
        return Call(compare_samples, before=DATA, after=after)

    def figures(self, results: Mapping[str, Any], settings: Settings) -> list[Figure]:
        samples, before, after = super().figures(results, settings)
        result = results[self.key]
        if settings["step"] == "edit":
            time = result.before.times[sample_labels(result.before).index(settings["sample"])]
            cell = Points(time, settings["length"], color=Color.RED, hollow=True, size=1.5)
            samples = replace(samples.with_marks(cell), pick="cell")
        if result.after is result.before:
            return [samples, replace(after, title="All samples")]
        return [samples, before, after]

    def pick(self, name: str, key: Any) -> None:
        data, (time, length) = self.stock.data, key
        # A histogram stands to the right of its date.
        column = np.abs(data.times + 0.4 * sample_spacing(data) - time).argmin()
        row = np.abs(data.midlengths - length).argmin()
        self.set(sample=sample_labels(data)[column], length=data.midlengths[row])

    def apply(self) -> None:
        """Make the previewed samples the stock's data."""
        shown = self.completed(self.stock.sheet)
        preview, caught = shown.get(self.key), None
        if preview.after == preview.before:
            raise InputError("This step changes nothing yet. Fill in its settings first.")
        step = STEPS[self.settings["step"]]
        repeated = shown.bound(shown.entries[self.key].recipe.arguments["after"])
        if CAUGHT.name in shown.observed:
            if step.function in _BEFORE_CORRECTION:
                raise InputError(
                    "This step must come before the correction for selection. Go back to the "
                    "samples as first read, make this step, and then correct them again.",
                    code="after_correction",
                )
            # The status reads the samples as they were caught, so they take the same step.
            caught = repeated(data=shown.evaluate(CAUGHT))
        fleets = None if step.function in _RESCALING else _of_fleets(self.stock, step, repeated)
        sheet = edited(self.stock.sheet, settings={self.key: None})
        sheet = prepared(sheet, preview.after, caught, fleets)
        self.stock.commit(step.label, all_followed(self.stock, sheet))

    def start_again(self) -> None:
        """Go back to the samples as first read. What is known of the stock stays."""
        if FIRST_READ not in self.stock.sheet.entries:
            raise InputError("The samples are still as they were first read.")
        self.stock.commit(
            "go back to the first samples",
            all_followed(self.stock, as_first_read(self.stock.sheet)),
        )

    def undo(self) -> None:
        """Go back to the stock as it was before the last step, with that step in preview."""
        if not (steps := self._edits_since_a_step()):
            text = "There is no step to undo here. The stock's own undo goes further."
            raise InputError(text, code="no_step_to_undo")
        with self.stock.hold_trait_notifications():
            for _ in range(steps):
                self.stock.undo()

    def _edits_since_a_step(self) -> int:
        """With that step itself; 0 if other work has followed, and would be undone too."""
        after = self.stock.sheet
        for count, (_, before) in enumerate(reversed(self.stock.edits.past), 1):
            if before.get("data") is not after.get("data"):
                # Each step adds its note, and a new name or unit adds none.
                is_step = len(after.get("data").notes) > len(before.get("data").notes)
                return count * (
                    is_step and FIRST_READ in after.observed and before.work is after.work
                )
            if self._without_preview(before) != self._without_preview(after):
                break
            after = before
        return 0

    def _without_preview(self, sheet: Sheet) -> tuple[Any, ...]:
        settings = {key: own for key, own in sheet.settings.items() if key != self.key}
        return dict(sheet.observed), replace(sheet.plan, settings=settings)

    def doubts(self, sheet: Sheet, controls: list[Control]) -> list[GradedWarning]:
        return list(sheet.entries["data"].warnings)


def _of_fleets(
    stock: Stock, step: Step, repeated: Callable[..., LengthFrequency]
) -> dict[str, LengthFrequency]:
    """The same step on each fleet. One that it leaves without fish is dropped."""
    if stock.fleets and step.function is edit_count:
        text = "This count is of all the fleets together. Correct it in your file, and open that."
        raise InputError(text, code="count_of_fleets")
    fleets = {}
    for name, data in (stock.fleets or {}).items():
        try:
            fleets[name] = repeated(data=data)
        except InputError as error:
            if error.code == "no_class":
                fleets[name] = data
            elif error.code != "nothing_left":
                text = f"This step fails on the fleet {name!r}. {error}"
                raise InputError(text, code=error.code) from None
    return fleets and on_same_dates(fleets)


_ANY_STEP = {"step": tuple(STEPS)}


def _steps_with(control: str) -> tuple[str, ...]:
    return tuple(name for name, step in STEPS.items() if control in step.controls)


class SampleStatisticsPanel(Panel):
    key = "sample_statistics"
    title = "Sample statistics"
    introduction = (
        "The size, mean and spread of each sample, and whether there are enough fish, months and "
        "length classes for length-based work."
    )
    shows_table = True

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        return Call(sample_statistics, data=DATA)
