import io
import re
from base64 import b64decode
from functools import cache
from xml.etree import ElementTree

import docx
import numpy as np
import openpyxl
import pytest
from PIL import Image

import fisat_widgets as fw
from fisat_widgets.app.cli import main
from fisat_widgets.app.project.file import project_bytes
from fisat_widgets.app.report import body, first_page, prose, settings
from fisat_widgets.app.report.contents import _SAID_BEFORE, chapter_of
from fisat_widgets.app.report.pieces import Numbering
from fisat_widgets.charts.figure import Axis, Figure, Labels, Lines
from fisat_widgets.methods import literature
from fisat_widgets.methods.result import rounded
from fisat_widgets.stock.choosing import edited
from fisat_widgets.stock.stock import example_stock
from fisat_widgets.warning import REMEDIES, note
from tests.app.reports import Page
from tests.app.worked import AWKWARD_NAMES, stock_with_every_panel, worked_stock
from tests.gestures import send, text_in, typed
from tests.refusals import codes, faults, refused, told
from tests.species import GOATFISH

DATA, TRUTH = fw.example().data, fw.example().growth
ABOUT = {"place": "North Bay", "author": "Fisheries office", "remarks": "One.\nTwo & <b>three."}


@pytest.fixture
def no_drawing(monkeypatch):
    Image.new("L", (4, 2)).save(png := io.BytesIO(), "png")
    monkeypatch.setattr("fisat_widgets.charts.files.draw", lambda *_: None)
    monkeypatch.setattr("fisat_widgets.charts.files._saved", lambda *_, **__: png.getvalue())


