import numpy as np
import pytest
import scipy

import fisat_widgets as fw
from tests.reference import shared_lengths
from tests.refusals import refused, warned

LENGTHS = np.arange(0.5, 60)
THREE = [(12, 1.5, 900), (24, 2.5, 600), (36, 3, 300)]


def shares(components):
    return sum(
        n * np.diff(scipy.special.ndtr((np.arange(61) - mean) / sd)) for mean, sd, n in components
    )


def exact(components, **details):
    """The expected counts of a mixture, without sampling error."""
    total = sum(n for *_, n in components)
    return fw.LengthFrequency(
        LENGTHS, ["2024-01-01"], shares(components), measured=[total], **details
    )


def drawn(components, seed):
    counts = np.random.default_rng(seed).poisson(shares(components))
    return fw.LengthFrequency(LENGTHS, ["2024-01-01"], counts)


def found(result):
    return result.to_frame()[["mean", "sd", "n"]].to_numpy()


def test_bhattacharya_recovers_a_mixture_from_chosen_or_proposed_runs():
    for runs in ([(10, 14), (21, 26), (34, 40)], None):
        result = fw.bhattacharya(exact(THREE), runs=runs, correct_width=True)
        assert found(result) == pytest.approx(np.array(THREE), rel=0.02)
        assert result.separation == pytest.approx([6, 12 / 2.75], rel=0.02)
        assert not result.warnings


def test_grouping_adds_a_twelfth_of_the_squared_width_to_the_variance():
    (component,) = fw.bhattacharya(exact(THREE[:1]), runs=[(10, 14)]).components
    assert component.sd**2 == pytest.approx(1.5**2 + 1 / 12, rel=2e-3)


def test_a_trial_run_is_fitted_without_being_subtracted():
    result = fw.bhattacharya(exact(THREE), runs=[(10, 14)], trial=(21, 26))
    assert result.next.component.mean == pytest.approx(24, abs=0.05)
    assert result.left.sum() == pytest.approx(900, rel=0.01)


@pytest.mark.parametrize(
    ("run", "cause"),
    [((11, 12), "too_few_points"), ((16, 18), "run_rises"), ((47, 49), "run_misses_mean")],
)
def test_a_bad_run_is_refused_with_the_cause(run, cause):
    with refused(*cause.split("|")):
        fw.bhattacharya(exact(THREE), runs=[run])


def test_normsep_recovers_an_overlapping_mixture_from_every_kind_of_start():
    truth = [(20, 2, 3000), (27, 2.5, 2000), (34, 3, 1000)]
    data = exact(truth)
    starts = [{}, {"components": 3}, {"start": [(19, 2), (28, 2), (36, 2)]}]
    for start in [*starts, {"start": fw.bhattacharya(data)}]:
        assert found(fw.normsep(data, **start)) == pytest.approx(np.array(truth), rel=1e-3)


def test_normsep_finds_the_maximum_that_a_general_optimiser_finds():
    data = drawn(THREE[:2], seed=1)

    def cost(values):
        expected = shares(values.reshape(2, 3)) + 1e-300
        return values[2::3].sum() - data.counts[:, 0] @ np.log(expected)

    options = {"xatol": 1e-6, "fatol": 1e-9, "maxiter": 5000}
    best = scipy.optimize.minimize(cost, np.ravel(THREE[:2]), method="Nelder-Mead", options=options)
    assert found(fw.normsep(data, components=2)).ravel() == pytest.approx(best.x, rel=1e-4)


def test_the_intervals_of_the_means_cover_the_truth_95_times_in_100():
    start = [each[:2] for each in THREE]
    fits = [fw.normsep(drawn(THREE, seed), start=start) for seed in range(100)]
    errors = [
        abs(each.mean - mean) / each.se
        for fit in fits
        for each, (mean, _) in zip(fit.components, start, strict=True)
    ]
    assert np.mean(np.less(errors, 1.96)) == pytest.approx(0.95, abs=0.035)
    assert np.mean([fit.p < 0.05 for fit in fits]) < 0.12


def test_fish_that_were_not_separated_do_not_drag_the_refined_component():
    data = exact(THREE)
    fit = fw.normsep(data, start=fw.bhattacharya(data, runs=[(10, 14)]))
    assert found(fit)[0, :2] == pytest.approx(THREE[0][:2], rel=0.02)
    assert (len(fit.components), len(fit.rest)) == (1, 2)


def test_the_tail_that_a_short_run_leaves_does_not_split_its_cohort():
    data = fw.example().data
    october, young = data.counts[:, 9], data.midlengths < 11
    fit = fw.normsep(data, start=fw.bhattacharya(data, "2024-10-15"))
    mean = np.average(data.midlengths[young], weights=october[young])
    assert fit.components[0].mean == pytest.approx(mean, abs=0.02)


def test_a_plus_group_holds_the_tail_of_the_last_component():
    counts = shares(THREE)
    counts = [*counts[:38], counts[38:].sum()]
    data = fw.LengthFrequency(
        LENGTHS[:39], ["2024-01-01"], counts, plus_group=True, measured=[1800]
    )
    assert found(fw.normsep(data, components=3)) == pytest.approx(np.array(THREE), rel=1e-3)


def test_components_that_cannot_be_separated_are_warned_of_or_refused():
    close = fw.normsep(exact([(20, 3, 9000), (25, 3, 5000)]), components=2)
    assert warned(close, "modes_overlap", 1.67)
    with refused("inseparable"):
        fw.normsep(drawn(THREE[:1], seed=0), start=[(12, 1.5), (50, 1)])
    with refused("too_few_classes"):
        fw.normsep(fw.LengthFrequency([1, 2, 3], ["2024-01-01"], [5, 9, 0]))


