"""The shell, through the panels of the main chain."""

import threading
from io import BytesIO

import openpyxl
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.chain.definition import K
from fisat_widgets.chain.recipe import Call
from fisat_widgets.panels.shell.controls import Number
from fisat_widgets.panels.shell.exports import to_csv, to_xlsx
from fisat_widgets.panels.shell.panel import Panel
from tests.gestures import dragged, send, text_in, typed
from tests.refusals import assert_shows, refused, refused_on_screen, remarks

TRUTH = fw.Growth(19.5, 0.9, anchor=0.3)


@pytest.fixture
def stock():
    return fw.Stock(fw.example().data, temperature=28, growth=TRUTH)


def test_the_yield_panel_follows_elefan_until_it_is_set_and_after_reset(stock):
    elefan, yields = fw.ElefanPanel(stock), fw.YieldPanel(stock)
    elefan.set(k=1.2)
    assert (yields.result.e, yields.result.m_over_k) == pytest.approx((stock.e, stock.m / 1.2))
    yields.set(e=0.7)
    elefan.set(k=1.0)
    assert yields.result.e == 0.7
    yields.reset()
    assert yields.result.e == stock.e


def test_a_hidden_panel_catches_up_when_it_is_shown(stock):
    panel = fw.CatchCurvePanel(stock)
    before = panel._frame.estimates.value
    panel.in_view = False
    stock.growth = TRUTH.replace(k=1.8)
    assert panel._frame.estimates.value == before
    panel.in_view = True
    assert f"{stock.z:.2f}" in panel._frame.estimates.value


@pytest.mark.parametrize(
    ("kind", "name", "text", "code"),
    [
        ("ElefanPanel", "window", "4", "bad_window"),
        ("ElefanPanel", "k", "-1", "not_positive"),
        ("ElefanPanel", "linf", "twenty", "not_a_number"),
        ("ElefanPanel", "linf", "1,200", "ambiguous_comma"),
        ("YieldPanel", "lc_over_linf", "1.2", "lc_above_linf"),
    ],
)
def test_bad_typing_is_explained_and_the_last_good_state_stays(stock, kind, name, text, code):
    panel = getattr(fw, kind)(stock)
    sheet, box = stock.sheet, panel._frame.inputs[name]
    before = text_in(box)
    with refused_on_screen(lambda: panel.error, code):
        typed(box, text)
    assert stock.sheet is sheet
    assert text_in(box) == before


@pytest.mark.parametrize(
    ("lengths", "code"), [((12, 13), "too_few_points"), ((4, 7), "catch_curve_rises")]
)
def test_a_script_that_chooses_bad_points_gets_the_error(stock, lengths, code):
    panel, z = fw.CatchCurvePanel(stock), stock.z
    with refused(code):
        panel.set(lengths=lengths)
    assert stock.z == z


def test_a_failure_caused_elsewhere_is_shown_and_leaves_no_stale_estimate(stock):
    panel = fw.CatchCurvePanel(stock, lengths=(14, 17))
    with refused_on_screen(lambda: panel.error, "m_above_z"):
        stock.m = 9.0
    stock.growth = TRUTH.replace(linf=14)
    assert_shows(panel, "too_few_points")
    assert stock.z is None


def test_clicking_a_point_takes_it_out_and_one_beyond_the_range_takes_only_it_in(stock):
    panel = fw.CatchCurvePanel(stock, lengths=(10.25, 14.25))
    panel.pick("point", 12.25)
    panel.pick("point", 15.25)
    assert stock.z == fw.catch_curve(stock.data, TRUTH, (10.25, 15.25), exclude=[12.25, 14.75]).z


@pytest.mark.parametrize(
    ("kind", "name", "value"), [("ElefanPanel", "k", 0.03), ("LengthVPAPanel", "terminal_f", 7)]
)
def test_a_value_typed_beyond_the_ends_is_taken_and_the_ends_move_out(stock, kind, name, value):
    panel = getattr(fw, kind)(stock)
    typed(field := panel._frame.inputs[name], str(value))
    slider = field.shown["slider"]
    assert panel.settings[name] == float(text_in(field)) == value
    assert slider["min"] - slider["step"] < slider["at"][0] < slider["max"]


