"""Every later release must open these files whole. Mend the reader, and never a file."""

import json
from pathlib import Path

import pytest

import fisat_widgets as fw
from fisat_widgets.app.analyses import adopted_numbers, with_analyses
from fisat_widgets.app.project.file import project_bytes, read_project
from fisat_widgets.app.report.contents import About
from fisat_widgets.chain.encoding import decoded, encoded
from fisat_widgets.methods.result import rounded
from fisat_widgets.stock.stock import stock_on
from tests.refusals import codes

PATH = Path(__file__).with_name("project_format_2.json")
STORED = json.loads(PATH.read_bytes())


@pytest.fixture(scope="module")
def stock():
    return fw.open_project(PATH)


def test_every_result_and_number_is_as_it_was_saved():
    sheet, changes = read_project(PATH)
    assert not changes and "combined_growth" in STORED["results"]
    assert with_analyses(stock_on(sheet)).entries.keys() >= STORED["entries"].keys()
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


def test_estimates_taken_from_other_methods_are_the_same_and_still_follow_them():
    path = PATH.with_name("project_format_2_methods.json")
    saved, (sheet, changes) = json.loads(path.read_bytes()), read_project(path)
    stock = stock_on(sheet)
    assert adopted_numbers(sheet) == pytest.approx(saved["adopted"])
    assert stock.source("growth") == "A made-up study" and stock.tags is None
    assert len(fw.IncrementsPanel(stock).result.to_frame()) == len(sheet.get("linked_modes"))
    assert fw.StatusPanel(stock).settings["target"] == 0.5
    # Its intervals were those of the catch curve's Z, which the stock did not use.
    assert codes(changes) == {"intervals_of_other_estimates"}
    assert rounded(saved["results"]["assessment"]["value"]["z"]) in changes[0]
    stock.growth = fw.Growth(19.5, 1.8)
    assert (stock.z, stock.m) == pytest.approx((2 * saved["adopted"]["z"], 1.5 * 1.8))
    fw.KnownSelectionPanel(stock).set(middle=8)
    assert stock.lc == 8


def test_saved_intervals_of_the_stocks_own_estimates_are_kept():
    path = PATH.with_name("project_format_2_resampled.json")
    spans = dict(
        json.loads(path.read_bytes())["results"]["assessment"]["value"]["uncertainty"]["intervals"][
            "items"
        ]
    )
    for stock in (first := fw.open_project(path), fw.open_project(project_bytes(first))):
        assert list(fw.UncertaintyPanel(stock).result.interval("z")) == spans["z"]


def test_a_status_of_the_old_model_is_told_beside_the_new_and_the_intervals_are_kept():
    content = PATH.with_name("project_format_2_status.json").read_bytes()
    saved = json.loads(content)["results"]["assessment"]["value"]
    sheet, (told,) = read_project(content)
    stock, old = stock_on(sheet), decoded(saved["status"]["draws"])["spr"].median()
    assert rounded(old, 6) in told and rounded(stock.status.spr, 6) in told
    result = fw.UncertaintyPanel(stock).result
    assert list(result.interval("z")) == dict(saved["uncertainty"]["intervals"]["items"])["z"]
    assert result.status.spr == stock.status.spr


def test_rows_that_were_left_out_now_reach_the_chain_and_both_numbers_are_told(stock):
    settings = STORED["settings"] | {"length_at_age": {"exclude": [1, 2]}}
    results = STORED["results"] | {"status": {"value": encoded(stock.status)}}
    saved = STORED | {"settings": settings, "results": results}
    sheet, changes = read_project(json.dumps(saved).encode())
    now = stock_on(sheet)
    assert len(now.ages) == len(stock.ages) - 2
    (told,) = (each for each in changes if each.code == "spr_changed_since_saved")
    assert rounded(stock.status.spr, 6) in told and rounded(now.status.spr, 6) in told
    assert told in now.warnings
