import re

import pytest
from playwright.sync_api import expect

from tests.browser.grids import paste


def go(app, label, key):
    app.go("Growth", label)
    expect(app.page.locator(f".fw-{key} .fw-estimates")).to_be_visible()
    drawn(app)


def drawn(app):
    """Charts are resized and their points glide for a moment after they appear."""
    app.page.locator(".fw-chart .curve").first.wait_for(state="attached")
    app.page.wait_for_timeout(600)


def number(app, name):
    return float(app.estimate(name).inner_text().removeprefix(name).split()[0])


def click_pair(app, first, second):
    ring = app.page.locator(".fw-caption", has_text="Now click the other end")
    app.click_point(first)
    expect(ring).to_be_visible()
    app.click_point(second)
    expect(ring).to_have_count(0)


def test_modes_are_separated_linked_and_sent_on_to_give_growth(run):
    app = run("bench = fw.Workbench(); bench.show('Growth', 'Modes'); bench")
    app.choose("date", "2024-09-15")
    expect(app.chart()).to_contain_text("2024-09-15")
    proposed = app.estimate("Next mean").inner_text()
    app.type("trial", 5.5)
    expect(app.estimate("Next mean")).not_to_have_text(proposed)
    drawn(app)
    click_pair(app, 0, 1)
    expect(app.error).to_contain_text("under three points")
    typed = app.estimate("Next mean").inner_text()
    click_pair(app, 0, 3)
    expect(app.box("trial", 1)).to_have_value("7")
    expect(app.estimate("Next mean")).not_to_have_text(typed)
    clicked = app.estimate("Next mean").inner_text().removeprefix("Next mean")
    app.press("Subtract this cohort")
    expect(app.estimate("Mean 1")).to_contain_text(clicked)
    app.screenshot("bhattacharya")
    app.press("Put the last one back")
    expect(app.estimate("Mean 1")).to_have_count(0)
    app.press("Next sample")
    expect(app.chart()).to_contain_text("2024-10-15")

    app.choose("stage", "2. Refine (NORMSEP)")
    expect(app.estimate("p of fit")).to_be_visible()
    app.screenshot("normsep")
    app.choose("stage", "4. CV of L∞")
    expect(app.estimate("CV of L∞")).to_be_visible()
    drawn(app)
    app.click_point(0)
    expect(app.box("exclude")).to_have_value(re.compile(r"^1(;|$)"))
    app.screenshot("cv_of_linf")

    app.choose("stage", "3. Link the means")
    app.press("Clear links")
    expect(app.estimate("Links")).to_have_text("Links 0")
    drawn(app)
    click_pair(app, 0, 5)
    expect(app.estimate("Links")).to_have_text("Links 1")
    click_pair(app, 5, 0)
    expect(app.estimate("Links")).to_have_text("Links 0")
    app.press("Link or unlink these")
    expect(app.estimate("Links")).to_have_text("Links 1")
    app.press("Propose links")
    expect(app.estimate("Links")).to_have_text(re.compile(r"Links \d\d"))
    app.press("Send to Increments")
    expect(app.control("send")).to_contain_text("Sent")
    app.screenshot("links")

    go(app, "Increments", "increments")
    expect(app.control("linked_modes")).to_contain_text("Linked modes of Simulated goatfish")
    app.type("linf", 19.5)
    expect(app.estimate("L∞")).to_have_text("L∞ 19.5 cm")
    assert number(app, "K") == pytest.approx(0.9, rel=0.2)
    drawn(app)
    app.click_point(2)
    expect(app.box("exclude")).to_have_value("3")
    app.screenshot("gulland_holt")
    app.choose("method", "Munro")
    expect(app.estimate("CV of K")).to_be_visible()
    drawn(app)
    app.click_at(0.3, 0.9, chart=1)
    expect(app.box("linf")).not_to_have_value("19.5")
    app.screenshot("munro")
    app.choose("method", "Fabens")
    expect(app.chart(1)).to_contain_text("Residuals")
    drawn(app)
    app.click_point(0, chart=1)
    expect(app.box("exclude")).to_have_value("1; 3")
    app.press("Use this estimate")
    expect(app.strip("K")).to_contain_text("Fabens")
    expect(app.page.get_by_role("button", name="Use this estimate")).to_have_count(0)
    app.screenshot("fabens")
    app.press("Example")
    app.choose("method", "Appeldoorn (seasonal)")
    expect(app.estimate("C")).to_contain_text("0.41")
    expect(app.box("exclude")).to_have_value("")


def test_estimates_from_scores_extremes_ages_and_other_stocks_are_compared(run):
    app = run("bench = fw.Workbench(); bench.show('Growth', 'Shepherd'); bench")
    expect(app.chart()).to_contain_text("ELEFAN")
    drawn(app)
    app.screenshot("shepherd")
    app.click_at(0.5, 0.5)
    expect(app.box("k")).to_have_value(re.compile(r"^(0\.9[89]|1)"))
    app.click_at(0.002, -0.002, chart=2)
    expect(app.box("k")).to_have_value("0.1")
    app.press("Go to the top of the surface")
    expect(app.box("k")).to_have_value("")
    expect(app.estimate("Relative score")).to_contain_text("1.00")
    assert number(app, "φ′") == pytest.approx(2.534, abs=0.05)

    go(app, "Lmax", "maximum_length")
    app.click_point(11)
    expect(app.box("exclude")).to_have_value("18.75")
    app.press("Use Lmax/0.95 as L∞")
    expect(app.strip("K")).to_contain_text("Lmax")
    app.screenshot("lmax")

    go(app, "Ages", "length_at_age")
    app.click_point(1)
    expect(app.box("exclude")).to_have_value("2")
    app.screenshot("length_at_age")
    app.control("compare").locator("input").check()
    expect(app.page.locator(".fw-meaning")).to_contain_text("grow differently")
    drawn(app)
    app.click_point(3)
    expect(app.box("exclude")).to_have_value("2; 5")
    app.screenshot("groups")
    app.choose("size", "Weights")
    expect(app.estimate("W∞")).to_be_visible()
    app.screenshot("weight_at_age")

    go(app, "Auximetric", "auximetric")
    paste(app, "published_growth", "Linf (mm),K,source\n200,1,Bay\n250,0.64,Gulf\n220,0.3,Reef")
    expect(app.control("published_growth")).to_contain_text("3 rows")
    drawn(app)
    app.click_point(2)
    expect(app.estimate("Mean published φ′")).to_contain_text("2.60")
    app.press("Use K from φ′")
    expect(app.strip("φ′")).to_contain_text("2.60")
    app.screenshot("auximetric")

    go(app, "Compare", "growth_comparison")
    app.click_point(2, chart=1)
    expect(app.estimate("Chosen")).to_contain_text("Shepherd")
    app.screenshot("compare")
    app.press("Use this estimate")
    expect(app.strip("K")).to_contain_text("Shepherd")
    app.go("Tools", "Age slices")
    expect(app.estimate("Age 0")).to_be_visible()
