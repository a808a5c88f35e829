import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.mortality.seasonal_catch_curve import slice_limits
from tests.refusals import warned

GOBY = fw.example("goby")


def test_it_recovers_z_of_short_lived_stocks_where_the_plain_curve_is_biased():
    gear, errors = fw.LogisticSelection(1.5, 1.7), []
    for anchor in np.arange(8) / 8:
        growth = fw.Growth(6, 1, anchor, c=1, wp=0)
        data = fw.simulate(
            growth, m=1.2, f=0.8, selection=gear, follow_catch=True, cv_linf=0.02, cv_k=0.02
        ).data
        curve = fw.seasonal_catch_curve(data, growth)
        errors.append((curve.z / 2 - 1, curve.plain.z / 2 - 1))
    seasonal, plain = np.median(np.abs(errors), axis=0)
    assert seasonal < 0.1 < plain


@pytest.mark.parametrize("c", [0, 1e-4])
def test_without_seasons_it_is_the_plain_curve(c):
    stock = fw.example("snapper")
    seasonal = fw.seasonal_catch_curve(stock.data, stock.growth.replace(c=c), (21, 45))
    assert seasonal.z == pytest.approx(fw.catch_curve(stock.data, stock.growth, (21, 45)).z, 1e-3)


def test_a_class_is_shared_between_slices_in_proportion_and_no_fish_is_lost():
    growth = fw.Growth(40, 0.5, c=0.8, wp=0.2)
    counts = np.zeros(30)
    counts[[8, 12, 16, 20]] = 1000, 500, 200, 50
    data = fw.LengthFrequency(np.arange(30) + 0.5, ["2024-06-01"], counts)
    limits = slice_limits(data, growth, data.times)[:, 0]
    ages = data.times[0] - growth.start_of(data.times[0], limits)
    assert ages == pytest.approx(growth.relative_age(data.edges), abs=1e-6)
    curve = fw.seasonal_catch_curve(data, growth, (0, 30))
    shares = np.diff(limits.clip(8, 9))
    assert curve.counts[: np.count_nonzero(shares)] == pytest.approx(1000 * shares[shares > 0])
    assert curve.counts.sum() == pytest.approx(1750)
    assert warned(curve, "seasons_missing", 12)


def test_samples_of_other_years_are_folded_into_one():
    data = GOBY.data
    dates = [day.replace(year=2024 - 4 * (n % 3)) for n, day in enumerate(data.dates)]
    scattered = fw.LengthFrequency(data.midlengths, dates, data.counts)
    assert fw.seasonal_catch_curve(scattered, GOBY.growth).z == pytest.approx(
        fw.seasonal_catch_curve(data, GOBY.growth).z
    )


def test_no_slice_reaches_into_a_plus_group():
    data = GOBY.data
    counts = np.vstack([data.counts[:15], data.counts[15:].sum(axis=0)])
    grouped = data.replace(midlengths=data.midlengths[:16], counts=counts, plus_group=True)
    cut, whole = (
        fw.seasonal_catch_curve(each, GOBY.growth, (1.3, 2.1)) for each in (grouped, data)
    )
    assert cut.counts == pytest.approx(whole.counts[np.isin(whole.midlengths, cut.midlengths)])


def test_the_automatic_curve_is_seasonal_when_c_is_above_zero_and_says_so():
    curve = fw.auto_catch_curve(GOBY.data, GOBY.growth)
    assert curve.z == fw.seasonal_catch_curve(GOBY.data, GOBY.growth).z
    assert warned(curve, "seasonal_catch_curve")
    plain = fw.auto_catch_curve(GOBY.data, GOBY.growth.replace(c=0))
    assert (type(plain), plain.z) == (fw.CatchCurve, curve.plain.z)


def test_pinning_the_proposed_slices_leaves_the_plain_curve_its_own_start():
    proposed = fw.seasonal_catch_curve(GOBY.data, GOBY.growth)
    pinned = fw.seasonal_catch_curve(GOBY.data, GOBY.growth, proposed.lengths)
    assert pinned.plain.lengths[0] == proposed.plain.lengths[0] > proposed.lengths[0]
    later = fw.seasonal_catch_curve(GOBY.data, GOBY.growth, (3.5, 4.9))
    assert later.plain.z == fw.catch_curve(GOBY.data, GOBY.growth, (3.5, 4.9)).z


def test_selection_comes_from_the_plain_curve_with_a_warning():
    seasonal, plain = (
        fw.capture_probabilities(method(GOBY.data, GOBY.growth), GOBY.m)
        for method in (fw.seasonal_catch_curve, fw.catch_curve)
    )
    assert seasonal.selection == plain.selection
    assert warned(seasonal, "lc_poorly_known", "winter")


def expected_catch(z, peak, spread):
    """Monthly catches by quadrature, for L∞ 12, K 1.2 and C 1, without the package's simulator."""

    def clock(time):
        return time + np.sin(2 * np.pi * (time + 0.5)) / (2 * np.pi)

    dates = pd.date_range("2021-01-01", periods=12, freq="MS") + pd.Timedelta(days=14)
    ages, edges, catches = np.arange(0.001, 6, 0.002), np.arange(0, 12.1, 0.4), []
    for time in (dates.day_of_year - 1) / 365:
        born = np.exp(-0.5 * (((time - ages - peak + 0.5) % 1 - 0.5) / spread) ** 2)
        lengths = -12 * np.expm1(-1.2 * (clock(time) - clock(time - ages)))
        caught = born * np.exp(-z * ages) / (1 + np.exp(4 * (2.5 - lengths)))
        catches.append(np.histogram(lengths, edges, weights=caught)[0])
    return fw.LengthFrequency(edges[1:] - 0.2, dates, np.transpose(catches))


@pytest.mark.parametrize("spread", [0.08, np.inf], ids=["pulsed", "continuous"])
@pytest.mark.parametrize("peak", [0.1, 0.4, 0.7])
def test_it_recovers_z_from_catches_worked_out_by_quadrature(peak, spread):
    curve = fw.seasonal_catch_curve(expected_catch(2.5, peak, spread), fw.Growth(12, 1.2, c=1))
    assert curve.z == pytest.approx(2.5, rel=0.1)
    assert not warned(curve, "samples_not_raised")


def test_samples_of_one_size_are_doubted_where_the_stock_swings():
    data, growth = expected_catch(2.5, 0.4, 0.08), fw.Growth(12, 1.2, c=1)
    alike = data.replace(counts=np.round(500 * data.counts / data.totals))
    for curve in (
        fw.seasonal_catch_curve(alike, growth),
        fw.seasonal_catch_curve(data, growth, pooling="percent"),
    ):
        assert warned(curve, "samples_not_raised")
    slow = fw.example("snapper")
    curve = fw.seasonal_catch_curve(slow.data, slow.growth.replace(c=0.3), pooling="percent")
    assert not warned(curve, "samples_not_raised")
