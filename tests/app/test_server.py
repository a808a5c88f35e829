"""The server, as a client without a browser finds it. Each test starts its own, on loopback."""

import json
import os
import re
import signal
import struct
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
import requests
import websocket
from jupyter_client.session import Session
from jupyter_server.services.kernels.connection.base import serialize_msg_to_ws_v1
from traitlets.config import Application

from fisat_widgets.app.notebooks import FILE_VARIABLE
from fisat_widgets.app.server import PROTOCOL, configuration
from tests.browser.driver import TOKEN, free_port, running, serving, wait_until, write_notebook

BINDER = Path(__file__).resolve().parents[2] / "binder"
OPENED = "import os; print('Opened ' * 2, 'Kernel', os.getpid())"
not_on_windows = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit to set")


def visitor(token=TOKEN):
    """Keeps its cookies, and uses no proxy."""
    session = requests.Session()
    session.trust_env, session.params = False, {"token": token} if token else {}
    return session


def kernel_of(page):
    return re.search(r'"kernelId": "([^"]+)"', page.text)[1]


@pytest.mark.parametrize("ip", ["127.0.0.1", "localhost", "::1", "0.0.0.0", ""])
def test_every_address_gets_a_new_token(ip, monkeypatch):
    monkeypatch.setenv("JUPYTER_TOKEN", "")
    first, second = (configuration(ip, None).Voila.token for _ in range(2))
    assert len(first) >= 32 and first != second


def test_the_printed_link_opens_and_the_browsers_link_opens_once(tmp_path):
    write_notebook(tmp_path / "workbench.ipynb", OPENED)
    port, printed = free_port(), tmp_path / "printed.txt"
    program = (
        "import webbrowser; from fisat_widgets.app.cli import main; "
        "webbrowser.open = lambda link: print(link, flush=True); main()"
    )
    command = [sys.executable, "-c", program, "--port", str(port), "--course", tmp_path]

    def links():
        return re.findall(r"http\S+", printed.read_text(encoding="utf-8"))

    unset = os.environ | {"JUPYTER_TOKEN": ""}
    with printed.open("wb") as output, running(command, port, unset, stdout=output):
        wait_until(lambda: len(links()) == 2)
        link, for_the_browser = links()
        token = link.partition("=")[2]
        assert token not in for_the_browser
        for each in (link, link, for_the_browser):
            page = visitor(None).get(each)
            assert "Opened Opened" in page.text and token not in page.url
            assert "samesite=lax" in page.history[0].headers["Set-Cookie"].lower()
        assert visitor(None).get(for_the_browser).status_code == 403


def test_nothing_is_shown_or_started_without_the_token(tmp_path):
    started = tmp_path / "started.txt"
    write_notebook(tmp_path / "workbench.ipynb", "")
    write_notebook(tmp_path / "page.ipynb", f"open({str(started)!r}, 'w')")
    (tmp_path / "map.png").write_bytes(b"private")
    with serving(tmp_path) as address:
        kernel = kernel_of(visitor().get(address))
        paths = ["", "voila/render/page.ipynb", "voila/tree", "voila/api/contents"]
        paths += [f"api/kernels/{kernel}", f"voila/query/{kernel}", "voila/files/map.png"]
        for stranger in (visitor(None), visitor("wrong")):
            assert {stranger.get(address + path).status_code for path in paths} == {403, 404}
            assert stranger.post(f"{address}voila/api/shutdown/{kernel}").status_code == 403
        with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
            connect(address, kernel, [PROTOCOL], token="")
        assert not started.exists()
        assert visitor().get(f"{address}voila/tree").ok
        renamed = visitor().get(f"{address}voila/tree", headers={"Host": "other.example"})
        assert renamed.status_code == 403


def connect(address, kernel, protocols, token=TOKEN):
    link = f"ws{address.removeprefix('http')}api/kernels/{kernel}/channels?token={token}"
    return websocket.create_connection(link, 60, subprotocols=protocols, http_no_proxy=["*"])


def send(client, kind, content):
    session = Session()
    message = session.msg(kind, content, metadata={"version": "1.0.0"})
    client.send_binary(serialize_msg_to_ws_v1(message, "shell", session.pack))


def closing_code(client):
    frames = (client.recv_frame() for _ in range(10))
    closing = next(each for each in frames if each.opcode == websocket.ABNF.OPCODE_CLOSE)
    return int.from_bytes(closing.data[:2])


