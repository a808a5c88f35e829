import re

import pytest
from playwright.sync_api import expect

ONE_NUMBER = re.compile(r"^[\d.]+$")


def show(bench, step, label, key):
    bench.go(step, label)
    bench.page.locator(f".fw-{key} .fw-chart svg path").first.wait_for(state="attached")
    # Points glide to their places when a figure is first drawn.
    bench.page.wait_for_timeout(500)


def leave_out(bench, index, estimate, chart=0):
    """Click a point within the line, which must change the estimate."""
    before = bench.estimate(estimate).inner_text()
    bench.click_point(index, chart)
    expect(bench.box("exclude")).to_have_value(ONE_NUMBER)
    expect(bench.estimate(estimate)).not_to_have_text(before, use_inner_text=True)


def test_every_click_of_the_mortality_panels(run):
    bench = run("fw.Workbench(fw.Stock(growth=fw.example().growth))")
    show(bench, "Mortality", "Cumulated", "jones_van_zalinge")
    leave_out(bench, 14, "Z")
    bench.screenshot("jones_van_zalinge")

    show(bench, "Mortality", "Mean size", "mean_size_z")
    bench.click_at(0.62, 0.9)
    expect(bench.box("cutoff")).to_have_value("12")
    bench.press("Use this estimate")
    expect(bench.strip("Z")).to_contain_text("Beverton–Holt")
    bench.screenshot("mean_size")
    bench.type("mean_length", 5)
    expect(bench.error).to_contain_text("at or above the mean length")

    show(bench, "Mortality", "By age", "age_catch_curve")
    leave_out(bench, 1, "Z")
    bench.choose("by", "One cohort")
    expect(bench.estimate("Z")).to_contain_text("1.05")
    bench.press("Use Chapman–Robson's Z")
    expect(bench.strip("Z")).to_contain_text("Chapman–Robson")
    bench.screenshot("by_age")

    show(bench, "Mortality", "Oldest fish", "oldest_age_z")
    bench.type("tmax", 1)
    expect(bench.estimate("Z")).to_contain_text("4.22")
    bench.screenshot("oldest_age")

    show(bench, "Mortality", "Compare Z", "z_comparison")
    bench.click_point(3)
    expect(bench.estimate("Z")).to_contain_text("4.22")
    bench.press("Use this estimate")
    expect(bench.strip("Z")).to_contain_text("Hoenig")
    bench.screenshot("compare_z")

    show(bench, "Mortality", "Effort", "z_against_effort")
    leave_out(bench, 0, "M")
    expect(bench.box("exclude")).to_have_value("2015")
    bench.screenshot("effort")

    show(bench, "Mortality", "Natural M", "m_comparison")
    bench.click_point(0)
    bench.press("Use this estimate")
    expect(bench.strip("M")).to_contain_text("Then et al., by growth")
    bench.type("tmax", 4)
    bench.type("own", "1,5")
    expect(bench.strip("M")).to_contain_text("1.50")
    bench.screenshot("natural_m")


def test_every_click_of_the_selection_panels(run):
    bench = run("fw.Workbench(fw.Stock(growth=fw.example().growth))")
    show(bench, "Selection", "Munro's M", "m_from_selection")
    leave_out(bench, 1, "M")
    bench.screenshot("m_from_selection")

    show(bench, "Selection", "Cod end", "codend_selection")
    leave_out(bench, 1, "L50")
    excluded = bench.estimate("L50").inner_text()
    bench.press("Reset")
    expect(bench.estimate("L50")).not_to_have_text(excluded, use_inner_text=True)
    leave_out(bench, 1, "L50", chart=1)
    bench.press("Use this estimate")
    expect(bench.strip("Lc")).to_contain_text("Covered cod end")
    bench.screenshot("codend")

    show(bench, "Selection", "Gill nets", "gillnet_selection")
    bench.click_point(3)
    expect(bench.box("exclude")).to_have_value(ONE_NUMBER)
    bench.screenshot("baranov_holt")
    bench.choose("model", "SELECT, normal")
    expect(bench.estimate("Deviance")).to_be_visible()
    bench.screenshot("select")

    show(bench, "Selection", "Capture", "capture")
    bench.press("Use this estimate")
    # This is the usual estimate, so to take it is to go back to the automatic choice.
    expect(bench.strip("Lc")).to_contain_text("Catch curve")
    expect(bench.strip("Lc")).to_contain_text(bench.estimate("L50").inner_text().split()[1])
    bench.screenshot("capture")

    show(bench, "Selection", "Recruitment", "recruitment_pattern")
    peak = bench.estimate("Peak 1").inner_text()
    assert float(peak.split()[2]) == pytest.approx(0.3, abs=0.02)


def test_clicks_on_the_seasonal_curve_and_on_a_year(run):
    bench = run(
        "goby = fw.example('goby')\n"
        "dates = [f'{y}-{m:02}-15' for y in (2022, 2023, 2024) for m in range(1, 13)]\n"
        "data = fw.simulate(goby.growth, m=goby.m, f=goby.f, selection=goby.selection,\n"
        "    dates=dates, follow_catch=True, name='goby').data\n"
        "fw.Workbench(fw.Stock(data, temperature=16, growth=goby.growth))"
    )
    show(bench, "Mortality", "Catch curve", "catch_curve")
    expect(bench.strip("Z")).to_contain_text("Seasonal catch curve")
    expect(bench.estimate("Z, plain curve")).to_be_visible()
    # The plain curve's points are drawn first, and there are as many of each.
    leave_out(bench, bench.points().count() // 2 + 16, "Z")
    bench.screenshot("seasonal_catch_curve")

    show(bench, "Mortality", "By year", "z_by_year")
    bench.click_point(0)
    expect(bench.estimate("Z in 2022")).to_be_visible()


def test_naming_a_gill_net_stops_z_and_naming_a_trawl_lifts_the_stop(run):
    bench = run("fw.Workbench(fw.Stock(growth=fw.example().growth))")
    show(bench, "Mortality", "Catch curve", "catch_curve")
    said = bench.page.locator(".fw-catch_curve").get_by_text("This gear misses large fish")
    bench.choose("gear", "Gill net, trap or hook")
    expect(said).to_have_count(1)
    bench.screenshot("dome")
    bench.choose("gear", "Trawl or seine")
    expect(said).to_have_count(0)
    bench.screenshot("trawl")
