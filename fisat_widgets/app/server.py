"""Serving the notebooks with Voilà, to those who have the token. Each page has its own kernel."""

import logging
import os
import secrets
import struct
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import psutil
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.auth.decorator import allow_unauthenticated
from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.httputil import url_concat
from tornado.web import HTTPError
from traitlets.config import Config
from voila.app import Voila
from voila.request_info_handler import RequestInfoSocketHandler
from voila.static_file_handler import AllowListFileHandler
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from fisat_widgets.app.notebooks import FILE_VARIABLE, WORKBENCH, notebook_folder

# Seconds that a kernel waits for its page to come, and to come back after a lost connection.
WAIT_TO_COME, WAIT_TO_COME_BACK, CULL_EVERY = 300, 3600, 60
PROTOCOL = "v1.kernel.websocket.jupyter.org"
# Above the readers' limit of 50 MB, so that it is the reader that refuses a file, with a reason.
_LARGEST_MESSAGE = 256 * 2**20
# A message has six parts, and one more for each file or array in it.
_MOST_PARTS = 10_000
_EXTENSIONS = [
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
    "anywidget",
    "bqplot",
    "bqscales",
]

# A page holds 13 files for its kernel, and its browser up to 6 connections.
_FILES_FOR_A_PAGE, _FILES_FOR_THE_SERVER = 20, 50
# The most that macOS grants.
_FILES_WANTED = 10_240
_BYTES_FOR_A_PAGE = 150e6
# ZeroMQ allows a process 1,023 sockets, and a page uses up to 7 of them.
_MOST_PAGES = 140

_NOTICE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>
<body style="font-family: sans-serif; max-width: 36em; margin: 3em auto; padding: 0 1em">
<h1>{title}</h1>{text}</body></html>"""
_FULL = _NOTICE.format(
    title="The server is full",
    text="""<p>It has as many open pages as it can serve. Close any other page of the workbench or
the course that you have open, or wait until someone else does. Then <a href="">try again</a>. The
work that your browser keeps is safe.</p>
<p>For whoever runs the server: it may need more memory, or a higher limit on open files
(<code>ulimit -n</code>).</p>""",
)
_NO_TOKEN = _NOTICE.format(
    title="Use the full link",
    text="""<p>This page opens only from the link that <code>fisat-widgets</code> printed when it
