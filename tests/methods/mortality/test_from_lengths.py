"""Jones–van Zalinge, the mean sizes, their comparison, and Z by year."""

import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.warning import has_code
from tests.reference import expected, shared_lengths
from tests.refusals import refused, warned
from tests.steady import steady_catch

GROWTH = fw.Growth(50, 0.5)
STEADY = steady_catch(GROWTH, 0.8, 0.7, fw.LogisticSelection(12, 12.5), classes=100)
# Sparre and Venema built their three years from L∞ = 100 cm, K = 0.3 and these rates.
FAO_GROWTH, FAO_Z = fw.Growth(100, 0.3), [0.6, 0.9, 1.2]


def lengths_of_a_catch(z, fish, seed=0):
    """Fish caught from 15 cm on."""
    return 50 - 35 * np.exp(-0.5 * np.random.default_rng(seed).exponential(1 / z, fish))


def binned(lengths):
    counts = np.histogram(lengths, np.arange(0, 50.1, 0.5))[0]
    return fw.LengthFrequency(np.arange(0.25, 50, 0.5), ["2024-01-01"], counts)


def test_jones_van_zalinge_on_the_goatfish_equals_tropfishr():
    peer = expected("jones_van_zalinge", "goatfish")
    fit = fw.jones_van_zalinge(shared_lengths("goatfish"), fw.Growth(23.1, 0.59), (13.5, 20.5))
    assert (fit.z, fit.se) == pytest.approx((peer["Z"], peer["se"]))


@pytest.mark.parametrize("method", [fw.jones_van_zalinge, fw.beverton_holt_z, fw.ault_ehrhardt_z])
def test_proposed_classes_recover_z_of_a_steady_stock(method):
    assert method(STEADY, GROWTH).z == pytest.approx(1.5, rel=0.01)


def test_the_search_finds_linf_and_keeps_phi_prime():
    fit = fw.jones_van_zalinge(STEADY, GROWTH.with_linf(58), (18, 44), search_linf=True)
    assert (fit.linf, fit.z) == pytest.approx((50, 1.5), rel=1e-3)


def test_a_search_that_ends_on_its_limit_is_refused():
    data = fw.LengthFrequency(np.arange(8) + 0.5, ["2024-01-01"], 1e4 / np.arange(1, 9) ** 4)
    with refused("no_best_linf"):
        fw.jones_van_zalinge(data, GROWTH, (0, 5), search_linf=True)


def test_beverton_holt_from_a_given_mean_by_hand():
    fit = fw.beverton_holt_z(30, GROWTH, 20)
    assert (fit.z, fit.z_interval) == (pytest.approx(0.5 * 20 / 10), None)


def test_ault_ehrhardt_solves_the_published_equation():
    z = fw.ault_ehrhardt_z(25, GROWTH, 20, 35).z
    a_cutoff, a_max = (z * (length - 25) + 0.5 * (50 - 25) for length in (20, 35))
    assert z > 0.5 and (15 / 30) ** (z / 0.5) == pytest.approx(a_cutoff / a_max)


def test_ault_ehrhardt_recovers_z_from_a_truncated_catch_where_beverton_holt_is_too_high():
    lengths = lengths_of_a_catch(0.8, 100_000)
    data = binned(lengths[lengths < 35])
    assert fw.ault_ehrhardt_z(data, GROWTH, 15).z == pytest.approx(0.8, rel=0.03)
    assert fw.beverton_holt_z(data, GROWTH, 15).z > 1.3


@pytest.mark.parametrize("method", [fw.beverton_holt_z, fw.ault_ehrhardt_z])
def test_the_interval_covers_z_95_times_in_100(method):
    fits = [method(binned(lengths_of_a_catch(1.5, 200, n)), GROWTH, 15) for n in range(200)]
    assert 180 <= sum(fit.z_interval[0] < 1.5 < fit.z_interval[1] for fit in fits) <= 198


def test_raising_the_samples_does_not_narrow_the_interval():
    data = binned(lengths_of_a_catch(1.5, 200))
    raised = data.replace(counts=1000.5 * data.counts, measured=data.totals)
    assert fw.beverton_holt_z(raised, GROWTH, 15).z_interval == pytest.approx(
        fw.beverton_holt_z(data, GROWTH, 15).z_interval
    )
    unknown = fw.beverton_holt_z(raised.replace(measured=None), GROWTH, 15)
    assert unknown.z_interval is None and warned(unknown, "no_interval")


def test_a_cutoff_inside_a_class_takes_its_share():
    data = fw.LengthFrequency([5, 15, 25], ["2024-01-01"], [7, 100, 40])
    assert fw.beverton_holt_z(data, GROWTH, 16).mean_length == pytest.approx((18 + 25) / 2)


