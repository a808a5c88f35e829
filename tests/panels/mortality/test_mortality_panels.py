import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.methods.mortality.natural_comparison import EQUATIONS
from tests.reference import shared_lengths, shared_path
from tests.refusals import assert_shows, codes, refused

EXAMPLE = fw.example()


@pytest.fixture
def stock():
    return fw.Stock(growth=EXAMPLE.growth)


def test_the_stock_turns_to_the_seasonal_curve_with_c_and_says_so():
    goby = fw.example("goby")
    stock = fw.Stock(goby.data, temperature=16, growth=goby.growth.replace(c=0))
    panel, lc = fw.CatchCurvePanel(stock), stock.lc
    assert stock.source("z") == fw.CatchCurve.title
    stock.growth = goby.growth
    assert stock.source("z") == fw.SeasonalCatchCurve.title
    assert (stock.z, stock.lc) == (fw.seasonal_catch_curve(goby.data, goby.growth).z, lc)
    panel.pick("point", 2.5)
    assert panel.settings["exclude"] == (2.5,) and stock.z == panel.result.z


def test_the_catch_curve_shows_f_and_e_only_beside_their_own_z_and_m(stock):
    panel = fw.CatchCurvePanel(stock)
    assert panel.also_shows == ("natural_mortality", "exploitation", "capture")
    stock.m = 1.0
    assert panel.also_shows == ("exploitation", "capture")
    fw.MeanSizePanel(stock).adopt()
    assert panel.also_shows == ("capture",)


def test_the_catch_curve_shows_no_m_that_lacks_its_unit():
    stock = fw.Stock(EXAMPLE.data.replace(unit=None), temperature=28, growth=EXAMPLE.growth)
    panel = fw.CatchCurvePanel(stock)
    assert "natural_mortality" not in panel.also_shows
    stock.describe(unit="cm")
    assert "natural_mortality" in panel.also_shows


def test_an_adopted_z_follows_growth_and_the_method_chosen(stock):
    panel = fw.MeanSizePanel(stock)
    panel.pick("length", (10.1, 50))
    panel.adopt()
    stock.growth = growth = stock.growth.replace(k=1.2)
    panel.set(method="ault-ehrhardt")
    assert stock.z == fw.ault_ehrhardt_z(stock.data, growth, 10).z
    assert stock.source("z") == fw.AultEhrhardtZ.title


def test_a_typed_mean_length_keeps_the_cutoff_on_view_and_a_bad_one_is_refused(stock):
    panel = fw.MeanSizePanel(stock)
    cutoff = panel.result.cutoff
    panel.set(mean_length=13)
    assert panel.result.z == pytest.approx(0.9 * (19.5 - 13) / (13 - cutoff))
    with refused("cutoff_above_mean"):
        panel.set(cutoff=14)


def test_mean_weight_asks_for_its_inputs_one_by_one(stock):
    panel = fw.MeanSizePanel(stock, method="weight")
    assert_shows(panel, "value_needed", "mean_weight")
    panel.set(mean_weight=20)
    panel.set(cutoff_weight=8)
    assert_shows(panel, "value_needed", "winf")
    panel.set(winf=80)
    assert panel.result.z == fw.mean_weight_z(20, 8, winf=80, k=0.9).z


def test_the_age_panel_reproduces_table_5_1_and_marks_it_as_an_example(stock):
    panel = fw.AgeCatchCurvePanel(stock, by="cohort")
    assert panel.result.z == pytest.approx(1.048, abs=5e-4)
    panel.set(by="year", year=1973)
    panel.adopt()
    assert stock.z == pytest.approx(1.286, abs=5e-4)
    assert "example_table" in codes(stock.warnings)


def test_chapman_robson_of_a_table_without_years_can_be_adopted(stock):
    panel = fw.AgeCatchCurvePanel(stock, by="cohort")
    panel.set(numbers_at_age=shared_path("tables/rock_bass_ages.csv"))
    panel.adopt_chapman_robson()
    assert stock.z == pytest.approx(0.8041, abs=1e-4)


