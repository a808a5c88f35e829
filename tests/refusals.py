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
