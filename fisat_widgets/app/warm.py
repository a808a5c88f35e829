"""The process that kernels are forked from. `forks.py` is the server's end of it.

It must make no widget and start no thread, since neither would work in a fork.
"""

import gc
import json
import os
import signal
import sys
from importlib import import_module

import ipywidgets
import pandas as pd
from ipykernel.kernelapp import IPKernelApp

import fisat_widgets as fw
from fisat_widgets.methods.chain import findings
from fisat_widgets.stock.example import example_stock

_MODULES = ("fisat_widgets.app.opening", "IPython.core.completerlib")
_FIRST_PANELS = ("ElefanPanel", "CatchCurvePanel", "YieldPanel", "StatusPanel", "ClassicExample")


def main() -> None:
    # The pipes are kept for the server alone: what is printed goes with the errors.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    gc.disable()
    _warm_up()
    # The collector would write to every object, and so end the sharing of its page.
    gc.freeze()
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    parent = os.getpid()
    for request in requests:
        if (kernel := os.fork()) == 0:
            requests.close()
            answers.close()
            return _be_a_kernel(parent, *json.loads(request))
        try:
            answers.write(b"%d\n" % kernel)
        except BrokenPipeError:
            return


def _warm_up() -> None:
    for module in _MODULES:
        import_module(module)
    for name in _FIRST_PANELS:
        getattr(fw, name)
    # Every stock on the example shares its slow results.
    findings.status(example_stock().sheet)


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
