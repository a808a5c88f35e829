"""Starting the app on loopback, and using its pages as a person would."""

import os
import re
import secrets
import shutil
import socket
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import nbformat
import psutil
import pytest
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

import fisat_widgets as fw
from fisat_widgets.app.menu import MENUS

PATIENCE_MS = 60_000
# Every server that `running` starts has this token, and `App.open` gives it.
TOKEN = secrets.token_hex()
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# No other host can be reached. Playwright's own routing would lose the request that ends a kernel.
_ALONE = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]

# Counts the messages that the kernel has yet to answer.
_WATCH_KERNEL = """
window.kernel = {waiting: 0, answered: 0, sent: 0};
window.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given);
    this.addEventListener("message", ({data}) => {
      const text = data.byteLength < 4000 ? new TextDecoder().decode(data) : data;
      if (/"execution_state": ?"idle"/.test(text)) {
        kernel.waiting = Math.max(0, kernel.waiting - 1);
        kernel.answered = performance.now();
      }
    });
  }
  send(data) {
    kernel.waiting += 1;
    kernel.sent += 1;
    super.send(data);
  }
};
"""

expect.set_options(timeout=PATIENCE_MS / 2)


@contextmanager
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        if not (path or Path(playwright.chromium.executable_path).exists()):
            pytest.skip(
                "Chromium is not on the PATH, named in CHROMIUM, or installed by Playwright"
            )
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET + _ALONE)
        yield browser
        browser.close()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command, port, env=os.environ, **options):
    """Run a server until the block ends, and give its address."""
    process = psutil.Popen(command, env={"JUPYTER_TOKEN": TOKEN, **env}, **options)
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not _listens(port):
            assert process.poll() is None and time.monotonic() < deadline, "no server started"
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/"
    finally:
        with suppress(psutil.NoSuchProcess):
            kernels = process.children(recursive=True)
            process.terminate()
            for straggler in psutil.wait_procs([process, *kernels], timeout=3)[1]:
                with suppress(psutil.NoSuchProcess):
                    straggler.kill()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def command_line(*arguments, **options):
    """The app, as `fisat-widgets ARGUMENTS` starts it."""
    port = free_port()
    command = [sys.executable, "-m", "fisat_widgets", *map(str, arguments)]
    return running([*command, "--port", str(port), "--no-browser"], port, **options)


def serving(folder, port=None, before="", **options):
    """The app's server, on a folder of other notebooks. `before` is code for it to run first."""
    port = port or free_port()
    program = (
        f"from fisat_widgets.app import server\n{before}\n"
        f"server.serve(port={port}, folder={str(folder)!r}, open_browser=False)"
    )
    return running([sys.executable, "-c", program], port, **options)


def with_token(address):
    if "token=" in address:
        return address
    return f"{address}{'&' if '?' in address else '?'}token={TOKEN}"


def wait_until(holds, pause=time.sleep):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not holds():
        assert time.monotonic() < deadline
        pause(0.1)


def write_notebook(path, code):
    cell = nbformat.v4.new_code_cell(f"import fisat_widgets as fw\n{code}")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), path)


