import sys
import time

import psutil
from playwright.sync_api import expect

from tests.browser.driver import free_port, running, write_notebook

HASTY_SERVER = """
import sys
from fisat_widgets.app import server
server.CULL_AFTER, server.CULL_EVERY = 6, 1
server.serve(port=int(sys.argv[1]), folder=sys.argv[2], open_browser=False)
"""

# The widgets come at the end of the two seconds for which an output looks for its own.
LATE_WIDGETS = """
let asked;
new MutationObserver(() => {
  if (document.querySelector("#rendered_cells")?.innerText.includes("Loading widget")) {
    asked ??= performance.now();
  }
}).observe(document, { childList: true, subtree: true });
window.WebSocket = class extends WebSocket {
  set onmessage(take) {
    super.onmessage = (event) => {
      if (!new TextDecoder().decode(event.data).includes("update_states")) return take(event);
      setTimeout(() => {
        while (performance.now() < asked + 2100);
        take(event);
      }, asked + 1800 - performance.now());
    };
  }
};
"""


def test_a_page_comes_in_few_requests_and_waits_for_widgets_that_are_late(app, run):
    app.page.add_init_script(LATE_WIDGETS)
    run("fw.YieldPanel()")
    expect(app.estimate("Emax")).to_be_visible()
    # Over 110 when each script comes alone.
    assert app.page.evaluate("performance.getEntriesByType('resource').length") < 30


def test_an_abandoned_kernel_is_culled_while_an_open_page_keeps_its_work(app, tmp_path):
    write_notebook(tmp_path / "page.ipynb", "fw.YieldPanel()")
    record = tmp_path / "kernel.txt"
    write_notebook(
        tmp_path / "left.ipynb", f"import os; open({str(record)!r}, 'w').write(str(os.getpid()))"
    )
    port = free_port()
    with running([sys.executable, "-c", HASTY_SERVER, str(port), tmp_path], port) as address:
        app.open(f"{address}voila/render/page.ipynb").type("e", 0.61)
        app.page.request.get(f"{address}voila/render/left.ipynb")
        abandoned, deadline = int(record.read_text()), time.monotonic() + 60
        while psutil.pid_exists(abandoned):
            assert time.monotonic() < deadline, "the kernel was never culled"
            app.page.wait_for_timeout(250)
        app.type("m_over_k", 1.5)
        expect(app.page.locator(".fw-meaning")).to_contain_text("At E = 0.61")
        expect(app.estimate("Emax")).to_be_visible()
        app.type("e", 0.62)
        expect(app.page.locator(".fw-meaning")).to_contain_text("At E = 0.62")
