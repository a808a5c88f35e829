"""What follows from a status: the next work, the options, the trend and the evidence."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.status import measure
from fisat_widgets.warning import has_code
from tests import fished
from tests.fished import (
    exact_history,
    history,
    samples,
    through_time,
    true_spr,
    true_yield,
    without_error,
)
from tests.refusals import refused


@cache
def exact_status(f):
    return without_error(samples(f, f), exact_history(), "flat")


@pytest.mark.parametrize(
    ("best", "known", "gear", "months"),
    [
        (measure.AGES, history(linf=0.25, lm=0.02), "flat", 12),
        (measure.MATURITY, history(0.01, 0.03, 0.35), "flat", 12),
        (measure.GEAR, exact_history(), "unknown", 12),
        (measure.TRIPS, exact_history(), "flat", 1),
    ],
    ids=["ages", "maturity", "gear", "trips"],
)
def test_the_weakest_link_is_measured_first(best, known, gear, months):
    advice = fw.what_to_measure(fw.stock_status(samples(0.9, months=months), known, gear))
    assert advice.works[0].name == best and advice.works[0].width < 0.95 * advice.width


def test_the_promised_width_is_what_the_work_then_gives():
    known = history(0.01, 0.03, 0.35)
    promised = fw.what_to_measure(fw.stock_status(samples(0.9), known, "flat")).works[0].width
    after = fw.stock_status(samples(0.9), known.given(lm=(fished.LM, 0.04)), "flat")
    assert promised == pytest.approx(np.ptp(after.interval("spr")), rel=0.2)


def works_for(data, known, gear="flat"):
    return {
        work.name: work for work in fw.what_to_measure(fw.stock_status(data, known, gear)).works
    }


def test_work_that_is_done_is_advised_only_as_more_and_promises_what_more_gives():
    data, rough = samples(0.9), fw.life_history(lm=fished.LM, tmax=9)
    age = np.tile(np.linspace(0.5, 6, 30), 2)
    scatter = np.random.default_rng(0).normal(1, 0.09, 60)
    ages = pd.DataFrame({"age": age, "length": fw.Growth(50, 0.4).length(age) * scatter})
    first, both = (fw.combined_growth(data, rough, ages[:count]).history for count in (30, 60))
    works = works_for(data, first)
    assert measure.AGES not in works and measure._OLDEST not in works[measure.MORE_AGES].how
    after = np.ptp(fw.stock_status(data, both, "flat").interval())
    assert works[measure.MORE_AGES].width == pytest.approx(after, rel=0.15)

    lengths = np.linspace(18, 36, 100)
    ogive = fw.maturity_ogive(lengths, lengths * np.resize(scatter, 100) > fished.LM)
    works = works_for(data, fw.life_history(linf=50, lm=ogive))
    assert measure.MORE_MATURITY in works and measure._OLDEST in works[measure.AGES].how


def test_a_domes_curve_is_advised_until_it_is_given():
    data, name = samples(1.5, dome=True), measure.GEAR
    assert next(iter(works_for(data, history(0.02, 0.1), "dome"))) == name
    assert name not in works_for(data, history(0.02, 0.1), fished.DOME)


@pytest.mark.parametrize(("effort", "lc"), [(0.5, 20), (1, 28), (0.7, 25)])
def test_a_scenario_is_what_the_simulated_stock_would_do(effort, lc):
    chosen = fw.status_options(exact_status(1.2), effort, lc).chosen
    assert np.median(chosen.spr) == pytest.approx(true_spr(1.2 * effort, lc), abs=0.03)
    gain = true_yield(1.2 * effort, lc) / true_yield(1.2)
    # The model's fish have no lasting differences in growth, and the simulated ones do.
    assert np.median(chosen.yields) == pytest.approx(gain, rel=0.05)


@pytest.mark.parametrize("probability", [0.5, 0.9])
def test_the_least_change_is_enough_and_a_smaller_one_is_not(probability):
    status = exact_status(1.2)
    options = fw.status_options(status, probability=probability)

    def chance(**change):
        return fw.status_options(status, **change).p_reached()

    effort, lc = options.effort_needed, options.lc_needed
    assert chance(effort=effort) >= probability > chance(effort=effort + 0.01)
    assert chance(lc=lc) >= probability > chance(lc=lc - 0.01 * options.lc)


def test_an_undecided_stock_has_a_safe_option_and_a_sound_one_needs_none():
    status = fw.stock_status(samples(0.5), history())
    options = fw.status_options(status)
    assert status.verdict == "undecided" and "if it is not" in options.meaning()
    assert options.p_reached() == pytest.approx(1 - status.p_below_target, abs=0.005)
    sound = fw.status_options(exact_status(0.1))
    assert sound.effort_needed == 1 and "No cut is needed" in sound.meaning()


def test_a_change_is_surer_than_the_level():
    rates = (0.25,) * 3 + (0.35, 0.5, 0.7, 0.9, 0.9)
    data, catches, _ = through_time(rates)
    trend = fw.status_trend(data, history(0.1, 0.3), catches=catches)
    assert trend.years == tuple(range(2020, 2028)) and trend.overall.verdict == "undecided"
    assert trend.p_fall > 0.95 and trend.direction == "falling"
    table = trend.to_frame()
    truths = [true_spr(f) for f in rates]
    assert ((table["spr_low"] < truths) & (truths < table["spr_high"])).all()
    assert table["Lmax5%/L∞"].is_monotonic_decreasing
    assert 0.5 < fw.status_trend(data, history(0.1, 0.3)).p_fall < trend.p_fall


def test_steady_fishing_shows_no_change():
    trend = fw.status_trend(samples(0.6, 0.6, 0.6), history())
    assert trend.p_rise == pytest.approx(0.5, abs=0.1) and "no sure change" in trend.meaning()


def test_a_trend_needs_years_that_can_be_compared():
    data = samples(0.6, 0.6, 0.6)
    with refused("one_year_only"):
        fw.status_trend(data.replace(dates=data.dates[6:18], counts=data.counts[:, :12]), history())
    thin = data.counts[:, :26] * np.where(np.arange(26) < 12, np.arange(26) == 0, 1)
    thin[:, 0] = samples(0.6, months=1, fish=30).counts[:, 0]
    trend = fw.status_trend(data.replace(dates=data.dates[:26], counts=thin), history())
    assert trend.years == (2020, 2021, 2022) and [bool(y) for y in trend.sizes] == [0, 1, 1]
    assert has_code(trend.warnings, "uneven_seasons")


def test_the_evidence_claims_no_more_than_the_verdict():
    status = fw.stock_status(samples(0.5), history())
    evidence = fw.status_evidence(status, fw.relative_yield(1.5, 0.4, e=0.45))
    assert status.verdict == evidence.to_frame()["reading"][0] == "undecided"
    assert "the SPR may" in evidence.meaning() and "SPR is below" not in evidence.meaning()


def test_the_evidence_says_why_e_and_the_spr_differ():
    status = exact_status(0.6)
    assert true_spr(0.6) < 0.4
    yields = fw.relative_yield(1.5, fished.L50 / fished.LINF, e=0.5)
    evidence = fw.status_evidence(status, yields)
    readings = dict(evidence.to_frame()[["sign", "reading"]].to_numpy())
    assert (readings["SPR"], readings["E against Emax"]) == ("poor", "good")
    assert "no account of maturity" in evidence.meaning() and "F/M" not in evidence.meaning()
    other = fw.status_evidence(status, fw.relative_yield(3, 0.4, e=0.2))
    assert "F/M 0.25" in other.meaning()
    assert has_code(fw.status_evidence(status).warnings, "no_exploitation_rate")


def test_a_rise_in_size_is_found_for_a_gear_that_starts_near_linf():
    status = fw.stock_status(samples(3, l50=38), history(lm=0.15).given(lm=(40, 0.02)), "flat")
    options = fw.status_options(status)
    assert options.by_size[-1].size * options.lc > fished.LINF
    assert fw.status_options(status, lc=options.lc_needed).p_reached() >= 0.8
