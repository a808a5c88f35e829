import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.growth.elefan.search import propose_bounds
from tests.benchmarks.awkward_stocks import with_giant

DATA = fw.example().data


def flat(data, **options):
    return np.ravel(list(propose_bounds(data, **options).values()))


@pytest.mark.parametrize("k", [0.25, 0.9, 2, 4])
def test_the_bounds_hold_the_truth_from_a_snapper_to_a_squid(k):
    data = fw.simulate(fw.Growth(30, k, 0.2), m=1.5 * k, f=k, pulse_sd=0.04).data
    low_linf, high_linf, low_k, high_k = flat(data)
    assert low_linf < 30 < high_linf
    assert low_k < k < high_k < 4 * low_k


def test_the_proposals_are_the_same_in_millimetres():
    in_mm = DATA.replace(midlengths=10 * DATA.midlengths, unit="mm")
    assert flat(in_mm) == pytest.approx(flat(DATA) * [10, 10, 1, 1])
    assert fw.propose_window(in_mm) == fw.propose_window(DATA)


@pytest.mark.parametrize("fish", [12, 300])
def test_one_giant_hardly_moves_the_proposals(fish):
    data = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=1, fish=fish).data
    assert flat(with_giant(data))[:2] == pytest.approx(flat(data)[:2], rel=0.05)
    assert fw.propose_window(with_giant(data)) == fw.propose_window(data)


def test_the_range_of_k_follows_a_given_linf():
    for linf in (16, 19.5, 26):
        low, high = flat(DATA, linf=(linf, linf))[2:]
        assert low < fw.example().growth.with_linf(linf).k < high


def test_without_moving_modes_k_may_be_anything():
    data = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=1, pulses=0).data
    assert propose_bounds(data)["k"] == (0.1, 10)


def test_a_plus_group_leaves_room_for_linf_above_it():
    kept = DATA.midlengths < 14
    counts = DATA.counts[kept].copy()
    counts[-1] += DATA.counts[~kept].sum(axis=0)
    cut = DATA.replace(midlengths=DATA.midlengths[kept], counts=counts, plus_group=True)
    assert flat(cut)[1] > 19.5


def test_the_window_is_odd_and_widens_with_finer_classes():
    fine = fw.simulate(fw.Growth(20, 0.9), m=1.5, f=1, class_width=0.2).data
    windows = [fw.propose_window(fw.regroup(fine, width)) for width in (0.2, 0.6, 2)]
    assert windows == sorted(set(windows), reverse=True)
    assert all(window % 2 for window in windows)


def test_a_gear_that_crowds_the_fish_does_not_put_linf_below_them():
    gear = fw.NormalSelection(20, 1.5)
    data = fw.simulate(fw.Growth(30, 0.3), m=0.4, f=0.2, selection=gear, pulses=0).data
    longer = data.counts[data.edges[:-1] >= flat(data)[0]].sum()
    assert longer <= 0.005 * data.counts.sum()
