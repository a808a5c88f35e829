import joblib
import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.assessment.resampling import resampled
from fisat_widgets.assessment.workers import jobs_for
from fisat_widgets.charts.views import view_names
from tests.refusals import codes, warned

TRUTH = fw.example()
DATA = TRUTH.data


@pytest.fixture(scope="module")
def refitted():
    return fw.assess(DATA, 28, resamples=30)


@pytest.fixture(scope="module")
def held():
    return fw.assess(DATA, 28, resamples=400, growth=TRUTH.growth)


def test_the_intervals_hold_the_simulated_truth(refitted):
    truths = {"linf": 19.5, "k": 0.9, "z": TRUTH.z, "m": TRUTH.m, "f": TRUTH.f, "e": TRUTH.e}
    for name, truth in (truths | {"lc": TRUTH.selection.lc}).items():
        low, high = refitted.interval(name)
        assert low < truth < high, name
    assert refitted.uncertainty.draws["k"].nunique() == 30


def test_growth_intervals_allow_for_the_fits_bias_but_stay_in_a_given_range():
    result = fw.assess(TRUTH.data, 28, 5, linf=19.5, k=(0.5, 1.5))
    low, high = result.interval("k")
    assert low < result.growth.k / 1.15 < result.growth.k * 1.15 < high <= 1.5
    assert result.interval("linf") == (19.5, 19.5)


def test_m_varies_by_paulys_prediction_error(held):
    logs = np.log10(held.uncertainty.draws["m"])
    assert logs.mean() == pytest.approx(np.log10(TRUTH.m), abs=0.04)
    assert logs.std() == pytest.approx(0.245, rel=0.1)


def test_draws_with_m_above_z_count_as_unfished_and_are_told(held):
    draws = held.uncertainty.draws
    above = draws["m"] > draws["z"]
    # M passes Z when its error passes log10(Z/M) = 0.26, which is 1.07 standard deviations.
    assert above.mean() == pytest.approx(0.14, abs=0.06)
    assert (draws.loc[above, ["f", "e"]] == 0).all(axis=None)
    assert held.interval("e")[0] == 0
    assert warned(held, "m_above_z_in_draws", f" {above.sum()} ", 400)
    assert warned(held, "held_exact")


def test_the_chance_of_passing_a_reference_point_follows_the_fishing():
    def chances(f):
        stock = fw.simulate(TRUTH.growth, m=1.5, f=f, fish=1000, follow_catch=True)
        result = fw.assess(stock.data, resamples=20, growth=stock.growth, m=1.5)
        return list(result.uncertainty.probabilities.values())

    assert chances(0.15) == pytest.approx([0, 0, 0], abs=0.1)
    assert chances(6) == pytest.approx([1, 1, 1], abs=0.1)


def test_draws_that_stop_short_are_counted_and_give_no_interval():
    result = fw.assess(DATA, 28, resamples=5, growth=fw.Growth(1.95, 0.9))
    assert result.uncertainty.failed == 5
    assert result.interval("z") is None
    assert result.uncertainty.probabilities["e_max"] is None
    assert result.uncertainty.failed == 5 and warned(result, "draws_failed", 5)
    for name in view_names(result):
        assert result.plot(name).axes


@pytest.mark.parametrize("known", [True, False])
def test_raised_counts_are_resampled_as_the_fish_measured(known):
    counts = np.array([1, 9, 30, 40, 20])
    raised = fw.LengthFrequency(np.arange(5) + 1, ["2024-01-01"], 1000 * counts)
    raised = raised.replace(measured=[100] if known else None)
    random = np.random.default_rng(0)
    draws = np.array([resampled(raised, random).counts[:, 0] for _ in range(400)])
    assert draws.sum(axis=1) == pytest.approx(100_000)
    assert draws[:, 3].std() == pytest.approx(1000 * np.sqrt(100 * 0.4 * 0.6), rel=0.12)


def test_percentages_and_few_samples_are_warned_of():
    few = DATA.replace(dates=DATA.dates[:4], counts=100 * (DATA.counts / DATA.totals)[:, :4])
    warnings = fw.assess(few, 28, resamples=2, growth=TRUTH.growth).warnings
    assert {"raised_counts_resampled", "few_samples_resampled"} <= codes(warnings)


def test_the_seed_decides_the_draws_and_the_number_of_workers_does_not(refitted):
    shared = fw.assess(DATA, 28, resamples=8, jobs=2).uncertainty.draws
    assert shared.equals(refitted.uncertainty.draws.head(8))
    other = fw.assess(DATA, 28, resamples=2, seed=1).uncertainty.draws
    assert not np.isin(other["m"], shared["m"]).any()


def test_long_work_takes_several_cores_unless_told_otherwise():
    assert jobs_for(None, is_long=True) == min(4, joblib.cpu_count())
    assert jobs_for(None, is_long=False) is None
    assert jobs_for(1, is_long=True) == 1
    for setting in ({"n_jobs": 1}, {"backend": "threading"}):
        with joblib.parallel_config(**setting):
            assert jobs_for(None, is_long=True) is None


def test_a_dask_cluster_on_loopback_gives_the_same_draws(refitted):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        draws = fw.assess(DATA, 28, resamples=8).uncertainty.draws
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(done.values()) > 0
    assert draws.equals(refitted.uncertainty.draws.head(8))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("jobs", [1, 2])
def test_progress_rises_and_cancels_by_raising(jobs):
    seen = []

    def progress(done):
        seen.append(done)
        if len(seen) == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fw.assess(DATA, 28, resamples=5000, growth=TRUTH.growth, jobs=jobs, progress=progress)
    assert seen == sorted(set(seen))
