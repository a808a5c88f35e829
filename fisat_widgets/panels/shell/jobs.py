"""Work that must not block the kernel, so that it can show progress and be cancelled."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from fisat_widgets.charts import bare
from fisat_widgets.errors import InputError, message_of
from fisat_widgets.methods.result import Progress
from fisat_widgets.panels.shell.markup import show

_REDRAW_EVERY = 0.1
# Seconds that are left to the browser for drawing a step of a drag, and the most that the numbers
# may lag behind a drag that never pauses.
_HEAD_START, _LONGEST_LAG = 0.04, 0.15


class _CancelledError(Exception):
    pass


def explain(error: Exception) -> str:
    """An error in words. Under Voilà, one that is not shown is invisible."""
    if isinstance(error, InputError):
        # A reader's question is put without the hint for programmers; buttons offer the answers.
        return getattr(error, "question", None) or message_of(error)
    logging.getLogger("fisat_widgets").error("Unexpected error in a panel", exc_info=error)
    return f"This is a fault in the program; please report it. {type(error).__name__}: {error}"


def running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


class Follower:
    """Does `work` a moment after a change, once for all the changes made meanwhile.

    So numbers keep up with a drag, but the figure that the user watches does not wait for them.
    """

    def __init__(self, work: Callable[[], Any]) -> None:
        self._work = work
        self._timer: asyncio.TimerHandle | None = None
        self._latest = 0.0

    def soon(self) -> None:
        if not (loop := running_loop()):
            self._work()
            return
        if not self._timer:
            self._latest = loop.time() + _LONGEST_LAG
        self.cancel()
        self._timer = loop.call_at(min(loop.time() + _HEAD_START, self._latest), self._follow)

    def cancel(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None

    def _follow(self) -> None:
        self._timer = None
        self._work()


class JobBar(bare.Box):
    """Runs one job at a time in a thread, and shows its progress and a Cancel button meanwhile."""

    def __init__(self) -> None:
        self._bar = bare.FloatProgress(max=1)
        cancel = bare.Button(description="Cancel")
        cancel.on_click(lambda _: self.cancel())
        super().__init__([self._bar, cancel], _dom_classes=["fw-job", "fw-hidden"])
        self._cancelled = threading.Event()
        self.thread: threading.Thread | None = None

    def start(
        self, work: Callable[[Progress], Any], finish: Callable[[Callable[[], Any]], Any]
    ) -> None:
        """`finish` runs in the kernel's own thread, with a function that returns or raises as
        `work` did. It is not called if the job is cancelled."""
        self.cancel()
        cancelled = self._cancelled = threading.Event()
        loop = running_loop()
        in_kernel = loop.call_soon_threadsafe if loop else lambda step, *values: step(*values)
        drawn_at = time.monotonic()

        def progress(done: float) -> None:
            nonlocal drawn_at
            if cancelled.is_set():
                raise _CancelledError
            if time.monotonic() - drawn_at > _REDRAW_EVERY:
                drawn_at = time.monotonic()
                in_kernel(setattr, self._bar, "value", done)

        def ended(outcome: Future[Any]) -> None:
            if not cancelled.is_set():
                show(self, False)
                finish(outcome.result)

        def run() -> None:
            outcome: Future[Any] = Future()
            try:
                outcome.set_result(work(progress))
            except Exception as error:
                outcome.set_exception(error)
            in_kernel(ended, outcome)

        self._bar.value = 0
        show(self, True)
        self.thread = threading.Thread(target=run, daemon=True)
        self.thread.start()

    def cancel(self) -> None:
        self._cancelled.set()
        show(self, False)
