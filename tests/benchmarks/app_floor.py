"""Where the workbench's time goes, beside a bare page: one bqplot figure and one slider.

    python -m tests.benchmarks.app_floor [--repeats N]

Both are preheated by our server, and are timed as in `app_speed`.
"""

import argparse
import tempfile
import time
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd

from tests.benchmarks.app_speed import SETTLE, Side, open_usable, redraws
from tests.browser.driver import App, chromium

BARE_PAGE = """
import bqplot, ipywidgets, numpy as np
ages, scales = np.linspace(0, 5, 280), {"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}
line = bqplot.Lines(x=ages, y=1 - np.exp(-ages), scales=scales)
axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], side="left")]
figure = bqplot.Figure(marks=[line], axes=axes, _dom_classes=["fw-chart", "fw-main-figure"])
k = ipywidgets.FloatSlider(1, max=3, step=0.02, _dom_classes=["fw-control", "fw-control-k"])
k.observe(lambda change: setattr(line, "y", 1 - np.exp(-change.new * ages)), "value")
ipywidgets.HBox([k, figure])
"""

WATCH_SOCKET = """
window.seen = {messages: 0};
window.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given);
    seen.socket ??= performance.now();
    this.addEventListener("message", ({data}) => {
      seen.messages += 1;
      if (!seen.state && new TextDecoder().decode(data).includes("update_states")) {
        seen.state = performance.now();
      }
    });
  }
};
"""
STAGES = """() => {
  const [loaded] = performance.getEntriesByType("navigation").map((each) => each.loadEventStart);
  return {
    "Voilà's scripts are fetched and run, ms": loaded,
    "the widgets' extensions start, ms": seen.socket - loaded,
    "the kernel connects and sends the widgets, ms": seen.state - seen.socket,
    "they are made and drawn, ms": performance.now() - seen.state,
    "requests": performance.getEntriesByType("resource").length,
    "widgets": jupyterapp.widgetManager.registeredModels.size,
  };
}"""


def make_bare(side):
    path = side.folder / "notebooks/workbench.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.cells[0].source = BARE_PAGE
    nbformat.write(notebook, path)
    return side


def visit(browser, address):
    app = App(browser, guarded=False)
    app.page.add_init_script(WATCH_SOCKET)
    seconds = open_usable(app, address)
    found = {"address to usable page, ms": 1000 * seconds} | app.page.evaluate(STAGES)
    time.sleep(2)
    before = app.page.evaluate("seen.messages")
    times = redraws(app, 10)
    found["K slider to redraw, median, ms"] = np.median(times)
    found["messages in a step"] = (app.page.evaluate("seen.messages") - before) / len(times)
    app.close()
    return found


def measured(browser, side, repeats):
    visits = []
    with side.served() as address:
        for _ in range(repeats):
            time.sleep(SETTLE - 2)
            visits.append(visit(browser, address))
    return pd.DataFrame(visits).median()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        sides = {"bare page": make_bare(Side(Path(folder, "bare")))}
        sides["workbench"] = Side(Path(folder, "here"))
        table = pd.DataFrame({name: measured(browser, sides[name], repeats) for name in sides})
    print(table.round().astype(int).to_string())


if __name__ == "__main__":
    main()
