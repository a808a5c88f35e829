"""Boxes in which a student types numbers, and learns whether they are right."""

import math
from collections.abc import Mapping
from html import escape

import ipywidgets

from fisat_widgets import checks
from fisat_widgets.app.course.style import course_style
from fisat_widgets.charts import bare
from fisat_widgets.data.reading.cells import parse_number
from fisat_widgets.errors import InputError
from fisat_widgets.panels.shell import markup

_RIGHT = "✔\ufe0e Right."
_NO_NUMBER = "Type one number."


class AnswerCheck(ipywidgets.Box):
    """A box for each answer, which says if the typed number is right, too high or too low.

    It never shows the answer, and keeps no score.

    Parameters
    ----------
    answers
        The right number for each label. Put the unit in the label, as in ``{"MSY (t)": 500}``.
    hint
        Shown while a number is wrong.
    tolerance
        How far off a right number may be, as a share of the answer.
    """

    def __init__(
        self, answers: Mapping[str, float], hint: str = "", tolerance: float = 0.02
    ) -> None:
        if not isinstance(answers, Mapping) or not answers:
            raise InputError('answers must give a number for each label, as in {"MSY (t)": 500}.')
        self.answers = {str(label): checks.number(label, each) for label, each in answers.items()}
        self.hint, self.tolerance = str(hint), checks.number("tolerance", tolerance, 0, 1)
        self._boxes = [
            bare.Text(description=label, placeholder="number", continuous_update=False)
            for label in self.answers
        ]
        self._marks = [bare.HTML(_status("")) for _ in self.answers]
        self._hint = bare.HTML()
        rows = [[box, mark] for box, mark in zip(self._boxes, self._marks, strict=True)]
        rows[-1].insert(1, markup.button("Check", self._show_marks))
        for box in self._boxes:
            box.observe(lambda _: self._show_marks(), "value")
        children = [course_style(), *map(bare.Box, rows), self._hint]
        super().__init__(children, _dom_classes=["fw-check"])

    def _mark(self, label: str, typed: str) -> str:
        if not (readings := _readings(typed)):
            return _NO_NUMBER
        answer = self.answers[label]
        error = min((each - answer for each in readings), key=abs)
        if abs(error) <= (self.tolerance + 1e-9) * abs(answer):
            return _RIGHT
        return f"✖\ufe0e Too {'high' if error > 0 else 'low'}."

    def _show_marks(self) -> None:
        marks = [
            self._mark(box.description, box.value) if box.value.strip() else ""
            for box in self._boxes
        ]
        if not any(marks):
            marks[-1] = _NO_NUMBER
        for shown, mark in zip(self._marks, marks, strict=True):
            shown.value = _status(mark)
        is_wrong = bool(set(marks) - {_RIGHT, _NO_NUMBER, ""})
        self._hint.value = _status(f"Hint: {self.hint}") if self.hint and is_wrong else ""

    def __repr__(self) -> str:
        return f"AnswerCheck({list(self.answers)})"


def _status(text: str) -> str:
    return f"<p role='status'>{escape(text)}</p>"


def _readings(typed: str) -> list[float]:
    """Students write 1,256 both for over a thousand and for a little over one."""
    text = typed.strip().replace("−", "-")
    return list(filter(math.isfinite, (parse_number(text, mark)[0] for mark in ".,")))
