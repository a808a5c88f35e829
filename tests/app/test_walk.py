"""A restless user of the workbench, and what must hold after each of their steps.

FISAT_WALKS sets the number of walks through each step of the menu, for a longer search.
"""

import logging
import os
from contextlib import suppress
from functools import cache
from unittest.mock import patch

import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, note, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import fisat_widgets as fw
from fisat_widgets.app.analyses import adopted_numbers
from fisat_widgets.app.menu import MENUS
from fisat_widgets.app.notebook_file import notebook_bytes
from fisat_widgets.app.project.file import project_bytes, read_project
from fisat_widgets.app.report.contents import chapter_of
from fisat_widgets.app.report.write import document_of, html_bytes
from fisat_widgets.panels.shell import controls
from fisat_widgets.panels.shell.panel import Panel
from fisat_widgets.stock.stock import stock_on
from fisat_widgets.warning import has_code
from tests import gestures
from tests.app import agreement
from tests.reference import shared_path

PLACES = [(step, label) for step, panels in MENUS.items() for label in panels]
LINKED = [("Growth", "ELEFAN"), ("Mortality", "Catch curve"), ("Selection", "Known curve")]
# These buttons start long work in the background.
_SLOW_BUTTONS = ("run", "search", "again")
_IS_LONG = "FISAT_WALKS" in os.environ


@cache
def simulated(linf, unit):
    """Unlike the example, whose numbers lie within the ends of every slider."""
    growth = fw.Growth(linf, 4 / (linf / 10 if unit == "mm" else linf) ** 0.5, 0.3)
    gear = fw.LogisticSelection(0.3 * linf, 0.35 * linf)
    return fw.simulate(growth, m=1.5 * growth.k, f=growth.k, selection=gear, unit=unit).data


