"""The workbench as the command opens it."""

import os
from contextlib import suppress
from pathlib import Path

import fisat_widgets as fw
from fisat_widgets.app.notebooks import FILE_VARIABLE
from fisat_widgets.app.project.file import is_project, open_project
from fisat_widgets.app.workbench import Workbench
from fisat_widgets.errors import InputError
from fisat_widgets.stock.stock import Stock, example_stock

_COURSE = "index.ipynb"


def open_workbench() -> Workbench:
    """On the file named on the command line, or else on the worked example."""
    path = os.environ.get(FILE_VARIABLE)
    try:
        return Workbench(_stock_from(path), course=_COURSE)
    except InputError:
        # The guide reads the file again, and shows the reason or asks its question.
        workbench = Workbench(example_stock(), course=_COURSE)
        workbench.show("Start").data_panel.load(path)
        with suppress(OSError):
            workbench._keeping.keeper.unread_file = f"{path} {Path(str(path)).stat().st_mtime_ns}"
        return workbench


def _stock_from(path: str | None) -> Stock:
    if not path:
        return example_stock()
    return open_project(path) if is_project(path) else Stock(fw.read_length_frequency(path))
