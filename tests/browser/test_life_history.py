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
