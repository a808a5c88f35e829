import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.simulation.monte_carlo import ESTIMATORS
from tests.refusals import refused, warned

GROWTH = fw.Growth(linf=30, k=0.7, anchor=0.3)
QUARTERS = ["2024-02-15", "2024-05-15", "2024-08-15", "2024-11-15"]
STOCK = {"m": 1.0, "f": 1.4, "dates": QUARTERS, "follow_catch": True}


def on_true_growth(*estimators, **options):
    options = STOCK | {"runs": 4, "growth_from": "truth"} | options
    return fw.monte_carlo(GROWTH, estimators=estimators, **options)


@pytest.fixture(scope="module")
def trial():
    return fw.monte_carlo(GROWTH, **STOCK, runs=3, estimators=ESTIMATORS, temperature=20, seed=7)


def test_a_run_is_what_a_user_would_get_from_its_seed(trial):
    data = fw.simulate(GROWTH, **STOCK, seed=8).data
    growth = fw.elefan(data, window=fw.propose_window(data)).growth
    z, m = fw.catch_curve(data, growth).z, fw.pauly_m(growth, 20, unit="cm").m
    values = trial.draws.query("seed == 8").set_index(["estimator", "quantity"])["value"]
    assert values["elefan", "K"] == growth.k
    assert values["powell_wetherall", "L∞"] == fw.powell_wetherall(data).linf
    assert (values["catch_curve", "Z"], values["pauly_m", "M"]) == (z, m)
    assert values["exploitation", "E"] == pytest.approx(1 - m / z)


def test_every_estimator_stands_beside_its_truth(trial):
    table = trial.to_frame()
    truths = {"L∞": 30, "K": 0.7, "Z/K": 2.4 / 0.7, "Z": 2.4, "M": 1, "E": 1.4 / 2.4}
    assert set(table["estimator"]) == set(ESTIMATORS) and not table["failed"].any()
    assert table["truth"].tolist() == pytest.approx([truths[name] for name in table["quantity"]])


def test_the_summary_is_of_the_draws(trial):
    k = trial.draws.query("estimator == 'elefan' and quantity == 'K'")["value"].to_numpy()
    row = trial.to_frame().set_index(["estimator", "quantity"]).loc["elefan", "K"]
    assert len(set(k)) == 3 and row["median"] == np.median(k)
    assert row["bias_percent"] == pytest.approx(100 * (k.mean() / 0.7 - 1))
    assert row["rmse_percent"] == pytest.approx(100 * np.sqrt(np.mean((k - 0.7) ** 2)) / 0.7)


def test_with_true_growth_and_ideal_samples_every_estimator_of_z_is_close():
    names = [name for name, each in ESTIMATORS.items() if each.quantities == ("Z",)]
    ideal = {"pulses": 0, "cv_linf": 0, "cv_k": 0, "fish": 3000, "dates": QUARTERS[:2]}
    assert (on_true_growth(*names, **ideal).to_frame()["rmse_percent"] < 6).all()


def test_the_same_seed_gives_the_same_draws():
    first, again = (on_true_growth("catch_curve", runs=2).draws for _ in range(2))
    pd.testing.assert_frame_equal(first, again)


def test_failures_are_counted_and_named():
    # Pauly's equation gives 1.39 here, far above the true Z.
    trial = on_true_growth("catch_curve", "exploitation", m=0.5, f=0.1, temperature=27)
    assert trial.to_frame()["failed"].tolist() == [0, 4]
    assert trial.failures["seed"].tolist() == [0, 1, 2, 3]
    assert set(trial.draws["failure_code"]) == {"", "m_above_z"}
    assert warned(trial, "runs_failed", 4, trial.failures["failure"][0])
    # The four reasons differ only in their numbers, so one of them is told.
    assert not warned(trial, "runs_failed", trial.failures["failure"][1])
    assert trial.estimates()[1].value is None and trial.plot().axes


def test_a_failure_is_passed_on_to_what_rests_on_it():
    trial = on_true_growth("exploitation", fish=1, dates=QUARTERS[:1], temperature=27)
    assert (trial.draws["failure_code"] == "too_few_points").all()
    assert trial.failures["failure"].str.contains(ESTIMATORS["catch_curve"].label).all()
    assert "nan" not in repr(trial)


def test_a_true_m_taken_from_paulys_equation_is_called_flattering():
    m = fw.pauly_m(GROWTH, 27, unit="cm").m
    trial = on_true_growth("pauly_m", m=m, temperature=27, runs=2)
    assert warned(trial, "m_is_pauly")


def test_progress_rises_and_can_cancel():
    reported = []

    def progress(done):
        reported.append(done)
        if done > 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        on_true_growth("catch_curve", progress=progress)
    assert reported == sorted(reported) and reported[-1] == 0.5


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"estimators": []}, "no_estimators"),
        ({"estimators": ["elephant"]}, "not_an_option|estimators"),
        ({"estimators": ["pauly_m"]}, "value_needed|temperature"),
        ({"growth_from": "catch_curve"}, "not_an_option|growth_from"),
        ({"runs": 1}, "out_of_range|runs"),
        ({"fishes": 100}, "not_an_option|'fishes'"),
    ],
)
def test_bad_input_names_its_cause(options, words):
    with refused(*words.split("|")):
        fw.monte_carlo(GROWTH, **STOCK, **options)