started. Copy the whole link, with its token, or ask the person who runs the server for it. The link
is new at each start. The work that your browser keeps is safe.</p>""",
)


def serve(
    file: Path | None = None,
    *,
    port: int | None = None,
    ip: str = "127.0.0.1",
    open_browser: bool = True,
    folder: Path | str | None = None,
) -> None:
    """Serve until interrupted."""
    if file:
        os.environ[FILE_VARIABLE] = str(file.resolve())
    # Tornado warns at every visit about a setting of Jupyter's that no user can mend.
    logging.getLogger("tornado").setLevel(logging.ERROR)
    config = configuration(ip, port)
    config.Voila.tornado_settings["most_pages"] = _make_room_for_pages()
    server = _Server(config=config)
    server.wants_browser = open_browser
    server.initialize([str(folder or notebook_folder())])
    server.start()


def configuration(ip: str, port: int | None) -> Config:
    config = Config()
    config.Voila.ip = ip
    config.Voila.token = os.environ.get("JUPYTER_TOKEN") or secrets.token_hex(24)
    # The browser then leaves the cookie out of what another site's page asks for.
    config.IdentityProvider.cookie_options = {"samesite": "Lax"}
    config.Voila.log_level = "ERROR"
    # Settings made for the user's other dashboards could open this one to the network.
    config.Voila.config_file_paths = []
    if port is not None:
        config.Voila.port, config.Voila.port_retries = port, 0
    config.Voila.tornado_settings = {
        "websocket_max_message_size": _LARGEST_MESSAGE,
        "allow_remote_access": ip not in ("127.0.0.1", "::1", "localhost"),
        "tickets": set(),
    }
    config.VoilaConfiguration.template = "fisat"
    # A page would else load every extension of the user's JupyterLab.
    config.VoilaConfiguration.extension_allowlist = _EXTENSIONS
    config.VoilaConfiguration.kernel_spec_manager_class = _OwnPython
    config.VoilaConfiguration.multi_kernel_manager_class = _PatientKernels
    if sys.platform != "win32":
        # Any user of the computer can listen to a kernel's ports, but not to its socket files.
        # Their path must be short.
        config.KernelManager.transport, config.Voila.connection_dir_root = "ipc", "/tmp"
    config.VoilaExecutor.startup_timeout = 300  # seconds, for a class that arrives together
    # A kernel that is ready beforehand would show the file as it was then.
    config.VoilaConfiguration.preheat_kernel = not os.environ.get(FILE_VARIABLE)
    config.VoilaKernelManager.preheat_denylist = [f"^(?!.*{WORKBENCH}$)"]
    config.MappingKernelManager.cull_idle_timeout = WAIT_TO_COME
    config.MappingKernelManager.cull_interval = CULL_EVERY
    return config


def _make_room_for_pages() -> int:
    """Raise the limit on open files as far as is allowed. Returns how many pages then fit."""
    pages = min(_MOST_PAGES, int(psutil.virtual_memory().total / _BYTES_FOR_A_PAGE))
    if sys.platform == "win32":
        return pages
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return pages
    wanted = _FILES_WANTED if hard == resource.RLIM_INFINITY else min(hard, _FILES_WANTED)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
    files = resource.getrlimit(resource.RLIMIT_NOFILE)[0] - _FILES_FOR_THE_SERVER
    return max(1, min(files // _FILES_FOR_A_PAGE, pages))


class _Server(Voila):
    wants_browser = False

    def init_handlers(self) -> list[Any]:
        ours = {TornadoVoilaHandler: _Pages, VoilaKernelWebsocketHandler: _Messages}
        asks_no_token = (AllowListFileHandler, RequestInfoSocketHandler)
        routes = [
            (pattern, ours.get(handler, handler), *rest)
            for pattern, handler, *rest in super().init_handlers()
            if handler not in asks_no_token
        ]
        return [("/", _Entrance), ("/login", _Refusal), *routes]

    def launch_browser(self) -> None:
        """Called once the port is known. Voilà's own way goes through a file in the temporary
        folder, which confined browsers cannot open."""
        address = self.display_url.partition("?")[0]
        link = f"{address}?token={self.token}"
        print(f"The workbench is at {link}\nPress Ctrl+C here to stop it.", flush=True)
        if self.wants_browser:
            # Other users can read the browser's command line, so this link works only once.
            ticket = secrets.token_hex(24)
            self.app.settings["tickets"].add(ticket)
            link = f"{address}?ticket={ticket}"
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()


class _Entrance(JupyterHandler):
    """Gives a cookie for the token or the ticket, and leads to the workbench without either."""

    @allow_unauthenticated
    def get(self) -> None:
        ticket, tickets = self.get_argument("ticket", ""), self.settings["tickets"]
        if ticket in tickets:
            tickets.remove(ticket)
            users = self.identity_provider
            users.set_login_cookie(self, users.generate_anonymous_user(self))
        theme = self.get_arguments("theme")[-1:]
        self.redirect(url_concat(f"/voila/render/{WORKBENCH}", [("theme", each) for each in theme]))


class _Refusal(JupyterHandler):
    """Stands for Jupyter's page of signing in, whose advice is about Jupyter's own commands."""

    @allow_unauthenticated
    def get(self) -> None:
        self.set_status(403)
        self.write(_NO_TOKEN)


class _Pages(TornadoVoilaHandler):
    """Turns a visitor away when one more kernel would leave the server no files or memory."""

    # Visitors who were let in, and whose kernels have yet to start.
    arriving: ClassVar[set["_Pages"]] = set()

    async def get_generator(self, path: str | None = None) -> AsyncIterator[str]:
        kernels = len(self.kernel_manager) - self.kernel_manager.get_pool_size(WORKBENCH)
        if kernels + len(self.arriving) >= self.settings["most_pages"]:
            self.set_status(503)
            yield _FULL
            return
        self.arriving.add(self)
        try:
            async for html in super().get_generator(path):
                self.arriving.discard(self)
                yield html
        finally:
            self.arriving.discard(self)


class _Messages(VoilaKernelWebsocketHandler):
    """Voilà and Jupyter take a message's first bytes as the count of its parts, without a check.
    A message of any other form sends them into a loop that fills the memory."""

    async def get(self, kernel_id: str) -> None:
        offered = self.request.headers.get("Sec-WebSocket-Protocol", "")
        if PROTOCOL not in map(str.strip, offered.split(",")):
            raise HTTPError(400, f"A client must use the subprotocol {PROTOCOL}.")
        await super().get(kernel_id)

    async def open(self, *given: Any, **named: Any) -> None:
        # By default TCP holds a small message back until the last is acknowledged: up to 40 ms.
        self.set_nodelay(True)
        await super().open(*given, **named)

    def on_message(self, message: str | bytes) -> None:
        if isinstance(message, bytes) and _is_well_formed(message):
            super().on_message(message)
        else:
            self.close(1002, f"The message is not in the form of {PROTOCOL}.")


def _is_well_formed(message: bytes) -> bool:
    """Whether it begins with a count, and then that many places in it, in order."""
    count = int.from_bytes(message[:8], "little")
    if not 6 <= count <= min(_MOST_PARTS, len(message) // 8 - 1):
        return False
    places = struct.unpack_from(f"<{count}Q", message, 8)
    return list(places) == sorted(places)


class _OwnPython(KernelSpecManager):
    """The user may have a kernel named python3 elsewhere, without this package in it."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launcher = [sys.executable, "-m", "ipykernel_launcher"]
        # A kernel that is ended while its page loads would print a traceback for the user.
        argv = [*launcher, "-f", "{connection_file}", "--IPKernelApp.log_level=CRITICAL"]
        return KernelSpec(argv=argv, display_name="Python 3", language="python")


class _PatientKernels(AsyncMappingKernelManager):
    """Lets Jupyter cull a kernel only when it has been without its page for long enough.

    Jupyter counts from the kernel's last work, so one that has long been idle, or preheated, would
    end the moment that it has no connection. Rounds are counted here, and not the clock, which runs
    on while a laptop sleeps.
    """

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self._seconds_left: WeakKeyDictionary[Any, int] = WeakKeyDictionary()

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        kernel, left = self.get_kernel(kernel_id), self._seconds_left
        if self.kernel_model(kernel_id)["connections"]:
            left[kernel] = WAIT_TO_COME_BACK
        else:
            left[kernel] = left.get(kernel, WAIT_TO_COME) - self.cull_interval
        if left[kernel] < 0:
            await super().cull_kernel_if_idle(kernel_id)

    def remove_kernel(self, kernel_id: str) -> Any:
        # If the page closes while its kernel is ending, Jupyter keeps four sockets open for it.
        if kernel_id in self:
            self.stop_buffering(kernel_id)
        return super().remove_kernel(kernel_id)
