import numpy as np
import pandas as pd
import pytest
import scipy

import fisat_widgets as fw
from tests.refusals import refused, warned

CHECKED = np.array([[80, 15, 5], [20, 70, 10], [5, 10, 85]])


def test_two_stocks_follow_the_closed_form_and_its_variance():
    fit = fw.correct_misclassification([620, 380], [[90, 10], [10, 40]])
    share = (0.62 - 0.2) / (0.9 - 0.2)
    variance = 0.62 * 0.38 / 1000 + share**2 * 0.09 / 100 + (1 - share) ** 2 * 0.16 / 50
    assert fit.shares == pytest.approx([share, 1 - share])
    assert fit.by_matrix == pytest.approx(fit.shares)
    assert fit.se == pytest.approx([np.sqrt(variance) / 0.7] * 2)
    assert not fit.warnings


def test_em_from_a_flat_start_reaches_the_matrix_solution():
    from fisat_widgets.methods.rapid.correction import unmix

    truth = np.array([0.6, 0.3, 0.1])
    fit = unmix(100 * truth @ CHECKED, CHECKED.astype(float))
    assert fit.converged and fit.shares == pytest.approx(truth, abs=1e-6)


@pytest.mark.parametrize("scale", [1, 100])
def test_a_negative_solution_gives_way_to_the_maximum_of_the_likelihood(scale):
    survey = scale * np.array([700, 280, 20])

    def deviance(logits):
        table = scipy.special.softmax(logits.reshape(4, 3), axis=1)
        observed = survey @ np.log(table[0] @ table[1:] * survey.sum() / survey)
        return -observed - np.sum(CHECKED * np.log(table[1:]))

    start = np.log([[5, 3, 1], *CHECKED]).ravel()
    # With forward differences the search stops early on some processors.
    best = scipy.optimize.minimize(deviance, start, jac="3-point", tol=1e-10)
    fit = fw.correct_misclassification(survey, CHECKED)
    assert fit.by_matrix.min() < 0 <= fit.shares.min()
    assert fit.shares == pytest.approx(scipy.special.softmax(best.x[:3]), abs=1e-3)
    assert warned(fit, "negative_shares", fit.names[2])
    assert not warned(fit, "search_unsettled")


def test_a_survey_that_contradicts_the_checked_fish_is_not_trusted():
    assert warned(fw.correct_misclassification([700, 299, 1], CHECKED), "no_mixture_fits")
    assert len(fw.correct_misclassification([700, 250, 50], CHECKED).warnings) == 1


def test_standard_errors_match_the_scatter_of_simulated_surveys():
    random, truth = np.random.default_rng(0), np.array([0.5, 0.3, 0.2])
    fits = [
        fw.correct_misclassification(
            random.multinomial(800, truth @ CHECKED / 100), random.multinomial(150, CHECKED / 100)
        )
        for _ in range(2000)
    ]
    shares = np.array([fit.shares for fit in fits])
    assert shares.mean(axis=0) == pytest.approx(truth, abs=0.01)
    assert np.mean([fit.se for fit in fits], axis=0) == pytest.approx(shares.std(axis=0), rel=0.1)


def test_classes_are_matched_by_name_in_any_order_and_case():
    actual, classified = ["F"] * 10 + ["M"] * 10, ["f"] * 9 + ["M"] + ["F"] * 2 + ["m "] * 8
    one_a_row = pd.DataFrame({"actual": actual, "classified": classified})
    square = pd.DataFrame([[1, 9], [8, 2]], index=["F", "M"], columns=["M", "F"])
    for checked in (one_a_row, square):
        fit = fw.correct_misclassification({"m": 38, "F": 62}, checked)
        assert fit.names == ("F", "M") and fit.shares == pytest.approx([0.6, 0.4])


def test_shares_in_place_of_counts_are_doubted():
    assert warned(fw.correct_misclassification([0.5, 0.3, 0.2], CHECKED), "intervals_need_counts")


@pytest.mark.parametrize(
    ("survey", "checked", "words"),
    [
        ([60, 40], [[30, 10], [60, 20]], "singular"),
        ([60, 40], [[30, 10], [0, 0]], "class_unchecked|Class 2"),
        ([60, 40], [[30, 10, 1], [5, 20, 1]], "not_square"),
        ([60, 40], [[30, 10], [5]], "not_square"),
        ([60, 40], [[30, -1], [5, 20]], "out_of_range|checked[0] (row 2)"),
        ([60, 40, 1], [[30, 10], [5, 20]], "unequal_lengths"),
        ([0, 0], [[30, 10], [5, 20]], "no_fish"),
        ({"East": 4}, [[30, 10], [5, 20]], "unknown_class|East"),
    ],
)
def test_bad_input_names_its_cause(survey, checked, words):
    with refused(*words.split("|")):
        fw.correct_misclassification(survey, checked)
