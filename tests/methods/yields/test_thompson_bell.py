import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fisat_widgets as fw
from fisat_widgets.methods.yields.examples import simulated_fishery
from tests.reference import expected, shared_table
from tests.refusals import refused, warned
from tests.steady import steady_catch

GROWTH, GEAR = fw.Growth(linf=30, k=0.6), fw.LogisticSelection(8, 9.5)
EFFORTS = st.floats(0, 20, allow_subnormal=False)


def steady_vpa(gear=GEAR, f=1.4):
    data = steady_catch(GROWTH, 0.9, f, gear, classes=120)
    return fw.length_vpa(data, GROWTH, 0.9, terminal_f=f, raising=1, a=0.01, b=3)


def test_the_senegal_hake_at_three_efforts():
    hake, known = shared_table("hake"), expected("thompson_bell", "hake")
    species = {"species": ["hake"], "linf": [130], "k": [0.1], "m": [0.28]}
    species |= {"winf": [0.01 * 130**3], "recruits": [1000 * known["recruits"]]}
    table = (
        hake.drop(columns="count").rename(columns={"midlength": "length"}).assign(species="hake")
    )
    found = [
        fw.multispecies_thompson_bell(species, table, effort=effort, method="jones")
        for effort in known["multiplier"]
    ]
    assert [each.total_yield for each in found] == pytest.approx(known["yield"])
    assert [each.total_biomass for each in found] == pytest.approx(known["biomass"])
    assert [each.total_value / 1000 for each in found] == pytest.approx(known["value"])


@given(
    st.lists(st.integers(0, 10**5), max_size=8),
    st.floats(0.1, 3),
    st.floats(0.05, 4),
    st.booleans(),
    st.sampled_from(["exact", "jones"]),
)
def test_the_present_effort_returns_the_vpas_catch(middle, m, f, plus, method):
    counts = [3, *middle, 7]
    data = fw.LengthFrequency(5 + 2 * np.arange(len(counts)), ["2024-01-01"], counts)
    vpa = fw.length_vpa(data, GROWTH, m, terminal_f=f, plus_group=plus, method=method)
    result = fw.thompson_bell(vpa)
    assert result.catch[0] == pytest.approx(counts, rel=1e-6)
    assert result.total_biomass == pytest.approx(vpa.biomass.sum())
    assert result.against_effort.biomass.min() >= 0


@given(st.lists(st.integers(1, 10**5), min_size=2, max_size=8), st.floats(0.1, 2), st.booleans())
def test_the_present_effort_returns_an_age_vpas_catch(counts, m, plus):
    ages = np.arange(len(counts)) / 4
    vpa = fw.age_vpa(pd.DataFrame({"age": ages, "n": counts}), m, terminal_f=1, plus_group=plus)
    assert fw.age_thompson_bell(ages, 1 + ages, vpa=vpa).catch[0] == pytest.approx(counts)


def test_effort_mesh_and_msy_agree_with_beverton_and_holt():
    def per_recruit(lc):
        return fw.yield_per_recruit(GROWTH, 0.9, selection=GEAR, lc=lc, a=0.01, b=3)

    # The steady stock has a million recruits, so its tonnes are grams per recruit.
    result = fw.thompson_bell(steady_vpa(), effort=1.5, mesh=1.25, selection=GEAR)
    model = per_recruit(10)
    assert result.total_yield == pytest.approx(model.yield_at(2.1), rel=0.002)
    assert result.effort_at_msy * 1.4 == pytest.approx(model.f_max, rel=0.02)
    assert result.msy == pytest.approx(model.yield_at(model.f_max), rel=0.005)
    sizes = np.arange(15, 21, 0.1)
    best = sizes[np.argmax([per_recruit(lc).yield_at(2.1) for lc in sizes])]
    assert 8 * result.best_mesh == pytest.approx(best, abs=0.15)


def test_dearer_large_fish_put_the_greatest_value_at_less_effort():
    vpa = steady_vpa()
    result = fw.thompson_bell(vpa, prices=(1, 4), price_limits=[18])
    large = vpa.yields[vpa.midlengths > 18].sum()
    assert result.total_value == pytest.approx(1000 * (vpa.yields.sum() + 3 * large))
    assert result.effort_at_greatest_value < result.effort_at_msy
    assert result.greatest_value >= result.against_effort.values.max()


def test_a_curve_without_a_maximum_does_not_report_its_edge():
    result = fw.thompson_bell(steady_vpa(fw.LogisticSelection(22, 22.2)), prices=1)
    assert (result.msy, result.effort_at_msy, result.greatest_value) == (None, None, None)
    assert warned(result, "no_maximum_yield")


def test_stray_small_fish_do_not_explode_under_a_smaller_mesh():
    vpa = steady_vpa(fw.LogisticSelection(8, 11))
    result = fw.thompson_bell(vpa, mesh=0.4, selection=fw.LogisticSelection(8, 8.2))
    assert result.total_yield > fw.yield_per_recruit(GROWTH, 0.9, lc=0, winf=270).yield_at(1.4)
    assert warned(result, "smaller_mesh")


