"""After each kind of break, the numbers are the same."""

from contextlib import closing
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

import fisat_widgets as fw
from tests.browser.driver import App, free_port, serving, with_token, write_notebook
from tests.browser.relay import Relay

PAGE = "voila/render/bench.ipynb"
BENCH = """import os
open("kernel.txt", "w").write(str(os.getpid()))
bench = fw.Workbench(fw.Stock(growth=fw.Growth(19.4, 0.9)))
bench.show("Yield", "Relative yield")
bench"""
NAME = "<b>Snapper</b> of the bay"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    data = fw.example("snapper").data.replace(name=NAME)
    stock = fw.Stock(data, growth=fw.Growth(62, 0.3), temperature=26)
    return fw.save_project(stock, tmp_path_factory.mktemp("project") / "snapper.fisat.json")


@pytest.fixture
def site(served):
    folder, address = served
    write_notebook(folder / "bench.ipynb", BENCH)
    return folder, address


def numbers(app):
    return [app.strip(symbol).inner_text() for symbol in ("L∞", "K", "Z", "M", "E")]


def set_temperature(app, degrees):
    """Returns the numbers, once the browser has kept them."""
    before = app.strip("M").inner_text()
    app.type("temperature", degrees)
    expect(app.strip("M")).not_to_have_text(before, use_inner_text=True)
    changed = app.page.evaluate("Date.now()")
    app.page.wait_for_function(
        "changed => document.querySelector('.fw-saved').dataset.time > changed - 100", arg=changed
    )
    return numbers(app)


def work(app, address, project):
    app.open(address + PAGE).upload("Open", project)
    expect(app.strip("L∞")).to_contain_text("62")
    app.go("Mortality", "Catch curve")
    expect(app.page.locator(".fw-saved")).to_contain_text("saved")
    return set_temperature(app, 21)


def expect_resumed(app, before):
    app.page.locator(".fw-panel.fw-catch_curve").wait_for()
    expect(app.page.locator(".fw-lost, .fw-resuming")).to_have_count(0)
    expect(app.strip("M")).to_have_text(before[3], use_inner_text=True)
    assert numbers(app) == before


def banner(app):
    return app.page.locator(".fw-lost")


def reconnect(app):
    with app.page.expect_navigation(wait_until="commit"):
        app.press("Reconnect")


def test_a_reload_resumes_and_a_second_tab_is_offered_a_copy_of_its_own(
    app, browser, site, project
):
    first = work(app, site[1], project)
    assert fw.open_project(app.download("Save")).temperature == 21

    other = App(browser, beside=app).open(site[1] + PAGE)
    offer = other.page.locator(".fw-recent li")
    expect(offer).to_contain_text(NAME)
    other.screenshot("recent_work")
    other.press("Continue")
    expect_resumed(other, first)
    assert set_temperature(other, 29) != first
    other.page.goto("about:blank")
    other.page.close()

    app.page.reload(wait_until="commit")
    expect_resumed(app, first)
    expect(app.page.get_by_role("button", name="Undo")).to_be_disabled()
    app.press("Recent")
    expect(app.page.locator(".fw-recent li")).to_have_count(2)
    app.page.on("dialog", lambda dialog: dialog.accept())
    app.press("Delete all")
    expect(app.page.locator(".fw-recent")).to_contain_text("No work is kept")
    assert not other.problems


def test_leaving_asks_first_only_while_there_is_unsaved_work(app, site, project):
    work(app, site[1], project)
    saved, asked = app.page.locator(".fw-saved"), []
    app.page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))

    def expect_to_be_asked():
        expect(saved).not_to_contain_text("saved")
        with app.page.expect_event("dialog"):
            app.page.evaluate("setTimeout(() => location.reload())")

    app.box("temperature").clear()
    app.box("temperature").press_sequentially("24")
    expect_to_be_asked()
    kernel = psutil.Process(int((site[0] / "kernel.txt").read_text()))
    kernel.suspend()
    try:
        app.box("temperature").press("Enter")
        expect_to_be_asked()
    finally:
        kernel.resume()
    expect(saved).to_contain_text("saved")

    # The user stayed, so the page must still compute.
    before = set_temperature(app, 25)
    app.page.reload(wait_until="commit")
    expect_resumed(app, before)
    assert asked == ["beforeunload"] * 2


