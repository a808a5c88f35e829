import pytest

import fisat_widgets as fw
from fisat_widgets.app.analyses import with_analyses
from tests.refusals import assert_shows, codes

# Y = 4f − 0.01f², but for 2005.
TABLE = b"year,catch (t),effort\n2001,300,100\n2002,400,200\n2003,300,300\n2004,175,50\n2005,90,150"


@pytest.fixture
def panel():
    return fw.ProductionPanel(fw.Stock())


def test_the_example_gives_back_its_truth_on_effort_and_on_z(panel):
    assert (panel.result.msy, panel.result.effort_msy) == pytest.approx((600, 250), rel=0.05)
    panel.set(against="z")
    assert panel.result.m == pytest.approx(0.6, rel=0.1)
    panel.set(held_m=0.55, msy=620, model="fox")
    assert (panel.result.m, panel.result.msy, panel.result.model) == (0.55, 620, "Fox")
    panel.set(against="effort")
    assert panel.result.held == ("MSY",)


def test_a_click_takes_a_year_out_and_back(panel):
    panel.set(catch_effort=TABLE)
    panel.pick("point", 2005.0)
    assert (panel.result.msy, panel.result.unit) == (pytest.approx(400), "t")
    panel.pick("point", 2005.0)
    assert panel.result.chosen.all()


def test_a_table_of_z_alone_is_fitted_on_z(panel):
    panel.set(catch_effort=b"catch,Z\n300,1.5\n400,2.5\n300,3.5\n175,1\n")
    assert panel.result.m == pytest.approx(0.5)


def test_rising_catch_per_effort_is_explained_and_the_table_kept(panel):
    panel.set(catch_effort=b"catch,effort\n10,10\n30,20\n60,30\n")
    assert_shows(panel, "catch_rate_rises")
    assert len(panel.settings["catch_effort"]) == 3


def test_gullands_rule_follows_the_stocks_m(panel):
    panel.set(model="gulland", biomass=4000)
    panel.stock.m = 0.5
    assert panel.result.msy == 1000


def test_gullands_example_biomass_is_called_one_until_it_is_typed():
    panel = fw.ProductionPanel(fw.Stock(growth=fw.example().growth), model="gulland")
    assert "guessed_input" in codes(with_analyses(panel.stock).warnings([panel.key]))
    panel.set(biomass=1000)
    assert "guessed_input" not in codes(with_analyses(panel.stock).warnings([panel.key]))