def test_a_cutoff_on_the_left_arm_is_warned_of():
    assert warned(fw.beverton_holt_z(STEADY, GROWTH, 8), "left_arm")


def test_mean_weight_recovers_z_from_simulated_fish():
    weights = 0.01 * lengths_of_a_catch(1.5, 200_000) ** 3
    fit = fw.mean_weight_z(weights.mean(), 0.01 * 15**3, winf=0.01 * 50**3, k=0.5)
    assert fit.z == pytest.approx(1.5, rel=0.01)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fw.beverton_holt_z(20, GROWTH, 20), "cutoff_above_mean"),
        (lambda: fw.ault_ehrhardt_z(20, GROWTH, 25, 40), "cutoff_above_mean"),
        (lambda: fw.beverton_holt_z(51, GROWTH, 20), "mean_above_limit"),
        (lambda: fw.beverton_holt_z(30, GROWTH), "value_needed|cutoff"),
        (lambda: fw.beverton_holt_z(STEADY, GROWTH, 60), "too_few_classes"),
        (lambda: fw.ault_ehrhardt_z(33, GROWTH, 20, 35), "no_root"),
        (lambda: fw.ault_ehrhardt_z(33, GROWTH, 20, 50), "lmax_above_linf"),
        (lambda: fw.mean_weight_z(10, 20, winf=100, k=1), "no_root"),
        (lambda: fw.mean_weight_z(120, 20, winf=100, k=1), "no_root"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with refused(*cause.split("|")):
        call()


def test_the_comparison_uses_the_classes_of_the_catch_curve_and_takes_further_results():
    curve, oldest = fw.catch_curve(STEADY, GROWTH, (20.25, 40.25)), fw.hoenig_z(12)
    found = fw.compare_z(curve, [oldest, None], use=oldest.title)
    assert found.to_frame()["z"].tolist() == pytest.approx([1.5] * 4 + [oldest.z], rel=0.01)
    assert found.results[fw.BevertonHoltZ.title].cutoff == 20
    assert found.z == oldest.z and warned(found, "z_methods_disagree")


def test_a_given_result_takes_the_place_of_its_method():
    own = fw.beverton_holt_z(30, GROWTH, 20)
    results = fw.compare_z(fw.catch_curve(STEADY, GROWTH), [own]).results
    assert len(results) == 4 and results[own.title] is own


@pytest.mark.parametrize("method", ["catch curve", "jones-van zalinge", "beverton-holt"])
def test_z_by_year_recovers_the_three_years_of_the_fao_example(method):
    found = fw.z_by_year(shared_lengths("fao_mean_length"), FAO_GROWTH, (47.5, 82.5), method=method)
    assert found.to_frame()["z"].tolist() == pytest.approx(FAO_Z, rel=0.03)
    assert (found.year, found.z) == (1980, found.results[1980].z)


def test_fishing_years_and_a_year_that_gives_no_z():
    columns = [STEADY.counts[:, 0], STEADY.counts[:, 0], np.eye(100)[40]]
    dates = ["2020-09-01", "2021-03-01", "2021-09-01"]
    data = fw.LengthFrequency(STEADY.midlengths, dates, np.transpose(columns))
    found = fw.z_by_year(data, GROWTH, (18, 40), first_month=7)
    assert found.to_frame()["samples"].tolist() == [2, 1]
    assert list(found.results) == [2020] and has_code(found.warnings, "years_left_out")
    with refused("too_few_points", "2021"):
        fw.z_by_year(data, GROWTH, (18, 40), first_month=7, year=2021)


def test_a_full_plus_group_is_not_taken_for_the_top_of_the_catch_curve():
    growth = fw.Growth(50, 0.5)
    whole = steady_catch(growth, 0.4, 0.2)
    counts = np.append(whole.counts[:15], whole.counts[15:].sum())
    data = fw.LengthFrequency(whole.midlengths[:16], whole.dates, counts, plus_group=True)
    found = fw.jones_van_zalinge(data, growth, (0, 18))
    assert found.z == pytest.approx(0.6) and not warned(found, "left_arm")


@pytest.mark.parametrize(
    "method", [fw.catch_curve, fw.jones_van_zalinge, fw.ault_ehrhardt_z, fw.beverton_holt_z]
)
def test_fish_that_differ_in_final_size_are_told_the_true_direction_of_the_error(method):
    growth = fw.Growth(50, 0.5)
    result = method(fw.simulate(growth, m=0.25, f=0, cv_linf=0.1, follow_catch=True).data, growth)
    [said] = [each for each in result.warnings if each.code == "fish_above_linf"]
    assert f"Z too {'high' if result.z > 0.25 else 'low'}" in said
    assert "probably too low" not in said
