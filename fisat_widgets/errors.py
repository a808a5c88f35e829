"""The one exception that bad input raises."""

from fisat_widgets.warning import GradedWarning, stop


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and what to do about it."""


def message_of(error: Exception) -> str:
    """The text of an error, with its code and remedy if it was raised with a graded warning."""
    given = error.args[0] if error.args else None
    return given if isinstance(given, GradedWarning) else str(error)


def as_stop(error: Exception, code: str, remedy: str = "") -> GradedWarning:
    """A refusal as a warning: the one that it was raised with, or else a stop with this code."""
    text = message_of(error)
    return text if isinstance(text, GradedWarning) else stop(code, text, remedy)
