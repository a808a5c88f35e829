"""Pieces of the reader's messages and notes."""

from collections.abc import Iterable
from typing import Any


def listing(items: Iterable[Any], joiner: str = "and", most: int = 8) -> str:
    """'a, b and c', cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f" {joiner} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(text: str, most: int = 60) -> str:
    return f"'{text if len(text) <= most else text[: most - 1] + '…'}'"


def counted(count: int, noun: str) -> str:
    plural = "es" if noun.endswith("s") else "s"
    return f"{count:,} {noun}{'' if count == 1 else plural}"


def rows_named(numbers: Any, most: int = 8) -> str:
    numbers = list(dict.fromkeys(numbers))
    return f"row{'s' if len(numbers) > 1 else ''} {listing(numbers, most=most)}"


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column, counted from zero. One that was added has none."""
    if index < 0:
        return ""
    above, letter = divmod(index, 26)
    return (column_letters(above - 1) if above else "") + chr(ord("A") + letter)
