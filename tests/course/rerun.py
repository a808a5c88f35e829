"""Run chapters again, and store their outputs: `python -m tests.course.rerun [01 04-growth-c ...]`.

They run without the classic data, which are other people's and must not be stored.
"""

import os
import sys
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient

from fisat_widgets.data.classic import FOLDER_VARIABLE
from tests.course.chapters import CHAPTERS

# It names a widget of one run, and would differ every time.
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def rerun(path):
    notebook = nbformat.read(path, 4)
    metadata = dict(notebook.metadata)
    client = NotebookClient(
        notebook,
        record_timing=False,
        store_widget_state=False,
        extra_arguments=["--log-level=ERROR"],
    )
    with TemporaryDirectory() as empty:
        client.execute(env=os.environ | {FOLDER_VARIABLE: empty})
    notebook.metadata = metadata
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in CHAPTERS:
        if path.name.startswith(tuple(sys.argv[1:]) or ""):
            rerun(path)
            print(path.name)
