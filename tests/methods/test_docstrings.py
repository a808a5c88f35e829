"""Public methods document every argument, and the examples in docstrings are true."""

import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import fisat_widgets as fw
from tests.names import is_result

PACKAGE = Path(fw.__file__).parent
METHODS = [
    name
    for name in fw.__all__
    if not (is_result(name) or name.endswith("Panel") or name in ("Selection", "InputError"))
]
WITH_EXAMPLES = [
    ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
    for file in sorted(PACKAGE.rglob("*.py"))
    if ">>>" in file.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("name", METHODS)
def test_every_argument_is_documented(name):
    method = getattr(fw, name)
    section = re.search(r"Parameters\n-+\n(.*?)(\n\n|\Z)", inspect.getdoc(method), re.DOTALL)
    heads = re.findall(r"^[\w*][\w*, ]*", section[1] if section else "", re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(heads))) == set(inspect.signature(method).parameters)


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_are_true(module):
    failed, tried = doctest.testmod(import_module(module), extraglobs={"fw": fw})
    assert tried and not failed