def test_a_killed_kernel_is_reported_and_the_work_comes_back(app, site, project):
    before = work(app, site[1], project)
    psutil.Process(int((site[0] / "kernel.txt").read_text())).kill()
    expect(banner(app)).to_contain_text("has stopped")
    app.screenshot("kernel_ended")
    assert fw.open_project(app.download("Download the project")).temperature == 21
    reconnect(app)
    expect_resumed(app, before)


def test_the_work_outlasts_a_server_that_is_stopped_and_started_again(app, tmp_path, project):
    write_notebook(tmp_path / "bench.ipynb", BENCH)
    port = free_port()
    with serving(tmp_path, port) as address:
        before = work(app, address, project)
    app.press("Reconnect")
    expect(banner(app)).to_contain_text("cannot be reached yet")
    assert fw.open_project(app.download("Save")).temperature == 21
    with serving(tmp_path, port):
        # The new link, opened in any tab, admits this page too.
        app.page.request.get(with_token(f"{address}voila/tree"))
        reconnect(app)
        expect_resumed(app, before)


def test_a_silent_break_is_reported_and_the_page_goes_on_after_it(app, site, project):
    with closing(Relay(urlsplit(site[1]).port)) as network:
        before = work(app, network.address, project)
        network.drop()
        expect(banner(app)).to_contain_text("connection is lost")
        network.restore()
        expect_resumed(app, before)
        later = set_temperature(app, 24)

        # What never reached the kernel must not stay on view beside numbers that ignore it.
        network.drop()
        app.type("temperature", 12)
        expect(banner(app)).to_contain_text("connection is lost")
        network.restore()
        expect(banner(app)).to_contain_text("during the break was lost")
        reconnect(app)
        expect_resumed(app, later)
        app.page.goto("about:blank")


DAMAGE = """() => new Promise((done) => {
  indexedDB.open("fisat-widgets").onsuccess = ({ target }) => {
    const writing = target.result.transaction("contents", "readwrite");
    writing.objectStore("contents").openCursor().onsuccess = ({ target: { result: at } }) =>
      at.update(at.value.slice(0, 500));
    writing.oncomplete = done;
  };
})"""


def test_a_copy_that_cannot_be_opened_is_kept_and_a_full_store_is_reported(app, site, project):
    work(app, site[1], project)
    app.page.evaluate(DAMAGE)
    app.page.reload(wait_until="commit")
    expect(app.error).to_contain_text("damaged")
    expect(app.page.locator(".fw-recent li")).to_contain_text("could not be opened")
    app.screenshot("damaged_copy")

    app.go("Mortality", "Catch curve")
    set_temperature(app, 22)
    with app.page.expect_download() as saving:
        damaged = app.page.locator(".fw-recent li", has_text="could not be opened")
        damaged.get_by_role("button", name="Download").click()
    assert len(saving.value.path().read_bytes()) == 500

    app.page.evaluate(
        "() => { IDBObjectStore.prototype.put = () => {"
        " throw new DOMException('', 'QuotaExceededError') } }"
    )
    app.type("temperature", 23)
    expect(app.page.locator(".fw-unkept")).to_contain_text("storage is full")
    expect(app.page.locator(".fw-saved")).to_have_text("not saved")


def test_a_browser_that_forbids_storage_is_reported_and_save_still_works(app, site):
    app.page.add_init_script(
        "for (const name of ['indexedDB', 'sessionStorage']) Object.defineProperty(window, name,"
        " {get() { throw new DOMException('', 'SecurityError') }})"
    )
    app.open(site[1] + PAGE)
    expect(app.page.locator(".fw-unkept")).to_contain_text("does not let the page keep")
    assert fw.open_project(app.download("Save")).growth.k == 0.9
