import math
import re

import pytest

import fisat_widgets as fw
from fisat_widgets.app.analyses import with_analyses
from fisat_widgets.panels.vpa import CATCHES
from tests.refusals import assert_shows, codes, doubts, refused, told


@pytest.fixture
def stock():
    return fw.Stock(growth=fw.example().growth)


def test_thompson_bell_follows_the_vpa_whether_or_not_its_panel_was_opened(stock):
    panel = fw.ThompsonBellPanel(stock, prices=[3])
    assert not panel.result.raised and "sample_only" in codes(panel.result.warnings)
    fw.LengthVPAPanel(stock, counts="annual_tonnes", annual_tonnes=200)
    assert (panel.result.total_yield, panel.result.total_value) == pytest.approx((200, 600_000))
    panel.pick("mesh", (1.234, 0))
    assert panel.result.mesh == 1.23


def test_size_grades_can_be_typed_one_box_at_a_time(stock):
    panel = fw.ThompsonBellPanel(stock)
    panel.set(prices=[1, 3])
    assert_shows(panel, "unequal_lengths", "price_limits")
    panel.set(price_limits=[12])
    assert not panel.error and 1 < panel.result.total_value / panel.result.total_yield / 1000 < 3


def test_by_age_takes_the_age_vpa_or_the_tables_own_f(stock):
    panel = fw.AgeThompsonBellPanel(stock)
    vpa = fw.AgeVPAPanel(stock, raising=1000).result
    f, z = vpa.mean_f[0], vpa.mean_f[0] + 0.3
    assert panel.result.catch[0, 0] == pytest.approx(vpa.recruits * f / z * (1 - math.exp(-z)))
    assert told(doubts(panel), "example_table").count(CATCHES.example_name) == 1
    panel.set(weight_at_age=b"age,weight\n" + b"".join(b"%d,50\n" % age for age in range(1, 9)))
    assert CATCHES.example_name in told(doubts(panel), "example_table")
    panel.set(weight_at_age=b"age,weight (kg),F\n1,50,0.8\n2,50,0.8\n")
    assert_shows(panel, "unequal_ages", "1, 2, 3")
    panel.set(source="table", m=0.2, plus_group=True)
    assert panel.result.total_yield == pytest.approx(40)
    assert "kg" in told(doubts(panel), "weight_unit_slip") and "recruits_assumed" in codes(
        doubts(panel)
    )


def test_by_age_changes_the_mesh_once_it_has_an_ogive(stock):
    panel = fw.AgeThompsonBellPanel(stock)
    with refused("selection_needed"):
        panel.set(mesh=1.2)
    panel.set(l50=28, l75=31.3)
    young = panel.result.catch[0, 0]
    panel.set(mesh=1.2)
    assert panel.result.catch[0, 0] < 0.5 * young


def test_each_fleet_has_a_slider_and_a_click_scales_them_together(stock):
    panel = fw.FleetsPanel(stock, effort_trawl=0.5)
    panel.pick("effort", (2, 0))
    assert (panel.settings["effort_trawl"], panel.settings["effort_longline"]) == (1, 2)
    panel.set(effort_trawl=0)
    assert panel.result.by_fleet().yield_t.tolist() == pytest.approx([0, panel.result.total_yield])


def test_the_templates_can_be_pasted_as_they_are(stock):
    for panel in (fw.FleetsPanel(stock), fw.MultispeciesPanel(stock)):
        tables = [each for each in panel.controls(stock.sheet) if hasattr(each, "kind")]
        panel.set(**{table.name: table.kind.template.encode() for table in tables})
        assert panel.result.species == ("Small fish", "Large fish") and not panel.error


def test_a_column_that_the_reader_left_out_is_a_warning(stock):
    panel = fw.FleetsPanel(stock)
    panel.set(fleet_f=panel.settings["fleet_f"].assign(Total=0.5).to_csv(index=False).encode())
    assert "Total" in told(doubts(panel), "left_out_columns")


def test_the_vpas_of_two_stocks_can_be_gathered_into_one_fishery(stock):
    panel = fw.FleetsPanel(stock)
    with refused("sample_only"):
        panel.add_vpa()
    for name, tonnes in (("goatfish", 300), ("snapper", 70)):
        stock.load(fw.example(name).data, temperature=27, growth=fw.example(name).growth)
        fw.LengthVPAPanel(stock, counts="annual_tonnes", annual_tonnes=tonnes).close()
        panel.add_vpa()
    assert panel.result.by_species().yield_t.tolist() == pytest.approx([300, 70])


def test_species_are_switched_off_by_name_but_never_all(stock):
    panel = fw.MultispeciesPanel(stock, use_s_insidiator=False)
    assert round(panel.result.best_mesh, 2) == 1.33
    with refused("nothing_left"):
        panel.set(use_n_japonicus=False, use_j_carutta=False, use_l_bindus=False)


