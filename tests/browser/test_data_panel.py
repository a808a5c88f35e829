from playwright.sync_api import expect

from fisat_widgets.data import classic
from tests.data.classic_server import serving
from tests.data.reading.forms import DATES, lines, records, wide, wide_rows, xlsx
from tests.reference import shared_path


def test_upload_questions_paste_templates_and_classic_data(run, tmp_path):
    with serving(shared_path("rda")) as (address, _):
        app = run(
            "import os\nfrom fisat_widgets.data import classic\n"
            f"classic.ADDRESS = {address!r}\nos.environ['no_proxy'] = '127.0.0.1'\n"
            f"os.environ[{classic.FOLDER_VARIABLE!r}] = {str(tmp_path)!r}\n"
            "bench = fw.Workbench()\nbench.show('Data', 'Open')\nbench"
        )
        strip, output = app.page.locator(".fw-strip"), app.page.locator(".fw-output")
        expect(output).to_contain_text("Simulated goatfish")
        app.screenshot("data_opening")
        app.press("Download the classic data")
        expect(output).to_contain_text("The classic data are in")
    app.choose("example", "Clam, Abra alba (Brey, Soriano & Pauly 1988)")
    expect(strip).to_contain_text("675 fish")

    app.upload("Open a file", shared_path("field/plaice_french_long.csv"))
    expect(output).to_contain_text("Which column holds the number of fish")
    expect(strip).to_contain_text("675 fish")
    app.screenshot("data_question")
    app.press("n.tot")
    expect(strip).to_contain_text("52,016 fish")
    app.choose("labels", "lower limits")
    app.choose("unit", "cm")
    expect(output).to_contain_text("from 13 to 70 cm")
    app.screenshot("data_read")

    app.type("paste", wide(separator="\t").replace("25", "many"))
    app.press("Read pasted table")
    expect(app.page.locator(".fw-question")).to_contain_text("Row 4")
    expect(strip).to_contain_text("52,016 fish")
    app.screenshot("data_refusal")
    app.type("paste", wide(separator="\t"))
    app.press("Read pasted table")
    expect(strip).to_contain_text("1,274 fish")
    assert app.download("Templates", "Tag returns").read_bytes().count(b"\n") == 6

    remark = "x" * 1000
    rows = (
        f"2020-{n % 12 + 1:02}-15,{10 + n % 17},{'FM'[n % 2]},{remark}\n" for n in range(42_000)
    )
    (large := tmp_path / "large.csv").write_text(
        "date,length,sex,remark\n" + "".join(rows), "utf-8"
    )
    assert large.stat().st_size > 40 * 2**20
    app.upload("Open a file", large)
    expect(strip).to_contain_text("42,000 fish")
    app.choose("where_0", "F")
    expect(strip).to_contain_text("21,000 fish")


def test_a_table_is_marked_and_its_weights_are_converted(run, tmp_path):
    rows = [["Catch in kg"], ["", "", "", "first", "second", "third"]]
    rows += [[7 + n % 2, 3 * n % 4, m, *row] for n, (m, *row) in enumerate(wide_rows()[1:])]
    (odd := tmp_path / "odd.csv").write_text(lines([*rows, ["", "", "", *DATES]]), "utf-8")
    app = run("panel = fw.DataPanel()\npanel")
    output = app.page.locator(".fw-output")

    def mark(label, first, last):
        app.press(label)
        app.page.locator(f"[data-cell={first}]").hover()
        app.page.mouse.down()
        app.page.locator(f"[data-cell={last}]").hover()
        app.page.mouse.up()

    app.upload("Open a file", odd)
    expect(output).to_contain_text("odd is not read yet")
    app.screenshot("data_to_mark")
    app.press("Clear marks")
    mark("Counts", "D3", "F7")
    mark("Dates", "D8", "F8")
    mark("Lengths", "C3", "C7")
    expect(output).to_contain_text("1,274 fish in 3 samples from 2020-01-15")
    expect(app.page.locator("td[data-colour=counts]")).to_have_count(15)
    app.screenshot("data_marked")
    app.page.get_by_label("Cells of the counts").fill("E3:F7")
    app.page.keyboard.press("Enter")
    expect(output).to_contain_text("62 fish in 2 samples")

    expect(output).to_contain_text("The counts seem to be weights")
    app.type("a", "0.01")
    app.press("Convert to numbers")
    expect(output).not_to_contain_text("The counts seem to be weights")
    app.screenshot("data_converted")


def test_a_drag_scrolls_the_sheet(run, tmp_path):
    rows = [[DATES[0]], *([10 + (row + column) % 9 for column in range(40)] for row in range(60))]
    (path := tmp_path / "block.csv").write_text(lines(rows), "utf-8")
    app = run("panel = fw.DataPanel()\npanel")
    app.upload("Open a file", path)
    expect(app.page.get_by_text("Show the sheet, to check or mark it")).to_be_visible()
    app.page.locator(".fw-marking details").evaluate("each => each.open = true")
    app.press("Clear marks")
    app.press("Dates")
    app.page.locator("[data-cell=A1]").click()
    app.press("Lengths")
    last, view = app.page.locator("[data-cell=AN61]"), app.page.locator(".fw-marking-cells")
    expect(last).not_to_be_in_viewport()
    app.page.locator("[data-cell=A2]").hover()
    app.page.mouse.down()
    box = view.bounding_box()
    app.page.mouse.move(box["x"] + box["width"] + 8, box["y"] + box["height"] + 40, steps=4)
    expect(last).to_have_class("fw-dragged")
    app.screenshot("data_dragged")
    app.page.mouse.up()
    expect(app.page.get_by_label("Cells of the lengths")).to_have_value("A2:AN61")
    expect(app.page.locator(".fw-output")).to_contain_text("2,400 fish in one sample")


def test_start_offers_the_other_sheets_and_to_leave_out_bad_rows(run, tmp_path):
    torn = [("date", "size class", "n"), *records(), (DATES[0], "torn", 2)]
    (path := tmp_path / "book.xlsx").write_bytes(xlsx(Notes=[["Made up"], ["in 2020"]], Fish=torn))
    app = run("bench = fw.Workbench()\nbench.show('Start')\nbench")
    app.upload("Open a file", path)
    opening = app.page.locator(".fw-opening")
    expect(opening).to_contain_text("'torn' is not a length")
    app.screenshot("start_bad_row")
    opening.get_by_label("Sheet of this file").select_option("Notes")
    expect(opening.locator("[data-cell=A1]")).to_have_text("Made up")
    opening.get_by_label("Sheet of this file").select_option("Fish")
    app.press("Leave out such rows, and list them")
    expect(app.page.locator(".fw-strip")).to_contain_text("1,274 fish")
