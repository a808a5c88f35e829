"""The error for input that can be read in more than one way, and the way out of any refusal."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.wording import listing
from fisat_widgets.errors import InputError

WAY_OUT = " If the table is taken the wrong way, point at it with cells='B4:N40'."
WAY_OUT_OF_TABLES = " If the table is taken the wrong way, give its cells to read_table."


class AmbiguousInput(InputError):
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

    way_out = ""

    def __init__(self, question: str, hint: str, choices: Mapping[str, Any]) -> None:
        super().__init__(question, hint, dict(choices))
        self.question, self.hint, self.choices = question, hint, dict(choices)

    def __str__(self) -> str:
        options = [
            f"{self.hint}={value!r}" + ("" if label in repr(value) else f" ({label})")
            for label, value in self.choices.items()
        ]
        return f"{self.question} Pass {listing(options, 'or', most=8)}.{self.way_out}"


@contextmanager
def pointing_to_cells(could_help: bool, way_out: str = WAY_OUT) -> Iterator[None]:
    try:
        with limits.within_memory():
            yield
    except AmbiguousInput as doubt:
        doubt.way_out = way_out * (could_help and doubt.hint != "cells")
        raise
    except InputError as refusal:
        refusal.args = (f"{refusal}{way_out * could_help}",)
        raise
