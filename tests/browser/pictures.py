"""Makes the manual's pictures from the simulated example: `python -m tests.browser.pictures`."""

import os
import tempfile
from pathlib import Path

from playwright.sync_api import expect

import fisat_widgets as fw
from fisat_widgets.data.classic import FOLDER_VARIABLE
from tests.browser.driver import App, chromium, command_line

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "pictures"
# The width of an A4 page within its margins, in pixels.
_PAGE_WIDTH = 760


def save(app, name, **options):
    app.settle()
    app.page.mouse.move(0, 0)
    app.page.evaluate("document.activeElement.blur()")
    app.page.wait_for_timeout(1500)
    app.page.screenshot(path=FOLDER / f"{name}.png", **options)


def take_all(app, samples):
    expect(app.page.locator(".fw-strip")).to_contain_text("SPR")
    save(app, "workbench")
    app.go("Status", "Verdict")
    save(app, "status")
    app.go("Report")
    report = app.download("Download report").read_text(encoding="utf-8")

    app.press("Assess your own data")
    app.upload("Open a file", samples)
    app.page.get_by_role("button", name="Centimetres").wait_for()
    save(app, "start", clip={"x": 0, "y": 0, "width": 1366, "height": 720})

    app.page.goto("about:blank")
    app.page.emulate_media(media="print")
    app.page.set_viewport_size({"width": _PAGE_WIDTH, "height": 1400})
    app.page.set_content(report)
    app.page.add_style_tag(content="body { padding: 30px }")
    end = app.page.locator(".new-page").first.bounding_box()["y"]
    save(app, "report", clip={"x": 0, "y": 0, "width": _PAGE_WIDTH, "height": end})


def main():
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        # Without its unit, and less a sample, so that the guide takes it for a user's own file.
        samples = Path(folder) / "Simulated goatfish.csv"
        fw.example().data.to_frame().iloc[:, :-1].rename_axis("length").to_csv(samples)
        with command_line(env=os.environ | {FOLDER_VARIABLE: folder}) as address:
            app = App(browser).open(address, ready=".fw-chart .curve")
            take_all(app, samples)
            app.close()


if __name__ == "__main__":
    main()
