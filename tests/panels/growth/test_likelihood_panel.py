import pytest

import fisat_widgets as fw
from fisat_widgets.charts.views import describe
from tests.benchmarks import stocks
from tests.reference import shared_lengths


def test_the_example_is_fitted_on_request_and_the_stock_takes_the_curve():
    panel = fw.LikelihoodPanel(fw.Stock())
    with pytest.raises(fw.InputError):
        _ = panel.result
    panel.run()
    low, high = panel.result.interval("k")
    assert low < fw.example().growth.k < high
    panel.adopt()
    assert panel.stock.sheet.get("growth") == panel.result.growth
    assert "fw.likelihood_growth(" in panel.code()


def test_the_controls_reach_the_fit_in_a_file_in_millimetres():
    stock = fw.Stock(shared_lengths("abra_alba", unit="mm"))
    panel = fw.LikelihoodPanel(stock, seasonal=True, pulses=1, linf=13, k=1.5)
    panel.run()
    growth = panel.result.growth
    assert (growth.linf, growth.k, panel.result.pulses, panel.error) == (13, 1.5, 1, "")
    assert growth.c > 0


def test_a_curve_without_modes_is_not_drawn_and_takes_its_warning_into_the_stock():
    panel = fw.LikelihoodPanel(fw.Stock(stocks.stock(0, stocks.CONTINUOUS).data))
    panel.run()
    assert [mark.label for mark in describe(panel.result).marks] == ["Observed", "Fitted"]
    panel.adopt()
    assert panel.stock.warnings[0].code == "no_growth_seen"
    assert panel.stock.e is None
