import numpy as np
import pytest

import fisat_widgets as fw
from tests.reference import expected, shared_table
from tests.refusals import refused, warned

LENGTHS, TRUTH = np.arange(6.5, 20), fw.LogisticSelection(12, 13.5)


def hauls(fish, seed=0):
    kept = np.random.default_rng(seed).binomial(fish, TRUTH.at(LENGTHS))
    return LENGTHS, fish - kept, kept


def bream(**options):
    return fw.codend_selection(*shared_table("bream_codend").to_numpy().T, **options)


def test_the_bream_equals_tropfishr_on_the_proposed_classes():
    peer, fit = expected("codend", "bream_codend"), bream(mesh=4)
    assert fit.lengths == (peer["first_midlength"], peer["last_midlength"])
    assert (fit.l25, fit.l50, fit.l75, fit.selection_factor) == pytest.approx(
        [peer[name] for name in ("L25", "L50", "L75", "SF")]
    )


def test_the_likelihood_of_the_bream_equals_the_binomial_glm_of_r():
    fit = bream(fit="likelihood")
    assert (fit.l50, fit.l75) == pytest.approx((13.123298, 14.663823), rel=1e-6)
    assert bream().ogives["likelihood"].curve == fit.selection


@pytest.mark.parametrize("fit", ["regression", "likelihood"])
def test_a_simulated_ogive_is_recovered(fit):
    found = fw.codend_selection(*hauls(5000), fit=fit)
    assert (found.l50, found.l75) == pytest.approx((12, 13.5), rel=0.01)


def test_the_interval_of_the_likelihood_covers_l50():
    fits = [fw.codend_selection(*hauls(40, seed), fit="likelihood") for seed in range(100)]
    assert sum(fit.l50_interval[0] < 12 < fit.l50_interval[1] for fit in fits) >= 90


def test_the_curve_is_converted_to_the_unit_wanted():
    fit = bream(unit="cm", selection_unit="mm")
    assert (fit.selection.l50, fit.selection.l75) == pytest.approx((10 * fit.l50, 10 * fit.l75))
    assert warned(bream(selection_unit="mm"), "unit_assumed", "mm")
    assert warned(bream(mesh=40), "unit_slip")


def test_raised_numbers_give_the_regression_alone():
    lengths, cover, kept = hauls(100)
    fit = fw.codend_selection(lengths, cover / 3, kept / 3)
    assert list(fit.ogives) == ["regression"] and warned(fit, "method_left_out")


@pytest.mark.parametrize(
    ("cover", "kept", "fit", "cause"),
    [
        ([5, 5, 5, 5], [0, 0, 0, 0], "regression", "none_retained"),
        ([0, 0, 0, 0], [5, 5, 5, 5], "likelihood", "all_retained"),
        ([5, 5, 0, 0], [0, 0, 5, 5], "likelihood", "no_overlap"),
        ([5, 5, 0, 0], [0, 3, 5, 5], "likelihood", "too_little_overlap"),
        ([5, 5, 0, 0], [0, 3, 5, 5], "regression", "too_few_points|3"),
        ([1, 3, 6, 9], [9, 6, 3, 1], "regression", "ogive_falls"),
        ([9, 6, 3, 1.5], [1, 3, 6, 9], "likelihood", "not_counts"),
        ([9, 6, 3], [1, 3, 6, 9], "regression", "unequal_lengths"),
    ],
)
def test_bad_input_names_its_cause(cover, kept, fit, cause):
    with refused(*cause.split("|")):
        fw.codend_selection([10, 11, 12, 13], cover, kept, fit=fit)
