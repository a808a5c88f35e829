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
from fisat_widgets.app.report.contents import chapter_of
from fisat_widgets.app.report.pieces import Numbering
from fisat_widgets.charts.figure import Axis, Figure, Labels, Lines
from fisat_widgets.methods.result import rounded
from fisat_widgets.stock.stock import example_stock
from tests.app.reports import Page
from tests.app.worked import AWKWARD_NAMES, stock_with_every_panel, worked_stock
from tests.gestures import send, text_in, typed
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
        "Stock assessment: Simulated goatfish",
        "Place: North Bay · Period: January 2024 to December 2024",
        "Author: Fisheries office · Date:",
        found.status.meaning(),
        "Figure 1.",
        "Z {} per year {} to {} Length-converted".format(
            *map(rounded, (found.z, *found.interval("z")))
        ),
        fw.what_to_measure(found.status).meaning(),
        "Remarks One. Two & <b>three.",
    )
    places = [page.first.index(part) for part in parts]
    assert places == sorted(places) and "Figure 2" not in page.first
    assert {"verdict": found.status.verdict} in page.marked
    assert {each.name: each.value for each in found.estimates()}.items() <= page.numbers.items()
    assert page.warnings == [(each.level, each.code) for each in found.warnings]
    assert fw.status_options(found.status).meaning() in page.parts[1]


def test_a_stock_and_assess_give_the_same_first_page(tmp_path, no_drawing):
    of_stock = Page(given_curve(), tmp_path)
    of_assess = Page(fw.assess(DATA, 28, growth=TRUTH), tmp_path)
    assert of_stock.parts[:2] == of_assess.parts[:2]
    assert "No verdict yet" in of_stock.first and "Name the species" in of_stock.first
    assert "Water temperature (°C): 28." in of_assess.words


def test_what_rests_on_a_stop_is_withheld_and_the_stop_is_said_once(tmp_path, no_drawing):
    found = without_growth()
    page, stop = Page(found, tmp_path), found.warnings[0]
    assert set(page.numbers.values()) == {None} and "L∞" in page.numbers
    assert {each["gap"] for each in page.marked if "gap" in each} == {stop.code}
    assert f"Stop: {stop} Remedy: enter" in page.first and page.words.count(stop) == 1
    assert f"{rounded(found.growth.k)} per year" not in page.words


def test_a_stopped_catch_curve_shows_no_z_and_the_verdict_stands(tmp_path, no_drawing):
    stock = example_stock()
    stock.gear = "dome"
    page = Page(stock, tmp_path)
    assert page.numbers["Z"] is None and page.numbers["SPR"] == stock.status.spr
    assert "Of 100 fish" not in page.words and "Z was" not in page.words


def test_an_added_analysis_that_rests_on_a_stop_is_only_named(tmp_path, no_drawing):
    stock = fw.Stock(without_growth().data, temperature=27)
    fw.RecruitmentPanel(stock).set()
    appendix = Page(stock, tmp_path).parts[2]
    assert appendix.endswith("left out Recruitment pattern. It rests on a stop on the first page.")


