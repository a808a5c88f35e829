import re
from itertools import pairwise

import nbformat
import pytest

import fisat_widgets as fw
from fisat_widgets.app.notebooks import notebook_folder
from tests.course.chapters import CHAPTERS, cells


def test_the_front_page_links_every_notebook():
    text = "\n".join(cells(notebook_folder() / "index.ipynb", "markdown"))
    others = {path.name for path in notebook_folder().glob("*.ipynb")} - {"index.ipynb"}
    assert set(re.findall(r"[\w-]+\.ipynb", text)) == others
    assert {int(path.name[:2]) for path in CHAPTERS} == set(range(1, 12))


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_has_a_live_panel_and_real_data_and_uses_only_public_names(path):
    text, code = ("\n".join(cells(path, kind)) for kind in ("markdown", "code"))
    assert re.search(r"Panel\(|YieldCurve\(", code)
    assert "ClassicExample(" in code and "fw-with-data" in text
    assert "fisat_widgets." not in code


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_every_number_that_is_checked_stands_in_the_folded_answer_below(path):
    """The tests of each chapter hold those answers to a sum of their own."""
    pairs = pairwise(nbformat.read(path, 4).cells)
    checks = [(cell, below) for cell, below in pairs if "fw.AnswerCheck" in cell.source]
    assert checks
    for cell, below in checks:
        # JupyterLab shows the first line of a folded cell.
        assert cell.metadata["jupyter"]["source_hidden"] and cell.source.startswith("#")
        assert below.source.startswith("<details>")
        folded = below.source.split("</details>")[0].replace(",", "")
        printed = set(map(float, re.findall(r"\d+(?:\.\d+)?", folded)))
        assert set(eval(cell.source, {"fw": fw}).answers.values()) <= printed
