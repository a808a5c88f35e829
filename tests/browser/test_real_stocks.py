"""Real stocks of every size keep their numbers through all that a user does to a page."""

import random

import pandas as pd
import pytest
from playwright.sync_api import expect

import fisat_widgets as fw
from fisat_widgets.data.classic import FOLDER_VARIABLE
from fisat_widgets.methods.result import rounded
from tests.app import agreement
from tests.benchmarks.real_fisheries import cases
from tests.browser.driver import command_line
from tests.reference import shared_path

STOCKS = pd.read_csv(shared_path("aged/stocks.csv"), index_col="id")
# Of 4, 20, 55 and 150 cm, and a clam in millimetres that has local values in place of a species.
WALKED = ["mosquitofish_segura", "norway_pout", "lane_snapper", "cod", "abra_alba"]
CLAM = {"linf": 11, "lm": 6}
# Where a value can be typed, and the usual one in the stock's numbers.
TYPED = [
    ("Growth", "ELEFAN", "k", lambda stock: stock.growth.k),
    ("Growth", "ELEFAN", "linf", lambda stock: stock.growth.linf),
    ("Population", "Length VPA", "terminal_f", lambda _: 1),
    ("Yield", "Relative yield", "m_over_k", lambda _: 1.5),
]
LOOKED_AT = [
    ("Growth", "Shepherd"),
    ("Mortality", "Catch curve"),
    ("Mortality", "Natural M"),
    ("Selection", "Known curve"),
    ("Selection", "Munro's M"),
    ("Yield", "Thompson–Bell"),
    ("Status", "Length-based SPR"),
]

pytestmark = pytest.mark.usefixtures("species_table")


@pytest.fixture(scope="module")
def address():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(FOLDER_VARIABLE, str(shared_path("rda")))
        with command_line() as started:
            yield started


def through_start(app, address, name):
    """Returns the file, and the flags and the assessment that stand for the same answers."""
    is_clam = name == "abra_alba"
    file = shared_path(f"tables/{name}.csv" if is_clam else f"aged/{name}.lengths.csv")
    app.open(address, ready=".fw-chart .curve").press("Assess your own data")
    app.upload("Open a file", file)
    app.press("Millimetres" if is_clam else "Centimetres")
    data = fw.read_length_frequency(file, unit="mm" if is_clam else "cm")
    if is_clam:
        app.press("7. What else")
        for trait, value in CLAM.items():
            app.type(trait, value)
        flags = {"local_linf": CLAM["linf"], "lm": CLAM["lm"]}
        expected = fw.assess(data, history=fw.life_history(unit="mm", **CLAM))
    else:
        flags = {"species": STOCKS.loc[name, "species"]}
        app.box("species").fill(flags["species"])
        app.box("species").press("Enter")
        expected = fw.assess(data, **flags)
    app.press("Show the status")
    app.page.locator(".fw-status").wait_for()
    return file, flags | {"unit": data.unit}, expected


def at_rest(app):
    """The strip, once the status is in, the work is kept, and nothing more is being sent."""
    app.settle()
    expect(app.page.locator("[data-estimate=Status]")).not_to_contain_text("…")
    expect(app.page.locator(".fw-saved")).to_contain_text("saved")
    app.settle()
    sent = app.page.evaluate("kernel.sent")
    app.page.wait_for_timeout(300)
    assert app.page.evaluate("kernel.sent") == sent, "the page does not come to rest"
    return app.page.locator(".fw-strip").evaluate("strip => strip.outerHTML")


def reloaded(app):
    key = app.page.locator(".fw-stage > .fw-panel").get_attribute("class").split()[-1]
    app.page.reload(wait_until="commit")
    expect(app.page.locator(".fw-invitation")).to_have_text("Assess your own data")
    app.page.locator(f".fw-stage > .{key}").wait_for()
    return at_rest(app)


def check_report(app, numbers, estimable):
    app.go("Report", "Report")
    report = app.download("Download report").read_text(encoding="utf-8")
    agreement.check_report(report, numbers, estimable=estimable)


@pytest.mark.parametrize("name", [name for name in STOCKS.index if name not in WALKED])
def test_from_upload_to_report_with_a_reload_gives_the_numbers_of_assess(app, address, name):
    *_, expected = through_start(app, address, name)
    numbers = agreement.numbers_of(expected)
    app.go("Growth", "ELEFAN")
    assert at_rest(app) == reloaded(app)
    agreement.check_strip(at_rest(app), numbers)
    check_report(app, numbers, expected.estimable)


