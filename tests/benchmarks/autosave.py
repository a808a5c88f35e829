"""Seconds until a change is kept, and until each kind of break is reported.

python -m tests.benchmarks.autosave
"""

import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import psutil

from tests.browser.driver import App, chromium, serving, write_notebook
from tests.browser.relay import Relay

BENCH = """import os
from fisat_widgets.stock.example import example_stock
open("kernel.txt", "w").write(str(os.getpid()))
bench = fw.Workbench(example_stock())
bench.show("Yield", "Relative yield")
bench"""
PAGE = "voila/render/bench.ipynb"
KEPT = "document.querySelector('.fw-saved').dataset.time"
IS_LOST = "!!document.querySelector('.fw-lost')"


def seconds(app, action, condition):
    app.settle()
    start = time.monotonic()
    action()
    app.page.wait_for_function(condition)
    return time.monotonic() - start


def report(what, times):
    print(f"{what}: {min(times):.1f} to {max(times):.1f} s in {len(times)} tries", flush=True)


def main(folder):
    write_notebook(folder / "bench.ipynb", BENCH)
    with (
        chromium() as browser,
        serving(folder) as address,
        closing(Relay(urlsplit(address).port)) as network,
    ):
        app, changes, drops, kills = App(browser).open(network.address + PAGE), [], [], []
        for turn in range(10):
            later = f"{KEPT} > {app.page.evaluate(KEPT)}"
            changes.append(seconds(app, lambda e=0.3 + turn / 50: app.type("e", e), later))
        report("A change is kept", changes)
        for _ in range(4):
            drops.append(seconds(app, network.drop, IS_LOST))
            seconds(app, network.restore, f"!{IS_LOST}")
        report("A silent break is reported", drops)
        for _ in range(3):
            kernel = psutil.Process(int((folder / "kernel.txt").read_text()))
            kills.append(seconds(app, kernel.kill, IS_LOST))
            app.open(network.address + PAGE, ready=".fw-saved:has-text('saved')")
        report("A killed kernel is reported", kills)
        server = psutil.Process(int((folder / "kernel.txt").read_text())).parent()
        print("The server has", server.num_fds(), "files open with one page")
        report("A stopped server is reported", [seconds(app, server.terminate, IS_LOST)])


if __name__ == "__main__":
    with TemporaryDirectory() as made:
        main(Path(made))
