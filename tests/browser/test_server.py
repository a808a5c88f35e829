"""What becomes of a page's kernel, and of a page without one."""

import re
from contextlib import closing
from urllib.parse import urlsplit
from uuid import uuid4

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.driver import App, serving, wait_until, with_token, write_notebook
from tests.browser.relay import Relay

CURVE = "import os; print('Kernel', os.getpid()); fw.YieldCurve(msy=500, boats_at_msy=100)"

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


def kernel_of(app):
    """Whether or not the page is on view yet."""
    wait_until(lambda: re.search(r"Kernel \d", app.page.content()))
    return psutil.Process(int(re.search(r"Kernel (\d+)", app.page.content())[1]))


def wait_for_end(app, kernel):
    # Playwright passes on a page's requests only while it is being called.
    wait_until(lambda: not kernel.is_running(), lambda seconds: app.page.wait_for_timeout(100))


def expect_yield(app, boats, tonnes):
    app.type("boats", boats)
    expect(app.estimate("Yield")).to_contain_text(str(tonnes))


def banner(app, state):
    return app.page.locator(f".fw-lost[data-state={state}]")


@pytest.fixture
def chapter(served):
    folder, address = served
    name = f"{uuid4().hex}.ipynb"
    write_notebook(folder / name, CURVE)
    return f"{address}voila/render/{name}"


def test_a_page_waits_for_widgets_that_are_late(app, run):
    app.page.add_init_script(LATE_WIDGETS)
    run("fw.YieldPanel()")
    expect(app.estimate("Emax")).to_be_visible()


LEAVING = {
    "closed": lambda page: page.close(run_before_unload=True),
    "closed without notice": lambda page: page.close(),
    "reloaded": lambda page: page.reload(wait_until="commit"),
    "left": lambda page: page.goto("about:blank"),
}


@pytest.mark.parametrize("way", LEAVING)
def test_a_kernel_ends_with_its_page(app, browser, chapter, way):
    tab = App(browser, beside=app).open(chapter, ready=".fw-control")
    kernel = kernel_of(tab)
    LEAVING[way](tab.page)
    wait_for_end(app, kernel)
    tab.page.close()


def test_a_page_that_is_being_left_does_not_reconnect_its_kernel(app, chapter):
    app.open(chapter, ready=".fw-control")

    def answer_after_voila_lets_go(route):
        app.page.evaluate("jupyterapp.widgetManager.kernel.dispose()")
        route.continue_()

    with app.page.expect_event("requestfinished", lambda request: "no_track" in request.url):
        app.page.route(re.compile("no_track_activity"), answer_after_voila_lets_go)
    app.page.wait_for_timeout(1500)
    assert not app.problems


def test_a_kernel_ends_with_a_page_that_is_left_before_its_scripts_have_come(app, chapter):
    app.page.route("**/voila.js", lambda route: route.fulfill(body=""))
    app.page.goto(with_token(chapter))
    kernel = kernel_of(app)
    app.page.goto("about:blank")
    wait_for_end(app, kernel)


def test_a_kernel_is_culled_when_its_page_stays_away_while_an_open_page_keeps_its_work(
    app, browser, tmp_path
):
    write_notebook(tmp_path / "page.ipynb", CURVE)
    hasty = "server.WAIT_TO_COME, server.WAIT_TO_COME_BACK, server.CULL_EVERY = 20, 5, 1"
    with serving(tmp_path, before=hasty) as address:
        expect_yield(app.open(f"{address}voila/render/page.ipynb", ".fw-control"), 75, 469)
        with closing(Relay(urlsplit(address).port)) as network:
            lost = App(browser).open(f"{network.address}voila/render/page.ipynb", ".fw-control")
            kernel = kernel_of(lost)
        wait_for_end(app, kernel)
        lost.close()
        expect_yield(app, 100, 500)


def test_a_chapter_says_that_its_kernel_has_ended_and_reconnects(app, chapter):
    expect_yield(app.open(chapter, ready=".fw-control"), 75, 469)
    expect(app.page.locator(".fw-lost")).to_have_count(0)
    kernel_of(app).kill()
    expect(banner(app, "ended")).to_be_in_viewport()
    expect(app.page.locator(".jp-Cell-outputArea")).to_have_css("opacity", "0.35")
    app.screenshot("chapter_without_kernel")
    with app.page.expect_navigation(wait_until="commit"):
        banner(app, "ended").get_by_role("button").click()
    expect_yield(app, 75, 469)
    expect(app.page.locator(".fw-lost")).to_have_count(0)


def test_a_chapter_goes_on_after_a_silent_break_unless_a_change_was_lost(app, chapter):
    with closing(Relay(urlsplit(chapter).port)) as network:
        app.open(network.address + urlsplit(chapter).path[1:], ready=".fw-control")
        expect_yield(app, 75, 469)
        network.drop()
        expect(banner(app, "offline")).to_be_visible()
        network.restore()
        expect(app.page.locator(".fw-lost")).to_have_count(0)
        expect_yield(app, 100, 500)

        network.drop()
        app.type("boats", 50)
        expect(banner(app, "offline")).to_be_visible()
        network.restore()
        expect(banner(app, "behind")).to_be_visible()
        app.page.goto("about:blank")
