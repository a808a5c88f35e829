from functools import cache

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from tests.refusals import refused, warned
from tests.steady import steady_catch

DATES = pd.date_range("2020-01-01", periods=48, freq="MS") + pd.Timedelta(days=14)


@cache
def stock(c=0.0, cv=0.0):
    return fw.simulate(
        fw.Growth(20, 1, anchor=0.3, c=c),
        m=1.5,
        f=2,
        dates=DATES,
        fish=1000,
        class_width=0.25,
        cv_linf=cv,
        cv_k=cv,
        cv_recruits=0.5,
        pulses=2,
        pulse_sd=0.08,
    )


def analysed(truth, kept=slice(None), **options):
    data = truth.data.replace(dates=truth.data.dates[kept], counts=truth.data.counts[:, kept])
    given = {"terminal_f": 2, "selection": truth.selection, "catches": truth.catch_rates[kept] / 12}
    return fw.length_age_vpa(data, truth.growth, truth.m, **given | options)


def compared(vpa, truth):
    found = vpa.recruits[vpa.settled]
    assert len(found) >= 30
    return found, truth.recruits[found.index]


@pytest.mark.parametrize("c", [0, 0.8])
def test_a_simulated_stocks_monthly_recruitment_is_recovered(c):
    found, true = compared(analysed(stock(c)), stock(c))
    assert np.abs(found - true).sum() < 0.06 * true.sum()
    assert found.sum() == pytest.approx(true.sum(), rel=0.03)


def test_scatter_in_growth_blurs_the_months_but_keeps_the_pulses_and_the_total():
    found, true = compared(analysed(stock(cv=0.05)), stock(cv=0.05))
    assert np.corrcoef(found, true)[0, 1] > 0.95
    assert found.sum() == pytest.approx(true.sum(), rel=0.05)


def test_missing_months_are_interpolated_and_marked():
    kept = np.arange(48) % 6 != 3
    vpa = analysed(stock(), kept)
    found, true = compared(vpa, stock())
    assert vpa.interpolated.tolist() == (~kept).tolist()
    assert vpa.catch.iloc[3] == pytest.approx(vpa.catch.iloc[[2, 4]].mean())
    assert np.abs(found - true).sum() < 0.1 * true.sum()
    assert warned(vpa, "months_interpolated", "8 ", 48)


@pytest.mark.parametrize("fish", [200, 10**8])
def test_a_steady_stocks_biomass_and_f_at_length_are_recovered_from_small_samples_too(fish):
    truth = stock()
    year = steady_catch(truth.growth, 1.5, 2, truth.selection, classes=80)
    counts = np.random.default_rng(0).multinomial(fish, year.counts[:, 0] / year.totals, 48).T
    options = {"terminal_f": 2, "selection": truth.selection, "a": 0.01, "b": 3}
    data, catches = year.replace(dates=DATES, counts=counts), np.repeat(year.totals / 12, 48)
    vpa = fw.length_age_vpa(data, truth.growth, 1.5, catches=catches, **options)
    assert vpa.recruits[vpa.settled].mean() == pytest.approx(1e6 / 12, rel=0.03)
    ages = (np.arange(4000) + 0.5) / 1000
    lengths = truth.growth.length(ages)
    alive = 1e6 * np.exp(-np.cumsum(1.5 + 2 * truth.selection.at(lengths)) / 1000)
    counted = (lengths > vpa.first_length) & (lengths < vpa.terminal_length)
    tonnes = (alive * 0.01 * lengths**3)[counted].sum() / 1000 / 1e6
    assert vpa.biomass[vpa.biomass_settled].mean() == pytest.approx(tonnes, rel=0.03)
    fished = (vpa.midlengths > 6) & (vpa.midlengths < 15)
    errors = vpa.mean_f[fished] / (2 * truth.selection.at(vpa.midlengths[fished])) - 1
    sampling_error = 1 / np.sqrt(counts.sum(axis=1)[: len(fished)][fished])
    assert np.all(np.abs(errors) < 0.1 + 3 * sampling_error)


def test_only_the_late_cohorts_follow_the_terminal_f_and_they_are_named():
    vpa, other = analysed(stock()), analysed(stock(), terminal_f=4)
    change = (other.recruits / vpa.recruits - 1).abs()
    assert change[vpa.settled].max() < 0.13 and change.iloc[-1] > 0.4
    first_late = vpa.recruits.index[vpa.settled][-1] + pd.DateOffset(months=1)
    assert warned(vpa, "late_cohorts", f"{first_late:%Y-%m}")
    assert (other.biomass / vpa.biomass - 1).abs()[vpa.biomass_settled].max() < 0.2
    assert vpa.biomass_settled.mean() > 0.5 and not vpa.biomass_settled[-6:].any()


def test_catches_in_tonnes_give_the_same_as_those_in_fish():
    truth = stock()
    grams = (0.02 * truth.data.midlengths**3) @ truth.data.counts / truth.data.totals
    tonnes = truth.catch_rates / 12 * grams / 1e6
    by_weight = analysed(truth, catches=tonnes, catches_in="tonnes", a=0.02, b=3)
    assert by_weight.recruits.to_numpy() == pytest.approx(analysed(truth).recruits.to_numpy())


def test_a_closed_month_has_no_catch_and_is_not_interpolated():
    truth, is_open = stock(), np.arange(48) != 20
    data = truth.data.replace(counts=truth.data.counts * is_open)
    vpa = fw.length_age_vpa(data, truth.growth, 1.5, catches=truth.catch_rates / 12 * is_open)
    assert vpa.catch.iloc[20] == 0 and not vpa.interpolated.any()
    assert vpa.biomass.min() > 0


def test_samples_that_are_not_raised_are_said_to_be_so():
    vpa = analysed(stock(), catches=None)
    assert warned(vpa, "samples_not_raised")
    assert "sample_recruits" in vpa.to_frame()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"kept": slice(1)}, "too_few_months"),
        ({"kept": slice(None, None, 12)}, "too_few_months|4|37"),
        ({"catches": [1, 2]}, "unequal_lengths|48"),
        ({"catches": [0] * 48}, "no_fish"),
        ({"raising": 5}, "both_given"),
    ],
)
def test_bad_input_gets_its_cause(options, words):
    with refused(*words.split("|")):
        analysed(stock(), **options)
