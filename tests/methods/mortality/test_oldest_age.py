import numpy as np
import pytest

import fisat_widgets as fw
from tests.refusals import refused, warned


def test_hoenigs_equations_equal_tropfishr():
    rates = fw.hoenig_z(14).z, fw.hoenig_z(14, group="fish").z
    assert rates == pytest.approx((0.316, 0.300), abs=5e-4)
    assert warned(fw.hoenig_z(0.3), "outside_fitted_range")


@pytest.mark.parametrize(("n", "c1", "c2"), [(5, 0.583, 0.416), (100, 0.204, 0.052)])
def test_the_constants_of_hoenig_and_lawing(n, c1, c2):
    fit = fw.hoenig_lawing_z(11, first_age=1, n=n)
    assert (fit.c1, fit.c2) == pytest.approx((c1, c2), abs=5e-4)
    assert (fit.z, fit.se) == pytest.approx((0.1 / c1, 0.1 / c1 * c2**0.5), rel=0.01)


def test_hoenig_lawing_is_unbiased_and_its_interval_covers_z():
    oldest = 2 + np.random.default_rng(0).exponential(1 / 0.7, (600, 50)).max(axis=1)
    fits = [fw.hoenig_lawing_z(age, first_age=2, n=50) for age in oldest]
    assert np.mean([fit.z for fit in fits]) == pytest.approx(0.7, rel=0.03)
    covered = np.mean([fit.z_interval[0] < 0.7 < fit.z_interval[1] for fit in fits])
    assert covered == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize(
    ("first_age", "n", "cause"),
    [
        (5, 50, "oldest_below_first_age"),
        (1, 2, "out_of_range|n"),
        (None, 50, "value_needed|first_age"),
    ],
)
def test_bad_input_names_its_cause(first_age, n, cause):
    with refused(*cause.split("|")):
        fw.hoenig_lawing_z(5, first_age=first_age, n=n)
