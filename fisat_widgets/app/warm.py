"""The process that kernels are forked from. `forks.py` is the server's end of it.

It must make no widget and start no thread, since neither would work in a fork.
"""

import gc
import json
import os
import select
import signal
import sys
from collections.abc import Callable
from importlib import import_module

import ipywidgets
import pandas as pd
from ipykernel.kernelapp import IPKernelApp

import fisat_widgets as fw
from fisat_widgets.stock.example import example_stock
from fisat_widgets.surface import homes

# Seconds without a request, after which the first page is taken to be open.
_QUIET = 4
# A class that arrives together leaves no quiet, and each of its kernels would do the rest itself.
_CROWD = 3


def main() -> None:
    # The pipes are kept for the server alone: what is printed goes with the errors.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    _for_all_kernels(_prepare_first_page)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    parent, is_whole = os.getpid(), False
    for count, request in enumerate(requests, 1):
        if (kernel := os.fork()) == 0:
            requests.close()
            answers.close()
            return _be_a_kernel(parent, *json.loads(request))
        try:
            answers.write(b"%d\n" % kernel)
        except BrokenPipeError:
            return
        if not is_whole and (count >= _CROWD or not select.select([requests], [], [], _QUIET)[0]):
            _for_all_kernels(_prepare_the_rest)
            is_whole = True


def _for_all_kernels(prepare: Callable[[], None]) -> None:
    gc.disable()
    prepare()
    # In a fork the collector would write to every object, and so end the sharing of its page.
    gc.freeze()
    gc.enable()


def _prepare_first_page() -> None:
    # Each kernel would load this debugger for itself, and no page of Voilà's can use it.
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    import_module("ipykernel.debugger")
    import_module("fisat_widgets.app.opening")
    _ = fw.ElefanPanel
    # Every stock on the example shares the slow results behind these.
    _ = example_stock().warnings


def _prepare_the_rest() -> None:
    from fisat_widgets.data.reading.cells.months import date_part_headers

    for name in homes():
        getattr(fw, name)
    import_module("scipy.optimize")
    _ = fw.Stock().warnings  # the example without a life history, as the chapters' panels have it
    date_part_headers(["année"])  # gathers the words of every language


def _be_a_kernel(parent: int, arguments: list[str], env: dict[str, str], cwd: str) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.setsid()
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    sys.argv = ["ipykernel_launcher", *arguments]
    app = IPKernelApp.instance(parent_handle=parent)
    app.initialize(arguments)
    # These two libraries set themselves up for a kernel only if it is there at their import.
    ipywidgets.register_comm_target()
    pd.set_option("display.max_columns", 20)
    app.start()
