"""The server's kernels, one for each page: which Python, how many, and for how long."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager

from fisat_widgets.app.launch import LAUNCHER, Forking, PromptClient

# A page holds 13 for its kernel, and its browser up to 6 connections.
_FILES_FOR_A_PAGE = 20
_FILES_FOR_THE_SERVER = 50
# The most that macOS grants.
_FILES_WANTED = 10_240
# ZeroMQ allows a process 1,023 sockets, and a page uses up to 7 of them.
_MOST_PAGES = 140
# In bytes, with room for the ending that Jupyter adds.
_LONGEST_SOCKET_PATH = 100


class OwnPython(KernelSpecManager):
    """The user may have a kernel named python3 elsewhere, without this package in it."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        argv = [*LAUNCHER, "-f", "{connection_file}", "--IPKernelApp.log_level=ERROR"]
        return KernelSpec(argv=argv, display_name="Python 3", language="python")


class PatientKernels(AsyncMappingKernelManager):
    """Ends a kernel only after it has been without its page for the whole idle time.

    Jupyter counts from the kernel's last work, so one that has long been idle, or preheated, is
    ended the moment that it has no connection. Rounds are counted here, and not the clock, which
    runs on while a laptop sleeps.
    """

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self._seconds_alone: WeakKeyDictionary[Any, int] = WeakKeyDictionary()

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> tuple[Any, str, str]:
        kernel, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        spec = kernel.kernel_spec
        kernel.provisioner = Forking(kernel_id=kernel_id, kernel_spec=spec, parent=kernel)
        kernel.client_factory = PromptClient
        # Jupyter chooses a kernel's ports before the kernel takes them. Any connection made
        # meanwhile may be given one, and the kernel then dies. Files have no such gap.
        sockets = str(Path(self.connection_dir, kernel_id[:13]))
        if sys.platform == "linux" and len(os.fsencode(sockets)) <= _LONGEST_SOCKET_PATH:
            kernel.transport, kernel.ip, kernel.cache_ports = "ipc", sockets, False
        return kernel, name, kernel_id

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        kernel = self.get_kernel(kernel_id)
        if self._kernel_connections.get(kernel_id) or kernel_id in self._preheated():
            self._seconds_alone.pop(kernel, None)
            return
        self._seconds_alone[kernel] = self._seconds_alone.get(kernel, 0) + self.cull_interval
        if self._seconds_alone[kernel] > self.cull_idle_timeout:
            await super().cull_kernel_if_idle(kernel_id)

    def _preheated(self) -> list[str]:
        # Voilà derives its own manager from this one, with the pools if it preheats.
        tasks = (task for pool in getattr(self, "_pools", {}).values() for task in pool)
        return [
            task.result()["kernel_id"] for task in tasks if task.done() and not task.exception()
        ]


def make_room_for_pages() -> int:
    """Raise the limit on open files as far as is allowed. Returns how many pages then fit."""
    if sys.platform == "win32":
        return _MOST_PAGES
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return _MOST_PAGES
    wanted = _FILES_WANTED if hard == resource.RLIM_INFINITY else min(hard, _FILES_WANTED)
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, wanted), hard))
    files = resource.getrlimit(resource.RLIMIT_NOFILE)[0] - _FILES_FOR_THE_SERVER
    return max(1, min(files // _FILES_FOR_A_PAGE, _MOST_PAGES))
