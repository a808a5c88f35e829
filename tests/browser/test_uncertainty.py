from playwright.sync_api import expect


def test_the_bootstrap_can_be_cancelled_and_run_and_the_diagnostics_read(run):
    app = run("fw.Workbench()")
    app.go("Report", "Uncertainty")
    app.type("resamples", 50_000)
    app.press("Run")
    expect(app.page.locator(".fw-job .progress-bar")).to_be_attached()
    app.press("Cancel")
    expect(app.page.locator(".fw-job")).to_be_hidden()
    app.type("resamples", 60)
    app.press("Run")
    expect(app.estimate("E")).to_contain_text("95%")
    expect(app.points()).to_have_count(61)
    expect(app.page.locator(".fw-meaning")).to_contain_text("chance that E is above")
    app.screenshot("uncertainty")
    app.type("m_error", 0.1)
    expect(app.page.locator(".fw-notice")).to_contain_text("out of date")
    app.go("Report", "Diagnostics")
    app.press("Run")
    expect(app.estimate("Checks passed")).to_contain_text("5 of 5")
