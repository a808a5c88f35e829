"""Kernels as forks of one process that has already imported the package.

Such a kernel starts at once, and shares most of its memory with the others. Forking is safe only on
Linux. Elsewhere, or if the warm process is lost, each kernel is a Python of its own.
"""

import json
import os
import subprocess
import sys
import threading
from functools import cache

# The user's folder is left out of the path, since a file there could hide a library.
# Imports make many objects and no garbage, so the collector waits until `main` has prepared.
_PROGRAM = (
    "import gc, sys; gc.disable(); del sys.path[0]; from fisat_widgets.app.warm import main; main()"
)


class WarmProcess:
    """The server's end of `warm.py`. That process ends with the server, and its kernels with it."""

    def __init__(self) -> None:
        self._one_at_a_time = threading.Lock()
        self._process = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            # A heap for each thread would cost every kernel 12 MB more.
            # An older ipykernel imports its debugger at once, which prints a needless warning.
            env={"MALLOC_ARENA_MAX": "1", "PYDEVD_DISABLE_FILE_VALIDATION": "1", **os.environ},
            # Ctrl+C is for the server, which then ends the kernels in good order.
            start_new_session=True,
        )

    def fork(self, arguments: list[str], env: dict[str, str], cwd: str) -> int | None:
        """Start a kernel, and give its process id. The first call waits for the imports."""
        assert self._process.stdin and self._process.stdout
        with self._one_at_a_time:
            try:
                self._process.stdin.write(f"{json.dumps([arguments, env, cwd])}\n".encode())
                return int(self._process.stdout.readline())
            except (OSError, ValueError):
                return None


@cache
def warm_process() -> WarmProcess | None:
    """The first call starts it."""
    return WarmProcess() if sys.platform == "linux" else None
