from playwright.sync_api import expect

SCRIPT = "<script>alert(1)</script><img src=x onerror=alert(2)> $x$"


def test_samples_are_prepared_described_and_weighed_by_mouse(run):
    app = run("bench = fw.Workbench()\nbench.show('Data', 'Prepare')\nbench")
    strip = app.page.locator(".fw-strip")
    app.choose("step", "Edit a count")
    expect(app.points()).to_have_count(1)
    app.click_at(0.48, 0.5)
    expect(app.control("sample").locator("select")).to_have_value("2024-06-15")
    expect(app.control("length").locator("select")).to_have_value("9.75")
    app.type("count", 500)
    expect(app.page.locator(".fw-meaning")).to_contain_text("class 9.75 on 2024-06-15")
    app.screenshot("prepare_edit")

    app.choose("step", "Drop samples")
    app.choose("last_sample", "2024-03-15")
    expect(app.estimate("Samples")).to_contain_text("12 → 9")
    expect(strip).to_contain_text("12 samples")
    app.press("Apply")
    expect(strip).to_contain_text("9 samples")
    app.press("Undo: Drop samples")
    expect(strip).to_contain_text("12 samples")

    app.choose("step", "Correct for selection")
    expect(app.page.locator(".fw-meaning")).to_contain_text("Corrected for selection")
    app.screenshot("prepare_correct")
    app.press("Apply")
    expect(app.page.get_by_role("button", name="Undo: Correct for selection")).to_be_visible()
    app.choose("step", "Correct for selection")
    expect(app.error).to_contain_text("corrected for selection already")
    app.press("Undo: Correct for selection")
    expect(app.error).to_have_count(0)

    app.go("Data", "Statistics")
    expect(app.estimate("Data are")).to_contain_text("enough")
    app.screenshot("statistics")

    app.go("Data", "Length–weight")
    expect(app.estimate("n")).to_contain_text("80")
    app.click_point(0)
    expect(app.estimate("n")).to_contain_text("79")
    app.screenshot("length_weight")
    app.press("Use this estimate")
    expect(app.page.get_by_role("button", name="Use this estimate")).to_have_count(0)
