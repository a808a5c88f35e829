import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.data import fishlife
from fisat_widgets.methods.life_history.combined import HISTORY, LONGEST_FISH
from fisat_widgets.panels.life_history.form import HistoryForm
from tests.data.classic_server import serving
from tests.gestures import send, text_in, typed
from tests.reference import shared_path
from tests.refusals import assert_shows, refused, refused_on_screen
from tests.species import GOATFISH


@pytest.fixture
def stock():
    data = fw.simulate(fw.Growth(19.5, 0.9), m=1.7, f=1.5, seed=5).data
    return fw.Stock(data.replace(name="Our goatfish", unit="cm"), temperature=28)


def test_the_panel_makes_the_history_that_the_function_makes(species_table, stock):
    panel = fw.LifeHistoryPanel(stock)
    assert panel.result.basis("linf") == "longest fish"
    panel.set(species=GOATFISH, lm=(11.2, 0.05))
    panel.set(source="our survey")
    wanted = fw.life_history(GOATFISH, lm=(11.2, 0.05), source="our survey")
    assert stock.history.mean == pytest.approx(wanted.mean)
    assert "Lm: our survey" in panel.result.references
    with refused("lm_above_linf"):
        panel.set(linf=10)
    assert panel.settings["linf"] is None and panel.settings["lm"] == (11.2, 0.05)
    panel.reset()
    assert stock.history is None


def test_the_form_offers_names_and_keeps_one_that_was_refused(species_table, stock):
    form = HistoryForm(stock, ("species", "lm"))
    species = form.inputs["species"]
    typed(species.box, "Upenius molucensis")
    with refused_on_screen(lambda: form.message.value, "unknown_species", GOATFISH):
        send(species.box, entered=True)
    assert text_in(species.box) == "Upenius molucensis"
    species.offers[0].click()
    assert stock.history.taxon == text_in(species.box) == GOATFISH
    typed(form.inputs["lm"], "11,5")
    typed(form.inputs["lm"], "4", box=1)
    assert stock.history.local == (("lm", 11.5, 0.04, ""),)
    with refused_on_screen(lambda: form.message.value, "cv_not_percent"):
        typed(form.inputs["lm"], "0.1", box=1)
    assert text_in(form.inputs["lm"], box=1) == "4"


def test_the_button_downloads_the_table_and_looks_up_the_name(
    stock, lose_species_table, monkeypatch
):
    lose_species_table()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    species = HistoryForm(stock, ("species",)).inputs["species"]
    typed(species.box, GOATFISH)
    with serving(shared_path("rda")) as (address, asked):
        monkeypatch.setattr(fishlife, "ADDRESS", address)
        species.download.click()
        species.job.thread.join()
    assert asked == ["/FishBase.rda", "/names_fishbase.rda", "/names_sealifebase.rda"]
    assert stock.history.taxon == GOATFISH


def test_an_ogive_becomes_the_local_lm_and_outlives_other_changes(stock):
    panel = fw.MaturityPanel(stock)
    records = {"TL (mm)": [100, 120, 140], "mature": [2, 10, 18], "total": [20, 20, 20]}
    panel.set(maturity_records=pd.DataFrame(records))
    panel.adopt()
    fw.LifeHistoryPanel(stock).set(k=0.9, source="a paper")
    history = stock.history
    assert (history.lm, history.lm95) == pytest.approx((12, 14.68), rel=0.01)
    assert {"Lm: Maturity ogive of 60 fish", "K: a paper"} <= set(history.references)
    assert not panel.can_adopt(panel.completed(stock.sheet), "lm")


def test_gonad_stages_are_read_once_the_first_mature_one_is_named(stock):
    panel = fw.MaturityPanel(stock)
    stages = {"length": [10, 11, 12, 13], "TKG": ["I", "III", "II", "IV"]}
    panel.set(maturity_records=pd.DataFrame(stages))
    assert_shows(panel, "not_yes_or_no")
    panel.set(mature_from=3)
    assert panel.result.lm50 == pytest.approx(11.5)