def test_yield_in_grams_starts_at_the_stock_and_a_click_moves_f_and_lc(stock):
    panel = fw.YieldPerRecruitPanel(stock)
    assert (panel.result.f, panel.result.lc) == pytest.approx((stock.f, stock.lc))
    panel.pick("cell", (2.0001, 9.5))
    assert (panel.result.f, panel.result.lc) == pytest.approx((2, 9.5))
    with refused("length_above_linf"):
        panel.set(lc=25)


def test_the_length_at_maturity_is_called_a_guess_until_it_is_given(stock):
    panel = fw.SpawningPanel(stock)
    assert "guessed_input" in codes(doubts(panel))
    panel.set(lm=11)
    assert "guessed_input" not in codes(doubts(panel))
    assert with_analyses(stock).get("length_indicators").lm == 11


def test_a_wider_ogive_lowers_emax(stock):
    panel = fw.KnifeEdgePanel(stock, ogive="logistic", width=0.05)
    knife, narrow = (model.e_max for model in panel.result.models.values())
    panel.set(width=0.3)
    assert panel.result.models["Ogive"].e_max < narrow < knife
    panel.set(ogive="stock")
    assert panel.result.models["Ogive"].m_over_k == pytest.approx(stock.m / stock.growth.k)


def test_biomass_can_be_drawn_against_the_mesh(stock):
    panel = fw.MultispeciesPanel(stock, biomass_against="mesh")
    figure = panel.figures({panel.key: panel.result}, panel.settings)[1]
    assert figure.title.startswith("Biomass against mesh") and figure.pick == "mesh"


def test_catches_headed_in_kilograms_are_not_quietly_taken_for_tonnes(stock):
    table = fw.kakinada_trawl().rename(columns={"catch": "catch (kg)"})
    panel = fw.MultispeciesPanel(stock, trawled_species=table.to_csv(index=False).encode())
    assert {"catch", "kg", "t"} <= set(re.findall(r"\w+", told(doubts(panel), "weight_unit_slip")))


def test_fleets_by_age_each_have_a_slider_and_share_the_catch_as_their_f(stock):
    table = b"age,weight (g),Trawl,Line\n1,50,0.6,0.2\n2,50,0.6,0.2\n"
    panel = fw.AgeThompsonBellPanel(stock, source="fleets")
    assert panel.result.fleets == ("Trawl", "Longline") and "example_table" in codes(doubts(panel))
    panel.set(fleets_at_age=table, m=0.2, plus_group=True)
    assert panel.result.by_fleet().yield_t.tolist() == pytest.approx([30, 10])
    assert "example_table" not in codes(doubts(panel))
    panel.set(fleet="Line")
    panel.pick("effort", (6, 0))
    assert panel.result.by_fleet().yield_t.tolist() == pytest.approx([15, 30])
    panel.set(source="vpa")
    panel.pick("effort", (2, 0))
    assert (panel.result.fleets, panel.result.effort) == (("Fleet",), 2)


@pytest.mark.parametrize("name", ["YieldPanel", "YieldPerRecruitPanel", "SpawningPanel"])
@pytest.mark.parametrize("mesh", [3, None])
def test_a_knife_edge_is_doubted_once_the_stocks_gear_is_a_gill_net(stock, name, mesh):
    panel = getattr(fw, name)(stock)
    assert "knife_edge_for_dome" not in codes(doubts(panel))
    fw.GillnetPanel(stock, mesh=mesh).adopt()
    assert "knife_edge_for_dome" in codes(doubts(panel))
    panel.set(ogive=True)
    assert "knife_edge_for_dome" not in codes(doubts(panel))


def test_a_species_keeps_its_doubts_when_another_is_added(stock):
    panel = fw.FleetsPanel(stock)
    for name, weights in (("goatfish", {}), ("snapper", {"a": 0.015, "b": 3})):
        stock.load(fw.example(name).data, temperature=27, growth=fw.example(name).growth)
        fw.LengthVPAPanel(stock, counts="annual_tonnes", annual_tonnes=9, **weights).close()
        panel.add_vpa()
    assert "goatfish" in told(doubts(panel), "weights_assumed")


@pytest.mark.parametrize(
    ("name", "question"),
    [
        ("YieldPanel", {"e": 0.9, "lc_over_linf": 0.6, "m_over_k": 1.0}),
        ("KnifeEdgePanel", {"m_over_k": 3.0}),
        ("YieldPerRecruitPanel", {"f": 0.3, "lc": 12.0, "m": 1.0}),
        ("SpawningPanel", {"f": 0.3, "lc": 12.0}),
        ("ThompsonBellPanel", {"effort": 2.0, "mesh": 1.2}),
        ("AgeThompsonBellPanel", {"effort": 2.0}),
        ("FleetsPanel", {"effort_trawl": 2.0, "mesh": 1.2}),
        ("MultispeciesPanel", {"effort": 2.0, "use_l_bindus": False}),
    ],
)
def test_a_what_if_changes_the_panel_and_leaves_the_stocks_result(stock, name, question):
    panel = getattr(fw, name)(stock)
    estimate = panel.result.estimates()
    panel.set(**question)
    assert panel.result.estimates() != estimate
    assert with_analyses(stock).get(panel.key).estimates() == estimate
