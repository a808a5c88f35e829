from playwright.sync_api import expect

from tests.browser import grids
from tests.reference import shared_path
from tests.species import GOATFISH


def test_a_species_local_values_and_an_ogive(run):
    bench = run(
        f"import os; os.environ['FISAT_WIDGETS_DATA'] = {str(shared_path('rda'))!r}\n"
        "data = fw.example().data.replace(name='Goatfish, simulated')\n"
        "bench = fw.Workbench(fw.Stock(data, temperature=28)); bench.show('Growth'); bench"
    )
    bench.go("Growth", "Life history")
    bench.screenshot("life_history_blank")
    bench.box("species").press_sequentially("upen m")
    expect(bench.page.get_by_role("button", name=GOATFISH)).to_be_visible()
    bench.screenshot("life_history_search")
    bench.box("species").fill("Upenius molucensis")
    bench.settle()
    bench.box("species").press("Enter")
    expect(bench.error).to_contain_text(f"Did you mean {GOATFISH}")
    bench.press(GOATFISH)
    expect(bench.estimate("K")).to_contain_text("0.716")
    expect(bench.box("species")).to_have_value(GOATFISH)
    bench.type("linf", "19,5")
    bench.type("linf", 2, index=1)
    expect(bench.estimate("L∞")).to_contain_text("19.5")
    bench.type("source", "Our 2024 survey")
    expect(bench.page.locator(".fw-table")).to_contain_text("Our 2024 survey")
    bench.type("lm", 25)
    expect(bench.error).to_contain_text("not below L∞")
    bench.screenshot("life_history_local")

    bench.go("Growth", "Maturity")
    bench.screenshot("maturity_example")
    rows = "length\tmature\texamined\n10\t2\t20\n12\t10\t20\n14\t18\t20"
    grids.paste(bench, "maturity_records", rows)
    expect(bench.estimate("Lm50")).to_contain_text("12.0")
    bench.press("Use this estimate")
    bench.go("Growth", "Life history")
    expect(bench.box("lm")).to_have_value("12")
