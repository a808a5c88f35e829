import json

import pytest

import fisat_widgets as fw
from tests.reference import shared_lengths
from tests.refusals import refused, warned

TRUTH = fw.example()
DATA = TRUTH.data
NUMBERS = ("z", "m", "f", "e", "e_max", "e_01", "e_05")


@pytest.mark.parametrize("method", ["elefan", "shepherd", "likelihood"])
def test_each_growth_method_recovers_the_simulated_goatfish(method):
    result = fw.assess(DATA, 28, growth=method)
    assert result.growth.linf == pytest.approx(TRUTH.growth.linf, rel=0.08)
    assert result.growth.k == pytest.approx(TRUTH.growth.k, rel=0.15)
    assert result.z == pytest.approx(TRUTH.z, rel=0.15)
    # Shepherd's score rises with L∞ up to its bound, which raises Z and lowers M.
    on_bound = warned(result, "linf_on_bound")
    assert on_bound == (method == "shepherd")
    assert result.e == pytest.approx(TRUTH.e, abs=0.12 if on_bound else 0.08)
    assert result.lc == pytest.approx(TRUTH.selection.lc, rel=0.1)
    assert result.f == pytest.approx(result.z - result.m)
    assert method in result.steps["growth"].title.lower()


def test_given_growth_and_m_are_used_as_they_are():
    result = fw.assess(DATA, growth=TRUTH.growth, m=1.5, lengths=(10, 15))
    assert result.growth == TRUTH.growth
    assert result.m == 1.5
    assert result.z == fw.catch_curve(DATA, TRUTH.growth, (10, 15)).z
    assert not {"growth", "natural_mortality"} & set(result.steps)


def test_millimetres_give_the_same_rates_as_centimetres():
    in_mm = DATA.replace(midlengths=10 * DATA.midlengths, unit="mm")
    cm, mm = (fw.assess(data, 28, resamples=5) for data in (DATA, in_mm))
    assert mm.growth.linf == pytest.approx(10 * cm.growth.linf)
    assert mm.growth.k == pytest.approx(cm.growth.k)
    for name in NUMBERS:
        assert getattr(mm, name) == pytest.approx(getattr(cm, name))
        assert mm.interval(name) == pytest.approx(cm.interval(name))


def test_seasonal_growth_leads_to_the_seasonal_catch_curve():
    goby = fw.example("goby")
    result = fw.assess(goby.data, 16, seasonal=True, growth="likelihood")
    assert result.growth.c > 0.7
    assert result.z == fw.seasonal_catch_curve(goby.data, result.growth).z
    assert result.z == pytest.approx(goby.z, rel=0.2)


def test_the_settings_are_plain_and_repeat_the_assessment():
    result = fw.assess(DATA, 28, seed=3, linf=19.5)
    again = fw.assess(DATA, **json.loads(json.dumps(result.settings)))
    assert result.growth.linf == 19.5
    assert again.growth == result.growth


def test_m_above_z_gives_no_f_and_says_why():
    result = fw.assess(DATA, growth=TRUTH.growth, m=9)
    assert result.f is None and result.e is None
    assert warned(result, "m_above_z")
    json.dumps(result.to_dict(), allow_nan=False)


def test_a_curve_that_leaves_no_catch_curve_gives_no_z_and_says_why():
    result = fw.assess(DATA, 28, growth=fw.Growth(1.95, 0.9))
    assert [result.z, result.e, result.lc, result.e_max] == [None] * 4
    assert warned(result, "too_few_points", 3)


def test_abra_alba_grows_fast_and_the_doubts_are_told():
    # Brey, Soriano and Pauly's clam: ELEFAN left free drifts to a K below 0.8. K is near 2 only at
    # an L∞ that many clams exceed. Above them all, Rn has near-equal peaks from K 0.7 to 1.5.
    data = shared_lengths("abra_alba", unit="mm")
    assert 1.2 < fw.assess(data, 10, linf=(8, 15)).growth.k < 3
    result = fw.assess(data, 10)
    assert result.estimable
    assert result.growth.k > 0.8
    assert any(1.2 < rival.growth.k < 3 for rival in result.steps["growth"].rivals)
    assert "k_doubtful" in [each.code for each in result.warnings]


@pytest.mark.parametrize(
    ("options", "code", "named"),
    [
        ({"temperature": None}, "needs_temperature", "temperature"),
        ({"temperature": 82}, "out_of_range", "temperature"),
        ({"growth": "guess"}, "not_an_option", "growth"),
        ({"growth": TRUTH.growth, "k": 1}, "bounds_with_curve", "growth"),
        ({"growth": "shepherd", "seasonal": True}, "shepherd_with_seasons", ""),
        ({"resamples": -1}, "out_of_range", "resamples"),
        ({"resamples": 1}, "one_resample", "resamples"),
        ({"linf": (30, 20)}, "not_a_pair", "linf"),
        ({"window": 4}, "bad_window", "window"),
        ({"m": 0}, "not_positive", "m "),
        ({"jobs": 0}, "out_of_range", "jobs"),
    ],
)
def test_bad_options_are_named(options, code, named):
    with refused(code, named):
        fw.assess(DATA, **{"temperature": 28} | options)


def test_intervals_without_resamples_say_what_to_do():
    with refused("no_intervals", "resamples="):
        fw.assess(DATA, 28, growth=TRUTH.growth).interval("e")
