import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.selection.recruitment import Pulse, fit_pulses, pattern_of
from tests.refusals import refused, warned

GROWTH = fw.Growth(20, 1.2, anchor=0.97)


def pattern(growth=GROWTH, **options):
    stock = fw.simulate(growth, m=2, f=1.5, follow_catch=True, cv_linf=0.03, cv_k=0.03, **options)
    return fw.recruitment_pattern(stock.data, growth)


def test_a_class_is_spread_over_the_months_that_it_spans():
    # On 1 January these fish are from 1 to 3.5 months old.
    low, high = GROWTH.length(np.array([1, 3.5]) / 12)
    middle = (low + high) / 2
    data = fw.LengthFrequency([middle, middle + high - low], ["2024-01-01"], [50, 0])
    assert fw.recruitment_pattern(data, GROWTH).percent == pytest.approx(
        [0] * 8 + [20, 40, 40, 0], abs=1e-6
    )


@pytest.mark.parametrize("growth", [GROWTH, GROWTH.replace(c=0.8, wp=0.5)])
def test_one_pulse_is_recovered_across_the_new_year(growth):
    found = pattern(growth)
    (pulse,) = found.pulses
    assert pulse.peak == pytest.approx(0.97, abs=0.02)
    assert pulse.sd == pytest.approx(0.06, abs=0.025)
    assert (found.percent.sum(), found.percent.min()) == pytest.approx((100, 0))
    assert found.relative


def test_two_pulses_are_recovered_with_their_shares():
    first, second = pattern(pulses=2, second_delay=0.4, second_share=0.3).pulses
    assert (first.peak, second.peak) == pytest.approx((0.97, 0.37), abs=0.02)
    assert second.share == pytest.approx(0.3, abs=0.06)


def test_recruitment_all_year_is_called_faint():
    assert warned(pattern(pulses=0), "faint_recruitment")


def test_t0_moves_the_months_to_those_of_hatching():
    data, growth = fw.example().data, fw.example().growth
    true = fw.recruitment_pattern(data, growth.replace(t0=-0.25))
    assert true.percent == pytest.approx(np.roll(fw.recruitment_pattern(data, growth).percent, 3))
    assert not true.relative


def test_overlapping_pulses_are_resolved_when_two_are_asked_for():
    truth = [Pulse(0.3, 0.08, 0.65), Pulse(0.48, 0.08, 0.35)]
    assert np.ravel(fit_pulses(pattern_of(truth), 2)) == pytest.approx(np.ravel(truth), abs=0.01)


def test_fish_that_all_lie_beyond_linf_are_refused():
    with refused("fish_above_linf"):
        fw.recruitment_pattern(fw.example().data, fw.Growth(1, 1))
