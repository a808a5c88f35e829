"""Starting one kernel, and waiting for it no longer than need be."""

import asyncio
import sys
import time
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

import psutil
import zmq
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.provisioning import LocalProvisioner

from fisat_widgets.app.forks import WarmProcess, warm_process

LAUNCHER = [sys.executable, "-m", "ipykernel_launcher"]


class _Fork(psutil.Process):
    """A kernel that is not the server's own child, as Jupyter expects of a `Popen`."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return None if self.is_running() else 0

    def send_signal(self, sig: int) -> None:
        with suppress(psutil.NoSuchProcess):
            super().send_signal(sig)


class Forking(LocalProvisioner):
    """Forks a kernel from the warm process where there is one, and else starts it as usual.

    A kernel counts as started once it is asked for. So the first page loads its scripts while the
    warm process is still at its imports.
    """

    _coming: asyncio.Task[None] | None = None

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        if warm := warm_process():
            self._coming = asyncio.create_task(self._fork(warm, cmd, options))
            return self.connection_info
        return await super().launch_kernel(cmd, **options)

    async def _fork(self, warm: WarmProcess, cmd: list[str], options: dict[str, Any]) -> None:
        cwd = str(Path(options.get("cwd") or ".").resolve())
        try:
            request = cmd[len(LAUNCHER) :], dict(options["env"]), cwd
            if pid := await asyncio.to_thread(warm.fork, *request):
                with suppress(psutil.NoSuchProcess):
                    self.process, self.pid, self.pgid, self.cwd = _Fork(pid), pid, pid, cwd
                    return
            await super().launch_kernel(cmd, **options)
        finally:
            self._coming = None

    @property
    def has_process(self) -> bool:
        return bool(self._coming) or super().has_process

    async def poll(self) -> int | None:
        return None if self._coming else await super().poll()

    async def send_signal(self, signum: int) -> None:
        if self._coming:
            await asyncio.shield(self._coming)
        await super().send_signal(signum)


class PromptClient(AsyncKernelClient):
    """Jupyter's own tries its sockets ten times a second, and then waits 0.2 s for a silence."""

    def start_channels(self, *which: bool, **named: bool) -> None:
        self.context.setsockopt(zmq.RECONNECT_IVL, 10)
        super().start_channels(*which, **named)

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Until an answer has come on the channel of outputs, which drops them before that."""
        began = time.monotonic()
        while await self.is_alive() and not (timeout and time.monotonic() - began > timeout):
            with suppress(Empty):
                self.kernel_info()
                reply = await self.get_shell_msg(timeout=1)
                await self.get_iopub_msg(timeout=0.05)
                return self._handle_kernel_info_reply(reply)
        raise RuntimeError("The kernel did not start.")
