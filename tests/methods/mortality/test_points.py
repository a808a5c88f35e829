import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.mortality.catch_curve import _TWO_ARMS, propose_points
from tests.benchmarks.catch_curve_accuracy import varied
from tests.reference import shared_lengths
from tests.refusals import refused, warned

GROWTH = fw.Growth(100, 0.2)


def proposed(*heights, **rule):
    return propose_points(np.arange(len(heights), dtype=float), np.array(heights, float), **rule)


def with_heights(heights):
    """Samples whose catch curve has these heights."""
    edges = 10 + 2 * np.arange(len(heights) + 1)
    counts = np.exp(heights) * np.diff(GROWTH.relative_age(edges))
    return fw.LengthFrequency(edges[1:] - 1, ["2024-01-01"], counts)


def test_the_goatfish_gets_the_points_of_the_textbook():
    assert fw.catch_curve(shared_lengths("goatfish"), fw.Growth(23.1, 0.59)).lengths == (13.5, 19.5)


def test_the_top_is_used_only_if_it_lies_above_the_line_of_the_others():
    assert proposed(3, 9.5, 8, 7, 6, 5, 3.9)[0] == 1
    assert proposed(3, 8.5, 8, 7, 6, 5, 3.9)[0] == 2


def test_the_last_point_is_used_only_if_it_lies_below_the_line_of_the_others():
    assert proposed(3, 9.5, 8, 7, 6, 5, 3.9)[1] == 6
    assert proposed(3, 9.5, 8, 7, 6, 5, 4.1)[1] == 5


def test_the_printed_f_keeps_a_long_run_where_the_usual_one_stops_at_a_lucky_three():
    heights = (10, 9, 8, 7, 6.3, 4.8, 4.2, 2.7)
    assert proposed(*heights)[1] == 7
    assert proposed(*heights, over_residuals=True)[1] == 3


def test_a_flat_plateau_is_left_out():
    heights = (4, 8.1, 8, 8.05, 7.95, 8, 8, 7, 6, 5, 4, 2.9)
    assert proposed(*heights) == (6, 11)
    assert proposed(*heights, odd_shapes=False)[0] == 2


def test_of_two_falling_arms_the_later_is_taken_with_a_warning():
    ages = GROWTH.relative_age(11 + 2 * np.arange(16))
    heights = np.append([7, 10, 8.5, 7, 6.5, 7.5], 9 - 4 * (ages[6:] - ages[6]))
    curve = fw.catch_curve(with_heights(heights), GROWTH)
    assert curve.z == pytest.approx(4)
    assert warned(curve, "doubtful_line", _TWO_ARMS)


def test_the_ripples_of_year_classes_are_not_taken_for_two_arms():
    heights = 10 - 0.3 * np.arange(25) + 0.6 * np.cos(np.arange(25))
    curve = fw.catch_curve(with_heights(heights), GROWTH)
    assert curve.chosen.sum() >= 18
    assert not warned(curve, "doubtful_line", _TWO_ARMS)


@pytest.mark.parametrize("heights", [np.arange(8.0), np.arange(3.0)])
def test_a_curve_that_only_rises_is_refused(heights):
    with refused("catch_curve_rises"):
        fw.catch_curve(with_heights(heights), GROWTH)


def test_the_median_error_on_varied_stocks_is_under_a_fifth():
    stocks = [varied(number)[0] for number in range(16)]
    errors = [abs(fw.catch_curve(each.data, each.growth).z / each.z - 1) for each in stocks]
    assert np.median(errors) < 0.2