def test_an_example_ogive_does_not_become_a_real_stocks_lm(stock):
    with refused("example_table"):
        fw.MaturityPanel(stock).adopt()
    assert stock.history is None


AGES = pd.DataFrame({"age": [0.5, 1, 1.5, 2, 3, 4], "length": [7.1, 11.6, 14.4, 16.3, 18.2, 19]})


def test_the_combined_panel_is_the_chains_step_and_takes_no_example_ages(stock):
    fw.LifeHistoryPanel(stock).set(linf=20, k=0.8)
    fw.LengthAtAgePanel(stock).set(seasonal=False)
    panel = fw.CombinedGrowthPanel(stock)
    assert panel.result.growth == stock.growth and panel.result.aged is None
    panel.set(lengths_at_age=AGES)
    wanted = fw.combined_growth(stock.data, stock.history, AGES)
    assert (stock.growth, stock.m) == (wanted.growth, wanted.m)
    panel.set(lengths_at_age=None, modes=False)
    assert list(panel.result.sources) == [HISTORY, LONGEST_FISH]
    assert panel.result.growth == stock.growth


def test_rows_typed_under_the_given_headers_are_read(stock):
    panel = fw.CombinedGrowthPanel(stock)
    for name, row in (("lengths_at_age", ["1", "11.6"]), ("tags", ["10", "15.6", "1"])):
        table = panel._frame.inputs[name]
        table._edited([table.grid.rows[0], row], True)
    assert stock.tags.iloc[0].tolist() == [10, 15.6, 1] and not panel.error
    assert {"Aged fish", "Tagged fish"} <= set(panel.result.sources)


def test_without_a_life_history_combined_growth_is_used_only_when_asked(stock):
    panel, before = fw.CombinedGrowthPanel(stock), stock.growth
    panel.set(lengths_at_age=AGES)
    shown = panel.result.growth
    assert shown.k == pytest.approx(0.9, rel=0.1) and stock.growth == before
    panel.adopt()
    assert stock.growth == shown and stock.source("growth") == fw.CombinedGrowth.title


def test_the_chains_m_stands_beside_the_equations_until_another_is_chosen(stock):
    fw.LifeHistoryPanel(stock).set(linf=20, tmax=4)
    panel = fw.NaturalMortalityPanel(stock)
    assert panel.result.use == "history" and panel.result.m == stock.m
    panel.set(use="hamel-cope")
    panel.adopt()
    assert stock.m == pytest.approx(5.4 / 4)


def test_a_project_opens_the_same_without_the_table(
    species_table, lose_species_table, stock, tmp_path
):
    fw.LifeHistoryPanel(stock).set(species=GOATFISH, lm=11, source="our survey")
    fw.CombinedGrowthPanel(stock).set(lengths_at_age=AGES)
    fw.save_project(stock, tmp_path / "goatfish.fisat")
    lose_species_table()
    opened = fw.open_project(tmp_path / "goatfish.fisat")
    assert (opened.growth, opened.m, opened.z) == (stock.growth, stock.m, stock.z)
    fw.LifeHistoryPanel(opened).set(lm=None)
    assert opened.history.lm == pytest.approx(13.68, abs=0.01)
    fw.write_report(stock, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in page for text in ("FishLife", "FishBase", "Lm: our survey"))


def test_males_lm95_and_a_crab_survive_in_a_project_and_in_the_code(species_table, tmp_path):
    stock = fw.Stock(fw.example().data.replace(length_type="carapace"), growth=fw.example().growth)
    panel = fw.LifeHistoryPanel(stock)
    panel.set(species="Portunus pelagicus", linf=(19.5, 0.05), lm=(11, 0.05), linf_male=(22, 0.05))
    panel.set(lm95=13, length_type="carapace")
    fw.save_project(stock, tmp_path / "crab.fisat.json")
    ran = {"data": stock.data}
    exec(panel.code(), ran)
    for history in (fw.open_project(tmp_path / "crab.fisat.json").history, ran["history"]):
        assert (*history.males, history.lm95_over_lm) == pytest.approx((22 / 19.5, 0.05, 13 / 11))
        assert (history.is_fish, history.length_type) == (False, "carapace")