def test_kuwait_shrimp_by_month_equal_the_sums_done_one_at_a_time():
    table, alive, tonnes, money = shared_table("kuwait_shrimp"), 1e6, 0, 0
    for row in table.itertuples():
        f = 0.8 * row.F
        dead = alive * (1 - np.exp(-(f + 3) / 12))
        kg = dead * f / (f + 3) * row.weight / 1000
        alive, tonnes, money = alive - dead, tonnes + kg / 1000, money + kg * row.price
    result = fw.age_thompson_bell(
        table.age_months / 12,
        table.weight,
        f=table.F,
        m=3,
        recruits=1e6,
        prices=table.price,
        effort=0.8,
    )
    assert (result.total_yield, result.total_value) == pytest.approx((tonnes, money))


def test_fleets_by_age_share_the_catch_as_their_f():
    f = {"Nets": [0.2, 0.2], "Lines": [0.6, 0.6]}
    result = fw.age_thompson_bell([1, 2], [50, 50], f=f, m=0.2, recruits=1e6, plus_group=True)
    assert result.by_fleet().yield_t.tolist() == pytest.approx([10, 30])


@given(EFFORTS, EFFORTS, st.floats(0.3, 4), st.sampled_from([None, "Trawl", "Longline"]))
def test_fleets_and_species_add_up_and_no_more_are_caught_than_recruit(trawl, line, mesh, fleet):
    species, table = simulated_fishery()
    effort = {"Trawl": trawl, "Longline": line}
    result = fw.multispecies_thompson_bell(species, table, effort=effort, mesh=mesh, fleet=fleet)
    for parts in (result.by_fleet(), result.by_species()):
        assert parts.yield_t.sum() == pytest.approx(result.total_yield)
        assert parts.value.sum() == pytest.approx(result.total_value)
    for curve in (result.against_effort, result.against_mesh):
        assert curve.fleet_yields.sum(axis=1) == pytest.approx(curve.yields)
        assert curve.species_biomass.min() >= 0
    assert np.all(result.catch.sum(axis=1) <= species.recruits)


def test_efforts_are_the_same_as_scaled_columns_whichever_fleet_the_curves_vary():
    species, table = simulated_fishery()
    scaled = fw.multispecies_thompson_bell(species, table.assign(Trawl=table.Trawl * 0.4))
    for fleet in (None, "Trawl", "Longline"):
        result = fw.multispecies_thompson_bell(species, table, effort={"Trawl": 0.4}, fleet=fleet)
        assert result.by_fleet().yield_t.tolist() == pytest.approx(
            scaled.by_fleet().yield_t.tolist()
        )


def test_a_larger_trawl_mesh_leaves_more_for_the_longline():
    now, later = (
        fw.multispecies_thompson_bell(*simulated_fishery(), mesh=mesh, fleet="Trawl").by_fleet()
        for mesh in (1, 3)
    )
    assert later.yield_t[0] < now.yield_t[0] and later.yield_t[1] > 2 * now.yield_t[1]


def test_species_with_unequal_classes_in_any_order_give_what_each_gives_alone():
    species, table = simulated_fishery()
    table = table.drop(index=[0, 9, 10, 11, 23]).sample(frac=1, random_state=0)
    together = fw.multispecies_thompson_bell(species, table, mesh=1.3).by_species()
    for row, name in enumerate(species.species):
        alone = fw.multispecies_thompson_bell(
            species.iloc[[row]], table[table.species == name], mesh=1.3
        )
        assert together.yield_t[row] == pytest.approx(alone.total_yield)
        assert together.biomass_t[row] == pytest.approx(alone.total_biomass)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda s, t: (s, t.drop(index=4)), "uneven_steps|5 (Species 1)"),
        (lambda s, t: (s[:2], t), "unknown_species|Species 3"),
        (lambda s, t: (s, t[:24]), "too_few_rows"),
        (lambda s, t: (s, t.assign(length=10 * t.length)), "class_above_linf"),
        (lambda s, t: (s.drop(columns="winf"), t), "column_missing|'winf'"),
        (lambda s, t: (s.assign(m=[1, "x", 1]), t), "not_a_number|2 (| m "),
        (lambda s, t: (s.assign(price=[1, None, 1]), t), "price_blank"),
        (lambda s, t: (s.assign(l75=s.l50), t), "l75_below_l50|l75"),
        (lambda s, t: (s, t.assign(Trawl=-1)), "out_of_range|Trawl"),
        (lambda s, t: (s, t.assign(Trawl=0, Longline=0)), "no_catch"),
        (lambda s, t: (s, t[["species", "length"]]), "no_fleets"),
    ],
)
def test_a_bad_table_gets_its_row_and_cause(spoil, words):
    with refused(*words.split("|")):
        fw.multispecies_thompson_bell(*spoil(*simulated_fishery()))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fw.thompson_bell(steady_vpa(), mesh=1.2), "selection_needed"),
        (lambda: fw.thompson_bell(steady_vpa(), prices=(1, 2)), "unequal_lengths|price_limits"),
        (lambda: fw.thompson_bell(steady_vpa(), effort=-1), "out_of_range|effort"),
        (
            lambda: fw.thompson_bell(steady_vpa(), selection=fw.LogisticSelection(80, 90)),
            "curve_unlike_lengths",
        ),
        (lambda: fw.age_thompson_bell([1, 2, 4], [1, 2, 3], f=1, m=1, recruits=1), "uneven_steps"),
        (lambda: fw.age_thompson_bell([1, 2], [1, 2]), "value_needed|recruits"),
        (
            lambda: fw.multispecies_thompson_bell(*simulated_fishery(), effort={"x": 1}),
            "unknown_fleet",
        ),
    ],
)
def test_bad_arguments_get_their_cause(call, words):
    with refused(*words.split("|")):
        call()