class App:
    """One open page. Controls are found by the names that `Panel.set` takes."""

    def __init__(self, browser, width=1366, height=768, *, guarded=True, beside=None):
        """`guarded` notes requests to other hosts, and watches the kernel, which slows the page.
        `beside` is another App, in whose window this one is a second tab."""
        size = {"width": width, "height": height}
        context = beside.page.context if beside else browser.new_context(viewport=size)
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.problems = []
        self.page.on("pageerror", lambda error: self.problems.append(f"script error: {error}"))
        if guarded:
            self.page.add_init_script(_WATCH_KERNEL)
            self.page.on("request", self._note_if_outside)

    def _note_if_outside(self, request):
        if re.match(r"https?://(?!127\.0\.0\.1[:/])", request.url):
            self.problems.append(f"outside request: {request.url}")

    def open(self, address, ready=".fw-panel"):
        self.page.goto(with_token(address), wait_until="commit")
        self.page.locator(ready).first.wait_for()
        return self

    def close(self):
        # Leaving the page, unlike closing it, lets Voilà end the kernel.
        self.page.goto("about:blank")
        self.page.context.close()

    def settle(self):
        """Let the last action be answered and drawn, as a person does before the next."""
        answered = "!window.kernel || !kernel.waiting && performance.now() - kernel.answered > 150"
        with suppress(PlaywrightTimeout):
            self.page.wait_for_function(answered, timeout=5000)

    def go(self, step, label=None):
        """With a label, this waits until the panel before has made way for that one."""
        self.page.locator(".fw-steps").get_by_role("button", name=step).click()
        if label:
            name = self._choose_method(step, label)
            if key := getattr(getattr(fw, name), "key", None):
                self.page.locator(f".fw-panel.fw-{key}").wait_for()

    def _choose_method(self, step, label):
        """Unfolds "More methods" if it must, and gives the panel's name."""
        expect(self.page.locator(".fw-steps .fw-current")).to_have_text([step])
        expect(self.page.locator(".fw-methods")).to_contain_text(next(iter(MENUS[step])))
        label = next(text for text in MENUS[step] if label.lower() in text.lower())
        method = self.page.locator(".fw-methods").get_by_text(label, exact=True)
        if len(MENUS[step]) > 1:
            method.wait_for(state="attached")
            self.settle()
            if not method.is_visible():
                self.page.get_by_role("button", name="More methods").click()
            method.click()
        return MENUS[step][label]

    def press(self, label):
        self.settle()
        self.page.get_by_role("button", name=label, exact=True).first.click()

    def control(self, name):
        return self.page.locator(f".fw-control-{name}")

    def box(self, name, index=0):
        return self.control(name).locator("input[type=text], textarea").nth(index)

    def type(self, name, text, index=0):
        self.settle()
        self.box(name, index).fill(str(text))
        self.box(name, index).blur()

    def choose(self, name, label):
        self.settle()
        self.control(name).locator("select").select_option(label=label)

    def drag(self, name, pixels, handle=0):
        self.settle()
        grip = self.control(name).locator("input[type=range]").nth(handle)
        grip.scroll_into_view_if_needed()
        share, track = (
            grip.evaluate("h => (h.value - h.min) / (h.max - h.min)"),
            grip.bounding_box(),
        )
        x, y = track["x"] + 8 + share * (track["width"] - 16), _centre(grip)[1]
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + pixels, y, steps=6)
        self.page.mouse.up()

    def chart(self, index=0):
        return self.page.locator(".fw-chart").nth(index)

    def points(self, chart=0):
        return self.chart(chart).locator(".dot")

    def click_point(self, index, chart=0):
        """Click with the mouse where a point is. Points are counted mark by mark."""
        self.settle()
        point = self.points(chart).nth(index)
        point.scroll_into_view_if_needed()
        self.page.mouse.click(*_centre(point))

    def click_at(self, across, up, chart=0):
        """Click at these fractions of the plotting area's width and height."""
        self.settle()
        area = self.chart(chart).locator(".plotarea_background").first.bounding_box()
        x, y = area["x"] + across * area["width"], area["y"] + (1 - up) * area["height"]
        self.page.mouse.click(x, y)

    def estimate(self, name):
        """The panel's line for one estimate."""
        label = self.page.get_by_text(name, exact=True)
        return self.page.locator(".fw-estimates > span").filter(has=label).first

    def strip(self, symbol):
        return self.page.locator(f"[data-estimate='{symbol}']")

    @property
    def error(self):
        return self.page.locator(".fw-error")

    def download(self, menu, option=None):
        """Save a file from a download menu, or from a download button, and give its path."""
        with self.page.expect_download() as saving:
            if option:
                self.page.get_by_label(menu, exact=True).first.select_option(label=option)
            else:
                self.press(menu)
        return saving.value.path()

    def upload(self, label, path):
        self.settle()
        with self.page.expect_file_chooser() as chooser:
            self.page.locator(".fw-upload", has_text=label).first.click()
        chooser.value.set_files(path)

    def screenshot(self, name, whole=False):
        """Saved only when FISAT_SCREENSHOTS names a folder."""
        if folder := os.environ.get("FISAT_SCREENSHOTS"):
            if whole:
                height = self.page.evaluate(
                    "document.querySelector('#rendered_cells').scrollHeight"
                )
                self.page.set_viewport_size(self.page.viewport_size | {"height": height})
            self.page.wait_for_timeout(1000)
            self.page.screenshot(path=f"{folder}/{name}.png")


def _centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
