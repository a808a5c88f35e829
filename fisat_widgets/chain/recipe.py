"""Recipes: calls of public functions, written down so that they can be redone, shown and saved."""

import inspect
import keyword
import re
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.warning import GradedWarning

# The names that written code uses itself.
RESERVED = ("np", "pd", "fw", "display", "frozenset")


@dataclass(frozen=True)
class Ref:
    """An entry of the stock, or its attribute (of a table, its column) along a dotted `path`.

    An `optional` one that cannot be had stands for None.
    """

    name: str
    path: str = ""
    optional: bool = False


@dataclass(frozen=True)
class Ratio:
    top: Any
    bottom: Any


@dataclass(frozen=True)
class Grid:
    """`count` values from `low` to `high`, in even or logarithmic steps."""

    low: Any
    high: Any
    count: int
    log: bool = False


@dataclass(frozen=True, init=False)
class Call:
    """A public function and its arguments, which may be recipes, or tuples or dicts of them."""

    function: Callable[..., Any]
    arguments: Mapping[str, Any]

    def __init__(self, function: Callable[..., Any], /, **arguments: Any) -> None:
        given = {name: plain(value) for name, value in arguments.items()}
        defaults = _defaults(function)
        needed = {n: v for n, v in given.items() if n not in defaults or defaults[n] != v}
        object.__setattr__(self, "function", function)
        object.__setattr__(self, "arguments", needed)


class ByValue:
    """Equal where the fields are, though they hold tables or arrays."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ByValue) and key_of(self) == key_of(other)


@dataclass(frozen=True, eq=False)
class Entry(ByValue):
    """A value, or a recipe that follows other entries.

    source: where it came from, in a few words.
    slow: it is worked out only on request, and a project keeps its result.
    warnings: doubts that its value does not carry itself.
    automatic: though slow, it needs no request: it is worked out when it is first needed.
    origin: where an estimate came from, for programs: a method's name, or a code such as "given".
    example: it came with the program, and is not the user's.
    """

    recipe: Any
    source: str = ""
    slow: bool = False
    warnings: tuple[GradedWarning, ...] = ()
    automatic: bool = False
    origin: str = ""
    example: bool = False


def key_of(value: Any) -> Hashable:
    """Equal for equal values. A table's `attrs`, which hold its unit, are part of its value."""
    match value:
        case pd.DataFrame():
            return tuple(map(key_of, (value.columns, value.index, value.to_numpy(), value.attrs)))
        case pd.Series() | pd.Index():
            return key_of(value.to_numpy())
        case np.ndarray():
            cells = tuple(map(repr, value.flat)) if value.dtype == object else value.tobytes()
            return value.shape, value.dtype.str, cells
        case Call() | ByValue():
            return type(value).__name__, key_of(vars(value))
        case dict():
            return frozenset((name, key_of(each)) for name, each in value.items())
        case tuple() | list():
            return tuple(map(key_of, value))
    return value


def is_public_name(text: str) -> bool:
    """Whether this can stand in code as the name of a public attribute."""
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text)) and not keyword.iskeyword(text)


def is_entry_name(text: str) -> bool:
    return is_public_name(text) and text not in RESERVED


@cache
def _defaults(function: Callable[..., Any]) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters.values()
    return {each.name: each.default for each in parameters if each.default is not each.empty}


def plain(value: Any) -> Any:
    """Arrays and lists as tuples, and numpy's numbers as Python's, so that values compare."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(plain, value))
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    return value


def refs_in(recipe: Any) -> Iterator[Ref]:
    """The references that a recipe holds itself."""
    match recipe:
        case Ref():
            yield recipe
        case Call():
            yield from refs_in(recipe.arguments)
        case Ratio() | Grid():
            yield from refs_in(vars(recipe))
        case dict():
            yield from refs_in(tuple(recipe.values()))
        case tuple():
            for each in recipe:
                yield from refs_in(each)
