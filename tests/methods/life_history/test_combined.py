from functools import cache

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.life_history.evidence import posterior_of
from tests.benchmarks import real_growth
from tests.reference import shared_path
from tests.refusals import refused, warned

TRUTH = fw.Growth(40, 0.5)


@cache
def samples(pulses=1):
    return fw.simulate(TRUTH, m=0.8, f=0.6, pulses=pulses, seed=1).data.replace(unit="cm")


def aged(count=60):
    random = np.random.default_rng(0)
    ages = random.uniform(0.5, 6, count)
    return pd.DataFrame({"age": ages, "length": TRUTH.length(ages) + random.normal(0, 1.2, count)})


def tagged(count=60):
    random = np.random.default_rng(0)
    first, years = random.uniform(10, 35, count), random.uniform(0.3, 2, count)
    second = first - (TRUTH.linf - first) * np.expm1(-TRUTH.k * years)
    return pd.DataFrame({"l1": first, "l2": second + random.normal(0, 0.5, count), "dt": years})


def levels(fit):
    return {each.code: each.level for each in fit.warnings if each.level != "note"}


def holds(fit, **truths):
    return all(fit.interval(name)[0] < x < fit.interval(name)[1] for name, x in truths.items())


def test_the_grid_gives_back_a_narrow_slanting_normal():
    def density(x, y):
        return -(((x - 3) / 0.05) ** 2 + ((y + 2 * x - 5) / 0.02) ** 2) / 2

    x, y = posterior_of(density, (1, 7), (-6, 4)).draw(4000, np.random.default_rng(0))
    assert (x.mean(), y.mean()) == pytest.approx((3, -1), abs=0.002)
    assert (x.std(), (y + 2 * x).std()) == pytest.approx((0.05, 0.02), rel=0.15)


def test_moving_modes_correct_a_rough_life_history():
    fit = fw.combined_growth(samples(), fw.life_history(linf=(45, 0.3), k=(0.25, 0.6)))
    assert fit.rate == pytest.approx(TRUTH.k * (TRUTH.linf - fit.median_length), rel=0.12)
    assert holds(fit, linf=40, k=0.5) and not levels(fit)
    assert list(fit.to_frame()["source"]) == ["Life history", "Longest fish", "Modes", "Combined"]


def test_modes_count_for_less_when_they_fix_the_pace_less_well():
    def span(**sampling):
        data = fw.simulate(TRUTH, m=0.8, f=0.6, seed=1, **sampling).data
        modes = fw.combined_growth(data, fw.life_history(linf=(40, 0.1))).sources["Modes"].rate
        return modes.high / modes.low

    assert span(fish=500) < 0.9 * span(fish=60, cv_linf=0.15, pulse_sd=0.15)


def test_modes_in_too_few_classes_for_the_likelihood_fit_are_still_read():
    data = fw.simulate(fw.Growth(40, 1.5), m=2, f=1, class_width=10, seed=1).data
    with refused("too_few_classes", "6"):
        fw.likelihood_growth(data)
    fit = fw.combined_growth(data, fw.life_history(linf=(40, 0.1)))
    assert "Modes" in fit.sources and holds(fit, k=1.5)


def test_a_life_history_keeps_its_own_interval():
    history = fw.life_history(linf=(40, 0.02), k=(0.5, 0.3))
    fit = fw.combined_growth(samples(0), history)
    assert fit.interval("k") == pytest.approx(history.interval("k"), rel=0.04)


@pytest.mark.parametrize("evidence", [{"ages": aged()}, {"tags": tagged()}])
def test_ages_or_tags_fix_growth_where_no_modes_move(evidence):
    fit = fw.combined_growth(samples(0), **evidence)
    assert (fit.growth.linf, fit.growth.k) == pytest.approx((40, 0.5), rel=0.07)
    assert holds(fit, linf=40, k=0.5) and not levels(fit)
    assert fit.history.basis("k") == "combined growth"
    assert fit.history.k == pytest.approx(fit.growth.k, rel=0.02)


def test_with_nothing_to_fix_the_pace_growth_is_stopped():
    fit = fw.combined_growth(samples(0), fw.life_history(linf=40))
    assert levels(fit) == {"growth_unknown": "stop"} and not fit.estimable


def test_a_mean_length_that_swings_with_the_season_is_not_read_as_growth():
    data = samples(0)
    size = (data.midlengths[:, None] - 22) / 8
    met = data.counts * np.exp(0.7 * size.clip(-2, 2) * np.sin(2 * np.pi * data.times))
    swinging = data.replace(counts=(met * data.totals / met.sum(axis=0)).round())
    assert "Modes" not in fw.combined_growth(swinging, fw.life_history(k=0.5)).sources


