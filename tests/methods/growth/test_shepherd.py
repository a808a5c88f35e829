import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.data.dates import from_decimal_years
from tests.reference import expected, shared_lengths, shared_table
from tests.refusals import refused, warned

SPRING = ["2024-02-15", "2024-03-15", "2024-05-15", "2024-07-15"]


def spring_samples(**options):
    return fw.simulate(fw.Growth(30, 0.5, anchor=0.3), m=0.75, f=0.75, dates=SPRING, **options).data


def test_thornback_ray_gives_the_scores_and_anchors_of_fishmethods():
    table, peer = shared_table("thornback_ray"), expected("shepherd", "thornback_ray")
    # Whole days come within 0.002 of the peer's times of year.
    dates = from_decimal_years([2001.2, 2001.451, 2001.8])
    data = fw.LengthFrequency(table["lower_limit"] + 1.5, dates, table.iloc[:, 1:].to_numpy())
    fit = fw.shepherd(data, linf=peer["Linf"], k=peer["K"])
    assert fit.scores == pytest.approx(np.array(peer["Smax_by_Linf_then_K"]), abs=0.11)
    assert np.abs((fit.anchors - peer["tz_by_Linf_then_K"] + 0.5) % 1 - 0.5).max() < 0.011
    assert (fit.growth.linf, fit.growth.k, fit.growth.t0) == (140, 0.16, None)
    assert fit.relative_scores.max() == 1


@pytest.mark.parametrize("corrected", [False, True])
def test_the_k_scan_recovers_a_simulated_curve_and_its_anchor(corrected):
    growth = fw.shepherd(fw.example().data, linf=19.5, corrected=corrected).growth
    assert growth.k == pytest.approx(0.9, rel=0.07)
    assert growth.anchor == pytest.approx(0.3, abs=0.05)


def test_the_surface_of_the_seasonal_stock_peaks_near_its_truth():
    data = shared_lengths("seasonal_synthetic")
    fit = fw.shepherd(data, linf=np.linspace(60, 100, 41), k=np.geomspace(0.1, 10, 101))
    assert fit.growth.phi_prime == pytest.approx(fw.Growth(80, 0.5).phi_prime, abs=0.05)


def test_without_modes_the_original_score_drifts_with_k_and_the_corrected_does_not():
    data, k = spring_samples(pulses=0), [0.3, 10]
    original, corrected = (fw.shepherd(data, 30, k, corrected=each) for each in (False, True))
    assert original.scores[0, 1] > 10 * original.scores[0, 0]
    assert corrected.scores[0, 1] < 0.1 * original.scores[0, 1]


def test_drift_misleads_the_original_with_a_warning_but_not_the_corrected_form():
    original = fw.shepherd(spring_samples(), 30)
    assert original.growth.k == pytest.approx(10)
    assert warned(original, "k_doubtful", f"K = {original.growth.k:.3g}")
    corrected = fw.shepherd(spring_samples(), 30, corrected=True)
    assert corrected.growth.k == pytest.approx(0.5, rel=0.1)
    assert "FiSAT" in corrected.meaning()


def test_a_chosen_cell_has_the_score_and_anchor_that_it_has_in_the_grid():
    fit = fw.shepherd(fw.example().data, [18, 20], [0.5, 0.9], at=(18, 0.5))
    assert (fit.score, fit.growth.anchor) == pytest.approx((fit.scores[0, 0], fit.anchors[0, 0]))
    row = fit.to_frame().iloc[1]
    assert (row["linf"], row["k"], row["score"]) == (18, 0.9, fit.scores[0, 1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"linf": 0.1}, "no_modes_below_linf"), ({"linf": 20, "k": [1, 0]}, "not_positive|k (row 2)")],
)
def test_bad_grids_are_refused(arguments, cause):
    with refused(*cause.split("|")):
        fw.shepherd(fw.example().data, **arguments)


def test_slicing_shares_a_class_at_the_length_of_half_a_year():
    # On the anchor's day the limit is the length at half a year: 10·(1 − 2^−2) = 7.5.
    growth = fw.Growth(10, 4 * np.log(2))
    data = fw.LengthFrequency([5, 7, 9, 11], ["2024-01-01"], [10, 100, 0, 3])
    slices = fw.slice_ages(data, growth, oldest=2)
    assert slices.numbers[:, 0] == pytest.approx([85, 25, 3])
    assert list(slices.to_frame()) == ["date", "age_0", "age_1", "age_2+"]


@pytest.mark.parametrize("c", [0, 0.9])
def test_sliced_ages_of_a_simulated_stock_fall_at_its_mortality(c):
    growth = fw.Growth(60, 0.3, anchor=0.4, c=c, wp=0.1)
    gear = fw.LogisticSelection(3, 3.5)
    stock = fw.simulate(growth, m=0.4, f=0.4, selection=gear, fish=5000, cv_linf=0.01, cv_k=0.01)
    slices = fw.slice_ages(stock.data, growth)
    assert slices.counts.sum(axis=0) == pytest.approx(stock.data.counts)
    numbers = slices.numbers.sum(axis=1)
    assert np.log(numbers[1] / numbers[3]) / 2 == pytest.approx(0.8, rel=0.05)
