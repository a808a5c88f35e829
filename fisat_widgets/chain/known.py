"""The functions and classes that a project file may name. It can reach nothing else."""

import pkgutil
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from importlib import import_module
from inspect import isfunction
from numbers import Real
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

import fisat_widgets as fw
from fisat_widgets import surface
from fisat_widgets.chain.plan import Plan
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import Result

_PACKAGES = tuple(f"{fw.__name__}.{name}" for name in ("methods", "assessment", "chain"))
_METHODS = f"{_PACKAGES[0]}."
_OF_THE_PLAN = Ref.__module__, Plan.__module__


def method(name: str) -> Callable[..., Any]:
    """A public function or class of `methods`. None of them writes a file."""
    found: Any = getattr(fw, name) if name in _method_names() else None
    is_value = is_record(found) and not issubclass(found, Result)
    if not (isfunction(getattr(found, "__wrapped__", found)) or is_value):
        raise InputError(f"{name[:40]!r} is not a method of this release.")
    return found


@cache
def _method_names() -> frozenset[str]:
    return frozenset(name for name, home in surface.homes().items() if home.startswith(_PACKAGES))


def is_record(kind: Any) -> bool:
    """Whether this is the class of the samples, or a frozen dataclass or named tuple of `methods`.

    Every Result is one.
    """
    if not isinstance(kind, type) or kind.__module__ == Sheet.__module__:
        return False
    is_frozen = is_dataclass(kind) and kind.__dataclass_params__.frozen  # type: ignore[attr-defined]
    is_named_tuple = issubclass(kind, tuple) and hasattr(kind, "_fields")
    is_ours = kind is LengthFrequency or kind.__module__.startswith(_PACKAGES)
    return is_ours and (is_frozen or is_named_tuple)


def field_names(kind: Any) -> list[str]:
    return [each.name for each in fields(kind) if each.init] if is_dataclass(kind) else kind._fields


def record_name(kind: type) -> str:
    """The class's own name, after that of its module unless it is public or part of a plan."""
    if kind.__module__ in (surface.homes().get(kind.__name__), *_OF_THE_PLAN):
        return kind.__name__
    return (
        f"{kind.__module__.removeprefix(_METHODS).removeprefix(f'{fw.__name__}.')}.{kind.__name__}"
    )


@cache
def record_class(name: str) -> type:
    """The class with this `record_name`. One that has moved is found if its name is unique."""
    module, _, short = name.rpartition(".")
    expected = [_METHODS + module] if module else [*_OF_THE_PLAN, surface.homes().get(short)]
    for homes in (expected, _modules()):
        ours = [each for each in homes if each in (*_modules(), LengthFrequency.__module__)]
        kinds: list[Any] = [vars(import_module(str(each))).get(short) for each in ours]
        if len(found := set(filter(is_record, kinds))) == 1:
            return found.pop()
    raise InputError(f"It holds a value of unknown type {name[:60]!r}.")


@cache
def _modules() -> tuple[str, ...]:
    def inside(package: str) -> Iterator[str]:
        for each in pkgutil.iter_modules(import_module(package).__path__, f"{package}."):
            yield from inside(each.name) if each.ispkg else [each.name]

    return tuple(module for package in _PACKAGES for module in inside(package))


def check_fields(record: Any) -> None:
    """Refuse a record whose fields are not of the sorts that its class declares."""
    hints = _hints(type(record))  # type: ignore[arg-type]
    for name in field_names(type(record)):
        if not _fits(getattr(record, name), hints.get(name, Any)):
            raise InputError(f"The {name} of a {type(record).__name__} is of the wrong sort.")


@cache
def _hints(kind: type) -> dict[str, Any]:
    try:
        return get_type_hints(kind)
    # A class that is imported only for the type checker cannot be looked up.
    except NameError:
        return {}


def _fits(value: Any, hint: Any) -> bool:
    hint = getattr(hint, "__value__", hint)
    kind, parts = get_origin(hint) or hint, get_args(hint)
    kind = get_origin(getattr(kind, "__value__", None)) or kind
    if kind in (Union, UnionType):
        return any(_fits(value, part) for part in parts)
    if kind is Literal:
        return any(isinstance(value, type(part)) and value == part for part in parts)
    if kind in (float, int, bool):
        return isinstance(value, Real | np.bool_)
    if kind is Any or not isinstance(kind, type):
        return True
    if issubclass(kind, Mapping):
        return isinstance(value, Mapping) and (
            len(parts) != 2 or all(_fits(each, parts[1]) for each in value.values())
        )
    if kind in (tuple, list):
        if not isinstance(value, Collection) or isinstance(value, str | Mapping):
            return False
        if kind is tuple and parts and ... not in parts:
            return len(value) == len(parts) and all(map(_fits, value, parts))
        return not parts or all(_fits(each, parts[0]) for each in value)
    return isinstance(value, kind)
