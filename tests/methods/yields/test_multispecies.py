import pytest

import fisat_widgets as fw
from tests.refusals import refused, warned

SMALLEST = "S. insidiator"


def percent(result, tonnes):
    return round(100 * tonnes / result.present_yield, 1)


def test_murtys_four_species_as_recomputed_from_his_tables():
    # He prints 128% of the effort for 100.6% of the yield, and 96% of the mesh. The tops are flat.
    result = fw.multispecies_yield(fw.kakinada_trawl())
    assert result.total_yield == pytest.approx(1313)
    assert (round(result.effort_at_msy, 2), percent(result, result.msy)) == (1.34, 100.7)
    assert round(result.best_mesh, 2) == 0.99
    printed = fw.multispecies_yield(fw.kakinada_trawl(), effort=1.28)
    assert printed.total_yield == pytest.approx(result.msy, rel=1e-3)


def test_murtys_three_larger_species_as_recomputed_from_his_tables():
    # He prints 88% (94% in the abstract) of the effort, and 135% of the mesh for over 110%.
    result = fw.multispecies_yield(fw.kakinada_trawl(), exclude=[SMALLEST])
    assert (round(result.effort_at_msy, 2), round(result.best_mesh, 2)) == (0.90, 1.33)
    assert percent(result, result.yield_at_best_mesh) == 110.7


def test_the_smallest_species_alone_has_no_maximum_as_murty_found():
    result = fw.multispecies_yield(fw.kakinada_trawl().tail(1))
    assert result.msy is None and warned(result, "no_maximum_yield")


def test_the_bundled_catches_give_murtys_printed_averages():
    means = fw.kakinada_trawl("catches").drop(columns="year").mean().tolist()
    printed = [14399, 9498, 2670, 365, 192, 389, 367, 50887, 373788]
    assert means == pytest.approx(printed, abs=0.51)


@pytest.mark.parametrize("ogive", [False, True])
def test_each_species_is_its_recruits_times_its_own_yield_per_recruit(ogive):
    table = fw.kakinada_trawl().assign(b=[3, 2.8, 3, 3.2], l75=lambda t: 1.2 * t.lc, price=2)
    result = fw.multispecies_yield(table, effort=0.7, mesh=1.2, ogive=ogive)
    for row, recruits, tonnes in zip(
        table.itertuples(), result.recruits, result.by_species().yield_t, strict=True
    ):
        gear = fw.LogisticSelection(row.lc, row.l75) if ogive else None
        details = {"winf": row.winf, "b": row.b, "tr": row.tr, "tmax": row.tmax}
        growth = fw.Growth(row.linf, row.k, t0=row.t0)
        model = fw.yield_per_recruit(growth, row.m, lc=1.2 * row.lc, selection=gear, **details)
        assert tonnes == pytest.approx(recruits * model.yield_at(0.7 * row.f) / 1e6, rel=1e-4)
    assert result.total_value == pytest.approx(2000 * result.total_yield)


def test_a_mesh_that_no_fish_of_a_species_outgrows_catches_none_of_it():
    yields = fw.multispecies_yield(fw.kakinada_trawl(), mesh=1.6).by_species().yield_t
    assert yields[3] == 0 and yields[:3].min() > 0


def test_an_assumed_ogive_and_the_capture_of_immature_fish_are_said():
    result = fw.multispecies_yield(fw.kakinada_trawl(), ogive=True, mesh=1.3)
    assert warned(result, "l75_assumed", 1.1)
    assert [name for name in result.species if warned(result, "lc_below_maturity", name)] == [
        "L. bindus"
    ]


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        ({"lc": 130}, {}, "length_above_linf|4 (S. insidiator)|Lc"),
        ({"f": 0}, {}, "not_positive| f "),
        ({"tmax": 0.6}, {}, "tmax_too_low"),
        ({"species": "One"}, {}, "repeated_row"),
        ({}, {"exclude": ["Cod"]}, "not_an_option|exclude"),
        ({"species": list("abcd")}, {"exclude": list("abcd")}, "nothing_left"),
    ],
)
def test_bad_input_gets_its_cause(columns, options, words):
    with refused(*words.split("|")):
        fw.multispecies_yield(fw.kakinada_trawl().assign(**columns), **options)
