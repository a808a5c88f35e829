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
