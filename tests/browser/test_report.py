import re

import docx
import nbformat
from playwright.sync_api import expect

import fisat_widgets as fw

SCRIPT = "<script>alert(1)</script>"


def printed_pages(page, html):
    page.goto("about:blank")
    page.set_content(html)
    return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))


def test_the_users_words_reach_both_reports_and_the_pages_print(run):
    app = run(
        "from fisat_widgets.stock.stock import example_stock\n"
        "bench = fw.Workbench(example_stock())\nbench.show('Report', 'Report')\nbench"
    )
    app.page.on("dialog", lambda dialog: (app.problems.append("a script ran"), dialog.dismiss()))
    panel = app.page.locator(".fw-report")
    expect(panel.locator(".verdict")).to_contain_text("natural spawning")
    expect(panel.get_by_role("button", name="Save project")).to_have_count(0)
    panel.get_by_label("Place").fill("North Bay")
    panel.get_by_label("Author").fill("Fisheries office")
    # Straight from typing to the button.
    panel.get_by_label("Remarks").fill(SCRIPT)
    report = app.download("Download report").read_text(encoding="utf-8")
    expect(panel.locator(".fw-paper")).to_contain_text(SCRIPT)
    app.screenshot("report_panel")
    word = docx.Document(str(app.download("Download as Word")))
    assert SCRIPT in [each.text for each in word.paragraphs]
    nbformat.validate(nbformat.read(app.download("Download as notebook"), as_version=4))

    first, *_ = parts = re.split(r'(?=<h2 class="[^"]*new-page)', report)
    assert len(parts) == 3 and printed_pages(app.page, first) == 1
    assert printed_pages(app.page, first + parts[1]) <= 4
    expect(app.page.locator("main")).to_contain_text("Place: North Bay")
    expect(app.page.locator("main")).to_contain_text(SCRIPT)
    widths = app.page.locator("img").evaluate_all("all => all.map(each => each.naturalWidth)")
    assert len(widths) >= 3 and all(widths)


def test_a_panel_that_stands_alone_saves_and_opens_projects(run, tmp_path):
    app = run(
        f"data = fw.example().data.replace(name={SCRIPT!r})\n"
        "fw.ReportPanel(fw.Stock(data, growth=fw.Growth(19.5, 0.9), temperature=28))"
    )
    paper = app.page.locator(".fw-paper")
    expect(paper).to_contain_text("yield per recruit")
    app.page.get_by_label("Include: Relative yield per recruit").uncheck()
    expect(paper).not_to_contain_text("yield per recruit")
    assert fw.open_project(app.download("Save project")).data.name == SCRIPT

    other = fw.Stock(fw.example("snapper").data, growth=fw.Growth(62, 0.3), temperature=26)
    project = fw.save_project(other, tmp_path / "snapper.json")
    damaged = tmp_path / "damaged.json"
    damaged.write_bytes(project.read_bytes()[:2000])
    app.upload("Open project", damaged)
    expect(app.error).to_contain_text("damaged")
    expect(paper).to_contain_text(SCRIPT)
    app.upload("Open project", project)
    expect(paper).to_contain_text("62.0 cm")
    expect(app.page.locator(".fw-notice")).to_contain_text("Opened snapper.json")