@pytest.mark.parametrize("name", WALKED)
def test_a_walk_changes_only_what_was_typed(app, address, name):
    file, flags, expected = through_start(app, address, name)
    draw, numbers, first = random.Random(name), agreement.numbers_of(expected), at_rest(app)
    agreement.check_strip(first, numbers)
    agreement.check_command(file, flags, numbers)
    for place in [*draw.sample(LOOKED_AT, 2), ("Growth", "ELEFAN")]:
        app.go(*place)
        assert at_rest(app) == first, place
    assert reloaded(app) == first
    check_report(app, numbers, expected.estimable)

    for step, label, control, usual in [draw.choice(TYPED[:2]), draw.choice(TYPED[2:])]:
        app.go(step, label)
        before, shown = at_rest(app), app.box(control).input_value()
        for factor in (draw.choice([0.03, 7]), 1.1):
            value = f"{factor * usual(expected):.3g}"
            app.type(control, value)
            at_rest(app)
            if app.box(control).input_value() != value:
                expect(app.error.or_(app.page.locator(".fw-stop")).first).to_be_visible()
                expect(app.box(control)).to_have_value(shown)
            elif factor != 1.1:
                app.press("Undo")
                assert at_rest(app) == before

    last, project = at_rest(app), app.download("Save")
    assert last != first and reloaded(app) == last
    stock = fw.open_project(project)
    numbers = agreement.numbers_of(stock)
    agreement.check_strip(last, numbers)
    check_report(app, numbers, stock.assessment.estimable)
    agreement.check_notebook(app.download("Download as notebook").read_bytes(), numbers)
    app.go("Data", "Open")
    app.choose("example", "Simulated goatfish")
    expect(app.page.locator(".fw-strip")).to_contain_text("Simulated goatfish")
    app.go("Growth", "ELEFAN")
    app.upload("Open", project)
    expect(app.strip("L∞")).to_contain_text(rounded(numbers["linf"]))
    assert at_rest(app) == last


def test_remarks_being_typed_and_the_files_sheet_outlast_a_reload(app, address):
    through_start(app, address, "lane_snapper")
    app.go("Report", "Report")
    app.page.get_by_label("Remarks").press_sequentially("Half a sent")
    before = at_rest(app)
    assert reloaded(app) == before
    expect(app.page.get_by_label("Remarks")).to_have_value("Half a sent")
    app.go("Data", "Open")
    app.page.get_by_text("Show the sheet").click()
    counts = app.page.get_by_label("Cells of the counts")
    expect(counts).not_to_have_value("")
    app.type("class_width", 4)
    expect(app.page.locator(".fw-estimates")).to_contain_text("classes of 4")
    expect(app.page.locator(".fw-estimates")).to_contain_text("cm")


def test_a_real_fishery_with_its_fleets_landings_and_catch_rates(app, address, tmp_path):
    case = next(each for each in cases() if (each.stock, each.year) == ("black_wa", 2022))
    lengths = pd.read_csv(shared_path("fisheries/black_wa/lengths.csv"))
    lengths = lengths[lengths["fleet"].isin(list(case.fleets)) & (lengths["year"] > 2012)]
    for name, table in {"lengths": lengths, "catches": case.catches, "index": case.index}.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    app.open(address, ready=".fw-chart .curve").press("Assess your own data")
    app.upload("Open a file", tmp_path / "lengths.csv")
    app.press("Centimetres")
    app.box("species").fill("Sebastes melanops")
    app.box("species").press("Enter")
    app.press("4. Gear")
    app.choose("fleet", "fleet")
    app.page.get_by_label("Recreational").select_option(label="Trawl or seine")
    for name in ("catches", "index"):
        app.press("Next")
        app.upload("Upload", tmp_path / f"{name}.csv")
        expect(app.page.get_by_text(f"{name}.csv:")).to_be_visible()
    app.press("Show the status")
    expected = fw.stock_status(
        case.fleets,
        fw.life_history("Sebastes melanops"),
        {"Recreational": "flat"},
        catches=case.catches,
        index=case.index,
    )
    lead = f"{expected.sentence} {fw.status_trend(expected).meaning()}"
    expect(app.page.locator(".fw-lead")).to_have_text(lead)
    assert at_rest(app) == reloaded(app)
    expect(app.page.locator(".fw-lead")).to_have_text(lead)
    expect(app.page.locator(".fw-status .fw-chart")).to_have_count(5)
    app.screenshot("status of a real fishery", whole=True)
