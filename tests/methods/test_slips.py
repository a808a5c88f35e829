"""Slips that would give a plausible but wrong mortality, population or yield."""

import pytest

import fisat_widgets as fw
from fisat_widgets.methods.yields.examples import simulated_fishery
from tests.refusals import warned

STOCK = fw.example()
DATA, GROWTH, GEAR = STOCK.data, STOCK.growth, STOCK.selection
AGES = fw.read_table(fw.template("catch_at_age").encode(), "catch_at_age")
NETS = fw.read_table(fw.template("gillnet").encode(), "gillnet")
SPECIES, F_AT_LENGTH = simulated_fishery()
MURTY = fw.kakinada_trawl()
BY_AGE = {"ages": [1, 2], "weights": [10, 50], "f": [0.2, 0.5], "m": 0.3, "recruits": 1e6}


def gear(scale):
    return fw.LogisticSelection(7.5 * scale, 8.2 * scale)


@pytest.mark.parametrize(
    "method",
    [
        lambda s: fw.yield_per_recruit(GROWTH, 1.9, lc=8 * s, winf=80),
        lambda s: fw.spawning_potential(GROWTH, 1.9, lc=8, lm=11 * s),
        lambda s: fw.spawning_potential(GROWTH, 1.9, selection=gear(s), lm=11),
        lambda s: fw.length_indicators(DATA, GROWTH, 1.9, lm=11 * s),
        lambda s: fw.relative_yield(2, selection=gear(s), linf=19.5),
        lambda s: fw.thompson_bell(fw.length_vpa(DATA, GROWTH, 1.9), selection=gear(s)),
        lambda s: fw.age_thompson_bell(**BY_AGE, lengths=[9, 15], selection=gear(s)),
        lambda s: fw.multispecies_yield(MURTY.assign(lc=MURTY.lc * s)),
        lambda s: fw.multispecies_thompson_bell(SPECIES.assign(l50=SPECIES.l50 * s), F_AT_LENGTH),
    ],
)
def test_a_length_in_centimetres_among_millimetres_is_doubted(method):
    assert warned(method(0.1), "unit_slip")
    assert not warned(method(1), "unit_slip")


@pytest.mark.parametrize(
    "method",
    [
        lambda data: fw.length_vpa(data, GROWTH, 1.9),
        lambda data: fw.length_age_vpa(data, GROWTH, 1.9),
        lambda data: fw.length_indicators(data, GROWTH, 1.9, lm=11),
        lambda data: fw.m_from_selection(data, GROWTH, GEAR),
        lambda data: fw.capture_probabilities(fw.catch_curve(data, GROWTH)),
    ],
)
def test_methods_that_need_the_catch_doubt_corrected_samples(method):
    assert method(fw.correct_for_selection(DATA, GEAR)).warnings[0].code == "needs_uncorrected"
    assert not warned(method(DATA), "needs_uncorrected")


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("plus_group", lambda: fw.chapman_robson(AGES, plus_group="no")),
        ("plus_group", lambda: fw.age_thompson_bell(**BY_AGE, plus_group="no")),
        (
            "plus_group",
            lambda: fw.multispecies_thompson_bell(SPECIES, F_AT_LENGTH, plus_group="no"),
        ),
        ("search_linf", lambda: fw.jones_van_zalinge(DATA, GROWTH, search_linf="no")),
        ("improved", lambda: fw.m_from_selection(DATA, GROWTH, GEAR, improved="no")),
        ("log", lambda: fw.baranov_holt(NETS, log="no")),
        ("ogive", lambda: fw.multispecies_yield(MURTY, ogive="no")),
        ("fish", lambda: fw.pauly_m(GROWTH, 28, fish="no")),
        ("fish", lambda: fw.compare_m(GROWTH, 28, fish="no")),
        ("unit", lambda: fw.compare_m(GROWTH, 28, unit="millimetres", tmax=4)),
        ("length_type", lambda: fw.pauly_m(GROWTH, 28, length_type="Carapace")),
        ("first_age", lambda: fw.chapman_robson(AGES, -1)),
        ("others", lambda: fw.compare_z(fw.catch_curve(DATA, GROWTH), fw.hoenig_z(4))),
        ("exclude", lambda: fw.multispecies_yield(MURTY, exclude=1)),
        ("names", lambda: fw.correct_misclassification([6, 4], [[4, 1], [1, 4]], names=1)),
        ("terminal_f", lambda: fw.length_age_vpa(DATA, GROWTH, 1.9, terminal_f=1e6)),
        ("terminal_f", lambda: fw.age_vpa(AGES, 0.3, terminal_f=1e6)),
        ("^b ", lambda: fw.length_vpa(DATA, GROWTH, 1.9, b=[3, 3])),
    ],
)
def test_a_bad_option_is_refused_by_name(name, method):
    with pytest.raises(fw.InputError, match=name):
        method()