def test_samples_that_cannot_give_a_status_get_no_verdict_and_no_spr(tmp_path, no_drawing):
    few = DATA.replace(counts=DATA.counts // 150 * (np.arange(12) == 0))
    page = Page(fw.assess(few, history=example_stock().history), tmp_path)
    assert "No verdict These samples cannot show" in page.first and "A stop below" in page.first
    assert "SPR" not in page.words.partition("Appendix")[0]


def test_a_missing_m_is_explained(tmp_path, no_drawing):
    page = Page(fw.open_project(project_bytes(fw.Stock(DATA))), tmp_path)
    assert page.numbers["M"] is None and page.numbers["Z"]
    assert "Remedy: enter the temperature." in page.first
    assert "It was fitted by ELEFAN I [1" in page.words
    assert "References [1] Pauly, D. and N. David, 1981" in page.words
    assert "Less weight on peaks of few fish: no." in page.parts[2]


def test_a_worked_stock_has_every_part_and_keeps_the_users_text_as_text(tmp_path):
    name = " ".join(AWKWARD_NAMES)
    stock = worked_stock(name)
    page = Page(stock, tmp_path, place=name, author=name, remarks=name)
    for part in (
        "12,001 fish in 12 samples",
        "turned into percentages",
        "K 0.950 per year ELEFAN I, by hand",
        "M 1.90 per year Given",
        "Natural mortality (M) was given",
        "Mid-lengths used: 10.25 to 15.25. Points left out: 12.25.",
        "Samples were pooled: as they are.",
        "Ricker, W. E., 1975",
        *stock.warnings,
    ):
        assert part in page.words
    assert f"Stock assessment: {name}" in page.text and "script" not in page.tags
    assert len(page.addresses) > 5
    for address in page.addresses:
        svg = b64decode(address.removeprefix("data:image/svg+xml;base64,"))
        assert not ElementTree.fromstring(svg).findall(".//{*}script")


def test_every_panel_reaches_the_appendix_with_its_settings_in_words(tmp_path, no_drawing):
    stock = stock_with_every_panel()
    page = Page(stock, tmp_path)
    assert page.numbers["Z"] == stock.z and "No result" not in page.words
    assert "fault in the program" not in page.words
    settings = re.findall(r"Settings: (.*)", page.text)
    assert len(settings) > 20 and not [each for each in settings if re.search("[_=]|None", each)]
    assert "Fabens (example table)" in page.parts[2]


def test_a_scenario_stays_out_of_the_conclusions(tmp_path, no_drawing):
    stock = given_curve()
    before = Page(stock, tmp_path)
    fw.YieldPanel(stock, e=0.9, lc_over_linf=0.2).close()
    after = Page(stock, tmp_path)
    assert after.first == before.first and after.numbers == before.numbers
    assert "Relative yield per recruit (scenario) ◇ Scenario:" in after.parts[2]


def test_the_users_citations_and_the_tables_credit_are_among_the_references(
    tmp_path, no_drawing, species_table
):
    stock = fw.Stock(DATA, history=fw.life_history(GOATFISH, lm=11.2, source="Our 2024 survey"))
    fw.ElefanPanel(stock, linf=19.5, k=0.9, source="Office report 7, 2019").close()
    text, _, references = Page(stock, tmp_path).words.partition("References")
    for said, source in (
        (r"Lm 11.2 cm \(CV \d+%\)", "Our 2024 survey"),
        ("parameters were taken from", "Office report 7, 2019"),
        ("records of FishBase", "Thorson"),
    ):
        number = re.search(rf"{said} \[(\d+)", text)[1]
        assert f"[{number}] {source}" in references
    assert "FishBase, whose records" in references
    assert "FishLife" not in Page(example_stock(), tmp_path).words


def test_resamples_give_their_intervals_only_to_the_same_estimates(tmp_path, no_drawing):
    stock = given_curve()
    panel = fw.UncertaintyPanel(stock, resamples=20)
    panel.run()
    page, (low, high) = Page(stock, tmp_path), panel.result.interval("z")
    assert f"{rounded(low)} to {rounded(high)}" in page.first
    assert ("caution", "held_exact") in page.warnings
    stock.z = 5
    page = Page(stock, tmp_path)
    assert "95% interval" not in page.first and chapter_of(stock).omitted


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
    assert "Remarks ปลา </w:t>xxx" in word_text(path)


def test_many_stocks_get_a_summary_first_with_those_that_failed(tmp_path, no_drawing):
    stocks = {"North": DATA, "South": DATA, "West": fw.InputError("There is no such file.")}
    own = {"South": {"linf": 19.5, "m_over_k": 2, "lm": 12}}
    many = fw.assess_many(stocks, 28, growth=TRUTH, per_stock=own)
    page, south = Page(many, tmp_path, **ABOUT), many.results["South"].status
    assert page.first.startswith("Assessments of 3 stocks Place: North Bay")
    assert re.search(
        f"Figure 1.* South {re.escape(south.headline)} {rounded(south.spr)}.* North no verdict",
        page.first,
    )
    assert "Stop: West: There is no such file." in page.first
    assert [each.split()[2] for each in page.parts[1::3]] == ["North", "South"]


def test_a_list_of_assessments_passes_on_no_curve_that_must_not_be_used(tmp_path, no_drawing):
    page = Page([without_growth()] * 2, tmp_path)
    assert page.first.count(f"Simulated goatfish no verdict {'— ' * 7}cm 1 stop") == 2
    assert "Figure" not in page.first


def test_samples_with_no_date_are_given_no_period(tmp_path, no_drawing):
    rows = (
        f"{length},{n:.0f}" for length, n in zip(DATA.midlengths, DATA.counts.sum(1), strict=True)
    )
    (path := tmp_path / "one.csv").write_text("\n".join(["length,count", *rows]))
    data = fw.read_length_frequency(path, unit="cm")
    page = Page(fw.assess(data, history=example_stock().history), tmp_path)
    assert "Period" not in page.first and "in 1 sample. " in page.words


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
    assert first.startswith("Stock assessment: Bay goatfish Place: North Bay")
    assert "Author: Another office" in first and "Remarks One. Two" in first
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
    assert "Samples were pooled: each with the same weight" in before.parts[2]
    assert "Further analyses" not in before.words


def test_an_analysis_can_be_left_out(tmp_path, no_drawing):
    stock = given_curve()
    fw.PowellWetherallPanel(stock).set()
    panel = fw.ReportPanel(stock)
    assert "Wetherall" in Page(stock, tmp_path).words
    assert len(panel._optional.children) == 2
    for name in ("powell_wetherall", "relative_yield"):
        send(panel.inputs[name], tick=False)
    words = Page(stock, tmp_path).words
    assert "Wetherall" not in words and "per recruit" not in words


def test_the_command_writes_a_word_file_with_the_users_words(tmp_path, no_drawing):
    DATA.to_frame().to_csv(source := tmp_path / "bay.csv")
    flags = "--unit cm --linf 19.5 --k 0.9 --m 1.8 --place Bay --author Office --remarks Rain."
    assert main(["assess", str(source), *flags.split(), "--report", str(tmp_path / "a.docx")]) == 0
    text = word_text(tmp_path / "a.docx")
    assert text.startswith("Stock assessment: bay Place: Bay") and "Remarks Rain." in text


@pytest.mark.parametrize("subject", [[], DATA])
def test_only_stocks_and_assessments_have_reports(subject, tmp_path):
    with pytest.raises(fw.InputError, match="subject must be"):
        fw.write_report(subject, tmp_path / "report.html")


def test_the_users_words_must_be_text(tmp_path):
    with pytest.raises(fw.InputError, match="remarks"):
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
