"""Serving the notebooks with Voilà."""

import asyncio
import ipaddress
import logging
import os
import threading
import webbrowser
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any, ClassVar, NoReturn

from jinja2 import BaseLoader, Environment, FileSystemBytecodeCache, TemplateNotFound
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila
from voila.exporter import VoilaExporter
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from fisat_widgets.app.kernels import OwnPython, PatientKernels, make_room_for_pages
from fisat_widgets.app.notebooks import FILE_VARIABLE, WORKBENCH, notebook_folder
from fisat_widgets.app.scripts import EXTENSIONS, JoinedScripts

# Above the readers' limit of 50 MB, so that it is the reader that refuses a file, with a reason.
LARGEST_MESSAGE = 256 * 2**20
# A kernel whose page has been closed for this many seconds is ended. An open page keeps its own.
CULL_AFTER, CULL_EVERY = 3600, 60
# Seconds that a page waits for its kernel to start. The first also waits for the imports.
_PATIENCE = 300
_WIDGET_MANAGER = "@voila-dashboards/widgets-manager8"

_FULL = """<!doctype html><html lang="en"><meta charset="utf-8"><title>The server is full</title>
<body style="font-family: sans-serif; max-width: 36em; margin: 3em auto; padding: 0 1em">
<h1>The server is full</h1>
<p>It has as many open pages as it can serve. Close any other page of the workbench or the course
that you have open, or wait until someone else does. Then <a href="">try again</a>. The work that
your browser keeps is safe.</p>
<p>For whoever runs the server: it may need a higher limit on open files
(<code>ulimit -n</code>).</p></body></html>"""


class _Pages(TornadoVoilaHandler):
    """Turns a visitor away when one more kernel would leave the server no files, and hang it."""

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
            if path == WORKBENCH and self._pool() and not self.kernel_manager.notebook_data:
                # The very first visitor would else have a second kernel do the same work.
                await asyncio.wait(self._pool())
            async for html in super().get_generator(path):
                self.arriving.discard(self)
                yield html
        finally:
            self.arriving.discard(self)

    def should_use_rendered_notebook(self, *facts: Any) -> bool:
        """A visitor who comes soon after another does not wait out the pool's delay."""
        return super().should_use_rendered_notebook(*facts) and self._pool()[0].done()

    def _pool(self) -> list[asyncio.Task[Any]]:
        return getattr(self.kernel_manager, "_pools", {}).get(WORKBENCH, [])


class _Messages(VoilaKernelWebsocketHandler):
    """By default TCP holds a small message back until the last is acknowledged: up to 40 ms."""

    async def open(self, *given: Any, **named: Any) -> None:
        self.set_nodelay(True)
        await super().open(*given, **named)


class _CompiledOnce(BaseLoader):
    """Finds no template, but gives a cache to the new Jinja environment that each page gets."""

    def __init__(self, folder: str) -> None:
        self._cache = FileSystemBytecodeCache(folder)

    def get_source(self, environment: Environment, template: str) -> NoReturn:
        environment.bytecode_cache = self._cache
        raise TemplateNotFound(template)


class _Server(Voila):
    wants_browser = False

    def init_handlers(self) -> list[Any]:
        front = {"url": f"{self.base_url}voila/render/{WORKBENCH}", "permanent": False}
        ours = {TornadoVoilaHandler: _Pages, VoilaKernelWebsocketHandler: _Messages}
        routes = [
            (pattern, ours.get(handler, handler), *rest)
            for pattern, handler, *rest in super().init_handlers()
        ]
        scripts = JoinedScripts(self.static_paths, self.labextensions_path)
        self.config.VoilaConfiguration.resources = {"joined_scripts": scripts.addresses}
        # On the class, since no setting reaches this trait.
        VoilaExporter.extra_loaders = [_CompiledOnce(self.connection_dir)]
        return [(self.base_url, RedirectHandler, front), *scripts.routes, *routes]

    def launch_browser(self) -> None:
        """Called once the port is known. Voilà's own way goes through a file in the temporary
        folder, which confined browsers cannot open."""
        print(f"The workbench is at {self.display_url}\nPress Ctrl+C here to stop it.", flush=True)
        if self.wants_browser:
            threading.Thread(target=webbrowser.open, args=[self.display_url], daemon=True).start()


def serve(
    file: Path | None = None,
    *,
    port: int | None = None,
    ip: str = "127.0.0.1",
    open_browser: bool = True,
    folder: Path | str | None = None,
) -> None:
    """Serve until interrupted. Any address but loopback gets a random token."""
    if file:
        os.environ[FILE_VARIABLE] = str(file.resolve())
    # Tornado warns at every visit about a setting of Jupyter's that no user can mend.
    logging.getLogger("tornado").setLevel(logging.ERROR)
    config = configuration(ip, port)
    config.Voila.tornado_settings["most_pages"] = make_room_for_pages()
    # A kernel that is ready beforehand would show the file as it was then.
    config.VoilaConfiguration.preheat_kernel = not os.environ.get(FILE_VARIABLE)
    server = _Server(config=config)
    server.wants_browser = open_browser
    server.initialize([str(folder or notebook_folder())])
    server.start()


def configuration(ip: str, port: int | None) -> Config:
    local = _is_loopback(ip)
    config = Config()
    config.Voila.ip, config.Voila.auto_token = ip, not local
    config.Voila.log_level = "ERROR"
    # Settings made for the user's other dashboards could open this one to the network.
    config.Voila.config_file_paths = []
    if port is not None:
        config.Voila.port, config.Voila.port_retries = port, 0
    config.Voila.tornado_settings = {
        "websocket_max_message_size": LARGEST_MESSAGE,
        # Without a token, a request must name this machine, or any web page could reach the app.
        "allow_remote_access": not local,
    }
    config.VoilaConfiguration.template = "fisat"
    # A page would else load every extension of the user's JupyterLab.
    config.VoilaConfiguration.extension_allowlist = [*EXTENSIONS, _WIDGET_MANAGER]
    config.VoilaConfiguration.kernel_spec_manager_class = OwnPython
    config.VoilaConfiguration.multi_kernel_manager_class = PatientKernels
    config.VoilaExecutor.startup_timeout = _PATIENCE
    config.VoilaKernelManager.preheat_denylist = [f"^(?!.*{WORKBENCH}$)"]
    # A new kernel that starts at once would slow down the page that is still opening.
    config.VoilaKernelManager.fill_delay = 5
    config.MappingKernelManager.cull_idle_timeout = CULL_AFTER
    config.MappingKernelManager.cull_interval = CULL_EVERY
    config.MappingKernelManager.cull_connected = False
    return config


def _is_loopback(ip: str) -> bool:
    try:
        return ipaddress.ip_address(ip).is_loopback
    except ValueError:
        return ip == "localhost"
