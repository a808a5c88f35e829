from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import fisat_widgets as fw
from tests.refusals import refused, warned

A, B = 0.012, 3.1


def simulated(fish=60, seed=0, scatter=0.1):
    random = np.random.default_rng(seed)
    lengths = random.uniform(8, 30, fish)
    return lengths, A * lengths**B * random.lognormal(0, scatter, fish)


def exact_class_weights(edges):
    limits = pairwise(edges)
    return np.array([integrate.quad(lambda x: A * x**B, i, j)[0] / (j - i) for i, j in limits])


def test_the_ordinary_fit_and_its_test_of_isometry_equal_scipys():
    lengths, weights = simulated()
    fit, x, y = fw.length_weight(lengths, weights), np.log(lengths), np.log(weights)
    line = stats.linregress(x, y)
    assert (np.log(fit.a), fit.b, fit.r2) == pytest.approx(
        (line.intercept, line.slope, line.rvalue**2)
    )
    assert fit.b_interval == pytest.approx(stats.t.interval(0.95, 58, line.slope, line.stderr))
    assert fit.p_isometric == pytest.approx(stats.linregress(x, y - 3 * x).pvalue)
    assert fit.fulton == pytest.approx(100 * weights / lengths**3)


def test_the_geometric_slope_is_the_ordinary_one_over_r():
    ordinary = fw.length_weight(*simulated())
    geometric = fw.length_weight(*simulated(), regression="geometric")
    assert geometric.b == pytest.approx(ordinary.b / ordinary.r2**0.5)


@pytest.mark.parametrize("end", [0, 1])
def test_the_geometric_test_and_interval_agree(end):
    lengths, weights = simulated()
    limit = fw.length_weight(lengths, weights, regression="geometric").b_interval[end]
    stretched = fw.length_weight(lengths, weights ** (3 / limit), regression="geometric")
    assert stretched.p_isometric == pytest.approx(0.05)


def test_the_corrected_a_predicts_the_total_weight_of_simulated_fish():
    lengths, weights = simulated(200_000, scatter=0.3)
    plain, corrected = (fw.length_weight(lengths, weights, corrected=c) for c in (False, True))
    assert plain.correction == pytest.approx(np.exp(0.3**2 / 2), rel=1e-3)
    assert corrected.weight(lengths).sum() == pytest.approx(weights.sum(), rel=0.005)


def test_a_is_for_grams_and_the_unit_asked_for():
    lengths, weights = simulated(scatter=0)
    fit = fw.length_weight(
        10 * lengths, weights / 1000, length_unit="mm", weight_unit="kg", unit="cm"
    )
    assert (fit.a, fit.b, fit.unit, fit.warnings) == (pytest.approx(A), pytest.approx(B), "cm", ())


def test_a_wrong_unit_and_a_typing_slip_are_pointed_out():
    lengths, weights = simulated()
    assert warned(fw.length_weight(10 * lengths, weights, length_unit="cm"), "weight_unit_slip")
    weights[6] *= 10
    assert warned(fw.length_weight(lengths, weights, length_unit="cm"), "outliers", ": 7.")
    assert not fw.length_weight(lengths, weights, length_unit="cm", exclude=[7]).warnings


def test_wide_classes_give_the_true_relation_where_their_midlengths_do_not():
    edges, counts = np.arange(0, 31, 5), np.array([3, 0, 20, 11, 5, 1])
    middles, means = edges[:-1] + 2.5, exact_class_weights(edges)
    for fit in (
        fw.length_weight_from_classes(middles, means),
        fw.length_weight_from_classes(middles, means * counts, counts, totals=True),
    ):
        assert (fit.a, fit.b) == pytest.approx((A, B))
    assert fw.length_weight(middles, means).b < B - 0.2


def test_bulk_weights_give_the_true_relation_even_from_percentages():
    data = fw.example().data
    kilograms = exact_class_weights(data.edges) @ data.counts / 1000
    kilograms[3] = 0
    for samples in (data, fw.to_percent(data)):
        fit = fw.length_weight_from_samples(samples, kilograms)
        assert (fit.a, fit.b, fit.chosen.sum()) == pytest.approx((A, B, 11))


def test_the_fit_to_noisy_bulk_weights_and_its_interval_equal_scipys():
    data = fw.example().data
    noise = np.random.default_rng(0).lognormal(0, 0.03, 12)
    grams = exact_class_weights(data.edges) @ data.counts * noise

    def log_weights(_, log_a, b):
        return log_a + np.log(np.diff(data.edges ** (b + 1)) / (b + 1) / 0.5 @ data.counts)

    (log_a, b), covariance = optimize.curve_fit(log_weights, None, np.log(grams), (-4, 3))
    fit = fw.length_weight_from_samples(data, grams, weight_unit="g")
    assert (fit.a, fit.b) == pytest.approx((np.exp(log_a), b), rel=1e-5)
    interval = stats.t.interval(0.95, 10, b, covariance[1, 1] ** 0.5)
    assert fit.b_interval == pytest.approx(interval, rel=1e-5)


@pytest.mark.parametrize(
    ("fit", "message"),
    [
        (lambda: fw.length_weight([1, 2, 3], [1, 0, 27]), "not_positive|weights (row 2)"),
        (lambda: fw.length_weight([1, 2], [1, 8]), "too_few_points|3"),
        (lambda: fw.length_weight([1, 2, 3], [27, 8, 1]), "impossible_b"),
        (
            lambda: fw.length_weight([1, 2, 3], [1, 8, 27], exclude=[4]),
            "out_of_range|A row in exclude",
        ),
        (
            lambda: fw.length_weight_from_classes([1, 2, 3], [1, 8, 27], totals=True),
            "totals_need_counts|counts",
        ),
        (lambda: fw.length_weight_from_samples(fw.example().data, [1, 2]), "unequal_lengths|12"),
    ],
)
def test_bad_input_is_refused_with_its_cause(fit, message):
    with refused(*message.split("|")):
        fit()


def test_weights_under_a_header_in_kilograms_are_not_taken_for_grams():
    table = fw.read_table("Length_cm,Weight_kg\n10,0.01\n20,0.08\n30,0.27\n", "length_weight")
    assert fw.length_weight(table["length"], table["weight"]).a == pytest.approx(0.01)