def test_the_code_shown_keeps_a_plus_group(stock):
    panel = fw.AgeCatchCurvePanel(stock, numbers_at_age=b"age,2020\n1,80\n2,40\n3,20\n4+,20\n")
    exec(panel.code(), variables := {"data": stock.data})
    assert variables["age_catch_curve"].z == pytest.approx(0.6931, abs=1e-4)


def test_a_guessed_oldest_age_is_marked_and_kept_out_of_the_comparison(stock):
    oldest, comparison = fw.OldestAgePanel(stock), fw.CompareZPanel(stock)
    oldest.adopt()
    fw.AgeCatchCurvePanel(stock, by="year")
    assert "guessed_input" in codes(stock.warnings)
    assert len(comparison.result.results) == 4
    oldest.set(tmax=2)
    assert "guessed_input" not in codes(stock.warnings)
    assert comparison.result.results["Hoenig, oldest age"].z == fw.hoenig_z(2).z


def test_the_comparison_shows_what_was_set_elsewhere_and_hands_on_the_row_clicked(stock):
    cumulated = fw.JonesVanZalingePanel(stock, lengths=(10.25, 14.25))
    panel = fw.CompareZPanel(stock)
    panel.pick("row", "Jones–van Zalinge plot")
    panel.adopt()
    assert stock.z == cumulated.result.z
    panel.pick("row", fw.CatchCurve.title)
    assert stock.z == fw.catch_curve(stock.data, stock.growth).z


def test_the_year_clicked_is_the_one_adopted():
    stock = fw.Stock(shared_lengths("fao_mean_length"), growth=fw.Growth(100, 0.3))
    panel = fw.ZByYearPanel(stock, method="beverton-holt", lengths=(47.5, 97.5))
    panel.pick("year", 1970)
    panel.adopt()
    assert stock.z == pytest.approx(0.9, rel=0.02)


def test_m_from_effort_leaves_out_the_row_clicked(stock):
    table = pd.DataFrame({"effort": [1, 2, 3, 4], "Z": [1.5, 2, 4, 3]})
    panel = fw.ZEffortPanel(stock, z_and_effort=table)
    panel.pick("point", 3.0)
    panel.adopt()
    assert stock.m == pytest.approx(1)
    panel.pick("point", 3.0)
    assert panel.settings["exclude"] == ()


def test_an_equation_for_m_or_a_typed_value_is_adopted(stock):
    panel = fw.NaturalMortalityPanel(stock, tmax=4)
    assert panel.result.m == stock.m
    panel.pick("row", "then age")
    panel.adopt()
    assert stock.m == fw.then_age_m(4).m and stock.source("m").startswith(EQUATIONS["then age"])
    panel.set(own=1.1)
    assert stock.f == pytest.approx(stock.z - 1.1)
    with refused("not_positive", "own"):
        panel.set(own=-1)


@pytest.fixture
def netted():
    net = fw.NormalSelection(10, 1.8)
    data = fw.simulate(EXAMPLE.growth, m=1.8, f=1, selection=net, follow_catch=True).data
    return fw.Stock(data, temperature=28, growth=EXAMPLE.growth)


@pytest.mark.parametrize(
    "name",
    ["CatchCurvePanel", "JonesVanZalingePanel", "MeanSizePanel", "ZByYearPanel", "CompareZPanel"],
)
def test_every_z_from_lengths_follows_the_stocks_gear(netted, name):
    panel = getattr(fw, name)(netted)
    panel.adopt()
    for gear, levels in {"dome": ["stop"], "unknown": ["caution"], "flat": []}.items():
        netted.gear = gear
        assert [each.level for each in panel.result.warnings if each.code == "dome_gear"] == levels
        assert (netted.e is None) == (gear == "dome")


def test_the_remedy_for_a_dome_leads_to_a_possible_z(netted):
    fw.CatchCurvePanel(netted).set(gear="dome")
    assert netted.gear == "dome" and netted.e is None
    netted.selection = fw.NormalSelection(10, 1.8)
    prepare = fw.PreparePanel(netted)
    prepare.set(step="correct")
    prepare.apply()
    assert 1.8 < netted.z < 2.8 * 1.1 and netted.e is not None
