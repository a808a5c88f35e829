import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.app.analyses import with_analyses
from tests.refusals import assert_shows, codes, refused


@pytest.fixture
def stock():
    return fw.Stock(growth=fw.example().growth)


def test_the_length_vpa_follows_the_stock_until_a_slider_is_moved(stock):
    panel = fw.LengthVPAPanel(stock)
    stock.m = 1.5
    assert (panel.result.m[0], panel.result.terminal_f) == (1.5, stock.f)
    panel.set(terminal_f=0.8)
    stock.m = 1.2
    assert (panel.result.m[0], panel.result.terminal_f) == (1.2, 0.8)


def test_a_click_starts_from_that_class_and_keeps_the_longer_fish(stock):
    panel = fw.LengthVPAPanel(stock)
    panel.pick("class", 13.75)
    assert panel.result.terminal_length == 13.75
    assert panel.result.catch.sum() == stock.data.counts.sum()


def test_only_the_chosen_way_of_raising_counts(stock):
    panel = fw.LengthVPAPanel(stock, counts="annual_tonnes", annual_tonnes=40)
    assert panel.result.yields.sum() == pytest.approx(40)
    panel.set(counts="raising", raising=1000)
    assert panel.result.catch.sum() == pytest.approx(1000 * stock.data.counts.sum())
    panel.set(counts="sample")
    assert not panel.result.raised


def test_weights_are_assumed_then_the_stocks_then_those_typed(stock):
    panel = fw.LengthVPAPanel(stock)
    assert "weights_assumed" in codes(panel.result.warnings)
    lengths = pd.Series([8.0, 11, 14, 17])
    fish = pd.DataFrame({"length (cm)": lengths, "weight (g)": 0.02 * lengths**2.9})
    fw.LengthWeightPanel(stock, weighed_fish=fish).adopt()
    assert (panel.result.a, panel.result.b) == pytest.approx((0.02, 2.9))
    panel.set(a=0.015)
    assert panel.result.weights[0] == pytest.approx(0.015 * stock.data.midlengths[0] ** 2.9)


def test_without_a_temperature_it_asks_for_one_and_works_with_a_typed_m():
    panel = fw.LengthVPAPanel(fw.Stock(fw.example().data, growth=fw.example().growth))
    assert_shows(panel, "needs_temperature")
    panel.set(m=1.8)
    assert not panel.error and panel.result.terminal_f == 1.8


def test_monthly_catches_raise_the_length_age_vpa(stock):
    panel = fw.LengthAgeVPAPanel(stock, counts="fish")
    assert not panel.result.raised
    panel.set(catches=[5e5] * 12)
    assert panel.result.catch.tolist() == pytest.approx([5e5] * 12)
    with refused("unequal_lengths", "catches", 12):
        panel.set(catches=[5e5])


def test_a_pasted_table_is_a_sample_with_the_examples_m_until_told_otherwise(stock):
    panel = fw.AgeVPAPanel(stock, terminal_f=0.6)
    assert panel.result.raised and panel.result.f[4, 0] == pytest.approx(0.6, abs=0.01)
    panel.set(vpa_catch_at_age=b"age,catch\n1,500\n2,300\n3+,120\n")
    assert panel.result.numbers[-1, 0] == pytest.approx(120 * 0.9 / 0.6)
    assert not panel.result.raised and "plus_group=True" in panel.code()
    assert "guessed_input" in codes(with_analyses(stock).warnings([panel.key]))
    panel.set(m=0.2)
    assert "guessed_input" not in codes(with_analyses(stock).warnings([panel.key]))
