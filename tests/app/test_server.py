import json
import re
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

import psutil
import pytest
from traitlets.config import Application

from tests.browser.driver import free_port, running, write_notebook

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
BINDER = Path(__file__).resolve().parents[2] / "binder"


def server(folder, before="", arguments=""):
    port = free_port()
    program = (
        f"import pathlib, sys\nfrom fisat_widgets.app import server\n{before}\n"
        f"server.serve({arguments}port={port}, folder=sys.argv[1], open_browser=False)"
    )
    return running([sys.executable, "-c", program, folder], port)


def page(address):
    return DIRECT.open(address, timeout=60).read().decode()


def wait_until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_a_page_shows_the_file_as_it_is_now(tmp_path):
    file = tmp_path / "lengths.csv"
    file.write_text("first")
    code = "import os; print('Holds', open(os.environ['FISAT_WIDGETS_FILE']).read())"
    write_notebook(tmp_path / "workbench.ipynb", code)
    hasty = (
        "made = server.configuration\n"
        "def hasty(*given):\n"
        "    config = made(*given); config.VoilaKernelManager.fill_delay = 0; return config\n"
        "server.configuration = hasty"
    )
    with server(tmp_path, hasty, f"pathlib.Path({str(file)!r}), ") as address:
        assert "Holds first" in page(address)
        time.sleep(3)  # long enough for a kernel to be made ready
        file.write_text("second")
        assert "Holds second" in page(address)


def test_a_preheated_kernel_waits_for_its_page_and_then_has_the_whole_idle_time(tmp_path):
    record = tmp_path / "kernels.txt"
    code = (
        f"import os; open({str(record)!r}, 'a').write(f'{{os.getpid()}} ')\n"
        "print('Kernel', os.getpid())"
    )
    write_notebook(tmp_path / "workbench.ipynb", code)
    with server(tmp_path, "server.CULL_AFTER, server.CULL_EVERY = 3, 1") as address:
        wait_until(lambda: record.exists() and record.read_text())
        preheated = int(record.read_text())
        time.sleep(5)
        assert f"Kernel {preheated}" in page(address)
        time.sleep(1.5)
        assert psutil.pid_exists(preheated)
        wait_until(lambda: not psutil.pid_exists(preheated))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit to set")
def test_the_limit_on_open_files_is_raised_and_a_full_server_says_so(tmp_path):
    write_notebook(tmp_path / "page.ipynb", "print('Opened ' * 2)")
    # The soft limit has room for one page, and the hard one for two.
    limits = "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (70, 95))"
    with server(tmp_path, limits) as address:
        link = f"{address}voila/render/page.ipynb"
        pages = [page(link), page(link)]
        assert all("Opened Opened" in each for each in pages)
        with pytest.raises(urllib.error.HTTPError, match="503") as refusal:
            page(link)
        assert "The server is full" in refusal.value.read().decode()
        kernel = re.search(r'"kernelId": "([^"]+)"', pages[0])[1]
        leaving = urllib.request.Request(
            f"{address}voila/api/shutdown/{kernel}", b"_xsrf=abcd", {"Cookie": "_xsrf=abcd"}
        )
        DIRECT.open(leaving)
        assert "Opened Opened" in page(link)


def test_our_settings_for_binder_leave_those_of_the_host_as_they_are(tmp_path):
    culling = {"cull_idle_timeout": 600, "cull_interval": 60, "cull_connected": True}
    of_mybinder = {
        "ServerApp": {"tornado_settings": {"trust_xheaders": True}},
        "MappingKernelManager": culling,
    }
    (tmp_path / "jupyter_server_config.json").write_text(json.dumps(of_mybinder))
    application = Application()
    application.load_config_file("jupyter_server_config", path=[str(BINDER), str(tmp_path)])
    settings = application.config.ServerApp.tornado_settings
    assert application.config.MappingKernelManager == culling
    assert settings["trust_xheaders"] and settings["mathjax_url"] is None
