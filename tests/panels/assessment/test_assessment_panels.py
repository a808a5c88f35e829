import pytest

import fisat_widgets as fw
from tests.refusals import codes, refused, remarks

TRUTH = fw.example()


def test_uncertainty_is_centred_on_an_untouched_stock_and_its_code_repeats_it():
    stock = fw.Stock()
    panel = fw.UncertaintyPanel(stock, resamples=4)
    panel.run()
    assert (panel.result.growth, panel.result.e) == (stock.growth, pytest.approx(stock.e))
    variables = {"data": stock.data}
    exec(panel.code(), variables)
    assert variables[panel.key].to_frame().equals(panel.result.to_frame())


def test_uncertainty_follows_a_given_curve_m_and_range():
    stock = fw.Stock(TRUTH.data, growth=TRUTH.growth)
    stock.m = 1.4
    fw.CatchCurvePanel(stock, lengths=(11.25, 15.25))
    panel = fw.UncertaintyPanel(stock, resamples=4)
    panel.run()
    assert (panel.result.z, panel.result.m) == (stock.z, 1.4)
    assert "held_exact" in codes(panel.result.warnings, "caution")


def test_uncertainty_keeps_every_choice_of_the_stock_and_so_does_its_code():
    stock = fw.Stock(TRUTH.data, temperature=28, growth=TRUTH.growth)
    fw.JonesVanZalingePanel(stock, lengths=(10.25, 15.25), exclude=[12.25]).adopt()
    fw.NaturalMortalityPanel(stock, use="jensen").adopt()
    stock.selection = fw.LogisticSelection(8, 9)
    panel = fw.UncertaintyPanel(stock, resamples=20, m_error=0)
    panel.run()
    result, draws = panel.result, panel.result.uncertainty.draws
    assert (result.z, result.m, result.lc) == (stock.z, pytest.approx(1.5 * 0.9), 8)
    assert set(draws["lc"]) == {8} and set(draws["m"]) == {stock.m}
    assert draws["z"].min() < stock.z < draws["z"].max()
    variables = {"data": stock.data}
    exec(panel.code(), variables)
    assert variables[panel.key].to_frame().equals(draws)
    assert stock.resample(20, m_error=0).to_frame().equals(draws)


@pytest.mark.parametrize(
    ("bad", "code"), [(0, "out_of_range"), (None, "not_a_number"), (2.5, "not_whole")]
)
def test_uncertainty_refuses_a_bad_number_of_resamples(bad, code):
    with refused(code):
        fw.UncertaintyPanel(fw.Stock(growth=TRUTH.growth)).set(resamples=bad)


def test_diagnostics_check_the_stocks_curve_with_the_window_of_the_elefan_panel():
    stock = fw.Stock()
    fw.ElefanPanel(stock, window=9, k=2.5)
    panel = fw.DiagnosticsPanel(stock)
    panel.run()
    assert {"Window 7", "Window 11"} < set(panel.result.fits)
    assert "2.5 " in remarks(panel, "k_doubtful")
