"""The reader's question about an ambiguous file, with its answers to choose from."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ipywidgets

from fisat_widgets.charts import bare
from fisat_widgets.data.reading.refusals import AmbiguousInput
from fisat_widgets.panels.shell import markup

_MOST_BUTTONS = 8


class Question(bare.Box):
    """`on_answer` is given the chosen hint, as keywords."""

    def __init__(self, on_answer: Callable[[dict[str, Any]], Any]) -> None:
        self._on_answer = on_answer
        self._text, self.answers = bare.HTML(), markup.box("fw-actions")
        super().__init__([self._text, self.answers], _dom_classes=["fw-column", "fw-question"])

    def ask(self, doubt: AmbiguousInput | None, ways_out: Sequence[str] = ()) -> None:
        question = [" ".join([doubt.question, *ways_out])] if doubt else []
        self._text.value = markup.paragraphs("fw-warning", question)
        self.answers.children = self._widgets(doubt) if doubt else []

    def _widgets(self, doubt: AmbiguousInput) -> list[ipywidgets.Widget]:
        def answer(label: str, _button: Any = None) -> None:
            self._on_answer({doubt.hint: doubt.choices[label]})

        if len(doubt.choices) > _MOST_BUTTONS:
            menu = bare.Dropdown(options=sorted(doubt.choices), value=None, description="Choose")
            menu.observe(lambda change: answer(change.new), "value")
            return [menu]
        buttons = [
            bare.Button(description=label, button_style="primary") for label in doubt.choices
        ]
        for button in buttons:
            button.on_click(partial(answer, button.description))
        return list(buttons)
