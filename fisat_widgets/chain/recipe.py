"""Recipes: calls of public functions, written down so that they can be redone, shown and saved."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np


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
