"""From a file to both reports, as a new user goes."""

import os
import subprocess
import sys

import docx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import fisat_widgets as fw
from fisat_widgets.data.classic import FOLDER_VARIABLE
from tests.browser.driver import command_line, free_port, running, write_notebook
from tests.reference import shared_path
from tests.species import species_table  # noqa: F401

SPECIES = "Lutjanus synagris"
_COUNT_CLICKS = "window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)"


@pytest.fixture
def snapper():
    return shared_path("aged/lane_snapper.lengths.csv")


def is_asked(app, question):
    expect(app.page.get_by_role("heading", name=question)).to_be_visible()


def check_access(app, name):
    app.settle()
    app.page.wait_for_timeout(300)
    app.screenshot(name)
    found = Axe().run(app.page).response["violations"]
    assert not [(each["id"], node["html"]) for each in found for node in each["nodes"]]


def press_key_on(app, name, key="Enter", role="button"):
    """Reach a control with the Tab key alone."""
    app.settle()
    wanted = app.page.get_by_role(role, name=name, exact=True).first
    wanted.wait_for()
    for _ in range(80):
        if wanted.evaluate("each => each === document.activeElement"):
            return app.page.keyboard.press(key)
        app.page.keyboard.press("Tab")
    pytest.fail(f"Tab does not reach {name}")


def check_reports(app, html, word, expected):
    """Both say what the Status step and `assess` say."""
    sentence = expected.status.sentence
    assert sentence in "\n".join(each.text for each in docx.Document(str(word)).paragraphs)
    app.page.goto("about:blank")
    app.page.set_content(html.read_text(encoding="utf-8"))
    expect(app.page.locator("[data-verdict]")).to_contain_text(sentence)
    spr = app.page.locator("[data-estimate='SPR']").first.get_attribute("data-value")
    assert float(spr) == pytest.approx(expected.status.spr, rel=1e-3)
    assert not Axe().run(app.page).response["violations"]


@pytest.mark.usefixtures("species_table")
def test_a_file_a_unit_and_a_species_reach_the_status_in_eight_clicks(app, snapper):
    expected = fw.assess(fw.read_length_frequency(snapper, unit="cm"), species=SPECIES, gear="flat")
    app.page.add_init_script(_COUNT_CLICKS)
    with command_line() as address:
        app.open(address, ready=".fw-chart .curve")
        check_access(app, "path_example")
        app.press("Assess your own data")
        is_asked(app, "Where are your length samples?")
        template = app.download("Templates", "One fish a row")
        assert fw.read_length_frequency(template.read_bytes()).counts.sum() == 5
        app.upload("Open a file", snapper)
        is_asked(app, "In what unit")
        expect(app.page.locator(".fw-seen")).to_contain_text("2,548 fish in 29 samples")
        check_access(app, "path_unit")
        app.press("Centimetres")
        expect(app.chart()).to_contain_text("Length (cm)")
        app.box("species").click()
        app.page.keyboard.type("lutjanus syn")
        app.press(SPECIES)
        app.press("Next")
        app.press("Trawl or seine")
        is_asked(app, "How much was landed")
        app.press("Show the status")
        expect(app.page.locator(".fw-status")).to_contain_text(expected.status.sentence)
        assert app.page.evaluate("clicks") <= 8
        check_access(app, "path_status")

        app.go("Report")
        reports = app.download("Download report"), app.download("Download as Word")
        check_access(app, "path_report")
        check_reports(app, *reports, expected)


def test_without_the_table_or_a_mouse_a_stop_leads_to_local_values_and_back(app, snapper, tmp_path):
    keys = app.page.keyboard
    history = fw.life_history(linf=60, lm=23)
    expected = fw.assess(fw.read_length_frequency(snapper, unit="cm"), history=history)
    with command_line(env=os.environ | {FOLDER_VARIABLE: str(tmp_path)}) as address:
        app.open(f"{address}voila/render/workbench.ipynb?theme=dark", ready=".fw-chart .curve")
        press_key_on(app, "Assess your own data")
        expect(app.page.get_by_role("heading", name="Where are your")).to_be_focused()
        check_access(app, "keys_samples")
        with app.page.expect_file_chooser() as chooser:
            press_key_on(app, "Open a file")
        chooser.value.set_files(snapper)
        press_key_on(app, "Centimetres")
        expect(app.box("species")).to_be_focused()
        expect(app.page.get_by_role("button", name="Download the table")).to_be_visible()
        check_access(app, "keys_species")
        press_key_on(app, "Skip")
        press_key_on(app, "Several, or not known")
        for question in ("How much was landed", "Do you have catch rates"):
            is_asked(app, question)
            check_access(app, f"keys_{question.split()[-1]}")
            press_key_on(app, "Skip")
        is_asked(app, "What else")
        check_access(app, "keys_what_else")
        press_key_on(app, "Show the status")
        expect(app.page.locator(".fw-status .fw-stop")).to_be_visible()
        check_access(app, "keys_stop")

        press_key_on(app, "Enter the species or what you know of it")
        for label, value in (("L∞ (cm)", "60"), ("Lm (cm)", "23")):
            press_key_on(app, label, "End", role="textbox")
            keys.type(f"{value}\n")
        check_access(app, "keys_remedy")
        press_key_on(app, "← Back to Verdict")
        expect(app.page.locator(".fw-status")).to_contain_text(expected.status.sentence)
        check_access(app, "keys_status")

        press_key_on(app, "Report")
        reports = []
        for label in ("Download report", "Download as Word"):
            with app.page.expect_download() as saving:
                press_key_on(app, label)
            reports.append(saving.value.path())
        check_access(app, "keys_report")
        check_reports(app, *reports, expected)


def test_the_guide_works_in_jupyterlab(app, snapper, tmp_path):
    write_notebook(tmp_path / "own.ipynb", "fw.Workbench()")
    port = free_port()
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", f"--port={port}", "--allow-root"]
    command += [f"--IdentityProvider.token={port}", f"--ServerApp.root_dir={tmp_path}"]
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    own = {f"JUPYTER{name}_DIR": str(tmp_path / name) for name in ("_CONFIG", "LAB_WORKSPACES")}
    with running(command, port, env=os.environ | own, stderr=subprocess.DEVNULL) as address:
        app.open(f"{address}doc/tree/own.ipynb?token={port}", ready=".jp-Cell")
        app.page.get_by_text("| Idle").wait_for()
        app.page.locator(".jp-Cell .cm-content").first.click()
        app.page.keyboard.press("Control+Enter")
        app.control("c").get_by_role("slider").focus()
        for key in ("Right", "Right", "Right", "Up", "Up", "Left", "Down"):
            app.page.keyboard.press(f"Arrow{key}")
        expect(app.box("c")).to_have_value("0.03")
        menu = app.control("view").locator("select")
        menu.press("ArrowDown")
        expect(menu).to_have_js_property("selectedIndex", 1)
        app.press("Assess your own data")
        app.upload("Open a file", snapper)
        app.press("Centimetres")
        is_asked(app, "Which species")
        app.screenshot("lab_species")
        app.press("7. What else")
        app.type("linf", 60)
        expect(app.page.locator(".fw-progress")).to_contain_text("local values")
        app.press("Show the status")
        expect(app.page.locator(".fw-status")).to_contain_text("What to measure next")
        app.screenshot("lab_status")
    # On a busy machine anywidget gives up on a widget. The guide must need none of them.
    app.problems[:] = [each for each in app.problems if "Failed to initialize model" not in each]
