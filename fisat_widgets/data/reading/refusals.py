"""The reader's refusals and questions.

A hint is an argument in Python, a flag in the command and a control in the app. So no sentence
spells out a hint's name: it has a place for it, which a `Speller` fills.
"""

from collections.abc import Callable, Mapping, Sequence
from string import Formatter
from typing import Any

from fisat_widgets.data.reading.wording import listing
from fisat_widgets.errors import InputError

# From a hint, and a value for it or None, to the words for them. Empty if the user cannot give it.
Speller = Callable[[str, Any], str]


def as_argument(hint: str, value: Any) -> str:
    return hint if value is None else f"{hint}={value!r}"


class Advice:
    """A way out that needs a hint: Advice("Or set {layout}.", layout="fish")."""

    def __init__(self, sentence: str, **values: Any) -> None:
        self.sentence = sentence
        named = (name for _, name, _, _ in Formatter().parse(sentence) if name)
        self.hints = {name: values.get(name) for name in named}

    def worded(self, spell: Speller) -> str:
        words = {hint: spell(hint, value) for hint, value in self.hints.items()}
        return self.sentence.format(**words) if all(words.values()) else ""


class Refusal(InputError):
    """Input that cannot be read.

    cause: what is wrong, and any remedy that needs no hint.
    about: the hint that is at fault, if one is.
    cells: the row and the column, each counted from 0, of the first 200 cells at fault.
    rows: for each row of the table, whether it is at fault, if the rest could be read without it.
    """

    cells: Sequence[tuple[int, int]] = ()
    rows: Any = ()

    def __init__(self, cause: str, *advice: Advice, code: str = "", about: str = "") -> None:
        super().__init__(cause, code=code)
        self.cause, self.advice, self.about = cause, list(advice), about

    def ways_out(self, spell: Speller) -> list[str]:
        return [text for each in self.advice if (text := each.worded(spell))]

    def worded(self, spell: Speller) -> str:
        label = spell(self.about, None) if self.about else ""
        return " ".join([f"{label}: {self.cause}" if label else self.cause, *self.ways_out(spell)])

    def __str__(self) -> str:
        return self.worded(as_argument)


class AmbiguousInput(Refusal):
    """Input that can be read in more than one way, so the user must choose.

    Parameters
    ----------
    question : str
        The doubt, in words that suit a form as well as a traceback.
    hint : str
        The name of the argument that settles it.
    choices : dict
        A label for each reading, and the value to pass for it.
    """

    def __init__(self, question: str, hint: str, choices: Mapping[str, Any]) -> None:
        super().__init__(question, code="ambiguous")
        self.question, self.hint, self.choices = question, hint, dict(choices)
        self.args = (question, hint, self.choices)

    def worded(self, spell: Speller) -> str:
        typed = {label: spell(self.hint, value) for label, value in self.choices.items()}
        options = [text if label in text else f"{text} ({label})" for label, text in typed.items()]
        return " ".join([self.question, f"Pass {listing(options, 'or')}.", *self.ways_out(spell)])
