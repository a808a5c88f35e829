import numpy as np
import pytest

import fisat_widgets as fw
from tests.reference import expected, shared_lengths
from tests.refusals import refused
from tests.steady import steady_catch


def test_the_fao_example_equals_tropfishr():
    peer = expected("powell_wetherall", "fao_wetherall")
    fit = fw.powell_wetherall(shared_lengths("fao_wetherall"), lengths=(22, 44))
    assert (fit.linf, fit.z_over_k) == pytest.approx((peer["Linf"], peer["Z_over_K"]))


@pytest.mark.parametrize("weighted", [False, True])
def test_a_steady_stock_gives_its_linf_and_z_over_k(weighted):
    data = steady_catch(fw.Growth(50, 0.5), 0.8, 0.7, fw.LogisticSelection(15, 15.5), classes=100)
    fit = fw.powell_wetherall(data, (20, 45), weighted=weighted)
    assert (fit.linf, fit.z_over_k) == pytest.approx((50, 3), rel=0.01)
    assert fw.powell_wetherall(data).linf == pytest.approx(50, rel=0.02)


def test_the_intervals_cover_the_value_of_the_whole_catch():
    whole = steady_catch(fw.Growth(50, 0.5), 0.8, 0.7, fw.LogisticSelection(15, 15.5))
    truth = fw.powell_wetherall(whole, (20, 38), resamples=0).linf
    shares, random, covered = whole.counts[:, 0] / whole.counts.sum(), np.random.default_rng(0), 0
    for _ in range(40):
        sample = whole.replace(counts=random.multinomial(2000, shares))
        low, high = fw.powell_wetherall(sample, (20, 38), resamples=100).linf_interval
        covered += low < truth < high
    assert covered >= 33


def test_too_few_points_and_a_wrong_exclusion_are_refused():
    data = fw.example().data
    with refused("too_few_points", "3", "2"):
        fw.powell_wetherall(data, (10.25, 10.75))
    with refused("exclude_unknown"):
        fw.powell_wetherall(data, (10, 16), exclude=[12.1])
