import math

import numpy as np
import pytest

import fisat_widgets as fw
from fisat_widgets.data import fishlife
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.lookup import answers, revised
from tests.refusals import refused, warned
from tests.species import GOATFISH

DATA = fw.example().data


def levels(result):
    return {each.code: each.level for each in result.warnings}


def log_sd(history, name):
    low, high = history.interval(name)
    return math.log(high / low) / 3.92


def test_a_species_has_fishlifes_values_and_is_credited(species_table):
    history = fw.life_history(f" {GOATFISH.upper()} (Bleeker, 1855)")
    found = history.linf, history.k, history.tmax, history.m, history.lm
    assert found == pytest.approx((23.26, 0.716, 5.29, 1.254, 13.68), rel=1e-3)
    scatter = fishlife.species_table().scatter[0, 0] ** 0.5
    assert log_sd(history, "linf") == pytest.approx(math.hypot(0.101, scatter), abs=1e-3)
    assert history.basis("k") == "species" and not history.warnings
    assert all(name in " ".join(history.references) for name in ("FishLife", "FishBase"))


def test_a_missing_species_falls_back_to_its_genus_or_family_and_says_so(species_table):
    history = fw.life_history("Upeneus novus")
    assert history.linf == pytest.approx(21.99, abs=0.01) and history.basis("linf") == "genus"
    assert warned(history, "species_from_kin", "genus", "Upeneus")
    assert fw.life_history("Novus novus", family="Mullidae").basis("k") == "family"


def test_a_misspelt_name_gets_a_suggestion(species_table):
    with refused("unknown_species", GOATFISH):
        fw.life_history("Upenius molucensis")
    history = fw.life_history("Upeneus molucensis")
    assert levels(history) == {"species_from_kin": "caution"} and GOATFISH in history.warnings[0]


def test_a_local_value_is_weighed_by_precision_and_moves_the_other_traits(species_table):
    species = fw.life_history(GOATFISH)
    local = fw.life_history(GOATFISH, linf=(19.5, 0.05), source="our survey")
    weights = log_sd(species, "linf") ** -2, 1 / math.log1p(0.05**2)
    wanted = np.average(np.log([species.linf, 19.5]), weights=weights)
    assert local.linf == pytest.approx(math.exp(wanted))
    assert local.k > species.k and local.lm < species.lm
    assert "L∞: our survey" in local.references


def test_a_value_far_from_its_species_is_cautioned(species_table):
    assert levels(fw.life_history(GOATFISH, linf=195)) == {"local_linf_far": "caution"}
    assert not fw.life_history(GOATFISH, linf=195, unit="mm").warnings


def test_an_lm_above_the_species_linf_or_the_longest_fish_is_cautioned_once(species_table):
    for history in (fw.life_history(GOATFISH, lm=25), fw.life_history(lm=18)):
        (doubt,) = history.for_samples(DATA).warnings
        assert (doubt.code, doubt.level) == ("lm_above_linf", "caution")


def test_without_the_table_local_values_and_the_longest_fish_still_work(lose_species_table):
    lose_species_table()
    with refused("no_species_table", "fisat-widgets download"):
        fw.life_history(GOATFISH)
    history = fw.life_history(GOATFISH, linf=(50, 0))
    assert history.lm == pytest.approx(10**-0.0782 * 50**0.8979, rel=1e-3)
    assert history.k is None and levels(history) == {"no_species_table": "caution"}
    from_samples = fw.updated_history(fw.life_history(), data=DATA)
    assert from_samples.basis("linf") == "longest fish"
    assert from_samples.linf == pytest.approx(1.12 * movement(DATA).longest, rel=0.01)


def test_an_invertebrate_is_asked_for_its_own_maturity_and_mortality():
    assert "not_a_fish" in levels(fw.life_history(linf=5, length_type="carapace"))
    assert not fw.life_history(linf=5, lm=3, m=2, length_type="carapace").warnings


def test_units_and_length_types_are_brought_to_those_of_the_samples():
    history = fw.life_history(linf=(195, 0), unit="mm", length_type="total")
    assert history.for_samples(DATA).linf == pytest.approx(19.5)
    forked = history.for_samples(DATA.replace(length_type="fork"))
    assert 17 < forked.linf < 19 and levels(forked) == {"length_types_differ": "caution"}
    assert levels(fw.life_history(linf=195).for_samples(DATA)) == {"history_unlike_samples": "stop"}


