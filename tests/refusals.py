"""Checks of refusals and warnings that outlast a change of wording."""

from contextlib import contextmanager
from html import unescape
from unittest.mock import patch

import pytest

import fisat_widgets as fw


@contextmanager
def refused(code, *values):
    """The block must raise an InputError with this code, whose message holds these values."""
    with pytest.raises(fw.InputError) as raised:
        yield raised
    assert raised.value.code == code, raised.value
    assert all(str(value) in str(raised.value) for value in values), raised.value


def codes(warnings, level=None):
    return {each.code for each in warnings if level in (None, each.level)}


def warned(result, code, *values):
    """Whether the result has a warning with this code, whose text holds these values."""
    found = (each for each in result.warnings if each.code == code)
    return any(all(str(value) in each for value in values) for each in found)


def assert_shows(panel, code, *values):
    """The panel has no result, for a reason with this code, and shows that reason."""
    with refused(code, *values) as raised:
        panel.completed(panel.stock.sheet).result(panel.key)
    assert str(raised.value) in panel.error


@contextmanager
def refused_on_screen(shown, code, *values):
    """The gesture in the block meets a refusal with this code, and `shown()` then holds it."""
    made, make = [], fw.InputError.__init__

    def recorded(error, *arguments, **options):
        make(error, *arguments, **options)
        made.append(error)

    with patch.object(fw.InputError, "__init__", recorded):
        yield
    text = unescape(shown())
    assert any(each.code == code and str(each) in text for each in made), text
    assert all(str(value) in text for value in values), text


def doubts(panel):
    """The warnings of the panel's result and of all that it rests on."""
    return panel.completed(panel.stock.sheet).warnings([panel.key])


def remarks(panel, code):
    """The panel's doubts with this code, about its inputs or its result, that it has on screen."""
    sheet, shown = panel.completed(panel.stock.sheet), unescape(panel._frame.remarks.value)
    found = [*panel.doubts(sheet, panel.controls(sheet)), *doubts(panel)]
    return " ".join(dict.fromkeys(each for each in found if each.code == code and each in shown))


def told(warnings, code):
    """The text of the warnings with this code, in which to look for a name or a number."""
    return " ".join(each for each in warnings if each.code == code)


def faults(caplog):
    """The errors that the program did not foresee. It logs each one that it shows."""
    return [each for each in caplog.records if each.name == "fisat_widgets" and each.exc_info]
