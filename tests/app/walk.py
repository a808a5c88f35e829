"""A restless user of the workbench, and what must hold after each of their steps."""

import json
import random

import pytest

import fisat_widgets as fw
from fisat_widgets.app.adopted import adopted_numbers
from fisat_widgets.app.menu import menus
from fisat_widgets.app.notebook_file import notebook_bytes
from fisat_widgets.app.project.file import project_bytes, read_project
from fisat_widgets.app.strip import strip_html
from fisat_widgets.panels.shell import controls
from fisat_widgets.panels.shell.panel import Panel

PLACES = [(step, label) for step, panels in menus().items() for label in panels]
# These buttons start long work in the background.
_SLOW_BUTTONS = ("run", "search", "again")


class Walk:
    """`steps` says what was done, for the message of a failure."""

    def __init__(self, seed, data_sets, places=PLACES):
        self.random, self.data_sets, self.places = random.Random(seed), data_sets, places
        self.stock = fw.Stock(data_sets[0], temperature=25)
        self.bench = fw.Workbench(self.stock)
        self.panel, self.seen, self.steps = self.bench.show("Growth", "ELEFAN"), {}, []

    def step(self):
        weights = {self.go: 5, self.set: 8, self.click: 3, self.press: 2, self.adopt: 4}
        weights |= {self.reset: 1, self.undo: 1, self.load: 0.5}
        [action] = self.random.choices(list(weights), list(weights.values()))
        action = action if isinstance(self.panel, Panel) else self.go
        before, past = self.numbers(), list(self.stock.edits.past)
        self.steps.append(f"{action.__name__} in {type(self.panel).__name__}")
        try:
            action()
        except fw.InputError:
            assert self.numbers() == before, "a refused change was made"
        assert "fault in the program" not in getattr(self.panel, "error", ""), self.panel.error
        assert self.bench._strip.value == strip_html(self.stock)
        self.check_panels()
        if list(self.stock.edits.past)[:-1] == past and len(self.stock.edits.past) > len(past):
            self.check_undo(before)
        if self.numbers() != before:
            self.check_kept_work()

    def numbers(self, sheet=None):
        return adopted_numbers(sheet or self.stock.sheet)

    def go(self):
        before, place = self.numbers(), self.random.choice(self.places)
        self.steps[-1] += f" to {place}"
        self.panel = self.seen[place] = self.bench.show(*place)
        assert self.numbers() == before, "looking at a panel changed the estimates"

    def set(self):
        if shown := [each for each in self._shown() if not isinstance(each, controls.Button)]:
            control = self.random.choice(shown)
            change = {control.name: self._value_for(control)}
            self.steps[-1] += f" {change}"
            self.panel.set(**change)

    def click(self):
        targets = [
            (mark.pick, key)
            for chart in self.panel._frame.charts
            for mark in chart._figure.marks
            for key in getattr(mark, "keys", ())
            if mark.pick
        ]
        if targets and not self.panel.error:
            target = self.random.choice(targets)
            self.steps[-1] += f" {target}"
            self.panel.pick(*target)

    def press(self):
        buttons = [each for each in self._shown() if isinstance(each, controls.Button)]
        if quick := [each for each in buttons if each.name not in _SLOW_BUTTONS]:
            button = self.random.choice(quick)
            self.steps[-1] += f" {button.name}"
            button.action()

    def adopt(self):
        sheet = self.panel.completed(self.stock.sheet)
        if names := [name for name in self.panel.offers if self.panel.can_adopt(sheet, name)]:
            self.panel.adopt(self.random.choice(names))

    def reset(self):
        self.panel.reset()

    def undo(self):
        self.random.choice([self.stock.undo, self.stock.undo, self.stock.redo])()

    def load(self):
        data, temperature = self.random.choice(self.data_sets), self.random.choice([None, 20])
        self.steps[-1] += f" {data.name} at {temperature}"
        self.stock.load(data, temperature=temperature)
        fresh = fw.Stock(data, temperature=temperature).sheet
        assert self.numbers() == self.numbers(fresh), "an estimate outlived its data"
        for key in self.stock.sheet.settings:
            assert "data" not in self.stock.sheet.needs([key]), f"{key} kept its choices"

    def check_panels(self):
        """What a panel would show, hidden or not, must be what the stock uses."""
        for panel in self.seen.values():
            if isinstance(panel, Panel):
                shown = self.numbers(panel.completed(self.stock.sheet))
                assert shown == self.numbers(), f"{type(panel).__name__} differs from the strip"

    def check_undo(self, before):
        after = self.numbers()
        self.stock.undo()
        assert self.numbers() == before, "undo gave other numbers"
        self.stock.redo()
        assert self.numbers() == after, "redo gave other numbers"

    def check_kept_work(self):
        numbers = self.numbers()
        opened, changes = read_project(project_bytes(self.stock))
        assert not changes
        assert self.numbers(opened) == numbers, "the project gave other numbers"
        cells = json.loads(notebook_bytes(self.stock))["cells"]
        scope = {}
        for cell in (each for each in cells if each["cell_type"] == "code"):
            lines = "".join(cell["source"]).splitlines()
            exec("\n".join(line for line in lines if not line.startswith("display(")), scope)
            if "adopted_estimates" in scope:
                break
        known = {name: value for name, value in numbers.items() if value is not None}
        assert scope["adopted_estimates"].loc["here"].to_dict() == pytest.approx(known)

    def _shown(self):
        sheet = self.panel.completed(self.stock.sheet)
        every = self.panel.controls(sheet)
        settings = self.panel.settings_in(sheet, every)
        return [control for control in every if control.applies(settings)]

    def _value_for(self, control):
        draw, now = self.random, self.panel.settings[control.name]
        match control:
            case controls.Choice():
                return draw.choice(list(control.options.values()) or [None])
            case controls.Toggle():
                return not now
            case controls.Slider():
                return self._between(control)
            case controls.Range():
                return sorted(self._between(control) for _ in range(2))
            case controls.Number():
                return draw.choice([None, 0, -1, 1, 3, 20, (now or 1) * draw.uniform(0.5, 1.5)])
            case controls.Numbers():
                lengths = self.stock.data.midlengths
                return draw.choice([(), (1,), (2, 3), (draw.choice(lengths),)])
            case controls.Text():
                return draw.choice(["", "2020-02-03", "<b>"])
        table = control.frame(self.stock.sheet)
        return draw.choice([None, table.iloc[1:], table.iloc[:3]]) if len(table) > 3 else None

    def _between(self, control):
        value = self.random.uniform(control.low, control.high)
        if not control.step:
            return value
        return control.low + control.step * round((value - control.low) / control.step)
