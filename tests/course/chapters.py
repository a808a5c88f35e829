"""Running the course's notebooks in this process, to check what their text claims."""

import os
from functools import cache
from unittest import mock

import nbformat

from fisat_widgets.app.notebooks import notebook_folder
from fisat_widgets.data.classic import FOLDER_VARIABLE
from tests.reference import shared_path

CHAPTERS = sorted(notebook_folder().glob("[0-9]*.ipynb"))


def cells(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


class Chapter:
    """A chapter that has been run with the classic data. Its variables are attributes."""

    def __init__(self, path):
        self.text, self.variables = "\n".join(cells(path, "markdown")), {}
        with mock.patch.dict(os.environ, {FOLDER_VARIABLE: str(shared_path("rda"))}):
            for code in cells(path, "code"):
                exec(code, self.variables)

    def __getattr__(self, name):
        return self.variables[name]

    def says(self, *phrases):
        """Each phrase, with the numbers that the test put into it, must stand in the text."""
        text = " ".join(self.text.split())
        unsaid = [phrase for phrase in phrases if phrase not in text]
        assert not unsaid, unsaid


@cache
def chapter(start):
    (path,) = (path for path in CHAPTERS if path.name.startswith(start))
    return Chapter(path)