class Walk(RuleBasedStateMachine):
    def __init__(self, places, samples, folder):
        super().__init__()
        self.places, self.samples, self.folder = places, samples, folder
        self.stock = fw.Stock(samples[0], temperature=25)
        self.bench, self.seen = fw.Workbench(self.stock), {}

    def do(self, action, *arguments):
        """One action is one change at most, and Undo takes it back. Returns whether it was made."""
        before, numbers = self.stock.sheet, adopted_numbers(self.stock.sheet)
        self.stock.edits.end_gesture()
        with suppress(fw.InputError):
            action(*arguments)
        after = self.stock.sheet
        if after is before:
            return False
        self.stock.undo()
        assert (self.stock.plan, adopted_numbers(self.stock.sheet)) == (before.plan, numbers)
        self.stock.redo()
        assert self.stock.sheet is after
        return True

    def look_at(self, place):
        sheet = self.stock.sheet
        self.panel = self.seen[place] = self.bench.show(*place)
        if isinstance(self.panel, Panel):
            self.panel._frame._more.value = True
        assert self.stock.sheet is sheet, "to open a panel changed the stock"

    def shown(self, *kinds):
        if not isinstance(self.panel, Panel):
            return []
        sheet = self.panel.completed(self.stock.sheet)
        every = self.panel.controls(sheet)
        values = self.panel.settings_in(sheet, every)
        return [each for each in every if type(each) in kinds and each.applies(values)]

    def pick(self, random, *kinds):
        found = [each for each in self.shown(*kinds) if each.name not in _SLOW_BUTTONS]
        control = random.choice(found) if found else None
        note(f"{type(self.panel).__name__}: {control and control.name}")
        return control, control and self.panel._frame.inputs[control.name]

    @initialize(random=st.randoms(use_true_random=True))
    def start(self, random):
        if random.random() < 0.5:
            self.stock.history = self.history()
        self.go(random)

    def history(self):
        data = self.stock.data
        return fw.life_history(linf=(data.largest, 0.1), lm=0.6 * data.largest, unit=data.unit)

    @rule(random=st.randoms(use_true_random=True))
    def go(self, random):
        self.look_at(random.choice(self.places if random.random() < 0.8 else LINKED))

    @rule(random=st.randoms(use_true_random=True))
    def work_in_a_panel(self, random):
        """Most edits mean something only after others in the same panel."""
        self.go(random)
        for step in random.choices(
            [self.type, self.drag, self.choose, self.click, self.adopt], k=4
        ):
            step(random)

    @rule(random=st.randoms(use_true_random=True))
    def type(self, random):
        control, field = self.pick(random, controls.Slider, controls.Number)
        if control and control.name not in ("fish", "samples", "class_width"):
            usual = float(gestures.text_in(field) or 1)
            value = float(f"{usual * random.choice([0.03, 0.8, 1.2, 7, -1]):.3g}")
            before, is_taken = gestures.text_in(field), self.do(gestures.typed, field, str(value))
            now = gestures.text_in(field)
            # An anchor or a winter point beyond a year is the same time of the next.
            wanted = pytest.approx(value % 1 if control.name in ("anchor", "wp") else value)
            assert float(now) == wanted if is_taken else now == before and self.panel.error

    @rule(random=st.randoms(use_true_random=True))
    def drag(self, random):
        control, field = self.pick(random, controls.Slider, controls.Range)
        if control:
            scale = field.shown["slider"]
            steps = random.randint(0, int((scale["max"] - scale["min"]) / scale["step"]))
            handle = random.randrange(len(scale["at"]))
            self.do(gestures.dragged, field, scale["min"] + steps * scale["step"], handle)

    @rule(random=st.randoms(use_true_random=True))
    def choose(self, random):
        control, field = self.pick(random, controls.Choice, controls.Toggle, controls.Text)
        if isinstance(control, controls.Choice) and control.options:
            self.do(gestures.chosen, field, random.choice(list(control.options)))
        elif isinstance(control, controls.Toggle):
            self.do(lambda: gestures.send(field, tick=not field.shown["tick"]))
        elif isinstance(control, controls.Text):
            self.do(gestures.typed, field, random.choice(["", "2020-02-03", "<b>"]))

    @rule(random=st.randoms(use_true_random=True))
    def enter_a_table(self, random):
        control, _ = self.pick(random, controls.Table)
        if control:
            table = control.example().iloc[random.randint(0, 1) :]
            self.do(lambda: self.panel.set(**{control.name: random.choice([None, table, table])}))

    @rule(random=st.randoms(use_true_random=True))
    def click(self, random):
        charts = self.panel._frame.charts if isinstance(self.panel, Panel) else []
        marks = [mark for chart in charts for mark in chart._figure.marks]
        targets = [(m.pick, key) for m in marks for key in getattr(m, "keys", ()) if m.pick]
        if targets and not self.panel.error and self.panel.key != "modal_progression":
            self.do(self.panel.pick, *random.choice(targets))

    @rule(random=st.randoms(use_true_random=True))
    def press(self, random):
        control, _ = self.pick(random, controls.Button)
        if control and control.name not in ("undo", "curve", "send"):
            self.do(control.action)

    @rule(random=st.randoms(use_true_random=True))
    def adopt(self, random):
        if isinstance(self.panel, Panel):
            sheet = self.panel.completed(self.stock.sheet)
            if names := [name for name in self.panel.offers if self.panel.can_adopt(sheet, name)]:
                self.do(self.panel.adopt, random.choice(names))

    @precondition(lambda self: isinstance(self.panel, Panel))
    @rule()
    def reset(self):
        self.do(self.panel.reset)

    @rule(random=st.randoms(use_true_random=True))
    def tell(self, random):
        data, growth = self.stock.data, self.stock.growth
        ages = pd.Series([0.5, 1, 1.5, 2, 3, 4]) / growth.k
        told = {
            "temperature": 18,
            "gear": random.choice(["flat", "dome", "unknown"]),
            "history": random.choice([None, self.history()]),
            "growth": fw.Growth(1.1 * data.largest, 0.8 * growth.k),
            "m": round(1.4 * growth.k, 2),
            "z": round(3 * growth.k, 2),
            "selection": fw.NormalSelection(0.5 * data.largest, 0.2 * data.largest),
            "ages": pd.DataFrame({"age": ages, "length": growth.length(ages.to_numpy())}),
        }
        self.do(setattr, self.stock, *random.choice(list(told.items())))

    @rule(random=st.randoms(use_true_random=True))
    def load(self, random):
        data = random.choice(self.samples)
        self.do(lambda: self.stock.load(data, temperature=20))
        fresh = fw.Stock(data, temperature=20)
        assert self.stock.plan.of_the_chain() == fresh.plan.of_the_chain()
        assert adopted_numbers(self.stock.sheet) == adopted_numbers(fresh.sheet)

    @rule()
    def reload(self):
        """A new page on the saved work, which goes on from there."""
        numbers, plan = agreement.numbers_of(self.stock), self.stock.plan
        sheet, changes = read_project(project_bytes(self.stock))
        self.stock = stock_on(sheet)
        self.bench, places, self.seen = fw.Workbench(self.stock), list(self.seen), {}
        self.look_at(places[-1])
        assert self.stock.sheet is sheet and not changes
        assert agreement.numbers_of(self.stock) == numbers
        assert self.stock.plan.settings == plan.settings

    @invariant()
    def every_panel_agrees_with_the_stock(self):
        sheet, numbers = self.stock.sheet, adopted_numbers(self.stock.sheet)
        for panel in (each for each in self.seen.values() if isinstance(each, Panel)):
            assert adopted_numbers(panel.completed(sheet)) == numbers, type(panel).__name__

    def teardown(self):
        for place in self.places:
            self.look_at(place)
        self.every_panel_agrees_with_the_stock()
        self.reload()
        stock, numbers = self.stock, agreement.numbers_of(self.stock)
        agreement.check_strip(self.bench._strip.value, numbers)
        agreement.check_notebook(notebook_bytes(stock), numbers)
        with patch("fisat_widgets.charts.files.to_bytes", return_value=b""):
            report = html_bytes(document_of(stock)).decode()
        agreement.check_report(report, numbers, estimable=stock.assessment.estimable)
        self.check_command(numbers)

    def check_command(self, numbers):
        """Where it has a flag for every choice that was made."""
        stock, plan = self.stock, self.stock.plan
        given = stock.assessment.settings
        has_flags = not (plan.history or plan.z or plan.selection or stock.sheet.stops("growth"))
        has_flags &= given.keys().isdisjoint({"exclude", "fit", "rising"}) and stock.m is not None
        if has_flags and stock.data in self.samples:
            stock.data.to_frame().to_csv(file := self.folder / "lengths.csv")
            flags = {name: given[name] for name in ("temperature", "m", "gear", "pooling")}
            flags["lengths"] = given["lengths"] and "{}:{}".format(*given["lengths"])
            if plan.growth:
                flags |= agreement.curve_flags(stock.growth)
            agreement.check_command(file, flags | {"unit": stock.data.unit}, numbers)


