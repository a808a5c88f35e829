"""The mixture's parts, against numerical derivatives and against individual fish."""

import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.growth.likelihood import model as at
from fisat_widgets.methods.growth.likelihood.model import Cohorts, Mixture, prepare


def model(seasonal, pulses):
    return at.Model(
        prepare(fw.regroup(fw.example().data, class_width=1.5)),
        (12, 40),
        (0.05, 10),
        seasonal,
        pulses,
    )


def test_the_slopes_are_the_derivatives_of_the_shares():
    full = model(seasonal=True, pulses=2)
    values = full.priors[0] + np.random.default_rng(0).normal(0, 0.1, full.priors.shape[1])
    slopes = Mixture(full, values).slopes
    for place, nudge in enumerate(1e-6 * np.eye(len(values))):
        rise = Mixture(full, values + nudge).shares - Mixture(full, values - nudge).shares
        np.testing.assert_allclose(slopes[..., place], rise / 2e-6, atol=1e-5)


def test_a_seasonal_curve_survives_the_trip_through_the_parameters():
    seasonal, growth = model(seasonal=True, pulses=1), fw.Growth(21, 1.3, 0.85, c=0.6, wp=0.15)
    assert vars(seasonal.growth(seasonal.values(growth))) == pytest.approx(vars(growth))


@pytest.mark.parametrize("log_normal", [False, True])
def test_a_cohort_has_the_median_spread_and_skew_of_individual_fish(log_normal):
    plain, growth = model(seasonal=False, pulses=1), fw.Growth(20, 1.0, anchor=0.3)
    values = plain.values(growth)
    values[[at.CV_LINF, at.CV_K, at.PULSE_SD, at.BLUR]] = np.log([0.08, 0.08, 0.06, 1e-6])
    values[at.SKEW] = log_normal
    median, sd, rise = Cohorts(plain, values).shape[:, 0]
    luck = np.random.default_rng(0).normal(size=(3, 400_000))
    linf, k = np.exp(0.08 * luck[:2] - 0.0032) if log_normal else 1 + 0.08 * luck[:2]
    for cohort in (1, 2, 3):
        age = (plain.samples.times[0] - 0.3 + 0.5) % 1 - 0.5 + cohort
        lengths = 20 / plain.samples.scale * linf * -np.expm1(-k * (age + 0.06 * luck[2]))
        assert median[cohort] == pytest.approx(np.median(lengths), rel=0.002)
        assert sd[cohort] == pytest.approx(lengths.std(), rel=0.01)
        skewness = np.mean((lengths - lengths.mean()) ** 3) / lengths.std() ** 3
        assert 3 * rise[cohort] * sd[cohort] == pytest.approx(skewness, abs=0.015)
