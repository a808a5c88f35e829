"""Every later release must open this file whole. Mend the reader, and never the file."""

import json
from pathlib import Path

import pytest

import fisat_widgets as fw
from fisat_widgets.app.adopted import adopted_numbers
from fisat_widgets.app.project.file import read_project
from fisat_widgets.app.report.about import About

PATH = Path(__file__).with_name("project_format_2.json")
STORED = json.loads(PATH.read_bytes())


@pytest.fixture(scope="module")
def stock():
    return fw.open_project(PATH)


def test_every_result_and_number_is_as_it_was_saved():
    sheet, changes = read_project(PATH)
    assert not changes and "combined_growth" in STORED["results"]
    assert sheet.entries.keys() >= STORED["entries"].keys()
    saved = {name: value for name, value in STORED["adopted"].items() if value is not None}
    assert {name: adopted_numbers(sheet)[name] for name in saved} == pytest.approx(saved, rel=1e-6)


def test_what_the_user_told_and_chose_is_there(stock):
    assert (stock.gear, stock.temperature, len(stock.ages), len(stock.tags)) == ("flat", 28, 8, 4)
    assert stock.history.basis("lm") == "local" and 0 < stock.status.spr < 1
    assert fw.CatchCurvePanel(stock).settings["exclude"] == tuple(
        STORED["settings"]["catch_curve"]["exclude"]
    )
    assert fw.YieldPanel(stock).settings["e"] == 0.3
    assert About.of(stock.sheet) == About(
        place="A simulated bay", author="A student", remarks="Two lines,\n<b>as typed</b>."
    )


def test_the_samples_are_there_as_prepared_and_as_first_read(stock):
    first = stock.sheet.get("first_read")
    assert (stock.data.class_width, first.class_width) == (1, 0.5)
    assert stock.data.counts.tolist() == STORED["entries"]["data"]["recipe"]["counts"]
    assert first.counts.sum() == stock.data.counts.sum()


def test_uncoded_warnings_of_several_entries_are_all_told():
    def with_warning(name, warning):
        entry = STORED["entries"][name]
        return entry | {"warnings": [*entry["warnings"], warning]}

    uncoded = {"type": "warning", "code": "other", "level": "caution", "remedy": ""}
    texts = {"growth": "First.", "z": "Second.", "m": "Third."}
    entries = {name: with_warning(name, uncoded | {"text": texts[name]}) for name in texts}
    entries["temperature"] = with_warning("temperature", "Plain.")
    edited = STORED | {"entries": STORED["entries"] | entries}
    sheet, changes = read_project(json.dumps(edited).encode())
    assert not changes
    assert {*texts.values(), "Plain."} <= set(sheet.warnings(entries))