def walk(places, samples, folder, caplog, number):
    search = settings(
        max_examples=int(os.environ.get("FISAT_WALKS", 2)),
        stateful_step_count=18,
        derandomize=False,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )

    def machine():
        return Walk(places, samples, folder)

    with caplog.at_level(logging.ERROR, "fisat_widgets"):
        run_state_machine_as_test(machine if _IS_LONG else seed(number)(machine), settings=search)
    assert not caplog.records, caplog.text


@pytest.mark.parametrize(("number", "step"), list(enumerate(MENUS)))
def test_numbers_change_only_when_the_user_changes_them(number, step, tmp_path, caplog):
    sizes = [(4, "cm"), (55, "cm"), (150, "cm"), (210, "mm")]
    samples = [simulated(*sizes[(number + each) % len(sizes)]) for each in range(2)]
    walk([place for place in PLACES if place[0] == step], samples, tmp_path, caplog, number)


def test_so_it_is_on_real_stocks(tmp_path, caplog):
    files = (shared_path(f"aged/{name}.lengths.csv") for name in ("stolo_2007", "lane_snapper"))
    samples = [fw.read_length_frequency(file, unit="cm") for file in files]
    walk(
        [place for place in PLACES if place[0] in ("Growth", "Mortality")],
        samples,
        tmp_path,
        caplog,
        0,
    )


def test_a_stand_in_for_m_is_not_reported_and_gives_way_once_there_is_an_m():
    stock = fw.Stock(fw.example().data, growth=fw.Growth(19.5, 0.9))
    bench = fw.Workbench(stock)
    bench.show("Yield", "Relative yield")
    assert chapter_of(stock).step("yield") is None and not chapter_of(stock).further
    stock.m = 1.35
    assert chapter_of(stock).step("yield").m_over_k == pytest.approx(1.5)
    assert not has_code(chapter_of(stock).assessment.warnings, "stand_in_value")
