import re

from playwright.sync_api import expect

from tests.browser.grids import paste


def test_a_simulated_stock_goes_to_the_workbench_and_through_monte_carlo(run):
    app = run("fw.Workbench()")
    strip = app.page.locator(".fw-strip")
    app.go("Tools", "Simulator")
    app.type("linf", 50)
    expect(app.estimate("L∞")).to_contain_text("50.0")
    app.screenshot("simulator")
    app.press("Draw again")
    app.choose("gear", "Gill net")
    expect(app.box("optimum")).to_have_value("27.5")
    app.choose("gear", "Trawl")
    app.type("fish", 800)
    app.press("Run")
    expect(app.page.locator(".fw-notice")).to_have_count(0)
    app.press("Send to the workbench")
    expect(strip).to_contain_text("Simulated samples")
    expect(app.box("linf")).to_have_value("50")
    app.press("Undo")
    expect(strip).to_contain_text("Simulated goatfish")
    app.type("fish", 300)
    app.type("f", 0.3)
    app.press("More settings")
    expect(app.box("seed")).to_have_value("1")
    app.screenshot("simulator_more")

    app.go("Tools", "Monte Carlo")
    app.type("runs", 200)
    app.press("Run")
    app.press("Cancel")
    app.type("runs", 10)
    app.control("powell_wetherall").locator("input").uncheck()
    app.control("beverton_holt_z").locator("input").check()
    app.press("Run")
    expect(app.estimate("L∞, ELEFAN I")).to_contain_text("true 50.0")
    expect(app.estimate("Z/K, Powell–Wetherall")).to_have_count(0)
    expect(app.estimate("Z, Beverton–Holt")).to_be_visible()
    expect(app.chart()).to_contain_text("K, ELEFAN I")


def test_production_and_the_rapid_methods_answer_their_controls(run):
    app = run("fw.Workbench()")
    app.go("Yield", "Production")
    expect(app.estimate("Effort at MSY")).to_be_visible()
    # The last year is the last point whether it is used or not, so no redraw need be awaited.
    app.click_point(11)
    expect(app.box("exclude")).to_have_value("2024")
    app.screenshot("production")
    app.click_point(11, chart=1)
    expect(app.box("exclude")).to_have_value("")
    app.choose("against", "Z (Csirke–Caddy)")
    app.type("held_m", 0.5)
    expect(app.estimate("M (held)")).to_contain_text("0.500")
    app.screenshot("production_z")
    app.choose("model", "Gulland's approximation")
    expect(app.page.locator(".fw-caution", has_text="overestimates")).to_be_visible()
    app.screenshot("gulland")

    app.go("Tools", "Group testing")
    expect(app.estimate("Prevalence")).to_be_visible()
    app.screenshot("group_testing")
    app.type("positive", 50)
    expect(app.error).to_contain_text("All 50 groups are positive")
    app.choose("task", "Choose a group size")
    expect(app.estimate("Error testing singly")).to_contain_text("0.0277")
    app.screenshot("group_design")

    app.go("Tools", "Misclassification")
    expect(app.estimate("Lagoon")).to_be_visible()
    paste(app, "quick_survey", "classified\tcount\nNorth\t700\nSouth\t290\nLagoon\t10")
    expect(app.page.locator(".fw-output")).to_contain_text("negative for Lagoon")
    app.screenshot("misclassification")

    app.go("Tools", "Age–length key")
    app.choose("inverse", "Inverse")
    expect(app.chart(1)).to_contain_text("Classic key")
    app.screenshot("age_length_key")

    app.go("Tools", "Ratio estimate")
    expect(app.estimate("From the second index")).to_be_visible()
    app.screenshot("ratio")
    app.type("second_total", "")
    expect(app.estimate("Ratio")).to_be_visible()

    app.go("Tools", "Double count")
    app.type("both", 16)
    expect(app.estimate("Total")).to_contain_text(re.compile(r"Total 182\b"))
    app.screenshot("double_count")

    app.go("Tools", "Analogy")
    expect(app.chart()).to_contain_text("Lake 7")
