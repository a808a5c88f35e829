import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from tests.benchmarks.stocks import CONTINUOUS, GENERATORS, KINDS, stock
from tests.refusals import warned

TRUTH = fw.example()
CANNOT = "no_growth_seen"
# The checks, in the order that a diagnosis gives them.
MODES, LINF, ONE_MAXIMUM, STEADY, AGREEMENT = range(5)


def failed(diagnosis):
    return {place for place, check in enumerate(diagnosis.checks) if not check.passed}


@pytest.mark.parametrize("fish", [30, 300, 20_000])
def test_continuous_recruitment_gives_no_advice_and_says_so_first(fish):
    data = fw.simulate(TRUTH.growth, m=1.5, f=1, pulses=0, fish=fish).data
    result = fw.assess(data, 28)
    assert result.warnings[0].code == CANNOT
    assert not result.estimable
    assert [result.f, result.e, result.e_max] == [None] * 3


def test_given_growth_gives_advice_on_samples_without_modes():
    steady = fw.simulate(TRUTH.growth, m=1.5, f=1.5, pulses=0, fish=2000)
    result = fw.assess(steady.data, growth=steady.growth, m=1.5)
    assert result.e == pytest.approx(0.5, abs=0.08)
    assert not warned(result, CANNOT)


@pytest.mark.parametrize("generator", GENERATORS)
def test_uneven_year_classes_are_not_taken_for_modes(generator):
    signal = fw.growth_signal(stock(1, CONTINUOUS, generator).data)
    assert warned(signal, CANNOT)


@pytest.mark.parametrize(("number", "kind"), list(enumerate(KINDS)))
def test_stocks_with_modes_raise_no_alarm(number, kind):
    signal = fw.growth_signal(stock(number, kind).data)
    assert signal.progresses
    assert not signal.warnings


def test_modes_that_stand_still_are_not_growth():
    lengths = np.arange(30) + 0.5
    shares = sum(np.exp(-0.5 * ((lengths - mode) / 1.5) ** 2) for mode in (9, 20))
    counts = np.random.default_rng(0).multinomial(400, shares / shares.sum(), 12).T
    assert warned(fw.growth_signal(fw.LengthFrequency(lengths, TRUTH.data.dates, counts)), CANNOT)


@pytest.mark.parametrize(("pulses", "code"), [(1, "k_not_fixed"), (0, CANNOT)])
def test_one_sample_cannot_fix_k_and_without_modes_says_nothing(pulses, code):
    growth = fw.Growth(60, 0.35, 0.2)
    data = fw.simulate(growth, m=0.5, f=0.2, pulses=pulses, fish=2000, dates=["2024-09-01"]).data
    assert warned(fw.growth_signal(data), code)


def test_four_samples_leave_the_movement_unproven():
    data = TRUTH.data.replace(dates=TRUTH.data.dates[::3], counts=TRUTH.data.counts[:, ::3])
    signal = fw.growth_signal(data)
    assert signal.estimable and not signal.progresses
    assert warned(signal, "k_doubtful")


def test_the_true_curve_passes_every_check():
    diagnosis = fw.diagnose_growth(TRUTH.data, TRUTH.growth)
    assert len(diagnosis.checks) == 5
    assert not diagnosis.warnings


def test_a_wrong_curve_fails_on_linf_and_on_agreement():
    diagnosis = fw.diagnose_growth(TRUTH.data, TRUTH.growth.with_linf(30))
    assert failed(diagnosis) == {LINF, AGREEMENT}
    assert warned(diagnosis, "k_doubtful", 0.38)


def test_elefan_held_to_a_wrong_k_disagrees_with_the_likelihood_fit():
    result = fw.assess(TRUTH.data, 28, k=(0.1, 0.4))
    fit = fw.elefan(TRUTH.data, k=(0.1, 0.4))
    diagnosis = fw.diagnose_growth(TRUTH.data, fit.growth, fit=fit)
    assert AGREEMENT in failed(diagnosis)
    assert diagnosis.checks[AGREEMENT].finding in result.warnings


def test_a_free_search_on_a_slow_stock_has_rivals_or_swings():
    slow = fw.simulate(fw.Growth(80, 0.2), m=0.3, f=0.2, fish=100, cv_linf=0.07)
    diagnosis = fw.diagnose_growth(slow.data, slow.growth, k=(0.03, 10), window=5)
    assert failed(diagnosis) & {ONE_MAXIMUM, STEADY}


def test_a_mean_length_that_swings_with_the_season_is_not_growth():
    lengths, season = np.arange(40) + 0.5, np.sin(2 * np.pi * TRUTH.data.times)
    shares = np.exp(-0.5 * ((lengths - 20 - 4 * season[:, None]) / 5) ** 2)
    counts = np.random.default_rng(0).multinomial(300, shares / shares.sum(axis=1)[:, None]).T
    data = fw.LengthFrequency(lengths, TRUTH.data.dates, counts)
    assert not fw.assess(data, m=1).estimable


def test_elefan_is_stopped_where_the_likelihood_fit_grows_twice_as_fast():
    result = fw.assess(TRUTH.data, 28, k=(0.1, 0.25))
    assert (result.estimable, result.e, result.warnings[0].code) == (False, None, "k_not_fixed")


def test_a_long_record_gets_its_second_opinion_from_a_part():
    dates = pd.date_range("2001-01-15", periods=40, freq="122D")
    data = fw.simulate(TRUTH.growth, m=1.5, f=1, dates=dates, fish=300).data
    fits = fw.diagnose_growth(data, TRUTH.growth).fits
    assert fits["Likelihood"].k == pytest.approx(TRUTH.growth.k, rel=0.15)
