from html import escape

import pytest

import fisat_widgets as fw
from fisat_widgets.data import classic
from fisat_widgets.methods.handling.scaling import weights_to_numbers
from fisat_widgets.panels.data.data_view import files
from fisat_widgets.warning import has_code
from tests.data.classic_server import serving
from tests.data.reading.forms import (
    COUNTS,
    DATES,
    MIDLENGTHS,
    days,
    lines,
    records,
    wide,
    wide_rows,
)
from tests.gestures import chosen, option_in, typed
from tests.reference import shared_path
from tests.refusals import codes, faults, refused, refused_on_screen, told

EITHER_WAY = wide(("length", "05/01/2020", "03/02/2020", "04/03/2020"))


@pytest.fixture
def panel(tmp_path, monkeypatch):
    monkeypatch.setenv(classic.FOLDER_VARIABLE, str(tmp_path))
    data = fw.LengthFrequency([1, 2, 3], ["1999-01-01"], [5, 3, 1], name="before")
    return fw.DataPanel(fw.Stock(data, growth=fw.Growth(linf=4, k=1)))


def answer(panel, label):
    next(b for b in panel._question.answers.children if b.description == label).click()


def shown(panel):
    return panel._frame.messages.value + panel._view.headline.value + panel._view.notes.value


def test_a_file_is_read_and_accounted_for(panel):
    panel.load(wide().encode() + b"Total,1212,39,23\n", "hake.csv")
    assert (panel.stock.data.name, panel.error) == ("hake", "")
    assert panel.stock.data.counts.tolist() == COUNTS.tolist()
    notes = panel.stock.data.notes
    assert codes(notes) == {"layout", "class_labels", "left_out_totals"}
    assert "1,274" in shown(panel) and all(escape(each) in shown(panel) for each in notes)
    assert panel.stock.data.unit is None and "fw-caution" in shown(panel)


@pytest.mark.parametrize("source", [b"", b"\x00\x01\x02", wide().replace("25", "many"), EITHER_WAY])
def test_bad_input_leaves_the_open_data_alone(panel, source, caplog):
    sheet = panel.stock.sheet
    panel.load(source)
    assert panel.error and not faults(caplog)
    assert panel.stock.sheet is sheet


def test_questions_come_one_after_another(panel):
    dates = ["05/01/2020", "03/02/2020", "04/03/2020"]
    rows = [(name, *row) for name in ("Hake", "Cod") for row in records(dates)]
    panel.load(lines([("species", "date", "length", "n"), *rows]).encode(), "it's.csv")
    answer(panel, "Cod")
    assert panel.stock.data.name == "before"
    answer(panel, "5 January 2020")
    assert days(panel.stock.data) == ["2020-01-05", "2020-02-03", "2020-03-04"]
    assert "\"it's.csv\", where={'species': 'Cod'}, date_order='dmy')" in panel.code()
    chosen(panel._frame.inputs["where_0"], "(all)")
    assert panel.stock.data.counts.sum() == 2 * COUNTS.sum()


def test_hints_read_again_and_follow_undo(panel):
    panel.load(wide())
    panel.set(unit="mm")
    panel.stock.temperature = 21
    chosen(panel._frame.inputs["labels"], "lower limits")
    data = panel.stock.data
    assert (data.edges[0], data.unit, panel.stock.temperature) == (MIDLENGTHS[0], "mm", 21)
    panel.stock.undo()
    assert option_in(panel._frame.inputs["labels"]) == "automatic"
    with refused("ambiguous", "count_column="):
        panel.load("length,a,b\n10,1,2\n11,3,4\n")
        panel.set(labels="lower")


def test_dates_can_be_typed_where_the_table_has_none(panel):
    panel.load(wide(("length", "S1", "S2", "S3")))
    typed(panel._frame.inputs["dates"], "; ".join(DATES))
    assert days(panel.stock.data) == DATES


def test_name_and_unit_keep_the_estimates_and_stay_text(panel):
    growth = panel.stock.growth
    panel.set(name="<script>x</script>", unit="mm", length_type="fork")
    assert (panel.stock.data.unit, panel.stock.growth) == ("mm", growth)
    assert "<script>" not in shown(panel)
    panel.load(b"length,count\n<b>,1\n10,2\n11,3\n12,1\n", "<i>.csv")
    assert "<i>" not in shown(panel)
    assert "<td><b>" not in shown(panel)


@pytest.mark.parametrize("option", ["Table (CSV)", "Table and notes (xlsx)"])
def test_the_saved_table_reads_back(option):
    details = {"unit": "mm", "length_type": "fork", "plus_group": True}
    data = fw.LengthFrequency(MIDLENGTHS, DATES, COUNTS, **details)
    again = fw.read_length_frequency(files(data, [])[option]()[1])
    assert again.replace(notes=()) == data


def test_an_example_brings_its_temperature(panel):
    panel._sources.examples.label = "Simulated goby"
    assert (panel.stock.data, panel.stock.temperature) == (fw.example("goby").data, 16)


