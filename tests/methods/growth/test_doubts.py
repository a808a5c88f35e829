"""Which doubts stop a curve, on simulated stocks."""

import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.growth import diagnostics
from fisat_widgets.methods.growth.curve import linf_warnings
from fisat_widgets.warning import has_code, stops
from tests.refusals import refused

GROWTH = fw.Growth(30, 0.8, 0.2)
MODELESS = fw.simulate(GROWTH, m=1.2, f=1, pulses=0).data
ONE_SEASON = fw.simulate(GROWTH, m=1.2, f=1, dates=["2022-05-01", "2023-05-01"], fish=2000).data
FITS = {
    "elefan": fw.elefan,
    "shepherd": lambda data, **more: fw.shepherd(data, 30, **more),
    "likelihood": lambda data, **more: fw.likelihood_growth(data, profile=False, **more),
}


@pytest.mark.parametrize("method", FITS)
def test_a_fit_and_its_diagnosis_stop_under_one_code_and_name_the_ways_on(method):
    fit = FITS[method](MODELESS)
    for result in (fit, fw.diagnose_growth(MODELESS, fit.growth, fit=fit)):
        assert not result.estimable
        assert {(each.code, each.remedy) for each in stops(result.warnings)} == {
            ("no_growth_seen", "life_history")
        }
        assert result.warnings[0].code == "no_growth_seen"


def test_samples_that_cannot_fix_k_are_a_stop():
    for result in (fw.elefan(ONE_SEASON), fw.diagnose_growth(ONE_SEASON, GROWTH)):
        assert not result.estimable
        assert [each.code for each in stops(result.warnings)] == ["k_not_fixed"]


@pytest.mark.parametrize("method", FITS)
def test_a_k_from_elsewhere_is_not_stopped_by_the_samples(method):
    for result in (FITS[method](MODELESS, k=0.8), fw.elefan_score(MODELESS, GROWTH)):
        assert not stops(result.warnings)
        assert has_code(result.warnings, "curve_unconfirmed")


def test_elefan_alone_gives_the_curve_of_assess():
    data = fw.example().data
    assert fw.elefan(data).growth == fw.assess(data, 28).growth


def test_a_fit_that_was_made_is_not_searched_again(monkeypatch):
    data = fw.example().data
    fit = fw.elefan(data)
    monkeypatch.delattr(diagnostics, "elefan")
    curves = fw.diagnose_growth(data, fit.growth, fit=fit).fits
    assert curves["ELEFAN"] == fit.growth
    assert {f"Window {fit.window + step}" for step in (-2, 2)} < set(curves)
    with refused("other_samples"):
        fw.diagnose_growth(MODELESS, GROWTH, fit=fit)


@pytest.mark.parametrize("f", [0, 0.25])
def test_fish_that_differ_in_linf_do_not_make_the_true_curve_too_low(f):
    truth = fw.Growth(50, 0.5)
    data = fw.simulate(truth, m=0.25, f=f, cv_linf=0.1).data
    (said,) = linf_warnings(data, truth.linf)
    assert (said.code, said.level) == ("fish_above_linf", "caution")
    assert "probably too low" not in said
    assert "Z too high" in said
    assert diagnostics.linf_check(data, truth).passed
    assert "probably too low" in linf_warnings(data, 0.8 * truth.linf)[0]
    assert not diagnostics.linf_check(data, truth.with_linf(0.8 * truth.linf)).passed


def test_a_few_fish_above_linf_are_a_note():
    data = fw.LengthFrequency(np.arange(10, 15), ["2024-01-01"], [[30], [30], [30], [9], [1]])
    assert [each.level for each in linf_warnings(data, 13.5)] == ["note"]


@pytest.mark.parametrize("name", ["seasonal", "profile"])
def test_the_word_no_is_not_taken_for_true(name):
    with refused("not_a_flag", name):
        fw.likelihood_growth(MODELESS, **{name: "no"})
