"""The one exception that bad input raises."""

from fisat_widgets.warning import GradedWarning, stop


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and what to do about it.

    `code` names the kind of refusal, and stays the same when the words change. It is empty for a
    refusal that has none.
    """

    def __init__(self, message: str, *details: object, code: str = "") -> None:
        super().__init__(message, *details)
        self.code = message.code if isinstance(message, GradedWarning) else code


def message_of(error: Exception) -> str:
    """The text of an error, with its code and remedy if it was raised with a graded warning."""
    given = error.args[0] if error.args else None
    return given if isinstance(given, GradedWarning) else str(error)


def as_stop(error: Exception, code: str, remedy: str = "") -> GradedWarning:
    """A refusal as a warning: the one that it was raised with, or else a stop with this code."""
    text = message_of(error)
    return text if isinstance(text, GradedWarning) else stop(code, text, remedy)
