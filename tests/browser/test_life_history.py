import re

from playwright.sync_api import expect

from tests.browser import grids
from tests.reference import shared_path
from tests.species import GOATFISH


def test_from_a_species_to_combined_growth(run):
    bench = run(
        f"import os; os.environ['FISAT_WIDGETS_DATA'] = {str(shared_path('rda'))!r}\n"
        "data = fw.example().data.replace(name='Goatfish, simulated')\n"
        "fw.Workbench(fw.Stock(data, temperature=28))"
    )
    stop = bench.page.locator(".fw-panel .fw-stop")
    bench.go("Growth", "Life history")
    bench.box("species").press_sequentially("upen m")
    expect(bench.page.get_by_role("button", name=GOATFISH)).to_be_visible()
    bench.screenshot("life_history_search")
    bench.box("species").fill("Upenius molucensis")
    bench.settle()
    bench.box("species").press("Enter")
    expect(stop).to_contain_text(f"Did you mean {GOATFISH}")
    bench.press(GOATFISH)
    expect(bench.estimate("K")).to_contain_text("0.716")
    expect(bench.box("species")).to_have_value(GOATFISH)
    bench.type("linf", "19,5")
    bench.type("linf", 2, index=1)
    expect(bench.estimate("L∞")).to_contain_text("19.5")
    bench.type("source", "Our 2024 survey")
    expect(bench.page.locator(".fw-table")).to_contain_text("Our 2024 survey")
    bench.type("lm", 25)
    expect(stop).to_contain_text("not below L∞")
    bench.screenshot("life_history_local")

    bench.go("Growth", "Maturity")
    bench.screenshot("maturity_example")
    rows = "length\tmature\texamined\n10\t2\t20\n12\t10\t20\n14\t18\t20"
    grids.paste(bench, "maturity_records", rows)
    expect(bench.estimate("Lm50")).to_contain_text("12.0")
    bench.press("Use this estimate")
    bench.go("Growth", "Life history")
    expect(bench.box("lm")).to_have_value("12")

    bench.go("Growth", "Combined")
    expect(bench.strip("K")).to_contain_text("Combined growth")
    bench.screenshot("combined")
    grids.paste(bench, "lengths_at_age", "age\tlength\n6\t7\n12\t11.6\n24\t16\n36\t18\n48\t19")
    expect(stop).to_contain_text("months")
    bench.screenshot("combined_months")
    grids.paste(bench, "lengths_at_age", "age\tlength\n1\t7\n2\t11.6\n4\t16\n6\t18\n8\t19")
    expect(bench.chart()).to_contain_text("In conflict")
    bench.screenshot("combined_conflict")
    bench.press("Remove")
    expect(bench.chart()).not_to_contain_text("Aged fish")

    bench.go("Mortality", "Natural")
    expect(bench.chart()).to_contain_text("Life history")


def started(run, details):
    bench = run(
        f"import os; os.environ['FISAT_WIDGETS_DATA'] = {str(shared_path('rda'))!r}\n"
        f"data = fw.example().data.replace(name='Landings', {details})\n"
        "fw.Workbench(fw.Stock(data))"
    )
    bench.go("Start")
    expect(bench.page.get_by_role("heading", name="Which species is it?")).to_be_visible()
    return bench


def test_a_crab_is_asked_for_its_own_values_and_then_has_a_status(run):
    bench = started(run, "")
    stop = bench.page.locator(".fw-panel .fw-stop:visible")
    bench.box("species").press_sequentially("flower cr")
    expect(bench.page.get_by_role("button", name="Portunus pelagicus")).to_be_visible()
    bench.screenshot("crab_search")
    bench.press("Portunus pelagicus (flower crab)")
    expect(stop).to_contain_text("not a fish")
    bench.screenshot("crab_named")
    bench.press("Show the status")
    expect(stop.first).to_contain_text("Lm")
    bench.screenshot("crab_waiting")
    bench.go("Start")
    bench.press("7. What else")
    expect(bench.box("lm")).to_have_attribute("placeholder", "needed")
    for name, value in {"linf": 19.5, "lm": 11, "k": 0.9, "m": 1.8}.items():
        bench.type(name, value)
    expect(stop).to_have_count(0)
    bench.screenshot("crab_values")
    bench.press("Show the status")
    expect(bench.strip("M")).to_contain_text("Life history")
    expect(bench.strip("M")).to_contain_text(re.compile(r"1\.(79|80)"))
    bench.screenshot("crab_status")


def test_a_fish_of_a_known_family_is_asked_how_its_linf_was_measured(run):
    bench = started(run, "length_type='standard'")
    question = bench.page.get_by_text("How were the L∞ and Lm")
    bench.box("species").press_sequentially("Caesio cuning")
    bench.press("7. What else")
    bench.type("linf", 23.5)
    expect(question).to_be_in_viewport()
    bench.screenshot("type_asked")
    bench.choose("length_type", "total length")
    expect(question).to_have_count(0)
    bench.go("Growth", "Life history")
    expect(bench.estimate("L∞")).to_contain_text("19.")
    expect(bench.page.locator(".fw-table")).to_contain_text("records")
    bench.screenshot("family_values", whole=True)