@not_on_windows
def test_a_client_in_another_protocol_is_refused_and_the_server_goes_on(tmp_path):
    write_notebook(tmp_path / "page.ipynb", f"{OPENED}; fw.AnswerCheck({{'MSY': 500}})")
    cap = "import resource; resource.setrlimit(resource.RLIMIT_AS, (3 * 2**30, 3 * 2**30))"
    with serving(tmp_path, before=cap) as address:
        page = visitor().get(f"{address}voila/render/page.ipynb")
        kernel = kernel_of(page)
        for protocols in (None, ["v2.kernel.websocket.jupyter.org"]):
            with pytest.raises(websocket.WebSocketBadStatusException, match="400"):
                connect(address, kernel, protocols)

        states = {"comm_id": "own", "data": {"method": "request_states"}}
        text = json.dumps(Session().msg("comm_msg", states), default=str)
        out_of_order = struct.pack("<7Q", 6, 0, 56, 0, 56, 0, 56)
        for message in (text, text.encode(), b"", out_of_order):
            client = connect(address, kernel, [PROTOCOL])
            (client.send if isinstance(message, str) else client.send_binary)(message)
            assert closing_code(client) == 1002
            client.shutdown()

        client = connect(address, kernel, [PROTOCOL])
        send(client, "comm_open", {"comm_id": "own", "target_name": "jupyter.widget.control"})
        send(client, "comm_msg", states)
        wait_until(lambda: b"update_states" in client.recv_frame().data)
        client.close()


@not_on_windows
def test_a_kernel_has_no_port_that_another_user_could_listen_to(tmp_path):
    connection = "from ipykernel import get_connection_info as info; print('Over', "
    write_notebook(tmp_path / "page.ipynb", connection + "info(unpack=True)['transport'])")
    with serving(tmp_path) as address:
        assert "Over ipc" in visitor().get(f"{address}voila/render/page.ipynb").text


@not_on_windows
def test_a_page_that_closes_while_its_kernel_is_ending_leaves_no_socket_open(tmp_path):
    ending = tmp_path / "ending.txt"
    slow = f"atexit.register(lambda: (open({str(ending)!r}, 'w'), time.sleep(1)))"
    write_notebook(tmp_path / "page.ipynb", f"import atexit, time; {slow}; {OPENED}")
    # Before 8.7, jupyter-client leaves some files for the garbage collector to close.
    collect = "import gc, signal; signal.signal(signal.SIGUSR1, lambda *_: gc.collect())"
    served = serving(tmp_path, before=collect)
    with served as address, visitor() as session, ThreadPoolExecutor() as threads:

        def visit():
            page = session.get(f"{address}voila/render/page.ipynb")
            server = psutil.Process(int(re.search(r"Kernel (\d+)", page.text)[1])).parent()
            client = connect(address, kernel_of(page), [PROTOCOL])
            send(client, "kernel_info_request", {})
            wait_until(lambda: b"kernel_info_reply" in client.recv_frame().data)
            ended = threads.submit(session.post, f"{address}voila/api/shutdown/{kernel_of(page)}")
            wait_until(ending.exists)
            client.close()
            assert ended.result().ok
            ending.unlink()
            return server

        server = visit()
        files = server.num_fds()
        for _ in range(2):
            visit()
        wait_until(lambda: server.send_signal(signal.SIGUSR1) or server.num_fds() <= files)


def test_a_page_shows_the_file_as_it_is_now(tmp_path):
    file = tmp_path / "lengths.csv"
    file.write_text("first")
    code = f"import os; print('Holds', open(os.environ[{FILE_VARIABLE!r}]).read())"
    write_notebook(tmp_path / "workbench.ipynb", code)
    with serving(tmp_path, env=os.environ | {FILE_VARIABLE: str(file)}) as address:
        assert "Holds first" in visitor().get(address).text
        time.sleep(5)  # long enough for a kernel to be made ready
        file.write_text("second")
        assert "Holds second" in visitor().get(address).text


def test_a_preheated_kernel_waits_for_its_page_and_ends_if_that_never_connects(tmp_path):
    record = tmp_path / "kernels.txt"
    code = f"{OPENED}; open({str(record)!r}, 'a').write(f'{{os.getpid()}} ')"
    write_notebook(tmp_path / "workbench.ipynb", code)
    hasty = "server.WAIT_TO_COME, server.CULL_EVERY = 4, 1"
    with serving(tmp_path, before=hasty) as address:
        wait_until(lambda: record.exists() and record.read_text())
        preheated = int(record.read_text())
        time.sleep(6)
        assert f"Kernel {preheated}" in visitor().get(address).text
        time.sleep(1.5)
        assert psutil.pid_exists(preheated)
        wait_until(lambda: not psutil.pid_exists(preheated))


@not_on_windows
def test_the_limit_on_open_files_is_raised_and_a_full_server_says_so(tmp_path):
    write_notebook(tmp_path / "page.ipynb", OPENED)
    # The soft limit has room for one page, and the hard one for two.
    limits = "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (70, 95))"
    with serving(tmp_path, before=limits) as address:
        pages = [visitor().get(f"{address}voila/render/page.ipynb") for _ in range(3)]
        assert [each.status_code for each in pages] == [200, 200, 503]
        assert "ulimit -n" in pages[2].text
        assert visitor().post(f"{address}voila/api/shutdown/{kernel_of(pages[0])}").ok
        assert "Opened Opened" in visitor().get(f"{address}voila/render/page.ipynb").text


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
