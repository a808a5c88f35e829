"""The app in a real browser with an empty cache. A page's time is the best of the repeats.

python -m tests.benchmarks.app_speed [open] [drag] [chapters] [visitors] [--repeats N]
"""

import argparse
import compileall
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

import fisat_widgets as fw
from fisat_widgets.data.classic import FOLDER_VARIABLE
from tests.browser.driver import App, chromium, command_line
from tests.course.chapters import CHAPTERS

# Long enough for the server to warm a kernel for the next visitor.
SETTLE = 9
VISITORS = 20

TIME_NEXT_REDRAW = """() => {
  window.redraw = new Promise((done) => {
    const note = () => (window.pressed = performance.now());
    document.addEventListener("keydown", note, {once: true, capture: true});
    const watcher = new MutationObserver(() => {
      watcher.disconnect();
      requestAnimationFrame(() => done(performance.now() - pressed));
    });
    const figure = document.querySelector(".fw-main-figure");
    watcher.observe(figure, {subtree: true, attributeFilter: ["d"]});
  });
}"""
# From the last key until the strip has said that it is working, and then shows a status.
TIME_NEXT_STATUS = """() => {
  window.verdict = new Promise((done) => {
    let waited = false;
    const watcher = new MutationObserver(() => {
      const text = document.querySelector("[data-estimate='Status']").textContent;
      waited ||= text.includes("working");
      if (waited && text.includes("SPR")) {
        watcher.disconnect();
        done(performance.now() - pressed);
      }
    });
    watcher.observe(document.querySelector(".fw-top"), {subtree: true, childList: true});
    setTimeout(() => done(NaN), 10000);
  });
}"""


def served(folder, *arguments):
    """Without the classic data."""
    settings = os.environ | {FOLDER_VARIABLE: str(folder)}
    return command_line(*arguments, env=settings, stdout=subprocess.DEVNULL)


def open_usable(app, address):
    began = time.perf_counter()
    app.open(address, ".fw-control >> visible=true")
    app.page.locator(".fw-chart .tick >> visible=true").first.wait_for()
    return time.perf_counter() - began


def seconds_to_open(browser, address):
    app = App(browser, guarded=False)
    seconds = open_usable(app, address)
    app.close()
    return seconds


def opening(browser, folder, repeats):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        with served(folder) as address:
            listening = time.perf_counter() - began
            first = seconds_to_open(browser, address)
            time.sleep(SETTLE)
            later, at_once = (seconds_to_open(browser, address) for _ in range(2))
        times.append((listening + first, first, later, at_once))
    names = ("command to usable page", "first page", "a later page", "a page right after another")
    yield from zip((f"{name}, s" for name in names), np.min(times, axis=0), strict=True)


def sixty_classes(folder):
    """36 samples, with a life history, so that the strip has a status."""
    dates = pd.date_range("2021-01-15", periods=36, freq="30D")
    data = fw.simulate(fw.Growth(62, 0.5), m=0.7, f=0.3, dates=dates, class_width=1, fish=2000).data
    sixty = fw.LengthFrequency(data.midlengths[-60:], data.dates, data.counts[-60:], unit="cm")
    history = fw.life_history(linf=(62, 0.05), m_over_k=(1.4, 0.1), lm=(35, 0.05))
    return fw.save_project(fw.Stock(sixty, history=history, gear="flat"), folder / "sixty.json")


def milliseconds_to_redraw(app, key):
    app.page.evaluate(TIME_NEXT_REDRAW)
    app.page.keyboard.press(key)
    return app.page.evaluate("window.redraw")


def redraws(app, steps):
    app.control("k").locator("input[type=range]").focus()
    times, random = [], np.random.default_rng(0)
    for key in ["ArrowRight"] * steps + ["ArrowLeft"] * steps:
        times.append(milliseconds_to_redraw(app, key))
        # A fixed wait would put every key at the same moment of a frame.
        app.page.wait_for_timeout(80 + random.uniform(0, 1000 / 60))
    return times


def dragging(browser, folder, repeats):
    with served(folder, sixty_classes(folder)) as address:
        app = App(browser, guarded=False).open(address, ".fw-steps")
        app.go("Growth")
        app.page.locator(".fw-chart .curve").first.wait_for()
        time.sleep(2)
        times = redraws(app, 20 * repeats)
        yield "K slider to redraw, median, ms", np.median(times)
        yield "K slider to redraw, 9 in 10, ms", np.quantile(times, 0.9)
        yield from following_status(app)
        app.close()


def following_status(app):
    """Each second step comes while the status of the step before is being worked out."""
    busy, waits = [], []
    for _ in range(4):
        app.page.wait_for_timeout(300)
        app.page.evaluate(TIME_NEXT_STATUS)
        milliseconds_to_redraw(app, "ArrowLeft")
        app.page.wait_for_timeout(130)
        busy.append(milliseconds_to_redraw(app, "ArrowLeft"))
        waits.append(app.page.evaluate("window.verdict"))
    yield "redraw while the status is worked out, ms", np.median(busy)
    yield "last step to status, ms", np.median(waits)


def chapters(browser, folder, repeats):
    with served(folder) as address:
        time.sleep(SETTLE)
        for path in CHAPTERS:
            link = f"{address}voila/render/{path.name}"
            yield f"{path.stem}, s", min(seconds_to_open(browser, link) for _ in range(repeats))


def visitors(browser, folder, _repeats):
    """A visitor's cost is what its kernel does not share."""
    before, pages = set(psutil.Process().children()), []
    with served(folder) as address:
        (server,) = set(psutil.Process().children()) - before
        for _ in range(VISITORS):
            pages.append(App(browser, guarded=False).open(address, ".fw-chart .curve"))
            for step, estimate in (("Mortality", "Z"), ("Yield", "Emax")):
                pages[-1].go(step)
                pages[-1].estimate(estimate).wait_for()
        memory = [each.memory_full_info() for each in (server, *server.children(recursive=True))]
        for page in pages:
            page.page.context.close()
    yield f"{VISITORS} visitors, GB", sum(getattr(each, "pss", each.rss) for each in memory) / 1e9
    yield "a visitor's own memory, MB", np.median([each.uss for each in memory[1:]]) / 1e6
    yield "the server's own memory, MB", memory[0].uss / 1e6


def main():
    parts = {"open": opening, "drag": dragging, "chapters": chapters, "visitors": visitors}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--repeats", type=int, default=3)
    given = parser.parse_args()
    compileall.compile_dir(Path(fw.__file__).parent, quiet=1)  # as installing does
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for name in given.parts or parts:
            for what, figure in parts[name](browser, Path(folder), given.repeats):
                print(f"{what:<45} {figure:7.2f}  (load {psutil.getloadavg()[0]:.1f})", flush=True)


if __name__ == "__main__":
    main()