def test_one_bad_source_does_not_decide_and_the_conflict_is_named():
    fit = fw.combined_growth(samples(), fw.life_history(linf=40, k=(2, 0.1)), aged())
    assert fit.growth.k == pytest.approx(0.5, rel=0.12)
    assert levels(fit) == {"growth_sources_disagree": "caution"}
    assert {pair.one for pair in fit.conflicts} == {"Life history"}


def test_a_species_curve_says_less_of_fish_that_stay_far_below_its_linf(species_table):
    cod, young = fw.life_history("Gadus morhua"), samples(0)
    widths = [
        np.divide(*fw.combined_growth(data, cod, modes=False).interval("rate")[::-1])
        for data in (young, young.replace(midlengths=3 * young.midlengths))
    ]
    assert widths[0] > 1.3 * widths[1]


def test_m_follows_k_in_the_draws_unless_it_is_known():
    fit = fw.combined_growth(samples(0), fw.life_history(m_over_k=(2, 0.05)), aged())
    assert fit.m == pytest.approx(2 * fit.growth.k, rel=0.03)
    known = fw.combined_growth(samples(0), fw.life_history(m=(0.7, 0.02)), aged())
    assert known.m == pytest.approx(0.7, rel=0.01)


def test_millimetres_give_the_same_answer_and_a_seed_the_same_draws():
    data, history = samples(), fw.life_history(linf=42, k=0.45)
    fit = fw.combined_growth(data, history, aged())
    assert fit.draws.equals(fw.combined_growth(data, history, aged()).draws)
    in_cm = aged()
    in_cm.attrs["unit"] = "cm"
    other = fw.combined_growth(
        data.replace(midlengths=10 * data.midlengths, unit="mm"), history, in_cm
    )
    wanted = fit.growth.linf * 10, fit.growth.k, fit.m
    assert (other.growth.linf, other.growth.k, other.m) == pytest.approx(wanted, rel=0.01)


def test_a_mistyped_length_is_left_out_and_named():
    ages = aged()
    ages.loc[4, "length"] *= 10
    fit = fw.combined_growth(samples(0), ages=ages)
    assert fit.growth.k == pytest.approx(0.5, rel=0.07)
    assert warned(fit, "strays_left_out", " 5 ")


@pytest.mark.parametrize("pulses", [0, 1])
@pytest.mark.parametrize("history", [None, fw.life_history(linf=40, k=0.5)])
def test_times_in_months_are_named(pulses, history):
    ages, tags = aged().eval("age = 12 * age"), tagged().eval("dt = 12 * dt")
    for evidence in ({"ages": ages}, {"tags": tags}):
        fit = fw.combined_growth(samples(pulses), history, **evidence)
        assert fit.warnings[0].code == "ages_not_in_years"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"ages": aged().eval("length = 10 * length")}, "table_unit_differs"),
        ({"ages": aged().eval("length = length / 10")}, "table_unit_differs"),
        ({"tags": tagged() * [10, 10, 1]}, "table_unit_differs"),
        ({"ages": aged().eval("age = 365 * age")}, "ages_not_in_years"),
        ({"ages": aged().rename(columns={"age": "umur"})}, "column_missing|age"),
        ({"ages": aged().head(0)}, "not_a_flat_list|age"),
        ({"ages": aged().assign(length=np.nan)}, "not_a_number|length (row 1)"),
        ({"ages": "otoliths.csv"}, "wrong_type|ages"),
        ({"history": "Upeneus"}, "wrong_type|history"),
        ({"modes": "no"}, "wrong_type|modes"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, cause):
    with refused(*cause.split("|")):
        fw.combined_growth(samples(), **arguments)


def test_every_figure_is_drawn_with_and_without_ages():
    for fit in (fw.combined_growth(samples()), fw.combined_growth(samples(), ages=aged(3))):
        for view in ("Growth rate by each source", "L∞ by each source", "Growth curve"):
            assert fit.plot(view).axes[0].has_data()


def test_real_stocks_meet_the_targets(species_table):
    shared_path("aged")
    rows = [
        real_growth.scored(row, "", data, fw.life_history(row.species))
        for row, data, _ in real_growth.series()
    ]
    found = real_growth.summary(pd.DataFrame(rows))
    assert found["blunders"] <= 0.12 and found["interval holds"] >= 0.85
    assert found["median error"] <= 0.2 and found["median width"] <= 5