def test_the_classic_data_appear_once_downloaded(panel, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving(shared_path("rda")) as (address, asked):
        monkeypatch.setattr(classic, "ADDRESS", address)
        assert (len(panel._sources.examples.options), asked) == (4, [])
        panel._sources.download.click()
        panel._frame.job.thread.join()
    panel._sources.examples.value = ("clam", True)
    assert panel.stock.data.counts.sum() == 675
    assert "Brey" in shown(panel)


def test_a_file_that_is_given_up_restores_the_controls_of_the_open_data(panel):
    panel.load(wide())
    panel.load(EITHER_WAY)
    panel._frame.inputs["give_up"].button.click()
    assert (panel.error, panel._question.answers.children) == ("", ())
    panel.set(labels="lower")
    assert days(panel.stock.data) == DATES


def test_counts_that_are_weights_can_be_converted(panel):
    panel.load("Catch in kg\n" + wide())
    assert has_code(panel.stock.data.notes, "counts_are_weights")
    assert "weights_to_numbers" not in shown(panel)
    asked = escape(told(panel.stock.data.notes, "counts_are_weights"))
    assert asked in shown(panel)
    weighed, convert = panel.stock.data, panel._frame.inputs["to_numbers"].button
    with refused_on_screen(lambda: panel.error, "value_needed"):
        convert.click()
    typed(panel._frame.inputs["a"], "0.02")
    convert.click()
    assert panel.stock.data == weights_to_numbers(weighed, 0.02, 3)
    assert asked not in shown(panel)
    assert "fw.weights_to_numbers(data, a=0.02, b=3.0, weight_unit='kg')" in panel.code()


def test_another_page_can_open_files_while_the_panel_is_hidden(panel):
    panel.in_view = False
    panel.load(EITHER_WAY)
    assert panel.is_pending
    assert panel._question in panel.opening.children
    answer(panel, "5 January 2020")
    assert (panel.is_pending, panel.stock.data.counts.sum()) == (False, COUNTS.sum())


def colours(panel, colour):
    sheet = panel._marking.sheet
    rows = zip(sheet["rows"], sheet["colours"], strict=True)
    cells = ((row, each) for row, own in rows for each in zip(sheet["columns"], own, strict=True))
    return [f"{column}{row}" for row, (column, own) in cells if own == colour]


def test_the_sheet_shows_how_it_was_read_and_the_marks_read_the_same(panel):
    panel.load("Hake\n\n" + wide() + "Total,1212,39,23\n")
    assert panel._marking.sheet == {}
    panel._marking.is_open = True
    assert panel._marking.marks == {"counts": "B4:D8", "lengths": "A4:A8", "dates": "B3:D3"}
    assert colours(panel, "dates") == ["B3", "C3", "D3"]
    panel._marking.mark("counts", "c4:d8")
    assert panel.stock.data.counts.tolist() == COUNTS[:, 1:].tolist()
    assert "cells={'counts': 'C4:D8', 'lengths': 'A4:A8', 'dates': 'B3:D3'}" in panel.code()
    panel.stock.undo()
    assert panel._marking.marks["counts"] == "B4:D8"


def test_a_refusal_opens_the_sheet_at_the_bad_cell(panel):
    panel.load(wide().replace("25", "many"))
    assert "‘Show the sheet’" in panel.error
    assert "cells=" not in panel.error
    assert colours(panel, "bad") == ["C4"]


def test_the_encoding_can_be_chosen(panel):
    rows = [(name, *row) for name in ("Çaça", "İstavrit") for row in records()]
    panel.load(lines([("species", "date", "length", "n"), *rows]).encode("cp1254"))
    chosen(panel._frame.inputs["encoding"], "Turkish (cp1254)")
    answer(panel, "İstavrit")
    assert panel.stock.data.counts.sum() == COUNTS.sum()
    assert "encoding='cp1254'" in panel.code()


def test_bad_rows_are_left_out_by_a_button(panel):
    panel.load(lines([("date", "length", "n"), *records(), (DATES[0], "torn", 3)]))
    assert "skip_bad_rows" not in panel.error
    answer(panel, "Leave out such rows, and list them")
    assert panel.stock.data.counts.tolist() == COUNTS.tolist()
    assert "row 14" in told(panel.stock.data.notes, "left_out_bad_rows")
    assert "skip_bad_rows=True" in panel.code()
    chosen(panel._frame.inputs["skip_bad_rows"], "automatic")
    assert panel.is_pending


def test_long_fish_are_left_out_by_a_limit(panel):
    panel.load(wide())
    typed(panel._frame.inputs["max_length"], "13")
    assert panel.stock.data.counts.tolist() == COUNTS[:3].tolist()


def test_the_marks_of_tables_that_are_dated_by_their_titles_read_the_same(panel):
    rows = []
    for day, counts in zip(DATES, COUNTS.T, strict=True):
        rows += [[f"Landing of {day}"], ["length", "n"], *zip(MIDLENGTHS, counts, strict=True), []]
    panel.load(lines(rows))
    panel._marking.is_open = True
    assert panel._marking.marks["dates"] == "A1,A9,A17"
    panel._marking.read()
    assert (days(panel.stock.data), panel.stock.data.counts.tolist()) == (DATES, COUNTS.tolist())


def test_the_marks_of_a_header_in_two_rows_read_the_same(panel):
    panel.load(lines([["length", 2020], ["", "Jan", "Feb", "Apr"], *wide_rows()[1:]]))
    panel._marking.is_open = True
    panel._marking.read()
    assert "cells=" in panel.code() and days(panel.stock.data) == DATES


def test_an_answer_is_saved_with_the_project(panel, tmp_path):
    panel.load(wide().replace("25", "NA").encode(), "hake.csv")
    answer(panel, "no: leave out the samples that have it")
    again = fw.open_project(fw.save_project(panel.stock, tmp_path / "a.fisat.json"))
    assert again.data.totals.tolist() == [1212, 23]
    assert again.sheet.settings["reading"]["hints"] == {"missing": "skip"}