def test_edits_that_come_together_all_count_and_an_untouched_end_keeps_its_digits(stock):
    panel = fw.ElefanPanel(stock, linf_range=(18.123456789, 25))
    panel._frame._more.value = True
    field = panel._frame.inputs["linf_range"]
    dragged(field, 24.0, handle=1)
    assert panel.settings["linf_range"] == (18.123456789, 24)
    send(field, box0="17", handle1=26.0)
    assert panel.settings["linf_range"] == (17, 26)


def test_a_dragged_end_of_a_range_stops_at_the_other(stock):
    panel = fw.ElefanPanel(stock, linf_range=(18.25, 25))
    panel._frame._more.value = True
    dragged(panel._frame.inputs["linf_range"], 18.0, handle=1)
    assert panel.settings["linf_range"] == (18.25, 18.25)


def test_a_drag_is_undone_in_one_step(stock):
    slider = fw.ElefanPanel(stock)._frame.inputs["linf"]
    assert not stock.edits.past
    for linf in (20, 20.5, 21):
        dragged(slider, linf)
    assert stock.growth.linf == pytest.approx(21)
    stock.undo()
    assert stock.growth == TRUTH


def test_elefans_anchor_is_best_by_hand_or_through_a_starting_point(stock):
    panel = fw.ElefanPanel(stock, k=1.1)
    assert stock.growth == fw.best_anchor(
        stock.data, fw.Growth(19.5, 1.1), panel.settings["window"]
    )
    panel.set(anchor=0.7)
    panel.set(k=1.0)
    assert stock.growth.anchor == 0.7
    panel.set(anchoring="start", start_date="2024-03-15", start_length=10)
    assert stock.growth.starting_length("2024-03-15") == pytest.approx(10)


def test_powell_wetherall_hands_over_linf_at_the_same_phi_prime(stock):
    panel = fw.PowellWetherallPanel(stock)
    panel.adopt_linf()
    assert (stock.growth.linf, stock.growth.phi_prime) == pytest.approx(
        (panel.result.linf, TRUTH.phi_prime)
    )


def test_a_yield_panel_without_m_says_what_it_assumes():
    panel = fw.YieldPanel(fw.Stock(fw.example().data, growth=TRUTH))
    assert panel.result.e is None
    assert "2.0" in remarks(panel, "stand_in_value")


class Waiting(Panel):
    key, title, slow = "waiting", "Waiting", True
    release = threading.Event()

    def controls(self, sheet):
        return [Number("lc", "Lc/L∞", default=0.5)]

    def call(self, settings, sheet):
        return Call(self.work, k=K, lc=settings["lc"])

    @classmethod
    def work(cls, k, lc, progress=None):
        while progress and not cls.release.wait(0.01):
            progress(0.5)
        return fw.relative_yield(2 / k, lc)


def test_slow_work_can_be_cancelled_goes_out_of_date_and_shows_its_errors(stock):
    panel = Waiting(stock)
    job, before_any_run = panel._frame.job, panel._frame.messages.value
    panel.run(wait=False)
    job.cancel()
    job.thread.join()
    assert "waiting" not in stock.sheet.entries
    Waiting.release.set()
    panel.run(wait=False)
    job.thread.join()
    assert panel.result.m_over_k == pytest.approx(2 / 0.9)
    stock.growth = TRUTH.replace(k=1)
    assert "fw-stale" in panel._frame.results._dom_classes
    assert panel._frame.messages.value not in ("", before_any_run)
    panel.set(lc=2)
    with refused_on_screen(lambda: panel.error, "lc_above_linf"):
        panel.run(wait=False)
        job.thread.join()


def test_text_never_becomes_a_formula_in_a_spreadsheet():
    frame = pd.DataFrame({"=name": ["=1+1"], "value": [-2.5]})
    assert to_csv(frame).decode("utf-8-sig") == "'=name,value\n'=1+1,-2.5\n"
    cells = openpyxl.load_workbook(BytesIO(to_xlsx({"Table": frame})))["Table"]
    assert [(cell.value, cell.data_type) for cell in cells[2]] == [("=1+1", "s"), (-2.5, "n")]


def test_reset_goes_back_to_the_settings_that_a_notebook_gave(stock):
    panel = fw.YieldPanel(stock, m_over_k=1.5)
    panel.set(m_over_k=3, e=0.9)
    panel.reset()
    assert (panel.result.m_over_k, panel.result.e) == (1.5, stock.e)
