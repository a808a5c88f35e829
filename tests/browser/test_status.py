from playwright.sync_api import expect

STOCK = """
years = [f"{2020 + i // 6}-{2 * (i % 6) + 1:02}-15" for i in range(24)]
growth = fw.Growth(30, 0.5)
parts = [
    fw.simulate(growth, m=0.8, f=f, dates=years[6 * i : 6 * i + 6], seed=i, cv_linf=0.08).data
    for i, f in enumerate([0.3, 0.4, 0.8, 1.2])
]
import pandas as pd
frame = pd.concat([each.to_frame() for each in parts], axis=1).fillna(0)
data = fw.LengthFrequency.from_frame(frame, unit="cm", name="Simulated snapper")
history = fw.life_history(linf=(30, 0.05), k=0.5, m=(0.8, 0.2), lm=16)
effort = pd.DataFrame({"year": range(2020, 2024), "effort": [300, 400, 800, 1200]})
fw.Workbench(fw.Stock(data, growth=growth, history=history, catches=effort))
"""


def test_the_status_step_answers_and_follows_its_controls(run):
    app = run(STOCK)
    app.go("Status", "Verdict")
    panel = app.page.locator(".fw-panel.fw-status")
    expect(panel).to_contain_text("fished too hard")
    expect(panel).to_contain_text("What to measure next")
    app.screenshot("status")
    panel.get_by_text("All the work, ranked").click()
    expect(panel.get_by_role("cell", name="Sample more trips")).to_be_visible()
    panel.get_by_text("Assumes:").scroll_into_view_if_needed()
    app.screenshot("status_below")
    spr = app.estimate("SPR").inner_text()
    app.choose("gear", "Gill net, trap or hook")
    expect(app.estimate("SPR")).not_to_have_text(spr, use_inner_text=True)
    app.press("Enter the gear's selection")
    expect(app.page.locator(".fw-panel.fw-known_selection")).to_be_visible()
    app.go("Status", "Verdict")
    app.choose("gear", "Trawl or seine")
    expect(app.page.locator("[data-estimate=Status]")).to_contain_text("overfishing")

    app.go("Status", "Options")
    chance = app.estimate("Chance of reaching the target")
    today = chance.inner_text()
    app.drag("effort", -45)
    expect(chance).not_to_have_text(today, use_inner_text=True)
    expect(app.page.locator(".fw-scenario")).to_be_visible()
    app.screenshot("status_options")

    for label, words in {
        "Evidence": "Good signs",
        "Measure next": "The most useful work",
        "Trend": "the SPR fell",
    }.items():
        app.go("Status", label)
        expect(app.page.locator(".fw-panel")).to_contain_text(words)
        expect(app.error).to_have_count(0)
        app.screenshot(f"status_{label.split()[0].lower()}")

    app.go("Status", "Length-based SPR")
    spr = app.estimate("SPR").inner_text()
    app.drag("linf", 20)
    expect(app.estimate("SPR")).not_to_have_text(spr, use_inner_text=True)
    app.screenshot("length_spr")


def test_without_a_life_history_a_button_leads_to_it(run):
    app = run("fw.Workbench(fw.Stock(fw.example().data.replace(name='Simulated catch')))")
    app.go("Status", "Verdict")
    panel = app.page.locator(".fw-panel.fw-status")
    expect(panel.locator(".fw-stop")).to_contain_text("Name the species")
    app.screenshot("status_without_history")
    panel.get_by_role("button", name="Enter the species").click()
    expect(app.page.locator(".fw-panel h3").first).to_have_text("Life history")
