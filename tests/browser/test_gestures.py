"""Only what the user does to a control reaches the stock."""

import pytest
from playwright.sync_api import expect

_STOCK = """
stock = fw.Stock(growth=fw.Growth(19.5, 0.9))
bench = fw.Workbench(stock)
"""


def test_a_value_beyond_the_sliders_ends_is_never_sent_back_clamped(run):
    app = run(
        f"{_STOCK}import ipywidgets\n"
        "large = ipywidgets.Button(description='Large')\n"
        "data = stock.data.replace(midlengths=8 * stock.data.midlengths)\n"
        "large.on_click(lambda _: stock.load(data, growth=fw.Growth(155.2, 0.9), example=True))\n"
        "ipywidgets.VBox([large, bench])"
    )
    app.press("Large")
    expect(app.box("linf")).to_have_value("155.2")
    app.settle()
    expect(app.strip("L∞")).to_contain_text("155 cm")
    expect(app.strip("L∞")).not_to_contain_text("by hand")
    app.type("k", 0.03)
    app.settle()
    expect(app.strip("K")).to_contain_text("0.0300")
    expect(app.box("k")).to_have_value("0.03")


def test_quick_keys_each_move_a_slider_one_step_and_a_range_keeps_its_other_end(run):
    app = run(f"{_STOCK}bench")
    app.control("c").get_by_role("slider").focus()
    for _ in range(12):
        app.page.keyboard.press("ArrowRight")
    expect(app.box("c")).to_have_value("0.12")
    app.go("Mortality", "Catch curve")
    app.type("lengths", 10.25)
    app.type("lengths", 16.25, index=1)
    app.drag("lengths", -25, handle=1)
    app.settle()
    assert float(app.box("lengths", 1).input_value()) == pytest.approx(14.25, abs=1.1)
    expect(app.box("lengths")).to_have_value("10.25")


def test_a_range_follows_a_click_on_its_track_and_its_handles_do_not_cross(run):
    app = run(f"{_STOCK}bench.show('Mortality', 'Catch curve')\nbench")
    app.type("lengths", 10.25)
    app.type("lengths", 16.25, index=1)
    app.settle()
    track = app.control("lengths").locator(".fw-track")
    low, high = (float(track.locator("input").first.get_attribute(end)) for end in ("min", "max"))
    for index, length in ((0, 8.25), (1, 14.25)):
        x = 8 + (length - low) / (high - low) * (track.bounding_box()["width"] - 16)
        track.click(position={"x": x, "y": 13})
        expect(app.box("lengths", index)).to_have_value(str(length))
        expect(track.locator("input").nth(index)).to_be_focused()

    # Where the two meet, no classes are left for a line.
    app.drag("lengths", 110)
    refusal = app.page.locator(".fw-stop", has_text="3")
    expect(refusal).to_be_visible()
    app.settle()
    expect(app.box("lengths", 1)).to_have_value("14.25")
    expect(track.locator("input").first).to_have_value(app.box("lengths").input_value())
    expect(refusal).to_be_visible()
