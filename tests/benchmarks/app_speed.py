"""The app in a real browser, beside an earlier commit in the same run.

    python -m tests.benchmarks.app_speed [open] [drag] [chapters] [visitors] [--short]

Each side runs from a compiled copy of its own, as it would once installed.
"""

import argparse
import compileall
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

import fisat_widgets as fw
from tests.browser.driver import App, chromium, command_line

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ("fisat_widgets", "notebooks")
# Long enough for the server to warm a kernel for the next visitor.
SETTLE = 9
SHORT_CHAPTERS = ("01-why-assess", "04-growth-from-lengths", "07-yield")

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


class Side:
    """The commit named, or else the files here, in `folder`."""

    def __init__(self, folder, commit=None):
        self.folder, self.is_here = folder, commit is None
        folder.mkdir()
        if commit:
            archive = folder / "package.tar"
            subprocess.run(
                ["git", "archive", "-o", archive, commit, *FOLDERS], cwd=ROOT, check=True
            )
            with tarfile.open(archive) as package:
                package.extractall(folder, filter="data")
        else:
            for name in FOLDERS:
                shutil.copytree(ROOT / name, folder / name)
        shutil.copytree(folder / "fisat_widgets/app/template", folder / "voila/templates/fisat")
        compileall.compile_dir(folder / "fisat_widgets", quiet=1)

    @contextmanager
    def served(self, *arguments):
        paths = dict.fromkeys(("PYTHONPATH", "JUPYTER_PATH"), str(self.folder))
        settings = os.environ | paths | {"FISAT_WIDGETS_DATA": str(self.folder / "no data")}
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with command_line(*arguments, env=settings, cwd=self.folder, **quiet) as address:
            yield address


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


def opening(browser, side, short):
    firsts, times = [], []
    for _ in range(1 if short else 5):
        began = time.perf_counter()
        with side.served() as address:
            listening = time.perf_counter() - began
            firsts.append(listening + seconds_to_open(browser, address))
            time.sleep(SETTLE)
            times.append(seconds_to_open(browser, address))
    yield "command to usable page, s", np.median(firsts)
    yield "address to usable workbench, s", np.median(times)


def sixty_classes(side):
    """36 samples. Here they come with a life history, so that the strip has a status."""
    dates = pd.date_range("2021-01-15", periods=36, freq="30D")
    data = fw.simulate(fw.Growth(62, 0.5), m=0.7, f=0.3, dates=dates, class_width=1, fish=2000).data
    sixty = fw.LengthFrequency(data.midlengths[-60:], data.dates, data.counts[-60:], unit="cm")
    file = side.folder / ("simulated.json" if side.is_here else "simulated.csv")
    if side.is_here:
        history = fw.life_history(linf=(62, 0.05), m_over_k=(1.4, 0.1), lm=(35, 0.05))
        fw.save_project(fw.Stock(sixty, history=history, gear="flat"), file)
    else:
        sixty.to_frame().to_csv(file)
    return file


def milliseconds_to_redraw(app, key):
    app.page.evaluate(TIME_NEXT_REDRAW)
    app.page.keyboard.press(key)
    return app.page.evaluate("window.redraw")


def redraws(app, steps):
    app.control("k").locator(".noUi-handle, input[type=range]").focus()
    times, random = [], np.random.default_rng(0)
    for key in ["ArrowRight"] * steps + ["ArrowLeft"] * steps:
        times.append(milliseconds_to_redraw(app, key))
        # A fixed wait would put every key at the same moment of a frame.
        app.page.wait_for_timeout(80 + random.uniform(0, 1000 / 60))
    return times


def dragging(browser, side, short):
    with side.served(sixty_classes(side)) as address:
        app = App(browser, guarded=False).open(address, ".fw-steps")
        app.go("Growth")
        app.page.locator(".fw-chart .curve").first.wait_for()
        time.sleep(2)
        times = redraws(app, 15 if short else 60)
        yield "K slider to redraw, median, ms", np.median(times)
        yield "K slider to redraw, 9 in 10, ms", np.quantile(times, 0.9)
        if side.is_here:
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


def chapters(browser, side, short):
    names = [each.stem for each in sorted(side.folder.glob("notebooks/[0-9]*.ipynb"))]
    with side.served() as address:
        seconds_to_open(browser, address)
        time.sleep(0 if short else SETTLE)
        for name in SHORT_CHAPTERS if short else names:
            yield f"{name}, s", seconds_to_open(browser, f"{address}voila/render/{name}.ipynb")


def visitors(browser, side, short):
    """The short run has too few for a total. A visitor's cost is what its kernel does not share."""
    before, pages = set(psutil.Process().children()), []
    with side.served() as address:
        (server,) = set(psutil.Process().children()) - before
        for _ in range(3 if short else 20):
            pages.append(App(browser, guarded=False).open(address, ".fw-chart .curve"))
            for step, estimate in (("Mortality", "Z"), ("Yield", "Emax")):
                pages[-1].go(step)
                pages[-1].estimate(estimate).wait_for()
        memory = [each.memory_full_info() for each in (server, *server.children(recursive=True))]
        for page in pages:
            page.page.context.close()
    yield f"{len(pages)} visitors, GB", sum(getattr(each, "pss", each.rss) for each in memory) / 1e9
    yield "a visitor's own memory, MB", np.median([each.uss for each in memory[1:]]) / 1e6


def main():
    parts = {"open": opening, "drag": dragging, "chapters": chapters, "visitors": visitors}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--commit", default="2806512")
    parser.add_argument("--short", action="store_true", help="fewer repeats, chapters and visitors")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        sides = {given.commit: Side(Path(folder, "before"), given.commit)}
        sides["here"] = Side(Path(folder, "here"))
        for name in given.parts or parts:
            found = {key: dict(parts[name](browser, sides[key], given.short)) for key in sides}
            table = pd.DataFrame(found)
            print(table.assign(share=table["here"] / table[given.commit]).round(2).to_string())
            sys.stdout.flush()


if __name__ == "__main__":
    main()
