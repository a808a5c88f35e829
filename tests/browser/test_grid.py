from playwright.sync_api import expect

from tests.browser.grids import cell, paste

NAME = "published_growth"


def test_a_block_is_pasted_and_a_bad_cell_is_mended_by_keyboard(run):
    app = run("fw.AuximetricPanel()")
    table, keys = app.control(NAME), app.page.keyboard
    app.screenshot("grid_example")
    paste(app, NAME, "linf\tk\r\n20\t1\r\n22\tO.9\r\n25\t0.7\r\n", row=2, column=1)
    expect(table.locator(".fw-bad")).to_have_text("O.9")
    app.screenshot("grid_bad")
    keys.type("0.9\n")
    expect(table).to_contain_text("Typed table: 3 rows")
    expect(table.locator(".fw-bad")).to_have_count(0)

    keys.press("ArrowLeft")
    keys.press("ArrowDown")
    for text, key in (("30", "Tab"), ("0.5", "Tab"), ("35", "Tab"), ("0.4", "Enter")):
        keys.type(text)
        keys.press(key)
    expect(table).to_contain_text("5 rows")
    expect(cell(app, NAME, 5, 1)).to_have_text("0.4")
    keys.type("99")
    keys.press("Escape")
    keys.press("ArrowUp")
    keys.press("Shift+Tab")
    expect(table.get_by_role("button", name="Delete row")).to_be_focused()
    keys.press("Enter")
    expect(table).to_contain_text("4 rows")
    expect(app.error).to_have_count(0)

    rows = "".join(f"{20 + n / 100}\t0.8\n" for n in range(1500))
    paste(app, NAME, f"linf\tk\n{rows}20\tslow\n")
    expect(table.locator(".fw-bad")).to_be_in_viewport()


def test_on_a_phone_the_figure_comes_first(run):
    app = run("fw.Workbench()")
    app.page.set_viewport_size({"width": 390, "height": 800})
    app.page.locator(".fw-chart .curve").first.wait_for()
    app.settle()
    top = app.chart().bounding_box()["y"]
    assert top < 400
    assert top < app.control("k").bounding_box()["y"]
    assert app.page.evaluate("document.querySelector('#rendered_cells').scrollWidth") <= 390
