"""Preparing the samples, one step at a time."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fisat_widgets.chain.definition import DATA, SELECTION
from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.figure import Color, Figure, Points
from fisat_widgets.charts.length_frequency import sample_spacing
from fisat_widgets.errors import InputError
from fisat_widgets.methods.handling.editing import compare_samples, sample_labels
from fisat_widgets.panels.handling.steps import STEPS, step_controls
from fisat_widgets.panels.shell.controls import Button, Choice, Control, Settings
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.choosing import edited
from fisat_widgets.stock.loading import FIRST_READ, as_first_read, with_classes, with_scale
from fisat_widgets.warning import GradedWarning

_CONSEQUENCES: dict[Any, str] = {
    with_classes: " The points and settings chosen on the old classes are then dropped.",
    with_scale: " Growth is then fitted afresh, and other estimates and choices are dropped.",
}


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
        effect = "Until then this is a preview." + _CONSEQUENCES.get(step and step.applied, "")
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
        preview = self.completed(self.stock.sheet).get(self.key)
        if preview.after == preview.before:
            raise InputError("This step changes nothing yet. Fill in its settings first.")
        step = STEPS[self.settings["step"]]
        sheet = edited(self.stock.sheet, settings={self.key: None})
        self.stock.commit(step.label, step.applied(sheet, preview.after))

    def start_again(self) -> None:
        """Go back to the samples as first read. What is known of the stock stays."""
        if FIRST_READ not in self.stock.sheet.entries:
            raise InputError("The samples are still as they were first read.")
        self.stock.commit("go back to the first samples", as_first_read(self.stock.sheet))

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


_ANY_STEP = {"step": tuple(STEPS)}


def _steps_with(control: str) -> tuple[str, ...]:
    return tuple(name for name, step in STEPS.items() if control in step.controls)
