import numpy as np
import pytest
import scipy

import fisat_widgets as fw
from tests.reference import expected, shared_table
from tests.refusals import refused, warned

EFFORT = np.array([60.0, 300, 120, 380, 180, 240, 90, 330])
Z = 0.5 + 0.002 * EFFORT
CURVES = {
    fw.schaefer: lambda f: 4.8 * f - 0.0096 * f**2,
    fw.fox: lambda f: 2.4 * f * np.exp(1 - f / 250),
}
both_models = pytest.mark.parametrize("model", CURVES)


def noisy(model, seed=0, sd=25):
    return CURVES[model](EFFORT) + np.random.default_rng(seed).normal(0, sd, len(EFFORT))


@pytest.mark.parametrize("name", ["Schaefer", "Fox"])
def test_the_java_trawl_fishery_agrees_with_tropfishr(name):
    table, peer = shared_table("java_trawl"), expected("production", "java_trawl")
    fit = getattr(fw, name.lower())(table["yield"], table["effort"], years=table["year"])
    assert fit.msy == pytest.approx(peer[f"{name}_MSY"], rel=1e-6)
    assert fit.effort_msy == pytest.approx(peer[f"{name}_fMSY"], rel=1e-6)


@both_models
@pytest.mark.parametrize("held", [{}, {"msy": 600}])
def test_an_exact_curve_on_effort_is_recovered(model, held):
    fit = model(CURVES[model](EFFORT), EFFORT, **held)
    assert (fit.msy, fit.effort_msy, fit.r2) == pytest.approx((600, 250, 1))
    assert fit.m is None and not fit.warnings


@both_models
@pytest.mark.parametrize("held", [{}, {"msy": 600}, {"m": 0.5}, {"msy": 600, "m": 0.5}])
def test_an_exact_curve_on_z_gives_m_too(model, held):
    fit = model(CURVES[model](EFFORT), z=Z, **held)
    assert (fit.msy, fit.m, fit.f_msy, fit.z_msy) == pytest.approx((600, 0.5, 0.5, 1))
    assert fit.effort_msy is None


def test_the_free_parabola_on_z_is_the_least_squares_quadratic():
    catch = noisy(fw.schaefer)
    b1, b2, b3 = np.polyfit(Z, catch, 2)
    fit = fw.schaefer(catch, z=Z)
    assert fit.msy == pytest.approx(b3 - b2**2 / (4 * b1))
    assert fit.m == pytest.approx(np.roots([b1, b2, b3]).min())


def test_a_held_msy_solves_hoenigs_constrained_least_squares():
    catch = noisy(fw.schaefer) / 100
    b = scipy.optimize.minimize(
        lambda b: np.sum((np.polyval(b, Z) - catch) ** 2),
        np.polyfit(Z, catch, 2),
        constraints={"type": "eq", "fun": lambda b: b[2] - b[1] ** 2 / (4 * b[0]) - 7},
        tol=1e-12,
    ).x
    fit = fw.schaefer(catch, z=Z, msy=7)
    assert fit.z_msy == pytest.approx(-b[1] / (2 * b[0]), rel=1e-5)
    assert (fit.msy, fit.msy_interval, fit.held) == (7, None, ("MSY",))


@both_models
def test_one_arm_is_enough_when_msy_is_held(model):
    for effort in ([20, 40, 60], [400, 430, 460]):
        fit = model(CURVES[model](np.array(effort)), effort, msy=600)
        assert fit.effort_msy == pytest.approx(250)
        assert warned(fit, "msy_extrapolated")


@both_models
def test_intervals_on_effort_hold_the_truth_about_95_times_in_100(model):
    random, rates = np.random.default_rng(0), CURVES[model](EFFORT) / EFFORT
    errors = random.normal(0, 0.1, (400, len(EFFORT)))
    drawn = rates + errors if model is fw.schaefer else rates * np.exp(errors)
    ends = np.array([model(each * EFFORT, EFFORT).msy_interval for each in drawn])
    assert np.mean((ends[:, 0] < 600) & (ends[:, 1] > 600)) == pytest.approx(0.95, abs=0.03)


