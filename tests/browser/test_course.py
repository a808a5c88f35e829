import os
import re

import nbformat
import pytest
from playwright.sync_api import expect

from fisat_widgets.app.notebooks import notebook_folder
from fisat_widgets.data.classic import FOLDER_VARIABLE
from tests.browser.driver import serving
from tests.course.chapters import CHAPTERS, cells
from tests.data import classic_server
from tests.reference import shared_path

# In characters, as an average over the lines of each paragraph.
LONGEST_LINE = """Math.max(
  ...[...document.querySelectorAll(".jp-MarkdownOutput > p")]
  .filter((p) => !p.querySelector("mjx-container"))
  .map((p) => p.innerText.length * parseFloat(getComputedStyle(p).lineHeight) / p.offsetHeight)
)"""
IS_AN_EQUATION_CUT_OFF = """[...document.querySelectorAll("mjx-container[display]")]
  .some((each) => each.scrollWidth > each.clientWidth)"""


@pytest.fixture(scope="module")
def course():
    variables = os.environ | {FOLDER_VARIABLE: str(shared_path("rda"))}
    with serving(notebook_folder(), env=variables) as address:
        yield f"{address}voila/render/"


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_opens_with_its_panels_and_the_classic_data(app, course, path):
    app.open(course + path.name, ready=".fw-classic")
    expect(app.page.locator(".fw-control").first).to_be_visible()
    expect(app.page.locator(".fw-classic").last).not_to_have_class(re.compile("fw-waiting"))
    expect(app.page.locator(".fw-error, [data-mime-type$='stderr']")).to_have_count(0)
    equations = "".join(cells(path, "markdown")).count("$$") // 2
    expect(app.page.locator("mjx-container[display]")).to_have_count(equations)
    expect(app.page.locator("mjx-merror")).to_have_count(0)
    assert app.page.evaluate(LONGEST_LINE) < 100
    assert not app.page.evaluate(IS_AN_EQUATION_CUT_OFF)
    app.screenshot(f"{path.stem}-whole", whole=True)


def test_the_course_is_one_click_from_the_workbench_and_leads_to_a_chapter(app, course):
    app.open(f"{course}workbench.ipynb")
    link = app.page.get_by_role("link", name="Open the course")
    app.open(link.evaluate("link => link.href"), ready="h1")
    app.page.locator("#rendered_cells a", has_text="Why assess").first.click()
    expect(app.page.locator(".fw-control").first).to_be_visible(timeout=60_000)


def test_a_student_checks_a_number_unfolds_the_answer_and_moves_the_fleet(app, course):
    app.open(course + CHAPTERS[0].name, ready=".fw-classic")
    check, answer = app.page.locator(".fw-check").first, app.page.get_by_text("7.5 t", exact=True)
    check.get_by_label("100 boats").fill("1000")
    check.get_by_role("button", name="Check").click()
    expect(check.locator("[data-mark=high]")).to_be_visible()
    check.get_by_label("100 boats").fill("500")
    check.get_by_label("100 boats").press("Enter")
    expect(check.locator("[data-mark=right]")).to_be_visible()
    expect(answer).to_be_hidden()
    app.page.get_by_text("Answer", exact=True).first.click()
    expect(answer).to_be_visible()
    app.type("boats", 75)
    expect(app.estimate("Yield")).to_contain_text("469")
    app.drag("boats", -2000)
    expect(app.estimate("Fish in the sea")).to_contain_text("100")


def test_one_download_fills_in_the_examples_of_a_page_and_the_text_about_them(
    app, served, tmp_path
):
    folder, address = served
    with classic_server.serving(shared_path("rda")) as (source, _):
        notebook = nbformat.read(CHAPTERS[-1], 4)
        code = (
            "import os; from IPython.display import display; import fisat_widgets as fw\n"
            "from fisat_widgets.data import classic, fishlife\n"
            f"classic.ADDRESS = fishlife.ADDRESS = {source!r}\n"
            f"os.environ[classic.FOLDER_VARIABLE] = {str(tmp_path)!r}\n"
            "display(fw.ClassicExample('java_trawl', lambda table: table))"
        )
        example, text = (
            next(cell for cell in notebook.cells if word in cell.source)
            for word in ("ClassicExample", "fw-with-data")
        )
        notebook.cells = [nbformat.v4.new_code_cell(code), example, text]
        nbformat.write(notebook, folder / "download.ipynb")
        app.open(f"{address}voila/render/download.ipynb", ready=".fw-classic >> nth=1")
        examples, about = app.page.locator(".fw-classic"), app.page.locator(".fw-with-data")
        expect(about).to_be_hidden()
        assert not list(tmp_path.iterdir())
        app.screenshot("before-the-download")
        examples.last.get_by_role("button", name="Download the classic data").click()
        expect(examples.last).to_contain_text("undecided")
        expect(examples.first).to_contain_text("1969")
        expect(about).to_be_visible()
