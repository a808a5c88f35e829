import numpy as np
import pytest

import fisat_widgets as fw
from tests.refusals import refused


@pytest.fixture
def panel():
    return fw.SimulatorPanel(fw.Stock(), samples=4, months=3)


def test_every_feature_of_the_simulator_can_be_set(panel):
    features = {
        **{"m": 0.9, "f": 0.6, "fish": 200, "follow_catch": False, "class_width": 5, "pulses": 2},
        **{"pulse_sd": 0.04, "second_delay": 0.4, "second_share": 0.3, "cv_recruits": 0.5},
        **{"cv_linf": 0.1, "cv_k": 0.02, "measuring_sd": 2, "unit": "mm", "seed": 3},
    }
    growth = {"linf": 180, "k": 1.1, "anchor": 0.6, "c": 0.7, "wp": 0.2}
    dates = ["2020-03-01", "2020-09-09"]
    panel.set(**features, **growth, gear="gill net", optimum=90, sd=20, dates=", ".join(dates))
    net = fw.NormalSelection(90, 20)
    truth = fw.simulate(fw.Growth(**growth), selection=net, dates=dates, **features)
    assert np.array_equal(panel.result.data.counts, truth.data.counts)


def test_the_gear_and_m_follow_growth_until_they_are_set(panel):
    panel.set(linf=100, k=0.2)
    assert panel.result.selection == fw.LogisticSelection(35, 39)
    assert panel.result.m == pytest.approx(fw.pauly_m(fw.Growth(100, 0.2), 27).m, abs=1e-3)
    assert panel.result.data.dates.month.tolist() == [1, 4, 7, 10]


def test_drawing_again_gives_other_samples(panel):
    first = panel.result.data.counts
    panel.draw_again()
    assert not np.array_equal(panel.result.data.counts, first)


def test_sending_is_one_step_that_keeps_the_truth_in_the_panel(panel):
    stock, before = panel.stock, panel.stock.data
    panel.set(linf=50, temperature=22)
    drawn = panel.result.data
    panel.send()
    assert stock.data is drawn and stock.is_example
    assert (stock.temperature, stock.source("growth")) == (22, "ELEFAN I")
    assert panel.settings["linf"] == 50
    stock.undo()
    assert stock.data is before and panel.settings["linf"] == 50


def test_many_fish_wait_to_be_run(panel):
    panel.set(fish=2500)
    with refused("not_run"):
        panel.send()
    panel.run()
    panel.send()
    assert panel.stock.data.counts.sum() == pytest.approx(10_000, abs=2)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"dates": "1/2/2024"}, "not_a_date"),
        ({"linf": 0}, "not_positive"),
        ({"f": -1}, "out_of_range"),
    ],
)
def test_a_truth_that_cannot_be_is_refused(panel, change, code):
    with refused(code, *change):
        panel.set(**change)
    assert panel.result.growth.linf == 30


def test_monte_carlo_takes_the_simulators_truth_and_the_chosen_estimators(panel):
    trial = fw.MonteCarloPanel(panel.stock, runs=2, growth_from="truth")
    trial.set(elefan=False, powell_wetherall=False, pauly_m=False, exploitation=False)
    panel.set(m=1, f=2)
    trial.run()
    assert trial.result.to_frame()[["estimator", "truth"]].values.tolist() == [["catch_curve", 3]]
    panel.set(f=1.5)
    with refused("not_run"):
        _ = trial.result
    trial.set(f=0.5)
    trial.run()
    assert trial.result.to_frame()["truth"].item() == 1.5 and panel.result.f == 1.5