def test_the_interval_on_z_matches_the_covariance_of_the_quadratic():
    catch = noisy(fw.schaefer)
    (b1, b2, _), covariance = np.polyfit(Z, catch, 2, cov=True)
    gradient = np.array([b2**2 / (4 * b1**2), -b2 / (2 * b1), 1])
    fit = fw.schaefer(catch, z=Z)
    half = 2.570582 * np.sqrt(gradient @ covariance @ gradient) / fit.msy
    assert fit.msy_interval == pytest.approx(fit.msy * np.exp([-half, half]), rel=1e-5)


@both_models
@pytest.mark.parametrize("power", [1, 1.3])
def test_catch_per_effort_that_does_not_fall_is_refused(model, power):
    with refused("catch_rate_rises"):
        model(0.7 * EFFORT**power, EFFORT)
    with refused("catch_rate_rises", "Z"):
        model(0.7 * EFFORT**power, z=Z, m=0.5)


@both_models
def test_catches_that_never_bend_over_have_no_msy(model):
    with refused("no_maximum"):
        model(EFFORT**1.5, z=Z)


def test_an_unclear_slope_gives_no_interval_and_says_so():
    fit = fw.schaefer([100, 260, 240, 440, 430], [100, 200, 300, 400, 500])
    assert fit.msy_interval is None and warned(fit, "msy_poorly_known")


def test_catches_unrelated_to_effort_are_doubted_though_their_rate_falls():
    fit = fw.fox([500, 480, 530, 510, 470, 520, 490, 505], EFFORT)
    assert fit.r2 > 0.9 and warned(fit, "poor_fit")


def test_a_curve_that_starts_below_zero_gives_no_m():
    fit = fw.schaefer(600 - 100 * (Z - 1) ** 2, z=Z)
    assert (fit.m, fit.f_msy, fit.z_msy) == (None, None, pytest.approx(1))
    assert warned(fit, "impossible_m")


def test_ever_rising_effort_is_not_equilibrium():
    effort = np.sort(EFFORT)
    fit = fw.schaefer(CURVES[fw.schaefer](effort), effort, years=range(2000, 2008))
    assert warned(fit, "not_at_equilibrium")


def test_excluded_and_blank_years_are_left_out():
    catch, effort = [*CURVES[fw.fox](EFFORT), 0, 5], [*EFFORT, 0, np.nan]
    fit = fw.fox(catch, effort, years=range(2000, 2010), exclude=[2008])
    assert fit.msy == pytest.approx(600)
    assert len(fit.warnings) == 1 and warned(fit, "rows_left_out", "effort", 2009)
    assert fit.plot("Catch rate").axes


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"effort": None}, "effort_or_z"),
        ({"z": [1, 2, 3, 4]}, "effort_or_z"),
        ({"effort": [1, 2, 3]}, "unequal_lengths"),
        ({"effort": [1, 0, 3, 4]}, "no_fishing|2"),
        ({"effort": [2, 2, 2, 2]}, "too_few_years"),
        ({"catch": [5, 0, 6, 4]}, "no_catch|2"),
        ({"catch": [5, -1, 6, 4]}, "out_of_range|catch (row 2)"),
        ({"exclude": [1, 2]}, "too_few_years|3"),
        ({"exclude": [1999]}, "exclude_unknown"),
        ({"effort": None, "z": [1, 2, 3, 4], "m": 1.5}, "z_below_m|1"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    with refused(*words.split("|")):
        fw.fox(**{"catch": [5, 7, 6, 4], "effort": [1, 2, 3, 4]} | arguments)


def test_gullands_rule_is_half_of_m_times_biomass_and_always_warns():
    rule = fw.gulland_yield(0.8, 5000, unit="t")
    assert rule.msy == 2000 and warned(rule, "upper_bound")
    assert fw.gulland_yield(0.8, 5000, factor=0.3).msy == pytest.approx(1200)
    with refused("not_positive", "biomass"):
        fw.gulland_yield(0.8, 0)
