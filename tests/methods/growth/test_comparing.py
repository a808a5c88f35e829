import numpy as np
import pytest

import fisat_widgets as fw
from tests.refusals import refused, warned


def test_lengths_on_a_gumbel_line_give_its_extreme():
    largest = 50 - 2 * np.log(-np.log(np.arange(1, 10) / 10))
    fit = fw.maximum_length([*largest, 500], samples=99, exclude=[500])
    assert fit.lmax == pytest.approx(50 - 2 * np.log(-np.log(0.99)))
    assert fit.linf == pytest.approx(fit.lmax / 0.95)


def test_the_interval_of_lmax_covers_the_true_extreme_95_times_in_100():
    truth, draws = (
        50 - 2 * np.log(-np.log(12 / 13)),
        np.random.default_rng(5).gumbel(50, 2, (600, 12)),
    )
    low, high = np.transpose([fw.maximum_length(each).lmax_interval for each in draws])
    assert np.mean((low < truth) & (truth < high)) == pytest.approx(0.95, abs=0.025)


def test_lmax_takes_the_largest_class_of_each_sample_with_fish():
    counts = [[5, 5, 0, 5], [1, 5, 0, 5], [0, 1, 0, 0], [0, 0, 0, 1]]
    data = fw.LengthFrequency([10, 11, 12, 13], [f"2024-0{m}-01" for m in range(1, 5)], counts)
    assert fw.maximum_length(data).largest.tolist() == [11, 12, 13]
    for bad, cause in [
        (data.replace(plus_group=True), "plus_group"),
        ([9, 8], "too_few_samples|3"),
        ([9] * 4, "no_spread"),
    ]:
        with refused(*cause.split("|")):
            fw.maximum_length(bad)


@pytest.mark.parametrize(("linf", "unit"), [(100, "cm"), (1000, "mm")])
def test_the_indices_and_t0_take_linf_in_centimetres(linf, unit):
    result = fw.growth_performance(
        fw.Growth(linf, 0.1, anchor=0.6), unit=unit, a=1e3 / linf**3, b=3
    )
    assert (result.phi_prime, result.phi) == pytest.approx((3, 1))
    assert result.growth.t0 == pytest.approx(-(10 ** (-0.3922 - 2 * 0.2752 + 1.038)))
    assert result.growth.anchor == 0.6
    assert fw.k_from_phi_prime(3, linf, unit=unit).k == pytest.approx(0.1)


def test_a_missing_unit_is_warned_of():
    assert warned(fw.growth_performance(fw.Growth(20, 1)), "unit_assumed")
    assert warned(fw.k_from_phi_prime(2.6, 20), "unit_assumed")


def test_the_auximetric_plot_averages_phi_prime_and_flags_an_odd_stock():
    published = {
        "linf": [100, 100, 100, 100],
        "k": [0.9, 1, 1 / 0.9, 9],
        "unit": "mm",
        "exclude": [4],
    }
    alike = fw.auximetric(**published, growth=fw.Growth(20, 0.26), growth_unit="cm")
    assert alike.phi_prime == pytest.approx(2)
    assert not alike.warnings
    odd = fw.auximetric(**published, growth=fw.Growth(20, 2), growth_unit="cm")
    assert warned(odd, "unusual_phi_prime")
    assert fw.auximetric([10], [1], unit="cm").phi_prime_interval is None


def test_compared_estimates_are_brought_to_the_unit_and_anchor_of_the_samples():
    stock, ages = fw.example(), np.arange(1, 6)
    aged = fw.length_at_age(ages, 10 * stock.growth.length(ages + 0.2), unit="mm")
    extreme = fw.maximum_length(stock.data)
    estimates = {"truth": stock.growth, "ages": aged, "Lmax": extreme, "failed": None}
    result = fw.compare_growth(stock.data, estimates, chosen="ages")
    assert (result.growth.linf, result.growth.t0) == pytest.approx((19.5, -0.2))
    assert result.growth.anchor == pytest.approx(0.3, abs=0.05)
    assert result.curves["Lmax"].linf == extreme.linf
    assert result.to_frame()["phi_prime"].tolist() == pytest.approx([stock.growth.phi_prime] * 3)
    with refused("no_growth_curve"):
        fw.compare_growth(stock.data, {"text": "20 cm"})