def test_percentages_give_the_means_but_no_intervals():
    data = fw.LengthFrequency(LENGTHS, ["2024-01-01"], shares(THREE) / 18)
    fit = fw.normsep(data, start=fw.bhattacharya(data))
    assert found(fit)[:, 0] == pytest.approx([12, 24, 36], rel=1e-3)
    assert fit.p is None and fit.components[0].se is None


@pytest.mark.parametrize("method", ["normsep", "bhattacharya", "automatic"])
def test_proposed_modes_and_links_recover_growth_where_the_gear_takes_all_sizes(method):
    truth, gear = fw.Growth(40, 0.7, anchor=0.3), fw.LogisticSelection(0.1, 0.2)
    dates = [f"2024-{month:02}-15" for month in range(1, 13, 2)]
    data = fw.simulate(
        truth,
        m=0.5,
        f=0.3,
        selection=gear,
        dates=dates,
        fish=3000,
        class_width=1,
        cv_linf=0.03,
        cv_k=0.02,
    ).data
    table = fw.link_modes(fw.find_modes(data, method=method)).to_frame()
    growth = fw.fabens(table["l1"], table["l2"], table["dt"]).growth
    assert (growth.linf, growth.k) == pytest.approx((40, 0.7), rel=0.12)


def test_modes_that_the_gear_cuts_off_are_not_linked_so_k_is_not_too_low():
    truth, gear = fw.Growth(20, 1, anchor=0.3), fw.LogisticSelection(8, 9)
    dates = [f"2024-{month:02}-15" for month in range(1, 13)]
    data = fw.simulate(
        truth, m=1.5, f=1, selection=gear, dates=dates, fish=1000, class_width=0.5
    ).data
    links = fw.link_modes(fw.find_modes(data))
    table = links.to_frame()
    assert table["l1"].min() > gear.lc
    assert warned(links, "links_proposed", "not linked")
    forced = fw.gulland_holt(table["l1"], table["l2"], table["dt"], linf=20)
    assert forced.growth.k == pytest.approx(1, rel=0.07)


def test_samples_in_percent_give_the_modes_of_the_counts():
    data = fw.example().data
    assert fw.find_modes(fw.to_percent(data)).means == pytest.approx(
        fw.find_modes(data).means, 0.01
    )


def test_the_one_cohort_of_the_fao_example_is_followed_through_every_sample():
    data = shared_lengths("fao_modal_progression")
    modes = fw.find_modes(data, method="automatic")
    assert modes.means == pytest.approx(data.midlengths @ data.counts / data.totals, abs=0.02)
    assert fw.link_modes(modes).pairs == ((0, 1), (1, 2), (2, 3), (3, 4), (4, 5))


@pytest.fixture(scope="module")
def two_dates():
    later = [(mean + 3, sd, n) for mean, sd, n in THREE]
    counts = np.column_stack([shares(THREE), shares(later)])
    dates = ["2024-01-01", "2024-04-01"]
    return fw.find_modes(fw.LengthFrequency(LENGTHS, dates, counts, measured=[1800, 1800]))


def test_a_link_is_named_by_dates_and_nearby_lengths_in_either_order(two_dates):
    linked = fw.link_modes(two_dates, [(("2024-04-01", 27.5), ("2024-01-01", 24))])
    assert linked.to_frame().iloc[0, :3].tolist() == pytest.approx([24, 27, 91 / 365.25], rel=1e-3)
    assert fw.link_modes(two_dates, linked.links).pairs == linked.pairs == ((1, 4),)


def test_doubtful_links_are_explained(two_dates):
    first, second = sorted(set(two_dates.dates))
    assert warned(fw.link_modes(two_dates, [((first, 24), (second, 15))]), "fish_shrank")
    assert warned(fw.link_modes(two_dates, [((first, 18), (second, 27))]), "link_left_out")
    with refused("link_on_one_date"):
        fw.link_modes(two_dates, [((first, 12), (first, 24))])
    with refused("no_such_sample", "2025-01-01"):
        fw.find_modes(two_dates.data, {"2025-01-01": [(10, 14)]})


def test_the_cv_of_linf_is_recovered_where_fish_differ_in_nothing_else():
    stock = fw.simulate(
        fw.Growth(40, 0.5),
        m=1,
        f=0.5,
        fish=3000,
        cv_linf=0.06,
        cv_k=0,
        pulse_sd=0.005,
        class_width=0.5,
    )
    modes = fw.find_modes(stock.data)
    assert fw.cv_of_linf(modes.means, modes.sds, exclude=modes.doubtful_rows).cv == pytest.approx(
        0.06, rel=0.1
    )
    assert warned(fw.cv_of_linf([10, 20, 30, 40], [1, 1.01, 0.99, 1]), "cv_too_high")


@pytest.mark.parametrize("how", ["runs", "trial"])
def test_a_run_over_two_cohorts_is_told_that_it_has_more_fish_than_the_sample(how):
    run = {"runs": [(8, 18)]} if how == "runs" else {"runs": [], "trial": (8, 18)}
    (said,) = fw.bhattacharya(fw.example().data, **run).warnings
    assert (said.code, said.level) == ("component_too_large", "caution")
    assert "140%" in said


def test_a_false_component_is_told_even_if_it_is_a_small_part_of_the_sample():
    data = exact([(10, 1.5, 5000), (30, 1.5, 300), (40, 1.5, 300)])
    assert "component_too_large" in [
        w.code for w in fw.bhattacharya(data, runs=[(25, 45)]).warnings
    ]


@pytest.mark.parametrize("seed", range(5))
def test_true_components_are_not_too_large(seed):
    warnings = fw.bhattacharya(drawn(THREE, seed)).warnings
    assert "component_too_large" not in [each.code for each in warnings]
