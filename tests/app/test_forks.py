"""A forked kernel must behave as one that was started afresh."""

import asyncio
import json
import os
import subprocess
import sys

import psutil
import pytest

from fisat_widgets.app import kernels, launch
from fisat_widgets.app.forks import WarmProcess

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its kernels")

FACTS = """
import json, os, random, subprocess, sys, comm, ipywidgets, pandas
from ipywidgets.widgets.widget import _instances
print(json.dumps({
    "parent": os.getppid(),
    "random": random.random(),
    "folder": os.getcwd(),
    "variable": os.environ["VISITOR"],
    "widgets": len(_instances),
    "targets": sorted(comm.get_comm_manager().targets),
    "columns": pandas.get_option("display.max_columns"),
    "status": subprocess.call([sys.executable, "-S", "-c", "raise SystemExit(3)"]),
}))
"""


@pytest.fixture
def warm():
    made = WarmProcess()
    yield made
    made._process.kill()
    made._process.wait()


async def visit(folder):
    manager = kernels.PatientKernels(
        kernel_spec_manager=kernels.OwnPython(), root_dir=str(folder), connection_dir=str(folder)
    )
    kernel = manager.get_kernel(
        await manager.start_kernel(path="", env=os.environ | {"VISITOR": "é"})
    )
    client, printed = kernel.client(), []
    client.start_channels()
    try:
        await client.wait_for_ready(timeout=60)
        await client.execute_interactive(FACTS, output_hook=printed.append, timeout=60)
    finally:
        client.stop_channels()
        process = psutil.Process(kernel.provisioner.pid)
        await manager.shutdown_all()
    assert not process.is_running()
    return json.loads("".join(each["content"].get("text", "") for each in printed))


def test_a_fork_is_like_the_new_python_that_takes_over_when_the_warm_process_is_lost(
    warm, monkeypatch, tmp_path
):
    monkeypatch.setattr(launch, "warm_process", lambda: warm)
    first, second = (asyncio.run(visit(tmp_path)) for _ in range(2))
    warm._process.kill()
    fresh = asyncio.run(visit(tmp_path))

    parents = [each.pop("parent") for each in (first, second, fresh)]
    assert parents == [warm._process.pid, warm._process.pid, os.getpid()]
    assert len({each.pop("random") for each in (first, second, fresh)}) == 3
    assert first == second == fresh
    assert (fresh["folder"], fresh["variable"], fresh["status"]) == (str(tmp_path), "é", 3)


def test_the_warm_process_ends_quietly_with_the_server(capfd):
    warm = WarmProcess()
    warm._process.stdin.close()
    assert warm._process.wait(timeout=60) == 0
    assert capfd.readouterr().err == ""


def test_preparing_makes_no_widget_and_starts_no_thread():
    program = """
import threading
from ipywidgets.widgets.widget import _instances
from fisat_widgets.app import warm
warm._prepare_first_page()
warm._prepare_the_rest()
print(len(_instances), threading.active_count())
"""
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"0", b"1"]
