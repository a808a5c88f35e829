import pandas as pd
import pytest

import fisat_widgets as fw
from fisat_widgets.data import fishlife
from fisat_widgets.panels.life_history.form import HISTORY, HistoryForm
from tests.data.classic_server import serving
from tests.reference import shared_path
from tests.species import GOATFISH


@pytest.fixture
def stock():
    return fw.Stock(fw.example().data.replace(name="Our goatfish"), temperature=28)


def test_the_panel_makes_the_history_that_the_function_makes(species_table, stock):
    panel = fw.LifeHistoryPanel(stock)
    assert panel.result.basis("linf") == "longest fish"
    panel.set(species=GOATFISH, lm=(11.2, 0.05))
    panel.set(source="our survey")
    wanted = fw.life_history(GOATFISH, lm=(11.2, 0.05), source="our survey")
    assert stock.sheet.find(HISTORY).mean == pytest.approx(wanted.mean)
    assert "Lm: our survey" in panel.result.references
    with pytest.raises(fw.InputError, match="not below L∞"):
        panel.set(linf=10)
    assert panel.settings["linf"] is None and panel.settings["lm"] == (11.2, 0.05)
    panel.reset()
    assert stock.sheet.find(HISTORY) is None


def test_the_form_offers_names_and_keeps_one_that_was_refused(species_table, stock):
    form = HistoryForm(stock, ("species", "lm"))
    species = form.inputs["species"]
    species.box.value = "Upenius molucensis"
    species._on_message(None, {"event": "submit"}, None)
    assert "Did you mean" in form.message.value and species.box.value == "Upenius molucensis"
    species.offers[0].click()
    assert stock.sheet.find(HISTORY).taxon == species.box.value == GOATFISH
    form.inputs["lm"].box.value = "11,5"
    form.inputs["lm"].cv.value = "4"
    assert stock.sheet.find(HISTORY).local == (("lm", 11.5, 0.04, ""),)
    form.inputs["lm"].cv.value = "0.1"
    assert "per cent" in form.message.value and form.inputs["lm"].cv.value == "4"


def test_the_button_downloads_the_table_and_looks_up_the_name(
    stock, lose_species_table, monkeypatch
):
    lose_species_table()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    species = HistoryForm(stock, ("species",)).inputs["species"]
    species.box.value = GOATFISH
    with serving(shared_path("rda")) as (address, asked):
        monkeypatch.setattr(fishlife, "ADDRESS", address)
        species.download.click()
        species.job.thread.join()
    assert asked == ["/FishBase.rda"] and stock.sheet.find(HISTORY).taxon == GOATFISH


def test_an_ogive_becomes_the_local_lm_and_outlives_other_changes(stock):
    panel = fw.MaturityPanel(stock)
    records = {"TL (mm)": [100, 120, 140], "mature": [2, 10, 18], "total": [20, 20, 20]}
    panel.set(maturity_records=pd.DataFrame(records))
    panel.adopt()
    fw.LifeHistoryPanel(stock).set(k=0.9, source="a paper")
    history = stock.sheet.find(HISTORY)
    assert (history.lm, history.lm95) == pytest.approx((12, 14.68), rel=0.01)
    assert {"Lm: Maturity ogive of 60 fish", "K: a paper"} <= set(history.references)
    assert not panel.can_adopt(panel.completed(stock.sheet), "lm")


def test_gonad_stages_are_read_once_the_first_mature_one_is_named(stock):
    panel = fw.MaturityPanel(stock)
    stages = {"length": [10, 11, 12, 13], "TKG": ["I", "III", "II", "IV"]}
    panel.set(maturity_records=pd.DataFrame(stages))
    assert "first mature stage" in panel.error
    panel.set(mature_from=3)
    assert panel.result.lm50 == pytest.approx(11.5)
