"""Checks of arguments. Each returns the clean value, or raises an InputError that names it."""

import math
from collections.abc import Collection, Sized
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fisat_widgets.errors import InputError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Span = tuple[float, float]
T = TypeVar("T")


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`, both included."""
    try:
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        result = math.nan
    if isinstance(value, bool | str) or not math.isfinite(result):
        raise InputError(f"{name} must be a number, but is {value!r}.", code="not_a_number")
    if not low <= result <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be {allowed}, but is {result:g}.", code="out_of_range")
    return result


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    if result <= 0:
        raise InputError(f"{name} must be above zero, but is {result:g}.", code="not_positive")
    return result


def whole(name: str, value: Any, low: float = 0, high: float = math.inf) -> int:
    result = number(name, value, low, high)
    if not result.is_integer():
        raise InputError(f"{name} must be a whole number, but is {result:g}.", code="not_whole")
    return int(value)


def numbers(name: str, values: Any, low: float = -math.inf, high: float = math.inf) -> Floats:
    """A flat, non-empty array of finite numbers from `low` to `high`."""
    try:
        result = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a list of numbers.", code="not_numbers") from None
    if result.ndim != 1 or result.size == 0:
        raise InputError(
            f"{name} must be a flat list of one or more numbers.", code="not_a_flat_list"
        )
    for row in np.flatnonzero(~np.isfinite(result) | (result < low) | (result > high))[:1]:
        number(f"{name} (row {row + 1})", float(result[row]), low, high)
    return result


def positives(name: str, values: Any) -> Floats:
    result = numbers(name, values)
    for row in np.flatnonzero(result <= 0)[:1]:
        positive(f"{name} (row {row + 1})", result[row])
    return result


def span(name: str, value: Any) -> tuple[float, float]:
    """A pair (low, high) in that order."""
    pair = numbers(name, value)
    if pair.size != 2 or pair[0] > pair[1]:
        raise InputError(f"{name} must be a pair (low, high), but is {value!r}.", code="not_a_pair")
    return float(pair[0]), float(pair[1])


def bounds(name: str, value: Any) -> tuple[float, float]:
    """A range above zero to search: a pair (low, high), or one number to hold."""
    values = positives(name, value)
    return span(name, values.repeat(2) if len(values) == 1 else value)


def flag(name: str, value: Any) -> bool:
    """True or False, and not text such as "no", which Python takes for true."""
    if not isinstance(value, int | np.integer | np.bool_) or value not in (0, 1):
        raise InputError(f"{name} must be True or False, but is {value!r}.", code="not_a_flag")
    return bool(value)


def one_of(name: str, value: T, options: Collection[Any]) -> T:
    if getattr(value, "ndim", 0) or value not in tuple(options):
        raise InputError(
            f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}.",
            code="not_an_option",
        )
    return value


def instance(name: str, value: Any, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise InputError(
            f"{name} must be a {kind.__name__}, not a {type(value).__name__}.", code="wrong_type"
        )
    return value


def same_length(**columns: Sized) -> None:
    if len({len(column) for column in columns.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(column)}" for name, column in columns.items())
        raise InputError(
            f"These must have the same number of values, but {sizes}.", code="unequal_lengths"
        )