def test_a_curve_counts_as_local_values_in_the_unit_of_the_samples():
    in_mm = fw.life_history(lm=110, unit="mm")
    history = fw.updated_history(in_mm, data=DATA, growth=fw.Growth(19.5, 0.9))
    assert (history.linf, history.k, history.lm) == pytest.approx((19.5, 0.9, 11), rel=0.03)
    assert history.basis("k") == "local"


def test_draws_have_the_stated_spread_and_mature_below_linf():
    history = fw.life_history(linf=(20, 0.1), k=(0.9, 0.2))
    draws = history.draw(4000)
    assert draws["k"].quantile([0.025, 0.975]).tolist() == pytest.approx(
        history.interval("k"), rel=0.05
    )
    assert (draws["lm"] < draws["linf"]).all()


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"linf": 20, "lm": 25}, "lm_above_linf"),
        ({"linf": (20, 5)}, "cv_not_a_share|0.1|10%"),
        ({"lm": 20, "lm95": 20}, "lm95_below_lm"),
        ({"linf": 30, "lm95": 20}, "lm95_without_lm"),
        ({"linf_male": 20}, "males_without_linf"),
        ({"linf": 20, "linf_male": 180}, "sexes_too_unlike"),
        ({"k": -1}, "not_positive|k"),
        ({"linf": (1, 2, 3)}, "not_a_pair"),
        ({"linf": 20, "unit": "feet"}, "not_an_option|unit"),
        ({"species": 3}, "wrong_type|species"),
    ],
)
def test_bad_values_are_refused_by_name(values, cause):
    with refused(*cause.split("|")):
        fw.life_history(**values)


def test_local_values_can_be_changed_and_wiped_without_the_table(species_table, lose_species_table):
    first = fw.life_history(GOATFISH, linf=21, lm=12, source="survey")
    wanted = fw.life_history(GOATFISH, linf=(19, 0.05), source="survey")
    lose_species_table()
    changed = revised(first, DATA, linf=(19, 0.05), lm=None)
    assert changed.mean == pytest.approx(wanted.mean) and changed.local == wanted.local
    assert answers(changed, DATA)["linf"] == (19, 0.05)
    assert revised(changed, DATA, species="", linf=None) is None


def test_the_males_linf_and_lm95_follow_the_unit_and_the_type_of_length():
    history = fw.life_history(
        linf=(240, 0), linf_male=(160, 0.05), lm=(100, 0), lm95=130, unit="mm", length_type="total"
    )
    assert history.males == pytest.approx((2 / 3, 0.05)) and history.lm95_over_lm == 1.3
    in_cm = history.for_samples(DATA)
    assert (in_cm.linf_male, in_cm.lm95) == pytest.approx((16, 13))
    forked = history.for_samples(DATA.replace(length_type="fork"))
    assert (forked.linf_male, forked.lm95) == pytest.approx((16 * 0.93, 13 * 0.93))
    table = in_cm.to_frame().set_index("estimate")
    assert table.loc[["L∞ of males", "Lm95"], "value"].tolist() == pytest.approx([16, 13])
    later = fw.life_history(linf=24, lm=10).given(linf_male=160, lm95=130, unit="mm")
    assert (later.males[0], later.lm95_over_lm) == pytest.approx((2 / 3, 1.3))


def test_the_males_linf_is_set_against_the_species_where_there_is_no_local_one(species_table):
    assert fw.life_history(GOATFISH, linf_male=18).linf_male == pytest.approx(18)


def test_lm95_goes_when_its_lm_is_wiped():
    history = fw.life_history(linf=20, lm=10, lm95=13)
    assert revised(history, DATA, lm=11).lm95_over_lm == pytest.approx(13 / 11)
    assert revised(history, DATA, lm95=None).lm95_over_lm is None
    assert revised(history, DATA, lm=None).lm95_over_lm is None


def test_fish_far_longer_than_a_typed_linf_are_a_stop_unless_doubt_or_males_explain_them():
    longest = movement(DATA).longest

    def level(**values):
        return levels(fw.life_history(**values).for_samples(DATA)).get("history_unlike_samples")

    assert level(linf=0.45 * longest) == level(linf=(0.6 * longest, 0.03)) == "stop"
    assert level(linf=(0.6 * longest, 0.15)) == "caution"
    assert level(linf=0.45 * longest, linf_male=longest) is None
