import re

import pytest
from playwright.sync_api import expect


def number(app, name):
    return float(app.box(name).input_value())


def after_click(app, name, across, up=0.5, chart=0):
    """The value that a control takes when a chart is clicked."""
    before = app.box(name).input_value()
    app.click_at(across, up, chart)
    expect(app.box(name)).not_to_have_value(before)
    return number(app, name)


def go(app, step, label, key):
    app.go(step, label)
    expect(app.page.locator(f".fw-{key} .fw-chart .curve").first).to_be_attached()
    expect(app.error).to_have_count(0)


def test_the_vpas_answer_and_feed_the_predictions(run):
    app = run("fw.Workbench()")
    go(app, "Population", "Length VPA", "length_vpa")
    # A click on the third last point of the line of F makes that the terminal class.
    terminal = number(app, "terminal_length")
    app.click_point(app.points().count() - 3)
    expect(app.box("terminal_length")).to_have_value(f"{terminal - 1:g}")
    recruits = app.estimate("Recruits").inner_text()
    app.drag("terminal_f", 40)
    expect(app.estimate("Recruits")).not_to_have_text(recruits, use_inner_text=True)
    expect(app.estimate("Yield")).to_contain_text("sample only")
    app.choose("counts", "A sample of known catch")
    app.type("annual_tonnes", 500)
    expect(app.estimate("Yield")).to_have_text("Yield 500 t a year")
    app.screenshot("length_vpa")

    go(app, "Population", "Length/age VPA", "length_age_vpa")
    app.choose("counts", "Samples of known tonnes")
    app.type("catches", "40 41 38 35 33 34 39 46 50 51 48 45")
    expect(app.estimate("Mean biomass")).not_to_contain_text("sample only")
    app.screenshot("length_age_vpa")

    go(app, "Population", "Age VPA", "age_vpa")
    app.screenshot("age_vpa")

    go(app, "Yield", "Thompson–Bell", "thompson_bell")
    expect(app.estimate("Yield")).to_have_text("Yield 500 t a year")
    app.type("prices", "2")
    expect(app.estimate("Value")).to_contain_text("1,000,000")
    app.screenshot("thompson_bell")
    assert after_click(app, "mesh", 0.5, chart=2) == pytest.approx(1.45, abs=0.03)
    assert after_click(app, "effort", 0.5) > 1.4
    assert after_click(app, "effort", 0.1, chart=1) < 0.7

    go(app, "Yield", "By age", "age_thompson_bell")
    assert after_click(app, "effort", 0.5) == pytest.approx(1.5, abs=0.03)
    app.screenshot("age_thompson_bell")
    app.choose("source", "A table by fleet")
    expect(app.estimate("Yield of Longline")).to_be_visible()
    assert after_click(app, "effort_trawl", 0.5) == pytest.approx(1.5, abs=0.03)
    app.screenshot("age_fleets")

    go(app, "Yield", "Fleets", "fleets")
    app.press("More settings")
    app.press("Add the stock's VPA")
    expect(app.estimate("Yield")).to_have_text("Yield 500 t a year")


def test_the_yield_models_answer_clicks_switches_and_pasted_tables(run):
    app = run("fw.Workbench()")
    go(app, "Yield", "Knife edge", "knife_edge")
    expect(app.estimate("Emax, case 3")).to_contain_text("0.661")
    app.screenshot("knife_edge")

    go(app, "Yield", "In grams", "yield_per_recruit")
    app.screenshot("yield_per_recruit")
    linf = float(app.strip("L∞").locator("b").inner_text().split()[0])
    assert after_click(app, "lc", 0.2, 0.5, chart=1) == pytest.approx(linf / 2, rel=0.04)

    go(app, "Yield", "Spawning", "spawning")
    app.screenshot("spawning")
    app.type("lm", 11)
    expect(app.page.locator(".fw-output")).not_to_contain_text("only a guess")

    go(app, "Yield", "Multispecies", "multispecies")
    expect(app.estimate("Effort at MSY")).to_contain_text("1.34")
    app.screenshot("multispecies")
    app.control("use_s_insidiator").get_by_role("checkbox").click()
    expect(app.estimate("Best mesh")).to_contain_text("1.33")
    assert after_click(app, "mesh", 0.5, chart=2) == pytest.approx(1.45, abs=0.03)

    go(app, "Yield", "Fleets", "fleets")
    app.screenshot("fleets")
    app.choose("fleet", "Of Longline")
    expect(app.chart()).to_contain_text("Effort of Longline")
    assert after_click(app, "effort_longline", 0.1) < 0.7
    assert number(app, "effort_trawl") == 1
    app.control("fleet_f").get_by_text("Longline", exact=True).click()
    app.page.keyboard.type("Traps\n")
    expect(app.estimate("Yield of Traps")).to_be_visible()
    app.drag("effort_traps", -300)
    expect(app.estimate("Yield of Traps")).to_have_text(re.compile(r"Traps 0 t"))
    saved = app.download("Save", "This table").read_text(encoding="utf-8-sig")
    assert saved.startswith("species,linf")
