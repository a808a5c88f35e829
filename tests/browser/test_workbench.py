import re

import pytest
from playwright.sync_api import expect

import fisat_widgets as fw
from fisat_widgets.methods.growth.elefan.search import propose_bounds
from tests.browser.driver import command_line, write_notebook
from tests.browser.grids import paste
from tests.reference import shared_path


@pytest.fixture(scope="module")
def address():
    with command_line() as started:
        yield started


@pytest.fixture
def bench(app, address):
    return app.open(address, ready=".fw-chart .curve")


def test_dragging_k_moves_the_whole_chain_and_can_be_undone(bench):
    expect(bench.page.locator(".fw-strip")).to_contain_text("Simulated goatfish")
    expect(bench.page.get_by_role("button", name="Undo")).to_be_disabled()
    before = {symbol: bench.strip(symbol).inner_text() for symbol in ("K", "Z", "M", "E")}
    bench.drag("k", 20)
    for symbol, text in before.items():
        expect(bench.strip(symbol)).not_to_have_text(text, use_inner_text=True)
    expect(bench.strip("K")).to_contain_text("by hand")
    bench.type("k", "1,25")
    expect(bench.strip("K")).to_contain_text("1.25")
    bench.type("window", 4)
    expect(bench.error).to_contain_text("window must be odd")
    expect(bench.box("window")).not_to_have_value("4")
    bench.press("Undo")
    expect(bench.strip("K")).not_to_contain_text("1.25")


def test_the_theme_of_the_first_address_is_kept_and_its_token_is_not(app, address):
    app.open(f"{address}?theme=dark")
    assert app.page.url.endswith("?theme=dark")
    red = app.page.evaluate("getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0]")
    assert int(red) < 60


_STRIPS = """import ipywidgets
from fisat_widgets.app.strip import Strip
from fisat_widgets.panels.shell.markup import box, style_sheet
data, growth = fw.example().data, fw.Growth(19.5, 0.9)
history = fw.life_history(linf=19.5, k=0.9, lm=11, m_over_k=2)
stocks = [
    fw.Stock(),
    fw.Stock(data.replace(name="A long name " * 9), growth=growth, history=history),
    fw.Stock(data, growth=growth, temperature=25),
]
stocks[2].m = 9
for stock in stocks:
    stock.on_remedy = print
box("fw-workbench", style_sheet(), *(box("fw-top", Strip(stock)) for stock in stocks))"""


def test_the_strips_height_does_not_depend_on_what_it_shows(app, served):
    write_notebook(served[0] / "strips.ipynb", _STRIPS)
    app.open(f"{served[1]}voila/render/strips.ipynb", ready=".fw-strip")
    expect(app.page.locator(".fw-strip").nth(1)).to_contain_text("SPR")
    expect(app.page.locator(".fw-top button:visible")).not_to_have_count(0)
    for width in (1920, 1366, 1260, 1100, 930, 768, 600, 360):
        app.page.set_viewport_size({"width": width, "height": 768})
        app.page.wait_for_function(f"innerWidth === {width}")
        app.screenshot(f"strips_{width}")
        heights = app.page.locator(".fw-top").evaluate_all("all => all.map(el => el.offsetHeight)")
        assert heights == heights[:1] * 3, width
        cut = app.page.locator(".fw-strip, .fw-strip > :nth-child(n + 3)").evaluate_all(
            "all => all.filter(el => el.scrollWidth > el.clientWidth).map(el => el.innerText)"
        )
        assert not cut, width


def test_clicks_on_the_scans_and_the_search_set_the_sliders(bench):
    # K runs from 0.1 to 10 in log steps, so the middle of the scan is 1.
    bench.click_at(0.5, 0.5, chart=1)
    expect(bench.strip("K")).to_contain_text("by hand")
    bench.settle()
    assert float(bench.box("k").input_value()) == pytest.approx(1, rel=0.03)
    bench.click_at(0.5, 0.005, chart=2)
    lowest = propose_bounds(fw.example().data)["k"][0] / 3
    expect(bench.box("k")).to_have_value(f"{round(lowest, 3):g}")
    bench.press("Find best fit")
    expect(bench.strip("K").locator("small")).to_have_text("ELEFAN I")
    bench.settle()
    assert 0.7 < float(bench.box("k").input_value()) < 1.1
    bench.press("Show code")
    expect(bench.page.locator(".fw-code")).to_contain_text("fw.elefan_score(")


def test_clicking_points_changes_z_and_l_infinity_and_the_yield_follows(bench):
    bench.go("Mortality", "Catch curve")
    expect(bench.estimate("Z")).to_be_visible()
    z = bench.estimate("Z").inner_text()
    bench.click_point(14)  # near the end of the line, where one point moves it
    expect(bench.box("exclude")).to_have_value(re.compile(r"^[\d.]+$"))
    expect(bench.estimate("Z")).not_to_have_text(z)
    bench.screenshot("catch_curve")
    table = bench.download("Download", "Table (CSV)").read_text(encoding="utf-8-sig")
    assert table.startswith("midlength,count")
    assert bench.download("Download", "Catch curve (PDF)").read_bytes().startswith(b"%PDF")

    bench.go("Growth", "Powell–Wetherall")
    expect(bench.estimate("Z/K")).to_be_visible()
    bench.click_point(3)
    expect(bench.box("exclude")).to_have_value(re.compile(r"^[\d.]+$"))
    bench.screenshot("powell_wetherall")

    bench.go("Yield", "Relative yield")
    expect(bench.estimate("Emax")).to_be_visible()
    assert float(bench.box("e").input_value()) == pytest.approx(
        float(bench.strip("E").locator("b").inner_text().split()[0]), abs=1e-3
    )
    bench.click_at(0.61, 0.5, chart=1)
    expect(bench.box("e")).to_have_value("0.6")
    expect(bench.box("lc_over_linf")).to_have_value("0.5")


def test_a_file_on_the_command_line_opens_on_start_and_asks_for_the_temperature(app):
    with command_line(shared_path("field/tab_separated.dat")) as address:
        app.open(address, ready=".fw-start .curve")
        expect(app.page.locator(".fw-strip")).to_contain_text("7 samples, 369 fish")
        expect(app.strip("M")).to_contain_text("needs temperature")
        app.screenshot("own_file")
        app.go("Mortality", "Catch curve")
        app.type("temperature", 27)
        expect(app.page.locator(".fw-output .fw-stop")).to_contain_text("needs the unit")
        expect(app.estimate("M")).to_have_count(0)
        expect(app.strip("E")).to_contain_text("withheld")


def test_an_ambiguous_file_on_the_command_line_opens_on_its_question(app):
    with command_line(shared_path("field/coral_trout_uneven_tabs.dat")) as address:
        app.open(address)
        app.press("1 October 1971")
        expect(app.page.locator(".fw-strip")).to_contain_text("2 samples, 636 fish")


def test_a_log_axis_keeps_its_true_numbers_when_its_range_changes(run):
    app = run("fw.AuximetricPanel()")
    for low in (18, 31, 55, 12):
        paste(app, "published_growth", f"linf\tk\n{low}\t1\n{low + 2}\t0.9\n{low + 3}\t0.8")
        expect(app.control("published_growth")).to_contain_text("Typed table")
        app.page.wait_for_timeout(700)
        ticks = app.chart().locator(".tick text").all_text_contents()
        assert ticks
        # A logarithm would show with six digits, and a true label has at most three.
        assert not [text for text in ticks if len(text.strip("0.").replace(".", "")) > 3]
