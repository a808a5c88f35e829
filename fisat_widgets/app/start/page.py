"""What the guide's questions have in common."""

from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any, ClassVar

import ipywidgets

from fisat_widgets.charts import bare
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.inputs import OnInput
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.stock.stock import Stock


class Page(bare.Box):
    """One question. Its answer is kept in the stock alone, so it follows Undo and projects.

    adds: what an answer would add to the assessment.
    go_on: leads to the next question.
    """

    name: ClassVar[str]
    question: ClassVar[str]
    adds: ClassVar[str]

    def __init__(self, stock: Stock, go_on: Callable[[], Any]) -> None:
        self.stock, self._go_on = stock, go_on
        self.message = bare.HTML()
        heading = f"<h3>{escape(self.question)}</h3>{markup.paragraphs('fw-intro', [self.adds])}"
        children = [bare.HTML(heading), *self.build(), self.message]
        super().__init__(children, _dom_classes=["fw-column", "fw-page"])

    @staticmethod
    def answer(stock: Stock) -> str:
        """In a few words; empty if there is none yet."""
        raise NotImplementedError

    def build(self) -> list[ipywidgets.Widget]:
        raise NotImplementedError

    def refresh(self) -> None:
        """Show what the stock holds now."""

    def taking(self, write: Callable[[Any], Any]) -> OnInput:
        return lambda read: self.attempt(lambda: write(read()))

    def attempt(self, action: Callable[[], Any]) -> bool:
        """Whether it could be done. If not, the page says why."""
        error = ""
        try:
            action()
        except Exception as fault:
            error = explain(fault)
            self.refresh()
        self.message.value = markup.paragraphs("fw-error", [error])
        return not error

    def close(self) -> None:
        """A child may be following the stock."""
        for child in self.children:
            child.close()
        super().close()


class ChoicePage(Page):
    """A question with a button for each answer. Pressing one leads on."""

    options: ClassVar[Mapping[str, Any]]

    def chosen(self) -> Any:
        raise NotImplementedError

    def take(self, value: Any) -> None:
        raise NotImplementedError

    def build(self) -> list[ipywidgets.Widget]:
        self.buttons = {
            label: markup.button(label, partial(self._pressed, value))
            for label, value in self.options.items()
        }
        return [markup.box("fw-answers", *self.buttons.values())]

    def refresh(self) -> None:
        for label, button in self.buttons.items():
            is_chosen = self.answer(self.stock) and self.options[label] == self.chosen()
            button.description = f"✓ {label}" if is_chosen else label

    def _pressed(self, value: Any) -> None:
        if value == self.chosen() or self.attempt(partial(self.take, value)):
            self._go_on()
