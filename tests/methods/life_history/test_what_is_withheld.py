"""Other animals, other types of length, no unit, and old fish."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fisat_widgets as fw
from fisat_widgets.methods.life_history.traits import any_fish
from fisat_widgets.warning import stops
from tests.refusals import refused, warned
from tests.species import GOATFISH

TRUTH = fw.example()
DATA, CRABS = TRUTH.data, TRUTH.data.replace(length_type="carapace")


def stopped(result):
    return {each.code for each in stops(result.warnings)}


def test_a_carapace_length_takes_the_rules_for_fishes_out_of_a_history():
    history = fw.life_history(linf=19.5, k=0.9).for_samples(CRABS)
    assert not history.is_fish and (history.lm, history.m, history.m_over_k) == (None,) * 3
    assert stopped(history) == {"not_a_fish"}
    # No rule pulls M/K towards 1.5, or Lm towards 0.6 of L∞.
    known = history.given(lm=4, m=4.5).for_samples(CRABS)
    assert (known.lm, known.m_over_k) == pytest.approx((4, 5), rel=0.02) and not stopped(known)
    hoenig = math.exp(1.44 - 0.982 * math.log(3))
    assert history.given(tmax=3).m == pytest.approx(hoenig, rel=0.02)


def test_a_crab_has_z_but_no_m_until_one_is_given_or_an_equation_is_chosen():
    given = {"temperature": 28, "growth": TRUTH.growth}
    fish, crab = fw.assess(DATA, **given), fw.assess(CRABS, **given)
    assert crab.z == pytest.approx(fish.z, rel=0.05) and (crab.m, crab.e) == (None, None)
    assert stopped(crab) == {"m_of_no_fish"}
    asked = fw.assess(CRABS, **given, m="pauly")
    assert asked.m == fish.m and warned(asked, "not_a_fish")


def test_a_named_crab_gets_no_interval_of_m_and_then_a_status_from_its_own_values(species_table):
    named = fw.assess(DATA, species="Portunus pelagicus")
    assert named.z and (named.m, named.status, named.interval("e")) == (None,) * 3
    assert set(named.uncertainty.probabilities.values()) == {None}
    history = fw.life_history("Portunus pelagicus", lm=11, m=TRUTH.m)
    assert warned(fw.assess(DATA, history=history.given(k=0.9)), "not_a_fish", "L∞")
    told = fw.assess(DATA, history=history.given(linf=19.5), gear="flat")
    assert told.status and not told.status.history.is_fish and not warned(told, "not_a_fish")
    assert told.e == pytest.approx(TRUTH.e, abs=0.08)


def test_a_fish_with_a_carapace_is_a_stop(species_table):
    assert stopped(fw.life_history(GOATFISH).for_samples(CRABS)) == {"length_types_differ"}


@pytest.mark.parametrize("measured", ["fork", "standard", "pre-anal", "other"])
def test_a_typed_linf_is_asked_about_where_the_samples_are_not_total_lengths(measured):
    data, history = DATA.replace(length_type=measured), fw.life_history(linf=(19.5, 0.05))
    unsaid = history.for_samples(data)
    level = "caution" if measured == "fork" else "stop"
    assert [(w.code, w.level) for w in unsaid.warnings] == [("length_types_differ", level)]
    assert unsaid.linf == history.linf and unsaid.interval("linf") < history.interval("linf")
    assert not fw.life_history(linf=19.5, length_type=measured).for_samples(data).warnings
    assert not history.for_samples(DATA.replace(length_type="total")).warnings


def test_standard_lengths_get_no_status_until_the_type_of_a_typed_linf_is_given():
    data = fw.convert_lengths(DATA, slope=0.83, length_type="standard")
    values = {"linf": (TRUTH.growth.linf, 0.05), "k": TRUTH.growth.k, "m": TRUTH.m, "lm": 11}
    unsaid = fw.assess(data, history=fw.life_history(**values), gear="flat")
    assert unsaid.status is None and stopped(unsaid) == {"length_types_differ"}
    said = fw.assess(data, history=fw.life_history(**values, length_type="total"), gear="flat")
    assert said.status and said.e == pytest.approx(TRUTH.e, abs=0.08)


def test_a_total_linf_allows_for_any_share_that_a_pre_anal_length_may_be():
    history = fw.life_history(linf=(45, 0.05), lm=(27, 0.05), length_type="total")
    found = history.for_samples(DATA.replace(length_type="pre-anal"))
    low, high = found.interval("linf")
    assert low < 0.25 * 45 and high > 0.7 * 45 and warned(found, "length_types_differ")
    assert found.lm / found.linf == pytest.approx(history.lm / history.linf)


def test_a_typed_curve_is_doubted_for_standard_lengths():
    result = fw.assess(DATA.replace(length_type="standard"), 28, growth=TRUTH.growth)
    assert ("curve_length_type", "caution") in {(w.code, w.level) for w in result.warnings}


@pytest.mark.parametrize(
    ("old", "new", "slope"),
    [
        ("standard", "total", 0.8),
        ("total", "fork", 1.1),
        ("fork", "standard", 1.1),
        (None, "total", 0.8),
    ],
)
def test_a_conversion_the_wrong_way_is_refused_with_the_right_slope(old, new, slope):
    data = DATA.replace(length_type=old)
    with refused("conversion_reversed", f"{1 / slope:.4g}"):
        fw.convert_lengths(data, slope=slope, length_type=new)
    assert fw.convert_lengths(data, slope=1 / slope, length_type=new).length_type == new


def test_what_needs_the_unit_is_withheld_without_it(species_table):
    bare = fw.convert_unit(DATA, "mm").replace(unit=None)
    curve = TRUTH.growth.replace(linf=195)
    result = fw.assess(bare, 28, growth=curve)
    assert result.z and (result.m, result.e) == (None, None) and stopped(result) == {"unit_assumed"}
    assert fw.assess(bare, growth=curve, m="jensen").m == pytest.approx(1.5 * curve.k)
    assert "pauly" in fw.compare_m(curve, 28, use="jensen").gaps
    assert "unit_assumed" in stopped(fw.life_history("Mullidae").for_samples(bare))


def test_a_limit_gives_the_moments_of_a_truncated_normal():
    mean, sd = any_fish().of("tmax")
    found = any_fish().bounded("tmax", 18, 0, 1).of("tmax")
    wanted = stats.truncnorm((math.log(18) - mean) / sd, np.inf, mean, sd)
    assert found == pytest.approx((wanted.mean(), wanted.std()))


@pytest.mark.parametrize("growth", [None, TRUTH.growth])
def test_a_fish_of_18_years_informs_the_oldest_age_and_m(species_table, growth):
    def stock(oldest):
        ages = np.append(np.linspace(0.3, 1.5, 29), oldest)
        table = pd.DataFrame({"age": ages, "length": TRUTH.growth.length(ages)})
        return fw.Stock(DATA, species=GOATFISH, ages=table, growth=growth)

    young, old = stock(1.5), stock(18)
    history = fw.LifeHistoryPanel(old).result
    assert history.tmax > 18 and history.basis("tmax") == "aged fish"
    assert math.exp(-18 * old.m) > 1e-4 and warned(old, "oldest_aged_fish", "18")
    plain = fw.Stock(DATA, species=GOATFISH, growth=TRUTH.growth)
    assert young.m == pytest.approx(plain.m, rel=0.1) and not warned(young, "oldest_aged_fish")
