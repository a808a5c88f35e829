"""Checks of refusals and warnings that outlast a change of wording."""

from contextlib import contextmanager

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
