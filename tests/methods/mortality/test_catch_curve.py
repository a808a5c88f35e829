import numpy as np
import pytest

import fisat_widgets as fw
from tests.reference import expected, shared_lengths
from tests.refusals import refused, warned
from tests.steady import steady_catch

GOATFISH = fw.Growth(23.1, 0.59)


def test_the_manila_bay_goatfish_equals_tropfishr():
    data, (long, short) = shared_lengths("goatfish"), expected("catch_curve", "goatfish")
    curve = fw.catch_curve(data, GOATFISH, lengths=(13.5, 20.5))
    assert (curve.z, curve.se, *curve.z_interval) == pytest.approx(
        (long["Z"], long["se"], *long["ci95"])
    )
    assert fw.catch_curve(data, GOATFISH, lengths=(13.5, 19.5)).z == pytest.approx(short["Z"])
    assert fw.catch_curve(data, GOATFISH, (13.5, 20.5), exclude=[20.5]).z == pytest.approx(
        short["Z"]
    )
    assert warned(curve, "fish_above_linf")


def test_proposed_points_recover_z_of_a_steady_stock():
    growth = fw.Growth(50, 0.5)
    data = steady_catch(growth, 0.8, 0.7, fw.LogisticSelection(15, 16))
    assert fw.catch_curve(data, growth).z == pytest.approx(1.5, rel=0.02)


@pytest.mark.parametrize(
    ("pooling", "weights"), [("sum", (1, 100)), ("percent", (1, 1)), ("sqrt", (1, 10))]
)
def test_pooling_weights_the_samples_as_stated(pooling, weights):
    shapes = np.array([[0.4, 0.3, 0.2, 0.1], [0.7, 0.2, 0.07, 0.03]]).T
    data = fw.LengthFrequency([1, 2, 3, 4], ["2024-01-01", "2024-06-01"], shapes * [100, 10_000])
    counts = fw.catch_curve(data, fw.Growth(9, 1), (1, 4), pooling=pooling).counts
    assert counts / counts.sum() == pytest.approx(shapes @ weights / sum(weights))


def test_empty_classes_and_those_that_reach_linf_have_no_point():
    data = fw.LengthFrequency(np.arange(7) + 0.5, ["2024-01-01"], [90, 50, 0, 9, 3, 2, 1])
    assert fw.catch_curve(data, fw.Growth(6, 1), (0, 7)).midlengths.tolist() == [0.5, 1.5, 3.5, 4.5]


@pytest.mark.parametrize(
    ("growth", "lengths", "cause"),
    [
        (GOATFISH, (12, 13), "too_few_points|3"),
        (GOATFISH, (4, 7), "catch_curve_rises"),
        (fw.Growth(1, 1), None, "too_few_points"),
    ],
)
def test_bad_choices_name_their_cause(growth, lengths, cause):
    with refused(*cause.split("|")):
        fw.catch_curve(fw.example().data, growth, lengths)
