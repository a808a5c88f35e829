"""Every later release must open this file whole. Mend the reader, and never the file."""

import json
from pathlib import Path

import pytest

import fisat_widgets as fw
from fisat_widgets.app.analyses import REPORT, adopted_numbers, with_analyses
from fisat_widgets.app.project.file import project_bytes
from fisat_widgets.chain.recipe import Ref
from tests.app.worked import panel_classes

PATH = Path(__file__).with_name("project_format_1.json")
STORED = json.loads(PATH.read_bytes())


@pytest.fixture
def stock():
    return fw.open_project(PATH)


def test_the_data_and_the_adopted_estimates_are_as_they_were_saved(stock):
    saved = STORED["entries"]["data"]["recipe"]
    assert stock.data.counts.tolist() == saved["counts"]
    assert stock.data.measured.tolist() == saved["measured"]
    assert (stock.data.name, list(stock.data.notes)) == ("Simulated goatfish", saved["notes"])
    assert (stock.growth, stock.temperature) == (fw.Growth(19.5, 0.9, 0.3), 28)
    assert adopted_numbers(stock.sheet) == pytest.approx(STORED["adopted"], rel=1e-6)


def test_every_panel_finds_its_settings_and_gives_a_result(stock):
    kinds = {kind.key: kind for kind in panel_classes()}
    shown = with_analyses(stock)
    assert stock.sheet.settings.keys() - {"elefan_fit"} == STORED["settings"].keys()
    assert shown.entries.keys() >= STORED["entries"].keys() - {"preview", "known_selection"}
    for key in STORED["settings"].keys() - {REPORT}:
        saved, panel = stock.sheet.evaluate(dict(stock.sheet.settings[key])), kinds[key](stock)
        # Uncertainty now takes its methods from the plan.
        assert saved.keys() == STORED["settings"][key].keys() or key == "assessment"
        assert {name: panel.settings[name] for name in saved} == saved, key
        assert not panel.error, key
        assert panel.slow or panel.completed(stock.sheet).find(Ref(key)) is not None, key
        panel.close()


def opened_with(**entries):
    return fw.open_project(json.dumps(STORED | {"entries": STORED["entries"] | entries}).encode())


def test_old_notes_get_their_codes_and_old_warnings_stop_nothing():
    notes = ["Corrected for selection, by a curve.", "Weights were turned into lengths in cm.", "x"]
    data = STORED["entries"]["data"]
    stock = opened_with(
        data=data | {"recipe": data["recipe"] | {"notes": notes}},
        z=STORED["entries"]["z"] | {"warnings": ["Do not use this."]},
    )
    assert list(stock.data.notes) == notes
    assert [each.code for each in stock.data.notes[:2]] == [
        "corrected_for_selection",
        "from_weights",
    ]
    assert [each.level for each in stock.sheet.entries["z"].warnings] == ["caution"]


def test_an_argument_left_out_has_the_default_of_that_time():
    arguments = {"data": {"type": "Ref", "name": "data"}}
    search = {"type": "Call", "function": "elefan", "arguments": arguments}
    stock = opened_with(elefan_fit={"recipe": search, "slow": True})
    saved_again = json.loads(project_bytes(stock))
    assert saved_again["format"] == 3
    assert saved_again["settings"]["elefan_fit"]["window"] == 5


def test_saved_again_it_keeps_its_numbers(stock):
    again = fw.open_project(project_bytes(stock))
    assert adopted_numbers(again.sheet) == adopted_numbers(stock.sheet)
    assert again.sheet.entries == stock.sheet.entries