@cache
def without_growth():
    same_every_month = DATA.replace(counts=DATA.counts.sum(axis=1, keepdims=True) // 12 + [0] * 12)
    return fw.assess(same_every_month, 27)


def given_curve():
    return fw.Stock(DATA, growth=TRUTH, temperature=28)


def setting(name, text):
    """As the appendix has it."""
    words = settings._WORDS
    return f"{words['names'][name]}: {words['values'].get(name, {}).get(text, text)}."


def in_order(text, *parts):
    return re.search(".*".join(re.escape(str(part)) for part in parts), text)


def word_text(path):
    word = docx.Document(path)
    parts = (
        [each.text]
        if hasattr(each, "text")
        else [cell.text for row in each.rows for cell in row.cells]
        for each in word.iter_inner_content()
    )
    return " ".join(" ".join(text for part in parts for text in part).split())


def test_the_first_page_leads_with_the_verdict_and_has_the_numbers_of_the_assessment(
    tmp_path, no_drawing
):
    stock = example_stock()
    found, page = stock.assessment, Page(stock, tmp_path, **ABOUT)
    parts = (
        *(DATA.name, "North Bay", DATA.dates[0].month_name(), DATA.dates[-1].month_name(), 2024),
        "Fisheries office",
        found.status.meaning(),
        *page.rows["Z"],
        fw.what_to_measure(found.status).meaning(),
        "One. Two & <b>three.",
    )
    assert in_order(page.first, *parts) and page.figures[0] == 1
    numbers = map(rounded, (found.z, *found.interval("z")))
    assert in_order(" ".join(page.rows["Z"]), *numbers, fw.CatchCurve.title)
    assert {"verdict": found.status.verdict} in page.marked
    assert {each.name: each.value for each in found.estimates()}.items() <= page.numbers.items()
    assert page.warnings == [(each.level, each.code) for each in found.warnings]
    assert fw.status_options(found.status).meaning() in page.parts[1]


def test_a_stock_and_assess_give_the_same_first_page(tmp_path, no_drawing):
    of_stock = Page(given_curve(), tmp_path)
    of_assess = Page(fw.assess(DATA, 28, growth=TRUTH), tmp_path)
    assert of_stock.parts[:2] == of_assess.parts[:2]
    assert {"verdict": ""} in of_stock.marked and first_page._FOR_A_VERDICT in of_stock.first
    assert setting("temperature", 28) in of_assess.words


def test_what_rests_on_a_stop_is_withheld_and_the_stop_is_said_once(tmp_path, no_drawing):
    found = without_growth()
    page, stop = Page(found, tmp_path), found.warnings[0]
    assert set(page.numbers.values()) == {None} and "L∞" in page.numbers
    assert {each["gap"] for each in page.marked if "gap" in each} == {stop.code}
    assert in_order(page.first, stop, REMEDIES[stop.remedy][1:]) and page.words.count(stop) == 1
    assert str(next(each for each in found.estimates() if each.name == "K")) not in page.words


def test_a_stopped_catch_curve_shows_no_z_and_the_verdict_stands(tmp_path, no_drawing):
    stock = example_stock()
    stock.gear = "dome"
    page = Page(stock, tmp_path)
    assert page.numbers["Z"] is None and page.numbers["SPR"] == stock.status.spr
    curve = stock.sheet.get("catch_curve")
    assert curve.meaning() not in page.words and rounded(curve.z) not in page.words


def test_an_added_analysis_that_rests_on_a_stop_is_only_named(tmp_path, no_drawing):
    stock = fw.Stock(without_growth().data, temperature=27)
    fw.RecruitmentPanel(stock).set()
    appendix = Page(stock, tmp_path).parts[2]
    assert appendix.endswith(f"{fw.RecruitmentPattern.title}. {_SAID_BEFORE}")


def test_an_added_analysis_keeps_its_own_doubts_and_repeats_none_of_the_chain():
    stock = given_curve()
    # The first page joins the two of one code. The analysis raises a doubt of the third's code.
    doubts = note("odd", "One."), note("odd", "Two."), note("weights_assumed", "Three.")
    stock.commit("doubt", edited(stock.sheet, notices={"growth": doubts}))
    panel = fw.YieldPerRecruitPanel(stock)
    panel.set()
    (analysis,) = chapter_of(stock).further
    assert told(stock.warnings, "odd") == "One. Two."
    assert analysis.warnings == panel.result.warnings
    assert "weights_assumed" in codes(analysis.warnings) & codes(stock.warnings)


def test_samples_that_cannot_give_a_status_get_no_verdict_and_no_spr(tmp_path, no_drawing):
    few = DATA.replace(counts=DATA.counts // 150 * (np.arange(12) == 0))
    found = fw.assess(few, history=example_stock().history)
    page, stop = Page(found, tmp_path), found.gaps["status"]
    assert {"verdict": ""} in page.marked and first_page._FOR_A_VERDICT not in page.first
    assert ("stop", stop.code) in page.warnings and page.first.count(stop) == 1
    assert "SPR" not in " ".join(page.parts[:-1])


def test_a_missing_m_is_explained(tmp_path, no_drawing):
    page = Page(fw.open_project(project_bytes(fw.Stock(DATA))), tmp_path)
    assert page.numbers["M"] is None and page.numbers["Z"]
    assert REMEDIES["temperature"][1:] in page.first
    assert "ELEFAN I [1" in page.words and f"[1] {literature.PAULY_DAVID_1981}" in page.words
    assert setting("damp_rare", settings._shown("", False)) in page.parts[2]


def test_a_worked_stock_has_every_part_and_keeps_the_users_text_as_text(tmp_path):
    name = " ".join(AWKWARD_NAMES)
    stock = worked_stock(name)
    page = Page(stock, tmp_path, place=name, author=name, remarks=name)
    for part in (
        "12,001",
        stock.data.notes[-1],
        setting("exclude", 12.25),
        setting("pooling", "sum"),
        literature.RICKER_1975,
        *stock.warnings,
    ):
        assert part in page.words
    assert in_order(" ".join(page.rows["K"]), "0.950", stock.source("growth"))
    assert in_order(" ".join(page.rows["M"]), "1.90", stock.source("m"))
    assert "Natural mortality (M) was given" in page.words
    assert in_order(page.parts[2], settings._WORDS["names"]["lengths"], 10.25, 15.25)
    assert page.text.count(name) >= 4 and "script" not in page.tags
    assert len(page.addresses) > 5
    for address in page.addresses:
        svg = b64decode(address.removeprefix("data:image/svg+xml;base64,"))
        assert not ElementTree.fromstring(svg).findall(".//{*}script")


def test_every_panel_reaches_the_appendix_with_its_settings_in_words(tmp_path, no_drawing, caplog):
    stock = stock_with_every_panel()
    page = Page(stock, tmp_path)
    assert page.numbers["Z"] == stock.z and not faults(caplog)
    further = chapter_of(stock).further
    texts = [each.settings for each in further if each.settings]
    assert len(texts) > 20 and all(each in page.text for each in texts)
    assert not [each for each in texts if re.search("[_=]|None", each)]
    fabens = next(each for each in further if "Fabens" in each.result.title)
    assert fabens.is_example and fabens.title != fabens.result.title
    assert fabens.title in page.parts[2]


def test_a_scenario_stays_out_of_the_conclusions(tmp_path, no_drawing):
    stock = given_curve()
    before = Page(stock, tmp_path)
    fw.YieldPanel(stock, e=0.9, lc_over_linf=0.2).close()
    after = Page(stock, tmp_path)
    assert after.first == before.first and after.numbers == before.numbers
    (scenario,) = chapter_of(stock).further
    assert scenario.is_scenario and scenario.result.e == 0.9
    assert in_order(after.parts[2], scenario.title, body._SCENARIO)


def test_the_users_citations_and_the_tables_credit_are_among_the_references(
    tmp_path, no_drawing, species_table
):
    stock = fw.Stock(DATA, history=fw.life_history(GOATFISH, lm=11.2, source="Our 2024 survey"))
    fw.ElefanPanel(stock, linf=19.5, k=0.9, source="Office report 7, 2019").close()
    words = Page(stock, tmp_path).words
    for said, source in (
        ("Lm 11.2 cm", "Our 2024 survey"),
        ("von Bertalanffy", "Office report 7, 2019"),
        ("FishLife,", literature.THORSON_2017),
    ):
        number = re.search(rf"{said}[^[]* \[(\d+)", words)[1]
        assert f"[{number}] {source}" in words
    assert literature.FISHBASE in words
    assert "FishLife" not in Page(example_stock(), tmp_path).words


def test_resamples_give_their_intervals_only_to_the_same_estimates(tmp_path, no_drawing):
    stock = given_curve()
    panel = fw.UncertaintyPanel(stock, resamples=20)
    panel.run()
    page, (low, high) = Page(stock, tmp_path), panel.result.interval("z")
    assert in_order(page.rows["Z"][2], rounded(low), rounded(high))
    assert panel.result.uncertainty.meaning() in page.parts[1]
    assert ("caution", "held_exact") in page.warnings
    stock.z = 5
    page = Page(stock, tmp_path)
    assert len(page.rows["Z"]) == 3 and chapter_of(stock).omitted


def test_the_word_file_has_the_same_words_and_figures(tmp_path, no_drawing):
    stock = example_stock()
    page, path = (
        Page(stock, tmp_path, **ABOUT),
        fw.write_report(stock, tmp_path / "a.DOCX", **ABOUT),
    )
    word = docx.Document(path)
    assert word_text(path) == page.words
    assert len(word.inline_shapes) == len(page.addresses)
    assert word.paragraphs[0].style.name == "Heading 1"
    assert word.core_properties.author == ABOUT["author"]


def test_word_takes_any_text(tmp_path):
    text = "ปลา\x00\x0b\ud800 </w:t>" + "x" * 300
    path = fw.write_report(without_growth(), tmp_path / "a.docx", author=text, remarks=text)
    assert word_text(path).count("ปลา </w:t>xxx") == 2


def test_many_stocks_get_a_summary_first_with_those_that_failed(tmp_path, no_drawing):
    stocks = {"North": DATA, "South": DATA, "West": fw.InputError("There is no such file.")}
    own = {"South": {"linf": 19.5, "m_over_k": 2, "lm": 12}}
    many = fw.assess_many(stocks, 28, growth=TRUTH, per_stock=own)
    page, south = Page(many, tmp_path, **ABOUT), many.results["South"].status
    rows = f"South {south.headline} {rounded(south.spr)}", f"North {first_page.NO_VERDICT}"
    assert in_order(page.first, 3, "North Bay", *rows, "West: There is no such file.")
    assert page.figures[0] == 1
    assert [re.search("North|South", each)[0] for each in page.parts[1::3]] == ["North", "South"]


def test_a_list_of_assessments_passes_on_no_curve_that_must_not_be_used(tmp_path, no_drawing):
    page = Page([without_growth()] * 2, tmp_path)
    assert page.first.count(f"{DATA.name} {first_page.NO_VERDICT} {'— ' * 7}cm 1 ") == 2
    assert not page.figures[0]


def test_samples_with_no_date_are_given_no_period(tmp_path, no_drawing):
    rows = (
        f"{length},{n:.0f}" for length, n in zip(DATA.midlengths, DATA.counts.sum(1), strict=True)
    )
    (path := tmp_path / "one.csv").write_text("\n".join(["length,count", *rows]))
    data = fw.read_length_frequency(path, unit="cm")
    page = Page(fw.assess(data, history=example_stock().history), tmp_path)
    assert str(data.dates[0].year) not in page.first + prose.data_sentence(data)


def test_an_empty_figure_is_left_out():
    marks = [Lines([1, 2], [np.nan, np.nan]), Labels([1], [1], texts=["Nothing"])]
    assert not list(Numbering().picture(Figure(Axis("x"), Axis("y"), marks), ""))


def test_the_users_words_are_kept_with_the_stock(tmp_path, no_drawing):
    stock = given_curve()
    panel = fw.ReportPanel(stock)
    for name, text in (ABOUT | {"stock": "Bay goatfish"}).items():
        typed(panel.inputs[name], text)
    again = fw.open_project(project_bytes(stock))
    again.load(DATA, growth=TRUTH, same_stock=True)
    first = Page(again, tmp_path, author="Another office").first
    assert in_order(first, "Bay goatfish", "North Bay", "Another office", "One. Two")
    assert ABOUT["author"] not in first
    stock.load(DATA, growth=TRUTH)
    assert text_in(panel.inputs["place"]) == ""
    stock.undo()
    assert text_in(panel.inputs["place"]) == "North Bay"


def test_typing_the_place_changes_nothing_else(tmp_path, no_drawing):
    stock = example_stock()
    fw.CatchCurvePanel(stock, pooling="percent").close()
    before = Page(stock, tmp_path)
    typed(fw.ReportPanel(stock).inputs["place"], "North Bay")
    assert Page(stock, tmp_path).parts[2] == before.parts[2]
    assert setting("pooling", "percent") in before.parts[2]
    assert not chapter_of(stock).further


def test_an_analysis_can_be_left_out(tmp_path, no_drawing):
    stock = given_curve()
    fw.PowellWetherallPanel(stock).set()
    panel = fw.ReportPanel(stock)
    assert "Wetherall" in Page(stock, tmp_path).words
    assert len(panel._optional.children) == 2
    for name in ("powell_wetherall", "relative_yield"):
        send(panel.inputs[name], tick=False)
    words = Page(stock, tmp_path).words
    assert "Wetherall" not in words and fw.RelativeYield.title.lower() not in words.lower()


def test_the_command_writes_a_word_file_with_the_users_words(tmp_path, no_drawing):
    DATA.to_frame().to_csv(source := tmp_path / "bay.csv")
    flags = "--unit cm --linf 19.5 --k 0.9 --m 1.8 --place Bay --author Office --remarks Rain."
    assert main(["assess", str(source), *flags.split(), "--report", str(tmp_path / "a.docx")]) == 0
    text = word_text(tmp_path / "a.docx")
    assert in_order(text, " bay ", " Bay ", " Office ", " Rain. ")


@pytest.mark.parametrize("subject", [[], DATA])
def test_only_stocks_and_assessments_have_reports(subject, tmp_path):
    with refused("wrong_type", "subject"):
        fw.write_report(subject, tmp_path / "report.html")


def test_the_users_words_must_be_text(tmp_path):
    with refused("wrong_type", "remarks"):
        fw.write_report(without_growth(), tmp_path / "report.html", remarks=["a"])


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_the_users_text_stays_text_in_widgets_and_spreadsheets(name):
    stock = fw.Stock(DATA.replace(name=name), growth=fw.Growth(19.5, 0.9))
    report = fw.ReportPanel(stock)
    assert not report.error and "<script" not in repr(report.children[2])
    files = fw.SampleStatisticsPanel(stock)._frame.download.files
    book = openpyxl.load_workbook(io.BytesIO(files["Table and estimates (xlsx)"]()[1]))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == name} == {"s"}
